//! The columns of a sweep. A heading, once released, keeps its name and meaning.

use kinemacro_core::Solution;
use kinemacro_core::forces::Reactions;
use kinemacro_core::model::{CoordinateId, Dimension, LinkId, Model, Name, Rider};

use crate::failure::Failure;
use crate::flags::Drive;
use crate::sample::Sample;
use crate::units::{Unit, Units};
use crate::values::find;

/// Gives NaN where there is no value.
type Read = Box<dyn Fn(&Sample) -> f64>;

struct Column {
    /// The name in the definition that it belongs to.
    owner: String,
    heading: String,
    factor: f64,
    read: Read,
}

/// The values of the drivers, the status, and then the results.
pub struct Columns {
    /// The heading and the factor of each.
    drivers: Vec<(String, f64)>,
    results: Vec<Column>,
    units: Units,
}

impl Columns {
    /// With the results of the names in `only`, or of all if there are none.
    pub fn new(solution: &Solution<'_>, units: Units, only: &[String]) -> Result<Self, Failure> {
        let driver = |&id: &CoordinateId| {
            let input = &solution.model.coordinates[id];
            let unit = units.of(input.reading.dimension, 0);
            (heading(&input.name, "", &unit), unit.factor)
        };
        let mut columns = Self {
            drivers: solution.drivers.iter().map(driver).collect(),
            results: Vec::new(),
            units,
        };
        columns.add_coordinates(solution);
        columns.add_motion(solution.model);
        if solution.model.has_forces() {
            columns.add_efforts(solution);
            columns.add_reactions(solution.model);
        }
        let mut owners: Vec<_> = columns.results.iter().map(|it| it.owner.as_str()).collect();
        owners.sort_unstable();
        owners.dedup();
        for name in only {
            find("column for", name, &owners)?;
        }
        columns.results.retain(|column| only.is_empty() || only.contains(&column.owner));
        Ok(columns)
    }

    pub(super) fn headings(&self) -> impl Iterator<Item = &str> {
        let drivers = self.drivers.iter().map(|(heading, _)| heading.as_str());
        let results = self.results.iter().map(|column| column.heading.as_str());
        drivers.chain(["status"]).chain(results)
    }

    pub(super) fn fill(
        &self,
        record: &mut csv::ByteRecord,
        drive: &Drive,
        status: &str,
        sample: Option<&Sample>,
    ) {
        record.clear();
        for (&value, &(_, factor)) in drive.at.iter().zip(&self.drivers) {
            // Whole degrees should look whole, although they have been radians.
            let degrees = || (value * factor * 1e10).round() / 1e10;
            push(record, if factor == 1.0 { value } else { degrees() });
        }
        record.push_field(status.as_bytes());
        for Column { read, factor, .. } in &self.results {
            push(record, sample.map_or(f64::NAN, |sample| read(sample) * factor));
        }
    }

    fn add(
        &mut self,
        owner: &Name,
        part: &str,
        unit: Unit,
        read: impl Fn(&Sample) -> f64 + 'static,
    ) {
        self.results.push(Column {
            owner: owner.text.clone(),
            heading: heading(owner, part, &unit),
            factor: unit.factor,
            read: Box::new(read),
        });
    }

    fn add_coordinates(&mut self, solution: &Solution<'_>) {
        let (coordinates, units) = (&solution.model.coordinates, self.units);
        for id in CoordinateId::all(coordinates.len()) {
            let name = &coordinates[id].name;
            let unit = |order| units.of(coordinates[id].reading.dimension, order);
            if !solution.drivers.contains(&id) {
                self.add(name, "", unit(0), move |it| it.state.coordinates[id].value());
            }
            self.add(name, ".velocity", unit(1), move |it| it.state.coordinates[id].velocity());
            self.add(name, ".acceleration", unit(2), move |it| {
                it.state.coordinates[id].acceleration()
            });
        }
    }

