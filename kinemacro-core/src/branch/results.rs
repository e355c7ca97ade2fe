//! Reads a pose: the values of its inputs and outputs, what its state remembers, and how it
//! compares with the earlier state.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use super::drive::Drive;
use super::monitor::{
    Change, Depth, Excursion, Monitor, RESULTS, TestFunction, TestKind, depth_of,
};
use super::rules::NearRules;
use super::seed::{Key, Quantity, SeedLayout};
use crate::expr::{Cond, Expr, Order, Vec2};
use crate::kinematics::{Check, Fault, FaultKind, Measured, Pose, Sensitivity, nearest_turn};
use crate::model::{CoordinateId, LinkId, Measure, Operand};
use crate::plan::{Axis, Form, StepId, Symbol};

/// The offset of a result's distance from its `limit`, in radians or lengths of the mechanism.
const LIMIT_OFFSET: [f64; 2] = [1e-4, 1e-3];
/// The part of an Assur group's margin that counts as its slack.
const GROUP_SLACK: f64 = 0.01;

/// What a pose gives, beyond the motion of its links.
pub(crate) struct Results<'g> {
    /// By coordinate, the hidden ones included.
    pub values: Vec<Expr<'g>>,
    /// By link, its angle with the turns that it has made, if they are counted.
    pub link_angles: Vec<Expr<'g>>,
    /// The checks on the `limit`s of the drivers.
    pub driver_checks: Vec<Check<'g>>,
    /// The checks that the other inputs and outputs are defined, and within their `limit`s.
    pub result_checks: Vec<Check<'g>>,
    pub(super) remembered: Vec<(Key, Expr<'g>)>,
    pub(super) monitors: Vec<Monitor<'g>>,
    /// How far the drivers have moved since the earlier state.
    pub(super) stride: Expr<'g>,
}

/// Builds the results of one pose.
pub(super) struct Reader<'r, 'a, 'g> {
    pub drive: &'r Drive<'a, 'g>,
    pub rules: &'r NearRules<'g>,
    pub layout: &'r mut SeedLayout<'g>,
    pub pose: &'r Pose<'r, 'g>,
    /// Whether there is an earlier state.
    pub is_near: Cond<'g>,
    excursion: Excursion<'g>,
    /// The results so far.
    pub out: Results<'g>,
}

