//! Which columns are followed, and with what timing.

use kinemacro_core::Solution;
use kinemacro_core::model::{Model, PointId};

use super::columns::{NAMING, axes, meanings, owner, refuse_slips};
use super::reading::{gather, read};
use super::{Quantity, Target, Timing};
use crate::failure::Failure;
use crate::sheet::Sheet;
use crate::values::find;

/// The flags that say what to follow, and when.
#[derive(clap::Args, Debug)]
pub struct Following {
    /// The points and outputs that are to follow (default: all that the header names)
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    follow: Vec<String>,
    /// Ignore the input's column, so that only the shape of the path counts
    #[arg(long)]
    untimed: bool,
    /// The same, and let the rows be met in any order
    #[arg(long)]
    unordered: bool,
}

impl Following {
    pub fn target(&self, sheet: &Sheet, solution: &Solution<'_>) -> Result<Target, Failure> {
        let model = solution.model;
        let chosen = self.chosen(model)?;
        let meanings = meanings(sheet, model, &chosen)?;
        let column_of = |quantity| meanings.iter().find(|it| it.1 == Some(quantity)).map(|it| it.0);
        let is_wanted = |quantity: &Quantity| match quantity {
            _ if !chosen.is_empty() => chosen.contains(quantity),
            Quantity::Coordinate(id) => !solution.drivers.contains(id),
            Quantity::Axis(..) => true,
        };
        refuse_slips(sheet, model, &meanings, is_wanted)?;
        let quantities: Vec<_> = meanings.iter().filter_map(|it| it.1).filter(is_wanted).collect();
        let lacks = |name: &String| !quantities.iter().any(|&it| owner(model, it) == name);
        if quantities.is_empty() || self.follow.iter().any(lacks) {
            let name = self.follow.iter().find(|name| lacks(name));
            let name = name.map_or("any point or output".to_owned(), |name| format!("`{name}`"));
            return Err(Failure::call(
                format!("`{}` has no column for {name}", sheet.name),
                NAMING,
            ));
        }
        let mut target = Target {
            channels: Vec::new(),
            followed: Vec::new(),
            rows: vec![Vec::new(); sheet.lines().len()],
            lines: sheet.lines(),
            timing: if self.unordered { Timing::Unordered } else { Timing::Ordered },
        };
        for (column, quantity) in quantities.iter().filter_map(|&it| Some((column_of(it)?, it))) {
            target.add(solution, quantity, read(sheet, column, solution, quantity)?);
        }

        let inputs = solution.drivers.iter().map(|&id| Quantity::Coordinate(id));
        let untimed = self.untimed || self.unordered;
        let Some(missing) = inputs.clone().find(|&it| untimed || column_of(it).is_none()) else {
            let columns = inputs.filter_map(|it| Some(read(sheet, column_of(it)?, solution, it)));
            let mut columns = columns.collect::<Result<Vec<_>, _>>()?;
            for (input, column) in columns.iter_mut().enumerate() {
                gather(solution, input, &mut column.0);
            }
            let row = |at: usize| columns.iter().map(|column| column.0[at]).collect();
            target.timing = Timing::Prescribed((0..target.rows.len()).map(row).collect());
            return Ok(target);
        };
        let input = owner(model, missing);
        if solution.drivers.len() > 1 || target.channels.len() < 2 {
            return Err(Failure::call(
                format!("the fit needs a column for the input `{input}`"),
                "give one; timing can be left free only with one input, and a point or two outputs to follow",
            ));
        }
        match meanings.iter().find(|it| it.1.is_none() && !untimed) {
            None => Ok(target),
            Some((column, _)) => Err(sheet.refusal(
                column,
                "this names nothing in the definition, and may be the input",
                &format!("head it `{input}` if it is, and pass `--untimed` if it is not"),
            )),
        }
    }

    fn chosen(&self, model: &Model) -> Result<Vec<Quantity>, Failure> {
        let outputs = model.outputs().into_iter().map(|id| vec![Quantity::Coordinate(id)]);
        let all: Vec<_> = PointId::all(model.points.len()).map(axes).chain(outputs).collect();
        let names: Vec<_> = all.iter().map(|it| owner(model, it[0])).collect();
        let mut chosen = Vec::new();
        for name in &self.follow {
            chosen.extend(&all[find("point or output", name, &names)?]);
        }
        Ok(chosen)
    }
}
