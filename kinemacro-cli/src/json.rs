//! A pose as JSON. A key, once released, keeps its name and meaning.

use kinemacro::analysis::{Centre, Location};
use kinemacro_core::forces::Reactions;
use kinemacro_core::model::{CoordinateId, Definition, Element, Law, Name};
use kinemacro_engine::analysis::Snapshot;
use kinemacro_engine::dynamics::{LinearModel, Rest};
use kinemacro_engine::{Forces, Mechanism, Work};
use serde_json::{Value, json};

use crate::commands::Engine;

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

/// What `solve --json` gives of every pose.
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
        forces.inspect(|forces| add_energies(&mut pose, model, forces));
    }
    pose
}

fn add_energies(pose: &mut Value, model: &Definition, forces: &Forces) {
    pose["shaking_force"] = json!(forces.shaking_force);
    pose["shaking_moment"] = json!(forces.shaking_moment);
    pose["kinetic_energy"] = json!(forces.kinetic_energy);
    pose["potential_energy"] = json!(forces.potential_energy);
    let lossy = |it: &Work| json!({ "effort": it.effort, "power_lost": it.power });
    let elements = || model.elements.iter().zip(&forces.elements);
    let is_spring = |it: &(&Element, &Work)| matches!(it.0.law, Law::Spring { .. });
    pose["springs"] = by_name(
        elements().filter(is_spring).map(|(it, work)| (&it.name, json!({ "effort": work.effort }))),
    );
    pose["dampers"] =
        by_name(elements().filter(|it| !is_spring(it)).map(|(it, work)| (&it.name, lossy(work))));
    pose["friction"] =
        by_name(model.frictions.iter().map(|it| &it.name).zip(forces.friction.iter().map(lossy)));
    pose["power_lost"] = json!(forces.power_lost);
    pose["efficiency"] = json!(forces.efficiency);
}

/// Adds to a pose what `--linearize` and `--fluctuation` ask for.
pub fn add_dynamics(pose: &mut Value, linear: Option<&LinearModel>, engine: Option<&Engine>) {
    if let Some(LinearModel { a, b, .. }) = linear {
        (pose["A"], pose["B"]) = (json!(a), json!(b));
    }
    if let Some(Engine { moment, coefficient }) = engine {
        pose["cycle"] = json!({
            "period": moment.period,
            "mean_torque": moment.mean,
            "least_torque": moment.extremes[0],
            "greatest_torque": moment.extremes[1],
            "mean_power": moment.power(),
            "energy_fluctuation": moment.fluctuation,
            "slowest_at": moment.slowest_and_fastest[0],
            "fastest_at": moment.slowest_and_fastest[1],
            "flywheel_inertia": moment.flywheel(*coefficient),
        });
    }
}

/// The whole of `rest --json`.
pub fn rest(mechanism: &Mechanism, Rest { state, stability, modes, .. }: &Rest) -> Value {
    let model = mechanism.definition();
    let values = |ids: Vec<CoordinateId>| {
        by_name(ids.into_iter().map(|id| {
            (&model.coordinates[id].name, json!({ "value": state.coordinates[id].value() }))
        }))
    };
    let points = state.points.iter().map(|it| json!({ "position": pair(it.position()) }));
    let links = state.links.iter().map(|it| json!({ "angle": it.angle() }));
    let modes = modes.iter().map(|mode| {
        let shape = Value::from_iter(mechanism.drivers().into_iter().zip(mode.shape.clone()));
        json!({ "frequency": mode.frequency, "growth_rate": mode.growth_rate, "shape": shape })
    });
    tidied(json!({
        "inputs": values(model.inputs()),
        "outputs": values(model.outputs()),
        "points": by_name(model.points.iter().map(|it| &it.name).zip(points)),
        "links": by_name(model.links.iter().map(|it| &it.name).zip(links).skip(1)),
        "stability": format!("{stability:?}").to_lowercase(),
        "modes": Value::from_iter(modes),
    }))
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
