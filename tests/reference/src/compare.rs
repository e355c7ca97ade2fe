//! What it means for a motion to be right.

use crate::definition::{Coordinate, Definition, GROUND, SlideKind, Spot};
use crate::{Motion, Order, Quantity, Reading, Xy, wrap};

impl Definition {
    /// Checks that `actual` has every reading of `expected` up to `order`, within `tolerance` of
    /// the largest expected value of the same kind. The kinds are lengths and angles, in each
    /// order. Solved angles agree modulo a turn.
    ///
    /// # Errors
    /// Describes the reading that is furthest out.
    pub fn compare(
        &self,
        actual: &Motion,
        expected: &Motion,
        order: Order,
        tolerance: f64,
    ) -> Result<(), String> {
        let scales = self.scales(expected);
        let mut worst = (tolerance, Ok(()));
        for reading in &expected.readings {
            let Reading { name, quantity, value } = reading;
            if quantity.order() > order {
                continue;
            }
            let found = actual.find(name, *quantity);
            let found = found.ok_or_else(|| format!("{quantity:?} of {name} is missing"))?;
            let (is_angle, unit) = self.kind(reading);
            let mut gap = (Xy(found[0], found[1]) - Xy(value[0], value[1])).length() / unit;
            if is_angle && quantity.order() == Order::Position && !self.is_input(reading) {
                gap = wrap(gap).abs();
            }
            let mut scale = scales[usize::from(is_angle)][quantity.order() as usize];
            if self.coordinate_of(reading).is_some() {
                scale = scale.max(value[0].abs() / unit);
            }
            let error = gap / scale;
            if error > worst.0 || error.is_nan() {
                let message = format!(
                    "{quantity:?} of {name} is {found:?}, not {value:?}: \
                     out by {error:.1e}, where {tolerance:.1e} is allowed"
                );
                worst = (error, Err(message));
            }
        }
        worst.1
    }

    /// The largest length and angle of each order.
    ///
    /// A kind can vanish altogether, as the angular accelerations of a steady gear train do. So
    /// none counts as less than a hundredth of what the other kinds make natural.
    fn scales(&self, motion: &Motion) -> [[f64; 3]; 2] {
        let mut largest = [[0.0_f64; 3]; 2];
        for reading in &motion.readings {
            let (is_angle, unit) = self.kind(reading);
            let order = reading.quantity.order();
            // An offset, or many turns of an input, must not widen the tolerance of the rest.
            if order > Order::Position || self.coordinate_of(reading).is_none() {
                let slot = &mut largest[usize::from(is_angle)][order as usize];
                *slot = slot.max(reading.value[0].hypot(reading.value[1]) / unit);
            }
        }
        let size = self.size();
        let rate = |order: usize| (largest[0][order] / size).max(largest[1][order]);
        let natural = [1.0, rate(1), rate(2).max(rate(1) * rate(1))];
        [(0, size), (1, 1.0)].map(|(kind, unit)| {
            std::array::from_fn(|order| {
                let floor = (0.01 * natural[order] * unit).max(f64::MIN_POSITIVE);
                largest[kind][order].max(floor)
            })
        })
    }

    /// Whether the reading is of an angle, and by what it is scaled.
    fn kind(&self, reading: &Reading) -> (bool, f64) {
        match self.coordinate_of(reading) {
            Some(coordinate) => (coordinate.measure.is_angle(), coordinate.scale.abs()),
            None => (matches!(reading.quantity, Quantity::Angle(_) | Quantity::Axis), 1.0),
        }
    }

    fn coordinate_of(&self, reading: &Reading) -> Option<&Coordinate> {
        let Quantity::Coordinate(_) = reading.quantity else {
            return None;
        };
        let mut coordinates = self.inputs.iter().chain(&self.outputs);
        coordinates.find(|coordinate| coordinate.name == reading.name)
    }

    fn is_input(&self, reading: &Reading) -> bool {
        self.inputs.iter().any(|input| input.name == reading.name)
    }

    /// Checks, with no solver, that everything is finite and the loops close: each link's pose
    /// has its angle and carries its points to where they are said to be, and each rider is on
    /// its line, at its travel. `tolerance` is relative to the largest length.
    ///
    /// # Errors
    /// Names what is stretched or has come apart.
    pub fn check_closure(&self, motion: &Motion, tolerance: f64) -> Result<(), String> {
        let is_finite = |reading: &&Reading| reading.value.iter().all(|value| value.is_finite());
        if let Some(reading) = motion.readings.iter().find(|reading| !is_finite(reading)) {
            return Err(format!("{reading:?} is not finite"));
        }
        let vector = |name: &str, quantity| {
            let [x, y] = motion.get(name, quantity);
            Xy(x, y)
        };
        let axis = |link: usize| match link {
            GROUND => Xy(1.0, 0.0),
            _ => vector(&self.links[link].name, Quantity::Axis),
        };
        let world = |Spot { link, local }| match link {
            GROUND => local,
            _ => vector(&self.links[link].name, Quantity::Origin) + local.turned(axis(link)),
        };
        let length = self.scales(motion)[0][0];
        let meet = |a: Xy, b: Xy, scale: f64, what: &str, name: &str| {
            let error = (a - b).length() / scale;
            match error <= tolerance {
                true => Ok(()),
                false => Err(format!("the {what} {name} is out by {error:.1e}")),
            }
        };

        for (index, link) in self.links.iter().enumerate() {
            if index != GROUND {
                let angle = vector(&link.name, Quantity::Angle(Order::Position)).0;
                if angle.abs() > f64::from(std::f32::consts::PI) {
                    return Err(format!("the angle of {} is {angle}, beyond ±π", link.name));
                }
                meet(Xy::unit(angle), axis(index), 1.0, "axis of", &link.name)?;
            }
            for &(ref point, local) in &link.points {
                let reported = vector(point, Quantity::Point(Order::Position));
                meet(world(Spot { link: index, local }), reported, length, "point", point)?;
            }
        }
        for slide in &self.slides {
            let travel = vector(&slide.name, Quantity::Travel(Order::Position)).0;
            let [way, along] = slide.at(travel).map(|it| it.turned(axis(slide.start.link)));
            let mut place = world(slide.start) + way;
            match slide.kind {
                SlideKind::Block => {
                    meet(along, axis(slide.rider.link), 1.0, "axis in", &slide.name)?
                }
                SlideKind::Wheel(radius) => place = place + along.perp() * radius,
                SlideKind::Pin => {}
            }
            meet(place, world(slide.rider), length, "rider of", &slide.name)?;
        }
        Ok(())
    }
}
