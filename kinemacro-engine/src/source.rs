//! A definition that has been read, and what can be made of it.

use std::str::FromStr;

use kinemacro_core::emit::{c, rust};
use kinemacro_core::model::resolve;
use kinemacro_core::syntax::{self, Tree};
use kinemacro_core::{Compiled, Program, Settings, compile};
use quote::quote;

use crate::{COptions, Diagnostic, Error, Mechanism, Precision, Result, find};

/// The statements of a definition. Parse one to choose a mode, or to generate code.
#[derive(Debug)]
pub struct Source {
    tree: Tree,
    /// What it was parsed from, if that is known.
    text: Option<String>,
}

/// Generated code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Code {
    /// The text of its file.
    pub text: String,
    /// What is doubtful in the definition.
    pub warnings: Vec<Diagnostic>,
}

/// Generated C whose functions are exported, to be compiled apart from their callers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CLibrary {
    /// The text of the `.h` file, with the types and declarations.
    pub header: String,
    /// The text of the `.c` file.
    pub source: String,
    /// What is doubtful in the definition.
    pub warnings: Vec<Diagnostic>,
}

impl FromStr for Source {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Self { tree: syntax::parse_text(text)?, text: Some(text.to_owned()) })
    }
}

impl From<Tree> for Source {
    fn from(tree: Tree) -> Self {
        Self { tree, text: None }
    }
}

impl Source {
    /// Plans, assembles and solves the mechanism, and proves its claims. A `mode` names the
    /// `assemble` statement to use in place of the default.
    pub fn compile(&self, mode: Option<&str>) -> Result<Mechanism> {
        self.compile_with(mode, Settings::default())
    }

    /// For front ends: the same, with all that a [`Batcher`](crate::batch::Batcher) can give.
    #[doc(hidden)]
    pub fn compile_in_full(&self, mode: Option<&str>) -> Result<Mechanism> {
        self.compile_with(mode, Settings { has_extras: true, ..Settings::default() })
    }

    fn compile_with(&self, mode: Option<&str>, settings: Settings) -> Result<Mechanism> {
        let model = resolve(&self.tree)?;
        let names: Vec<_> = model.assemblies().map(|it| it.name.text.as_str()).collect();
        let mode = mode.map_or(Ok(0), |mode| find("mode", mode, names))?;
        Ok(Program::new(model, Settings { mode, ..settings })?.into())
    }

    /// A C header whose names start with `name`.
    pub fn to_c(&self, name: &str, precision: Precision) -> Result<Code> {
        self.to_c_with(&COptions::new(name, precision))
    }

    /// A C header with the functions and results that `options` choose.
    ///
    /// ```
    /// use kinemacro_engine::{COptions, Precision, Source};
    ///
    /// let source: Source = "ground { A: (0, 0) } link crank { A, B: 1 }
    ///     input theta = angle(crank); assemble { theta: 0 deg }".parse()?;
    /// let mut options = COptions::new("crank", Precision::Float);
    /// options.functions = vec!["position".into()];
    /// let header = source.to_c_with(&options)?.text;
    /// assert!(header.contains("crank_position(") && !header.contains("crank_velocity("));
    /// # Ok::<(), kinemacro_engine::Error>(())
    /// ```
    pub fn to_c_with(&self, options: &COptions) -> Result<Code> {
        self.generate(|compiled| Ok(c::header_with(compiled, &self.recorded(options))?))
    }

    /// The same as a header and a `.c` file, which includes the header as `header_name`.
    pub fn to_c_library(&self, options: &COptions, header_name: &str) -> Result<CLibrary> {
        let is_unfit = |letter: char| letter.is_control() || "\"\\?".contains(letter);
        if header_name.is_empty() || header_name.contains(is_unfit) {
            let cause = format!("C cannot include a file called {header_name:?}");
            let help = "choose a name without quotes, backslashes, question marks or line breaks";
            return Err(Error::request(cause, help));
        }
        let model = resolve(&self.tree)?;
        let compiled = compile(&model)?;
        let [header, source] = c::library(&compiled, &self.recorded(options), header_name)?;
        Ok(CLibrary { header, source, warnings: compiled.warnings })
    }

    /// `options`, with this definition's text unless they have another.
    fn recorded(&self, options: &COptions) -> COptions {
        let mut options = options.clone();
        options.definition = options.definition.or_else(|| self.text.clone());
        options
    }

    /// The module that the macro would make, with the identifier that is nearest to `name`.
    pub fn to_rust(&self, name: &str) -> Result<Code> {
        self.generate(|compiled| {
            let (name, lints) = (identifier(name), rust::module_attributes());
            let mut docs = compiled.model.docs.clone();
            docs.extend(docs.is_empty().then(|| format!("The kinematics of the mechanism `{name}`.")));
            let docs = docs.iter().map(|line| format!(" {line}"));
            let body = rust::module_body(compiled, &quote!(::kinemacro));
            let file = syn::parse2(quote! { #(#[doc = #docs])* #lints pub mod #name { #body } });
            let file = file.map_err(|error| {
                let help = "this is a bug in kinemacro; please report it, with the definition";
                let cause = format!("the generated code is not Rust: {error}");
                vec![Diagnostic::new(crate::Span::default(), cause, help)]
            })?;
            Ok(format!(
                "// Generated by `kinemacro expand`. It needs the dependency `kinemacro = \"={}\"`.\n\n{}",
                env!("CARGO_PKG_VERSION"),
                with_items_apart(&prettyplease::unparse(&file))
            ))
        })
    }

    fn generate(&self, emit: impl Fn(&Compiled<'_>) -> Result<String>) -> Result<Code> {
        let model = resolve(&self.tree)?;
        let compiled = compile(&model)?;
        Ok(Code { text: emit(&compiled)?, warnings: compiled.warnings })
    }
}

/// `code` with a blank line between items, which the formatter leaves out.
fn with_items_apart(code: &str) -> String {
    const STARTS: [&str; 7] = ["///", "#[", "pub ", "impl", "fn ", "struct ", "mod "];
    let (mut text, mut has_ended) = (String::new(), false);
    for line in code.lines() {
        let starts = STARTS.iter().any(|start| line.trim_start().starts_with(start));
        text.extend([if has_ended && starts { "\n" } else { "" }, line, "\n"]);
        has_ended = line.ends_with(['}', ';']) && !line.trim_start().starts_with("///");
    }
    text
}

/// The identifier nearest to `name`, which may be that of any file.
fn identifier(name: &str) -> syn::Ident {
    let parse = |text: &str| syn::parse_str::<syn::Ident>(text).ok().filter(|it| it == text);
    let is_letter = |&letter: &char| parse(&format!("x{letter}")).is_some();
    let letters = name.chars().map(|letter| Some(letter).filter(is_letter).unwrap_or('_'));
    let name: String = letters.collect();
    // A keyword needs the underscore; `gen` is one only from the 2024 edition on.
    let plain = parse(&name).filter(|it| it != "gen");
    let mended = plain.or_else(|| parse(&format!("{name}_")));
    mended.unwrap_or_else(|| quote::format_ident!("mechanism_{name}"))
}
