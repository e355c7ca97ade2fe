//! From the text of a file, or the tokens of a macro call, to a [`Tree`].
//!
//! Both become one list of tokens, which one parser reads.

mod cursor;
pub mod diagnostic;
mod encoding;
mod expression;
pub mod header;
mod inline;
mod lexer;
pub mod limits;
mod statement;
mod string;
mod token;
mod tree;
mod unit;

pub use encoding::{decode, read_file};
pub use inline::TokenSpans;
pub use tree::*;
pub use unit::{Quantity, Unit};

use cursor::Cursor;
use diagnostic::{Diagnostic, Span};
use token::Tokens;

/// Parses the text of a file. Spans count bytes of `text`.
pub fn parse_text(text: &str) -> Result<Tree, Vec<Diagnostic>> {
    parse(tokens_of(text).map_err(|error| vec![error])?)
}

/// Parses the statements of an inline macro call. Spans count tokens, and the [`TokenSpans`] lead
/// from them back to the source.
pub fn parse_tokens(
    stream: proc_macro2::TokenStream,
) -> (Result<Tree, Vec<Diagnostic>>, TokenSpans) {
    let (tokens, spans) = inline::flatten(stream);
    (parse(tokens), spans)
}

/// Parses a text that is one expression.
pub fn parse_expression(text: &str) -> Result<Expr, Diagnostic> {
    let tokens = tokens_of(text)?;
    let mut cursor = Cursor::new(&tokens.list, "a number and its unit, such as `30 deg`");
    let expr = cursor.expression()?;
    if cursor.is_at_end() { Ok(expr) } else { Err(cursor.unexpected("the end of the value")) }
}

fn tokens_of(text: &str) -> Result<Tokens, Diagnostic> {
    if text.len() > limits::FILE_BYTES {
        return Err(too_long(format!("{} bytes", limits::FILE_BYTES)));
    }
    Ok(lexer::lex(text))
}

fn too_long(limit: String) -> Diagnostic {
    let message = format!("the definition is longer than the limit of {limit}");
    Diagnostic::new(Span::default(), message, "give each mechanism a definition of its own")
}

fn parse(tokens: Tokens) -> Result<Tree, Vec<Diagnostic>> {
    if tokens.list.len() > limits::TOKENS {
        return Err(vec![too_long(format!("{} tokens", limits::TOKENS))]);
    }
    let mut cursor = Cursor::new(&tokens.list, "");
    let statements = cursor.statements()?;
    Ok(Tree { docs: tokens.docs, statements, lengths_with_units: cursor.lengths_with_units })
}
