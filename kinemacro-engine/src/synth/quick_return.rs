//! Mechanisms whose return stroke is quicker than their working stroke.

use std::f64::consts::{PI, TAU};

use super::review::{Defect, compiled, transmission};
use super::writing::{EXACT, Notation, ROUGH, four_bar, number};
use super::{Design, Linkage, Vector, polar};
use super::{require, require_finite, require_positive};
use crate::{Error, Result};

/// In lengths of the rocker. Near a ratio of 1, the best coupler would have no end.
const LONGEST_COUPLER: f64 = 3.0;

/// A crank-rocker or a slotted lever for a time ratio.
///
/// A crank-rocker takes a swing, or two of swing, stroke and rocker, and gets the best transmission
/// angle that it can have. A slotted lever takes a stroke alone.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct QuickReturn {
    /// The time of the slow stroke over that of the quick one, so at least 1.
    pub ratio: f64,
    /// The angle through which the rocker swings.
    pub swing: Option<f64>,
    /// The travel of the slotted lever's ram, or the distance between the ends of the rocker's arc.
    pub stroke: Option<f64>,
    /// The length of the rocker: by default 100 mm, or what the swing and stroke make it.
    pub rocker: Option<f64>,
    /// A four-bar or a slotted lever: by default, that which the other fields describe.
    pub linkage: Option<Linkage>,
    /// No transmission angle is accepted below this, or above its supplement.
    pub min_transmission: Option<f64>,
    /// The unit in which lengths are written, by default "mm". Without one they are plain numbers.
    pub length_unit: Option<String>,
}

/// A design that has yet to be analysed.
struct Draft {
    statements: String,
    kind: &'static str,
    /// What the output's whole travel is called, how it is written, and what it should be.
    travel: (&'static str, Notation, f64),
}

impl QuickReturn {
    /// With no swing or stroke yet.
    pub fn new(ratio: f64) -> Self {
        let [swing, stroke, rocker, min_transmission] = [None; 4];
        let length_unit = Some("mm".into());
        Self { ratio, swing, stroke, rocker, linkage: None, min_transmission, length_unit }
    }

    /// The linkage, or why there is none.
    pub fn design(&self) -> Result<Design> {
        require("ratio", (1.0..f64::INFINITY).contains(&self.ratio), "a number of at least 1")?;
        require("linkage", self.linkage != Some(Linkage::SliderCrank), "another kind")?;
        require_finite("min_transmission", self.min_transmission.as_slice())?;
        require_positive("stroke", self.stroke)?;
        require_positive("rocker", self.rocker)?;
        let draft = match (self.linkage, self.stroke, self.swing.or(self.rocker)) {
            (None | Some(Linkage::SlottedLever), Some(stroke), None) => {
                self.slotted_lever(stroke)?
            }
            (Some(Linkage::SlottedLever), ..) => {
                let help = "give it `<stroke>`, without `<swing>` or `<rocker>`";
                let cause = "the ratio alone fixes the swing of a slotted lever";
                return Err(Error::request(cause, help));
            }
            _ => self.crank_rocker()?,
        };
        let no_fit = |reason| Error::no_fit(reason, "ask for a smaller ratio or swing");
        let rejected = |defect| no_fit(format!("the best linkage is rejected: {defect}"));
        let (design, worst) = self.review(draft).map_err(rejected)?;
        if let Some(least) = self.min_transmission.filter(|&least| worst < least) {
            let [worst, least] = [worst, least].map(|angle| Notation::degrees().brief(angle));
            let found = format!("the best transmission angle found is {worst}");
            return Err(no_fit(format!("{found}, and {least} is required")));
        }
        Ok(design)
    }

    /// The crank turns through half a turn, plus or minus this, in each stroke.
    fn imbalance(&self) -> f64 {
        PI * (self.ratio - 1.0) / (self.ratio + 1.0)
    }

