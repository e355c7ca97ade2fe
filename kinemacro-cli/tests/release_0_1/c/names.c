#include <assert.h>

#include "consts.h"
#include "inputs.h"
#include "inverse_limits.h"
#include "inverse_mode.h"
#include "inverse_mode_type.h"
#include "inverses.h"
#include "links.h"
#include "mixed.h"
#include "outputs.h"
#include "params.h"
#include "points.h"

#define WORDS(X) \
    X(1, limit) X(2, limits) X(3, Limits) X(4, LIMITS) X(5, near) X(6, mode) X(7, Mode) \
    X(8, mode_) X(9, modes) X(10, as) X(11, drivers) X(12, within) X(13, spring) X(14, damper) \
    X(15, N) X(16, Nm) X(17, toward) X(18, position_toward) X(19, OVER) X(20, ranges)

#define NEAR(actual, expected) assert(fabs((actual) - (expected)) < 1e-9)

#define ROLES(k, word) \
    NEAR(consts.P##k.position.x, k * 1e-3); \
    NEAR(inputs.word.value, k * 1e-3); \
    NEAR(links.word.angular_velocity, k); \
    NEAR(outputs.word.value, k * 1e-3); \
    NEAR(params.P##k.position.x, params_default_params().word); \
    NEAR(points.word.position.x, k * 1e-3);

#define INVERSE(header, word) { \
    const header##_params defaults = header##_default_params(); \
    header##_model model; \
    header##_##word##_state state; \
    assert(header##_##word##_position(0.4, &state, NULL) == 0); \
    NEAR(state.theta.value, right_angle); \
    assert(header##_build(&defaults, &model, NULL) == 0); \
    assert(header##_model_##word##_position(&model, 0.4, &state, NULL) == 0); \
    NEAR(state.theta.value, right_angle); \
}

#define ONE_OF_INVERSES(k, word) INVERSE(inverses, word)
#define INPUT(k, word) k * 1e-3,

int main(void)
{
    const double right_angle = 1.5707963267948966, q[] = {WORDS(INPUT)};
    consts_state consts;
    inputs_state inputs;
    links_state links;
    mixed_state mixed;
    outputs_state outputs;
    params_state params;
    points_state points;
    assert(consts_position(0, &consts, NULL) == CONSTS_OK);
    assert(inputs_position(q, &inputs, NULL) == INPUTS_OK);
    assert(links_velocity(0, 1, &links, NULL) == LINKS_OK);
    assert(mixed_position(right_angle, &mixed, NULL) == MIXED_OK);
    assert(outputs_position(0, &outputs, NULL) == OUTPUTS_OK);
    assert(params_position(0, &params, NULL) == PARAMS_OK);
    assert(points_position(0, &points, NULL) == POINTS_OK);
    NEAR(mixed.limits.value, 0.4);
    WORDS(ROLES)
    WORDS(ONE_OF_INVERSES)
    INVERSE(inverse_limits, limits)
    INVERSE(inverse_mode, mode)
    INVERSE(inverse_mode_type, Mode)
    return 0;
}
