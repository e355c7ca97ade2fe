//! What `draw` and `report` have in common: their flags, and their errors in terms of those.

use kinemacro_draw::{Error, Figures, Request};

use crate::failure::{Failure, Result};
use crate::flags::{DriveFlags, Variant, driver_assignments};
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
    /// Divide each input's stretch into this many equal steps [default: round steps]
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
    #[command(flatten)]
    variant: Variant,
}

impl FigureFlags {
    /// The text that `write` makes of the figures that these flags ask for.
    pub fn draw(
        &self,
        document: &Document,
        against: Option<String>,
        write: impl FnOnce(Figures<'_>) -> Result<String, Error>,
    ) -> Result<String> {
        let mut mechanism = self.variant.compile(document)?;
        let (drive, mut request) = (self.drive.resolve(&mut mechanism)?, Request::default());
        mechanism.check_table(&drive.at)?;
        let inputs = mechanism.drivers();
        (request.at, request.over) = (vec![None; inputs.len()], vec![None; inputs.len()]);
        for given in driver_assignments("--at", &self.drive.at, &mechanism)? {
            request.at[given.index] = Some(drive.at[given.index]);
        }
        let ranges = driver_assignments("--over", &self.over, &mechanism)?;
        for given in &ranges {
            request.over[given.index] = Some(given.range(&mechanism)?);
        }
        if !(self.drive.speed.is_empty() && self.drive.accel.is_empty()) {
            (request.speeds, request.accelerations) = (drive.speed, drive.accel);
        }
        (request.steps, request.against) = (self.steps, against);
        (request.traced, request.plotted) = (self.trace.clone(), self.plot.clone());
        request.centrodes = self.centrodes.as_deref().map(|given| {
            let (link, base) = given.split_once(',').unwrap_or((given, "ground"));
            [base, link].map(|name| name.trim().to_owned())
        });
        let text = Figures::new(&document.name, &mechanism, &request).and_then(write);
        let range_of = |input: &str| ranges.iter().find(|given| inputs[given.index] == input);
        text.map_err(|error| failure(error, range_of))
    }
}

/// An error in terms of the flags. `range_of` gives the use of `--over` that names an input.
fn failure<'a>(error: Error, range_of: impl Fn(&str) -> Option<&'a Assignment<'a>>) -> Failure {
    let of_range = |input, cause, help| match range_of(input) {
        Some(given) => given.refusal(cause, help),
        None => Failure::call(cause, help),
    };
    let help = match &error {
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
            let help = "give fewer steps, and narrow `--over` to see a stretch finely; \
                        `kinemacro sweep` has no limit";
            return Failure::call(cause, help);
        }
        Error::NoCentrodes { inputs: 1 } => "name two other links, as in `--centrodes LINK,BASE`",
        Error::SameLink { .. } => "give `--centrodes` a moving link, or two different links",
        Error::TooManyLinks { .. } => "`kinemacro solve` lists the centres of any number",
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
