/* 128-bit vectors: SSE2 on x86-64, NEON on ARM, and scalar code where there is neither. */
#include "kernel/sets.h"

#define SET kernels_portable
#define SET_NAME "portable"
#define TARGET
#define VECTOR_BYTES 16
#include "kernel/set_template.h"
