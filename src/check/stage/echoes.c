/* An answer that has the dry signal, but not its echoes. These slips need the whole dry signal for
 * their first samples, so they are too dear to be variants. */
#include "check/stage/blocks.h"

enum { MOST_ECHOES = 16, START = 256, READINGS_STRETCH = 1 << 15 };

/* A wrong form of echo is the answer's when it leaves less than FORM_LEAVES of the energy, and less
 * than OF_THE_RIGHT_FORM of what the right form leaves. */
static const double FORM_LEAVES = 0.01;
static const double OF_THE_RIGHT_FORM = 0.1;
/* One that leaves less than this share of what the right form does may lack only a reading. */
static const double FORM_SHOWS = 0.95;
/* An answer holds the dry signal when that leaves less than HOLDS_DRY of its energy. A stretch is
 * the dry signal alone when it leaves less than ONLY_DRY. */
static const double HOLDS_DRY = 0.75;
static const double ONLY_DRY = 1e-4;

typedef enum { DELAYED, EARLY, WRAPPED_ROUND, IN_PLACE, OVERWRITTEN, ECHO_FORMS } EchoForm;

static const char *const MESSAGES[] = {
    [EARLY] = "The echoes come before the dry signal. An echo is x(n - d), not x(n + d).",
    [WRAPPED_ROUND] = "The echoes' ends wrap round to the start, as circshift() makes them. Put "
                      "zeros before x to delay it.",
    [IN_PLACE] = "The copies start late, but are not shifted. Add x(1:N) to y(d+1:d+N).",
    [OVERWRITTEN] = "Each echo replaces what was there. Add it: y(i) = y(i) + g*x.",
};

static Signal copy_as(EchoForm form, Signal dry, size_t delay, Signal y)
{
    const Signal late = signal_slice(y, delay, dry.count);
    signal_add(form == EARLY ? y : late,
               form == EARLY || form == IN_PLACE ? signal_slice(dry, delay, dry.count) : dry, 1);
    if (form == WRAPPED_ROUND && delay < dry.count) {
        signal_fill(signal_slice(y, dry.count, y.count), 0);
        signal_add(y, signal_slice(dry, dry.count - delay, delay), 1);
    }
    return y;
}

/* With whatever gains. */
static double left_by_form(const Subject *subject, EchoForm form, Signal dry, Vector delays_s)
{
    Arena *arena = subject->arena;
    const ArenaMark scratch = arena_mark(arena);
    const Signal x = signal_copy(arena, subject->answer);
    const size_t count = 1 + min_size(delays_s.count, MOST_ECHOES);
    Signal parts[1 + MOST_ECHOES];
    for (size_t i = 0; i < count; i++) {
        const size_t delay = i == 0 ? 0 : sample_count(delays_s.at[i - 1], x.fs);
        parts[i] = copy_as(form, dry, delay, signal_new(arena, x.count, x.fs));
        for (size_t k = 0; form == OVERWRITTEN && k < i; k++) {
            signal_fill(signal_slice(parts[k], delay, dry.count), 0);
        }
    }
    const double left = take_out_parts(x, parts, count);
    arena_release(arena, scratch);
    return left;
}

static Signal render_dry(const Likeness *likeness)
{
    const Patch *patch = likeness_patch(likeness);
    return patch->stage.input(patch);
}

/* What is not the dry signal is mostly echoes, so this is only as low as they allow. */
static double left_by_dry(const Likeness *likeness)
{
    return share_left(likeness->subject.answer, render_dry(likeness));
}

typedef struct {
    EchoForm form; /* the wrong one that leaves least */
    double left, left_by_right;
} BestForm;

static BestForm best_form(const Likeness *likeness)
{
    const Signal dry = render_dry(likeness);
    const Vector delays_s = numbers(likeness_patch(likeness)->params, "delays");
    BestForm best = {EARLY, INFINITY, left_by_form(&likeness->subject, DELAYED, dry, delays_s)};
    for (EchoForm form = EARLY; form < ECHO_FORMS; form++) {
        const double left = left_by_form(&likeness->subject, form, dry, delays_s);
        best.form = left < best.left ? form : best.form;
        best.left = fmin(left, best.left);
    }
    return best;
}

static double left_by_best_form(const Likeness *likeness)
{
    return best_form(likeness).left;
}

static bool is_found(BestForm best)
{
    return best.left < fmin(FORM_LEAVES, OF_THE_RIGHT_FORM * best.left_by_right);
}

/* Readings are dear here, so they are only tried for a form that shows without them, and on the
 * start of the answer. */
static StageFault find_form(Likeness likeness)
{
    const size_t whole = likeness.subject.answer.count;
    if (likeness.subject.params->input.count == 0) {
        take_readings(&likeness, left_by_dry);
    }
    BestForm best = best_form(&likeness);
    if (!is_found(best) && best.left < FORM_SHOWS * best.left_by_right) {
        likeness.subject.answer.count = min_size(whole, READINGS_STRETCH);
        take_readings(&likeness, left_by_best_form);
        likeness.subject.answer.count = whole;
        best = best_form(&likeness);
    }
    return is_found(best) ? (StageFault){"wrong-echoes", MESSAGES[best.form], true}
                          : (StageFault){0};
}

/* For how many samples from its onset a right answer is the dry signal alone; START at the most. */
static size_t unechoed_count(const Likeness *likeness)
{
    const Vector delays_s = numbers(likeness_patch(likeness)->params, "delays");
    size_t count = START;
    for (size_t i = 0; i < delays_s.count; i++) {
        count = min_size(count, sample_count(delays_s.at[i], likeness->subject.answer.fs));
    }
    return max_size(count, 1);
}

/* A dry signal that was given cannot be at fault, so what is wrong was done to it. */
static StageFault describe_echoes(const Likeness *likeness)
{
    const Signal x = likeness->subject.answer;
    const Signal dry = render_dry(likeness);
    const size_t start = min_size(first_horizon(&likeness->subject), dry.count);
    const size_t first = start - min_size(start, FIRST_STRETCH);
    const Signal opening = signal_slice(x, 0, first + unechoed_count(likeness));
    const bool starts_dry = share_left(opening, dry) < ONLY_DRY;
    if (!starts_dry && left_by_dry(likeness) > HOLDS_DRY) {
        return (StageFault){0};
    }
    return (StageFault){
        "wrong-echoes",
        string_printf(likeness->subject.arena,
                      "The dry signal is there, but the rest is not its echoes%s. %s Add each "
                      "g*x(1:N) to y(d+1:d+N).",
                      likeness->fitted ? ", with any delays and gains that were found" : "",
                      starts_dry ? "It starts as the dry signal alone, as it should."
                                 : "Something else sounds from the very start, before any echo "
                                   "can have come.")};
}

StageFault find_echo_fault(Likenesses likenesses)
{
    StageFault fault = {0};
    for (size_t i = 0; i < min_size(likenesses.count, 2) && fault.id == NULL; i++) {
        fault = likenesses.at[i].binding ? find_form(likenesses.at[i]) : fault;
    }
    const Likeness *first = &likenesses.at[0];
    const bool given = first->subject.params->input.count > 0 || render_dry(first).count == 1;
    return fault.id == NULL && given ? describe_echoes(first) : fault;
}
