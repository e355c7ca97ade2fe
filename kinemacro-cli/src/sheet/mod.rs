//! A table of numbers, read from a CSV file as spreadsheets save it.

mod heading;
mod number;
mod records;

use std::f64::consts::TAU;
use std::io::Read;
use std::path::Path;

use kinemacro_core::model::Dimension;
use kinemacro_core::syntax::{self, Unit};

use self::heading::unit_named;
use self::number::{Marks, Numeral, is_meant_as_number};
use self::records::Record;
use crate::failure::Failure;

pub use self::heading::Heading;

const MOST_BYTES: u64 = 64 << 20;

/// The flags that say what a file leaves unsaid.
#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Reading the target")]
pub struct SheetFlags {
    /// Name the columns, in place of the file's header, as in `theta[deg],x,y`. `_` skips one
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "target")]
    pub columns: Vec<String>,
    /// The unit of the lengths, or of the angles, that the file gives none (default: m, rad)
    #[arg(long, value_name = "UNIT", value_delimiter = ',', value_parser = parse_unit)]
    #[arg(requires = "target")]
    pub unit: Vec<Unit>,
}

fn parse_unit(text: &str) -> Result<Unit, &'static str> {
    unit_named(text).ok_or("give a unit such as mm, in or deg")
}

/// The rows of a file that hold data, with what is known of its columns.
#[derive(Debug)]
pub struct Sheet {
    /// The file, for messages.
    pub name: String,
    /// The columns that hold anything or have a heading, from left to right.
    pub columns: Vec<Column>,
    rows: Vec<Record>,
    marks: Marks,
    default_units: Vec<Unit>,
}

/// A column of a [`Sheet`].
#[derive(Clone, Debug)]
pub struct Column {
    /// What stands above it, which is empty without a header.
    pub heading: Heading,
    /// Its place in a row, from 0.
    index: usize,
}

/// The values of a column.
#[derive(Clone, Debug)]
pub struct Values {
    /// By row, in SI.
    pub values: Vec<f64>,
    /// The unit in which the first is written.
    pub unit: Option<Unit>,
}

impl SheetFlags {
    /// Reads the file at `path`.
    pub fn read(&self, path: &Path) -> Result<Sheet, Failure> {
        let (name, mut bytes) = (path.display().to_string(), Vec::new());
        let refuse =
            |cause: &str, help| Failure::call(format!("cannot read `{name}`: {cause}"), help);
        let read = std::fs::File::open(path)
            .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
        read.map_err(|cause| refuse(&cause.to_string(), "name a CSV file"))?;
        if bytes.len() as u64 > MOST_BYTES {
            return Err(refuse("it is larger than 64 MiB", "keep fewer rows"));
        }
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
            return Err(refuse("it is a workbook", "save the sheet as CSV"));
        }
        let (records, delimiter) = records::split(&syntax::decode(&bytes));
        let Some(first) = records::first_of_data(&records) else {
            let help = "give each point a row, with commas, semicolons or tabs between its numbers";
            return Err(refuse("no row has two numbers", help));
        };
        let (above, rows) = records.split_at(first);
        let cells = rows.iter().flat_map(|row| &row.cells);
        let mut sheet = Sheet {
            name,
            columns: Vec::new(),
            marks: Marks::used_in(cells.filter_map(|cell| Numeral::read(cell)), delimiter),
            rows: rows.to_vec(),
            default_units: self.unit.clone(),
        };
        sheet.columns = self.columns(&sheet, heading::above_data(above))?;
        Ok(sheet)
    }

    fn columns(&self, sheet: &Sheet, header: Vec<Heading>) -> Result<Vec<Column>, Failure> {
        let width = if header.is_empty() { sheet.rows[0].cells.len() } else { header.len() };
        if let Some(row) = sheet.rows.iter().find(|row| row.cells.len() > width) {
            return Err(Failure::call(
                format!(
                    "{}: this cell lies beyond the table's {width} columns",
                    sheet.place(row, row.cells.len() - 1)
                ),
                "give every column a heading, and with decimal commas put semicolons between the cells",
            ));
        }
        let is_used = |column: &Column| sheet.cells(column).next().is_some();
        let column =
            |index| Column { heading: header.get(index).cloned().unwrap_or_default(), index };
        let mut columns: Vec<Column> = (0..width).map(column).collect();
        columns.retain(|column| is_used(column) || !column.heading.name.is_empty());
        if self.columns.is_empty() {
            return Ok(columns);
        }
        // An empty column need not be named.
        if self.columns.len() < columns.len() {
            columns.retain(is_used);
        }
        if self.columns.len() != columns.len() {
            return Err(Failure::call(
                format!(
                    "`--columns` has {} names for the {} columns of `{}`",
                    self.columns.len(),
                    columns.len(),
                    sheet.name
                ),
                "name each column, with `_` for one that is not used",
            ));
        }
        for (column, name) in columns.iter_mut().zip(&self.columns) {
            let given = Heading::read(name);
            let unit = given.unit.clone().or(column.heading.unit.take());
            column.heading = Heading { unit, ..given };
        }
        columns.retain(|column| column.heading.text != "_");
        Ok(columns)
    }
}

