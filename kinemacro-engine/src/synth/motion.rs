//! Motion generation: a four-bar whose coupler carries a body through given poses.

use std::f64::consts::{PI, TAU};

use kinemacro::nalgebra::{Isometry2, Point2};
use kinemacro_core::model::Dimension;

use super::review::{Defect, PrecisionPoint, compiled, in_reach, running, visit};
use super::writing::{EXACT, Notation, ROUGH};
use super::{
    Design, Misfit, Vector, change_point, common_unit, hull, require_finite, roles, wrapped,
};
use crate::table::Table;
use crate::{Error, Result};

/// With two poses, a pivot is tried in this many places each way along its line.
const PLACES: i32 = 12;
/// So many of the most promising linkages are analysed.
const ANALYSED: usize = 40;

/// A four-bar that carries a body through two or three poses.
///
/// Choose one pivot for each of the two side links: where it is fixed, or where it holds the body.
/// Three poses then fix the other end. With two, it is placed for a good transmission angle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motion {
    /// In order, the x and y of the body's origin and the angle of its x-axis.
    pub poses: Vec<[f64; 3]>,
    /// Pivots on the ground, in world coordinates.
    pub fixed: Vec<[f64; 2]>,
    /// Pivots on the body, in the body's coordinates.
    pub moving: Vec<[f64; 2]>,
    /// The unit in which lengths are written, by default "mm". Without one they are plain numbers.
    pub length_unit: Option<String>,
}

type Pose = Isometry2<f64>;

/// A link between the ground and the body.
#[derive(Clone, Copy, Debug)]
struct Side {
    fixed: Vector,
    /// In the frame of the body.
    moving: Vector,
    /// Whether the fixed pivot is the one that was chosen.
    is_fixed: bool,
}

/// The poses, and how lengths are written.
struct Task {
    poses: Vec<Pose>,
    lengths: Notation,
    size: f64,
}

impl Motion {
    /// With no pivots yet.
    pub fn new(poses: &[[f64; 3]]) -> Self {
        let (poses, length_unit) = (poses.to_vec(), Some("mm".into()));
        Self { poses, fixed: Vec::new(), moving: Vec::new(), length_unit }
    }

    /// The same from the three columns of a table, and in its unit of length.
    pub fn from_table(table: &Table) -> Result<Self> {
        let [x, y, angle] = roles::pose(table)?;
        let [x, y] = [x, y].map(|it| table.quantities(it, Dimension::LENGTH, f64::INFINITY));
        let (axes, mut poses, mut lengths) = ([x?, y?], Vec::new(), Vec::new());
        for (row, angle) in table.angles(angle)?.into_iter().enumerate() {
            let [x, y] = axes.each_ref().map(|(axis, unit)| (axis[row], unit.map(|it| it.symbol)));
            poses.push([x.0, y.0, angle]);
            lengths.extend([x, y]);
        }
        Ok(Self { length_unit: common_unit(&lengths)?, ..Self::new(&poses) })
    }

    /// The linkage, or why there is none.
    pub fn design(&self) -> Result<Design> {
        if !(2..=3).contains(&self.poses.len()) {
            return Err(Error::request(
                format!("this takes two or three poses, not {}", self.poses.len()),
                "for more, design for three of them and refine it with `<Fit>`",
            ));
        }
        if self.fixed.len() + self.moving.len() != 2 {
            let help = "give `<fixed>` twice, `<moving>` twice, or each once";
            return Err(Error::request("each of the two side links needs one chosen pivot", help));
        }
        require_finite("poses", self.poses.as_flattened())?;
        require_finite("fixed", self.fixed.as_flattened())?;
        require_finite("moving", self.moving.as_flattened())?;
        let pivots: Vec<Vector> =
            self.fixed.iter().chain(&self.moving).map(|&it| it.into()).collect();
        let poses: Vec<Pose> =
            self.poses.iter().map(|&[x, y, angle]| Pose::new([x, y].into(), angle)).collect();
        let is_fixed = |at: usize| at < self.fixed.len();
        let in_world = |at: usize| {
            if is_fixed(at) { pivots[at] } else { carried(&poses[0], pivots[at]) }
        };
        let points = poses.iter().map(|pose| pose.translation.vector).chain([0, 1].map(in_world));
        let size = points.map(|it| (it - poses[0].translation.vector).norm()).fold(0.0, f64::max);
        let task = Task { poses, lengths: Notation::lengths(&self.length_unit, 0.1 * size)?, size };

        let help = "choose other pivots";
        let [first, second] = [0, 1].map(|at| {
            let sides = task.sides(pivots[at], is_fixed(at));
            let pivot = task.lengths.point(pivots[at], ROUGH);
            let reason = format!("no link of finite length fits the pivot {pivot}: its places relative to the poses coincide or lie in line");
            if sides.is_empty() { Err(Error::no_fit(reason, help)) } else { Ok(sides) }
        });
        let (first, second) = (first?, second?);
        let mut pairs: Vec<[Side; 2]> =
            first.iter().flat_map(|&a| second.iter().map(move |&b| [a, b])).collect();
        pairs.sort_by(|&a, &b| task.merit(b).total_cmp(&task.merit(a)));
        pairs.truncate(ANALYSED);
        let mut defects = Vec::new();
        for sides in pairs.iter().copied().chain(pairs.iter().map(|&[a, b]| [b, a])) {
            match task.review(sides) {
                Ok(design) => return Ok(design),
                Err(defect) => defects.push(defect),
            }
        }
        let (first, second) = (&defects[0], &defects[pairs.len()]);
        let rejected = "the linkage through these poses is rejected";
        let reason = if first == second {
            format!("{rejected}, whichever link drives: {first}")
        } else {
            format!("{rejected}: driven at the first pivot, {first}; at the second, {second}")
        };
        Err(Error::no_fit(reason, help))
    }
}

