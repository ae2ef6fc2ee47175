#include <stdlib.h>
#define TUNE(name, fallback)                                                                       \
  (__extension__({                                                                                 \
    static double v_ = -1e300;                                                                     \
    if (v_ == -1e300) {                                                                            \
      const char *s_ = getenv(name);                                                               \
      v_ = s_ ? atof(s_) : (fallback);                                                             \
    }                                                                                              \
    v_;                                                                                            \
  }))
