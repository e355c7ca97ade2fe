//! Why a simulation ends before its time.

use kinemacro_core::syntax::diagnostic::rounded;

use crate::{Error, ErrorKind, Fault};

/// The early end of a simulation. The rows up to it stand.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stop {
    /// In seconds.
    pub time: f64,
    /// By driver, its value then.
    pub q: Vec<f64>,
    /// What ended it.
    pub cause: Cause,
}

/// What ends a simulation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cause {
    /// The input or output of this name has reached its `limit`. The last row is of that instant.
    Limit(String),
    /// The motion cannot go on.
    Fault(Fault),
    /// The motion leaves its table.
    Table(Error),
    /// The rest would take too many steps of this length, though little moves in one.
    Stiff(f64),
    /// The same, because the speeds have grown so great.
    Runaway(f64),
}

impl Cause {
    /// What has happened.
    pub fn text(&self) -> String {
        match self {
            Self::Limit(name) => format!("`{name}` reaches its `limit`"),
            Self::Fault(fault) => fault.cause(),
            Self::Table(error) => error.cause(),
            Self::Stiff(step) => format!(
                "the system is stiff: it needs steps of {} s, and millions of them",
                rounded(*step)
            ),
            Self::Runaway(step) => format!(
                "the motion runs away: it is so fast that it needs steps of {} s",
                rounded(*step)
            ),
        }
    }

    /// What to do about it.
    pub fn help(&self) -> String {
        match self {
            Self::Limit(_) => "widen the limit, or remove it, to see the motion go on".into(),
            Self::Fault(fault) if [ErrorKind::Locked, ErrorKind::Massless, ErrorKind::NotFinite].contains(&fault.kind) => fault.help().into(),
            Self::Fault(fault) if fault.kind == ErrorKind::Singular => "loosen the tolerance, so that a step can pass over this pose, or change a dimension to keep clear of it".into(),
            Self::Fault(_) => "change a dimension, so that the motion keeps clear of this pose".into(),
            Self::Table(error) => error.help(),
            Self::Stiff(_) => "soften the stiffest spring or damper, give more mass to what it moves, or simulate less time".into(),
            Self::Runaway(_) => "check the efforts, add a `damper`, give the crank an `inertia`, or simulate less time".into(),
        }
    }
}
