//! The masses of bodies. MuJoCo wants each body that has a joint to have a mass and an inertia.

use kinemacro::nalgebra::Point2;
use kinemacro_core::model::{LinkId, Mass};
use kinemacro_core::syntax::diagnostic::{listed, rounded};

use super::bodies::{Body, Joint};
use super::pose::Pose;
use super::tree::Tree;

/// A stand-in mass, as a fraction of a typical link's. A larger one changes the motion by more, and a
/// smaller one opens the loops by more, since MuJoCo's constraints are as soft as their bodies are light.
const STAND_IN: f64 = 1e-5;

/// A length or an inertia that is this fraction of a usual one has no effect.
const NEGLIGIBLE: f64 = 1e-12;

/// MuJoCo refuses a mass or an inertia below 1e-15.
const LEAST: f64 = 1e-14;

/// A link's stand-in inertia is that of a rod no shorter than this fraction of the longest link.
const SHORTEST: f64 = 0.1;

/// A mass, its centre in the world, and its moment of inertia about that.
#[derive(Clone, Copy, Default)]
pub struct Inertia {
    pub mass: f64,
    pub centre: Point2<f64>,
    pub moment: f64,
}

impl Inertia {
    /// The sum of the masses of `link`. Those of the ground play no part.
    pub fn of(pose: &Pose<'_>, link: LinkId) -> Self {
        let turns = !pose.definition.links[link].is_particle;
        let masses =
            pose.definition.masses.iter().filter(|it| it.link == link && link != LinkId::GROUND);
        let parts = masses.map(|it| Self {
            mass: pose.value(it.mass),
            centre: pose.point(it.centre),
            moment: if turns { pose.value(it.inertia) } else { 0.0 },
        });
        parts.fold(Self::default(), Self::plus)
    }

    /// By the parallel axis theorem, I = I₁ + I₂ + m₁ m₂ / (m₁ + m₂) · d². A negative mass is taken away.
    fn plus(self, other: Self) -> Self {
        let (mass, apart) = (self.mass + other.mass, other.centre - self.centre);
        let share = if mass > 0.0 { other.mass / mass } else { 0.0 };
        Self {
            mass,
            centre: if self.mass > 0.0 { self.centre + apart * share } else { other.centre },
            moment: self.moment + other.moment + self.mass * share * apart.norm_squared(),
        }
    }

    /// The most that can be taken away `at` a point: m I / (I + m d²) leaves no inertia.
    fn spare_mass(&self, at: Point2<f64>, size: f64) -> f64 {
        match (at - self.centre).norm() {
            distance if distance <= NEGLIGIBLE * size || self.mass == 0.0 => self.mass,
            distance => self.mass * self.moment / (self.moment + self.mass * distance * distance),
        }
    }
}

impl Tree<'_> {
    /// Moves a point mass to `rider` from the one of `holders` that can best spare it, and returns
    /// the body of that. Pinned together, the two move as the link alone would.
    pub fn lend_mass(&mut self, rider: usize, at: Point2<f64>, holders: &[LinkId]) -> usize {
        let spare = |body: usize| (body, self.bodies[body].inertia.spare_mass(at, self.pose.size));
        let offers = holders.iter().map(|&link| spare(self.body_of(link)));
        let (holder, spare) = offers.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let (typical, lent) =
            (self.typical_mass(), Inertia { mass: spare / 2.0, centre: at, moment: 0.0 });
        if holders.contains(&LinkId::GROUND) {
            // A rider that stands still can have any mass.
            self.bodies[rider].inertia = Inertia { mass: typical, ..lent };
            return self.body_of(LinkId::GROUND);
        }
        if lent.mass >= STAND_IN * typical {
            self.bodies[rider].inertia = lent;
            self.bodies[holder].inertia =
                self.bodies[holder].inertia.plus(Inertia { mass: -lent.mass, ..lent });
        }
        holder
    }

    /// Gives each body what it lacks, and returns warnings of those whose motion that changes.
    pub fn add_stand_ins(&mut self) -> Vec<String> {
        let stand_in = (STAND_IN * self.typical_mass()).max(LEAST);
        let (mut massless, mut pointlike) = (Vec::new(), Vec::new());
        for at in 0..self.bodies.len() {
            let (body, mut inertia) = (&self.bodies[at], self.bodies[at].inertia);
            let joints = &self.joints[body.joints.clone()];
            let is_massless = inertia.mass < LEAST && !joints.is_empty();
            if is_massless {
                // On a hinge its weight turns nothing.
                let hinge = joints.last().and_then(Joint::centre).filter(|_| body.link.is_some());
                inertia.centre = hinge.unwrap_or(body.frame.translation.vector.into());
                inertia.mass = stand_in;
                massless.push(body.name.clone());
            }
            let rod = self.length(body).powi(2) / 3.0;
            if inertia.moment < LEAST && self.needs_inertia(body, &inertia) {
                inertia.moment = stand_in * rod;
                pointlike.extend((!is_massless).then(|| body.name.clone()));
            }
            inertia.moment = inertia.moment.max(NEGLIGIBLE * inertia.mass * rod).max(LEAST);
            self.bodies[at].inertia = inertia;
        }
        let mass = rounded(stand_in);
        let warnings = [
            (
                massless,
                format!("a mass on each body that moves, so a stand-in of {mass} kg"),
                "a `mass`",
            ),
            (
                pointlike,
                format!("an inertia on each body that turns, so that of a rod of {mass} kg"),
                "an `inertia`",
            ),
        ];
        let warnings = warnings.into_iter().filter(|it| !it.0.is_empty());
        let worded = |(names, what, part): (Vec<String>, _, _)| {
            format!(
                "MuJoCo needs {what} is added to {}; give each link {part} to avoid that",
                listed(names)
            )
        };
        warnings.map(worded).collect()
    }

    /// Whether a link's joints can turn it about its centre of mass, so that only inertia resists.
    fn needs_inertia(&self, body: &Body, inertia: &Inertia) -> bool {
        let joints = &self.joints[body.joints.clone()];
        let mut arms =
            joints.iter().filter_map(Joint::centre).map(|it| (it - inertia.centre).norm());
        let is_free =
            |arm: f64| joints.len() > 1 || arm * arm < STAND_IN * self.length(body).powi(2);
        body.link.is_some() && arms.any(is_free)
    }

    /// From its origin to its furthest point.
    fn length(&self, body: &Body) -> f64 {
        let points = body.link.into_iter().flat_map(|it| self.pose.definition.links[it].points());
        let lengths =
            points.map(|it| (self.pose.point(it).coords - body.frame.translation.vector).norm());
        lengths.fold(SHORTEST * self.pose.size, f64::max)
    }

    /// The geometric mean of the lightest and the heaviest moving mass, or 1 kg if there is none.
    fn typical_mass(&self) -> f64 {
        let (pose, masses) = (self.pose, self.pose.definition.masses.iter());
        let weight =
            |it: &Mass| pose.value(it.mass).max(pose.value(it.inertia) / pose.size.powi(2));
        let masses =
            masses.filter(|it| it.link != LinkId::GROUND).map(weight).filter(|&it| it > 0.0);
        let range = masses.map(|it| (it, it)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        range.map_or(1.0, |(least, most)| (least * most).sqrt())
    }
}
