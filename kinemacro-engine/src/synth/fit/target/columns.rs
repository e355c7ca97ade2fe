//! What the heading of each column names in a definition.

use kinemacro_core::model::{
    Anchor, Contact, CoordinateId, Definition, Dimension, LinkId, Measure, PointId,
};
use kinemacro_core::syntax::diagnostic::{listed, nearest};

use super::Quantity;
use crate::table::{Column, Table};
use crate::{Error, Result};

/// The advice for columns that name nothing.
pub fn naming(model: &Definition) -> String {
    let coordinates = listed(model.coordinates.iter().map(|it| &it.name));
    let moving = || model.points.iter().filter(|it| !it.is_fixed()).map(|it| &it.name);
    let points = moving().next_back().map(|last| {
        format!("`{last}.x` and `{last}.y`, and likewise for any of {}", listed(moving()))
    });
    format!(
        "head each column with what it holds, in the file or with `<columns>`\nthe names that would do are {coordinates}{}",
        points.map_or(String::new(), |points| format!("; or {points}"))
    )
}

pub fn axes(point: PointId) -> Vec<Quantity> {
    vec![Quantity::Axis(point, 0), Quantity::Axis(point, 1)]
}

pub fn owner(model: &Definition, quantity: Quantity) -> &str {
    match quantity {
        Quantity::Coordinate(id) => &model.coordinates[id].name.text,
        Quantity::Axis(point, _) => &model.points[point].name.text,
    }
}

/// Such as `P.x`.
pub fn title(model: &Definition, quantity: Quantity) -> String {
    let suffix = match quantity {
        Quantity::Coordinate(_) => "",
        Quantity::Axis(_, axis) => [".x", ".y"][axis],
    };
    owner(model, quantity).to_owned() + suffix
}

/// The point that bare `x` and `y` stand for: the one chosen, or that the outputs measure, or the
/// only one that does nothing but trace a path.
fn tracer(model: &Definition, chosen: &[Quantity]) -> Option<PointId> {
    let chosen = chosen.iter().filter_map(|it| match *it {
        Quantity::Axis(point, 0) => Some(point),
        _ => None,
    });
    let measured =
        model.outputs().into_iter().filter_map(|id| match model.coordinates[id].reading.measure {
            Measure::X(point) => Some(point),
            _ => None,
        });
    let is_idle = |&point: &PointId| {
        let is_in_slot = |it: Contact| it.link.is_none() && it.anchor == Anchor::Point(point);
        matches!(model.points[point].links[..], [link] if link != LinkId::GROUND)
            && !model.masses.iter().any(|mass| mass.centre == point)
            && !model.slides.iter().any(|it| it.start == point || is_in_slot(it.contact))
    };
    let idle = PointId::all(model.points.len()).filter(is_idle);
    let lists: [Vec<_>; 3] = [chosen.collect(), measured.collect(), idle.collect()];
    let list = lists.into_iter().find(|list| !list.is_empty())?;
    (list.len() == 1).then_some(list[0])
}

