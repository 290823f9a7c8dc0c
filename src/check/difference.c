#include "check/difference.h"

#include "analysis/amplitude.h"
#include "analysis/fft.h"
#include "analysis/outline.h"
#include "check/free/listen.h"

enum { MOST_LINES = 16, MOST_NOTES = 32, LONGEST_SPAN = 1 << 16, ENVELOPE_BLOCKS = 100 };

/* The most credit that an unexplained answer keeps: for being right in every aspect, or for being
 * within this share of the reference's RMS level. */
static const double MOST_CREDIT = 1 - COST_NEAR_MISS;
static const double NEAR_MISS = 0.1;
/* What counts as the same. */
static const double SAME_PITCH = 0.002;
static const double SAME_ENVELOPE = 0.04; /* of the top */
static const double SAME_LEVEL_DB = 0.5;
static const double SAME_PHASE_RAD = 0.1;
/* Lines count down to these shares of the strongest: for their levels, and for their phases. */
static const double WEAKEST_LEVEL = 0.02;
static const double WEAKEST_PHASE = 0.1;
/* A signal has lines when its strongest hold this share of its power. */
static const double TONAL = 0.6;
/* It has a pitch, or ours, when harmonics or our lines hold this share of that. */
static const double ON_LINES = 0.9;
static const double ENVELOPE_BLOCK_S = 0.02;
static const double CHORD_S = 0.2;

typedef enum { LENGTH, PITCH, ENVELOPE, LEVELS, PHASES, ASPECTS } AspectName;
static const char *const NAMES[] = {"the length", "the pitch", "the envelope",
                                    "the partials' levels", "the partials' phases"};

typedef struct {
    bool judged;
    const char *fault; /* NULL when it is right */
} Aspect;

/* One stretch of one of the two signals. */
typedef struct {
    Signal windowed;
    Peaks lines;  /* none where it is noise, or a shape such as a bare envelope */
    double f0_hz; /* NAN where they are not harmonics */
    double bin_hz;
} Sound;

static double share_on(Peaks lines, Peaks others, double f0_hz, double bin_hz)
{
    double on = 0;
    double all = 0;
    for (const Peak *line = lines.at; line < lines.at + lines.count; line++) {
        const double within_hz = fmax(bin_hz / 2, SAME_PITCH * line->hz);
        bool near = fabs(remainder(line->hz, f0_hz)) < within_hz;
        for (size_t i = 0; i < others.count; i++) {
            near |= fabs(others.at[i].hz - line->hz) < within_hz;
        }
        on += near ? line->amplitude * line->amplitude : 0;
        all += line->amplitude * line->amplitude;
    }
    return on / all;
}

static Sound sound_of(Arena *arena, Signal x)
{
    Sound sound = {.f0_hz = NAN};
    if (x.count < MOST_LINES || signal_peak(x) == 0) {
        return sound;
    }
    sound = (Sound){windowed(arena, x, WINDOW_NUTTALL), strong_peaks(arena, x, MOST_LINES), NAN,
                    1 / signal_duration_s(x)};
    const Spectrum spectrum = raw_spectrum_of(arena, sound.windowed, padded_size(x.count, 1));
    double on = 0;
    for (size_t k = 0; k < spectrum.amplitude.count; k++) {
        const double hz = (double)k * spectrum.bin_hz;
        bool near = false;
        for (size_t i = 0; i < sound.lines.count; i++) {
            near |= hz > NUTTALL_LOBE_BINS * sound.bin_hz &&
                    fabs(sound.lines.at[i].hz - hz) < 2 * NUTTALL_LOBE_BINS * sound.bin_hz;
        }
        on += near ? spectrum.amplitude.at[k] * spectrum.amplitude.at[k] : 0;
    }
    if (on < TONAL * signal_energy((Signal){spectrum.amplitude.at, spectrum.amplitude.count})) {
        sound.lines.count = 0;
        return sound;
    }
    const double f0_hz = hear_pitch_hz(arena, x);
    sound.f0_hz = share_on(sound.lines, (Peaks){0}, f0_hz, sound.bin_hz) > ON_LINES ? f0_hz : NAN;
    return sound;
}

