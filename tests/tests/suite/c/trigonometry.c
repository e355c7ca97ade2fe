/* The header's own functions against the C library's in double. */
#include <assert.h>
#include <float.h>

#include "m.h"

#define IS_FLOAT (sizeof(m_real) == sizeof(float))
#define EPSILON (IS_FLOAT ? (double)FLT_EPSILON : DBL_EPSILON)
static const double pi = 3.141592653589793;

/* A number in (-1, 1). */
static double scatter(void)
{
    static unsigned long long state = 1;
    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (double)(state >> 11) / 4503599627370496.0 - 1;
}

static int within_2_ulp(m_real found, double expected, double slack)
{
    int exponent;
    const double error = fabs((double)found - expected);
    (void)frexp((double)(m_real)expected, &exponent);
#ifdef REASSOCIATES
    /* The pieces of pi may be summed first: four roundings, each of half an ulp of the angle. */
    slack = 2 * (slack / EPSILON + EPSILON * fabs(expected));
#endif
    return error <= (expected == 0 ? 0 : ldexp(EPSILON, exponent)) || error <= slack;
}

static void check_sin_cos(double angle)
{
    const m_real x = (m_real)angle;
    /* Beside a zero, the error of the reduction shows. */
    const double slack = fabs(angle) <= (IS_FLOAT ? 6400 : 1e8) ? fabs(angle) * EPSILON * EPSILON : 0;
    m_real sine, cosine;
    m_sin_cos(x, &sine, &cosine);
    assert(within_2_ulp(sine, sin((double)x), slack) && within_2_ulp(cosine, cos((double)x), slack));
}

static void check_atan2(double rise, double run)
{
    const m_real y = (m_real)rise, x = (m_real)run, found = m_atan2(y, x);
    const double expected = atan2((double)y, (double)x);
    assert(within_2_ulp(found, expected, 0) || (found == (m_real)pi && within_2_ulp(-found, expected, 0)));
    assert(found > -(m_real)pi);
}

int main(void)
{
    const double largest = IS_FLOAT ? (double)FLT_MAX : DBL_MAX, least = IS_FLOAT ? (double)FLT_MIN : DBL_MIN;
    const double sizes[] = {1e-9, 1, 7, 100, 6500, 1.1e8, 1e30};
    m_real sine, cosine;
    for (int at = 0; at < 700000; ++at) {
        const m_real x = (m_real)(sizes[at % 7] * scatter());
        check_sin_cos((double)x);
        check_atan2((double)x, sizes[at % 4] * scatter());
        assert((double)m_round(x) == round((double)x));
    }
    for (int eighths = -9000; eighths <= 9000; ++eighths) check_sin_cos(eighths * pi / 4);
    for (int y = -2; y <= 2; ++y) {
        for (int x = -2; x <= 2; ++x) {
            check_atan2(y, x);
#ifndef REASSOCIATES
            check_atan2(y * (largest / 2), x * (largest / 2));
            check_atan2(y * least * EPSILON, x * least * EPSILON);
#endif
        }
    }
    check_atan2(-least, -1);
    check_sin_cos(largest);
    m_sin_cos((m_real)INFINITY, &sine, &cosine);
    assert(isnan(sine) && isnan(cosine) && isnan(m_round((m_real)NAN)));
    assert(isnan(m_atan2((m_real)NAN, 0)) && isnan(m_atan2(0, (m_real)NAN)));
    return 0;
}
