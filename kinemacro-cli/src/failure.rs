//! Why a command stops, and with which exit status.

use std::io::{self, Write};

use annotate_snippets::{Group, Level, Renderer};
use kinemacro_engine::{Error, ErrorKind, Fault};

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// The end of a command that did not do all its work.
#[derive(Debug)]
pub struct Failure {
    status: u8,
    /// With colours, which are dropped unless it goes to a terminal.
    text: String,
}

impl Failure {
    /// The definition or the pose is at fault: exit status 1.
    pub fn mechanism(message: impl AsRef<str>, help: impl AsRef<str>) -> Self {
        let title = Level::ERROR.primary_title(message.as_ref());
        Self::drawn(&[title.element(Level::HELP.message(help.as_ref()))])
    }

    /// The call is at fault: exit status 2.
    pub fn call(message: impl AsRef<str>, help: impl AsRef<str>) -> Self {
        Self { status: 2, ..Self::mechanism(message, help) }
    }

    /// The mechanism has no state at `pose`, which is a phrase such as "theta = 30 deg".
    pub fn pose(pose: &str, fault: &Fault) -> Self {
        let range = match fault.kind {
            ErrorKind::Unreachable | ErrorKind::BeyondLimit => ", which `kinemacro check` gives",
            ErrorKind::TooFar => ", as `kinemacro sweep` does",
            _ => "",
        };
        Self::mechanism(format!("at {pose}, {}", fault.cause()), format!("{}{range}", fault.help()))
    }

    /// Mistakes in the definition, each drawn by itself.
    pub(crate) fn drawn(errors: &[Group<'_>]) -> Self {
        let draw = |error| Renderer::styled().render(std::slice::from_ref(error));
        let text = errors.iter().map(draw).collect::<Vec<_>>().join("\n\n");
        Self { status: 1, text }
    }

    /// Whether the call is at fault, and not the definition or the pose.
    pub fn is_of_call(&self) -> bool {
        self.status == 2
    }

    /// The message, without colours.
    pub fn text(&self) -> String {
        anstream::adapter::strip_str(&self.text).to_string()
    }

    /// Prints the message, and gives the exit status.
    pub fn report(self) -> u8 {
        if !self.text.is_empty() {
            // If nobody reads the message, the status still tells.
            let _ = writeln!(anstream::stderr(), "{}", self.text);
        }
        self.status
    }
}

/// An error of the engine, whose mistakes in a definition are better drawn by its listing.
impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match &error {
            Error::Request { cause, help } => Self::call(cause, help.worded(flag)),
            Error::Setting { name, entry: None, cause, help } => {
                Self::call(format!("`{}` {cause}", flag(name)), help.worded(flag))
            }
            Error::Setting { help, .. } => Self::call(error.cause(), help.worded(flag)),
            Error::NoFit { help, .. } => Self::mechanism(error.cause(), help.worded(flag)),
            Error::UnknownName { .. } | Error::InvalidParam { .. } => {
                Self::call(error.cause(), error.help())
            }
            _ => Self::mechanism(error.cause(), error.help()),
        }
    }
}

/// A setting of the engine, as the command line spells it.
pub fn flag(setting: &str) -> String {
    match setting {
        "Fit" => "kinemacro synth fit".to_owned(),
        _ => format!("--{}", setting.replace("units=", "unit ").replace('_', "-")),
    }
}

/// A failure to write the result. A reader that has seen enough is no fault.
impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        if cause.kind() == io::ErrorKind::BrokenPipe {
            return Self { status: 0, text: String::new() };
        }
        let help = "send it to a place that can be written to and has room";
        Self::call(format!("cannot write the result: {cause}"), help)
    }
}

/// Tells of something that is missing from a result which is given all the same.
pub fn warn(message: &str) {
    let warning = Group::with_title(Level::WARNING.primary_title(message));
    let _ = writeln!(anstream::stderr(), "{}", Renderer::styled().render(&[warning]));
}
