//! The mechanisms in a file of Rust.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use kinemacro_core::syntax;
use kinemacro_core::syntax::diagnostic::listed;
use kinemacro_core::syntax::header::{self, Malformed, Module, Source as ModuleSource};
use kinemacro_engine::find;
use proc_macro2::{LexError, TokenStream, TokenTree};

use super::{Listing, Parsed};
use crate::failure::{Failure, Result};

/// The name of the mechanism `wanted`, or of the only one, with its file and its statements.
pub(super) fn mechanism(
    mut listing: Listing,
    wanted: Option<&str>,
) -> Result<(String, Listing, Parsed)> {
    let module = choose(modules(&listing)?, wanted, &listing.path)?;
    let name = name_of(&module);
    match module.source {
        ModuleSource::Inline(statements) => {
            let bytes = statements.clone().into_iter().map(|tree| tree.span().byte_range());
            listing.statements = bytes.reduce(|all, next| all.start..next.end).unwrap_or_default();
            let (tree, tokens) = syntax::parse_tokens(statements);
            listing.inline = Some((tokens, module.name.span().byte_range()));
            Ok((name, listing, tree))
        }
        ModuleSource::File(path, span) => {
            let file = Listing::read(&package_of(&listing.path).join(path));
            let file = file.map_err(|message| {
                let help = "give the file's path from the folder that holds Cargo.toml";
                listing.failure_at(span, &message, help)
            })?;
            let tree = syntax::parse_text(&file.text);
            Ok((name, file, tree))
        }
    }
}

fn name_of(module: &Module) -> String {
    module.name.to_string().trim_start_matches("r#").to_owned()
}

fn modules(listing: &Listing) -> Result<Vec<Module>> {
    let tokens = listing.text.parse().map_err(|error: LexError| {
        let help = "close every bracket and quote; `°` and other such signs need a .mech file";
        listing.failure_at(error.span(), "this is not valid Rust", help)
    })?;
    let refuse = |error: Malformed| listing.failure_at(error.span, &error.message, Malformed::HELP);
    calls(tokens).into_iter().flat_map(header::modules).map(|it| it.map_err(refuse)).collect()
}

/// The arguments of each `mechanism!`, at any depth. Those in `macro_rules!` are only templates.
fn calls(file: TokenStream) -> Vec<TokenStream> {
    let (mut calls, mut open) = (Vec::new(), vec![file.into_iter().peekable()]);
    let is_bang = |tree: &TokenTree| matches!(tree, TokenTree::Punct(it) if it.as_char() == '!');
    while let Some(trees) = open.last_mut() {
        match trees.next() {
            None => drop(open.pop()),
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter().peekable()),
            Some(TokenTree::Ident(name)) if trees.next_if(is_bang).is_some() => {
                if name == "macro_rules" {
                    trees.nth(1);
                } else if name == "mechanism"
                    && let Some(TokenTree::Group(arguments)) = trees.next()
                {
                    calls.push(arguments.stream());
                }
            }
            Some(_) => {}
        }
    }
    calls
}

fn choose(mut modules: Vec<Module>, wanted: Option<&str>, path: &Path) -> Result<Module> {
    let names: Vec<String> = modules.iter().map(name_of).collect();
    let mut seen = HashSet::new();
    let repeated: HashSet<_> = names.iter().filter(|&name| !seen.insert(name)).collect();
    // Modules in different scopes may share a name, and then their lines tell them apart.
    let label = |(module, name): (&Module, &String)| {
        if repeated.contains(name) {
            format!("{name}:{}", module.name.span().start().line)
        } else {
            name.clone()
        }
    };
    let labels: Vec<String> = modules.iter().zip(&names).map(label).collect();
    let (labels, file) = (Vec::from_iter(labels.iter().map(String::as_str)), path.display());
    match (wanted, labels.len()) {
        (_, 0) => Err(Failure::mechanism(
            format!("`{file}` has no call of `mechanism!` outside `macro_rules!`"),
            "name the file that holds the definition",
        )),
        (Some(wanted), _) => Ok(modules.swap_remove(find("module", wanted, labels)?)),
        (None, 1) => Ok(modules.swap_remove(0)),
        (None, _) => Err(Failure::call(
            format!("`{file}` has several mechanisms: {}", listed(&labels)),
            format!("choose one, as in `--module {}`", labels[0]),
        )),
    }
}

/// The nearest folder above `file` with a Cargo.toml, or else its own. It is short where it can be.
fn package_of(file: &Path) -> PathBuf {
    let whole = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let mut folders = whole.ancestors().skip(1);
    let package = folders.find(|folder| folder.join("Cargo.toml").is_file());
    let package = package.or(whole.parent()).unwrap_or(&whole);
    let here = std::env::current_dir().unwrap_or_default();
    package.strip_prefix(here).unwrap_or(package).to_owned()
}