impl<'g> Reader<'_, '_, 'g> {
    /// The results of `pose`. What they need of an earlier state is added to `layout`.
    pub fn read(
        drive: &Drive<'_, 'g>,
        rules: &NearRules<'g>,
        layout: &mut SeedLayout<'g>,
        pose: &Pose<'_, 'g>,
        is_near: Cond<'g>,
    ) -> Results<'g> {
        let has_change_points = pose.choice.has_other_change_points.select(1.0, 0.0);
        let mut out = Results {
            values: Vec::new(),
            link_angles: Vec::new(),
            driver_checks: Vec::new(),
            result_checks: Vec::new(),
            remembered: vec![(Key::Mode, rules.mode), (Key::HasChangePoints, has_change_points)],
            monitors: Vec::new(),
            stride: drive.graph().constant(0.0),
        };
        for (at, input) in drive.inputs().into_iter().enumerate() {
            let change = (input - layout.previous(Key::Input(at))).abs();
            out.stride = out.stride + change * rules.leverages[at];
            out.remembered.push((Key::Input(at), input));
        }
        let premises = pose.premises.iter().chain(&rules.input_limits);
        out.monitors.extend(premises.map(|check| Monitor::of(0, check.fault.clone(), check.holds)));
        let excursion = Excursion::new(out.stride, drive.skeleton.size);
        Reader { drive, rules, layout, pose, is_near, excursion, out }.finish()
    }

    fn finish(mut self) -> Results<'g> {
        let drive = self.drive;
        StepId::all(drive.plan.steps.len()).for_each(|step| self.step(step));

        let model = drive.skeleton.model;
        let formula = |id| model.formula(model.coordinate(id).reading.measure);
        self.out.values = vec![drive.graph().constant(0.0); model.all_coordinates().count()];
        for id in model.all_coordinates().filter(|&id| formula(id).is_none()) {
            let driver = drive.skeleton.drivers.iter().position(|&driver| driver == id);
            self.out.values[id] = driver.map_or_else(|| self.result(id), |at| drive.inputs()[at]);
            self.limit(id, driver.is_some(), drive.graph().truth(true));
        }
        for (id, formula) in model.all_coordinates().filter_map(|id| Some((id, formula(id)?))) {
            let counted = |operand: &Operand| Some(self.out.values[operand.coordinate?]);
            let (value, checks) =
                self.pose.formula(formula, &counted, &model.coordinates[id].name.text);
            let has_value = Check::all(drive.graph(), &checks, Order::Position);
            self.out.values[id] = value;
            self.keep_apart(id);
            self.out.result_checks.extend(checks);
            self.limit(id, false, has_value);
        }
        for link in LinkId::all(drive.skeleton.model.links.len()).filter(|_| drive.counts_links) {
            let form = &drive.plan.forms[Axis::of(link)];
            let angle = self.unwrapped(form, self.pose.value(form));
            self.out.link_angles.push(angle);
        }
        if let Some(forward) = drive.forward.filter(|_| drive.needs_round_trip) {
            for check in forward.round_trip(&mut self) {
                self.out.monitors.push(Monitor::of(RESULTS, check.fault.clone(), check.holds));
                self.out.result_checks.push(check);
            }
        }
        self.out
    }

    /// Adds the monitors of a step, and what the seed holds of it.
    fn step(&mut self, step: StepId) {
        let (drive, graph, outcome) = (self.drive, self.drive.graph(), &self.pose.outcomes[step]);
        let depth = depth_of(step);
        let (closures, rates): (Vec<_>, Vec<_>) =
            outcome.checks.iter().partition(|check| check.fault.kind != FaultKind::Singular);
        let Some((own, distances)) = closures.split_first() else { return };
        let fault = own.fault.with_kind(FaultKind::Unreachable);
        let test = (outcome.sensitivity.as_ref().filter(|_| self.rules.carries_folds))
            .and_then(|sensitivity| self.test_function(step, sensitivity));
        self.out.monitors.push(Monitor {
            has_rates: graph.all(rates.iter().map(|check| check.holds)),
            change: test.map_or(Change::Any, Change::TestFunction),
            ..Monitor::of(depth, fault.clone(), own.holds)
        });
        self.out.monitors.extend(
            distances.iter().map(|check| Monitor::of(depth, check.fault.clone(), check.holds)),
        );
        self.out.remembered.push((Key::Sign(step), self.pose.choice.signs[step]));
        for unknown in drive.plan.unknowns_of(step) {
            let value = self.pose.unknown(unknown);
            if self.rules.carried.contains(&unknown) {
                let angle = (Quantity::Unknown(unknown), self.pose.direction_of(unknown), value);
                self.turning(angle, depth, fault.with_kind(FaultKind::Singular));
            } else {
                self.out.remembered.push((Key::unknown(unknown), value));
            }
        }
    }

    /// The determinant of a step as a test function, unless it is the same in every pose.
    fn test_function(
        &mut self,
        step: StepId,
        sensitivity: &Sensitivity<'g>,
    ) -> Option<TestFunction<'g>> {
        let (graph, conditioning) = (self.drive.graph(), self.pose.outcomes[step].conditioning?);
        let (mut chord, mut extent) =
            (graph.constant(0.0), graph.constant(self.drive.skeleton.size));
        let is_group = self.drive.plan.steps[step].is_group();
        for (at, &length) in sensitivity.lengths.iter().enumerate().filter(|it| !it.1.is_fixed()) {
            let before = self.layout.previous(Key::Length(step, at));
            (chord, extent) =
                (chord + (length - before).abs(), extent + length.abs().min(before.abs()));
            self.out.remembered.push((Key::Length(step, at), length));
        }
        (!conditioning.margin.is_fixed()).then(|| TestFunction {
            kind: if is_group { TestKind::Group } else { TestKind::Dyad },
            size: conditioning.margin.max(0.0).sqrt(),
            // Newton's method leaves a group fewer digits than a root has.
            slack: if is_group { GROUP_SLACK * conditioning.margin } else { conditioning.slack },
            sign: self.layout.position(Key::Sign(step)).map(|_| Key::Sign(step)),
            spare: sensitivity.room - sensitivity.steepness * self.excursion.of(chord),
            least_spare: sensitivity.least_margin,
            is_continuous: chord.below(0.5 * extent),
        })
    }

    /// Counts the turns of an angle, given a vector along it and its value. A seed holds only the
    /// middle of its quadrant, so that a call which does not read the angle needs no arctangent.
    fn turning(
        &mut self,
        (angle, along, value): (Quantity, Vec2<'g>, Expr<'g>),
        depth: Depth,
        fault: Fault,
    ) {
        let [x, y, reference] = [Key::Along(angle, 0), Key::Along(angle, 1), Key::Value(angle)]
            .map(|key| self.layout.previous(key));
        let middle = along.x.below(0.0).select(3.0 * FRAC_PI_4, FRAC_PI_4);
        let middle = nearest_turn(along.y.below(0.0).select(-middle, middle), reference);
        self.out.remembered.extend([
            (Key::Along(angle, 0), along.x),
            (Key::Along(angle, 1), along.y),
            (Key::Value(angle), self.is_near.select(middle, value)),
        ]);
        let change = Change::Turning {
            is_slight: along.dot(Vec2::new(x, y)).above(0.0),
            may_jump: matches!(angle, Quantity::Coordinate(_)),
        };
        self.out
            .monitors
            .push(Monitor { change, ..Monitor::of(depth, fault, self.drive.graph().truth(true)) });
    }

    /// The value of a coordinate that is not a driver.
    fn result(&mut self, id: CoordinateId) -> Expr<'g> {
        let (drive, graph) = (self.drive, self.drive.graph());
        let coordinate = drive.skeleton.model.coordinate(id);
        let (reading, counted) = (coordinate.reading, drive.counted_form(id));
        let fault = Fault::of(FaultKind::Singular, &coordinate.name);
        self.keep_apart(id);
        let measured = self.pose.measure(reading.measure, counted.is_some());
        let measure = match (measured, counted) {
            (Measured::Direction(along), _) => {
                let (angle, plain) = (Quantity::Coordinate(id), measured.near(self.reference(id)));
                self.turning((angle, along, plain), RESULTS, fault);
                self.is_near.select(measured.near(self.layout.previous(Key::Value(angle))), plain)
            }
            (Measured::Value(value), Some(form)) => {
                let value = value + assembled_turns(drive, id, self.rules.mode);
                self.unwrapped(&form, value)
            }
            (Measured::Value(value), None) => value,
        };
        measure * graph.expr(reading.scale) + graph.expr(reading.offset)
    }

    /// Adds the checks that the points of a coordinate's distances and directions are apart.
    fn keep_apart(&mut self, id: CoordinateId) {
        let (coordinate, graph) = (self.drive.skeleton.model.coordinate(id), self.drive.graph());
        for check in self.pose.are_apart(coordinate.reading.measure, &coordinate.name.text) {
            let monitor = Monitor::of(RESULTS, check.fault.clone(), graph.truth(true));
            self.out.monitors.push(Monitor { has_rates: check.holds, ..monitor });
            self.out.result_checks.push(check);
        }
    }

    /// A plain call gives a direction within half a turn of this: its assembled value, or the
    /// nearest to that which puts it within its limit.
    fn reference(&self, id: CoordinateId) -> Expr<'g> {
        let assembled = self.drive.assembled(|mode| mode.measures[id.index()]);
        measure_bounds(self.drive, id).map_or(assembled, |[low, high]| {
            let middle = 0.5 * (low + high);
            assembled.max(middle.min(low + PI)).min(middle.max(high - PI))
        })
    }

    /// The `value` of an angle, with the whole turns that its drivers have lost by being wrapped.
    fn unwrapped(&mut self, form: &Form<'g>, value: Expr<'g>) -> Expr<'g> {
        let zero = self.drive.graph().constant(0.0);
        let lost = form.sum(|symbol| match symbol {
            Symbol::Input(at) if self.rules.wraps[at] => {
                let wraps = self.layout.previous(Key::Wraps(at));
                self.out.remembered.push((Key::Wraps(at), self.is_near.select(wraps, 0.0)));
                wraps
            }
            _ => zero,
        });
        self.is_near.select(value + lost, value)
    }

    /// Adds the check and the monitor for the `limit` of a coordinate, if it has one.
    fn limit(&mut self, id: CoordinateId, is_driver: bool, has_value: Cond<'g>) {
        let (skeleton, graph) = (self.drive.skeleton, self.drive.graph());
        let (coordinate, value) = (skeleton.model.coordinate(id), self.out.values[id]);
        let Some(bounds) = coordinate.limit else { return };
        let [low, high] = bounds.map(|bound| graph.expr(bound));
        let fault = Fault::of(FaultKind::BeyondLimit, &coordinate.name);
        let check = Check::position(value.at_least(low) & value.at_most(high), fault.clone());
        let check = check.unless(!has_value);
        let mut monitor = Monitor::of(RESULTS, fault, check.holds);
        if is_driver {
            self.out.driver_checks.push(check);
        } else {
            // A result may pass its limit and come back. The offset lets it run along the limit.
            let unit = graph.expr(coordinate.reading.scale).abs()
                * coordinate.reading.measure.unit(skeleton.size);
            let room = (value - low).min(high - value) / unit + graph.tolerance(LIMIT_OFFSET);
            let key = Key::Value(Quantity::Clearance(id));
            let chord = (room - self.layout.previous(key)).abs() * skeleton.size;
            monitor.change = Change::TestFunction(TestFunction {
                kind: TestKind::Limit,
                size: room,
                slack: graph.constant(1.0),
                sign: None,
                spare: room - self.excursion.of(chord) / skeleton.size,
                least_spare: graph.constant(0.0),
                is_continuous: graph.truth(true),
            });
            self.out.remembered.push((key, room));
            self.out.result_checks.push(check);
        }
        self.out.monitors.push(monitor);
    }
}

/// The whole turns, in radians, by which the assembled value of an angle exceeds that of its form.
pub(super) fn assembled_turns<'g>(
    drive: &Drive<'_, 'g>,
    id: CoordinateId,
    mode: Expr<'g>,
) -> Expr<'g> {
    mode.pick(drive.modes.iter().map(|assembled| {
        match drive.skeleton.model.coordinate(id).reading.measure {
            Measure::Angle(link, base) => {
                let angles = &assembled.pose.angles;
                TAU * ((assembled.measures[id.index()] - (angles[link] - angles[base])) / TAU)
                    .round()
            }
            _ => 0.0,
        }
    }))
}

/// The least and the greatest measure that the limit of a coordinate allows.
pub(super) fn measure_bounds<'g>(drive: &Drive<'_, 'g>, id: CoordinateId) -> Option<[Expr<'g>; 2]> {
    let (graph, coordinate) = (drive.graph(), drive.skeleton.model.coordinate(id));
    let (scale, offset) =
        (graph.expr(coordinate.reading.scale), graph.expr(coordinate.reading.offset));
    let [a, b] = coordinate.limit?.map(|bound| (graph.expr(bound) - offset) / scale);
    Some([a.min(b), a.max(b)])
}
