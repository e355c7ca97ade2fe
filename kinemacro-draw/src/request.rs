//! What the caller asks to see.

use kinemacro_engine::Mechanism;
use kinemacro_engine::dynamics::Run;

use crate::Error;

/// What to show. Start from the default, which suits most mechanisms, and set what differs.
///
/// An input is one of the mechanism's [drivers](Mechanism::drivers). A list by input has an entry
/// for each, or is empty. Parameters and loads are those that the mechanism has been given.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// By input, its value in the diagrams and when a report opens. By default, as assembled.
    pub at: Vec<Option<f64>>,
    /// By input. By default links turn at a radian a second, and lengths change at a like rate.
    pub speeds: Vec<f64>,
    /// By input. By default they are zero.
    pub accelerations: Vec<f64>,
    /// By input, the ends of the range that it runs through. By default, its cycle.
    pub over: Vec<Option<[f64; 2]>>,
    /// Into how many equal steps each range is divided. By default the steps are round numbers.
    pub steps: Option<u32>,
    /// The points whose paths are drawn, in place of the usual ones.
    pub traced: Vec<String>,
    /// The links, slides, outputs and points that are plotted, in place of the usual ones.
    pub plotted: Vec<String>,
    /// The input along the bottom of [`Diagram::Plots`](crate::Diagram::Plots). By default the first.
    pub against: Option<String>,
    /// The link that holds the fixed centrode, such as "ground", and the one that holds the moving
    /// centrode. By default, the ground and the link whose centre with it is most often in view.
    pub centrodes: Option<[String; 2]>,
    /// A simulation to show. A report has a pose for each of its steps, and a diagram is of its last
    /// instant. Of the other fields, only `traced` and `plotted` may be set with it.
    pub run: Option<Run>,
}

impl Request {
    /// The same with its numbers checked, and its lists by input filled in but for the speeds.
    pub(crate) fn checked(&self, mechanism: &Mechanism) -> Result<Self, Error> {
        let (inputs, mut full) = (mechanism.drivers(), self.clone());
        let refuse = |cause: &str, help| Err(kinemacro_engine::Error::request(cause, help).into());
        let Self { run, traced, plotted, .. } = self.clone();
        if run.is_some() && *self != (Self { run, traced, plotted, ..Self::default() }) {
            let cause = "a simulation finds its own poses and rates";
            return refuse(cause, "with a `run`, set only `traced` and `plotted`");
        }
        let lengths = [self.at.len(), self.speeds.len(), self.accelerations.len(), self.over.len()];
        if let Some(length) = lengths.iter().find(|&&it| it != 0 && it != inputs.len()) {
            let cause = format!("a list by input has {length} entries, not {}", inputs.len());
            return refuse(&cause, "give one for each input, or none");
        }
        let values = self.at.iter().flatten().chain(self.over.iter().flatten().flatten());
        if !values.chain(&self.speeds).chain(&self.accelerations).all(|it| it.is_finite()) {
            return refuse("a value or a rate is NaN or infinite", "give finite numbers");
        }
        if self.steps == Some(0) {
            return refuse("a range has no steps", "give one or more");
        }
        full.at.resize(inputs.len(), None);
        full.over.resize(inputs.len(), None);
        full.accelerations.resize(inputs.len(), 0.0);
        for ((input, at), over) in inputs.into_iter().zip(&full.at).zip(&full.over) {
            let Some([from, to]) = *over else { continue };
            let slack = 1e-12 * (from.abs() + to.abs());
            if (to - from).abs() <= slack {
                return Err(Error::EmptyRange { input: input.into() });
            }
            if at.is_some_and(|at| !(from.min(to) - slack..=from.max(to) + slack).contains(&at)) {
                return Err(Error::OutsideRange { input: input.into() });
            }
        }
        Ok(full)
    }
}
