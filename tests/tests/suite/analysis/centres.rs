//! Instant centres and rubbing velocities of generated states.

use std::f64::consts::{FRAC_PI_2, PI};

use kinemacro::analysis::{Centre, CentreKind, Location, Rubbing};
use kinemacro::nalgebra::{Point2, Vector2, convert};
use kinemacro_tests::{Case, Precision};

use super::{Float, assert_near, check_centres, check_rubbing, pair};
use crate::generated::*;
use crate::{assert_close, check_each};

kinemacro::mechanism! {
    mod adjustable {
        param crank_length = 40 mm;
        param journal = 5 mm;
        param pulley = 30 mm;
        ground { A: (0, 0), D: (100 mm, 0), E: (-100 mm, 0) }
        link crank   { A, B: crank_length }
        link coupler { B, C: 120 mm }
        link rocker  { D, C: 80 mm }
        link motor   { E }
        belt drive: crank(A, 30 mm) with motor(E, pulley);
        pin A radius 2 * journal;
        input theta = angle(crank);
        assemble { theta: 40 deg, C: (140 mm, 70 mm) }
    }
}

type Found<T> = (Vec<Centre<'static, T>>, Vec<Rubbing<'static, T>>);

macro_rules! cases {
    ($($name:ident)*) => {
        fn analyse<T: Float>(case: &str, q: T, qd: T) -> Option<Found<T>> {
            match case {
                $(stringify!($name) => Some((
                    $name::position(q).unwrap().centres().unwrap().iter().collect(),
                    $name::velocity(q, qd).unwrap().rubbing().to_vec(),
                )),)*
                _ => None,
            }
        }
    };
}

cases! {
    engine_loaded watt_loaded crank_rocker offset_slot pin_in_slot scotch_yoke slotted_six_bar
    tangent_drive trammel coupling_rod geared_five_bar parallelogram planetary rolling_wheel
    stephenson_triad drag_link engine_accelerating engine_midpoint four_bar_centres
    four_bar_coupler_point four_bar_offsets four_bar_swing shaper six_link_centres
    slider_crank_centres slider_crank_extended drawn_six_bar falling_four_bar rocker_driven
    rubbing_engine
}

fn check_case<T: Float>(case: &Case, precision: Precision) -> Result<(), String> {
    case.samples.iter().try_for_each(|sample| {
        let (q, qd) = (sample.drive.at[0], sample.drive.speed[0]);
        let (centres, rubbing) =
            analyse::<T>(&case.name, convert(q), convert(qd)).expect(&case.name);
        check_centres(sample, &centres, precision)
            .and(check_rubbing(sample, &rubbing, precision))
            .map_err(|fault| format!("{} at {q} in {precision:?}: {fault}", case.name))
    })
}

/// Where the line through `a` along `u` meets the line through `b` along `v`.
fn meet(a: Point2<f64>, u: Vector2<f64>, b: Point2<f64>, v: Vector2<f64>) -> Point2<f64> {
    a + u * ((b - a).perp(&v) / u.perp(&v))
}

#[test]
fn every_case_has_its_centres_and_rubbing_velocities() {
    let has_them = |case: &Case| {
        let mut expected = case.samples.iter().map(|sample| &sample.json["expect"]);
        expected.any(|expect| expect["centres"].is_array() || expect["rubbing"].is_array())
    };
    check_each(Case::all().into_iter().filter(has_them), |case| {
        check_case::<f64>(&case, Precision::F64).and(check_case::<f32>(&case, Precision::F32))
    });
}

#[test]
fn the_printed_distances_are_met_within_a_drawing() {
    let s = four_bar_centres::position(60_f64.to_radians()).unwrap();
    let centre = s.centres().unwrap().between("ground", "coupler").unwrap();
    assert_close(&[(centre.position().unwrap() - s.B.position()).norm()], &[0.5], 0.03);

    let s = four_bar_coupler_point::position(60_f64.to_radians()).unwrap();
    let centre = s.centres().unwrap().between("ground", "coupler").unwrap();
    for (point, printed) in [(s.B, 2.44), (s.C, 1.56), (s.E, 2.06)] {
        assert_close(&[(centre.position().unwrap() - point.position()).norm()], &[printed], 0.03);
    }
}

#[test]
fn centres_are_classed_by_their_joints() {
    use CentreKind::{Fixed, Neither, Permanent};
    let centres = slider_crank_centres::position(1.0).unwrap().centres().unwrap();
    let classes: Vec<_> = centres.iter().map(|centre| centre.kind).collect();
    assert_eq!(classes, [Fixed, Neither, Fixed, Permanent, Neither, Permanent]);

    let centres = planetary::position(1.0).unwrap().centres().unwrap();
    let pitch = centres.between("planet", "ground").unwrap();
    assert_eq!(
        (pitch.links, pitch.kind, pitch.joint),
        (["planet", "ground"], Neither, Some("mesh"))
    );
}

#[test]
fn a_misspelt_link_is_named() {
    let centres = shaper::position(1.0).unwrap().centres().unwrap();
    let error = centres.between("ground", "leaver").unwrap_err();
    assert!(error.to_string().contains("no link `leaver`"), "{error}");
    assert_eq!(centres.between("rod", "rod").unwrap().location, Location::Undetermined);
}

