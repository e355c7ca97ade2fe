//! The tables of one pose.

use kinemacro::analysis::Location;
use kinemacro::order::Acceleration;
use kinemacro_core::model::{
    Anchor, CoordinateId, Definition, Dimension, LinkId, RubbingJoint, SlideId,
};
use kinemacro_core::solution::Formulas;
use kinemacro_engine::analysis::{MOST_LINKS, Snapshot};
use kinemacro_engine::units::{Unit, Units};
use kinemacro_engine::{Mechanism, State};

use super::cells::{Cells, direction};
use super::forces::forces;
use super::layout::{Cell, Table, cell, row};
use crate::flags::Drive;

/// Everything about a pose. One at rest has no tables of rates.
pub fn pose(mechanism: &Mechanism, drive: &Drive, snapshot: &Snapshot<'_>) -> String {
    let mut rates = drive.speed.iter().chain(&drive.accel);
    let page = Page::new(mechanism, snapshot, rates.any(|&rate| rate != 0.0));
    let mut tables = vec![page.coordinates(), page.positions()];
    if page.is_moving {
        tables.extend(page.point_rates());
    }
    tables.extend([page.links(), page.slides()]);
    if page.is_moving {
        tables.extend([page.coincident_points(), page.relative_motion(), page.rubbing()]);
    }
    tables.extend([page.transmission_angles(), page.centres(), page.jacobian()]);
    let mut text: String = tables.iter().map(Table::to_string).collect();
    if let Some(found) = &snapshot.forces {
        text += &forces(mechanism, drive, found);
    }
    if mechanism.definition().links.len() > MOST_LINKS {
        text += &format!("\nInstant centres are given for up to {MOST_LINKS} links.\n");
    }
    if !page.is_moving && snapshot.has_rates() {
        text += "\nThe mechanism is at rest: give `--speed` for velocities and accelerations.\n";
    }
    text
}

struct Page<'a> {
    mechanism: &'a Mechanism,
    model: &'a Definition,
    snapshot: &'a Snapshot<'a>,
    state: &'a State<Acceleration>,
    units: Units,
    is_moving: bool,
    /// By order.
    linear: [Unit; 3],
    angular: [Unit; 3],
}

impl<'a> Page<'a> {
    fn new(mechanism: &'a Mechanism, snapshot: &'a Snapshot<'a>, is_moving: bool) -> Self {
        let (state, units, size) =
            (&snapshot.state, Units::readable(mechanism), mechanism.formulas().size);
        let (points, links) = (state.points.iter(), state.links.iter());
        let rates = (points
            .map(|it| [it.velocity(), it.acceleration()].map(|it| it.norm() / size)))
        .chain(links.map(|it| [it.angular_velocity().abs(), it.angular_acceleration().abs()]));
        let [first, second] =
            rates.fold([0.0_f64; 2], |most, it| [most[0].max(it[0]), most[1].max(it[1])]);
        let scales = [1.0, first, second.max(first * first)];
        Self {
            mechanism,
            model: mechanism.definition(),
            snapshot,
            state,
            units,
            is_moving,
            linear: [0, 1, 2].map(|order| units.length(order).with_scale(scales[order] * size)),
            angular: [0, 1, 2].map(|order| units.angle(order).with_scale(scales[order])),
        }
    }

    /// Cells that only a moving mechanism has.
    fn if_moving(&self, cells: impl IntoIterator<Item = Cell>) -> Vec<Cell> {
        cells.into_iter().filter(|_| self.is_moving).collect()
    }

    fn coordinates(&self) -> Table {
        let rows = CoordinateId::all(self.model.coordinates.len()).map(|id| {
            let (item, motion) = (&self.model.coordinates[id], self.state.coordinates[id]);
            let part = |order: usize, heading, value| {
                let scale = self.angular[order].scale * self.mechanism.formulas().units[id];
                let unit = self.units.of(item.reading.dimension, order);
                unit.with_scale(scale).cell_with_unit(heading, value)
            };
            row([
                vec![cell("name", &item.name), part(0, "value", motion.value())],
                self.if_moving([
                    part(1, "velocity", motion.velocity()),
                    part(2, "acceleration", motion.acceleration()),
                ]),
            ])
        });
        Table::new("Inputs and outputs", rows)
    }

