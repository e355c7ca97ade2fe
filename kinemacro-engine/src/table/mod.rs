//! A table of numbers, read from CSV as spreadsheets save it: in any usual encoding, with any usual
//! delimiter and decimal mark, and with titles, remarks and units around the numbers.
//!
//! ```
//! use kinemacro_engine::table::Table;
//!
//! let table = Table::read("ram.csv", b"Press 3\ntheta [deg];s [mm]\n0;12,5\n180;40\n")?;
//! assert_eq!(table.column("s")?, [0.0125, 0.04]);
//! # Ok::<(), kinemacro_engine::Error>(())
//! ```

mod heading;
mod number;
mod records;

use std::f64::consts::TAU;

use kinemacro_core::model::Dimension;
use kinemacro_core::syntax::{self, Unit};

use self::heading::{Heading, compound_unit, unit_named};
use self::number::{DecimalMark, Numeral, is_meant_as_number};
use self::records::Record;
use crate::{Error, Mechanism, Result, find};

/// The rows of a file that hold data, with what is known of its columns. A cell is refused only
/// when its column is used.
#[derive(Clone, Debug)]
pub struct Table {
    /// The file, for messages.
    pub(crate) name: String,
    /// The columns that hold anything or have a heading, from left to right.
    pub(crate) columns: Vec<Column>,
    rows: Vec<Record>,
    mark: DecimalMark,
    default_units: Vec<Unit>,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    /// What stands above it, which is empty without a header.
    pub heading: Heading,
    /// Its place in a row, from 0.
    index: usize,
}

/// The symbol of a unit that a table may name: "mm" for "Millimetres".
pub fn unit_symbol(name: &str) -> Option<&'static str> {
    unit_named(name).map(|unit| unit.symbol)
}

