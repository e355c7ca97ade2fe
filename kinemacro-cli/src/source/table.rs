//! A CSV file that is named on the command line.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use kinemacro_engine::table::Table;

use crate::failure::{Failure, Result};

const MOST_BYTES: u64 = 64 << 20;

/// The table at `path`, with other headings if there are any `columns`.
pub fn read_table(path: &Path, columns: &[String]) -> Result<Table> {
    let (name, mut bytes) = (path.display().to_string(), Vec::new());
    let refuse = |cause: &str, help| Failure::call(format!("cannot read `{name}`: {cause}"), help);
    let read = File::open(path).and_then(|it| it.take(MOST_BYTES + 1).read_to_end(&mut bytes));
    if read.map_err(|cause| refuse(&cause.to_string(), "name a CSV file"))? as u64 > MOST_BYTES {
        return Err(refuse("it is larger than 64 MiB", "keep fewer rows"));
    }
    let table = Table::read(&name, &bytes)?;
    Ok(if columns.is_empty() { table } else { table.with_columns(columns)? })
}
