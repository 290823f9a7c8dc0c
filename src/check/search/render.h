/* The samples that a hypothesis gives. */
#ifndef SYNTHLAB_CHECK_SEARCH_RENDER_H
#define SYNTHLAB_CHECK_SEARCH_RENDER_H

#include "check/search/subject.h"

/* Up to a little past the horizon. */
Signal render_hypothesis(const Subject *subject, const Hypothesis *hypothesis, size_t horizon);
/* The same without a copy. Other answers may be held against these very samples: never change them.
 */
Signal view_render(const Subject *subject, const Hypothesis *hypothesis, size_t horizon);

/* What a slack variant adds to the hypothesis's render, apart from a gain. */
Signal change_by(const Subject *subject, const Hypothesis *hypothesis, const Variant *variant,
                 Signal rendered, size_t horizon);

#endif
