//! Why there is no drawing.

use std::fmt;

use kinemacro_engine::Fault;

use crate::Diagram;

/// Why there is no drawing. Each has a [cause](Self::cause) and a [remedy](Self::help).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Error {
    /// The request has an unknown name, a list of the wrong length, or a number that is of no use.
    Request(kinemacro_engine::Error),
    /// The range of this `input` has equal ends.
    EmptyRange { input: String },
    /// The range of this `input` does not hold the value that it is to be drawn at.
    OutsideRange { input: String },
    /// The steps make this many `poses`, and a report has `room` for that many.
    TooManyPoses { poses: f64, room: usize },
    /// The `pose`, such as "theta = 30 deg", has no solution, or lacks the rates that a diagram needs.
    Pose { pose: String, fault: Fault },
    /// The mechanism has several `inputs`, or it has one and no centre with the ground moves.
    NoCentrodes { inputs: usize },
    /// The centrodes of a `link` on itself were asked for.
    SameLink { link: String },
    /// The circle diagram has `room` for only so many links.
    TooManyLinks { room: usize },
    /// A simulation has no such `diagram`.
    NotSimulated { diagram: Diagram },
    /// No single crank turns fully and steadily against a force.
    NoTurningMoment,
}

impl Error {
    /// What is wrong.
    pub fn cause(&self) -> String {
        match self {
            Self::Request(error) => error.cause(),
            Self::EmptyRange { input } => format!("the range of `{input}` is empty"),
            Self::OutsideRange { input } => format!("the range of `{input}` leaves out the pose"),
            Self::TooManyPoses { poses, room } => {
                format!("the steps make {poses} poses, and there is room for {room}")
            }
            Self::Pose { pose, fault } => format!("at {pose}, {}", fault.cause()),
            Self::NoCentrodes { inputs: 1 } => {
                "no link has a centre with the ground that moves in the plane".into()
            }
            Self::NoCentrodes { inputs } => {
                format!("centrodes need one input, and this mechanism has {inputs}")
            }
            Self::SameLink { link } => format!("`{link}` has no centrodes on itself"),
            Self::TooManyLinks { room } => format!("a circle diagram has room for {room} links"),
            Self::NotSimulated { diagram } => {
                format!("a simulation has no {}", diagram.title().to_lowercase())
            }
            Self::NoTurningMoment => {
                "a turning-moment diagram needs a single crank that turns fully and steadily".into()
            }
        }
    }

    /// What to do about it.
    pub fn help(&self) -> String {
        let help = match self {
            Self::Request(error) => return error.help(),
            Self::EmptyRange { .. } => "give two different ends",
            Self::OutsideRange { .. } => "widen it, or give a value within it",
            Self::TooManyPoses { .. } => "give fewer steps, over a shorter range if need be",
            Self::Pose { fault, .. } => fault.help(),
            Self::NoCentrodes { inputs: 1 } | Self::SameLink { .. } => "name two other links",
            Self::NoCentrodes { .. } => {
                "ask for the instant centres, which several inputs have at given speeds"
            }
            Self::TooManyLinks { .. } => "`Mechanism::centres` lists the centres of any number",
            Self::NotSimulated { .. } => {
                "draw the mechanism, a polygon or the plots, or do not simulate"
            }
            Self::NoTurningMoment => {
                "drive by such a crank, with no acceleration, and add a `mass` or a `load`"
            }
        };
        help.to_owned()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.cause(), self.help())
    }
}

impl std::error::Error for Error {}

impl From<kinemacro_engine::Error> for Error {
    fn from(error: kinemacro_engine::Error) -> Self {
        Self::Request(error)
    }
}
