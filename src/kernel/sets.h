#ifndef PRW_KERNEL_SETS_H
#define PRW_KERNEL_SETS_H

#include "kernel/kernel.h"

/* MinGW's gcc misaligns AVX values on the stack (its bug 54412). configure.win defines
 * UNALIGNED_VECTOR_MOVES if the assembler can make that harmless. */
#if defined(__x86_64__) &&                                                                         \
    (!defined(_WIN32) || defined(__clang__) || defined(UNALIGNED_VECTOR_MOVES))
#define HAVE_X86_SETS
extern const kernels kernels_avx512, kernels_avx2;
#endif
extern const kernels kernels_portable;

#endif