    fn positions(&self) -> Table {
        let rows = self.model.points.iter().zip(&self.state.points).map(|(item, point)| {
            row([vec![cell("point", &item.name)], self.linear[0].components(point.position())])
        });
        Table::new("Positions", rows)
    }

    fn point_rates(&self) -> [Table; 2] {
        [(1, "Velocities"), (2, "Accelerations")].map(|(order, title)| {
            let points = self.model.points.iter().zip(&self.state.points);
            let moving = points.filter(|(item, _)| !item.is_fixed());
            let rows = moving.map(|(item, point)| {
                let rate = [point.velocity(), point.acceleration()][order - 1];
                row([vec![cell("point", &item.name)], self.linear[order].vector(rate)])
            });
            Table::new(title, rows)
        })
    }

    fn links(&self) -> Table {
        let rows = self.model.links.iter().zip(&self.state.links).skip(1).map(|(item, link)| {
            row([
                vec![cell("link", &item.name), self.angular[0].cell("angle", link.angle())],
                self.if_moving(self.angular[1].turning("velocity", link.angular_velocity())),
                self.if_moving(
                    self.angular[2].turning("acceleration", link.angular_acceleration()),
                ),
            ])
        });
        Table::new("Links", rows)
    }

    fn slides(&self) -> Table {
        let [length, velocity, acceleration] = &self.linear;
        let rows = self.model.slides.iter().zip(&self.state.slides).map(|(item, slide)| {
            let line = cell("line at [deg]", direction(slide.axis().into()));
            let sliding = [
                velocity.cell("sliding", slide.velocity()),
                acceleration.cell("sliding", slide.acceleration()),
            ];
            row([
                vec![cell("slide", &item.name), line, length.cell("travel", slide.travel())],
                self.if_moving(sliding),
                self.if_moving(acceleration.polar("Coriolis", slide.coriolis())),
                self.if_moving(self.model.has_curves().then(|| {
                    acceleration.cell("centripetal", slide.centripetal_acceleration().norm())
                })),
            ])
        });
        Table::new("Slides, relative to their guides", rows)
    }

    fn coincident_points(&self) -> Table {
        let model = self.model;
        let slides = SlideId::all(model.slides.len());
        let rows = slides.filter(|&id| model.slides[id].guide != LinkId::GROUND).map(|id| {
            let (slide, point) = (&model.slides[id], self.state.coincident_points(id).1);
            let rider = match slide.contact.anchor {
                Anchor::Origin(link) => &model.links[link].name,
                Anchor::Point(point) => &model.points[point].name,
            };
            let guide = &model.links[slide.guide].name;
            row([
                vec![cell("slide", &slide.name), cell("point of", guide), cell("under", rider)],
                self.linear[1].polar("velocity", point.velocity()),
                self.linear[2].polar("acceleration", point.acceleration()),
            ])
        });
        Table::new("Coincident points of moving guides", rows)
    }

    /// Each point of a link from the link's first pin, or else from its first point.
    fn relative_motion(&self) -> Table {
        let (model, mut rows) = (self.model, Vec::new());
        for link in &model.links[1..] {
            let pin = link.points().find(|&point| model.points[point].is_pin());
            let Some(base) = pin.or(link.points().next()) else { continue };
            for point in link.points().filter(|&it| it != base) {
                let motion = self.state.points[point].relative_to(&self.state.points[base]);
                let pair = format!("{} from {}", model.points[point].name, model.points[base].name);
                rows.push(row([
                    vec![cell("link", &link.name), cell("point", pair)],
                    self.linear[1].polar("velocity", motion.velocity()),
                    self.linear[2].polar("radial", motion.radial_acceleration()),
                    self.linear[2].polar("tangential", motion.tangential_acceleration()),
                ]));
            }
        }
        Table::new("Relative motion on each link", rows)
    }

