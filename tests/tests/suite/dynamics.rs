//! `forward_dynamics`, `linearize` and `step` from the macro.

use crate::generated::{balancer, falling_four_bar, rocker_driven, rubbing_engine, sprung_leg};
use crate::{assert_close, check_each};
use kinemacro::nalgebra::Vector2;
use kinemacro::{Error, mechanism};
use kinemacro_tests::{Case, Precision, Questions};

mechanism! {
    mod slope {
        param grip = 0.5;
        param rate = 0 N/m;
        ground { O }
        link block { B }
        slide s: block on ground along O at 30 deg;
        mass block: 2 kg at B;
        gravity (0, -10);
        friction s: grip;
        spring coil: travel(s), stiffness rate, free 1 m;
        input step = travel(s);
        assemble { step: 0 }
    }

    mod wedge {
        ground { O }
        link driver { A }
        link lifted { B }
        slide floor: driver on ground along O at 0 deg;
        slide wall: lifted on ground along O at 90 deg;
        slide face: B on driver along A at 80 deg;
        friction wall: 0.3;
        friction face: 0.3;
        load weight = effort(travel(wall));
        input push = travel(floor);
        assemble { push: 0 }
    }

    mod light_hand {
        ground { O }
        link upper { O, E: 1 m }
        link fore { E, W: 1 m }
        mass upper: 1 kg at E;
        input shoulder = angle(upper);
        input elbow = angle(fore);
        assemble { shoulder: 0 deg, elbow: 60 deg }
    }
}

/// The inputs of a mechanism, from numbers and back.
trait Inputs: Copy {
    fn of(values: &[f64]) -> Self;
    fn numbers(self) -> Vec<f64>;
}

macro_rules! inputs {
    ($($float:ty)*) => {$(
        impl Inputs for $float {
            fn of(values: &[f64]) -> Self { kinemacro::nalgebra::convert(values[0]) }
            fn numbers(self) -> Vec<f64> { vec![kinemacro::nalgebra::convert(self)] }
        }
        impl Inputs for [$float; 2] {
            fn of(values: &[f64]) -> Self { [Inputs::of(values), Inputs::of(&values[1..])] }
            fn numbers(self) -> Vec<f64> { self.map(Inputs::numbers).concat() }
        }
    )*};
}
inputs!(f32 f64);

/// The verdicts on one case. `$loads` makes its loads from their components.
macro_rules! verdicts {
    ($name:ident [$($input:ident)*] $float:ty, $precision:expr, $loads:expr) => {{
        let Questions { forward, linear, motions } = Questions::of(&Case::named(stringify!($name)));
        let (tolerance, (dt, drift)) = ($precision.tolerance(), Questions::stepping($precision));
        let loads: fn(&[f64]) -> _ = $loads;
        let mut verdicts = Vec::new();
        for it in forward {
            let [q, qd, efforts] = [&it.q, &it.qd, &it.efforts].map(|list| Inputs::of(list));
            let read = |state: &$name::Acceleration<$float>| [$(state.$input.acceleration().numbers()),*].concat();
            let (loads, mut out) = (loads(&it.load), vec![Vec::new(); 19]);
            let state = $name::forward_dynamics::<$float>(q, qd, efforts, &loads).unwrap();
            $name::batch::forward_dynamics(&[q; 19], &[qd; 19], &[efforts; 19], &loads, &mut out, read).unwrap();
            // An acceleration is a small difference of large efforts.
            verdicts.extend([&read(&state), &out[0], &out[18]].map(|found| it.check(found, tolerance * 10.0)));
        }
        for it in linear {
            let [q, qd, efforts] = [&it.q, &it.qd, &it.efforts].map(|list| Inputs::of(list));
            let (a, b) = $name::linearize::<$float>(q, qd, efforts, &loads(&it.load)).unwrap();
            let by_rows = [a.transpose().as_slice(), b.transpose().as_slice()].concat();
            verdicts.push(it.check(&Vec::from_iter(by_rows.into_iter().flat_map(Inputs::numbers)), tolerance));
        }
        // Only a simulation passes a dead centre of the inputs.
        for it in motions.iter().filter(|_| stringify!($name) != "rocker_driven") {
            let [mut q, mut qd, efforts] = [&it.q, &it.qd, &it.efforts].map(|list| Inputs::of(list));
            for _ in 0..(it.time / dt).round() as usize {
                (q, qd) = $name::step::<$float>(q, qd, efforts, &loads(&it.load), Inputs::of(&[dt])).unwrap();
            }
            verdicts.push(it.check(&[q, qd].map(Inputs::numbers).concat(), drift));
        }
        Vec::from_iter(verdicts.into_iter().map(|it| it.map_err(|why| format!("{} {why}", stringify!($name)))))
    }};
}