impl Task {
    /// The links that have `pivot` at one end. Seen from the other body, the pivot takes a place
    /// in each pose, and the link's other end is equally far from them all.
    fn sides(&self, pivot: Vector, is_fixed: bool) -> Vec<Side> {
        let place = |pose: &Pose| carried(&if is_fixed { pose.inverse() } else { *pose }, pivot);
        let places: Vec<Vector> = self.poses.iter().map(place).collect();
        let across = |v: Vector| Vector::new(-v.y, v.x);
        let (origin, u) = (places[0], places[1] - places[0]);
        let centres = match places.get(2).map(|third| third - origin) {
            Some(v) => vec![
                origin + across(u * v.norm_squared() - v * u.norm_squared()) / (2.0 * u.perp(&v)),
            ],
            None => {
                let step = across(u) * (2.0 * self.size / f64::from(PLACES) / u.norm());
                (-PLACES..=PLACES).map(|at| origin + 0.5 * u + step * f64::from(at)).collect()
            }
        };
        let is_finite =
            |centre: &Vector| (1e-6..1e6).contains(&((centre - origin).norm() / self.size));
        let side = |centre| {
            let (fixed, moving) = if is_fixed { (pivot, centre) } else { (centre, pivot) };
            Side { fixed, moving, is_fixed }
        };
        centres.into_iter().filter(is_finite).map(side).collect()
    }

    /// The worst sine of the transmission angle in the poses, less a little for bulk and for links
    /// of very different lengths. It is negative if the poses are on different branches.
    fn merit(&self, [crank, rocker]: [Side; 2]) -> f64 {
        let arms = |pose: &Pose| {
            let pin = carried(pose, rocker.moving);
            [pin - carried(pose, crank.moving), pin - rocker.fixed]
        };
        let sine = |[a, b]: [Vector; 2]| a.perp(&b) / (a.norm() * b.norm()).max(f64::MIN_POSITIVE);
        let [low, high] = hull(self.poses.iter().map(arms).map(sine));
        let others =
            [crank.fixed - rocker.fixed, carried(&self.poses[0], crank.moving) - crank.fixed];
        let [shortest, longest] =
            hull(arms(&self.poses[0]).iter().chain(&others).map(Vector::norm));
        low.max(-high) - 0.05 * (longest / self.size) - 0.02 * (longest / shortest).min(1e3)
    }

