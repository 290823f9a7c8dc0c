#include "check/search/match.h"

#include "analysis/amplitude.h"
#include "check/search/work.h"

#include <string.h>

/* Two ratios of samples this close are one gain. */
static const double SAME_GAIN = 1e-5;
/* A change with less than this share of the energy is rounding. */
static const double NO_CHANGE = 1e-12;
/* Errors far below this differ only by rounding, which is not to decide between them. */
static const double ROUNDING_ERROR = 1e-12;
/* A wrong length decides between equal errors, and gives way to any fault that can be heard. */
static const double WRONG_LENGTH_COST = 1e-4;

size_t full_horizon(const Subject *subject)
{
    return subject->answer.count;
}

bool has_events(const Subject *subject)
{
    for (size_t i = 0; i < subject->variants.count; i++) {
        if (subject->variants.at[i]->role == ROLE_EVENTS) {
            return true;
        }
    }
    return false;
}

const Variant *variant_named(const Subject *subject, const char *id)
{
    for (size_t v = 0; v < subject->variants.count; v++) {
        if (string_equal(subject->variants.at[v]->id, id)) {
            return subject->variants.at[v];
        }
    }
    return NULL;
}

Subject subject_with(const Subject *subject, const Params *params, Signal answer)
{
    Subject other = *subject;
    other.params = params;
    other.answer = answer;
    other.reference = (Signal){0};
    other.memo = memo_new(subject->arena);
    other.knobs = knobs_of(subject->arena, params);
    return other;
}

struct LastRender {
    const Params *params; /* the only ones that it is kept for */
    uint64_t key;
    Signal samples;
    Arena *arena; /* that holds them */
    size_t room;  /* the most that are kept */
};

LastRender *last_render_new(const Subject *subject)
{
    const LastRender last = {subject->params, .arena = arena_child(subject->arena),
                             .room = subject->answer.count + LENGTH_SLACK};
    return arena_copy(subject->arena, &last, 1, sizeof last);
}

static bool is_plain(const Hypothesis *hypothesis)
{
    return hypothesis->variant_count + hypothesis->tweak_count + hypothesis->edit_count == 0;
}

static Signal render_plainly(const Subject *subject, const Hypothesis *hypothesis, size_t horizon)
{
    enum { COST_OF_ANY_RENDER = 1000 };
    const size_t wanted = horizon + LENGTH_SLACK + 1;
    if (is_plain(hypothesis) && subject->reference.at != NULL) {
        return signal_slice(subject->reference, 0, wanted);
    }

    LastRender *last = subject->last_render;
    const bool keeps = last != NULL && last->params == subject->params && wanted > last->room;
    const uint64_t key = keeps ? hypothesis_key(hypothesis, subject->answer.count) : 0;
    if (keeps && last->key == key) {
        return signal_copy(subject->arena, last->samples);
    }
    Params *params =
        hypothesis_params(subject->arena, hypothesis, subject->params, subject->answer.count);
    const Patch *patch =
        hypothesis_patch(subject->arena, hypothesis, params, wanted, subject->work);
    spend(subject->work, wanted / 2 + COST_OF_ANY_RENDER);
    const Signal y = signal_slice(patch->stage.sound(patch), 0, wanted);
    if (keeps && y.count <= last->room) {
        arena_free(last->arena);
        last->samples = signal_copy(last->arena, y);
        last->key = key;
    }
    return y;
}

/* What a slack variant changes, apart from the gain: normalising a note passes a change at its peak
 * on to every sample. The median ratio is that gain, when a quarter of the samples agree on it. */
static Signal change_by(const Subject *subject, const Hypothesis *hypothesis,
                        const Variant *variant, Signal rendered, size_t horizon)
{
    enum { POINTS = 63 };
    const Hypothesis moved = with_variant(*hypothesis, variant);
    const Signal change = signal_copy(
        subject->arena, signal_slice(render_plainly(subject, &moved, horizon), 0, rendered.count));
    double ratios[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        const size_t n = i * change.count / POINTS;
        ratios[i] = n < change.count && rendered.at[n] != 0 ? change.at[n] / rendered.at[n] : 1;
    }
    const double median = vector_median((Vector){ratios, POINTS});
    const bool is_gain =
        variant->role == ROLE_EVENTS && ratios[POINTS * 5 / 8] - ratios[POINTS * 3 / 8] < SAME_GAIN;
    signal_add(change, rendered, is_gain ? -median : -1);
    return change;
}

/* x, less its projection on the unit vector. */
static void remove_part(Signal x, Signal unit)
{
    signal_add(x, unit, -signal_dot(x, unit));
}

/* The render, plus as much of each event slack as brings it nearest to the answer (Gram–Schmidt).
 */
