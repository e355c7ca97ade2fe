//! Picks a root at each step, keeping only the few partial poses that are nearest to the hints.

use std::f64::consts::PI;

use super::starts::set_starts;
use super::{Assembled, Failure, Hints, Probe};
use crate::eval::Registers;
use crate::kinematics::Leverage;
use crate::model::{LinkId, PointId, SlideId};
use crate::numeric::{scatter, wrap_angle};
use crate::plan::{Axis, Form, Leg, Step, StepId, Symbol, UnknownId, whole};
use crate::wording::Wording;

/// The numbers of partial poses to keep. A wider search follows only if a narrower one had to drop
/// a pose that the hints could not yet tell from the best.
const WIDTHS: [usize; 3] = [32, 256, 2048];

/// The starts of a group that are scattered close to the hints, and by how many radians at most.
const CLOSE_STARTS: (usize, f64) = (8, 0.4);

/// The most assemblies that a message lists.
const MAX_CHOICES: usize = 8;

#[derive(Clone)]
struct Candidate {
    registers: Registers,
    cost: f64,
}

struct Search<'p, 'a, 'g> {
    probe: &'p Probe<'a, 'g>,
    hints: &'p Hints,
    /// By step, the hinted angles that it makes known.
    angles_due: Vec<Vec<(Axis, f64)>>,
}