/* `f0_hz` is what the score or the flag says, or NAN. A pitch is only named as ours when our own
 * samples have it. */
static const char *pitch_fault(Arena *arena, Sound theirs, Sound ours, double f0_hz)
{
    const bool pitched = fabs(ours.f0_hz / f0_hz - 1) < SAME_PITCH;
    if (theirs.lines.count == 0) {
        return "there is no tone";
    }
    if (pitched && !isnan(theirs.f0_hz)) {
        return fabs(theirs.f0_hz - f0_hz) <= fmax(SAME_PITCH * f0_hz, theirs.bin_hz / 8)
                   ? NULL
                   : string_printf(arena, "it is %.1f Hz, and ours %.1f Hz", theirs.f0_hz, f0_hz);
    }
    if (share_on(theirs.lines, ours.lines, pitched ? f0_hz : NAN, ours.bin_hz) > ON_LINES) {
        return NULL;
    }
    const Peak *stray = theirs.lines.at;
    while (share_on((Peaks){(Peak *)stray, 1}, ours.lines, pitched ? f0_hz : NAN, ours.bin_hz) >
           0) {
        stray++;
    }
    return string_printf(
        arena,
        "you have a partial at %.1f Hz, where we have no strong one; our strongest is at %.1f Hz",
        stray->hz, ours.lines.at[0].hz);
}

/* At the lines of both. Their frequencies are `ratio` times ours. */
static void compare_lines_of(Arena *arena, Sound theirs, Sound ours, double ratio, Aspect *aspects)
{
    double complex values[2][2 * MOST_LINES];
    double at_hz[2 * MOST_LINES];
    double tops[2] = {0};
    double together = 0;
    const size_t count = ours.lines.count + theirs.lines.count;
    for (size_t i = 0; i < count; i++) {
        at_hz[i] = i < ours.lines.count ? ours.lines.at[i].hz
                                        : theirs.lines.at[i - ours.lines.count].hz / ratio;
        values[0][i] = dtft(theirs.windowed, at_hz[i] * ratio);
        values[1][i] = dtft(ours.windowed, at_hz[i]);
        tops[0] = fmax(tops[0], cabs(values[0][i]));
        tops[1] = fmax(tops[1], cabs(values[1][i]));
        together += creal(values[0][i] * conj(values[1][i]));
    }
    double worst_level = 0;
    double worst_phase = 0;
    aspects[LEVELS].judged = count > 2 || !isnan(ours.f0_hz);
    aspects[PHASES].judged = aspects[PITCH].fault == NULL;
    for (size_t i = 0; i < count; i++) {
        const double levels[] = {cabs(values[0][i]) / tops[0], cabs(values[1][i]) / tops[1]};
        const double off = fabs(levels[0] - levels[1]);
        if (off > worst_level && fmax(levels[0], levels[1]) > WEAKEST_LEVEL &&
            fabs(amplitude_to_db(levels[0] / levels[1])) > SAME_LEVEL_DB) {
            worst_level = off;
            aspects[LEVELS].fault =
                string_printf(arena, "the one at %.0f Hz is %.2f of the strongest, and ours %.2f",
                              at_hz[i] * ratio, levels[0], levels[1]);
        }
        /* An index from 1 turns every phase by a sample, and a gain may turn the signal over. */
        const double turn_rad =
            fabs(carg(copysign(1, together) * values[0][i] * conj(values[1][i])));
        if (fmin(levels[0], levels[1]) > WEAKEST_PHASE && turn_rad > worst_phase &&
            turn_rad > SAME_PHASE_RAD + TWO_PI * at_hz[i] / ours.windowed.fs) {
            worst_phase = turn_rad;
            aspects[PHASES].fault = string_printf(arena, "the one at %.0f Hz is %.2f rad from ours",
                                                  at_hz[i], turn_rad);
        }
    }
}

