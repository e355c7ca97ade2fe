//! Models with parameters of their own, against the reference with those values written in.

use crate::assert_close;
use crate::generated::five_bar_leg;
use kinemacro::nalgebra::Vector2;
use kinemacro::order::Acceleration;
use kinemacro::{Error, Point, mechanism};
use kinemacro_reference::Newton;
use kinemacro_tests::{Case, Definition, Drive, Order, Precision, Quantity, Track};
use std::f64::consts::PI;

/// A module, and its definition as the constant `$text`.
macro_rules! with_text {
    ($($module:ident $text:ident { $($statements:tt)* })*) => {$(
        mechanism! { mod $module { $($statements)* } }
        const $text: &str = stringify!($($statements)*);
    )*};
}

with_text! {
    by_relation BY_RELATION {
        param arm = 0.4 m;
        param span = 1 m;
        ground { A: (0, 0), D: (span, 0) }
        link crank { A, B: arm }
        link coupler { B, C: span }
        link rocker { D, C: arm }
        input theta = angle(crank);
        assemble { theta: 60 deg, C: (1.2 m, 0.35 m) }
    }
    by_coincidence BY_COINCIDENCE {
        param first = 0.4 m;
        param second = 0.4 m;
        ground { A: (0, 0), D: (1 m, 0) }
        link crank { A, B: first }
        link coupler { B, C: 1 m }
        link rocker { D, C: second }
        input theta = angle(crank);
        assemble { theta: 60 deg, C: (1.2 m, 0.35 m) }
    }
    crossed CROSSED {
        param arm = 0.4 m;
        ground { A: (0, 0), D: (1 m, 0) }
        link crank { A, B: arm }
        link coupler { B, C: 1 m }
        link rocker { D, C: arm }
        input theta = angle(crank);
        assemble { theta: 60 deg, C: (0.9 m, -0.38 m) }
    }
    triad TRIAD {
        param throw = 0.1 m;
        param stay = 0.6 m;
        ground { O: (-0.7 m, 0), E: (0.5 m, -0.6 m), F: (0.85 m, 0.4 m) }
        link crank { O, A: throw }
        link rod { A, B: 0.6 m }
        link plate { B, C: 0.5 m, D: (0.25 m, 0.4 m) }
        link lower { E, C: stay }
        link upper { F, D: 0.6 m }
        input theta = angle(crank);
        assemble { theta: 0 deg, B: (0, 0), C: (0.5 m, 0), D: (0.25 m, 0.4 m) }
    }
}

macro_rules! engine {
    ($module:ident, $kind:ident, $throw:tt, $rod:tt, $piston:tt, $zero:tt, $teeth:tt) => {
        mechanism! {
            mod $module {
                $kind throw = $throw mm;
                $kind length = $rod mm;
                $kind weight = $piston kg;
                $kind zero = $zero rad;
                $kind teeth = $teeth;
                ground { O: (0, 0), M: (0, -90 mm) }
                link motor { M }
                link crank { O, A: throw }
                link rod { A, B: length, G: length / 3 }
                link piston { B }
                gear mesh: motor(M, teeth) with crank(O, 60);
                slide stroke: piston on ground along O at 90 deg;
                mass rod: weight / 2 at G, inertia weight * length * length / 20;
                mass piston: weight at B;
                gravity (0, -9.81);
                load gas = force(B);
                input encoder = zero + angle(motor);
                output height = travel(stroke);
                assemble { encoder: 0 deg, B: (0, 140 mm) }
            }
        }
    };
}

engine!(adjustable, param, 45, 150, 0.5, 0, 20);
engine!(written_in, const, 52, 171, 0.8, 0.3, 24);

/// Compares the motion of the point `C` with the reference's, for `text` after `changes`.
fn check_against_reference(
    text: &str,
    changes: &[(&str, &str)],
    passes_change_points: bool,
    solve: impl Fn(f64, f64, f64) -> Result<Point<f64, Acceleration>, Error>,
) {
    let mut text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for (old, new) in changes {
        assert!(text.contains(old), "{old} is not in {text}");
        text = text.replace(old, new);
    }
    let definition = Definition::read(&text);
    let mut newton = Newton::assemble(&definition).unwrap();
    if passes_change_points {
        newton = newton.passing_change_points();
    }
    let samples = Track::explore(&newton, 7.0, 0.23).samples;
    assert!(samples.len() > 10);
    for sample in samples {
        let Drive { at, speed, accel } = &sample.drive;
        let point = match solve(at[0], speed[0], accel[0]) {
            // With parameters, there are no rates within about 0.1° of a change point.
            Err(Error::Singular { .. }) if passes_change_points && at[0].sin().abs() < 3e-3 => {
                continue;
            }
            point => point.unwrap(),
        };
        let actual = [point.position().coords, point.velocity(), point.acceleration()];
        let expected = Order::ALL.map(|order| sample.motion.get("C", Quantity::Point(order)));
        let tolerance = sample.tolerance(Precision::F64);
        assert_close(
            actual.map(<[f64; 2]>::from).as_flattened(),
            expected.as_flattened(),
            tolerance,
        );
    }
}

