//! Reads a pose: the values of its inputs and outputs, what its state remembers, and how it
//! compares with the earlier state.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use super::drive::Drive;
use super::memory::{Key, Memory, Quantity};
use super::rules::Rules;
use super::watch::{Change, Depth, Excursion, Gauge, GaugeKind, RESULTS, Watch, depth_of};
use crate::graph::{Cond, Expr, Order, Vec2};
use crate::kinematics::{
    Check, Fault, FaultKind, Guide, Measured, Pose, Sensitivity, nearest_turn,
};
use crate::model::{CoordinateId, LinkId, Measure};
use crate::plan::{Axis, Form, Step, StepId, Symbol};

pub(crate) struct Readout<'g> {
    /// By coordinate.
    pub values: Vec<Expr<'g>>,
    /// By link, its angle with the turns that it has made, if they are counted.
    pub link_angles: Vec<Expr<'g>>,
    /// The limits of the drivers.
    pub driver_checks: Vec<Check<'g>>,
    /// What the other inputs and outputs need, and must keep to.
    pub result_checks: Vec<Check<'g>>,
    pub(super) remembered: Vec<(Key, Expr<'g>)>,
    pub(super) watches: Vec<Watch<'g>>,
    /// How far the drivers have moved since the earlier state.
    pub(super) stride: Expr<'g>,
}

pub(super) struct Reader<'r, 'a, 'g> {
    pub drive: &'r Drive<'a, 'g>,
    pub rules: &'r Rules<'g>,
    pub memory: &'r mut Memory<'g>,
    pub guide: &'r Guide<'g>,
    pub pose: &'r Pose<'r, 'g>,
    /// Whether there is an earlier state.
    pub is_near: Cond<'g>,
}

impl<'g> Reader<'_, '_, 'g> {
    pub fn read(mut self) -> Readout<'g> {
        let (drive, graph) = (self.drive, self.drive.graph());
        let mut out = Readout {
            values: Vec::new(),
            link_angles: Vec::new(),
            driver_checks: Vec::new(),
            result_checks: Vec::new(),
            remembered: vec![
                (Key::Mode, self.rules.mode),
                (Key::HasChangePoints, self.guide.has_other_change_points.select(1.0, 0.0)),
            ],
            watches: Vec::new(),
            stride: graph.constant(0.0),
        };
        for (at, input) in drive.inputs().into_iter().enumerate() {
            out.stride = out.stride
                + (input - self.memory.previous(Key::Input(at))).abs() * self.rules.leverages[at];
            out.remembered.push((Key::Input(at), input));
        }
        let premises = self.pose.premises.iter().chain(&self.rules.near_fences);
        out.watches.extend(premises.map(|check| Watch::of(0, check.fault.clone(), check.holds)));
        let mut excursion = Excursion::new(out.stride, drive.skeleton.size);
        StepId::all(drive.plan.steps.len())
            .for_each(|step| self.step(step, &mut excursion, &mut out));

