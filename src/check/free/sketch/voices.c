/* Notes that sound at once, on an instrument that is known, by matching pursuit (Mallat and Zhang,
 * 1993) from the start on. Where the answer parts from the sketch so far, the note or the echo that
 * takes most of the next few hundredths of a second is added, and all that sound there are fitted
 * again together. One that was misheard is moved, replaced or dropped. */
#include "check/free/listen.h"
#include "check/free/sketch/sketch.h"
#include "check/search/work.h"

#include <stdlib.h>

enum {
    LIKELY_KEYS = 3,
    PHASES = 64,       /* of a period, at which a key is tried */
    SPOTS = 300,       /* in a window */
    LAST_SPOTS = 6000, /* in a stretch of the last fit */
    MOST_CHANGES = 8,  /* in one window */
    YOUNG_WINDOWS = 3, /* for so long a stroke may turn out to be misheard */
    PARTS = 4,         /* of a window; a change has to explain the first */
    MOST_ECHOES = 12,
    PRODUCTS_PER_COST = 32, /* cost as much as rendering a sample */
};

/* The first window suits most notes. The others are for low ones, and for those that crowd. */
static const double WINDOWS_S[] = {0.05, 0.11, 0.02, 0.2};
static const double FIRST_LENGTHS_S[] = {0.2, 0.5, 1.5};
static const double LAST_STRETCH_S = 2;
static const double EARLIEST_ECHO_S = 0.005;
static const double LATEST_ECHO_S = 2;
/* A change has to leave less than this share of the error, and so much less for each stroke more.
 */
static const double CHANGE_LEAVES = 0.9;
static const double STROKE_LEAVES = 0.6;

/* The search in one window, which begins where the answer parts from the sketch. */
typedef struct {
    const Timbre *timbre;
    size_t first, end, window;
    Spots spots;
    Sketch best;
    double cost; /* that a sketch has to beat */
} Pursuit;

static double cost_of(const Pursuit *pursuit, const Sketch *sketch)
{
    const double rounding = pursuit->timbre->noise / 10;
    return log(sketch->error + (double)pursuit->spots.count * rounding * rounding) -
           (double)sketch->count * log(STROKE_LEAVES);
}

static bool has_one_voice(const Sketch *sketch)
{
    return sketch->texture == ECHOES || sketch->texture == FEEDBACK;
}

static bool has_note_at(const Sketch *sketch, double time)
{
    bool sounds = false;
    for (const SketchStroke *note = sketch->at; note < sketch->at + sketch->count; note++) {
        sounds |= !note->is_echo && note->onset < time && time < note->onset + note->length;
    }
    return sounds;
}

static bool is_possible(const Pursuit *pursuit, const Sketch *sketch)
{
    const double overlap = (double)pursuit->window / PARTS;
    const double earliest = EARLIEST_ECHO_S * pursuit->timbre->cycle.fs;
    bool possible = sketch->count == 0 || !sketch->at[0].is_echo;
    for (const SketchStroke *a = sketch->at; a < sketch->at + sketch->count; a++) {
        possible &= a->onset > (a->is_echo ? earliest : -overlap);
        possible &= !a->is_echo || sketch->echoes_first ||
                    has_note_at(sketch, sketch->at[0].onset + a->onset + earliest);
        for (const SketchStroke *b = sketch->at; has_one_voice(sketch) && b < a; b++) {
            possible &= a->is_echo || b->is_echo || a->onset + overlap > b->onset + b->length ||
                        b->onset + overlap > a->onset + a->length;
        }
    }
    return possible;
}

static void consider(Pursuit *pursuit, Sketch sketch)
{
    fit_sketch(pursuit->timbre, &sketch, pursuit->spots);
    if (cost_of(pursuit, &sketch) < pursuit->cost && is_possible(pursuit, &sketch)) {
        pursuit->best = sketch;
        pursuit->cost = cost_of(pursuit, &sketch);
    }
}

static void consider_with(Pursuit *pursuit, Sketch sketch, SketchStroke added)
{
    if (added.volume != 0 && sketch.count < MOST_STROKES) {
        sketch.at[sketch.count++] = added;
        consider(pursuit, sketch);
    }
}

/* The key as a note that starts within a period of `left`, with its likeness as its volume. What is
 * left is folded into one period, which is held against the tone at each phase. */
