//! The layout of C source, and the quoting of text within it.

/// The column at which comments are wrapped.
const WIDTH: usize = 96;

/// A function, which is public if it has docs.
pub(super) struct Function {
    pub docs: Vec<String>,
    pub returns: String,
    pub name: String,
    pub parameters: Vec<String>,
    /// Statements, not indented.
    pub body: String,
}

impl Function {
    pub fn declaration(&self) -> Option<String> {
        (!self.docs.is_empty()).then(|| format!("{}{};\n", comment(&self.docs), self.signature()))
    }

    pub fn definition(&self) -> String {
        let body = indent(&format!("{{\n{}}}\n", self.body));
        format!("{}\n{body}", self.signature())
    }

    fn signature(&self) -> String {
        let start = format!("static inline {} {}(", self.returns, self.name);
        match self.parameters.join(", ") {
            list if list.is_empty() => start + "void)",
            list if start.len() + list.len() > WIDTH => format!("{start}\n    {list})"),
            list => format!("{start}{list})"),
        }
    }
}

/// The definition of a structure, from the lines of its members.
pub(super) fn structure(docs: &[impl AsRef<str>], name: &str, members: &str) -> String {
    let members: String = members.lines().map(|line| format!("    {line}\n")).collect();
    format!("{}typedef struct {name} {{\n{members}}} {name};\n", comment(docs))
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
    let lines: Vec<String> = paragraphs
        .iter()
        .flat_map(|paragraph| paragraph.as_ref().split('\n'))
        .flat_map(|line| wrap(&inert(line)))
        .collect();
    match &lines[..] {
        [] => String::new(),
        [line] => format!("/** {line} */\n"),
        _ => {
            let starred = |line: &String| {
                // At the end of a line, a backslash would join the next one to it.
                let end = if line.ends_with('\\') { " *" } else { "" };
                format!(" * {line}{end}").trim_end().to_owned() + "\n"
            };
            format!("/**\n{} */\n", lines.iter().map(starred).collect::<String>())
        }
    }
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
