//! The layout of C source, and the quoting of text within it.

/// The column at which lines are wrapped.
const WIDTH: usize = 96;

/// Whether a function must be inlined, so that a call computes only what its caller reads.
#[derive(Clone, Copy)]
pub(super) enum Inlining {
    Forced,
    Free,
}

/// A function, which is public if it has docs.
pub(super) struct Function {
    pub docs: Vec<String>,
    pub inlining: Inlining,
    pub returns: String,
    pub name: String,
    pub parameters: Vec<String>,
    /// Statements, not indented.
    pub body: String,
}

impl Function {
    pub fn is_public(&self) -> bool {
        !self.docs.is_empty()
    }

    pub fn declaration(&self, linkage: &str) -> String {
        comment(&self.docs) + &self.signature(linkage, ");")
    }

    pub fn definition(&self, linkage: &str) -> String {
        self.signature(linkage, ")") + &indent(&format!("{{\n{}}}\n", self.body))
    }

    fn signature(&self, linkage: &str, end: &str) -> String {
        let gap = if self.returns.ends_with('*') { "" } else { " " };
        let none = if self.parameters.is_empty() { "void" } else { "" };
        let start = format!("{linkage} {}{gap}{}({none}", self.returns, self.name);
        flow(&start, &self.parameters, ",", end)
    }
}

/// `items` between `start` and `end`, on as few lines as they fit.
pub(super) fn flow(start: &str, items: &[String], separator: &str, end: &str) -> String {
    let (mut text, mut column) = (start.to_owned(), start.len());
    for (at, item) in items.iter().enumerate() {
        if at > 0 && column + item.len() > WIDTH {
            text += &format!("{separator}\n    ");
            column = 4;
        } else if at > 0 {
            text += &format!("{separator} ");
        }
        text += item;
        column += item.len() + separator.len() + 1;
    }
    text + end + "\n"
}

/// The definition of a `struct` or an `enum`, from the lines of its members.
pub(super) fn typedef(kind: &str, name: &str, members: &str) -> String {
    if let [member] = Vec::from_iter(members.lines())[..] {
        return format!("typedef {kind} {name} {{ {member} }} {name};\n");
    }
    let members: String = members.lines().map(|line| format!("    {line}\n")).collect();
    format!("typedef {kind} {name} {{\n{members}}} {name};\n")
}

/// The definition of a structure, with its docs.
pub(super) fn structure(docs: &[impl AsRef<str>], name: &str, members: &str) -> String {
    comment(docs) + &typedef("struct", name, members)
}

/// Indents lines of code by the braces that end and start them.
pub(super) fn indent(code: &str) -> String {
    let mut depth = 0;
    let line = |line: &str| {
        depth -= usize::from(line.starts_with('}'));
        let margin = "    ".repeat(if line.is_empty() { 0 } else { depth });
        depth += usize::from(line.ends_with('{'));
        format!("{margin}{line}\n")
    };
    code.lines().map(line).collect()
}

/// A documentation comment, or nothing if there is no text.
pub(super) fn comment(paragraphs: &[impl AsRef<str>]) -> String {
    match &wrapped(paragraphs)[..] {
        [] => String::new(),
        [line] => format!("/** {} */\n", inert(line)),
        lines => format!("/**\n{} */\n", starred(lines)),
    }
}

/// A comment that has `lines` as they are. There is at least one.
pub(super) fn verbatim(lines: &[String]) -> String {
    format!("/{} */\n", starred(lines).trim())
}

fn starred(lines: &[String]) -> String {
    let starred = |line: &String| {
        let line = format!(" * {}", inert(line)).trim_end().to_owned();
        // At the end of a line, a backslash would join the next one to it.
        let end = if line.ends_with('\\') { " *" } else { "" };
        line + end + "\n"
    };
    lines.iter().map(starred).collect()
}

/// The lines of `paragraphs`.
pub(super) fn wrapped(paragraphs: &[impl AsRef<str>]) -> Vec<String> {
    paragraphs.iter().flat_map(|paragraph| paragraph.as_ref().split('\n')).flat_map(wrap).collect()
}

/// `line`, with nothing that opens or closes a comment, makes a trigraph or reorders the display.
fn inert(line: &str) -> String {
    let mut text = String::new();
    for letter in line.chars() {
        let reorders = matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let pair = (text.chars().next_back(), letter);
        if matches!(pair, (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?')) {
            text.push(' ');
        }
        text.push(if letter.is_control() || reorders { ' ' } else { letter });
    }
    text
}

fn wrap(paragraph: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.resize(lines.len().max(1), String::new());
    lines
}

/// A string literal with the UTF-8 bytes of `text`.
pub(super) fn string(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}
