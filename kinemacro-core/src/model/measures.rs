//! Measures, the inputs and outputs that read them, their limits, and inverses.

use std::collections::HashSet;

use super::constants::dependency_order;
use super::names::{Entity, role};
use super::resolver::Resolver;
use super::{Coordinate, CoordinateId, Inverse, LinkId, Measure, Role};
use crate::syntax::diagnostic::Span;
use crate::syntax::{self, Body, ExprForm, Word};

/// The names in a generated module that the submodule of an inverse would clash with.
const GENERATED: &str = "batch Params Model Loads Position Velocity Acceleration Reactions Batch";

impl<'a> Resolver<'a> {
    pub fn measure(
        &mut self,
        function: &Word,
        arguments: &'a [syntax::Expr],
        span: Span,
    ) -> Option<Measure> {
        let kind = function.text.as_str();
        let names = plain_names(arguments).unwrap_or_default();
        match (kind, &names[..]) {
            ("angle", [link]) => Some(Measure::Angle(self.link(link)?, LinkId::GROUND)),
            ("angle", [link, base]) => {
                let (link, base) = (self.link(link), self.link(base));
                Some(Measure::Angle(link?, base?))
            }
            ("travel", [slide]) => self.look_up(slide, "a slide", |entity| match entity {
                Entity::Slide(slide) => Some(Measure::Travel(slide)),
                _ => None,
            }),
            ("distance" | "direction", [from, to]) => {
                let (p, q) = (self.point(from), self.point(to));
                let (p, q) = (p?, q?);
                if let Some(&link) = self.holders(p, q).first() {
                    self.apart(link, [p, q], to.span, "name two points that are apart")?;
                }
                Some(match kind {
                    "distance" => Measure::Distance(p, q),
                    _ => Measure::Direction(p, q),
                })
            }
            ("x", [point]) => self.point(point).map(Measure::X),
            ("y", [point]) => self.point(point).map(Measure::Y),
            _ => {
                let (takes, example) = match kind {
                    "angle" => ("one or two links", "link"),
                    "travel" => ("one slide", "slide"),
                    "x" | "y" => ("one point", "P"),
                    _ => ("two points", "P, Q"),
                };
                let help = format!("write `{kind}({example})`");
                self.refuse(span, format!("`{kind}` takes {takes}"), help)
            }
        }
    }

