//! The types that are the same for every mechanism, and the functions on them.

use super::dialect::C;
use super::text::{self, Function, Inlining};
use crate::expr::Order::{self, Acceleration, Position, Velocity};

/// By value, each status: its name, its words for a log, and its docs.
#[rustfmt::skip]
const STATUSES: [[&str; 3]; 14] = [
    ["OK", "ok", "Success."],
    ["UNREACHABLE", "out of reach", "The links cannot be put together at these inputs."],
    ["SINGULAR", "singular pose", "A dead centre, or another pose where the inputs do not determine what was asked."],
    ["NOT_FINITE", "argument not finite or too large", "An argument is NaN, infinite or too large."],
    ["NO_CONVERGENCE", "no convergence", "The iteration for a group that has no closed form did not settle."],
    ["INVALID_PARAM", "invalid parameter", "The parameters describe a mechanism that cannot be built."],
    ["INDETERMINATE", "statically indeterminate", "Rigid links do not fix how the joints share a load."],
    ["NOT_READY", "state not solved or model not built", "The state is not solved to the order needed, or the model is not built."],
    ["OTHER_ASSEMBLY", "inputs would give another pose; see `as drivers`", "The inputs that an inverse finds would give another pose."],
    ["BEYOND_LIMIT", "beyond a limit", "An input or output is beyond its limit."],
    ["TOO_FAR", "too far to follow in one call", "The way is too long to follow in one call; take it in steps with the _near functions."],
    ["NO_VALUE", "formula without a value", "An output that is a formula has no value in this pose, or no rates."],
    ["LOCKED", "locked by friction", "Friction allows no such motion, however great the efforts."],
    ["MASSLESS", "input moves no mass", "An input moves no mass of its own, so the efforts do not determine its acceleration."],
];

/// The member that a slide has only where the definition has a curved slot.
const CURVATURE: &str = "@_real curvature";

/// A member: the lowest order of state that has it, its declaration, and its docs.
type Member = (Order, &'static str, &'static str);

/// Each structure's name, docs and members. One uses only those above it.
#[rustfmt::skip]
const STRUCTURES: [(&str, &str, &[Member]); 8] = [
    ("fault", "The cause of a failure. Both strings are static.", &[
        (Position, "const char *name", "The joint, input, load or parameters at fault, as the definition names them."),
        (Position, "const char *detail", "The links that are solved with the joint, or the condition to meet. May be empty."),
    ]),
    ("vector", "A point or a direction in the plane.", &[(Position, "@_real x", ""), (Position, "@_real y", "")]),
    ("point", "The motion of a point, in the world's frame.", &[
        (Position, "@_vector position", ""),
        (Velocity, "@_vector velocity", ""),
        (Acceleration, "@_vector acceleration", ""),
    ]),
    ("link", "The motion of a link.", &[
        (Position, "@_point origin", "The origin of its frame."),
        (Position, "@_vector x_axis", "The cosine and sine of its angle."),
        (Velocity, "@_real angular_velocity", ""),
        (Acceleration, "@_real angular_acceleration", ""),
    ]),
    ("slide", "The motion along a guide.", &[
        (Position, "@_vector axis", "The direction of the line in the world."),
        (Position, "@_real travel", "Relative to the guide."),
        (Velocity, "@_real velocity", ""),
        (Acceleration, "@_real acceleration", ""),
        (Velocity, "@_vector coriolis", "The Coriolis component of acceleration."),
        (Position, CURVATURE, "One over the radius of a curved slot, or else 0."),
    ]),
    ("coordinate", "An input or an output.", &[
        (Position, "@_real value", ""),
        (Velocity, "@_real velocity", ""),
        (Acceleration, "@_real acceleration", ""),
    ]),
    ("slide_reaction", "What a guide exerts on its rider, apart from the effort of an input.", &[
        (Position, "@_vector force", ""),
        (Position, "@_real normal", "The part across the line, positive to its left."),
        (Position, "@_real traction", "The part along the line: friction, or what holds a wheel, or a block in a curved slot."),
        (Position, "@_real moment", "The couple that keeps a block from turning."),
    ]),
    ("gear_reaction", "What teeth or a belt exert on two wheels.", &[
        (Position, "@_vector force", "On the second wheel, square to the line of centres. The first takes the opposite."),
        (Position, "@_real torques[2]", "On each wheel, about its own centre."),
    ]),
];

