//! Power and equilibrium in every mechanism we have, with masses and loads added to each link.

use crate::check_each;
use kinemacro_core::Motion;
use kinemacro_core::expr::Order;
use kinemacro_core::model::{Anchor, CoordinateId, LinkId, Measure, PointId, Shape, Target};
use kinemacro_core::solution::Evaluator;
use kinemacro_engine::{ErrorKind, Fault, Forces, Mechanism};
use kinemacro_reference::random::{self, Family, Random};
use kinemacro_reference::{Newton, Xy};
use kinemacro_tests::{Case, Definition};
use std::fmt::Write;
use std::fs;
use std::path::Path;

/// Of the largest term in a sum.
const TOLERANCE: f64 = 1e-8;

fn xy([x, y]: [f64; 2]) -> Xy {
    Xy(x, y)
}

/// `text` with a mass on every link, a torque on all but particles, and a force on every point.
fn loaded(text: &str, random: &mut Random) -> String {
    let (definition, mut text) = (Definition::read(text), format!("{text}\n"));
    if !text.contains("gravity (") {
        text += "gravity (1.5, -9.81);\n";
    }
    let square = definition.size().powi(2);
    for (at, link) in definition.links.iter().enumerate() {
        let (name, centre) = (&link.name, random.pick(&link.points).0);
        let (mass, inertia) = (random.between(0.5, 3.0), random.between(0.0, square));
        let _ = writeln!(text, "mass {name}: {mass} kg at {centre}, inertia {inertia:e};");
        if definition.particles().all(|particle| particle != at) {
            let _ = writeln!(text, "load torque_on_{name} = torque({name});");
        }
    }
    for point in definition.points() {
        let _ = writeln!(text, "load force_on_{point} = force({point});");
    }
    text
}

/// One state, with all that was put in and all that came out.
struct Trial<'a> {
    mechanism: &'a Mechanism,
    speeds: Vec<f64>,
    loads: Vec<[f64; 2]>,
    motion: Motion<f64>,
    forces: Forces,
}

/// The forces on a link or a pin, and their moments about the world's origin.
#[derive(Clone, Default)]
struct Body {
    force: Xy,
    moment: f64,
}

/// The links, then the points, of which only pins take forces.
struct Bodies<'a> {
    trial: &'a Trial<'a>,
    bodies: Vec<Body>,
    largest: f64,
}

impl Bodies<'_> {
    fn push(&mut self, body: usize, at: Xy, force: Xy) {
        self.largest = self.largest.max(force.length());
        self.bodies[body].force = self.bodies[body].force + force;
        self.bodies[body].moment += at.cross(force);
    }

    fn push_point(&mut self, point: PointId, force: Xy) {
        let model = self.trial.mechanism.definition();
        let body = match model.points[point].links[..] {
            [link] => link.index(),
            _ => model.links.len() + point.index(),
        };
        self.push(body, self.trial.at(point), force);
    }

    fn twist(&mut self, link: LinkId, torque: f64) {
        self.largest = self.largest.max(torque.abs() / self.trial.mechanism.formulas().size);
        self.bodies[link.index()].moment += torque;
    }

    fn push_rider(&mut self, index: usize, force: Xy, moment: f64) {
        let (trial, slide) = (self.trial, &self.trial.mechanism.definition().slides[index]);
        let along = &trial.motion.slides[index];
        let contact = trial.at(slide.start)
            + match slide.radius {
                Some(radius) => xy(along.axis).perp() * -trial.number(radius),
                None => xy(along.axis) * along.travel[0],
            };
        match (slide.contact.link, slide.contact.anchor) {
            (None, Anchor::Point(point)) => self.push_point(point, force),
            (Some(link), _) | (_, Anchor::Origin(link)) => {
                self.push(link.index(), contact, force);
                self.twist(link, moment);
            }
        }
        self.push(slide.guide.index(), contact, force * -1.0);
        self.twist(slide.guide, -moment);
    }

    fn drive_along(&mut self, coordinate: CoordinateId, effort: f64) {
        let reading = self.trial.mechanism.definition().coordinates[coordinate].reading;
        self.drive(reading.measure, effort * self.trial.number(reading.scale));
    }

    fn drive(&mut self, measure: Measure, effort: f64) {
        let (trial, ground) = (self.trial, LinkId::GROUND);
        match measure {
            Measure::Sum { .. } | Measure::Formula { .. } => {
                for term in trial.mechanism.definition().terms(measure) {
                    self.drive(term.measure, effort * trial.number(term.factor));
                }
            }
            Measure::Angle(link, base) => {
                self.twist(link, effort);
                self.twist(base, -effort);
            }
            Measure::Travel(slide) => {
                let axis = xy(trial.motion.slides[slide].axis);
                let model = trial.mechanism.definition();
                let height = model.slides[slide].contact.radius.map_or(0.0, |it| trial.number(it));
                self.push_rider(slide.index(), axis * effort, -height * effort);
            }
            Measure::X(point) | Measure::Y(point) => {
                let is_x = measure == Measure::X(point);
                let force = if is_x { Xy(effort, 0.0) } else { Xy(0.0, effort) };
                self.push_point(point, force);
                self.push(ground.index(), trial.at(point), force * -1.0);
            }
            Measure::Distance(from, to) | Measure::Direction(from, to) => {
                let apart = trial.at(to) - trial.at(from);
                let mut force = apart * (effort / apart.length());
                if measure.is_angle() {
                    force = force.perp() * apart.length().recip();
                    self.twist(ground, -effort);
                }
                self.push_point(to, force);
                self.push_point(from, force * -1.0);
            }
        }
    }
}

