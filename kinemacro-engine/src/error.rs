//! What can go wrong.

use std::fmt;

use kinemacro::ErrorKind;
use kinemacro_core::FaultKind;
use kinemacro_core::emit::c::UnknownName;
use kinemacro_core::syntax::diagnostic::{Diagnostic, listed, nearest};

const OTHER_PARAMS: &str = "give values with which the mechanism can be built";

/// A result, or by default an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no result. Each has a [cause](Self::cause) and a [remedy](Self::help).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Error {
    /// Mistakes in the definition, with their places in its text. There is at least one.
    Definition(Vec<Diagnostic>),
    /// There is no `kind` of thing, such as "input", that has this `name`. Those `known` do exist.
    UnknownName { kind: &'static str, name: String, known: Vec<String> },
    /// The values of `params`, names joined by ", ", do not meet this `demand`.
    InvalidParam { params: String, demand: String },
    /// A pose has no solution.
    Pose(Fault),
    /// Of many samples, `count` have no solution. The `first` of those, by its index, has this `fault`.
    Samples { count: usize, first: usize, fault: Fault },
    /// What was asked for is faulty: a sweep, a problem of synthesis or tolerances, or a table.
    Request { cause: String, help: Advice },
    /// The same, where the fault lies in the setting of this `name`. The `cause` is a sentence that
    /// goes on from that name, or else a whole one about one `entry` of its list.
    Setting { name: &'static str, entry: Option<usize>, cause: String, help: Advice },
    /// The problem is sound, but no mechanism was found that solves it, for this `reason`.
    NoFit { reason: String, help: Advice },
    /// The request is sound, but the mechanism has no such pose, for this `cause`.
    Unsolved { cause: String, help: Advice },
    /// The caller has stopped the work.
    #[doc(hidden)]
    Cancelled,
}

/// What to do, in words that may name settings. A front end can call those by its own names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Advice(String);

impl Advice {
    /// The text, with each setting as `spell` gives it. A setting is a field or an argument such
    /// as `max_error`, one with a value such as `units=mm`, or a kind of problem such as `Fit`.
    pub fn worded(&self, spell: impl Fn(&str) -> String) -> String {
        // Each setting stands between `<` and `>`. No other part has those signs, because text
        // from a file goes into the cause, and advice quotes only identifiers, numbers and units.
        let parts = self.0.split(['<', '>']).enumerate();
        parts.map(|(at, part)| if at % 2 == 0 { part.to_owned() } else { spell(part) }).collect()
    }
}

impl Error {
    /// What is wrong. Of a definition, the first mistake.
    pub fn cause(&self) -> String {
        match self {
            Self::Definition(found) => {
                found.first().map(|it| it.message.clone()).unwrap_or_default()
            }
            Self::UnknownName { kind, name, .. } => format!("there is no {kind} `{name}`"),
            Self::InvalidParam { params, demand } => {
                ErrorKind::InvalidParam.cause(params, demand).to_string()
            }
            Self::Pose(fault) => fault.cause(),
            Self::Samples { count, first, fault } => {
                let cause = fault.cause();
                format!("{count} of the samples failed, the first at index {first}: {cause}")
            }
            Self::Request { cause, .. } | Self::Unsolved { cause, .. } => cause.clone(),
            Self::Setting { name, entry: None, cause, .. } => format!("`{name}` {cause}"),
            Self::Setting { name, entry: Some(at), cause, .. } => {
                format!("in `{name}[{at}]`: {cause}")
            }
            Self::NoFit { reason, .. } => format!("nothing fits: {reason}"),
            Self::Cancelled => "the work was cancelled".into(),
        }
    }

    /// What to do about it.
    pub fn help(&self) -> String {
        match self {
            Self::Definition(found) => found.first().map(|it| it.help.clone()).unwrap_or_default(),
            Self::UnknownName { kind, name, known } => {
                match (nearest(name, known.iter().map(String::as_str)), &known[..]) {
                    (Some(nearest), _) => format!("did you mean `{nearest}`?"),
                    (None, []) => {
                        format!("the definition has no {kind}; declare one, or leave this out")
                    }
                    (None, [only]) => format!("the only one is `{only}`"),
                    (None, _) => format!("choose from {}", listed(known)),
                }
            }
            Self::InvalidParam { .. } => OTHER_PARAMS.into(),
            Self::Cancelled => "start it again".into(),
            Self::Pose(fault) | Self::Samples { fault, .. } => fault.help().into(),
            Self::Request { help, .. }
            | Self::Setting { help, .. }
            | Self::NoFit { help, .. }
            | Self::Unsolved { help, .. } => help.worded(str::to_owned),
        }
    }

    /// An [`Error::Request`]. In `help`, the name of a setting stands between `<` and `>`.
    pub fn request(cause: impl Into<String>, help: &str) -> Self {
        Self::Request { cause: cause.into(), help: Advice(help.into()) }
    }

    pub(crate) fn setting(name: &'static str, at: Option<usize>, cause: &str, help: &str) -> Self {
        Self::Setting { name, entry: at, cause: cause.into(), help: Advice(help.into()) }
    }

    pub(crate) fn unsolved(cause: impl Into<String>, help: &str) -> Self {
        Self::Unsolved { cause: cause.into(), help: Advice(help.into()) }
    }

    pub(crate) fn no_fit(reason: impl Into<String>, help: &str) -> Self {
        Self::NoFit { reason: reason.into(), help: Advice(help.into()) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.cause(), self.help())
    }
}

impl std::error::Error for Error {}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Pose(fault)
    }
}

