#include "check/search/subject.h"

size_t full_horizon(const Subject *subject)
{
    return subject->answer.count;
}

bool has_events(const Subject *subject)
{
    for (size_t i = 0; i < subject->variants.count; i++) {
        if (subject->variants.at[i]->role == ROLE_EVENTS) {
            return true;
        }
    }
    return false;
}

const Variant *variant_named(const Subject *subject, const char *id)
{
    for (size_t v = 0; v < subject->variants.count; v++) {
        if (string_equal(subject->variants.at[v]->id, id)) {
            return subject->variants.at[v];
        }
    }
    return NULL;
}

Subject subject_with(const Subject *subject, const Params *params, Signal answer)
{
    Subject other = *subject;
    other.params = params;
    other.answer = answer;
    other.reference = (Signal){0};
    other.memo = memo_new(subject->arena);
    other.knobs = knobs_of(subject->arena, params);
    return other;
}
