// A far hint is a warning, which shows here because it is denied.
#![deny(deprecated)]

kinemacro::mechanism!(mod arm {
    ground { O }
    link arm { O, T: 1 m }
    input theta = angle(arm);
    assemble { theta: 90 deg, arm: 12 deg }
});

fn main() {
    arm::position(0.0).unwrap();
}
