/* The grain, which the vowel and bird labs play too, and how students get it wrong. */
#ifndef SYNTHLAB_LABS_FOF_H
#define SYNTHLAB_LABS_FOF_H

#include "check/free/listen.h"
#include "labs.h"

/* From --center, --bandwidth, --attack and --phase. */
Formant fof_formant(const Params *params);

/* The stage `grain`: adds gain·s(n − onset) to y. */
void add_fof(const Patch *patch, Grain grain, Signal y);

/* A grain may stop after this many time constants, when it is 34 dB down. */
#define GRAIN_TIME_CONSTANTS 3.9
double grain_over_s(Formant formant);

/* An attack of another shape than the handout's. `level` is its height at the angle βn, and an
 * `endless` one is the raised cosine, which goes on beyond π. */
typedef struct {
    double (*level)(double angle_rad);
    bool endless;
    bool restarts;    /* what follows the attack counts n anew, */
    double restart_n; /* from this */
} Rise;
extern const Variant RISE_VARIANTS[]; /* whose records are these */
void add_fof_rising(const Rise *rise, Grain grain, Signal y);

/* How the grains that are looked for are played. Grain m starts at m·period. */
typedef struct {
    double period;               /* 0 for once */
    double (*to_sample)(double); /* what is done to that onset, or NULL */
    bool staggered;              /* each may have an onset of its own */
    const Variant *rise;         /* one of RISE_VARIANTS, or NULL */
} Repeats;

typedef struct {
    Grains grains;
    Repeats repeats;   /* with the `to_sample` that suits them */
    double share_left; /* of the energy; 0 when they leave only rounding */
} HeardGrains;

/* Up to `most` grains that add up to x. */
HeardGrains hear_grains(const Listener *listener, Signal x, Repeats repeats, size_t most);
/* If `heard` does not fit to within rounding, the student may have used another shape of attack.
 * When grains of such a shape fit much better, this returns them and adds that mistake to the
 * listener's variants. Otherwise it returns `heard`. */
HeardGrains hear_other_rise(Listener *listener, Signal x, Repeats repeats, HeardGrains heard);
void guess_fof(Listener *listener, const Params *asked);

void round_attacks(Change change);
void add_fof_with_corner_moved(const Patch *patch, Grain grain, Signal y);
void attack_in_milliseconds(Change change);
void divide_by_rate(Change change);
void add_fof_with_beta_per_second(const Patch *patch, Grain grain, Signal y);

/* GRAIN_VARIANTS gives the rows that every lab of grains has in its table of variants. Its
 * arguments are the names of the lab's flags. */
/* clang-format off */
#define WHOLE_ATTACK(attack, to_whole)                                                             \
    READING, "attack-rounding", "The attack is rounded to whole samples.", round_attacks,          \
    .flag = (attack), .record = &(double (*const)(double)){to_whole}
#define GRAIN_CORNER(id, past)                                                                     \
    SLACK, id, "The attack ends on the sample to the other side of its corner.",                   \
    .stages.grain = add_fof_with_corner_moved, .amount = (past), .times = 1.05
#define GRAIN_VARIANTS(bandwidth, attack, phase)                                                   \
    {GRAIN_CORNER("corner-early", 0)},                                                             \
    {GRAIN_CORNER("corner-late", 1)},                                                              \
    {WHOLE_ATTACK(attack, floor)},                                                                 \
    {WHOLE_ATTACK(attack, ceil)},                                                                  \
    {WHOLE_ATTACK(attack, round)},                                                                 \
    {MISTAKE, "alpha-lacks-pi", "That is 1/π of the right width: alpha is pi*BW/fs.",              \
     scale_flag, .flag = (bandwidth), .amount = 1 / M_PI},                                         \
    {MISTAKE, "alpha-has-2pi",                                                                     \
     "That is twice the right width: alpha is pi*BW/fs, not 2*pi*BW/fs.",                          \
     scale_flag, .flag = (bandwidth), .amount = 2},                                                \
    {MISTAKE, "parameter:" bandwidth,                                                              \
     "The grain hardly decays: alpha = pi*BW/fs is per sample, so it goes with n, not with t.",    \
     divide_by_rate, .flag = (bandwidth)},                                                         \
    {MISTAKE, "no-attack",                                                                         \
     "The grain has no attack. Multiply it by (1 - cos(beta*n))/2 up to n = pi/beta, with beta "   \
     "= pi/(attack*fs); beta = pi/attack, without fs, also leaves none.",                          \
     scale_flag, .flag = (attack), .amount = 0, .omits = true},                                    \
    {MISTAKE, "beta-unit",                                                                         \
     "The attack is π times too long: beta is pi/(attack*fs), not 1/(attack*fs).",                 \
     scale_flag, .flag = (attack), .amount = M_PI},                                                \
    {MISTAKE, "beta-unit",                                                                         \
     "The attack is half as long as it should be: beta is pi/(attack*fs), not 2*pi/(attack*fs).",  \
     scale_flag, .flag = (attack), .amount = 0.5},                                                 \
    {MISTAKE, "beta-unit",                                                                         \
     "The attack's milliseconds are taken for samples: beta is pi/(attack*fs), with the attack "   \
     "in seconds.", attack_in_milliseconds, .flag = (attack)},                                        \
    {MISTAKE, "beta-unit", "beta is in rad/s, but n counts samples: beta is pi/(attack*fs).",      \
     .stages.grain = add_fof_with_beta_per_second},                                                \
    {MISTAKE, "phases-ignored", "The phase is ignored. Add it inside the sine.",                   \
     scale_flag, .flag = (phase), .amount = 0},                                                    \
    {MISTAKE, "phases-in-degrees", "The phase was taken for degrees. It is in radians already.",   \
     scale_flag, .flag = (phase), .amount = M_PI / 180},                                           \
    {MISTAKE, "phases-in-degrees", "A phase in degrees went into sin(), which takes radians.",     \
     scale_flag, .flag = (phase), .amount = 180 / M_PI},                                           \
    {NO_CHOICE, "no-attack",                                                                       \
     "The attack is over within a sample. beta is pi/(attack*fs), not pi/attack.",                 \
     scale_flag, .flag = (attack), .amount = 1e-9}
/* clang-format on */

#endif
