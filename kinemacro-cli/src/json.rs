//! A pose as JSON. A key, once released, keeps its name and meaning.

use kinemacro::analysis::{Centre, Location};
use kinemacro_core::Solution;
use kinemacro_core::forces::Reactions;
use kinemacro_core::model::{CoordinateId, LinkId, Model};
use serde::{Serialize, Serializer};

use crate::flags::driver_names;
use crate::snapshot::Snapshot;

/// Unlike `serde_json::Value`, it keeps keys in the order of the definition.
#[derive(Clone)]
pub enum Json<'a> {
    /// `null` if it is not finite.
    Number(f64),
    Text(&'a str),
    List(Vec<Json<'a>>),
    Object(Vec<(&'a str, Json<'a>)>),
}

use Json::{List, Number, Object, Text};

const NULL: Json<'_> = Number(f64::NAN);

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self {
            // The sum has no negative zero.
            Number(number) => to.serialize_f64(number + 0.0),
            Text(text) => to.serialize_str(text),
            List(items) => to.collect_seq(items),
            Object(fields) => to.collect_map(fields.iter().map(|(key, value)| (key, value))),
        }
    }
}

fn object<'a>(fields: impl IntoIterator<Item = (&'a str, Json<'a>)>) -> Json<'a> {
    Object(fields.into_iter().collect())
}

fn list<'a>(items: impl IntoIterator<Item = Json<'a>>) -> Json<'a> {
    List(items.into_iter().collect())
}

fn vector<'a>(vector: impl Into<[f64; 2]>) -> Json<'a> {
    list(vector.into().map(Number))
}

/// The whole of `solve --json`.
pub fn pose<'m>(solution: &Solution<'m>, snapshot: &Snapshot<'m>) -> Json<'m> {
    let model = solution.model;
    let mut fields = motion(model, snapshot);
    let rows = snapshot.jacobian.iter();
    let jacobian = list(rows.map(|row| list(row.iter().copied().map(Number))));
    let rubbing = snapshot.rubbing.iter().map(|rubbing| {
        object([
            ("pin", Text(rubbing.pin)),
            ("links", list(rubbing.links.map(Text))),
            ("velocity", Number(rubbing.velocity)),
        ])
    });
    let angles = (snapshot.transmission_angles.iter()).map(|&(pin, angle)| {
        object([("pin", Text(&model.points[pin].name.text)), ("angle", Number(angle))])
    });
    let centres = snapshot.centres.as_ref();
    fields.extend([
        ("jacobian", jacobian),
        ("centres", centres.map_or(NULL, |all| list(all.iter().map(centre)))),
        ("rubbing", list(rubbing)),
        ("transmission_angles", list(angles)),
    ]);
    if model.has_forces() {
        let forces = snapshot.forces.as_ref();
        let efforts = forces.map_or(NULL, |forces| {
            let efforts = forces.efforts.iter().copied().map(Number);
            object(driver_names(solution).into_iter().zip(efforts))
        });
        let found = forces.and_then(|forces| forces.reactions.as_ref().ok());
        let reactions = found.map_or(NULL, |found| reactions(model, found));
        fields.extend([("efforts", efforts), ("reactions", reactions)]);
    }
    Object(fields)
}

fn motion<'m>(model: &'m Model, Snapshot { state, .. }: &Snapshot<'m>) -> Vec<(&'m str, Json<'m>)> {
    let points = model.points.iter().zip(&state.points).map(|(item, point)| {
        let fields = [
            ("position", vector(point.position())),
            ("velocity", vector(point.velocity())),
            ("acceleration", vector(point.acceleration())),
        ];
        (item.name.text.as_str(), object(fields))
    });
    let links = model.links.iter().zip(&state.links).skip(1).map(|(item, link)| {
        let fields = [
            ("angle", Number(link.angle())),
            ("angular_velocity", Number(link.angular_velocity())),
            ("angular_acceleration", Number(link.angular_acceleration())),
        ];
        (item.name.text.as_str(), object(fields))
    });
    let slides = model.slides.iter().zip(&state.slides).map(|(item, slide)| {
        let fields = [
            ("travel", Number(slide.travel())),
            ("velocity", Number(slide.velocity())),
            ("acceleration", Number(slide.acceleration())),
            ("coriolis", vector(slide.coriolis())),
        ];
        (item.name.text.as_str(), object(fields))
    });
    let coordinate = |id: CoordinateId| {
        let fields = [
            ("value", Number(state.coordinates[id].value())),
            ("velocity", Number(state.coordinates[id].velocity())),
            ("acceleration", Number(state.coordinates[id].acceleration())),
        ];
        (model.coordinates[id].name.text.as_str(), object(fields))
    };
    vec![
        ("inputs", object(model.inputs().into_iter().map(coordinate))),
        ("outputs", object(model.outputs().into_iter().map(coordinate))),
        ("points", object(points)),
        ("links", object(links)),
        ("slides", object(slides)),
    ]
}

fn centre<'m>(centre: &Centre<'m, f64>) -> Json<'m> {
    use kinemacro::analysis::CentreKind::{Fixed, Neither, Permanent};
    let kind = match centre.kind {
        Fixed => "fixed",
        Permanent => "permanent",
        Neither => "neither",
    };
    let place = match centre.location {
        Location::Point(point) => Some(("position", vector(point))),
        Location::Infinity(along) => Some(("direction", vector(along))),
        Location::Undetermined => None,
    };
    let fields = [("links", list(centre.links.map(Text))), ("kind", Text(kind))];
    object(fields.into_iter().chain(place))
}

fn reactions<'m>(model: &'m Model, reactions: &Reactions<f64>) -> Json<'m> {
    let name = |link: LinkId| model.links[link].name.text.as_str();
    let pins = model.points.iter().zip(&reactions.pins);
    let pins = pins.filter(|(_, forces)| !forces.is_empty()).map(|(pin, forces)| {
        let on_links = pin.links.iter().zip(forces);
        let fields = on_links.map(|(&link, &force)| (name(link), vector(force)));
        (pin.name.text.as_str(), object(fields))
    });
    let slides = model.slides.iter().zip(&reactions.slides).map(|(slide, reaction)| {
        let fields = [
            ("force", vector(reaction.force)),
            ("normal", Number(reaction.normal)),
            ("traction", Number(reaction.traction)),
            ("moment", Number(reaction.moment)),
        ];
        (slide.name.text.as_str(), object(fields))
    });
    let gears = model.gears.iter().zip(&reactions.gears).map(|(gear, reaction)| {
        let fields = [("force", vector(reaction.force)), ("torques", vector(reaction.torques))];
        (gear.name.text.as_str(), object(fields))
    });
    object([("pins", object(pins)), ("slides", object(slides)), ("gears", object(gears))])
}
