/* Finding the signal and its rate among the variables of a saved workspace. */
#include "io/samples/columns.h"

#include "base/limits.h"
#include "io/mat/workspace.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef LIST(Variable) Variables;

static TimeColumn axis_of(const Variable *variable)
{
    if (variable->at == NULL || variable_breadth(variable) != 1) {
        return (TimeColumn){0};
    }
    /* A time in single precision has been through a few roundings. */
    const Precision precision = {0, 4 * variable->precision.relative_step};
    return time_column((Vector){variable->at, variable_length(variable)}, precision, 1);
}

/* The rate in the signal's own struct comes first, then one on its own, then any other struct's. */
static const Variable *find_rate(const Workspace *workspace, const Variable *signal)
{
    const size_t path_length = (size_t)(variable_field(signal) - signal->name);
    const Variable *best = NULL;
    size_t best_place = SIZE_MAX;
    for (size_t i = 0; i < workspace->variables.count; i++) {
        const Variable *rate = &workspace->variables.at[i];
        const char *field = variable_field(rate);
        const size_t place = rate_name_place(field);
        const bool beside = (size_t)(field - rate->name) == path_length &&
                            strncmp(rate->name, signal->name, path_length) == 0;
        const size_t distance = beside ? 0 : rate->member ? 2 : 1;
        /* A name in lower case wins over another spelling, and the last over a repeat. */
        const size_t overall = (distance << 16) + 2 * place + !islower((unsigned char)field[0]);
        if (place > 0 && rate->at != NULL && variable_length(rate) == 1 && overall <= best_place) {
            best = rate;
            best_place = overall;
        }
    }
    return best;
}

static bool rate_from_scalar(Arena *arena, const Workspace *workspace, const Variable *signal,
                             Samples *samples, Error *error)
{
    const Variable *rate = find_rate(workspace, signal);
    if (rate == NULL) {
        return true;
    }
    if (!is_allowed_rate(rate->at[0])) {
        return FAIL(error, "%s is %g, outside the limits of " RATE_LIMITS " for a rate", rate->name,
                    rate->at[0]);
    }
    samples->signal.fs = rate->at[0];
    strings_printf(arena, &samples->notes, "%s gives a rate of %.10g Hz", rate->name, rate->at[0]);
    return true;
}

/* An envelope's ramp rises evenly too, so a time vector needs two of three signs: its name, the
 * signal's length, and a usual rate. */
static void rate_from_times(Arena *arena, const Workspace *workspace, const Variable *signal,
                            Samples *samples)
{
    for (size_t i = 0; i < workspace->variables.count && samples->signal.fs == 0; i++) {
        const Variable *times = &workspace->variables.at[i];
        const TimeColumn axis = times->at == signal->at ? (TimeColumn){0} : axis_of(times);
        const int signs = (tolower((unsigned char)variable_field(times)[0]) == 't') +
                          (variable_length(times) == variable_length(signal)) +
                          is_usual_rate(axis.fs);
        if (axis.even && is_allowed_rate(axis.fs) && signs >= 2) {
            samples->signal.fs = axis.fs;
            strings_printf(arena, &samples->notes, "the times in %s give a rate of %.10g Hz",
                           times->name, axis.fs);
        }
    }
}

static SampleColumns columns_of(Arena *arena, const Variable *variable)
{
    const size_t length = variable_length(variable);
    const size_t breadth = variable_breadth(variable);
    const bool upright = variable->rows >= variable->columns || breadth == 1;
    SampleColumns columns = {0};
    for (size_t c = 0; c < breadth; c++) {
        const Vector values =
            upright ? (Vector){variable->at + c * length, length} : vector_new(arena, length);
        for (size_t n = 0; !upright && n < length; n++) {
            values.at[n] = variable->at[n * breadth + c];
        }
        LIST_ADD(arena, columns, (SampleColumn){"", values, variable->precision});
    }
    return columns;
}

/* Integers are PCM, as audioread(…, 'native') and scipy.io.wavfile give them. NumPy's astype(int)
 * makes 64 bits of any, so a wide type counts as the narrowest usual one that holds the peak. */