impl Sheet {
    /// The line of the file that holds each row.
    pub fn lines(&self) -> Vec<usize> {
        self.rows.iter().map(|row| row.line).collect()
    }

    /// Whether a column holds data, even if none of it can be read, as one of remarks does not.
    pub fn is_numeric(&self, column: &Column) -> bool {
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
    pub fn dimension(&self, column: &Column) -> Option<Dimension> {
        let own = self.cells(column).find_map(|cell| Numeral::read(cell)?.unit);
        own.or(column.heading.unit.clone().and_then(Result::ok)).map(|unit| unit.quantity.into())
    }

    /// Whether a column is in a unit of length, or has none and the flags give one.
    pub fn has_lengths(&self, column: &Column) -> bool {
        let is_length = |unit: &Unit| Dimension::from(unit.quantity) == Dimension::LENGTH;
        match self.dimension(column) {
            Some(dimension) => dimension == Dimension::LENGTH,
            None => self.default_units.iter().any(is_length),
        }
    }

    /// Whether a column has no unit that says it is not of `dimension`.
    pub fn may_hold(&self, column: &Column, dimension: Dimension) -> bool {
        !matches!(column.heading.unit, Some(Err(_)))
            && self.dimension(column).is_none_or(|it| it == dimension)
    }

    /// The columns of numbers from left to right, which must be as many as `meanings`. `role` gives
    /// the meaning that a heading claims, so that no other column stands in for one that is spoilt.
    pub fn in_order<const N: usize>(
        &self,
        meanings: [&str; N],
        role: impl Fn(&Column) -> Option<usize>,
    ) -> Result<[&Column; N], Failure> {
        let (found, others): (Vec<_>, Vec<_>) =
            self.columns.iter().partition(|it| self.is_numeric(it));
        for column in others {
            if role(column).is_some() && found.iter().all(|it| role(it) != role(column)) {
                self.numbers(column)?;
            }
        }
        if let Ok(columns) = found[..].try_into() {
            return Ok(columns);
        }
        let (count, meanings) = (found.len(), meanings.join(", "));
        Err(Failure::call(
            format!(
                "`{}` has {count} columns of numbers, where these are needed: {meanings}",
                self.name
            ),
            "name them with `--columns`, with `_` for each that is not used",
        ))
    }

    /// Something is wrong with a whole column.
    pub fn refusal(&self, column: &Column, cause: &str, help: &str) -> Failure {
        let (name, number) = (&self.name, column.index + 1);
        let heading = match column.heading.text.as_str() {
            "" => String::new(),
            text => format!(" (`{text}`)"),
        };
        Failure::call(format!("in `{name}`, column {number}{heading}: {cause}"), help)
    }

    /// The numbers of a column whose unit does not matter.
    pub fn numbers(&self, column: &Column) -> Result<Vec<f64>, Failure> {
        let cells = self.rows.iter().map(|row| self.cell(row, column));
        let cells = cells.collect::<Result<Vec<_>, _>>()?;
        match cells.iter().position(|cell| cell.1 != cells[0].1) {
            None => Ok(cells.into_iter().map(|cell| cell.0).collect()),
            Some(at) => Err(self.fault(
                &self.rows[at],
                column,
                "has another unit than the first row",
                "use one unit",
            )),
        }
    }

    /// A column of angles. Without a unit, one beyond two turns is more likely in degrees.
    pub fn angles(&self, column: &Column) -> Result<Vec<f64>, Failure> {
        Ok(self.quantities(column, Dimension::ANGLE, 2.01 * TAU)?.values)
    }

    /// A column of `dimension`. A number without a unit is in SI, unless it is beyond `plausible`.
    pub fn quantities(
        &self,
        column: &Column,
        dimension: Dimension,
        plausible: f64,
    ) -> Result<Values, Failure> {
        let fits = |unit: &Unit| Dimension::from(unit.quantity) == dimension;
        let example = if dimension == Dimension::ANGLE { "deg" } else { "mm" };
        let heading = match &column.heading.unit {
            None => self.default_units.iter().copied().find(fits),
            Some(Ok(unit)) => Some(*unit),
            Some(Err(text)) => {
                let help = format!("write a unit of the language, such as `[{example}]`");
                return Err(self.refusal(column, &format!("`{text}` is not a known unit"), &help));
            }
        };
        let mut found = Values { values: Vec::new(), unit: None };
        for (at, row) in self.rows.iter().enumerate() {
            let (number, own) = self.cell(row, column)?;
            let unit = own.or(heading);
            let help = format!(
                "write the unit in the header, as in `[{example}]`, or pass `--unit {example}`"
            );
            if let Some(unit) = unit.filter(|unit| !fits(unit)) {
                let cause = format!("is in {}, but {} is needed", unit.symbol, dimension.noun());
                return Err(self.fault(
                    row,
                    column,
                    &cause,
                    "check the order and the units of the columns",
                ));
            }
            if unit.is_none() && number != 0.0 && found.unit.is_some() {
                return Err(self.fault(row, column, "has no unit, unlike the rows above", &help));
            }
            if unit.is_some()
                && found.unit.is_none()
                && found.values[..at].iter().any(|&it| it != 0.0)
            {
                return Err(self.fault(row, column, "has a unit, unlike the rows above", &help));
            }
            if unit.is_none() && number.abs() > plausible {
                let si = if dimension == Dimension::ANGLE { "radians" } else { "metres" };
                return Err(self.fault(
                    row,
                    column,
                    &format!("has no unit, and is unlikely to be in {si}"),
                    &help,
                ));
            }
            found.unit = found.unit.or(unit);
            found.values.push(unit.map_or(number, |unit| unit.to_si(number)));
        }
        Ok(found)
    }

    fn cell(&self, row: &Record, column: &Column) -> Result<(f64, Option<Unit>), Failure> {
        let Some(numeral) = Numeral::read(row.cell(column.index)) else {
            let help = match self.has_numbers(column) {
                true => "give it a number, or remove the row",
                false => "give this column numbers, or skip it with `_` in `--columns`",
            };
            return Err(self.fault(row, column, "is not a number", help));
        };
        let value = numeral.value(self.marks);
        let value = value.map_err(|(cause, help)| self.fault(row, column, cause, help))?;
        Ok((value, numeral.unit))
    }

    fn fault(&self, row: &Record, column: &Column, cause: &str, help: &str) -> Failure {
        let cell = match row.cell(column.index) {
            "" => "the empty cell".to_owned(),
            text => format!("`{}`", text.chars().take(40).collect::<String>()),
        };
        Failure::call(format!("{}: {cell} {cause}", self.place(row, column.index)), help)
    }

    fn place(&self, row: &Record, index: usize) -> String {
        format!("in `{}`, row {}, column {}", self.name, row.line, index + 1)
    }
}
