/* Faults that show in the samples, even where nothing gives every one of them. */
#include "analysis/spectrum.h"
#include "check/checker.h"
#include "check/free/listen.h"

/* The level is taken over a period of the lowest notes that are likely, and the pitch over many. */
static const double PERIOD_S = 0.01;
static const double PITCH_S = 0.08;
/* A signal sounds above this share of its peak. */
static const double SOUNDS = 0.02;
/* A tone goes below 0 by more than this share of its peak. Many cosines go down only a little. */
static const double SWINGS = 0.05;
/* In a tone, earlier periods foretell all but this share of the energy. */
static const double PERIODIC = 0.05;

/* Whether it is loud throughout, with no line in its spectrum. In white noise the strongest bin has
 * about ten times the mean power. */
static bool is_hiss(Arena *arena, Signal frame)
{
    const double most_times = 25;
    const double dense = 0.15; /* the RMS level, as a share of the peak; a few clicks have less */
    const Vector amplitude = raw_spectrum_of(arena, frame, frame.count).amplitude;
    const Signal bins = {amplitude.at, amplitude.count};
    return signal_rms(frame) > dense * signal_peak(frame) &&
           pow(signal_peak(bins) / signal_rms(bins), 2) < most_times;
}

bool is_noise(const Hearing *hearing)
{
    enum { FRAME = 4096, FRAMES = 4 };
    const double unlike = 0.9; /* the share of it that a case leaves */
    const Signal x = {hearing->subject.answer.at, hearing->subject.answer.count, 1};
    const Attempt *nearest = &hearing->attempts.at[0];
    bool noise =
        x.count >= FRAME && nearest->distance > unlike && nearest->job->params->input.count == 0;
    for (size_t i = 0; noise && i < FRAMES; i++) {
        noise = is_hiss(hearing->subject.arena,
                        signal_slice(x, i * (x.count - FRAME) / (FRAMES - 1), FRAME));
    }
    return noise;
}

/* abs() turns each swing through 0 into a sharp dip. Cutting a half off would leave zeros, and
 * adding a constant would leave no sharp dips. A swing that only nears 0 stays round. */
static bool is_rectified(Signal x, double tolerance)
{
    enum { FEWEST_DIPS = 20 };
    const double sharp =
        0.42; /* of the rise over two samples, in the first; 0.38 at most if round */
    size_t dips = 0;
    size_t round_dips = 0;
    for (size_t n = 2; n + 2 < x.count; n++) {
        const double *at = &x.at[n];
        if (*at < -tolerance) {
            return false;
        }
        const double beside = fmin(at[-2], at[2]);
        if (*at <= at[-1] && *at < at[1] && beside > 4 * tolerance && *at < beside / 2) {
            const bool is_sharp = fmax(at[-1], at[1]) - *at > sharp * (fmax(at[-2], at[2]) - *at);
            dips += is_sharp;
            round_dips += !is_sharp;
        }
    }
    return dips >= FEWEST_DIPS && 2 * dips > round_dips;
}

static bool swings_both_ways(Signal x)
{
    double lowest = 0;
    for (size_t n = 0; n < x.count; n++) {
        lowest = smaller(x.at[n], lowest);
    }
    return lowest < -SWINGS * signal_peak(x);
}

/* The share of x, from `first` on, that the samples some periods earlier do not foretell. */
static double aperiodic_share(Signal x, size_t first, size_t count, double f0_hz)
{
    enum { MOST_PERIODS = 4 };
    const double period = x.fs / f0_hz;
    double least = 1;
    for (size_t periods = 1; periods <= MOST_PERIODS; periods++) {
        const size_t lag = sample_count((double)periods * period, 1);
        const Signal now = signal_slice(x, first, count);
        const Signal before = signal_slice(x, first - min_size(lag, first), now.count);
        const double product = signal_dot(now, before);
        if (lag <= first && product > 0) {
            least = fmin(least, 1 - product * product / signal_energy(now) / signal_energy(before));
        }
    }
    return least;
}

static double level_at(Signal x, size_t first, size_t count)
{
    return signal_peak(signal_slice(x, first, count));
}

/* The first sample from `first` on that is far from the one a period earlier. */
static size_t first_surprise(Signal x, size_t first, double period)
{
    const double surprising = 0.25 * level_at(x, first, sample_count(period, 1));
    const size_t lag = (size_t)period;
    const double part = period - (double)lag;
    size_t n = first;
    while (n < x.count &&
           fabs(x.at[n] - (1 - part) * x.at[n - lag] - part * x.at[n - lag - 1]) <= surprising) {
        n++;
    }
    return n;
}

