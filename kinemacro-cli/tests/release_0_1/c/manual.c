#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "control.inc"
#include "coupled.h"
#include "rig.h"
#include "spellings.h"
#include "three_rpr.h"
#include "toggle.h"

#define NEAR(actual, expected) assert(fabs((actual) - (expected)) < 1e-9)
#define VECTOR(actual, ex, ey) NEAR(hypot((actual).x - (ex), (actual).y - (ey)), 0)
#define OK(call) assert((call) == 0)

static const double pi = 3.141592653589793;

/* In a symmetric pose, the motors push equally and in opposite senses. */
static void example(void)
{
    const leg_real q[2] = {-2.6415927f, -0.5f}, rest[2] = {0, 0}, foot[2] = {0.3f, -1.5707964f};
    leg_real torque[2];
    leg_state state;
    leg_ik_state back;
#include "parameters.inc"
    assert(sizeof(leg_real) == sizeof(float) && sizeof(rig_real) == sizeof(double));
    assert(LEG_INPUT_COUNT == 2 && LEG_OUTPUT_COUNT == 2);
    assert(control(q, rest, 40, torque) == LEG_OK);
    assert(torque[0] > 1 && fabsf(torque[0] + torque[1]) < 1e-4f);
    OK(leg_model_position(&model, q, &state, &fault));
    assert(fabsf(state.D.position.y - 0.148f * sinf(-0.5f)) < 1e-6f);
    OK(leg_model_ik_velocity(&model, foot, rest, &back, &fault));
    assert(fabsf(back.C.position.y + 0.3f) < 1e-5f);
    OK(leg_acceleration(q, rest, rest, &state, NULL));
    OK(leg_efforts(&state, torque, NULL));
    OK(leg_static_efforts(&state, torque, NULL));
    assert(fabsf(torque[0] + torque[1]) < 1e-4f);
}

/* The yoke is at x = 0.1 cos(theta), and has a mass of 2. */
static void members_and_queries(void)
{
    rig_state s;
    rig_vector force;
    rig_real matrix[RIG_OUTPUT_COUNT][RIG_INPUT_COUNT], list[1], number;
    OK(rig_position(pi / 2, &s, NULL));
    assert(isnan(s.P.velocity.x) && rig_bias(&s, list, NULL) == RIG_NOT_READY);
    OK(rig_jacobian(&s, matrix, NULL)); NEAR(matrix[0][0], -0.1);
    OK(rig_mass_matrix(&s, matrix, NULL)); NEAR(matrix[0][0], 0.02);
    OK(rig_potential_energy(&s, &number, NULL)); NEAR(number, 0);
    OK(rig_static_efforts(&s, NULL, list, NULL)); NEAR(list[0], 0);
    OK(rig_velocity(pi / 3, 2, &s, NULL));
    OK(rig_bias(&s, list, NULL)); NEAR(list[0], -0.2);
    OK(rig_kinetic_energy(&s, &number, NULL)); NEAR(number, 0.03);
    OK(rig_acceleration(pi / 2, 2, 3, &s, NULL));
    OK(rig_shaking_force(&s, &force, NULL)); VECTOR(force, 0.6, 0);
    OK(rig_shaking_moment(&s, &number, NULL)); NEAR(number, 0);
    VECTOR(s.P.position, 0, 0.1); VECTOR(s.P.velocity, -0.2, 0); VECTOR(s.P.acceleration, -0.3, -0.4);
    VECTOR(s.yoke.origin.velocity, -0.2, 0); VECTOR(s.crank.x_axis, 0, 1);
    NEAR(rig_angle(&s.crank), pi / 2);
    NEAR(s.pinion.angular_velocity, -4); NEAR(s.pinion.angular_acceleration, -6);
    NEAR(s.slot.travel, 0.1); NEAR(s.slot.velocity, 0); NEAR(s.slot.acceleration, -0.4);
    VECTOR(s.slot.axis, 0, 1); VECTOR(s.slot.coriolis, 0, 0);
    NEAR(s.theta.value, pi / 2); NEAR(s.reach.velocity, -0.2); NEAR(s.reach.acceleration, -0.3);
}

/* At rest with the crank upright, by the equilibrium of each link. */
static void forces(void)
{
    const rig_loads loads = {.push = {10, 0}, .brake = 0.5, .drag = 2};
    rig_state s;
    rig_joint_forces f;
    rig_real effort[1];
    OK(rig_acceleration(pi / 2, 0, 0, &s, NULL));
    OK(rig_efforts(&s, &loads, effort, NULL)); NEAR(effort[0], 4.5);
    OK(rig_static_efforts(&s, &loads, effort, NULL)); NEAR(effort[0], 4.5);
    OK(rig_reactions(&s, &loads, &f, NULL));
    VECTOR(f.C.on_wheel, 5, 0); VECTOR(f.Q.on_ground, 20, 0);
    VECTOR(f.stroke.force, 0, 20); NEAR(f.stroke.normal, 20); NEAR(f.stroke.moment, 1.5);
    VECTOR(f.slot.force, 5, 0); NEAR(f.slot.normal, -5);
    VECTOR(f.tyre.force, -5, 0); NEAR(f.tyre.normal, 0); NEAR(f.tyre.traction, -5);
    VECTOR(f.mesh.force, -20, 0); NEAR(f.mesh.torques[0], -2); NEAR(f.mesh.torques[1], -4);
}

