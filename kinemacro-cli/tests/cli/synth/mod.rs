//! `kinemacro synth`. Targets and checks come from the geometry of triangles.

mod fit;
mod function;
mod motion;
mod quick_return;
pub mod recovery;
mod sheets;

use fastrand::Rng;
use kinemacro_engine::Mechanism;

use self::recovery::{Xy, direction, meet, step};

/// The outputs of a definition, which must compile with its claims, at each of `inputs`.
fn outputs(definition: &str, inputs: impl IntoIterator<Item = f64>) -> Vec<Vec<f64>> {
    let mechanism: Mechanism = definition.parse().expect("a mechanism that compiles");
    let read = |input| {
        let state = mechanism.position(&[input]).expect("a pose");
        mechanism
            .definition()
            .outputs()
            .into_iter()
            .map(|id| state.coordinates[id].value())
            .collect()
    };
    inputs.into_iter().map(read).collect()
}

/// Its crank turns about the origin, and its rocker about a point of the x-axis.
#[derive(Clone, Copy, Debug)]
struct FourBar {
    /// Ground, crank, coupler and rocker.
    lengths: [f64; 4],
    side: f64,
}

impl FourBar {
    /// A crank-rocker or a drag link, in metres.
    fn grashof(random: &mut Rng) -> Self {
        loop {
            let lengths = [(); 4].map(|()| 0.02 + 0.2 * random.f64());
            let mut sorted = lengths;
            sorted.sort_by(f64::total_cmp);
            if lengths[..2].contains(&sorted[0])
                && sorted[0] + sorted[3] < 0.95 * (sorted[1] + sorted[2])
            {
                return Self { lengths, side: if random.bool() { 1.0 } else { -1.0 } };
            }
        }
    }

    /// The two moving pins.
    fn pins(self, theta: f64) -> [Xy; 2] {
        let [ground, crank, coupler, rocker] = self.lengths;
        let b = step([0.0; 2], crank, theta);
        [b, meet(b, coupler, [ground, 0.0], rocker, self.side)]
    }

    fn rocker(self, theta: f64) -> f64 {
        direction([self.lengths[0], 0.0], self.pins(theta)[1])
    }

    /// In degrees, the input at which the coupler and the rocker are stretched out in line.
    fn lock(self) -> f64 {
        let [d, a, b, c] = self.lengths;
        ((d * d + a * a - (b + c).powi(2)) / (2.0 * d * a)).acos().to_degrees()
    }

    fn mirrored(self) -> Self {
        Self { side: -self.side, ..self }
    }
}

const CRANK_ROCKER: FourBar = FourBar { lengths: [0.1, 0.04, 0.12, 0.08], side: 1.0 };
/// Not Grashof: its input locks at about ±113.6°.
const TRIPLE_ROCKER: FourBar = FourBar { lengths: [0.1, 0.08, 0.08, 0.071], side: 1.0 };
/// Grashof, with the shortest link as coupler: its input has two ranges, mirror images.
const DOUBLE_ROCKER: FourBar = FourBar { lengths: [0.1, 0.08, 0.03, 0.09], side: 1.0 };

/// Every 15°.
fn whole_turn() -> impl Iterator<Item = f64> + Clone {
    (0..24).map(|at| f64::from(15 * at).to_radians())
}
