//! Function generation: an output that follows an input.

mod freudenstein;
mod spacing;

use std::f64::consts::TAU;

use kinemacro_core::model::Dimension;

use self::freudenstein::Generator;
use super::review::{Defect, PrecisionPoint, compiled, running, visit};
use super::route::{turning_point, unwrapped};
use super::writing::Notation;
use super::{ACCEPTED, Design, ErrorScale, Linkage, Misfit, hull, roles, span, wrapped};
use super::{require, require_finite, require_positive};
use crate::table::{Column, Table};
use crate::{Error, Mechanism, Result};

const HELP: &str = "start the input or the output at another angle, or ask for a smaller range";

/// A four-bar or slider-crank whose output follows its input, by Freudenstein's equation.
///
/// The crank turns about the origin. The rocker's pivot lies on the x-axis, or the slider moves
/// parallel to it. Three pairs are met exactly, and more by least squares.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Function {
    /// A four-bar or a slider-crank.
    pub linkage: Linkage,
    /// Three or more angles of the crank, each with the rocker's angle or the slider's x there.
    pub pairs: Vec<[f64; 2]>,
    /// The distance between the fixed pivots of a four-bar, by default 100 mm.
    pub ground: Option<f64>,
    /// Design for so many points at Chebyshev spacing, not for every pair.
    pub chebyshev: Option<u16>,
    /// The largest error of the output that counts as a fit, by default 5% of its range.
    pub max_error: Option<f64>,
    /// The unit in which lengths are written, by default "mm". Without one they are plain numbers.
    pub length_unit: Option<String>,
    /// By pair, its line in a table.
    lines: Vec<usize>,
    /// The change in y for a unit of output, if that table has a y.
    y_per_output: Option<f64>,
}

impl Function {
    /// Inputs that jump by a turn, as 350°, 10°, 40° do, are made to run on.
    pub fn new(linkage: Linkage, pairs: &[[f64; 2]]) -> Self {
        let inputs = unwrapped(&Vec::from_iter(pairs.iter().map(|pair| pair[0])), TAU);
        Self {
            linkage,
            pairs: inputs.into_iter().zip(pairs).map(|(input, pair)| [input, pair[1]]).collect(),
            ground: None,
            chebyshev: None,
            max_error: None,
            length_unit: Some("mm".into()),
            lines: Vec::new(),
            y_per_output: None,
        }
    }

    /// From the two columns of a table. A column that has a range is scaled so that its first and
    /// last rows land on those ends. Without a `linkage`, unscaled lengths give a slider-crank.
    pub fn from_table(
        table: &Table,
        linkage: Option<Linkage>,
        input_range: Option<[f64; 2]>,
        output_range: Option<[f64; 2]>,
    ) -> Result<Self> {
        let [input, output] = roles::input_and_output(table, input_range.is_some())?;
        let has_lengths = output_range.is_none() && table.has_lengths(output);
        let usual = if has_lengths { Linkage::SliderCrank } else { Linkage::FourBar };
        let mut function =
            Self { lines: table.lines(), ..Self::new(linkage.unwrap_or(usual), &[]) };
        let inputs = match input_range {
            Some(ends) => scaled(table, input, ends)?.0,
            None => unwrapped(&table.angles(input)?, TAU),
        };
        let outputs = if let Some(ends) = output_range {
            let (outputs, y_per_output) = scaled(table, output, ends)?;
            function.y_per_output = Some(y_per_output);
            outputs
        } else if function.has_slider() {
            let (travels, unit) = table.quantities(output, Dimension::LENGTH, f64::INFINITY)?;
            function.length_unit = unit.map(|unit| unit.symbol.into());
            travels
        } else {
            table.angles(output)?
        };
        function.pairs = inputs.into_iter().zip(outputs).map(Into::into).collect();
        Ok(function)
    }

