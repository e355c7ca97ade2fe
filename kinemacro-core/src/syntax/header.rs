//! The Rust around the statements of a macro call: `#[attribute] pub mod name`.
//!
//! syn would read it too, but the compiler would wait for syn in every user's build. Attributes,
//! visibilities and names are passed on as they are, for rustc to judge.

use std::iter::Peekable;
use std::vec::IntoIter;

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

use super::string;

/// One module of a macro call.
pub struct Module {
    pub(crate) attributes: TokenStream,
    /// Whether one of the attributes is `doc`.
    pub(crate) is_documented: bool,
    /// Its visibility and `mod`.
    pub(crate) keywords: TokenStream,
    /// Its name.
    pub name: Ident,
    /// Where its statements are.
    pub source: Source,
}

/// Where the statements of a [`Module`] are.
pub enum Source {
    /// Between its braces.
    Inline(TokenStream),
    /// In a file, whose path starts at the package's folder. The span is that of the path.
    File(String, Span),
}

/// A token that no [`Module`] can have there.
#[derive(Debug)]
pub struct Malformed {
    /// The token, or the whole call if that ends too early.
    pub span: Span,
    /// What should be there.
    pub message: String,
}

impl Malformed {
    /// What to do about it.
    pub const HELP: &str = "write `mod name { statements }` or `mod name = \"path/to/file.mech\"`";
}

type Trees = Peekable<IntoIter<TokenTree>>;

/// Reads the arguments of the macro, up to the first module that is malformed. Never empty.
pub fn modules(call: TokenStream) -> Vec<Result<Module, Malformed>> {
    let mut trees = unwrapped(call).into_iter().peekable();
    let mut modules = vec![module(&mut trees)];
    while matches!(modules.last(), Some(Ok(_))) && trees.peek().is_some() {
        modules.push(module(&mut trees));
    }
    modules
}

fn module(trees: &mut Trees) -> Result<Module, Malformed> {
    let (mut attributes, mut is_documented) = (TokenStream::new(), false);
    while let Some(hash) = trees.next_if(|tree| is(tree, "#")) {
        let (brackets, body) = expect(trees, "square brackets", |tree| {
            Some((tree.clone(), inside(tree, Delimiter::Bracket)?))
        })?;
        is_documented |= unwrapped(body).first().is_some_and(|name| is(name, "doc"));
        attributes.extend([hash, brackets]);
    }
    let mut keywords = TokenStream::new();
    if let Some(public) = trees.next_if(|tree| is(tree, "pub")) {
        keywords.extend([public]);
        keywords.extend(trees.next_if(|tree| inside(tree, Delimiter::Parenthesis).is_some()));
    }
    keywords.extend([expect(trees, "`mod`", |tree| is(tree, "mod").then(|| tree.clone()))?]);
    let name = expect(trees, "identifier", |tree| match tree {
        TokenTree::Ident(name) => Some(name.clone()),
        _ => None,
    })?;
    let source = if trees.next_if(|tree| is(tree, "=")).is_some() {
        expect(trees, "string literal", |tree| {
            Some(Source::File(string::value(tree)?, tree.span()))
        })?
    } else {
        Source::Inline(expect(trees, "curly braces", |tree| inside(tree, Delimiter::Brace))?)
    };
    trees.next_if(|tree| is(tree, ";"));
    Ok(Module { attributes, is_documented, keywords, name, source })
}

/// The text of a doc comment, from what stands between the brackets of its attribute.
pub(super) fn doc_text(attribute: TokenStream) -> Option<String> {
    match unwrapped(attribute).as_slice() {
        [name, equals, text] if is(name, "doc") && is(equals, "=") => string::value(text),
        _ => None,
    }
}

/// What `read` makes of the next token, which must be `wanted`.
fn expect<T>(
    trees: &mut Trees,
    wanted: &str,
    read: impl FnOnce(&TokenTree) -> Option<T>,
) -> Result<T, Malformed> {
    let (span, lead) = match trees.next() {
        Some(tree) => match read(&tree) {
            Some(found) => return Ok(found),
            None => (tree.span(), ""),
        },
        None => (Span::call_site(), "unexpected end of input, "),
    };
    Err(Malformed { span, message: format!("{lead}expected {wanted}") })
}

/// The tokens, without the invisible brackets that `macro_rules!` puts around a fragment.
fn unwrapped(stream: TokenStream) -> Vec<TokenTree> {
    let mut trees = Vec::new();
    for tree in stream {
        match inside(&tree, Delimiter::None) {
            Some(fragment) => trees.extend(unwrapped(fragment)),
            None => trees.push(tree),
        }
    }
    trees
}

fn inside(tree: &TokenTree, delimiter: Delimiter) -> Option<TokenStream> {
    match tree {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group.stream()),
        _ => None,
    }
}

/// Whether a token is this word or sign.
fn is(tree: &TokenTree, text: &str) -> bool {
    matches!(tree, TokenTree::Ident(_) | TokenTree::Punct(_)) && tree.to_string() == text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_malformed_module_says_what_it_lacks() {
        for (call, message) in [
            ("", "unexpected end of input, expected `mod`"),
            ("mod a", "unexpected end of input, expected curly braces"),
            ("#![doc = \"a\"] mod a {}", "expected square brackets"),
            ("pub pub mod a {}", "expected `mod`"),
            ("r#mod a {}", "expected `mod`"),
            ("mod {}", "expected identifier"),
            ("mod a ()", "expected curly braces"),
            ("mod a = b\"a.mech\"", "expected string literal"),
            ("mod a {};; mod b {}", "expected `mod`"),
        ] {
            let last = modules(call.parse().unwrap()).pop().unwrap();
            assert_eq!(last.err().unwrap().message, message, "{call}");
        }
    }
}
