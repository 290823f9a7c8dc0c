#include "check/free/sketch/sketch.h"

#include "check/free/listen.h"
#include "check/search/work.h"

enum {
    TABLE = 4000,     /* steps of a period or an envelope; typed shares fall on them */
    VALUES = 4,       /* of a stroke, in the order of its fields; an echo has the first two */
    CORNER_SLACK = 3, /* samples by which a student's envelope may be early or late */
    BLOCK = 1024,     /* samples that are compared at a time */
    FEWEST_OFF = 6,   /* samples in a block; fewer are clicks */
    MOST_STEPS = 14,  /* of a fit */
    SHORTEST = 200,   /* samples in a note */
    SPOTS_PER_COST = 4,
};

/* What a fit to a part of the samples leaves, as a share of the answer's peak. */
static const double ROUGHNESS = 0.001;
/* A step that leaves more than this share of the error is the last. */
static const double STEP_LEAVES = 0.97;
static const double FIRST_DAMPING = 1e-4;
static const double MOST_DAMPING = 10;

Timbre timbre_of(const Subject *subject, const Params *params, const Hypothesis *variants)
{
    const double fs = subject->answer.fs;
    const Patch *patch = hypothesis_patch(subject->arena, variants, params, SIZE_MAX, NULL);
    Timbre timbre = {subject, signal_new(subject->arena, TABLE + 2, fs),
                     signal_new(subject->arena, TABLE + 2, fs),
                     .noise = subject->tolerance + ROUGHNESS * signal_peak(subject->answer)};
    patch->stage.tone(patch, plain_note(fs / TABLE, TABLE / fs), timbre.cycle);
    patch->stage.envelope(patch, TABLE / fs, timbre.envelope);
    size_t top = 1;
    while (top < TABLE && timbre.envelope.at[top + 1] > timbre.envelope.at[top]) {
        top++;
    }
    timbre.attack = (double)top / TABLE;
    return timbre;
}

static double longest_delay(const Sketch *sketch)
{
    double longest = 0;
    for (const SketchStroke *echo = sketch->at; echo < sketch->at + sketch->count; echo++) {
        longest = echo->is_echo ? fmax(longest, echo->onset) : longest;
    }
    return longest;
}

static bool is_fitted(SketchStroke stroke, Spots spots)
{
    return stroke.onset < (double)spots.end &&
           (stroke.is_echo || stroke.onset + stroke.length + spots.tail > (double)spots.first);
}

Spots every_sample(Arena *arena, size_t first, size_t end)
{
    const Spots spots = {arena_alloc(arena, end - first, sizeof(size_t)), end - first, first, end};
    for (size_t i = 0; i < spots.count; i++) {
        spots.at[i] = first + i;
    }
    return spots;
}

/* At most `most` samples from `first` up to `end`, and none that is clipped. */
static void add_spots(const Subject *subject, Spots *spots, size_t first, size_t end, size_t most)
{
    const size_t stride = (end - min_size(first, end)) / most + 1;
    for (size_t i = 0; first + (i + 1) * stride <= end; i++) {
        const size_t n = first + spot_in_stride(i, stride);
        if (fabs(subject->answer.at[n]) < subject->ceiling) {
            spots->at[spots->count++] = n;
        }
    }
}

Spots spread_spots(const Timbre *timbre, const Sketch *sketch, size_t first, size_t end,
                   size_t horizon, size_t count)
{
    const Subject *subject = timbre->subject;
    Spots spots = {arena_alloc(subject->arena, 3 * count, sizeof(size_t)), 0, first, end,
                   longest_delay(sketch)};
    size_t earliest = first;
    size_t latest = end;
    for (const SketchStroke *note = sketch->at; note < sketch->at + sketch->count; note++) {
        if (!note->is_echo && is_fitted(*note, spots)) {
            earliest = min_size(earliest, (size_t)fmax(note->onset, 0));
            latest = max_size(latest, (size_t)fmax(note->onset + note->length + spots.tail, 0));
        }
    }
    add_spots(subject, &spots, earliest, first, count);
    add_spots(subject, &spots, first, end, count);
    add_spots(subject, &spots, end, min_size(latest, horizon), count);
    return spots;
}

