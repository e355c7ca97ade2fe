//! Rust's string literals.

use proc_macro2::TokenTree;

/// The text that a token stands for, if it is a string literal.
pub(super) fn value(tree: &TokenTree) -> Option<String> {
    let TokenTree::Literal(literal) = tree else { return None };
    let written = literal.to_string().replace("\r\n", "\n");
    let (prefix, rest) = written.split_once('"')?;
    let (body, _) = rest.rsplit_once('"')?;
    match prefix.trim_end_matches('#') {
        "" => unescaped(body),
        "r" => Some(body.to_owned()),
        _ => None,
    }
}

fn unescaped(mut rest: &str) -> Option<String> {
    let coded = |hex: &str| char::from_u32(u32::from_str_radix(&hex.replace('_', ""), 16).ok()?);
    let mut text = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        text.push_str(plain);
        let (kind, after) = escape.split_at_checked(1)?;
        let meant;
        (meant, rest) = match kind {
            "n" => (Some('\n'), after),
            "r" => (Some('\r'), after),
            "t" => (Some('\t'), after),
            "0" => (Some('\0'), after),
            "\\" | "'" | "\"" => (kind.chars().next(), after),
            "x" => (Some(coded(after.get(..2)?)?), after.get(2..)?),
            "u" => {
                let (hex, after) = after.strip_prefix('{')?.split_once('}')?;
                (Some(coded(hex)?), after)
            }
            "\n" => (None, after.trim_start_matches([' ', '\t', '\n', '\r'])),
            _ => return None,
        };
        text.extend(meant);
    }
    Some(text + rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(written: &str) -> Option<String> {
        let stream: proc_macro2::TokenStream = written.parse().unwrap();
        value(&stream.into_iter().next().unwrap())
    }

    #[test]
    fn strings_mean_what_they_mean_to_rustc() {
        macro_rules! check {
            ($($text:literal)*) => { $(assert_eq!(read(stringify!($text)).unwrap(), $text);)* };
        }
        check! {
            "" "größer" "\n\r\t\0\\n\'\"" "\x41\x7f1" "\u{e9}\u{1_F600}}" r"a\n" r##"a"#\"##
            "one \
                 line
             and another"
        }
        assert_eq!(read("\"a\r\nb\\\r\n c\"").unwrap(), "a\nbc");
    }

    #[test]
    fn other_literals_are_no_strings() {
        for written in ["1", "'\"'", "b'\"'", "b\"a\"", "br\"a\"", "c\"a\"", "cr#\"a\"#", "a"] {
            assert_eq!(read(written), None, "{written}");
        }
    }
}
