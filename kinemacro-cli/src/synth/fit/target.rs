//! What the columns of a target file ask of a mechanism.

use std::f64::consts::TAU;

use kinemacro_core::Solution;
use kinemacro_core::diagnostic::listed;
use kinemacro_core::model::{
    CoordinateId, Dimension, LinkId, Measure, Model, PointId, Reading, Rider,
};
use kinemacro_core::syntax::Unit;

use crate::failure::Failure;
use crate::sheet::{Column, Sheet};
use crate::synth::writing::Notation;
use crate::synth::{hull, wrapped};
use crate::values::find;

/// A length without a unit that is this many times the mechanism's size is not in metres.
const IMPLAUSIBLE: f64 = 8.0;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Coordinate(CoordinateId),
    /// The x (0) or y (1) of a point.
    Axis(PointId, usize),
}

/// A column that the mechanism should follow.
#[derive(Clone, Debug)]
pub struct Channel {
    pub quantity: Quantity,
    /// What counts as 1 in the sum of squares: a radian, or the mechanism's size.
    pub unit: f64,
    /// Whether values a whole turn apart mean the same.
    pub wraps: bool,
}

/// A point or an output, for which one error is given.
#[derive(Clone, Debug)]
pub struct Followed {
    pub name: String,
    pub channels: Vec<usize>,
    pub dimension: Dimension,
    pub notation: Notation,
}

/// How the inputs at each row are known.
#[derive(Clone, Debug)]
pub enum Timing {
    /// By row and input.
    Prescribed(Vec<Vec<f64>>),
    /// The only input is free, but meets the rows in their order.
    Ordered,
    Unordered,
}

/// The wanted motion.
#[derive(Clone, Debug)]
pub struct Target {
    pub channels: Vec<Channel>,
    pub followed: Vec<Followed>,
    /// By row and channel, in the channel's unit.
    pub rows: Vec<Vec<f64>>,
    /// By row, its line in the file.
    pub lines: Vec<usize>,
    pub timing: Timing,
}

/// The flags that say what to follow, and when.
#[derive(clap::Args, Debug)]
pub struct Following {
    /// The points and outputs that are to follow (default: all that the header names)
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    follow: Vec<String>,
    /// Ignore the input's column, so that only the shape of the path counts
    #[arg(long)]
    untimed: bool,
    /// The same, and let the rows be met in any order
    #[arg(long)]
    unordered: bool,
}

impl Following {
    pub fn target(&self, sheet: &Sheet, solution: &Solution<'_>) -> Result<Target, Failure> {
        let model = solution.model;
        let chosen = self.chosen(model)?;
        let meanings = meanings(sheet, model, &chosen)?;
        let column_of = |quantity| meanings.iter().find(|it| it.1 == Some(quantity)).map(|it| it.0);
        let is_wanted = |quantity: &Quantity| match quantity {
            _ if !chosen.is_empty() => chosen.contains(quantity),
            Quantity::Coordinate(id) => !solution.drivers.contains(id),
            Quantity::Axis(..) => true,
        };
        let quantities: Vec<_> = meanings.iter().filter_map(|it| it.1).filter(is_wanted).collect();
        let lacks = |name: &String| !quantities.iter().any(|&it| owner(model, it) == name);
        if quantities.is_empty() || self.follow.iter().any(lacks) {
            let name = self.follow.iter().find(|name| lacks(name));
            let name = name.map_or("any point or output".to_owned(), |name| format!("`{name}`"));
            return Err(Failure::call(
                format!("`{}` has no column for {name}", sheet.name),
                NAMING,
            ));
        }
        let mut target = Target {
            channels: Vec::new(),
            followed: Vec::new(),
            rows: vec![Vec::new(); sheet.lines().len()],
            lines: sheet.lines(),
            timing: if self.unordered { Timing::Unordered } else { Timing::Ordered },
        };
        for (column, quantity) in quantities.iter().filter_map(|&it| Some((column_of(it)?, it))) {
            target.add(solution, quantity, read(sheet, column, solution, quantity)?);
        }

        let inputs = solution.drivers.iter().map(|&id| Quantity::Coordinate(id));
        let untimed = self.untimed || self.unordered;
        let Some(missing) = inputs.clone().find(|&it| untimed || column_of(it).is_none()) else {
            let columns = inputs.filter_map(|it| Some(read(sheet, column_of(it)?, solution, it)));
            let mut columns = columns.collect::<Result<Vec<_>, _>>()?;
            for (input, column) in columns.iter_mut().enumerate() {
                gather(solution, input, &mut column.0);
            }
            let row = |at: usize| columns.iter().map(|column| column.0[at]).collect();
            target.timing = Timing::Prescribed((0..target.rows.len()).map(row).collect());
            return Ok(target);
        };
        let input = owner(model, missing);
        if solution.drivers.len() > 1 || target.channels.len() < 2 {
            return Err(Failure::call(
                format!("the fit needs a column for the input `{input}`"),
                "give one; timing can be left free only with one input, and a point or two outputs to follow",
            ));
        }
        match meanings.iter().find(|it| it.1.is_none() && !untimed) {
            None => Ok(target),
            Some((column, _)) => Err(sheet.refusal(
                column,
                "this names nothing in the definition, and may be the input",
                &format!("head it `{input}` if it is, and pass `--untimed` if it is not"),
            )),
        }
    }

