//! Every command warns of a hint that is far from the assembled pose.

use crate::run::{Scratch, assert_says};

const ARM: &str = "\
param length = 1 m;
ground { O }
link arm { O, T: length }
input theta = angle(arm);
output height = y(T);
assemble { theta: 90 deg, arm: 12 deg }
";

#[test]
fn each_command_warns_once_under_the_hint() {
    let scratch = Scratch::with("a.mech", ARM);
    scratch.write("a.csv", "theta [deg],height [m]\n30,0.6\n90,1.2\n");
    for command in [
        "check a.mech",
        "solve a.mech",
        "sweep a.mech --steps 4",
        "expand a.mech",
        "draw a.mech -o a.svg",
        "report a.mech -o a.html",
        "tolerance a.mech --tol length=1mm",
        "synth fit a.mech --target a.csv",
    ] {
        let run = scratch.kinemacro(command);
        assert_eq!(run.status, Some(0), "{command}: {}", run.stderr);
        let count = run.stderr.matches("`arm` is 78 deg from its hint").count();
        assert_eq!(count, 1, "{command}: {}", run.stderr);
        assert_says(&run.stderr, &["warning", "a.mech:6:27", "write `arm: 90 deg`"]);
    }
}
