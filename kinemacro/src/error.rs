//! Why a pose, or a batch of them, could not be solved.

use core::fmt;

/// Why a mechanism could not be solved. Names are those of its definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Error {
    /// The links cannot be put together at these inputs.
    #[non_exhaustive]
    Unreachable {
        /// The joint that does not close.
        joint: &'static str,
        /// The links and slides that are solved together with it, as text. May be empty.
        group: &'static str,
    },
    /// The pose is singular, such as a dead centre: the inputs do not determine what was asked.
    #[non_exhaustive]
    Singular {
        /// The joint whose motion is not determined.
        joint: &'static str,
        /// The links and slides that are solved together with it, as text. May be empty.
        group: &'static str,
    },
    /// The iteration for a group that has no closed form did not settle.
    #[non_exhaustive]
    NoConvergence {
        /// A joint of the group.
        joint: &'static str,
        /// The links and slides that are solved together with it, as text. May be empty.
        group: &'static str,
    },
    /// An argument is NaN, infinite, or too large for the float type to give a right result.
    #[non_exhaustive]
    NotFinite {
        /// The input or load that the argument is for.
        joint: &'static str,
    },
    /// An inverse has found a pose that its inputs would not give: they would fold a loop the other
    /// way, or meet a dead centre first. `inverse … as drivers;` allows such poses.
    #[non_exhaustive]
    OtherAssembly {
        /// The joint that the inputs would put elsewhere.
        joint: &'static str,
        /// The links and slides that are solved together with it, as text. May be empty.
        group: &'static str,
    },
    /// An input or output is beyond its `limit`, or would pass it on the way.
    #[non_exhaustive]
    BeyondLimit {
        /// The input or output.
        joint: &'static str,
    },
    /// The pose can be told only by following the motion, and the way is too long for one call.
    #[non_exhaustive]
    TooFar {
        /// A joint that is followed.
        joint: &'static str,
        /// The links and slides that are solved together with it, as text. May be empty.
        group: &'static str,
    },
    /// The parameters describe a mechanism that cannot be built.
    #[non_exhaustive]
    InvalidParam {
        /// The parameter at fault, or several names joined by `", "`.
        param: &'static str,
        /// The condition that the values must meet, as text.
        demand: &'static str,
    },
    /// The joint forces are statically indeterminate: rigid links do not fix how a load is shared.
    #[non_exhaustive]
    Indeterminate {
        /// A joint whose force is not determined.
        joint: &'static str,
    },
    /// A link was asked for by a name that the mechanism does not have.
    #[non_exhaustive]
    UnknownLink {
        /// The name.
        link: &'static str,
    },
    /// What `?` makes of [`BatchError::LengthMismatch`].
    #[non_exhaustive]
    LengthMismatch {
        /// The first argument that is not as long as `q`.
        slice: &'static str,
    },
}

/// Keeps the first sample's error, so that `?` serves for single calls and batches alike.
impl From<BatchError> for Error {
    fn from(error: BatchError) -> Self {
        match error {
            BatchError::LengthMismatch { slice, .. } => Self::LengthMismatch { slice },
            BatchError::Failed { error, .. } => error,
        }
    }
}

impl Error {
    /// The name of what is at fault: a joint, or else an input, output, load, parameter, link or slice.
    #[must_use]
    pub const fn joint(&self) -> &'static str {
        match *self {
            Self::Unreachable { joint, .. }
            | Self::Singular { joint, .. }
            | Self::NoConvergence { joint, .. }
            | Self::OtherAssembly { joint, .. }
            | Self::TooFar { joint, .. }
            | Self::BeyondLimit { joint }
            | Self::NotFinite { joint }
            | Self::Indeterminate { joint } => joint,
            Self::InvalidParam { param, .. } => param,
            Self::UnknownLink { link } => link,
            Self::LengthMismatch { slice } => slice,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Unreachable { joint, group } => write!(
                f,
                "{} cannot close: the pose is out of reach; keep the inputs within the \
                 mechanism's range",
                Joint(joint, group)
            ),
            Self::Singular { joint, group } => write!(
                f,
                "{} is at a dead centre or another singular pose, where the inputs do not \
                 determine its motion; move the inputs off this pose",
                Joint(joint, group)
            ),
            Self::NoConvergence { joint, group } => write!(
                f,
                "the iteration for {} did not converge: the pose is out of reach or nearly \
                 singular; move the inputs towards the assembled pose",
                Joint(joint, group)
            ),
            Self::OtherAssembly { joint, group } => write!(
                f,
                "the inputs for this pose would put {} in another assembly; choose a pose on this \
                 side of its dead centre, or if these coordinates really drive the mechanism, end \
                 the `inverse` with `as drivers`",
                Joint(joint, group)
            ),
            Self::BeyondLimit { joint } => {
                write!(f, "`{joint}` would be beyond its `limit`; choose a pose within it")
            }
            Self::TooFar { joint, group } => write!(
                f,
                "the way is too long to follow {} in one call; take it in shorter steps, each with \
                 a `_near` call from the last state",
                Joint(joint, group)
            ),
            Self::NotFinite { joint } => write!(
                f,
                "an argument for `{joint}` is NaN, infinite or too large for the float type; \
                 pass a finite value of ordinary size"
            ),
            Self::InvalidParam { param, demand } => {
                f.write_str("invalid value of `")?;
                for letter in param.chars() {
                    match letter {
                        ',' => f.write_str("`,")?,
                        ' ' => f.write_str(" `")?,
                        _ => fmt::Write::write_char(f, letter)?,
                    }
                }
                write!(f, "`: {demand}")
            }
            Self::UnknownLink { link } => write!(
                f,
                "there is no link `{link}`; pass `ground` or the name of a `link` in the definition"
            ),
            Self::LengthMismatch { slice } => {
                write!(f, "`{slice}` is not as long as `q`; pass slices of equal length")
            }
            Self::Indeterminate { joint } => write!(
                f,
                "the reaction at `{joint}` is statically indeterminate; remove the redundant \
                 link or joint, or ask for the efforts alone"
            ),
        }
    }
}