/* By the RMS level of blocks. */
static Aspect compare_envelopes(Arena *arena, Signal theirs, Signal ours, bool tonal)
{
    const size_t count = min_size(theirs.count, ours.count);
    const size_t block =
        max_size(count / ENVELOPE_BLOCKS,
                 tonal ? min_size(sample_count(ENVELOPE_BLOCK_S, ours.fs), count / 16) : 0) +
        1;
    Signal levels[2];
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        levels[i] = signal_new(arena, count / block, ours.fs);
        for (size_t b = 0; b < levels[i].count; b++) {
            levels[i].at[b] = signal_rms(signal_slice(i == 0 ? theirs : ours, b * block, block));
        }
    }
    /* The gain is that of most loud blocks, so that a fault in one place stays in its place. */
    const double top = signal_peak(levels[1]);
    Vector ratios = vector_new(arena, levels[0].count);
    ratios.count = 0;
    for (size_t b = 0; b < levels[0].count; b++) {
        if (levels[1].at[b] > top / 4 && levels[0].at[b] > 0) {
            ratios.at[ratios.count++] = levels[0].at[b] / levels[1].at[b];
        }
    }
    signal_scale(levels[0], 1 / top / (ratios.count > 0 ? vector_median(ratios) : 1));
    signal_scale(levels[1], 1 / top);
    Aspect aspect = {levels[0].count > 1 && top > 0};
    double worst = SAME_ENVELOPE;
    for (size_t b = 0; b < levels[0].count; b++) {
        if (fabs(levels[0].at[b] - levels[1].at[b]) > worst) {
            worst = fabs(levels[0].at[b] - levels[1].at[b]);
            aspect.fault = string_printf(
                arena, "near %.3g s your level is %.2f, and ours %.2f, where our top is 1",
                ((double)b + 0.5) * (double)block / ours.fs, levels[0].at[b], levels[1].at[b]);
        }
    }
    return aspect;
}

typedef struct {
    size_t first, count, number;
    double f0_hz;
} Piece;
typedef LIST(Piece) Pieces;

/* The notes of one voice; or else a stretch from where the two part, at the lab's one pitch if it
 * has that. */
static Pieces pieces_of(const Subject *subject, Signal reference, size_t parting)
{
    const Patch *patch = patch_of(subject->arena, score_owner(subject->params));
    Pieces pieces = {0};
    for (size_t i = 0, first = 0; score_voice_count(patch->score) == 1 && i < patch->score.count &&
                                  pieces.count < MOST_NOTES;
         i++) {
        const Note note = patch->score.at[i];
        const size_t count = patch->stage.length(patch, note);
        if (!is_rest(note)) {
            LIST_ADD(subject->arena, pieces,
                     (Piece){first, min_size(count, LONGEST_SPAN), i + 1, note.f0_hz});
        }
        first += count;
    }
    if (pieces.count == 0) {
        const Outline outline = outline_of(subject->arena, reference);
        const size_t audible = audible_part(reference, 40).count;
        const Span span = audible > LONGEST_SPAN
                              ? loudest_span(&outline, (Span){0, audible}, LONGEST_SPAN)
                              : (Span){0, audible};
        /* Voices change their notes within a longer stretch. */
        const bool later =
            patch->score.count > 1 && parting + sample_count(CHORD_S, reference.fs) < audible;
        Piece whole = {later ? parting : span.first,
                       later ? sample_count(CHORD_S, reference.fs) : span.count, 0, NAN};
        for (const Knob *knob = subject->knobs.at; knob < subject->knobs.at + subject->knobs.count;
             knob++) {
            whole.f0_hz = knob->estimation == AS_PITCH && knob->kind == KNOB_VALUE && !knob->listed
                              ? knob->expected
                              : whole.f0_hz;
        }
        LIST_ADD(subject->arena, pieces, whole);
    }
    return pieces;
}