    /// Each pin with a radius and each slide with friction, and what friction does there.
    fn rubbing(&self) -> Table {
        let (model, forces) = (self.model, self.snapshot.forces.iter());
        let frictions =
            Vec::from_iter(model.frictions.iter().zip(forces.flat_map(|it| &it.friction)));
        let row = |name: &str, links: String, velocity, dimension| {
            let work = frictions.iter().find(|it| it.0.name.text == name).map(|it| it.1);
            let [effort, power] = work.map_or([f64::NAN; 2], |it| [it.effort.abs(), it.power]);
            vec![
                cell(if frictions.is_empty() { "pin" } else { "joint" }, name),
                cell("links", links),
                self.linear[1].cell("velocity", velocity),
                self.units.effort(dimension).cell_with_unit("friction", effort),
                self.units.power().cell("power lost", power),
            ]
        };
        let pins = self.state.rubbing().into_iter();
        let pins = pins.map(|it| row(it.pin, it.links.join(", "), it.velocity, Dimension::ANGLE));
        let slides = model.frictions.iter().filter_map(|friction| {
            let RubbingJoint::Slide(id) = friction.joint else { return None };
            let links =
                [Some(model.slides[id].guide), model.slides[id].contact.link].into_iter().flatten();
            let links =
                Vec::from_iter(links.map(|link| model.links[link].name.text.as_str())).join(", ");
            Some(row(
                &friction.name.text,
                links,
                self.state.slides[id].velocity().abs(),
                Dimension::LENGTH,
            ))
        });
        Table::new("Rubbing velocities", pins.chain(slides))
    }

    fn transmission_angles(&self) -> Table {
        let row = |&(pin, angle)| vec![cell("pin", pin), self.angular[0].cell("angle", angle)];
        Table::new("Transmission angles", self.snapshot.transmission_angles.iter().map(row))
    }

    fn centres(&self) -> Table {
        let rows = self.snapshot.centres.iter().flatten().map(|centre| {
            let remark = match centre.location {
                Location::Point(_) => String::new(),
                Location::Infinity(along) => {
                    let [x, y] = [along.x, along.y].map(|part| self.angular[0].denoised(part));
                    let upwards = if (y, x) < (0.0, 0.0) { [-x, -y] } else { [x, y] };
                    format!("at infinity, along {} deg", direction(upwards))
                }
                Location::Undetermined => "no relative motion".to_owned(),
            };
            let position = centre.position().map_or([f64::NAN; 2], Into::into);
            let joint = cell("joint", centre.joint.unwrap_or_default());
            row([
                vec![cell("links", centre.links.join(", ")), cell("kind", centre.kind), joint],
                self.linear[0].components(position),
                vec![cell("", remark)],
            ])
        });
        Table::new("Instant centres", rows)
    }

    fn jacobian(&self) -> Table {
        let (mechanism, dimension) =
            (self.mechanism, |id: CoordinateId| self.model.coordinates[id].reading.dimension);
        let per = |above, below| self.units.per(dimension(above), dimension(below));
        let Formulas { rows: outputs, drivers, units: sizes, .. } = mechanism.formulas();
        let rows = outputs.iter().zip(&self.snapshot.jacobian).map(|(&id, entries)| {
            let mut cells = vec![cell("change of", &self.model.coordinates[id].name)];
            for (&driver, &entry) in drivers.iter().zip(entries) {
                let unit = per(id, driver).with_scale(sizes[id] / sizes[driver]);
                let heading = format!("per {}", self.model.coordinates[driver].name);
                cells.push(unit.cell_with_unit(&heading, entry));
                if entries.len() == 1 {
                    let advantage = unit.denoised(entry).recip();
                    let advantage = if advantage.is_finite() { advantage } else { f64::NAN };
                    cells.push(per(driver, id).cell_with_unit("mechanical advantage", advantage));
                }
            }
            cells
        });
        Table::new("Jacobian", rows.filter(|_| self.snapshot.has_rates()))
    }
}
