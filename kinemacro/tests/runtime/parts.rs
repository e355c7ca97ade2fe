//! The parts of a state give back what they were made of.

use std::f64::consts::FRAC_PI_2;

use kinemacro::__private::{self as rt, Lanes, Mode, Scalar};
use kinemacro::nalgebra::{Point2, Vector2};
use kinemacro::order::{Acceleration, Position, Velocity};
use kinemacro::{Link, Point, Slide};

fn link() -> Link<f64, Acceleration> {
    rt::link2(rt::point2([1.0, 2.0], [3.0, 4.0], [5.0, 6.0]), [0.0, 1.0], 7.0, 8.0)
}

fn slide() -> Slide<f64, Acceleration> {
    rt::slide2([0.6, 0.8], 1.0, 5.0, 3.0, [-16.0, 12.0])
}

/// Every number that the two parts above and a coordinate show, once they have been guarded.
fn numbers<M: Mode>(ok: bool) -> Vec<f64> {
    let (link, slide) = (M::guard(ok, link()), M::guard(ok, slide()));
    let input = M::guard(ok, rt::coordinate2(9.0, 10.0, 11.0));
    let origin = link.origin();
    [
        origin.position().coords.as_slice(),
        origin.velocity().as_slice(),
        origin.acceleration().as_slice(),
        &[link.angle(), link.angular_velocity(), link.angular_acceleration()],
        slide.axis().as_slice(),
        &[slide.travel(), slide.velocity(), slide.acceleration()],
        slide.coriolis().as_slice(),
        &[input.value(), input.velocity(), input.acceleration()],
        &M::guard(ok, [12.0]),
        &M::guard::<[f64; 0]>(ok, []),
    ]
    .concat()
}

#[test]
fn good_parts_keep_their_numbers() {
    let expected = [
        &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, FRAC_PI_2, 7.0, 8.0][..],
        &[0.6, 0.8, 1.0, 5.0, 3.0, -16.0, 12.0],
        &[9.0, 10.0, 11.0, 12.0],
    ]
    .concat();
    assert_eq!(numbers::<Scalar>(true), expected);
    assert_eq!(numbers::<Lanes<false>>(true), expected);
}

#[test]
fn failed_lanes_read_nan_throughout() {
    assert!(numbers::<Lanes<false>>(false).iter().all(|x| x.is_nan()));
}

#[test]
fn a_pose_maps_the_link_into_the_world() {
    assert_eq!(link().pose() * Point2::new(10.0, 0.0), Point2::new(1.0, 12.0));
}

#[test]
fn coriolis_needs_velocities_alone() {
    let slide = rt::slide1([1.0, 0.0], 0.0, 3.0, [0.0, 12.0]);
    assert_eq!(slide.coriolis(), Vector2::new(0.0, 12.0));
}

#[test]
fn a_part_stores_only_the_orders_it_holds() {
    assert_eq!(size_of::<Point<f32, Position>>(), 8);
    assert_eq!(size_of::<Point<f32, Velocity>>(), 16);
    assert_eq!(size_of::<Point<f32, Acceleration>>(), 24);
}
