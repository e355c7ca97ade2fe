//! The modules that `build.rs` has the macro generate, and one way to call any of them.

use kinemacro::nalgebra::convert;
use kinemacro::order::{self, Acceleration, HasVelocity, Position, Velocity};
use kinemacro::{BatchError, Coordinate, Error, Link, Point, Real, Slide};
use kinemacro_reference::Newton;
use kinemacro_tests::{Definition, Drive, Motion, Order, Precision, Track};

/// Everything in a state, in the order of [`Motion::collect`].
type Values = Vec<[f64; 2]>;

/// A state and its Jacobian.
type Solved = (Values, Result<Vec<f64>, Error>);

type Outcome = Result<(), BatchError>;

/// A row of [`ALL`].
pub struct Generated {
    folder: &'static str,
    name: &'static str,
    text: &'static str,
    by_precision: [Functions; 2],
}

struct Functions {
    scalar: fn(Order, &Drive) -> Result<Solved, Error>,
    batch: fn(Order, &[Drive], &mut [Values]) -> Outcome,
}

/// A generated module, with the reference's reading of its definition.
pub struct Subject {
    pub folder: &'static str,
    pub name: &'static str,
    pub definition: Definition,
    by_precision: &'static [Functions; 2],
}

impl Subject {
    pub fn named(name: &str) -> Subject {
        Subject::new(ALL.iter().find(|row| row.name == name).expect(name))
    }

    pub fn in_folders(folders: &[&str]) -> impl Iterator<Item = Subject> {
        ALL.iter().filter(|row| folders.contains(&row.folder)).map(Subject::new)
    }

    fn new(row: &'static Generated) -> Subject {
        Subject {
            folder: row.folder,
            name: row.name,
            definition: Definition::read(row.text),
            by_precision: &row.by_precision,
        }
    }

    /// The reference solver, in the assembled pose.
    pub fn newton(&self) -> Newton<'_> {
        let newton = Newton::assemble(&self.definition).expect(self.name);
        match self.folder {
            // A narrow gap or a tight bend must not be mistaken for a change point.
            "near_misses" | "random" => newton,
            // With several inputs, only parallelograms go on through their flat poses.
            "control" if self.definition.inputs.len() > 1 => newton,
            _ => newton.passing_change_points(),
        }
    }

    /// What the reference expects within `reach` of the assembled pose.
    pub fn track(&self, reach: f64, step: f64) -> Track {
        Track::explore(&self.newton(), reach, step)
    }

    /// Calls `position`, `velocity` or `acceleration`.
    pub fn solve(
        &self,
        precision: Precision,
        order: Order,
        drive: &Drive,
    ) -> Result<Motion, Error> {
        let (values, _) = (self.by_precision[precision as usize].scalar)(order, drive)?;
        Ok(Motion::from_values(&self.definition, order, &values))
    }

    /// The Jacobian of a state of this order, by rows.
    pub fn jacobian(
        &self,
        precision: Precision,
        order: Order,
        drive: &Drive,
    ) -> Result<Vec<f64>, Error> {
        (self.by_precision[precision as usize].scalar)(order, drive)?.1
    }

    /// Calls the batch function of this order once.
    pub fn batch(
        &self,
        precision: Precision,
        order: Order,
        drives: &[Drive],
    ) -> (Vec<Motion>, Outcome) {
        let mut out = vec![Values::new(); drives.len()];
        let outcome = (self.by_precision[precision as usize].batch)(order, drives, &mut out);
        let named = out.iter().map(|values| Motion::from_values(&self.definition, order, values));
        (named.collect(), outcome)
    }
}

trait Float: Real + Into<f64> {}
impl Float for f32 {}
impl Float for f64 {}

/// The fields of a state, without their names.
struct Parts<'a, T, O: order::Order> {
    points: &'a [Point<T, O>],
    links: &'a [Link<T, O>],
    slides: &'a [Slide<T, O>],
    coordinates: &'a [Coordinate<T, O>],
}

fn vector<T: Float>(vector: impl Into<[T; 2]>) -> [f64; 2] {
    let [x, y] = vector.into();
    [x.into(), y.into()]
}

fn scalar<T: Float>(value: T) -> [f64; 2] {
    [value.into(), 0.0]
}

impl<T: Float, O: order::Order> Parts<'_, T, O> {
    fn positions(&self) -> Values {
        let mut values = Values::new();
        values.extend(self.points.iter().map(|point| vector(point.position())));
        values.extend(self.links.iter().map(|link| scalar(link.angle())));
        values.extend(self.slides.iter().map(|slide| scalar(slide.travel())));
        values.extend(self.coordinates.iter().map(|each| scalar(each.value())));
        let poses = self.links.iter().map(Link::pose);
        values.extend(poses.clone().map(|pose| vector(pose.translation)));
        values.extend(poses.map(|pose| vector([pose.rotation.re, pose.rotation.im])));
        values
    }
}

