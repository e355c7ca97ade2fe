//! The tables of efforts and reactions.

use kinemacro_core::forces::Reactions;
use kinemacro_core::model::{Dimension, Grip};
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
    let watts = Unit::si(if model.has_length_units { "W" } else { "" });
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
    match &forces.reactions {
        Ok(found) => efforts + &reactions(mechanism, found, &force, &torque),
        Err(fault) => format!("{efforts}\nThere are no reactions: {fault}.\n"),
    }
}

fn reactions(mechanism: &Mechanism, found: &Reactions<f64>, force: &Unit, torque: &Unit) -> String {
    let model = mechanism.definition();
    let pins = model.points.iter().zip(&found.pins).flat_map(|(pin, forces)| {
        pin.links.iter().zip(forces).map(|(&link, &on_link)| {
            let names = vec![cell("pin", &pin.name), cell("on", &model.links[link].name)];
            row([names, force.vector(on_link)])
        })
    });
    let slides = model.slides.iter().zip(&found.slides).map(|(slide, reaction)| {
        let traction = if slide.has_traction() { reaction.traction } else { f64::NAN };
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
