//! A plan evaluated on numbers, a step at a time, with the signs and starts left open.

use crate::eval::{Registers, Slot, Stretch, Tape};
use crate::graph::{Expr, Order, Var};
use crate::kinematics::{Check, Fault, Guide, Pose, Rates};
use crate::plan::{Axis, Label, PartId, Plan, Skeleton, Step, StepId, UnknownId};

pub(crate) struct Probe<'a, 'g> {
    pub skeleton: &'a Skeleton<'g>,
    pub plan: &'a Plan<'g>,
    tape: Tape,
    premises: (Stretch, Vec<(Slot, Fault)>),
    stages: Vec<Stage>,
    /// The instructions after the last step.
    rest: Stretch,
    /// By driver.
    pub inputs: Vec<Slot>,
    /// By step.
    pub signs: Vec<Slot>,
    /// By unknown.
    pub starts: Vec<Slot>,
    /// By unknown.
    pub unknowns: Vec<Slot>,
    /// By unknown, its first and second derivatives by the first input, if they were asked for.
    pub slopes: Vec<[Slot; 2]>,
    /// By vertex: its position, and the step that places it if it is not on the ground.
    pub vertices: Vec<([Slot; 2], Option<StepId>)>,
    /// By axis.
    pub axes: Vec<Slot>,
}

struct Stage {
    stretch: Stretch,
    checks: Vec<Slot>,
    gauges: Option<Gauges>,
}

/// The registers of a step's health.
#[derive(Clone, Copy)]
pub(crate) struct Gauges {
    pub margin: Slot,
    pub slack: Slot,
    pub scale: Slot,
    pub orientation: Option<Slot>,
    /// Whether the step has rates.
    pub is_regular: Slot,
}

impl<'a, 'g> Probe<'a, 'g> {
    pub fn new(skeleton: &'a Skeleton<'g>, plan: &'a Plan<'g>, with_slopes: bool) -> Self {
        let graph = &skeleton.model.graph;
        let guide = Guide::open(graph, plan);
        let (pose, mut tape) = (Pose::new(skeleton, plan, &guide), Tape::default());
        let add = |tape: &mut Tape, value: Expr<'g>| tape.add(graph, value.id());
        let input = |index: usize| graph.var(Var::Input(Order::Position, index as u32));
        let unset = add(&mut tape, graph.constant(0.0));
        let mut probe = Self {
            skeleton,
            plan,
            inputs: (0..skeleton.drivers.len()).map(|index| add(&mut tape, input(index))).collect(),
            signs: guide.signs.iter().map(|&sign| add(&mut tape, sign)).collect(),
            starts: guide.starts.iter().map(|&start| add(&mut tape, start)).collect(),
            unknowns: Vec::new(),
            slopes: Vec::new(),
            vertices: vec![([unset; 2], None); skeleton.meeting.len()],
            axes: vec![unset; plan.forms.len()],
            premises: (
                0..0,
                pose.premises
                    .iter()
                    .map(|check| (tape.add(graph, check.holds.id()), check.fault.clone()))
                    .collect(),
            ),
            stages: Vec::new(),
            rest: 0..0,
            tape: Tape::default(),
        };
        let mut axes_due = vec![Vec::new(); plan.steps.len() + 1];
        for axis in Axis::all(plan.forms.len()) {
            axes_due[plan.step_of(&plan.forms[axis]).map_or(0, |step| step.index() + 1)].push(axis);
        }
        axes_due[0]
            .iter()
            .for_each(|&axis| probe.axes[axis] = add(&mut tape, pose.value(&plan.forms[axis])));
        for &(vertex, at) in &skeleton.parts[PartId::GROUND].members {
            probe.vertices[vertex].0 = [add(&mut tape, at.x), add(&mut tape, at.y)];
        }
        probe.premises.0 = 0..tape.end();

        for step in StepId::all(plan.steps.len()) {
            let (first, outcome) = (tape.end(), &pose.outcomes[step]);
            if let Step::Place(leg) = &plan.steps[step] {
                probe.vertices[leg.to] =
                    (pose.position(leg.to).ids().map(|id| tape.add(graph, id)), Some(step));
            }
            probe.unknowns.extend(
                plan.unknowns_of(step).map(|unknown| add(&mut tape, pose.unknown(unknown))),
            );
            axes_due[step.index() + 1]
                .iter()
                .for_each(|&axis| probe.axes[axis] = add(&mut tape, pose.value(&plan.forms[axis])));
            let positional = outcome.checks.iter().filter(|check| check.order == Order::Position);
            let checks = positional.map(|check| tape.add(graph, check.holds.id())).collect();
            let gauges = outcome.health.map(|health| Gauges {
                margin: add(&mut tape, health.margin),
                slack: add(&mut tape, health.slack),
                scale: add(&mut tape, health.scale),
                orientation: health.orientation.map(|determinant| add(&mut tape, determinant)),
                is_regular: tape
                    .add(graph, Check::all(graph, &outcome.checks, Order::Velocity).id()),
            });
            probe.stages.push(Stage { stretch: first..tape.end(), checks, gauges });
        }
        let first = tape.end();
        if with_slopes {
            let rates = Rates::new(
                &pose,
                vec![[graph.constant(1.0), graph.constant(0.0)]; skeleton.drivers.len()],
            );
            let slopes = |unknown| rates.of_unknown(unknown).map(|slope| add(&mut tape, slope));
            probe.slopes = UnknownId::all(plan.unknowns.len()).map(slopes).collect();
        }
        Self { rest: first..tape.end(), tape, ..probe }
    }

