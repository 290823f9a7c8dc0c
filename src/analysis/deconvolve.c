#include "analysis/deconvolve.h"

#include "analysis/fft.h"

Signal impulse_response(Arena *arena, Signal input, Signal output)
{
    const Signal h = signal_new(arena, output.count - input.count + 1, output.fs);
    const ArenaMark scratch = arena_mark(arena);
    Fft *fft = fft_new(arena, power_of_two_from(output.count));
    fft_of(fft, input);
    const double complex *x = arena_copy(arena, fft->bins, fft->bin_count, sizeof *x);
    fft_of(fft, output);

    /* Keeps a bin in which the input has nothing from dividing by zero. */
    const double guard = 1e-26 * signal_energy(input) + 1e-300;
    for (size_t k = 0; k < fft->bin_count; k++) {
        fft->bins[k] *= conj(x[k]) / (power_of(x[k]) + guard);
    }
    fft_inverse(fft);
    signal_add(h, (Signal){fft->time, fft->size, h.fs}, 1 / (double)fft->size);
    arena_release(arena, scratch);
    return h;
}
