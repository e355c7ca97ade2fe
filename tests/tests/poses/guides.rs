//! An input that can slide on for ever.

use crate::floats::{assert_value, narrow};
use kinemacro::{Real, mechanism};

in_both_floats!(a_gear_has_its_turns_far_along_the_guide);

// That the claims are proved is part of the test.
mechanism! {
    mod tracker {
        ground { O: (0, 0), G: (0, 40 mm), M: (0, -60 mm) }
        link block { P }
        link lever { O }
        link wheel { M }
        slide rail: block on ground along G at 0 deg;
        slide slot: P on lever along O at 0 deg;
        gear mesh: lever(O, 50) with wheel(M, 20);
        input run = travel(rail) over -1 m..1 m;
        output spin = angle(wheel);
        require spin within -450 deg..0 deg;
        assemble { run: 40 mm, lever: 45 deg }
    }
}

fn a_gear_has_its_turns_far_along_the_guide<T: Real>() {
    for run in [-900.0, -2.0, -0.03, 0.0, 0.05, 3.0, 700.0] {
        let state = tracker::position::<T>(narrow(run)).unwrap();
        assert_value(state.spin.value(), -2.5 * f64::atan2(0.04, run));
    }
}
