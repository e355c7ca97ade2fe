//! The analysis of the engine, which needs no expansion and so can take many random mechanisms.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use kinemacro::analysis::{Centre, GrashofClass, Location};
use kinemacro::nalgebra::{Matrix3, Vector3};
use kinemacro_core::model::{LinkId, SlideId};
use kinemacro_engine::{Error, Mechanism};
use kinemacro_reference::random::{self, Family, Random};
use kinemacro_tests::{Case, Precision};

use super::{assert_near, check_centres, check_rubbing, pair};
use crate::{assert_close, check_each};

const ADJUSTABLE: &str = "
    param crank_length = 40 mm;
    ground { A: (0, 0), D: (100 mm, 0) }
    link rocker  { D, C: 80 mm }
    link coupler { B, C: 120 mm }
    link crank   { A, B: crank_length }
    input theta = angle(crank);
    output geared = 3 * angle(crank) + 10 deg;
    assemble { theta: 90 deg, C: (110 mm, 80 mm) }";

fn compiled(text: &str) -> Mechanism {
    text.parse().expect(text)
}

#[test]
fn every_case_has_its_centres_and_rubbing_velocities() {
    check_each(Case::all(), |case| {
        let mechanism = compiled(&case.text);
        case.samples.iter().try_for_each(|sample| {
            let (q, qd) = (&sample.drive.at, &sample.drive.speed);
            let state = mechanism.velocity(q, qd).unwrap();
            check_centres(sample, &mechanism.centres(q, qd, &[]).unwrap(), Precision::F64)
                .and(check_rubbing(sample, &state.rubbing(), Precision::F64))
                .map_err(|fault| format!("{} at {q:?}: {fault}", case.name))
        })
    });
}

/// Homogeneous coordinates of unit length, in which infinity is a place like any other.
fn projective(centre: &Centre<'_, f64>, size: f64) -> Option<Vector3<f64>> {
    match centre.location {
        Location::Point(point) => Some(point.coords.push(size).normalize()),
        Location::Infinity(direction) => Some(direction.push(0.0)),
        Location::Undetermined => None,
    }
}

/// Checks every three links in the assembled pose, and returns how many such sets there were.
fn check_kennedy(mechanism: &Mechanism, random: &mut Random) -> Result<usize, String> {
    let (q, size) = (mechanism.assembled(), mechanism.formulas().size);
    let qd: Vec<f64> = q.iter().map(|_| random.between(0.5, 2.0)).collect();
    let Ok(centres) = mechanism.centres(q, &qd, &[]) else {
        return Ok(0);
    };
    // Three links that move as one body have no centres to speak of, wherever their joints are.
    let links = &mechanism.velocity(q, &qd).unwrap().links;
    let move_as_one = |i: LinkId, j: LinkId| {
        let (one, other) = (&links[i], &links[j]);
        let slip = one.coincident_point(other.origin()).relative_to(other.origin()).velocity();
        (one.angular_velocity() - other.angular_velocity()).abs() + slip.norm() / size < 1e-11
    };
    let pairs: Vec<_> = mechanism.link_pairs().collect();
    assert_eq!(centres.len(), links.len() * (links.len() - 1) / 2);
    let mut count = 0;
    for (&[i, j], ij) in pairs.iter().zip(&centres) {
        for (&[_, k], jk) in pairs.iter().zip(&centres).filter(|(pair, _)| pair[0] == j) {
            if move_as_one(i, j) && move_as_one(j, k) {
                continue;
            }
            let ik = &centres[pairs.binary_search(&[i, k]).unwrap()];
            for (centre, [from, to]) in [(ij, [i, j]), (jk, [j, k]), (ik, [i, k])] {
                assert!(centre.location != Location::Undetermined || move_as_one(from, to));
            }
            if let [Some(a), Some(b), Some(c)] = [ij, jk, ik].map(|centre| projective(centre, size))
            {
                let off_line = Matrix3::from_columns(&[a, b, c]).determinant();
                if off_line.is_nan() || off_line.abs() > 1e-9 {
                    return Err(format!("{off_line:e} for {:?} and {:?}", ij.links, jk.links));
                }
                count += 1;
            }
        }
    }
    Ok(count)
}

#[test]
fn the_centres_of_any_three_links_lie_on_a_line() {
    use Family::{AnyInput, Dyads, SeveralInputs, Triads, Wheels};
    let (mut speeds, mut count) = (Random::new(0), 0);
    let families = [(Dyads, 20), (SeveralInputs, 15), (Wheels, 20), (Triads, 3), (AnyInput, 5)];
    let texts = families
        .into_iter()
        .flat_map(|(family, seeds)| (0..seeds).map(move |seed| random::mechanism(family, seed)));
    check_each(texts.chain(Case::all().into_iter().map(|case| case.text)), |text| {
        // A drawing may happen to be singular. The count below keeps that the exception.
        if let Ok(mechanism) = text.parse() {
            count += check_kennedy(&mechanism, &mut speeds)
                .map_err(|fault| format!("{fault} in\n{text}"))?;
        }
        Ok(())
    });
    assert!(count > 2000, "only {count} sets of three links");
}

