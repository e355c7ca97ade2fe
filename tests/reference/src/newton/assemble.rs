//! Finding the assembly that is nearest to the hints, by descent from many starts.

use super::system::{Equation, System};
use crate::Xy;
use crate::definition::{Definition, GROUND, Measure, Spot};
use crate::random::Random;
use nalgebra::{DMatrix, DVector};
use std::f64::consts::{PI, TAU};

const STARTS: usize = 40;

/// Hints that place every point lead to their pose within a few starts.
const STARTS_FROM_FULL_HINTS: usize = 3;

/// A root-mean-square miss of the hints so small that no other assembly can do better.
const ON_THE_HINTS: f64 = 0.01;

/// The pose that is nearest to the hints.
pub fn nearest(definition: &Definition, system: &System) -> Option<DVector<f64>> {
    search(definition, system, STARTS).map(|(_, pose)| pose)
}

/// The pose that is on the hints, if they lead straight to it.
pub fn hinted(definition: &Definition, system: &System) -> Option<DVector<f64>> {
    let (miss, pose) = search(definition, system, STARTS_FROM_FULL_HINTS)?;
    (miss < ON_THE_HINTS).then_some(pose)
}

/// The best pose from this many starts, after its miss of the hints.
fn search(definition: &Definition, system: &System, starts: usize) -> Option<(f64, DVector<f64>)> {
    let at = &definition.assembled;
    let hints = System { equations: hint_equations(definition), ..system.clone() };
    let both =
        System { equations: [&system.equations[..], &hints.equations].concat(), ..system.clone() };
    let mut random = Random::new(0);
    let mut best: Option<(f64, DVector<f64>)> = None;
    for start in 0..starts {
        let mut guess = guess(definition, system, &mut random);
        // Hints do not say which turn a wheel is on.
        if definition.has_wheels() && start >= STARTS / 4 {
            for angle in guess.iter_mut().skip(2).step_by(3) {
                *angle += random.pick(&[-TAU, 0.0, 0.0, TAU]);
            }
        }
        let rough = descend(&both, guess, at);
        let Some(pose) = system.solve(descend(system, rough, at), at) else {
            continue;
        };
        let misses = hints.residual(&hints.bodies(&hints.at_rest(pose.clone())), 0, at);
        let miss = misses.norm() / (misses.len().max(1) as f64).sqrt();
        if miss < ON_THE_HINTS {
            return Some((miss, pose));
        }
        if best.as_ref().is_none_or(|(least, _)| miss < least - 1e-9) {
            best = Some((miss, pose));
        }
    }
    best
}

fn hint_equations(definition: &Definition) -> Vec<Equation> {
    let size = definition.size();
    let mut equations = Vec::new();
    for &(ref point, local) in &definition.point_hints {
        for axis in [Xy(1.0, 0.0), Xy(0.0, 1.0)] {
            let miss = Measure::Along(Spot { link: GROUND, local }, definition.spot(point), axis);
            equations.push(Equation::fixing(miss, 0.0, size));
        }
    }
    for &(link, angle) in &definition.angle_hints {
        equations.push(Equation::fixing(Measure::Angle(link, GROUND), angle, size));
    }
    equations
}

/// Places each link as its hinted points and angle suggest, and at random where they are silent.
fn guess(definition: &Definition, system: &System, random: &mut Random) -> DVector<f64> {
    let placed = [&definition.links[GROUND].points[..], &definition.point_hints].concat();
    let mut pose = Vec::new();
    for (index, link) in definition.links.iter().enumerate().skip(1) {
        let known: Vec<_> = placed
            .iter()
            .filter_map(|(point, world)| Some((link.place(point)?, *world - system.centre)))
            .collect();
        let hint = definition.angle_hints.iter().find(|hint| hint.0 == index);
        let angle = match (hint, &known[..]) {
            (Some(&(_, angle)), _) => angle,
            (None, [p, .., q]) => crate::wrap((q.1 - p.1).angle() - (q.0 - p.0).angle()),
            (None, _) => random.between(-PI, PI),
        };
        let origin = match known.first() {
            Some(&(local, world)) => (world - local.turned(Xy::unit(angle))) * system.size.recip(),
            None => random.place(),
        };
        pose.extend([origin.0, origin.1, angle]);
    }
    DVector::from_vec(pose)
}

/// Lowers the sum of squared errors by damped Gauss-Newton steps.
pub fn descend(system: &System, start: DVector<f64>, at: &[f64]) -> DVector<f64> {
    let mut state = system.at_rest(start);
    for _ in 0..60 {
        let bodies = system.bodies(&state);
        let (jacobian, residual) = (system.jacobian(&bodies), system.residual(&bodies, 0, at));
        let damping = DMatrix::from_diagonal_element(
            system.unknowns,
            system.unknowns,
            0.1 * residual.norm_squared() + 1e-9,
        );
        let normal = jacobian.tr_mul(&jacobian) + damping;
        let Some(step) = normal.lu().solve(&jacobian.tr_mul(&residual)) else {
            break;
        };
        state[0] -= &step;
        if step.amax() < 1e-5 {
            break;
        }
    }
    let [pose, ..] = state;
    pose
}
