#ifndef PRW_CORE_PROCESSORS_H
#define PRW_CORE_PROCESSORS_H

#include <stddef.h>

/* The processors that this process may run on: at least 1. */
size_t usable_processors(void);

#endif
