//! `kinemacro solve`.

use kinemacro_engine::{Forces, Mechanism};

use super::flywheel::FlywheelFlag;
use super::simulate::at_pose;
use crate::failure::{Failure, Result, warn};
use crate::flags::{Drive, DriveFlags, EffortFlags, Variant};
use crate::output::Output;
use crate::source::Source;
use crate::{json, tables};

/// Solve one pose: its velocities, accelerations, instant centres and forces
#[derive(clap::Args)]
pub struct Solve {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    drive: DriveFlags,
    #[command(flatten)]
    efforts: EffortFlags,
    /// Give A and B of the linear model at this state and its efforts
    #[arg(long)]
    linearize: bool,
    #[command(flatten)]
    flywheel: FlywheelFlag,
    #[command(flatten)]
    variant: Variant,
    /// Print JSON, in SI and at full precision, in place of tables
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: Output,
}

impl Solve {
    pub fn run(self) -> Result<()> {
        let document = self.source.load()?;
        let mut mechanism = self.variant.compile(&document)?;
        let mut drive = self.drive.resolve(&mut mechanism)?;
        self.drive.table.spare(&self.output)?;
        mechanism.check_table(&drive.at)?;
        let (pose, q) = (mechanism.describe(&drive.at), drive.at.clone());
        let failure = |error| at_pose(&mechanism, &q, error);
        let driven = self.driven(&mechanism, &mut drive)?;
        let snapshot = mechanism.snapshot(&q, &drive.speed, &drive.accel);
        let mut snapshot = snapshot.map_err(|fault| Failure::pose(&pose, &fault))?;
        if driven.is_some() {
            (snapshot.forces, snapshot.shortfall) = (driven, None);
        }
        if let Some(fault) = &snapshot.shortfall {
            let DriveFlags { speed, accel, load, .. } = &self.drive;
            if self.linearize || !(speed.is_empty() && accel.is_empty() && load.is_empty()) {
                return Err(Failure::pose(&pose, fault));
            }
            warn(&format!("only the position is given: {fault}"));
        }
        let efforts = snapshot.forces.as_ref().map_or(vec![0.0; q.len()], |it| it.efforts.clone());
        let linear = self.linearize.then(|| mechanism.linearize(&q, &drive.speed, &efforts));
        let (linear, engine) =
            (linear.transpose().map_err(failure)?, self.flywheel.resolve(&mechanism, &drive)?);
        let text = if self.json {
            let mut value = json::pose(&mechanism, &snapshot);
            json::add_dynamics(&mut value, linear.as_ref(), engine.as_ref());
            format!("{:#}\n", json::tidied(value))
        } else {
            let linear = linear.map(|it| tables::linear_model(&mechanism, &it)).unwrap_or_default();
            let engine = engine.map(|it| tables::engine(&mechanism, &it)).unwrap_or_default();
            format!(
                "{} at {pose}\n{}{linear}{engine}",
                document.name,
                tables::pose(&mechanism, &drive, &snapshot)
            )
        };
        self.output.write(&document, &text)
    }

    /// With `--effort`: gives `drive` the accelerations that follow, and returns the forces then.
    fn driven(&self, mechanism: &Mechanism, drive: &mut Drive) -> Result<Option<Forces>> {
        if self.efforts.effort.is_empty() {
            return Ok(None);
        }
        if !self.drive.accel.is_empty() {
            let help =
                "give `--effort` to find the accelerations, or `--accel` to find the efforts";
            return Err(Failure::call("`--effort` and `--accel` each follow from the other", help));
        }
        let (efforts, failure) =
            (self.efforts.resolve(mechanism)?, |error| at_pose(mechanism, &drive.at, error));
        let state =
            mechanism.forward_dynamics(&drive.at, &drive.speed, &efforts).map_err(failure)?;
        let mut forces = state.forces().map_err(failure)?;
        forces.efforts = efforts;
        drive.accel = mechanism
            .formulas()
            .drivers
            .iter()
            .map(|&id| state.coordinates[id].acceleration())
            .collect();
        Ok(Some(forces))
    }
}
