//! The forces in the joints.

use super::blocks::matching;
use super::linear::Solver;
use super::statics::{Source, Statics};
use super::{Checked, Forces};
use crate::expr::numeric::RowSpace;
use crate::expr::{Expr, Order, Vec2};
use crate::kinematics::{Check, Fault, FaultKind};
use crate::model::{Gear, Grip, Model, Name, PointId, RubbingJoint};
use crate::solution::Evaluator;

/// Beyond this many unknowns, a redundant joint is named from the pattern of the equations alone.
const MAX_RANKED: usize = 400;

/// The forces in the joints, in the world frame and in the order of the model's lists.
#[derive(Clone, Debug, PartialEq)]
pub struct Reactions<X> {
    /// By point, the force of the pin on each of its links. Empty for a point that is no pin.
    pub pins: Vec<Vec<[X; 2]>>,
    /// By slide.
    pub slides: Vec<SlideReaction<X>>,
    /// By gear pair or belt.
    pub gears: Vec<GearReaction<X>>,
    /// By pin that has friction, its torque on the second of its links.
    pub pin_torques: Vec<X>,
}

/// What a guide exerts on its rider, apart from the effort of any driver.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SlideReaction<X> {
    /// The whole force, which acts at the line.
    pub force: [X; 2],
    /// Its part across the line, positive to the left.
    pub normal: X,
    /// Its part along the line, which is friction, or keeps a wheel from slipping or a block true to a curve.
    pub traction: X,
    /// The couple that keeps a block from turning.
    pub moment: X,
}

/// What teeth or a belt exert on two wheels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GearReaction<X> {
    /// The force on the second wheel, square to the line of centres. The first takes its opposite.
    pub force: [X; 2],
    /// The moment on each wheel about its own centre.
    pub torques: [X; 2],
}

impl<X: Copy> Reactions<X> {
    /// Converts each number.
    pub fn map<Y>(&self, mut convert: impl FnMut(X) -> Y) -> Reactions<Y> {
        Reactions {
            pins: (self.pins.iter())
                .map(|pin| pin.iter().map(|force| force.map(&mut convert)).collect())
                .collect(),
            slides: (self.slides.iter())
                .map(|slide| SlideReaction {
                    force: slide.force.map(&mut convert),
                    normal: convert(slide.normal),
                    traction: convert(slide.traction),
                    moment: convert(slide.moment),
                })
                .collect(),
            gears: (self.gears.iter())
                .map(|gear| GearReaction {
                    force: gear.force.map(&mut convert),
                    torques: gear.torques.map(&mut convert),
                })
                .collect(),
            pin_torques: self.pin_torques.iter().copied().map(convert).collect(),
        }
    }

    /// Every number, in the order in which [`Reactions::map`] meets them.
    pub fn numbers(&self) -> Vec<X> {
        let mut numbers = Vec::new();
        self.map(|number| numbers.push(number));
        numbers
    }
}

/// A sum of up to two unknowns, each times a factor.
type Share<'m> = [(Source, Expr<'m>); 2];

