//! The flags of `synth function`, `synth motion` and `synth quick-return`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use kinemacro_core::model::Setting;
use kinemacro_engine::synth::Linkage::{self, FourBar, SliderCrank, SlottedLever};
use kinemacro_engine::synth::{self, Design, common_unit};

use super::TableFlags;
use super::given::{Given, LOOSEST};
use crate::failure::{Failure, Result};
use crate::output::Output;

/// Design a four-bar or slider-crank whose output follows its input
///
/// The crank turns about the origin. The rocker's pivot lies on the x-axis, or the slider moves
/// parallel to it. Three pairs are met exactly, and more by least squares.
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  kinemacro synth function --pair 30deg,70deg --pair 60deg,85deg --pair 90deg,105deg
  kinemacro synth function --pair 30deg,190mm --pair 60deg,170mm --pair 120deg,120mm
  kinemacro synth function --target log10.csv --chebyshev 3 \\
      --input-range 45deg..105deg --output-range 135deg..225deg -o log10.mech")]
pub struct Function {
    /// An angle of the crank, and the rocker's angle or the slider's x there. Give three or more
    #[arg(long, value_name = "INPUT,OUTPUT", allow_hyphen_values = true, value_parser = Given::list::<2>)]
    #[arg(required_unless_present = "target", conflicts_with = "target")]
    pair: Vec<[Given; 2]>,
    /// A CSV file of such pairs, or of x and y if their ranges are given
    #[arg(long, value_name = "CSV")]
    pub target: Option<PathBuf>,
    /// What to design (default: slider-crank if the outputs are lengths, else four-bar)
    #[arg(long, value_name = "KIND", value_parser = kinds("four-bar", "slider-crank", SliderCrank))]
    linkage: Option<Linkage>,
    /// The distance between the fixed pivots of a four-bar (default: 100mm)
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, value_parser = Given::parse)]
    ground: Option<Given>,
    /// Design for this many points at Chebyshev spacing, not for every row
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(3..=1000))]
    chebyshev: Option<u16>,
    /// The angles of the crank that stand for x in the first and the last row
    #[arg(long, value_name = "FROM..TO", allow_hyphen_values = true, value_parser = Given::range)]
    #[arg(conflicts_with = "pair")]
    input_range: Option<[Given; 2]>,
    /// The outputs that stand for y in the first and the last row
    #[arg(long, value_name = "FROM..TO", allow_hyphen_values = true, value_parser = Given::range)]
    #[arg(conflicts_with = "pair")]
    output_range: Option<[Given; 2]>,
    /// The largest error of the output that counts as a fit (default: 5% of its range)
    #[arg(long, value_name = "VALUE", value_parser = Given::parse)]
    max_error: Option<Given>,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    table: TableFlags,
}

impl Function {
    pub fn design(&self) -> Result<Design> {
        let mut problem = self.pairs()?;
        problem.chebyshev = self.chebyshev;
        if let Some(ground) = &self.ground {
            let (length, unit) = ground.positive_length("--ground")?;
            (problem.ground, problem.length_unit) = (Some(length), unit.map(Into::into));
        }
        if let Some(given) = &self.max_error {
            let scale = problem.error_scale()?;
            if problem.linkage == FourBar || problem.length_unit.is_some() {
                given.check("--max-error", scale.dimension, LOOSEST * scale.size)?;
            }
            problem.max_error =
                Some(given.quantity("--max-error", scale.dimension, &scale.example)?);
        }
        Ok(problem.design()?)
    }

    /// The problem with its pairs, from the flags or from the file.
    fn pairs(&self) -> Result<synth::Function> {
        // The outputs that are typed are either those of the pairs or the ends of a range.
        let flag = if self.target.is_some() { "--output-range" } else { "--pair" };
        let typed = self.pair.iter().map(|pair| &pair[1]).chain(self.output_range.iter().flatten());
        let linkage = self.linkage.or(typed.clone().any(Given::is_length).then_some(SliderCrank));
        let read = |it: &Given| match linkage {
            Some(SliderCrank) => it.length(flag),
            _ => Ok((it.angle(flag)?, None)),
        };
        let outputs = typed.map(read).collect::<Result<Vec<_>, _>>()?;
        let unit = common_unit(&outputs)?;
        let mut problem = if let Some(path) = &self.target {
            let (table, angle) = (self.table.read(path)?, |it: &Given| it.angle("--input-range"));
            let input_range = match &self.input_range {
                Some([from, to]) => Some([angle(from)?, angle(to)?]),
                None => None,
            };
            let output_range = outputs.first_chunk().map(|[from, to]| [from.0, to.0]);
            synth::Function::from_table(&table, linkage, input_range, output_range)?
        } else {
            let pairs =
                self.pair.iter().zip(&outputs).map(|(it, out)| Ok([it[0].angle(flag)?, out.0]));
            let pairs = pairs.collect::<Result<Vec<_>>>()?;
            synth::Function::new(linkage.unwrap_or(FourBar), &pairs)
        };
        if linkage == Some(SliderCrank) && !outputs.is_empty() {
            problem.length_unit = unit;
        }
        Ok(problem)
    }
}

/// Design a four-bar that carries a body through two or three poses
///
/// Choose one pivot for each of the two side links: where it is fixed, or where it holds the body.
/// Three poses then fix the other end. With two, it is placed for a good transmission angle.
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  kinemacro synth motion --pose 0,100mm,0deg --pose 40mm,110mm,-10deg --pose 80mm,100mm,-30deg \\
      --moving 0,0 --moving 60mm,0
  kinemacro synth motion --target poses.csv --fixed 0,0 --fixed 120mm,0 -o lid.mech")]
