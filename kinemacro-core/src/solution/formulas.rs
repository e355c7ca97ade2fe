//! A solution as the numbers of its nodes, which outlive the growing graph.

use crate::branch::{InputRange, Near};
use crate::expr::ExprId;
use crate::kinematics::{Assembled, CheckOf, Motion};
use crate::model::CoordinateId;
use crate::plan::DyadPin;

/// All that evaluating a mechanism needs, for one choice of drivers.
#[derive(Clone, Debug)]
pub struct Formulas {
    /// The coordinates that are given, in the order of the arguments.
    pub drivers: Vec<CoordinateId>,
    /// The coordinates that are the rows of the Jacobian.
    pub rows: Vec<CoordinateId>,
    /// The results.
    pub motion: Motion<ExprId>,
    /// What must hold for them to be right, in the order in which failures are reported.
    pub checks: Vec<CheckOf<ExprId>>,
    /// How a call goes on from an earlier state.
    pub near: Near,
    /// By coordinate, the hidden ones included, its value.
    pub values: Vec<ExprId>,
    /// By link, its angle with the turns that it has made. Generated code has none.
    pub link_angles: Vec<ExprId>,
    /// The assembled pose of the default mode.
    pub assembled: Assembled,
    /// With one input that drives a loop, the values that it can take.
    pub range: Option<InputRange>,
    /// By mode, how each loop is folded, as a phrase.
    pub folds: Vec<Vec<String>>,
    /// The solving order, a sentence for each step.
    pub order: Vec<String>,
    /// The pins that have a transmission angle, in solving order.
    pub dyad_pins: Vec<DyadPin>,
    /// For each step that can lock, a number of order 1 that falls to zero where it does.
    pub clearances: Vec<ExprId>,
    /// The groups that are solved by Newton's method: the joint that names each, and its members as a phrase.
    pub groups: Vec<(String, String)>,
    /// The condition that a parameter of the loops differs from its default.
    pub is_changed: ExprId,
    /// Whether a plain call may follow the motion from the assembled pose, at the default parameters.
    pub is_followed: bool,
    /// The length of the longest link.
    pub size: f64,
    /// By coordinate, its change when its measure changes by a radian, or by that length.
    pub units: Vec<f64>,
    /// Whether a plain call found the straight way from the assembled pose blocked.
    pub is_cut_off: ExprId,
    /// Where the only driver locks at the present parameters.
    pub(super) ends: Option<[ExprId; 2]>,
    /// Its assembled value at those, and whether it can take that.
    pub(super) assembled_input: (ExprId, ExprId),
}

impl Formulas {
    /// Whether some group is solved by Newton's method.
    pub fn iterates(&self) -> bool {
        !self.groups.is_empty()
    }

    /// Whether the only input passes a change point at the default parameters.
    pub fn has_change_points(&self) -> bool {
        self.range.as_ref().is_some_and(|range| !range.change_points.is_empty())
    }

    /// The change in a driver that moves the mechanism about as much as a radian of a crank does.
    pub fn natural_step(&self, driver: usize) -> f64 {
        self.units[self.drivers[driver]]
    }
}