impl<'m> Forces<'_, 'm> {
    /// The forces in the joints in a state of accelerations, while the drivers supply their efforts.
    ///
    /// If they are statically indeterminate, the values are zero and the one check always fails.
    pub(crate) fn reactions(&self) -> Checked<'m, Reactions<Expr<'m>>> {
        let Checked { mut value, checks: pivots } = self.ideal_reactions();
        for (friction, &effort) in self.model.frictions.iter().zip(&self.friction.value) {
            let RubbingJoint::Slide(id) = friction.joint else {
                value.pin_torques.push(effort);
                continue;
            };
            let (slide, axis) = (&mut value.slides[id], self.motion.slides[id].axis);
            slide.traction = slide.traction + effort;
            slide.force = [0, 1].map(|at| slide.force[at] + axis[at] * effort);
        }
        if !self.model.has_forces()
            || pivots.iter().any(|it| it.fault.kind == FaultKind::Indeterminate)
        {
            return Checked { value, checks: pivots };
        }
        let mut checks =
            [self.load_checks(Order::Acceleration), pivots, self.friction.checks.clone()].concat();
        checks.extend(self.overflow_check(&value.numbers(), Order::Acceleration));
        Checked { value, checks }
    }

    /// The same without the friction itself, and with only the checks on the pose.
    pub(super) fn ideal_reactions(&self) -> Checked<'m, Reactions<Expr<'m>>> {
        let (model, graph, order) = (self.model, &self.model.graph, Order::Acceleration);
        let (mut statics, mut shares) = self.free_bodies(&[]);
        if statics.owners.len() > statics.equations.len() {
            (statics, shares) = self.free_bodies(&self.racks(&statics, &shares));
        }
        if statics.owners.len() > statics.equations.len() {
            let fault = Fault::of(FaultKind::Indeterminate, self.redundant_joint(&statics));
            return Checked {
                value: shares.map(|_| graph.constant(0.0)),
                checks: vec![Check::new(graph.truth(false), order, fault)],
            };
        }
        if !model.has_forces() {
            return Checked { value: shares.map(|_| graph.constant(0.0)), checks: Vec::new() };
        }
        let mut solver = Solver::new(graph, &statics.is_torque);
        solver.solve(&statics.equations);
        let term = |(source, factor): (Source, Expr<'m>)| Some(solver.values[source?]? * factor);
        let value = shares.map(|share| self.sum(share.into_iter().filter_map(term)));

        let mut checks = Vec::new();
        let conditions = solver.conditions.iter();
        for &(holds, unknown) in conditions.filter(|it| !it.0.is_always()) {
            let fault = Fault::of(FaultKind::Singular, statics.owners[unknown]);
            checks.push(Check::new(holds, order, fault));
        }
        Checked { value, checks }
    }

    /// The equations with every joint's unknowns. The slides at the positions `racks` have no normal force.
    fn free_bodies(&self, racks: &[usize]) -> (Statics<'_, 'm>, Reactions<Share<'m>>) {
        let (model, mut statics) = (self.model, Statics::new(self));
        let shares = Reactions {
            pins: PointId::all(model.points.len()).map(|point| statics.pin(model, point)).collect(),
            slides: (0..model.slides.len())
                .map(|at| statics.slide(model, at, racks.contains(&at)))
                .collect(),
            gears: (model.gears.iter()).map(|gear| statics.gear(model, gear)).collect(),
            pin_torques: Vec::new(),
        };
        (statics, shares)
    }

    /// The rolling contacts whose wheels the other joints hold at their distance from the line.
    /// Those are a rack and its pinion, whose teeth push only along the line, as a gear's do.
    fn racks(&self, statics: &Statics<'_, 'm>, shares: &Reactions<Share<'m>>) -> Vec<usize> {
        let slides = self.model.slides.iter().zip(&shares.slides).enumerate();
        let wheels = slides.filter(|(_, (slide, _))| slide.contact.grip == Some(Grip::Traction));
        let normals: Vec<_> =
            wheels.filter_map(|(at, (_, share))| Some((at, share.normal[0].0?))).collect();
        let Some(columns) = normals.first().and_then(|_| self.columns(statics)) else {
            return Vec::new();
        };
        let mut others = RowSpace::default();
        for (unknown, column) in columns.iter().enumerate() {
            if normals.iter().all(|normal| normal.1 != unknown) {
                others.insert(column.clone());
            }
        }
        normals
            .into_iter()
            .filter(|it| others.spans(columns[it.1].clone()))
            .map(|it| it.0)
            .collect()
    }

    /// By unknown, its factors in the equations of the assembled pose, without units.
    fn columns(&self, statics: &Statics<'_, 'm>) -> Option<Vec<Vec<f64>>> {
        let (count, equations) = (statics.owners.len(), &statics.equations);
        if count > MAX_RANKED {
            return None;
        }
        let entries = equations.iter().flat_map(|equation| &equation.terms);
        let entries: Vec<_> = entries.map(|term| term.1.id()).collect();
        let mut evaluator =
            self.with_instance(0, |it| Evaluator::new(it, [&[], &[], &entries]).with_gaps());
        (evaluator.solve(Order::Acceleration, &self.assembled.inputs, &[], &[])).ok()?;
        let mut values = entries.iter().map(|&id| evaluator.get(id));
        let mut columns = vec![vec![0.0; equations.len()]; count];
        for (row, equation) in equations.iter().enumerate() {
            for (&(unknown, _), value) in equation.terms.iter().zip(&mut values) {
                let is_lever = equation.lever.is_some() && !statics.is_torque[unknown];
                columns[unknown][row] = if is_lever { value / self.size } else { value };
            }
        }
        Some(columns)
    }

    /// The first joint that, in the assembled pose, holds only what those before it hold already.
    fn redundant_joint(&self, statics: &Statics<'_, 'm>) -> &'m Name {
        let (count, equations, mut space) =
            (statics.owners.len(), &statics.equations, RowSpace::default());
        let by_pattern = || {
            let pattern: Vec<_> = (equations.iter())
                .map(|equation| equation.terms.iter().map(|term| term.0).collect())
                .collect();
            (matching(&pattern, count)?.iter()).rposition(Option::is_none)
        };
        let ranked =
            self.columns(statics).and_then(|all| all.into_iter().position(|it| !space.insert(it)));
        statics.owners[ranked.or_else(by_pattern).unwrap_or(count - 1)]
    }
}

