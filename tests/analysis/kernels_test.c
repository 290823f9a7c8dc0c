/* Each quick way of computing something, against the plain formula. */
#include "analysis/pitch.h"
#include "analysis/spectrogram.h"
#include "support/support.h"

static Signal noise(size_t count)
{
    return random_signal(&(Random){count}, count, 44100, 1);
}

Test(kernels, dtft_is_the_plain_sum)
{
    const size_t counts[] = {0, 1, 7, 130, 4097, 200001};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        const Signal x = noise(counts[i]);
        const double hz = 3100.7 * (double)i + 0.3;
        double complex sum = 0;
        for (size_t n = 0; n < x.count; n++) {
            sum += x.at[n] * cexp(-I * TWO_PI * hz * (double)n / x.fs);
        }
        ASSERT_NEAR(cabs(dtft(x, hz) - sum), 0, 1e-12 * (double)x.count);
    }
}

Test(kernels, transforms_of_one_size_share_a_plan_but_not_their_samples)
{
    const size_t sizes[] = {64, 60, 64, 1 << 19};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const ArenaMark scratch = arena_mark(test_arena());
        Fft *both[] = {fft_new(test_arena(), sizes[i]), fft_new(test_arena(), sizes[i])};
        const Signal x[] = {noise(40 + i), noise(50 + i)};
        fft_of(both[0], x[0]);
        fft_of(both[1], x[1]);
        for (size_t k = 0; k < 2; k++) {
            ASSERT_NEAR(cabs(both[k]->bins[5] - dtft(x[k], 5 * x[k].fs / (double)sizes[i])), 0,
                        1e-12);
            fft_inverse(both[k]);
            ASSERT_NEAR(both[k]->time[9] / (double)sizes[i], x[k].at[9], 1e-12);
        }
        arena_release(test_arena(), scratch);
    }
}

/* Between samples, it is the sum of the cosines that its spectrum holds. */
Test(kernels, autocorrelation_is_the_plain_sum_at_every_quarter_sample)
{
    enum { SIZE = 256 };
    const Signal x = noise(101);
    const Vector sums = autocorrelation(test_arena(), x);
    cr_assert_eq(sums.count, 200);
    for (size_t i = 0; i < sums.count; i++) {
        double sum = 0;
        for (int k = 1 - SIZE / 2; k < SIZE / 2; k++) {
            sum += power_of(dtft(x, k * x.fs / SIZE)) *
                   cos(TWO_PI * k / SIZE * (double)i / LAGS_PER_SAMPLE);
        }
        ASSERT_NEAR(sums.at[i], sum / SIZE, 1e-11);
    }
}

Test(kernels, a_level_is_ten_times_the_logarithm)
{
    for (int i = -500; i < 100; i++) {
        ASSERT_NEAR(cell_level_db(pow(10, i / 20.0)), fmax(i / 2.0, -200), 1e-12);
    }
    cr_assert_eq(cell_level_db(0), -200);
}

Test(kernels, a_peak_is_found_at_any_place_and_beside_a_gap)
{
    for (size_t place = 0; place < 11; place++) {
        for (size_t gap = 0; gap < 11; gap++) {
            const Signal x = noise(11);
            x.at[gap] = NAN;
            x.at[place] = -3;
            cr_assert_eq(signal_peak(x), 3);
        }
    }
}
