//! The name and the unit above a column.

use kinemacro_core::model::{Dimension, Setting};
use kinemacro_core::syntax::{Quantity, Unit};

use super::records::Record;

/// What stands above a column.
#[derive(Clone, Debug, Default)]
pub struct Heading {
    /// All of it.
    pub text: String,
    /// Without the unit.
    pub name: String,
    /// The unit, or what stands in the place of one.
    pub unit: Option<Result<Unit, String>>,
}

impl Heading {
    /// Reads `x`, `x [mm]`, `x (mm)`, `x/mm`, `x_mm`, `x in mm` or `theta°`.
    pub(super) fn read(text: &str) -> Self {
        let words: Vec<_> = text.trim_start_matches('#').split_whitespace().collect();
        let text = words.join(" ");
        let (name, unit) = match parts(&text) {
            Some((name, unit)) => (name, Some(unit_named(unit).ok_or(unit.to_owned()))),
            None => (text.as_str(), None),
        };
        let name = name.trim_end_matches([' ', ',']);
        Self {
            name: name.strip_suffix(" in").unwrap_or(name).to_owned(),
            unit: unit.filter(
                |unit| !matches!(unit, Err(text) if ["", "-", "1"].contains(&text.as_str())),
            ),
            text,
        }
    }
}

fn parts(text: &str) -> Option<(&str, &str)> {
    if let Some(rest) = text.strip_suffix([']', ')']) {
        let (name, unit) = rest.rsplit_once(['[', '('])?;
        // `x(P)` is a coordinate of a point.
        let is_length = unit_named(unit).is_some_and(|unit| unit.quantity == Quantity::Length);
        let is_measure = ["x", "y"].contains(&name) && text.ends_with(')') && !is_length;
        return (!is_measure).then_some((name, unit));
    }
    let last = text.rsplit_once([' ', '/', '_']);
    let last = last.filter(|(_, unit)| unit_named(unit).is_some());
    last.or_else(|| Some((text.strip_suffix('°')?, "°")))
}

/// A unit of the language, by its symbol or its name.
pub fn unit_named(text: &str) -> Option<Unit> {
    let text = text.trim().trim_matches(['[', ']', '(', ')']);
    // A capital letter alone is the name of a point.
    let word = if text.len() > 1 { text.to_lowercase() } else { text.to_owned() };
    let word = word.replace("meter", "metre");
    Unit::named(match word.trim_end_matches('s') {
        "degree" | "°" | "º" => "deg",
        "radian" => "rad",
        "inch" | "inche" => "in",
        "foot" | "feet" => "ft",
        "metre" => "m",
        "centimetre" => "cm",
        "millimetre" => "mm",
        "n" if text.len() == 1 => text,
        "kn" => "kN",
        "nm" if text.starts_with('N') => "Nm",
        "knm" => "kNm",
        _ => &word,
    })
}

/// The size in SI of a unit of `dimension` that is not one word of the language: `mm/rad`, `N·m`, `ms`.
pub fn compound_unit(text: &str, dimension: Dimension) -> Option<f64> {
    if dimension == Dimension::TIME {
        let units = [("s", 1.0), ("sec", 1.0), ("seconds", 1.0), ("ms", 1e-3), ("min", 60.0)];
        return units.into_iter().find(|unit| unit.0 == text.trim()).map(|unit| unit.1);
    }
    let setting =
        Setting::parse(&format!("1 {}", text.trim().replace(['.', '-', ' '], "*"))).ok()?;
    (setting.dimension == dimension && setting.per_second == 0).then_some(setting.value)
}

/// The headings among the rows above the data: the last row, or the last two if units have a row
/// of their own. A row of one cell is a title.
pub fn above_data(rows: &[Record]) -> Vec<Heading> {
    let is_unit = |cell: &String| cell.is_empty() || cell == "-" || unit_named(cell).is_some();
    let (names, units) = match rows {
        [.., names, units] if units.cells.iter().all(is_unit) => (Some(names), Some(units)),
        [units] if units.cells.iter().all(is_unit) => (None, Some(units)),
        [.., names] => (Some(names), None),
        [] => (None, None),
    };
    let names = names.filter(|row| row.cells.iter().filter(|cell| !cell.is_empty()).count() > 1);
    let width = [names, units].into_iter().flatten().map(|row| row.cells.len()).max();
    let heading = |index| {
        let mut heading = Heading::read(names.map_or("", |row| row.cell(index)));
        let below = units.and_then(|row| unit_named(row.cell(index)));
        heading.unit = below.map(Ok).or(heading.unit);
        heading
    };
    (0..width.unwrap_or(0)).map(heading).collect()
}
