//! What `draw` and `report` have in common: their flags, and their errors in terms of those.

use kinemacro_draw::{Error, Figures, Request};
use kinemacro_engine::Mechanism;

use super::simulate::{free_run, seconds, tell_of};
use crate::failure::{Failure, Result};
use crate::flags::{Drive, DriveFlags, EffortFlags, Variant, driver_assignments};
use crate::output::Output;
use crate::source::Document;
use crate::values::Assignment;

#[derive(clap::Args, Debug)]
pub struct FigureFlags {
    #[command(flatten)]
    drive: DriveFlags,
    /// The stretch that an input runs through, as in theta=0deg..180deg [default: its cycle]
    #[arg(long, value_name = "INPUT=FROM..TO", allow_hyphen_values = true)]
    over: Vec<String>,
    /// Divide each input's stretch, or the time, into this many equal steps [default: round steps]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(1..))]
    steps: Option<u32>,
    /// Draw the path of this point, in place of the usual ones
    #[arg(long, value_name = "POINT", value_delimiter = ',')]
    trace: Vec<String>,
    /// Plot this link, slide, output or point, in place of the usual ones
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    plot: Vec<String>,
    /// Draw the centrodes of this link, as it moves on the ground or on BASE
    #[arg(long, value_name = "LINK[,BASE]")]
    centrodes: Option<String>,
    /// Show a simulation of this length, as in 2 or 500ms. `--at` and `--speed` are then its start
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true)]
    time: Option<f64>,
    #[command(flatten)]
    efforts: EffortFlags,
    #[command(flatten)]
    variant: Variant,
}

