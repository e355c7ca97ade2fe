//! The loops of four pins that include the ground.

use kinemacro::analysis::{Grashof, grashof};
use kinemacro_core::model::{LinkId, Measure, PointId};

use super::Machine;

/// A four-bar loop on the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FourBar {
    /// The ground, the driver, the coupler and the follower. The driver is the side link whose
    /// angle is an input, or else the one declared first.
    pub links: [LinkId; 4],
    /// The pin between each link and the next.
    pub pins: [PointId; 4],
    /// The length of each link between its two pins.
    pub lengths: [f64; 4],
    /// Its class.
    pub grashof: Grashof,
}

impl Machine<'_> {
    /// Every four-bar loop on the ground, once.
    pub fn four_bars(&self) -> Vec<FourBar> {
        let model = self.model();
        let is_driven = |link| {
            let mut measures =
                self.solution().drivers.iter().map(|&id| model.coordinates[id].reading.measure);
            measures.any(|measure| measure == Measure::Angle(link, LinkId::GROUND))
        };
        let rank = |link| (!is_driven(link), link);
        // Each path holds the links entered, and the pins by which they were.
        let mut paths: Vec<Vec<(PointId, LinkId)>> = vec![Vec::new()];
        for length in 1..=4 {
            let mut longer = Vec::new();
            for path in &paths {
                let last = path.last().map_or(LinkId::GROUND, |step| step.1);
                for place in &model.links[last].places {
                    for &link in &model.points[place.point].links {
                        let is_new =
                            path.iter().all(|step| step.0 != place.point && step.1 != link);
                        if is_new && (link == LinkId::GROUND) == (length == 4) {
                            longer.push([&path[..], &[(place.point, link)]].concat());
                        }
                    }
                }
            }
            paths = longer;
        }
        paths.retain(|path| rank(path[0].1) < rank(path[2].1));
        paths.iter().filter_map(|path| self.four_bar(path)).collect()
    }

    fn four_bar(&self, path: &[(PointId, LinkId)]) -> Option<FourBar> {
        let (links, pins) = ([3, 0, 1, 2].map(|at| path[at].1), [0, 1, 2, 3].map(|at| path[at].0));
        let mut lengths = [0.0; 4];
        for (at, length) in lengths.iter_mut().enumerate() {
            // The graph takes the difference without the rounding of places far from the origin.
            let place = |pin| self.model().place(links[at], pin);
            *length = self.value((place(pins[at])? - place(pins[(at + 3) % 4])?).norm().id());
        }
        let [ground, driver, coupler, follower] = lengths;
        Some(FourBar { links, pins, lengths, grashof: grashof(ground, driver, coupler, follower)? })
    }
}