impl C<'_> {
    /// The statuses that the file has, with their values.
    fn statuses(&self) -> impl Iterator<Item = (usize, [&'static str; 3])> {
        let is_used = |name| self.selection.is_whole || name == "OK" || self.uses(name);
        STATUSES.into_iter().enumerate().filter(move |(_, status)| is_used(status[0]))
    }

    fn status_type(&self) -> String {
        let constants = self.statuses().map(|(value, [name, _, docs])| {
            let docs = if self.selection.is_whole { text::comment(&[docs]) } else { String::new() };
            docs + &self.fill(&format!("$_{name} = {value}"))
        });
        let (constants, name) = (Vec::from_iter(constants), self.fill("@_status"));
        if self.selection.is_whole {
            return text::typedef("enum", &name, &constants.join(",\n"));
        }
        text::flow(&format!("typedef enum {name} {{ "), &constants, ",", &format!(" }} {name};"))
    }

    /// The types that the code written so far needs. For a selection, each is one line.
    pub(super) fn types(&self) -> String {
        let (is_whole, mut types) = (self.selection.is_whole, Vec::new());
        for (name, docs, members) in STRUCTURES.into_iter().rev() {
            if !(is_whole || self.uses(name)) {
                continue;
            }
            let name = self.fill(&format!("@_{name}"));
            let members = members.iter().filter(|member| member.0 <= self.selection.top_order());
            let members = members.filter(|member| member.1 != CURVATURE || self.model.has_curves());
            let members = members.map(|(_, code, docs)| (self.fill(code) + ";", docs));
            types.push(if is_whole {
                let documented = |(code, docs): (String, &&str)| match docs.is_empty() {
                    true => code + "\n",
                    false => text::comment(&[docs]) + &code + "\n",
                };
                text::structure(&[docs], &name, &members.map(documented).collect::<String>())
            } else {
                let members = Vec::from_iter(members.map(|member| member.0));
                text::flow(
                    &format!("typedef struct {name} {{ "),
                    &members,
                    "",
                    &format!(" }} {name};"),
                )
            });
        }
        types.extend(self.uses("status").then(|| self.status_type()));
        types.extend(self.uses("real").then(|| self.fill("typedef @real @_real;\n")));
        types.reverse();
        types.join(if is_whole { "\n" } else { "" })
    }

    /// It names the statuses of the code written so far.
    pub(super) fn status_text(&self) -> Function {
        let case = |(_, [name, words, _]): (usize, [&str; 3])| {
            format!("if (status == $_{name}) {{ return {}; }}\n", text::string(words))
        };
        let cases: String = self.statuses().map(case).collect();
        Function {
            docs: vec!["A few words for a status.".to_owned()],
            inlining: Inlining::Free,
            returns: "const char *".to_owned(),
            name: self.fill("@_status_text"),
            parameters: vec![self.fill("@_status status")],
            body: self.fill(&cases) + "return \"unknown status\";\n",
        }
    }

    pub(super) fn angle(&self) -> Function {
        Function {
            docs: vec!["The angle of a link's x-axis, in (-pi, pi].".to_owned()],
            inlining: Inlining::Forced,
            returns: self.fill("@_real"),
            name: self.fill("@_angle"),
            parameters: vec![self.fill("const @_link *link")],
            body: self.fill("return @_atan2(link->x_axis.y, link->x_axis.x);\n"),
        }
    }
}

/// The function that gives the size of the type `name`, to a caller that cannot read the header.
pub(super) fn size_of(name: &str) -> Function {
    Function {
        docs: vec![format!("The bytes of a {name}, for callers in other languages.")],
        inlining: Inlining::Free,
        returns: "size_t".to_owned(),
        name: format!("{name}_size"),
        parameters: Vec::new(),
        body: format!("return sizeof({name});\n"),
    }
}
