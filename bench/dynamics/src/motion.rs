//! What shows how true a simulated motion is.

/// Seconds in a step, as in rivals/options.xml.
pub const DT: f64 = 1e-3;
/// Steps in a motion.
pub const STEPS: usize = 10_000;

/// A solver's own account of a state.
#[derive(Clone, Copy)]
pub struct Reading {
    /// Kinetic and potential.
    pub energy: f64,
    /// The power that the dampers take.
    pub loss: f64,
    /// The distance between the two halves of the pin C.
    pub gap: f64,
}

/// A motion under constant efforts.
pub struct Motion {
    pub efforts: Vec<f64>,
    /// A reading and the inputs, every [`DT`].
    pub rows: Vec<(Reading, Vec<f64>)>,
}

impl Motion {
    pub fn widest_gap(&self) -> f64 {
        largest(self.rows.iter().map(|(reading, _)| reading.gap))
    }

    /// The largest change in energy − efforts · q + ∫ loss dt. Simpson's rule gives the integral,
    /// since it has the order of the step.
    pub fn energy_error(&self) -> f64 {
        let held = |(reading, q): &(Reading, Vec<f64>)| {
            reading.energy - self.efforts.iter().zip(q).map(|(effort, q)| effort * q).sum::<f64>()
        };
        let mut lost = 0.0;
        largest(self.rows.windows(3).step_by(2).map(|rows| {
            lost += DT / 3.0 * (rows[0].0.loss + 4.0 * rows[1].0.loss + rows[2].0.loss);
            held(&rows[2]) + lost - held(&self.rows[0])
        }))
    }

    /// The largest difference in an input.
    pub fn distance(&self, other: &Self) -> f64 {
        let pairs = self.rows.iter().zip(&other.rows).flat_map(|(a, b)| a.1.iter().zip(&b.1));
        largest(pairs.map(|(a, b)| a - b))
    }
}

/// The largest size. NaN is larger than all.
fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.map(f64::abs).max_by(f64::total_cmp).unwrap_or(f64::NAN)
}
