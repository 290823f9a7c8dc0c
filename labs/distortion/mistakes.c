#include "check/variants/shared.h"
#include "distortion/distortion.h"
#include "subtractive/subtractive.h"

/* The peak is that of the whole melody, however little of it is wanted. */
static Signal normalise_input(const Patch *patch)
{
    Patch whole = PATCH_INSIDE(patch, input);
    Patch source = patch->source == NULL ? whole : *patch->source;
    whole.max_count = source.max_count = SIZE_MAX;
    whole.source = &source;
    const Signal x = whole.stage.input(&whole);
    signal_scale_to_peak(x, 1);
    return signal_slice(x, 0, patch->max_count);
}

/* EDGES is for a melody from the subtractive lab. That lab's own slack is not passed on, because
 * the distortion changes its size. */
static const Variant VARIANTS[] = {
    {READING, "input-peak", "The melody is normalised before it is distorted.",
     .stages.input = normalise_input, .role = ROLE_FORK},
    {EDGES("edges1", 0, 0, 1), .times = 2},
    {EDGES("edges2", 1, 0, 1), .times = 2},
    {0},
};

const Checking DISTORTION_CHECKING = {{INPUT_VARIANTS, EFFECT_VARIANTS, VARIANTS, PIECE_TABLES},
                                      .guess = guess_drive,
                                      .guess_note = guess_distortion};
