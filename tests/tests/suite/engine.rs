//! Mechanisms that are loaded at run time, against the cases and plane geometry.

use std::f64::consts::TAU;

use kinemacro_engine::sweep::Line;
use kinemacro_engine::{Error, ErrorKind, Mechanism, Source};
use kinemacro_tests::{Case, Precision, close, numbers};

use crate::{assert_close, check_each};

/// A rod of 100 mm on a crank of `throw`. A longer crank locks where the rod is upright.
const SLIDER_CRANK: &str = "
    param throw = 40 mm;
    ground { O } link crank { O, B: throw } link rod { B, P: 100 mm } link piston { P }
    slide s: piston on ground along O at 0 deg;
    input theta = angle(crank);
    output reach = x(P);
    inverse by_reach(reach);
    load gas = force(P);
    assemble { theta: 20 deg, P: (130 mm, 0) }
    assemble folded { theta: 20 deg, P: (-60 mm, 0) }";

fn slider_crank(throw: f64) -> Mechanism {
    SLIDER_CRANK.parse::<Mechanism>().unwrap().with_params(&[("throw", throw)]).unwrap()
}

/// The piston's place, and its derivative by the crank's angle. NaN where the rod does not reach.
fn piston(throw: f64, theta: f64) -> [f64; 2] {
    let (rise, run) = (throw * theta.sin(), throw * theta.cos());
    let span = (0.01 - rise * rise).sqrt();
    [run + span, -rise - rise * run / span]
}

#[test]
fn queries_give_the_points_and_links_of_every_case() {
    check_each(Case::all(), |case| {
        let mechanism: Mechanism = case.text.parse().map_err(|error| format!("{error}"))?;
        // More samples than one block holds, so that the last block is part full.
        let samples: Vec<_> = case.samples.iter().cycle().take(70).collect();
        let [q, qd, qdd] = [0, 1, 2].map(|order| {
            let each =
                samples.iter().map(|it| [&it.drive.at, &it.drive.speed, &it.drive.accel][order]);
            each.flatten().copied().collect::<Vec<_>>()
        });
        let all = mechanism.quantities();
        let points = [("position", "x y"), ("velocity", "vx vy"), ("acceleration", "ax ay")];
        let links = ["angular_velocity", "angular_acceleration"];
        let kinds =
            points.map(|it| ("points", it)).into_iter().chain(links.map(|it| ("links", (it, it))));
        for (kind, (key, parts)) in kinds {
            let is_known = |owner: &str| !samples[0].json["expect"][kind][owner].is_null();
            let is_wanted =
                |name: &str| parts.split(' ').any(|part| name.ends_with(&format!(".{part}")));
            let wanted: Vec<_> =
                all.iter().filter(|it| is_known(it.owner()) && is_wanted(it.name())).collect();
            let (names, mut owners): (Vec<_>, Vec<_>) =
                wanted.iter().map(|it| (it.name(), it.owner())).unzip();
            owners.dedup();
            let expected = samples.iter().flat_map(|sample| {
                owners.iter().flat_map(|&owner| numbers(&sample.json["expect"][kind][owner][key]))
            });
            let expected: Vec<f64> = expected.collect();
            assert!(!expected.is_empty(), "{} has no {key}", case.name);

            let (mut query, mut found) =
                (mechanism.query(&names).unwrap(), vec![0.0; expected.len()]);
            let (drive, mut first) = (&samples[0].drive, vec![0.0; names.len()]);
            query.solve_many(&q, &qd, &qdd, &mut found).unwrap();
            query.solve(&drive.at, &drive.speed, &drive.accel, &mut first).unwrap();
            first.extend(&found[names.len()..]);
            (close(&found, &expected, Precision::F64.tolerance()))
                .and(close(&first, &expected, Precision::F64.tolerance()))
                .map_err(|what| format!("{} {key}: {what}", case.name))?;
        }
        Ok(())
    });
}

#[test]
fn samples_that_fail_are_counted_and_leave_the_others_right() {
    let mut q: Vec<f64> = (0..200).map(|at| -1.2 + 0.012 * f64::from(at)).collect();
    q[100] = f64::NAN;
    let (mut query, mut out) = (slider_crank(0.125).query(&["reach", "P.vx"]).unwrap(), [0.0; 400]);
    let Err(Error::Samples { count, first, fault }) =
        query.solve_many(&q, &[1.0; 200], &[], &mut out)
    else {
        panic!("{out:?}");
    };
    let mut lacking = 0;
    for (&theta, found) in q.iter().zip(out.chunks(2)) {
        match piston(0.125, theta) {
            [place, _] if place.is_nan() => {
                lacking += usize::from(found.iter().all(|it| it.is_nan()))
            }
            expected => assert_close(found, &expected, 1e-11),
        }
    }
    assert_eq!((count, first, fault.kind), (lacking, 0, ErrorKind::Unreachable));
}

#[test]
fn a_huge_angle_is_right_in_a_block() {
    let (q, mut out) = ([0.3, 7e11, -2.0], [0.0; 3]);
    slider_crank(0.04).query(&["reach"]).unwrap().solve_many(&q, &[], &[], &mut out).unwrap();
    assert_close(&out, &q.map(|theta| piston(0.04, theta)[0]), 1e-14);
}

