//! Mechanisms whose return stroke is quicker than their working stroke.

use std::f64::consts::{PI, TAU};

use kinemacro_core::syntax::Unit;

use super::given::{Given, Length};
use super::review::{Defect, transmission, with_machine};
use super::writing::{EXACT, Notation, ROUGH, four_bar, number};
use super::{Design, Vector, nothing_fits, polar};
use crate::failure::Failure;
use crate::output::Output;

/// In lengths of the rocker. Near a ratio of 1, the best coupler would have no end.
const LONGEST_COUPLER: f64 = 3.0;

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
    #[arg(long, value_name = "KIND")]
    linkage: Option<Linkage>,
    /// Accept no transmission angle below this, or above its supplement
    #[arg(long, value_name = "ANGLE", value_parser = Given::parse)]
    min_transmission: Option<Given>,
    /// Where the definition goes.
    #[command(flatten)]
    pub output: Output,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
enum Linkage {
    CrankRocker,
    SlottedLever,
}

fn time_ratio(text: &str) -> Result<f64, String> {
    let setting = kinemacro_core::model::Setting::parse(&text.replace(':', "/")).ok();
    let ratio = setting.and_then(|it| it.as_quantity(Default::default(), 0));
    let help = "give a plain number of at least 1: the slow stroke's time over the quick one's";
    ratio.filter(|&ratio| ratio >= 1.0).ok_or(help.to_owned())
}

/// A design that has yet to be analysed.
struct Draft {
    statements: String,
    kind: &'static str,
    /// What the output's whole travel is called, how it is written, and what it should be.
    travel: (&'static str, Notation, f64),
}

impl QuickReturn {
    /// The linkage, or why there is none.
    pub fn design(&self) -> Result<Design, Failure> {
        // The crank turns through half a turn, plus or minus this, in each stroke.
        let imbalance = PI * (self.ratio - 1.0) / (self.ratio + 1.0);
        let length = |given: &Option<Given>, flag| {
            given.as_ref().map(|it| it.positive_length(flag)).transpose()
        };
        let (stroke, rocker) =
            (length(&self.stroke, "--stroke")?, length(&self.rocker, "--rocker")?);
        let least =
            self.min_transmission.as_ref().map(|it| it.angle("--min-transmission")).transpose()?;
        let has_rocker = self.swing.is_some() || rocker.is_some();
        let draft = match (self.linkage, stroke) {
            (None | Some(Linkage::SlottedLever), Some(stroke)) if !has_rocker => {
                slotted_lever(imbalance, stroke)?
            }
            (Some(Linkage::SlottedLever), _) => {
                let message = "the ratio alone fixes the swing of a slotted lever";
                return Err(Failure::call(
                    message,
                    "give it `--stroke`, without `--swing` or `--rocker`",
                ));
            }
            _ => {
                let (swing, rocker) = self.swing_and_rocker(stroke, rocker)?;
                crank_rocker(imbalance, swing, rocker)?
            }
        };
        let help = "ask for a smaller ratio or swing";
        let (design, worst) = self.review(draft).map_err(|defect| {
            nothing_fits(format!("the best linkage is rejected: {defect}"), help)
        })?;
        if let Some(least) = least.filter(|&least| worst < least) {
            let [worst, least] = [worst, least].map(|angle| Notation::degrees().brief(angle));
            return Err(nothing_fits(
                format!("the best transmission angle found is {worst}, and {least} is required"),
                help,
            ));
        }
        Ok(design)
    }

    fn swing_and_rocker(
        &self,
        stroke: Option<Length>,
        rocker: Option<Length>,
    ) -> Result<(f64, Length), Failure> {
        let swing = match (&self.swing, stroke, rocker) {
            (Some(swing), None, _) | (Some(swing), _, None) => swing.angle("--swing")?,
            (None, Some(stroke), Some(rocker)) => {
                super::given::common_unit(&[stroke, rocker])?;
                2.0 * (0.5 * stroke.value / rocker.value).min(1.0).asin()
            }
            _ => {
                return Err(Failure::call(
                    "a crank-rocker takes a swing, or two of swing, stroke and rocker",
                    "give `--swing`, or `--stroke` with one of `--swing` and `--rocker`",
                ));
            }
        };
        if swing <= 0.0 {
            return Err(Failure::call(
                "the swing is not positive",
                "write it like `--swing 45deg`",
            ));
        }
        if swing >= PI {
            return Err(nothing_fits(
                "a crank-rocker swings through less than 180 deg",
                "ask for a smaller swing, or a stroke below twice the rocker",
            ));
        }
        let from_stroke =
            stroke.map(|it| Length { value: 0.5 * it.value / (0.5 * swing).sin(), ..it });
        Ok((
            swing,
            rocker.or(from_stroke).unwrap_or(Length { value: 0.1, unit: Unit::named("mm") }),
        ))
    }