#[test]
fn a_parallelogram_by_relation_stays_one() {
    let model = by_relation::Params { arm: 0.55, span: 0.9 }.build().unwrap();
    let changes = [("arm = 0.4", "arm = 0.55"), ("span = 1", "span = 0.9")];
    check_against_reference(BY_RELATION, &changes, true, |q, qd, qdd| {
        Ok(model.acceleration(q, qd, qdd)?.C)
    });
    for flat in [0.0, PI] {
        let state = model.acceleration(flat, 2.0, 3.0).unwrap();
        assert_eq!((state.rocker.angular_velocity(), state.coupler.angle()), (2.0, 0.0));
    }
}

#[test]
fn a_parallelogram_by_coincidence_is_not_assumed() {
    let model = by_coincidence::Params { first: 0.4, second: 0.5 }.build().unwrap();
    let solve = |q, qd, qdd| Ok(model.acceleration(q, qd, qdd)?.C);
    check_against_reference(BY_COINCIDENCE, &[("second = 0.4", "second = 0.5")], false, solve);

    let equal = by_coincidence::Params { first: 0.3, second: 0.3 }.build().unwrap();
    for theta in [-4.0, -1.0, 1.0, 2.0, 4.0, 7.0_f64] {
        let point = equal.position(theta).unwrap().C.position();
        assert_close(&[point.x, point.y], &[1.0 + 0.3 * theta.cos(), 0.3 * theta.sin()], 1e-12);
    }
}

#[test]
fn change_points_are_passed_with_other_values() {
    let model = crossed::Params { arm: 0.47 }.build().unwrap();
    let solve = |q, qd, qdd| Ok(model.acceleration(q, qd, qdd)?.C);
    check_against_reference(CROSSED, &[("arm = 0.4", "arm = 0.47")], true, solve);
}

#[test]
fn a_group_is_iterated_with_other_values() {
    let model = triad::Params { throw: 0.08, stay: 0.63 }.build().unwrap();
    let changes = [("throw = 0.1", "throw = 0.08"), ("stay = 0.6", "stay = 0.63")];
    check_against_reference(TRIAD, &changes, false, |q, qd, qdd| {
        Ok(model.acceleration(q, qd, qdd)?.C)
    });
}

#[test]
fn a_model_is_the_mechanism_with_its_values_written_in() {
    let params =
        adjustable::Params { throw: 0.052, length: 0.171, weight: 0.8, zero: 0.3, teeth: 24.0 };
    let (model, gas) = (params.build().unwrap(), Vector2::new(0.0, -900.0));
    macro_rules! numbers {
        ($module:ident, $state:expr) => {{
            let (state, loads) = ($state.unwrap(), $module::Loads { gas });
            let reactions = state.reactions(&loads).unwrap();
            [
                [state.height.value(), state.rod.angle()],
                [state.jacobian().unwrap()[0], state.mass_matrix().unwrap()[0]],
                [state.G.acceleration().x, state.bias()[0]],
                [state.efforts(&loads).unwrap(), state.static_efforts(&loads).unwrap()],
                [reactions.stroke.normal, reactions.mesh.force.x],
                reactions.A.on_rod.into(),
                [state.shaking_moment(), state.kinetic_energy()],
            ]
        }};
    }
    for q in (-20..20).map(f64::from) {
        let actual = numbers!(adjustable, model.acceleration(q, 90.0, -400.0));
        let expected = numbers!(written_in, written_in::acceleration(q, 90.0, -400.0));
        for (actual, expected) in actual.iter().zip(&expected) {
            assert_close(actual, expected, 1e-11);
        }
    }
}

#[test]
fn an_encoder_offset_shifts_the_input() {
    let shifted = adjustable::Params { zero: 2.5, ..Default::default() }.build().unwrap();
    for q in [-7.0, 0.0, 1.0, 30.0] {
        let heights = [shifted.position(q + 2.5), adjustable::position(q)];
        let [actual, expected] = heights.map(|state| state.unwrap().height.value());
        assert_close(&[actual], &[expected], 1e-13);
    }
}