    fn chosen(&self, model: &Model) -> Result<Vec<Quantity>, Failure> {
        let outputs = model.outputs().into_iter().map(|id| vec![Quantity::Coordinate(id)]);
        let all: Vec<_> = PointId::all(model.points.len()).map(axes).chain(outputs).collect();
        let names: Vec<_> = all.iter().map(|it| owner(model, it[0])).collect();
        let mut chosen = Vec::new();
        for name in &self.follow {
            chosen.extend(&all[find("point or output", name, &names)?]);
        }
        Ok(chosen)
    }
}

const NAMING: &str = "head each column with an input, an output or a coordinate such as `P.x`, in the file or with `--columns`";

fn axes(point: PointId) -> Vec<Quantity> {
    vec![Quantity::Axis(point, 0), Quantity::Axis(point, 1)]
}

fn owner(model: &Model, quantity: Quantity) -> &str {
    match quantity {
        Quantity::Coordinate(id) => &model.coordinates[id].name.text,
        Quantity::Axis(point, _) => &model.points[point].name.text,
    }
}

/// The point that bare `x` and `y` stand for: the one chosen, or that the outputs measure, or the
/// only one that does nothing but trace a path.
fn tracer(model: &Model, chosen: &[Quantity]) -> Option<PointId> {
    let chosen = chosen.iter().filter_map(|it| match *it {
        Quantity::Axis(point, 0) => Some(point),
        _ => None,
    });
    let measured =
        model.outputs().into_iter().filter_map(|id| match model.coordinates[id].reading.measure {
            Measure::X(point) => Some(point),
            _ => None,
        });
    let is_idle = |&point: &PointId| {
        let is_riding = |rider| matches!(rider, Rider::Point(rider) if rider == point);
        matches!(model.points[point].links[..], [link] if link != LinkId::GROUND)
            && !model.masses.iter().any(|mass| mass.centre == point)
            && !model.slides.iter().any(|it| it.start == point || is_riding(it.rider))
    };
    let idle = PointId::all(model.points.len()).filter(is_idle);
    let lists: [Vec<_>; 3] = [chosen.collect(), measured.collect(), idle.collect()];
    let list = lists.into_iter().find(|list| !list.is_empty())?;
    (list.len() == 1).then_some(list[0])
}

