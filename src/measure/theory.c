#include "measure/theory.h"

/* Works block by block. The factors e^(rate·i/fs) are the same in every block, so they come from a
 * table. Each block starts from an exact value, so that rounding errors do not add up. */
void add_phasor(Signal y, double complex phasor, double complex rate_per_s)
{
    enum { BLOCK = 128 };
    const double complex turn = cexp(rate_per_s / y.fs);
    double real[BLOCK] = {0};
    double imaginary[BLOCK] = {0};
    double complex power = 1;
    for (size_t i = 0; i < min_size(BLOCK, y.count); i++, power *= turn) {
        real[i] = creal(power);
        imaginary[i] = cimag(power);
    }
    for (size_t first = 0; first < y.count; first += BLOCK) {
        const double complex start = phasor * cexp(rate_per_s * ((double)first / y.fs));
        const Signal block = signal_slice(y, first, BLOCK);
        for (size_t i = 0; i < block.count; i++) {
            block.at[i] += creal(start) * imaginary[i] + cimag(start) * real[i];
        }
    }
}

void add_lines(Signal y, Lines lines)
{
    for (const Line *line = lines.at; line < lines.at + lines.count; line++) {
        add_phasor(y, line->phasor, I * TWO_PI * line->hz);
    }
}

Lines harmonic_lines(Arena *arena, double f0_hz, Vector amplitudes, Vector phases_rad,
                     double basis_rad)
{
    enum { NAMED_PARTIALS = 24 };
    Lines lines = {0};
    for (size_t i = 0; i < amplitudes.count; i++) {
        const double phase_rad = basis_rad + (i < phases_rad.count ? phases_rad.at[i] : 0);
        const char *name =
            lines.count < NAMED_PARTIALS ? string_printf(arena, "partial %zu", i + 1) : NULL;
        if (amplitudes.at[i] != 0) {
            LIST_ADD(arena, lines,
                     (Line){(double)(i + 1) * f0_hz, amplitudes.at[i] * cexp(I * phase_rad), name});
        }
    }
    return lines;
}

Lines normalise_lines(Lines lines, double peak, Signal y)
{
    add_lines(y, lines);
    const double reached = signal_peak(y);
    double strongest = 0;
    for (size_t i = 0; i < lines.count; i++) {
        strongest = fmax(strongest, cabs(lines.at[i].phasor));
        lines.at[i].phasor *= peak / reached;
    }
    lines.count = reached < 1e-7 * strongest ? 0 : lines.count;
    signal_scale(y, lines.count == 0 ? 0 : peak / reached);
    return lines;
}

size_t theory_length(Arena *arena, const Params *params, const Instrument *instrument, Note note)
{
    const ArenaMark scratch = arena_mark(arena);
    const size_t count = instrument->formula(arena, params, note).count;
    arena_release(arena, scratch);
    return count;
}

Signal theory_envelope(Arena *arena, const Params *params, const Instrument *instrument, Note note)
{
    const Formula formula = instrument->formula(arena, params, note);
    const Signal y = signal_new(arena, formula.count, formula.fs);
    signal_fill(y, note.volume);
    apply_formula(arena, &formula, y);
    return y;
}

Signal theory_note(Arena *arena, const Params *params, const Instrument *instrument, Note note)
{
    const Signal y = theory_envelope(arena, params, instrument, note);
    if (instrument->tone != NULL) {
        const ArenaMark scratch = arena_mark(arena);
        const Signal tone = signal_new(arena, y.count, y.fs);
        instrument->tone(arena, params, note, tone);
        signal_multiply(y, tone);
        arena_release(arena, scratch);
    }
    return y;
}

/* Each note is worked out once, and added wherever the next few repeat it. */
Signal theory_score(Arena *arena, const Params *params, const Instrument *instrument, Score score)
{
    enum { LOOK_AHEAD = 200 };
    size_t *onsets = arena_alloc(arena, score.count, sizeof *onsets);
    size_t *ends = arena_alloc(arena, score_voice_count(score), sizeof *ends);
    bool *done = arena_alloc(arena, score.count, sizeof *done);
    size_t count = 0;
    for (size_t i = 0; i < score.count; i++) {
        onsets[i] = ends[score.at[i].voice];
        ends[score.at[i].voice] += theory_length(arena, params, instrument, score.at[i]);
        count = max_size(count, ends[score.at[i].voice]);
    }
    const Signal y = signal_new(arena, count, sample_rate(params));
    for (size_t i = 0; i < score.count; i++) {
        const Note note = plain_note(score.at[i].f0_hz, score.at[i].duration_s);
        if (done[i] || is_rest(note)) {
            continue;
        }
        const ArenaMark scratch = arena_mark(arena);
        const Signal sound = theory_note(arena, params, instrument, note);
        for (size_t k = i; k < min_size(i + LOOK_AHEAD, score.count); k++) {
            if (!done[k] && score.at[k].f0_hz == note.f0_hz &&
                score.at[k].duration_s == note.duration_s) {
                signal_add(signal_slice(y, onsets[k], sound.count), sound, score.at[k].volume);
                done[k] = true;
            }
        }
        arena_release(arena, scratch);
    }
    return y;
}