impl<T: Float, O: HasVelocity> Parts<'_, T, O> {
    fn velocities(&self) -> Values {
        let mut values = self.positions();
        values.extend(self.points.iter().map(|point| vector(point.velocity())));
        values.extend(self.links.iter().map(|link| scalar(link.angular_velocity())));
        values.extend(self.slides.iter().map(|slide| scalar(slide.velocity())));
        values.extend(self.coordinates.iter().map(|each| scalar(each.velocity())));
        values
    }
}

impl<T: Float> Parts<'_, T, Position> {
    fn values(&self) -> Values {
        self.positions()
    }
}

impl<T: Float> Parts<'_, T, Velocity> {
    fn values(&self) -> Values {
        self.velocities()
    }
}

impl<T: Float> Parts<'_, T, Acceleration> {
    fn values(&self) -> Values {
        let mut values = self.velocities();
        values.extend(self.points.iter().map(|point| vector(point.acceleration())));
        values.extend(self.links.iter().map(|link| scalar(link.angular_acceleration())));
        values.extend(self.slides.iter().map(|slide| scalar(slide.acceleration())));
        values.extend(self.coordinates.iter().map(|each| scalar(each.acceleration())));
        values.extend(self.slides.iter().map(|slide| vector(slide.coriolis())));
        values
    }
}

/// The arguments `q`, `qd` and `qdd` of a mechanism with `N` inputs.
fn several<T: Float, const N: usize>(drive: &Drive) -> [[T; N]; 3] {
    let array = |values: &Vec<f64>| std::array::from_fn(|input| convert(values[input]));
    [&drive.at, &drive.speed, &drive.accel].map(array)
}

fn single<T: Float>(drive: &Drive) -> [T; 3] {
    [convert(drive.at[0]), convert(drive.speed[0]), convert(drive.accel[0])]
}

fn columns<Q: Copy>(drives: &[Drive], arguments: fn(&Drive) -> [Q; 3]) -> [Vec<Q>; 3] {
    [0, 1, 2].map(|column| drives.iter().map(|drive| arguments(drive)[column]).collect())
}

macro_rules! arguments {
    ($input:ident) => { single::<T> };
    ($($input:ident)*) => { several::<T, { [$(stringify!($input)),*].len() }> };
}

macro_rules! jacobian {
    ($state:ident) => {
        Ok(Vec::new())
    };
    ($state:ident $($output:ident)+) => {
        $state
            .jacobian()
            .map(|matrix| matrix.transpose().iter().map(|&entry| entry.into()).collect())
    };
}

/// Makes a row of [`ALL`] from a module and the names of its points, links, slides, inputs and outputs.
macro_rules! generated {
    (
        $folder:literal $name:ident $text:literal
        [$($point:ident)*] [$($link:ident)*] [$($slide:ident)*] [$($input:ident)*] [$($output:ident)*]
    ) => {{
        macro_rules! values {
            ($state:ident, $order:ident) => {
                Parts::<T, $order> {
                    points: &[$($state.$point),*],
                    links: &[$($state.$link),*],
                    slides: &[$($state.$slide),*],
                    coordinates: &[$($state.$input,)* $($state.$output,)*],
                }
                .values()
            };
        }
        fn scalar<T: Float>(order: Order, drive: &Drive) -> Result<Solved, Error> {
            let [q, qd, qdd] = arguments!($($input)*)(drive);
            Ok(match order {
                Order::Position => {
                    let state = $name::position(q)?;
                    (values!(state, Position), jacobian!(state $($output)*))
                }
                Order::Velocity => {
                    let state = $name::velocity(q, qd)?;
                    (values!(state, Velocity), jacobian!(state $($output)*))
                }
                Order::Acceleration => {
                    let state = $name::acceleration(q, qd, qdd)?;
                    (values!(state, Acceleration), jacobian!(state $($output)*))
                }
            })
        }
        fn batch<T: Float>(order: Order, drives: &[Drive], out: &mut [Values]) -> Outcome {
            let [q, qd, qdd] = &columns(drives, arguments!($($input)*));
            match order {
                Order::Position => $name::batch::position(q, out, |s| values!(s, Position)),
                Order::Velocity => $name::batch::velocity(q, qd, out, |s| values!(s, Velocity)),
                Order::Acceleration => {
                    $name::batch::acceleration(q, qd, qdd, out, |s| values!(s, Acceleration))
                }
            }
        }
        Generated {
            folder: $folder,
            name: stringify!($name),
            text: $text,
            by_precision: [
                Functions { scalar: scalar::<f64>, batch: batch::<f64> },
                Functions { scalar: scalar::<f32>, batch: batch::<f32> },
            ],
        }
    }};
}

include!(concat!(env!("OUT_DIR"), "/generated.rs"));