/// Each column of numbers, with what it holds if that is known.
fn meanings<'s>(
    sheet: &'s Sheet,
    model: &Model,
    chosen: &[Quantity],
) -> Result<Vec<(&'s Column, Option<Quantity>)>, Failure> {
    let columns: Vec<_> = sheet.columns.iter().filter(|it| sheet.is_numeric(it)).collect();
    let tracer = tracer(model, chosen);
    if columns.iter().all(|column| column.heading.name.is_empty()) {
        let coordinates =
            |ids: Vec<_>| ids.into_iter().map(Quantity::Coordinate).collect::<Vec<_>>();
        let (inputs, outputs) = (coordinates(model.inputs()), coordinates(model.outputs()));
        let followed = [chosen.to_vec(), outputs, tracer.map(axes).unwrap_or_default()];
        let followed = followed.into_iter().find(|it| !it.is_empty()).unwrap_or_default();
        let mut layouts = [[inputs, followed.clone()].concat(), followed].into_iter();
        let Some(layout) = layouts.find(|it| it.len() == columns.len()) else {
            let message = format!(
                "`{}` has no header to say what its {} columns hold",
                sheet.name,
                columns.len()
            );
            return Err(Failure::call(message, NAMING));
        };
        return Ok(columns.into_iter().zip(layout.into_iter().map(Some)).collect());
    }
    let mut spellings: Vec<(String, Quantity)> = CoordinateId::all(model.coordinates.len())
        .map(|id| (model.coordinates[id].name.text.clone(), Quantity::Coordinate(id)))
        .collect();
    for (axis, letter) in ["x", "y"].into_iter().enumerate() {
        spellings.extend(tracer.map(|point| (letter.to_owned(), Quantity::Axis(point, axis))));
        for point in PointId::all(model.points.len()) {
            let name = &model.points[point].name;
            let joined = [".", "_", " ", ""].map(|joint| format!("{name}{joint}{letter}"));
            let all = joined.into_iter().chain([format!("{letter}({name})")]);
            spellings.extend(all.map(|text| (text, Quantity::Axis(point, axis))));
        }
    }
    let mut found: Vec<(&Column, Option<Quantity>)> = Vec::new();
    for column in columns {
        let heading = &column.heading;
        let exact = |text: &String| spellings.iter().find(|it| it.0 == *text);
        let mut loose = spellings.iter().filter(|it| it.0.eq_ignore_ascii_case(&heading.name));
        let loose = loose
            .next()
            .filter(|first| loose.all(|other| other.1 == first.1 || other.0 == first.0));
        let meaning = exact(&heading.text).or(exact(&heading.name)).or(loose).map(|it| it.1);
        if meaning.is_none() && ["x", "y"].contains(&heading.name.to_lowercase().as_str()) {
            let moving = model.points.iter().filter(|it| !it.links.contains(&LinkId::GROUND));
            let help = format!("pass `--follow` with one of {}", listed(moving.map(|it| &it.name)));
            return Err(sheet.refusal(column, "it is not clear which point this is", &help));
        }
        if meaning.is_some() && found.iter().any(|earlier| earlier.1 == meaning) {
            return Err(sheet.refusal(
                column,
                "an earlier column holds the same",
                "remove one, or skip it with `--columns`",
            ));
        }
        found.push((column, meaning));
    }
    Ok(found)
}

/// The dimension of a quantity, and its natural unit.
fn measure(solution: &Solution<'_>, quantity: Quantity) -> (Dimension, f64) {
    let Quantity::Coordinate(id) = quantity else {
        return (Dimension::LENGTH, solution.size);
    };
    let reading = solution.model.coordinates[id].reading;
    (reading.dimension, natural_unit(solution, reading))
}

/// The change in a reading when its measure changes by a radian, or by the mechanism's size.
pub fn natural_unit(solution: &Solution<'_>, reading: Reading) -> f64 {
    let scale = solution.model.graph.expr(reading.scale).nominal().abs();
    scale * if reading.measure.is_angle() { 1.0 } else { solution.size }
}

fn read(
    sheet: &Sheet,
    column: &Column,
    solution: &Solution<'_>,
    quantity: Quantity,
) -> Result<(Vec<f64>, Option<Unit>), Failure> {
    let (model, (dimension, unit)) = (solution.model, measure(solution, quantity));
    let reach =
        solution.assembled.points.iter().flatten().fold(0.0, |far: f64, it| far.max(it.abs()));
    let plausible = match dimension {
        Dimension::ANGLE => 2.01 * TAU * unit.max(1.0),
        Dimension::LENGTH if model.has_length_units => IMPLAUSIBLE * unit.max(reach),
        _ => f64::INFINITY,
    };
    let found = sheet.quantities(column, dimension, plausible)?;
    if dimension == Dimension::LENGTH && !model.has_length_units && found.unit.is_some() {
        let cause = "this has a unit, but the lengths of the definition have none";
        return Err(sheet.refusal(column, cause, "give both a unit, or neither"));
    }
    Ok((found.values, found.unit))
}

/// Whether a link's whole turns can make a difference to the pose.
fn counts_turns(model: &Model) -> bool {
    let mut riders = model.slides.iter().map(|slide| slide.rider);
    !model.gears.is_empty() || riders.any(|rider| matches!(rider, Rider::Wheel { .. }))
}

