//! One loop in closed form. Below, d is the known vector that the unknown legs must span.

use super::check::{Check, Fault, FaultKind};
use super::pose::{Conditioning, Outcome, Pose, Sensitivity, System, least_margin};
use super::rotation::Rotation;
use crate::expr::{Cond, Expr, Order, Vec2};
use crate::plan::{Contour, Dyad, DyadKind, Single, StepId, Symbol, UnknownId};

/// What a construction reports about its two unknowns.
struct Construction<'g> {
    /// The x-axis of the frame in which the equations of the rates are simplest.
    axis: Vec2<'g>,
    /// In that frame, how the loop opens at a unit rate of each unknown.
    columns: [Vec2<'g>; 2],
    /// Their cross product, in a form that loses nothing near zero.
    determinant: Expr<'g>,
    /// One over that.
    reciprocal: Expr<'g>,
    conditioning: Conditioning<'g>,
    /// The rounding error of the margin, in ulps of 1.
    noise: Expr<'g>,
    /// As in [`Sensitivity`].
    room: Expr<'g>,
    lengths: Vec<Expr<'g>>,
    steepness: Expr<'g>,
    /// Whether the links meet.
    reaches: Cond<'g>,
    /// Whether they meet in one place only.
    is_definite: Cond<'g>,
}

impl<'a, 'g> Pose<'a, 'g> {
    pub(super) fn solve_dyad(&mut self, step: StepId, dyad: &'a Dyad<'g>) -> Outcome<'a, 'g> {
        let (contour, sign) = (&dyad.contour, self.choice.signs[step]);
        self.plan.unknowns_of(step).for_each(|unknown| self.count_turns(step, dyad, unknown));
        let (unknowns, found) = match dyad.kind {
            DyadKind::TwoTurns(first, second) => {
                ([first, second], self.two_turns(contour, [first, second], sign))
            }
            DyadKind::TurnAndSlide(turn, slide) => {
                ([turn, slide], self.turn_and_slide(contour, turn, slide, sign))
            }
            DyadKind::TurningSlide(turn, slide) => {
                ([turn, slide], self.turning_slide(contour, turn, slide, sign))
            }
            DyadKind::TwoSlides(first, second) => {
                ([first, second], self.two_slides(contour, [first, second]))
            }
            DyadKind::Single(single) => {
                let Leftover { system, miss, .. } = self.solve_single(contour, single);
                let outcome = self.redundant(miss.abs(), self.scale_of(contour), &dyad.label);
                return Outcome { systems: vec![system], ..outcome };
            }
        };
        let Construction { axis, determinant, reciprocal, conditioning, .. } = found;
        let [first, second] = found.columns;
        conditioning.margin.named(|| format!("{}_margin", dyad.label.joint));
        let positional = |holds, kind| Check {
            implied_from: Some(Order::Velocity),
            ..Check::position(holds, Fault::at(kind, &dyad.label))
        };
        let least_margin = self.least_margin_of(step) * found.noise;
        let is_regular = conditioning.margin.above(least_margin);
        let checks = vec![
            positional(found.reaches, FaultKind::Unreachable),
            positional(found.is_definite, FaultKind::Singular),
            Check::new(is_regular, Order::Velocity, Fault::at(FaultKind::Singular, &dyad.label)),
        ];
        let system = System {
            rows: vec![(contour, axis), (contour, axis.perp())],
            unknowns: unknowns.to_vec(),
            adjugate: vec![vec![second.y, -second.x], vec![-first.y, first.x]],
            determinant: Some(determinant),
            reciprocal: reciprocal.named(|| format!("{}_inverse_det", dyad.label.joint)),
        };
        let Construction { room, lengths, steepness, .. } = found;
        let sensitivity = Some(Sensitivity { room, lengths, steepness, least_margin });
        Outcome { checks, conditioning: Some(conditioning), sensitivity, systems: vec![system] }
    }

