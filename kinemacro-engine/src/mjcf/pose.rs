//! The reference pose, in world coordinates.

use kinemacro::nalgebra::{Isometry2, Point2};
use kinemacro::order::Position;
use kinemacro_core::expr::{ExprId, Order};
use kinemacro_core::model::{Definition, LinkId, PointId};
use kinemacro_core::solution::Evaluator;

use crate::{Fault, Mechanism, Result, State};

/// A mechanism in the pose that becomes `qpos0`.
pub struct Pose<'m> {
    pub mechanism: &'m Mechanism,
    pub definition: &'m Definition,
    pub state: State<Position>,
    /// By link, its angle with its whole turns.
    pub angles: Vec<f64>,
    /// By coordinate, the hidden ones included.
    pub coordinates: Vec<f64>,
    /// The length of the longest link.
    pub size: f64,
}

impl<'m> Pose<'m> {
    pub fn new(mechanism: &'m Mechanism, q: &[f64]) -> Result<Self> {
        // A formula is not exported, so it needs no value.
        let (state, formulas) = (mechanism.with_gaps().position(q)?, mechanism.formulas());
        let extras = [&formulas.link_angles[..], &formulas.values].concat();
        let mut evaluator = Evaluator::new(mechanism.instance(), [&extras, &[], &[]]).with_gaps();
        evaluator.run(Order::Position, [q, &[], &[]]).map_err(Fault::from)?;
        let read = |ids: &[ExprId]| ids.iter().map(|&id| evaluator.get(id)).collect();
        Ok(Self {
            mechanism,
            definition: mechanism.definition(),
            state,
            angles: read(&formulas.link_angles),
            coordinates: read(&formulas.values),
            size: formulas.size,
        })
    }

    pub fn value(&self, fixed: ExprId) -> f64 {
        self.mechanism.value(fixed)
    }

    pub fn point(&self, point: PointId) -> Point2<f64> {
        self.state.points[point].position()
    }

    pub fn frame(&self, link: LinkId) -> Isometry2<f64> {
        self.state.links[link].pose()
    }

    pub fn point_name(&self, point: PointId) -> &'m str {
        &self.definition.points[point].name.text
    }

    /// The radius that a bar is drawn with.
    pub fn thickness(&self) -> f64 {
        self.size / 50.0
    }
}
