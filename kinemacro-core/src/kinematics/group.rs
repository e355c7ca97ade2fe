//! An Assur group with no closed form: all its loops at once, by a fixed number of Newton steps.

use super::check::{Check, Fault, FaultKind};
use super::matrix::{adjugate, inner};
use super::pose::{Conditioning, Outcome, Pose, Sensitivity, System};
use super::rotation::Rotation;
use super::{Answer, Newton};
use crate::expr::{Expr, Order, Vec2};
use crate::plan::{Contour, Group, Leg, StepId, UnknownId};

/// A group closes if its equations miss by this on average, as a fraction of its longest length.
const CLOSURE: [f64; 2] = [5e-13, 3e-6];
/// The λ with which a Newton step takes det / (det² + λ²) in place of 1 / det.
const DAMPING: [f64; 2] = [1e-7, 1e-3];

/// A group's equations at the present values of its unknowns.
struct Linearised<'a, 'g> {
    system: System<'a, 'g>,
    /// By row, as fractions of the group's size.
    misses: Vec<Expr<'g>>,
    determinant: Expr<'g>,
    /// The systems of the unknowns that are not iterated.
    singles: Vec<System<'a, 'g>>,
}

impl<'a, 'g> Pose<'a, 'g> {
    pub(super) fn solve_group(&mut self, step: StepId, group: &'a Group<'g>) -> Outcome<'a, 'g> {
        let (graph, size) = (self.graph, self.lever(group, None));
        let is_square = group.is_square();
        // With this factor, the determinant is that of a matrix of cosines.
        let levers = group.iterated.iter().filter(|&&unknown| self.is_angle(unknown));
        let norm: f64 = levers.map(|&unknown| size / self.lever(group, Some(unknown))).product();
        let norm = if is_square { norm } else { norm * norm };

        group
            .iterated
            .iter()
            .for_each(|&unknown| self.assign(unknown, self.choice.starts[unknown]));
        for &(unknown, answer) in
            self.choice.answers.iter().filter(|it| group.iterated.contains(&it.0))
        {
            (self.values[unknown], self.rotations[unknown]) = match answer {
                Answer::Direction(unit) => (None, Some(Rotation::new(unit))),
                Answer::Travel(travel) => (Some(travel), None),
            };
        }
        let (count, ends_small) = match self.choice.newton {
            _ if !self.choice.answers.is_empty() => (0, false),
            Newton::Coarse => (1, false),
            Newton::Fine(count) => (count, true),
        };
        for remaining in (0..count).rev() {
            let Linearised { mut system, misses, determinant, .. } = self.linearise(group, size);
            // Damped, so that a good start survives at a dead centre.
            let damping = (graph.tolerance(DAMPING) / norm).squared();
            system.reciprocal = determinant
                / (determinant.squared() + if is_square { damping } else { damping.squared() });
            for (&unknown, change) in group.iterated.iter().zip(system.cancel(&misses)) {
                let before = self.rotations[unknown];
                self.assign(unknown, self.unknown(unknown) + change);
                if ends_small && remaining == 0 {
                    self.rotations[unknown] =
                        before.map(|before| Rotation::new(before.unit.turn(small_turn(change))));
                }
            }
        }

        let Linearised { system, misses, determinant, singles } = self.linearise(group, size);
        let determinant = determinant * norm;
        let margin = if is_square { determinant.squared() } else { determinant };
        let miss =
            misses.iter().map(|miss| miss.abs()).reduce(|sum, miss| sum + miss).unwrap_or(margin);
        let noise = group.loops.iter().fold(graph.constant(size), |scale, (contour, _)| {
            let travels = contour.legs.iter().filter_map(|leg| leg.slide.as_ref());
            let lengths = travels.map(|(travel, _)| self.value(travel).abs());
            lengths.fold(scale.max(self.scale_of(contour)), Expr::max)
        }) / size;
        let closes = miss.at_most(graph.tolerance(CLOSURE) * (noise * misses.len() as f64));
        let is_same_assembly = if is_square {
            (determinant * self.choice.signs[step]).above(-graph.by_precision(1e-6, 3e-3))
        } else {
            graph.truth(true)
        };
        let least_margin = self.least_margin_of(step);
        let is_regular = margin.above(least_margin);
        let length = |&unknown: &UnknownId| {
            self.unknown(unknown) * if self.is_angle(unknown) { size } else { 1.0 }
        };
        let sensitivity = Sensitivity {
            room: margin.max(0.0).sqrt(),
            lengths: group.iterated.iter().map(length).collect(),
            steepness: graph.constant(2.0 / size),
            least_margin,
        };
        let fault = |kind| Fault::at(kind, &group.label);
        let checks = vec![
            Check::position(closes & is_same_assembly, fault(FaultKind::NoConvergence)),
            Check::new(is_regular, Order::Velocity, fault(FaultKind::Singular)),
        ];
        let (slack, scale) = (-miss, graph.constant(size));
        let conditioning =
            Some(Conditioning { margin, slack, scale, orientation: Some(determinant) });
        let systems = std::iter::once(system).chain(singles).collect();
        let sensitivity = Some(sensitivity);
        Outcome { checks, conditioning, sensitivity, systems, products: Vec::new() }
    }