impl FigureFlags {
    /// Writes the text that `make` makes of the figures that these flags ask for.
    pub fn write(
        &self,
        document: &Document,
        output: &Output,
        against: Option<String>,
        make: impl FnOnce(&Figures<'_>) -> Result<String, Error>,
    ) -> Result<()> {
        self.check_combination(against.is_some())?;
        let mut mechanism = self.variant.compile(document)?;
        let drive = self.drive.resolve(&mut mechanism)?;
        self.drive.table.spare(output)?;
        let ranges = driver_assignments("--over", &self.over, &mechanism)?;
        let mut request = match self.time {
            Some(time) => self.simulation(&mechanism, &drive, time)?,
            None => self.prescribed(&mechanism, drive, &ranges)?,
        };
        (request.traced, request.plotted) = (self.trace.clone(), self.plot.clone());
        request.against = against;
        let inputs = mechanism.drivers();
        let range_of = |input: &str| ranges.iter().find(|given| inputs[given.index] == input);
        let figures = Figures::new(&document.name, &mechanism, &request);
        let figures = figures.map_err(|error| failure(error, range_of))?;
        output.write(document, &make(&figures).map_err(|error| failure(error, range_of))?)?;
        figures.stop().map_or(Ok(()), |stop| tell_of(&mechanism, stop))
    }

    /// Refuses the flags that only a simulation takes without one, and those that it cannot take.
    fn check_combination(&self, has_against: bool) -> Result<()> {
        if self.time.is_none() && !self.efforts.effort.is_empty() {
            return Err(Failure::call(
                "`--effort` is for a simulation; at given speeds the efforts are a result",
                "add `--time`, or leave out `--effort`",
            ));
        }
        let unfit = [
            ("--over", !self.over.is_empty(), "the forces decide how far the inputs move"),
            ("--against", has_against, "its plots are against time"),
            ("--centrodes", self.centrodes.is_some(), "it shows no instant centres"),
        ];
        match unfit.into_iter().find(|it| it.1 && self.time.is_some()) {
            Some((flag, _, reason)) => Err(Failure::call(
                format!("a simulation takes no `{flag}`: {reason}"),
                format!("leave out `{flag}` or `--time`"),
            )),
            None => Ok(()),
        }
    }

    /// The request for a free motion of this `time`.
    fn simulation(&self, mechanism: &Mechanism, drive: &Drive, time: f64) -> Result<Request> {
        // Whole hundreds make round times, and 50 poses a second play smoothly.
        let steps = self.steps.unwrap_or(100 * (time / 2.0).ceil().clamp(2.0, 6.0) as u32);
        let mut request = Request::default();
        request.run = Some(free_run(mechanism, (&self.drive, drive), &self.efforts, time, steps)?);
        Ok(request)
    }

    /// The request for a motion at given speeds, through the `ranges` of `--over`.
    fn prescribed(
        &self,
        mechanism: &Mechanism,
        drive: Drive,
        ranges: &[Assignment<'_>],
    ) -> Result<Request> {
        mechanism.check_table(&drive.at)?;
        let (inputs, mut request) = (drive.at.len(), Request::default());
        (request.at, request.over) = (vec![None; inputs], vec![None; inputs]);
        for given in driver_assignments("--at", &self.drive.at, mechanism)? {
            request.at[given.index] = Some(drive.at[given.index]);
        }
        for given in ranges {
            request.over[given.index] = Some(given.range(mechanism)?);
        }
        if !(self.drive.speed.is_empty() && self.drive.accel.is_empty()) {
            (request.speeds, request.accelerations) = (drive.speed, drive.accel);
        }
        request.steps = self.steps;
        request.centrodes = self.centrodes.as_deref().map(|given| {
            let (link, base) = given.split_once(',').unwrap_or((given, "ground"));
            [base, link].map(|name| name.trim().to_owned())
        });
        Ok(request)
    }
}

/// An error in terms of the flags. `range_of` gives the use of `--over` that names an input.
fn failure<'a>(error: Error, range_of: impl Fn(&str) -> Option<&'a Assignment<'a>>) -> Failure {
    let of_range = |input, cause, help| match range_of(input) {
        Some(given) => given.refusal(cause, help),
        None => Failure::call(cause, help),
    };
    let help = match &error {
        Error::Request(error) => return error.clone().into(),
        Error::Pose { pose, fault } => return Failure::pose(pose, fault),
        Error::EmptyRange { input } => {
            return of_range(input, "this range is empty", &error.help());
        }
        Error::OutsideRange { input } => {
            let help = "widen it, or give `--at` a value within it";
            return of_range(input, "this range leaves out the pose of `--at`", help);
        }
        Error::TooManyPoses { poses, room } => {
            let cause = format!("`--steps` makes {poses} poses, and there is room for {room}");
            let help = "give fewer steps, and narrow `--over` or `--time` to see a stretch finely; \
                        `kinemacro sweep` and `kinemacro simulate` have no limit";
            return Failure::call(cause, help);
        }
        Error::NoCentrodes { inputs: 1 } => "name two other links, as in `--centrodes LINK,BASE`",
        Error::SameLink { .. } => "give `--centrodes` a moving link, or two different links",
        Error::TooManyLinks { .. } => "`kinemacro solve` lists the centres of any number",
        Error::NotSimulated { .. } => {
            "draw `mechanism`, `velocity`, `acceleration` or `plots`, or leave out `--time`"
        }
        _ => &error.help(),
    };
    Failure::call(error.cause(), help)
}

/// Refuses a file whose name promises another format than `ours`.
pub fn check_extension(output: &Output, ours: &str) -> Result<()> {
    const FORMATS: [&str; 8] = ["svg", "html", "pdf", "png", "jpg", "jpeg", "gif", "eps"];
    let given = output.file().and_then(|path| path.extension()?.to_str());
    match given.map(str::to_lowercase) {
        Some(other) if other != ours && FORMATS.contains(&other.as_str()) => Err(Failure::call(
            format!("this command cannot write a .{other} file"),
            format!("give `-o` a name that ends in .{ours}"),
        )),
        _ => Ok(()),
    }
}
