//! The generated methods for forces, against the cases, published values and statics done by hand.

use crate::assert_close;
use crate::generated::{coaxial_leg, engine_loaded, five_bar_leg, watt_loaded};
use kinemacro::nalgebra::{Vector2, convert};
use kinemacro::{Error, Real, mechanism};
use kinemacro_engine::Mechanism;
use kinemacro_tests::{Case, Drive, numbers};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_3, PI};

mechanism! {
    mod arm {
        param hand = 2 kg;
        ground { O: (0, 0) }
        link upper { O, E: 0.4 m }
        link fore { E, W: 0.3 m }
        mass upper: 3 kg at E;
        mass fore: hand at W, inertia 0.05;
        gravity (0, -10);
        load push = force(W);
        load brake = torque(fore);
        input motor = 90 deg - 50 * angle(upper);
        input elbow = angle(fore, upper);
        output x = x(W);
        output y = y(W);
        inverse ik(x, y);
        assemble { motor: 90 deg, elbow: 60 deg }
    }

    mod press {
        ground { O: (0, 0), G: (0, 0.5 m) }
        link pinion { G }
        link wheel { O, A: 0.3 m }
        link rod { A, B: 0.5 m }
        link ram { B, T: (0, 0.1 m) }
        gear mesh: pinion(G, 10) with wheel(O, 40);
        slide stroke: ram on ground along O at 0 deg;
        load work = force(T);
        input theta = angle(pinion);
        assemble { theta: -360 deg, B: (0.4 m, 0) }
    }

    mod cart {
        ground { O: (0, 0) }
        link disc { C }
        roll tread: disc(C, 0.5 m) on ground along O at 0 deg;
        mass disc: 4 kg at C, inertia 0.5;
        gravity (0, -10);
        input s = x(C);
        assemble { s: 0 m }
    }

    mod parallel {
        ground { A: (0, 0), D: (2 m, 0) }
        link crank { A, B: 1 m }
        link plate { B, C: 2 m }
        link other { D, C: 1 m }
        mass plate: 1 kg at C;
        gravity (0, -10);
        input theta = angle(crank);
        assemble { theta: 90 deg, C: (2 m, 1 m) }
    }

    mod coupled {
        ground { A: (0, 0), D: (2 m, 0), F: (1 m, 1 m) }
        link crank { A, B: 1 m }
        link plate { B, C: 2 m, E: (1 m, 1 m) }
        link other { D, C: 1 m }
        link third { F, E: 1 m }
        mass plate: 1 kg at C;
        gravity (0, -10);
        input theta = angle(crank);
        assemble { theta: 90 deg, C: (2 m, 1 m), E: (1 m, 2 m) }
    }

    mod awkward {
        ground { T: (0, 0) }
        link self { T, type: 1 m }
        link results { type, loads: 1 m }
        load zero = force(loads);
        load fn = torque(self);
        load crate = force(type);
        input efforts = angle(self);
        input on_self = angle(results);
        inverse PinT(on_self, efforts);
        inverse into_reactions(efforts, on_self);
        assemble { efforts: 0 deg, on_self: 0 deg }
    }

    mod floating {
        ground { O: (0, 0) }
        link body { P }
        mass body: 2 kg at P, inertia 3;
        input x = x(P);
        input y = y(P);
        input turn = angle(body);
        assemble { x: 0, y: 0, turn: 0 }
    }
}

/// The efforts for a drive and the components of the loads.
type Efforts<'a, T> = dyn Fn(&Drive, &[f64]) -> Result<Vec<T>, Error> + 'a;

fn check_efforts<T: Real + Into<f64>>(tolerance: f64) {
    let one =
        |drive: &Drive| [&drive.at, &drive.speed, &drive.accel].map(|it| convert::<_, T>(it[0]));
    let two = |drive: &Drive| {
        [&drive.at, &drive.speed, &drive.accel].map(|it| [it[0], it[1]].map(convert::<_, T>))
    };
    let check = |name, efforts: &Efforts<T>| {
        let case = Case::named(name);
        for sample in &case.samples {
            let actual = efforts(&sample.drive, &numbers(&sample.json["load"])).unwrap();
            let expected = (case.definition.inputs.iter())
                .flat_map(|input| numbers(&sample.json["expect"]["efforts"][&*input.name]));
            let actual: Vec<f64> = actual.into_iter().map(Into::into).collect();
            assert_close(&actual, &expected.collect::<Vec<_>>(), tolerance);
        }
    };
    check("watt_loaded", &|drive, load| {
        let [q, qd, qdd] = one(drive);
        let work = Vector2::from_column_slice(load).map(convert);
        Ok(vec![watt_loaded::acceleration(q, qd, qdd)?.efforts(&watt_loaded::Loads { work })?])
    });
    check("engine_loaded", &|drive, _| {
        let [q, qd, qdd] = one(drive);
        Ok(vec![engine_loaded::acceleration(q, qd, qdd)?.efforts(&engine_loaded::Loads {})?])
    });
    check("five_bar_leg", &|drive, _| {
        let [q, qd, qdd] = two(drive);
        Ok(five_bar_leg::acceleration(q, qd, qdd)?.efforts(&Default::default())?.to_vec())
    });
}

