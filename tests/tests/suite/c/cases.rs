//! Every case through the C output. A generated program prints a line of numbers for each call.

use super::{Project, choosing};
use kinemacro_core::emit::c;
use kinemacro_tests::{Case, Motion, Order, Precision, Quantity, Sample, close, numbers};
use std::fmt::Write;

const ORDERS: [&str; 3] = ["position", "velocity", "acceleration"];

pub(super) const PRELUDE: &str = r#"#include <stdio.h>
#define CALL(call) if (call) { fprintf(stderr, "%s failed\n", #call); return 1; }
#define SHOW(value) printf("%.17g ", (double)(value));
#define PAIR(vector) SHOW((vector).x) SHOW((vector).y)
#define LONE(value) SHOW(value) SHOW(0)
#define END puts("");
"#;

/// The statement that prints a reading of the state `s` as two numbers.
fn show(case: &Case, name: &str, quantity: Quantity) -> String {
    let rate = |order: Order, first| [first, ORDERS[1], ORDERS[2]][order as usize];
    // <complex.h> has a macro of this name.
    let name = if name == "I" { "I_" } else { name };
    match quantity {
        Quantity::Point(order) => format!("PAIR(s.{name}.{})", rate(order, "position")),
        Quantity::Angle(Order::Position) => format!("LONE({}_angle(&s.{name}))", case.name),
        Quantity::Angle(order) => format!("LONE(s.{name}.angular_{})", rate(order, "")),
        Quantity::Origin => format!("PAIR(s.{name}.origin.position)"),
        Quantity::Axis => format!("PAIR(s.{name}.x_axis)"),
        Quantity::Travel(order) => format!("LONE(s.{name}.{})", rate(order, "travel")),
        Quantity::Coriolis => format!("PAIR(s.{name}.coriolis)"),
        Quantity::Coordinate(order) => format!("LONE(s.{name}.{})", rate(order, "value")),
    }
}

/// The inverse of a case, and the coordinates that drive it.
fn inverse(case: &Case) -> Option<(&str, Vec<&str>)> {
    let (name, rest) = case.text.split_once("\ninverse ")?.1.split_once('(')?;
    Some((name, rest.split_once(')')?.0.split(", ").collect()))
}

/// A block that solves into `s` by the functions that start with `stem`, and then runs `then`.
/// The arguments are the rows of the array `drive`.
fn solve(case: &Case, stem: &str, order: Order, drive: &str, then: &str) -> String {
    let scalar = if case.definition.inputs.len() == 1 { "[0]" } else { "" };
    let arguments: String =
        (0..=order as usize).map(|at| format!("{drive}[{at}]{scalar}, ")).collect();
    let function = ORDERS[order as usize];
    format!("{{ {stem}_state s; CALL({stem}_{function}({arguments}&s, NULL))\n{then} }}\n")
}

/// A block that prints the result of a query of `s`, by rows.
fn query(case: &Case, name: &str, arguments: &str, shape: &[usize]) -> String {
    let (prefix, mut places, mut declared) = (&case.name, vec!["r".to_owned()], "r".to_owned());
    for &length in shape {
        write!(declared, "[{length}]").unwrap();
        let row = |place: String| (0..length).map(move |at| format!("{place}[{at}]"));
        places = places.into_iter().flat_map(row).collect();
    }
    let shown: String = places.iter().map(|at| format!("SHOW({at}) ")).collect();
    format!(
        "{{ {prefix}_real {declared}; CALL({prefix}_{name}(&s, {arguments}r, NULL)) {shown}END }}\n"
    )
}

