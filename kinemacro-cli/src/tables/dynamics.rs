//! The tables of linear models, cycles, simulations and resting poses.

use kinemacro_core::model::{CoordinateId, Dimension};
use kinemacro_engine::Mechanism;
use kinemacro_engine::dynamics::{Balance, LinearModel, Rest, Stability};
use kinemacro_engine::units::{Unit, Units};

use super::cells::Cells;
use super::layout::{Table, cell, row};
use super::overview::driver_unit;
use crate::commands::Engine;

pub fn linear_model(mechanism: &Mechanism, model: &LinearModel) -> String {
    let named = |suffix| mechanism.drivers().into_iter().map(move |name| format!("{name}{suffix}"));
    let states = Vec::from_iter(named("").chain(named(".velocity")));
    let table = |title: &str, matrix: &[Vec<f64>], columns: &[String]| {
        let rows = states.iter().zip(matrix).map(|(state, entries)| {
            let unit =
                Unit::si("").with_scale(entries.iter().fold(0.0, |most, it| it.abs().max(most)));
            let cells = columns.iter().zip(entries).map(|(name, &entry)| unit.cell(name, entry));
            row([vec![cell("rate of", state)], cells.collect()])
        });
        Table::new(title, rows).to_string()
    };
    table("Linear model, in SI and radians: A", &model.a, &states)
        + &table("B", &model.b, &Vec::from_iter(named(".effort")))
}

pub fn engine(mechanism: &Mechanism, Engine { moment, coefficient }: &Engine) -> String {
    let (units, input, name) =
        (Units::readable(mechanism), driver_unit(mechanism, 0), mechanism.drivers()[0]);
    let greatest = moment.extremes[0].abs().max(moment.extremes[1].abs());
    let torque = units.effort(mechanism.driver(0).reading.dimension).with_scale(greatest);
    let is_plain = mechanism.definition().has_length_units
        && mechanism.driver(0).reading.dimension == Dimension::ANGLE;
    let [slowest, fastest] =
        moment.slowest_and_fastest.map(|at| format!("at {name} = {}", input.quantity(at)));
    let figures = [
        ("mean turning moment", torque.quantity(moment.mean), String::new()),
        ("least", torque.quantity(moment.extremes[0]), String::new()),
        ("greatest", torque.quantity(moment.extremes[1]), String::new()),
        (
            "mean power delivered",
            units.power().with_scale(greatest * moment.speed).quantity(moment.power()),
            String::new(),
        ),
        (
            "fluctuation of energy",
            units.energy().quantity(moment.fluctuation),
            format!("slowest {slowest}, fastest {fastest}"),
        ),
        (
            "flywheel",
            Unit::si(if is_plain { "kg·m²" } else { "" }).quantity(moment.flywheel(*coefficient)),
            format!(
                "for a speed within ±{}, the crank's own inertia included",
                Unit::new("%", 50.0).quantity(*coefficient)
            ),
        ),
    ];
    let rows = figures.map(|(figure, value, remark)| {
        vec![cell("figure", figure), cell("value", value), cell("", remark)]
    });
    Table::new(&format!("One cycle of {}, at a steady speed", input.quantity(moment.period)), rows)
        .to_string()
}

pub fn balance(mechanism: &Mechanism, balance: Balance) -> String {
    let (unit, Balance { start, supplied, lost, end, .. }) =
        (Units::readable(mechanism).energy(), balance);
    let figures =
        [("at the start", start), ("supplied", supplied), ("lost", lost), ("at the end", end)];
    let error = cell(unit.heading("error"), format!("{:.1e}", balance.error()));
    Table::new(
        "Energy balance",
        [row([figures.map(|it| unit.cell(it.0, it.1)).into(), vec![error]])],
    )
    .to_string()
}

pub fn rest(mechanism: &Mechanism, Rest { state, stability, modes, .. }: &Rest) -> String {
    let (model, formulas, units) =
        (mechanism.definition(), mechanism.formulas(), Units::readable(mechanism));
    let unit = |id: CoordinateId| {
        units.of(model.coordinates[id].reading.dimension, 0).with_scale(formulas.units[id])
    };
    let coordinates = CoordinateId::all(model.coordinates.len()).map(|id| {
        vec![
            cell("name", &model.coordinates[id].name),
            unit(id).cell_with_unit("value", state.coordinates[id].value()),
        ]
    });
    let points = model.points.iter().zip(&state.points).map(|(item, point)| {
        row([
            vec![cell("point", &item.name)],
            units.length(0).with_scale(formulas.size).components(point.position()),
        ])
    });
    let only = |value: f64| if value > 0.0 { value } else { f64::NAN };
    let rows = modes.iter().zip(1..).map(|(mode, number): (_, u32)| {
        let frequency = if mode.growth_rate > 0.0 { f64::NAN } else { mode.frequency };
        let shape = formulas.drivers.iter().zip(&mode.shape).map(|(&id, &part)| {
            Units::si(mechanism)
                .of(model.coordinates[id].reading.dimension, 0)
                .with_scale(formulas.units[id])
                .cell(&model.coordinates[id].name.text, part)
        });
        let rates = vec![
            cell("mode", number),
            Unit::si("Hz").cell("frequency", frequency),
            Unit::si("1/s").cell("growth", only(mode.growth_rate)),
        ];
        row([rates, shape.collect()])
    });
    let verdict = match stability {
        Stability::Stable => "It is stable.",
        Stability::Neutral => "It is neutral: in some direction nothing brings it back.",
        Stability::Unstable => "It is unstable: a small push makes it fall away.",
    };
    let lack = if modes.is_empty() {
        "\nThere are no frequencies, since an input moves no mass.\n"
    } else {
        ""
    };
    let friction = if model.frictions.is_empty() {
        ""
    } else {
        " Friction, which is left out, may hold it anywhere near."
    };
    let tables = [
        Table::new("Inputs and outputs", coordinates),
        Table::new("Positions", points),
        Table::new("Natural modes, without damping", rows),
    ];
    format!("{verdict}{friction}\n{}{lack}", String::from_iter(tables.iter().map(Table::to_string)))
}
