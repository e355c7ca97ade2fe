//! Efforts and loads from a table, against time or a driver.

use std::f64::consts::TAU;
use std::sync::Arc;

use kinemacro_core::expr::Var;
use kinemacro_core::model::{Dimension, Target};
use kinemacro_core::syntax::diagnostic::{listed, rounded};

use crate::sweep::Line;
use crate::table::{Column, Table};
use crate::{Error, Mechanism, Result};

/// The headings of a column of times.
const TIMES: [&str; 6] = ["time", "t", "time_s", "t_s", "time/s", "t/s"];
/// A table that is this close to whole turns long repeats. Radians are often written to four decimals.
const WHOLE_TURNS: f64 = 2e-5;

/// Straight lines between the rows of a table.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    file: String,
    /// The driver that it is read against, or else time.
    pub against: Option<usize>,
    /// In ascending order. Two that are equal make a jump.
    knots: Vec<f64>,
    /// What each column gives: [`Var::Effort`] or [`Var::Load`].
    columns: Vec<(Var, Vec<f64>)>,
    pub period: Option<f64>,
}

impl Schedule {
    /// The values at `x`, on the straight line that goes on from `from`. NaN outside the table.
    pub fn at(&self, x: f64, from: f64) -> impl Iterator<Item = (Var, f64)> {
        let (is_inside, x, end) =
            (self.covers(x), self.wrapped(x), self.next_row(self.wrapped(from)));
        let (before, after) = (self.knots[end - 1], self.knots[end]);
        let share = if after > before { (x - before) / (after - before) } else { 1.0 };
        let share = if is_inside { share } else { f64::NAN };
        self.columns
            .iter()
            .map(move |(var, it)| (*var, it[end - 1] + share * (it[end] - it[end - 1])))
    }

    pub fn covers(&self, x: f64) -> bool {
        let [first, last] = self.ends();
        self.period.is_some() || (first - x).max(x - last) <= 1e-9 * (last - first)
    }

    /// The first time in the table after `time`.
    pub fn next_knot(&self, time: f64) -> Option<f64> {
        Some(self.knots[self.next_row(time)]).filter(|&knot| self.against.is_none() && knot > time)
    }

    /// How far a step from `x` may go, either way, without passing over the way between two rows.
    pub fn reach(&self, x: f64) -> f64 {
        let ([first, last], gaps) = (self.ends(), self.knots.len() - 1);
        // The gaps around it, which wrap as a table that repeats does.
        let near = (0..5).map(|at| (self.next_row(self.wrapped(x)) + 3 * gaps + at - 3) % gaps);
        let widths = near.map(|at| self.knots[at + 1] - self.knots[at]);
        widths.filter(|&width| width > 0.0).fold(last - first, f64::min).max(1e-4 * (last - first))
    }

    /// The error for a motion that leaves it.
    pub fn refusal(&self, mechanism: &Mechanism) -> Error {
        let [first, last] = self.ends().map(|end| match self.against {
            Some(at) => mechanism
                .driver(at)
                .reading
                .dimension
                .written(end, mechanism.definition().has_length_units),
            None => format!("{} s", rounded(end)),
        });
        let cause = format!("`{}` runs only from {first} to {last}", self.file);
        Error::request(cause, "add rows to it, or stay within it; a table of whole turns repeats")
    }

    fn ends(&self) -> [f64; 2] {
        [self.knots[0], self.knots[self.knots.len() - 1]]
    }

    fn wrapped(&self, x: f64) -> f64 {
        self.period.map_or(x, |period| self.knots[0] + (x - self.knots[0]).rem_euclid(period))
    }

    fn next_row(&self, x: f64) -> usize {
        self.knots.partition_point(|&knot| knot <= x).clamp(1, self.knots.len() - 1)
    }

    fn reverse(&mut self) {
        self.knots.reverse();
        self.columns.iter_mut().for_each(|column| column.1.reverse());
    }

    /// Makes it repeat if it spans whole turns, with or without a row at its end.
    fn close(&mut self, turn: f64) {
        let ([first, last], count) = (self.ends(), self.knots.len());
        let whole = |span: f64| {
            Some((span / turn).round() * turn).filter(|it| (it - span).abs() < WHOLE_TURNS * it)
        };
        if let Some(period) = whole(last - first) {
            (self.period, self.knots[count - 1]) = (Some(period), first + period);
        } else if let Some(period) =
            whole(2.0 * last - self.knots[count - 2] - first).filter(|_| count > 3)
        {
            self.period = Some(period);
            self.knots.push(first + period);
            self.columns.iter_mut().for_each(|column| column.1.push(column.1[0]));
        }
    }
}