static void scale_integers(Arena *arena, const Variable *variable, Samples *samples)
{
    enum { BYTE_BITS = 8, USUAL_BITS = 16, MOST_BITS = 32 };
    const double peak = signal_peak(samples->signal);
    int bits = variable->integer_bits == BYTE_BITS ? BYTE_BITS : USUAL_BITS;
    while (bits < variable->integer_bits && peak > ldexp(1, bits - 1)) {
        bits += BYTE_BITS;
    }
    if (peak <= 1 || bits > MOST_BITS || (variable->is_unsigned && bits > BYTE_BITS)) {
        return; /* the ±1 of a square wave, or counts of something else */
    }
    const double full_scale = ldexp(1, bits - 1);
    const double silence = variable->is_unsigned ? full_scale : 0;
    samples->signal = signal_copy(arena, samples->signal);
    for (size_t n = 0; n < samples->signal.count; n++) {
        samples->signal.at[n] = (samples->signal.at[n] - silence) / full_scale;
    }
    samples->bits = bits;
    samples->precision.step = 1 / full_scale;
    strings_printf(arena, &samples->notes, "took its integers for %d-bit audio: %sdivided by %.0f",
                   bits, variable->is_unsigned ? "centred, and " : "", full_scale);
}

static bool take_variable(Arena *arena, const Workspace *workspace, const Variable *variable,
                          SamplesRequest request, Samples *samples, Error *error)
{
    *samples = (Samples){.variable = variable->name};
    strings_printf(arena, &samples->notes, "read the variable %s", variable->name);
    for (size_t i = 0; i < workspace->notes.count; i++) {
        LIST_ADD(arena, samples->notes, workspace->notes.at[i]);
    }
    if (variable->was_complex) {
        LIST_ADD(arena, samples->notes, IMAGINARY_NOTE);
    }
    SampleColumns columns = columns_of(arena, variable);
    size_t row = 0;
    const bool seeks_axis = request.channel == 0 || columns.count <= 2;
    if (seeks_axis && !take_axes(arena, &columns, samples, &row, error)) {
        return FAIL_WITHIN(error, "%s, element %zu", variable->name, row + 1);
    }
    const bool timed_stereo = columns.count == 2 && samples->signal.fs != 0;
    if (variable_breadth(variable) > 2 && !timed_stereo && request.channel == 0) {
        return FAIL(error, "%s is a %zu×%zu matrix, not a vector; pick a channel with --channel",
                    variable->name, variable->rows, variable->columns);
    }
    if (!mix_columns(arena, columns, request.channel, samples, error)) {
        return FAIL_WITHIN(error, "%s", variable->name);
    }
    for (size_t n = 0; n < samples->signal.count && !request.allow_non_finite; n++) {
        if (!isfinite(samples->signal.at[n])) {
            return FAIL(error, "%s(%zu) is %s", variable->name, n + 1,
                        isnan(samples->signal.at[n]) ? "NaN" : "infinite");
        }
    }
    if (variable->integer_bits > 0) {
        scale_integers(arena, variable, samples);
    }
    if (samples->signal.fs == 0 && !rate_from_scalar(arena, workspace, variable, samples, error)) {
        return false;
    }
    rate_from_times(arena, workspace, variable, samples);
    return true;
}

/* The variables of the highest rank that is present are the candidates. */
typedef enum { RANK_NONE, RANK_MATRIX, RANK_SHORT_RAMP, RANK_RAMP, RANK_SHORT, RANK_SIGNAL } Rank;

static size_t likelihood(const Variable *variable)
{
    return name_likelihood(variable_field(variable));
}

static Rank rank_of(const Workspace *workspace, const Variable *variable)
{
    enum { LONGEST_LIST = 32 }; /* of amplitudes, keys and other parameters */
    const size_t breadth = variable_breadth(variable);
    if (variable->other != NULL || breadth == 0 || breadth > WIDEST_MATRIX ||
        variable_length(variable) < 2 ||
        (!variable->member && workspace_find(workspace, variable->name) != variable)) {
        return RANK_NONE;
    }
    const bool brief = variable_length(variable) <= LONGEST_LIST;
    if (breadth > 2) {
        return RANK_MATRIX;
    }
    if (variable_length(variable) > 2 && axis_of(variable).even) {
        return brief ? RANK_SHORT_RAMP : RANK_RAMP;
    }
    return brief && (variable->member || likelihood(variable) == 0) ? RANK_SHORT : RANK_SIGNAL;
}