/// The function that prints all the results of one sample.
fn function(case: &Case) -> String {
    let (name, definition) = (&case.name, &case.definition);
    let (inputs, outputs) = (definition.inputs.len(), definition.outputs.len());
    let mut code = format!(
        "#include \"{name}.h\"\nstatic int run_{name}(const {name}_real *const drive[3], \
         const {name}_real *const back[3], const {name}_real *load) {{\n(void)back; (void)load;\n"
    );
    for order in Order::ALL {
        let mut shown = String::new();
        Motion::collect(definition, order, &mut |name, quantity| {
            writeln!(shown, "{}", show(case, name, quantity)).unwrap();
            [0.0; 2]
        });
        shown += "END\n";
        if order == Order::Acceleration && outputs > 0 {
            shown += &query(case, "jacobian", "", &[outputs, inputs]);
            shown += &query(case, "bias", "", &[outputs]);
        }
        if order == Order::Acceleration {
            // No case has more than one load.
            let components = numbers(&case.samples[0].json["load"]).len();
            let (has_load, load) =
                (components > 0, ["", "load[0]", "{load[0], load[1]}"][components]);
            if has_load {
                writeln!(shown, "const {name}_loads loads = {{{load}}};").unwrap();
            }
            shown += &query(case, "efforts", if has_load { "&loads, " } else { "" }, &[inputs]);
        }
        code += &solve(case, name, order, "drive", &shown);
    }
    if let Some((inverse, _)) = inverse(case) {
        for order in Order::ALL {
            let read = |input: &str| show(case, input, Quantity::Coordinate(order)) + "\n";
            let shown: String = definition.inputs.iter().map(|it| read(&it.name)).collect();
            let stem = format!("{name}_{inverse}");
            code += &solve(case, &stem, order, "back", &(shown + "END"));
        }
    }
    code + "return 0;\n}\n"
}

/// The block of `main` for one sample.
fn call(case: &Case, sample: &Sample) -> String {
    let (name, drive) = (&case.name, &sample.drive);
    let drivers = inverse(case).map_or_else(Vec::new, |inverse| inverse.1);
    let back = Order::ALL.map(|order| {
        let value = |name: &&str| sample.motion.get(name, Quantity::Coordinate(order))[0];
        drivers.iter().map(value).collect::<Vec<f64>>()
    });
    let load = numbers(&sample.json["load"]);
    let rows = [&drive.at, &drive.speed, &drive.accel];
    let mut code = String::new();
    for (at, row) in rows.into_iter().chain(&back).chain([&load]).enumerate() {
        let cast = |value| format!("({name}_real){value:?}, ");
        let values: String = row.iter().map(cast).collect();
        writeln!(code, "const {name}_real a{at}[] = {{{values}0}};").unwrap();
    }
    format!(
        "{{ {code}const {name}_real *const rows[] = {{a0, a1, a2, a3, a4, a5}};\n\
         CALL(run_{name}(rows, rows + 3, a6)) }}\n"
    )
}

