#include "kernel/sets.h"

size_t kernels_available(const kernels **sets) {
  size_t count = 0;
#ifdef HAVE_X86_SETS
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl"))
    sets[count++] = &kernels_avx512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    sets[count++] = &kernels_avx2;
#endif
  sets[count++] = &kernels_portable;
  return count;
}
