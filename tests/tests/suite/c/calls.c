#include <assert.h>
#include <string.h>

#include "leg.h"
#include "legf.h"
#include "platform.h"
#include "toggle.h"

static const double pi = 3.141592653589793;

static int near(double actual, double expected) { return fabs(actual - expected) < 1e-9; }

static void a_failure_names_its_cause_and_keeps_the_state(void)
{
    const float good[2] = {0.25f, -1.5f}, far[2] = {5.0f, -1.5f}, broken[2] = {0.25f, NAN};
    static legf_ik_state state, before;
    legf_fault fault;
    assert(legf_ik_position(good, &state, NULL) == LEGF_OK);
    memcpy(&before, &state, sizeof state);
    assert(legf_ik_position(far, &state, NULL) == LEGF_UNREACHABLE);
    assert(legf_ik_position(far, &state, &fault) == LEGF_UNREACHABLE);
    assert(strcmp(fault.name, "B") == 0 || strcmp(fault.name, "D") == 0);
    assert(legf_ik_position(broken, &state, &fault) == LEGF_NOT_FINITE);
    assert(strcmp(fault.name, "leg_angle") == 0);
    assert(memcmp(&before, &state, sizeof state) == 0);
    assert(strcmp(legf_status_text(LEGF_UNREACHABLE), "out of reach") == 0);
}

static void a_dead_centre_has_a_position_and_no_rates(void)
{
    toggle_state state;
    toggle_fault fault;
    double jacobian[TOGGLE_OUTPUT_COUNT][TOGGLE_INPUT_COUNT];
    assert(toggle_position(pi / 6, &state, NULL) == TOGGLE_OK);
    assert(fabs(state.stroke.travel - cos(pi / 6)) < 1e-7);
    assert(toggle_jacobian(&state, jacobian, &fault) == TOGGLE_SINGULAR);
    assert(strcmp(fault.name, "B") == 0);
    assert(toggle_velocity(pi / 6, 1, &state, NULL) == TOGGLE_SINGULAR);
    assert(toggle_position(-pi, &state, NULL) == TOGGLE_OK);
    assert(near(toggle_angle(&state.crank), pi));
}

static void rates_of_an_earlier_call_do_not_linger(void)
{
    static toggle_state state;
    double jacobian[1][1], bias[1];
    assert(toggle_jacobian(&state, jacobian, NULL) == TOGGLE_NOT_READY);
    assert(toggle_acceleration(0, 1, 0, &state, NULL) == TOGGLE_OK);
    assert(toggle_bias(&state, bias, NULL) == TOGGLE_OK);
    assert(toggle_position(0.1, &state, NULL) == TOGGLE_OK);
    assert(isnan(state.A.velocity.y) && isnan(state.rod.angular_acceleration));
    assert(toggle_bias(&state, bias, NULL) == TOGGLE_NOT_READY);
}

static void a_model_has_its_own_lengths(void)
{
    /* With both thighs hanging down, the shins form an isosceles triangle on the hips' width. */
    const double q[2] = {-pi / 2, -pi / 2};
    const double foot[2] = {0.1 + sqrt(0.2 * 0.2 - 0.075 * 0.075), -pi / 2};
    static leg_model model;
    leg_params params = leg_default_params();
    leg_state state;
    leg_ik_state back;
    leg_fault fault;
    assert(near(params.thigh, 0.15) && near(params.shin, 0.27));
    assert(leg_model_position(&model, q, &state, NULL) == LEG_NOT_READY);
    params.thigh = 0.1;
    params.shin = 0.2;
    assert(leg_build(&params, &model, NULL) == LEG_OK);
    params.shin = (double)NAN;
    assert(leg_build(&params, &model, &fault) == LEG_INVALID_PARAM);
    assert(strcmp(fault.name, "shin") == 0);
    params.shin = 0.2;
    params.thigh = -0.1;
    assert(leg_build(&params, &model, &fault) == LEG_INVALID_PARAM);
    assert(strcmp(fault.name, "thigh") == 0 && strlen(fault.detail) > 0);

    assert(leg_model_position(&model, q, &state, NULL) == LEG_OK);
    assert(near(state.leg_length.value, foot[0]));
    assert(leg_model_ik_position(&model, foot, &back, NULL) == LEG_OK);
    assert(near(back.rear.value, q[0]) && near(back.front.value, q[1]));
}

/* Tolerances are among the terms, and those of float are wider than those of double. */
static void the_defaults_are_those_of_a_default_model(void)
{
    const legf_params params = legf_default_params();
    legf_model model;
    float built[sizeof(legf_terms) / sizeof(float)], defaults[sizeof(legf_terms) / sizeof(float)];
    assert(legf_build(&params, &model, NULL) == LEGF_OK);
    memcpy(built, &model.internal.terms, sizeof built);
    memcpy(defaults, &legf_default_terms, sizeof defaults);
    for (size_t at = 0; at < sizeof built / sizeof(float); ++at) {
        assert(fabsf(defaults[at] - built[at]) <= 1e-5f * fabsf(built[at]));
    }
}

static void a_state_may_be_its_own_start(void)
{
    static platform_state state;
    platform_state cold;
    double q[3] = {0.47, 0.47, 0.48};
    for (int step = 0; step < 20; ++step) {
        q[step % 3] *= 1.001;
        assert(platform_position_near(q, &state, &state, NULL) == PLATFORM_OK);
        assert(platform_position(q, &cold, NULL) == PLATFORM_OK);
        assert(near(platform_angle(&state.platform), platform_angle(&cold.platform)));
    }
    assert(platform_position_near(q, NULL, &state, NULL) == PLATFORM_OK);
}

int main(void)
{
    a_failure_names_its_cause_and_keeps_the_state();
    a_dead_centre_has_a_position_and_no_rates();
    rates_of_an_earlier_call_do_not_linger();
    a_model_has_its_own_lengths();
    the_defaults_are_those_of_a_default_model();
    a_state_may_be_its_own_start();
    return 0;
}
