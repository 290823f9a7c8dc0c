/* Zooming into a span of a rendered or a checked sound. Theory has values only for the whole sound.
 * So the span is measured as `analyze` measures a recording, and its figures replace those of the
 * whole. */
#ifndef SYNTHLAB_WEB_SPAN_H
#define SYNTHLAB_WEB_SPAN_H

#include "web/packet.h"

/* What the span's case, and so its files, are called. */
#define SPAN_NAME "span"

/* span-from and span-to. They are the page's own, and no command takes them. */
extern const Param SPAN_PARAMS[];

/* Does nothing unless `span` has one of them. Fails only on a span that ends before it starts: one
 * that this sound is too short for leaves the findings as they are, with a warning. */
bool zoom_into_span(Arena *arena, const Params *span, Findings *findings, Error *error);

#endif