    /// The design, and how near its transmission angle comes to 0° or 180°.
    fn review(&self, draft: Draft) -> Result<(Design, f64), Defect> {
        let (noun, notation, wanted) = &draft.travel;
        let (findings, worst) = with_machine(&draft.statements, |machine| {
            let summary = machine.summary().ok_or("its crank does not turn")?;
            let swept = summary.outputs[0].1.as_ref().map_err(|_| "it locks")?;
            let (travel, ratio) = (swept.extremes.swing(), swept.extremes.time_ratio);
            let ratio = ratio
                .filter(|_| swept.limit_positions.len() == 2)
                .ok_or("it does not make two plain strokes")?;
            let errors = [(ratio - self.ratio).abs(), (travel - wanted).abs()];
            let reached = format!(
                "time ratio {} and {noun} {}",
                number(ratio, 1.0, 8),
                notation.write(travel, 8)
            );
            if errors[0] > 1e-6 * self.ratio || errors[1] > 1e-6 * wanted {
                return Err(format!("it has {reached}"));
            }
            let [low, high] = transmission(machine, [0.0, TAU]).ok_or("it locks")?;
            let (degrees, plain) = (Notation::degrees(), Notation::new(None, 1.0));
            let findings = vec![
                format!("a {} with {reached}", draft.kind),
                format!(
                    "error at most {} in the ratio and {} in the {noun}",
                    plain.error(errors[0]),
                    notation.error(errors[1])
                ),
                format!(
                    "transmission angle from {} to {}",
                    degrees.brief(low),
                    degrees.brief(high)
                ),
            ];
            Ok((findings, low.min(PI - high)))
        })?;
        let statements = draft.statements;
        Ok((Design { findings, statements }, worst))
    }
}

/// The ground, crank and coupler that go with a rocker of length 1, and their worst transmission
/// angle.
#[derive(Clone, Copy, Debug)]
struct Proportions {
    lengths: [f64; 3],
    transmission: f64,
}

impl Proportions {
    /// From the crank's pivot, the ends of the rocker's arc are `imbalance` apart, and the nearer
    /// is at coupler − crank = `folded`. The pivot is on one `side` of their chord.
    fn new(imbalance: f64, swing: f64, folded: f64, side: f64) -> Option<Self> {
        let [near, far] = [1.0, -1.0].map(|way| polar(1.0, 0.5 * (PI + way * swing)));
        let (chord, (sin, cos)) = (far.x - near.x, imbalance.sin_cos());
        let stretched = folded * cos + (chord * chord - (folded * sin).powi(2)).sqrt();
        let pivot =
            far + Vector::new(folded * cos - stretched, side * folded * sin) * (stretched / chord);
        let (ground, crank, coupler) =
            (pivot.norm(), 0.5 * (stretched - folded), 0.5 * (stretched + folded));
        let cosine =
            |diagonal: f64| (coupler * coupler + 1.0 - diagonal * diagonal) / (2.0 * coupler);
        let worst = cosine(ground - crank).abs().max(cosine(ground + crank).abs());
        let is_one_circuit = pivot.perp(&near) * pivot.perp(&far) > 0.0;
        let is_sound = crank > 0.0 && crank < ground && worst < 1.0 && coupler <= LONGEST_COUPLER;
        (is_one_circuit && is_sound)
            .then(|| Self { lengths: [ground, crank, coupler], transmission: worst.acos() })
    }

