//! The positions of a sweep, each reached from the one before as a `_near` call reaches it.

use std::f64::consts::TAU;

use kinemacro::trig::atan2;
use kinemacro_core::expr::Order;
use kinemacro_core::solution::{Evaluator, Seed};
use kinemacro_core::{FaultKind, Motion};

use super::Line;
use crate::{Fault, Mechanism};

/// The longest step, in radians of a crank. An angle would take half a turn or more the short way round.
const LONGEST_STEP: f64 = 2.0;
/// Where a plain call must follow the motion, about this many rows are compared with one.
const COMPARED_ROWS: u32 = 1000;

/// What the chain knows of a row that has a position.
pub struct Pose {
    /// A seed from which it is a small step, unless it comes from a plain call.
    pub arrival: Option<Seed>,
    /// By link, with whole turns.
    pub link_angles: Vec<f64>,
}

/// Finds the position of each row from that of the row before.
#[derive(Debug)]
pub struct Chain {
    pub mechanism: Mechanism,
    pub line: Line,
    /// The calls that one row is divided into.
    parts: u32,
    /// For the rows, and for the plain calls that they are compared with.
    evaluator: Evaluator,
    plain: Evaluator,
    /// The last state, unless the way is blocked.
    last: Option<Seed>,
    /// By link, the whole turns that make its first angle the one that a plain call gives.
    offsets: Vec<f64>,
    /// Whether the chain began at a pose that the straight way from the assembled one does not reach.
    is_cut_off: bool,
    pub first_departure: Option<u32>,
    pub first_gap: Option<(u32, Option<Fault>)>,
}

impl Chain {
    /// `stride` is the way from row to row, in radians of a crank that would move the mechanism about as much.
    pub fn new(mechanism: &Mechanism, line: Line, stride: f64) -> Self {
        Self {
            mechanism: mechanism.clone(),
            line,
            parts: (stride / LONGEST_STEP).ceil() as u32,
            // A formula without a value does not block the way.
            evaluator: mechanism.with_gaps().evaluator(),
            plain: mechanism.with_gaps().evaluator(),
            last: None,
            offsets: Vec::new(),
            is_cut_off: false,
            first_departure: None,
            first_gap: None,
        }
    }

    /// The next row, whose drivers are `q`.
    pub fn advance(&mut self, row: u32, q: &[f64]) -> Result<Pose, Fault> {
        let gap = match self.last.take().map(|last| self.go_on(last, row, q)) {
            Some(Ok(motion)) if self.is_kept(&motion, row, q) => return Ok(self.keep(&motion)),
            Some(outcome) => Some((row, outcome.err())),
            None => None,
        };
        self.evaluator.start_from(None);
        let motion = self.evaluator.solve(Order::Position, q, &[], &[])?;
        self.first_gap = self.first_gap.take().or(gap);
        self.is_cut_off = self.evaluator.get(self.mechanism.formulas().is_cut_off) != 0.0;
        self.offsets =
            self.angles(&motion).map(|(angle, counted)| whole_turns(angle - counted)).collect();
        Ok(self.keep(&motion))
    }

    /// By link: its angle within half a turn of zero, and as the evaluator counts it.
    fn angles(&self, motion: &Motion<f64>) -> impl Iterator<Item = (f64, f64)> {
        let links = motion.links.iter().zip(&self.mechanism.formulas().link_angles);
        links.map(|(link, &id)| {
            (atan2(link.direction[1], link.direction[0]), self.evaluator.get(id))
        })
    }

    fn keep(&mut self, motion: &Motion<f64>) -> Pose {
        self.last = Some(self.evaluator.seed());
        // The count gives the turns, and the direction the digits.
        let counted = |((angle, counted), offset)| angle + whole_turns(counted + offset - angle);
        let link_angles = self.angles(motion).zip(&self.offsets).map(counted).collect();
        Pose { arrival: self.evaluator.arrival(), link_angles }
    }

    fn go_on(&mut self, mut last: Seed, row: u32, q: &[f64]) -> Result<Motion<f64>, Fault> {
        // A pose that is not definite, as where two pins meet, need not block the way past it.
        let is_passable = |fault: &kinemacro_core::Fault| fault.kind == FaultKind::Singular;
        for part in 1..self.parts {
            self.evaluator.start_from(Some(last.clone()));
            let between =
                self.line.at(f64::from(row - 1) + f64::from(part) / f64::from(self.parts));
            match self.evaluator.run(Order::Position, [&between, &[], &[]]) {
                Ok(()) => last = self.evaluator.seed(),
                Err(fault) if is_passable(&fault) => {}
                Err(fault) => return Err(fault.into()),
            }
        }
        self.evaluator.start_from(Some(last.clone()));
        let outcome = self.evaluator.solve(Order::Position, q, &[], &[]);
        Ok(outcome.inspect_err(|fault| self.last = is_passable(fault).then_some(last))?)
    }

    /// Compares a row with a plain call. A chain that began cut off from the assembled pose may be
    /// in another assembly, so its row is dropped at the first plain pose that is not cut off.
    fn is_kept(&mut self, motion: &Motion<f64>, row: u32, q: &[f64]) -> bool {
        let formulas = self.mechanism.formulas();
        let is_costly = formulas.is_followed || !self.mechanism.definition().params.is_empty();
        let is_due = !is_costly || row.is_multiple_of(self.line.steps / COMPARED_ROWS + 1);
        if !(self.is_cut_off || is_due && self.first_departure.is_none()) {
            return true;
        }
        let Ok(plain) = self.plain.solve(Order::Position, q, &[], &[]) else { return true };
        // Far above the digits that a singular pose loses, and far below another pose.
        let is_other = |a: [f64; 2], b: [f64; 2], unit: f64| {
            (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) > (1e-4 * unit).powi(2)
        };
        let mut values = motion.coordinates.iter().zip(&plain.coordinates).zip(&formulas.units);
        let differs = motion.links.iter().zip(&plain.links).any(|(a, b)| {
            is_other(a.direction, b.direction, 1.0)
                || is_other(a.origin[0], b.origin[0], formulas.size)
        }) || values.any(|((a, b), &unit)| is_other([a[0], 0.0], [b[0], 0.0], unit));
        let is_joined = self.is_cut_off && self.plain.get(formulas.is_cut_off) == 0.0;
        self.is_cut_off &= !is_joined;
        self.first_departure = self.first_departure.or((differs && !is_joined).then_some(row));
        !(differs && is_joined)
    }
}

/// The multiple of a turn that is nearest to `angle`.
pub(crate) fn whole_turns(angle: f64) -> f64 {
    TAU * (angle / TAU).round()
}
