//! The flags that choose the columns of a CSV file.

use kinemacro_engine::units::Units;
use kinemacro_engine::{Mechanism, Quantity};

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
        Ok(mechanism.columns(&self.only, &self.also)?)
    }

    pub fn units(&self, mechanism: &Mechanism) -> Units {
        Units::si(mechanism).with_degrees(self.degrees)
    }
}