impl Table {
    /// Reads the `bytes` of a file, which messages call by this `name`.
    pub fn read(name: &str, bytes: &[u8]) -> Result<Self> {
        let refuse = |cause, help| Error::request(format!("cannot read `{name}`: {cause}"), help);
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
            return Err(refuse("it is a workbook", "save the sheet as CSV"));
        }
        let (mut above, delimiter) = records::split(&syntax::decode(bytes));
        let help = "give each sample a row, with commas, semicolons or tabs between its numbers";
        let first = records::first_of_data(&above);
        let rows = above.split_off(first.ok_or_else(|| refuse("no row has two numbers", help))?);
        let header = heading::above_data(&above);
        let width = if header.is_empty() { rows[0].cells.len() } else { header.len() };
        if let Some(row) = rows.iter().find(|row| row.cells.len() > width) {
            let place = place(name, row, row.cells.len() - 1);
            return Err(Error::request(
                format!("{place}: this cell lies beyond the table's {width} columns"),
                "give every column a heading, and with decimal commas put semicolons between the cells",
            ));
        }
        let column =
            |index| Column { heading: header.get(index).cloned().unwrap_or_default(), index };
        let mut columns: Vec<Column> = (0..width).map(column).collect();
        columns.retain(|column| column.is_used(&rows) || !column.heading.name.is_empty());
        let numerals =
            rows.iter().flat_map(|row| &row.cells).filter_map(|cell| Numeral::read(cell));
        let mark = DecimalMark::used_in(numerals, delimiter);
        Ok(Self { name: name.to_owned(), columns, rows, mark, default_units: Vec::new() })
    }

    /// The same with other headings for its `columns`, such as `theta[deg]`. `_` skips one.
    pub fn with_columns(mut self, columns: &[impl AsRef<str>]) -> Result<Self> {
        // An empty column need not be named.
        if columns.len() < self.columns.len() {
            self.columns.retain(|column| column.is_used(&self.rows));
        }
        let (given, count) = (columns.len(), self.columns.len());
        if given != count {
            let cause = format!("has {given} names for the {count} columns of `{}`", self.name);
            let help = "name each column, with `_` for one that is not used";
            return Err(Error::setting("columns", None, &cause, help));
        }
        for (column, name) in self.columns.iter_mut().zip(columns) {
            let given = Heading::read(name.as_ref());
            let unit = given.unit.clone().or(column.heading.unit.take());
            column.heading = Heading { unit, ..given };
        }
        self.columns.retain(|column| column.heading.text != "_");
        Ok(self)
    }

    /// The same with `units` for the lengths and angles of a target that have none, in place of SI.
    pub fn with_units(self, units: &[impl AsRef<str>]) -> Result<Self> {
        let units: Option<_> = units.iter().map(|name| unit_named(name.as_ref())).collect();
        let unknown = || Error::setting("units", None, "has an unknown one", "give mm, in or deg");
        Ok(Self { default_units: units.ok_or_else(unknown)?, ..self })
    }

    /// The numbers under this name: in SI if the heading or the cells have a unit, else as written.
    pub fn column(&self, name: &str) -> Result<Vec<f64>> {
        let names = self.columns.iter().map(|it| it.heading.name.as_str());
        let column = &self.columns[find("column", name, names)?];
        match self.dimension(column) {
            Some(dimension) => Ok(self.quantities(column, dimension, f64::INFINITY)?.0),
            None => self.numbers(column),
        }
    }

    /// The line of the file that holds each row.
    pub(crate) fn lines(&self) -> Vec<usize> {
        self.rows.iter().map(|row| row.line).collect()
    }

    /// Whether a column holds data, even if none of it can be read, as one of remarks does not.
    pub(crate) fn is_numeric(&self, column: &Column) -> bool {
        let has_unit = matches!(column.heading.unit, Some(Ok(_)));
        let is_spoilt = self.cells(column).next().is_some()
            && (has_unit || self.cells(column).all(is_meant_as_number));
        is_spoilt || self.has_numbers(column)
    }

    fn has_numbers(&self, column: &Column) -> bool {
        self.cells(column).any(|cell| Numeral::read(cell).is_some())
    }

    /// Those that are not empty.
    fn cells(&self, column: &Column) -> impl Iterator<Item = &str> {
        self.rows.iter().map(|row| row.cell(column.index)).filter(|cell| !cell.is_empty())
    }

    /// That of the unit in the cells or the heading of a column.
    pub(crate) fn dimension(&self, column: &Column) -> Option<Dimension> {
        let own = self.cells(column).find_map(|cell| Numeral::read(cell)?.unit);
        own.or(column.heading.unit.clone().and_then(Result::ok)).map(|unit| unit.quantity.into())
    }

    /// Whether a column is in a unit of length, or has none and one is given for it.
    pub(crate) fn has_lengths(&self, column: &Column) -> bool {
        let is_length = |unit: &Unit| Dimension::from(unit.quantity) == Dimension::LENGTH;
        match self.dimension(column) {
            Some(dimension) => dimension == Dimension::LENGTH,
            None => self.default_units.iter().any(is_length),
        }
    }

    /// Whether a column has no unit that says it is not of `dimension`.
    pub(crate) fn may_hold(&self, column: &Column, dimension: Dimension) -> bool {
        !matches!(column.heading.unit, Some(Err(_)))
            && self.dimension(column).is_none_or(|it| it == dimension)
    }

    /// The columns of numbers from left to right, which must be as many as `meanings`. `role` gives
    /// the meaning that a heading claims, so that no other column stands in for one that is spoilt.
    pub(crate) fn in_order<const N: usize>(
        &self,
        meanings: [&str; N],
        role: impl Fn(&Column) -> Option<usize>,
    ) -> Result<[&Column; N]> {
        let (found, others): (Vec<_>, Vec<_>) =
            self.columns.iter().partition(|it| self.is_numeric(it));
        for column in others {
            if role(column).is_some() && found.iter().all(|it| role(it) != role(column)) {
                self.numbers(column)?;
            }
        }
        found[..].try_into().map_err(|_| {
            let (name, count, meanings) = (&self.name, found.len(), meanings.join(", "));
            Error::request(
                format!(
                    "`{name}` has {count} columns of numbers, where these are needed: {meanings}"
                ),
                "name them with `<columns>`, with `_` for each that is not used",
            )
        })
    }

    /// Something is wrong with a whole column.
    pub(crate) fn refusal(&self, column: &Column, cause: &str, help: &str) -> Error {
        let (name, number) = (&self.name, column.index + 1);
        let heading = match column.heading.text.as_str() {
            "" => String::new(),
            text => format!(" (`{text}`)"),
        };
        Error::request(format!("in `{name}`, column {number}{heading}: {cause}"), help)
    }

    /// The numbers of a column whose unit does not matter.
    pub(crate) fn numbers(&self, column: &Column) -> Result<Vec<f64>> {
        let cells = self.rows.iter().map(|row| self.cell(row, column));
        let cells = cells.collect::<Result<Vec<_>, _>>()?;
        if let Some(at) = cells.iter().position(|cell| cell.1 != cells[0].1) {
            let cause = "has another unit than the first row";
            return Err(self.fault(&self.rows[at], column, cause, "use one unit"));
        }
        Ok(cells.into_iter().map(|cell| cell.0).collect())
    }

    /// A column of angles. Without a unit, one beyond two turns is more likely in degrees.
    pub(crate) fn angles(&self, column: &Column) -> Result<Vec<f64>> {
        Ok(self.quantities(column, Dimension::ANGLE, 2.01 * TAU)?.0)
    }

    /// [`Self::quantities`] for what has this natural `unit` in `mechanism`.
    pub(crate) fn values_of(
        &self,
        column: &Column,
        mechanism: &Mechanism,
        dimension: Dimension,
        unit: f64,
    ) -> Result<(Vec<f64>, Option<Unit>)> {
        /// A length without a unit that is this many times the mechanism's size is not in metres.
        const IMPLAUSIBLE: f64 = 8.0;
        let has_length_units = mechanism.definition().has_length_units;
        let places = mechanism.formulas().assembled.points.as_flattened();
        let reach = places.iter().fold(0.0, |far: f64, it| far.max(it.abs()));
        let plausible = match dimension {
            Dimension::ANGLE => 2.01 * TAU * unit.max(1.0),
            Dimension::LENGTH if has_length_units => IMPLAUSIBLE * unit.max(reach),
            _ => f64::INFINITY,
        };
        let found = self.quantities(column, dimension, plausible)?;
        if dimension == Dimension::LENGTH && !has_length_units && found.1.is_some() {
            let cause = "this has a unit, but the lengths of the definition have none";
            return Err(self.refusal(column, cause, "give both a unit, or neither"));
        }
        Ok(found)
    }

    /// A column of `dimension` in SI, and the first unit in which it is written. A number without a
    /// unit is in SI, unless it is beyond `plausible`.
    pub(crate) fn quantities(
        &self,
        column: &Column,
        dimension: Dimension,
        plausible: f64,
    ) -> Result<(Vec<f64>, Option<Unit>)> {
        let fits = |unit: &Unit| Dimension::from(unit.quantity) == dimension;
        let (example, si) = match dimension {
            Dimension::ANGLE => ("deg".to_owned(), "radians"),
            Dimension::TIME => ("s".to_owned(), "seconds"),
            Dimension::LENGTH => ("mm".to_owned(), "metres"),
            _ => (dimension.typeset("m"), "SI"),
        };
        let heading = match &column.heading.unit {
            None => self.default_units.iter().copied().find(fits),
            Some(Ok(unit)) => Some(*unit),
            Some(Err(text)) => {
                if let Some(size) = compound_unit(text, dimension) {
                    return Ok((self.numbers(column)?.iter().map(|it| it * size).collect(), None));
                }
                let help = format!("write a unit of the language, such as `[{example}]`");
                return Err(self.refusal(column, &format!("`{text}` is not a known unit"), &help));
            }
        };
        let help = format!(
            "write the unit in the header, as in `[{example}]`, or in `<columns>`; to `synth` you can also pass `<units={example}>`"
        );
        let (mut values, mut first_unit) = (Vec::new(), None);
        for row in &self.rows {
            let (number, own) = self.cell(row, column)?;
            let refuse = |cause: &str, help: &str| Err(self.fault(row, column, cause, help));
            let unit = own.or(heading);
            match unit {
                Some(unit) if !fits(&unit) => {
                    let cause =
                        format!("is in {}, but {} is needed", unit.symbol, dimension.noun());
                    return refuse(&cause, "check the order and the units of the columns");
                }
                Some(_) if first_unit.is_none() && values.iter().any(|&it| it != 0.0) => {
                    return refuse("has a unit, unlike the rows above", &help);
                }
                None if number != 0.0 && first_unit.is_some() => {
                    return refuse("has no unit, unlike the rows above", &help);
                }
                None if number.abs() > plausible => {
                    return refuse(&format!("has no unit, and is unlikely to be in {si}"), &help);
                }
                _ => values.push(unit.map_or(number, |unit| unit.to_si(number))),
            }
            first_unit = first_unit.or(unit);
        }
        Ok((values, first_unit))
    }

    fn cell(&self, row: &Record, column: &Column) -> Result<(f64, Option<Unit>)> {
        let Some(numeral) = Numeral::read(row.cell(column.index)) else {
            let help = match self.has_numbers(column) {
                true => "give it a number, or remove the row",
                false => "give this column numbers, or skip it with `_` in `<columns>`",
            };
            return Err(self.fault(row, column, "is not a number", help));
        };
        let value = numeral.value(self.mark);
        let value = value.map_err(|(cause, help)| self.fault(row, column, cause, help))?;
        Ok((value, numeral.unit))
    }

    fn fault(&self, row: &Record, column: &Column, cause: &str, help: &str) -> Error {
        let cell = match row.cell(column.index) {
            "" => "the empty cell".to_owned(),
            text => format!("`{}`", text.chars().take(40).collect::<String>()),
        };
        Error::request(format!("{}: {cell} {cause}", place(&self.name, row, column.index)), help)
    }
}

impl Column {
    fn is_used(&self, rows: &[Record]) -> bool {
        rows.iter().any(|row| !row.cell(self.index).is_empty())
    }
}

fn place(file: &str, row: &Record, index: usize) -> String {
    format!("in `{file}`, row {}, column {}", row.line, index + 1)
}
