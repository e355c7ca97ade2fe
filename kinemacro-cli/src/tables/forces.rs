//! The tables of efforts and reactions.

use kinemacro_core::forces::Reactions;
use kinemacro_core::model::{Dimension, Grip, Law, SlideId};
use kinemacro_engine::units::{Unit, Units};
use kinemacro_engine::{Forces, Mechanism};

use super::cells::Cells;
use super::layout::{Table, cell, row};
use crate::flags::Drive;

pub fn forces(mechanism: &Mechanism, drive: &Drive, forces: &Forces) -> String {
    let (model, units) = (mechanism.definition(), Units::readable(mechanism));
    let found = forces.reactions.iter().flat_map(Reactions::numbers);
    let force = units.effort(Dimension::LENGTH).with_scale(found.map(f64::abs).fold(0.0, f64::max));
    let work = force.scale * mechanism.formulas().size;
    let torque = units.effort(Dimension::ANGLE).with_scale(work);
    let watts = units.power();
    let efforts = mechanism.formulas().drivers.iter().enumerate().map(|(at, &id)| {
        let (input, scale) = (&model.coordinates[id], work / mechanism.formulas().natural_step(at));
        let (effort, speed) = (forces.efforts[at], drive.speed[at]);
        let unit = units.effort(input.reading.dimension).with_scale(scale);
        vec![
            cell("input", &input.name),
            unit.cell_with_unit("effort", effort),
            watts.clone().with_scale(scale * speed).cell("power", effort * speed),
        ]
    });
    let efforts = Table::new("Efforts", efforts).to_string();
    let reactions = match &forces.reactions {
        Ok(found) => reactions(mechanism, found, &force, &torque),
        Err(fault) => format!("\nThere are no reactions: {fault}.\n"),
    };
    let shaking =
        row([force.vector(forces.shaking_force), torque.turning("moment", forces.shaking_moment)]);
    let shaking = Table::new(
        "Shaking force, and its moment about the origin",
        Some(shaking).filter(|_| model.has_inertia()),
    );
    format!(
        "{efforts}{reactions}{}{shaking}{}",
        elements(mechanism, forces),
        energy(mechanism, forces)
    )
}

fn elements(mechanism: &Mechanism, forces: &Forces) -> Table {
    let (model, units) = (mechanism.definition(), Units::readable(mechanism));
    let rows = model.elements.iter().zip(&forces.elements).map(|(element, work)| {
        let lost = if let Law::Damper { .. } = element.law { work.power } else { f64::NAN };
        let unit = units.effort(model.coordinate(element.gauge).reading.dimension);
        vec![
            cell("name", &element.name),
            unit.cell_with_unit("effort", work.effort),
            units.power().cell("power lost", lost),
        ]
    });
    Table::new("Springs and dampers", rows)
}

fn energy(mechanism: &Mechanism, forces: &Forces) -> Table {
    let (model, units) = (mechanism.definition(), Units::readable(mechanism));
    let dampers = model.elements.iter().filter(|it| matches!(it.law, Law::Damper { .. }));
    let is_lossy = dampers.count() + model.frictions.len() > 0;
    let if_lossy = |value| if is_lossy { value } else { f64::NAN };
    let cells = vec![
        units.energy().cell("kinetic", forces.kinetic_energy),
        units.energy().cell("potential", forces.potential_energy),
        units.power().cell("power lost", if_lossy(forces.power_lost)),
        Unit::new("%", 100.0).cell("efficiency", if_lossy(forces.efficiency)),
    ];
    Table::new(
        "Energy",
        Some(cells).filter(|_| is_lossy || model.has_inertia() || !model.elements.is_empty()),
    )
}

fn reactions(mechanism: &Mechanism, found: &Reactions<f64>, force: &Unit, torque: &Unit) -> String {
    let model = mechanism.definition();
    let pins = model.points.iter().zip(&found.pins).flat_map(|(pin, forces)| {
        pin.links.iter().zip(forces).map(|(&link, &on_link)| {
            let names = vec![cell("pin", &pin.name), cell("on", &model.links[link].name)];
            row([names, force.vector(on_link)])
        })
    });
    let slides = SlideId::all(model.slides.len()).zip(&found.slides).map(|(id, reaction)| {
        let slide = &model.slides[id];
        let traction = if model.has_traction(id) { reaction.traction } else { f64::NAN };
        let is_block = slide.contact.grip == Some(Grip::Moment);
        let moment = if is_block { reaction.moment } else { f64::NAN };
        row([
            vec![cell("slide", &slide.name)],
            force.components(reaction.force),
            vec![force.cell("normal", reaction.normal), force.cell("traction", traction)],
            torque.turning("moment", moment),
        ])
    });
    let gears = model.gears.iter().zip(&found.gears).flat_map(|(gear, reaction)| {
        [(0, -1.0), (1, 1.0)].map(|(at, sign)| {
            let wheel = &model.links[gear.wheels[at].link].name;
            row([
                vec![cell("pair", &gear.name), cell("on", wheel)],
                force.vector(reaction.force.map(|part| sign * part)),
                torque.turning("torque", reaction.torques[at]),
            ])
        })
    });
    let tables = [
        Table::new("Forces of pins", pins),
        Table::new("Forces of guides on their riders", slides),
        Table::new("Forces of teeth and belts", gears),
    ];
    tables.iter().map(Table::to_string).collect()
}