static SketchStroke match_key(const Pursuit *pursuit, Signal left, double key)
{
    const Signal cycle = pursuit->timbre->cycle;
    SketchStroke note = {.pitch = key_to_hz(key) / cycle.fs};
    double folded[2 * PHASES] = {0};
    double tone[PHASES];
    for (size_t n = 0; n < left.count; n++) {
        folded[(long)((double)n * note.pitch * PHASES + 0.5) % PHASES] += left.at[n];
    }
    for (size_t i = 0; i < PHASES; i++) {
        folded[PHASES + i] = folded[i];
        tone[i] = cycle.at[i * cycle.count / PHASES];
    }
    for (size_t phase = 0; phase < PHASES && note.pitch < 0.5; phase++) {
        const double likeness =
            signal_dot((Signal){folded + phase, PHASES}, (Signal){tone, PHASES});
        if (likeness > note.volume) {
            note.volume = likeness;
            note.onset = (double)pursuit->first + (double)phase / PHASES / note.pitch;
        }
    }
    return note;
}

/* Moves the note by whole periods, to where it takes most of what is left at the spots. */
static SketchStroke place_note(const Pursuit *pursuit, SketchStroke note, Signal left)
{
    const Timbre *timbre = pursuit->timbre;
    const double part = (double)pursuit->window / PARTS;
    const double stride = ceil(part / PARTS * note.pitch) / note.pitch;
    Sketch alone = {.count = 1};
    SketchStroke best = {0};
    double most = 0;
    for (int step = -PARTS; note.onset + step * stride < (double)pursuit->end - part / 2; step++) {
        for (size_t i = 0; i < COUNT_OF(FIRST_LENGTHS_S); i++) {
            alone.at[0] = (SketchStroke){note.onset + step * stride, 1,
                                         FIRST_LENGTHS_S[i] * left.fs, note.pitch};
            const Signal sound = sketch_sound(timbre, &alone, pursuit->spots);
            const double product = signal_dot(sound, left);
            if (product > 0 && product * product > most * signal_energy(sound)) {
                best = alone.at[0];
                best.volume = product / signal_energy(sound);
                most = product * best.volume;
            }
        }
    }
    return best;
}

static int loudest_first(const void *left, const void *right)
{
    const SketchStroke *a = left;
    const SketchStroke *b = right;
    return order_by_keys((double[]){-a->volume, a->pitch, a->length},
                         (double[]){-b->volume, b->pitch, b->length}, 3);
}

static void consider_notes(Pursuit *pursuit, const Sketch *sketch, Signal left)
{
    const Signal probed = sketch_residual(pursuit->timbre, sketch, pursuit->spots);
    SketchStroke keys[KEY_HIGHEST];
    for (size_t i = 0; i < KEY_HIGHEST; i++) {
        keys[i] = match_key(pursuit, left, (double)i + 1);
    }
    spend(pursuit->timbre->subject->work, KEY_HIGHEST * left.count / 2);
    qsort(keys, KEY_HIGHEST, sizeof keys[0], loudest_first);
    for (size_t i = 0; i < LIKELY_KEYS && keys[i].volume > 0; i++) {
        consider_with(pursuit, *sketch, place_note(pursuit, keys[i], probed));
    }
}

/* The delay at which the start of the first note is most like the start of what is left. */
static void consider_echo(Pursuit *pursuit, const Sketch *sketch, Signal left)
{
    const Timbre *timbre = pursuit->timbre;
    left = signal_slice(left, 0, sample_count(WINDOWS_S[0], left.fs));
    const size_t lead = min_size(pursuit->window, sample_count(WINDOWS_S[0], left.fs)) / 2;
    Sketch dry = {0};
    for (size_t i = 0; i < sketch->count; i++) {
        dry.at[dry.count] = sketch->at[i];
        dry.count += !sketch->at[i].is_echo;
    }
    const size_t start = (size_t)fmax(0, dry.at[0].onset);
    if (dry.count == 0 || sketch->count - dry.count >= MOST_ECHOES ||
        (double)pursuit->first > (double)start + LATEST_ECHO_S * left.fs) {
        return;
    }
    const Signal sound = sketch_sound(
        timbre, &dry, every_sample(timbre->subject->arena, start, start + lead + left.count));
    spend(timbre->subject->work, sound.count * left.count / PRODUCTS_PER_COST);
    SketchStroke echo = {.is_echo = true};
    double most = 0;
    double energy = 0;
    for (size_t seen = 1; seen <= sound.count; seen++) {
        const size_t before = seen - min_size(seen, left.count);
        const double delay = (double)(pursuit->first + left.count) - (double)(seen + start);
        const double product = signal_dot(signal_slice(left, left.count + before - seen, seen),
                                          signal_slice(sound, before, seen - before));
        energy += sound.at[seen - 1] * sound.at[seen - 1];
        if (delay > EARLIEST_ECHO_S * left.fs && product * product > most * energy) {
            most = product * product / energy;
            echo = (SketchStroke){delay, product / energy, .is_echo = true};
        }
    }
    consider_with(pursuit, *sketch, echo);
}