#[test]
fn with_one_input_centres_exist_at_zero_speed() {
    let s = crank_rocker::acceleration(1.0, 0.0, 0.0).unwrap();
    let [a, b, c, d] = [s.A, s.B, s.C, s.D].map(|point| point.position());
    let centre = s.centres().unwrap().between("ground", "coupler").unwrap();
    assert_close(&pair(centre.position().unwrap()), &pair(meet(a, b - a, d, c - d)), 1e-13);
}

/// With the crank and the rod in line, the rocker, the tie and the slider all stand still.
#[test]
fn centres_pass_smoothly_through_relative_rest() {
    let pivots = f64::hypot(1.35, 0.4);
    let opening = ((1.7 * 1.7 + pivots * pivots - 0.6 * 0.6) / (2.0 * 1.7 * pivots)).acos();
    let toggle = opening - f64::atan2(0.4, 1.35);
    let rest = six_link_centres::velocity(toggle, 1.0).unwrap();
    assert_near(rest.tie.angular_velocity(), 0.0, 1e-15);

    for offset in (1..=17).map(|power| 10_f64.powi(-power)).chain([0.0]) {
        let s = six_link_centres::position(toggle + offset).unwrap();
        let single = six_link_centres::position((toggle + offset) as f32).unwrap();
        let [c, d, e] = [s.C, s.D, s.E].map(|point| point.position());
        for (first, second, expected) in [
            ("ground", "tie", meet(c, e - c, d, Vector2::y())),
            ("rocker", "slider", meet(e, d - e, c, Vector2::y())),
        ] {
            let tolerances = if offset == 0.0 { [1e-13, 1e-5] } else { [1e-7, 2e-3] };
            let centre = s.centres().unwrap().between(first, second).unwrap();
            assert_close(&pair(centre.position().unwrap()), &pair(expected), tolerances[0]);
            let centre = single.centres().unwrap().between(first, second).unwrap();
            assert_close(&pair(centre.position().unwrap()), &pair(expected), tolerances[1]);
        }
    }
}

#[test]
fn a_rod_that_translates_for_an_instant_has_its_centre_at_infinity() {
    fn rod<T: Float>(theta: f64) -> Location<T> {
        let centres = slider_crank_centres::position(convert::<_, T>(theta)).unwrap().centres();
        centres.unwrap().between("ground", "rod").unwrap().location
    }
    for theta in [FRAC_PI_2, -FRAC_PI_2, FRAC_PI_2 + 3.0 * PI] {
        assert_close(&pair(rod::<f64>(theta).direction().unwrap().abs()), &[0.0, 1.0], 1e-12);
        assert_close(&pair(rod::<f32>(theta).direction().unwrap().abs()), &[0.0, 1.0], 1e-5);
    }
    // Just short of it, the centre is on the crank's line, straight above the slider.
    let theta = FRAC_PI_2 - 1e-7;
    let far = rod::<f64>(theta).position().unwrap();
    assert_close(&[far.y], &[far.x * theta.tan()], 1e-7);
}

#[test]
fn with_several_inputs_centres_follow_the_speeds() {
    let q = [-2.6, -0.5];
    let s = five_bar_leg::velocity(q, [2.0, 0.0]).unwrap();
    let [a, b, c, d] = [s.A, s.B, s.C, s.D].map(|point| point.position());
    let expected = pair(meet(a, b - a, d, c - d));
    let shin = s.centres().unwrap().between("ground", "rear_shin").unwrap();
    assert_close(&pair(shin.position().unwrap()), &expected, 1e-13);

    let starting = five_bar_leg::acceleration(q, [0.0; 2], [2.0, 0.0]).unwrap();
    let shin = starting.centres().unwrap().between("ground", "rear_shin").unwrap();
    assert_close(&pair(shin.position().unwrap()), &expected, 1e-13);

    for centre in five_bar_leg::velocity(q, [0.0; 2]).unwrap().centres().unwrap().iter() {
        assert_eq!(centre.location == Location::Undetermined, centre.joint.is_none());
    }
}

#[test]
fn a_state_analyses_with_its_own_parameters() {
    let params = adjustable::Params { crank_length: 0.03, journal: 0.007, pulley: 0.01 };
    let s = params.build().unwrap().velocity(1.0, -3.0).unwrap();
    let [a, b, c, d] = [s.A, s.B, s.C, s.D].map(|point| point.position());
    let centres = s.centres().unwrap();
    let position =
        |first, second| pair(centres.between(first, second).unwrap().position().unwrap());
    assert_close(&position("ground", "coupler"), &pair(meet(a, b - a, d, c - d)), 1e-13);
    // The belt's two straight runs meet here.
    assert_close(&position("crank", "motor"), &[-0.15, 0.0], 1e-13);
    assert_close(&s.rubbing().map(|rubbing| rubbing.velocity), &[0.042], 1e-15);

    let equal_pulleys = adjustable::position(1.0).unwrap().centres().unwrap();
    let direction = equal_pulleys.between("crank", "motor").unwrap().direction();
    assert_close(&pair::<f64>(direction.unwrap().abs()), &[1.0, 0.0], 1e-15);
}
