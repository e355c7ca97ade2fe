//! The samples of the cases, and how far results are from them.

#![allow(clippy::approx_constant, reason = "some samples are at right angles")]

include!(concat!(env!("OUT_DIR"), "/samples.rs"));

/// A sample of a case, with zeros for what that lacks. The arrays of three go by order, and matrices
/// by rows.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Sample {
    pub q: [[f32; 2]; 3],
    /// The leg's length and angle.
    pub outputs: [[f32; 2]; 3],
    pub jacobian: [f32; 4],
    pub efforts: [f32; 2],
    /// The load on the sprung leg.
    pub foot: [f32; 2],
    /// The inputs and their speeds after the `steps` of a motion.
    pub end: [[f32; 2]; 2],
    /// The linear model.
    pub a: [f32; 16],
    pub b: [f32; 8],
    pub steps: u32,
}

/// The same quantities as computed. A call leaves alone those that it does not give.
pub type Results = Sample;

pub const UNSET: Results = Results {
    q: [[f32::NAN; 2]; 3],
    outputs: [[f32::NAN; 2]; 3],
    jacobian: [f32::NAN; 4],
    efforts: [f32::NAN; 2],
    foot: [f32::NAN; 2],
    end: [[f32::NAN; 2]; 2],
    a: [f32::NAN; 16],
    b: [f32::NAN; 8],
    steps: 0,
};

impl Sample {
    /// The numbers, in groups that share a scale.
    fn groups(&self) -> impl Iterator<Item = &[f32]> {
        let pairs = self.q.iter().chain(&self.outputs).chain(&self.end);
        let rest = [&self.jacobian[..], &self.efforts, &self.a, &self.b];
        pairs.map(|pair| &pair[..]).chain(rest)
    }

    /// The largest relative error, or infinity unless there are `count` results. A group of zeros
    /// takes its scale from the `first` sample of the case.
    pub fn error(&self, results: &Results, count: usize, first: &Self) -> f32 {
        let largest = |group: &[f32]| group.iter().map(|value| value.abs()).fold(0.0, f32::max);
        let (mut worst, mut found) = (0.0_f32, 0);
        for ((actual, expected), usual) in results.groups().zip(self.groups()).zip(first.groups()) {
            let scale = if largest(expected) > 0.0 { largest(expected) } else { largest(usual) };
            for (actual, expected) in actual.iter().zip(expected).filter(|pair| !pair.0.is_nan()) {
                worst = worst.max((actual - expected).abs() / scale);
                found += 1;
            }
        }
        if found == count { worst } else { f32::INFINITY }
    }
}
