#include "check/free/clock.h"

bool counts_from_one(const Variant *variant)
{
    return variant->role == ROLE_CLOCK && variant->stages.oscillator != NULL;
}

bool spreads_time(const Variant *variant)
{
    return variant->role == ROLE_CLOCK && variant->stages.note != NULL &&
           variant->stages.oscillator == NULL;
}

bool is_template(const Variant *variant)
{
    return variant->stages.length != NULL && variant->stages.note != NULL;
}

bool holds_template(const Hypothesis *hypothesis)
{
    for (size_t i = 0; i < hypothesis->variant_count; i++) {
        if (is_template(hypothesis->variants[i])) {
            return true;
        }
    }
    return false;
}

const Variant *first_variant(const Subject *subject, VariantTest *test)
{
    for (size_t v = 0; v < subject->variants.count; v++) {
        if (test(subject->variants.at[v])) {
            return subject->variants.at[v];
        }
    }
    return NULL;
}

Hypothesis with_first_variant(const Subject *subject, Hypothesis hypothesis, VariantTest *test)
{
    const Variant *variant = first_variant(subject, test);
    return variant == NULL ? hypothesis : with_variant(hypothesis, variant);
}