#[test]
fn impossible_values_are_refused_by_name() {
    use adjustable::Params;
    let good = Params::<f32>::default();
    let refusals = [
        (Params { throw: 0.0, ..good }, "throw"),
        (Params { throw: -0.045, ..good }, "throw"),
        (Params { length: f32::NAN, ..good }, "length"),
        (Params { weight: -1.0, ..good }, "weight"),
        (Params { weight: f32::MAX, ..good }, "weight"),
        (Params { zero: f32::INFINITY, ..good }, "zero"),
        (Params { teeth: 0.0, ..good }, "teeth"),
    ];
    for (params, name) in refusals {
        let error = params.build().unwrap_err();
        assert!(
            matches!(error, Error::InvalidParam { param, .. } if param.contains(name)),
            "{params:?}: {error}"
        );
    }
    assert!(Params { weight: 0.0, ..good }.build().is_ok());
    // A rod too short for the assembled input is possible, though that input is not.
    let short = Params { length: 0.01, ..good }.build().unwrap();
    assert!(matches!(short.position(0.0), Err(Error::Unreachable { .. })));
}

#[test]
fn a_model_has_batches_and_inverses() {
    let model = five_bar_leg::Params { thigh: 0.14, shin: 0.29 }.build().unwrap();
    let text = Case::named("five_bar_leg").text;
    let text = text.replace("thigh = 150", "thigh = 140").replace("shin = 270", "shin = 290");
    let definition = Definition::read(&text);
    let samples = Track::explore(&Newton::assemble(&definition).unwrap(), 0.3, 0.05).samples;
    let q: Vec<_> = samples.iter().map(|it| [it.drive.at[0], it.drive.at[1]]).collect();
    assert!(q.len() > 8);

    let (mut targets, mut back) = (q.clone(), q.clone());
    let outputs =
        |state: &five_bar_leg::Position| [state.leg_length.value(), state.leg_angle.value()];
    model.batch().position(&q, &mut targets, outputs).unwrap();
    let inputs = |state: &five_bar_leg::ik::Position| [state.rear.value(), state.front.value()];
    back.fill([0.0; 2]);
    model.ik().batch().position(&targets, &mut back, inputs).unwrap();
    for (at, sample) in samples.iter().enumerate() {
        let [x, y] = sample.motion.get("C", Quantity::Point(Order::Position));
        assert_close(&targets[at], &[x.hypot(y), y.atan2(x)], 1e-10);
        assert_close(&back[at], &q[at], 1e-10);
        assert_close(&inputs(&model.ik().position(targets[at]).unwrap()), &q[at], 1e-10);
    }
}

#[test]
fn a_mirror_range_stays_out_of_reach_while_its_gaps_remain() {
    kinemacro::mechanism! {
        mod double_rocker {
            param rod = 30 mm;
            ground { A: (0, 0), D: (100 mm, 0) }
            link driver   { A, B: 70 mm }
            link coupler  { B, C: rod }
            link follower { D, C: 80 mm }
            input theta = angle(driver);
            assemble { theta: 50 deg, C: (70 mm, 70 mm) }
        }
    }
    // The links close while the diagonal BD lies between 80 mm − rod and 80 mm + rod.
    for (rod, has_gap_at_zero) in [(0.03, true), (0.02, true), (0.045, true), (0.06, false)] {
        let model = double_rocker::Params { rod }.build().unwrap();
        for degrees in (-179..180).step_by(2) {
            let theta = f64::from(degrees).to_radians();
            let diagonal = f64::hypot(0.1 - 0.07 * theta.cos(), 0.07 * theta.sin());
            let is_reached = (diagonal - 0.08).abs() < rod && (degrees > 0 || !has_gap_at_zero);
            assert_eq!(model.position(theta).is_ok(), is_reached, "{rod} at {degrees}");
        }
    }
}

#[test]
fn a_refusal_names_each_parameter_that_it_rests_on() {
    kinemacro::mechanism! {
        mod plate {
            param length = 4;
            param side = 3;
            param weight = 1 kg;
            ground { O }
            link lever { O, R: length, S: left(O, R, side, 5) }
            mass lever: weight at S;
            input theta = angle(lever);
            assemble { theta: 0 deg }
        }
    }
    let error = plate::Params { side: 0.5, ..Default::default() }.build().unwrap_err();
    assert_eq!(error.joint(), "length, side");
}