#[test]
fn a_query_needs_only_the_orders_that_it_reads() {
    let (mechanism, lock) = (slider_crank(0.125), 0.8_f64.asin());
    let solve = |name| mechanism.query(&[name]).unwrap().solve(&[lock], &[1.0], &[], &mut [0.0]);
    assert_eq!((solve("P.x"), solve("P.vx").unwrap_err().kind), (Ok(()), ErrorKind::Singular));
}

#[test]
fn variants_have_their_own_mode_drivers_and_loads() {
    let folded = SLIDER_CRANK.parse::<Source>().unwrap().compile(Some("folded")).unwrap();
    assert_close(&[folded.position(&[0.0]).unwrap().slide("s").unwrap().travel()], &[-0.06], 1e-14);

    let (mechanism, [place, slope]) = (slider_crank(0.05), piston(0.05, 1.0));
    let state = mechanism.inverse("by_reach").unwrap().position(&[place]).unwrap();
    assert_close(&[state.coordinate("theta").unwrap().value()], &[1.0], 1e-12);
    assert_close(&mechanism.jacobian(&[1.0]).unwrap()[0], &[slope], 1e-12);

    let loaded = mechanism.with_load("gas", &[-200.0, 0.0]).unwrap();
    let forces = loaded.acceleration(&[1.0], &[], &[]).unwrap().forces().unwrap();
    assert_close(&forces.efforts, &[200.0 * slope], 1e-12);
}

#[test]
fn a_motion_is_followed_and_stops_at_its_lock() {
    // With a crank as long as the rod, the piston goes on through the pivot.
    let isosceles = slider_crank(0.1);
    let state = isosceles.position_near(&[2.5], &isosceles.position(&[1.0]).unwrap()).unwrap();
    assert_close(&[state.point("P").unwrap().position().x], &[0.2 * 2.5_f64.cos()], 1e-12);

    let mechanism = slider_crank(0.125);
    let (_, fraction) =
        mechanism.position_toward(&[2.0], &mechanism.position(&[0.0]).unwrap()).unwrap();
    assert_close(&[2.0 * fraction], &[0.8_f64.asin()], 1e-7);
}

#[test]
fn a_sweep_counts_turns() {
    let mut line = Line::new(&[0.0], &[3.0 * TAU], 100);
    line.speeds = vec![1.0];
    let rows: Vec<_> =
        slider_crank(0.04).sweep(line, &["crank.angle", "P.x", "P.vx"]).unwrap().collect();
    assert_eq!(rows.len(), 101);
    for (row, step) in rows.iter().zip(0..) {
        let theta = 0.03 * TAU * f64::from(step);
        assert_close(&row.values, &[&[theta][..], &piston(0.04, theta)].concat(), 1e-13);
    }
}

#[test]
fn misuse_is_an_error_that_names_the_argument() {
    let (mechanism, other) = (slider_crank(0.04), slider_crank(0.04));
    let state = other.position(&[0.0]).unwrap();
    let faults = [
        (mechanism.position(&[]).err(), "q"),
        (mechanism.velocity(&[0.0], &[1.0, 2.0]).err(), "qd"),
        (mechanism.position_near(&[0.0], &state).err(), "last"),
    ]
    .map(|(fault, name)| (fault.map(|it| (it.kind, it.joint)), name));
    for (fault, name) in faults {
        assert_eq!(fault, Some((ErrorKind::LengthMismatch, name.to_owned())));
    }
    let mut query = mechanism.query(&["P.x"]).unwrap();
    assert!(
        query.solve_many(&[0.0; 3], &[], &[], &mut [0.0; 2]).unwrap_err().cause().contains("`out`")
    );
    assert_eq!(mechanism.query(&["P.vxx"]).unwrap_err().help(), "did you mean `P.vx`?");
    for components in [&[1.0][..], &[f64::NAN, 0.0]] {
        assert!(mechanism.with_load("gas", components).unwrap_err().cause().contains("`gas`"));
    }
    let endless = mechanism.sweep(Line::new(&[0.0], &[f64::NAN], 4), &[]);
    assert!(endless.unwrap_err().cause().contains("`to`"));

    let text = "ground { O } link arm { O, P: 1 } input a = angle(ram); assemble { a: 0 }";
    let Err(Error::Definition(mistakes)) = text.parse::<Mechanism>() else { panic!() };
    assert_eq!(&text[mistakes[0].span.start as usize..mistakes[0].span.end as usize], "ram");
}

#[test]
fn threads_share_a_mechanism() {
    fn owned<T: Clone + Send + Sync + 'static>(value: T) -> T {
        value
    }
    let mechanism = owned(slider_crank(0.04));
    let reach = |theta| mechanism.position(&[theta]).unwrap().coordinate("reach").unwrap().value();
    let found = std::thread::scope(|scope| {
        [0.5, 1.5].map(|it| scope.spawn(move || reach(it))).map(|it| it.join().unwrap())
    });
    assert_close(&found, &[0.5, 1.5].map(|theta| piston(0.04, theta)[0]), 1e-14);
}
