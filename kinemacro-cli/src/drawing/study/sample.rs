//! What the evaluator gives at one set of values of the inputs.

use kinemacro::analysis::Centre;
use kinemacro::nalgebra::{Point2, Vector2};
use kinemacro::order::{Acceleration, Order};
use kinemacro_core::eval::ForceEvaluator;
use kinemacro_core::model::LinkId;
use kinemacro_core::{Fault, FaultKind};
use kurbo::{Affine, Point, Vec2};

use super::Request;
use crate::machine::{Machine, State};

pub(in crate::drawing) fn point(point: Point2<f64>) -> Point {
    Point::new(point.x, point.y)
}

pub(in crate::drawing) fn vector(vector: Vector2<f64>) -> Vec2 {
    Vec2::new(vector.x, vector.y)
}

/// Where everything is. The lists take the model's indices.
pub struct Pose {
    /// By point.
    pub points: Vec<Point>,
    /// By link, from its own frame to the world's.
    pub frames: Vec<Affine>,
    /// By link.
    pub angles: Vec<f64>,
    /// By slide.
    pub travels: Vec<f64>,
    /// By slide, the direction of its line.
    pub axes: Vec<Vec2>,
    /// By input or output.
    pub coordinates: Vec<f64>,
}

impl Pose {
    fn of<O: Order>(state: &State<O>) -> Self {
        let angles: Vec<_> = state.links.iter().map(|link| link.angle()).collect();
        let frames = state.links.iter().zip(&angles).map(|(link, &angle)| {
            Affine::rotate(angle).then_translate(point(link.origin().position()).to_vec2())
        });
        Self {
            points: state.points.iter().map(|at| point(at.position())).collect(),
            frames: frames.collect(),
            angles,
            travels: state.slides.iter().map(|slide| slide.travel()).collect(),
            axes: state.slides.iter().map(|it| vector(it.axis())).collect(),
            coordinates: state.coordinates.iter().map(|it| it.value()).collect(),
        }
    }
}

/// The mechanism at one set of values of the inputs.
pub struct Sample<'m> {
    /// By input.
    pub inputs: Vec<f64>,
    /// A dead centre has a pose.
    pub pose: Result<Pose, Fault>,
    /// Velocities and accelerations.
    pub motion: Result<State<Acceleration>, Fault>,
    /// By input. Empty without masses and loads, or without a motion.
    pub efforts: Vec<f64>,
    /// Those that were asked for. Empty without a motion.
    pub centres: Vec<Centre<'m, f64>>,
}

impl Sample<'_> {
    /// Why there are no rates, as a sentence.
    pub fn trouble(&self) -> Option<String> {
        let Fault { kind, joint, .. } = self.motion.as_ref().err()?;
        Some(match kind {
            FaultKind::Unreachable => format!("Out of reach: the links do not meet at {joint}."),
            FaultKind::Singular => "A dead centre: the pose exists, but its rates do not.".into(),
            FaultKind::NotFinite => format!("The values for {joint} are too large."),
            _ => format!("No solution was found at {joint}."),
        })
    }
}

pub(super) struct Sampler<'a, 'm> {
    machine: &'a mut Machine<'m>,
    speeds: &'a [f64],
    accelerations: &'a [f64],
    forces: Option<ForceEvaluator>,
    /// The values at which the only input locks.
    pub limits: Vec<f64>,
}

impl<'a, 'm> Sampler<'a, 'm> {
    pub fn new(machine: &'a mut Machine<'m>, speeds: &'a [f64], request: &'a Request) -> Self {
        let forces = machine.model().has_forces().then(|| {
            let mut forces = ForceEvaluator::new(machine.solution());
            for (index, &value) in machine.params().iter().enumerate() {
                forces.evaluator.set_param(index, value);
            }
            for (index, components) in request.loads.iter().enumerate() {
                forces.evaluator.set_load(index, components);
            }
            forces
        });
        Self { machine, speeds, accelerations: &request.accelerations, forces, limits: Vec::new() }
    }

    pub fn machine(&mut self) -> &mut Machine<'m> {
        self.machine
    }

    pub fn pose(&mut self, inputs: &[f64]) -> Result<Pose, Fault> {
        Ok(Pose::of(&self.machine.position(inputs)?))
    }

    pub fn sample(&mut self, inputs: Vec<f64>, pairs: &[[LinkId; 2]]) -> Sample<'m> {
        let (q, qd, qdd) = (&inputs[..], self.speeds, self.accelerations);
        // Rounding may leave a limit with rates, which then say only how it was rounded.
        let motion = match self.limits.contains(&q[0]) {
            true => Err(Fault::of(FaultKind::Singular, "")),
            false => self.machine.acceleration(q, qd, qdd),
        };
        let (mut efforts, mut centres) = (Vec::new(), Vec::new());
        if motion.is_ok() {
            let forces = self.forces.as_mut().and_then(|it| it.solve(q, qd, qdd).ok());
            efforts.extend(forces.into_iter().flat_map(|(_, forces)| forces.efforts));
            if !pairs.is_empty() {
                centres = (self.machine.centres_of(pairs, q, qd, qdd)).unwrap_or_default();
            }
        }
        Sample {
            pose: motion.as_ref().map(Pose::of).or_else(|_| self.pose(q)),
            inputs,
            motion,
            efforts,
            centres,
        }
    }
}