static Signal with_events(const Subject *subject, const Hypothesis *hypothesis, size_t horizon)
{
    Arena *arena = subject->arena;
    const Signal rendered =
        signal_slice(render_plainly(subject, hypothesis, horizon), 0, subject->answer.count);
    const Signal answer = signal_slice(subject->answer, 0, rendered.count);
    const Signal rest_of_answer = signal_copy(arena, answer);
    const Signal rest = signal_copy(arena, rendered);
    LIST(Signal) units = {0};
    for (size_t i = 0; i < subject->variants.count; i++) {
        if (subject->variants.at[i]->role != ROLE_EVENTS) {
            continue;
        }
        const Signal change =
            change_by(subject, hypothesis, subject->variants.at[i], rendered, horizon);
        for (size_t k = 0; k < units.count; k++) {
            remove_part(change, units.at[k]);
        }
        if (signal_energy(change) > NO_CHANGE * signal_energy(rendered)) {
            signal_scale(change, 1 / sqrt(signal_energy(change)));
            remove_part(rest_of_answer, change);
            remove_part(rest, change);
            LIST_ADD(arena, units, change);
        }
    }
    const double gain = signal_dot(rest_of_answer, rest) / signal_energy(rest);
    signal_add(rest, answer, 1 / gain);
    signal_add(rest, rest_of_answer, -1 / gain);
    return rest;
}

Signal render_hypothesis(const Subject *subject, const Hypothesis *hypothesis, size_t horizon)
{
    return (subject->absorbs_events ? with_events : render_plainly)(subject, hypothesis, horizon);
}

static double residual_of(const Subject *subject, double answer, double expected)
{
    if (fabs(answer) >= subject->ceiling && expected / answer > 1) {
        return 0;
    }
    return subject->wrapped ? remainder(answer - expected, 2) : answer - expected;
}

/* By least squares, over the samples that are not clipped and whose render is below `limit`. */
static double plain_gain(const Subject *subject, Signal rendered, double limit)
{
    double product = 0;
    double square = 0;
    for (size_t n = 0; n < rendered.count; n++) {
        if (fabs(subject->answer.at[n]) < subject->ceiling && fabs(rendered.at[n]) <= limit) {
            product += subject->answer.at[n] * rendered.at[n];
            square += rendered.at[n] * rendered.at[n];
        }
    }
    return square > 0 ? product / square : 1;
}

/* Small samples did not wrap; they give a gain good enough to unwrap the others by. */
static double gain_despite_wraps(const Subject *subject, Signal rendered)
{
    const double gain = plain_gain(subject, rendered, signal_peak(rendered) / 10);
    double product = 0;
    for (size_t n = 0; n < rendered.count; n++) {
        product +=
            residual_of(subject, subject->answer.at[n], gain * rendered.at[n]) * rendered.at[n];
    }
    return product == 0 ? gain : gain + product / signal_energy(rendered);
}

/* The samples that are compared. An answer may run a few past the render's end. */
static size_t compared_count(const Subject *subject, Signal rendered, size_t horizon)
{
    const size_t count = min_size(horizon, subject->answer.count);
    return rendered.count + LENGTH_SLACK >= subject->answer.count ? min_size(count, rendered.count)
                                                                  : count;
}

/* Σx², Σx·y and Σy². */
typedef struct {
    double xx, xy, yy;
} DotProducts;

/* All three in one pass, and two samples side by side: much of a check's time is spent here. */
static DotProducts sums_of(Signal x, Signal y)
{
    enum { LANES = 2 };
    double xx[LANES] = {0};
    double xy[LANES] = {0};
    double yy[LANES] = {0};
    for (size_t pair = 0; pair < x.count / LANES; pair++) {
        for (size_t lane = 0; lane < LANES; lane++) {
            const size_t n = pair * LANES + lane;
            xx[lane] += x.at[n] * x.at[n];
            xy[lane] += x.at[n] * y.at[n];
            yy[lane] += y.at[n] * y.at[n];
        }
    }
    const double last_x = x.count % LANES == 0 ? 0 : x.at[x.count - 1];
    const double last_y = x.count % LANES == 0 ? 0 : y.at[x.count - 1];
    return (DotProducts){xx[0] + xx[1] + last_x * last_x, xy[0] + xy[1] + last_x * last_y,
                         yy[0] + yy[1] + last_y * last_y};
}

/* The gain, and the energy that it leaves over, where the answer is the render's length. `energy`
 * gets the answer's. */
static double energy_left(const Subject *subject, Signal x, Signal rendered, double *energy,
                          double *gain)
{
    if (subject->wrapped) {
        *gain = gain_despite_wraps(subject, rendered);
        *energy = signal_energy(x);
        double left = 0;
        for (size_t n = 0; n < x.count; n++) {
            const double residual = residual_of(subject, x.at[n], *gain * rendered.at[n]);
            left += residual * residual;
        }
        return left;
    }
    DotProducts sums = sums_of(x, rendered);
    *energy = sums.xx;
    /* Samples that may have been clipped have no say in the gain. */
    size_t first = x.count;
    size_t end = 0;
    for (size_t n = 0; isfinite(subject->ceiling) && n < x.count; n++) {
        if (fabs(x.at[n]) >= subject->ceiling) {
            sums.xx -= x.at[n] * x.at[n];
            sums.xy -= x.at[n] * rendered.at[n];
            sums.yy -= rendered.at[n] * rendered.at[n];
            first = min_size(first, n);
            end = n + 1;
        }
    }
    *gain = sums.yy > 0 ? sums.xy / sums.yy : 1;
    double left = fabs(sums.xx - *gain * sums.xy);
    for (size_t n = first; n < end; n++) {
        if (fabs(x.at[n]) >= subject->ceiling) {
            const double residual = residual_of(subject, x.at[n], *gain * rendered.at[n]);
            left += residual * residual;
        }
    }
    return left;
}