/// An encoder reads 350° for −10°. Angles are moved by whole turns if that brings them much nearer
/// to the assembled one, so that the mechanism is not asked to go the long way round.
fn gather(solution: &Solution<'_>, input: usize, values: &mut [f64]) {
    let (model, start) = (solution.model, solution.assembled.inputs[input]);
    let (coordinate, turn) =
        (&model.coordinates[solution.drivers[input]], TAU * solution.natural_step(input));
    let takes_longer = counts_turns(model) || solution.period().is_some_and(|it| it > 1.5 * turn);
    let is_claimed =
        |value: &f64| coordinate.over.is_some_and(|it| (it.low..=it.high).contains(value));
    let is_plain = coordinate.reading.measure.is_angle()
        && model.graph.expr(coordinate.reading.scale).as_constant().is_some();
    if !is_plain || takes_longer || values.iter().all(is_claimed) {
        return;
    }
    let near: Vec<f64> = values.iter().map(|it| start + wrapped(it - start, turn)).collect();
    let [before, after] = [&*values, &near].map(|it| hull(it.iter().copied().chain([start])));
    if after[1] - after[0] < 0.75 * (before[1] - before[0]) {
        values.copy_from_slice(&near);
    }
}

impl Channel {
    /// How far `value` is beyond `wanted`, both in the channel's unit.
    pub fn miss(&self, value: f64, wanted: f64) -> f64 {
        if self.wraps { wrapped(value - wanted, TAU) } else { value - wanted }
    }
}

impl Target {
    fn add(
        &mut self,
        solution: &Solution<'_>,
        quantity: Quantity,
        (values, written): (Vec<f64>, Option<Unit>),
    ) {
        let (model, (dimension, unit)) = (solution.model, measure(solution, quantity));
        let wraps = match quantity {
            Quantity::Axis(..) => false,
            Quantity::Coordinate(id) => match model.coordinates[id].reading.measure {
                Measure::Angle(..) => !counts_turns(model),
                measure => measure.is_angle(),
            },
        };
        for (row, value) in self.rows.iter_mut().zip(values) {
            row.push(value / unit);
        }
        let (name, channel) = (owner(model, quantity).to_owned(), self.channels.len());
        self.channels.push(Channel { quantity, unit, wraps });
        if let Some(point) = self.followed.iter_mut().find(|it| it.name == name) {
            return point.channels.push(channel);
        }
        let notation = match written {
            None => Notation::usual(dimension, model.has_length_units, unit),
            Some(_) if dimension == Dimension::ANGLE => Notation::degrees(),
            Some(written) if written.symbol == "m" => Notation::usual(dimension, true, unit),
            written => Notation::new(written, unit),
        };
        self.followed.push(Followed { name, channels: vec![channel], dimension, notation });
    }

    /// The diagonal of the box around the rows, in the channels' units. A single point has that of
    /// a small path.
    pub fn size(&self) -> f64 {
        let side = |(at, channel): (usize, &Channel)| {
            let [low, high] =
                hull(self.rows.iter().map(|row| channel.miss(row[at], self.rows[0][at])));
            high - low
        };
        self.channels.iter().enumerate().map(side).fold(0.0, f64::hypot).max(0.02)
    }

    /// Whether the rows go round a loop: the last is about as near to the first as neighbours are.
    pub fn is_closed(&self) -> bool {
        let gap = |a: &[f64], b: &[f64]| {
            let parts = self.channels.iter().enumerate().map(|(at, it)| it.miss(a[at], b[at]));
            parts.fold(0.0, f64::hypot)
        };
        let [_, widest] = hull(self.rows.windows(2).map(|two| gap(&two[0], &two[1])));
        self.rows.len() > 4 && gap(&self.rows[0], &self.rows[self.rows.len() - 1]) <= 1.5 * widest
    }

    /// By row, the error of one followed thing in SI, given the misses by row and channel.
    pub fn errors(&self, followed: &Followed, misses: &[f64]) -> Vec<f64> {
        let error = |row: &[f64]| {
            let parts = followed.channels.iter().map(|&at| row[at] * self.channels[at].unit);
            parts.fold(0.0, f64::hypot)
        };
        misses.chunks(self.channels.len()).map(error).collect()
    }
}
