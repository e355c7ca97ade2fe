//! The flag with which `solve` and `sweep` size a flywheel.

use kinemacro_engine::Mechanism;
use kinemacro_engine::dynamics::TurningMoment;

use crate::failure::Result;
use crate::flags::{Drive, positive};

#[derive(clap::Args)]
pub struct FlywheelFlag {
    /// Give the mean torque of a cycle, and the flywheel that keeps the speed within this range, as
    /// in 2% for ±1%
    #[arg(long, value_name = "COEFFICIENT", value_parser = coefficient, requires = "speed")]
    fluctuation: Option<f64>,
}

/// The figures of a cycle, and the coefficient of fluctuation of speed that is wanted.
pub struct Engine {
    pub moment: TurningMoment,
    pub coefficient: f64,
}

impl FlywheelFlag {
    pub fn resolve(&self, mechanism: &Mechanism, drive: &Drive) -> Result<Option<Engine>> {
        let engine = |coefficient| {
            Ok(Engine { moment: mechanism.turning_moment(drive.speed[0])?, coefficient })
        };
        self.fluctuation.map(engine).transpose()
    }
}

fn coefficient(text: &str) -> Result<f64, &'static str> {
    positive(text, &[("%", 0.01)])
        .filter(|&it| it < 1.0)
        .ok_or("give a part of the mean speed, as in 0.02 or 2%")
}
