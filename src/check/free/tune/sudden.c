/* A tune whose notes have no envelope of their own. Its level says nothing of where they end, so
 * the bare tone is followed with a gain for each block. */
#include "check/free/listen.h"
#include "check/free/tune/scribe.h"

/* Two periods of the lowest notes that are likely. */
static const double BLOCK_S = 0.02;
static const double FIRST_PERIOD_S = 0.004;
/* Every lab's attack takes longer than that to reach this share of the level that follows. */
static const double AT_ONCE = 0.8;

size_t find_sudden_onset(const Subject *subject, const Params *first, const Hypothesis *bare)
{
    const Signal x = subject->answer;
    Scribe scribe = scribe_new(subject, first, bare);
    const size_t block = sample_count(BLOCK_S, x.fs);
    const Note note =
        plain_note(score_owner(first)->score.at[0].f0_hz, duration_for(scribe.patch, x.count));
    const Signal tone = sound_note(&scribe, note, x.count);
    size_t end = block;
    while (end < tone.count && left_by_blocks(signal_slice(x, end, block),
                                              signal_slice(tone, end, block), block) < ENDED) {
        end += block;
    }
    const size_t loud = first_loud(subject, end + block);
    if (end == block || loud + 2 * block > x.count) {
        return 0;
    }
    scribe.gain = signal_gain_of(signal_slice(tone, 0, end), x);
    const Opening next = find_opening(&scribe, note, loud - 2 * block, loud);
    const Signal rest = signal_slice(x, next.heard.onset, block);
    const Signal model = sound_note(&scribe, next.heard.note, block);
    const size_t period = sample_count(FIRST_PERIOD_S, x.fs);
    const bool sudden =
        signal_gain_of(signal_slice(model, 0, period), rest) / signal_gain_of(model, rest) >
        AT_ONCE;
    /* An onset that is taken some periods late looks sudden too, but the first note is over by
     * then. */
    const size_t before = next.heard.onset - min_size(next.heard.onset, period);
    const Signal last = signal_slice(x, before, period);
    const bool joined =
        signal_peak(last) <= subject->tolerance ||
        left_by_blocks(last, signal_slice(tone, before, period), period) < 2 * ENDED;
    return next.misfit < SURE && sudden && joined ? next.heard.onset : 0;
}
