//! Headers with only some functions and results, and libraries.

use super::{Project, case, choosing};
use kinemacro_core::emit::c::Precision::{Double, Float};
use kinemacro_engine::{Error, Source};
use kinemacro_tests::{Case, Order, Quantity};
use std::fs;

/// Statements that declare `q` and `foot` from a sample of the leg.
fn leg_sample() -> String {
    let sample = &Case::named("five_bar_leg").samples[1];
    let ([x, y], q) = (sample.motion.get("C", Quantity::Point(Order::Position)), &sample.drive.at);
    format!("const double q[] = {{{:?}, {:?}}}, foot[] = {{{x:?}, {y:?}}};", q[0], q[1])
}

fn leg() -> Source {
    case("five_bar_leg").parse().unwrap()
}

#[test]
fn a_five_bar_s_position_fits_on_two_screens() {
    let header = leg().to_c_with(&choosing("leg", Double, "position", "C")).unwrap().text;
    assert!(header.lines().count() <= 120, "{header}");
    for absent in ["internal", "seed", "leg_model", "leg_link", "velocity", "atan2", "NOT_READY"] {
        assert!(!header.contains(absent), "{absent} in:\n{header}");
    }
    assert!(header.contains("thigh = 0.15") && header.contains("squared_twice_shin"), "{header}");
    Project::new("short").assert_passes(&format!(
        "{header}int main(void) {{ {} leg_state state;
            if (leg_position(q, &state, NULL) != LEG_OK || sizeof state != sizeof foot) return 1;
            return !(hypot(state.C.position.x - foot[0], state.C.position.y - foot[1]) < 1e-12);
        }}\n",
        leg_sample()
    ));
}

#[test]
fn terms_have_names_in_the_whole_header_too() {
    let header = leg().to_c("leg", Float).unwrap().text;
    assert!(header.contains("terms->half_thigh") && header.contains("kept->C_x"));
    assert!(!header.contains("terms[") && !header.contains("kept["));
}

#[test]
fn each_function_can_be_chosen_alone_and_brings_nothing_unused() {
    let (project, source) = (Project::new("alone"), leg());
    let Err(Error::UnknownName { known, .. }) = source.to_c_with(&choosing("m", Float, "?", ""))
    else {
        panic!("there is no such function");
    };
    assert!(known.len() > 50);
    let mut program = String::new();
    for (at, function) in known.iter().enumerate().filter(|it| !it.1.contains("acceleration")) {
        let (name, results) = (format!("m{at}"), ["C", "rear_shin leg_angle", "A"][at % 3]);
        let options = choosing(&name, [Float, Double][at % 2], function, results);
        let library = source.to_c_library(&options, &format!("{name}.h")).unwrap();
        assert!(library.header.contains(&format!("{name}_{function}(")));
        fs::write(project.folder.join(format!("{name}.h")), library.header).unwrap();
        program += &library.source;
    }
    // Compilers warn of an unused function only if it is not `inline`.
    let program = program.replace("static inline", "static") + "int main(void) { return 0; }\n";
    project.run(&program, "cc -std=c99 -Wunused-const-variable");
}

#[test]
fn a_motion_is_followed_as_in_the_whole_header() {
    let project = Project::new("followed");
    let mut program = "#include <assert.h>\n".to_owned();
    let names = ["parallelogram", "stephenson_triad", "geared_five_bar", "four_bar_swing"];
    for name in names {
        let case = Case::named(name);
        let (start, links) = (case.samples[0].drive.at[0], &case.definition.links);
        let link = &links[links.len() - 1].name;
        project.header(name, &case.text, Double);
        let few = format!("{name}_few");
        project.header_with(&case.text, &choosing(&few, Double, "position_near", link));
        program += &format!(
            "#include \"{name}.h\"\n#include \"{few}.h\"\nstatic void follow_{name}(void) {{
                static {name}_state whole;
                static {few}_state part;
                int solved = 0;
                for (int step = 0; step < 200; ++step) {{
                    const double q = {start:?} + 9 * sin(step * step * 1e-3);
                    const int status = (int){name}_position_near(q, &whole, &whole, NULL);
                    assert((int){few}_position_near(q, &part, &part, NULL) == status);
                    assert(fabs(whole.{link}.x_axis.y - part.{link}.x_axis.y) < 1e-9);
                    solved += status == 0;
                }}
                assert(solved > 5);
            }}\n"
        );
    }
    let calls = names.map(|name| format!("follow_{name}();")).concat();
    project.run(&format!("{program}int main(void) {{ {calls} return 0; }}\n"), "cc -std=c99");
}

#[test]
fn a_library_serves_callers_with_and_without_its_header() {
    let project = Project::new("library");
    let options = choosing("leg", Double, "position_near jacobian", "C");
    let library = leg().to_c_library(&options, "leg.h").unwrap();
    fs::write(project.folder.join("leg.h"), library.header).unwrap();
    fs::write(project.folder.join("leg.c"), library.source).unwrap();
    let main = format!(
        "#include <math.h>\n#include <stdlib.h>\nint main(void) {{ {}
            STATE *state = (STATE *)calloc(1, leg_state_size());
            const double *found = (const double *)state;
            if (leg_position_near(q, state, state, NULL) != 0) return 1;
            return !(hypot(found[0] - foot[0], found[1] - foot[1]) < 1e-12);
        }}\n",
        leg_sample()
    );
    // As ctypes does it, knowing only that the results come first.
    let blind = "#include <stddef.h>\n#define STATE void\nsize_t leg_state_size(void);
        int leg_position_near(const double *, const void *, void *, void *);\n";
    project.run(&format!("{blind}{main}"), "cc -std=c99 leg.c");
    let included = format!("#include \"leg.h\"\n#define STATE leg_state\n{main}");
    project.run(&included, "c++ -x c leg.c -x c++");
}
