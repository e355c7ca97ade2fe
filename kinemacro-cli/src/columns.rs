//! The flags that choose the columns of a CSV file.

use kinemacro_engine::units::Units;
use kinemacro_engine::{Mechanism, Quantity, find};

use crate::failure::Result;

#[derive(clap::Args)]
pub struct ColumnFlags {
    /// Keep only the columns of these points, links, joints, inputs and outputs
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    only: Vec<String>,
    /// Add the columns of the whole mechanism: shaking, energy or both
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    also: Vec<String>,
    /// Give angles in degrees, not radians. Their rates stay in radians
    #[arg(long)]
    degrees: bool,
}

impl ColumnFlags {
    pub fn quantities(&self, mechanism: &Mechanism) -> Result<Vec<Quantity>> {
        let (mut usual, mut totals) = (mechanism.quantities(), mechanism.totals());
        let mut owners: Vec<_> = usual.iter().chain(&totals).map(Quantity::owner).collect();
        owners.sort_unstable();
        owners.dedup();
        for name in self.only.iter().chain(&self.also) {
            find("column for", name, owners.iter().copied())?;
        }
        let is_named =
            |it: &Quantity| self.only.iter().chain(&self.also).any(|name| name == it.owner());
        usual.retain(|it| self.only.is_empty() || is_named(it));
        totals.retain(is_named);
        Ok([usual, totals].concat())
    }

    pub fn units(&self, mechanism: &Mechanism) -> Units {
        Units::si(mechanism).with_degrees(self.degrees)
    }
}
