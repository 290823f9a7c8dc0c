#include "analysis/window.h"

/* w = a0 − a1·cos θ + a2·cos 2θ − a3·cos 3θ */
static const double COSINE_TERMS[][4] = {
    [WINDOW_RECT] = {1},
    [WINDOW_HANN] = {0.5, 0.5},
    [WINDOW_HAMMING] = {0.54, 0.46},
    [WINDOW_BLACKMAN_HARRIS] = {0.35875, 0.48829, 0.14128, 0.01168},
    [WINDOW_NUTTALL] = {0.355768, 0.487396, 0.144232, 0.012604},
};

/* I0(x) = Σ ((x/2)^k / k!)² */
static double bessel_i0(double x)
{
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-17 * sum; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

/* At p in (0, 1) of the frame. */
static double window_at(Window window, double p)
{
    if (window == WINDOW_KAISER) {
        const double beta = 12;
        return bessel_i0(beta * 2 * sqrt(p * (1 - p)));
    }
    const double *a = COSINE_TERMS[window];
    const double c = cos(TWO_PI * p);
    return a[0] - a[1] * c + a[2] * (2 * c * c - 1) - a[3] * c * (4 * c * c - 3);
}

Signal window_new(Arena *arena, Window window, size_t count, double fs)
{
    const Signal w = signal_new(arena, count, fs);
    double sum = 0;
    for (size_t n = 0; n < count; n++) {
        const size_t mirror = count - 1 - n;
        w.at[n] = mirror < n ? w.at[mirror] : window_at(window, ((double)n + 0.5) / (double)count);
        sum += w.at[n];
    }
    signal_scale(w, sum > 0 ? 2 / sum : 0);
    return w;
}

Signal windowed(Arena *arena, Signal x, Window window)
{
    const Signal product = window_new(arena, window, x.count, x.fs);
    signal_multiply(product, x);
    return product;
}