    /// The stroke is the chord of the rocker's arc: stroke = 2 rocker sin(swing / 2).
    fn swing_and_rocker(&self) -> Result<(f64, f64)> {
        require_positive("swing", self.swing)?;
        let (swing, rocker) = match (self.swing, self.stroke, self.rocker) {
            (Some(swing), None, rocker) => (swing, rocker.unwrap_or(0.1)),
            (Some(swing), Some(stroke), None) => (swing, 0.5 * stroke / (0.5 * swing).sin()),
            (None, Some(stroke), Some(rocker)) => {
                (2.0 * (0.5 * stroke / rocker).min(1.0).asin(), rocker)
            }
            _ => {
                return Err(Error::request(
                    "a crank-rocker takes a swing, or two of swing, stroke and rocker",
                    "give `<swing>`, or `<stroke>` with one of `<swing>` and `<rocker>`",
                ));
            }
        };
        if swing >= PI {
            let help = "ask for a smaller swing, or a stroke below twice the rocker";
            return Err(Error::no_fit("a crank-rocker swings through less than 180 deg", help));
        }
        Ok((swing, rocker))
    }

    fn crank_rocker(&self) -> Result<Draft> {
        let (swing, rocker) = self.swing_and_rocker()?;
        let sides = [-1.0, 1.0].map(|side| Proportions::best(self.imbalance(), swing, side));
        let best =
            sides.into_iter().flatten().max_by(|a, b| a.transmission.total_cmp(&b.transmission));
        let help = "ask for a smaller ratio, or for a slotted lever";
        let best = best.ok_or(Error::no_fit("no crank-rocker has this ratio and swing", help))?;
        let [ground, crank, coupler] = best.lengths;
        // Assembled with the crank and the coupler in line.
        let stretched = crank + coupler;
        let theta =
            ((stretched * stretched + ground * ground - 1.0) / (2.0 * stretched * ground)).acos();
        let lengths = Notation::lengths(&self.length_unit, 0.1 * rocker)?;
        let [d, a, b, c] = [ground, crank, coupler, 1.0].map(|it| lengths.exact(it * rocker));
        let pin = lengths.point(polar(stretched * rocker, theta), ROUGH);
        let theta = Notation::degrees().write(theta, ROUGH + 2);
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
        let travel = ("swing", Notation::degrees(), swing);
        Ok(Draft { statements, kind: "crank-rocker", travel })
    }

    /// The lever swings through the imbalance. The ram's line halves the height of the arc of the
    /// lever's tip, which keeps the rod as level as it can be.
    fn slotted_lever(&self, stroke: f64) -> Result<Draft> {
        if self.ratio == 1.0 {
            let help = "give `<swing>` for a crank-rocker";
            return Err(Error::no_fit("a slotted lever cannot have a ratio of 1", help));
        }
        let (sin, cos) = (0.5 * self.imbalance()).sin_cos();
        let lever = 0.5 * stroke / sin;
        // The block stays within nine tenths of the lever.
        let centres = 0.9 * lever / (1.0 + sin);
        let rise = 0.5 * lever * (1.0 - cos);
        // A rod that came into line with the lever would turn the ram back early.
        let rod = (0.5 * stroke).max(2.0 * rise / cos);
        let lengths = Notation::lengths(&self.length_unit, 0.1 * stroke)?;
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
        Ok(Draft { statements, kind: "slotted lever", travel: ("stroke", lengths, stroke) })
    }

    /// The design, and how near its transmission angle comes to 0° or 180°.
    fn review(&self, draft: Draft) -> Result<(Design, f64), Defect> {
        let Draft { statements, kind, travel: (noun, notation, wanted) } = draft;
        let mechanism = compiled(&statements)?;
        let summary = mechanism.summary().ok_or("its crank does not turn")?;
        let swept = summary.outputs[0].1.as_ref().map_err(|_| "it locks")?;
        let ratio = swept.extremes.time_ratio.filter(|_| swept.limit_positions.len() == 2);
        let ratio = ratio.ok_or("it does not make two plain strokes")?;
        let (travel, plain) = (swept.extremes.swing(), Notation::new(None, 1.0));
        let errors = [(ratio - self.ratio).abs(), (travel - wanted).abs()];
        let (ratio, travel) = (plain.write(ratio, 8), notation.write(travel, 8));
        let reached = format!("time ratio {ratio} and {noun} {travel}");
        if errors[0] > 1e-6 * self.ratio || errors[1] > 1e-6 * wanted {
            return Err(format!("it has {reached}"));
        }
        let (angles, worst) = transmission(&mechanism, [0.0, TAU]).ok_or("it locks")?;
        let (in_ratio, in_travel) = (plain.error(errors[0]), notation.error(errors[1]));
        let error = format!("error at most {in_ratio} in the ratio and {in_travel} in the {noun}");
        let findings = vec![format!("a {kind} with {reached}"), error, angles];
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
        // The transmission angle is extreme where the crank lies along the ground.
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