    pub fn steps(&self) -> impl DoubleEndedIterator<Item = StepId> + Clone + use<> {
        StepId::all(self.stages.len())
    }

    pub fn gauges(&self, step: StepId) -> Option<Gauges> {
        self.stages[step].gauges
    }

    /// The name of a step that can fail.
    pub fn label(&self, step: StepId) -> Label<'g> {
        let fallback =
            || Label { joint: self.skeleton.parts[PartId::GROUND].name, members: String::new() };
        self.plan.steps[step].label().cloned().unwrap_or_else(fallback)
    }

    /// Whether a step has two roots.
    pub fn has_roots(&self, step: StepId) -> bool {
        matches!(&self.plan.steps[step], Step::Dyad(dyad) if dyad.kind.with_two_roots().is_some())
    }

    /// The unknowns that a step iterates.
    pub fn iterated(&self, step: StepId) -> &'a [UnknownId] {
        if let Step::Group(group) = &self.plan.steps[step] { &group.iterated } else { &[] }
    }

    pub fn is_angle(&self, unknown: UnknownId) -> bool {
        self.skeleton.is_angle[self.plan.unknowns[unknown].axis]
    }

    /// A radian, or the size of the mechanism.
    pub fn unit(&self, unknown: UnknownId) -> f64 {
        if self.is_angle(unknown) { 1.0 } else { self.skeleton.size }
    }

    /// Registers ready for the first step, or the premise that `inputs` break.
    pub fn begin(&self, inputs: &[f64]) -> Result<Registers, &Fault> {
        let mut registers = self.tape.registers();
        self.inputs.iter().zip(inputs).for_each(|(&slot, &value)| registers.set(slot, value));
        self.tape.run_stretch(&self.premises.0, &mut registers);
        let broken = self.premises.1.iter().find(|premise| !registers.holds(premise.0));
        broken.map_or(Ok(registers), |premise| Err(&premise.1))
    }

    /// Carries out a step, and says whether its links meet. A group iterates from its starts.
    pub fn take(&self, step: StepId, registers: &mut Registers) -> bool {
        const MAX_CHANGE: f64 = 0.7;
        let (stage, iterated) = (&self.stages[step], self.iterated(step));
        self.tape.run_stretch(&stage.stretch, registers);
        for _ in 0..if iterated.is_empty() { 0 } else { 40 } {
            let change = |registers: &Registers, at: UnknownId| {
                registers.get(self.unknowns[at]) - registers.get(self.starts[at])
            };
            let size =
                iterated.iter().map(|&at| change(registers, at).abs() / self.unit(at)).sum::<f64>();
            if size < 1e-12 || size.is_nan() {
                break;
            }
            for &at in iterated {
                registers.set(
                    self.starts[at],
                    registers.get(self.starts[at])
                        + change(registers, at) * (MAX_CHANGE / size).min(1.0),
                );
            }
            self.tape.run_stretch(&stage.stretch, registers);
        }
        stage.checks.is_empty() || stage.checks.iter().all(|&check| registers.holds(check))
    }

    /// Carries out every step. Also returns the first whose links do not meet.
    pub fn solve(
        &self,
        inputs: &[f64],
        signs: &[f64],
        starts: &[f64],
    ) -> Option<(Registers, Option<StepId>)> {
        let mut registers = self.begin(inputs).ok()?;
        starts.iter().zip(&self.starts).for_each(|(&start, &slot)| registers.set(slot, start));
        let mut failed = None;
        for step in self.steps() {
            registers.set(self.signs[step], signs[step.index()]);
            if !self.take(step, &mut registers) {
                failed = failed.or(Some(step));
            }
        }
        self.tape.run_stretch(&self.rest, &mut registers);
        Some((registers, failed))
    }

    /// The values of the unknowns.
    pub fn values(&self, registers: &Registers) -> Vec<f64> {
        self.unknowns.iter().map(|&slot| registers.get(slot)).collect()
    }
}