impl Trial<'_> {
    fn at(&self, point: PointId) -> Xy {
        xy(self.motion.points[point][0])
    }

    fn number(&self, id: kinemacro_core::expr::ExprId) -> f64 {
        self.mechanism.value(id)
    }

    fn gravity(&self) -> Xy {
        xy(self.mechanism.definition().gravity.map(|id| self.number(id)))
    }

    fn check_power(&self) -> Result<(), String> {
        let (model, motion) = (self.mechanism.definition(), &self.motion);
        let efforts = self.forces.efforts.iter().zip(&self.speeds);
        let mut powers: Vec<f64> = efforts.map(|(effort, speed)| effort * speed).collect();
        for (load, &value) in model.loads.iter().zip(&self.loads) {
            powers.push(match load.target {
                Target::Force(point) => xy(value).dot(xy(motion.points[point][1])),
                Target::Torque(link) => value[0] * motion.links[link].omega,
                Target::Effort(gauge) => value[0] * motion.coordinates[gauge][1],
            });
        }
        powers.extend(self.forces.elements.iter().chain(&self.forces.friction).map(|it| -it.power));
        for mass in &model.masses {
            let [_, velocity, acceleration] = motion.points[mass.centre].map(xy);
            let link = motion.links[mass.link];
            powers.push(-self.number(mass.mass) * (acceleration - self.gravity()).dot(velocity));
            powers.push(-self.number(mass.inertia) * link.alpha * link.omega);
        }
        let largest = powers.iter().fold(0.0, |most, it| it.abs().max(most));
        let lost: f64 = powers.iter().sum();
        if lost.abs() <= TOLERANCE * largest {
            return Ok(());
        }
        Err(format!("the powers {powers:?} leave {lost}"))
    }

    fn check_equilibrium(&self) -> Result<(), String> {
        let (model, motion, forces) = (self.mechanism.definition(), &self.motion, &self.forces);
        let Ok(reactions) = &forces.reactions else {
            return Ok(());
        };
        let mut all = Bodies {
            trial: self,
            bodies: vec![Body::default(); model.links.len() + model.points.len()],
            largest: 0.0,
        };
        // What reaches the ground is the weights, the loads and the shaking force and moment.
        for mass in &model.masses {
            let [centre, _, acceleration] = motion.points[mass.centre].map(xy);
            let kilograms = self.number(mass.mass);
            all.push(mass.link.index(), centre, (self.gravity() - acceleration) * kilograms);
            all.twist(mass.link, -self.number(mass.inertia) * motion.links[mass.link].alpha);
            all.push(0, centre, self.gravity() * -kilograms);
        }
        all.push(0, Xy(0.0, 0.0), xy(forces.shaking_force) * -1.0);
        all.twist(LinkId::GROUND, -forces.shaking_moment);
        for (load, &value) in model.loads.iter().zip(&self.loads) {
            match load.target {
                Target::Force(point) => {
                    let mut blocks = model.points[point].links.clone();
                    blocks.retain(|&link| {
                        (model.slides.iter()).any(|it| {
                            it.contact.shape == Shape::Block && it.contact.link == Some(link)
                        })
                    });
                    match blocks[..] {
                        [block] => all.push(block.index(), self.at(point), xy(value)),
                        _ => all.push_point(point, xy(value)),
                    }
                    all.push(0, self.at(point), xy(value) * -1.0);
                }
                Target::Torque(link) => {
                    all.twist(link, value[0]);
                    all.twist(LinkId::GROUND, -value[0]);
                }
                Target::Effort(gauge) => all.drive_along(gauge, value[0]),
            }
        }
        for (&driver, &effort) in self.mechanism.formulas().drivers.iter().zip(&forces.efforts) {
            all.drive_along(driver, effort);
        }
        for (element, work) in model.elements.iter().zip(&forces.elements) {
            all.drive_along(element.gauge, work.effort);
        }
        for (pin, &torque) in model.rubbing_pins().zip(&reactions.pin_torques) {
            all.twist(model.points[pin].links[0], -torque);
            all.twist(model.points[pin].links[1], torque);
        }
        for point in PointId::all(model.points.len()) {
            for (link, &force) in model.points[point].links.iter().zip(&reactions.pins[point]) {
                all.push(link.index(), self.at(point), xy(force));
                all.push_point(point, xy(force) * -1.0);
            }
        }
        for (index, slide) in reactions.slides.iter().enumerate() {
            let axis = xy(motion.slides[index].axis);
            let force = axis * slide.traction + axis.perp() * slide.normal;
            if (force - xy(slide.force)).length() > TOLERANCE * force.length() {
                return Err(format!("the parts of {slide:?} do not add up"));
            }
            all.push_rider(index, force, slide.moment);
        }
        for (gear, reaction) in model.gears.iter().zip(&reactions.gears) {
            for (wheel, (sign, torque)) in
                gear.wheels.iter().zip([-1.0, 1.0].into_iter().zip(reaction.torques))
            {
                all.push(wheel.link.index(), self.at(wheel.centre), xy(reaction.force) * sign);
                all.twist(wheel.link, torque);
            }
        }
        let points = PointId::all(model.points.len());
        let reach =
            points.fold(self.mechanism.formulas().size, |most, it| self.at(it).length().max(most));
        let names = model.links.iter().map(|link| &link.name);
        let names = names.chain(model.points.iter().map(|point| &point.name));
        for (body, name) in all.bodies.iter().zip(names) {
            let left = body.force.length() + body.moment.abs() / reach;
            if left.is_nan() || left > TOLERANCE * all.largest {
                return Err(format!("{name} is left with {left} of {}", all.largest));
            }
        }
        Ok(())
    }
}