/// Takes the lines of one sample, and compares them with what it expects.
fn check(
    (case, sample): (&Case, &Sample),
    precision: Precision,
    line: &mut dyn FnMut() -> Vec<f64>,
) -> Vec<Result<(), String>> {
    let (definition, expect) = (&case.definition, &sample.json["expect"]);
    let agree = |what: &str, actual: &[f64], expected: &[f64]| {
        let context = |why| format!("{what} of {} at {:?}: {why}", case.name, sample.drive.at);
        close(actual, expected, precision.tolerance()).map_err(context)
    };
    let mut results = Vec::new();
    for order in Order::ALL {
        let motion = Motion::from_values(definition, order, line().as_chunks().0);
        results.push(case.check(sample, &motion, order, precision));
    }
    if !definition.outputs.is_empty() {
        let (jacobian, bias) = (line(), line());
        if !expect["jacobian"].is_null() {
            let expected = numbers(&expect["jacobian"]);
            results.push(agree("the Jacobian", &jacobian, &expected));
        }
        // The outputs' accelerations are J·qdd + bias.
        let rows = jacobian.chunks(definition.inputs.len()).zip(bias);
        let total = |(row, bias): (&[f64], f64)| {
            let terms = row.iter().zip(&sample.drive.accel);
            terms.fold(bias, |sum, (slope, accel)| sum + slope * accel)
        };
        let quantity = Quantity::Coordinate(Order::Acceleration);
        let outputs = definition.outputs.iter();
        let expected = Vec::from_iter(outputs.map(|it| sample.motion.get(&it.name, quantity)[0]));
        let actual = Vec::from_iter(rows.map(total));
        results.push(agree("the bias", &actual, &expected));
    }
    // Without masses or loads, they are zero.
    let inputs = definition.inputs.iter();
    let efforts = inputs.map(|input| expect["efforts"][&*input.name].as_f64().unwrap_or(0.0));
    results.push(agree("the efforts", &line(), &Vec::from_iter(efforts)));
    if inverse(case).is_some() {
        let drive = &sample.drive;
        for (order, expected) in [&drive.at, &drive.speed, &drive.accel].iter().enumerate() {
            let mut actual: Vec<f64> = line().into_iter().step_by(2).collect();
            for (at, input) in definition.inputs.iter().enumerate() {
                if order == 0 && input.measure.is_angle() {
                    let turn = std::f64::consts::TAU;
                    actual[at] -= turn * ((actual[at] - expected[at]) / turn).round();
                }
            }
            // The inputs' accelerations may all be zero, so the links' or points' give the scale.
            let mut expected = expected.to_vec();
            if order == 2 {
                let kind = match definition.inputs[0].measure.is_angle() {
                    true => Quantity::Angle(Order::Acceleration),
                    false => Quantity::Point(Order::Acceleration),
                };
                let peers = sample.motion.only(|reading| reading.quantity == kind);
                let scale = peers.readings.iter().flat_map(|reading| reading.value);
                actual.extend(scale.clone());
                expected.extend(scale);
            }
            results.push(agree("the inverse", &actual, &expected));
        }
    }
    results
}

/// The functions that [`function`] calls. None takes a model.
fn called(case: &Case) -> String {
    let mut names = ORDERS.join(" ") + " efforts angle";
    if !case.definition.outputs.is_empty() {
        names += " jacobian bias";
    }
    let inverse =
        inverse(case).into_iter().flat_map(|it| ORDERS.map(|order| format!(" {}_{order}", it.0)));
    names + &String::from_iter(inverse)
}

fn all_cases_agree(precision: Precision, selects: bool, commands: &[&str]) {
    let (project, cases) = (Project::new(&format!("{precision:?}_{selects}")), Case::all());
    let samples = || {
        let cases = cases.iter();
        cases.flat_map(|case| case.samples.iter().map(move |sample| (case, sample)))
    };
    let real = match precision {
        Precision::F64 => c::Precision::Double,
        Precision::F32 => c::Precision::Float,
    };
    for case in &cases {
        let functions = if selects { called(case) } else { String::new() };
        project.header_with(&case.text, &choosing(&case.name, real, &functions, ""));
    }
    let functions: String = cases.iter().map(function).collect();
    let calls: String = samples().map(|(case, sample)| call(case, sample)).collect();
    let source = format!("{PRELUDE}{functions}int main(void) {{\n{calls}return 0;\n}}\n");
    for printed in commands.iter().filter_map(|it| project.run(&source, it)) {
        let mut lines = printed.lines();
        let mut line = || {
            let words = lines.next().expect("a line").split_whitespace();
            words.map(|word| word.parse().unwrap()).collect()
        };
        let failures: Vec<String> = samples()
            .flat_map(|sample| check(sample, precision, &mut line))
            .filter_map(Result::err)
            .collect();
        assert!(failures.is_empty(), "{}", failures.join("\n"));
        assert_eq!(lines.next(), None);
    }
}

#[test]
fn every_case_passes_in_double() {
    all_cases_agree(Precision::F64, false, &["cc -std=c99 -O0", "c++ -x c++ -O0"]);
}

#[test]
fn every_case_passes_in_float() {
    all_cases_agree(Precision::F32, false, &["cc -std=c99 -O2"]);
}

#[test]
fn every_case_passes_with_its_parameters_as_constants() {
    all_cases_agree(Precision::F64, true, &["cc -std=c99 -O0"]);
    all_cases_agree(Precision::F32, true, &["cc -std=c99 -O0"]);
}
