//! A motion in equal steps, as firmware would get it from a chain of `_near` calls.
//!
//! The chain finds only positions, one after another. The quantities that are asked for are then
//! computed from its seeds, a block of rows at a time.

mod chain;

use std::f64::consts::TAU;

use self::chain::Chain;
pub(crate) use self::chain::whole_turns;
use crate::error::{require, require_finite};
use crate::mechanism::check_lengths;
use crate::quantity::Level;
use crate::query::LANES;
use crate::{Error, Fault, Mechanism, Quantity, Query, Result};

/// The most turns of a driver from one row to the next, all of which are followed.
const TURNS_PER_ROW: f64 = 1000.0;

/// A straight line through the values of the drivers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// By driver, its value in the first row.
    pub from: Vec<f64>,
    /// The same for the last.
    pub to: Vec<f64>,
    /// Both ends have a row, so there is one more of those.
    pub steps: u32,
    /// By driver, its speed in every row. It may be empty, for none.
    pub speeds: Vec<f64>,
    /// The same for its acceleration.
    pub accelerations: Vec<f64>,
}

impl Line {
    /// A line on which the drivers have no rates.
    pub fn new(from: &[f64], to: &[f64], steps: u32) -> Self {
        Self { from: from.into(), to: to.into(), steps, speeds: vec![], accelerations: vec![] }
    }

    /// The values of the drivers after so many steps, which need not be whole.
    pub fn at(&self, steps: f64) -> Vec<f64> {
        let (ends, all) = (self.from.iter().zip(&self.to), f64::from(self.steps));
        ends.map(|(&a, &b)| if steps == all { b } else { a + (b - a) / all * steps }).collect()
    }
}

/// One pose of a sweep.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// By driver, its value.
    pub q: Vec<f64>,
    /// By quantity, or NaN where there is none. The angle of a link counts its turns.
    pub values: Vec<f64>,
    /// Whether the links close.
    pub has_position: bool,
    /// Why the position, the rates or the efforts are missing.
    pub fault: Option<Fault>,
}

/// An iterator over the rows of a motion.
#[derive(Debug)]
pub struct Sweep {
    chain: Chain,
    query: Query,
    quantities: Vec<Quantity>,
    /// The first row that has not been solved, and those that have been but are not handed out yet.
    next: u64,
    solved: std::vec::IntoIter<Row>,
}

impl Mechanism {
    /// The driver to sweep unless another is chosen, with its range: the only one with `over`, or a
    /// single driver over its whole motion, or else over one turn if it is an angle that has no end.
    /// A table that repeats after several periods of the motion, as a four-stroke engine's does, is swept whole.
    pub fn default_sweep(&self) -> Option<(usize, [f64; 2])> {
        if let [(driver, [from, to])] = self.default_ranges()[..] {
            let cycle = self.table_span(driver).filter(|it| it.1).map(|it| it.0[1] - it.0[0]);
            let period = self.input_range().and_then(|it| it.period);
            let cycle = cycle.filter(|&cycle| period == Some(to - from) && cycle > to - from);
            return Some((driver, [from, cycle.map_or(to, |cycle| from + cycle)]));
        }
        let range = self.input_range()?;
        let turns = self.driver(0).reading.measure.is_angle() && range.min.or(range.max).is_none();
        turns.then(|| (0, [0.0, TAU * self.formulas().natural_step(0)]))
    }

