use kinemacro::mechanism;

mechanism!(mod faulty = "faulty.mech");
mechanism!(mod missing = "missing.mech");
mechanism!(mod huge = "huge.mech");
mechanism!(mod empty {});
mechanism!(headless { ground { O } });
mechanism!(mod unquoted = leg.mech);

macro_rules! arm {
    ($name:ident, $length:expr) => {
        mechanism!(mod $name { ground { O } link arm { O, P: $length } });
    };
}
arm!(wrapped, 2 * 30deg);

// Uses of a faulty module add no errors.
use faulty::{Params, ik::position};

fn main() {
    let _: Params = position(0.0);
    let _ = missing::acceleration(0.0, 1.0, 0.0).unwrap().P;
    let _ = wrapped::Loads::default();
}

mechanism!(mod unfinished);
mechanism!(mod type { ground { O } link arm { O, P: 1 } input a = angle(arm); assemble { a: 0 } });
