/* The first note's pitch, on the source's instrument. Least squares finds a drive from anywhere. */
#include "check/free/gain.h"
#include "check/free/trial/trial.h"
#include "check/variants/shared.h"
#include "distortion/distortion.h"

/* In one note, another level is just another drive. Only the whole tune shows whether each note was
 * normalised. */
static void try_normalised_notes(const Subject *subject, Params *params, Hypothesis *variants)
{
    Freedom drive = {.volumes = true};
    LIST_ADD(subject->arena, drive.names, "drive");
    const Params *even = with_even_volumes(subject->arena, params, &drive);
    if (even == NULL || score_owner(params)->score.count < 2) {
        return;
    }
    const Hypothesis plain = *variants;
    const Trial unread = trial_new(subject, even, subject->answer, &drive, &plain);
    double least = MUCH_BETTER * unread.error;
    if (fits(&unread.subject, &unread.hypothesis, horizon_of(&unread))) {
        return;
    }
    for (size_t v = 0; v < subject->variants.count; v++) {
        if (string_equal(subject->variants.at[v]->id, "note-peak")) {
            const Hypothesis read = with_variant(plain, subject->variants.at[v]);
            Trial trial = trial_new(subject, even, subject->answer, &drive, &read);
            const double error =
                refine_tweaks(&trial.subject, &trial.hypothesis, horizon_of(&trial));
            if (error < least) {
                least = error;
                *variants = read;
                set_number(params, "drive", number(trial_params(&trial), "drive"));
            }
        }
    }
}

void guess_distortion(Listener *listener, const Params *asked)
{
    const double hz = hear_known_note_hz(listener, asked);
    listener->finish = frees_name(listener->loose, "drive") ? try_normalised_notes : NULL;
    if (hz >= 1) {
        take_pitch(listener, offer(listener, asked), hz);
    }
}

/* Where x > 0, x = p·y + p·k·x·y, with or without abs(). Without it the negative half has a pole,
 * across which least squares cannot move the drive. */
void guess_drive(Listener *listener, const Params *asked)
{
    if (!is_set(asked, "input")) {
        return;
    }
    const Signal x = signal_slice(asked->input, 0, listener->x.count);
    double yy = 0;
    double xyy = 0;
    double xxyy = 0;
    double xy = 0;
    double xxy = 0;
    for (size_t n = 0; n < x.count; n++) {
        const double in = x.at[n];
        const double out = in > 0 ? listener->x.at[n] : 0;
        yy += out * out;
        xyy += in * out * out;
        xxyy += in * in * out * out;
        xy += in * out;
        xxy += in * in * out;
    }
    const double k = (yy * xxy - xyy * xy) / (xxyy * xy - xyy * xxy);
    if (k > 0 && isfinite(k)) {
        take_number(listener, offer(listener, asked), "drive", drive_of(k / (2 + k)));
    }
}