/* A table's value at a share of its length, and its slope by that share. */
static inline double look_up(Signal table, double share, double *slope)
{
    const double place = share * TABLE;
    const int step = (int)place;
    const double rise = table.at[step + 1] - table.at[step];
    *slope = rise * TABLE;
    return table.at[step] + rise * (place - step);
}

/* What is worked out at each spot. Only `sound` has to be there. */
typedef struct {
    Signal sound, slack;
    Signal *slopes[MOST_STROKES]; /* of each stroke that is fitted, by each of its values */
} SketchSheet;

static void draw_note(const Timbre *timbre, SketchStroke note, SketchStroke echo, Spots spots,
                      const SketchSheet *sheet, Signal *by_note, Signal *by_echo)
{
    const double onset = note.onset + echo.onset;
    const double gain = note.volume * echo.volume;
    const double per_sample = 1 / note.length;
    if (spots.count == 0 || onset + note.length <= (double)spots.at[0]) {
        return;
    }
    for (size_t i = 0; i < spots.count && onset < (double)spots.at[spots.count - 1]; i++) {
        const double age = (double)spots.at[i] - onset;
        if (!(age >= 0 && age < note.length)) {
            continue;
        }
        const double cycles = age * note.pitch;
        double tone_slope;
        double level_slope;
        const double tone = look_up(timbre->cycle, cycles - (double)(long)cycles, &tone_slope);
        const double level = look_up(timbre->envelope, age * per_sample, &level_slope);
        const double by_level = gain * tone * level_slope * per_sample;
        const double by_phase = gain * level * tone_slope;
        sheet->sound.at[i] += gain * level * tone;
        if (sheet->slack.count > 0) {
            sheet->slack.at[i] += CORNER_SLACK * fabs(by_level);
        }
        if (by_note != NULL) {
            by_note[0].at[i] -= by_level + by_phase * note.pitch;
            by_note[1].at[i] += echo.volume * level * tone;
            by_note[2].at[i] -= by_level * age * per_sample;
            by_note[3].at[i] += by_phase * age;
        }
        if (by_echo != NULL) {
            by_echo[0].at[i] -= by_level + by_phase * note.pitch;
            by_echo[1].at[i] += note.volume * level * tone;
        }
    }
    spend(timbre->subject->work, spots.count / SPOTS_PER_COST);
}

/* The answer itself, delayed by a straight line between its samples. */
static void draw_feedback(Signal y, SketchStroke echo, Spots spots, Signal sound, Signal *by_echo)
{
    for (size_t i = 0; i < spots.count; i++) {
        const double place = (double)spots.at[i] - echo.onset;
        if (place >= 0 && place + 1 < (double)y.count) {
            const size_t n = (size_t)place;
            const double rise = y.at[n + 1] - y.at[n];
            const double value = y.at[n] + rise * (place - (double)n);
            sound.at[i] += echo.volume * value;
            if (by_echo != NULL) {
                by_echo[0].at[i] = -echo.volume * rise;
                by_echo[1].at[i] = value;
            }
        }
    }
}

static Signal draw(const Timbre *timbre, const Sketch *sketch, Spots spots, SketchSheet *sheet)
{
    sheet->sound = signal_new(timbre->subject->arena, spots.count, timbre->cycle.fs);
    for (size_t e = 0; e <= sketch->count; e++) {
        const bool dry = e == sketch->count;
        const SketchStroke echo =
            dry ? (SketchStroke){.volume = 1, .is_echo = true} : sketch->at[e];
        if (!dry && echo.is_echo && sketch->texture == FEEDBACK) {
            draw_feedback(timbre->subject->answer, echo, spots, sheet->sound, sheet->slopes[e]);
            continue;
        }
        for (size_t i = 0; echo.is_echo && i < sketch->count; i++) {
            if (!sketch->at[i].is_echo) {
                draw_note(timbre, sketch->at[i], echo, spots, sheet, sheet->slopes[i],
                          dry ? NULL : sheet->slopes[e]);
            }
        }
    }
    return sheet->sound;
}

Signal sketch_sound(const Timbre *timbre, const Sketch *sketch, Spots spots)
{
    return draw(timbre, sketch, spots, &(SketchSheet){0});
}

