//! `kinemacro check`.

use crate::failure::Failure;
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
        let overview = tables::overview(&definition.name, &compiled, &mut machine);
        output::print(&overview)
    }
}
