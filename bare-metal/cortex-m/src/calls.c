/* The calls of calls.rs in C. A build has one of them, as the function NAME, and if SITES is 2 has
 * it again as OTHER, as a second leg would. */

#include "leg.h"

/* The Sample of calls.rs. */
typedef struct {
    float q[3][2], outputs[3][2], jacobian[2][2], efforts[2];
} sample;

#define OUTPUTS(order, member) \
    out->outputs[order][0] = state.leg_length.member; \
    out->outputs[order][1] = state.leg_angle.member;

#if defined(POSITION)
#define COUNT 2
#define BODY \
    leg_state state; \
    if (leg_position(in->q[0], &state, NULL) != LEG_OK) return; \
    OUTPUTS(0, value)
#elif defined(VELOCITY_AND_JACOBIAN)
#define COUNT 8
#define BODY \
    leg_state state; \
    if (leg_velocity(in->q[0], in->q[1], &state, NULL) != LEG_OK) return; \
    if (leg_jacobian(&state, out->jacobian, NULL) != LEG_OK) return; \
    OUTPUTS(0, value) OUTPUTS(1, velocity)
#elif defined(ACCELERATION)
#define COUNT 6
#define BODY \
    leg_state state; \
    if (leg_acceleration(in->q[0], in->q[1], in->q[2], &state, NULL) != LEG_OK) return; \
    OUTPUTS(0, value) OUTPUTS(1, velocity) OUTPUTS(2, acceleration)
#elif defined(EFFORTS)
#define COUNT 2
#define BODY \
    leg_state state; \
    if (leg_acceleration(in->q[0], in->q[1], in->q[2], &state, NULL) != LEG_OK) return; \
    (void)leg_efforts(&state, out->efforts, NULL);
#elif defined(INVERSE_POSITION)
#define COUNT 2
#define BODY \
    leg_ik_state state; \
    if (leg_ik_position(in->outputs[0], &state, NULL) != LEG_OK) return; \
    out->q[0][0] = state.rear.value; \
    out->q[0][1] = state.front.value;
#endif

void NAME(const sample *in, sample *out) { BODY }

#if SITES == 2
/* It reads the next sample, so that the compiler cannot merge the two. */
void OTHER(const sample *in, sample *out) { ++in; BODY }
#endif

#define QUOTED(name) #name
#define TEXT(name) QUOTED(name)

/* The Entry of calls.rs. */
static const struct {
    const char *name;
    void (*call)(const sample *, sample *);
    size_t count;
} entry __attribute__((used, section(".calls"))) = {TEXT(NAME), NAME, COUNT};
