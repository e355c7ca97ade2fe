#include <assert.h>
#include <string.h>

#include "coupled.h"
#include "engine.h"
#include "hoist.h"
#include "watt.h"

static int near(double actual, double expected)
{
    return fabs(actual - expected) <= 1e-8 * (1 + fabs(expected));
}

/* The PMKS+ verification data for Watt's six-bar without gravity. */
static void published_reactions(void)
{
    const watt_loads loads = {{50, 25}};
    watt_state state;
    watt_joint_forces forces;
    double torque;
    assert(watt_acceleration(0, 1.0471975511965979, 0, &state, NULL) == WATT_OK);
    assert(watt_efforts(&state, &loads, &torque, NULL) == WATT_OK);
    assert(watt_reactions(&state, &loads, &forces, NULL) == WATT_OK);
    assert(near(torque, 1474.55499));
    assert(near(forces.A.on_ab.x, -556.917192) && near(forces.A.on_ab.y, -367.068712));
    assert(near(forces.G.on_cfg.x, 91.8642467) && near(forces.G.on_cfg.y, -303.77418));
}

/* The crank is level and 1 long, and the rod leans 30 degrees from the upright guide. */
static void slides_gears_and_loads(void)
{
    hoist_loads loads = {{0, -6}, 2};
    hoist_state state;
    hoist_joint_forces forces;
    hoist_fault fault;
    double torque;
    assert(hoist_acceleration(0, 0, 0, &state, NULL) == HOIST_OK);
    assert(hoist_static_efforts(&state, &loads, &torque, NULL) == HOIST_OK);
    assert(near(torque, -(6.0 - 2.0) / 2));
    assert(hoist_reactions(&state, &loads, &forces, NULL) == HOIST_OK);
    assert(near(forces.lift.force.x, 6 / sqrt(3.0)) && near(forces.lift.force.y, 0));
    assert(near(forces.lift.normal, -6 / sqrt(3.0)) && near(forces.lift.moment, 0));
    assert(near(forces.mesh.torques[0], 2) && near(forces.mesh.torques[1], 4));
    assert(near(forces.mesh.force.x, 0) && near(forces.mesh.force.y, -2));

    assert(hoist_efforts(&state, NULL, &torque, NULL) == HOIST_OK && near(torque, 0));
    loads.brake = (double)NAN;
    assert(hoist_efforts(&state, &loads, &torque, &fault) == HOIST_NOT_FINITE);
    assert(strcmp(fault.name, "brake") == 0);
}

/* With the crank level, the rod does not turn: it and the piston move as the crank pin does. */
static void inertia_and_energy(void)
{
    const double inertia = 0.006 + 3 * 0.01 * 0.01 + (0.6 + 0.45) * 0.045 * 0.045;
    const double rise = sqrt(0.15 * 0.15 - 0.045 * 0.045), lifted = 0.6 * 0.3 + 0.45;
    engine_state state;
    engine_vector force;
    double mass[1][1], energy, moment;
    assert(engine_velocity(0, 10, &state, NULL) == ENGINE_OK);
    assert(engine_mass_matrix(&state, mass, NULL) == ENGINE_OK && near(mass[0][0], inertia));
    assert(engine_kinetic_energy(&state, &energy, NULL) == ENGINE_OK);
    assert(near(energy, inertia * 10 * 10 / 2));
    assert(engine_potential_energy(&state, &energy, NULL) == ENGINE_OK);
    assert(near(energy, 9.81 * lifted * rise));
    assert(engine_shaking_force(&state, &force, NULL) == ENGINE_NOT_READY);

    /* From rest, at 1 rad/s^2. The rod's centre is 0.7 of the crank's length from the axis. */
    assert(engine_acceleration(0, 0, 1, &state, NULL) == ENGINE_OK);
    assert(engine_shaking_force(&state, &force, NULL) == ENGINE_OK);
    assert(near(force.x, 0) && near(force.y, 3 * 0.01 - (0.6 + 0.45) * 0.045));
    assert(engine_shaking_moment(&state, &moment, NULL) == ENGINE_OK);
    assert(near(moment, -(0.006 + 3 * 0.01 * 0.01 + 0.6 * 0.7 * 0.045 * 0.045)));
}

static void redundant_links_have_efforts_and_no_reactions(void)
{
    const coupled_loads loads = {3};
    coupled_state state;
    coupled_joint_forces forces;
    float torque;
    assert(coupled_acceleration(1, 0, 0, &state, NULL) == COUPLED_OK);
    assert(coupled_reactions(&state, &loads, &forces, NULL) == COUPLED_INDETERMINATE);
    assert(coupled_efforts(&state, &loads, &torque, NULL) == COUPLED_OK);
    assert(fabsf(torque + 3) < 1e-4f);
}

int main(void)
{
    published_reactions();
    slides_gears_and_loads();
    inertia_and_energy();
    redundant_links_have_efforts_and_no_reactions();
    return 0;
}
