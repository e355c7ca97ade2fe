//! Diagrams and reports of planar mechanisms, as SVG and HTML.
//!
//! [`Figures`] takes a [`Mechanism`] and a [`Request`]. It gives any [`Diagram`] of one pose, or a
//! report that plays the whole motion. That may be a [simulation](Request::run).
//!
//! ```
//! use kinemacro_draw::{Diagram, Figures, Request};
//! use kinemacro_engine::Mechanism;
//!
//! let four_bar: Mechanism = "
//!     ground { A: (0, 0), D: (100 mm, 0) }
//!     link crank   { A, B: 40 mm }
//!     link coupler { B, C: 120 mm }
//!     link rocker  { D, C: 80 mm }
//!     input theta = angle(crank);
//!     assemble { theta: 40 deg, C: (140 mm, 70 mm) }"
//!     .parse()?;
//!
//! let mut request = Request::default();
//! request.speeds = vec![10.0];
//! request.steps = Some(12);
//! let figures = Figures::new("four-bar", &four_bar, &request)?;
//! assert!(figures.svg(Diagram::Velocity)?.contains("theta at 10 rad/s"));
//! assert!(figures.report().starts_with("<!doctype html>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Values are in SI and radians. Nothing here touches a file, a clock, a thread or a terminal.

mod diagrams;
mod error;
mod page;
mod report;
mod request;
mod study;
mod units;

use std::sync::OnceLock;

pub use diagrams::Diagram;
use diagrams::Drafter;
pub use error::Error;
use kinemacro::order::Acceleration;
use kinemacro_engine::dynamics::Stop;
use kinemacro_engine::{Mechanism, State};
pub use request::Request;
use study::{MOST_LINKS_FOR_ALL_CENTRES, Pose, Poses, Sample, Study};

/// The diagrams and the report of one mechanism.
#[derive(Debug)]
pub struct Figures<'m> {
    name: String,
    study: Study<'m>,
    /// The home pose and the curves through it, which all the diagrams share.
    still: OnceLock<Poses<'m>>,
}

impl<'m> Figures<'m> {
    /// Checks `request`, and finds the pose and the ranges that it asks for. `name` goes into titles.
    pub fn new(name: &str, mechanism: &'m Mechanism, request: &Request) -> Result<Self, Error> {
        let study = Study::new(mechanism, request, None)?;
        Ok(Self { name: name.to_owned(), study, still: OnceLock::new() })
    }

    /// One diagram, as the text of an SVG file. It fails if the mechanism or its pose has none.
    pub fn svg(&self, diagram: Diagram) -> Result<String, Error> {
        let (study, poses) = (&self.study, self.still.get_or_init(|| Poses::still(&self.study)));
        let frame = poses.home();
        match (diagram, &frame.sample.motion) {
            (
                Diagram::Centres | Diagram::Circle | Diagram::Centrodes | Diagram::TurningMoment,
                _,
            ) if study.simulated.is_some() => Err(Error::NotSimulated { diagram }),
            (Diagram::TurningMoment, _) if !study.has_turning_moment() => {
                Err(Error::NoTurningMoment)
            }
            (Diagram::Velocity | Diagram::Acceleration | Diagram::Centres, Err(fault)) => {
                Err(Error::Pose { pose: study.describe(frame), fault: fault.clone() })
            }
            (Diagram::Centrodes, _) if study.centrodes.is_none() => {
                Err(Error::NoCentrodes { inputs: study.axes.len() })
            }
            (Diagram::Circle, _) if !study.has_all_centres() => {
                Err(Error::TooManyLinks { room: MOST_LINKS_FOR_ALL_CENTRES })
            }
            _ => {
                let scene = Drafter::new(study, poses).draw(diagram, frame);
                Ok(scene.document(&format!("{}: {}", self.name, diagram.title())))
            }
        }
    }

    /// Why the simulation ends before its time, if it does. The figures show it up to then.
    pub fn stop(&self) -> Option<&Stop> {
        self.study.simulated.as_ref()?.stop.as_ref()
    }

    /// An HTML page that plays the mechanism with its diagrams, values and plots. It needs no other file.
    pub fn report(&self) -> String {
        report::page(&self.name, &self.study)
    }
}

/// The SVG of `mechanism` in a `state` of its own, which need not be that of a plain call. Its
/// points leave paths through the states of `way`.
#[doc(hidden)]
pub fn draw_state(
    name: &str,
    mechanism: &Mechanism,
    state: &State<Acceleration>,
    way: &[State<Acceleration>],
) -> Result<String, Error> {
    let (formulas, shown) = (mechanism.formulas(), Sample::of_state(mechanism, state));
    let speeds =
        Vec::from_iter(formulas.drivers.iter().map(|&id| state.coordinates[id].velocity()));
    // The ranges are not shown. They only spare the search for the usual ones.
    let range =
        |(input, &at): (usize, &f64)| Some([at, at + at.abs() + formulas.natural_step(input)]);
    let request = Request {
        at: shown.at.iter().copied().map(Some).collect(),
        over: shown.at.iter().enumerate().map(range).collect(),
        speeds: if speeds.iter().all(|&speed| speed == 0.0) { Vec::new() } else { speeds },
        ..Request::default()
    };
    let study = Study::new(mechanism, &request, Some(Pose::of(state)))?;
    let samples = way.iter().map(|state| Sample::of_state(mechanism, state)).collect();
    let still = Poses::given(&study, shown, samples).into();
    Figures { name: name.to_owned(), study, still }.svg(Diagram::Mechanism)
}
