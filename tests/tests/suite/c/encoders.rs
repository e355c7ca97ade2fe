//! An input that counts the turns of a geared motor, in C.

use super::{Precision, Project};

#[test]
fn a_geared_angle_in_float_is_right_up_to_its_bound() {
    let project = Project::new("encoder");
    let gearmotor = "ground { O } link crank { O, P: 1 }
        input motor = 19.2 * angle(crank);
        assemble { motor: 0 deg }";
    project.header("gearmotor", gearmotor, Precision::Float);
    project.assert_passes(
        r#"#include <assert.h>
        #include <float.h>
        #include "gearmotor.h"
        int main(void) {
            gearmotor_state state;
            for (float motor = 19.19e6f; fabsf(motor) > 1; motor *= -0.93f) {
                const double angle = (double)motor / 19.2;
                assert(gearmotor_position(motor, &state, NULL) == GEARMOTOR_OK);
                assert(hypot((double)state.P.position.x - cos(angle), (double)state.P.position.y - sin(angle))
                    < (double)FLT_EPSILON * (fabs(angle) + 4));
            }
            assert(gearmotor_position(19.21e6f, &state, NULL) != GEARMOTOR_OK);
            return 0;
        }
        "#,
    );
}
