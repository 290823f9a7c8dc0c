/* A student's own echoes and tune. A sketch hears both at once, on the instrument that the first
 * note shows, or else on the handout's. On any other sound, one of the two has to be known. */
#include "reverb/guess.h"

#include "check/free/sketch/sketch.h"

/* For the strongest echo, where no dry signal is there to compare it with. */
static const double LIKELY_GAIN = 0.5;

static Taps taps_of(const Tune *tune)
{
    Taps taps = {.gains = {1},
                 .count = 1,
                 .reached = tune->reached,
                 .fed_back = tune->sketch.texture == FEEDBACK};
    for (const SketchStroke *echo = tune->sketch.at; echo < tune->sketch.at + tune->sketch.count;
         echo++) {
        if (echo->is_echo && taps.count < MOST_TAPS) {
            taps.delays[taps.count] = sample_count(echo->onset, 1);
            taps.gains[taps.count++] = echo->volume;
        }
    }
    return taps;
}

/* The tune's own length: the answer's without the tail, unless that was cut off. */
static size_t dry_length(const Tune *tune, size_t tail)
{
    double end = 0;
    for (const SketchStroke *note = tune->sketch.at; note < tune->sketch.at + tune->sketch.count;
         note++) {
        end = note->is_echo ? end : fmax(end, note->onset + note->length);
    }
    return tune->reached - (end + (double)tail < (double)(tune->reached + MARGIN) ? tail : 0);
}

/* Echoes that cancel make up for one that was misheard, and echoes of echoes may be feedback. */
static bool is_doubtful(const Tune *tune, Texture other)
{
    const Taps taps = taps_of(tune);
    bool doubtful = tune->reached < tune->timbre.subject->answer.count;
    for (size_t i = 1; i < taps.count; i++) {
        doubtful |= taps.gains[i] < 0 || (other == FEEDBACK && is_echo_of_echo(&taps, &taps, i));
    }
    return doubtful && tune->sketch.count > 0;
}

static void take_if_better(Tune *best, const Tune *tune)
{
    const bool fewer = tune->sketch.count < best->sketch.count;
    *best =
        (tune->reached == best->reached ? fewer : tune->reached > best->reached) ? *tune : *best;
}

static bool repeats(SketchStroke note, SketchStroke first)
{
    const double same_pitch = 0.01;
    return !note.is_echo && note.onset > first.onset + MARGIN &&
           fabs(note.pitch / first.pitch - 1) < same_pitch;
}

/* An echo that begins together with a note can be heard as a second voice, which plays the first
 * note again. This is the sketch up to there, with that echo; or an empty one. */
static Sketch with_repeat_as_echo(const Sketch *heard)
{
    const SketchStroke *end = heard->at + heard->count;
    const SketchStroke first = heard->at[0];
    const SketchStroke *repeat = end;
    for (const SketchStroke *a = heard->at; a < end && repeat == end; a++) {
        for (const SketchStroke *b = heard->at; b < end && repeats(*a, first); b++) {
            repeat = b != a && !b->is_echo && fabs(b->onset - a->onset) < MARGIN ? a : repeat;
        }
    }
    Sketch sketch = {ECHOES};
    for (const SketchStroke *each = heard->at; repeat < end && each < end; each++) {
        if (each != repeat &&
            each->onset + (each->is_echo ? first.onset : 0) < repeat->onset + MARGIN) {
            sketch.at[sketch.count++] = *each;
        }
    }
    if (repeat < end) {
        sketch.at[sketch.count++] = (SketchStroke){repeat->onset - first.onset,
                                                   repeat->volume / first.volume, .is_echo = true};
    }
    return sketch;
}

/* Where a sketch of one voice has stopped, this listens a little further for two. */
static void pass_joint_onsets(Tune *best)
{
    const double further_s = 0.15;
    const Signal y = best->timbre.subject->answer;
    for (size_t before = 0; best->sketch.texture == ECHOES && best->sketch.count > 0 &&
                            best->reached > before && best->reached < y.count;) {
        before = best->reached;
        Tune tune = *best;
        tune.sketch.texture = VOICES_AND_ECHOES;
        pursue(&tune.timbre, min_size(before + sample_count(further_s, y.fs), y.count),
               &tune.sketch);
        tune.sketch = with_repeat_as_echo(&tune.sketch);
        if (tune.sketch.count > 0) {
            tune.reached = pursue(&tune.timbre, y.count, &tune.sketch);
            take_if_better(best, &tune);
        }
    }
}