    /// RRR: R₁a + R₂b = d. The circles must meet: |a − b| ≤ |d| ≤ a + b, and d must not vanish.
    fn two_turns(
        &mut self,
        contour: &Contour<'g>,
        turns: [UnknownId; 2],
        sign: Expr<'g>,
    ) -> Construction<'g> {
        let (d, arms) =
            (self.remainder(contour, &turns), turns.map(|turn| self.arm(contour, turn)));
        let [a, b] = arms.map(Vec2::norm);
        let (longest, shortest, product) = (a + b, (a - b).abs(), a * b);
        // Lengths squared count in units of 2ab, so that no power of a length can overflow. Only
        // `f64` has the range to save itself that multiplication.
        let unit = 0.5 * product.recip();
        let (scale, to_unit) = match unit.as_constant() {
            Some(unit) if (1e-60..1e60).contains(&unit) => {
                (self.graph.by_precision(1.0, unit), self.graph.by_precision(unit, 1.0))
            }
            _ => (unit, self.graph.constant(1.0)),
        };
        let (d_squared, scaled) = (d.norm_squared(), |length: Expr<'g>| length.squared() * scale);
        let spread = d_squared * scale;
        // Heron's formula. In those units it is the square of the sine of the angle between the links.
        let heron = (scaled(longest) - spread) * (spread - scaled(shortest));
        let (margin, root) = (heron * to_unit.squared(), heron.max(0.0).sqrt() * sign);
        let (per_d_squared, per_root) = (d_squared.recip(), 0.5 * scale.recip());
        let along = 0.5 + 0.5 * (arms[0].norm_squared() - arms[1].norm_squared()) * per_d_squared;
        // The root is the last thing to be ready, so it enters last.
        let (foot, height) = (d * along, d.perp() * (per_root * per_d_squared) * root);
        let rest = if along.is_fixed() { d * (1.0 - along) } else { d - foot };
        let (first, second) = (foot + height, rest - height);
        self.rotations[turns[0]] = Some(Rotation::taking(arms[0], first));
        self.rotations[turns[1]] = Some(Rotation::taking(arms[1], second));

        let (play, distance) = (self.play() * longest, d.norm());
        // Only links of nearly equal length can bring the two ends together.
        let lengths = shortest.as_constant().zip(longest.as_constant());
        let may_fold = !lengths.is_some_and(|(least, most)| least > 0.02 * most);
        Construction {
            axis: Vec2::unit_x(self.graph),
            columns: [first.perp(), second.perp()],
            determinant: -per_root * root,
            reciprocal: -per_root.recip() / root,
            conditioning: conditioning(
                margin,
                (longest - distance).min(distance - shortest),
                longest,
            ),
            noise: 0.5 * (longest.squared() * unit),
            room: margin,
            lengths: vec![d.x, d.y, a, b],
            steepness: 4.0 * (longest * unit),
            reaches: spread.at_most(scaled(longest + play))
                & spread.at_least(scaled((shortest - play).max(0.0))),
            is_definite: if may_fold {
                spread.above(0.5 * least_margin(self.graph) / to_unit)
            } else {
                self.graph.truth(true)
            },
        }
    }

