//! The kinds of error, and the words for each.

use core::fmt::{self, Write};

/// A variant of [`Error`](super::Error) without its names. Mechanisms that are loaded at run time
/// have the same kinds of error, in the same words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`Error` describes each")]
pub enum ErrorKind {
    Unreachable,
    Singular,
    NoConvergence,
    NotFinite,
    OtherAssembly,
    BeyondLimit,
    TooFar,
    InvalidParam,
    Indeterminate,
    UnknownLink,
    LengthMismatch,
    NoValue,
    Locked,
    Massless,
}

impl ErrorKind {
    /// What went wrong with `name`. The `detail` is a joint's group or a parameter's demand, or empty.
    #[must_use]
    pub fn cause<'a>(self, name: &'a str, detail: &'a str) -> impl fmt::Display + 'a {
        Cause(self, name, detail)
    }

    /// What to do about it, unless the cause says so.
    #[must_use]
    pub const fn help(self) -> Option<&'static str> {
        Some(match self {
            Self::Unreachable => "keep the inputs within the mechanism's range",
            Self::Singular => "move the inputs off this pose",
            Self::NoConvergence => "move the inputs towards the assembled pose",
            Self::NotFinite => "pass a finite value of ordinary size",
            Self::OtherAssembly => {
                "choose a pose on this side of its dead centre, or if these coordinates really \
                 drive the mechanism, end the `inverse` with `as drivers`"
            }
            Self::BeyondLimit => "choose a pose within it",
            Self::TooFar => {
                "take it in shorter steps, each with a `_near` call from the last state"
            }
            Self::NoValue => {
                "move the inputs off this pose, or write the formula so that it has one"
            }
            Self::Locked => "keep away from this pose, or lessen the friction",
            Self::Massless => "give a `mass`, with an `inertia`, to a link that this input moves",
            Self::InvalidParam => return None,
            Self::Indeterminate => {
                "remove the redundant link or joint, or ask for the efforts alone"
            }
            Self::UnknownLink => "pass `ground` or the name of a `link` in the definition",
            Self::LengthMismatch => "pass slices of equal length",
        })
    }
}

#[derive(Clone, Copy)]
struct Cause<'a>(ErrorKind, &'a str, &'a str);

impl fmt::Display for Cause<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self(kind, name, detail), joint) = (*self, Joint(self.1, self.2));
        match kind {
            ErrorKind::Unreachable => write!(f, "{joint} cannot close: the pose is out of reach"),
            ErrorKind::Singular => write!(
                f,
                "{joint} is at a dead centre or another singular pose, where the inputs do not \
                 determine its motion"
            ),
            ErrorKind::NoConvergence => write!(
                f,
                "the iteration for {joint} did not converge: the pose is out of reach or nearly singular"
            ),
            ErrorKind::NotFinite => {
                write!(
                    f,
                    "an argument for `{name}` is NaN, infinite or too large for the float type"
                )
            }
            ErrorKind::OtherAssembly => {
                write!(f, "the inputs for this pose would put {joint} in another assembly")
            }
            ErrorKind::BeyondLimit => write!(f, "`{name}` would be beyond its `limit`"),
            ErrorKind::TooFar => write!(f, "the way is too long to follow {joint} in one call"),
            ErrorKind::NoValue => {
                write!(f, "the formula of `{name}` has no value in this pose, or no rate")
            }
            ErrorKind::Locked => {
                write!(
                    f,
                    "friction locks the mechanism, most of all at `{name}`: no effort moves it this way"
                )
            }
            ErrorKind::Massless => write!(
                f,
                "`{name}` moves no mass of its own in this pose, so efforts do not determine its acceleration"
            ),
            ErrorKind::InvalidParam => {
                f.write_str("invalid value of `")?;
                for letter in name.chars() {
                    match letter {
                        ',' => f.write_str("`,")?,
                        ' ' => f.write_str(" `")?,
                        _ => f.write_char(letter)?,
                    }
                }
                write!(f, "`: {detail}")
            }
            ErrorKind::Indeterminate => {
                write!(f, "the reaction at `{name}` is statically indeterminate")
            }
            ErrorKind::UnknownLink => write!(f, "there is no link `{name}`"),
            ErrorKind::LengthMismatch => write!(f, "`{name}` is not as long as `q`"),
        }
    }
}

/// A joint's name, with its group if it has one.
struct Joint<'a>(&'a str, &'a str);

impl fmt::Display for Joint<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self(joint, "") => write!(f, "joint `{joint}`"),
            Self(joint, group) => write!(f, "joint `{joint}` (of {group})"),
        }
    }
}
