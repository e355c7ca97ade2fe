#include <math.h>
#include <stddef.h>

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "The checks in this header rely on NaN. Add -fno-finite-math-only, or drop -ffast-math."
#endif