    fn linearise(&mut self, group: &'a Group<'g>, size: f64) -> Linearised<'a, 'g> {
        let zero = self.graph.constant(0.0);
        let (mut rows, mut misses, mut singles) = (Vec::new(), Vec::new(), Vec::new());
        for (contour, own) in &group.loops {
            if let Some(own) = own {
                let leftover = self.solve_single(contour, *own);
                rows.push((contour, leftover.normal.0 * (leftover.normal.1 / size)));
                misses.push(leftover.miss / size);
                singles.push(leftover.system);
            } else {
                let (along_x, miss) =
                    (Vec2::new(zero + 1.0 / size, zero), -self.remainder(contour, &[]));
                rows.extend([(contour, along_x), (contour, along_x.perp())]);
                misses.extend([miss.x / size, miss.y / size]);
            }
        }
        let unit = |unknown: UnknownId| if self.is_angle(unknown) { 1.0 } else { size };
        let entries = |&(contour, normal): &(&Contour<'g>, Vec2<'g>)| {
            let entry = |&unknown| normal.dot(self.column(contour, unknown)) * unit(unknown);
            group.iterated.iter().map(entry).collect()
        };
        let (determinant, mut adjugate) =
            invert(&rows.iter().map(entries).collect::<Vec<_>>(), zero);
        for (row, &unknown) in adjugate.iter_mut().zip(&group.iterated) {
            row.iter_mut().for_each(|entry| *entry = *entry * unit(unknown));
        }
        let (unknowns, reciprocal) = (group.iterated.clone(), determinant.recip());
        let system = System { rows, unknowns, adjugate, determinant: None, reciprocal, root: None };
        Linearised { system, misses, determinant, singles }
    }

    /// How a loop opens at a unit rate of `unknown`.
    fn column(&self, contour: &Contour<'g>, unknown: UnknownId) -> Vec2<'g> {
        let turned = |leg: &Leg<'g>, along| self.rotate(&leg.angle, along);
        contour.column(self.graph, unknown, |leg| self.span(leg), turned)
    }

    /// The length of the group's longest link, or of the longest that turns with `unknown`.
    fn lever(&self, group: &Group<'g>, unknown: Option<UnknownId>) -> f64 {
        let legs =
            group.legs().filter(|leg| unknown.is_none_or(|unknown| leg.angle.holds(unknown)));
        let longest = legs.map(|leg| leg.fixed.norm().nominal()).fold(0.0, f64::max);
        match unknown {
            _ if longest > 0.0 => longest,
            Some(_) => self.lever(group, None),
            None => self.skeleton.size,
        }
    }

    fn is_angle(&self, unknown: UnknownId) -> bool {
        self.plan.unknowns[unknown].is_angle
    }

    fn assign(&mut self, unknown: UnknownId, value: Expr<'g>) {
        self.values[unknown] = Some(value);
        self.rotations[unknown] = self.is_angle(unknown).then(|| Rotation::by(value));
    }
}

/// The determinant and adjugate. With redundant rows, those that give the least-squares solution.
fn invert<'g>(matrix: &[Vec<Expr<'g>>], zero: Expr<'g>) -> (Expr<'g>, Vec<Vec<Expr<'g>>>) {
    let count = matrix[0].len();
    if matrix.len() == count {
        return adjugate(matrix);
    }
    let product = |i: usize, j: usize| inner(matrix.iter().map(|row| (row[i], row[j])), zero);
    let normal: Vec<Vec<_>> =
        (0..count).map(|i| (0..count).map(|j| product(i, j)).collect()).collect();
    let (determinant, adjugate) = adjugate(&normal);
    let times_transpose = |left: &Vec<Expr<'g>>| {
        let entry = |row: &Vec<_>| inner(left.iter().copied().zip(row.iter().copied()), zero);
        matrix.iter().map(entry).collect()
    };
    (determinant, adjugate.iter().map(times_transpose).collect())
}

/// The cosine and sine of an angle whose fourth power is negligible.
fn small_turn(angle: Expr<'_>) -> Vec2<'_> {
    let square = angle.squared();
    Vec2::new(1.0 - 0.5 * square, angle * (1.0 - square / 6.0))
}