/// The pose nearest to `hints`.
pub(super) fn choose<'g>(probe: &Probe<'_, 'g>, hints: &Hints) -> Result<Assembled, Failure<'g>> {
    let mut search = Search { probe, hints, angles_due: vec![Vec::new(); probe.plan.steps.len()] };
    for (axis, angle) in Axis::all(hints.angles.len()).zip(&hints.angles) {
        if let Some((step, angle)) = probe.plan.step_of(&probe.plan.forms[axis]).zip(*angle) {
            search.angles_due[step].push((axis, angle));
        }
    }
    // With good hints the greedy pose is the answer, and its cost cuts off all others at once.
    let ceiling = search.run(1, f64::INFINITY).map_or(f64::INFINITY, |(found, _)| found[0].cost);
    let mut found = Vec::new();
    for width in WIDTHS {
        let is_complete;
        (found, is_complete) = search.run(width, ceiling)?;
        found.retain({
            let best = found[0].cost;
            move |candidate| ties(candidate.cost, best)
        });
        if is_complete || found.len() > 1 {
            break;
        }
    }
    let is_flat = |&step: &StepId| {
        probe.gauges(step).is_some_and(|gauges| !found[0].registers.holds(gauges.is_regular))
    };
    if let Some(step) = probe.steps().find(is_flat) {
        return Err(Failure::Flat(probe.label(step)));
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
    /// The closed poses that cost at most `ceiling`, best first, and whether none that tied was dropped.
    fn run(&self, width: usize, ceiling: f64) -> Result<(Vec<Candidate>, bool), Failure<'g>> {
        let probe = self.probe;
        let registers = probe
            .begin(&self.hints.inputs)
            .map_err(|fault| Failure::Backwards(fault.joint.clone()))?;
        let (mut beam, mut is_complete) = (vec![Candidate { registers, cost: 0.0 }], true);
        for step in probe.steps() {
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
                return Err(Failure::Miss(probe.label(step), least_miss.unwrap_or(0.0)));
            };
            // A step's roots are told apart only when its points are placed.
            let is_placing = matches!(
                probe.plan.steps.get(step.index() + 1),
                Some(Step::Place(_) | Step::Close(..))
            );
            if !is_placing {
                is_complete &= next.get(width).is_none_or(|dropped| !ties(dropped.cost, best.cost));
                next.truncate(width);
            }
            beam = next;
        }
        Ok((beam, is_complete))
    }

    /// Each way in which `step` closes, and the length by which it misses if there is none.
    fn roots(&self, step: StepId, mut registers: Registers, rank: usize) -> (Vec<Registers>, f64) {
        let probe = self.probe;
        set_starts(probe, self.hints, step, &mut registers);
        if !probe.iterated(step).is_empty() {
            return self.group_roots(step, &registers, rank);
        }
        let mut tries = vec![(1.0, registers)];
        if probe.has_roots(step) {
            tries.push((-1.0, tries[0].1.clone()));
        }
        let mut miss = 0.0;
        tries.retain_mut(|(sign, registers)| {
            registers.set(probe.signs[step], *sign);
            let closes = probe.take(step, registers);
            miss = self.miss(step, registers);
            closes
        });
        (tries.into_iter().map(|(_, registers)| registers).collect(), miss)
    }

    /// Newton's method from the guesses in `base`, and then from starts scattered around them.
    fn group_roots(&self, step: StepId, base: &Registers, rank: usize) -> (Vec<Registers>, f64) {
        let (probe, iterated) = (self.probe, self.probe.iterated(step));
        let (mut roots, mut least_miss) = (Vec::<Registers>::new(), f64::INFINITY);
        for shifts in self.scattered(step, rank) {
            let mut registers = base.clone();
            for (&unknown, shift) in iterated.iter().zip(shifts) {
                registers.set(probe.starts[unknown], base.get(probe.starts[unknown]) + shift);
            }
            if !probe.take(step, &mut registers) {
                least_miss = least_miss.min(self.miss(step, &registers));
                continue;
            }
            for &unknown in iterated.iter().filter(|&&unknown| self.is_periodic(step, unknown)) {
                let guess = base.get(probe.starts[unknown]);
                registers.set(
                    probe.starts[unknown],
                    guess + wrap_angle(registers.get(probe.unknowns[unknown]) - guess),
                );
            }
            probe.take(step, &mut registers);
            let orientation = probe.gauges(step).and_then(|gauges| gauges.orientation);
            registers.set(
                probe.signs[step],
                orientation.map_or(1.0, |slot| registers.get(slot).signum()),
            );
            // Of roots that differ only by whole turns, the nearest to the hints stands for all.
            let distance = |root: &Registers| self.separation(iterated, root, base);
            match roots.iter_mut().find(|root| self.is_same_root(step, root, &registers)) {
                Some(root) if distance(&registers) < distance(root) - 1e-6 => *root = registers,
                Some(_) => {}
                None => roots.push(registers),
            }
        }
        roots.sort_by(|a, b| {
            self.separation(iterated, a, base).total_cmp(&self.separation(iterated, b, base))
        });
        (roots, least_miss)
    }

    /// Shifts of a group's starts: none, small ones, and then ones of up to half a turn or π times the
    /// mechanism's size. Gears and wheels add the half turns of the fastest and the slowest link.
    fn scattered(&self, step: StepId, rank: usize) -> Vec<Vec<f64>> {
        let (probe, iterated) = (self.probe, self.probe.iterated(step));
        let units: Vec<f64> = iterated.iter().map(|&unknown| probe.unit(unknown)).collect();
        let [fine, coarse] = [f64::min, f64::max].map(|extreme| {
            let unit = |&unknown: &UnknownId| {
                let symbol = Symbol::Solved(unknown);
                let radians = self
                    .legs(step)
                    .filter_map(|leg| Some(1.0 / leg.angle.factor(symbol)?.nominal()));
                let sizes = self.legs(step).filter_map(|leg| {
                    Some(probe.skeleton.size / leg.travel_factor(symbol)?.nominal())
                });
                radians
                    .chain(sizes)
                    .map(f64::abs)
                    .filter(|unit| unit.is_finite())
                    .fold(probe.unit(unknown), extreme)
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
        let loops = match &self.probe.plan.steps[step] {
            Step::Group(group) => &group.loops[..],
            _ => &[],
        };
        loops.iter().flat_map(|(contour, _)| &contour.legs)
    }

    /// Whether a whole turn of `unknown` leaves the loops of its group as they are.
    fn is_periodic(&self, step: StepId, unknown: UnknownId) -> bool {
        let repeats = |leg: &Leg<'g>| {
            let factor = leg.angle.factor(Symbol::Solved(unknown));
            !leg.slides_by(unknown) && factor.is_none_or(|factor| whole(factor).is_some())
        };
        self.probe.is_angle(unknown) && self.legs(step).all(repeats)
    }

    /// Whether the iterated unknowns of `a` and `b` give each leg of a group the same span.
    fn is_same_root(&self, step: StepId, a: &Registers, b: &Registers) -> bool {
        let (probe, iterated) = (self.probe, self.probe.iterated(step));
        let change = |form: &Form<'g>| -> f64 {
            let terms = form.unknowns().filter(|term| iterated.contains(&term.0));
            terms
                .map(|(at, factor)| {
                    factor.nominal() * (a.get(probe.starts[at]) - b.get(probe.starts[at]))
                })
                .sum()
        };
        self.legs(step).all(|leg| {
            let slid = leg.slide.as_ref().map_or(0.0, |slide| change(&slide.0));
            wrap_angle(change(&leg.angle)).abs() + slid.abs() / probe.skeleton.size < 1e-6
        })
    }

    fn separation(&self, iterated: &[UnknownId], a: &Registers, b: &Registers) -> f64 {
        let starts = &self.probe.starts;
        iterated
            .iter()
            .map(|&at| (a.get(starts[at]) - b.get(starts[at])).abs() / self.probe.unit(at))
            .sum()
    }

    fn miss(&self, step: StepId, registers: &Registers) -> f64 {
        self.probe
            .gauges(step)
            .map_or(0.0, |gauges| -registers.get(gauges.slack) * registers.get(gauges.scale))
    }

    /// The squared distance from the hints of what `step` makes known. An angle counts as the
    /// chord that it moves a link of half the mechanism's size by.
    fn cost(&self, step: StepId, registers: &Registers) -> f64 {
        let probe = self.probe;
        let chord = |&(axis, hint): &(Axis, f64)| {
            (0.5 * (registers.get(probe.axes[axis]) - hint)).sin().powi(2)
        };
        let angles: f64 = self.angles_due[step].iter().map(chord).sum();
        let Step::Place(leg) = &probe.plan.steps[step] else {
            return angles;
        };
        let Some(hint) = probe.skeleton.point(leg.to).and_then(|point| self.hints.points[point])
        else {
            return angles;
        };
        let [x, y] = probe.vertices[leg.to].0.map(|slot| registers.get(slot));
        angles + ((x - hint[0]).hypot(y - hint[1]) / probe.skeleton.size).powi(2)
    }

    fn pose(&self, Candidate { registers, cost }: &Candidate) -> Assembled {
        let (probe, model) = (self.probe, self.probe.skeleton.model);
        let axis = |axis: Axis| registers.get(probe.axes[axis]);
        Assembled {
            inputs: self.hints.inputs.clone(),
            points: probe.vertices[..model.points.len()]
                .iter()
                .map(|vertex| vertex.0.map(|slot| registers.get(slot)))
                .collect(),
            angles: Axis::all(model.links.len()).map(axis).collect(),
            travels: SlideId::all(model.slides.len())
                .map(|slide| axis(probe.skeleton.travel(slide)))
                .collect(),
            signs: probe.signs.iter().map(|&slot| registers.get(slot)).collect(),
            unknowns: probe.values(registers),
            cost: *cost,
        }
    }

    /// A structure can close at one value of its input. Redundant joints must close on either side too.
    fn check_that_it_moves(&self, pose: &Assembled) -> Result<(), Failure<'g>> {
        let (probe, skeleton, plan) = (self.probe, self.probe.skeleton, self.probe.plan);
        if !plan.steps.iter().any(Step::is_redundant) {
            return Ok(());
        }
        for (index, &driver) in skeleton.drivers.iter().enumerate() {
            let unit = Leverage::of(skeleton, plan, index, Axis::all(plan.forms.len()))
                .unit()
                .unwrap_or(1.0);
            let stuck = [3e-3, -3e-3].map(|nudge| {
                let mut inputs = pose.inputs.clone();
                inputs[index] += nudge * unit;
                probe.solve(&inputs, &pose.signs, &pose.unknowns)?.1
            });
            if let [Some(step), Some(_)] = stuck {
                return Err(Failure::Rigid(
                    probe.label(step),
                    &skeleton.model.coordinates[driver].name,
                ));
            }
        }
        Ok(())
    }

    /// For each distinct pose, the hints that tell it from the others.
    fn choices(&self, poses: &[Assembled]) -> Vec<String> {
        let (skeleton, model) = (self.probe.skeleton, self.probe.skeleton.model);
        let words = Wording::new(model, skeleton.size);
        let placed = self.probe.plan.steps.iter().filter_map(|step| {
            if let Step::Place(leg) = step { skeleton.point(leg.to) } else { None }
        });
        let mut points: Vec<PointId> = placed.collect();
        points.sort_by_key(|&point| model.points[point].links.len() < 2);
        let features = points.into_iter().map(Ok).chain(LinkId::all(model.links.len()).map(Err));
        let differs = |feature: Result<PointId, LinkId>, a: &Assembled, b: &Assembled| match feature
        {
            Ok(point) => {
                (a.points[point][0] - b.points[point][0])
                    .hypot(a.points[point][1] - b.points[point][1])
                    > 1e-6 * skeleton.size
            }
            Err(link) => wrap_angle(a.angles[link] - b.angles[link]).abs() > 1e-6,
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
        let hint = |feature: Result<PointId, LinkId>, pose: &Assembled| match feature {
            Ok(point) => {
                format!("{}: {}", model.points[point].name, words.position(pose.points[point]))
            }
            Err(link) => format!(
                "{}: {}",
                model.links[link].name,
                words.angle(wrap_angle(pose.angles[link]))
            ),
        };
        let line = |set: &Vec<&Assembled>| {
            telling.iter().map(|&feature| hint(feature, set[0])).collect::<Vec<_>>().join(", ")
        };
        sets.iter().take(MAX_CHOICES).map(line).collect()
    }
}