/* On an allowance of its own, so that a try in vain takes nothing from the other sketches. */
static void try_joint_onsets(Tune *best)
{
    const size_t parts = 8;
    const Subject *subject = best->timbre.subject;
    const size_t work = *subject->work;
    Tune tune = *best;
    *subject->work = work / parts;
    pass_joint_onsets(&tune);
    *subject->work = work;
    *best = tune.reached == subject->answer.count ? tune : *best;
}

/* The sketch that explains most of the answer, with the fewest strokes. */
static Hypothesis sketch_echoes(const Subject *subject, const Params *asked, Tune *best)
{
    static const struct {
        Texture texture;
        bool echoes_first;
    } OTHERS[] = {{FEEDBACK, false}, {ECHOES, true}, {FEEDBACK, true}};
    const Hypothesis variants = sketch_tune(subject, asked, NAMED_MISTAKES, ECHOES, best);
    try_joint_onsets(best);
    for (size_t i = 0; i < COUNT_OF(OTHERS); i++) {
        if (is_doubtful(best, OTHERS[i].texture)) {
            Tune tune = {best->timbre, {OTHERS[i].texture, OTHERS[i].echoes_first}};
            tune.reached = pursue(&tune.timbre, subject->answer.count, &tune.sketch);
            take_if_better(best, &tune);
        }
    }
    if (best->reached == subject->answer.count) {
        return variants;
    }
    for (int first = 1; first >= 0 && best->reached < subject->answer.count; first--) {
        Tune tune = {timbre_of(subject, asked, &(Hypothesis){0}), {VOICES_AND_ECHOES, first == 1}};
        tune.reached = pursue(&tune.timbre, subject->answer.count, &tune.sketch);
        take_if_better(best, &tune);
    }
    return (Hypothesis){0};
}

/* Without the dry signal, the first echo is heard as the tune, and late. This is its delay, or 0. A
 * tune of the student's own may as well begin with a rest, unless the echoes say otherwise. */
static size_t missing_delay(const Listener *listener, const Params *asked, const Tune *tune)
{
    const Taps taps = taps_of(tune);
    const Vector delays_s = numbers(asked, "delays");
    const double onset = tune->sketch.at[0].onset;
    double first_s = INFINITY;
    for (size_t i = 0; i < delays_s.count; i++) {
        first_s = fmin(first_s, delays_s.at[i]);
    }
    const double first = round(first_s * listener->x.fs);
    const bool fixed = !frees_name(listener->loose, "delays");
    if (taps.count == delays_s.count &&
        (fixed ? onset > first - 2 : taps.count > 1 && fabs(onset - first) < 2)) {
        return (size_t)first;
    }
    double late = onset;
    if (!listener->loose->durations) {
        for (size_t i = 0; i < asked->score.count && is_rest(asked->score.at[i]); i++) {
            late -= round(asked->score.at[i].duration_s * listener->x.fs);
        }
    }
    bool louder = false;
    for (size_t i = 1; i < taps.count; i++) {
        louder |= taps.gains[i] > 1 + SAME_GAIN;
    }
    return late > MARGIN && (louder || !listener->loose->durations) ? sample_count(late, 1) : 0;
}

/* Moves the tune earlier and the taps later. No sample says how loud the dry signal would be. */
static void restore_delay(Tune *tune, Taps *taps, size_t delay)
{
    const double strongest = vector_peak((Vector){taps->gains, taps->count});
    for (size_t i = 0; i < taps->count; i++) {
        taps->delays[i] += delay;
        taps->gains[i] *= LIKELY_GAIN / strongest;
    }
    for (SketchStroke *each = tune->sketch.at; each < tune->sketch.at + tune->sketch.count;
         each++) {
        each->onset += each->is_echo ? (double)delay : -(double)delay;
    }
}

static double onset_of(const Patch *patch, Score score, size_t index)
{
    size_t onset = 0;
    for (size_t i = 0; i < index; i++) {
        onset += score.at[i].voice == score.at[index].voice
                     ? patch->stage.length(patch, score.at[i])
                     : 0;
    }
    return (double)onset;
}

