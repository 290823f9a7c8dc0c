#include "analysis/fft.h"

#include "os/parallel.h"

#include <fftw3.h>
#include <stdlib.h>
#include <string.h>

/* Planning costs more than transforming, so the plans for powers of two are kept for good, up to a
 * size whose tables take a few megabytes. Threads may share a plan. */
enum { KEPT_POWERS = 19 };
typedef enum { FORWARD, INVERSE } FftDirection;
static fftw_plan kept_plans[2][KEPT_POWERS];

/* NULL for a size whose plans are not kept. */
static fftw_plan *kept_plan(size_t size, FftDirection direction)
{
    for (size_t power = 0; power < KEPT_POWERS; power++) {
        if (size == (size_t)1 << power) {
            return &kept_plans[direction][power];
        }
    }
    return NULL;
}

static void destroy(void *resource)
{
    Fft *fft = resource;
    if (fft->forward != NULL && kept_plan(fft->size, FORWARD) == NULL) {
        fftw_destroy_plan(fft->forward);
    }
    if (fft->inverse != NULL && kept_plan(fft->size, INVERSE) == NULL) {
        fftw_destroy_plan(fft->inverse);
    }
    fftw_free(fft->time);
    fftw_free(fft->bins);
}

/* FFTW aborts when it cannot allocate a plan's tables, so ask for that room first. */
static bool has_room_to_plan(size_t size)
{
    void *room = fftw_malloc(4 * size * sizeof(double));
    fftw_free(room);
    return room != NULL;
}

static void prepare_planner(void)
{
    static bool prepared;
    lock_take(LOCK_FFTW);
    if (!prepared) {
        fftw_make_planner_thread_safe();
        prepared = true;
    }
    lock_release(LOCK_FFTW);
}

Fft *fft_new(Arena *arena, size_t size)
{
    prepare_planner();
    Fft *fft = arena_alloc(arena, 1, sizeof *fft);
    arena_defer(arena, destroy, fft);
    fft->size = size;
    fft->bin_count = size / 2 + 1;
    fft->time = fftw_alloc_real(size);
    fft->bins = fftw_alloc_complex(fft->bin_count);
    if (fft->time == NULL || fft->bins == NULL || !has_room_to_plan(size)) {
        arena_exhausted(arena);
    }
    memset(fft->time, 0, size * sizeof fft->time[0]);
    return fft;
}

/* FFTW_MEASURE picks an algorithm by timing it, so the last bits would vary from run to run. It
 * would also overwrite the input. */
static fftw_plan new_plan(Fft *fft, FftDirection direction)
{
    return direction == FORWARD
               ? fftw_plan_dft_r2c_1d((int)fft->size, fft->time, fft->bins, FFTW_ESTIMATE)
               : fftw_plan_dft_c2r_1d((int)fft->size, fft->bins, fft->time, FFTW_ESTIMATE);
}

static fftw_plan plan_for(Fft *fft, FftDirection direction)
{
    fftw_plan *kept = kept_plan(fft->size, direction);
    if (kept == NULL) {
        return new_plan(fft, direction);
    }
    lock_take(LOCK_FFTW);
    fftw_plan plan = *kept = *kept != NULL ? *kept : new_plan(fft, direction);
    lock_release(LOCK_FFTW);
    return plan;
}

void fft_forward(Fft *fft)
{
    if (fft->forward == NULL) {
        fft->forward = plan_for(fft, FORWARD);
    }
    fftw_execute_dft_r2c(fft->forward, fft->time, fft->bins);
}

void fft_of(Fft *fft, Signal x)
{
    const size_t count = min_size(x.count, fft->size);
    memcpy(fft->time, x.at, count * sizeof x.at[0]);
    memset(fft->time + count, 0, (fft->size - count) * sizeof x.at[0]);
    fft_forward(fft);
}

void fft_inverse(Fft *fft)
{
    if (fft->inverse == NULL) {
        fft->inverse = plan_for(fft, INVERSE);
    }
    fftw_execute_dft_c2r(fft->inverse, fft->bins, fft->time);
}

size_t power_of_two_from(size_t count)
{
    size_t size = 2;
    while (size < count) {
        size *= 2;
    }
    return size;
}

/* e^(j·step·i) for each i below `count`. Every sixteenth is exact, so that rounding cannot gather.
 */
static void fill_turns(double *real, double *imaginary, size_t count, double step_rad)
{
    enum { RUN = 16 };
    const double complex step = cexp(I * step_rad);
    double complex turn = 1;
    for (size_t i = 0; i < count; i++) {
        turn = i % RUN == 0 ? cexp(I * step_rad * (double)i) : turn * step;
        real[i] = creal(turn);
        imaginary[i] = cimag(turn);
    }
}

/* In blocks, since e^(−jω(start + i)) = e^(−jω·start)·e^(−jωi), and the second factor repeats. A
 * long signal has long blocks, so that the table and the starts cost about the same. */
double complex dtft(Signal x, double hz)
{
    enum { LONGEST_BLOCK = 1024, TURNS_FOR_A_START = 8 };
    const double omega = TWO_PI * hz / x.fs;
    const size_t length = min_size(
        power_of_two_from((size_t)sqrt(TURNS_FOR_A_START * (double)x.count)), LONGEST_BLOCK);
    double real[LONGEST_BLOCK];
    double imaginary[LONGEST_BLOCK];
    fill_turns(real, imaginary, length, -omega);
    double complex sum = 0;
    for (size_t start = 0; start < x.count; start += length) {
        const Signal block = signal_slice(x, start, length);
        sum += (signal_dot(block, (Signal){real, length}) +
                I * signal_dot(block, (Signal){imaginary, length})) *
               cexp(-I * omega * (double)start);
    }
    return sum;
}
