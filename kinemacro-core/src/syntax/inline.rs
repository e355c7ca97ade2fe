//! The tokens of an inline macro call.

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};

use super::token::{Kind, Tokens};
use super::{header, lexer};
use crate::syntax::diagnostic::Span;
use crate::syntax::limits;

/// Where in the Rust source each token of an inline definition stands.
#[derive(Debug, Default)]
pub struct TokenSpans(Vec<proc_macro2::Span>);

impl TokenSpans {
    /// The first and the last token of `span`, unless it is empty.
    pub fn ends(&self, span: Span) -> Option<(proc_macro2::Span, proc_macro2::Span)> {
        let covered = self.0.get(span.start as usize..span.end as usize)?;
        Some((*covered.first()?, *covered.last()?))
    }
}

pub(super) fn flatten(stream: TokenStream) -> (Tokens, TokenSpans) {
    let mut flat = Flat::default();
    flat.stream(stream, 0);
    (flat.tokens, flat.spans)
}

#[derive(Default)]
struct Flat {
    tokens: Tokens,
    spans: TokenSpans,
}

impl Flat {
    fn push(&mut self, kind: Kind, span: proc_macro2::Span) {
        let at = self.spans.0.len();
        self.tokens.push(kind, at, at + 1);
        self.spans.0.push(span);
    }

    fn stream(&mut self, stream: TokenStream, depth: usize) {
        let trees: Vec<TokenTree> = stream.into_iter().collect();
        let mut rest = trees.as_slice();
        while !rest.is_empty() && !self.tokens.is_full() {
            rest = &rest[self.next(rest, depth)..];
        }
    }

    /// Takes in the first of `trees` and those that belong with it, and says how many they were.
    fn next(&mut self, trees: &[TokenTree], depth: usize) -> usize {
        use TokenTree::{Group, Ident, Literal, Punct};
        let span = trees[0].span();
        match trees {
            [Punct(hash), Group(body), ..] if hash.as_char() == '#' => {
                self.attribute(body, false);
                return 2;
            }
            [Punct(hash), Punct(bang), Group(body), ..]
                if (hash.as_char(), bang.as_char()) == ('#', '!') =>
            {
                self.attribute(body, true);
                return 3;
            }
            [Punct(point), Literal(digits), ..] if point.as_char() == '.' => {
                self.text(&format!(".{digits}"), digits.span());
                return 2;
            }
            [Punct(first), ..] => {
                let (kind, length) = lexer::token(&joined_signs(trees), first.as_char());
                self.push(kind, span);
                return length;
            }
            [Group(group), ..] => self.group(group, depth),
            [Literal(literal), ..] => self.text(&literal.to_string(), span),
            [Ident(ident), ..] => {
                let name = ident.to_string();
                self.push(Kind::word(name.strip_prefix("r#").unwrap_or(&name)), span);
            }
            [] => {}
        }
        1
    }

    /// A literal may hold a sign, a number and a unit.
    fn text(&mut self, text: &str, span: proc_macro2::Span) {
        for token in lexer::lex(text).list {
            self.push(token.kind, span);
        }
    }

    fn group(&mut self, group: &Group, depth: usize) {
        // The parser's own limit is the one that a user meets; this one guards the stack.
        if depth > 2 * limits::DEPTH {
            let deep = Kind::invalid("brackets are nested too deeply", "name a part with `const`");
            return self.push(deep, group.span());
        }
        let (open, close) = match group.delimiter() {
            Delimiter::Brace => ("{", "}"),
            Delimiter::Bracket => ("[", "]"),
            Delimiter::None if !needs_parentheses(group) => {
                return self.stream(group.stream(), depth + 1);
            }
            Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
        };
        self.push(Kind::Sign(open), group.span_open());
        self.stream(group.stream(), depth + 1);
        self.push(Kind::Sign(close), group.span_close());
    }

    fn attribute(&mut self, body: &Group, is_inner: bool) {
        match header::doc_text(body.stream()) {
            Some(text) => self.tokens.document(&text, is_inner),
            None => {
                let message = "a statement takes no attributes but doc comments";
                self.push(Kind::invalid(message, "put the attribute before `mod`"), body.span());
            }
        }
    }
}

/// The punctuation that `trees` start with, as far as it touches and could be one sign.
fn joined_signs(trees: &[TokenTree]) -> String {
    let mut signs = String::new();
    for tree in trees.iter().take(3) {
        let TokenTree::Punct(punct) = tree else { break };
        signs.push(punct.as_char());
        if punct.spacing() == Spacing::Alone {
            break;
        }
    }
    signs
}

/// Whether a fragment from `macro_rules!` is arithmetic, which must keep its precedence.
fn needs_parentheses(fragment: &Group) -> bool {
    let has = |signs: &str| {
        let mut trees = fragment.stream().into_iter().skip(1);
        trees.any(|tree| matches!(tree, TokenTree::Punct(punct) if signs.contains(punct.as_char())))
    };
    has("+-*/") && !has(".")
}
