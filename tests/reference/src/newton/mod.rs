//! Newton's method on the coordinates of every link, followed step by step from the assembled pose.

mod assemble;
mod bodies;
mod system;
mod variants;

use crate::definition::{Definition, Spot};
use crate::{Drive, Motion, Order, Quantity, Xy, wrap};
use bodies::State;
use nalgebra::{DMatrix, DVector};
use system::System;

/// The longest step along a path, in radians or sizes of the mechanism.
const LONGEST_STEP: f64 = 0.02;

/// A path that needs steps shorter than this has met a dead centre.
const SHORTEST_STEP: f64 = 1e-11;

/// A mechanism in some pose, which moves only as the real one could.
#[derive(Clone)]
pub struct Newton<'a> {
    definition: &'a Definition,
    system: System,
    at: Vec<f64>,
    pose: DVector<f64>,
    /// The measure of each output in the assembled pose.
    assembled_outputs: Vec<f64>,
    /// The present measure of each output, with the whole turns that it has made since.
    counted_outputs: Vec<f64>,
    /// The same of each slide's travel.
    travels: Vec<f64>,
    passes_change_points: bool,
    stops_at_limits: bool,
}

/// The mechanism cannot go on; [`Newton::inputs`] says how far it came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stuck;

impl<'a> Newton<'a> {
    /// The distance between the poses that [`bridge`](Self::bridge) interpolates, in radians.
    pub const BRIDGE_STEP: f64 = 0.015;

    /// The mechanism in its assembled pose, if one is found.
    pub fn assemble(definition: &'a Definition) -> Option<Self> {
        let system = System::new(definition);
        let pose = assemble::nearest(definition, &system)?;
        Some(Self::in_pose(definition, system, definition.assembled.clone(), pose))
    }

    /// The same for hints that place every point. It gives up at once if no pose is on them.
    pub fn assemble_as_hinted(definition: &'a Definition) -> Option<Self> {
        let system = System::new(definition);
        let pose = assemble::hinted(definition, &system)?;
        Some(Self::in_pose(definition, system, definition.assembled.clone(), pose))
    }

    fn in_pose(
        definition: &'a Definition,
        system: System,
        at: Vec<f64>,
        pose: DVector<f64>,
    ) -> Self {
        let bodies = system.bodies(&system.at_rest(pose.clone()));
        let outputs = definition.outputs.iter();
        let assembled_outputs: Vec<_> =
            outputs.map(|output| bodies.measure(&output.measure)[0]).collect();
        Newton {
            definition,
            system,
            at,
            pose,
            counted_outputs: assembled_outputs.clone(),
            assembled_outputs,
            travels: definition.slides.iter().map(|it| bodies.measure(&it.travel())[0]).collect(),
            passes_change_points: false,
            stops_at_limits: false,
        }
    }

    /// Lets it step over a singular pose where the path goes on smoothly beyond.
    #[must_use]
    pub fn passing_change_points(self) -> Self {
        Newton { passes_change_points: true, ..self }
    }

    /// Makes each `limit` block it as a dead centre does.
    #[must_use]
    pub fn stopping_at_limits(self) -> Self {
        Newton { stops_at_limits: true, ..self }
    }