    /// RRP: Ra + su = d. The circle must reach the line: |u × d| ≤ a.
    fn turn_and_slide(
        &mut self,
        contour: &Contour<'g>,
        turn: UnknownId,
        slide: UnknownId,
        sign: Expr<'g>,
    ) -> Construction<'g> {
        let (d, arm) = (self.remainder(contour, &[turn]), self.arm(contour, turn));
        let u = self.track(contour, slide, None);
        let (a, across) = (arm.norm(), u.cross(d));
        let discriminant = arm.norm_squared() - across.squared();
        let square = discriminant.max(0.0);
        let along = square.sqrt() * sign;
        let world = u * along + u.perp() * across;
        self.rotations[turn] = Some(Rotation::taking(arm, world));
        self.values[slide] = Some(u.dot(d) - along);
        let margin = discriminant * arm.norm_squared().recip();
        Construction {
            axis: u,
            columns: [Vec2::new(-across, along), Vec2::unit_x(self.graph)],
            determinant: -along,
            reciprocal: -square.recip_sqrt() * sign,
            conditioning: conditioning(margin, a - across.abs(), a),
            room: margin,
            lengths: vec![across, a],
            steepness: 2.0 / a,
            noise: self.graph.constant(1.0),
            reaches: across.abs().at_most(a + a * self.play()),
            is_definite: self.graph.truth(true),
        }
    }

    /// RPR: R(a + su) = d. The pins must be no closer than the slot's offset |u × a|, and apart.
    fn turning_slide(
        &mut self,
        contour: &Contour<'g>,
        turn: UnknownId,
        slide: UnknownId,
        sign: Expr<'g>,
    ) -> Construction<'g> {
        let (d, arm) = (self.remainder(contour, &[turn]), self.arm(contour, turn));
        let u = self.track(contour, slide, Some(turn));
        let (offset, d_squared, scale) = (u.cross(arm), d.norm_squared(), self.scale_of(contour));
        let discriminant = d_squared - offset.squared();
        let square = if offset.is_zero() { discriminant } else { discriminant.max(0.0) };
        let (along, per_along) = (square.sqrt() * sign, square.recip_sqrt() * sign);
        let rotation = if offset.is_zero() {
            Rotation::taking_with_norm(u * along, d, along.squared())
                .with_unit((d * per_along).turn(u.conjugate()))
        } else {
            Rotation::taking_with_norm(u * along + u.perp() * offset, d, d_squared)
        };
        self.rotations[turn] = Some(rotation);
        self.values[slide] = Some(along - u.dot(arm));
        let nearest = (offset.abs() - self.play() * scale).max(0.0);
        let per_area = scale.squared().recip();
        Construction {
            axis: rotation.apply(u),
            columns: [Vec2::new(-offset, along), Vec2::unit_x(self.graph)],
            determinant: -along,
            reciprocal: -per_along,
            conditioning: conditioning(discriminant * per_area, d.norm() - offset.abs(), scale),
            noise: self.graph.constant(1.0),
            room: (discriminant * per_area).min(1.0),
            lengths: vec![d.x, d.y, offset],
            steepness: 4.0 / scale,
            reaches: if offset.is_zero() {
                self.graph.truth(true)
            } else {
                d_squared.at_least(nearest.squared())
            },
            is_definite: (d_squared * per_area).above(least_margin(self.graph)),
        }
    }

    /// PRP and RPP: su + tw = d. The guides must not be parallel.
    fn two_slides(&mut self, contour: &Contour<'g>, slides: [UnknownId; 2]) -> Construction<'g> {
        let (d, [u, w]) =
            (self.remainder(contour, &[]), slides.map(|slide| self.track(contour, slide, None)));
        let (determinant, scale) = (u.cross(w), self.scale_of(contour));
        let travels = [d.cross(w), u.cross(d)].map(|area| area * determinant.recip());
        (self.values[slides[0]], self.values[slides[1]]) = (Some(travels[0]), Some(travels[1]));
        Construction {
            axis: Vec2::unit_x(self.graph),
            columns: [u, w],
            determinant,
            reciprocal: determinant.recip(),
            conditioning: conditioning(determinant.squared(), determinant.abs() * scale, scale),
            noise: self.graph.constant(1.0),
            room: determinant.abs(),
            // The travels count too, since they may run off to infinity.
            lengths: vec![determinant * scale, travels[0], travels[1]],
            steepness: scale.recip(),
            reaches: self.graph.truth(true),
            is_definite: determinant.squared().above(least_margin(self.graph)),
        }
    }

    /// Ra = d, or su = d: meets one of the two equations, and reports how the other misses.
    pub(super) fn solve_single(
        &mut self,
        contour: &'a Contour<'g>,
        single: Single,
    ) -> Leftover<'a, 'g> {
        let one = self.graph.constant(1.0);
        self.values[single.unknown()] = None;
        let (column, reciprocal, normal, miss) = match single {
            Single::Turn(turn) => {
                let (d, arm) = (self.remainder(contour, &[turn]), self.arm(contour, turn));
                let per_length = arm.norm().recip();
                self.rotations[turn] = Some(Rotation::taking(arm, d));
                let miss = (arm.norm_squared() - d.norm_squared()) * (0.5 * per_length);
                (d.perp(), arm.norm_squared().recip(), (d, per_length), miss)
            }
            Single::Slide(slide) => {
                let (d, u) = (self.remainder(contour, &[]), self.track(contour, slide, None));
                self.values[slide] = Some(u.dot(d));
                (u, one, (u.perp(), one), -u.cross(d))
            }
        };
        let system = System {
            rows: vec![(contour, column)],
            unknowns: vec![single.unknown()],
            adjugate: vec![vec![one]],
            determinant: None,
            reciprocal,
        };
        Leftover { system, normal, miss }
    }

    /// The sum of the legs that turn with `turn`, in its frame. An unknown travel counts as zero.
    fn arm(&self, contour: &Contour<'g>, turn: UnknownId) -> Vec2<'g> {
        let legs = contour.legs.iter().filter(|leg| leg.angle.holds(turn));
        let turned =
            legs.map(|leg| self.rotate(&leg.angle.without(Symbol::Solved(turn)), self.local(leg)));
        turned.fold(Vec2::zero(self.graph), |sum, leg| sum + leg)
    }

    /// The direction of the travel `slide`, in the frame of `turn` if one is given.
    fn track(&self, contour: &Contour<'g>, slide: UnknownId, turn: Option<UnknownId>) -> Vec2<'g> {
        let found = contour.legs.iter().filter(|leg| leg.slides_by(slide)).find_map(|leg| {
            let angle = turn
                .map_or_else(|| leg.angle.clone(), |turn| leg.angle.without(Symbol::Solved(turn)));
            Some(self.rotate(&angle, leg.slide.as_ref()?.1))
        });
        found.unwrap_or_else(|| Vec2::zero(self.graph))
    }

    /// By this fraction of their length links may miss each other, so that rounding does not put a
    /// dead centre out of reach.
    fn play(&self) -> Expr<'g> {
        self.graph.by_precision(8.0 * f64::EPSILON, 8.0 * f64::from(f32::EPSILON))
    }
}

/// A loop of which one equation has fixed an unknown.
pub(super) struct Leftover<'a, 'g> {
    /// The equation of that unknown's rates.
    pub system: System<'a, 'g>,
    /// The direction of the other equation, and the factor that makes it a unit vector.
    pub normal: (Vec2<'g>, Expr<'g>),
    /// How far the legs overshoot in that direction.
    pub miss: Expr<'g>,
}

fn conditioning<'g>(margin: Expr<'g>, room: Expr<'g>, scale: Expr<'g>) -> Conditioning<'g> {
    Conditioning { margin, slack: room / scale, scale, orientation: None }
}