#[test]
fn efforts_of_the_cases() {
    check_efforts::<f64>(1e-10);
    check_efforts::<f32>(1e-4);
}

#[test]
fn published_forces_of_the_watt_six_bar() {
    let work = Vector2::new(50.0, 25.0);
    let state = watt_loaded::acceleration(0.0, FRAC_PI_3, 0.0).unwrap();
    let torque = state.efforts(&watt_loaded::Loads { work }).unwrap();
    assert!((torque - 1844.31747).abs() < 5e-6, "{torque}");

    let text = Case::named("watt_loaded").text.replace("gravity (0, -9.81);", "");
    let weightless = text.parse::<Mechanism>().unwrap().with_load("work", work.as_slice()).unwrap();
    let forces = weightless.acceleration(&[0.0], &[FRAC_PI_3], &[]).unwrap().forces().unwrap();
    assert!((forces.efforts[0] - 1474.55499).abs() < 5e-6);
    let pins = forces.reactions.unwrap().pins;
    let published = [-556.917192, -367.068712, 91.8642467, -303.77418];
    assert_close(&[pins[0][1], pins[1][1]].concat(), &published, 1e-8);

    // Forces add, so taking away those of the weights alone leaves the same.
    let moving = state.reactions(&watt_loaded::Loads { work }).unwrap();
    let at_rest = watt_loaded::acceleration(0.0, 0.0, 0.0).unwrap();
    let at_rest = at_rest.reactions(&Default::default()).unwrap();
    let (a, g) = (moving.A.on_ab - at_rest.A.on_ab, moving.G.on_cfg - at_rest.G.on_cfg);
    assert_close(&[a.x, a.y, g.x, g.y], &published, 1e-8);
}

#[test]
fn a_geared_arm_at_rest() {
    // The upper arm is level and the forearm upright.
    let state = arm::position([FRAC_PI_2, FRAC_PI_2]).unwrap();
    let loads = arm::Loads { push: Vector2::new(5.0, 0.0), brake: 0.25 };
    let held = state.static_efforts(&loads).unwrap();
    assert_close(&held, &[-(20.0 + 1.5 - 0.25) / 50.0, 1.5 - 0.25], 1e-14);
    assert_close(&[state.potential_energy()], &[2.0 * 10.0 * 0.3], 1e-14);

    let heavier = arm::Params { hand: 7.0 }.build().unwrap();
    let state = heavier.acceleration([FRAC_PI_2; 2], [0.0; 2], [0.0; 2]).unwrap();
    let none = arm::Loads::default();
    assert_close(&state.efforts(&none).unwrap(), &[-40.0 / 50.0, 0.0], 1e-14);
    let reactions = state.reactions(&none).unwrap();
    assert_close(reactions.O.on_upper.as_slice(), &[0.0, 100.0], 1e-14);
    assert_close(reactions.O.on_ground.as_slice(), &[0.0, -100.0], 1e-14);
    assert_close(reactions.E.on_fore.as_slice(), &[0.0, 70.0], 1e-14);
}

#[test]
fn an_inverse_gives_the_efforts_of_its_own_drivers() {
    let loads = arm::Loads { push: Vector2::new(5.0, -2.0), brake: 0.25 };
    let state = arm::acceleration([3.0, 1.0], [20.0, -1.0], [70.0, 3.0]).unwrap();
    let (at, speed, accel) = (state.W.position(), state.W.velocity(), state.W.acceleration());
    let inverse = arm::ik::acceleration(at.into(), speed.into(), accel.into()).unwrap();
    let at_the_hand = Vector2::from(inverse.efforts(&loads).unwrap());
    let at_the_joints = state.jacobian().unwrap().transpose() * at_the_hand;
    assert_close(at_the_joints.as_slice(), &state.efforts(&loads).unwrap(), 1e-12);
}

