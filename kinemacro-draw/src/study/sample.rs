//! What the engine gives at one set of values of the inputs.

use kinemacro::analysis::Centre;
use kinemacro::nalgebra::{Point2, Vector2};
use kinemacro::order::{Acceleration, Order};
use kinemacro_core::model::LinkId;
use kinemacro_engine::{Error, ErrorKind, Fault, Forces, Mechanism, State};
use kurbo::{Affine, Point, Rect, Vec2};

use super::Study;

pub fn point(point: Point2<f64>) -> Point {
    Point::new(point.x, point.y)
}

pub fn vector(vector: Vector2<f64>) -> Vec2 {
    Vec2::new(vector.x, vector.y)
}

/// Where everything is. The lists take the definition's indices.
#[derive(Clone, Debug)]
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
    pub fn at(mechanism: &Mechanism, inputs: &[f64]) -> Result<Self, Fault> {
        Ok(Self::of(&mechanism.position(inputs)?))
    }

    pub fn is_within(&self, region: Rect) -> bool {
        self.points.iter().all(|&point| region.contains(point))
    }

    pub fn of<O: Order>(state: &State<O>) -> Self {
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

/// The mechanism at one set of values of the inputs, or at one instant of a simulation.
#[derive(Clone, Debug)]
pub struct Sample<'m> {
    /// By axis: the value of each input, or else the time.
    pub at: Vec<f64>,
    /// A dead centre has a pose.
    pub pose: Result<Pose, Fault>,
    /// Velocities and accelerations.
    pub motion: Result<State<Acceleration>, Fault>,
    /// There are none without masses and loads, or without a motion.
    pub forces: Option<Forces>,
    /// Whether there are none because friction locks the mechanism.
    pub is_locked: bool,
    /// Those that were asked for. Empty without a motion.
    pub centres: Vec<Centre<'m, f64>>,
}

impl Sample<'_> {
    /// A state that has been solved elsewhere, without its forces and centres.
    pub fn of_state(mechanism: &Mechanism, state: &State<Acceleration>) -> Self {
        let drivers = mechanism.formulas().drivers.iter();
        Self {
            at: drivers.map(|&id| state.coordinates[id].value()).collect(),
            pose: Ok(Pose::of(state)),
            motion: Ok(state.clone()),
            forces: None,
            is_locked: false,
            centres: Vec::new(),
        }
    }

    /// What an input must supply, or NaN.
    pub fn effort(&self, input: usize) -> f64 {
        self.forces.as_ref().map_or(f64::NAN, |forces| forces.efforts[input])
    }

    /// Why there are no rates, as a sentence.
    pub fn notice(&self) -> Option<String> {
        let Fault { kind, joint, .. } = self.motion.as_ref().err()?;
        Some(match kind {
            ErrorKind::Unreachable => format!("Out of reach: the links do not meet at {joint}."),
            ErrorKind::Singular => "A dead centre: the pose exists, but its rates do not.".into(),
            ErrorKind::NotFinite => format!("The values for {joint} are too large."),
            _ => format!("No solution was found at {joint}."),
        })
    }
}

impl<'m> Study<'m> {
    /// The mechanism at these inputs, with the centres of `pairs`.
    pub(super) fn sample(&self, inputs: Vec<f64>, pairs: &[[LinkId; 2]]) -> Sample<'m> {
        let mechanism = self.mechanism;
        let (q, qd, qdd) = (&inputs[..], &self.speeds, &self.request.accelerations);
        // Rounding may leave a dead centre with rates, which then say only how it was rounded.
        let motion = match self.axes[0].dead_centres.contains(&q[0]) {
            true => Err(Fault::new(ErrorKind::Singular, "")),
            false => mechanism.acceleration(q, qd, qdd),
        };
        let forces = motion.as_ref().ok().map(State::forces);
        let has_centres = motion.is_ok() && !pairs.is_empty();
        let centres = has_centres.then(|| mechanism.centres_of(pairs, q, qd, qdd));
        Sample {
            pose: motion.as_ref().map(Pose::of).or_else(|_| Pose::at(mechanism, q)),
            is_locked: matches!(&forces, Some(Err(Error::Pose(it))) if it.kind == ErrorKind::Locked),
            forces: forces.and_then(Result::ok),
            centres: centres.and_then(Result::ok).unwrap_or_default(),
            at: inputs,
            motion,
        }
    }
}
