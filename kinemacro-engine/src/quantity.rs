//! The numbers that can be asked for by name. A name, once released, keeps its meaning.

use kinemacro_core::expr::ExprId;
use kinemacro_core::forces::ForceFormulas;
use kinemacro_core::model::{
    Coordinate, Dimension, Grip, Law, LinkId, Name, RubbingJoint, SlideId,
};

use crate::units::{Unit, Units};
use crate::{Mechanism, Result, find};

/// One number of a state, such as `C.vx`, `rocker.angle` or `theta.effort`.
#[derive(Clone, Debug)]
pub struct Quantity {
    name: String,
    kind: Kind,
    pub(crate) level: Level,
    pub(crate) node: ExprId,
    /// The link whose angle it is.
    pub(crate) angle_of: Option<LinkId>,
}

/// What decides the unit of a quantity.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    /// A value that is differentiated by time so many times.
    Motion(Dimension, usize),
    /// What does work on a motion of this dimension.
    Effort(Dimension),
    Energy,
    Power,
}

/// How much must be solved. Each level needs those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Position,
    Velocity,
    Acceleration,
    Efforts,
    Reactions,
}

impl Level {
    /// By order.
    pub const ORDERS: [Self; 3] = [Self::Position, Self::Velocity, Self::Acceleration];
}

impl Quantity {
    /// Its name, which is the heading of its column in `kinemacro sweep` without the unit.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The point, link, joint, input or output that it belongs to.
    pub fn owner(&self) -> &str {
        self.name.split('.').next().unwrap_or_default()
    }

    /// Its unit among `units`.
    pub fn unit(&self, units: Units) -> Unit {
        match self.kind {
            Kind::Motion(dimension, order) => units.of(dimension, order),
            Kind::Effort(dimension) => units.effort(dimension),
            Kind::Energy => units.energy(),
            Kind::Power => units.power(),
        }
    }
}

/// Adds the quantities of one owner.
struct Owner<'a>(&'a mut Vec<Quantity>, &'a Name);

impl Owner<'_> {
    fn add(&mut self, part: &str, dimension: Dimension, level: Level, node: ExprId) {
        let is_effort = level >= Level::Efforts;
        let kind = if is_effort {
            Kind::Effort(dimension)
        } else {
            Kind::Motion(dimension, level as usize)
        };
        self.add_kind(part, kind, level, node);
    }

    fn add_kind(&mut self, part: &str, kind: Kind, level: Level, node: ExprId) {
        self.0.push(Quantity {
            name: format!("{}{part}", self.1),
            kind,
            level,
            node,
            angle_of: None,
        });
    }

    /// A value and its two rates.
    fn add_orders(&mut self, parts: [&str; 3], dimension: Dimension, nodes: [ExprId; 3]) {
        (0..3).for_each(|at| self.add(parts[at], dimension, Level::ORDERS[at], nodes[at]));
    }

    fn add_vector(&mut self, stem: &str, level: Level, [x, y]: [ExprId; 2]) {
        self.add(&format!("{stem}x"), Dimension::LENGTH, level, x);
        self.add(&format!("{stem}y"), Dimension::LENGTH, level, y);
    }
}

impl Mechanism {
    /// Every number that [`Self::query`] and [`Self::sweep`] can give but the [totals](Self::totals). The values of the drivers and
    /// the points of the ground are not among them.
    pub fn quantities(&self) -> Vec<Quantity> {
        let (definition, motion, mut all) =
            (self.definition(), &self.formulas().motion, Vec::new());
        for (item, &nodes) in definition.coordinates.iter().zip(&motion.coordinates) {
            let parts = ["", ".velocity", ".acceleration"];
            Owner(&mut all, &item.name).add_orders(parts, item.reading.dimension, nodes);
        }
        let drivers = self.drivers();
        all.retain(|it| !drivers.contains(&it.name()));
        let points = definition.points.iter().zip(&motion.points);
        for (item, orders) in points.filter(|it| !it.0.is_fixed()) {
            for (at, stem) in [".", ".v", ".a"].into_iter().enumerate() {
                Owner(&mut all, &item.name).add_vector(stem, Level::ORDERS[at], orders[at]);
            }
        }
        for id in definition.moving_links() {
            let (link, first) = (motion.links[id], all.len());
            Owner(&mut all, &definition.links[id].name).add_orders(
                [".angle", ".angular_velocity", ".angular_acceleration"],
                Dimension::ANGLE,
                [self.solver().angles[id], link.omega, link.alpha],
            );
            all[first].angle_of = Some(id);
        }
        for (item, slide) in definition.slides.iter().zip(&motion.slides) {
            let parts = [".travel", ".velocity", ".acceleration"];
            Owner(&mut all, &item.name).add_orders(parts, Dimension::LENGTH, slide.travel);
            // It is an acceleration, but the velocities give it.
            let first = all.len();
            Owner(&mut all, &item.name).add_vector(".coriolis_", Level::Velocity, slide.coriolis);
            all[first..].iter_mut().for_each(|it| it.kind = Kind::Motion(Dimension::LENGTH, 2));
        }
        self.solver().forces.iter().for_each(|forces| self.add_forces(forces, &mut all));
        all
    }

