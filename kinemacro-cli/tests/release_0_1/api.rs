//! The generated Rust that the manual lists in its tables and its programs do not call.
//!
//! The yoke of `rig` is at x = 0.1 cos θ, and has a mass of 2.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, FRAC_PI_6, PI, TAU};

use kinemacro::analysis::{CentreKind, Cycle, InputRange, Location};
use kinemacro::nalgebra::{self, Isometry2, Point2, Vector2};
use kinemacro::{BatchError, Error, Real};

use crate::assert_near;

kinemacro::mechanism! {
    mod rig = "tests/release_0_1/files/rig.mech";
    mod arm = "tests/release_0_1/files/arm.mech";
    mod toggle = "tests/release_0_1/files/toggle.mech";
    mod coupled = "tests/release_0_1/files/coupled.mech";
    mod platform = "tests/release_0_1/files/three_rpr.mech";
    mod spellings = "tests/release_0_1/files/spellings.mech";
}

#[track_caller]
fn assert_vector(actual: Vector2<f64>, x: f64, y: f64) {
    assert_near(actual.x, x);
    assert_near(actual.y, y);
}

fn copy<T: Copy>(value: T) -> T {
    value
}

#[test]
fn states() -> Result<(), Error> {
    fn reach<T: Real>() -> Result<T, Error> {
        let state: rig::Position<T> = rig::position(nalgebra::convert(0.0))?;
        Ok(state.reach.value())
    }
    assert!((reach::<f32>()? - 0.1).abs() < 1e-6);
    let _: rig::Velocity<f64> = rig::velocity(0.0, 1.0)?;
    let s: rig::Acceleration<f64> = rig::acceleration(FRAC_PI_2, 2.0, 3.0)?;
    let (place, pose): (Point2<f64>, Isometry2<f64>) = (s.P.position(), s.crank.pose());
    assert_vector(place.coords, 0.0, 0.1);
    assert_vector(s.P.acceleration(), -0.3, -0.4);
    assert_vector(pose * Vector2::x(), 0.0, 1.0);
    assert_vector(s.yoke.origin().velocity(), -0.2, 0.0);
    assert_near(s.crank.angle() - s.ground.angle(), FRAC_PI_2);
    assert_near(s.pinion.angular_velocity(), -4.0);
    assert_near(s.pinion.angular_acceleration(), -6.0);
    assert_near(s.slot.travel(), 0.1);
    assert_vector(s.slot.axis(), 0.0, 1.0);
    assert_vector(s.slot.coriolis(), 0.0, 0.0);
    assert_near(s.tyre.velocity(), -0.2);
    assert_near(s.tyre.acceleration(), -0.3);
    assert_near(s.theta.velocity(), 2.0);
    assert_near(s.reach.acceleration(), -0.3);

    let s = spellings::position(0.0)?;
    assert_near(s.r#type.angle(), 0.0);
    assert_near(s.self_.value(), 0.02 * FRAC_PI_6);
    Ok(())
}

/// The module's functions and a model's methods have the same names and arguments.
macro_rules! calls {
    ($($owner:tt)*) => {{
        let (q, qd, qdd) = ([0.0, FRAC_PI_2], [1.0, 0.0], [0.0, 0.0]);
        let p = $($owner)*position(q)?;
        let v = $($owner)*velocity_near(q, qd, &p)?;
        let a = $($owner)*acceleration_near(q, qd, qdd, &v)?;
        assert_near($($owner)*position_near(q, &a)?.reach.value(), 0.3);
        assert_near($($owner)*position_near(q, &p)?.height.value(), 0.25);
        assert_near($($owner)*velocity_near(q, qd, &a)?.height.velocity(), 0.3);
        assert_near($($owner)*acceleration_near(q, qd, qdd, &p)?.reach.acceleration(), -0.3);
        assert_near($($owner)*velocity(q, qd)?.reach.velocity(), -0.25);
        assert_near($($owner)*acceleration(q, qd, qdd)?.height.acceleration(), -0.25);
        let q = [(1.0, 0.0), (0.0, 2.0)];
        assert_near($($owner)*position_from_cos_sin(q)?.elbow.value(), FRAC_PI_2);
        assert_near($($owner)*velocity_from_cos_sin(q, qd)?.height.velocity(), 0.3);
        assert_near($($owner)*acceleration_from_cos_sin(q, qd, qdd)?.reach.acceleration(), -0.3);
    }};
}

/// Likewise for batches.
macro_rules! batches {
    ($($owner:tt)*) => {{
        let (q, qd, qdd, mut out) = ([[0.0, FRAC_PI_2]], [[1.0, 0.0]], [[0.0, 0.0]], [0.0]);
        $($owner)*position(&q, &mut out, |s| s.reach.value())?;
        assert_near(out[0], 0.3);
        $($owner)*velocity(&q, &qd, &mut out, |s| s.reach.velocity())?;
        assert_near(out[0], -0.25);
        $($owner)*acceleration(&q, &qd, &qdd, &mut out, |s| s.reach.acceleration())?;
        assert_near(out[0], -0.3);
    }};
}

#[test]
fn functions_models_and_inverses() -> Result<(), Error> {
    let model: arm::Model<f64> = copy(arm::Params { upper: 0.3, fore: 0.25 }.build()?);
    calls!(arm::);
    calls!(model.);
    batches!(arm::batch::);
    batches!(model.batch().);

    let (tip, speed, rest, mut out) = ([0.3, 0.25], [-0.25, 0.3], [0.0; 2], [0.0]);
    let last = arm::ik::velocity(tip, speed)?;
    assert_near(last.shoulder.velocity(), 1.0);
    assert_near(arm::ik::position_near(tip, &last)?.elbow.value(), FRAC_PI_2);
    assert_near(arm::ik::acceleration(tip, rest, rest)?.jacobian()?[(0, 1)], 1.0 / 0.3);
    assert_near(model.ik().velocity_near(tip, speed, &last)?.shoulder.velocity(), 1.0);
    assert_near(model.ik().acceleration(tip, rest, rest)?.elbow.value(), FRAC_PI_2);
    arm::ik::batch::position(&[tip], &mut out, |s| s.elbow.value())?;
    assert_near(out[0], FRAC_PI_2);

    let last = platform::position([0.46, 0.48, 0.47])?;
    let next = platform::velocity_near([0.461, 0.48, 0.47], [0.0; 3], &last)?;
    assert_near(next.B1.position().coords.norm(), 0.461);
    Ok(())
}

#[test]
fn forces() -> Result<(), Error> {
    // At rest with the crank upright, by the equilibrium of each link.
    let loads = rig::Loads { push: Vector2::new(10.0, 0.0), brake: 0.5, drag: 2.0 };
    let s = rig::acceleration(FRAC_PI_2, 0.0, 0.0)?;
    assert_near(s.efforts(&loads)?, 4.5);
    let r: rig::Reactions<f64> = s.reactions(&loads)?;
    assert_vector(r.C.on_wheel, 5.0, 0.0);
    assert_vector(r.Q.on_ground, 20.0, 0.0);
    assert_vector(r.stroke.force, 0.0, 20.0);
    assert_near(r.stroke.moment, 1.5);
    assert_near(r.slot.normal, -5.0);
    assert_near(r.tyre.traction, -5.0);
    assert_vector(r.mesh.force, -20.0, 0.0);
    assert_vector(r.mesh.torques.into(), -2.0, -4.0);

    let s = rig::position(FRAC_PI_2)?;
    assert_near(s.static_efforts(&rig::Loads::default())?, 0.0);
    assert_near(s.mass_matrix()?[(0, 0)], 0.02);
    assert_near(s.potential_energy(), 0.0);
    let s = rig::velocity(FRAC_PI_3, 2.0)?;
    assert_near(s.kinetic_energy(), 0.03);
    assert_near(s.bias()[0], -0.2);
    let s = rig::acceleration(FRAC_PI_2, 2.0, 3.0)?;
    assert_vector(s.shaking_force(), 0.6, 0.0);
    assert_near(s.shaking_moment(), 0.0);

    let [_, elbow] = arm::position([0.0, 0.0])?.static_efforts(&arm::Loads::default())?;
    assert_near(elbow, 0.4 * 9.81 * 0.25);
    assert_near(toggle::acceleration(0.0, 1.0, 1.0)?.efforts(&toggle::Loads {})?, 0.0);
    Ok(())
}

#[test]
fn errors() -> Result<(), Error> {
    let error: Box<dyn std::error::Error> = copy(toggle::position(1.0).err().unwrap()).into();
    assert!(matches!(error.downcast_ref(), Some(Error::Unreachable { joint: "B", group: _, .. })));
    assert_eq!(toggle::position(1.0).err().unwrap().joint(), "B");
    assert!(toggle::position(FRAC_PI_6).is_ok());
    let singular = toggle::velocity(FRAC_PI_6, 1.0);
    assert!(matches!(singular, Err(Error::Singular { joint: "B", group: _, .. })));
    assert!(!matches!(singular, Err(Error::NoConvergence { joint: _, group: _, .. })));
    assert!(matches!(toggle::position(f64::NAN), Err(Error::NotFinite { joint: "theta", .. })));
    let nowhere = arm::position_from_cos_sin([(0.0, 0.0), (1.0, 0.0)]);
    assert!(matches!(nowhere, Err(Error::NotFinite { .. })));
    let refusal = rig::Params { throw: -1.0 }.build();
    assert!(matches!(refusal, Err(Error::InvalidParam { param: "throw", demand: _, .. })));
    let open = coupled::acceleration(1.0, 0.0, 0.0)?.reactions(&coupled::Loads { drag: 1.0 });
    assert!(matches!(open, Err(Error::Indeterminate { joint: _, .. })));
    let unknown = toggle::position(0.0)?.centres()?.between("ground", "lid");
    assert!(matches!(unknown, Err(Error::UnknownLink { link: "lid", .. })));

    let batch = |out: &mut [f64]| toggle::batch::position(&[0.0, 1.0], out, |s| s.status.value());
    let (failed, short) = (batch(&mut [0.0; 2]).unwrap_err(), batch(&mut [0.0]).unwrap_err());
    let BatchError::Failed { count: 1, first: 1, error, .. } = failed else { panic!("{failed}") };
    assert_eq!(Error::from(failed), error);
    assert!(matches!(short, BatchError::LengthMismatch { slice: "out", len: 1, expected: 2, .. }));
    assert!(matches!(short.into(), Error::LengthMismatch { slice: "out", .. }));
    Ok(())
}

#[test]
fn analysis() -> Result<(), Error> {
    let s = rig::acceleration(FRAC_PI_2, 2.0, 3.0)?;
    assert_vector(s.P.relative_to(&s.O).tangential_velocity(), -0.2, 0.0);
    assert_vector(s.yoke.coincident_point(&s.P).acceleration(), -0.3, 0.0);
    assert_vector(s.stroke.sliding_velocity(), -0.2, 0.0);
    assert_vector(s.slot.sliding_acceleration(), 0.0, -0.4);
    assert_near(s.pinion.velocity_ratio(&s.crank).unwrap(), -2.0);
    assert_near(s.stroke.mechanical_advantage(&s.theta).unwrap().abs(), 10.0);
    assert_vector(s.crank.slowest_point(&s.O, &s.P).unwrap().velocity, 0.0, 0.0);
    for (links, kind) in [
        (["ground", "crank"], CentreKind::Fixed),
        (["rod", "wheel"], CentreKind::Permanent),
        (["pinion", "crank"], CentreKind::Neither),
    ] {
        assert_eq!(s.centres()?.between(links[0], links[1])?.kind, kind);
    }
    match s.centres()?.between("ground", "yoke")?.location {
        Location::Infinity(direction) => assert_near(direction.x, 0.0),
        Location::Point(_) | Location::Undetermined => panic!("the yoke translates"),
    }

    let InputRange { assembled, min, max, period, .. } = toggle::input_range::<f64>();
    assert_eq!((assembled, period), (0.0, None));
    let found = InputRange::search(0.0, PI, toggle::position)?;
    for limit in [min, max, found.min, found.max] {
        assert!((limit.unwrap().abs() - FRAC_PI_6).abs() < 1e-6);
    }
    let stroke = |q| Ok(rig::velocity(q, 1.0)?.stroke);
    let extremes = Cycle::periodic(1.0, TAU).extremes(stroke)?;
    assert_near(extremes.stroke(), 0.2);
    assert_near(extremes.max.value, 0.1);
    assert_near(extremes.time_ratio.unwrap(), 1.0);
    let turning = toggle::cycle::<f64>().extremes(|q| Ok(toggle::velocity(q, 1.0)?.crank))?;
    assert_eq!(turning.advance, None);
    let limit = Cycle::between(1.0, 4.0).limit_positions(stroke).nth(1).unwrap()?;
    assert_near(limit.input, PI);
    Ok(())
}