#[test]
fn a_press_with_a_load_and_no_mass() {
    // The crank is upright, so the rod is the long side of a 3-4-5 triangle.
    let state = press::acceleration(-2.0 * PI, 7.0, 3.0).unwrap();
    let loads = press::Loads { work: Vector2::new(-400.0, 0.0) };
    assert_close(&[state.efforts(&loads).unwrap()], &[400.0 * 0.3 / 4.0], 1e-13);
    let press::Reactions { B, stroke, mesh, .. } = state.reactions(&loads).unwrap();
    assert_close(B.on_ram.as_slice(), &[400.0, -300.0], 1e-13);
    let slide = [stroke.force.x, stroke.force.y, stroke.normal, stroke.traction, stroke.moment];
    assert_close(&slide, &[0.0, 300.0, 300.0, 0.0, -40.0], 1e-13);
    assert_close(&mesh.torques, &[-30.0, -120.0], 1e-13);
    assert_close(mesh.force.as_slice(), &[120.0 / 0.4, 0.0], 1e-13);
}

#[test]
fn a_wheel_pushed_at_its_hub() {
    let state = cart::acceleration(1.0, 2.0, 3.0).unwrap();
    assert_close(&[state.efforts(&cart::Loads {}).unwrap()], &[(4.0 + 2.0) * 3.0], 1e-14);
    assert_close(state.mass_matrix().unwrap().as_slice(), &[4.0 + 2.0], 1e-14);
    let tread = state.reactions(&cart::Loads {}).unwrap().tread;
    assert_close(&[tread.traction, tread.normal, tread.moment], &[-6.0, 40.0, 0.0], 1e-14);
    assert_close(state.shaking_force().as_slice(), &[-12.0, 0.0], 1e-14);
    assert_close(&[state.shaking_moment()], &[12.0 * 0.5 + 0.5 * 6.0], 1e-14);
}

#[test]
fn a_change_point_has_efforts_but_no_reactions() {
    let state = parallel::acceleration(0.0, 2.0, 3.0).unwrap();
    assert_close(&[state.efforts(&Default::default()).unwrap()], &[13.0], 1e-14);
    let error = state.reactions(&Default::default()).unwrap_err();
    assert!(matches!(error, Error::Singular { joint: "B" | "C" | "D", .. }), "{error}");

    let near = parallel::acceleration(1e-3_f64, 0.0, 0.0).unwrap();
    let pull = near.reactions(&Default::default()).unwrap().D.on_other;
    assert_close(pull.as_slice(), &[10.0 / 1e-3_f64.tan(), 10.0], 1e-12);
}

#[test]
fn a_redundant_link_leaves_the_efforts() {
    let state = coupled::acceleration(FRAC_PI_3, 2.0, 3.0).unwrap();
    assert_close(&[state.efforts(&Default::default()).unwrap()], &[5.0 + 3.0], 1e-14);
    let error = state.reactions(&Default::default()).unwrap_err();
    assert!(matches!(error, Error::Indeterminate { joint: "E", .. }), "{error}");
}

#[test]
fn bad_loads_are_refused_by_name() {
    let state = arm::acceleration([1.0_f32, 1.0], [0.0; 2], [0.0; 2]).unwrap();
    for bad in [f32::NAN, f32::INFINITY, -f32::MAX] {
        let push = arm::Loads { push: Vector2::new(0.0, bad), brake: 0.0 };
        let brake = arm::Loads { brake: bad, ..Default::default() };
        for (loads, name) in [(push, "push"), (brake, "brake")] {
            let errors = [
                state.efforts(&loads).err(),
                state.static_efforts(&loads).err(),
                state.reactions(&loads).err(),
            ];
            for error in errors {
                assert!(
                    matches!(error, Some(Error::NotFinite { joint, .. }) if joint == name),
                    "{error:?}"
                );
            }
        }
    }
}

