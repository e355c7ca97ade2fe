//! Motion generation: a four-bar whose coupler carries a body through given poses.

use std::f64::consts::{PI, TAU};
use std::path::PathBuf;

use kinemacro::nalgebra::{Isometry2, Point2};
use kinemacro_core::model::Dimension;

use super::given::{Given, Length, common_unit};
use super::review::{Defect, Stop, in_reach, running, visit, with_machine};
use super::writing::{EXACT, Notation, ROUGH};
use super::{Design, Misfit, Vector, change_point, hull, nothing_fits, roles, wrapped};
use crate::failure::Failure;
use crate::output::Output;
use crate::sheet::SheetFlags;

/// With two poses, a pivot is tried in this many places each way along its line.
const PLACES: i32 = 12;
/// So many of the most promising linkages are analysed.
const ANALYSED: usize = 40;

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
    /// Where the definition goes.
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    sheet: SheetFlags,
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
    /// The linkage, or why there is none.
    pub fn design(&self) -> Result<Design, Failure> {
        let (mut lengths, angles) = self.poses()?;
        if !(2..=3).contains(&angles.len()) {
            return Err(Failure::call(
                format!("this takes two or three poses, not {}", angles.len()),
                "for more, design for three of them and refine it with `kinemacro synth fit`",
            ));
        }
        if self.fixed.len() + self.moving.len() != 2 {
            let help = "give `--fixed` twice, `--moving` twice, or each once";
            return Err(Failure::call("each of the two side links needs one chosen pivot", help));
        }
        for (flag, pivots) in [("--fixed", &self.fixed), ("--moving", &self.moving)] {
            for given in pivots.iter().flatten() {
                lengths.push(given.length(flag)?);
            }
        }
        let points: Vec<_> =
            lengths.chunks(2).map(|it| Vector::new(it[0].value, it[1].value)).collect();
        let (origins, pivots) = points.split_at(angles.len());
        let poses: Vec<Pose> =
            origins.iter().zip(angles).map(|(&at, angle)| Pose::new(at, angle)).collect();
        let is_fixed = |at: usize| at < self.fixed.len();
        let in_world = |at: usize| {
            if is_fixed(at) { pivots[at] } else { carried(&poses[0], pivots[at]) }
        };
        let spread = origins.iter().copied().chain([0, 1].map(in_world));
        let size = spread.map(|point| (point - origins[0]).norm()).fold(0.0, f64::max);
        let task = Task { poses, lengths: Notation::new(common_unit(&lengths)?, 0.1 * size), size };

        let help = "choose other pivots";
        let [first, second] = [0, 1].map(|at| {
            let sides = task.sides(pivots[at], is_fixed(at));
            let pivot = task.lengths.point(pivots[at], ROUGH);
            let reason = format!("no link of finite length fits the pivot {pivot}: its places relative to the poses coincide or lie in line");
            if sides.is_empty() { Err(nothing_fits(reason, help)) } else { Ok(sides) }
        });
        let (first, second) = (first?, second?);
        let mut pairs: Vec<[Side; 2]> =
            first.iter().flat_map(|&a| second.iter().map(move |&b| [a, b])).collect();
        pairs.sort_by(|&a, &b| task.promise(b).total_cmp(&task.promise(a)));
        pairs.truncate(ANALYSED);
        let mut defects = Vec::new();
        for sides in pairs.iter().copied().chain(pairs.iter().map(|&[a, b]| [b, a])) {
            match task.review(sides) {
                Ok(design) => return Ok(design),
                Err(defect) => defects.push(defect),
            }
        }
        let (first, second) = (&defects[0], &defects[pairs.len()]);
        let reason = if first == second {
            format!("the linkage through these poses is rejected, whichever link drives: {first}")
        } else {
            format!(
                "the linkage through these poses is rejected: driven at the first pivot, {first}; at the second, {second}"
            )
        };
        Err(nothing_fits(reason, help))
    }

    /// The x and y of each pose in turn, and the angles.
    fn poses(&self) -> Result<(Vec<Length>, Vec<f64>), Failure> {
        let Some(path) = &self.target else {
            let lengths =
                self.pose.iter().flat_map(|pose| &pose[..2]).map(|it| it.length("--pose"));
            let angles = self.pose.iter().map(|pose| pose[2].angle("--pose"));
            return Ok((lengths.collect::<Result<_, _>>()?, angles.collect::<Result<_, _>>()?));
        };
        let sheet = self.sheet.read(path)?;
        let columns = roles::pose(&sheet)?;
        let [x, y] =
            [0, 1].map(|at| sheet.quantities(columns[at], Dimension::LENGTH, f64::INFINITY));
        let (axes, angles) = ([x?, y?], sheet.angles(columns[2])?);
        let origin = |row: usize| {
            axes.each_ref().map(|axis| Length { value: axis.values[row], unit: axis.unit })
        };
        Ok(((0..angles.len()).flat_map(origin).collect(), angles))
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
            if is_fixed {
                Side { fixed: pivot, moving: centre, is_fixed }
            } else {
                Side { fixed: centre, moving: pivot, is_fixed }
            }
        };
        centres.into_iter().filter(is_finite).map(side).collect()
    }

    /// The worst sine of the transmission angle in the poses, less a little for bulk and for links
    /// of very different lengths. It is negative if the poses are on different branches.
    fn promise(&self, [crank, rocker]: [Side; 2]) -> f64 {
        let arms = |pose: &Pose| {
            let pin = carried(pose, rocker.moving);
            [pin - carried(pose, crank.moving), pin - rocker.fixed]
        };
        let sines = self
            .poses
            .iter()
            .map(arms)
            .map(|[a, b]| a.perp(&b) / (a.norm() * b.norm()).max(f64::MIN_POSITIVE));
        let [low, high] = hull(sines);
        let others =
            [crank.fixed - rocker.fixed, carried(&self.poses[0], crank.moving) - crank.fixed];
        let [shortest, longest] =
            hull(arms(&self.poses[0]).iter().chain(&others).map(Vector::norm));
        low.max(-high) - 0.05 * (longest / self.size) - 0.02 * (longest / shortest).min(1e3)
    }

    fn review(&self, sides: [Side; 2]) -> Result<Design, Defect> {
        let [crank, rocker] = sides;
        let stop = |(at, pose)| {
            let arm = carried(pose, crank.moving) - crank.fixed;
            Stop {
                name: format!("pose {}", at + 1),
                input: arm.y.atan2(arm.x),
                pin: carried(pose, rocker.moving),
            }
        };
        let mut stops: Vec<Stop> = self.poses.iter().enumerate().map(stop).collect();
        // A crank that turns fully meets three poses in order if it turns the right way.
        let start = stops[0].input;
        let ahead: Vec<f64> =
            stops.iter().map(|stop| (stop.input - start).rem_euclid(TAU)).collect();
        let is_clockwise = ahead[1] > ahead.get(2).copied().unwrap_or(PI);
        for (stop, ahead) in stops.iter_mut().zip(ahead).skip(1) {
            stop.input = start + ahead - if is_clockwise { TAU } else { 0.0 };
        }
        with_machine(&self.statements(sides, &stops[0], ""), |machine| {
            // The poses leave the turn open, so a link that rocks takes the one that it can reach.
            for stop in &mut stops {
                stop.input = in_reach(machine.solution(), stop.input).unwrap_or(stop.input);
            }
            visit(machine, &stops)
        })?;
        let inputs: Vec<f64> = stops.iter().map(|stop| stop.input).collect();
        if let [first, second, third] = inputs[..]
            && (second - first) * (third - second) <= 0.0
        {
            return Err("it meets the poses out of order (an order defect)".to_owned());
        }
        let degrees = Notation::degrees();
        let over = format!(" over {}", degrees.range(hull(inputs.iter().copied())));
        let statements = self.statements(sides, &stops[0], &over);
        let findings = with_machine(&statements, |machine| {
            let (outputs, mut shifts, mut turns) =
                (machine.model().outputs(), Vec::new(), Vec::new());
            for (&input, pose) in inputs.iter().zip(&self.poses) {
                let state = machine.position(&[input]).map_err(|_| "it locks at a pose")?;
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
            let method =
                format!("a four-bar through {} poses, at theta = {}", at.len(), at.join(", "));
            Ok([vec![method, error], running(machine, &inputs)].concat())
        })?;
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

    fn statements(&self, sides: [Side; 2], start: &Stop, over: &str) -> String {
        let (pose, degrees) = (&self.poses[0], Notation::degrees());
        let (pivots, lengths) = self.dimensions(sides);
        let pivots = ["a", "d", "b", "c"].into_iter().zip(pivots).map(|(name, at)| {
            let [x, y] = [at.x, at.y].map(|it| self.lengths.full(it));
            format!("param {name}_x = {x};\nparam {name}_y = {y};\n")
        });
        let [a, c] = lengths.map(|it| self.lengths.full(it));
        let (theta, pin) = (degrees.exact(start.input), self.lengths.point(start.pin, ROUGH));
        let (pivots, angle) =
            (pivots.collect::<String>(), degrees.write(pose.rotation.angle(), ROUGH));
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