    fn review(&self, sides: [Side; 2]) -> Result<Design, Defect> {
        let [crank, rocker] = sides;
        let point = |(at, pose)| {
            let arm = carried(pose, crank.moving) - crank.fixed;
            let (name, pin) = (format!("pose {}", at + 1), carried(pose, rocker.moving));
            PrecisionPoint { name, input: arm.y.atan2(arm.x), pin }
        };
        let mut points: Vec<PrecisionPoint> = self.poses.iter().enumerate().map(point).collect();
        // A crank that turns fully meets three poses in order if it turns the right way.
        let start = points[0].input;
        let ahead: Vec<f64> =
            points.iter().map(|point| (point.input - start).rem_euclid(TAU)).collect();
        let is_clockwise = ahead[1] > ahead.get(2).copied().unwrap_or(PI);
        for (point, ahead) in points.iter_mut().zip(ahead).skip(1) {
            point.input = start + ahead - if is_clockwise { TAU } else { 0.0 };
        }
        let draft = compiled(&self.statements(sides, &points[0], ""))?;
        // The poses leave the turn open, so a link that rocks takes the one that it can reach.
        for point in &mut points {
            point.input = in_reach(&draft, point.input).unwrap_or(point.input);
        }
        visit(&draft, &points)?;
        let inputs: Vec<f64> = points.iter().map(|point| point.input).collect();
        if let [first, second, third] = inputs[..]
            && (second - first) * (third - second) <= 0.0
        {
            return Err("it meets the poses out of order (an order defect)".to_owned());
        }
        let degrees = Notation::degrees();
        let over = format!(" over {}", degrees.range(hull(inputs.iter().copied())));
        let statements = self.statements(sides, &points[0], &over);
        let mechanism = compiled(&statements)?;
        let (outputs, mut shifts, mut turns) = (mechanism.definition().outputs(), vec![], vec![]);
        for (&input, pose) in inputs.iter().zip(&self.poses) {
            let state = mechanism.position(&[input]).map_err(|_| "it locks at a pose")?;
            let [x, y, angle] = [0, 1, 2].map(|at| state.coordinates[outputs[at]].value());
            shifts.push((Vector::new(x, y) - pose.translation.vector).norm());
            turns.push(wrapped(angle - pose.rotation.angle(), TAU));
        }
        let (shift, turn) = (Misfit::of(&shifts).worst, Misfit::of(&turns).worst);
        let error =
            format!("error at most {} and {}", self.lengths.error(shift), degrees.error(turn));
        if shift > 1e-6 * self.size || turn > 1e-6 {
            return Err(format!("it misses a pose, with an {error}"));
        }
        let at: Vec<_> = inputs.iter().map(|&input| degrees.exact(input)).collect();
        let method = format!("a four-bar through {} poses, at theta = {}", at.len(), at.join(", "));
        let findings = [vec![method, error], running(&mechanism, &inputs)].concat();
        Ok(Design { findings, statements })
    }

    /// The pivots A, D, B and C and the lengths of the crank and the rocker, as they are written.
    fn dimensions(&self, sides @ [crank, rocker]: [Side; 2]) -> ([Vector; 4], [f64; 2]) {
        let rounded = |length: f64| self.lengths.as_written(length, EXACT);
        let [a, mut d, b, mut c] =
            [crank.fixed, rocker.fixed, crank.moving, rocker.moving].map(|it| it.map(rounded));
        let [first, second] =
            sides.map(|side| rounded((carried(&self.poses[0], side.moving) - side.fixed).norm()));
        // A change point is made exact by moving the pivot of the rocker that was not chosen.
        let (kept, from, moved) =
            if rocker.is_fixed { (d - a, b, &mut c) } else { (c - b, a, &mut d) };
        let span = (*moved - from).norm();
        let [_, first, wanted, second] = change_point::four_bar([kept.norm(), first, span, second]);
        if wanted != span {
            *moved = from + (*moved - from) * (wanted / span);
        }
        ([a, d, b, c], [first, second])
    }

    fn statements(&self, sides: [Side; 2], start: &PrecisionPoint, over: &str) -> String {
        let (pose, degrees) = (&self.poses[0], Notation::degrees());
        let (pivots, lengths) = self.dimensions(sides);
        let pivots = ["a", "d", "b", "c"].into_iter().zip(pivots).map(|(name, at)| {
            let [x, y] = [at.x, at.y].map(|it| self.lengths.full(it));
            format!("param {name}_x = {x};\nparam {name}_y = {y};\n")
        });
        let pivots: String = pivots.collect();
        let [a, c] = lengths.map(|it| self.lengths.full(it));
        let (theta, pin) = (degrees.exact(start.input), self.lengths.point(start.pin, ROUGH));
        let angle = degrees.write(pose.rotation.angle(), ROUGH);
        format!(
            "{pivots}param crank_length = {a};\n\
             param rocker_length = {c};\n\
             ground {{ A: (a_x, a_y), D: (d_x, d_y) }}\n\
             link crank  {{ A, B: crank_length }}\n\
             link body   {{ P, B: (b_x, b_y), C: (c_x, c_y) }}\n\
             link rocker {{ D, C: rocker_length }}\n\
             input theta = angle(crank){over};\n\
             output x = x(P);\n\
             output y = y(P);\n\
             output angle = angle(body);\n\
             assemble {{ theta: {theta}, C: {pin}, body: {angle} }}\n"
        )
    }
}

/// Where a point of the body is in a pose.
fn carried(pose: &Pose, point: Vector) -> Vector {
    (pose * Point2::from(point)).coords
}