/* Whether the level has no dip anywhere near the sample. */
static bool is_seamless(Signal x, size_t at, double before_hz, double after_hz)
{
    const double steady = 0.75;
    const size_t off = sample_count(3 * PERIOD_S, x.fs);
    const size_t before = sample_count(1 / before_hz, x.fs) + 1;
    const size_t after = sample_count(1 / after_hz, x.fs) + 1;
    const double level_before = level_at(x, at - before - off, before);
    const double level_after = level_at(x, at + off, after);
    bool seamless = level_at(x, at, after) > SOUNDS * signal_peak(x);
    for (size_t away = 0; seamless && away < off; away += after / 4 + 1) {
        seamless = level_at(x, at - before - away, before) > steady * level_before &&
                   level_at(x, at + away, after) > steady * level_after;
    }
    return seamless;
}

/* The sample at which a tone that rose from silence first gives way to another pitch, if there is
 * no dip in its level there; or 0. A note with an envelope of its own always begins with a dip. */
static size_t seamless_change(Arena *arena, Signal x)
{
    const double other_pitch = 0.03;
    const size_t block = sample_count(PERIOD_S, x.fs) + 1;
    const size_t window = sample_count(PITCH_S, x.fs);
    const double f0_hz = hear_pitch_hz(arena, signal_slice(x, 0, window));
    if (!(f0_hz > 1 / PERIOD_S) || level_at(x, 0, block / 8) > level_at(x, 0, window) / 3) {
        return 0;
    }
    for (size_t n = window; n + 2 * block + window <= x.count; n += block) {
        if (aperiodic_share(x, n, block, f0_hz) < PERIODIC ||
            aperiodic_share(x, n - block, block, f0_hz) >= PERIODIC) {
            continue;
        }
        const size_t change = first_surprise(x, n - block, x.fs / f0_hz);
        const Signal next = signal_slice(x, change, window);
        const double next_hz = change < n + block ? hear_pitch_hz(arena, next) : NAN;
        if (!(next_hz > 1 / PERIOD_S) || !is_seamless(x, change, f0_hz, next_hz) ||
            aperiodic_share(next, window / 2, window / 2, next_hz) >= PERIODIC) {
            return 0;
        }
        if (fabs(next_hz / f0_hz - 1) > other_pitch) {
            return change;
        }
    }
    return 0;
}

/* Whether many swings run into ±1 at a corner, and stay there. A tone's own top is round. */
static bool is_clipped(const Subject *subject)
{
    enum { FEWEST_TOPS = 5, FLAT = 3 };
    const double corner = 0.01; /* the step into the top */
    const Signal x = subject->answer;
    size_t tops = 0;
    for (size_t n = 2; n + FLAT <= x.count; n++) {
        const double top = fabs(x.at[n]);
        tops += top >= subject->ceiling && fabs(x.at[n - 1]) < top &&
                fabs(x.at[n - 2]) < top - corner && x.at[n - 1] * x.at[n] > 0 &&
                x.at[n + 1] == x.at[n] && x.at[n + 2] == x.at[n];
    }
    return tops >= FEWEST_TOPS;
}

/* The sample near which the level of the first note jumps, or 0. The level is taken period by
 * period. Where `f0_hz` is NAN, x is a bare envelope. */
static size_t find_jump(Signal x, double f0_hz)
{
    enum { AROUND = 3, BARE_BLOCK = 4 };
    const double least = 0.08; /* of the peak level */
    const double steeper = 4;  /* than on either side */
    const size_t block = isnan(f0_hz) ? BARE_BLOCK : sample_count(1 / f0_hz, x.fs) + (f0_hz > x.fs);
    const double top = signal_peak(x) / (isnan(f0_hz) ? 1 : 2);
    for (size_t n = AROUND * block; n + (AROUND + 3) * block <= x.count; n += block) {
        double levels[4];
        for (size_t i = 0; i < COUNT_OF(levels); i++) {
            levels[i] = signal_rms(signal_slice(x, n + 2 * i * block - AROUND * block, block));
        }
        const bool falls_silent = levels[2] < SOUNDS * levels[1];
        const bool same_note =
            isnan(f0_hz) || falls_silent ||
            aperiodic_share(x, n + (AROUND + 2) * block, block, f0_hz) < PERIODIC;
        const double jump = fabs(levels[2] - levels[1]);
        const bool tone_before = isnan(f0_hz) || levels[1] < least * top ||
                                 aperiodic_share(x, n - block, block, f0_hz) < PERIODIC;
        if (same_note && tone_before && jump > least * top &&
            jump > steeper * fmax(fabs(levels[1] - levels[0]), fabs(levels[3] - levels[2]))) {
            return n + block / 2;
        }
        if (!same_note && n > 4 * (AROUND * block) &&
            aperiodic_share(x, n, block, f0_hz) >= PERIODIC &&
            aperiodic_share(x, n - AROUND * block, block, f0_hz) >= PERIODIC) {
            break;
        }
    }
    return 0;
}