Match match_signal(const Subject *subject, Signal rendered, size_t horizon)
{
    const Signal compared =
        signal_slice(subject->answer, 0, compared_count(subject, rendered, horizon));
    const Signal x = signal_slice(compared, 0, rendered.count);
    const double beyond = signal_energy(signal_slice(compared, x.count, compared.count));
    double energy;
    double gain;
    const double left =
        beyond + energy_left(subject, x, signal_slice(rendered, 0, x.count), &energy, &gain);
    const size_t length = subject->answer.count;
    const bool at_end = horizon >= length && !subject->any_length;
    return (Match){
        .gain = gain,
        .error = !isfinite(left) ? NO_MATCH
                 : left == 0     ? 0
                                 : left / (energy + beyond),
        .right_length = !at_end || (rendered.count <= length + LENGTH_SLACK &&
                                    rendered.count + LENGTH_SLACK >= length),
        .count = rendered.count,
    };
}

/* Repairs and depths overlap, so most hypotheses come up more than once. */
enum { MEMO_SLOTS = 4096 };
struct Memo {
    uint64_t keys[MEMO_SLOTS];
    Match matches[MEMO_SLOTS];
};

Memo *memo_new(Arena *arena)
{
    return arena_alloc(arena, 1, sizeof(Memo));
}

Match match(const Subject *subject, const Hypothesis *hypothesis, size_t horizon)
{
    const uint64_t key = hypothesis_key(hypothesis, horizon);
    Memo *memo = subject->memo;
    if (memo->keys[key % MEMO_SLOTS] != key) {
        if (*subject->work == 0) {
            return (Match){.error = NO_MATCH};
        }
        const ArenaMark scratch = arena_mark(subject->arena);
        memo->matches[key % MEMO_SLOTS] =
            match_signal(subject, render_hypothesis(subject, hypothesis, horizon), horizon);
        memo->keys[key % MEMO_SLOTS] = key;
        arena_release(subject->arena, scratch);
    }
    return memo->matches[key % MEMO_SLOTS];
}

double match_cost(Match match)
{
    return ROUNDING_ERROR + match.error + (match.right_length ? 0 : WRONG_LENGTH_COST);
}

void fill_residual(const Subject *subject, Signal rendered, double gain, Signal residual)
{
    const size_t count = compared_count(subject, rendered, residual.count);
    const size_t both = min_size(count, rendered.count);
    const double *x = subject->answer.at;
    for (size_t n = 0; n < both; n++) {
        residual.at[n] = x[n] - gain * rendered.at[n];
    }
    for (size_t n = 0; (subject->wrapped || isfinite(subject->ceiling)) && n < both; n++) {
        if (subject->wrapped || fabs(x[n]) >= subject->ceiling) {
            residual.at[n] = residual_of(subject, x[n], gain * rendered.at[n]);
        }
    }
    for (size_t n = both; n < residual.count; n++) {
        residual.at[n] = n < count ? x[n] : 0;
    }
}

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
        product += weighted * residual_of(subject, subject->answer.at[n], gain * rendered.at[n]);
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
        if (!(fabs(residual_of(subject, x, n < rendered.count ? gain * rendered.at[n] : 0)) <=
              allowed)) {
            return n;
        }
    }
    return count;
}

/* A block at a time, so that the residual stays in the processor's cache. */
static void measure_extremes(const Subject *subject, Signal rendered, size_t count, Fit *found)
{
    enum { BLOCK = 1024 };
    const double gain = found->match.gain;
    found->largest = found->overshoot = 0;
    for (size_t first = 0; first < count; first += BLOCK) {
        const Signal x = signal_slice(subject->answer, first, min_size(BLOCK, count - first));
        const Signal y = signal_slice(rendered, first, x.count);
        double residual[BLOCK];
        memcpy(residual, x.at, x.count * sizeof x.at[0]);
        signal_add((Signal){residual, x.count}, y, -gain);
        const bool at_limits =
            subject->wrapped || (isfinite(subject->ceiling) && signal_peak(x) >= subject->ceiling);
        for (size_t n = 0; at_limits && n < x.count; n++) {
            const double expected = n < y.count ? gain * y.at[n] : 0;
            if (subject->wrapped || fabs(x.at[n]) >= subject->ceiling) {
                residual[n] = residual_of(subject, x.at[n], expected);
                found->overshoot = larger(fabs(expected), found->overshoot);
            }
        }
        found->largest = larger(vector_peak((Vector){residual, x.count}), found->largest);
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
    const Signal rendered = render_hypothesis(subject, hypothesis, horizon);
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
