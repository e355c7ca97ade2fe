//! One loop in closed form. Below, d is the known vector that the unknown legs must span.

use super::check::{Check, Fault, FaultKind};
use super::orbit::{SAFE_MARGIN, Spread};
use super::pose::{Conditioning, Outcome, Pose, Sensitivity, System, least_margin};
use super::products::Product;
use super::rotation::Rotation;
use crate::expr::{Cond, Expr, Order, Vec2};
use crate::plan::{Contour, Dyad, DyadKind, Single, StepId, Symbol, UnknownId};

/// Where 2ab is within this factor of 1, even `f32` has the range for its square.
const MODERATE: f64 = 1e8;

/// What a construction reports about its two unknowns.
struct Construction<'g> {
    rates: RateEquations<'g>,
    conditioning: Conditioning<'g>,
    /// The margin as a value that the formulas need anyway, and a fixed positive factor.
    margin_parts: [Expr<'g>; 2],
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
    /// Whether it is proved to have a pose and rates for every input.
    is_safe: bool,
}

/// The loop's equation along two normals, as in a [`System`].
struct RateEquations<'g> {
    normals: [Vec2<'g>; 2],
    adjugate: [[Expr<'g>; 2]; 2],
    determinant: Option<Expr<'g>>,
    reciprocal: Expr<'g>,
    root: Option<Expr<'g>>,
    products: Vec<Product<'g>>,
}

impl<'g> RateEquations<'g> {
    /// Along `axis` and across it. In that frame, the loop opens by `columns` at unit rates.
    /// Their `determinant` is in a form that loses nothing near zero.
    fn in_frame(
        axis: Vec2<'g>,
        [first, second]: [Vec2<'g>; 2],
        determinant: Expr<'g>,
        reciprocal: Expr<'g>,
    ) -> Self {
        Self {
            normals: [axis, axis.perp()],
            adjugate: [[second.y, -second.x], [-first.y, first.x]],
            determinant: Some(determinant),
            reciprocal,
            root: None,
            products: Vec::new(),
        }
    }

    /// Along `normals` that each see one unknown alone, whose rate is `shares · reciprocal` times the miss.
    fn apart(
        normals: [Vec2<'g>; 2],
        shares: [Expr<'g>; 2],
        reciprocal: Expr<'g>,
        products: Vec<Product<'g>>,
    ) -> Self {
        let zero = reciprocal * 0.0;
        let adjugate = [[shares[0], zero], [zero, shares[1]]];
        Self { normals, adjugate, determinant: None, reciprocal, root: None, products }
    }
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
        let Construction { rates, conditioning, is_safe, .. } = found;
        let RateEquations { normals, adjugate, determinant, reciprocal, root, products } = rates;
        conditioning.margin.named(|| format!("{}_margin", dyad.label.joint));
        let positional = |holds, kind| Check {
            implied_from: Some(Order::Velocity),
            ..Check::position(holds, Fault::at(kind, &dyad.label))
        };
        let least_margin = self.least_margin_of(step) * found.noise;
        let [value, factor] = found.margin_parts;
        let is_regular = value.above(least_margin / factor);
        let mut checks = vec![
            positional(found.reaches, FaultKind::Unreachable),
            positional(found.is_definite, FaultKind::Singular),
            Check::new(is_regular, Order::Velocity, Fault::at(FaultKind::Singular, &dyad.label)),
        ];
        checks.iter_mut().for_each(|check| *check = check.unless(self.graph.truth(is_safe)));
        let system = System {
            rows: normals.map(|normal| (contour, normal)).into(),
            unknowns: unknowns.to_vec(),
            adjugate: adjugate.map(Vec::from).into(),
            determinant,
            root,
            reciprocal: reciprocal.named(|| format!("{}_inverse_det", dyad.label.joint)),
        };
        let Construction { room, lengths, steepness, .. } = found;
        let sensitivity = Some(Sensitivity { room, lengths, steepness, least_margin });
        let (conditioning, systems) = (Some(conditioning), vec![system]);
        Outcome { checks, conditioning, sensitivity, systems, products }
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
        let (unit, zero) = (0.5 * product.recip(), self.graph.constant(0.0));
        let noise = 0.5 * (longest.squared() * unit);
        // Heron's formula is concave in |d|², so it is least at an end of an orbit's reach.
        let is_clear = |reach: f64| {
            let (above, below) =
                (longest.squared() - reach * reach, reach * reach - shortest.squared());
            let room = (above * unit) * (below * unit) - SAFE_MARGIN * noise;
            room.as_constant().is_some_and(|room| room > 0.0)
        };
        let orbit = (self.orbit(contour, &turns))
            .filter(|orbit| orbit.reach().is_some_and(|ends| ends.into_iter().all(is_clear)));
        // Lengths squared count in a unit of area at which their square cannot overflow.
        let (fixed, moving, scale) = match orbit.map(|orbit| orbit.spread()) {
            Some(Spread { mean, cosine, area }) => (mean, cosine, area.recip()),
            None => {
                let is_moderate = unit.above(MODERATE.recip()) & unit.below(MODERATE);
                let scale = is_moderate.select(1.0, unit);
                (zero, d.norm_squared() * scale, scale)
            }
        };
        let (spread, to_unit) = (fixed + moving, unit / scale);
        let scaled = |length: Expr<'g>| length.squared() * scale;
        // In units of 2ab it is the square of the sine of the angle between the links.
        let heron = ((scaled(longest) - fixed) - moving) * (moving + (fixed - scaled(shortest)));
        let (margin, square) =
            (heron * to_unit.squared(), if orbit.is_some() { heron } else { heron.max(0.0) });
        let (root, per_root) = (square.sqrt() * sign, 0.5 / spread);
        let squares = arms.map(Vec2::norm_squared);
        let bias = (squares[0] - squares[1]) * scale * per_root;
        // The root is the last thing to be ready, so it enters last.
        let (along, height) = (0.5 + bias, d.perp() * per_root * root);
        let (first, second) = (d * along + height, d * (0.5 - bias) - height);
        self.rotations[turns[0]] = Some(Rotation::taking(arms[0], first));
        self.rotations[turns[1]] = Some(Rotation::taking(arms[1], second));

        let half_area = 0.5 * scale.recip();
        let between = Product {
            factors: [first, second],
            dot: half_area * (moving + (fixed - (squares[0] + squares[1]) * scale)),
            cross: -half_area * root,
        };
        let mut products = vec![between, between.swapped()];
        products.extend([Product::square(first, squares[0]), Product::square(second, squares[1])]);
        if let Some(Product { factors: [_, arm], dot, cross }) = orbit.map(|it| it.product(d)) {
            let own = Vec2::new(dot, cross) * along + Vec2::new(cross, -dot) * per_root * root;
            let both = [(first, own), (second, Vec2::new(dot, cross) - own)];
            products.extend(both.map(|(link, it)| Product {
                factors: [link, arm],
                dot: it.x,
                cross: it.y,
            }));
        }
        let (one, reciprocal) = (zero + 1.0, -2.0 * scale / square * root);

        let (play, distance) = (self.play() * longest, d.norm());
        // Only links of nearly equal length can bring the two ends together.
        let lengths = shortest.as_constant().zip(longest.as_constant());
        let may_fold = !lengths.is_some_and(|(least, most)| least > 0.02 * most);
        Construction {
            rates: RateEquations::apart([second, first], [one, -one], reciprocal, products),
            conditioning: conditioning(
                margin,
                (longest - distance).min(distance - shortest),
                longest,
            ),
            margin_parts: [heron, to_unit.squared()],
            noise,
            room: margin,
            lengths: vec![d.x, d.y, a, b],
            steepness: 4.0 * (longest * unit),
            reaches: spread.at_most(scaled(longest + play))
                & (self.graph.truth(shortest.is_zero())
                    | spread.at_least(scaled((shortest - play).max(0.0)))),
            is_safe: orbit.is_some(),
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
        // On an orbit that stays clear of the dead centres, lengths count in its radius.
        let safe = self.orbit(contour, &[turn]).and_then(|orbit| {
            let (radius, length) = (orbit.radius(), a.as_constant()?);
            let (across, most) =
                orbit.component(u.as_constant().map(|_| u.perp() * radius.recip())?);
            let is_clear = 1.0 - (most * radius / length).powi(2) > SAFE_MARGIN;
            let square = (a / radius).squared() - across.squared();
            (is_clear && length < MODERATE * radius).then_some((square, radius))
        });
        let discriminant = safe.map_or_else(
            || arm.norm_squared() - across.squared(),
            |(square, radius)| square * (radius * radius),
        );
        let (square, length) = safe.unwrap_or_else(|| (discriminant.max(0.0), 1.0));
        let along = square.sqrt() * (sign * length);
        let (root, per_root) = (square.sqrt(), sign / length / square);
        let world = u * along + u.perp() * across;
        self.rotations[turn] = Some(Rotation::taking(arm, world));
        self.values[slide] = Some(u.dot(d) - along);
        let margin = discriminant * arm.norm_squared().recip();
        let columns = [Vec2::new(-across, along), Vec2::unit_x(self.graph)];
        Construction {
            rates: RateEquations {
                root: Some(root),
                ..RateEquations::in_frame(u, columns, -along, -per_root)
            },
            is_safe: safe.is_some(),
            conditioning: conditioning(margin, a - across.abs(), a),
            room: margin,
            lengths: vec![across, a],
            steepness: 2.0 / a,
            margin_parts: [discriminant, arm.norm_squared().recip()],
            noise: self.graph.constant(1.0),
            reaches: discriminant.at_least(-2.0 * self.play() * arm.norm_squared()),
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
        let (offset, scale) = (u.cross(arm), self.scale_of(contour));
        let is_clear = |[least, _]: [f64; 2]| {
            let room = (least * least - offset.squared()) / scale.squared();
            room.as_constant().is_some_and(|room| room > SAFE_MARGIN)
        };
        let orbit = self.orbit(contour, &[turn]).filter(|it| it.reach().is_some_and(is_clear));
        let d_squared = orbit.map(|orbit| orbit.spread()).map_or_else(
            || d.norm_squared(),
            |Spread { mean, cosine, area }| mean * area + cosine * area,
        );
        let discriminant = d_squared - offset.squared();
        let is_positive = offset.is_zero() || orbit.is_some();
        let square = if is_positive { discriminant } else { discriminant.max(0.0) };
        let (along, per_along) = (square.sqrt() * sign, square.recip_sqrt() * sign);
        let rotation = if offset.is_zero() {
            Rotation::taking_with_norm(u * along, d, along.squared())
                .with_factors(d.turn(u.conjugate()), [square.recip(), along])
        } else {
            Rotation::taking_with_norm(u * along + u.perp() * offset, d, d_squared)
        };
        self.rotations[turn] = Some(rotation);
        self.values[slide] = Some(along - u.dot(arm));
        let nearest = (offset.abs() - self.play() * scale).max(0.0);
        let per_area = scale.squared().recip();
        let (axis, one) = (rotation.apply(u), self.graph.constant(1.0));
        let rates = if offset.is_zero() {
            let slot = Product { factors: [d, axis], dot: along, cross: offset };
            let products = [Product::square(d, d_squared), slot].into_iter();
            let products = products.chain(orbit.map(|orbit| orbit.product(d))).collect();
            RateEquations::apart([d.perp(), d], [square.recip(), per_along], one, products)
        } else {
            let columns = [Vec2::new(-offset, along), Vec2::unit_x(self.graph)];
            RateEquations::in_frame(axis, columns, -along, -per_along)
        };
        Construction {
            rates,
            is_safe: orbit.is_some(),
            conditioning: conditioning(discriminant * per_area, d.norm() - offset.abs(), scale),
            noise: self.graph.constant(1.0),
            room: (discriminant * per_area).min(1.0),
            lengths: vec![d.x, d.y, offset],
            steepness: 4.0 / scale,
            margin_parts: [discriminant, per_area],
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
            rates: RateEquations::in_frame(
                Vec2::unit_x(self.graph),
                [u, w],
                determinant,
                determinant.recip(),
            ),
            is_safe: false,
            conditioning: conditioning(determinant.squared(), determinant.abs() * scale, scale),
            noise: self.graph.constant(1.0),
            room: determinant.abs(),
            margin_parts: [determinant.squared(), self.graph.constant(1.0)],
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
            root: None,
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