    /// Moves along `line`, for the [quantities](Self::quantities) that have these names. Rows may
    /// be up to 1000 turns apart.
    pub fn sweep(&self, line: Line, names: &[&str]) -> Result<Sweep> {
        let (formulas, drivers) = (self.formulas(), self.formulas().drivers.len());
        check_lengths([&line.from, &line.speeds, &line.accelerations], drivers)?;
        require("to", line.to.len() == drivers, "a number for each driver")?;
        require("steps", line.steps > 0, "one or more")?;
        require_finite("from", &line.from).and(require_finite("to", &line.to))?;
        let lengths =
            (0..drivers).map(|at| (line.to[at] - line.from[at]).abs() / formulas.natural_step(at));
        let stride = lengths.fold(0.0, f64::max) / f64::from(line.steps);
        if stride > TAU * TURNS_PER_ROW {
            let limit = format!("the limit of {TURNS_PER_ROW} turns, or as much travel");
            let help = "give more `<steps>` or a shorter range; a bare number is in SI";
            return Err(Error::request(format!("the rows are further apart than {limit}"), help));
        }
        let (quantities, timed) = (self.named_quantities(names)?, self.timed_along(&line)?);
        timed.check_table(&line.from).and(timed.check_table(&line.to))?;
        let least =
            if self.definition().has_forces() { Level::Efforts } else { Level::Acceleration };
        Ok(Sweep {
            chain: Chain::new(self, line, stride),
            query: Query::new(&timed, &quantities, least, None),
            quantities,
            next: 0,
            solved: Vec::new().into_iter(),
        })
    }
}

impl Sweep {
    /// The first row so far that does not go on from the one before, and what blocks that way. If
    /// nothing does, the rows before it were cut off from the assembled pose.
    pub fn first_gap(&self) -> Option<&(u32, Option<Fault>)> {
        self.chain.first_gap.as_ref()
    }

    /// The same in two lines of words.
    #[doc(hidden)]
    pub fn describe_gap(&self) -> Option<String> {
        let (Chain { mechanism, line, .. }, (row, fault)) = (&self.chain, self.first_gap()?);
        let cause = match fault {
            Some(fault) => format!("the way from the row before is blocked: {fault}"),
            None => "the rows before it are cut off from the assembled pose".to_owned(),
        };
        let pose = mechanism.describe(&line.at(f64::from(*row)));
        Some(format!("the sweep starts anew at {pose}\n{cause}"))
    }

    /// The first row so far in which a plain call would give another pose, or other turns.
    pub fn first_departure(&self) -> Option<u32> {
        self.chain.first_departure
    }

    fn solve_block(&mut self) -> Vec<Row> {
        let (width, end) = (self.quantities.len(), u64::from(self.chain.line.steps) + 1);
        let (mut rows, mut seeds, mut angles) = (Vec::new(), Vec::new(), Vec::new());
        for row in (self.next..end).take(LANES).map(|row| row as u32) {
            let q = self.chain.line.at(row.into());
            let pose = self.chain.advance(row, &q);
            let (has_position, fault) = (pose.is_ok(), pose.as_ref().err().cloned());
            if let Ok(pose) = pose {
                seeds.push(pose.arrival.map(|seed| seed.0));
                angles.push(pose.link_angles);
            }
            rows.push(Row { q, values: vec![f64::NAN; width], has_position, fault });
        }
        self.next += rows.len() as u64;

        let mut reached: Vec<_> = rows.iter_mut().filter(|row| row.has_position).collect();
        let q: Vec<f64> = reached.iter().flat_map(|row| row.q.iter().copied()).collect();
        let Line { speeds, accelerations, .. } = &self.chain.line;
        let [qd, qdd] = [speeds, accelerations].map(|rates| rates.repeat(reached.len()));
        let mut values = vec![0.0; width * reached.len()];
        for (lane, level, fault) in self.query.solve_block([&q, &qd, &qdd], &seeds, &mut values) {
            reached[lane].has_position = level > Level::Position;
            reached[lane].fault = (level < Level::Reactions).then_some(fault);
        }
        for (lane, row) in reached.into_iter().enumerate().filter(|it| it.1.has_position) {
            for (at, quantity) in self.quantities.iter().enumerate() {
                row.values[at] =
                    quantity.angle_of.map_or(values[lane * width + at], |link| angles[lane][link]);
            }
        }
        rows
    }
}

impl Iterator for Sweep {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        if self.solved.len() == 0 {
            self.solved = self.solve_block().into_iter();
        }
        self.solved.next()
    }
}
