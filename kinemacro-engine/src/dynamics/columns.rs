//! The quantities of a mechanism, as a chart of it has them.

use kinemacro_core::Motion;
use kinemacro_core::expr::{ExprId, Order};
use kinemacro_core::model::LinkId;

use super::chart::Chart;
use crate::forces::verdict;
use crate::quantity::Level;
use crate::{ErrorKind, Fault, Result};

#[derive(Clone, Debug)]
enum Source {
    Node(ExprId),
    /// A node that stands only if the reactions do.
    Reaction(ExprId),
    Angle(LinkId),
    /// By position among the slides, the coordinates, or the original drivers.
    Travel(usize),
    Coordinate(usize, usize),
    Effort(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Columns(Vec<Source>);

impl Columns {
    pub fn new(chart: &Chart, names: &[String]) -> Result<Self> {
        let (definition, drivers) = (chart.original.definition(), chart.original.drivers());
        let all = [chart.mechanism.quantities(), chart.mechanism.totals()].concat();
        let source = |name: &String| {
            let (owner, part) = name.split_once('.').unwrap_or((name, ""));
            let coordinate = definition.coordinates.iter().position(|it| it.name.text == owner);
            let order = ["", "velocity", "acceleration"].iter().position(|&it| it == part);
            let known = match part {
                "effort" => drivers.iter().position(|&it| it == owner).map(Source::Effort),
                "travel" => definition
                    .slides
                    .iter()
                    .position(|it| it.name.text == owner)
                    .map(Source::Travel),
                _ => coordinate.zip(order).map(|(at, order)| Source::Coordinate(at, order)),
            };
            known.map_or_else(
                || {
                    let found =
                        &all[crate::find("quantity", name, all.iter().map(|it| it.name()))?];
                    let node = if found.level == Level::Reactions {
                        Source::Reaction
                    } else {
                        Source::Node
                    };
                    Ok(found.angle_of.map_or(node(found.node), Source::Angle))
                },
                Ok,
            )
        };
        Ok(Self(names.iter().map(source).collect::<Result<_>>()?))
    }

    /// Their values in the last state of `chart`, whose whole `motion` this is, and why a formula has none.
    pub fn read(
        &self,
        chart: &Chart,
        motion: &Motion<f64>,
        efforts: &[f64],
    ) -> (Vec<f64>, Option<Fault>) {
        let has_reactions = verdict(&chart.dynamics.forces.checks[1], &chart.evaluator).is_ok();
        let values = self.0.iter().map(|source| match *source {
            Source::Reaction(_) if !has_reactions => f64::NAN,
            Source::Node(id) | Source::Reaction(id) => chart.get(id),
            Source::Angle(link) => {
                chart.get(chart.mechanism.formulas().link_angles[link]) + chart.angle_offsets[link]
            }
            Source::Travel(at) => motion.slides[at].travel[0] + chart.travel_offsets[at],
            Source::Coordinate(at, order) => motion.coordinates[at][order],
            Source::Effort(at) => efforts[at],
        });
        let mut coordinates =
            chart.original.definition().coordinates.iter().zip(&motion.coordinates);
        let gap = coordinates.find(|it| it.1[Order::Acceleration as usize].is_nan());
        (values.collect(), gap.map(|it| Fault::new(ErrorKind::NoValue, &it.0.name.text)))
    }
}
