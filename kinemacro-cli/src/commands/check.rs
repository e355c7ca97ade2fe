//! `kinemacro check`.

use std::f64::consts::FRAC_PI_2;

use kinemacro_core::{Solution, Wording};

use crate::failure::{Failure, warn};
use crate::flags::Variant;
use crate::source::Source;
use crate::{output, tables};

/// Check a definition, and give its solving order, ranges and class
#[derive(clap::Args)]
pub struct Check {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    variant: Variant,
}

impl Check {
    pub fn run(self) -> Result<(), Failure> {
        let definition = self.source.load()?;
        let compiled = self.variant.compile(&definition)?;
        let mut machine = self.variant.machine(&compiled)?;
        for miss in missed_hints(&compiled.forward) {
            warn(&miss);
        }
        let overview = tables::overview(&definition.name, &compiled, &mut machine);
        output::print(&overview)
    }
}

/// The nearest assembly is taken however far it is, so a pose just out of reach gives another one.
fn missed_hints(solution: &Solution<'_>) -> Vec<String> {
    let (model, pose) = (solution.model, &solution.assembled);
    let words = Wording::new(model, solution.size);
    let points = model.assembly.points.iter().filter_map(|&(point, [x, y])| {
        let miss = f64::hypot(pose.points[point][0] - x, pose.points[point][1] - y);
        (miss > solution.size).then(|| (&model.points[point].name, words.length(miss)))
    });
    let links = model.assembly.angles.iter().filter_map(|&(link, angle)| {
        let miss = (pose.angles[link] - angle).cos().acos();
        (miss > FRAC_PI_2).then(|| (&model.links[link].name, words.angle(miss)))
    });
    let warning = |(name, miss)| {
        format!(
            "`{name}` is {miss} from its hint, even in the nearest assembly\n\
             check the hint, and that the inputs in `assemble` are not just beyond a limit"
        )
    };
    points.chain(links).map(warning).collect()
}
