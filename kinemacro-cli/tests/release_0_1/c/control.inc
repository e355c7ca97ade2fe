#include "leg.h"

/* The motor torques that push along the leg with `thrust`. */
leg_status control(const leg_real q[2], const leg_real qd[2], leg_real thrust, leg_real torque[2])
{
    leg_state state;
    leg_real jacobian[LEG_OUTPUT_COUNT][LEG_INPUT_COUNT];
    leg_status status = leg_velocity(q, qd, &state, NULL);
    if (status == LEG_OK) status = leg_jacobian(&state, jacobian, NULL);
    if (status != LEG_OK) return status;

    thrust -= 20 * state.leg_length.velocity;
    torque[0] = jacobian[0][0] * thrust;
    torque[1] = jacobian[0][1] * thrust;
    return LEG_OK;
}