/// Checks poses near the assembled one, with each choice of drivers. Returns why the assembled
/// pose has no reactions, if it has none.
fn check(text: &str, seed: u64) -> Result<Option<Fault>, String> {
    let mut random = Random::new(seed);
    let text = loaded(text, &mut random);
    let forward: Mechanism = text.parse().map_err(|error| format!("{error}"))?;
    let (model, mut refusal) = (forward.definition(), None);
    let inverses = model.inverses.iter().map(|it| forward.inverse(&it.name.text).unwrap());
    for mut mechanism in inverses.chain([forward.clone()]) {
        let mut evaluator = Evaluator::new(mechanism.instance(), [&[]; 3]);
        let units: Vec<f64> = (mechanism.formulas().drivers.iter())
            .map(|&driver| {
                let reading = model.coordinates[driver].reading;
                let unit = if reading.measure.is_angle() { 1.0 } else { mechanism.formulas().size };
                unit * mechanism.value(reading.scale)
            })
            .collect();
        for reach in [0.0, 0.05, 0.2, 0.6, 1.5] {
            let mut draw = |most: f64| -> Vec<f64> {
                (units.iter().map(|unit| unit * random.between(-most, most))).collect()
            };
            let (steps, speeds, accelerations) = (draw(reach), draw(4.0), draw(20.0));
            let at = mechanism.assembled().iter().zip(steps);
            let at: Vec<f64> = at.map(|(start, step)| start + step).collect();
            let loads: Vec<_> = (model.loads.iter().map(|_| random.place() * 30.0))
                .map(|Xy(x, y)| [x * mechanism.formulas().size, y])
                .collect();
            for (load, value) in model.loads.iter().zip(&loads) {
                mechanism = mechanism
                    .with_load(&load.name.text, &value[..load.target.components()])
                    .unwrap();
            }
            let state = mechanism.acceleration(&at, &speeds, &accelerations);
            let forces = match state.map_err(Into::into).and_then(|state| state.forces()) {
                Ok(forces) => forces,
                Err(fault) if reach == 0.0 => return Err(format!("as assembled, {fault:?}")),
                Err(_) => continue,
            };
            let motion =
                evaluator.solve(Order::Acceleration, &at, &speeds, &accelerations).unwrap();
            if reach == 0.0 {
                refusal = forces.reactions.clone().err();
            }
            let trial = Trial { mechanism: &mechanism, speeds, loads, motion, forces };
            (trial.check_power().and_then(|()| trial.check_equilibrium()))
                .map_err(|what| format!("at {at:?}, {what}\n{text}"))?;
        }
    }
    Ok(refusal)
}

