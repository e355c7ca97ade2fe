//! The errors of the engine as the exceptions of the package.

use kinemacro_cli::Failure;
use kinemacro_engine::{Error, Fault, Mechanism};
use pyo3::{PyErr, import_exception};

import_exception!(kinemacro.errors, DefinitionError);
import_exception!(kinemacro.errors, NoSolutionError);
import_exception!(kinemacro.errors, PoseError);
import_exception!(kinemacro.errors, UsageError);

/// An error on its way to Python. It can be made on any thread.
pub struct Raised(PyErr);

pub type Result<T> = std::result::Result<T, Raised>;

impl Raised {
    pub fn usage(message: impl Into<String>) -> Self {
        Self(UsageError::new_err(message.into()))
    }

    /// `error`, with the values `q` of the drivers if their pose is at fault.
    pub fn at(mechanism: &Mechanism, q: &[f64], error: Error) -> Self {
        match error {
            Error::Pose(fault) => Self::pose(&format!("at {}, ", mechanism.describe(q)), &fault),
            other => other.into(),
        }
    }

    fn pose(place: &str, fault: &Fault) -> Self {
        Self(PoseError::new_err((format!("{place}{fault}"), fault.status(), fault.joint.clone())))
    }
}

impl From<Raised> for PyErr {
    fn from(Raised(error): Raised) -> Self {
        error
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<numpy::AsSliceError> for Raised {
    fn from(error: numpy::AsSliceError) -> Self {
        Self(error.into())
    }
}

impl From<Error> for Raised {
    fn from(error: Error) -> Self {
        let help = match &error {
            Error::Request { help, .. }
            | Error::Setting { help, .. }
            | Error::NoFit { help, .. }
            | Error::Unsolved { help, .. } => help.worded(argument),
            other => other.help(),
        };
        let message = format!("{}; {help}", error.cause());
        match error {
            Error::Pose(fault) => Self::pose("", &fault),
            Error::Definition(_) => Self(DefinitionError::new_err(message)),
            Error::NoFit { .. } | Error::Unsolved { .. } => Self(NoSolutionError::new_err(message)),
            _ => Self::usage(message),
        }
    }
}

impl From<kinemacro_draw::Error> for Raised {
    fn from(error: kinemacro_draw::Error) -> Self {
        match error {
            kinemacro_draw::Error::Request(error) => error.into(),
            kinemacro_draw::Error::Pose { pose, fault } => {
                Self::pose(&format!("at {pose}, "), &fault)
            }
            other => Self::usage(other.to_string()),
        }
    }
}

/// A failure to read a definition, which is drawn as the command draws it.
impl From<Failure> for Raised {
    fn from(failure: Failure) -> Self {
        match failure.is_of_call() {
            true => Self::usage(
                failure
                    .text()
                    .trim_start_matches("error: ")
                    .replace("--module ", "module=")
                    .replace("--", ""),
            ),
            false => Self(DefinitionError::new_err(failure.text())),
        }
    }
}

/// A setting of the engine, as a call in Python spells it.
fn argument(setting: &str) -> String {
    match (setting, setting.split_once('=')) {
        ("Fit", _) => "kinemacro.synth.fit".to_owned(),
        (_, Some(("units", unit))) => format!("unit=\"{unit}\""),
        _ => setting.to_owned(),
    }
}