static bool ends_voice(Score score, size_t index)
{
    bool last = true;
    for (size_t i = index + 1; i < score.count; i++) {
        last &= score.at[i].voice != score.at[index].voice;
    }
    return last;
}

/* The notes that were asked for, each with the number of samples that it was heard to have. Several
 * voices may have been heard in another order. */
static void take_lengths(const Patch *patch, Score asked, Score heard)
{
    const bool one_voice = score_voice_count(asked) == 1;
    for (size_t i = 0; i < asked.count && asked.count == heard.count; i++) {
        size_t same = i;
        for (size_t k = 0; !one_voice && k < heard.count; k++) {
            if (fabs(onset_of(patch, heard, k) - onset_of(patch, asked, i)) < MARGIN &&
                fabs(hz_to_key(heard.at[k].f0_hz) - hz_to_key(asked.at[i].f0_hz)) < 0.5) {
                same = k;
            }
        }
        const double more = (double)patch->stage.length(patch, heard.at[same]) -
                            (double)patch->stage.length(patch, asked.at[i]);
        asked.at[i].extra_samples += fabs(more) <= LENGTH_SLACK ? (int)more : 0;
    }
    /* A voice's last note is heard up to the end of the longest voice, so a like note says more. */
    for (size_t i = 0; !one_voice && i < asked.count; i++) {
        for (size_t k = 0; k < asked.count && ends_voice(asked, i); k++) {
            if (!ends_voice(asked, k) && asked.at[k].duration_s == asked.at[i].duration_s) {
                asked.at[i].extra_samples = asked.at[k].extra_samples;
            }
        }
    }
}

/* A sketch hears the echoes whatever the melody's notes and readings are. Returns whether it has
 * heard all of the answer. */
static bool guess_tune_and_echoes(Listener *listener, const Params *asked)
{
    const Freedom *loose = listener->loose;
    Subject subject = *listener->subject;
    Tune tune;
    Hypothesis variants = sketch_echoes(&subject, asked, &tune);
    if (tune.reached < subject.answer.count || tune.sketch.count == 0) {
        return false;
    }
    Taps taps = without_feedback(taps_of(&tune), tune.reached, tune.timbre.noise);
    const size_t delay = missing_delay(listener, asked, &tune);
    if (delay > 0) {
        restore_delay(&tune, &taps, delay);
    }
    subject.answer.count = dry_length(&tune, taps.delays[taps.count - 1]);
    const Score score =
        score_of(&subject, asked, &variants,
                 notes_of(&tune.timbre, &tune.sketch, asked, subject.answer.count, &variants));
    Params *heard = params_copy(listener->arena, asked);
    if (loose->pitches && loose->durations && loose->volumes && score.count > 0) {
        heard->score = score;
    } else {
        take_lengths(hypothesis_patch(listener->arena, &variants, asked, 0, NULL), heard->score,
                     score);
    }
    listener->variants = variants;
    listener->starts.count = 0;
    offer_taps(listener, heard, taps);
    listener->variants = listener->starts.count > 0 ? listener->variants : (Hypothesis){0};
    return listener->starts.count > 0;
}

void guess_reverb(Listener *listener, const Params *asked)
{
    const bool of_melody = choice(asked, "signal") == SIGNAL_WET && asked->score.count > 0;
    if (choice(asked, "signal") == SIGNAL_DRY) {
        return;
    }
    const Freedom *loose = listener->loose;
    /* A sketch cannot tell to which voice a note belongs, where two change together. */
    const bool known_voices =
        of_melody && !frees_notes(loose) && score_voice_count(asked->score) > 1;
    if (known_voices && guess_echoes(listener, asked)) {
        return;
    }
    const bool own_instrument =
        frees_name(loose, "amps") || frees_name(loose, "ratios") || frees_name(loose, "levels");
    const Params *instrument =
        of_melody && own_instrument ? hear_wet_instrument(listener, asked) : NULL;
    if (of_melody && guess_tune_and_echoes(listener, instrument != NULL ? instrument : asked)) {
        return;
    }
    if (!known_voices) {
        guess_echoes(listener, asked);
    }
    if (of_melody && frees_notes(listener->loose)) {
        guess_under_echoes(listener, asked);
    }
}

void guess_dry_note(Listener *listener, const Params *asked)
{
    if (choice(asked, "signal") == SIGNAL_DRY) {
        guess_note(listener, asked);
    }
}
