#include "check/search/blemishes.h"

enum {
    AROUND = 48,     /* samples that show whether the two signals run together */
    LONGEST_RUN = 8, /* of bad samples */
    LOOK_BACK = 24,  /* a repeat where the signal is flat shows only some samples later */
    GAIN_POINTS = 63,
    MOST_ASTRAY = 50000, /* with more, the hypothesis is not the answer's */
};

static const double FAR = 0.05; /* of the peak */
/* Taking a repeat out has to leave less than this share of the difference that follows it. */
static const double REPEAT_LEAVES = 0.05;
/* A bad sample is so many times further off than those around it. */
static const double STANDS_OUT = 8;

/* The median ratio over the start, which a few samples cannot move. */
static double robust_gain(const Subject *subject, Signal rendered)
{
    const Signal start =
        signal_slice(rendered, 0, min_size(first_horizon(subject), subject->answer.count));
    const double loud = signal_peak(start) / 4;
    double ratios[GAIN_POINTS];
    size_t count = 0;
    for (size_t n = 0; n < start.count && count < GAIN_POINTS; n++) {
        if (fabs(start.at[n]) > loud) {
            ratios[count++] = subject->answer.at[n] / start.at[n];
        }
    }
    return count == 0 ? 1 : vector_median((Vector){ratios, count});
}

/* The largest difference over `count` samples from x[n] and model[m]. */
static double apart(Signal x, size_t n, Signal model, size_t m, size_t count)
{
    double largest = 0;
    for (size_t i = 0; i < count && n + i < x.count && m + i < model.count; i++) {
        largest = larger(fabs(x.at[n + i] - model.at[m + i]), largest);
    }
    return largest;
}

/* The sample at or before n that repeats the one before it, or 0. */
static size_t repeat_before(Signal x, size_t n, double tolerance)
{
    size_t best = 0;
    for (size_t i = n; i > 0 && i + LOOK_BACK > n; i--) {
        const double step = fabs(x.at[i] - x.at[i - 1]);
        if (step <= tolerance && (best == 0 || step < fabs(x.at[best] - x.at[best - 1]))) {
            best = i;
        }
    }
    return best;
}

/* How many samples from x[n] on stand out from those around them; 0 when they do not. */
static size_t bad_run(Signal x, size_t n, Signal model, size_t m, double tolerance)
{
    const size_t back = min_size(AROUND, min_size(n, m));
    if (back > 0 && apart(x, n, model, m, 1) <= STANDS_OUT * apart(x, n - 1, model, m - 1, 1)) {
        return 0;
    }
    const double before = apart(x, n - back, model, m - back, back);
    for (size_t run = 1; run <= LONGEST_RUN; run++) {
        const double after = apart(x, n + run, model, m + run, AROUND);
        const double least =
            fmin(apart(x, n, model, m, 1), apart(x, n + run - 1, model, m + run - 1, 1));
        if (least > tolerance && least > STANDS_OUT * fmax(before, after)) {
            return run;
        }
    }
    return 0;
}

Blemishes find_blemishes(const Subject *subject, const Hypothesis *hypothesis)
{
    Arena *arena = subject->arena;
    const Signal x = subject->answer;
    const Signal model = render_hypothesis(subject, hypothesis, x.count);
    signal_scale(model, robust_gain(subject, model));
    Blemishes found = {signal_copy(arena, x)};
    size_t m = 0;
    size_t astray = 0; /* samples that are far off, and no blemish */
    const double far = FAR * signal_peak(x);
    for (size_t n = 0; n < x.count; n++, m++) {
        astray += apart(x, n, model, m, 1) > far;
        if (astray > MOST_ASTRAY) {
            return (Blemishes){x};
        }
        const double tolerance = subject->tolerance + subject->relative_tolerance * fabs(x.at[n]);
        found.mended.at[m] = x.at[n];
        if (apart(x, n, model, m, 1) <= tolerance) {
            continue;
        }
        const size_t run = bad_run(x, n, model, m, tolerance);
        const size_t repeat = run > 0 ? 0 : repeat_before(x, n, tolerance);
        if (repeat > 0 && n - repeat <= m && n + AROUND < x.count &&
            apart(x, n + 1, model, m, AROUND) < REPEAT_LEAVES * apart(x, n, model, m, AROUND)) {
            LIST_ADD(arena, found.repeated, repeat);
            for (size_t i = repeat; i < n; i++) {
                found.mended.at[m - (n - i)] = x.at[i + 1];
            }
            m--;
        }
        for (size_t i = 0; i < run; i++) {
            LIST_ADD(arena, found.bad, n + i);
            found.mended.at[m + i] = model.at[m + i];
        }
        n += run > 0 ? run - 1 : 0;
        m += run > 0 ? run - 1 : 0;
    }
    found.mended.count = m;
    const bool few = found.bad.count <= MOST_BAD_SAMPLES && found.repeated.count <= MOST_REPEATS;
    return few ? found : (Blemishes){x};
}