pub struct Motion {
    /// The origin of the body and the angle of its x-axis. Give two or three, in order
    #[arg(long, value_name = "X,Y,ANGLE", allow_hyphen_values = true, value_parser = Given::list::<3>)]
    #[arg(required_unless_present = "target", conflicts_with = "target")]
    pose: Vec<[Given; 3]>,
    /// A CSV file of such poses
    #[arg(long, value_name = "CSV")]
    pub target: Option<PathBuf>,
    /// A pivot on the ground, in world coordinates
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = Given::list::<2>)]
    fixed: Vec<[Given; 2]>,
    /// A pivot on the body, in the body's coordinates
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = Given::list::<2>)]
    moving: Vec<[Given; 2]>,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    table: TableFlags,
}

impl Motion {
    pub fn design(&self) -> Result<Design> {
        let mut problem = match &self.target {
            Some(path) => synth::Motion::from_table(&self.table.read(path)?)?,
            None => synth::Motion::new(&[]),
        };
        // The lengths of the file and those that are typed must agree in having a unit.
        let (origins, unit) = (problem.poses.iter().flat_map(|it| &it[..2]), problem.length_unit);
        let mut lengths: Vec<_> = origins.map(|&it| (it, unit.as_deref())).collect();
        let mut point = |flag, given: &[Given]| {
            let [x, y] = [given[0].length(flag)?, given[1].length(flag)?];
            lengths.extend([x, y]);
            Ok::<_, Failure>([x.0, y.0])
        };
        for pose in &self.pose {
            let [x, y] = point("--pose", pose)?;
            problem.poses.push([x, y, pose[2].angle("--pose")?]);
        }
        problem.fixed =
            self.fixed.iter().map(|it| point("--fixed", it)).collect::<Result<_, _>>()?;
        problem.moving =
            self.moving.iter().map(|it| point("--moving", it)).collect::<Result<_, _>>()?;
        problem.length_unit = common_unit(&lengths)?;
        Ok(problem.design()?)
    }
}

/// Design a crank-rocker or slotted lever for a time ratio
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  kinemacro synth quick-return --ratio 1.25 --swing 45deg --rocker 120mm
  kinemacro synth quick-return --ratio 2 --stroke 300mm -o shaper.mech")]
pub struct QuickReturn {
    /// The time of the slow stroke over that of the quick one, as 1.5 or 3/2
    #[arg(long, value_name = "NUMBER", value_parser = time_ratio)]
    ratio: f64,
    /// The angle through which the rocker swings
    #[arg(long, value_name = "ANGLE", value_parser = Given::parse, required_unless_present = "stroke")]
    swing: Option<Given>,
    /// The travel of the slotted lever's ram, or the distance between the ends of the rocker's arc
    #[arg(long, value_name = "LENGTH", value_parser = Given::parse)]
    stroke: Option<Given>,
    /// The length of the rocker (default: 100mm, or what the swing and stroke make it)
    #[arg(long, value_name = "LENGTH", value_parser = Given::parse)]
    rocker: Option<Given>,
    /// What to design (default: crank-rocker with --swing or --rocker, else slotted-lever)
    #[arg(long, value_name = "KIND", value_parser = kinds("crank-rocker", "slotted-lever", SlottedLever))]
    linkage: Option<Linkage>,
    /// Accept no transmission angle below this, or above its supplement
    #[arg(long, value_name = "ANGLE", value_parser = Given::parse)]
    min_transmission: Option<Given>,
    #[command(flatten)]
    pub output: Output,
}

impl QuickReturn {
    pub fn design(&self) -> Result<Design> {
        let length = |given: &Option<Given>, flag| {
            given.as_ref().map(|it| it.positive_length(flag)).transpose()
        };
        let angle =
            |given: &Option<Given>, flag| given.as_ref().map(|it| it.angle(flag)).transpose();
        let lengths = [length(&self.stroke, "--stroke")?, length(&self.rocker, "--rocker")?];
        let mut problem = synth::QuickReturn::new(self.ratio);
        [problem.stroke, problem.rocker] = lengths.map(|it| Some(it?.0));
        problem.min_transmission = angle(&self.min_transmission, "--min-transmission")?;
        (problem.linkage, problem.swing) = (self.linkage, angle(&self.swing, "--swing")?);
        if let [Some(stroke), Some(rocker)] = lengths {
            common_unit(&[stroke, rocker])?;
        }
        if let Some((_, unit)) = lengths[1].or(lengths[0]) {
            problem.length_unit = unit.map(Into::into);
        }
        if problem.swing.is_some_and(|swing| swing <= 0.0) {
            return Err(Failure::call(
                "the swing is not positive",
                "write it like `--swing 45deg`",
            ));
        }
        Ok(problem.design()?)
    }
}

fn time_ratio(text: &str) -> Result<f64, String> {
    let setting = Setting::parse(&text.replace(':', "/")).ok();
    let ratio = setting.and_then(|it| it.as_quantity(Default::default(), 0));
    let help = "give a plain number of at least 1: the slow stroke's time over the quick one's";
    ratio.filter(|&ratio| ratio >= 1.0).ok_or(help.to_owned())
}

/// Reads the name of a four-bar, or that of the other `kind`.
fn kinds(
    four_bar: &'static str,
    other: &'static str,
    kind: Linkage,
) -> impl TypedValueParser<Value = Linkage> {
    let names = PossibleValuesParser::new([four_bar, other]);
    names.map(move |name| if name == four_bar { FourBar } else { kind })
}
