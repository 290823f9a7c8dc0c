/* The descriptors as JSON, from which the page makes its forms. */
#ifndef SYNTHLAB_WEB_CATALOGUE_H
#define SYNTHLAB_WEB_CATALOGUE_H

#include "io/json.h"

#define CATALOGUE_PATH "/api/labs"

json_t *catalogue_json(Arena *arena);

#endif