impl Mechanism {
    /// The same, with the efforts and loads of `table` added to the others.
    ///
    /// A column is headed `time` or with a driver, and the others like `theta.effort`, `gas` or `push.x`.
    /// Values are read along straight lines between rows, and a table of whole turns repeats.
    pub fn with_table(&self, table: &Table) -> Result<Self> {
        let (drivers, channels) = (self.drivers(), self.channels());
        let help = format!(
            "head one column `time` or {}, and the others with some of {}\ndo so in the file or with `<columns>`, where `_` skips one",
            listed(&drivers),
            listed(channels.iter().map(|it| &it.0))
        );
        let driver = |column: &Column| drivers.iter().position(|&it| it == column.heading.name);
        let is_time = |it: &&Column| {
            driver(it).is_none() && TIMES.contains(&it.heading.name.to_lowercase().as_str())
        };
        let all = || table.columns.iter();
        let Some(first) = all().find(is_time).or_else(|| all().find(|it| driver(it).is_some()))
        else {
            return Err(Error::request(
                format!("`{}` has no column of times or of an input", table.name),
                &help,
            ));
        };
        let (results, against, mut columns) =
            ([self.quantities(), self.totals()].concat(), driver(first), Vec::new());
        for column in all().filter(|&it| !std::ptr::eq(it, first)) {
            let names = [&column.heading.name, &column.heading.text];
            let is_meant = |name: &str| {
                names.iter().any(|it| it.replace([' ', '.'], "_") == name.replace('.', "_"))
            };
            // A sweep or a simulation can be read back, for its efforts.
            let is_result =
                driver(column).is_some() || results.iter().any(|it| is_meant(it.name()));
            match channels.iter().find(|it| is_meant(&it.0)) {
                Some(it) if columns.iter().any(|earlier: &(Var, _)| earlier.0 == it.1) => {
                    return Err(table.refusal(
                        column,
                        "an earlier column holds the same",
                        "remove one, or skip it with `<columns>`",
                    ));
                }
                Some(&(_, var, dimension)) => {
                    columns.push((var, table.quantities(column, dimension, f64::INFINITY)?.0))
                }
                None if is_result || !table.is_numeric(column) => {}
                None => {
                    return Err(table.refusal(column, "this names no effort and no load", &help));
                }
            }
        }
        if columns.is_empty() {
            return Err(Error::request(
                format!("`{}` has no column of efforts or loads", table.name),
                &help,
            ));
        }
        let knots = match against {
            Some(at) => {
                table
                    .values_of(
                        first,
                        self,
                        self.driver(at).reading.dimension,
                        self.formulas().natural_step(at),
                    )?
                    .0
            }
            None => table.quantities(first, Dimension::TIME, f64::INFINITY)?.0,
        };
        let mut schedule =
            Schedule { file: table.name.clone(), against, knots, columns, period: None };
        let [start, end] = schedule.ends();
        let back =
            schedule.knots.windows(2).position(|two| (two[1] - two[0]) * (end - start) < 0.0);
        if start == end || back.is_some() {
            let cause = back.map_or("its last row is the same as its first".into(), |at| {
                format!("it turns back in row {}", table.lines()[at + 1])
            });
            return Err(table.refusal(
                first,
                &cause,
                "sort two or more rows by it, and count angles on past a turn",
            ));
        }
        if start > end {
            schedule.reverse();
        }
        if let Some(at) = against.filter(|&at| self.driver(at).reading.measure.is_angle()) {
            schedule.close(TAU * self.formulas().natural_step(at));
        }
        let mut mechanism = self.unprepared();
        mechanism.schedule = Some(Arc::new(schedule));
        Ok(mechanism)
    }

    /// The name of its table, if it has one.
    pub fn table_name(&self) -> Option<&str> {
        self.schedule.as_ref().map(|it| it.file.as_str())
    }

    /// The first and last values of this driver in a table against it, and whether the table repeats.
    pub fn table_span(&self, driver: usize) -> Option<([f64; 2], bool)> {
        let schedule = self.schedule.as_ref().filter(|it| it.against == Some(driver))?;
        Some((schedule.ends(), schedule.period.is_some()))
    }

