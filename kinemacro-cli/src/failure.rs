//! Why a command stops, and with which exit status.

use std::io::{self, Write};
use std::process::ExitCode;

use annotate_snippets::{Group, Level, Renderer};
use kinemacro::__private as rt;
use kinemacro_core::{Fault, FaultKind};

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
        Self::drawn(&[titled(message.as_ref(), help.as_ref())])
    }

    /// The call is at fault: exit status 2.
    pub fn call(message: impl AsRef<str>, help: impl AsRef<str>) -> Self {
        let text = Self::mechanism(message, help).text;
        Self { status: 2, text }
    }

    /// The mechanism has no state at `pose`, which is a phrase such as "theta = 30 deg".
    pub fn pose(pose: &str, fault: &Fault) -> Self {
        let text = described(fault);
        let (cause, help) = text.rsplit_once("; ").unwrap_or((&text, "choose another pose"));
        let range = match fault.kind {
            FaultKind::Unreachable | FaultKind::BeyondLimit => ", which `kinemacro check` gives",
            FaultKind::TooFar => ", as `kinemacro sweep` does",
            _ => "",
        };
        Self::mechanism(format!("at {pose}, {cause}"), format!("{help}{range}"))
    }

    /// Mistakes in the definition, each drawn by itself.
    pub(crate) fn drawn(errors: &[Group<'_>]) -> Self {
        let draw = |error| Renderer::styled().render(std::slice::from_ref(error));
        let text = errors.iter().map(draw).collect::<Vec<_>>().join("\n\n");
        Self { status: 1, text }
    }

    /// Prints the message, and gives the exit status.
    pub fn report(self) -> ExitCode {
        if !self.text.is_empty() {
            // If nobody reads the message, the status still tells.
            let _ = writeln!(anstream::stderr(), "{}", self.text);
        }
        ExitCode::from(self.status)
    }
}

/// A failure to write the result. A reader that has seen enough is no fault.
impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        if cause.kind() == io::ErrorKind::BrokenPipe {
            let text = String::new();
            return Self { status: 0, text };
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

fn titled<'a>(message: &'a str, help: &'a str) -> Group<'a> {
    let title = Level::ERROR.primary_title(message);
    title.element(Level::HELP.message(help))
}

/// A fault in the words of generated code. Its names are leaked, so this is not for a loop.
pub fn described(fault: &Fault) -> String {
    let [joint, group] = [&fault.joint, &fault.group].map(|text| &*text.clone().leak());
    let error = match fault.kind {
        FaultKind::Unreachable => rt::unreachable(joint, group),
        FaultKind::Singular => rt::singular(joint, group),
        FaultKind::NotFinite => rt::not_finite(joint),
        FaultKind::NoConvergence => rt::no_convergence(joint, group),
        FaultKind::OtherAssembly => rt::other_assembly(joint, group),
        FaultKind::BeyondLimit => rt::beyond_limit(joint),
        FaultKind::TooFar => rt::too_far(joint, group),
        FaultKind::Indeterminate => rt::indeterminate(joint),
    };
    error.to_string()
}
