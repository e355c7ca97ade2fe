//! The tokens of a file.
//!
//! Rust's own lexer would not serve: inside a macro it forgets lines and columns, and it refuses
//! what people paste from books, such as `60°`.

use proc_macro2::{TokenStream, TokenTree};

use super::token::{Kind, SIGNS, Tokens};

pub(super) fn lex(text: &str) -> Tokens {
    let mut tokens = Tokens::default();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next()
        && !tokens.is_full()
    {
        let rest = &text[at..];
        let length = if is_blank(first) {
            first.len_utf8()
        } else if rest.starts_with("//") {
            line_comment(rest, &mut tokens)
        } else if rest.starts_with("/*") {
            block_comment(rest, &mut tokens).unwrap_or_else(|| {
                let open = Kind::invalid("this comment is never closed", "end it with `*/`");
                tokens.push(open, at, at + 2);
                rest.len()
            })
        } else {
            let (kind, length) = token(rest, first);
            tokens.push(kind, at, at + length);
            length
        };
        at += length;
    }
    tokens
}

/// White space, invisible marks that come with pasted text, and the end-of-file mark of DOS.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{1a}')
}

fn line_comment(text: &str, tokens: &mut Tokens) -> usize {
    let ends = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'];
    let line = &text[..text.find(ends).unwrap_or(text.len())];
    if line.starts_with("//!") || line.starts_with("///") && !line.starts_with("////") {
        tokens.document(&line[3..], line.starts_with("//!"));
    }
    line.len()
}

fn block_comment(text: &str, tokens: &mut Tokens) -> Option<usize> {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    let body = &text[2..at - 2];
    if body.starts_with(['!', '*']) && !body.starts_with("**") {
        tokens.document(&body[1..], body.starts_with('!'));
    }
    Some(at)
}

/// The token that `text` starts with, and its length.
pub(super) fn token(text: &str, first: char) -> (Kind, usize) {
    let after = &text[first.len_utf8()..];
    if first.is_ascii_digit() || first == '.' && after.starts_with(|c: char| c.is_ascii_digit()) {
        return number(text);
    }
    let sign = match first {
        _ if is_minus(first) && after.starts_with('>') => {
            return (Kind::Sign("->"), first.len_utf8() + 1);
        }
        _ if is_minus(first) => "-",
        '×' | '·' | '⋅' | '∗' => "*",
        '÷' | '∕' | '⁄' => "/",
        '→' => "->",
        '…' => "..",
        'º' | '˚' => "°",
        _ if first.is_alphabetic() || first == '_' => return word(text),
        _ => match SIGNS.iter().find(|&&sign| text.starts_with(sign)) {
            Some(sign) => return (Kind::Sign(sign), sign.len()),
            None => return (Kind::stray(first), first.len_utf8()),
        },
    };
    (Kind::Sign(sign), first.len_utf8())
}

fn is_minus(c: char) -> bool {
    matches!(c, '-' | '\u{2212}' | '\u{2010}'..='\u{2014}')
}

fn number(text: &str) -> (Kind, usize) {
    let digits_end = |from: usize| {
        let other = text[from..].find(|c: char| !c.is_ascii_digit() && c != '_');
        other.map_or(text.len(), |length| from + length)
    };
    let mut end = digits_end(0);
    if text[end..].starts_with('.') && !text[end..].starts_with("..") {
        end = digits_end(end + 1);
    }
    if let Some(power) = text[end..].strip_prefix(['e', 'E']) {
        let power = power.strip_prefix(|c| c == '+' || is_minus(c)).unwrap_or(power);
        if power.starts_with(|c: char| c.is_ascii_digit()) {
            end = digits_end(text.len() - power.len());
        }
    }
    let plain = text[..end].replace('_', "").replace(is_minus, "-");
    let kind = match plain.parse::<f64>() {
        Ok(value) if value.is_finite() => Kind::Number(value, plain),
        _ => Kind::invalid("this number is too large", "check its exponent"),
    };
    (kind, end)
}

fn word(text: &str) -> (Kind, usize) {
    let is_accent = |c: char| matches!(c, '\u{300}'..='\u{36f}');
    let is_part = |c: char| c.is_alphanumeric() || c == '_' || is_accent(c);
    let start = match text.strip_prefix("r#") {
        Some(name) if name.starts_with(|c: char| c.is_alphabetic() || c == '_') => 2,
        _ => 0,
    };
    let end = text[start..].find(|c| !is_part(c)).map_or(text.len(), |length| start + length);
    // rustc takes the signs for ohm, kelvin and ångström to be the letters that they look like.
    let name = text[start..end]
        .replace('\u{2126}', "\u{3a9}")
        .replace('\u{212a}', "K")
        .replace('\u{212b}', "\u{c5}");
    let kind = match Kind::word(&name) {
        Kind::Word(_) if name.ends_with('²') => Kind::stray('²'),
        Kind::Word(_) if name.contains(is_accent) => Kind::invalid(
            format!("`{name}` has an accent that is stored apart from its letter"),
            "type the accented letter as one character, or leave the accent out",
        ),
        Kind::Word(_) if !is_identifier(&name) => Kind::invalid(
            format!("`{name}` is not a name that Rust accepts"),
            "use letters, the digits 0 to 9 and `_`, as in `θ2`",
        ),
        kind => kind,
    };
    (kind, end)
}

/// Whether `name` is an identifier that rustc leaves as it is.
fn is_identifier(name: &str) -> bool {
    let read = || name.parse::<TokenStream>().ok()?.into_iter().next();
    name.is_ascii()
        || name.chars().all(|c| c.is_alphanumeric() || c == '_')
            && matches!(read(), Some(TokenTree::Ident(found)) if found == name)
}
