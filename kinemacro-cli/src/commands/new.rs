//! `kinemacro new`.

use std::path::{Path, PathBuf};

use kinemacro_core::syntax::diagnostic::nearest;

use crate::failure::{Failure, Result};
use crate::output;

/// Each definition of the gallery, by the name that the command gives it.
pub const GALLERY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/gallery.rs"));

/// Write a commented definition to start from, or list them
#[derive(clap::Args)]
pub struct New {
    /// The kind of mechanism, such as four-bar or slider-crank (default: list all)
    kind: Option<String>,
    /// The file to write, which must not exist, or - for standard output (default: KIND.mech)
    #[arg(short = 'o', long = "output", value_name = "PATH", requires = "kind")]
    path: Option<PathBuf>,
}

impl New {
    pub fn run(self) -> Result<()> {
        let Some(kind) = self.kind else { return output::print(&list()) };
        let bare = |name: &str| name.to_lowercase().replace(['-', '_', ' '], "");
        let Some((name, text)) = GALLERY.iter().find(|it| bare(it.0) == bare(&kind)) else {
            let help = match nearest(&kind, GALLERY.iter().map(|it| it.0)) {
                Some(name) => format!("did you mean `{name}`?"),
                None => format!(
                    "choose from {}",
                    Vec::from_iter(GALLERY.iter().map(|it| it.0)).join(", ")
                ),
            };
            return Err(Failure::call(format!("there is no starting file `{kind}`"), help));
        };
        let path = self.path.unwrap_or_else(|| format!("{name}.mech").into());
        if path == Path::new("-") {
            return output::print(text);
        }
        let file = path.display();
        if path.is_file() {
            return Err(Failure::call(
                format!("`{file}` exists already"),
                "give `-o` another file, or remove that one",
            ));
        }
        output::replace(&path, |out| Ok(out.write_all(text.as_bytes())?))?;
        output::print(&format!(
            "Wrote {file}. Next:\n  kinemacro check {file}\n  kinemacro report {file} -o {name}.html\n"
        ))
    }
}

/// Each name, with the first sentence of its comment.
fn list() -> String {
    let width = GALLERY.iter().map(|it| it.0.len()).max().unwrap_or(0);
    let line = |(name, text): &(&str, &str)| {
        let comment = text.lines().next().unwrap_or_default().trim_start_matches(['/', '!', ' ']);
        let sentence = comment.split(". ").next().unwrap_or(comment).trim_end_matches('.');
        format!("  {name:width$}  {sentence}\n")
    };
    format!(
        "Start with `kinemacro new KIND`, where KIND is one of:\n{}",
        String::from_iter(GALLERY.iter().map(line))
    )
}
