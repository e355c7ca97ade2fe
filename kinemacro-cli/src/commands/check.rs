//! `kinemacro check`.

use crate::failure::Result;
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
    pub fn run(self) -> Result<()> {
        let document = self.source.load()?;
        output::print(&tables::overview(&document.name, &self.variant.compile(&document)?))
    }
}
