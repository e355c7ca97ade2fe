/* Compares with closed forms, which are computed in double whatever the headers use. */

#include <stdio.h>
#include <string.h>

#include "arm.h"
#include "belted.h"
#include "encoder.h"
#include "flap.h"
#include "gauges.h"
#include "group.h"
#include "leg.h"
#include "lever.h"
#include "press.h"
#include "rod.h"
#include "scara.h"
#include "twin.h"

typedef leg_real real;

#define PI 3.14159265358979323846
#define DEG(degrees) ((real)((degrees) * PI / 180))
#define BY_FLOAT(in_double, in_float) (sizeof(real) == sizeof(double) ? (in_double) : (in_float))

static int failures;

static void check(int holds, int line, const char *text) {
    if (!holds && failures++ < 20) fprintf(stderr, "calls.c:%d: %s\n", line, text);
}

#define CHECK(condition) check(condition, __LINE__, #condition)
#define WITHIN(actual, expected, tolerance) CHECK(fabs((double)(actual) - (expected)) <= (tolerance))
#define CLOSE(actual, expected) WITHIN(actual, expected, BY_FLOAT(1e-8, 1e-4))
/* For where `position_toward` stops. */
#define AT_EDGE(actual, expected) WITHIN(actual, expected, BY_FLOAT(1e-4, 2e-2))

static real wrapped(double angle) { return (real)remainder(angle, 2 * PI); }

/* The angle of a triangle between the sides a and b. */
static double corner(double a, double b, double opposite) {
    return acos((a * a + b * b - opposite * opposite) / (2 * a * b));
}

static double slider(double crank, double rod, double angle) {
    return crank * cos(angle) + sqrt(rod * rod - pow(crank * sin(angle), 2));
}

/* The `$ c --float` lines of tests/poses, and the value that group_drops_turn.mech gives. */
static void headers_hold(void) {
    encoder_state motor;
    lever_state ram;
    group_state table;
    int degrees;
    real q[2] = {0, DEG(180)};
    CHECK(encoder_position((real)316228.0, &motor, NULL) == ENCODER_OK);
    WITHIN(motor.height.value, 0.05 * sin(316228.0 / 19.2), 2e-4);
    CHECK(lever_position((real)0.1, &ram, NULL) == LEVER_OK);
    CHECK(lever_position((real)-0.1, &ram, NULL) == LEVER_UNREACHABLE);
    CHECK(group_position(q, &table, NULL) == GROUP_OK);
    for (degrees = 106; degrees >= -190; degrees -= 74) {
        q[1] = DEG(degrees);
        CHECK(group_position_near(q, &table, &table, NULL) == GROUP_OK);
    }
    WITHIN(group_angle(&table.table), -3.419 * PI / 180, 1e-4);
}

/* The foot is on the bisector of the thighs. Each state is written over the one it starts from. */
static void a_leg_swings_round_and_crosses_its_thighs(double stride) {
    const real still[2] = {0, 0};
    real q[2] = {(real)-2.3, (real)-0.7};
    leg_state state;
    double moved;
    CHECK(leg_position(q, &state, NULL) == LEG_OK);
    for (moved = stride; fabs(moved) < 20; moved += stride) {
        const double bisector = moved - 1.5, spread = 0.8 - 0.3 * moved;
        const double length = slider(0.218, 0.26, spread);
        q[0] = wrapped(bisector - spread);
        q[1] = wrapped(bisector + spread);
        if (fabs(sin(spread)) < BY_FLOAT(2e-5, 9e-3)) {
            /* The knees coincide, but for rounding. A failure leaves the state fit to go on from. */
            const leg_status status = leg_position_near(q, &state, &state, NULL);
            CHECK(status == LEG_OK || status == LEG_SINGULAR);
            continue;
        }
        if (fabs(sin(spread)) > 0.1) {
            CHECK(leg_acceleration_near(q, still, still, &state, &state, NULL) == LEG_OK);
        } else {
            CHECK(leg_position_near(q, &state, &state, NULL) == LEG_OK);
        }
        CLOSE(state.C.position.x, length * cos(bisector));
        CLOSE(state.C.position.y, length * sin(bisector));
        CLOSE(state.leg_angle.value, bisector + PI / 2);
    }
}

