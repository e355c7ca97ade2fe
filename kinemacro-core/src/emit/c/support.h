//@ nan_guard
#if (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || defined(_M_FP_FAST)
#error "The checks rely on NaN. Add -fno-finite-math-only, or drop -ffast-math or /fp:fast."
#endif
//@ width_guard double
#if defined(DBL_MANT_DIG) && (DBL_MANT_DIG < 53)
#error "This compiler's double has fewer than 64 bits. Run kinemacro expand with --float."
#endif
//@ inline
#if defined(KINEMACRO_INLINE) /* Inlined, a call computes only what its caller reads. */
#elif defined(__GNUC__) && defined(__OPTIMIZE__)
#define KINEMACRO_INLINE static inline __attribute__((always_inline))
#elif defined(_MSC_VER)
#define KINEMACRO_INLINE static __forceinline
#else
#define KINEMACRO_INLINE static inline
#endif
//@ truth
#ifdef __cplusplus
typedef bool @_truth;
#else
typedef _Bool @_truth;
#endif
//@ fail
@inline @_status @_fail(@_fault *fault, @_status status, const char *name, const char *detail)
{
    if (fault != NULL) { fault->name = name; fault->detail = detail; }
    return status;
}
//@ xy
@inline @_vector @_xy(@real x, @real y) { const @_vector xy = {x, y}; return xy; }
//@ min
@inline @real @_min(@real a, @real b) { return (a < b) ? a : b; }
//@ max
@inline @real @_max(@real a, @real b) { return (a > b) ? a : b; }
//@ row
/* The row of a table, truncated and clamped. NaN gives the first. */
@inline int @_row(@real row, int last)
{
    return (row > 0.0@f) ? ((row < (@real)last) ? (int)row : last) : 0;
}
//@ round float
/* The nearest whole number is trunc(2x) - trunc(x). Large floats are whole already. */
@inline float @_round(float x)
{
    const float twice = x + x;
    return (fabsf(x) < 8388608.0f) ? ((float)(long)twice - (float)(long)x) : x;
}
//@ round double
/* The nearest whole number is trunc(2x) - trunc(x). */
@inline double @_round(double x)
{
    const double twice = x + x;
    return (fabs(x) < 1e9) ? ((double)(long)twice - (double)(long)x) : round(x);
}
//@ sin_cos float
/* With angle = k pi/2 + r: two polynomials in r, then k quarter turns. */
@inline void @_sin_cos(float angle, float *sine, float *cosine)
{
#ifndef __ASSOCIATIVE_MATH__ /* Regrouped, the subtractions below would lose their digits. */
    if (!(fabsf(angle) <= 6400.0f))
#endif
    { *sine = sinf(angle); *cosine = cosf(angle); return; }
    const float shifted = angle * 0.63661975f + 4096.5f; /* Positive, so the cast rounds it down. */
    const int turns = (int)shifted - 4096;
    const float k = (float)turns;
    const float r = angle - k * 1.5703125f - k * 4.8387050628662109e-4f + k * 4.371139e-8f, z = r * r;
    const float s = r + r * z * (-0.166666646f + z * (0.0083327453f - z * 0.000195872493f));
    const float c = 1.0f + z * (-0.5f + z * (0.0416666646f + z * (-0.00138883001f + z * 2.45472992e-5f)));
    *sine = s; *cosine = c;
    if (((unsigned)turns & 1U) != 0U) { *sine = c; *cosine = -s; }
    if (((unsigned)turns & 2U) != 0U) { *sine = -*sine; *cosine = -*cosine; }
}
//@ sin_cos double
/* With angle = k pi/2 + r: two polynomials in r, then k quarter turns. */
@inline void @_sin_cos(double angle, double *sine, double *cosine)
{
#ifndef __ASSOCIATIVE_MATH__ /* Regrouped, the subtractions below would lose their digits. */
    if (!(fabs(angle) <= 1e8))
#endif
    { *sine = sin(angle); *cosine = cos(angle); return; }
    const double shifted = angle * 0.6366197723675814 + 67108864.5; /* Positive, so the cast rounds it down. */
    const long turns = (long)shifted - 67108864L;
    const double k = (double)turns, rest = angle - k * 1.570796310901641845703125;
    const double r = rest - k * 1.58932547122958567343e-8 - k * 6.123233995736766e-17, z = r * r, w = z * z;
    const double s = r + r * z * (-0.16666666666666666 + z * 0.008333333333330948 + w * (-0.00019841269836758574
        + z * 2.755731610255244e-6 + w * (-2.5051131845003624e-8 + z * 1.5918129294866608e-10)));
    const double c = 1.0 - 0.5 * z + w * (0.041666666666666664 - z * 0.0013888888888887398 + w * (2.480158729876569e-5
        - z * 2.7557317271729793e-7 + w * (2.08761462684032e-9 - z * 1.1382632425521717e-11)));
    *sine = s; *cosine = c;
    if (((unsigned long)turns & 1UL) != 0UL) { *sine = c; *cosine = -s; }
    if (((unsigned long)turns & 2UL) != 0UL) { *sine = -*sine; *cosine = -*cosine; }
}
//@ atan_near float
/* eighths pi/4 + atan(t), for |t| <= 1/2. */
@inline float @_atan_near(float eighths, float t)
{
    const float z = t * t;
    const float p = -0.333333329f + z * (0.199998752f + z * (-0.142798011f + z * (0.110068807f
        + z * (-0.0823550576f + z * 0.0422568596f))));
    return eighths * 0.7853975296020508f + (t + (eighths * 6.337954e-7f + t * z * p));
}
//@ atan_near double
/* eighths pi/4 + atan(t), for |t| <= 1/2. */
@inline double @_atan_near(double eighths, double t)
{
    const double z = t * t, w = z * z;
    const double p = -0.3333333333333333 + z * 0.19999999999999488 + w * (-0.14285714285599188
        + z * 0.11111111100917376 + w * (-0.09090908620322523 + z * 0.07692294712540285
        + w * (-0.06666435677235948 + z * 0.05879578429582425 + w * (-0.05240099507994713
        + z * 0.04628024868570153 + w * (-0.03806653672057366 + z * 0.025006503566489507
        - w * 0.009215792047089858)))));
    return eighths * 0.785398163397448278999 + (t + (eighths * 3.061616997868383e-17 + t * z * p));
}
//@ atan2
/* The angle of (x, y) in (-pi, pi]. Mirrored into the first octant, it is near an axis or a diagonal. */
@inline @real @_atan2(@real y, @real x)
{
    @real rise = fabs@f(y), run = fabs@f(x), eighths = 0.0@f, sign = 1.0@f;
    if (rise > run) { rise = run; run = fabs@f(y); eighths = 2.0@f; sign = -1.0@f; }
    if (x < 0.0@f) { eighths = 4.0@f - eighths; sign = -sign; }
    if ((rise + rise) > run) {
        if (run > 1.0@f) { rise *= 0.5@f; run *= 0.5@f; } /* Their sum must be finite. */
        const @real sum = rise + run;
        rise -= run; run = sum; eighths += sign;
    }
    const @real angle = @_atan_near(eighths, sign * ((run <= 0.0@f) ? rise : (rise / run)));
    return ((y < 0.0@f) && (angle <= @below_pi)) ? -angle : angle;
}
//@ unit
/* The pair scaled to unit length, or NaN if it has no direction. */
@inline @_vector @_unit(@_vector pair)
{
    if (fabs@f(pair.x * pair.x + pair.y * pair.y - 1.0@f) <= @rounding) { return pair; }
    /* Dividing by the larger part first keeps the squares in range. */
    const @real size = @_max(fabs@f(pair.x), fabs@f(pair.y)), x = pair.x / size, y = pair.y / size;
    const @real length = sqrt@f(x * x + y * y);
    return @_xy(x / length, y / length);
}
