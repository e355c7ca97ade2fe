//! Why a pose, or a batch of them, could not be solved.

mod kind;

use core::fmt;

pub use kind::ErrorKind;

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
    /// An output that is a formula has no value in this pose, or no rates.
    #[non_exhaustive]
    NoValue {
        /// The output.
        joint: &'static str,
    },
    /// Friction allows no such motion, however great the efforts.
    #[non_exhaustive]
    Locked {
        /// The joint with the most friction.
        joint: &'static str,
    },
    /// The mass matrix is singular, so the efforts do not determine the accelerations.
    #[non_exhaustive]
    Massless {
        /// The input that moves no mass, or none but what the inputs before it move too.
        joint: &'static str,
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
        self.parts().1
    }

    /// The variant, without its names.
    #[must_use]
    pub const fn kind(&self) -> ErrorKind {
        self.parts().0
    }

    /// The kind, and the arguments of [`ErrorKind::cause`].
    const fn parts(&self) -> (ErrorKind, &'static str, &'static str) {
        match *self {
            Self::Unreachable { joint, group } => (ErrorKind::Unreachable, joint, group),
            Self::Singular { joint, group } => (ErrorKind::Singular, joint, group),
            Self::NoConvergence { joint, group } => (ErrorKind::NoConvergence, joint, group),
            Self::NotFinite { joint } => (ErrorKind::NotFinite, joint, ""),
            Self::OtherAssembly { joint, group } => (ErrorKind::OtherAssembly, joint, group),
            Self::BeyondLimit { joint } => (ErrorKind::BeyondLimit, joint, ""),
            Self::TooFar { joint, group } => (ErrorKind::TooFar, joint, group),
            Self::NoValue { joint } => (ErrorKind::NoValue, joint, ""),
            Self::Locked { joint } => (ErrorKind::Locked, joint, ""),
            Self::Massless { joint } => (ErrorKind::Massless, joint, ""),
            Self::InvalidParam { param, demand } => (ErrorKind::InvalidParam, param, demand),
            Self::Indeterminate { joint } => (ErrorKind::Indeterminate, joint, ""),
            Self::UnknownLink { link } => (ErrorKind::UnknownLink, link, ""),
            Self::LengthMismatch { slice } => (ErrorKind::LengthMismatch, slice, ""),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, name, detail) = self.parts();
        write!(f, "{}", kind.cause(name, detail))?;
        kind.help().map_or(Ok(()), |help| write!(f, "; {help}"))
    }
}

impl core::error::Error for Error {}

/// Why a batch was not solved in full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BatchError {
    /// The slices differ in length. Nothing was computed or written.
    #[non_exhaustive]
    LengthMismatch {
        /// The first argument that is not as long as `q`: `"qd"`, `"qdd"`, `"efforts"` or `"out"`.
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
    use super::{BatchError, Error};

    /// The error of a batch whose third slice holds efforts.
    #[inline]
    pub fn of_efforts(mut error: BatchError) -> BatchError {
        if let BatchError::LengthMismatch { slice, .. } = &mut error
            && *slice == "qdd"
        {
            *slice = "efforts";
        }
        error
    }

    macro_rules! makers {
        ($($function:ident($name:ident $(, $detail:ident)?) => $variant:ident,)*) => {$(
            #[inline(always)]
            pub const fn $function($name: &'static str $(, $detail: &'static str)?) -> Error {
                Error::$variant { $name $(, $detail)? }
            }
        )*};
    }

    makers! {
        unreachable(joint, group) => Unreachable,
        singular(joint, group) => Singular,
        no_convergence(joint, group) => NoConvergence,
        other_assembly(joint, group) => OtherAssembly,
        too_far(joint, group) => TooFar,
        beyond_limit(joint) => BeyondLimit,
        not_finite(joint) => NotFinite,
        no_value(joint) => NoValue,
        locked(joint) => Locked,
        massless(joint) => Massless,
        invalid_param(param, demand) => InvalidParam,
        indeterminate(joint) => Indeterminate,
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
