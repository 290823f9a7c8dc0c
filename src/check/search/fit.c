#include "check/search/fit.h"

#include "analysis/amplitude.h"

/* How far the lab's SLACK variants move each sample, or one near it. */
typedef struct {
    Signal room;
    uint16_t *widest; /* for each sample, the place of the variant that gives most of its room */
} Slack;

static Slack slack_of(const Subject *subject, const Hypothesis *hypothesis, Signal rendered,
                      size_t horizon)
{
    Arena *arena = subject->arena;
    const Slack slack = {signal_new(arena, rendered.count, rendered.fs),
                         arena_alloc(arena, rendered.count, sizeof *slack.widest)};
    for (size_t i = 0; i < subject->variants.count; i++) {
        const Variant *variant = subject->variants.at[i];
        if (variant->kind != SLACK) {
            continue;
        }
        const ArenaMark scratch = arena_mark(arena);
        const Signal change = change_by(subject, hypothesis, variant, rendered, horizon);
        size_t first = 0;
        while (first < change.count && change.at[first] == 0) {
            first++;
        }
        const Signal room =
            first < change.count ? amplitude_envelope(arena, change, variant->reach) : (Signal){0};
        for (size_t n = variant->only_after ? first : 0; n < room.count; n++) {
            const double more = variant->times * room.at[n];
            slack.widest[n] = more > slack.room.at[n] ? (uint16_t)i : slack.widest[n];
            slack.room.at[n] += more;
        }
        arena_release(arena, scratch);
    }
    return slack;
}

Signal room_of(const Subject *subject, const Hypothesis *hypothesis, Signal rendered,
               size_t horizon)
{
    return slack_of(subject, hypothesis, rendered, horizon).room;
}

/* The least-squares gain again, without the pull of the samples that have slack. */
static double gain_despite_slack(const Subject *subject, Signal rendered, Signal slack, double gain,
                                 size_t count)
{
    double product = 0;
    double square = 0;
    for (size_t n = 0; n < min_size(count, rendered.count); n++) {
        const double spread = subject->tolerance + SLACK_DOUBT * fabs(gain) * slack.at[n];
        const double weighted = rendered.at[n] / (spread * spread);
        product +=
            weighted * sample_residual(subject, subject->answer.at[n], gain * rendered.at[n]);
        square += weighted * rendered.at[n];
    }
    return square > 0 ? gain + product / square : gain;
}

static size_t first_departure(const Subject *subject, Signal rendered, Signal slack, double gain,
                              size_t count)
{
    for (size_t n = 0; n < count; n++) {
        const double x = subject->answer.at[n];
        const double allowed = subject->tolerance + subject->relative_tolerance * fabs(x) +
                               (n < slack.count ? fabs(gain) * slack.at[n] : 0);
        if (!(fabs(sample_residual(subject, x, n < rendered.count ? gain * rendered.at[n] : 0)) <=
              allowed)) {
            return n;
        }
    }
    return count;
}

/* Sets `largest` and `overshoot`. */
static void measure_extremes(const Subject *subject, Signal rendered, size_t count, Fit *found)
{
    const double gain = found->match.gain;
    const Signal x = signal_slice(subject->answer, 0, count);
    const bool at_limits = subject->wrapped || isfinite(subject->ceiling);
    found->largest = at_limits ? 0 : signal_distance(x, signal_slice(rendered, 0, x.count), gain);
    found->overshoot = 0;
    for (size_t n = 0; at_limits && n < x.count; n++) {
        const double expected = n < rendered.count ? gain * rendered.at[n] : 0;
        found->largest = larger(fabs(sample_residual(subject, x.at[n], expected)), found->largest);
        if (subject->wrapped || fabs(x.at[n]) >= subject->ceiling) {
            found->overshoot = larger(fabs(expected), found->overshoot);
        }
    }
}

/* Slack costs a render for each variant. An answer that is too far off for any slack only has to be
 * followed to a little past where it first departs. */
static bool departs_early(const Subject *subject, const Hypothesis *hypothesis, Signal rendered,
                          size_t count, size_t trusted, size_t *departure)
{
    enum { FURTHER = 4096 };
    const double gain = match_signal(subject, rendered, trusted).gain;
    const size_t horizon =
        max_size(first_departure(subject, rendered, (Signal){0}, gain, count), trusted) + FURTHER;
    if (2 * horizon > count) {
        return false;
    }
    const Fit early = fit(subject, hypothesis, horizon, trusted);
    *departure = early.same_samples ? *departure : early.departure;
    return !early.same_samples;
}

Fit fit(const Subject *subject, const Hypothesis *hypothesis, size_t horizon, size_t trusted)
{
    const double within_slack = has_events(subject) ? MOST_EVENTS_ERROR : MOST_SLACK_ERROR;
    const ArenaMark scratch = arena_mark(subject->arena);
    const Signal rendered = view_render(subject, hypothesis, horizon);
    const size_t count = compared_count(subject, rendered, horizon);
    Fit found = {match_signal(subject, rendered, horizon)};
    const double gain_before = found.match.gain;
    measure_extremes(subject, rendered, count, &found);
    found.departure = found.largest <= subject->tolerance && found.match.error < NO_MATCH
                          ? count
                          : first_departure(subject, rendered, (Signal){0}, gain_before, count);
    if (found.departure < count &&
        (found.match.error < within_slack ||
         (trusted > 0 &&
          !departs_early(subject, hypothesis, rendered, count, trusted, &found.departure)))) {
        const Slack all = slack_of(subject, hypothesis, rendered, horizon);
        const Signal slack = all.room;
        const double gain = gain_despite_slack(subject, rendered, slack, found.match.gain, count);
        found.departure = first_departure(subject, rendered, slack, gain, count);
        if (found.departure == count && found.match.error >= within_slack) {
            found.departure = min_size(trusted, count - 1);
        } else if (found.departure == count) {
            const size_t needed = first_departure(subject, rendered, (Signal){0}, gain, count);
            found.slack = needed < count ? subject->variants.at[all.widest[needed]] : NULL;
            found.match.gain = gain;
        } else if (trusted > 0) {
            const double early = gain_despite_slack(subject, rendered, slack,
                                                    match_signal(subject, rendered, trusted).gain,
                                                    min_size(trusted, count));
            const size_t later = first_departure(subject, rendered, slack, early, count);
            found.departure = later < count ? max_size(found.departure, later) : found.departure;
        }
    }
    found.same_samples = found.departure == count;
    found.fits = found.same_samples && found.match.right_length;
    if (found.match.gain != gain_before) {
        measure_extremes(subject, rendered, count, &found);
    }
    arena_release(subject->arena, scratch);
    return found;
}

bool fits(const Subject *subject, const Hypothesis *hypothesis, size_t horizon)
{
    return *subject->work > 0 && fit(subject, hypothesis, horizon, 0).fits;
}