    /// What it solves.
    pub fn definition(&self) -> &'a Definition {
        self.definition
    }

    /// The values of a single input, within `reach` radians of its present one, at which it passes
    /// a singular pose. They are good to about 1e-5.
    pub fn change_points(&self, reach: f64) -> Vec<f64> {
        let mut found = Vec::new();
        if !self.passes_change_points {
            return found;
        }
        let unit = self.definition.input_units()[0];
        for step in [-0.01 * unit, 0.01 * unit] {
            let mut newton = self.clone();
            let mut slack = Vec::new();
            for count in 0..(reach / 0.01) as u32 {
                let at = self.at[0] + step * (f64::from(count) + 0.3);
                if newton.move_to(&[at]).is_err() {
                    break;
                }
                // At a change point the inverse of the condition number has a V that touches zero.
                slack.push(newton.condition().recip());
                if let [.., a, b, c, d] = slack[..]
                    && a > b
                    && d > c
                    && (b + c) < 1.1 * (a - b).min(d - c)
                {
                    found.push(at - step * (1.0 + c / (b + c)));
                }
            }
        }
        found.sort_by(f64::total_cmp);
        found.dedup_by(|a, b| (*a - *b).abs() < 0.01 * unit);
        found
    }

    /// The present values of the inputs.
    pub fn inputs(&self) -> &[f64] {
        &self.at
    }

    /// The present values of the outputs. Angles have gone on counting since the assembled pose.
    pub fn outputs(&self) -> Vec<f64> {
        let outputs = self.definition.outputs.iter().zip(&self.counted_outputs);
        outputs.map(|(output, &measure)| output.value(measure)).collect()
    }

    /// The least [`Definition::room`] of any input or output.
    pub fn room(&self) -> f64 {
        self.room_at(&self.at, &self.counted_outputs)
    }

    fn room_at(&self, inputs: &[f64], measures: &[f64]) -> f64 {
        let outputs = self.definition.outputs.iter().zip(measures);
        let values = inputs.iter().copied().chain(outputs.map(|(it, &measure)| it.value(measure)));
        let each = self.definition.coordinates().zip(values);
        each.map(|(it, value)| self.definition.room(it, value)).fold(f64::INFINITY, f64::min)
    }

    /// The measure of each output in a state one step away.
    fn count_outputs(&self, state: &State) -> Vec<f64> {
        let bodies = self.system.bodies(state);
        let outputs = self.definition.outputs.iter().zip(&self.counted_outputs);
        outputs
            .map(|(it, &before)| it.measure.nearest(bodies.measure(&it.measure)[0], before))
            .collect()
    }

    /// The travel of each slide in such a state.
    fn count_travels(&self, state: &State) -> Vec<f64> {
        let bodies = self.system.bodies(state);
        let travels = self.definition.slides.iter().map(|slide| slide.travel()).zip(&self.travels);
        travels
            .map(|(travel, &before)| travel.nearest(bodies.measure(&travel)[0], before))
            .collect()
    }

    /// How far the furthest link is from the ground's first point, in sizes of the mechanism.
    pub fn spread(&self) -> f64 {
        let origins = self.pose.as_slice().chunks(3);
        origins.map(|body| body[0].hypot(body[1])).fold(0.0, f64::max)
    }

    /// The condition number of the constraints here. It is about 10 in an easy pose and has no
    /// bound at a dead centre, near which any method's error grows as its square.
    pub fn condition(&self) -> f64 {
        let values = self.jacobian_at(&self.pose).singular_values();
        values.max() / values.min()
    }

    /// Moves the inputs along a straight line to `target`.
    ///
    /// # Errors
    /// If a dead centre is in the way; the mechanism then stays just short of it.
    pub fn move_to(&mut self, target: &[f64]) -> Result<(), Stuck> {
        let change: Vec<_> = target.iter().zip(&self.at).map(|(to, from)| to - from).collect();
        let distances = change.iter().zip(self.definition.input_units());
        let mut left = distances.fold(0.0, |most, (change, unit)| (change / unit).abs().max(most));
        if left == 0.0 {
            return Ok(());
        }
        let heading: Vec<_> = change.iter().map(|change| change / left).collect();
        let steady = vec![0.0; heading.len()];
        let mut here = self.system.rates(self.pose.clone(), &heading, &steady).ok_or(Stuck)?;
        let mut step = LONGEST_STEP;
        while left > 0.0 {
            step = step.min(left);
            let at: Vec<_> = target
                .iter()
                .zip(&heading)
                .map(|(to, heading)| to - heading * (left - step))
                .collect();
            let guess = &here[0] + &here[1] * step + &here[2] * (step * step / 2.0);
            let there = self
                .system
                .solve(guess, &at)
                .and_then(|pose| self.system.rates(pose, &heading, &steady));
            let there = there
                .filter(|there| self.is_smooth(&here, there, step))
                .map(|there| (self.count_outputs(&there), there))
                .filter(|(outputs, _)| !self.stops_at_limits || self.room_at(&at, outputs) >= 0.0);
            match there {
                Some((outputs, there)) => {
                    (self.at, self.pose, self.counted_outputs) = (at, there[0].clone(), outputs);
                    self.travels = self.count_travels(&there);
                    here = there;
                    left -= step;
                    step = (step * 1.7).min(LONGEST_STEP);
                }
                None if step < SHORTEST_STEP => return Err(Stuck),
                None => step /= 2.0,
            }
        }
        Ok(())
    }

    /// Whether two states a step apart lie on one smooth branch.
    fn is_smooth(&self, here: &State, there: &State, step: f64) -> bool {
        let speed = here[1].amax();
        let keeps_orientation = || {
            let (before, after) = (self.jacobian_at(&here[0]), self.jacobian_at(&there[0]));
            match before.is_square() {
                true => before.determinant() * after.determinant() > 0.0,
                false => before.tr_mul(&after).determinant() > 0.0,
            }
        };
        (&there[0] - &here[0] - &here[1] * step).amax() <= 0.1 * speed * step + 1e-9
            && (&there[1] - &here[1] - &here[2] * step).amax() <= 0.01 * speed
            && (&there[2] - &here[2]).amax() <= 0.5 * (here[2].amax() + speed)
            && (self.passes_change_points || keeps_orientation())
    }

    fn jacobian_at(&self, pose: &DVector<f64>) -> DMatrix<f64> {
        self.system.jacobian(&self.system.bodies(&self.system.at_rest(pose.clone())))
    }

    fn state(&mut self, drive: &Drive) -> Result<State, Stuck> {
        self.move_to(&drive.at)?;
        self.system.rates(self.pose.clone(), &drive.speed, &drive.accel).ok_or(Stuck)
    }

    /// Moves to the drive's inputs and reads everything there.
    ///
    /// # Errors
    /// As for [`move_to`](Self::move_to).
    pub fn motion(&mut self, drive: &Drive) -> Result<Motion, Stuck> {
        let state = self.state(drive)?;
        Ok(self.read(&state, drive))
    }

    /// The motion at or next to a change point, where the constraints no longer fix the rates.
    /// It is interpolated, to about 1e-8, between twelve poses around `change_point`, which is a
    /// value of the first input.
    ///
    /// # Errors
    /// If one of those poses is out of reach, or the motion changes too fast to interpolate.
    pub fn bridge(&mut self, change_point: f64, drive: &Drive) -> Result<Motion, Stuck> {
        let spacing = Self::BRIDGE_STEP * self.definition.input_units()[0];
        let mut nodes = Vec::new();
        for node in (-6..=6).filter(|&node| node != 0).map(f64::from) {
            let mut nearby = drive.clone();
            nearby.at[0] = change_point + node * spacing;
            nodes.push((node, self.state(&nearby)?));
        }
        let wanted = (drive.at[0] - change_point) / spacing;
        let [fine, coarse] = [&nodes[..], &nodes[1..11]].map(|nodes| interpolate(nodes, wanted));
        let agree =
            |order: usize| (&fine[order] - &coarse[order]).amax() <= 1e-7 * fine[order].amax();
        match agree(0) && agree(1) && agree(2) {
            true => Ok(self.read(&fine, drive)),
            false => Err(Stuck),
        }
    }

    fn read(&self, state: &State, drive: &Drive) -> Motion {
        let Definition { links, slides, inputs, outputs, .. } = self.definition;
        let bodies = self.system.bodies(state);
        let link = |name: &str| links.iter().position(|link| &*link.name == name).expect("a link");
        let (travels, counted) = (self.count_travels(state), self.count_outputs(state));
        let slide = |name: &str| {
            slides.iter().zip(&travels).find(|it| &*it.0.name == name).expect("a slide")
        };
        let spot = |spot, order| match order {
            Order::Position => bodies.spot(spot)[0] + self.system.centre,
            _ => bodies.spot(spot)[order as usize],
        };
        let coordinate = |name: &str, order: Order| {
            if let Some(input) = inputs.iter().position(|input| &*input.name == name) {
                return [&drive.at, &drive.speed, &drive.accel][order as usize][input];
            }
            let mut outputs = outputs.iter().zip(&self.assembled_outputs).zip(&counted);
            let ((output, assembled), &(mut value)) =
                outputs.find(|it| &*it.0.0.name == name).expect("an output");
            if order > Order::Position {
                return output.scale * bodies.measure(&output.measure)[order as usize];
            }
            if output.measure.is_angle() {
                value = assembled + wrap(value - assembled);
            }
            output.value(value)
        };
        Motion::collect(self.definition, Order::Acceleration, &mut |name, quantity| {
            let Xy(x, y) = match quantity {
                Quantity::Point(order) => spot(self.definition.spot(name), order),
                Quantity::Angle(Order::Position) => Xy(wrap(bodies.angle(link(name))[0]), 0.0),
                Quantity::Angle(order) => Xy(bodies.angle(link(name))[order as usize], 0.0),
                Quantity::Origin => {
                    spot(Spot { link: link(name), local: Xy::default() }, Order::Position)
                }
                Quantity::Axis => Xy::unit(bodies.angle(link(name))[0]),
                Quantity::Travel(Order::Position) => Xy(*slide(name).1, 0.0),
                Quantity::Travel(order) => {
                    Xy(bodies.measure(&slide(name).0.travel())[order as usize], 0.0)
                }
                Quantity::Coriolis => {
                    let (slide, &travel) = slide(name);
                    let turning = bodies.vector(slide.start.link, slide.at(travel)[1])[1];
                    turning * (2.0 * bodies.measure(&slide.travel())[1])
                }
                Quantity::Coordinate(order) => Xy(coordinate(name, order), 0.0),
            };
            [x, y]
        })
    }
}

/// Lagrange's polynomial through the states, at `wanted`.
fn interpolate(nodes: &[(f64, State)], wanted: f64) -> State {
    std::array::from_fn(|order| {
        let terms = nodes.iter().map(|(node, state)| {
            let others = nodes.iter().filter(|(other, _)| other != node);
            &state[order]
                * others.map(|(other, _)| (wanted - other) / (node - other)).product::<f64>()
        });
        terms.sum()
    })
}
