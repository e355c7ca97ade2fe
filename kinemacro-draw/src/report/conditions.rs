//! The words at the head of a report: all that its numbers depend on, but for the pose.

use kinemacro_core::model::{Dimension, Target};
use kinemacro_core::syntax::diagnostic::rounded;

use crate::study::{MOST_INPUTS_FOR_A_GRID, Simulated, Study};
use crate::units::{brief, number};

/// As sentences.
pub(super) fn conditions(study: &Study<'_>) -> String {
    let mut text = match &study.simulated {
        Some(simulated) => start(study) + &playing(simulated),
        None if study.request.speeds.is_empty() => {
            format!(
                "Every pose has {}. No speed was given, so this one is assumed.",
                study.rates(2)
            )
        }
        None => format!("Every pose has {}.", study.rates(2)),
    };
    let given = given(study);
    if !given.is_empty() {
        text += &format!(" With {}.", given.join(", "));
    }
    // The page may be passed on, and the folder of the table means nothing to its reader.
    if let Some(table) = study.mechanism.table_name().and_then(|it| it.rsplit(['/', '\\']).next()) {
        text += &format!(" The values in {table} are added.");
    }
    if study.axes.len() > MOST_INPUTS_FOR_A_GRID {
        text += " With so many inputs, they move one at a time.";
    }
    text + " Counter-clockwise is positive."
}

/// How a simulation starts.
fn start(Study { mechanism, units, speeds, request, .. }: &Study<'_>) -> String {
    let values = request.run.iter().flat_map(|run| &run.q);
    let each = values.zip(speeds).enumerate().map(|(input, (&value, &speed))| {
        let driver = mechanism.driver(input);
        let written = |order, it| brief(&units.of(driver.reading.dimension, order), it);
        let speed = if speed == 0.0 { "rest".to_owned() } else { written(1, speed) };
        format!("{} = {} at {speed}", driver.name, written(0, value))
    });
    format!("A simulation from {}.", each.collect::<Vec<_>>().join(", "))
}

/// How fast it plays.
fn playing(simulated: &Simulated<'_>) -> String {
    let pace = match simulated.playing_speed() {
        1.0 => " It plays in real time.".to_owned(),
        speed @ 1.0.. => format!(" It plays {} times as fast as real time.", rounded(speed)),
        speed => format!(" It plays at 1/{} of its real speed.", rounded(speed.recip())),
    };
    let advice = " The links turn far between two poses: give more steps, or less time.";
    pace + if simulated.is_coarse() { advice } else { "" }
}

/// The parameters, the loads, and the efforts in a simulation.
fn given(Study { mechanism, definition, units, request, .. }: &Study<'_>) -> Vec<String> {
    let params = definition.params.iter().zip(mechanism.params());
    let params = params.map(|(param, (name, value))| {
        format!("{name} = {}", brief(&units.of(param.dimension, 0), value))
    });
    let loads = definition.loads.iter().zip(mechanism.loads()).map(|(load, (name, components))| {
        let unit = units.effort(match load.target {
            Target::Force(_) => Dimension::LENGTH,
            Target::Torque(_) => Dimension::ANGLE,
            Target::Effort(id) => definition.coordinate(id).reading.dimension,
        });
        let value = match *components {
            [x, y] => format!("({}, {})", number(&unit, x), number(&unit, y)),
            _ => number(&unit, components[0]),
        };
        format!("{name} = {value} {}", unit.symbol).trim_end().to_owned()
    });
    let efforts = request.run.iter().flat_map(|run| &run.efforts).enumerate();
    let efforts = efforts.filter(|it| *it.1 != 0.0).map(|(input, &effort)| {
        let driver = mechanism.driver(input);
        let unit = units.effort(driver.reading.dimension);
        format!("an effort of {} from {}", brief(&unit, effort), driver.name)
    });
    params.chain(loads).chain(efforts).collect()
}