static void the_motors_of_an_inverse_never_jump(void) {
    real q[2] = {(real)0.3, 0};
    leg_ik_state state;
    double swing;
    CHECK(leg_ik_position(q, &state, NULL) == LEG_OK);
    for (swing = 0; swing < 20; swing += 0.7) {
        q[1] = wrapped(swing);
        CHECK(leg_ik_position_near(q, &state, &state, NULL) == LEG_OK);
        CLOSE(state.front.value, swing - PI / 2 + corner(0.218, 0.3, 0.26));
    }
}

static void toward_stops_at_a_dead_centre(void) {
    rod_params params = rod_default_params();
    rod_model model;
    rod_state state, moving;
    real fraction = 0;
    int push;
    CHECK(rod_position(0, &state, NULL) == ROD_OK);
    CHECK(rod_position_near(1, &state, &moving, NULL) == ROD_UNREACHABLE);
    CHECK(rod_position_toward((real)NAN, &state, &moving, &fraction, NULL) == ROD_NOT_FINITE);
    for (push = 0; push < 20; push++) {
        CHECK(rod_position_toward(1, &state, &state, &fraction, NULL) == ROD_OK);
        AT_EDGE(state.theta.value, PI / 6);
        AT_EDGE(fraction, push ? 0 : PI / 6);
        CHECK(rod_velocity_near(state.theta.value, 1, &state, &moving, NULL) == ROD_OK);
    }
    CHECK(rod_position_toward(0, &state, &state, &fraction, NULL) == ROD_OK && fraction == 1);
    CLOSE(state.B.position.x, 0.15);

    params.length = (real)0.08;
    CHECK(rod_build(&params, &model, NULL) == ROD_OK);
    CHECK(rod_model_position(&model, 0, &state, NULL) == ROD_OK);
    CHECK(rod_model_position_toward(&model, -2, &state, &state, &fraction, NULL) == ROD_OK);
    AT_EDGE(state.theta.value, -asin(0.8));
    AT_EDGE(fraction, asin(0.8) / 2);
}

static void limits_are_kept(void) {
    const real inside[2] = {(real)0.2, 0}, folded[2] = {(real)0.04, 0}, bent[2] = {0, DEG(101)};
    scara_params params = scara_default_params();
    scara_model model;
    scara_state forward;
    scara_ik_state state;
    scara_fault fault;
    press_state ram, beyond;
    real fraction;
    CLOSE(SCARA_LIMIT_psi_MIN, -150 * PI / 180);
    CLOSE(PRESS_LIMIT_reach_MAX, 0.249);
    CLOSE(ROD_OVER_theta_MIN, -20 * PI / 180);
    CLOSE(ROD_OVER_theta_MAX, 25 * PI / 180);

    CHECK(scara_ik_position(folded, &state, &fault) == SCARA_BEYOND_LIMIT && !strcmp(fault.name, "psi"));
    CHECK(strstr(scara_status_text(SCARA_BEYOND_LIMIT), "limit") != NULL);
    CHECK(scara_ik_position(inside, &state, NULL) == SCARA_OK);
    CHECK(scara_ik_position_toward(folded, &state, &state, &fraction, NULL) == SCARA_OK);
    AT_EDGE(state.psi.value, 150 * PI / 180);
    CHECK(state.psi.value <= SCARA_LIMIT_psi_MAX);

    CHECK(scara_position(bent, &forward, NULL) == SCARA_OK);
    params.stop = DEG(100);
    CHECK(scara_build(&params, &model, NULL) == SCARA_OK);
    CHECK(scara_model_position(&model, bent, &forward, NULL) == SCARA_BEYOND_LIMIT);

    CHECK(press_position(1, &ram, NULL) == PRESS_OK);
    CHECK(press_position_near(-1, &ram, &beyond, NULL) == PRESS_BEYOND_LIMIT);
    CHECK(press_position_toward(-1, &ram, &ram, &fraction, NULL) == PRESS_OK);
    AT_EDGE(ram.theta.value, corner(0.05, 0.249, 0.2));
}