    fn add_motion(&mut self, model: &Model) {
        let units = self.units;
        let points = model.points.iter().enumerate();
        for (id, point) in points.filter(|(_, point)| !point.links.contains(&LinkId::GROUND)) {
            for (at, part) in [".x", ".y", ".vx", ".vy", ".ax", ".ay"].into_iter().enumerate() {
                self.add(&point.name, part, units.length(at / 2), move |it| {
                    let point = &it.state.points[id];
                    [point.position().coords, point.velocity(), point.acceleration()][at / 2]
                        [at % 2]
                });
            }
        }
        for id in LinkId::all(model.links.len()).skip(1) {
            let name = &model.links[id].name;
            self.add(name, ".angle", units.angle(0), move |it| it.link_angles[id]);
            self.add(name, ".angular_velocity", units.angle(1), move |it| {
                it.state.links[id].angular_velocity()
            });
            self.add(name, ".angular_acceleration", units.angle(2), move |it| {
                it.state.links[id].angular_acceleration()
            });
        }
        for (id, slide) in model.slides.iter().enumerate() {
            let parts = [".travel", ".velocity", ".acceleration", ".coriolis_x", ".coriolis_y"];
            for (at, part) in parts.into_iter().enumerate() {
                self.add(&slide.name, part, units.length(at.min(2)), move |it| {
                    let slide = &it.state.slides[id];
                    let [x, y] = slide.coriolis().into();
                    [slide.travel(), slide.velocity(), slide.acceleration(), x, y][at]
                });
            }
        }
    }

    fn add_efforts(&mut self, solution: &Solution<'_>) {
        for (at, &id) in solution.drivers.iter().enumerate() {
            let input = &solution.model.coordinates[id];
            let unit = self.units.effort(input.reading.dimension);
            self.add(&input.name, ".effort", unit, move |it| {
                it.forces.as_ref().map_or(f64::NAN, |forces| forces.efforts[at])
            });
        }
    }

    fn add_reactions(&mut self, model: &Model) {
        let (force, torque) = (Dimension::LENGTH, Dimension::ANGLE);
        for (id, pin) in model.points.iter().enumerate().filter(|(_, pin)| pin.links.len() > 1) {
            for (at, &link) in pin.links.iter().enumerate() {
                for (axis, letter) in ["x", "y"].into_iter().enumerate() {
                    let part = format!(".{}.f{letter}", model.links[link].name);
                    self.add_reaction(&pin.name, &part, force, move |it| it.pins[id][at][axis]);
                }
            }
        }
        for (id, slide) in model.slides.iter().enumerate() {
            let name = &slide.name;
            self.add_reaction(name, ".normal", force, move |it| it.slides[id].normal);
            match slide.rider {
                Rider::Link(_) => {
                    self.add_reaction(name, ".moment", torque, move |it| it.slides[id].moment)
                }
                Rider::Wheel { .. } => {
                    self.add_reaction(name, ".traction", force, move |it| it.slides[id].traction)
                }
                Rider::Point(_) => {}
            }
        }
        for (id, gear) in model.gears.iter().enumerate() {
            for (axis, part) in [".fx", ".fy"].into_iter().enumerate() {
                self.add_reaction(&gear.name, part, force, move |it| it.gears[id].force[axis]);
            }
        }
    }

    /// `against` is the dimension of the motion on which it would do work.
    fn add_reaction(
        &mut self,
        owner: &Name,
        part: &str,
        against: Dimension,
        read: impl Fn(&Reactions<f64>) -> f64 + 'static,
    ) {
        self.add(owner, part, self.units.effort(against), move |it| {
            let reactions = it.forces.as_ref().and_then(|it| it.reactions.as_ref().ok());
            reactions.map_or(f64::NAN, &read)
        });
    }
}

/// Units are in ASCII, which every spreadsheet reads alike. A name is an identifier, so it cannot
/// start a formula.
fn heading(owner: &Name, part: &str, unit: &Unit) -> String {
    let is_taken = part.is_empty() && owner.text == "status";
    let part = if is_taken { ".value" } else { part };
    let unit = Unit::si(&unit.symbol.replace('²', "^2").replace('·', "*"));
    unit.heading(&format!("{owner}{part}"))
}

/// The shortest text that reads back as the same number, or none.
fn push(record: &mut csv::ByteRecord, value: f64) {
    let mut digits = ryu::Buffer::new();
    let text = if value.is_finite() { digits.format_finite(value + 0.0) } else { "" };
    record.push_field(text.as_bytes());
}