static size_t departure_of(const Pursuit *pursuit)
{
    const size_t first = pursuit->first - min_size(pursuit->first, pursuit->window);
    return sketch_departure(pursuit->timbre, &pursuit->best, first, pursuit->end);
}

static void consider_additions(Pursuit *pursuit, const Sketch *sketch)
{
    Arena *arena = pursuit->timbre->subject->arena;
    const ArenaMark scratch = arena_mark(arena);
    const Signal left =
        sketch_residual(pursuit->timbre, sketch, every_sample(arena, pursuit->first, pursuit->end));
    const size_t count = pursuit->best.count;
    if (sketch->texture != VOICES) {
        consider_echo(pursuit, sketch, left);
    }
    const bool echo_will_do = sketch->echoes_first && pursuit->best.count > count &&
                              departure_of(pursuit) == pursuit->end;
    if (!echo_will_do && !(has_one_voice(sketch) && has_note_at(sketch, (double)pursuit->end))) {
        consider_notes(pursuit, sketch, left);
    }
    arena_release(arena, scratch);
}

static bool is_young(const Pursuit *pursuit, const Sketch *sketch, size_t index)
{
    const SketchStroke stroke = sketch->at[index];
    return stroke.onset + (stroke.is_echo ? sketch->at[0].onset : 0) +
               (double)(YOUNG_WINDOWS * pursuit->window) >
           (double)pursuit->first;
}

/* Least squares cannot move an onset by a period, or see an attack's end that it has put too late.
 */
static void consider_moves(Pursuit *pursuit, size_t index)
{
    const SketchStroke stroke = pursuit->best.at[index];
    const double attack = pursuit->timbre->attack;
    const double age = (double)pursuit->first - stroke.onset;
    if (!stroke.is_echo && stroke.onset + attack * stroke.length > (double)pursuit->first) {
        Sketch turned = pursuit->best;
        turned.at[index].length = fmax(age, (double)pursuit->window / PARTS) / attack;
        turned.at[index].volume *= turned.at[index].length / stroke.length;
        consider(pursuit, turned);
    }
    const double period = 1 / (stroke.is_echo ? pursuit->best.at[0] : stroke).pitch;
    for (int way = -1; way <= 1 && is_young(pursuit, &pursuit->best, index); way += 2) {
        for (double before = INFINITY; pursuit->cost < before;) {
            Sketch moved = pursuit->best;
            before = pursuit->cost + log(CHANGE_LEAVES) / PARTS;
            moved.at[index].onset += way * period;
            consider(pursuit, moved);
        }
    }
}

static Sketch without(Sketch sketch, size_t index)
{
    sketch.count--;
    for (size_t i = index; i < sketch.count; i++) {
        sketch.at[i] = sketch.at[i + 1];
    }
    return sketch;
}

static void settle(Pursuit *pursuit)
{
    for (size_t i = pursuit->best.count; i-- > 0;) {
        consider_moves(pursuit, i);
    }
    for (size_t i = pursuit->best.count; i-- > 1;) {
        if (is_young(pursuit, &pursuit->best, i) || pursuit->best.at[i].volume == 0) {
            consider(pursuit, without(pursuit->best, i));
        }
    }
}

static void consider_replacements(Pursuit *pursuit)
{
    for (size_t i = pursuit->best.count; i-- > 0;) {
        if (i < pursuit->best.count && is_young(pursuit, &pursuit->best, i) &&
            (i > 0 || !has_one_voice(&pursuit->best) || pursuit->best.count == 1)) {
            const Sketch fewer = without(pursuit->best, i);
            consider_additions(pursuit, &fewer);
        }
    }
}

