/* The readings that change a note's time axis. Several of them share an id, so they are told apart
 * by the stages that they replace. */
#ifndef SYNTHLAB_CHECK_FREE_CLOCK_H
#define SYNTHLAB_CHECK_FREE_CLOCK_H

#include "check/search/match.h"

typedef bool VariantTest(const Variant *variant);

/* The sample index starts at 1, not at 0. */
bool counts_from_one(const Variant *variant);

/* The time axis is linspace(0, T, N), with or without its end point. Its step is a little off 1/fs,
 * which sounds almost the same as another pitch. */
bool spreads_time(const Variant *variant);

/* Each segment of the envelope has a time axis of its own, as in the ADSR handout's template. Time
 * then slips by a part of a sample at each corner. */
bool is_template(const Variant *variant);
bool holds_template(const Hypothesis *hypothesis);

/* The first of the subject's variants that passes the test, or NULL. */
const Variant *first_variant(const Subject *subject, VariantTest *test);

/* With that variant, if there is one. */
Hypothesis with_first_variant(const Subject *subject, Hypothesis hypothesis, VariantTest *test);

#endif