impl core::error::Error for Error {}

/// A joint's name, with its group if it has one.
struct Joint(&'static str, &'static str);

impl fmt::Display for Joint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self(joint, "") => write!(f, "joint `{joint}`"),
            Self(joint, group) => write!(f, "joint `{joint}` (of {group})"),
        }
    }
}

/// Why a batch was not solved in full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BatchError {
    /// The slices differ in length. Nothing was computed or written.
    #[non_exhaustive]
    LengthMismatch {
        /// The first argument that is not as long as `q`: `"qd"`, `"qdd"` or `"out"`.
        slice: &'static str,
        /// Its length.
        len: usize,
        /// The length of `q`.
        expected: usize,
    },
    /// Some samples could not be solved. The closure read NaN for those; the rest are right.
    #[non_exhaustive]
    Failed {
        /// How many samples failed.
        count: usize,
        /// The index of the first that did.
        first: usize,
        /// Why that one failed.
        error: Error,
    },
}

impl fmt::Display for BatchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::LengthMismatch { slice, len, expected } => write!(
                f,
                "`{slice}` has length {len} but `q` has length {expected}; pass slices of equal \
                 length"
            ),
            Self::Failed { count: 1, first, error } => {
                write!(f, "1 sample failed, at index {first}: {error}")
            }
            Self::Failed { count, first, error } => {
                write!(f, "{count} samples failed, the first at index {first}: {error}")
            }
        }
    }
}

impl core::error::Error for BatchError {}

/// How generated code makes errors, whose variants are closed to other crates.
#[doc(hidden)]
pub(crate) mod faults {
    use super::Error;

    #[inline(always)]
    pub const fn unreachable(joint: &'static str, group: &'static str) -> Error {
        Error::Unreachable { joint, group }
    }

    #[inline(always)]
    pub const fn singular(joint: &'static str, group: &'static str) -> Error {
        Error::Singular { joint, group }
    }

    #[inline(always)]
    pub const fn no_convergence(joint: &'static str, group: &'static str) -> Error {
        Error::NoConvergence { joint, group }
    }

    #[inline(always)]
    pub const fn other_assembly(joint: &'static str, group: &'static str) -> Error {
        Error::OtherAssembly { joint, group }
    }

    #[inline(always)]
    pub const fn too_far(joint: &'static str, group: &'static str) -> Error {
        Error::TooFar { joint, group }
    }

    #[inline(always)]
    pub const fn beyond_limit(joint: &'static str) -> Error {
        Error::BeyondLimit { joint }
    }

    #[inline(always)]
    pub const fn not_finite(joint: &'static str) -> Error {
        Error::NotFinite { joint }
    }

    #[inline(always)]
    pub const fn invalid_param(param: &'static str, demand: &'static str) -> Error {
        Error::InvalidParam { param, demand }
    }

    #[inline(always)]
    pub const fn indeterminate(joint: &'static str) -> Error {
        Error::Indeterminate { joint }
    }

    /// The error of the first check that did not pass. Callers know that there is one; a nameless
    /// error stands in otherwise, so that no path panics.
    #[cold]
    #[inline]
    pub fn first_fault<const N: usize>(passed: [bool; N], errors: &[Error; N]) -> Error {
        let fault = passed.iter().zip(errors).find(|(passed, _)| !**passed);
        fault.map_or(singular("", ""), |(_, error)| *error)
    }
}
