//! Forward dynamics, linear models and steps in C.

use super::cases::PRELUDE;
use super::{Project, case, choosing};
use crate::check_each;
use kinemacro_core::emit::c;
use kinemacro_tests::{Case, Precision, Question, Questions};

/// A block that declares the arguments of `question` and runs `body`.
/// In that, `$` is the prefix, `@` the arguments up to the loads, and `&q` and `&qd` places for results.
fn block(case: &Case, question: &Question, body: &str) -> String {
    let list =
        |values: &[f64]| String::from_iter(values.iter().map(|it| format!("($_real){it:?}, ")));
    let [q, qd, efforts, load] =
        [&question.q, &question.qd, &question.efforts, &question.load].map(|it| list(it));
    let loads = match question.load.len() {
        0 => String::new(),
        1 => format!("const $_loads loads = {{{load}}};"),
        _ => format!("const $_loads loads = {{{{{load}}}}};"),
    };
    let count = question.q.len();
    let arguments = if count == 1 { "q[0], qd[0], efforts[0], " } else { "q, qd, efforts, " };
    let arguments = format!("{arguments}{}", if loads.is_empty() { "" } else { "&loads, " });
    format!("{{ enum {{ N = {count} }}; $_real q[] = {{{q}}}, qd[] = {{{qd}}}, efforts[] = {{{efforts}}}; {loads}\n{body} END }}\n")
        .replace('@', &arguments)
        .replace('$', &case.name)
}

const LINEARIZE: &str = "$_real a[2 * N][2 * N], b[2 * N][N]; CALL($_linearize(@a, b, NULL))
    for (int i = 0; i < 2 * N; i++) { for (int j = 0; j < 2 * N; j++) { SHOW(a[i][j]) } }
    for (int i = 0; i < 2 * N; i++) { for (int j = 0; j < N; j++) { SHOW(b[i][j]) } }";

fn all_agree(precision: Precision, real: c::Precision, command: &str) {
    let (project, (dt, drift)) =
        (Project::new(&format!("dynamics_{precision:?}")), Questions::stepping(precision));
    let (mut includes, mut blocks, mut asked) = (String::new(), String::new(), Vec::new());
    for name in ["falling_four_bar", "rubbing_engine", "sprung_leg", "balancer", "rocker_driven"] {
        let case = Case::named(name);
        project
            .header_with(&case.text, &choosing(name, real, "forward_dynamics linearize step", ""));
        includes += &format!("#include \"{name}.h\"\n");
        let Questions { forward, linear, motions } = Questions::of(&case);
        let mut ask = |question: Question, body: &str, tolerance: f64| {
            blocks += &block(&case, &question, body);
            asked.push((name, question, tolerance));
        };
        let shown =
            case.definition.inputs.iter().map(|it| format!("SHOW(s.{}.acceleration) ", it.name));
        let body =
            format!("$_state s; CALL($_forward_dynamics(@&s, NULL)) {}", String::from_iter(shown));
        forward.into_iter().for_each(|it| ask(it, &body, precision.tolerance() * 10.0));
        linear.into_iter().for_each(|it| ask(it, LINEARIZE, precision.tolerance()));
        // Only a simulation passes a dead centre of the inputs.
        for motion in motions.into_iter().filter(|_| name != "rocker_driven") {
            let steps = (motion.time / dt).round();
            let body = format!(
                "for (int i = 0; i < {steps}; i++) {{ CALL($_step(@($_real){dt:?}, q, qd, NULL)) }}
                 for (int i = 0; i < 2 * N; i++) {{ SHOW(i < N ? q[i] : qd[i - N]) }}"
            );
            ask(motion, &body, drift);
        }
    }
    let source = format!("{PRELUDE}{includes}int main(void) {{\n{blocks}return 0;\n}}\n");
    let Some(printed) = project.run(&source, command) else { return };
    assert_eq!(printed.lines().count(), asked.len());
    check_each(printed.lines().zip(asked), |(line, (name, question, tolerance))| {
        let actual =
            Vec::from_iter(line.split_whitespace().map(|word| word.parse::<f64>().unwrap()));
        question.check(&actual, tolerance).map_err(|why| format!("{name} {why}"))
    });
}

#[test]
fn the_cases_in_double() {
    all_agree(Precision::F64, c::Precision::Double, "cc -std=c99 -O0");
}

#[test]
fn the_cases_in_float() {
    all_agree(Precision::F32, c::Precision::Float, "cc -std=c99 -O1");
}

#[test]
fn friction_stops_or_locks_and_a_failure_leaves_the_results_alone() {
    let project = Project::new("dynamics_failures");
    project.header(
        "engine",
        &case("rubbing_engine").replace("bore: 0.1", "bore: 9"),
        c::Precision::Double,
    );
    let arm = "ground { O } link upper { O, E: 1 } link fore { E, W: 1 } mass upper: 1 kg at E;
        input a = angle(upper); input b = angle(fore); assemble { a: 0 deg, b: 60 deg }";
    project.header("arm", arm, c::Precision::Double);
    let sled =
        "ground { O } link sled { B } slide s: sled on ground along O at 0 deg; friction s: 0.3;
        mass sled: 2 kg at B; gravity (0, -10); input x = travel(s); assemble { x: 0 }";
    project.header("sled", sled, c::Precision::Double);
    let source = r#"#include <assert.h>
#include <string.h>
#include "arm.h"
#include "engine.h"
#include "sled.h"
int main(void) {
    engine_loads loads = {-20000};
    engine_state state;
    engine_fault fault;
    arm_fault why;
    double q[2] = {0.5, 1}, qd[2] = {2, 3};
    assert(!engine_acceleration(1.5, -30, 0, &state, NULL));
    assert(engine_efforts(&state, &loads, q, &fault) == ENGINE_LOCKED);
    assert(arm_step(q, qd, qd, 0.1, q, qd, &why) == ARM_MASSLESS && !strcmp(why.name, "b"));
    assert(q[1] == 1 && qd[1] == 3);
    /* Friction takes 3 m/s from it each second, so it stops after 1.5 m. */
    for (int i = 0; i < 3000; i++) { assert(!sled_step(q[1], qd[1], 0, 1e-3, q + 1, qd + 1, NULL)); }
    assert(fabs(q[1] - 2.5) < 1e-5 && fabs(qd[1]) < 1e-12);
    return 0;
}
"#;
    project.run(source, "cc -std=c99 -O0");
}
