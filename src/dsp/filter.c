#include "dsp/filter.h"

Biquad lowpass(double cutoff_hz, double q, double fs)
{
    const double k = tan(M_PI * cutoff_hz / fs);
    const double d = k * k * q + k + q;
    return (Biquad){
        .b0 = k * k * q / d,
        .b1 = 2 * k * k * q / d,
        .b2 = k * k * q / d,
        .a1 = 2 * q * (k * k - 1) / d,
        .a2 = (k * k * q - k + q) / d,
    };
}

double complex lowpass_response(double cutoff_hz, double q, double fs, double hz)
{
    const double w = tan(M_PI * hz / fs) / tan(M_PI * cutoff_hz / fs);
    return 1 / (1 - w * w + I * w / q);
}

Biquad follower(double pole)
{
    return (Biquad){.b0 = (1 - pole) * (1 - pole), .a1 = -2 * pole, .a2 = pole * pole};
}

double complex follower_response(double pole, double fs, double hz)
{
    const double complex one_pole = (1 - pole) / (1 - pole * cexp(-I * TWO_PI * hz / fs));
    return one_pole * one_pole;
}

/* y[n] = b0·x[n] + b1·x[n−1] + b2·x[n−2] − a2·y[n−2] − a1·y[n−1] */
void apply_biquad(Signal x, Biquad filter)
{
    double x1 = 0;
    double x2 = 0;
    double y1 = 0;
    double y2 = 0;
    for (size_t n = 0; n < x.count; n++) {
        const double x0 = x.at[n];
        x.at[n] =
            filter.b0 * x0 + filter.b1 * x1 + filter.b2 * x2 - filter.a2 * y2 - filter.a1 * y1;
        x2 = x1;
        x1 = x0;
        y2 = y1;
        y1 = x.at[n];
    }
}

size_t echoes_tail(Echoes echoes, double fs)
{
    size_t tail = 0;
    for (size_t i = 0; i < echoes.delays_s.count; i++) {
        tail = max_size(tail, sample_count(echoes.delays_s.at[i], fs));
    }
    return tail;
}

void add_echoes(Signal y, Signal x, Echoes echoes)
{
    for (size_t i = 0; i < echoes.delays_s.count; i++) {
        const size_t delay = sample_count(echoes.delays_s.at[i], x.fs);
        signal_add(signal_slice(y, delay, x.count), x, echoes.gains.at[i]);
    }
}

Signal reverb(Arena *arena, Signal x, Echoes echoes)
{
    const Signal y = signal_new(arena, x.count + echoes_tail(echoes, x.fs), x.fs);
    signal_add(y, x, 1);
    add_echoes(y, x, echoes);
    return y;
}

double complex reverb_response(Echoes echoes, double fs, double hz)
{
    double complex sum = 1;
    for (size_t i = 0; i < echoes.delays_s.count; i++) {
        const double delay = (double)sample_count(echoes.delays_s.at[i], fs);
        sum += echoes.gains.at[i] * cexp(-I * TWO_PI * hz * delay / fs);
    }
    return sum;
}