static void inverses_and_models(void)
{
    rig_params params = rig_default_params();
    rig_model model;
    rig_state s;
    rig_ik_state back;
    rig_joint_forces f;
    rig_vector force;
    rig_real matrix[1][1], list[1], number;
    OK(rig_ik_position(0.05, &back, NULL)); NEAR(back.theta.value, pi / 3);
    OK(rig_ik_velocity(0, 1, &back, NULL)); NEAR(back.theta.velocity, -10);
    OK(rig_ik_acceleration(0, 1, 3, &back, NULL));
    OK(rig_ik_jacobian(&back, matrix, NULL)); NEAR(matrix[0][0], -10);
    OK(rig_ik_bias(&back, list, NULL)); NEAR(list[0], 0);
    OK(rig_ik_efforts(&back, NULL, list, NULL)); NEAR(list[0], 6);
    OK(rig_ik_static_efforts(&back, NULL, list, NULL)); NEAR(list[0], 0);
    OK(rig_ik_mass_matrix(&back, matrix, NULL)); NEAR(matrix[0][0], 2);
    OK(rig_ik_reactions(&back, NULL, &f, NULL)); NEAR(f.stroke.normal, 20);
    OK(rig_ik_shaking_force(&back, &force, NULL)); VECTOR(force, -6, 0);
    OK(rig_ik_shaking_moment(&back, &number, NULL)); NEAR(number, 0);
    OK(rig_ik_kinetic_energy(&back, &number, NULL)); NEAR(number, 1);
    OK(rig_ik_potential_energy(&back, &number, NULL)); NEAR(number, 0);

    NEAR(params.throw_, 0.1);
    params.throw_ = 0.15;
    OK(rig_build(&params, &model, NULL));
    OK(rig_model_velocity(&model, pi / 2, 1, &s, NULL));
    OK(rig_model_acceleration(&model, pi / 2, 1, 0, &s, NULL));
    OK(rig_jacobian(&s, matrix, NULL)); NEAR(matrix[0][0], -0.15);
    OK(rig_model_ik_position(&model, 0.075, &back, NULL)); NEAR(back.theta.value, pi / 3);
    OK(rig_model_ik_acceleration(&model, 0, 0, 0, &back, NULL));
}

static void starting_from_an_earlier_state(void)
{
    const double q[3] = {0.461, 0.48, 0.47}, rest[3] = {0, 0, 0};
    static three_rpr_state s;
    OK(three_rpr_position_near(q, &s, &s, NULL));
    OK(three_rpr_position_near(q, NULL, &s, NULL));
    OK(three_rpr_velocity_near(q, rest, &s, &s, NULL));
    OK(three_rpr_acceleration_near(q, rest, rest, &s, &s, NULL));
    NEAR(hypot(s.B1.position.x, s.B1.position.y), 0.461);
}

static void statuses(void)
{
    static leg_model zeroed;
    const leg_real q[2] = {-2.6f, -0.5f};
    leg_params params = leg_default_params();
    leg_state leg;
    leg_fault refusal;
    toggle_state s;
    toggle_fault fault;
    coupled_state coupled;
    coupled_joint_forces f;
    assert(LEG_OK == 0 && LEG_UNREACHABLE == 1 && LEG_SINGULAR == 2 && LEG_NOT_FINITE == 3);
    assert(LEG_NO_CONVERGENCE == 4 && LEG_INVALID_PARAM == 5 && LEG_INDETERMINATE == 6);
    assert(LEG_NOT_READY == 7 && strlen(leg_status_text(LEG_NO_CONVERGENCE)) > 0);
    OK(toggle_position(0, &s, NULL));
    assert(toggle_position(1, &s, &fault) == TOGGLE_UNREACHABLE && !strcmp(fault.name, "B"));
    assert(toggle_velocity(pi / 6, 1, &s, NULL) == TOGGLE_SINGULAR);
    assert(toggle_position((double)NAN, &s, &fault) == TOGGLE_NOT_FINITE);
    assert(!strcmp(fault.name, "theta"));
    NEAR(s.stroke.travel, 0.15);
    params.thigh = -1;
    assert(leg_build(&params, &zeroed, &refusal) == LEG_INVALID_PARAM);
    assert(!strcmp(refusal.name, "thigh") && strlen(refusal.detail) > 0);
    assert(leg_model_position(&zeroed, q, &leg, NULL) == LEG_NOT_READY);
    OK(coupled_acceleration(1, 0, 0, &coupled, NULL));
    assert(coupled_reactions(&coupled, NULL, &f, NULL) == COUPLED_INDETERMINATE);
}

static void changed_names(void)
{
    spellings_state s;
    OK(spellings_position(0, &s, NULL));
    NEAR(s.theta2.value, 0); NEAR(s.int_.value, 0.1524); NEAR(s.class_.value, pi / 6);
    NEAR(s.u00e9.value, -0.024); NEAR(s.m_tip.value, 0);
}

int main(void)
{
    example();
    members_and_queries();
    forces();
    inverses_and_models();
    starting_from_an_earlier_state();
    statuses();
    changed_names();
    return 0;
}
