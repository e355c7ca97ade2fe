//! From text to rows of cells: which delimiter, and where the data starts.

use super::number::{Numeral, is_meant_as_number};

/// Commas come late, since they are also decimal marks.
const DELIMITERS: [u8; 5] = *b"\t;|, ";

/// A row that is not blank, without its trailing empty cells.
#[derive(Clone, Debug)]
pub struct Record {
    /// Counted from 1, as an editor or a spreadsheet does.
    pub line: usize,
    pub cells: Vec<String>,
}

impl Record {
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }

    pub fn numbers(&self) -> usize {
        self.cells.iter().filter_map(|cell| Numeral::read(cell)).count()
    }
}

/// The rows, by the first delimiter that makes most of them into data.
pub fn split(text: &str) -> (Vec<Record>, u8) {
    let mut best = (0, Vec::new(), b',');
    for delimiter in DELIMITERS {
        let records = records(text, delimiter);
        let data = records.iter().filter(|row| row.numbers() >= 2).count();
        if data > 2 * best.0 {
            best = (data, records, delimiter);
        }
        if 2 * best.0 > best.1.len() {
            break;
        }
    }
    (best.1, best.2)
}

/// The first row with two numbers, or a row just above that looks like data with slips in it.
pub fn first_of_data(records: &[Record]) -> Option<usize> {
    let first = records.iter().position(|row| row.numbers() >= 2)?;
    let width = records[first].cells.len();
    let is_data = |row: &&Record| {
        let meant = row.cells.iter().filter(|cell| is_meant_as_number(cell)).count();
        let has_no_text = row.cells.iter().all(|cell| cell.is_empty() || is_meant_as_number(cell));
        match row.numbers() {
            0 => meant >= 2 || has_no_text && row.cells.len() == width,
            numbers => row.cells.len() == width || numbers == row.cells.len() || meant >= 2,
        }
    };
    Some(first - records[..first].iter().rev().take_while(is_data).count())
}

fn records(text: &str, delimiter: u8) -> Vec<Record> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    let (mut found, mut line, mut counted) = (Vec::new(), 1, 0);
    // Text in memory, read flexibly, gives no error.
    for record in builder.from_reader(text.as_bytes()).into_records().flatten() {
        // The reader's own position lies before any blank lines.
        let start = record.position().map_or(counted, |at| at.byte() as usize);
        let start = text.len() - text[start..].trim_start_matches('\n').len();
        line += text[counted..start].matches('\n').count();
        counted = start;

        let is_padding = |c: char| c.is_whitespace() || "\"\u{feff}\u{200b}\u{1a}".contains(c);
        let cells = record.iter().map(|cell| cell.trim_matches(is_padding).to_owned());
        let mut cells: Vec<String> =
            cells.filter(|cell| delimiter != b' ' || !cell.is_empty()).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if delimiter == b' ' {
            cells = with_units_joined(cells);
        }
        if cells.first().is_some_and(|cell| !cell.starts_with("sep="))
            && !is_comment(&cells, &found)
        {
            found.push(Record { line, cells });
        }
    }
    found
}

/// Above the data, a line that starts with `#` may be the header, as NumPy writes it.
fn is_comment(cells: &[String], above: &[Record]) -> bool {
    let first = &cells[0];
    // A spreadsheet writes `#REF!` for an error, and `####` where a column is too narrow.
    let numbers = cells.iter().filter_map(|cell| Numeral::read(cell)).count();
    let is_row = numbers >= 2 || cells.get(1).is_some_and(|cell| is_meant_as_number(cell));
    let is_damaged = is_meant_as_number(first) && is_row
        || first.ends_with(['!', '?']) && !first.contains(' ')
        || first == "#N/A";
    first.starts_with('#')
        && !is_damaged
        && above.last().is_some_and(|row| {
            row.numbers() >= 2 || row.cells.len() >= 2 && !row.cells[0].starts_with('#')
        })
}

/// Between spaces, `x [mm]` and `30 deg` are one cell each.
fn with_units_joined(words: Vec<String>) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for word in words {
        match cells.last_mut() {
            Some(last) if super::unit_named(&word).is_some() || last == "#" => {
                *last += &format!(" {word}")
            }
            _ => cells.push(word),
        }
    }
    cells
}
