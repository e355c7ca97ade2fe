//! The same mechanism for a simulation, which may need other drivers than the inputs.

use super::{Program, Settings};
use crate::expr::Graph;
use crate::model::{
    Assembly, Coordinate, CoordinateId, Definition, LinkId, Load, Measure, Model, Name, PointId,
    Reading, Role, Target,
};
use crate::syntax::diagnostic::Diagnostic;

/// Drivers that serve around one pose, and that pose.
#[derive(Clone, Debug)]
pub struct Chart<'a> {
    /// The values of the parameters.
    pub params: &'a [f64],
    /// What each driver reads, and its value.
    pub drivers: Vec<(Driver, f64)>,
    /// By point.
    pub points: Vec<[f64; 2]>,
    /// By link, with the whole turns that its gears need.
    pub angles: Vec<f64>,
}

/// What a driver of a [`Chart`] reads.
#[derive(Clone, Copy, Debug)]
pub enum Driver {
    /// The same as an input or output.
    Coordinate(CoordinateId),
    /// A plain measure.
    Measure(Measure),
}

impl Program {
    /// The program without limits and inverses, whose drivers supply nothing. Instead each coordinate
    /// that is `pushed` has an effort, which is a load after the others.
    ///
    /// `shifts` are added to the coordinates, the hidden ones included, to keep their whole turns.
    /// The drivers of a `chart` are further coordinates, before the hidden ones.
    pub fn for_simulation(
        &self,
        pushed: &[CoordinateId],
        shifts: &[f64],
        chart: Option<&Chart<'_>>,
    ) -> Result<Program, Vec<Diagnostic>> {
        let graph = chart.map_or_else(|| self.graph.thaw(), |it| self.graph.thaw_at(it.params));
        let mut definition = self.definition.clone();
        let Definition { coordinates, hidden, loads, .. } = &mut definition;
        loads.extend(
            pushed
                .iter()
                .map(|&id| Load { name: coordinates[id].name.clone(), target: Target::Effort(id) }),
        );
        for (at, it) in coordinates.iter_mut().chain(hidden).enumerate() {
            (it.over, it.limit) = (None, None);
            it.reading.offset =
                (graph.expr(it.reading.offset) + shifts.get(at).copied().unwrap_or(0.0)).id();
        }
        definition.inverses.clear();
        definition.requirements.clear();
        chart.inspect(|chart| chart.take_over(&mut definition, &self.definition, &graph));
        let mode = if chart.is_some() { 0 } else { self.modes[0] };
        Program::new(
            Model { graph, definition },
            Settings { mode, skips_proofs: true, is_simulated: true, has_extras: false },
        )
    }
}

impl Chart<'_> {
    /// Makes its drivers the inputs, and its pose the assembled one.
    fn take_over(&self, definition: &mut Definition, original: &Definition, graph: &Graph) {
        let shown = definition.coordinates.len();
        let operands = definition.formulas.iter_mut().flat_map(|it| &mut it.operands);
        let pushed = definition.loads.iter_mut().filter_map(|load| match &mut load.target {
            Target::Effort(id) => Some(id),
            _ => None,
        });
        let gauges = definition.elements.iter_mut().map(|element| &mut element.gauge);
        let all = operands.filter_map(|it| it.coordinate.as_mut()).chain(pushed).chain(gauges);
        for id in all.filter(|id| id.index() >= shown) {
            *id = CoordinateId::new(id.index() + self.drivers.len());
        }
        // An error names a driver after the input in its place. No definition has a name with a prime.
        let names = definition
            .inputs()
            .into_iter()
            .map(|id| format!("{}′", definition.coordinates[id].name));
        let names = Vec::from_iter(names.map(|text| Name { text, ..Name::default() }));
        definition.coordinates.iter_mut().for_each(|it| it.role = Role::Output);
        for (name, &(driver, _)) in names.into_iter().zip(&self.drivers) {
            let reading = match driver {
                Driver::Coordinate(id) => original.coordinates[id].reading,
                Driver::Measure(measure) => Reading::plain(measure, graph),
            };
            definition.coordinates.push(Coordinate {
                name,
                role: Role::Input,
                reading,
                over: None,
                limit: None,
            });
        }
        definition.modes.clear();
        definition.assembly = Assembly {
            inputs: self.drivers.iter().map(|driver| driver.1).collect(),
            points: PointId::all(self.points.len()).zip(self.points.iter().copied()).collect(),
            angles: LinkId::all(self.angles.len())
                .zip(self.angles.iter().copied())
                .skip(1)
                .collect(),
            ..Assembly::default()
        };
    }
}