    /// Resolves each input and output after those that it reads.
    pub fn resolve_coordinates(&mut self) {
        let parts = |statement: &'a syntax::Statement| match &statement.body {
            Body::Coordinate { name, measure, over } => {
                Some((name, role(statement), measure, over))
            }
            _ => None,
        };
        let all: Vec<_> = self.tree.statements.iter().filter_map(parts).collect();
        let read = |word: &Word| match self.names.get(&word.text)? {
            Entity::Coordinate(id, _) => Some(id.index()),
            _ => None,
        };
        let uses = all.iter().map(|it| it.2.names().into_iter().filter_map(read).collect());
        let (order, circles) = dependency_order(uses.collect());
        for circle in circles {
            let names: Vec<_> = circle.iter().map(|&at| all[at].0).collect();
            self.report_circle(&names, "write one of them with measures, such as `angle(link)`");
        }
        self.coordinates = vec![None; all.len()];
        for at in order {
            let (name, role, measure, over) = all[at];
            self.coordinates[at] = self.coordinate(name, role, measure, over.as_ref());
        }
    }

    fn coordinate(
        &mut self,
        name: &Word,
        role: Role,
        expr: &'a syntax::Expr,
        over: Option<&'a syntax::Range>,
    ) -> Option<Coordinate> {
        let reading = self.reading(expr, &name.text)?;
        if role == Role::Input {
            self.check_can_drive(reading.measure, name, expr.span)?;
        }
        self.count_turns(reading.measure, &name.into());
        let over = match over {
            Some(range) if role == Role::Output => self.refuse(
                range.span(),
                "only an input takes `over`",
                format!("write `require {name} within {}..{};`", range.low, range.high),
            ),
            Some(range) => self.range(range, reading.dimension),
            None => None,
        };
        Some(Coordinate { name: name.into(), role, reading, over, limit: None })
    }

    pub fn resolve_limits(&mut self) {
        for statement in &self.tree.statements {
            if let Body::Limit { subject, within } = &statement.body {
                self.limit(subject, within);
            }
        }
    }

    fn limit(&mut self, name: &'a Word, within: &'a syntax::Range) -> Option<()> {
        let id = self.coordinate_named(name)?;
        let Coordinate { reading, limit, .. } = *self.coordinates[id].as_ref()?;
        if limit.is_some() {
            let message = format!("`{name}` has a limit already");
            return self.refuse(name.span, message, "keep one range, within both");
        }
        let [low, high] = self.bounds(within, reading.dimension)?;
        let demand = || format!("the limit of `{name}` must run from low to high");
        self.rules.add(low.at_most(high), demand);
        self.coordinates[id].as_mut()?.limit = Some([low.id(), high.id()]);
        Some(())
    }

    pub fn coordinate_named(&mut self, word: &'a Word) -> Option<CoordinateId> {
        self.look_up(word, "an input or output", |entity| match entity {
            Entity::Coordinate(id, _) => Some(id),
            _ => None,
        })
    }

    /// Refuses a driver whose measure is plainly the same in every pose.
    fn check_can_drive(&mut self, measure: Measure, name: &Word, span: Span) -> Option<()> {
        let on_ground = |point| self.holds(LinkId::GROUND, point);
        let reason = match measure {
            Measure::Formula { .. } => {
                let message = format!("`{name}` cannot drive the mechanism: it is a formula");
                let help = "drive by one scaled measure, a sum of `angle`s and `travel`s, or a sum \
                            of lengths; a formula can be an `output`";
                return self.refuse(span, message, help);
            }
            Measure::Angle(a, b) if a == b => "a link does not turn relative to itself".to_owned(),
            Measure::Angle(a, b) => {
                let slide = self.slides.iter().flatten().find(|slide| {
                    [(Some(a), b), (Some(b), a)].contains(&(slide.contact.as_block(), slide.guide))
                });
                let Some(slide) = slide else { return Some(()) };
                format!("the slide `{}` keeps that angle fixed", slide.name)
            }
            Measure::Distance(p, q) => match self.holders(p, q).first() {
                Some(&link) => format!("both points are on `{}`", self.links[link].name),
                None => return Some(()),
            },
            Measure::Direction(p, q) if on_ground(p) && on_ground(q) => {
                "both points are on `ground`".to_owned()
            }
            Measure::X(point) | Measure::Y(point) if on_ground(point) => {
                "the point is on `ground`".to_owned()
            }
            _ => return Some(()),
        };
        let message = format!("`{name}` cannot drive the mechanism: {reason}");
        self.refuse(span, message, "measure something that changes as it moves")
    }

    /// The plain measures that the sound inputs are made of.
    pub fn driven_measures(&self) -> Vec<Measure> {
        let inputs = self.coordinates.iter().flatten().filter(|it| it.role == Role::Input);
        let parts = inputs.map(|input| match input.reading.measure {
            Measure::Sum { id, .. } => self.readings.sums[id].iter().map(|it| it.measure).collect(),
            plain => vec![plain],
        });
        parts.flatten().collect()
    }

    /// The names of the inputs, in order of declaration, whether or not they are sound.
    pub fn input_names(&self) -> Vec<&'a Word> {
        let names = self.tree.statements.iter().filter_map(|statement| match &statement.body {
            Body::Coordinate { name, .. } if role(statement) == Role::Input => Some(name),
            _ => None,
        });
        names.collect()
    }

    pub fn inverses(&mut self) -> Vec<Inverse> {
        let (tree, inputs) = (self.tree, self.input_names().len());
        let inverse = |statement: &'a syntax::Statement| {
            let Body::Inverse { name, drivers, as_drivers, near } = &statement.body else {
                return None;
            };
            let near = self.near(near.as_deref().unwrap_or_default());
            let drivers = self.drivers(name, drivers, inputs)?;
            Some(Inverse { name: name.into(), drivers, as_drivers: *as_drivers, near })
        };
        tree.statements.iter().filter_map(inverse).collect()
    }

    fn drivers(
        &mut self,
        name: &Word,
        words: &'a [Word],
        inputs: usize,
    ) -> Option<Vec<CoordinateId>> {
        if GENERATED.split(' ').any(|item| item == name.text) {
            let message = format!("the generated module already has a `{name}`");
            self.report(name.span, message, "give the inverse another name, such as `ik`");
        }
        let mut seen = HashSet::new();
        let drivers: Vec<_> = (words.iter()).map(|word| self.driver(word, &mut seen)).collect();
        let drivers: Vec<_> = drivers.into_iter().collect::<Option<_>>()?;
        // Without inputs, the mistake is their lack, which is reported with the mobility.
        if drivers.len() != inputs && inputs > 0 {
            let count = drivers.len();
            let message =
                format!("`{name}` needs one driver for each input: {inputs}, not {count}");
            return self.refuse(name.span, message, "list as many names as there are inputs");
        }
        (inputs > 0).then_some(drivers)
    }

    fn driver(&mut self, word: &'a Word, seen: &mut HashSet<CoordinateId>) -> Option<CoordinateId> {
        let id = self.coordinate_named(word)?;
        if !seen.insert(id) {
            let message = format!("`{word}` is listed twice");
            return self.refuse(word.span, message, "name a different input or output");
        }
        let measure = self.coordinates[id].as_ref()?.reading.measure;
        self.check_can_drive(measure, word, word.span).map(|()| id)
    }
}

/// The arguments of a call, if each is a name.
pub(super) fn plain_names(arguments: &[syntax::Expr]) -> Option<Vec<&Word>> {
    let names = arguments.iter().map(|argument| match &argument.form {
        ExprForm::Name(name) => Some(name),
        _ => None,
    });
    names.collect()
}