static int likeliest_first(const void *left, const void *right)
{
    const Variable *a = left;
    const Variable *b = right;
    if (likelihood(a) != likelihood(b)) {
        return likelihood(a) > likelihood(b) ? -1 : 1;
    }
    if (a->member != b->member) {
        return a->member ? 1 : -1;
    }
    if (variable_length(a) != variable_length(b)) {
        return variable_length(a) > variable_length(b) ? -1 : 1;
    }
    const int by_ans = string_equal(a->name, "ans") - string_equal(b->name, "ans");
    return by_ans != 0 ? by_ans : strcmp(a->name, b->name);
}

static Variables find_candidates(Arena *arena, const Workspace *workspace)
{
    Variables candidates = {0};
    Rank best = RANK_MATRIX;
    for (size_t i = 0; i < workspace->variables.count; i++) {
        const Rank rank = rank_of(workspace, &workspace->variables.at[i]);
        if (rank > best) {
            best = rank;
            candidates.count = 0;
        }
        if (rank == best) {
            LIST_ADD(arena, candidates, workspace->variables.at[i]);
        }
    }
    LIST_SORT(candidates, likeliest_first);
    /* A member of a struct or a cell array stays a candidate only if its name is likelier than that
     * of every plain variable. */
    enum { MOST_RIVALS = 64 };
    size_t kept = 0;
    bool outranked = false;
    for (size_t i = 0; i < candidates.count; i++) {
        outranked |= !candidates.at[i].member;
        if ((!outranked && kept < MOST_RIVALS) || !candidates.at[i].member) {
            candidates.at[kept++] = candidates.at[i];
        }
    }
    candidates.count = kept;
    return candidates;
}

static bool is_repeat(const Samples *earlier, Signal x)
{
    for (; earlier != NULL; earlier = earlier->next) {
        if (earlier->signal.count == x.count &&
            memcmp(earlier->signal.at, x.at, x.count * sizeof *x.at) == 0) {
            return true;
        }
    }
    return false;
}

/* The likeliest must be readable. A later one that is not is passed over, but still counts as a
 * rival. */
static bool take_candidates(Arena *arena, const Workspace *workspace, Variables candidates,
                            SamplesRequest request, Samples *samples, Error *error)
{
    if (!take_variable(arena, workspace, &candidates.at[0], request, samples, error)) {
        return false;
    }
    Workspace rivals = {0};
    LIST_ADD(arena, rivals.variables, candidates.at[0]);
    Samples *last = samples;
    for (size_t i = 1; i < candidates.count; i++) {
        Samples *next = arena_alloc(arena, 1, sizeof *next);
        Error unused;
        const bool readable =
            candidates.at[i].at != NULL &&
            take_variable(arena, workspace, &candidates.at[i], request, next, &unused);
        if (readable && is_repeat(samples, next->signal)) {
            continue;
        }
        LIST_ADD(arena, rivals.variables, candidates.at[i]);
        if (readable) {
            last = last->next = next;
        }
    }
    return request.allow_ambiguous || rivals.variables.count == 1 ||
           FAIL(error, "any of %s could be the signal; pick one with --var",
                workspace_list(arena, &rivals));
}

/* A complex y, as ifft() leaves it, must not be passed over for some other vector. */
static const Variable *likeliest(const Workspace *workspace, Variables candidates)
{
    for (size_t i = 0; i < workspace->variables.count; i++) {
        const Variable *variable = &workspace->variables.at[i];
        if (string_equal(variable->other, "complex") &&
            islower((unsigned char)variable_field(variable)[0]) && variable_length(variable) > 1 &&
            likelihood(variable) > likelihood(&candidates.at[0])) {
            return variable;
        }
    }
    return &candidates.at[0];
}

bool samples_from_workspace(Arena *arena, Input input, ContentKind kind, SamplesRequest request,
                            Samples *samples, Error *error)
{
    Workspace workspace;
    const Variable *variable;
    if (!workspace_read(arena, input, kind, request.max_count, &workspace, error)) {
        return false;
    }
    if (request.variable != NULL) {
        return workspace_require(arena, &workspace, request.variable, &variable, error) &&
               (take_variable(arena, &workspace, variable, request, samples, error) ||
                FAIL_WITHIN(error, "%s", input.name));
    }
    const Variables candidates = find_candidates(arena, &workspace);
    if (candidates.count == 0) {
        return FAIL(error, "%s: holds no vector of real numbers, only %s", input.name,
                    workspace_list(arena, &workspace));
    }
    return workspace_require(arena, &workspace, likeliest(&workspace, candidates)->name, &variable,
                             error) &&
           (take_candidates(arena, &workspace, candidates, request, samples, error) ||
            FAIL_WITHIN(error, "%s", input.name));
}
