//! One form for the results of every solver.

use crate::definition::{Definition, Name};

/// How many derivatives are asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the names are the orders")]
pub enum Order {
    Position,
    Velocity,
    Acceleration,
}

impl Order {
    /// From the lowest to the highest.
    pub const ALL: [Order; 3] = [Order::Position, Order::Velocity, Order::Acceleration];
}

/// The inputs and their rates, in order of declaration.
#[derive(Clone, Debug, PartialEq)]
pub struct Drive {
    /// The values.
    pub at: Vec<f64>,
    /// The first derivatives.
    pub speed: Vec<f64>,
    /// The second derivatives.
    pub accel: Vec<f64>,
}

impl Drive {
    /// For a mechanism with one input.
    pub fn single(at: f64, speed: f64, accel: f64) -> Drive {
        Drive { at: vec![at], speed: vec![speed], accel: vec![accel] }
    }

    /// The nearest drive that `f32` holds exactly.
    pub fn rounded_to_f32(&self) -> Drive {
        let round = |values: &[f64]| values.iter().map(|&value| f64::from(value as f32)).collect();
        Drive { at: round(&self.at), speed: round(&self.speed), accel: round(&self.accel) }
    }
}

/// What a [`Reading`] says of the thing it names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// A point's position, or a derivative.
    Point(Order),
    /// A link's angle, or a derivative.
    Angle(Order),
    /// The position of a link's origin.
    Origin,
    /// The cosine and sine of a link's angle.
    Axis,
    /// A slide's travel, or a derivative.
    Travel(Order),
    /// A slide's Coriolis acceleration.
    Coriolis,
    /// An input or output, or a derivative.
    Coordinate(Order),
}

impl Quantity {
    /// The lowest order that gives it.
    pub fn order(self) -> Order {
        use Quantity::*;
        match self {
            Point(order) | Angle(order) | Travel(order) | Coordinate(order) => order,
            Origin | Axis => Order::Position,
            Coriolis => Order::Acceleration,
        }
    }
}

/// One result.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    /// The point, link, slide, input or output.
    pub name: Name,
    /// What is read.
    pub quantity: Quantity,
    /// A vector, or a scalar and then zero.
    pub value: [f64; 2],
}

/// The results for one [`Drive`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Motion {
    /// In no particular order.
    pub readings: Vec<Reading>,
}

impl Motion {
    /// Asks `read` for everything that `order` gives.
    ///
    /// It asks order by order; within one, for points, links' angles, slides, inputs and outputs;
    /// and then for origins and axes (after positions) or Coriolis terms (after accelerations).
    pub fn collect(
        definition: &Definition,
        order: Order,
        read: &mut dyn FnMut(&str, Quantity) -> [f64; 2],
    ) -> Motion {
        let points = definition.points();
        let links: Vec<_> = definition.links[1..].iter().map(|link| link.name.clone()).collect();
        let slides: Vec<_> = definition.slides.iter().map(|slide| slide.name.clone()).collect();
        let coordinates = definition.inputs.iter().chain(&definition.outputs);
        let coordinates: Vec<_> = coordinates.map(|coordinate| coordinate.name.clone()).collect();

        let mut readings = Vec::new();
        let mut add = |names: &[Name], quantity| {
            readings.extend(names.iter().map(|name| Reading {
                name: name.clone(),
                quantity,
                value: read(name, quantity),
            }));
        };
        for &order in &Order::ALL[..=order as usize] {
            add(&points, Quantity::Point(order));
            add(&links, Quantity::Angle(order));
            add(&slides, Quantity::Travel(order));
            add(&coordinates, Quantity::Coordinate(order));
            match order {
                Order::Position => {
                    add(&links, Quantity::Origin);
                    add(&links, Quantity::Axis);
                }
                Order::Velocity => {}
                Order::Acceleration => add(&slides, Quantity::Coriolis),
            }
        }
        Motion { readings }
    }

    /// Names a list of values that are in the order of [`collect`](Self::collect).
    pub fn from_values(definition: &Definition, order: Order, values: &[[f64; 2]]) -> Motion {
        let mut values = values.iter();
        let motion = Motion::collect(definition, order, &mut |_, _| {
            *values.next().expect("a value for each reading")
        });
        assert!(values.next().is_none(), "more values than readings");
        motion
    }

    /// The value of a reading, if there is one.
    pub fn find(&self, name: &str, quantity: Quantity) -> Option<[f64; 2]> {
        let mut readings = self.readings.iter();
        let found = readings.find(|reading| reading.quantity == quantity && &*reading.name == name);
        found.map(|reading| reading.value)
    }

    /// The value of a reading that must be there.
    pub fn get(&self, name: &str, quantity: Quantity) -> [f64; 2] {
        let value = self.find(name, quantity);
        value.unwrap_or_else(|| panic!("there is no {quantity:?} of {name}"))
    }

    /// The readings that `keep` accepts.
    pub fn only(&self, keep: impl Fn(&Reading) -> bool) -> Motion {
        let kept = self.readings.iter().filter(|reading| keep(reading));
        Motion { readings: kept.cloned().collect() }
    }
}