/* Turns the sound into what it leaves of the answer. A clipped sample says nothing. */
static Signal left_by(const Subject *subject, Signal sound, Spots spots)
{
    for (size_t i = 0; i < spots.count; i++) {
        const double x = subject->answer.at[spots.at[i]];
        sound.at[i] = fabs(x) < subject->ceiling ? x - sound.at[i] : 0;
    }
    return sound;
}

Signal sketch_residual(const Timbre *timbre, const Sketch *sketch, Spots spots)
{
    return left_by(timbre->subject, sketch_sound(timbre, sketch, spots), spots);
}

size_t sketch_departure(const Timbre *timbre, const Sketch *sketch, size_t first, size_t end)
{
    Arena *arena = timbre->subject->arena;
    size_t departure = end;
    for (; first < end && departure == end; first += BLOCK) {
        const ArenaMark scratch = arena_mark(arena);
        const Spots spots = every_sample(arena, first, min_size(first + BLOCK, end));
        SketchSheet sheet = {.slack = signal_new(arena, spots.count, 1)};
        const Signal left = left_by(timbre->subject, draw(timbre, sketch, spots, &sheet), spots);
        size_t off = 0;
        for (size_t i = left.count; i-- > 0;) {
            if (fabs(left.at[i]) > timbre->noise + sheet.slack.at[i]) {
                departure = ++off >= FEWEST_OFF ? first + i : end;
            }
        }
        arena_release(arena, scratch);
    }
    return departure;
}

/* Gives the sheet room for the slopes of the strokes that are fitted. Returns their number. */
static size_t choose_unknowns(Arena *arena, const Sketch *sketch, Spots spots, SketchSheet *sheet,
                              Signal *slopes)
{
    size_t count = 0;
    for (size_t i = sketch->count; i-- > 0 && count + VALUES <= MAX_UNKNOWNS;) {
        if (is_fitted(sketch->at[i], spots)) {
            sheet->slopes[i] = slopes + count;
            for (size_t k = 0; k < (sketch->at[i].is_echo ? 2 : VALUES); k++) {
                slopes[count++] = signal_new(arena, spots.count, 1);
            }
        }
    }
    return count;
}

static void move_stroke(SketchStroke *stroke, const double *step)
{
    stroke->onset += step[0];
    stroke->volume += step[1];
    if (!stroke->is_echo) {
        stroke->volume = fmax(stroke->volume, 0);
        stroke->length = fmax(
            fmin(fmax(stroke->length + step[2], stroke->length / 2), 2 * stroke->length), SHORTEST);
        stroke->pitch = fmin(fmax(stroke->pitch + step[3], stroke->pitch / 2), 1);
    }
}

/* One step of Levenberg and Marquardt's method. Returns whether another is worth taking. */
static bool step_sketch(const Timbre *timbre, Sketch *sketch, Spots spots, double *damping)
{
    Signal slopes[MAX_UNKNOWNS];
    SketchSheet sheet = {0};
    const size_t count = choose_unknowns(timbre->subject->arena, sketch, spots, &sheet, slopes);
    const Signal left = left_by(timbre->subject, draw(timbre, sketch, spots, &sheet), spots);
    const Equations equations = normal_equations(slopes, count, left);
    const double before = sketch->error = signal_energy(left);
    while (count > 0 && *damping < MOST_DAMPING) {
        double step[MAX_UNKNOWNS];
        Sketch moved = *sketch;
        solve_equations(&equations, *damping, 1e-18, step);
        for (size_t i = 0; i < moved.count; i++) {
            if (sheet.slopes[i] != NULL) {
                move_stroke(&moved.at[i], step + (sheet.slopes[i] - slopes));
            }
        }
        moved.error = signal_energy(sketch_residual(timbre, &moved, spots));
        if (moved.error < before) {
            *sketch = moved;
            *damping /= 10;
            break;
        }
        *damping = fmax(10 * *damping, FIRST_DAMPING);
    }
    return sketch->error < STEP_LEAVES * before;
}

void fit_sketch(const Timbre *timbre, Sketch *sketch, Spots spots)
{
    double damping = FIRST_DAMPING;
    bool further = true;
    for (size_t i = 0; i < MOST_STEPS && further; i++) {
        const ArenaMark scratch = arena_mark(timbre->subject->arena);
        further = step_sketch(timbre, sketch, spots, &damping);
        arena_release(timbre->subject->arena, scratch);
    }
}
