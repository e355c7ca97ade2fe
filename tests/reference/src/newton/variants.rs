//! From one pose to the same mechanism with other drivers, other dimensions or another assembly.

use super::Newton;
use super::assemble::descend;
use super::system::System;
use crate::definition::{Coordinate, Definition};
use crate::random::Random;
use crate::wrap;
use std::f64::consts::PI;

/// How many random starts are tried for another assembly.
const STARTS: usize = 6;

/// Poses in which no link has moved or turned by this much are taken for one.
const SAME_POSE: f64 = 0.2;

impl Newton<'_> {
    /// This pose as the assembled one of `definition`, which has the same links and other inputs.
    pub fn driven_as<'b>(&self, definition: &'b Definition) -> Newton<'b> {
        let bodies = self.system.bodies(&self.system.at_rest(self.pose.clone()));
        let value = |input: &Coordinate| input.value(bodies.measure(&input.measure)[0]);
        let at = definition.inputs.iter().map(value).collect();
        Newton::in_pose(definition, System::new(definition), at, self.pose.clone())
    }

    /// The pose next to this one of `definition`, whose dimensions differ a little, if it has one.
    pub fn resized<'b>(&self, definition: &'b Definition) -> Option<Newton<'b>> {
        let system = System::new(definition);
        let pose = system.solve(self.pose.clone(), &self.at)?;
        let orientation = |system: &System, pose: &nalgebra::DVector<f64>| {
            system.jacobian(&system.bodies(&system.at_rest(pose.clone()))).determinant()
        };
        let is_next = (&pose - &self.pose).amax() < SAME_POSE
            && orientation(&system, &pose) * orientation(&self.system, &self.pose) > 0.0;
        is_next.then(|| Newton::in_pose(definition, system, self.at.clone(), pose))
    }

    /// Another way to put the links together at the present inputs, if a few starts find one.
    pub fn reassembled(&self, random: &mut Random) -> Option<Self> {
        (0..STARTS).find_map(|_| {
            let mut guess = self.pose.clone();
            guess.iter_mut().skip(2).step_by(3).for_each(|angle| *angle = random.between(-PI, PI));
            let pose = self.system.solve(descend(&self.system, guess, &self.at), &self.at)?;
            let change = &pose - &self.pose;
            let differs = change.iter().skip(2).step_by(3).any(|&by| wrap(by).abs() > SAME_POSE);
            differs.then(|| {
                Newton::in_pose(self.definition, self.system.clone(), self.at.clone(), pose)
            })
        })
    }
}
