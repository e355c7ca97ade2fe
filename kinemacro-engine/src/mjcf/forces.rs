//! Inputs, loads, springs, dampers and limits: tendons, and what acts on them or reads them.

use kinemacro::nalgebra::Point2;
use kinemacro_core::model::{self, CoordinateId, Law, LinkId, Load, Measure, Target};

use super::tree::Tree;
use super::xml::{Element, coordinate, number};

/// The site whose axes are those of the forces.
const AXES: &str = "ground.axes";

/// The elements that these add to each section of the file.
#[derive(Default)]
pub struct Sections {
    pub tendons: Vec<Element>,
    pub actuators: Vec<Element>,
    pub sensors: Vec<Element>,
    pub offsets: Vec<Element>,
    pub warnings: Vec<String>,
}

/// A tendon that follows a coordinate, whose value is `gear` · length + `offset`.
struct Tendon {
    element: Element,
    gear: f64,
    offset: f64,
}

impl Tendon {
    /// `None` if no joint changes the coordinate, or if that is a formula.
    fn of(tree: &mut Tree<'_>, id: CoordinateId) -> Option<Self> {
        let pose = tree.pose;
        let model::Coordinate { name, reading, .. } = pose.definition.coordinate(id);
        let scale = pose.value(reading.scale);
        if let Measure::Distance(from, to) = reading.measure {
            let ends = [from, to].map(|it| Element::new("site").with("site", pose.point_name(it)));
            let element = Element::named("spatial", name).holding(ends);
            return Some(Self { element, gear: scale, offset: pose.value(reading.offset) });
        }
        let linear = Some(tree.measure(reading.measure) * scale).filter(|it| !it.is_zero())?;
        let offset = pose.coordinates[id] - tree.value(&linear);
        Some(Self { element: tree.tendon(&name.text, &linear), gear: 1.0, offset })
    }

    fn length_at(&self, value: f64) -> f64 {
        (value - self.offset) / self.gear
    }
}

/// All of them, for `tree`, which gets the riders that they need.
pub fn of(tree: &mut Tree<'_>) -> Sections {
    let (pose, mut sections) = (tree.pose, Sections::default());
    let drivers = &pose.mechanism.formulas().drivers;
    drivers.iter().for_each(|&id| sections.add_coordinate(tree, id, true));
    for id in CoordinateId::all(pose.definition.coordinates.len()) {
        if pose.definition.coordinates[id].limit.is_some() && !drivers.contains(&id) {
            sections.add_coordinate(tree, id, false);
        }
    }
    pose.definition.loads.iter().for_each(|load| sections.add_load(tree, load));
    pose.definition.elements.iter().for_each(|element| sections.add_element(tree, element));
    if pose.definition.loads.iter().any(|load| matches!(load.target, Target::Force(_))) {
        let ground = tree.body_of(LinkId::GROUND);
        tree.bodies[ground].sites.push((AXES.to_owned(), Point2::origin()));
    }
    sections
}

impl Sections {
    /// The tendon of an input or output, with its limit. A driver also gets a motor and sensors.
    fn add_coordinate(&mut self, tree: &mut Tree<'_>, id: CoordinateId, is_driver: bool) {
        let pose = tree.pose;
        let model::Coordinate { name, reading, limit, .. } = &pose.definition.coordinates[id];
        let Some(mut tendon) = Tendon::of(tree, id) else {
            if pose.definition.formula(reading.measure).is_some() {
                self.warnings.push(format!(
                    "the limit of `{name}` is left out, since MJCF cannot state a formula; limit a measure or a sum"
                ));
            }
            return;
        };
        if let Some(limit) = limit {
            let [a, b] = limit.map(|it| tendon.length_at(pose.value(it)));
            let [low, high] = [a.min(b), a.max(b)].map(number);
            if low == high {
                self.warnings.push(format!(
                    "the limit of `{name}` is left out, since MJCF needs a range; widen it"
                ));
            } else {
                tendon.element =
                    tendon.element.with("limited", "true").with("range", format!("{low} {high}"));
            }
        }
        if is_driver {
            self.add_motor(&name.text, tendon.gear);
            self.sensors.extend([
                Element::named("actuatorpos", name).with("actuator", name),
                Element::named("actuatorvel", format!("{name}.velocity")).with("actuator", name),
            ]);
            self.offsets
                .push(Element::named("numeric", name).with("data", coordinate(tendon.offset)));
        }
        self.tendons.push(tendon.element);
    }

    fn add_load(&mut self, tree: &mut Tree<'_>, Load { name, target }: &Load) {
        let tendon = match *target {
            Target::Force(point) => {
                let motor = |(axis, gear)| {
                    Element::named("motor", format!("{name}.{axis}"))
                        .with("site", tree.pose.point_name(point))
                        .with("refsite", AXES)
                        .with("gear", gear)
                };
                return self
                    .actuators
                    .extend([("x", "1 0 0 0 0 0"), ("y", "0 1 0 0 0 0")].map(motor));
            }
            Target::Torque(link) => Some(tree.measure(Measure::Angle(link, LinkId::GROUND)))
                .filter(|angle| !angle.is_zero())
                .map(|angle| (tree.tendon(&name.text, &angle), 1.0)),
            Target::Effort(id) => Tendon::of(tree, id).map(|it| (it.element, it.gear)),
        };
        match tendon {
            Some((element, gear)) => {
                self.tendons.push(element);
                self.add_motor(&name.text, gear);
            }
            None => self.warnings.push(format!(
                "the load `{name}` gets no actuator, since what it acts on cannot move; remove it"
            )),
        }
    }

    fn add_motor(&mut self, name: &str, gear: f64) {
        self.actuators
            .push(Element::named("motor", name).with("tendon", name).with("gear", number(gear)));
    }

    /// A spring or a damper. One whose measure never changes does no work, and is left out.
    fn add_element(&mut self, tree: &mut Tree<'_>, element: &model::Element) {
        let Some(tendon) = Tendon::of(tree, element.gauge) else { return };
        // The gear scales both the stretch and the effort.
        let geared = |coefficient| number(tree.pose.value(coefficient) * tendon.gear.powi(2));
        self.tendons.push(match element.law {
            Law::Spring { stiffness, free } => {
                let free = number(tendon.length_at(tree.pose.value(free)));
                // To MuJoCo, exactly −1 means the length in the reference pose.
                let free = if free == "-1" { "-1.000000000000001" } else { &free };
                tendon.element.with("stiffness", geared(stiffness)).with("springlength", free)
            }
            Law::Damper { damping } => tendon.element.with("damping", geared(damping)),
        });
    }
}
