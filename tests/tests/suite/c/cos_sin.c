#include <assert.h>
#include <string.h>

#include "engine.h"
#include "leg.h"

static int near(double actual, double expected) { return fabs(actual - expected) < 1e-14; }

static void any_length_of_pair_gives_the_motion_of_its_direction(void)
{
    const double lengths[] = {1, 1 + 1e-13, 0.97, 2047, 1e-300, 1e300};
    for (int at = 0; at < 6; ++at) {
        const engine_vector up = {0, lengths[at]}, back = {-0.8 * lengths[at], -0.6 * lengths[at]};
        engine_state state;
        /* At 90 degrees: x = 4, x' = -r w, and x'' = r^2 w^2 / 4 - r a. */
        assert(engine_acceleration_from_cos_sin(up, 2, 1, &state, NULL) == ENGINE_OK);
        assert(near(state.stroke.travel, 4) && near(state.stroke.velocity, -6));
        assert(near(state.stroke.acceleration, 6));
        assert(engine_position_from_cos_sin(back, &state, NULL) == ENGINE_OK);
        assert(near(state.B.position.x, -2.4) && near(state.theta.value, atan2(-0.6, -0.8)));
    }
}

static void a_model_keeps_its_checks(void)
{
    const engine_params params = {2.4};
    const engine_vector up = {0, 1}, upright_rod = {0.6, 0.8};
    engine_model model;
    engine_state state;
    assert(engine_build(&params, &model, NULL) == ENGINE_OK);
    assert(engine_model_position_from_cos_sin(&model, up, &state, NULL) == ENGINE_UNREACHABLE);
    assert(engine_model_velocity_from_cos_sin(&model, upright_rod, 1, &state, NULL) == ENGINE_SINGULAR);
}

static void each_input_takes_a_pair_that_has_a_direction(void)
{
    const leg_vector none[] = {{0, 0}, {NAN, 1}, {1, NAN}, {INFINITY, 0}, {0, -INFINITY}};
    const float qd[2] = {0, 0};
    leg_vector pairs[2] = {{0, -7}, {0, -0.5f}};
    leg_state state;
    leg_fault fault;
    /* Both thighs hang down, and the shins meet between them. */
    assert(leg_velocity_from_cos_sin(pairs, qd, &state, NULL) == LEG_OK);
    assert(fabsf(state.C.position.y + 0.15f + sqrtf(0.27f * 0.27f - 0.075f * 0.075f)) < 1e-6f);
    assert(fabsf(state.front.value + 1.5707964f) < 1e-6f);
    for (int at = 0; at < 5; ++at) {
        pairs[1] = none[at];
        assert(leg_velocity_from_cos_sin(pairs, qd, &state, &fault) == LEG_NOT_FINITE);
        assert(strcmp(fault.name, "front") == 0);
    }
}

int main(void)
{
    any_length_of_pair_gives_the_motion_of_its_direction();
    a_model_keeps_its_checks();
    each_input_takes_a_pair_that_has_a_direction();
    return 0;
}