/* Changes the sketch until it explains the window, or at least its start. Returns up to where it
 * does, or 0. */
static size_t explain_window(Pursuit *pursuit)
{
    const Timbre *timbre = pursuit->timbre;
    const Sketch start = pursuit->best;
    consider(pursuit, start);
    settle(pursuit);
    for (size_t i = 0; i < MOST_CHANGES && *timbre->subject->work != 0; i++) {
        if (departure_of(pursuit) == pursuit->end) {
            return pursuit->end;
        }
        const double before = pursuit->cost;
        const Sketch so_far = pursuit->best;
        if (i == 0) {
            consider_additions(pursuit, &start);
        } else {
            consider_replacements(pursuit);
        }
        if (pursuit->cost > before + log(STROKE_LEAVES)) {
            consider_additions(pursuit, &so_far);
        }
        settle(pursuit);
        if (i > 0 && pursuit->cost > before + log(CHANGE_LEAVES)) {
            break;
        }
    }
    const size_t reached = departure_of(pursuit);
    return reached >= min_size(pursuit->first + pursuit->window / PARTS, pursuit->end) ? reached
                                                                                       : 0;
}

/* Returns up to where the sketch now explains the answer; that is `first` when nothing helps. */
static size_t advance(const Timbre *timbre, size_t first, Sketch *sketch)
{
    const Subject *subject = timbre->subject;
    size_t reached = 0;
    for (size_t i = 0; i < COUNT_OF(WINDOWS_S) && reached == 0 && *subject->work > 0; i++) {
        const ArenaMark scratch = arena_mark(subject->arena);
        const size_t window = sample_count(WINDOWS_S[i], subject->answer.fs);
        const size_t end = min_size(first + window, subject->answer.count);
        const Spots spots =
            spread_spots(timbre, sketch, first - min_size(first, window / 2), end, end, SPOTS);
        Pursuit pursuit = {timbre, first, end, window, spots, *sketch, INFINITY};
        reached = explain_window(&pursuit);
        *sketch = reached > 0 ? pursuit.best : *sketch;
        arena_release(subject->arena, scratch);
    }
    return max_size(reached, first);
}

static void refit(const Timbre *timbre, Sketch *sketch, size_t first, size_t end, size_t horizon,
                  size_t count)
{
    const ArenaMark scratch = arena_mark(timbre->subject->arena);
    fit_sketch(timbre, sketch, spread_spots(timbre, sketch, first, end, horizon, count));
    arena_release(timbre->subject->arena, scratch);
}

static int earliest_first(const void *left, const void *right)
{
    const SketchStroke *a = left;
    const SketchStroke *b = right;
    const int order =
        order_by_keys((double[]){a->is_echo, a->onset}, (double[]){b->is_echo, b->onset}, 2);
    return order != 0 ? order : loudest_first(a, b);
}

size_t pursue(const Timbre *timbre, size_t horizon, Sketch *sketch)
{
    const double fs = timbre->cycle.fs;
    const size_t window = sample_count(WINDOWS_S[0], fs);
    size_t reached = sketch_departure(timbre, sketch, 0, horizon);
    while (reached < horizon && *timbre->subject->work != 0) {
        /* Values from the start of a note may only have drifted. */
        const size_t sure = reached - min_size(reached, window / PARTS / PARTS);
        Sketch steadied = *sketch;
        refit(timbre, &steadied, sure - min_size(sure, window), sure, sure, SPOTS);
        size_t next = sketch_departure(timbre, &steadied, sure, horizon);
        if (next > reached + window / PARTS) {
            *sketch = steadied;
        } else {
            next = advance(timbre, reached, sketch);
        }
        if (next == reached) {
            break;
        }
        reached = sketch_departure(timbre, sketch, next, horizon);
    }
    const size_t stretch = sample_count(LAST_STRETCH_S, fs);
    for (size_t end = reached; end > 0; end -= min_size(end, stretch)) {
        refit(timbre, sketch, end - min_size(end, stretch), end, reached, LAST_SPOTS);
    }
    for (size_t i = sketch->count; i-- > 0;) {
        *sketch = fabs(sketch->at[i].volume) < timbre->noise ? without(*sketch, i) : *sketch;
    }
    qsort(sketch->at, sketch->count, sizeof(SketchStroke), earliest_first);
    return reached;
}