static void inverses_are_checked(void) {
    const real target[2] = {(real)0.15, (real)0.15};
    flap_ik_state checked;
    flap_by_tilt_state driven;
    arm_right_handed_state right;
    arm_left_handed_state left;
    real fraction;
    CHECK(flap_ik_position(DEG(120), &checked, NULL) == FLAP_OTHER_ASSEMBLY);
    CHECK(strstr(flap_status_text(FLAP_OTHER_ASSEMBLY), "as drivers") != NULL);
    CHECK(flap_by_tilt_position(DEG(120), &driven, NULL) == FLAP_OK);
    CLOSE(driven.ram.value, sqrt(0.13 + 0.12 * sin(2 * PI / 3)));
    CHECK(flap_ik_position(0, &checked, NULL) == FLAP_OK);
    CHECK(flap_ik_position_toward(DEG(120), &checked, &checked, &fraction, NULL) == FLAP_OK);
    AT_EDGE(fraction, 0.75);

    CHECK(arm_right_handed_position(target, &right, NULL) == ARM_OK);
    CLOSE(right.psi.value, PI / 2);
    CHECK(arm_left_handed_position(target, &left, NULL) == ARM_OK);
    CLOSE(left.psi.value, -PI / 2);
}

/* In an antiparallelogram, tan(rocker / 2) = -tan(crank / 2) (base + radius) / (base - radius). */
static void modes_last(void) {
    const real target[2] = {(real)0.15, (real)0.15};
    const scara_params defaults = scara_default_params();
    twin_params params = twin_default_params();
    twin_model parallel, crossed;
    twin_state plain, followed;
    scara_model arm;
    scara_ik_state hand;
    int degrees;
    params.radius = (real)0.06;
    CHECK(twin_build_in_mode(&params, TWIN_MODE_parallel, &parallel, NULL) == TWIN_OK);
    CHECK(twin_build_in_mode(&params, TWIN_MODE_crossed, &crossed, NULL) == TWIN_OK);
    CHECK(twin_model_position(&crossed, DEG(20), &followed, NULL) == TWIN_OK);
    for (degrees = -360; degrees <= 360; degrees += 20) {
        const double crank = degrees * PI / 180, rocker = -2 * atan(4 * tan(crank / 2));
        CHECK(twin_model_position(&parallel, (real)crank, &plain, NULL) == TWIN_OK);
        CLOSE(plain.C.position.y, 0.06 * sin(crank));
        CHECK(twin_model_position(&crossed, (real)crank, &plain, NULL) == TWIN_OK);
        CLOSE(plain.C.position.y, 0.06 * sin(rocker));
        CHECK(twin_model_position_near(&parallel, (real)crank, &followed, &followed, NULL) == TWIN_OK);
        CLOSE(followed.C.position.y, 0.06 * sin(rocker));
    }
    CHECK(scara_build_in_mode(&defaults, SCARA_MODE_left_handed, &arm, NULL) == SCARA_OK);
    CHECK(scara_model_ik_position(&arm, target, &hand, NULL) == SCARA_OK);
    CLOSE(hand.psi.value, -PI / 2);
}

static void a_way_may_be_too_long(void) {
    const real q[2] = {DEG(3000 * 360 - 150), DEG(3000 * 360 - 30)};
    belted_state state;
    CHECK(belted_position(q, &state, NULL) == BELTED_TOO_FAR);
    CHECK(BELTED_OTHER_ASSEMBLY == 8 && BELTED_BEYOND_LIMIT == 9 && BELTED_TOO_FAR == 10);
}

static void a_formula_may_have_no_value(void) {
    const double step = 1e-5;
    gauges_state state;
    gauges_fault fault;
    CHECK(gauges_position(1, &state, NULL) == GAUGES_OK);
    CLOSE(state.leverage.value, (slider(0.05, 0.2, 1 + step) - slider(0.05, 0.2, 1 - step)) / (2 * step));
    CHECK(gauges_position(-1, &state, &fault) == GAUGES_NO_VALUE && strcmp(fault.name, "root") == 0);
    CHECK(GAUGES_NO_VALUE == 11);
}

int main(void) {
    a_formula_may_have_no_value();
    headers_hold();
    a_leg_swings_round_and_crosses_its_thighs(0.07);
    a_leg_swings_round_and_crosses_its_thighs(-1.9);
    the_motors_of_an_inverse_never_jump();
    toward_stops_at_a_dead_centre();
    limits_are_kept();
    inverses_are_checked();
    modes_last();
    a_way_may_be_too_long();
    return failures != 0;
}
