//! Positions: the steps of a plan, carried out in order.

use std::cmp::Ordering;
use std::f64::consts::{PI, TAU};

use super::check::{Check, Fault, FaultKind};
use super::matrix::inner;
use super::products::Product;
use super::rotation::Rotation;
use super::{Crossing, PoseChoice};
use crate::expr::{Cond, Expr, Graph, Order, Vec2};
use crate::model::Name;
use crate::plan::{
    Contour, Form, Label, Leg, Part, PartId, Plan, Skeleton, Step, StepId, Symbol, UnknownId,
    Vertex, whole,
};

/// Up to this multiple of an angle, its cosine and sine come from products, at any size of angle.
pub(super) const MAX_POWER: i32 = 8;
/// No length that scales a tolerance is taken to be below this part of the mechanism's size.
pub(super) const LEAST_SCALE: f64 = 1e-3;

/// The position of every vertex, as expressions in the drivers.
pub(crate) struct Pose<'a, 'g> {
    pub(super) graph: &'g Graph,
    pub(super) skeleton: &'a Skeleton<'g>,
    pub(super) plan: &'a Plan<'g>,
    pub choice: &'a PoseChoice<'g>,
    /// By unknown: travels, and angles that are iterated.
    pub(super) values: Vec<Option<Expr<'g>>>,
    /// By unknown: angles.
    pub(super) rotations: Vec<Option<Rotation<'g>>>,
    /// By unknown: the chosen starts, or better ones that earlier steps give.
    pub(super) starts: Vec<Expr<'g>>,
    /// By unknown, whether the geometry settles its whole turns, if a [`Winding`](super::Winding) is chosen.
    pub is_counted: Vec<Cond<'g>>,
    pub(super) positions: Vec<Position<'a, 'g>>,
    /// The travels that are distances between two points, with the names of their inputs.
    distances: Vec<(&'g Name, &'a Form<'g>)>,
    /// What must hold before any step.
    pub premises: Vec<Check<'g>>,
    /// By step.
    pub outcomes: Vec<Outcome<'a, 'g>>,
}

/// A position, split so that distance from the world's origin never enters a difference.
#[derive(Clone, Copy)]
pub(super) struct Position<'a, 'g> {
    pub fixed: Vec2<'g>,
    /// The sum of the moving legs but the last, and the last, which is ready latest.
    moving: [Vec2<'g>; 2],
    /// The longest of those legs, which sets their rounding error.
    reach: Expr<'g>,
    /// The only moving leg, if the drivers alone turn it and nothing slides.
    pub crank: Option<&'a Leg<'g>>,
}

impl Position<'_, '_> {
    pub fn is_fixed(&self) -> bool {
        self.moving[1].is_fixed()
    }
}

/// What a step leaves besides its unknowns.
#[derive(Default)]
pub(crate) struct Outcome<'a, 'g> {
    pub checks: Vec<Check<'g>>,
    pub conditioning: Option<Conditioning<'g>>,
    /// Present if it can become singular.
    pub sensitivity: Option<Sensitivity<'g>>,
    /// The equations of its rates, in the order in which they are solved.
    pub(super) systems: Vec<System<'a, 'g>>,
    /// What it knows of the products in those equations.
    pub(super) products: Vec<Product<'g>>,
}

/// How far a step is from failing.
#[derive(Clone, Copy)]
pub(crate) struct Conditioning<'g> {
    /// The square of a determinant scaled to about 1. It is zero at a dead centre or change point.
    pub margin: Expr<'g>,
    /// The room to spare, as a fraction of `scale`; negative if the links do not meet.
    pub slack: Expr<'g>,
    /// A length.
    pub scale: Expr<'g>,
    /// Of a group, the determinant whose sign tells its assemblies apart.
    pub orientation: Option<Expr<'g>>,
}

/// How quickly a step can become singular.
#[derive(Clone)]
pub(crate) struct Sensitivity<'g> {
    /// A number that is zero where it is singular.
    pub room: Expr<'g>,
    /// The lengths that `room` is a function of.
    pub lengths: Vec<Expr<'g>>,
    /// A bound on the derivative of `room` by each.
    pub steepness: Expr<'g>,
    /// The least margin at which it has rates.
    pub least_margin: Expr<'g>,
}

