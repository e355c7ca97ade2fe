//! A pose as JSON. A key, once released, keeps its name and meaning.

use kinemacro::analysis::{Centre, Location};
use kinemacro_core::forces::Reactions;
use kinemacro_core::model::{CoordinateId, Definition, Name};
use kinemacro_engine::Mechanism;
use kinemacro_engine::analysis::Snapshot;
use serde_json::{Value, json};

/// `value` without negative zeros. What is not finite is `null` already.
pub fn tidied(value: Value) -> Value {
    match value {
        Value::Number(number) if number.as_f64() == Some(0.0) && number.is_f64() => json!(0.0),
        Value::Array(items) => items.into_iter().map(tidied).collect(),
        Value::Object(fields) => fields.into_iter().map(|(key, it)| (key, tidied(it))).collect(),
        other => other,
    }
}

/// An object with a key for each name, in their order.
fn by_name<'n>(entries: impl Iterator<Item = (&'n Name, Value)>) -> Value {
    entries.map(|(name, value)| (name.text.as_str(), value)).collect()
}

fn pair(vector: impl Into<[f64; 2]>) -> [f64; 2] {
    vector.into()
}

/// The whole of `solve --json`.
pub fn pose(mechanism: &Mechanism, snapshot: &Snapshot<'_>) -> Value {
    let (model, state) = (mechanism.definition(), &snapshot.state);
    let coordinate = |id: CoordinateId| {
        let it = state.coordinates[id];
        let motion = json!({ "value": it.value(), "velocity": it.velocity(), "acceleration": it.acceleration() });
        (&model.coordinates[id].name, motion)
    };
    let points = model.points.iter().map(|it| &it.name).zip(state.points.iter().map(|point| {
        json!({
            "position": pair(point.position()),
            "velocity": pair(point.velocity()),
            "acceleration": pair(point.acceleration()),
        })
    }));
    let links = model.links.iter().map(|it| &it.name).zip(state.links.iter().map(|link| {
        json!({
            "angle": link.angle(),
            "angular_velocity": link.angular_velocity(),
            "angular_acceleration": link.angular_acceleration(),
        })
    }));
    let slides = model.slides.iter().zip(&state.slides).map(|(item, slide)| {
        let mut motion = json!({
            "travel": slide.travel(),
            "velocity": slide.velocity(),
            "acceleration": slide.acceleration(),
            "coriolis": pair(slide.coriolis()),
        });
        if item.radius.is_some() {
            motion["centripetal"] = json!(pair(slide.centripetal_acceleration()));
        }
        (&item.name, motion)
    });
    let rubbing = state.rubbing().into_iter();
    let rubbing =
        rubbing.map(|it| json!({ "pin": it.pin, "links": it.links, "velocity": it.velocity }));
    let angles =
        snapshot.transmission_angles.iter().map(|it| json!({ "pin": it.0, "angle": it.1 }));
    let mut pose = json!({
        "inputs": by_name(model.inputs().into_iter().map(coordinate)),
        "outputs": by_name(model.outputs().into_iter().map(coordinate)),
        "points": by_name(points),
        "links": by_name(links.skip(1)),
        "slides": by_name(slides),
        "jacobian": snapshot.jacobian,
        "centres": snapshot.centres.as_ref().map(|all| Value::from_iter(all.iter().map(centre))),
        "rubbing": Value::from_iter(rubbing),
        "transmission_angles": Value::from_iter(angles),
    });
    if model.has_forces() {
        let forces = snapshot.forces.as_ref();
        let efforts = forces.map(|it| mechanism.drivers().into_iter().zip(it.efforts.clone()));
        pose["efforts"] = efforts.map(Value::from_iter).into();
        pose["reactions"] =
            forces.and_then(|it| Some(reactions(model, it.reactions.as_ref().ok()?))).into();
    }
    tidied(pose)
}

fn centre(centre: &Centre<'_, f64>) -> Value {
    let mut fields = json!({ "links": centre.links, "kind": centre.kind.to_string() });
    match centre.location {
        Location::Point(point) => fields["position"] = json!(pair(point)),
        Location::Infinity(along) => fields["direction"] = json!(pair(along)),
        Location::Undetermined => {}
    }
    fields
}

fn reactions(model: &Definition, reactions: &Reactions<f64>) -> Value {
    let pins = model.points.iter().zip(&reactions.pins).filter(|it| !it.1.is_empty());
    let pins = pins.map(|(pin, forces)| {
        let links = pin.links.iter().map(|&link| &model.links[link].name);
        (&pin.name, by_name(links.zip(forces.iter().map(|force| json!(force)))))
    });
    let slides = model.slides.iter().map(|it| &it.name).zip(reactions.slides.iter().map(|it| {
        json!({ "force": it.force, "normal": it.normal, "traction": it.traction, "moment": it.moment })
    }));
    let gears =
        reactions.gears.iter().map(|it| json!({ "force": it.force, "torques": it.torques }));
    let gears = model.gears.iter().map(|it| &it.name).zip(gears);
    json!({ "pins": by_name(pins), "slides": by_name(slides), "gears": by_name(gears) })
}