    /// Each heading that a table may have, with what it gives and the dimension of that.
    fn channels(&self) -> Vec<(String, Var, Dimension)> {
        let effort = |at| {
            (
                format!("{}.effort", self.driver(at).name),
                Var::Effort(at as u32),
                self.driver(at).reading.dimension.effort(),
            )
        };
        let mut channels = Vec::from_iter((0..self.drivers().len()).map(effort));
        for (load, at) in self.definition().loads.iter().zip(0..) {
            let (parts, dimension): (&[&str], _) = match load.target {
                Target::Force(_) => (&[".x", ".y"], Dimension::FORCE),
                Target::Torque(_) => (&[""], Dimension::TORQUE),
                Target::Effort(id) => {
                    (&[""], self.definition().coordinate(id).reading.dimension.effort())
                }
            };
            channels.extend(parts.iter().zip(0..).map(|(part, axis)| {
                (format!("{}{part}", load.name), Var::Load(at, axis), dimension)
            }));
        }
        channels
    }

    /// Refuses a table that does not give the loads at `q`, where the motion is prescribed.
    pub fn check_table(&self, q: &[f64]) -> Result<()> {
        let Some(schedule) = &self.schedule else { return Ok(()) };
        let refusal =
            |what: &str, help| Err(Error::request(format!("`{}` {what}", schedule.file), help));
        match schedule.against {
            _ if schedule.columns.iter().any(|it| matches!(it.0, Var::Effort(_))) => refusal(
                "gives efforts, which only a simulation takes",
                "skip those columns with `_` in `<columns>`, or simulate",
            ),
            None => refusal(
                "is against time, which a pose does not have",
                "sweep with a `<speed>`, or give the table against an input",
            ),
            Some(at) if q.get(at).is_some_and(|&it| schedule.covers(it)) => Ok(()),
            Some(_) => Err(schedule.refusal(self)),
        }
    }

    /// The loads at `q`, if they are variables because there is a table.
    pub(crate) fn scheduled_loads(&self, q: &[f64]) -> impl Iterator<Item = (Var, f64)> {
        let x =
            self.schedule.as_ref().and_then(|it| q.get(it.against?).copied()).unwrap_or(f64::NAN);
        let added = self.schedule.as_ref().map(|it| Vec::from_iter(it.at(x, x)));
        added.into_iter().flat_map(|added| {
            let sum = move |(var, value): (Var, f64)| {
                (var, value + added.iter().find(|it| it.0 == var).map_or(0.0, |it| it.1))
            };
            self.constant_loads().map(sum)
        })
    }

    pub(super) fn constant_loads(&self) -> impl Iterator<Item = (Var, f64)> {
        let loads = self.loads().zip(0..);
        loads.flat_map(|((_, components), at)| {
            components.iter().zip(0..).map(move |(&it, axis)| (Var::Load(at, axis), it))
        })
    }

    /// The same, whose table against time is one against the driver that moves along `line` at a steady speed.
    pub(crate) fn timed_along(&self, line: &Line) -> Result<Self> {
        let Some(schedule) = self.schedule.as_ref().filter(|it| it.against.is_none()) else {
            return Ok(self.clone());
        };
        let keeps_time = |&at: &usize| line.speeds[at] * (line.to[at] - line.from[at]) > 0.0;
        let driver = (0..line.speeds.len())
            .find(keeps_time)
            .filter(|_| line.accelerations.iter().all(|&it| it == 0.0));
        let Some(at) = driver else {
            let cause =
                format!("`{}` is against time, so the sweep needs a steady speed", schedule.file);
            return Err(Error::request(
                cause,
                "give a `<speed>` in the direction of the sweep, and no acceleration",
            ));
        };
        if !(schedule.covers(0.0)
            && schedule.covers((line.to[at] - line.from[at]) / line.speeds[at]))
        {
            return Err(schedule.refusal(self));
        }
        let knots =
            schedule.knots.iter().map(|time| line.from[at] + line.speeds[at] * time).collect();
        let (mut timed, mut mechanism) =
            (Schedule { against: Some(at), knots, ..Schedule::clone(schedule) }, self.unprepared());
        if line.speeds[at] < 0.0 {
            timed.reverse();
        }
        mechanism.schedule = Some(Arc::new(timed));
        Ok(mechanism)
    }
}
