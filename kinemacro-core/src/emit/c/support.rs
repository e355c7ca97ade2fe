//! The guards and helper functions of `support.h`, of which a file gets those that it uses.
//!
//! A line `//@ name` starts a piece, and `//@ name float` one for that precision alone. A piece
//! uses only those above it.

use super::dialect::C;

/// The pieces that the preprocessor reads.
const DIRECTIVES: [&str; 3] = ["nan_guard", "width_guard", "inline"];

impl C<'_> {
    /// The directives and the functions that the code written so far needs.
    pub(super) fn support(&self) -> [String; 2] {
        let (mut directives, mut functions) = (String::new(), String::new());
        for piece in include_str!("support.h").rsplit("//@ ") {
            let mut lines = piece.lines();
            let mut title = lines.next().unwrap_or_default().split(' ');
            let name = title.next().unwrap_or_default();
            let suits = title.all(|real| real == self.real());
            if suits && (self.uses(name) || name.ends_with("_guard")) {
                let text = self.fill(&lines.flat_map(|line| [line, "\n"]).collect::<String>());
                if DIRECTIVES.contains(&name) {
                    directives.insert_str(0, &text);
                } else {
                    let gap = if text.starts_with("/*") { "\n" } else { "" };
                    functions.insert_str(0, &format!("{gap}{text}"));
                }
            }
        }
        [directives, functions.trim_start().to_owned()]
    }
}