/// Linear equations, each a loop's equation along some normal, with their matrix inverted.
pub(super) struct System<'a, 'g> {
    pub rows: Vec<(&'a Contour<'g>, Vec2<'g>)>,
    pub unknowns: Vec<UnknownId>,
    /// The inverse is `adjugate · reciprocal`.
    pub adjugate: Vec<Vec<Expr<'g>>>,
    pub reciprocal: Expr<'g>,
    /// A square root that is a further factor of the inverse. It is ready last, so it enters last.
    pub root: Option<Expr<'g>>,
    /// One over both factors, where that may be an entry of `adjugate` too, so that the two cancel.
    pub determinant: Option<Expr<'g>>,
}

impl<'g> System<'_, 'g> {
    /// The changes in the unknowns that cancel `misses`, one for each row.
    pub fn cancel(&self, misses: &[Expr<'g>]) -> Vec<Expr<'g>> {
        let zero = self.reciprocal * 0.0;
        let root = self.root.unwrap_or(zero + 1.0);
        let solve = |row: &Vec<Expr<'g>>| {
            let pairs = row.iter().copied().zip(misses.iter().copied());
            let share = |entry: Expr<'g>| match self.determinant {
                Some(determinant) if entry == determinant => Some(zero + 1.0),
                Some(determinant) if entry == -determinant => Some(zero - 1.0),
                _ => None,
            };
            if row.iter().any(|&entry| share(entry).is_some()) {
                let scaled = |(entry, miss)| {
                    (share(entry).unwrap_or_else(|| entry * self.reciprocal * root), miss)
                };
                -inner(pairs.map(scaled), zero)
            } else {
                -inner(pairs, zero) * self.reciprocal * root
            }
        };
        self.adjugate.iter().map(solve).collect()
    }
}