impl From<UnknownName> for Error {
    fn from(UnknownName { kind, name, known }: UnknownName) -> Self {
        Self::UnknownName { kind, name, known }
    }
}

impl From<Vec<Diagnostic>> for Error {
    fn from(mistakes: Vec<Diagnostic>) -> Self {
        Self::Definition(mistakes)
    }
}

/// Refuses the setting of this `name`, unless it `is_sound`.
pub(crate) fn require(name: &'static str, is_sound: bool, wanted: &str) -> Result<(), Error> {
    let refusal = || Error::setting(name, None, "is out of range", &format!("give {wanted}"));
    is_sound.then_some(()).ok_or_else(refusal)
}

pub(crate) fn require_finite(name: &'static str, values: &[f64]) -> Result<(), Error> {
    require(name, values.iter().all(|it| it.is_finite()), "finite numbers")
}

/// The position of `name` among `names`, which are things of one `kind`, such as "input".
pub fn find<'n>(
    kind: &'static str,
    name: &str,
    names: impl IntoIterator<Item = &'n str, IntoIter: Clone>,
) -> Result<usize, Error> {
    let names = names.into_iter();
    names.clone().position(|it| it == name).ok_or_else(|| Error::UnknownName {
        kind,
        name: name.to_owned(),
        known: names.map(str::to_owned).collect(),
    })
}

/// Why one pose has no solution: a `kinemacro::Error` whose names were read at run time.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// What went wrong. `LengthMismatch` stands for any argument that does not fit the mechanism.
    pub kind: ErrorKind,
    /// The joint, input, output or argument at fault.
    pub joint: String,
    /// The links and slides that are solved together with the joint, as a phrase. It may be empty.
    pub group: String,
}

impl Fault {
    /// A fault of one named thing.
    pub fn new(kind: ErrorKind, joint: &str) -> Self {
        Self { kind, joint: joint.to_owned(), group: String::new() }
    }

    /// What is wrong.
    pub fn cause(&self) -> String {
        match self.kind {
            ErrorKind::LengthMismatch => format!("`{}` does not fit this mechanism", self.joint),
            kind => kind.cause(&self.joint, &self.group).to_string(),
        }
    }

    /// What to do about it.
    pub fn help(&self) -> &'static str {
        match self.kind {
            ErrorKind::LengthMismatch => {
                "pass a number for each driver and result of each sample, and states of the same mechanism"
            }
            kind => kind.help().unwrap_or(OTHER_PARAMS),
        }
    }

    /// Its kind as one word, such as `unreachable`: the `status` of a row or a sample.
    pub fn status(&self) -> &'static str {
        match self.kind {
            ErrorKind::Unreachable => "unreachable",
            ErrorKind::NotFinite => "not_finite",
            ErrorKind::NoConvergence => "no_convergence",
            ErrorKind::OtherAssembly => "other_assembly",
            ErrorKind::BeyondLimit => "beyond_limit",
            ErrorKind::TooFar => "too_far",
            ErrorKind::NoValue => "no_value",
            ErrorKind::Locked => "locked",
            ErrorKind::Massless => "massless",
            ErrorKind::Indeterminate => "indeterminate",
            ErrorKind::InvalidParam => "invalid_param",
            _ => "singular",
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.cause(), self.help())
    }
}

impl std::error::Error for Fault {}

impl From<kinemacro_core::Fault> for Fault {
    fn from(kinemacro_core::Fault { kind, joint, group }: kinemacro_core::Fault) -> Self {
        let kind = match kind {
            FaultKind::Unreachable => ErrorKind::Unreachable,
            FaultKind::Singular => ErrorKind::Singular,
            FaultKind::NotFinite => ErrorKind::NotFinite,
            FaultKind::NoConvergence => ErrorKind::NoConvergence,
            FaultKind::Indeterminate => ErrorKind::Indeterminate,
            FaultKind::OtherAssembly => ErrorKind::OtherAssembly,
            FaultKind::BeyondLimit => ErrorKind::BeyondLimit,
            FaultKind::TooFar => ErrorKind::TooFar,
            FaultKind::NoValue => ErrorKind::NoValue,
            FaultKind::Locked => ErrorKind::Locked,
            FaultKind::Massless => ErrorKind::Massless,
        };
        Self { kind, joint, group }
    }
}
