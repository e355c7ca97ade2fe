//! What `draw` and `report` have in common: their flags, and the study that these ask for.

use kinemacro_core::Compiled;
use kinemacro_core::model::{CoordinateId, LinkId, Model, Name, PointId, SlideId};

use crate::drawing::{Coverage, Plotted, Refusal, Request, Study};
use crate::failure::Failure;
use crate::flags::{Drive, DriveFlags, Variant, driver_assignments, driver_names};
use crate::output::Output;
use crate::values::find;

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
    pub variant: Variant,
}

fn texts<'m>(names: impl Iterator<Item = &'m Name>) -> Vec<&'m str> {
    names.map(|name| name.text.as_str()).collect()
}

impl FigureFlags {
    pub fn study<'m>(
        &self,
        compiled: &'m Compiled<'m>,
        coverage: Coverage,
    ) -> Result<Study<'m>, Failure> {
        let (solution, drive) = (&compiled.forward, self.drive.resolve(&compiled.forward)?);
        let request = self.request(compiled, &drive)?;
        let study = Study::new(self.variant.machine(compiled)?, request, coverage);
        study.map_err(|refusal| match refusal {
            Refusal::NoPose(at, fault) => Drive { at, ..drive }.failure(solution, &fault),
            Refusal::TooManyPoses(poses, room) => Failure::call(
                format!("`--steps` makes {poses} poses, and there is room for {room}"),
                "give fewer steps, and narrow `--over` to see a stretch finely; \
                 `kinemacro sweep` has no limit",
            ),
        })
    }

    fn request(&self, compiled: &Compiled<'_>, drive: &Drive) -> Result<Request, Failure> {
        let (model, solution) = (compiled.model, &compiled.forward);
        let inputs = driver_names(solution);
        let (mut at, mut over) = (vec![None; inputs.len()], vec![None; inputs.len()]);
        for given in driver_assignments("--at", &self.drive.at, solution)? {
            at[given.index] = Some(drive.at[given.index]);
        }
        for given in driver_assignments("--over", &self.over, solution)? {
            let reading = model.coordinates[solution.drivers[given.index]].reading;
            let [from, to] = given.range(model, reading.dimension)?;
            let slack = 1e-12 * (from.abs() + to.abs());
            if (to - from).abs() <= slack {
                return Err(given.refusal("this range is empty", "give two different ends"));
            }
            let within = from.min(to) - slack..=from.max(to) + slack;
            if at[given.index].is_some_and(|at| !within.contains(&at)) {
                let help = "widen it, or give `--at` a value within it";
                return Err(given.refusal("this range leaves out the pose of `--at`", help));
            }
            over[given.index] = Some([from, to]);
        }
        let points = texts(model.points.iter().map(|it| &it.name));
        let traced = self.trace.iter().map(|name| find("point", name, &points));
        let has_rates = !(self.drive.speed.is_empty() && self.drive.accel.is_empty());
        Ok(Request {
            at,
            speeds: has_rates.then(|| drive.speed.clone()),
            accelerations: drive.accel.clone(),
            loads: drive.loads.clone(),
            over,
            steps: self.steps.map(|steps| steps as usize),
            traced: (traced.map(|found| found.map(PointId::new))).collect::<Result<_, _>>()?,
            plotted: self.plotted(model)?,
            centrodes: self.centrode_links(model, inputs.len())?,
        })
    }

    fn plotted(&self, model: &Model) -> Result<Vec<Plotted>, Failure> {
        let links = (model.links.iter().zip(LinkId::all(model.links.len())))
            .map(|(it, id)| (&it.name, vec![Plotted::Angle(id)]));
        let slides = (model.slides.iter().zip(SlideId::all(model.slides.len())))
            .map(|(it, id)| (&it.name, vec![Plotted::Travel(id)]));
        let coordinates = (model.coordinates.iter())
            .zip(CoordinateId::all(model.coordinates.len()))
            .map(|(it, id)| (&it.name, vec![Plotted::Coordinate(id)]));
        let points = (model.points.iter().zip(PointId::all(model.points.len())))
            .map(|(it, id)| (&it.name, vec![Plotted::Point(id, 0), Plotted::Point(id, 1)]));
        let all: Vec<_> = coordinates.chain(links).chain(slides).chain(points).collect();
        let (names, mut plotted) = (texts(all.iter().map(|it| it.0)), Vec::new());
        for name in &self.plot {
            for &quantity in &all[find("part", name, &names)?].1 {
                plotted.extend((!plotted.contains(&quantity)).then_some(quantity));
            }
        }
        Ok(plotted)
    }

    fn centrode_links(&self, model: &Model, inputs: usize) -> Result<Option<[LinkId; 2]>, Failure> {
        let Some(given) = &self.centrodes else {
            return Ok(None);
        };
        if inputs > 1 {
            return Err(no_centrodes(inputs));
        }
        let names = texts(model.links.iter().map(|it| &it.name));
        let (link, base) = given.split_once(',').unwrap_or((given, names[0]));
        let [base, link] = [base, link].map(|name| find("link", name.trim(), &names));
        match [base?, link?] {
            [base, link] if base == link => Err(Failure::call(
                format!("`{}` has no centrodes on itself", names[link]),
                "give `--centrodes` a moving link, or two different links",
            )),
            links => Ok(Some(links.map(LinkId::new))),
        }
    }
}

/// Refuses a file whose name promises another format than `ours`.
pub fn check_extension(output: &Output, ours: &str) -> Result<(), Failure> {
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

/// Why a mechanism with this many inputs has no centrodes to draw.
pub fn no_centrodes(inputs: usize) -> Failure {
    match inputs {
        1 => Failure::call(
            "no link has a centre with the ground that moves in the plane",
            "name two other links, as in `--centrodes LINK,BASE`",
        ),
        _ => Failure::call(
            format!("centrodes need one input, and this mechanism has {inputs}"),
            "ask for the instant centres, which several inputs have at given speeds",
        ),
    }
}
