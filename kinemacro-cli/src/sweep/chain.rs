//! The rows of a sweep, each reached from the one before as a `_near` call reaches it.

use std::f64::consts::TAU;

use kinemacro_core::eval::Seed;
use kinemacro_core::graph::Order;
use kinemacro_core::{Fault, FaultKind, Solution};

use super::Path;
use crate::flags::Drive;
use crate::sample::{Sample, Sampler};

/// The longest step, in the measure of [`Path::length`]. An angle would take half a turn or more
/// the short way round.
const LONGEST_STEP: f64 = 2.0;
/// Where a plain call must follow the motion, about this many rows are compared with one.
const COMPARED_ROWS: u32 = 1000;

pub struct Chain<'c, 'm> {
    sampler: Sampler,
    solution: &'c Solution<'m>,
    path: &'c Path,
    /// The last state, unless the way is blocked.
    last: Option<Seed>,
    /// By link, the whole turns that make its first angle the one that `solve` gives.
    offsets: Vec<f64>,
    /// Whether the chain began at a pose that the straight way from the assembled one does not reach.
    is_cut_off: bool,
    /// The first row in which a plain call gives another pose, or other turns.
    pub first_departure: Option<u32>,
    /// The first row that does not go on from the pose in the row before, and what blocks that way.
    pub first_gap: Option<(u32, Option<Fault>)>,
}

impl<'c, 'm> Chain<'c, 'm> {
    pub fn new(sampler: Sampler, solution: &'c Solution<'m>, path: &'c Path) -> Self {
        Self {
            sampler,
            solution,
            path,
            last: None,
            offsets: Vec::new(),
            is_cut_off: false,
            first_departure: None,
            first_gap: None,
        }
    }

    /// The next row, whose drivers are those of `drive`.
    pub fn sample(&mut self, row: u32, drive: &Drive) -> Result<Sample, Fault> {
        let gap = match self.last.take().map(|last| self.go_on(last, row, drive)) {
            Some(Ok(sample)) if self.stands(&sample, row, &drive.at) => {
                return Ok(self.keep(sample));
            }
            Some(outcome) => Some((row, outcome.err())),
            None => None,
        };
        self.sampler.start_from(None);
        let sample = self.sampler.sample(drive)?;
        (self.first_gap, self.is_cut_off) = (self.first_gap.take().or(gap), sample.is_cut_off);
        let angles = sample.state.links.iter().zip(&sample.link_angles);
        self.offsets =
            angles.map(|(link, counted)| TAU * ((link.angle() - counted) / TAU).round()).collect();
        Ok(self.keep(sample))
    }

    fn keep(&mut self, mut sample: Sample) -> Sample {
        self.last = Some(sample.seed.clone());
        for ((angle, link), offset) in
            sample.link_angles.iter_mut().zip(&sample.state.links).zip(&self.offsets)
        {
            // The count gives the turns, and the state the digits.
            *angle = link.angle() + TAU * ((*angle + offset - link.angle()) / TAU).round();
        }
        sample
    }

    fn go_on(&mut self, mut last: Seed, row: u32, drive: &Drive) -> Result<Sample, Fault> {
        let steps = (self.path.length / f64::from(self.path.steps) / LONGEST_STEP).ceil() as u32;
        for step in 1..steps {
            self.sampler.start_from(Some(last.clone()));
            let at = self.path.at(f64::from(row - 1) + f64::from(step) / f64::from(steps));
            match self.sampler.kinematics(Order::Position, &at, &[], &[]) {
                Ok(sample) => last = sample.seed,
                Err(fault) if fault.kind == FaultKind::Singular => {}
                Err(fault) => return Err(fault),
            }
        }
        self.sampler.start_from(Some(last.clone()));
        // A pose that is not definite, as where two pins meet, need not block the way past it.
        let is_passable = |fault: &Fault| fault.kind == FaultKind::Singular;
        self.sampler
            .sample(drive)
            .inspect_err(|fault| self.last = is_passable(fault).then_some(last))
    }

    /// Compares a row with a plain call. A chain that began cut off from the assembled pose may be
    /// in another assembly, and gives way to the first pose that is not.
    fn stands(&mut self, sample: &Sample, row: u32, at: &[f64]) -> bool {
        let is_costly = self.solution.is_followed || !self.solution.model.params.is_empty();
        let is_due = !is_costly || row.is_multiple_of(self.path.steps / COMPARED_ROWS + 1);
        if !(self.is_cut_off || is_due && self.first_departure.is_none()) {
            return true;
        }
        self.sampler.start_from(None);
        let Ok(plain) = self.sampler.kinematics(Order::Position, at, &[], &[]) else { return true };
        let (differs, is_joined) =
            (self.differ(sample, &plain), self.is_cut_off && !plain.is_cut_off);
        self.is_cut_off &= !is_joined;
        self.first_departure = self.first_departure.or((differs && !is_joined).then_some(row));
        !(differs && is_joined)
    }

    fn differ(&self, sample: &Sample, plain: &Sample) -> bool {
        let (solution, own) = (self.solution, &sample.state);
        // Far above the digits that a singular pose loses, and far below another pose.
        let is_other = |difference: f64, unit: f64| difference.abs() > 1e-4 * unit;
        let mut links = own.links.iter().zip(&plain.state.links).map(|(a, b)| (a.pose(), b.pose()));
        let mut values =
            own.coordinates.iter().zip(&plain.state.coordinates).zip(&solution.model.coordinates);
        links.any(|(a, b)| {
            is_other(a.rotation.angle_to(&b.rotation), 1.0)
                || is_other((a.translation.vector - b.translation.vector).norm(), solution.size)
        }) || values
            .any(|((a, b), it)| is_other(a.value() - b.value(), solution.natural_unit(it.reading)))
    }
}
