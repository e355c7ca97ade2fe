//! Function generation: an output that follows an input.

mod freudenstein;
mod spacing;

use std::f64::consts::TAU;
use std::path::PathBuf;

use kinemacro_core::model::Dimension;
use kinemacro_core::syntax::Unit;

use self::freudenstein::Generator;
use super::given::{Given, Length, common_unit};
use super::review::{Defect, Stop, running, visit, with_machine};
use super::route::{turning_point, unwrapped};
use super::writing::Notation;
use super::{ACCEPTED, Design, LOOSEST, Misfit, hull, nothing_fits, roles, wrapped};
use crate::failure::Failure;
use crate::machine::Machine;
use crate::output::Output;
use crate::sheet::SheetFlags;

const HELP: &str = "start the input or the output at another angle, or ask for a smaller range";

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
    #[arg(long, value_name = "KIND")]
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
    /// Where the definition goes.
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    sheet: SheetFlags,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
enum Linkage {
    FourBar,
    SliderCrank,
}

/// The wanted function, in the linkage's own terms.
struct Table {
    linkage: Linkage,
    pairs: Vec<[f64; 2]>,
    /// By pair, such as "row 3".
    names: Vec<String>,
    /// Of a slider's travel.
    unit: Option<Unit>,
    /// The change in y for a unit of output, if the table has a y.
    y_per_output: Option<f64>,
}

impl Function {
    /// The linkage, or why there is none.
    pub fn design(&self) -> Result<Design, Failure> {
        let table = match &self.target {
            Some(path) => self.read_table(path)?,
            None => self.listed_table()?,
        };
        let precise = self.precision_points(&table)?;
        let [low, high] = hull(table.pairs.iter().map(|pair| pair[1]));
        let (generator, lengths, outputs, dimension);
        if table.linkage == Linkage::FourBar {
            let ground =
                self.ground.as_ref().map(|it| it.positive_length("--ground")).transpose()?;
            let ground = ground.unwrap_or(Length { value: 0.1, unit: Unit::named("mm") });
            generator = Generator::four_bar(&precise, ground.value);
            lengths = Notation::new(ground.unit, 0.1 * ground.value);
            (outputs, dimension) = (Notation::degrees(), Dimension::ANGLE);
        } else if self.ground.is_some() {
            return Err(Failure::call(
                "the travels fix the size of a slider-crank",
                "leave out `--ground`",
            ));
        } else {
            generator = Generator::slider_crank(&precise);
            lengths = Notation::new(table.unit, high - low);
            (outputs, dimension) = (lengths.clone(), Dimension::LENGTH);
        }
        let allowed = match &self.max_error {
            Some(given) => {
                let plausible = match (table.linkage, table.unit) {
                    (Linkage::FourBar, _) => LOOSEST,
                    (_, Some(_)) => LOOSEST * (high - low),
                    (_, None) => f64::INFINITY,
                };
                given.check("--max-error", dimension, plausible)?;
                given.quantity("--max-error", dimension, &outputs.brief(0.01 * (high - low)))?
            }
            None => ACCEPTED * (high - low),
        };
        let generator = generator
            .ok_or_else(|| nothing_fits("these pairs determine no linkage of finite size", HELP))?;

        let stop = |(&[input, output], name): (&[f64; 2], &String)| Stop {
            name: name.clone(),
            input,
            pin: generator.pin(output),
        };
        let stops: Vec<Stop> = table.pairs.iter().zip(&table.names).map(stop).collect();
        let statements =
            |over: &str| generator.statements(&lengths, precise[precise.len() / 2], over);
        let rejected = |defect: Defect| {
            nothing_fits(format!("the linkage for these pairs is rejected: {defect}"), HELP)
        };

        with_machine(&statements(""), |machine| {
            visit(machine, &stops).map_err(|defect| {
                let reached = table.pairs.iter().filter_map(|&pair| table.error(machine, pair));
                let worst = outputs.error(Misfit::of(&reached.collect::<Vec<_>>()).worst);
                format!("{defect}; where it does assemble, its error is {worst}")
            })
        })
        .map_err(rejected)?;
        let inputs: Vec<f64> = stops.iter().map(|stop| stop.input).collect();
        let statements = statements(&format!(
            " over {}",
            Notation::degrees().range(hull(inputs.iter().copied()))
        ));
        let studied = with_machine(&statements, |machine| {
            Ok((table.misfit(machine, &inputs)?, running(machine, &inputs)))
        });
        let (misfit, running) = studied.map_err(rejected)?;

        let (worst, at) =
            (outputs.error(misfit.worst), Notation::degrees().brief(inputs[misfit.at]));
        if misfit.worst > allowed {
            return Err(nothing_fits(
                format!(
                    "the best error found is {worst} at theta = {at}, and {} is allowed",
                    outputs.error(allowed)
                ),
                format!("{HELP}, or accept it with `--max-error`"),
            ));
        }
        let mut findings = vec![self.method(&precise)];
        findings.push(format!(
            "structural error at most {worst} (at theta = {at}), rms {}",
            outputs.error(misfit.rms)
        ));
        let plain = Notation::new(None, 1.0);
        findings.extend(table.y_per_output.map(|it| {
            format!("that is an error in y of at most {}", plain.error(misfit.worst * it.abs()))
        }));
        findings.extend(turning_point(&inputs).map(|at| {
            format!("to meet the pairs in their order, the crank turns back at {}", table.names[at])
        }));
        findings.extend(running);
        Ok(Design { findings, statements })
    }

