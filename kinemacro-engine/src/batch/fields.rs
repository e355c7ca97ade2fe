//! All that can be read from a state, by the names that generated code gives it.

use std::ops::Range;

use kinemacro_core::expr::{ExprId, FastMap, FrozenGraph, Graph, Needs, Node, Order};
use kinemacro_core::forces::ForceFormulas;
use kinemacro_core::model::{Law, PointId};
use kinemacro_core::{CheckOf, Extras, FaultKind, Guarded};

use crate::Mechanism;
use crate::forces::losses;

/// A number, a vector or a matrix of each sample.
///
/// That of a part is named as `C.position`, and one of the whole state starts with a point, as `.jacobian`.
#[derive(Clone, Debug)]
pub struct Field {
    /// Its name.
    pub name: String,
    /// The lengths of its axes. What is shaped like `q` has none with one driver.
    pub shape: Vec<usize>,
    /// The lowest order of state that has it.
    pub order: Order,
    /// By rows.
    pub(super) nodes: Vec<ExprId>,
    /// What must hold beyond the checks of the state.
    pub(super) checks: Vec<CheckOf<ExprId>>,
}

impl Field {
    /// How many numbers a sample has.
    pub fn width(&self) -> usize {
        self.nodes.len()
    }

    /// Whether a sample that has a state may lack it.
    pub fn can_fail(&self) -> bool {
        !self.checks.is_empty()
    }
}

/// The fields of a mechanism for one choice of drivers.
#[derive(Debug)]
pub struct Catalogue {
    /// Those that [`Self::basic`] counts come first.
    pub fields: Vec<Field>,
    /// The program's graph, with the few nodes that only fields need.
    pub(super) graph: FrozenGraph,
    positions: FastMap<String, usize>,
    /// By order, how many of the first fields are the basic motion.
    basic: [usize; 3],
    /// The power that is lost, and then that of each driver and load.
    pub(super) powers: Vec<ExprId>,
    /// The results of loops that depend on the parameters alone.
    pub(super) terms: Vec<ExprId>,
}

struct Builder<'a> {
    mechanism: &'a Mechanism,
    graph: &'a Graph,
    fields: Vec<Field>,
}

impl Catalogue {
    /// With the forces of a motion that efforts cause if it `is_driven`, and else of one that is prescribed.
    pub(super) fn new(mechanism: &Mechanism, is_driven: bool) -> Self {
        let (graph, solver) = (mechanism.program().graph.thaw(), mechanism.solver());
        let mut builder = Builder { mechanism, graph: &graph, fields: Vec::new() };
        let basic = Order::ALL.map(|order| {
            builder.add_basic(order);
            builder.fields.len()
        });
        builder.add_derived();
        solver.extras.iter().for_each(|extras| builder.add_extras(extras));
        builder.add_dynamics();
        let driven = solver.dynamics.as_ref().filter(|_| is_driven).map(|it| &it.forces);
        let forces = driven.or(solver.forces.as_ref());
        let powers = forces.map(|forces| builder.add_forces(forces)).unwrap_or_default();

        let (fields, formulas, mut terms) = (builder.fields, mechanism.formulas(), Vec::new());
        let checks = fields.iter().flat_map(|it| &it.checks).chain(&formulas.checks);
        let nodes = fields.iter().flat_map(|it| &it.nodes).chain(&formulas.near.remembered);
        graph.schedule(nodes.copied().chain(checks.map(|it| it.holds)), |id| {
            let is_term =
                graph.needs(id) == Needs::PARAMS && matches!(graph.node(id), Node::Looped(..));
            terms.extend(is_term.then_some(id));
            is_term
        });
        let positions = fields.iter().map(|it| it.name.clone()).zip(0..).collect();
        Self { fields, graph: graph.freeze(), positions, basic, powers, terms }
    }

    /// The position of the field that has this name.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    /// The fields of the basic motion up to `order`, which cost little more than its checks.
    pub fn basic(&self, order: Order) -> Range<usize> {
        0..self.basic[order as usize]
    }
}

