//! The `mechanism!` macro: from its tokens to modules, or to the errors that rustc shows.

use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::emit::rust;
use crate::model::resolve;
use crate::program::compile;
use crate::syntax;
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::header::{self, Malformed, Module, Source};

/// Expands `$crate;` followed by one or more `mod name { … }` or `mod name = "path"`.
pub fn expand(input: TokenStream) -> TokenStream {
    let mut trees = input.into_iter();
    let is_path = |tree: &TokenTree| !matches!(tree, TokenTree::Punct(end) if end.as_char() == ';');
    let krate: TokenStream = trees.by_ref().take_while(is_path).collect();

    let mut output = TokenStream::new();
    for module in header::modules(trees.collect()) {
        output.extend(match module {
            Ok(module) => expand_module(module, &krate),
            Err(Malformed { span, message }) => error_at(span, &message, Malformed::HELP),
        });
    }
    output
}

/// What goes inside a module, and the lines of the definition's own doc comments.
struct Contents {
    items: TokenStream,
    docs: Vec<String>,
}

/// Errors go inside the module: rustc then keeps quiet about the items that it lacks.
fn expand_module(module: Module, krate: &TokenStream) -> TokenStream {
    let Module { attributes, keywords, is_documented, name, source } = module;
    let Contents { items, mut docs } = without_panic(name.span(), || match source {
        Source::Inline(statements) => inline(statements, name.span(), krate),
        Source::File(path, span) => file(&path, span, krate),
    });
    match (is_documented, docs.is_empty()) {
        (true, false) => docs.insert(0, String::new()),
        (false, true) => docs.push(format!("The kinematics of the mechanism `{name}`.")),
        _ => {}
    }
    // The space is the one after `///`, which keeps the indentation of all lines alike.
    let docs = docs.iter().map(|line| format!(" {line}"));
    let lints = rust::module_attributes();
    quote! {
        #lints
        #attributes
        #(#[doc = #docs])*
        #keywords #name { #items }
    }
}

fn inline(statements: TokenStream, name: Span, krate: &TokenStream) -> Contents {
    let (tree, spans) = syntax::parse_tokens(statements);
    generate(tree, krate, |found| {
        let (first, last) = spans.ends(found.span).unwrap_or((name, name));
        (first, last, found.message.clone())
    })
}

fn file(written: &str, span: Span, krate: &TokenStream) -> Contents {
    let package = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let path = match package {
        Some(package) => package.join(written),
        None if Path::new(written).is_absolute() => PathBuf::from(written),
        None => {
            let message = format!(
                "`CARGO_MANIFEST_DIR` is not set, so `{written}` has no folder to start from"
            );
            let help = "build with Cargo, or set that variable to the folder of the package";
            return error_at(span, &message, help).into();
        }
    };
    let text = match syntax::read_file(&path, written) {
        Ok(text) => text,
        Err(message) => {
            let help = "name a definition file, by its path from the folder that holds Cargo.toml";
            return error_at(span, &message, help).into();
        }
    };
    let mut contents = generate(syntax::parse_text(&text), krate, |found| {
        let message = format!("{}\n{}", found.message, found.span.excerpt(written, &text));
        (span, span, message)
    });
    // Including the file is what makes Cargo rebuild after an edit.
    let path = std::path::absolute(&path).unwrap_or(path);
    let path = path.to_string_lossy();
    contents.items.extend(quote! {
        const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
    });
    contents
}

/// `locate` gives the first and the last token that a diagnostic is shown at, and its message there.
fn generate(
    tree: Result<syntax::Tree, Vec<Diagnostic>>,
    krate: &TokenStream,
    locate: impl Fn(&Diagnostic) -> (Span, Span, String),
) -> Contents {
    let render = |error: &Diagnostic| {
        let (first, last, message) = locate(error);
        error_between(first, last, &message, &error.help)
    };
    let contents = tree.and_then(|tree| {
        let model = resolve(&tree)?;
        let compiled = compile(&model)?;
        let mut items = rust::module_body(&compiled, krate);
        for warning in &compiled.warnings {
            let (first, _, message) = locate(warning);
            items.extend(warning_at(first, &message, &warning.help));
        }
        Ok(Contents { items, docs: tree.docs })
    });
    contents.unwrap_or_else(|errors| errors.iter().map(render).collect::<TokenStream>().into())
}

impl From<TokenStream> for Contents {
    fn from(items: TokenStream) -> Self {
        Self { items, docs: Vec::new() }
    }
}

/// The last resort, so that a fault of ours at least says whose it is.
fn without_panic(span: Span, work: impl FnOnce() -> Contents) -> Contents {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let cause = (payload.downcast_ref::<String>().map(String::as_str))
            .or(payload.downcast_ref::<&str>().copied())
            .unwrap_or("no cause given");
        let message = format!("kinemacro failed on this definition: {cause}");
        let help = "this is a bug in kinemacro; please report it, with the definition";
        error_at(span, &message, help).into()
    })
}

fn error_at(span: Span, message: &str, help: &str) -> TokenStream {
    error_between(span, span, message, help)
}

/// rustc underlines from the start of the macro's path to the end of its braces.
fn error_between(first: Span, last: Span, message: &str, help: &str) -> TokenStream {
    let text = with_help(message, help);
    let mut call = quote_spanned!(first=> ::core::compile_error!);
    call.extend(quote_spanned!(last=> { #text }));
    call
}

/// On stable Rust, a macro can warn only by using a deprecated item.
fn warning_at(span: Span, message: &str, help: &str) -> TokenStream {
    let (text, item) = (with_help(message, help), Ident::new("HINT", span));
    quote! {
        const _: () = {
            #[deprecated(note = #text)]
            const #item: () = ();
            #item
        };
    }
}

fn with_help(message: &str, help: &str) -> String {
    format!("{message}\nhelp: {}", help.replace('\n', "\n      "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_reported_as_a_bug() {
        let contents = without_panic(Span::call_site(), || panic!("index {} is odd", 3));
        let text = contents.items.to_string();
        assert!(text.contains("index 3 is odd") && text.contains("a bug in kinemacro"));
    }

    #[test]
    fn every_module_is_documented() {
        let body =
            quote!(ground { O } link arm { O, P: 1 } input a = angle(arm); assemble { a: 0 });
        let text = expand(quote! {
            kinemacro;
            pub mod plain { #body }
            #[doc = " Outer."] mod both { #![doc = " Inner."] #body };
        });
        let text = text.to_string();
        let plain = quote!(#[doc = " The kinematics of the mechanism `plain`."] pub mod plain);
        let both = quote!(#[doc = " Outer."] #[doc = " "] #[doc = " Inner."] mod both);
        assert!(text.contains(&plain.to_string()), "{text}");
        assert!(text.contains(&both.to_string()), "{text}");
    }
}