/* Returns whether the answer has a tone, where ours has. */
static bool compare_tones(const Subject *subject, Signal answer, Signal reference, size_t parting,
                          Aspect *aspects)
{
    Arena *arena = subject->arena;
    const Pieces pieces = pieces_of(subject, reference, parting);
    bool has_tone = true;
    /* With another length, only the first note is sure to lie where ours does. */
    for (size_t i = 0;
         i < (aspects[LENGTH].fault == NULL ? pieces.count : 1) && aspects[PITCH].fault == NULL;
         i++) {
        const Piece piece = pieces.at[i];
        const Signal x = signal_slice(answer, piece.first, piece.count);
        const Sound theirs = sound_of(arena, x);
        const Sound ours = sound_of(arena, signal_slice(reference, piece.first, x.count));
        if (ours.lines.count == 0) {
            break;
        }
        const char *fault = pitch_fault(arena, theirs, ours, piece.f0_hz);
        aspects[PITCH] =
            (Aspect){true, fault != NULL && pieces.count > 1
                               ? string_printf(arena, "in note %zu, %s", piece.number, fault)
                               : fault};
        const double ratio = fault == NULL ? 1 : theirs.f0_hz / ours.f0_hz;
        has_tone = i > 0 || theirs.lines.count > 0;
        if (!isnan(ratio) && aspects[LEVELS].fault == NULL && aspects[PHASES].fault == NULL) {
            compare_lines_of(arena, theirs, ours, ratio, aspects);
        }
    }
    return has_tone;
}

void report_difference(const Subject *subject, bool fitted, Verdict *verdict)
{
    Arena *arena = subject->arena;
    const Signal answer = subject->answer;
    const Signal reference = verdict->reference;
    const double slack = fmax(SAME_LENGTH * (double)reference.count, LENGTH_SLACK);
    Aspect aspects[ASPECTS] = {[LENGTH] = {!fitted}};
    if (!fitted && fabs((double)answer.count - (double)reference.count) > slack) {
        aspects[LENGTH].fault =
            string_printf(arena, "yours lasts %.4g s, and ours %.4g s", signal_duration_s(answer),
                          signal_duration_s(reference));
    }
    const bool has_tone = compare_tones(
        subject, answer, reference,
        sample_count(isnan(verdict->parting_s) ? 0 : verdict->parting_s, answer.fs), aspects);
    aspects[ENVELOPE] = compare_envelopes(arena, answer, reference, aspects[PITCH].judged);

    Strings right = {0};
    Text wrong = text_new(arena);
    size_t judged = 0;
    for (size_t i = 0; i < ASPECTS; i++) {
        judged += aspects[i].judged;
        if (aspects[i].judged && aspects[i].fault == NULL) {
            LIST_ADD(arena, right, NAMES[i]);
        } else if (aspects[i].judged) {
            text_printf(&wrong, " Not right: %s (%s).", NAMES[i], aspects[i].fault);
        }
    }
    verdict->parting_s = isnan(verdict->parting_s) ? signal_duration_s(answer) : verdict->parting_s;
    const double share = sqrt(fmin(match_signal(subject, reference, answer.count).error, 1));
    /* Any signal can have the right length, and noise can have the right envelope. */
    const bool earns = has_tone && right.count > (!fitted && aspects[LENGTH].fault == NULL);
    const double credit =
        share < NEAR_MISS ? MOST_CREDIT
        : earns           ? MOST_CREDIT * (double)right.count / (double)judged / (fitted ? 2 : 1)
                          : 0;
    diagnose(arena, verdict, "differs", 1 - round(100 * credit) / 100,
             "No known mistake explains this signal.%s%s%s%s It parts from the reference at %.4f s "
             "(sample %zu), and the difference has %.3g %% of its RMS level.",
             right.count > 0 ? " Right: " : "", string_join(arena, right, ", "),
             right.count > 0 ? "." : "", wrong.at, verdict->parting_s,
             sample_count(verdict->parting_s, answer.fs) + 1, 100 * share);
}