/// Each column that has numbers or whose heading asks for them, with what it holds if that is known.
pub fn meanings<'s>(
    table: &'s Table,
    model: &Definition,
    chosen: &[Quantity],
) -> Result<Vec<(&'s Column, Option<Quantity>)>> {
    let columns: Vec<_> = table.columns.iter().filter(|it| table.is_numeric(it)).collect();
    let tracer = tracer(model, chosen);
    if table.columns.iter().all(|column| column.heading.name.is_empty()) {
        let coordinates =
            |ids: Vec<_>| ids.into_iter().map(Quantity::Coordinate).collect::<Vec<_>>();
        let (inputs, outputs) = (coordinates(model.inputs()), coordinates(model.outputs()));
        let followed = [chosen.to_vec(), outputs, tracer.map(axes).unwrap_or_default()];
        let followed = followed.into_iter().find(|it| !it.is_empty()).unwrap_or_default();
        let mut layouts = [[inputs, followed.clone()].concat(), followed].into_iter();
        let Some(layout) = layouts.find(|it| it.len() == columns.len()) else {
            let (name, count) = (&table.name, columns.len());
            let message = format!("`{name}` has no header to say what its {count} columns hold");
            return Err(Error::request(message, naming(model).as_str()));
        };
        return Ok(columns.into_iter().zip(layout.into_iter().map(Some)).collect());
    }
    let mut spellings: Vec<(String, Quantity)> = CoordinateId::all(model.coordinates.len())
        .map(|id| (model.coordinates[id].name.text.clone(), Quantity::Coordinate(id)))
        .collect();
    for (axis, letter) in ["x", "y"].into_iter().enumerate() {
        spellings.extend(tracer.map(|point| (letter.to_owned(), Quantity::Axis(point, axis))));
        for point in PointId::all(model.points.len()) {
            let name = &model.points[point].name;
            let joined = [".", "_", " ", ""].map(|joint| format!("{name}{joint}{letter}"));
            let all = joined.into_iter().chain([format!("{letter}({name})")]);
            spellings.extend(all.map(|text| (text, Quantity::Axis(point, axis))));
        }
    }
    let mut found: Vec<(&Column, Option<Quantity>)> = Vec::new();
    for column in &table.columns {
        let heading = &column.heading;
        let exact = |text: &String| spellings.iter().find(|it| it.0 == *text);
        let mut loose = spellings.iter().filter(|it| it.0.eq_ignore_ascii_case(&heading.name));
        let loose = loose
            .next()
            .filter(|first| loose.all(|other| other.1 == first.1 || other.0 == first.0));
        let meaning = exact(&heading.text).or(exact(&heading.name)).or(loose).map(|it| it.1);
        if meaning.is_none() && ["x", "y"].contains(&heading.name.to_lowercase().as_str()) {
            let moving = model.points.iter().filter(|it| !it.is_fixed());
            let help = format!("pass `<follow>` with one of {}", listed(moving.map(|it| &it.name)));
            return Err(table.refusal(column, "it is not clear which point this is", &help));
        }
        if meaning.is_some() && found.iter().any(|earlier| earlier.1 == meaning) {
            let help = "remove one, or skip it with `<columns>`";
            return Err(table.refusal(column, "an earlier column holds the same", help));
        }
        if meaning.is_some() || table.is_numeric(column) {
            found.push((column, meaning));
        }
    }
    Ok(found)
}

/// Refuses a column that names nothing, if it may be meant for something that has no column: the
/// other coordinate of a followed point, or an output of nearly that name.
pub fn refuse_slips(
    table: &Table,
    model: &Definition,
    meanings: &[(&Column, Option<Quantity>)],
    is_wanted: impl Fn(&Quantity) -> bool,
) -> Result<()> {
    let named = || meanings.iter().filter_map(|it| it.1);
    let partners = named().filter_map(|quantity| match quantity {
        Quantity::Axis(point, axis) => Some(Quantity::Axis(point, 1 - axis)),
        Quantity::Coordinate(_) => None,
    });
    let outputs = model.outputs().into_iter().map(Quantity::Coordinate);
    let is_absent = |it: &Quantity| is_wanted(it) && !named().any(|other| other == *it);
    for absent in partners.chain(outputs).filter(is_absent) {
        let name = title(model, absent);
        let may_be_meant = |column: &Column| match absent {
            Quantity::Axis(..) => table.may_hold(column, Dimension::LENGTH),
            Quantity::Coordinate(_) => nearest(&column.heading.name, [name.as_str()]).is_some(),
        };
        if let Some((column, _)) = meanings.iter().find(|it| it.1.is_none() && may_be_meant(it.0)) {
            let cause = format!("this names nothing in the definition, and may be `{name}`");
            let help = format!(
                "head it `{name}` if it is, and skip it with `_` in `<columns>` if it is not"
            );
            return Err(table.refusal(column, &cause, &help));
        }
    }
    Ok(())
}
