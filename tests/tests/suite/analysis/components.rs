//! Points of links, the components of relative motion, and ratios.

use kinemacro::nalgebra::Vector2;
use kinemacro_tests::{Case, numbers};

use super::{assert_near, pair};
use crate::assert_close;
use crate::generated::*;

fn across(vector: Vector2<f64>) -> Vector2<f64> {
    Vector2::new(-vector.y, vector.x)
}

#[test]
fn a_point_given_by_its_place_moves_as_a_declared_one() {
    for sample in Case::named("crank_rocker").samples {
        let drive = &sample.drive;
        let s = crank_rocker::acceleration(drive.at[0], drive.speed[0], drive.accel[0]).unwrap();
        let point = s.coupler.point_at([0.025 * 3_f64.sqrt(), 0.025]);
        let expected = |key: &str| numbers(&sample.json["expect"]["points"]["P"][key]);
        assert_close(&pair(point.position()), &expected("position"), 1e-12);
        assert_close(&pair(point.velocity()), &expected("velocity"), 1e-12);
        assert_close(&pair(point.acceleration()), &expected("acceleration"), 1e-12);
    }
}

#[test]
fn on_one_link_the_components_are_centripetal_and_tangential() {
    let s = crank_rocker::acceleration(1.0, 25.0, -40.0).unwrap();
    let (relative, r) = (s.C.relative_to(&s.B), s.C.position() - s.B.position());
    let (omega, alpha): (f64, f64) =
        (s.coupler.angular_velocity(), s.coupler.angular_acceleration());
    assert_near(relative.distance(), 0.12, 1e-15);
    assert_near(relative.radial_velocity().norm(), 0.0, 1e-14);
    assert_close(&pair(relative.tangential_velocity()), &pair(across(r) * omega), 1e-13);
    assert_close(&pair(relative.radial_acceleration()), &pair(-r * omega * omega), 1e-13);
    assert_close(&pair(relative.tangential_acceleration()), &pair(across(r) * alpha), 1e-13);
    assert_eq!(s.B.relative_to(&s.B).radial_acceleration(), Vector2::zeros());
}

#[test]
fn a_slider_moves_as_the_coincident_point_plus_sliding_and_coriolis() {
    let s = shaper::acceleration(0.5, -12.0, 3.0).unwrap();
    let under = s.lever.coincident_point(&s.P);
    let velocity = under.velocity() + s.slot.sliding_velocity();
    let acceleration = under.acceleration() + s.slot.sliding_acceleration() + s.slot.coriolis();
    assert_eq!(under.position(), s.P.position());
    assert_close(&pair(velocity), &pair::<f64>(s.P.velocity()), 1e-13);
    assert_close(&pair(acceleration), &pair::<f64>(s.P.acceleration()), 1e-13);
    let from_pivot = s.P.relative_to(&s.Q).radial_velocity();
    assert_close(&pair(from_pivot), &pair::<f64>(s.slot.sliding_velocity()), 1e-13);
}

#[test]
fn the_slowest_point_of_a_connecting_rod() {
    let s = slider_crank_extended::velocity(60_f64.to_radians(), 20.0).unwrap();
    let slowest = s.rod.slowest_point(&s.A, &s.B).unwrap();
    assert_near(slowest.distance, 0.79672, 5e-6);
    assert_near((slowest.position - s.A.position()).norm(), 0.79672, 5e-6);
    assert_near(slowest.velocity.norm(), 9.27543, 5e-6);

    let s = slider_crank_extended::velocity(90_f64.to_radians(), 20.0).unwrap();
    assert_eq!(s.rod.slowest_point(&s.A, &s.B), None);
}

/// ω₄/ω₂ = (a sin β)/(c sin μ), with β and μ the angles at the coupler's two pins.
#[test]
fn ratios_follow_from_the_angles_at_the_coupler() {
    let s = crank_rocker::velocity(1.5_f64, 7.0).unwrap();
    let (beta, mu) = (s.B.transmission_angle(&s.A, &s.C), s.C.transmission_angle(&s.B, &s.D));
    let ratio = (0.04 * beta.value().sin()) / (0.08 * mu.value().sin());
    assert_near(s.rocker.velocity_ratio(&s.crank).unwrap(), ratio, 1e-14);
    assert_near(s.rocker.mechanical_advantage(&s.theta).unwrap(), 1.0 / ratio, 1e-13);

    let s = crank_rocker::velocity(1.5, 0.0).unwrap();
    assert_eq!(s.rocker.velocity_ratio(&s.crank), None);
}

/// b² + c² − 2bc cos μ = a² + d² − 2ad cos θ, and its derivatives.
#[test]
fn the_transmission_angle_obeys_the_law_of_cosines() {
    let (theta, omega, share) = (1.5_f64, 7.0, (0.04 * 0.1) / (0.12 * 0.08));
    let mu = ((0.0144 + 0.0064 - 0.0016 - 0.01) / (2.0 * 0.12 * 0.08) + share * theta.cos()).acos();
    let rate = share * theta.sin() * omega / mu.sin();
    let bend = (share * theta.cos() * omega * omega - mu.cos() * rate * rate) / mu.sin();
    let s = crank_rocker::acceleration(theta, omega, 0.0).unwrap();
    for angle in [s.C.transmission_angle(&s.B, &s.D), s.C.transmission_angle(&s.D, &s.B)] {
        assert_close(
            &[angle.value(), angle.velocity(), angle.acceleration()],
            &[mu, rate, bend],
            1e-13,
        );
    }
}
