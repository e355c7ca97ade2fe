//! Which columns are followed, and with what timing.

use kinemacro_core::model::{Definition, PointId};

use super::columns::{axes, meanings, naming, owner, refuse_slips};
use super::reading::{read, unwrap_input};
use super::{Quantity, Target, Timing};
use crate::synth::Fit;
use crate::{Error, Mechanism, Result, find};

impl Target {
    /// What the table of `fit` asks of `mechanism`.
    pub fn read(fit: &Fit, mechanism: &Mechanism) -> Result<Self> {
        let (table, model, drivers) =
            (&fit.target, mechanism.definition(), &mechanism.formulas().drivers);
        let chosen = chosen(model, &fit.follow)?;
        let meanings = meanings(table, model, &chosen)?;
        let column_of = |quantity| meanings.iter().find(|it| it.1 == Some(quantity)).map(|it| it.0);
        let is_wanted = |quantity: &Quantity| match quantity {
            _ if !chosen.is_empty() => chosen.contains(quantity),
            Quantity::Coordinate(id) => !drivers.contains(id),
            Quantity::Axis(..) => true,
        };
        refuse_slips(table, model, &meanings, is_wanted)?;
        let quantities: Vec<_> = meanings.iter().filter_map(|it| it.1).filter(is_wanted).collect();
        let lacks = |name: &&String| !quantities.iter().any(|&it| owner(model, it) == *name);
        let lacking = fit.follow.iter().find(lacks).map(|name| format!("`{name}`"));
        let lacking = lacking.or(quantities.is_empty().then(|| "any point or output".into()));
        if let Some(name) = lacking {
            let cause = format!("`{}` has no column for {name}", table.name);
            return Err(Error::request(cause, naming(model).as_str()));
        }
        let mut target = Target {
            channels: Vec::new(),
            followed: Vec::new(),
            rows: vec![Vec::new(); table.lines().len()],
            lines: table.lines(),
            timing: if fit.unordered { Timing::Unordered } else { Timing::Ordered },
        };
        for (column, quantity) in quantities.iter().filter_map(|&it| Some((column_of(it)?, it))) {
            target.add(mechanism, quantity, read(table, column, mechanism, quantity)?);
        }

        let inputs = drivers.iter().map(|&id| Quantity::Coordinate(id));
        let untimed = fit.untimed || fit.unordered;
        let Some(missing) = inputs.clone().find(|&it| untimed || column_of(it).is_none()) else {
            let columns = inputs.filter_map(|it| Some(read(table, column_of(it)?, mechanism, it)));
            let mut columns = columns.collect::<Result<Vec<_>, _>>()?;
            for (input, column) in columns.iter_mut().enumerate() {
                unwrap_input(mechanism, input, &mut column.0);
            }
            let row = |at: usize| columns.iter().map(|column| column.0[at]).collect();
            target.timing = Timing::Prescribed((0..target.rows.len()).map(row).collect());
            return Ok(target);
        };
        let input = owner(model, missing);
        if drivers.len() > 1 || target.channels.len() < 2 {
            return Err(Error::request(
                format!("the fit needs a column for the input `{input}`"),
                "give one; timing can be left free only with one input, and a point or two outputs to follow",
            ));
        }
        match meanings.iter().find(|it| it.1.is_none() && !untimed) {
            None => Ok(target),
            Some((column, _)) => Err(table.refusal(
                column,
                "this names nothing in the definition, and may be the input",
                &format!("head it `{input}` if it is, and pass `<untimed>` if it is not"),
            )),
        }
    }
}

/// The quantities of the points and outputs that have these names.
fn chosen(model: &Definition, follow: &[String]) -> Result<Vec<Quantity>> {
    let outputs = model.outputs().into_iter().map(|id| vec![Quantity::Coordinate(id)]);
    let all: Vec<_> = PointId::all(model.points.len()).map(axes).chain(outputs).collect();
    let names = all.iter().map(|it| owner(model, it[0]));
    let mut chosen = Vec::new();
    for name in follow {
        chosen.extend(&all[find("point or output", name, names.clone())?]);
    }
    Ok(chosen)
}
