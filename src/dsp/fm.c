#include "dsp/fm.h"

#include "dsp/oscillator.h"

#include <string.h>

void fill_fm(Signal y, Fm fm)
{
    /* First the modulator, then the carrier in its place. */
    memset(y.at, 0, y.count * sizeof y.at[0]);
    add_damped_sine(y, fm.index, fm.ratio * fm.carrier_hz, 0, fm.index_decay_per_s);
    const double omega = TWO_PI * fm.carrier_hz / y.fs;
    for (size_t n = 0; n < y.count; n++) {
        y.at[n] = cos(omega * (double)n + y.at[n]);
    }
}

double fm_sideband(Fm fm, int n)
{
    return jn(n, fm.index);
}

double carson_bandwidth_hz(Fm fm)
{
    return 2 * (fm.index + 1) * fm.ratio * fm.carrier_hz;
}

void fill_fm_envelope(Signal envelope, double attack_s, double release_s)
{
    for (size_t n = 0; n < envelope.count; n++) {
        const double t = (double)n / envelope.fs;
        const double rise = t < attack_s ? (t / attack_s) * (t / attack_s) : 1;
        const double fall = t > release_s ? exp(-220.5 * (t - release_s)) : 1;
        envelope.at[n] = rise * fall;
    }
}
