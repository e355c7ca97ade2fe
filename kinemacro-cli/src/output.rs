//! Where a result goes: standard output, or a file that is replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use crate::failure::{Failure, Result};
use crate::source::Document;

/// The `-o` flag.
#[derive(clap::Args, Debug)]
pub struct Output {
    /// Write to this file, not to standard output. If the command fails, the file stays as it was
    #[arg(short = 'o', long = "output", value_name = "PATH", id = "output")]
    pub path: Option<PathBuf>,
}

impl Output {
    /// The file to write, unless the result goes to standard output.
    pub fn file(&self) -> Option<&Path> {
        self.path.as_deref().filter(|&path| path != Path::new("-"))
    }

    /// Rows that go to the terminal are their own sign of progress.
    pub fn shows_progress(&self) -> bool {
        self.file().is_some() || !io::stdout().is_terminal()
    }

    /// Prints `text` where it does not mix with the result.
    pub fn remark(&self, text: &str) -> Result<()> {
        match self.file() {
            Some(_) => print(text.trim_start()),
            None => Ok(io::stderr().write_all(text.as_bytes())?),
        }
    }

    /// Writes `text`, but never over a file that `document` was read from.
    pub fn write(&self, document: &Document, text: &str) -> Result<()> {
        self.stream(document, |out| Ok(out.write_all(text.as_bytes())?))
    }

    /// The same for a result that `fill` writes piece by piece.
    pub fn stream(
        &self,
        document: &Document,
        fill: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        match self.file() {
            None => buffered(io::stdout().lock(), fill),
            Some(path) if document.was_read_from(path) => Err(would_destroy(path, "definition")),
            Some(path) => replace(path, fill),
        }
    }
}

/// The refusal of `path` for a result, because it holds `what` the result is made from.
pub fn would_destroy(path: &Path, what: &str) -> Failure {
    Failure::call(format!("`{}` holds the {what}", path.display()), "give `-o` another file")
}

/// Writes to standard output. Unlike `print!`, it does not panic when the pipe is closed.
pub fn print(text: &str) -> Result<()> {
    buffered(io::stdout().lock(), |out| Ok(out.write_all(text.as_bytes())?))
}

/// Fills a new file beside `path`, which takes its place once it is complete.
pub fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    draft(path, fill)?()
}

/// The same for several files, none of which is replaced until all are complete.
pub fn replace_all(files: &[(&Path, &str)]) -> Result<()> {
    let drafts = files
        .iter()
        .map(|&(path, text)| draft(path, move |out| Ok(out.write_all(text.as_bytes())?)));
    drafts.collect::<Result<Vec<_>>>()?.into_iter().try_for_each(|finish| finish())
}

/// Fills the new file, and returns what puts it in place. If that is dropped, so is the file.
fn draft<'p>(
    path: &'p Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<Box<dyn FnOnce() -> Result<()> + 'p>> {
    let refused = move |cause: io::Error| {
        let help = "name a file that can be written, in a folder that exists";
        Failure::call(format!("cannot write `{}`: {cause}", path.display()), help)
    };
    let old = fs::metadata(path).ok();
    if let Some(old) = &old {
        // Opening asks the system whether the file may be changed, which renaming would not.
        let file = File::options().append(true).open(path).map_err(refused)?;
        if !old.is_file() {
            buffered(file, fill)?;
            return Ok(Box::new(|| Ok(())));
        }
    }
    // A symbolic link stays, and the file behind it is replaced.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path));
    let target = target.map_err(refused)?;
    let folder = target.parent().unwrap_or(&target);
    // The draft is not hidden, since a command that is killed leaves it behind.
    let mut draft = tempfile::Builder::new()
        .prefix("kinemacro-")
        .suffix(".part")
        .make_in(folder, |path| File::create_new(path))
        .map_err(refused)?;
    if let Some(old) = old {
        fs::set_permissions(draft.path(), old.permissions()).map_err(refused)?;
    }
    buffered(draft.as_file_mut(), fill)?;
    draft.as_file().sync_all().map_err(refused)?;
    Ok(Box::new(move || draft.persist(&target).map(drop).map_err(|failure| refused(failure.error))))
}

fn buffered(sink: impl Write, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    fill(&mut out)?;
    Ok(out.flush()?)
}
