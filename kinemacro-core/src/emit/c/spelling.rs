//! The C identifiers for the user's names.

use std::collections::HashMap;

use super::reserved;
use crate::emit::names::Namer;
use crate::expr::Names;
use crate::model::{Model, Name};

/// What follows the prefix in the names that a member or a variable could hide.
const OWN_ITEMS: &str = "real status fault vector point link slide coordinate state params model \
    loads joint_forces slide_reaction gear_reaction fail xy min max row default_terms";
/// The same for those that only a variable could hide.
const OWN_HELPERS: &str = "terms kept truth sin_cos atan2 round unit";
const OWN_CONSTANTS: &str = "OK UNREACHABLE SINGULAR NOT_FINITE NO_CONVERGENCE INVALID_PARAM \
    INDETERMINATE NOT_READY OTHER_ASSEMBLY BEYOND_LIMIT TOO_FAR NO_VALUE LOCKED MASSLESS INPUT_COUNT OUTPUT_COUNT HIDES_MACROS";

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi \
    omicron pi rho sigma sigma tau upsilon phi chi psi omega";

pub(super) struct Spelling {
    /// The start of every name at file scope.
    pub prefix: String,
    /// By name in the definition, that of its member.
    members: HashMap<String, String>,
    /// By name of an inverse, its part in the names of its items.
    stems: HashMap<String, String>,
    /// The names at file scope that members and variables must avoid.
    own: Vec<String>,
}

impl Spelling {
    pub fn new(model: &Model, name: &str) -> Self {
        let prefix = prefix(name);
        let capitals = prefix.to_ascii_uppercase();
        let items = OWN_ITEMS.split(' ').map(|item| format!("{prefix}_{item}"));
        let constants = OWN_CONSTANTS.split(' ').map(|item| format!("{capitals}_{item}"));
        let others = [format!("KINEMACRO_{prefix}_H"), "internal".to_owned()];
        let own: Vec<String> = items.chain(constants).chain(others).collect();

        let mut names = model.member_names();
        // A name that C can take as it is never gives way to one that is respelled.
        names.sort_by_key(|name| {
            let text = &name.text;
            identifier(text) != *text || reserved::as_member(text) || own.contains(text)
        });
        let mut namer = Namer::new(reserved::as_member).reserve(&own);
        let members = names.iter().map(|it| (it.text.clone(), namer.fresh(identifier(&it.text))));

        // An inverse `model` would make `model_position`, and one called `static`, `static_efforts`.
        let mut taken = vec!["model".to_owned(), "static".to_owned()];
        let claims =
            |stem: &str| [stem.to_owned(), format!("model_{stem}"), format!("{stem}_static")];
        let mut stem = |name: &Name| {
            let mut stem = identifier(&name.text);
            while claims(&stem).iter().any(|claim| taken.contains(claim)) {
                stem.push('_');
            }
            taken.extend(claims(&stem));
            (name.text.clone(), stem + "_")
        };
        let stems = model.inverses.iter().map(|item| stem(&item.name)).collect();
        Self { prefix, members: members.collect(), stems, own }
    }

    /// A user's name as a member of a structure.
    pub fn member(&self, name: &Name) -> &str {
        &self.members[&name.text]
    }

    /// The constant for each mode.
    pub fn modes(&self, model: &Model) -> Vec<String> {
        let (mut namer, capitals) = (Namer::new(|_| false), self.prefix.to_ascii_uppercase());
        let names = model.assemblies().map(|assembly| identifier(&assembly.name.text));
        names.map(|name| namer.fresh(format!("{capitals}_MODE_{name}"))).collect()
    }

    /// An inverse's name as it stands between the prefix and the name of an item.
    pub fn stem(&self, inverse: &Name) -> String {
        self.stems[&inverse.text].clone()
    }

    /// The name to ask [`Self::namer`] for, for a variable.
    pub fn local(&self, name: &str) -> String {
        let name = identifier(name);
        let starts = |stem| name.starts_with(&format!("{}_{stem}_", self.prefix));
        if starts("table") || starts("follow") { name + "_" } else { name }
    }

    pub fn locals(&self, names: &Names) -> Names {
        let spelled = names.iter().map(|(&id, name)| (id, self.local(name)));
        spelled.collect()
    }

    /// A namer for the variables of a function.
    pub fn namer(&self) -> Namer {
        let helpers = OWN_HELPERS.split(' ').map(|item| format!("{}_{item}", self.prefix));
        Namer::new(reserved::as_variable).reserve(&self.own).reserve(helpers)
    }

    /// The lines that set aside any macros with these `names`, and those that bring them back.
    /// No list could hold all that vendors' headers define, such as `A0` or `B1`.
    pub fn macro_shield(&self, names: &[&Name]) -> [String; 2] {
        let mut names: Vec<&str> = names.iter().map(|name| self.member(name)).collect();
        names.sort_unstable();
        names.dedup();
        if names.is_empty() {
            return Default::default();
        }
        let tests: Vec<String> = names.iter().map(|name| format!("defined({name})")).collect();
        let tests: Vec<String> = tests.chunks(5).map(|line| line.join(" || ")).collect();
        let (mut hide, mut restore) = (String::new(), String::new());
        for name in names {
            hide += &format!("#pragma push_macro(\"{name}\")\n#undef {name}\n");
            restore += &format!("#pragma pop_macro(\"{name}\")\n");
        }
        let flag = format!("{}_HIDES_MACROS", self.prefix.to_ascii_uppercase());
        [
            format!(
                "#if {} /* Such a macro is set aside until the end of this file. */\n\
                 #define {flag}\n{hide}#endif\n",
                tests.join(" || \\\n    ")
            ),
            format!("#ifdef {flag}\n#undef {flag}\n{restore}#endif\n"),
        ]
    }
}

fn prefix(name: &str) -> String {
    let prefix = identifier(name);
    // <unistd.h> defines F_OK, R_OK, W_OK and X_OK.
    match prefix.to_ascii_lowercase().as_str() {
        "f" | "r" | "w" | "x" => prefix + "_mechanism",
        _ => prefix,
    }
}

/// `name` in ASCII letters, digits and underscores, starting with a letter.
fn identifier(name: &str) -> String {
    let greek = |index: u32| GREEK.split(' ').nth(index as usize).unwrap_or_default();
    let letter = |letter: char| match letter {
        _ if letter.is_ascii_alphanumeric() => letter.to_string(),
        _ if letter.is_ascii() => "_".to_owned(),
        'α'..='ω' => greek(letter as u32 - 'α' as u32).to_owned(),
        'Α'..='Ω' => {
            let (first, rest) = greek(letter as u32 - 'Α' as u32).split_at(1);
            first.to_ascii_uppercase() + rest
        }
        _ => format!("u{:04x}", letter as u32),
    };
    let text: String = name.chars().map(letter).collect();
    if text.starts_with(|first: char| first.is_ascii_alphabetic()) {
        text
    } else {
        format!("m{text}")
    }
}
