#include "kernel/sets.h"

#ifdef HAVE_X86_SETS
#include <immintrin.h>

#define SET kernels_avx2
#define SET_NAME "avx2"
#define TARGET __attribute__((target("avx2,fma")))
#define VECTOR_BYTES 32
#define MAX_float _mm256_max_ps
#define MAX_double _mm256_max_pd
#define SQRT_double _mm256_sqrt_pd
#define BELOW_float(a, b) _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ))
#define BELOW_double(a, b) _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ))
#include "kernel/set_template.h"
#endif
