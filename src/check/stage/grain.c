/* What the samples of overlapping grains show of their attacks. Right grains rise from 0, and their
 * sum is smooth everywhere. */
#include "check/stage/stage.h"

enum { ORDER = 6 }; /* so many samples foretell the next, where the signal is smooth */

/* A grain that stops when it has died away jumps by half this share of the peak, at the most. */
static const double LEAST_JUMP = 0.04;
/* A jump is so many times what cannot be foretold beside it. */
static const double STANDS_OUT = 6;
/* Under a raised cosine, the second sample that sounds is at least three times the first. Without
 * an attack it is at most twice the first. So there is no attack when the first is above LOUD_START
 * of the peak, and the second is less than STRAIGHT_RISE times the first. */
static const double LOUD_START = 0.01;
static const double STRAIGHT_RISE = 2.2;

/* A sample that an attack changes by less than this share of the peak is no part of it. */
static const double SAME_SAMPLE = 1e-7;
/* The tails are what follows the attacks. To be judged, they must have this share of the energy. */
static const double TAILS_HOLD = 0.05;
/* The attack alone is wrong when our render leaves less than SAME_TAILS of the tails' energy, but
 * more than OTHER_ATTACK of the start with its attacks. */
static const double SAME_TAILS = 2e-5;
static const double OTHER_ATTACK = 4e-4;

/* By how much `*at` misses the polynomial through the samples on one side of it. */
static double surprise(const double *at, ptrdiff_t side)
{
    static const double BINOMIALS[ORDER + 1] = {1, -6, 15, -20, 15, -6, 1};
    double sum = 0;
    for (ptrdiff_t i = 0; i <= ORDER; i++) {
        sum += BINOMIALS[i] * at[side * i];
    }
    return sum;
}

/* The sample after the first jump, or 0. At a corner the two sides meet, and at a jump they lie
 * apart at both of its samples. */
static size_t first_jump(Signal x)
{
    const double least = LEAST_JUMP * signal_peak(x);
    for (size_t n = ORDER + 1; n + ORDER < x.count; n++) {
        const double *at = &x.at[n];
        const double late = surprise(at, -1);
        const double early = -surprise(at - 1, 1);
        const double jump = smaller(fabs(late), fabs(early));
        if (late * early > 0 && jump > least &&
            jump > STANDS_OUT * larger(fabs(surprise(at - 1, -1)), fabs(surprise(at, 1)))) {
            return n;
        }
    }
    return 0;
}

static bool starts_at_once(Signal x, double tolerance)
{
    size_t n = 0;
    while (n + 2 < x.count && fabs(x.at[n]) <= tolerance) {
        n++;
    }
    return n + 2 < x.count && fabs(x.at[n]) > LOUD_START * signal_peak(x) &&
           fabs(x.at[n + 1]) < STRAIGHT_RISE * fabs(x.at[n]);
}

/* The share of the answer that the likeness leaves, apart from the samples of its attacks; 1 when
 * most of its energy lies in them. */
static double left_after_attacks(const Likeness *likeness)
{
    enum { STRETCH = 8192, MARGIN = 4 };
    const Subject *subject = &likeness->subject;
    Likeness sudden = *likeness;
    sudden.variants = with_variant(sudden.variants, variant_named(subject, "no-attack"));
    const Signal x = signal_copy(subject->arena, signal_slice(subject->answer, 0, STRETCH));
    const Signal ours = render_all(likeness, x.count);
    const Signal bare = render_all(&sudden, x.count);
    const double whole = signal_energy(x);
    /* The grains may be scaled to a peak, which the attacks move. Their tails give that gain. */
    const Vector ratios = vector_new(subject->arena, min_size(ours.count, bare.count));
    for (size_t n = 0; n < ratios.count; n++) {
        ratios.at[n] = bare.at[n] == 0 ? 1 : ours.at[n] / bare.at[n];
    }
    const double gain = vector_median(ratios);
    const double least = SAME_SAMPLE * signal_peak(ours);
    for (size_t n = 0, until = 0; n < ratios.count; n++) {
        until = fabs(ours.at[n] - gain * bare.at[n]) > least ? n + MARGIN : until;
        x.at[n] = n < until ? 0 : x.at[n];
        ours.at[n] = n < until ? 0 : ours.at[n];
    }
    return signal_energy(x) > TAILS_HOLD * whole ? share_left(x, ours) : 1;
}

static StageFault find_other_attack(Likeness likeness)
{
    const double left = take_readings(&likeness, left_after_attacks);
    const Signal x = signal_slice(likeness.subject.answer, 0, FIRST_STRETCH);
    if (left > SAME_TAILS || share_left(x, render_all(&likeness, x.count)) < OTHER_ATTACK) {
        return (StageFault){0};
    }
    return (StageFault){
        "attack-shape",
        string_printf(likeness.subject.arena,
                      "The grains are ours after their attacks, and not during them.%s The attack "
                      "is (1 - cos(beta*n))/2 up to n = pi/beta.",
                      about_ours(&likeness)),
        true};
}

StageFault find_grain_fault(Likenesses likenesses)
{
    const Subject *subject = &likenesses.at[0].subject;
    const Signal x = subject->answer;
    const size_t jump = looks_wrapped(x) ? 0 : first_jump(x);
    bool jumps = jump > 0;
    bool sudden = starts_at_once(x, subject->tolerance);
    /* An attack of a sample or two does both. */
    for (size_t i = 0; i < likenesses.count && (jumps || sudden); i++) {
        if (!likenesses.at[i].fitted) {
            const Signal ours = render_all(&likenesses.at[i], x.count);
            jumps = jumps && first_jump(ours) == 0;
            sudden = sudden && !starts_at_once(ours, 0);
        }
    }
    if (jumps) {
        return (StageFault){
            "envelope-jump",
            string_printf(
                subject->arena,
                "The signal jumps at sample %zu (%.3g ms), where right grains are smooth. "
                "The attack (1 - cos(beta*n))/2 ends at 1, n runs on after it, and a "
                "grain stops only when it has died away.",
                jump + 1, 1000 * (double)jump / x.fs),
            true};
    }
    return sudden ? (StageFault){"no-attack",
                                 "The signal sets in at once, without rising from 0. Multiply each "
                                 "grain by (1 - cos(beta*n))/2 up to n = pi/beta.",
                                 true}
                  : find_other_attack(likenesses.at[0]);
}
