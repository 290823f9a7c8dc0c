/* Which tests suit which lab, by the stages that it has. */
#include "check/stage/stage.h"

StageFault find_stage_fault(const Hearing *hearing)
{
    const Likenesses all = likenesses_of(hearing);
    if (all.count == 0) {
        return (StageFault){0};
    }
    const Patch *patch = likeness_patch(&all.at[0]);
    const bool echoes = patch->stage.echoes != NULL;
    const bool effects = !echoes && variant_named(&all.at[0].subject, "no-effect") != NULL;
    /* Most tests take the first note to be a tone times an envelope. That is not so for a
     * recording, for grains that overlap, or for a tone that was distorted after its envelope. */
    const bool tone_times_envelope = patch->params->input.count == 0 &&
                                     patch->stage.onset == NULL &&
                                     (patch->stage.input == NULL || echoes);
    StageFault fault = echoes ? find_echo_fault(all) : (StageFault){0};
    if (patch->stage.grain != NULL) {
        fault = find_grain_fault(all);
    }
    if (effects && tone_times_envelope) {
        fault = find_ring_fault(all);
    }
    if (fault.id == NULL && tone_times_envelope) {
        fault = find_envelope_fault(all);
    }
    if (fault.id == NULL && effects) {
        fault = find_curve_fault(all);
    }
    if (fault.id == NULL && tone_times_envelope && !echoes) {
        fault = find_tone_fault(all);
    }
    return fault;
}