        for id in CoordinateId::all(drive.skeleton.model.coordinates.len()) {
            let driver = drive.skeleton.drivers.iter().position(|&driver| driver == id);
            let value = driver.map_or_else(|| self.result(id, &mut out), |at| drive.inputs()[at]);
            out.values.push(value);
            self.limit(id, value, driver.is_some(), &mut excursion, &mut out);
        }
        for link in LinkId::all(drive.skeleton.model.links.len()).filter(|_| drive.counts_links) {
            let form = &drive.plan.forms[Axis::of(link)];
            let angle = self.unwrapped(form, self.pose.value(form), &mut out);
            out.link_angles.push(angle);
        }
        if let Some(forward) = drive.forward.filter(|_| drive.needs_round_trip) {
            for check in forward.round_trip(&mut self, &out.values, &mut out.remembered) {
                out.watches.push(Watch::of(RESULTS, check.fault.clone(), check.holds));
                out.result_checks.push(check);
            }
        }
        out
    }

    fn step(&mut self, step: StepId, excursion: &mut Excursion<'g>, out: &mut Readout<'g>) {
        let (drive, graph, outcome) = (self.drive, self.drive.graph(), &self.pose.outcomes[step]);
        let depth = depth_of(step);
        let (closures, rates): (Vec<_>, Vec<_>) =
            outcome.checks.iter().partition(|check| check.fault.kind != FaultKind::Singular);
        let Some((own, rays)) = closures.split_first() else { return };
        let fault = own.fault.with_kind(FaultKind::Unreachable);
        let gauge = (outcome.sensitivity.as_ref().filter(|_| self.rules.carries_folds))
            .and_then(|sensitivity| self.gauge(step, sensitivity, excursion, out));
        out.watches.push(Watch {
            has_rates: graph.all(rates.iter().map(|check| check.holds)),
            change: gauge.map_or(Change::Any, Change::Gauge),
            ..Watch::of(depth, fault.clone(), own.holds)
        });
        out.watches
            .extend(rays.iter().map(|check| Watch::of(depth, check.fault.clone(), check.holds)));
        out.remembered.push((Key::Sign(step), self.guide.signs[step]));
        for unknown in drive.plan.unknowns_of(step) {
            let value = self.pose.unknown(unknown);
            if self.rules.carried.contains(&unknown) {
                let angle = (Quantity::Unknown(unknown), self.pose.direction_of(unknown), value);
                self.turning(angle, depth, fault.with_kind(FaultKind::Singular), out);
            } else {
                out.remembered.push((Key::unknown(unknown), value));
            }
        }
    }

    fn gauge(
        &mut self,
        step: StepId,
        sensitivity: &Sensitivity<'g>,
        excursion: &mut Excursion<'g>,
        out: &mut Readout<'g>,
    ) -> Option<Gauge<'g>> {
        let (graph, health) = (self.drive.graph(), self.pose.outcomes[step].health?);
        let (mut chord, mut extent) =
            (graph.constant(0.0), graph.constant(self.drive.skeleton.size));
        let is_group = matches!(self.drive.plan.steps[step], Step::Group(_));
        for (at, &length) in sensitivity.lengths.iter().enumerate().filter(|it| !it.1.is_fixed()) {
            let before = self.memory.previous(Key::Length(step, at));
            (chord, extent) =
                (chord + (length - before).abs(), extent + length.abs().min(before.abs()));
            out.remembered.push((Key::Length(step, at), length));
        }
        (!health.margin.is_fixed()).then(|| Gauge {
            kind: if is_group { GaugeKind::Group } else { GaugeKind::Dyad },
            size: health.margin.max(0.0).sqrt(),
            // Newton's method leaves a group fewer digits than a root has.
            slack: if is_group { 0.01 * health.margin } else { health.slack },
            sign: self.memory.position(Key::Sign(step)).map(|_| Key::Sign(step)),
            spare: sensitivity.room - sensitivity.steepness * excursion.of(chord),
            least_spare: sensitivity.least_margin,
            is_continuous: chord.below(0.5 * extent),
        })
    }

    /// Follows an angle, given a vector along it and its value. A state remembers only the middle
    /// of its quadrant, so that a call which does not read the angle needs no arctangent.
    fn turning(
        &mut self,
        (angle, along, value): (Quantity, Vec2<'g>, Expr<'g>),
        depth: Depth,
        fault: Fault,
        out: &mut Readout<'g>,
    ) {
        let [x, y, reference] = [Key::Along(angle, 0), Key::Along(angle, 1), Key::Value(angle)]
            .map(|key| self.memory.previous(key));
        let middle = along.x.below(0.0).select(3.0 * FRAC_PI_4, FRAC_PI_4);
        let middle = nearest_turn(along.y.below(0.0).select(-middle, middle), reference);
        out.remembered.extend([
            (Key::Along(angle, 0), along.x),
            (Key::Along(angle, 1), along.y),
            (Key::Value(angle), self.is_near.select(middle, value)),
        ]);
        let change = Change::Turning {
            is_slight: along.dot(Vec2::new(x, y)).above(0.0),
            may_jump: matches!(angle, Quantity::Coordinate(_)),
        };
        out.watches
            .push(Watch { change, ..Watch::of(depth, fault, self.drive.graph().truth(true)) });
    }

    /// The value of a coordinate that is not a driver.
    fn result(&mut self, id: CoordinateId, out: &mut Readout<'g>) -> Expr<'g> {
        let (drive, graph) = (self.drive, self.drive.graph());
        let coordinate = &drive.skeleton.model.coordinates[id];
        let (reading, counted) = (coordinate.reading, drive.counted_form(id));
        let fault = Fault::of(FaultKind::Singular, &coordinate.name);
        if let Some(check) = self.pose.are_apart(reading.measure, &coordinate.name.text) {
            out.watches.push(Watch {
                has_rates: check.holds,
                ..Watch::of(RESULTS, fault.clone(), graph.truth(true))
            });
            out.result_checks.push(check);
        }
        let measured = self.pose.measure(reading.measure, counted.is_some());
        let measure = match (measured, counted) {
            (Measured::Direction(along), _) => {
                let (angle, plain) = (Quantity::Coordinate(id), measured.near(self.reference(id)));
                self.turning((angle, along, plain), RESULTS, fault, out);
                self.is_near.select(measured.near(self.memory.previous(Key::Value(angle))), plain)
            }
            (Measured::Value(value), Some(form)) => {
                let value = value + assembled_turns(drive, id, self.rules.mode);
                self.unwrapped(&form, value, out)
            }
            (Measured::Value(value), None) => value,
        };
        measure * graph.expr(reading.scale) + graph.expr(reading.offset)
    }

    /// A plain call gives a direction within half a turn of this: its assembled value, or the
    /// nearest to that which puts it within its limit.
    fn reference(&self, id: CoordinateId) -> Expr<'g> {
        let assembled = self.drive.assembled(|home| home.measures[id.index()]);
        measure_bounds(self.drive, id).map_or(assembled, |[low, high]| {
            let middle = 0.5 * (low + high);
            assembled.max(middle.min(low + PI)).min(middle.max(high - PI))
        })
    }

    /// The `value` of an angle, with the whole turns that its drivers have lost by being wrapped.
    fn unwrapped(&mut self, form: &Form<'g>, value: Expr<'g>, out: &mut Readout<'g>) -> Expr<'g> {
        let zero = self.drive.graph().constant(0.0);
        let lost = form.sum(|symbol| match symbol {
            Symbol::Input(at) if self.rules.wraps[at] => {
                let wraps = self.memory.previous(Key::Wraps(at));
                out.remembered.push((Key::Wraps(at), self.is_near.select(wraps, 0.0)));
                wraps
            }
            _ => zero,
        });
        self.is_near.select(value + lost, value)
    }

    fn limit(
        &mut self,
        id: CoordinateId,
        value: Expr<'g>,
        is_driver: bool,
        excursion: &mut Excursion<'g>,
        out: &mut Readout<'g>,
    ) {
        let (skeleton, graph) = (self.drive.skeleton, self.drive.graph());
        let coordinate = &skeleton.model.coordinates[id];
        let Some([low, high]) =
            coordinate.limit.map(|bounds| bounds.map(|bound| graph.expr(bound)))
        else {
            return;
        };
        let fault = Fault::of(FaultKind::BeyondLimit, &coordinate.name);
        let check =
            Check::new(value.at_least(low) & value.at_most(high), Order::Position, fault.clone());
        let mut watch = Watch::of(RESULTS, fault, check.holds);
        if is_driver {
            out.driver_checks.push(check);
        } else {
            // A result may pass its limit and come back. The offset lets it run along the limit.
            let unit = graph.expr(coordinate.reading.scale).abs()
                * if coordinate.reading.measure.is_angle() { 1.0 } else { skeleton.size };
            let room = (value - low).min(high - value) / unit + graph.by_precision(1e-4, 1e-3);
            let key = Key::Value(Quantity::Clearance(id));
            let chord = (room - self.memory.previous(key)).abs() * skeleton.size;
            watch.change = Change::Gauge(Gauge {
                kind: GaugeKind::Limit,
                size: room,
                slack: graph.constant(1.0),
                sign: None,
                spare: room - excursion.of(chord) / skeleton.size,
                least_spare: graph.constant(0.0),
                is_continuous: graph.truth(true),
            });
            out.remembered.push((key, room));
            out.result_checks.push(check);
        }
        out.watches.push(watch);
    }
}

/// The whole turns, in radians, by which the assembled value of an angle exceeds that of its form.
pub(super) fn assembled_turns<'g>(
    drive: &Drive<'_, 'g>,
    id: CoordinateId,
    mode: Expr<'g>,
) -> Expr<'g> {
    mode.pick(drive.homes.iter().map(|home| {
        match drive.skeleton.model.coordinates[id].reading.measure {
            Measure::Angle(link, base) => {
                let angles = &home.pose.angles;
                TAU * ((home.measures[id.index()] - (angles[link] - angles[base])) / TAU).round()
            }
            _ => 0.0,
        }
    }))
}

/// The least and the greatest measure that the limit of a coordinate allows.
pub(super) fn measure_bounds<'g>(drive: &Drive<'_, 'g>, id: CoordinateId) -> Option<[Expr<'g>; 2]> {
    let (graph, coordinate) = (drive.graph(), &drive.skeleton.model.coordinates[id]);
    let (scale, offset) =
        (graph.expr(coordinate.reading.scale), graph.expr(coordinate.reading.offset));
    let [a, b] = coordinate.limit?.map(|bound| (graph.expr(bound) - offset) / scale);
    Some([a.min(b), a.max(b)])
}
