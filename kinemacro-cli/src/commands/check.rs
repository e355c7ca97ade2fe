//! `kinemacro check`.

use crate::failure::Failure;
use crate::flags::Variant;
use crate::output;
use crate::source::Source;

/// Check a definition, and say how it is solved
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
        let machine = self.variant.machine(&compiled)?;
        output::print(&(machine.solution().order.join("\n") + "\n"))
    }
}
