//! Belts a wheel to every link, and watches the wheels for jumps. `suite` uses this too.

use kinemacro_core::FaultKind;
use kinemacro_core::expr::Order;
use kinemacro_core::model::Model;
use kinemacro_core::solution::{Evaluator, Instance};
use kinemacro_tests::Definition;

/// The definition with a wheel belted to each pinned link, and an output for its angle.
fn with_belts(text: &str) -> String {
    let (links, mut text) = (Definition::read(text).links, text.to_owned());
    for (index, link) in links.iter().enumerate().skip(1) {
        let holds = |point: &str| link.points.iter().any(|own| &*own.0 == point);
        let carrier = links.iter().filter(|other| other.name != link.name).find_map(|other| {
            let find = |is_shared| other.points.iter().find(|point| holds(&point.0) == is_shared);
            Some((&other.name, &find(true)?.0, &find(false)?.0))
        });
        if let Some((carrier, pin, centre)) = carrier {
            let name = &link.name;
            text += &format!(
                "link wheel{index} {{ {centre} }}
                belt belt{index}: {name}({pin}, 17) with wheel{index}({centre}, 40);
                output turned{index} = angle(wheel{index}, {carrier});\n"
            );
        }
    }
    text
}

/// Moves in a straight line while the mechanism has rates, and compares each step of each wheel with
/// the integral of its speed. A lost turn of a link would be a step of 2.67 rad.
pub fn follow(text: &str, params: &[f64], heading: &[f64]) -> Result<usize, String> {
    let model = Model::from_text(&with_belts(text)).map_err(|errors| format!("{errors:?}"))?;
    let compiled = kinemacro_core::compile(&model).map_err(|errors| format!("{errors:?}"))?;
    let solution = &compiled.forward;
    let mut evaluator =
        solution.with_instance(0, |it| Evaluator::new(Instance { params, ..it }, [&[]; 3]));
    let [low, high] =
        solution.with_instance(0, |it| it.driver_range()).map_or([None; 2], |it| it.limits);
    let units: Vec<_> = (0..solution.drivers.len()).map(|at| solution.natural_step(at)).collect();
    let at = |step: usize| -> Vec<f64> {
        let (start, along) = (&solution.assembled.inputs, 0.02 * step as f64);
        (0..start.len()).map(|at| start[at] + along * heading[at] * units[at]).collect()
    };
    let mut last: Option<Vec<[f64; 3]>> = None;
    for step in 0..700 {
        let speeds: Vec<_> =
            at(step + 1).iter().zip(at(step)).map(|(to, from)| to - from).collect();
        if low.is_some_and(|low| at(step)[0] < low) || high.is_some_and(|high| at(step)[0] > high) {
            return Ok(step);
        }
        let motion = match evaluator.solve(Order::Velocity, &at(step), &speeds, &[]) {
            Ok(motion) => motion,
            Err(fault) if fault.kind == FaultKind::Singular => continue,
            Err(_) => return Ok(step),
        };
        if motion.links.iter().any(|link| link.omega.abs() > 0.25) {
            return Ok(step);
        }
        let pairs = last.iter().flatten().zip(&motion.coordinates).zip(&model.coordinates);
        for ((before, now), item) in pairs.filter(|it| it.1.name.text.starts_with("turned")) {
            if (now[0] - before[0] - 0.5 * (before[1] + now[1])).abs() > 1.0 {
                return Err(format!("`{}` jumps at {:?}", item.name, at(step)));
            }
        }
        last = Some(motion.coordinates);
    }
    Ok(700)
}
