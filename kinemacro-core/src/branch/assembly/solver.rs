//! A plan evaluated on numbers, a step at a time, with the signs and starts left open.

use crate::expr::{Expr, Order, Registers, Slot, Stretch, Tape};
use crate::kinematics::{Assembled, Check, Fault, Pose, PoseChoice, Rates};
use crate::model::SlideId;
use crate::plan::{Axis, Label, PartId, Plan, Skeleton, Step, StepId, UnknownId};

/// The most Newton steps for one Assur group.
const MAX_ITERATIONS: usize = 40;
/// Longer Newton steps are shortened to this, in radians or lengths of the mechanism, so that they
/// stay near the assembly that they start at.
const MAX_CHANGE: f64 = 0.7;
/// A Newton step this short ends the iteration.
const SETTLED: f64 = 1e-12;

/// A tape of the plan's position equations, and the registers of its values.
pub(crate) struct PoseSolver<'a, 'g> {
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
    conditioning: Option<ConditioningSlots>,
}

/// The registers of a step's `Conditioning`.
#[derive(Clone, Copy)]
pub(crate) struct ConditioningSlots {
    pub margin: Slot,
    pub slack: Slot,
    pub scale: Slot,
    pub orientation: Option<Slot>,
    /// Whether the step has rates.
    pub is_regular: Slot,
}

impl<'a, 'g> PoseSolver<'a, 'g> {
    pub fn new(skeleton: &'a Skeleton<'g>, plan: &'a Plan<'g>, with_slopes: bool) -> Self {
        let graph = &skeleton.model.graph;
        let choice = PoseChoice::open(graph, plan);
        let (pose, mut tape) = (Pose::new(skeleton, plan, &choice), Tape::default());
        let add = |tape: &mut Tape, value: Expr<'g>| tape.add(graph, value.id());
        let input = |index: usize| graph.input(Order::Position, index);
        let unset = add(&mut tape, graph.constant(0.0));
        let mut solver = Self {
            skeleton,
            plan,
            inputs: (0..skeleton.drivers.len()).map(|index| add(&mut tape, input(index))).collect(),
            signs: choice.signs.iter().map(|&sign| add(&mut tape, sign)).collect(),
            starts: choice.starts.iter().map(|&start| add(&mut tape, start)).collect(),
            unknowns: Vec::new(),
            slopes: Vec::new(),
            vertices: vec![([unset; 2], None); skeleton.meeting.len()],
            axes: vec![unset; plan.forms.len()],
            premises: (0..0, Vec::new()),
            stages: Vec::new(),
            rest: 0..0,
            tape: Tape::default(),
        };
        for check in &pose.premises {
            solver.premises.1.push((tape.add(graph, check.holds.id()), check.fault.clone()));
        }
        let mut axes_due = vec![Vec::new(); plan.steps.len() + 1];
        for axis in plan.axes() {
            axes_due[plan.step_of(&plan.forms[axis]).map_or(0, |step| step.index() + 1)].push(axis);
        }
        axes_due[0]
            .iter()
            .for_each(|&axis| solver.axes[axis] = add(&mut tape, pose.value(&plan.forms[axis])));
        for &(vertex, at) in &skeleton.parts[PartId::GROUND].members {
            solver.vertices[vertex].0 = [add(&mut tape, at.x), add(&mut tape, at.y)];
        }
        solver.premises.0 = 0..tape.end();

        for step in StepId::all(plan.steps.len()) {
            let (first, outcome) = (tape.end(), &pose.outcomes[step]);
            if let Step::Place(leg) = &plan.steps[step] {
                solver.vertices[leg.to] =
                    (pose.position(leg.to).ids().map(|id| tape.add(graph, id)), Some(step));
            }
            solver.unknowns.extend(
                plan.unknowns_of(step).map(|unknown| add(&mut tape, pose.unknown(unknown))),
            );
            axes_due[step.index() + 1].iter().for_each(|&axis| {
                solver.axes[axis] = add(&mut tape, pose.value(&plan.forms[axis]))
            });
            let positional = outcome.checks.iter().filter(|check| check.order == Order::Position);
            let checks = positional.map(|check| tape.add(graph, check.holds.id())).collect();
            let conditioning = outcome.conditioning.map(|conditioning| ConditioningSlots {
                margin: add(&mut tape, conditioning.margin),
                slack: add(&mut tape, conditioning.slack),
                scale: add(&mut tape, conditioning.scale),
                orientation: conditioning
                    .orientation
                    .map(|determinant| add(&mut tape, determinant)),
                is_regular: tape
                    .add(graph, Check::all(graph, &outcome.checks, Order::Velocity).id()),
            });
            solver.stages.push(Stage { stretch: first..tape.end(), checks, conditioning });
        }
        let first = tape.end();
        if with_slopes {
            let unit_speed = [graph.constant(1.0), graph.constant(0.0)];
            let rates = Rates::new(&pose, vec![unit_speed; skeleton.drivers.len()]);
            let slopes = |rates: &[Expr<'g>; 2]| rates.map(|slope| add(&mut tape, slope));
            solver.slopes = rates.unknowns.iter().map(slopes).collect();
        }
        Self { rest: first..tape.end(), tape, ..solver }
    }

    pub fn steps(&self) -> impl DoubleEndedIterator<Item = StepId> + Clone + use<> {
        StepId::all(self.stages.len())
    }

    pub fn conditioning(&self, step: StepId) -> Option<ConditioningSlots> {
        self.stages[step].conditioning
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
        self.plan.unknowns[unknown].is_angle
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
        let (stage, iterated) = (&self.stages[step], self.iterated(step));
        self.tape.run_stretch(&stage.stretch, registers);
        for _ in 0..if iterated.is_empty() { 0 } else { MAX_ITERATIONS } {
            let change = |registers: &Registers, at: UnknownId| {
                registers.get(self.unknowns[at]) - registers.get(self.starts[at])
            };
            let size =
                iterated.iter().map(|&at| change(registers, at).abs() / self.unit(at)).sum::<f64>();
            if size < SETTLED || size.is_nan() {
                break;
            }
            for &at in iterated {
                let change = change(registers, at) * (MAX_CHANGE / size).min(1.0);
                registers.set(self.starts[at], registers.get(self.starts[at]) + change);
            }
            self.tape.run_stretch(&stage.stretch, registers);
        }
        stage.checks.iter().all(|&check| registers.holds(check))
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

    /// The pose in `registers`, which are those of these `inputs`.
    pub fn pose(&self, registers: &Registers, inputs: Vec<f64>) -> Assembled {
        let model = self.skeleton.model;
        let axis = |axis: Axis| registers.get(self.axes[axis]);
        let points = self.vertices[..model.points.len()].iter();
        let travels = SlideId::all(model.slides.len()).map(|slide| self.skeleton.travel(slide));
        Assembled {
            inputs,
            points: points.map(|vertex| vertex.0.map(|slot| registers.get(slot))).collect(),
            angles: Axis::all(model.links.len()).map(axis).collect(),
            travels: travels.map(axis).collect(),
            signs: self.signs.iter().map(|&slot| registers.get(slot)).collect(),
            unknowns: self.values(registers),
            cost: 0.0,
        }
    }

    /// The values of the unknowns.
    pub fn values(&self, registers: &Registers) -> Vec<f64> {
        self.unknowns.iter().map(|&slot| registers.get(slot)).collect()
    }
}