    /// The linkage, or why there is none.
    pub fn design(&self) -> Result<Design> {
        self.check()?;
        let (precise, outputs, degrees) =
            (self.precise_pairs()?, self.outputs()?, Notation::degrees());
        let ground = self.ground.unwrap_or(0.1);
        let (generator, lengths) = if self.has_slider() {
            (Generator::slider_crank(&precise), outputs.clone())
        } else {
            let lengths = Notation::lengths(&self.length_unit, 0.1 * ground)?;
            (Generator::four_bar(&precise, ground), lengths)
        };
        let generator = generator.ok_or_else(|| {
            Error::no_fit("these pairs determine no linkage of finite size", HELP)
        })?;
        let statements =
            |over: &str| generator.statements(&lengths, precise[precise.len() / 2], over);
        let rejected = |defect: Defect| {
            Error::no_fit(format!("the linkage for these pairs is rejected: {defect}"), HELP)
        };

        let draft = compiled(&statements("")).map_err(rejected)?;
        let points = self.pairs.iter().enumerate().map(|(at, &[input, output])| PrecisionPoint {
            name: self.name(at),
            input,
            pin: generator.pin(output),
        });
        visit(&draft, &Vec::from_iter(points)).map_err(|defect| {
            let worst = outputs.error(Misfit::of(&self.errors(&draft)).worst);
            rejected(format!("{defect}; where it does assemble, its error is {worst}"))
        })?;
        let inputs: Vec<f64> = self.pairs.iter().map(|pair| pair[0]).collect();
        let statements = statements(&format!(" over {}", degrees.range(hull(inputs.clone()))));
        let mechanism = compiled(&statements).map_err(rejected)?;
        let errors = self.errors(&mechanism);
        if errors.len() < inputs.len() {
            return Err(rejected("it locks".into()));
        }

        let (misfit, allowed) =
            (Misfit::of(&errors), self.max_error.unwrap_or(ACCEPTED * self.span()));
        let [worst, rms, most] = [misfit.worst, misfit.rms, allowed].map(|it| outputs.error(it));
        let at = degrees.brief(inputs[misfit.at]);
        if misfit.worst > allowed {
            return Err(Error::no_fit(
                format!("the best error found is {worst} at theta = {at}, and {most} is allowed"),
                &format!("{HELP}, or accept it with `<max_error>`"),
            ));
        }
        let error = format!("structural error at most {worst} (at theta = {at}), rms {rms}");
        let (mut findings, plain) = (vec![self.method(&precise), error], Notation::new(None, 1.0));
        findings.extend(self.y_per_output.map(|it| {
            format!("that is an error in y of at most {}", plain.error(misfit.worst * it.abs()))
        }));
        findings.extend(turning_point(&inputs).map(|at| {
            format!("to meet the pairs in their order, the crank turns back at {}", self.name(at))
        }));
        findings.extend(running(&mechanism, &inputs));
        Ok(Design { findings, statements })
    }

    /// That of [`Self::max_error`]. The size of a slider-crank is its travel.
    pub fn error_scale(&self) -> Result<ErrorScale> {
        let (name, dimension, size) = match self.has_slider() {
            true => ("s".into(), Dimension::LENGTH, self.span()),
            false => ("phi".into(), Dimension::ANGLE, 1.0),
        };
        Ok(ErrorScale { name, dimension, size, example: self.outputs()?.brief(0.01 * self.span()) })
    }

    fn check(&self) -> Result<()> {
        require("linkage", self.linkage != Linkage::SlottedLever, "a four-bar or slider-crank")?;
        require("chebyshev", self.chebyshev.is_none_or(|count| count >= 3), "three or more")?;
        require_finite("pairs", self.pairs.as_flattened())?;
        require_finite("max_error", self.max_error.as_slice())?;
        if self.pairs.len() < 3 {
            let cause = format!("it takes three pairs to fix a linkage, not {}", self.pairs.len());
            return Err(Error::request(cause, "add a pair"));
        }
        if self.has_slider() && self.ground.is_some() {
            let cause = "the travels fix the size of a slider-crank";
            return Err(Error::request(cause, "leave out `<ground>`"));
        }
        require_positive("ground", self.ground)
    }

    fn has_slider(&self) -> bool {
        self.linkage == Linkage::SliderCrank
    }

    /// From the least output to the greatest.
    fn span(&self) -> f64 {
        span(self.pairs.iter().map(|pair| pair[1]))
    }

    /// How outputs are written.
    fn outputs(&self) -> Result<Notation> {
        let travels = Notation::lengths(&self.length_unit, self.span())?;
        Ok(if self.has_slider() { travels } else { Notation::degrees() })
    }

    /// Of a pair.
    fn name(&self, at: usize) -> String {
        self.lines.get(at).map_or(format!("pair {}", at + 1), |line| format!("row {line}"))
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

    /// The pairs that go into Freudenstein's equation.
    fn precise_pairs(&self) -> Result<Vec<[f64; 2]>> {
        let Some(count) = self.chebyshev else {
            return Ok(self.pairs.clone());
        };
        let direction = self.pairs[self.pairs.len() - 1][0] - self.pairs[0][0];
        match self.pairs.windows(2).position(|two| (two[1][0] - two[0][0]) * direction <= 0.0) {
            None => Ok(spacing::chebyshev(&self.pairs, count)),
            Some(at) => Err(Error::request(
                format!("the input stands still or turns back at {}", self.name(at + 1)),
                "sort the pairs by input, so that `<chebyshev>` can interpolate",
            )),
        }
    }

    /// The structural error at each pair that `mechanism` reaches.
    fn errors(&self, mechanism: &Mechanism) -> Vec<f64> {
        let output = mechanism.definition().outputs()[0];
        let error = |&[input, wanted]: &[f64; 2]| {
            let error = mechanism.position(&[input]).ok()?.coordinates[output].value() - wanted;
            Some(if self.has_slider() { error } else { wrapped(error, TAU) })
        };
        self.pairs.iter().filter_map(error).collect()
    }
}

/// A column whose first and last rows are moved to these ends, and its change for each unit of theirs.
fn scaled(table: &Table, column: &Column, [from, to]: [f64; 2]) -> Result<(Vec<f64>, f64)> {
    let values = table.numbers(column)?;
    let (first, change) = (values[0], values[values.len() - 1] - values[0]);
    if change == 0.0 || from == to {
        let cause = "the ends of the column, or of its range, are equal";
        let help = "give ends that differ, or give the column as angles or lengths";
        return Err(table.refusal(column, cause, help));
    }
    let per_unit = change / (to - from);
    Ok((values.iter().map(|value| from + (value - first) / per_unit).collect(), per_unit))
}
