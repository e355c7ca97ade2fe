//! The tables of efforts and reactions.

use kinemacro_core::Solution;
use kinemacro_core::eval::Forces;
use kinemacro_core::forces::Reactions;
use kinemacro_core::model::{Dimension, Rider};

use super::layout::{Table, cell, row};
use super::measure::Measure;
use crate::failure::described;
use crate::flags::Drive;
use crate::units::{Unit, Units};

pub fn forces(solution: &Solution<'_>, drive: &Drive, forces: &Forces) -> String {
    let (model, units) = (solution.model, Units::readable(solution));
    let found = forces.reactions.iter().flat_map(Reactions::numbers);
    let force = Measure::new(units.effort(Dimension::LENGTH), found);
    let work = force.scale * solution.size;
    let torque = Measure::new(units.effort(Dimension::ANGLE), [work]);
    let watts = Unit::si(if model.has_length_units { "W" } else { "" });
    let efforts = solution.drivers.iter().enumerate().map(|(at, &id)| {
        let (input, scale) = (&model.coordinates[id], work / solution.natural_step(at));
        let (effort, speed) = (forces.efforts[at], drive.speed[at]);
        vec![
            cell("input", &input.name),
            Measure::new(units.effort(input.reading.dimension), [scale])
                .cell_with_unit("effort", effort),
            Measure::new(watts.clone(), [scale * speed]).cell("power", effort * speed),
        ]
    });
    let efforts = Table::new("Efforts", efforts).to_string();
    match &forces.reactions {
        Ok(found) => efforts + &reactions(solution, found, &force, &torque),
        Err(fault) => format!("{efforts}\nThere are no reactions: {}.\n", described(fault)),
    }
}

fn reactions(
    solution: &Solution<'_>,
    found: &Reactions<f64>,
    force: &Measure,
    torque: &Measure,
) -> String {
    let model = solution.model;
    let pins = model.points.iter().zip(&found.pins).flat_map(|(pin, forces)| {
        pin.links.iter().zip(forces).map(|(&link, &on_link)| {
            let names = vec![cell("pin", &pin.name), cell("on", &model.links[link].name)];
            row([names, force.vector(on_link)])
        })
    });
    let slides = model.slides.iter().zip(&found.slides).map(|(slide, reaction)| {
        let (traction, moment) = match slide.rider {
            Rider::Link(_) => (f64::NAN, reaction.moment),
            Rider::Wheel { .. } => (reaction.traction, f64::NAN),
            Rider::Point(_) => (f64::NAN, f64::NAN),
        };
        row([
            vec![cell("slide", &slide.name)],
            force.components(reaction.force).into(),
            vec![force.cell("normal", reaction.normal), force.cell("traction", traction)],
            torque.turning("moment", moment).into(),
        ])
    });
    let gears = model.gears.iter().zip(&found.gears).flat_map(|(gear, reaction)| {
        [(0, -1.0), (1, 1.0)].map(|(at, sign)| {
            let wheel = &model.links[gear.wheels[at].link].name;
            row([
                vec![cell("pair", &gear.name), cell("on", wheel)],
                force.vector(reaction.force.map(|part| sign * part)),
                torque.turning("torque", reaction.torques[at]).into(),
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
