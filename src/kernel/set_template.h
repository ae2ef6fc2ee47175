/* Defines the kernel set SET. The including file gives SET_NAME, TARGET and VECTOR_BYTES, and may
 * give intrinsics for MAX_*, BELOW_* and SQRT_double. */
#include <math.h>
#include <string.h>

#include "core/util.h"

#define JOIN_NOW(a, b) a##_##b
#define JOIN(a, b) JOIN_NOW(a, b)
/* Gives each precision its own copy of a name. */
#define OWN(name) JOIN(name, REAL)
#define INLINE static inline __attribute__((always_inline, unused)) TARGET
#define UNROLLED _Pragma("GCC unroll 16")
#define EACH_ROW(i) UNROLLED for (size_t i = 0; (i) < BLOCK_ROWS; (i)++)

#define REAL float
#define REAL_BYTES 4
#define REAL_BITS uint32_t
#include "kernel/vector_template.h"

#include "kernel/gibbs_template.h"
#include "kernel/nearest_template.h"
#undef REAL
#undef REAL_BYTES
#undef REAL_BITS

#define REAL double
#define REAL_BYTES 8
#define REAL_BITS uint64_t
#include "kernel/vector_template.h"

#include "kernel/dense_template.h"
#include "kernel/power_template.h"

#include "kernel/gibbs_template.h"
#include "kernel/nearest_template.h"
#include "kernel/shuffle_template.h"

const kernels SET = {.name = SET_NAME,
                     .gibbs_float = &loops_float,
                     .gibbs_double = &loops_double,
                     .add_product = add_product,
                     .add_crossproduct = add_crossproduct,
                     .dot = dot,
                     .axpy = axpy,
                     .exp = exp_all,
                     .log = log_all,
                     .add_squares = add_squares,
                     .inverse_powers = inverse_powers,
                     .fill_bytes = fill_bytes,
                     .add_bytes = add_bytes,
                     .byte_powers = byte_powers,
                     .add_evidence = add_evidence,
                     .add_moment = add_moment,
                     .nearest_float = nearest_float,
                     .nearest_double = nearest_double};