impl<'a, 'g> Pose<'a, 'g> {
    /// The pose that `choice` picks, as a function of the input variables.
    pub fn new(skeleton: &'a Skeleton<'g>, plan: &'a Plan<'g>, choice: &'a PoseChoice<'g>) -> Self {
        let graph = &skeleton.model.graph;
        let zero = Vec2::zero(graph);
        let distance = |part: &Part<'g>| {
            Some((part.name, &plan.forms[part.track.filter(|track| track.is_ray)?.travel]))
        };
        let mut pose = Self {
            graph,
            skeleton,
            plan,
            choice,
            values: vec![None; plan.unknowns.len()],
            rotations: vec![None; plan.unknowns.len()],
            starts: choice.starts.clone(),
            is_counted: plan.unknowns.iter().map(|it| graph.truth(!it.is_angle)).collect(),
            positions: vec![
                Position { fixed: zero, moving: [zero; 2], reach: zero.x, crank: None };
                skeleton.meeting.len()
            ],
            distances: skeleton.parts.iter().filter_map(distance).collect(),
            premises: Vec::new(),
            outcomes: Vec::new(),
        };
        for &(vertex, at) in &skeleton.parts[PartId::GROUND].members {
            pose.positions[vertex].fixed = at;
        }
        pose.premises = pose.distance_checks(None);
        for &(name, misfit) in &plan.misfits {
            let fits = misfit.abs().at_most(graph.by_precision(1e-9, 1e-5));
            pose.premises.push(Check::position(fits, Fault::of(FaultKind::Unreachable, name)));
        }
        for id in StepId::all(plan.steps.len()) {
            let mut outcome = match &plan.steps[id] {
                Step::Place(leg) => pose.place(leg),
                Step::Close(leg, label) => pose.close(leg, label),
                Step::Dyad(dyad) => pose.solve_dyad(id, dyad),
                Step::Group(group) => pose.solve_group(id, group),
            };
            pose.use_series(id, &mut outcome);
            pose.meet_turn_limits(id);
            outcome.checks.extend(pose.distance_checks(Some(id)));
            pose.outcomes.push(outcome);
        }
        pose
    }

    /// The checks that the distances which `step` makes known, or else the inputs do, are positive.
    fn distance_checks(&self, step: Option<StepId>) -> Vec<Check<'g>> {
        let check = |&(name, travel)| {
            Check::position(self.value(travel).above(0.0), Fault::of(FaultKind::Unreachable, name))
        };
        self.distances.iter().filter(|it| self.plan.step_of(it.1) == step).map(check).collect()
    }

    /// The position of a vertex.
    pub fn position(&self, vertex: Vertex) -> Vec2<'g> {
        let Position { fixed, moving: [early, last], .. } = self.positions[vertex];
        fixed + early + last
    }

    /// The vector from one vertex to another.
    pub fn between(&self, from: Vertex, to: Vertex) -> Vec2<'g> {
        let (from, to) = (self.positions[from], self.positions[to]);
        let ([early, last], [other_early, other_last]) = (to.moving, from.moving);
        // Legs that both share must cancel exactly.
        let is_shared = |part: Vec2<'g>| !part.is_fixed() && part == early + last;
        let moving = if is_shared(other_early) {
            -other_last
        } else if !early.is_fixed() && early == other_early + other_last {
            last
        } else {
            return (to.fixed - from.fixed) + (early - other_early) + (last - other_last);
        };
        (to.fixed - from.fixed) + moving
    }

    /// A length that sets the rounding error of [`Pose::between`].
    pub(super) fn scale_between(&self, from: Vertex, to: Vertex) -> Expr<'g> {
        let (from, to) = (self.positions[from], self.positions[to]);
        (to.fixed - from.fixed).norm().max(from.reach).max(to.reach)
    }

    /// The value of an unknown. An angle has the whole turns that bring it nearest to its start.
    pub fn unknown(&self, id: UnknownId) -> Expr<'g> {
        match (self.values[id], self.rotations[id]) {
            (Some(value), _) => value,
            (None, Some(rotation)) => near(rotation.unit.angle(), self.starts[id]),
            (None, None) => self.graph.constant(0.0),
        }
    }

    /// The cosine and sine of an unknown angle.
    pub fn direction_of(&self, id: UnknownId) -> Vec2<'g> {
        self.direction(&Form::symbol(Symbol::Solved(id), self.graph.constant(1.0)))
    }

    /// The value of an angle or a travel.
    pub fn value(&self, form: &Form<'g>) -> Expr<'g> {
        form.sum(|symbol| self.symbol(symbol)) + form.constant
    }

    /// The cosine and sine of an angle.
    pub fn direction(&self, angle: &Form<'g>) -> Vec2<'g> {
        self.rotate(angle, Vec2::unit(self.graph.constant(0.0)))
    }

    pub(super) fn rotate(&self, angle: &Form<'g>, vector: Vec2<'g>) -> Vec2<'g> {
        let (rotation, vector) = self.rotation(angle, vector);
        rotation.apply(vector)
    }

    /// A leg in the frame of its part.
    pub(super) fn local(&self, leg: &Leg<'g>) -> Vec2<'g> {
        let Some((travel, direction)) = &leg.slide else { return leg.fixed };
        leg.fixed + *direction * self.value(travel)
    }

    /// A leg in the frame of its loop.
    pub(super) fn span(&self, leg: &Leg<'g>) -> Vec2<'g> {
        let Some((travel, direction)) = &leg.slide else {
            return self.rotate(&leg.angle, leg.fixed);
        };
        let (rotation, whole) = self.rotation(&leg.angle, self.local(leg));
        let piecewise = || {
            self.rotate(&leg.angle, leg.fixed)
                + self.rotate(&leg.angle, *direction) * self.value(travel)
        };
        rotation.recall(whole).unwrap_or_else(piecewise)
    }

    /// The vector that remains for the legs that turn with any of `turns` to span.
    pub(super) fn remainder(&self, contour: &Contour<'g>, turns: &[UnknownId]) -> Vec2<'g> {
        let whole =
            contour.ends.map_or(Vec2::zero(self.graph), |[start, end]| self.between(start, end));
        contour.legs_without(turns).fold(whole, |rest, leg| rest - self.span(leg))
    }

    /// A length that sets the rounding error of a loop's equation.
    pub(super) fn scale_of(&self, contour: &Contour<'g>) -> Expr<'g> {
        let ends = contour.ends.map(|[start, end]| self.scale_between(start, end));
        let ends = ends.unwrap_or(self.graph.constant(0.0));
        let scale = contour.legs.iter().fold(ends, |scale, leg| scale.max(leg.fixed.norm()));
        scale.max(LEAST_SCALE * self.skeleton.size)
    }

    fn symbol(&self, symbol: Symbol) -> Expr<'g> {
        match symbol {
            Symbol::Input(index) => self.graph.input(Order::Position, index),
            Symbol::Solved(unknown) => self.unknown(unknown),
            Symbol::Free(_) => self.graph.constant(0.0),
        }
    }

    /// The moving part of the rotation by `angle`, and `vector` turned by the fixed part.
    pub(super) fn rotation(&self, angle: &Form<'g>, vector: Vec2<'g>) -> (Rotation<'g>, Vec2<'g>) {
        let factors = angle.terms.iter().map(|&(symbol, factor)| {
            let power = whole(factor).filter(|power| power.abs() <= MAX_POWER);
            let known =
                if let Symbol::Solved(unknown) = symbol { self.rotations[unknown] } else { None };
            match power {
                Some(power) => {
                    known.unwrap_or_else(|| Rotation::by(self.symbol(symbol))).repeated(power)
                }
                None => Rotation::by(factor * self.symbol(symbol)),
            }
        });
        let product = factors.reduce(|first, second| Rotation::new(first.unit.turn(second.unit)));
        let vector =
            if angle.constant.is_zero() { vector } else { Vec2::unit(angle.constant).turn(vector) };
        (product.unwrap_or_else(|| Rotation::by(self.graph.constant(0.0))), vector)
    }

    fn place(&mut self, leg: &'a Leg<'g>) -> Outcome<'a, 'g> {
        let (span, mut position) = (self.span(leg), self.positions[leg.from]);
        if span.is_fixed() {
            position.fixed = position.fixed + span;
        } else {
            let is_driven = leg.slide.is_none() && leg.angle.unknowns().next().is_none();
            position.crank = (is_driven && position.is_fixed()).then_some(leg);
            position.moving = [position.moving[0] + position.moving[1], span];
            position.reach = position.reach.max(leg.fixed.norm());
        }
        self.positions[leg.to] = position;
        let name = |vertex| self.skeleton.vertex_name(vertex);
        self.position(leg.to).named(|| name(leg.to) + "_");
        span.named(|| format!("{}_{}_", name(leg.from), name(leg.to)));
        Outcome::default()
    }

    fn close(&self, leg: &Leg<'g>, label: &Label<'g>) -> Outcome<'a, 'g> {
        let miss = self.between(leg.from, leg.to) - self.span(leg);
        self.redundant(miss.norm(), self.scale_between(leg.from, leg.to), label)
    }

    /// The check on an equation that no unknown is left to meet, and that misses by the length `miss`.
    pub(super) fn redundant(
        &self,
        miss: Expr<'g>,
        scale: Expr<'g>,
        label: &Label<'g>,
    ) -> Outcome<'a, 'g> {
        let scale = scale.max(self.skeleton.size);
        // Within a band, a root has only half its digits.
        let has_band =
            self.graph.any(StepId::all(self.plan.steps.len()).map(|step| self.has_band(step)));
        let play = has_band
            .select(self.graph.by_precision(2e-7, 3e-3), self.graph.by_precision(1e-9, 1e-4));
        let meets = miss.at_most(play * scale);
        let checks = vec![Check::position(meets, Fault::at(FaultKind::Unreachable, label))];
        let margin = self.graph.constant(1.0);
        let conditioning =
            Some(Conditioning { margin, slack: -miss / scale, scale, orientation: None });
        Outcome { checks, conditioning, ..Outcome::default() }
    }

    /// Lets the series take over near the change points of a step.
    fn use_series(&mut self, step: StepId, outcome: &mut Outcome<'a, 'g>) {
        let Crossing::Series { is_close, unknowns } = &self.choice.crossings[step] else { return };
        for &(id, [series, ..]) in unknowns {
            self.values[id] = self.values[id].map(|value| is_close.select(series, value));
            self.rotations[id] = self.rotations[id].map(|Rotation { unit, .. }| {
                let cos = is_close.select(series.cos(), unit.x);
                Rotation::new(Vec2::new(cos, is_close.select(series.sin(), unit.y)))
            });
        }
        outcome.checks.iter_mut().for_each(|check| check.holds = *is_close | check.holds);
    }

    fn has_band(&self, step: StepId) -> Cond<'g> {
        match self.choice.crossings[step] {
            Crossing::Band(is_on) => is_on | self.choice.has_other_change_points,
            _ => self.choice.has_other_change_points,
        }
    }

    /// The least margin that leaves the rates of a step right, if its rounding error is one ulp of 1.
    pub(super) fn least_margin_of(&self, step: StepId) -> Expr<'g> {
        // Acceleration loses digits as the cube of the distance from a change point.
        self.has_band(step).select(self.graph.by_precision(1e-6, 2e-3), least_margin(self.graph))
    }
}

/// Below this margin, rounding alone would spoil a rate by more than 1e-6 in `f64`, or 1e-3 in `f32`.
pub(super) fn least_margin(graph: &Graph) -> Expr<'_> {
    graph.by_precision(1e-10, 1e-4)
}

/// `angle`, plus the whole turns that bring it nearest to `reference`.
pub(crate) fn nearest_turn<'g>(angle: Expr<'g>, reference: Expr<'g>) -> Expr<'g> {
    angle + ((reference - angle) / TAU).round() * TAU
}

/// The same for an arctangent, which is within half a turn of zero already. So beside a known
/// reference it has one of two whole turns.
pub(crate) fn near<'g>(angle: Expr<'g>, reference: Expr<'g>) -> Expr<'g> {
    let Some(reference) = reference.as_constant() else { return nearest_turn(angle, reference) };
    let turns = TAU * (reference / TAU).round();
    let (rest, usual) = (reference - turns, angle + turns);
    match rest.total_cmp(&0.0) {
        Ordering::Less => angle.above(rest + PI).select(angle + (turns - TAU), usual),
        Ordering::Greater => angle.below(rest - PI).select(angle + (turns + TAU), usual),
        Ordering::Equal => usual,
    }
}
