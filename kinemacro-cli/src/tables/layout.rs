//! Aligned columns of text.

use std::fmt;

use unicode_width::UnicodeWidthStr;

/// The text of one cell, and the heading of its column.
pub struct Cell {
    heading: String,
    text: String,
}

pub fn cell(heading: impl ToString, text: impl ToString) -> Cell {
    Cell { heading: heading.to_string(), text: text.to_string() }
}

/// Groups of cells, one after another.
pub fn row<const N: usize>(groups: [Vec<Cell>; N]) -> Vec<Cell> {
    groups.into_iter().flatten().collect()
}

/// Rows under a title, after an empty line. Without rows it prints nothing, and neither does a
/// column without text.
pub struct Table {
    title: String,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    /// Every row has the same columns.
    pub fn new(title: &str, rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self { title: title.to_owned(), rows: rows.into_iter().collect() }
    }

    /// The heading and the cells of a column, all of one width. Numbers line up at their points.
    fn column(&self, at: usize) -> Option<Vec<String>> {
        let texts = || self.rows.iter().map(|row| row[at].text.as_str());
        let is_number =
            |text: &str| text.starts_with(|first: char| first == '-' || first.is_ascii_digit());
        let first = texts().find(|text| !text.is_empty())?;
        let is_numeric = is_number(first) && at > 0;
        let whole = |text: &str| text.find(['.', 'e', ' ']).unwrap_or(text.len());
        let indent = texts().map(whole).max().filter(|_| is_numeric);
        let cells: Vec<_> = texts()
            .map(|text| " ".repeat(indent.map_or(0, |most| most - whole(text))) + text)
            .collect();
        let heading = &self.rows[0][at].heading;
        let body = cells.iter().map(|text| text.width()).max()?;
        let width = body.max(heading.width());
        let placed = |text: &String, own: usize| {
            let left = if is_numeric { width - own } else { 0 };
            format!("{}{text}{}", " ".repeat(left), " ".repeat(width - left - text.width()))
        };
        let cells = cells.iter().map(|text| placed(text, body));
        Some([placed(heading, heading.width())].into_iter().chain(cells).collect())
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(first) = self.rows.first() else { return Ok(()) };
        let columns: Vec<_> = (0..first.len()).filter_map(|at| self.column(at)).collect();
        writeln!(f, "\n{}", self.title)?;
        for line in 0..=self.rows.len() {
            let cells: Vec<_> = columns.iter().map(|column| column[line].as_str()).collect();
            writeln!(f, "  {}", cells.join("  ").trim_end())?;
        }
        Ok(())
    }
}