    /// The quantities of the whole mechanism, if it has forces: those of `shaking` and of `energy`.
    /// Where the definition has one of those names, ours gets an underscore.
    pub fn totals(&self) -> Vec<Quantity> {
        let (mut all, owners) = (Vec::new(), self.quantities());
        let Some(forces) = &self.solver().forces else { return all };
        let [shaking, energy] = ["shaking", "energy"].map(|stem| {
            let mut text = stem.to_owned();
            while owners.iter().any(|it| it.owner() == text) {
                text.push('_');
            }
            Name { text, ..Name::default() }
        });
        let [x, y, moment, kinetic, potential] = forces.totals;
        Owner(&mut all, &shaking).add_vector(".f", Level::Efforts, [x, y]);
        Owner(&mut all, &shaking).add(".moment", Dimension::ANGLE, Level::Efforts, moment);
        Owner(&mut all, &energy).add_kind(".kinetic", Kind::Energy, Level::Velocity, kinetic);
        Owner(&mut all, &energy).add_kind(".potential", Kind::Energy, Level::Position, potential);
        all
    }

    /// The quantities whose owners are named in `only`, or all if it is empty, and the totals of those in either list.
    #[doc(hidden)]
    pub fn columns(&self, only: &[String], also: &[String]) -> Result<Vec<Quantity>> {
        let (mut usual, mut totals) = (self.quantities(), self.totals());
        let mut owners: Vec<_> = usual.iter().chain(&totals).map(Quantity::owner).collect();
        owners.sort_unstable();
        owners.dedup();
        for name in only.iter().chain(also) {
            find("column for", name, owners.iter().copied())?;
        }
        let is_named = |it: &Quantity| only.iter().chain(also).any(|name| name == it.owner());
        usual.retain(|it| only.is_empty() || is_named(it));
        totals.retain(is_named);
        Ok([usual, totals].concat())
    }

    pub(crate) fn named_quantities(&self, names: &[&str]) -> Result<Vec<Quantity>> {
        let (all, mut next) = ([self.quantities(), self.totals()].concat(), 0);
        let named = |name: &&str| {
            // Names often come in the order of the list, and a large mechanism has many.
            let ahead = all[next..].iter().position(|it| it.name == *name).map(|at| next + at);
            next =
                ahead.map_or_else(|| find("quantity", name, all.iter().map(Quantity::name)), Ok)?;
            Ok(all[next].clone())
        };
        names.iter().map(named).collect()
    }

    fn add_forces(&self, forces: &ForceFormulas, all: &mut Vec<Quantity>) {
        let (definition, ForceFormulas { efforts, reactions, .. }) = (self.definition(), forces);
        for (at, &effort) in efforts.iter().enumerate() {
            let Coordinate { name, reading, .. } = self.driver(at);
            Owner(all, name).add(".effort", reading.dimension, Level::Efforts, effort);
        }
        for (pin, forces) in definition.points.iter().zip(&reactions.pins) {
            for (&link, &force) in pin.links.iter().zip(forces) {
                let stem = format!(".{}.f", definition.links[link].name);
                Owner(all, &pin.name).add_vector(&stem, Level::Reactions, force);
            }
        }
        let (force, torque, level) = (Dimension::LENGTH, Dimension::ANGLE, Level::Reactions);
        for (id, reaction) in SlideId::all(definition.slides.len()).zip(&reactions.slides) {
            let slide = &definition.slides[id];
            let mut parts = Owner(all, &slide.name);
            parts.add(".normal", force, level, reaction.normal);
            if slide.contact.grip == Some(Grip::Moment) {
                parts.add(".moment", torque, level, reaction.moment);
            }
            if definition.has_traction(id) {
                parts.add(".traction", force, level, reaction.traction);
            }
        }
        for (gear, reaction) in definition.gears.iter().zip(&reactions.gears) {
            Owner(all, &gear.name).add_vector(".f", Level::Reactions, reaction.force);
        }
        for (element, &[value, effort, power]) in definition.elements.iter().zip(&forces.elements) {
            let dimension = definition.coordinate(element.gauge).reading.dimension;
            let mut parts = Owner(all, &element.name);
            parts.add(".value", dimension, Level::Position, value);
            parts.add(".effort", dimension, Level::Efforts, effort);
            if let Law::Damper { .. } = element.law {
                parts.add_kind(".power_lost", Kind::Power, Level::Velocity, power);
            }
        }
        for (friction, &[effort, power]) in definition.frictions.iter().zip(&forces.friction) {
            let dimension = if let RubbingJoint::Pin(..) = friction.joint { torque } else { force };
            Owner(all, &friction.name).add(".friction", dimension, Level::Efforts, effort);
            Owner(all, &friction.name).add_kind(".power_lost", Kind::Power, Level::Efforts, power);
        }
    }
}
