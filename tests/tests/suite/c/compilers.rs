//! What compilers make of the header: its cost, its own mathematics, and the settings it refuses.

use super::{Project, case, choosing};
use kinemacro_core::emit::c::Precision;
use std::fs;

/// A function that reads a few results of a leg, and then runs `more`.
fn controller(name: &str, more: &str) -> String {
    format!(
        "int {name}(const float q[4], float out[3][2], leg_state *all) {{
            leg_state state;
            (void)all;
            if (leg_velocity(q, q + 2, &state, NULL) || leg_jacobian(&state, out, NULL)) return 1;
            out[2][0] = state.leg_length.velocity;
            {more}
            return 0;
        }}\n"
    )
}

#[test]
fn a_second_call_site_is_pruned_like_the_first() {
    let project = Project::new("pruning");
    project.header("leg", &case("five_bar_leg"), Precision::Float);
    for command in ["cc -O2 -fno-math-errno -S", "cc -Os -fno-math-errno -S"] {
        let instructions = |functions: &str| {
            let built = project.compile(&format!("#include \"leg.h\"\n{functions}"), command)?;
            assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
            let assembly = fs::read_to_string(project.folder.join("main")).unwrap();
            let lines = assembly.lines().filter_map(|line| line.strip_prefix('\t'));
            let code = Vec::from_iter(lines.filter(|line| line.starts_with(char::is_alphabetic)));
            assert_eq!(code.iter().find(|line| line.contains("leg_")), None, "{command}");
            Some(code.len())
        };
        let left = controller("left", "");
        let Some(one) = instructions(&left) else { return };
        let two = instructions(&(left + &controller("right", "out[2][1] = 1;"))).unwrap();
        let unpruned = instructions(&controller("left", "*all = state;")).unwrap();
        assert!(10 * two <= 21 * one, "{command}: {one} instructions, and {two} for two legs");
        assert!(3 * one < 2 * unpruned, "{command}: {one} instructions of {unpruned}");
    }
}

#[test]
fn the_trigonometry_is_good_to_2_ulp() {
    for precision in [Precision::Float, Precision::Double] {
        let project = Project::new(&format!("trigonometry_{precision:?}"));
        project.header_with(&case("five_bar_leg"), &choosing("m", precision, "position_near", ""));
        let fast = "cc -O2 -ffast-math -fno-finite-math-only -DREASSOCIATES";
        for command in ["cc -std=c99 -O0", "cc -O2", fast] {
            project.run(include_str!("trigonometry.c"), command);
        }
    }
}

#[test]
fn a_setting_that_would_give_wrong_numbers_stops_the_compiler() {
    let project = Project::new("guards");
    project.header("wide", &case("crank_rocker"), Precision::Double);
    project.header("narrow", &case("crank_rocker"), Precision::Float);
    let source = |before: &str, name: &str| {
        format!("{before}\n#include \"{name}.h\"\nint main(void) {{ return 0; }}\n")
    };
    let avr = "#include <float.h>\n#undef DBL_MANT_DIG\n#define DBL_MANT_DIG 24";
    for (before, command, advice) in [
        (avr, "cc", "--float"),
        ("#define _M_FP_FAST 1", "cc", "/fp:fast"),
        ("", "cc -ffast-math", "-fno-finite-math-only"),
    ] {
        let Some(built) = project.compile(&source(before, "wide"), command) else { return };
        let messages = String::from_utf8_lossy(&built.stderr);
        assert!(!built.status.success() && messages.contains(advice), "{advice}: {messages}");
    }
    project.run(&source(avr, "narrow"), "cc");
}