macro_rules! all_cases {
    ($float:ty, $precision:expr) => {
        let all = [
            verdicts!(falling_four_bar [theta] $float, $precision, |_| Default::default()),
            verdicts!(rocker_driven [psi] $float, $precision, |_| Default::default()),
            verdicts!(balancer [pitch motor] $float, $precision, |_| Default::default()),
            verdicts!(rubbing_engine [theta] $float, $precision, |load| rubbing_engine::Loads { gas: Inputs::of(load) }),
            verdicts!(sprung_leg [rear front] $float, $precision, |load| {
                sprung_leg::Loads { foot: Vector2::from(<[$float; 2]>::of(load)) }
            }),
        ];
        check_each(all.concat(), |verdict| verdict);
    };
}

#[test]
fn the_cases_in_f64() {
    all_cases!(f64, Precision::F64);
}

#[test]
fn the_cases_in_f32() {
    all_cases!(f32, Precision::F32);
}

#[test]
fn a_block_on_a_slope_slides_or_sticks() {
    // Its weight has 10 N down the slope, and 10 √3 N across it.
    let (across, none) = (10.0 * 3.0_f64.sqrt(), slope::Loads::default());
    let acceleration = |grip, speed, effort| {
        let model = slope::Params { grip, rate: 0.0 }.build().unwrap();
        model.forward_dynamics(0.0, speed, effort, &none).unwrap().step.acceleration()
    };
    let found =
        [acceleration(0.5, 1.0, 0.0), acceleration(0.5, -1.0, 0.0), acceleration(0.5, 0.0, 0.0)];
    let [up, down] = [-10.0 - across / 2.0, -10.0 + across / 2.0].map(|force| force / 2.0);
    assert_close(&found, &[up, down, down], 1e-14);
    assert_eq!([acceleration(0.6, 0.0, 0.0), acceleration(0.6, 0.0, 20.0)], [0.0; 2]);
    assert_close(&[acceleration(0.6, 0.0, 30.0)], &[(20.0 - 0.6 * across) / 2.0], 1e-14);

    let rising = slope::acceleration(0.0, 1.0, 0.0).unwrap();
    let contact = rising.reactions(&none).unwrap().s;
    let found = [rising.efforts(&none).unwrap(), contact.normal, contact.traction];
    assert_close(&found, &[10.0 + across / 2.0, across, -across / 2.0], 1e-14);
}

#[test]
fn steps_bring_a_block_to_rest_and_leave_it_there() {
    let (model, none) =
        (slope::Params { grip: 0.7, rate: 0.0 }.build().unwrap(), slope::Loads::default());
    for speed in [1.0_f64, -1.0] {
        let (mut q, mut qd) = (0.0, speed);
        for _ in 0..5000 {
            (q, qd) = model.step(q, qd, 0.0, &none, 1e-3).unwrap();
        }
        let braking = (7.0 * 3.0_f64.sqrt() + 10.0 * speed) / 2.0;
        assert!((q - speed / (2.0 * braking)).abs() < 1e-5 && qd.abs() < 1e-12, "{q}, {qd}");
    }
}

