//! The number in a cell, with either decimal mark.

use kinemacro_core::syntax::Unit;

use super::heading::unit_named;

/// What groups thousands in some country, besides the mark that is not decimal there.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// A cell that has the form of a number.
#[derive(Debug)]
pub struct Numeral {
    is_negative: bool,
    /// Digits, marks and spacers.
    digits: String,
    exponent: i32,
    pub unit: Option<Unit>,
}

/// The decimal mark of a file, unless nothing in it tells.
#[derive(Clone, Copy, Debug)]
pub struct DecimalMark(Option<char>);

impl DecimalMark {
    /// By the numbers that can be read in one way only, or else by what is usual with `delimiter`.
    pub fn used_in(numerals: impl Iterator<Item = Numeral>, delimiter: u8) -> Self {
        let (mut points, mut commas, mut has_comma, mut has_point) = (0, 0, false, false);
        for numeral in numerals {
            has_comma |= numeral.digits.contains(',');
            has_point |= numeral.digits.contains('.');
            match ['.', ','].map(|mark| numeral.with_decimal(mark).is_some()) {
                [true, false] => points += 1,
                [false, true] => commas += 1,
                _ => {}
            }
        }
        Self(match delimiter {
            _ if points + commas > 0 => Some(if commas > points { ',' } else { '.' }),
            b';' => (!has_point).then_some(','),
            _ => (!has_comma).then_some('.'),
        })
    }
}

impl Numeral {
    pub fn read(cell: &str) -> Option<Self> {
        // Spreadsheets mark a number that is kept as text in these ways.
        let cell = cell.trim_start_matches(['\'', '=', '"']);
        let unsigned = cell.strip_prefix(['-', '−', '–']);
        let rest = unsigned.or(cell.strip_prefix('+')).unwrap_or(cell);
        let is_part = |c: char| c.is_ascii_digit() || ".,".contains(c) || SPACERS.contains(&c);
        let (digits, mut rest) = rest.split_at(rest.find(|c| !is_part(c)).unwrap_or(rest.len()));
        let mut exponent = 0;
        if let Some(power) = rest.strip_prefix(['e', 'E']) {
            let end = power.find(|c: char| !c.is_ascii_digit() && !"+-−".contains(c));
            let (power, after) = power.split_at(end.unwrap_or(power.len()));
            (exponent, rest) = (power.replace('−', "-").parse().ok()?, after);
        }
        let numeral = Self {
            is_negative: unsigned.is_some(),
            digits: digits.trim().to_owned(),
            exponent,
            unit: if rest.is_empty() { None } else { Some(unit_named(rest)?) },
        };
        numeral.with_decimal('.').or(numeral.with_decimal(','))?;
        Some(numeral)
    }

    /// Its value, or why it has none and what to do.
    pub fn value(&self, mark: DecimalMark) -> Result<f64, (&'static str, &'static str)> {
        let value = match (mark.0, self.with_decimal('.'), self.with_decimal(',')) {
            (Some('.'), Some(value), _) | (Some(','), _, Some(value)) => value,
            (None, Some(value), other) if other == Some(value) => value,
            (None, ..) => {
                let help = "save the numbers without separators for thousands, and with other than three decimals";
                return Err(("may have a decimal mark or a separator for thousands", help));
            }
            _ => {
                let help = "use one mark throughout";
                return Err(("has another decimal mark than the rest of the file", help));
            }
        };
        if value.abs() > 1e15 {
            return Err(("is too large", "keep values below 1e15"));
        }
        Ok(value)
    }

    fn with_decimal(&self, mark: char) -> Option<f64> {
        let (whole, fraction) = self.digits.split_once(mark).unwrap_or((&self.digits, ""));
        let mut groups = whole.split(|c: char| !c.is_ascii_digit());
        let first = groups.next()?;
        let can_lead = (1..=3).contains(&first.len()) && !first.starts_with('0');
        let is_sound = groups.all(|group| can_lead && group.len() == 3)
            && fraction.bytes().all(|byte| byte.is_ascii_digit());
        if !is_sound {
            return None;
        }
        let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
        let value: f64 = format!("{whole}.{fraction}e{}", self.exponent).parse().ok()?;
        Some(if self.is_negative { -value } else { value })
    }
}

/// Whether a cell is a number, or was meant to be one: `2O.5`, `90°30'`, or what a program writes
/// when it has none to show. A date or a time is not.
pub fn is_meant_as_number(cell: &str) -> bool {
    let count = |is: fn(char) -> bool| cell.chars().filter(|&c| is(c)).count();
    let unsigned = cell.trim_start_matches(['-', '−', '–', '+', '.', ',']);
    // These letters are typed for 0 and 1, but without decimals `l1` is a name.
    let slips: &[char] =
        if cell.contains(['.', ',']) { &['O', 'o', 'l', 'I', '.', ','] } else { &[] };
    let is_date = unsigned.contains(':')
        || ['-', '/', '.']
            .iter()
            .any(|&mark| unsigned.matches(mark).count() > 1 && !cell.ends_with(mark));
    let is_slip = unsigned.trim_start_matches(slips).starts_with(|c: char| c.is_ascii_digit())
        && count(char::is_alphabetic) <= count(|c| c.is_ascii_digit()) + 1
        && !is_date;
    let is_error_value = cell.starts_with('#')
        && cell.chars().all(|c| c.is_uppercase() || "#/0!?¡¿".contains(c))
        || cell.starts_with("Err:")
        || ["nan", "inf", "n/a"].iter().any(|word| unsigned.eq_ignore_ascii_case(word));
    is_slip || is_error_value || Numeral::read(cell).is_some()
}