    fn method(&self, precise: &[[f64; 2]]) -> String {
        let (count, degrees) = (precise.len(), Notation::degrees());
        let spacing = self.chebyshev.map_or("pairs", |_| "Chebyshev points");
        if count > 3 {
            return format!("a function generator, by least squares on {count} {spacing}");
        }
        let inputs: Vec<_> = precise.iter().map(|pair| degrees.brief(pair[0])).collect();
        format!("a function generator through 3 {spacing}, at theta = {}", inputs.join(", "))
    }

    fn precision_points(&self, table: &Table) -> Result<Vec<[f64; 2]>, Failure> {
        let pairs = &table.pairs;
        if pairs.len() < 3 {
            let message = format!("it takes three pairs to fix a linkage, not {}", pairs.len());
            return Err(Failure::call(message, "add a pair"));
        }
        let Some(count) = self.chebyshev else {
            return Ok(pairs.clone());
        };
        let direction = pairs[pairs.len() - 1][0] - pairs[0][0];
        match pairs.windows(2).position(|two| (two[1][0] - two[0][0]) * direction <= 0.0) {
            None => Ok(spacing::chebyshev(pairs, count)),
            Some(at) => Err(Failure::call(
                format!("the input stands still or turns back at {}", table.names[at + 1]),
                "sort the pairs by input, so that `--chebyshev` can interpolate",
            )),
        }
    }

    fn linkage(&self, has_lengths: bool) -> Linkage {
        self.linkage.unwrap_or(if has_lengths { Linkage::SliderCrank } else { Linkage::FourBar })
    }

    fn listed_table(&self) -> Result<Table, Failure> {
        let linkage = self.linkage(self.pair.iter().any(|pair| pair[1].is_length()));
        let (outputs, unit) = linkage.outputs("--pair", self.pair.iter().map(|pair| &pair[1]))?;
        let inputs = self.pair.iter().map(|pair| pair[0].angle("--pair"));
        let inputs = unwrapped(&inputs.collect::<Result<Vec<_>, _>>()?, TAU);
        Ok(Table {
            linkage,
            pairs: inputs.into_iter().zip(outputs).map(Into::into).collect(),
            names: (1..=self.pair.len()).map(|at| format!("pair {at}")).collect(),
            unit,
            y_per_output: None,
        })
    }

    fn read_table(&self, path: &std::path::Path) -> Result<Table, Failure> {
        let sheet = self.sheet.read(path)?;
        let columns = roles::input_and_output(&sheet, self.input_range.is_some())?;
        let mapped = |at: usize, ends: &[f64]| {
            let values = sheet.numbers(columns[at])?;
            let (first, span) = (values[0], values[values.len() - 1] - values[0]);
            if span == 0.0 || ends[0] == ends[1] {
                let cause = "the ends of the column, or of its range, are equal";
                return Err(sheet.refusal(
                    columns[at],
                    cause,
                    "give ends that differ, or give the column as angles or lengths",
                ));
            }
            let per_unit = span / (ends[1] - ends[0]);
            Ok((
                values.iter().map(|value| ends[0] + (value - first) / per_unit).collect(),
                per_unit,
            ))
        };
        let inputs: Vec<f64> = match &self.input_range {
            Some([from, to]) => {
                mapped(0, &[from.angle("--input-range")?, to.angle("--input-range")?])?.0
            }
            None => unwrapped(&sheet.angles(columns[0])?, TAU),
        };
        let (linkage, outputs, unit);
        let mut y_per_output = None;
        if let Some(ends) = &self.output_range {
            linkage = self.linkage(ends.iter().any(Given::is_length));
            let (ends, written) = linkage.outputs("--output-range", ends.iter())?;
            let (values, per_unit) = mapped(1, &ends)?;
            (outputs, unit, y_per_output) = (values, written, Some(per_unit));
        } else {
            linkage = self.linkage(sheet.has_lengths(columns[1]));
            (outputs, unit) = match linkage {
                Linkage::FourBar => (sheet.angles(columns[1])?, None),
                Linkage::SliderCrank => {
                    let travels = sheet.quantities(columns[1], Dimension::LENGTH, f64::INFINITY)?;
                    (travels.values, travels.unit)
                }
            };
        }
        Ok(Table {
            linkage,
            pairs: inputs.into_iter().zip(outputs).map(Into::into).collect(),
            names: sheet.lines().iter().map(|line| format!("row {line}")).collect(),
            unit,
            y_per_output,
        })
    }
}

impl Linkage {
    /// The values of outputs on the command line, and their unit if they are lengths.
    fn outputs<'a>(
        self,
        flag: &str,
        given: impl Iterator<Item = &'a Given>,
    ) -> Result<(Vec<f64>, Option<Unit>), Failure> {
        if self == Self::FourBar {
            return Ok((given.map(|it| it.angle(flag)).collect::<Result<_, _>>()?, None));
        }
        let lengths = given.map(|it| it.length(flag)).collect::<Result<Vec<_>, _>>()?;
        Ok((lengths.iter().map(|it| it.value).collect(), common_unit(&lengths)?))
    }
}

impl Table {
    fn misfit(&self, machine: &mut Machine<'_>, inputs: &[f64]) -> Result<Misfit, Defect> {
        let errors = inputs
            .iter()
            .zip(&self.pairs)
            .map(|(&input, pair)| self.error(machine, [input, pair[1]]));
        Ok(Misfit::of(&errors.collect::<Option<Vec<_>>>().ok_or("it locks")?))
    }

    fn error(&self, machine: &mut Machine<'_>, [input, wanted]: [f64; 2]) -> Option<f64> {
        let output = machine.model().outputs()[0];
        let error = machine.position(&[input]).ok()?.coordinates[output].value() - wanted;
        Some(match self.linkage {
            Linkage::FourBar => wrapped(error, TAU),
            Linkage::SliderCrank => error,
        })
    }
}
