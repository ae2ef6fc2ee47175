#ifndef PRW_KERNEL_SETS_H
#define PRW_KERNEL_SETS_H

#include "kernel/kernel.h"

/* MinGW's gcc cannot align AVX values on the stack, so it gets the portable set alone. */
#if defined(__x86_64__) && (!defined(_WIN32) || defined(__clang__))
#define HAVE_X86_SETS
extern const kernels kernels_avx512, kernels_avx2;
#endif
extern const kernels kernels_portable;

#endif
