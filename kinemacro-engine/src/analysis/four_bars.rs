//! The loops of four pins that include the ground.

use kinemacro::analysis::{Grashof, grashof};
use kinemacro_core::expr::Graph;
use kinemacro_core::model::{LinkId, Measure, PointId};
use kinemacro_core::solution::Instance;

use crate::Mechanism;

/// A four-bar loop on the ground.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FourBar {
    /// The ground, the crank, the coupler and the follower. The crank is the side link whose
    /// angle is an input, or else the one declared first.
    pub links: [String; 4],
    /// The pin between each link and the next.
    pub pins: [String; 4],
    /// The length of each link between its two pins.
    pub lengths: [f64; 4],
    /// Its class.
    pub grashof: Grashof,
}

impl Mechanism {
    /// Every four-bar loop on the ground, once.
    pub fn four_bars(&self) -> Vec<FourBar> {
        let model = self.definition();
        let is_driven = |link| {
            let mut measures =
                self.formulas().drivers.iter().map(|&id| model.coordinates[id].reading.measure);
            measures.any(|measure| measure == Measure::Angle(link, LinkId::GROUND))
        };
        let rank = |link| (!is_driven(link), link);
        // Each path holds the links entered, and the pins by which they were.
        let mut paths: Vec<Vec<(PointId, LinkId)>> = vec![Vec::new()];
        for length in 1..=4 {
            let mut longer = Vec::new();
            for path in &paths {
                let last = path.last().map_or(LinkId::GROUND, |step| step.1);
                for pin in model.links[last].points() {
                    for &link in &model.points[pin].links {
                        let is_new = path.iter().all(|step| step.0 != pin && step.1 != link);
                        if is_new && (link == LinkId::GROUND) == (length == 4) {
                            longer.push([&path[..], &[(pin, link)]].concat());
                        }
                    }
                }
            }
            paths = longer;
        }
        paths.retain(|path| rank(path[0].1) < rank(path[2].1));
        let graph = self.program().graph.thaw();
        paths.iter().filter_map(|path| self.four_bar(&graph, path)).collect()
    }

    fn four_bar(&self, graph: &Graph, path: &[(PointId, LinkId)]) -> Option<FourBar> {
        let (links, pins) = ([3, 0, 1, 2].map(|at| path[at].1), [0, 1, 2, 3].map(|at| path[at].0));
        let mut lengths = [0.0; 4];
        for (at, length) in lengths.iter_mut().enumerate() {
            // The graph takes the difference without the rounding of places far from the origin.
            let place = |pin| Some(graph.vector(self.definition().links[links[at]].place(pin)?));
            let span = (place(pins[at])? - place(pins[(at + 3) % 4])?).norm().id();
            *length = Instance { graph: &graph.frozen(), ..self.instance() }.value(span);
        }
        let [ground, driver, coupler, follower] = lengths;
        let links = links.map(|link| self.definition().links[link].name.text.clone());
        let pins = pins.map(|pin| self.definition().points[pin].name.text.clone());
        Some(FourBar { links, pins, lengths, grashof: grashof(ground, driver, coupler, follower)? })
    }
}