#[test]
fn a_summary_holds_the_figures_of_the_shaper() {
    let mechanism = compiled(&Case::named("shaper").text);
    let summary = mechanism.summary().unwrap();
    let [(_, Ok(crank)), (_, Ok(lever))] = &summary.links[..] else {
        panic!("{:?}", summary.links);
    };
    assert_near(crank.extremes.advance.unwrap(), TAU, 1e-12);
    assert_near(lever.extremes.swing(), PI / 3.0, 1e-12);
    for swept in [&summary.slides[1].1, &summary.outputs[0].1] {
        let ram = swept.as_ref().unwrap();
        assert_close(
            &[ram.extremes.stroke(), ram.extremes.time_ratio.unwrap()],
            &[0.6, 2.0],
            1e-12,
        );
        assert_eq!(ram.limit_positions.len(), 2);
    }
    let [(pin, Ok(angle))] = &summary.transmissions[..] else {
        panic!("{:?}", summary.transmissions);
    };
    assert_eq!(pin, "S");
    let steepest = (0.6 * (1.0 - (PI / 6.0).cos()) / 0.2).asin();
    let angles = [angle.extremes.min.value, angle.extremes.max.value];
    assert_close(&angles, &[FRAC_PI_2, FRAC_PI_2 + steepest], 1e-12);

    let state = mechanism.velocity(&[0.5], &[2.0]).unwrap();
    let (rider, coincident) = state.coincident_points(SlideId::new(0));
    let sliding = rider.velocity() - coincident.velocity();
    assert_close(&pair(sliding), &pair(state.slides[0].sliding_velocity()), 1e-13);
}

#[test]
fn every_case_with_one_input_has_a_summary_without_faults() {
    let has_an_end =
        |case: &Case| case.definition.inputs.len() == 1 && case.name != "tangent_drive";
    check_each(Case::all().into_iter().filter(has_an_end), |case| {
        let summary = compiled(&case.text).summary();
        let summary = summary.ok_or_else(|| format!("{} has no cycle", case.name))?;
        let mut all = (summary.links.iter().map(|row| &row.1))
            .chain(summary.slides.iter().map(|row| &row.1))
            .chain(summary.transmissions.iter().map(|row| &row.1));
        let fault = all.find_map(|swept| swept.as_ref().err());
        fault.map_or(Ok(()), |fault| Err(format!("{}: {fault:?}", case.name)))
    });
}

#[test]
fn parameters_change_the_range_and_the_class() {
    let mechanism = compiled(ADJUSTABLE);
    let classes = |mechanism: &Mechanism| -> Vec<_> {
        mechanism.four_bars().iter().map(|each| each.grashof.class).collect()
    };
    assert_eq!(classes(&mechanism), [GrashofClass::CrankRocker]);
    let summary = mechanism.summary().unwrap();
    let mu = summary.transmissions[0].1.as_ref().unwrap().extremes;
    assert_near(mu.min.value.to_degrees(), 26.384, 5e-4);
    assert_near(mu.max.value.to_degrees(), 86.417, 5e-4);
    let geared = summary.outputs[0].1.as_ref().unwrap().extremes;
    assert_near(geared.advance.unwrap(), 3.0 * TAU, 1e-12);

    let mechanism = mechanism.with_params(&[("crank_length", 0.05)]).unwrap();
    assert_near(mechanism.input_range().unwrap().period.unwrap(), TAU, 1e-12);

    // The crank now stops where the coupler folds back on the rocker.
    let mechanism = mechanism.with_params(&[("crank_length", 0.07)]).unwrap();
    assert_eq!(classes(&mechanism), [GrashofClass::TripleRocker]);
    let lock = f64::acos((0.0049 + 0.01 - 0.0016) / (2.0 * 0.07 * 0.1));
    let range = mechanism.input_range().unwrap();
    assert_close(&[range.min.unwrap(), range.max.unwrap()], &[lock, TAU - lock], 1e-9);
    let summary = mechanism.summary().unwrap();
    assert_near(summary.transmissions[0].1.as_ref().unwrap().extremes.min.value, 0.0, 1e-8);

    let refused = mechanism.with_params(&[("crank_length", -0.04)]).unwrap_err();
    assert!(matches!(refused, Error::InvalidParam { params, .. } if params == "crank_length"));
}

#[test]
fn an_output_keeps_its_turns_up_to_a_dead_centre() {
    // The rocker goes from where crank and coupler overlap to where it is in line with the coupler.
    let lock = f64::acos((1.96 + 1.0 - 1.69) / 2.8);
    let (most, least) =
        (f64::atan2(1.4 * lock.sin(), 1.4 * lock.cos() - 1.0), f64::acos(0.89) - PI);
    // Its value jumps half a turn from the assembled one: next to an end, midway, or in the last step.
    for (theta, hint) in [(1.0, 1.5), (-0.1, -1.5), (0.05, -1.0), (-1.0, -2.0)] {
        let summary = compiled(&format!(
            "ground {{ A: (0, 0), D: (1, 0) }}
            link crank {{ A, B: 1.4 }} link coupler {{ B, C: 0.8 }} link rocker {{ D, C: 0.5 }}
            input theta = angle(crank); output phi = angle(rocker);
            assemble {{ theta: {theta} rad, rocker: {hint} rad }}"
        ))
        .summary();
        assert_near(
            summary.unwrap().outputs[0].1.as_ref().unwrap().extremes.swing(),
            most - least,
            1e-6,
        );
    }
}

#[test]
fn rounding_about_a_straight_line_is_not_a_stroke() {
    let text = Case::named("planetary").text + "output across = y(P);";
    let summary = compiled(&text).summary().unwrap();
    let across = summary.outputs[0].1.as_ref().unwrap();
    assert_eq!((across.extremes.stroke(), across.extremes.time_ratio), (0.0, None));
    assert_eq!(across.limit_positions, []);
}
