/* The calls of calls.rs in C. A build has one of them, which Rust calls TWIN, as the function NAME.
 * If SITES is 2 it has it again as OTHER, as a second leg would. */

#include "four_bar.h"
#include "leg.h"
#include "sprung_leg.h"

#define DT 1e-3f

/* The Sample of samples.rs. */
typedef struct {
    float q[3][2], outputs[3][2], jacobian[2][2], efforts[2], foot[2], end[2][2];
    union { float one[2][2], two[4][4]; } a; /* By the number of inputs. */
    union { float one[2][1], two[4][2]; } b;
    unsigned steps;
} sample;

#define OUTPUTS(order, member) \
    out->outputs[order][0] = state.leg_length.member; \
    out->outputs[order][1] = state.leg_angle.member;

#define FOUR_BAR_GIVEN in->q[0][0], in->q[1][0], in->efforts[0]
#define SPRUNG_LEG_GIVEN in->q[0], in->q[1], in->efforts, &(sprung_leg_loads){{in->foot[0], in->foot[1]}}

#if defined(POSITION)
#define BODY \
    leg_state state; \
    if (leg_position(in->q[0], &state, NULL) != LEG_OK) return; \
    OUTPUTS(0, value)
#elif defined(VELOCITY_AND_JACOBIAN)
#define BODY \
    leg_state state; \
    if (leg_velocity(in->q[0], in->q[1], &state, NULL) != LEG_OK) return; \
    if (leg_jacobian(&state, out->jacobian, NULL) != LEG_OK) return; \
    OUTPUTS(0, value) OUTPUTS(1, velocity)
#elif defined(ACCELERATION)
#define BODY \
    leg_state state; \
    if (leg_acceleration(in->q[0], in->q[1], in->q[2], &state, NULL) != LEG_OK) return; \
    OUTPUTS(0, value) OUTPUTS(1, velocity) OUTPUTS(2, acceleration)
#elif defined(EFFORTS)
#define BODY \
    leg_state state; \
    if (leg_acceleration(in->q[0], in->q[1], in->q[2], &state, NULL) != LEG_OK) return; \
    (void)leg_efforts(&state, out->efforts, NULL);
#elif defined(INVERSE_POSITION)
#define BODY \
    leg_ik_state state; \
    if (leg_ik_position(in->outputs[0], &state, NULL) != LEG_OK) return; \
    out->q[0][0] = state.rear.value; \
    out->q[0][1] = state.front.value;
#elif defined(FOUR_BAR_FORWARD_DYNAMICS)
#define BODY \
    four_bar_state state; \
    if (four_bar_forward_dynamics(FOUR_BAR_GIVEN, &state, NULL) != FOUR_BAR_OK) return; \
    out->q[2][0] = state.theta.acceleration;
#elif defined(FOUR_BAR_LINEARIZE)
#define BODY (void)four_bar_linearize(FOUR_BAR_GIVEN, out->a.one, out->b.one, NULL);
#elif defined(FOUR_BAR_STEP)
#define BODY (void)four_bar_step(FOUR_BAR_GIVEN, DT, out->end[0], out->end[1], NULL);
#elif defined(SPRUNG_LEG_FORWARD_DYNAMICS)
#define BODY \
    sprung_leg_state state; \
    if (sprung_leg_forward_dynamics(SPRUNG_LEG_GIVEN, &state, NULL) != SPRUNG_LEG_OK) return; \
    out->q[2][0] = state.rear.acceleration; \
    out->q[2][1] = state.front.acceleration;
#elif defined(SPRUNG_LEG_LINEARIZE)
#define BODY (void)sprung_leg_linearize(SPRUNG_LEG_GIVEN, out->a.two, out->b.two, NULL);
#elif defined(SPRUNG_LEG_STEP)
#define BODY (void)sprung_leg_step(SPRUNG_LEG_GIVEN, DT, out->end[0], out->end[1], NULL);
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
    const char *twin;
} entry __attribute__((used, section(".calls"))) = {TEXT(NAME), NAME, TEXT(TWIN)};
