//! Finds a loop with at most two unknowns, and names its case.

use super::contour::Leg;
use super::elimination::Class;
use super::form::{Form, Symbol};
use super::planner::Planner;
use super::search::{Chain, Walk};
use super::{Axis, Dyad, DyadKind, PartId, Single, Step};
use crate::expr::distinct;

/// What a part needs before it is known: the angle of a class of frames, or a travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    Turn(Class),
    Travel(Axis),
}

/// A loop that can be solved in closed form.
struct Solvable {
    chain: Chain,
    /// The frame in which the loop is solved: the ground, unless the loop floats.
    base: Axis,
    /// A frame of each class whose angle is unknown.
    turns: Vec<Axis>,
    /// The tracks whose travels are unknown.
    tracks: Vec<PartId>,
    /// Classes whose legs cancel, as the opposite sides of a parallelogram do.
    cancelled: Vec<Class>,
    /// A track parallel to the first of `tracks`. The loop fixes only the sum of their travels.
    twin: Option<PartId>,
}

/// The most sets of needs that are tried from one part.
const MAX_TRIES: usize = 256;

impl<'g> Planner<'_, 'g> {
    /// Adds a closed-form step, if there is one.
    pub(super) fn solve_a_dyad(&mut self) -> bool {
        let mut found = None;
        while found.is_none()
            && let Some(root) = self.changed_parts.pop_first()
        {
            found = self.search_from(root, 2);
            if found.is_some() {
                self.changed_parts.insert(root);
            }
        }
        // A third need may prove to be the base of a floating loop, to cancel, or to be a twin.
        let found = found.or_else(|| {
            self.unplaced_parts().into_iter().find_map(|root| self.search_from(root, 3))
        });
        found.map(|solvable| self.add_dyad(solvable)).is_some()
    }

    pub(super) fn needs(&self, part: PartId) -> impl Iterator<Item = Need> {
        self.skeleton.parts[part].axes().filter(|&axis| !self.elimination.is_known(axis)).map(
            |axis| {
                if self.skeleton.is_angle[axis] {
                    Need::Turn(self.elimination.class(axis))
                } else {
                    Need::Travel(axis)
                }
            },
        )
    }

    /// Widens the set of needs around `root`, up to `budget` of them, until it holds a solvable loop.
    fn search_from(&self, root: PartId, budget: usize) -> Option<Solvable> {
        if self.is_done[root] {
            return None;
        }
        let mut sets: Vec<Vec<Need>> = vec![self.needs(root).collect()];
        let mut tried = 0;
        while tried < sets.len().min(MAX_TRIES) {
            let allowed = sets[tried].clone();
            tried += 1;
            let mut walk = Walk::new(self);
            walk.explore(root, |part| self.needs(part).all(|need| allowed.contains(&need)));
            if let Some(solvable) = walk.chains.into_iter().find_map(|chain| self.examine(chain)) {
                return Some(solvable);
            }
            for part in walk.refused {
                let wider = distinct(allowed.iter().copied().chain(self.needs(part)));
                if wider.len() <= budget && !sets.contains(&wider) {
                    sets.push(wider);
                }
            }
        }
        None
    }

    fn examine(&self, mut chain: Chain) -> Option<Solvable> {
        let (skeleton, elimination) = (self.skeleton, &self.elimination);
        let [start, end] = chain.ends();
        if start != end
            && [start, end].iter().all(|&vertex| skeleton.meeting[vertex].contains(&PartId::GROUND))
        {
            chain.parts.push(PartId::GROUND);
            chain.vertices.push(start);
        }
        let contour = elimination.contour(skeleton, &chain, Axis::GROUND);
        let trial = self.trial();
        let frame = |part: PartId| skeleton.parts[part].frame;
        let is_open = |leg: &&Leg<'g>| {
            leg.slide.as_ref().is_some_and(|slide| !slide.0.free_terms().is_empty())
        };
        let mut open: Vec<&Leg<'g>> = contour.legs.iter().filter(is_open).collect();

        let mut frames: Vec<Axis> = contour.ends.map(|_| Axis::GROUND).into_iter().collect();
        let mut cancelled = Vec::new();
        for leg in &contour.legs {
            let class = elimination.class(frame(leg.part));
            if cancelled.contains(&class)
                || frames.iter().any(|&known| elimination.class(known) == class)
            {
                continue;
            }
            let [x, y] = trial
                .sum(contour.legs.iter().filter(|leg| elimination.class(frame(leg.part)) == class));
            if x.hypot(y) < 1e-12 * skeleton.size {
                cancelled.push(class);
            } else {
                frames.push(if class == Class::KNOWN { Axis::GROUND } else { frame(leg.part) });
            }
        }
        let ground = frames.iter().position(|&axis| axis == Axis::GROUND);
        let base = frames.remove(ground.or((!frames.is_empty()).then_some(0))?);

        let mut twin = None;
        if let [first, second] = open[..] {
            let ([_, u], [_, w]) = (trial.span(first), trial.span(second));
            if (u[0] * w[1] - u[1] * w[0]).abs() < 1e-12 {
                twin = open.pop().map(|leg| leg.part);
            }
        }
        let turns =
            frames.iter().map(|&axis| elimination.forms[axis].minus(&elimination.forms[base]));
        let sought: Vec<Form<'g>> =
            turns.chain(open.iter().filter_map(|leg| Some(leg.slide.clone()?.0))).collect();
        let is_solvable = match &sought[..] {
            [_] => twin.is_none(),
            [first, second] => are_independent(first, second),
            _ => false,
        };
        let tracks = open.iter().map(|leg| leg.part).collect();
        is_solvable.then_some(Solvable { chain, base, turns: frames, tracks, cancelled, twin })
    }

    fn add_dyad(&mut self, Solvable { chain, base, turns, tracks, cancelled, twin }: Solvable) {
        let (skeleton, graph) = (self.skeleton, &self.skeleton.model.graph);
        let class_of =
            |planner: &Self, part: PartId| planner.elimination.class(skeleton.parts[part].frame);
        let kept: Vec<bool> =
            chain.parts.iter().map(|&part| !cancelled.contains(&class_of(self, part))).collect();
        let guide_turns = tracks
            .first()
            .is_some_and(|&track| class_of(self, track) != self.elimination.class(base));

        let mut unknowns: Vec<_> = turns.iter().map(|&axis| self.solve_for(axis, base)).collect();
        for travel in tracks.iter().filter_map(|&track| Some(skeleton.parts[track].track?.travel)) {
            let unknown = if twin.is_some() {
                self.new_unknown(travel, Axis::GROUND)
            } else {
                self.solve_for(travel, Axis::GROUND)
            };
            unknowns.push(unknown);
        }
        let mut contour = self.elimination.contour(skeleton, &chain, base);
        let mut kept = kept.into_iter();
        contour.legs.retain(|_| kept.next() == Some(true));
        for leg in contour.legs.iter_mut().filter(|_| twin.is_some()) {
            match &mut leg.slide {
                Some((travel, _)) if Some(leg.part) == twin => {
                    *travel = Form::constant(graph.constant(0.0))
                }
                Some((travel, _)) if leg.part == tracks[0] => {
                    *travel = Form::symbol(Symbol::Solved(unknowns[1]), graph.constant(1.0))
                }
                _ => {}
            }
        }
        let (first, last) = (unknowns[0], unknowns[unknowns.len() - 1]);
        let kind = match (turns.len(), tracks.len()) {
            (2, _) => DyadKind::TwoTurns(first, last),
            (_, 2) => DyadKind::TwoSlides(first, last),
            (_, 0) => DyadKind::Single(Single::Turn(first)),
            (0, _) => DyadKind::Single(Single::Slide(first)),
            _ if guide_turns => DyadKind::TurningSlide(first, last),
            _ => DyadKind::TurnAndSlide(first, last),
        };
        if base != Axis::GROUND && twin.is_none() {
            self.cuts.insert((chain.parts[0], chain.vertices[0]));
        }
        if twin.is_none() {
            self.closed.push(chain);
        }
        let label = self.label(&[&contour], &unknowns, matches!(kind, DyadKind::TurningSlide(..)));
        self.steps.push(Step::Dyad(Dyad { contour, kind, label }));
    }
}

/// Whether fixing one form leaves the other free. A gear or a rolling contact can tie them.
fn are_independent(first: &Form<'_>, second: &Form<'_>) -> bool {
    let Some(&(symbol, factor)) = first.free_terms().first() else { return false };
    let Some(weight) = second.factor(symbol) else { return !second.free_terms().is_empty() };
    !second.plus(-(weight / factor), first).free_terms().is_empty()
}
