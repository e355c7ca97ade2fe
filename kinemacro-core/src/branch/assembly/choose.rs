//! Picks a root at each step, keeping only the few partial poses that are nearest to the hints.

use std::f64::consts::PI;

use super::starts::set_starts;
use super::{Assembled, Failure, Hints, PoseSolver};
use crate::expr::Registers;
use crate::expr::numeric::{distance, scatter, wrap_angle};
use crate::kinematics::Leverage;
use crate::model::{LinkId, PointId, Wording};
use crate::plan::{Axis, Form, Leg, Step, StepId, Symbol, UnknownId, whole};

/// The numbers of partial poses to keep. A wider search follows only if a narrower one had to drop
/// a pose that the hints could not yet tell from the best.
const WIDTHS: [usize; 3] = [32, 256, 2048];

/// The starts of a group that are scattered close to the hints, and by how many radians at most.
const CLOSE_STARTS: (usize, f64) = (8, 0.4);

/// How far an input is moved to see whether redundant joints still close, in its own units.
const NUDGE: f64 = 3e-3;

/// The most assemblies that a message lists.
const MAX_CHOICES: usize = 8;
/// Two poses are the same if they agree to this, in radians or lengths of the mechanism.
const SAME_POSE: f64 = 1e-6;

#[derive(Clone)]
struct Candidate {
    registers: Registers,
    cost: f64,
}

/// What a hint can state, to tell two poses apart.
#[derive(Clone, Copy)]
enum Feature {
    Position(PointId),
    Angle(LinkId),
}

/// A beam search over the roots of the steps.
struct Search<'p, 'a, 'g> {
    solver: &'p PoseSolver<'a, 'g>,
    hints: &'p Hints,
    /// By step, the hinted angles that it makes known.
    angles_due: Vec<Vec<(Axis, f64)>>,
}

/// The pose nearest to `hints`.
pub(super) fn choose<'g>(
    solver: &PoseSolver<'_, 'g>,
    hints: &Hints,
) -> Result<Assembled, Failure<'g>> {
    let mut search =
        Search { solver, hints, angles_due: vec![Vec::new(); solver.plan.steps.len()] };
    for (axis, angle) in Axis::all(hints.angles.len()).zip(&hints.angles) {
        if let Some((step, angle)) = solver.plan.step_of(&solver.plan.forms[axis]).zip(*angle) {
            search.angles_due[step].push((axis, angle));
        }
    }
    // With good hints the greedy pose is the answer, and its cost cuts off all others at once.
    let ceiling = search.run(1, f64::INFINITY).map_or(f64::INFINITY, |(found, _)| found[0].cost);
    let mut found = Vec::new();
    for width in WIDTHS {
        let is_complete;
        (found, is_complete) = search.run(width, ceiling)?;
        let best = found[0].cost;
        found.retain(|candidate| ties(candidate.cost, best));
        if is_complete || found.len() > 1 {
            break;
        }
    }
    let is_flat = |&step: &StepId| {
        solver
            .conditioning(step)
            .is_some_and(|conditioning| !found[0].registers.holds(conditioning.is_regular))
    };
    if let Some(step) = solver.steps().find(is_flat) {
        return Err(Failure::Flat(solver.label(step)));
    }
    let pose = search.pose(&found[0]);
    search.check_that_it_moves(&pose)?;
    let choices =
        search.choices(&found.iter().map(|candidate| search.pose(candidate)).collect::<Vec<_>>());
    if choices.len() > 1 { Err(Failure::Open(choices)) } else { Ok(pose) }
}

/// Whether `cost` is no worse than `best`, but for rounding.
fn ties(cost: f64, best: f64) -> bool {
    cost <= best * (1.0 + 1e-9) + 1e-14
}