/// The definitions with more joints than they need, and the joints that could go.
const REDUNDANT: [(&str, &[&str]); 7] = [
    ("coupling_rod", &["C", "D", "E", "F"]),
    ("cranked_trammel", &["O", "M", "sx", "sy"]),
    ("doubled_tongs", &["U1", "M2", "L2"]),
    ("plank_on_roller", &["level", "floor", "top"]),
    ("three_crank_plate", &["C", "D", "E", "F"]),
    ("three_pin_carriage", &["first", "second", "third"]),
    ("three_planets", &["inner2", "inner3", "outer2", "outer3"]),
];

#[test]
fn the_cases_and_the_other_files() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("mechanisms");
    let folders = ["change_points", "compound", "groups", "plain", "redundant", "wheels"];
    let files = folders.into_iter().flat_map(|it| fs::read_dir(root.join(it)).unwrap());
    let cases = Case::all().into_iter().map(|case| case.path);
    check_each(files.map(|file| file.unwrap().path()).chain(cases), |path| {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let refusal = check(&fs::read_to_string(&path).unwrap(), 1)
            .map_err(|what| format!("{name}: {what}"))?;
        let spare = REDUNDANT.iter().find(|row| row.0 == name).map(|row| row.1);
        match (refusal, spare) {
            (None, None) => Ok(()),
            (Some(Fault { kind: ErrorKind::Indeterminate, joint, .. }), Some(spare))
                if spare.contains(&&*joint) =>
            {
                Ok(())
            }
            (refusal, _) => Err(format!("{name}: the reactions end in {refusal:?}")),
        }
    });
}

#[test]
fn random_mechanisms() {
    use Family::{AnyInput, Compound, CurvedSlots, Dyads, SeveralInputs, Triads, Wheels};
    let families =
        [Dyads, SeveralInputs, Triads, AnyInput, Wheels, CurvedSlots, Compound].into_iter();
    let drawings = families.flat_map(|family| (0..16).map(move |seed| (family, seed)));
    let drawings = drawings.map(|(family, seed)| (family, seed, random::mechanism(family, seed)));
    let sound = drawings.filter(|(.., text)| {
        Newton::assemble(&Definition::read(text)).is_some_and(|newton| newton.condition() < 150.0)
    });
    let rubbing = sound.clone().filter(|it| it.1 < 4).map(|(family, seed, text)| {
        let friction = random::rubbing(&Definition::read(&text), &mut Random::new(seed));
        (family, seed, text + &friction)
    });
    check_each(sound.chain(rubbing), |(family, seed, text)| match check(&text, seed) {
        Ok(None) => Ok(()),
        Ok(Some(fault)) => Err(format!("{family:?} {seed}: {fault:?}\n{text}")),
        Err(what) => Err(format!("{family:?} {seed}: {what}")),
    });
}
