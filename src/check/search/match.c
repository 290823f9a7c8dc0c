#include "check/search/match.h"

/* Errors far below this differ only by rounding, which is not to decide between them. */
static const double ROUNDING_ERROR = 1e-12;
/* A wrong length decides between equal errors, and gives way to any fault that can be heard. */
static const double WRONG_LENGTH_COST = 1e-4;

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
            sample_residual(subject, subject->answer.at[n], gain * rendered.at[n]) * rendered.at[n];
    }
    return product == 0 ? gain : gain + product / signal_energy(rendered);
}

size_t compared_count(const Subject *subject, Signal rendered, size_t horizon)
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
            const double residual = sample_residual(subject, x.at[n], *gain * rendered.at[n]);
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
            const double residual = sample_residual(subject, x.at[n], *gain * rendered.at[n]);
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
            match_signal(subject, view_render(subject, hypothesis, horizon), horizon);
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
            residual.at[n] = sample_residual(subject, x[n], gain * rendered.at[n]);
        }
    }
    for (size_t n = both; n < residual.count; n++) {
        residual.at[n] = n < count ? x[n] : 0;
    }
}
