#include <assert.h>
#include <complex.h>
#include <errno.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifndef __cplusplus
#include <iso646.h>
#include <tgmath.h>
#endif

/* As a board's header might. */
#define A0 14
#define B0 0
#define PI 3.14

#include "4-bar.h"
#include "odd.h"
#include "odd.h"

#if A0 != 14 || !defined(B0)
#error "a macro was lost"
#endif

static int near(double actual, double expected) { return fabs(actual - expected) < 1e-6; }

int main(void)
{
    odd_state single;
    m4_bar_state state;
    m4_bar_double_state back;
    m4_bar_model__state other;
    m4_bar_params params = m4_bar_default_params();
    m4_bar_model model;
    m4_bar_fault fault;

    assert(odd_position(1.0f, &single, NULL) == ODD_OK);
    assert(near((double)single.NAN_.position.x, cos(1.0)));
    assert(near((double)single.m_Bool.position.y, sin(1.0) / 2));
    assert(near((double)odd_angle(&single.class__), 1.0));
    assert(near((double)single.y0.value, sin(1.0)));
    assert(near((double)single.theta2_.value, 1.0));

    params.int_ = 0.5;
    assert(m4_bar_build(&params, &model, NULL) == M4_BAR_OK);
    assert(m4_bar_model_position(&model, 1.0, &state, NULL) == M4_BAR_OK);
    assert(near(state.j1.value, cos(1.0) / 2));
    assert(m4_bar_model_double_position(&model, 0.25, &back, NULL) == M4_BAR_OK);
    assert(near(back.theta2_.value, acos(0.5)));
    assert(m4_bar_model__position(0.5, &other, NULL) == M4_BAR_OK);
    assert(near(other.theta2_.value, asin(0.5)));

    assert(m4_bar_position((double)NAN, &state, &fault) == M4_BAR_NOT_FINITE);
    assert(strcmp(fault.name, "\316\2702") == 0);
    return 0;
}