impl<'g> Search<'_, '_, 'g> {
    /// The closed poses that cost at most `ceiling`, best first, and whether all ties were kept.
    fn run(&self, width: usize, ceiling: f64) -> Result<(Vec<Candidate>, bool), Failure<'g>> {
        let solver = self.solver;
        let registers = solver
            .begin(&self.hints.inputs)
            .map_err(|fault| Failure::Backwards(fault.joint.clone()))?;
        let (mut beam, mut is_complete) = (vec![Candidate { registers, cost: 0.0 }], true);
        for step in solver.steps() {
            let (mut next, mut least_miss) = (Vec::new(), None);
            for (rank, candidate) in beam.into_iter().enumerate() {
                let (roots, miss) = self.roots(step, candidate.registers, rank);
                least_miss = least_miss.or(Some(miss));
                next.extend(roots.into_iter().map(|registers| Candidate {
                    cost: candidate.cost + self.cost(step, &registers),
                    registers,
                }));
            }
            next.retain(|candidate| ties(candidate.cost, ceiling));
            next.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let Some(best) = next.first() else {
                return Err(Failure::Miss(solver.label(step), least_miss.unwrap_or(0.0)));
            };
            // A step's roots are told apart only when its points are placed.
            let following = solver.plan.steps.get(step.index() + 1);
            if !matches!(following, Some(Step::Place(_) | Step::Close(..))) {
                is_complete &= next.get(width).is_none_or(|dropped| !ties(dropped.cost, best.cost));
                next.truncate(width);
            }
            beam = next;
        }
        Ok((beam, is_complete))
    }

    /// Each way in which `step` closes, and the length by which it misses if there is none.
    fn roots(&self, step: StepId, mut registers: Registers, rank: usize) -> (Vec<Registers>, f64) {
        let solver = self.solver;
        set_starts(solver, self.hints, step, &mut registers);
        if !solver.iterated(step).is_empty() {
            return self.group_roots(step, &registers, rank);
        }
        let mut tries = vec![(1.0, registers)];
        if solver.has_roots(step) {
            tries.push((-1.0, tries[0].1.clone()));
        }
        let mut miss = 0.0;
        tries.retain_mut(|(sign, registers)| {
            registers.set(solver.signs[step], *sign);
            let closes = solver.take(step, registers);
            miss = self.miss(step, registers);
            closes
        });
        (tries.into_iter().map(|(_, registers)| registers).collect(), miss)
    }

    /// Newton's method from the guesses in `base`, and then from starts scattered around them.
    fn group_roots(&self, step: StepId, base: &Registers, rank: usize) -> (Vec<Registers>, f64) {
        let (solver, iterated) = (self.solver, self.solver.iterated(step));
        let (mut roots, mut least_miss) = (Vec::<Registers>::new(), f64::INFINITY);
        let remoteness = |root: &Registers| -> f64 {
            let shift = |at: UnknownId| root.get(solver.starts[at]) - base.get(solver.starts[at]);
            iterated.iter().map(|&at| shift(at).abs() / solver.unit(at)).sum()
        };
        for shifts in self.scattered(step, rank) {
            let mut registers = base.clone();
            for (&unknown, shift) in iterated.iter().zip(shifts) {
                registers.set(solver.starts[unknown], base.get(solver.starts[unknown]) + shift);
            }
            if !solver.take(step, &mut registers) {
                least_miss = least_miss.min(self.miss(step, &registers));
                continue;
            }
            for &unknown in iterated.iter().filter(|&&unknown| self.is_periodic(step, unknown)) {
                let guess = base.get(solver.starts[unknown]);
                let nearest = guess + wrap_angle(registers.get(solver.unknowns[unknown]) - guess);
                registers.set(solver.starts[unknown], nearest);
            }
            solver.take(step, &mut registers);
            let orientation =
                solver.conditioning(step).and_then(|conditioning| conditioning.orientation);
            let sign = orientation.map_or(1.0, |slot| registers.get(slot).signum());
            registers.set(solver.signs[step], sign);
            // Of roots that differ only by whole turns, the nearest to the hints is kept.
            match roots.iter_mut().find(|root| self.is_same_root(step, root, &registers)) {
                Some(root) if remoteness(&registers) < remoteness(root) - SAME_POSE => {
                    *root = registers
                }
                Some(_) => {}
                None => roots.push(registers),
            }
        }
        roots.sort_by(|a, b| remoteness(a).total_cmp(&remoteness(b)));
        (roots, least_miss)
    }

    /// Shifts of a group's starts: none, small ones, and then ones of up to half a turn or π times the
    /// mechanism's size. Gears and wheels add the half turns of the fastest and the slowest link.
    fn scattered(&self, step: StepId, rank: usize) -> Vec<Vec<f64>> {
        let (solver, iterated) = (self.solver, self.solver.iterated(step));
        let units: Vec<f64> = iterated.iter().map(|&unknown| solver.unit(unknown)).collect();
        let [fine, coarse] = [f64::min, f64::max].map(|extreme| {
            let unit = |&unknown: &UnknownId| {
                let symbol = Symbol::Solved(unknown);
                let radians = self.legs(step).filter_map(|leg| leg.angle.factor(symbol));
                let travels = self.legs(step).filter_map(|leg| leg.travel_factor(symbol));
                let radians = radians.map(|factor| 1.0 / factor.nominal());
                let all = radians.chain(travels.map(|it| solver.skeleton.size / it.nominal()));
                all.map(f64::abs)
                    .filter(|unit| unit.is_finite())
                    .fold(solver.unit(unknown), extreme)
            };
            iterated.iter().map(unit).collect::<Vec<f64>>()
        });
        let count = 24 << iterated.len().min(4);
        let mut rounds = vec![(CLOSE_STARTS.0, CLOSE_STARTS.1, &fine), (count, PI, &units)];
        rounds.extend(
            [&fine, &coarse].into_iter().filter(|&it| *it != units).map(|it| (count, PI, it)),
        );
        let mut all = vec![vec![0.0; iterated.len()]];
        for (count, spread, units) in rounds {
            // Poses further from the hints get less of the time.
            for attempt in 1..count / (1 + rank / 2).min(16) {
                let shift =
                    |(at, unit)| spread * unit * (2.0 * scatter(attempt * units.len() + at) - 1.0);
                all.push(units.iter().enumerate().map(shift).collect());
            }
        }
        all
    }

    /// The legs of a group's loops.
    fn legs(&self, step: StepId) -> impl Iterator<Item = &Leg<'g>> {
        self.solver.plan.steps[step].as_group().into_iter().flat_map(|group| group.legs())
    }

    /// Whether a whole turn of `unknown` leaves the loops of its group as they are.
    fn is_periodic(&self, step: StepId, unknown: UnknownId) -> bool {
        let repeats = |leg: &Leg<'g>| {
            let factor = leg.angle.factor(Symbol::Solved(unknown));
            !leg.slides_by(unknown) && factor.is_none_or(|factor| whole(factor).is_some())
        };
        self.solver.is_angle(unknown) && self.legs(step).all(repeats)
    }

    /// Whether the iterated unknowns of `a` and `b` give each leg of a group the same span.
    fn is_same_root(&self, step: StepId, a: &Registers, b: &Registers) -> bool {
        let (solver, iterated) = (self.solver, self.solver.iterated(step));
        let change = |form: &Form<'g>| -> f64 {
            let terms = form.unknowns().filter(|term| iterated.contains(&term.0));
            let shift = |at: UnknownId| a.get(solver.starts[at]) - b.get(solver.starts[at]);
            terms.map(|(at, factor)| factor.nominal() * shift(at)).sum()
        };
        self.legs(step).all(|leg| {
            let slid = leg.slide.as_ref().map_or(0.0, |slide| change(&slide.0));
            wrap_angle(change(&leg.angle)).abs() + slid.abs() / solver.skeleton.size < SAME_POSE
        })
    }

    fn miss(&self, step: StepId, registers: &Registers) -> f64 {
        self.solver.conditioning(step).map_or(0.0, |conditioning| {
            -registers.get(conditioning.slack) * registers.get(conditioning.scale)
        })
    }

    /// The squared distance from the hints of what `step` makes known. An angle counts as the
    /// chord that it moves a link of half the mechanism's size by.
    fn cost(&self, step: StepId, registers: &Registers) -> f64 {
        let solver = self.solver;
        let chord = |&(axis, hint): &(Axis, f64)| {
            (0.5 * (registers.get(solver.axes[axis]) - hint)).sin().powi(2)
        };
        let angles: f64 = self.angles_due[step].iter().map(chord).sum();
        let Step::Place(leg) = &solver.plan.steps[step] else { return angles };
        let hint = solver.skeleton.point(leg.to).and_then(|point| self.hints.points[point]);
        let at = solver.vertices[leg.to].0.map(|slot| registers.get(slot));
        angles + hint.map_or(0.0, |hint| (distance(at, hint) / solver.skeleton.size).powi(2))
    }

    fn pose(&self, Candidate { registers, cost }: &Candidate) -> Assembled {
        Assembled { cost: *cost, ..self.solver.pose(registers, self.hints.inputs.clone()) }
    }

    /// A structure can close at one value of its input, so redundant joints are tried on each side.
    fn check_that_it_moves(&self, pose: &Assembled) -> Result<(), Failure<'g>> {
        let (solver, skeleton, plan) = (self.solver, self.solver.skeleton, self.solver.plan);
        if !plan.steps.iter().any(Step::is_redundant) {
            return Ok(());
        }
        for index in 0..skeleton.drivers.len() {
            let unit = Leverage::of(skeleton, plan, index, plan.axes()).unit().unwrap_or(1.0);
            let stuck = [NUDGE, -NUDGE].map(|nudge| {
                let mut inputs = pose.inputs.clone();
                inputs[index] += nudge * unit;
                solver.solve(&inputs, &pose.signs, &pose.unknowns)?.1
            });
            if let [Some(step), Some(_)] = stuck {
                return Err(Failure::Rigid(solver.label(step), skeleton.driver_name(index)));
            }
        }
        Ok(())
    }

    /// For each distinct pose, the hints that tell it from the others.
    fn choices(&self, poses: &[Assembled]) -> Vec<String> {
        let (skeleton, model) = (self.solver.skeleton, self.solver.skeleton.model);
        let words = Wording::new(model, skeleton.size);
        let placed = self.solver.plan.steps.iter().filter_map(|step| {
            if let Step::Place(leg) = step { skeleton.point(leg.to) } else { None }
        });
        let mut points: Vec<PointId> = placed.collect();
        points.sort_by_key(|&point| model.points[point].links.len() < 2);
        let angles = LinkId::all(model.links.len()).map(Feature::Angle);
        let features = points.into_iter().map(Feature::Position).chain(angles);
        let differs = |feature, a: &Assembled, b: &Assembled| match feature {
            Feature::Position(at) => {
                distance(a.points[at], b.points[at]) > SAME_POSE * skeleton.size
            }
            Feature::Angle(link) => wrap_angle(a.angles[link] - b.angles[link]).abs() > SAME_POSE,
        };
        // Poses that the features so far cannot tell apart are in one set.
        let (mut sets, mut telling): (Vec<Vec<&Assembled>>, _) =
            (vec![poses.iter().collect()], Vec::new());
        for feature in features {
            let before = sets.len();
            for mut rest in std::mem::take(&mut sets) {
                while let Some(&first) = rest.first() {
                    let alike;
                    (rest, alike) =
                        rest.into_iter().partition(|pose| differs(feature, first, pose));
                    sets.push(alike);
                }
            }
            telling.extend((sets.len() > before).then_some(feature));
        }
        let hint = |feature, pose: &Assembled| {
            let (name, value) = match feature {
                Feature::Position(at) => (&model.points[at].name, words.position(pose.points[at])),
                Feature::Angle(at) => {
                    (&model.links[at].name, words.angle(wrap_angle(pose.angles[at])))
                }
            };
            format!("{name}: {value}")
        };
        let line = |set: &Vec<&Assembled>| {
            telling.iter().map(|&feature| hint(feature, set[0])).collect::<Vec<_>>().join(", ")
        };
        sets.iter().take(MAX_CHOICES).map(line).collect()
    }
}
