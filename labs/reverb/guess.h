/* What the reverb lab's guesses share. */
#ifndef SYNTHLAB_LABS_REVERB_GUESS_H
#define SYNTHLAB_LABS_REVERB_GUESS_H

#include "check/free/listen.h"
#include "reverb/reverb.h"

enum {
    MOST_TAPS = 24,
    MARGIN = 32, /* samples that a time may be off by rounding */
};

/* Where the dry signal is ours and not the student's, its corners may be off by this share. */
#define CORNERS 0.006
/* Gains are alike within this share. */
#define SAME_GAIN 0.02

/* In the order of their delays, which are in samples. */
typedef struct {
    size_t delays[MOST_TAPS];
    double gains[MOST_TAPS];
    size_t count;
    size_t reached; /* the taps explain the answer up to here */
    bool fed_back;  /* each but the first is of the answer, and not of the dry signal */
} Taps;

/* Whether the tap is one of `own` applied to an earlier tap. */
bool is_echo_of_echo(const Taps *taps, const Taps *own, size_t index);
Taps without_feedback(Taps taps, size_t length, double noise);

/* With the first variant that has this id. */
Hypothesis with_id(const Listener *listener, Hypothesis hypothesis, const char *id);

/* Offers them as delays and gains, with the mistakes that they show. */
void offer_taps(Listener *listener, const Params *asked, Taps taps);

/* `asked` with the amplitudes and the envelope of a first note that sounds alone; or NULL. */
Params *hear_wet_instrument(const Listener *listener, const Params *asked);

/* Where the dry signal is known. Returns whether its echoes give all of the answer. */
bool guess_echoes(Listener *listener, const Params *asked);
/* Where the echoes are known. */
void guess_under_echoes(Listener *listener, const Params *wet);

#endif