#[test]
fn the_mass_matrix_and_the_energies_agree_with_the_efforts() {
    for sample in Case::named("five_bar_leg").samples {
        let Drive { at, speed, accel } = &sample.drive;
        let [q, qd, qdd] = [at, speed, accel].map(|it| Vector2::from_column_slice(it));
        let solve = |q: Vector2<f64>, qd: Vector2<f64>, qdd: Vector2<f64>| {
            five_bar_leg::acceleration(q.into(), qd.into(), qdd.into()).unwrap()
        };
        let efforts =
            |qd, qdd| Vector2::from(solve(q, qd, qdd).efforts(&Default::default()).unwrap());
        let (pose, zero) = (five_bar_leg::position(q.into()).unwrap(), Vector2::zeros());
        let mass = pose.mass_matrix().unwrap();
        assert_close(&[0.5 * qd.dot(&(mass * qd))], &[solve(q, qd, qdd).kinetic_energy()], 1e-12);
        assert_close(
            (mass * qdd + efforts(qd, zero)).as_slice(),
            efforts(qd, qdd).as_slice(),
            1e-12,
        );
        assert_close(
            &pose.static_efforts(&Default::default()).unwrap(),
            efforts(zero, zero).as_slice(),
            1e-12,
        );

        let energy = |time: f64| {
            let state = solve(q + (qd + qdd * (time / 2.0)) * time, qd + qdd * time, qdd);
            state.kinetic_energy() + state.potential_energy()
        };
        let rate = (energy(1e-6) - energy(-1e-6)) / 2e-6;
        assert_close(&[rate, 1.0], &[efforts(qd, qdd).dot(&qd), 1.0], 1e-7);
    }
}

#[test]
fn forces_in_a_batch() {
    let loads = press::Loads { work: Vector2::new(-400.0, 30.0) };
    let read = |state: &press::Acceleration| {
        let normal = state.reactions(&loads).map(|all| all.stroke.normal);
        [state.efforts(&loads), normal].map(|result| result.unwrap_or(-1.0))
    };
    let mut q: Vec<f64> = (0..37).map(f64::from).collect();
    q[20] = f64::NAN;
    let (rates, mut out) = ([1.0; 37], [[0.0; 2]; 37]);
    assert!(press::batch::acceleration(&q, &rates, &rates, &mut out, read).is_err());
    for (&q, out) in q.iter().zip(out) {
        let alone = press::acceleration(q, 1.0, 1.0).map_or([-1.0; 2], |state| read(&state));
        assert_close(&out, &alone, 1e-12);
    }
}

#[test]
fn without_masses_or_loads_the_efforts_are_zero() {
    let state = coaxial_leg::acceleration([-2.5, -0.6], [1.0, 2.0], [3.0, 4.0]).unwrap();
    assert_eq!(state.efforts(&Default::default()), Ok([0.0; 2]));
}

#[test]
fn a_body_that_only_inputs_hold() {
    let state = floating::acceleration([1.0; 3], [1.0; 3], [1.0, 2.0, 3.0]).unwrap();
    assert_eq!(state.efforts(&floating::Loads {}), Ok([2.0, 4.0, 9.0]));
    assert!(state.reactions(&floating::Loads {}).is_ok());
}

#[test]
fn names_do_not_clash_and_a_load_on_a_pin_is_shared() {
    let loads = awkward::PinT::Loads {
        zero: Vector2::new(1.0, 0.0),
        r#fn: 2.0,
        crate_: Vector2::new(0.0, 4.0),
    };
    let state = awkward::acceleration([0.0; 2], [0.0; 2], [0.0; 2]).unwrap();
    assert_eq!(state.efforts(&loads), Ok([-6.0, 0.0]));
    let pin = state.reactions(&loads).unwrap().r#type;
    assert_eq!([pin.on_self, pin.on_results], [Vector2::new(1.0, 4.0), Vector2::new(-1.0, 0.0)]);
}

#[test]
fn a_wheel_that_is_driven_by_its_travel_is_pushed_at_its_centre() {
    kinemacro::mechanism! {
        mod disc {
            ground { G: (0, 0) }
            link wheel { C }
            roll floor: wheel(C, 50 mm) on ground along G at 0 deg;
            mass wheel: 2 kg at C, inertia 0.0025;
            gravity (0, -9.81);
            input way = travel(floor);
            assemble { way: 0 }
        }
    }
    // A solid disc takes 3/2 m a, of which the floor holds back a third.
    let state = disc::acceleration(0.3, 4.0, 1.0).unwrap();
    let floor = state.reactions(&disc::Loads {}).unwrap().floor;
    let found = [state.efforts(&disc::Loads {}).unwrap(), floor.traction, floor.normal];
    assert_close(&found, &[3.0, -1.0, 19.62], 1e-14);
}