static size_t envelope_jump(Arena *arena, Signal x, Signal reference)
{
    if (!swings_both_ways(reference)) {
        return find_jump(x, NAN);
    }
    const double f0_hz = hear_pitch_hz(arena, signal_slice(x, 0, sample_count(PITCH_S, x.fs)));
    return f0_hz > 1 / PERIOD_S ? find_jump(x, f0_hz) : 0;
}

/* A wrong note may lie a little off any key, so that the nearest key gives all but its last digits.
 */
void report_stray_notes(const Hearing *hearing, Verdict *verdict)
{
    const double most_left = 0.03; /* of the error that there is without the other notes */
    const Own *own = &hearing->nearest;
    const Attempt *attempt = &hearing->attempts.at[0];
    const bool found_values = hearing->checker->options.free != NULL && own->distance < 1 &&
                              own->subject.answer.count == hearing->subject.answer.count;
    const Subject *subject = found_values ? &own->subject : &attempt->subject;
    const Score ours = score_owner(attempt->subject.params)->score;
    if (ours.count < 2 || score_owner(subject->params)->score.count != ours.count ||
        (found_values &&
         freedom_of(subject->arena, attempt->subject.params, hearing->checker->options.free)
             .pitches)) {
        return;
    }
    const size_t full = full_horizon(subject);
    *subject->work = work_limit(subject->answer) / 4;
    const Explanation read =
        explain(subject, found_values ? own->found.hypothesis : (Hypothesis){0}, READINGS_ONLY);
    const size_t departure = read.fit.departure;
    Hypothesis edited = read.hypothesis;
    const double before = match(subject, &edited, full).error;
    if (departure > FIRST_STRETCH && departure < full && mistake_count(&edited) == 0) {
        repair_by_notes(subject, &edited,
                        (Stretch){departure, departure, min_size(departure + FIRST_STRETCH, full)});
    }
    *subject->work = SIZE_MAX;
    if (match(subject, &edited, full).error < most_left * before) {
        report_edits(subject, &edited, hearing->checker->options, verdict);
    }
}

void report_symptoms(const Hearing *hearing, Verdict *verdict)
{
    const Attempt *nearest = &hearing->attempts.at[0];
    const Checker *checker = hearing->checker;
    Arena *arena = hearing->subject.arena;
    const Signal x = {hearing->subject.answer.at, hearing->subject.answer.count,
                      hearing->stated_fs > 0 ? hearing->stated_fs : nearest->subject.answer.fs};
    const Params *asked = nearest->job->params;
    const Signal reference = checker->references[nearest->job - checker->jobs.at];
    const Patch *patch = patch_of(arena, asked);
    const Variant *shared = variant_named(&nearest->subject, "one-envelope");
    /* Echoes and effects change a level in ways of their own. */
    bool dry = asked->source == NULL && asked->input.count == 0;
    for (size_t j = 0; j < checker->jobs.count; j++) {
        dry = dry && patch_of(arena, checker->jobs.at[j].params)->stage.echoes == NULL;
    }
    const size_t change = dry && shared != NULL ? seamless_change(arena, x) : 0;
    const size_t jump =
        dry && patch->stage.segments != NULL ? envelope_jump(arena, x, reference) : 0;
    if (is_rectified(x, hearing->subject.tolerance) && swings_both_ways(reference)) {
        diagnose(arena, verdict, "sign-lost", COST_MISTAKE,
                 "No sample is below 0: wherever the signal reaches 0, it turns back. Look for an "
                 "abs() whose sign is not put back.");
    } else if (variant_named(&nearest->subject, "hard-clip") == NULL &&
               is_clipped(&hearing->subject)) {
        diagnose(arena, verdict, "clipped", COST_SAVING,
                 "The signal's tops are cut off flat at ±1. Divide by max(abs(y)) before "
                 "audiowrite.");
    } else if (change > 0) {
        diagnose(arena, verdict, shared->id, variant_cost(shared),
                 "The note at %.2f s begins at full level, with no attack of its own. %s",
                 (double)change / x.fs, shared->message);
    } else if (jump > 0) {
        diagnose(arena, verdict, "envelope-jump", COST_MISTAKE,
                 "The level jumps near %.2f s. " SEGMENTS_ADVICE, (double)jump / x.fs);
    }
}