impl Builder<'_> {
    fn add(&mut self, name: String, order: Order, shape: &[usize], nodes: &[ExprId]) -> &mut Field {
        let (shape, nodes, at) = (shape.to_vec(), nodes.to_vec(), self.fields.len());
        self.fields.push(Field { name, shape, order, nodes, checks: Vec::new() });
        &mut self.fields[at]
    }

    /// One number, or a vector of two.
    fn add_plain(&mut self, name: String, order: Order, nodes: &[ExprId]) -> &mut Field {
        self.add(name, order, if nodes.len() == 2 { &[2] } else { &[] }, nodes)
    }

    /// A result of the whole state, whose nodes go by columns.
    fn add_whole(&mut self, name: &str, order: Order, shape: &[usize], it: &Guarded) {
        let height = shape.first().copied().unwrap_or(1);
        let rows = (0..height).flat_map(|row| it.nodes.iter().skip(row).step_by(height));
        self.add(format!(".{name}"), order, shape, &Vec::from_iter(rows.copied())).checks =
            it.checks.clone();
    }

    fn like_q(&self) -> Vec<usize> {
        Vec::from_iter(Some(self.mechanism.formulas().drivers.len()).filter(|&count| count > 1))
    }

    fn add_basic(&mut self, order: Order) {
        let (definition, motion) = (self.mechanism.definition(), &self.mechanism.formulas().motion);
        let (at, rate) = (order as usize, order.name());
        for (point, orders) in definition.points.iter().zip(&motion.points) {
            self.add_plain(format!("{}.{rate}", point.name), order, &orders[at]);
        }
        for (link, it) in definition.links.iter().zip(&motion.links).filter(|_| at > 0) {
            let node = [it.omega, it.alpha][at - 1];
            self.add_plain(format!("{}.angular_{rate}", link.name), order, &[node]);
        }
        for (slide, it) in definition.slides.iter().zip(&motion.slides) {
            let part = ["travel", rate][at.min(1)];
            self.add_plain(format!("{}.{part}", slide.name), order, &[it.travel[at]]);
        }
        for (coordinate, orders) in definition.coordinates.iter().zip(&motion.coordinates) {
            let part = ["value", rate][at.min(1)];
            self.add_plain(format!("{}.{part}", coordinate.name), order, &[orders[at]]);
        }
    }

    fn add_derived(&mut self) {
        use Order::{Acceleration, Position, Velocity};
        let Self { mechanism, graph, .. } = *self;
        let (definition, formulas) = (mechanism.definition(), mechanism.formulas());
        let [zero, one] = [0.0, 1.0].map(|value| graph.constant(value).id());
        let links = definition.links.iter().zip(&formulas.motion.links);
        for ((link, it), &angle) in links.zip(&mechanism.solver().angles) {
            let (name, [cos, sin], [x, y]) = (&link.name, it.direction, it.origin[0]);
            let pose = [cos, (-graph.expr(sin)).id(), x, sin, cos, y, zero, zero, one];
            self.add_plain(format!("{name}.angle"), Position, &[angle]);
            self.add(format!("{name}.pose"), Position, &[3, 3], &pose);
            for (order, nodes) in Order::ALL.into_iter().zip(it.origin) {
                self.add_plain(format!("{name}.origin.{}", order.name()), order, &nodes);
            }
        }
        for (slide, it) in definition.slides.iter().zip(&formulas.motion.slides) {
            let (axis, [_, speed, rate]) =
                (graph.vector(it.axis), it.travel.map(|id| graph.expr(id)));
            let centripetal = axis.perp() * (speed.squared() * graph.expr(it.curvature));
            let mut add = |part: &str, order, nodes: &[ExprId]| {
                self.add_plain(format!("{}.{part}", slide.name), order, nodes);
            };
            add("axis", Position, &it.axis);
            add("curvature", Position, &[it.curvature]);
            add("coriolis", Velocity, &it.coriolis);
            add("centripetal_acceleration", Velocity, &centripetal.ids());
            add("sliding_velocity", Velocity, &(axis * speed).ids());
            add("sliding_acceleration", Acceleration, &(axis * rate).ids());
        }
        let checks = formulas.checks.iter().filter(|it| it.fault.kind != FaultKind::NotFinite);
        let conditions: Vec<_> = checks.map(|it| it.holds).collect();
        self.add(".conditions".into(), Acceleration, &[conditions.len()], &conditions);
    }

    fn add_extras(&mut self, extras: &Extras) {
        let (formulas, like_q) = (self.mechanism.formulas(), self.like_q());
        let (rows, drivers) = (formulas.rows.len(), formulas.drivers.len());
        let all = [
            ("jacobian", Order::Position, vec![rows, drivers], Some(&extras.jacobian)),
            ("bias", Order::Velocity, vec![rows], Some(&extras.bias)),
            ("static_efforts", Order::Position, like_q.clone(), extras.static_efforts.as_ref()),
            ("mass_matrix", Order::Position, vec![drivers; 2], extras.mass_matrix.as_ref()),
            ("step_accelerations", Order::Velocity, like_q, extras.step_accelerations.as_ref()),
        ];
        for (name, order, shape, found) in all {
            found.inspect(|it| self.add_whole(name, order, &shape, it));
        }
    }

    fn add_dynamics(&mut self) {
        let Some(dynamics) = &self.mechanism.solver().dynamics else { return };
        let (graph, count) = (self.graph, dynamics.accelerations.len());
        let mut it =
            Guarded { nodes: dynamics.accelerations.clone(), checks: dynamics.checks.clone() };
        self.add_whole("input_accelerations", Order::Velocity, &self.like_q(), &it);
        let size = graph.total(dynamics.linear_model.iter().map(|&id| graph.expr(id).abs()));
        it.checks.push(CheckOf {
            holds: size.is_finite().id(),
            order: Order::Velocity,
            implied_from: None,
            fault: kinemacro_core::Fault::of(FaultKind::NotFinite, self.mechanism.drivers()[0]),
        });
        let (a, b) = dynamics.linear_model.split_at(4 * count * count);
        for (name, nodes, width) in [("A", a, 2 * count), ("B", b, count)] {
            it.nodes = nodes.to_vec();
            self.add_whole(name, Order::Velocity, &[2 * count, width], &it);
        }
    }

    /// Returns [`Catalogue::powers`].
    fn add_forces(&mut self, forces: &ForceFormulas) -> Vec<ExprId> {
        use Order::{Acceleration, Position, Velocity};
        let (definition, graph, checks) =
            (self.mechanism.definition(), self.graph, &forces.checks[0]);
        let efforts = Guarded { nodes: forces.efforts.clone(), checks: checks.clone() };
        self.add_whole("efforts", Acceleration, &self.like_q(), &efforts);
        let [x, y, moment, kinetic, potential] = forces.totals;
        self.add_plain(".shaking_force".into(), Acceleration, &[x, y]);
        self.add_plain(".shaking_moment".into(), Acceleration, &[moment]);
        self.add_plain(".kinetic_energy".into(), Velocity, &[kinetic]);
        self.add_plain(".potential_energy".into(), Position, &[potential]);
        for (element, &[value, effort, power]) in definition.elements.iter().zip(&forces.elements) {
            let is_damper = matches!(element.law, Law::Damper { .. });
            let (kind, order) =
                if is_damper { ("dampers", Velocity) } else { ("springs", Position) };
            let name = |part: &str| format!(".{kind}.{}.{part}", element.name);
            self.add_plain(name("value"), Position, &[value]);
            self.add_plain(name("effort"), order, &[effort]);
            if is_damper {
                self.add_plain(name("power_lost"), order, &[power]);
            }
        }
        let lost = graph.total(losses(definition, forces).map(|id| graph.expr(id))).id();
        let rubbing =
            definition.frictions.iter().zip(&forces.friction).flat_map(|(joint, nodes)| {
                let names =
                    ["effort", "power_lost"].map(|part| format!(".friction.{}.{part}", joint.name));
                names.into_iter().zip(*nodes)
            });
        for (name, node) in rubbing.chain([(".power_lost".into(), lost)]) {
            self.add_plain(name, Acceleration, &[node]).checks = checks.clone();
        }
        self.add_reactions(forces);
        let driving = forces.efforts.iter().enumerate();
        let driving = driving.map(|(at, &id)| (graph.expr(id) * graph.input(Velocity, at)).id());
        [lost].into_iter().chain(driving).chain(forces.load_powers.iter().copied()).collect()
    }

    fn add_reactions(&mut self, ForceFormulas { reactions, checks, .. }: &ForceFormulas) {
        let definition = self.mechanism.definition();
        let mut add = |joint: &str, part: &str, nodes: &[ExprId]| {
            self.add_plain(format!(".reactions.{joint}.{part}"), Order::Acceleration, nodes)
                .checks = checks.concat();
        };
        let mut torques = definition.rubbing_pins().zip(&reactions.pin_torques).collect::<Vec<_>>();
        for (id, forces) in PointId::all(definition.points.len()).zip(&reactions.pins) {
            let pin = &definition.points[id];
            for (&link, force) in pin.links.iter().zip(forces) {
                add(&pin.name.text, &format!("on_{}", definition.links[link].name), force);
            }
            for (_, &torque) in torques.extract_if(.., |it| it.0 == id) {
                add(&pin.name.text, "friction", &[torque]);
            }
        }
        for (slide, it) in definition.slides.iter().zip(&reactions.slides) {
            add(&slide.name.text, "force", &it.force);
            for (part, node) in
                [("normal", it.normal), ("traction", it.traction), ("moment", it.moment)]
            {
                add(&slide.name.text, part, &[node]);
            }
        }
        for (gear, it) in definition.gears.iter().zip(&reactions.gears) {
            add(&gear.name.text, "force", &it.force);
            add(&gear.name.text, "torques", &it.torques);
        }
    }
}