#[test]
fn four_joints_share_the_friction_that_holds_one_crank() {
    // Each joint's friction is at most μ r F, and no force here is above 250 N.
    let (loads, most) = (rubbing_engine::Loads { gas: -100.0 }, 250.0 * (0.08 * 0.115 + 0.1 * 0.1));
    for q in (0..63).map(|at| f64::from(at) / 10.0) {
        let holding = rubbing_engine::position(q).unwrap().static_efforts(&loads).unwrap();
        let at_rest = rubbing_engine::velocity(q, 0.0).unwrap();
        for extra in (-40..=40).map(|at| f64::from(at) / 40.0 * most) {
            let qdd = at_rest.input_accelerations(holding + extra, &loads).unwrap();
            assert!(qdd * extra >= 0.0 && (qdd == 0.0 || extra.abs() > 0.3), "{q}, {extra}: {qdd}");
            assert!(qdd != 0.0 || extra.abs() < most, "{q}");
        }
    }
}

#[test]
fn a_spring_stores_energy_and_sets_the_linear_model() {
    let (model, none) =
        (slope::Params { grip: 0.0, rate: 50.0 }.build().unwrap(), slope::Loads::default());
    let pose = model.position(3.0).unwrap();
    assert_close(
        &[pose.potential_energy(), pose.static_efforts(&none).unwrap()],
        &[130.0, 110.0],
        1e-14,
    );
    let (a, b) = model.linearize(3.0, 1.0, 0.0, &none).unwrap();
    assert_close(&[a.as_slice(), b.as_slice()].concat(), &[0.0, -25.0, 1.0, 0.0, 0.0, 0.5], 1e-14);
    // It swings at 5 rad/s around 0.8 m.
    let (q, qd) = model.step_near(3.0, 0.0, 0.0, &none, 1e-3, &pose).unwrap();
    assert_close(&[q, qd], &[0.8 + 2.2 * 0.005_f64.cos(), -11.0 * 0.005_f64.sin()], 1e-13);
}

#[test]
fn a_steep_wedge_locks() {
    // Friction takes 17 deg at each face, and the wedge leaves 10 deg.
    let state = wedge::acceleration(0.0, -1.0, 0.0).unwrap();
    let error = state.efforts(&wedge::Loads { weight: -100.0 }).unwrap_err();
    assert!(matches!(error, Error::Locked { joint: "wall" | "face", .. }), "{error}");
}

#[test]
fn an_input_that_moves_no_mass_is_named() {
    let (q, zero, none) = ([0.3, 1.0], [0.0; 2], light_hand::Loads::default());
    let errors = [
        light_hand::forward_dynamics(q, zero, zero, &none).err(),
        light_hand::linearize(q, zero, zero, &none).err(),
        light_hand::step(q, zero, zero, &none, 0.01).err(),
    ];
    for error in errors {
        assert!(matches!(error, Some(Error::Massless { joint: "elbow", .. })), "{error:?}");
    }
}

#[test]
fn numbers_that_are_not_finite_are_refused() {
    let none = falling_four_bar::Loads::default();
    for [effort, dt] in [[f64::NAN, 0.01], [f64::INFINITY, 0.01], [0.0, f64::NAN]] {
        let error = falling_four_bar::step(1.0, 0.0, effort, &none, dt).unwrap_err();
        assert!(matches!(error, Error::NotFinite { .. }), "{error}");
    }
    let mut out = [0.0; 3];
    let read = |state: &falling_four_bar::Acceleration| state.theta.acceleration();
    let efforts = [0.0, f64::NAN, 0.0];
    assert!(
        falling_four_bar::batch::forward_dynamics(
            &[1.0; 3], &[0.0; 3], &efforts, &none, &mut out, read
        )
        .is_err()
    );
}