    /// The best on one side, by ever finer scans.
    fn best(imbalance: f64, swing: f64, side: f64) -> Option<Self> {
        const STEPS: i32 = 1000;
        let reach = LONGEST_COUPLER.min(2.0 * (0.5 * swing).sin() / imbalance.sin());
        let (mut middle, mut step, mut best) = (0.5 * reach, 0.5 * reach / f64::from(STEPS), None);
        for _ in 0..3 {
            let places = (-STEPS..=STEPS).map(|at| middle + step * f64::from(at));
            let found = places
                .filter(|&at| at > 0.0)
                .filter_map(|at| Some((at, Self::new(imbalance, swing, at, side)?)));
            let (at, found) = found.max_by(|a, b| a.1.transmission.total_cmp(&b.1.transmission))?;
            (middle, step, best) = (at, step / f64::from(STEPS), Some(found));
        }
        best
    }
}

fn crank_rocker(imbalance: f64, swing: f64, rocker: Length) -> Result<Draft, Failure> {
    let sides =
        [-1.0, 1.0].into_iter().filter_map(|side| Proportions::best(imbalance, swing, side));
    let best = sides.max_by(|a, b| a.transmission.total_cmp(&b.transmission));
    let best = best.ok_or_else(|| {
        nothing_fits(
            "no crank-rocker has this ratio and swing",
            "ask for a smaller ratio, or for a slotted lever",
        )
    })?;
    let [ground, crank, coupler] = best.lengths;
    // Assembled with the crank and the coupler in line.
    let stretched = crank + coupler;
    let theta =
        ((stretched * stretched + ground * ground - 1.0) / (2.0 * stretched * ground)).acos();
    let (lengths, degrees) = (Notation::new(rocker.unit, 0.1 * rocker.value), Notation::degrees());
    let [d, a, b, c] = [ground, crank, coupler, 1.0].map(|it| lengths.exact(it * rocker.value));
    let (pin, theta) = (
        lengths.point(polar(stretched * rocker.value, theta), ROUGH),
        degrees.write(theta, ROUGH + 2),
    );
    let links = four_bar([a, b, c]);
    let least = (10.0 * best.transmission.to_degrees() - 0.01).floor().max(0.0) / 10.0;
    let [low, high] = [least, 180.0 - least].map(|it| number(it, 1.0, EXACT));
    let statements = format!(
        "param ground_length = {d};\n\
         {links}\n\
         input theta = angle(crank) over 0 deg..360 deg;\n\
         output phi = angle(rocker);\n\
         require transmission(C) within {low} deg..{high} deg;\n\
         assemble {{ theta: {theta}, C: {pin} }}\n"
    );
    Ok(Draft { statements, kind: "crank-rocker", travel: ("swing", degrees, swing) })
}

/// The lever swings through the imbalance. The ram's line halves the height of the arc of the
/// lever's tip, which keeps the rod as level as it can be.
fn slotted_lever(imbalance: f64, stroke: Length) -> Result<Draft, Failure> {
    if imbalance == 0.0 {
        return Err(nothing_fits(
            "a slotted lever cannot have a ratio of 1",
            "give `--swing` for a crank-rocker",
        ));
    }
    let (sin, cos) = (0.5 * imbalance).sin_cos();
    let lever = 0.5 * stroke.value / sin;
    // The block stays within nine tenths of the lever.
    let centres = 0.9 * lever / (1.0 + sin);
    let rise = 0.5 * lever * (1.0 - cos);
    // A rod that came into line with the lever would turn the ram back early.
    let rod = (0.5 * stroke.value).max(2.0 * rise / cos);
    let lengths = Notation::new(stroke.unit, 0.1 * stroke.value);
    let [d, a, c, b, h] =
        [centres, centres * sin, lever, rod, lever - rise].map(|it| lengths.exact(it));
    let [tip, ram] = [Vector::new(0.0, lever), Vector::new(rod, lever - rise)]
        .map(|it| lengths.point(it, ROUGH));
    let statements = format!(
        "param centres = {d};\n\
         param crank_length = {a};\n\
         param lever_length = {c};\n\
         param rod_length = {b};\n\
         param ram_height = {h};\n\
         ground {{ Q: (0, 0), O: (0, centres), G: (0, ram_height) }}\n\
         link crank {{ O, P: crank_length }}\n\
         link block {{ P }}\n\
         link lever {{ Q, R: lever_length }}\n\
         link rod   {{ R, S: rod_length }}\n\
         link ram   {{ S }}\n\
         slide slot:  block on lever  along Q -> R;\n\
         slide guide: ram   on ground along G at 0 deg;\n\
         input theta = angle(crank) over 0 deg..360 deg;\n\
         output s = travel(guide);\n\
         assemble {{ theta: 90 deg, R: {tip}, S: {ram} }}\n"
    );
    Ok(Draft { statements, kind: "slotted lever", travel: ("stroke", lengths, stroke.value) })
}
