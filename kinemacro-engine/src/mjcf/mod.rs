//! A mechanism as MJCF, the model format of MuJoCo.
//!
//! MuJoCo moves a tree of bodies. So the links are hung in a spanning tree (`tree`), and the joints
//! that are left over become equality constraints (`loops`). Every measure is then a linear
//! function of the tree's joints (`measures`), on which springs, limits and actuators act (`forces`).

mod bodies;
mod forces;
mod inertia;
mod linear;
mod loops;
mod measures;
mod pose;
mod shapes;
mod tree;
mod xml;

use kinemacro_core::syntax::diagnostic::listed;

use self::pose::Pose;
use self::tree::Tree;
use self::xml::{Element, number, vector};
use crate::{Error, Mechanism, Result};

/// In seconds. The error of a motion with loops is about proportional to it.
const TIME_STEP: f64 = 1e-4;

/// The hardest constraint that MuJoCo allows.
const IMPEDANCE: &str = "0.9999 0.9999 0.001";

/// MuJoCo's parser stops at 500 nested elements, and a few of those are not bodies.
const DEEPEST: usize = 490;

/// A model for MuJoCo.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mjcf {
    /// The text of its file.
    pub xml: String,
    /// Each way in which it differs from the mechanism, with what to do about that.
    pub warnings: Vec<String>,
}

impl Mechanism {
    /// The MuJoCo model of this `name`, whose reference pose is the one at `q`.
    ///
    /// ```
    /// let pendulum: kinemacro_engine::Mechanism = "
    ///     ground { O } link bob { O, G: 1 m }
    ///     mass bob: 2 kg at G;
    ///     input theta = angle(bob);
    ///     assemble { theta: 0 deg }"
    ///     .parse()?;
    /// let model = pendulum.to_mjcf("pendulum", pendulum.assembled())?;
    /// assert!(model.xml.contains(r#"<motor name="theta""#) && model.warnings.is_empty());
    /// # Ok::<(), kinemacro_engine::Error>(())
    /// ```
    pub fn to_mjcf(&self, name: &str, q: &[f64]) -> Result<Mjcf> {
        let pose = Pose::new(self, q)?;
        let mut tree = Tree::spanning(&pose);
        let loops = tree.close_loops();
        let forces = forces::of(&mut tree);
        if tree.depth() > DEEPEST {
            let cause = format!("MuJoCo cannot read a chain of more than {DEEPEST} links");
            return Err(Error::unsolved(cause, "export the mechanism in parts"));
        }
        let stand_ins = tree.add_stand_ins();
        let warnings = [self.left_out_of_mjcf(), forces.warnings, stand_ins].concat();
        let sections = [
            ("worldbody", Vec::from_iter(tree.ground())),
            ("tendon", [loops.tendons, forces.tendons].concat()),
            ("equality", [tree.connects, loops.equalities].concat()),
            ("actuator", forces.actuators),
            ("sensor", forces.sensors),
            ("custom", forces.offsets),
        ];
        let sections = sections.into_iter().filter(|section| !section.1.is_empty());
        let model = Element::new("mujoco")
            .with("model", name)
            .holding(settings(&pose))
            .holding(sections.map(|(tag, items)| Element::new(tag).holding(items)));
        Ok(Mjcf { xml: model.document(&warnings), warnings })
    }

    fn left_out_of_mjcf(&self) -> Vec<String> {
        let (definition, mut warnings) = (self.definition(), Vec::new());
        if !definition.has_length_units {
            warnings.push(
                "the lengths have no unit, and are written as metres; give them units".into(),
            );
        }
        let rubbing = definition.frictions.iter().filter(|it| self.value(it.coefficient) != 0.0);
        let rubbing = Vec::from_iter(rubbing.map(|it| &it.name));
        if !rubbing.is_empty() {
            warnings.push(format!(
                "the friction of {} is left out, since that of an MJCF joint does not follow its load; \
                 use a `damper`, or add a constant `frictionloss` to the file",
                listed(rubbing)
            ));
        }
        if self.schedule.is_some() || self.loads().flat_map(|it| it.1).any(|&it| it != 0.0) {
            warnings.push(
                "the values of loads are left out; give them to the actuators as controls".into(),
            );
        }
        warnings
    }
}

/// The options and defaults. With MuJoCo's own, a loop opens by a millimetre.
fn settings(pose: &Pose<'_>) -> [Element; 3] {
    // A constraint that settles in less than two steps is unstable.
    let response = format!("{} 1", number(2.0 * TIME_STEP));
    let defaults = [
        Element::new("geom").with("contype", "0").with("conaffinity", "0"),
        Element::new("site").with("size", number(pose.thickness() / 2.0)),
        Element::new("equality").with("solref", &response).with("solimp", IMPEDANCE),
        Element::new("tendon")
            .with("width", number(pose.thickness() / 3.0))
            .with("solreflimit", &response)
            .with("solimplimit", IMPEDANCE),
    ];
    [
        Element::new("compiler").with("angle", "radian").with("inertiafromgeom", "false"),
        Element::new("option")
            .with("gravity", vector(pose.definition.gravity.map(|it| pose.value(it))))
            .with("timestep", number(TIME_STEP))
            .with("integrator", "RK4")
            .with("tolerance", "1e-14"),
        Element::new("default").holding(defaults),
    ]
}
