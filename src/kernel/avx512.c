#include "kernel/sets.h"

#ifdef HAVE_X86_SETS
#include <immintrin.h>

#define SET kernels_avx512
#define SET_NAME "avx512"
#define TARGET __attribute__((target("avx512f,avx512dq,avx512vl,fma")))
#define VECTOR_BYTES 64
#define MAX_float _mm512_max_ps
#define MAX_double _mm512_max_pd
#define SQRT_double _mm512_sqrt_pd
#define BELOW_float(a, b) _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ)
#define BELOW_double(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)
#include "kernel/set_template.h"
#endif