/// Each of these adds a joint's unknowns to the equations, and says how they make up its reaction.
impl<'m> Statics<'_, 'm> {
    fn pin(&mut self, model: &'m Model, id: PointId) -> Vec<[Share<'m>; 2]> {
        let (point, along) = (&model.points[id], Vec2::unit_x(&model.graph));
        let links = point.links.iter().filter(|_| point.is_pin());
        let force = |&link| {
            [along, along.perp()].map(|direction| {
                let source = self.force(&point.name);
                self.push_link(source, link, id, direction);
                self.push_point(source, id, -direction);
                only(source, along.x)
            })
        };
        links.map(force).collect()
    }

    fn slide(&mut self, model: &'m Model, index: usize, is_rack: bool) -> SlideReaction<Share<'m>> {
        let (slide, axis, one) =
            (&model.slides[index], self.axis(index), Vec2::unit_x(&model.graph).x);
        let mut contact = |direction| {
            let source = self.force(&slide.name);
            self.push_rider(source, index, direction);
            source
        };
        let normal = if is_rack { None } else { contact(axis.perp()) };
        let ((traction, along), moment) = match slide.contact.grip.zip(slide.contact.link) {
            None => ((None, one), None),
            Some((Grip::Traction, _)) => ((contact(axis), one), None),
            Some((Grip::Moment, link)) => {
                // The walls of a curved slot push through its centre: moment + radius · traction = 0.
                let moment = self.couple(&slide.name, link, slide.guide);
                let along = slide.radius.map(|radius| -model.graph.expr(radius).recip());
                along.inspect(|&along| self.push_rider(moment, index, axis * along));
                (along.map_or((None, one), |along| (moment, along)), moment)
            }
        };
        SlideReaction {
            force: [
                [(normal, -axis.y), (traction, axis.x * along)],
                [(normal, axis.x), (traction, axis.y * along)],
            ],
            normal: only(normal, one),
            traction: only(traction, along),
            moment: only(moment, one),
        }
    }

    fn gear(&mut self, model: &'m Model, gear: &'m Gear) -> GearReaction<Share<'m>> {
        let ([a, b], (across, torques)) = (gear.wheels, gear.unit_reaction(model));
        let (source, force) = (self.force(&gear.name), self.in_world(gear.carrier, across));
        for (wheel, force, torque) in [(a, -force, torques[0]), (b, force, torques[1])] {
            self.push_link(source, wheel.link, wheel.centre, force);
            self.twist(source, wheel.link, torque);
        }
        GearReaction {
            force: [force.x, force.y].map(|factor| only(source, factor)),
            torques: torques.map(|factor| only(source, factor)),
        }
    }
}

fn only(source: Source, factor: Expr<'_>) -> Share<'_> {
    [(source, factor), (None, factor)]
}
