//! The one namespace of a definition.

use std::collections::{HashMap, HashSet};

use super::resolver::Resolver;
use super::{CoordinateId, Link, LinkId, Name, Point, PointId, Role, SlideId};
use crate::syntax::diagnostic::{listed, nearest};
use crate::syntax::{Body, Statement, Unit, Word, limits};

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Entity {
    /// A constant or a parameter, by statement.
    Value(usize),
    Point(PointId),
    Link(LinkId),
    Slide(SlideId),
    Gear,
    Coordinate(CoordinateId, Role),
    Inverse,
    Load,
    Element,
}

impl Entity {
    pub fn as_point(self) -> Option<PointId> {
        if let Entity::Point(point) = self { Some(point) } else { None }
    }

    /// The statement of a constant or a parameter.
    pub fn as_value(self) -> Option<usize> {
        if let Entity::Value(statement) = self { Some(statement) } else { None }
    }

    fn noun(self) -> &'static str {
        match self {
            Entity::Value(_) => "a value",
            Entity::Point(_) => "a point",
            Entity::Link(_) => "a link",
            Entity::Slide(_) => "a slide",
            Entity::Gear => "a gear pair",
            Entity::Coordinate(_, Role::Input) => "an input",
            Entity::Coordinate(_, Role::Output) => "an output",
            Entity::Inverse => "an inverse",
            Entity::Load => "a load",
            Entity::Element => "a spring or damper",
        }
    }
}

#[derive(Default)]
pub(super) struct Names<'a> {
    /// In order of declaration, for messages that do not change between runs.
    order: Vec<&'a str>,
    entities: HashMap<&'a str, Entity>,
    /// Names with a mistake that has been reported. Their other uses say nothing.
    spoilt: HashSet<&'a str>,
    /// The statement of each link.
    pub link_statements: Vec<(LinkId, &'a Statement)>,
}

impl Names<'_> {
    pub fn get(&self, name: &str) -> Option<Entity> {
        let entity = self.entities.get(name).copied();
        entity.filter(|_| !self.spoilt.contains(name))
    }

    pub fn are_sound(&self) -> bool {
        self.spoilt.is_empty()
    }
}

impl From<&Word> for Name {
    fn from(word: &Word) -> Self {
        Name { text: word.text.clone(), span: word.span, docs: word.docs.clone() }
    }
}

impl<'a> Resolver<'a> {
    /// Gives every name its meaning, and every link its points.
    pub fn declare_all(&mut self) {
        self.declare_ground();
        let (mut slides, mut coordinates) = (0, 0);
        for (at, statement) in self.tree.statements.iter().enumerate() {
            let keyword = statement.keyword.text.as_str();
            match &statement.body {
                Body::Value { name, .. } => self.declare(name, Entity::Value(at)),
                Body::Link { name, .. } if keyword == "link" => {
                    let link = LinkId::new(self.links.len());
                    self.declare(name, Entity::Link(link));
                    self.add_link(name.into());
                    self.declare_points(link, statement);
                }
                Body::Slide { name, .. } => {
                    self.declare(name, Entity::Slide(SlideId::new(slides)));
                    slides += 1;
                }
                Body::Gear { name, .. } => self.declare(name, Entity::Gear),
                Body::Coordinate { name, .. } => {
                    let id = CoordinateId::new(coordinates);
                    self.declare(name, Entity::Coordinate(id, role(statement)));
                    coordinates += 1;
                }
                Body::Inverse { name, .. } => self.declare(name, Entity::Inverse),
                Body::Load { name, .. } => self.declare(name, Entity::Load),
                Body::Element { name, .. } => self.declare(name, Entity::Element),
                _ => {}
            }
        }
    }

    fn declare_ground(&mut self) {
        self.names.order.push("ground");
        self.names.entities.insert("ground", Entity::Link(LinkId::GROUND));
        let first = self.sole("ground");
        self.add_link(first.map_or_else(Name::default, |ground| (&ground.keyword).into()));
        let statements = &self.tree.statements;
        for ground in statements.iter().filter(|it| it.keyword.text == "ground") {
            self.declare_points(LinkId::GROUND, ground);
        }
        // `link ground` has a message of its own.
        let is_ground =
            |body: &Body| matches!(body, Body::Link { name, .. } if name.text == "ground");
        if !statements.iter().any(|statement| is_ground(&statement.body)) {
            let span = statements.first().map(|first| first.keyword.span);
            self.names.spoilt.insert("ground");
            let help = "add the fixed link and its points, as in `ground { A: (0, 0) }`";
            self.report(span.unwrap_or_default(), "the definition has no `ground`", help);
        }
    }

    fn add_link(&mut self, name: Name) {
        self.links.push(Link { name, places: Vec::new(), is_sketched: false, is_particle: false });
    }

    fn declare_points(&mut self, link: LinkId, statement: &'a Statement) {
        let Body::Link { name, points } = &statement.body else { return };
        self.names.link_statements.push((link, statement));
        for (word, _) in points {
            match self.names.entities.get(word.text.as_str()) {
                Some(&Entity::Point(point)) if self.holds(link, point) => {
                    self.names.spoilt.insert(&word.text);
                    let message = format!("`{name}` already has a point `{word}`");
                    self.report(word.span, message, "rename or remove one of the two");
                }
                Some(&Entity::Point(point)) => {
                    self.points[point].links.push(link);
                    let docs = &mut self.points[point].name.docs;
                    if *docs != word.docs {
                        docs.extend(word.docs.iter().cloned());
                    }
                }
                _ => {
                    self.declare(word, Entity::Point(PointId::new(self.points.len())));
                    self.points.push(Point { name: word.into(), links: vec![link], radius: None });
                }
            }
        }
    }

    fn declare(&mut self, word: &'a Word, entity: Entity) {
        let name = word.text.as_str();
        let rename = "choose another name";
        let (message, help) = match (name, self.names.entities.get(name)) {
            ("ground", _) => (
                "`ground` is the name of the fixed link".to_owned(),
                "declare that link as `ground { … }`, and give all else other names",
            ),
            ("pi", _) => ("`pi` is the name of the number π".to_owned(), rename),
            ("_" | "$crate", _) => (format!("Rust does not allow a field called `{name}`"), rename),
            (_, Some(first)) => (
                format!("`{name}` is already the name of {}", first.noun()),
                "rename one of the two: all names of a definition must differ",
            ),
            (_, None) => {
                self.names.order.push(name);
                self.names.entities.insert(name, entity);
                return;
            }
        };
        if self.names.spoilt.insert(name) {
            self.report(word.span, message, help);
        }
    }

    /// What `word` names, if `pick` takes it to be what is `expected`.
    pub fn look_up<T>(
        &mut self,
        word: &'a Word,
        expected: &str,
        pick: impl Fn(Entity) -> Option<T>,
    ) -> Option<T> {
        if self.names.spoilt.contains(word.text.as_str()) {
            return None;
        }
        let entity = self.names.get(&word.text);
        let found = entity.and_then(&pick);
        if found.is_some() || self.errors.len() >= limits::DIAGNOSTICS {
            return found;
        }
        let fits = |name: &&str| self.names.get(name).and_then(&pick).is_some();
        let candidates: Vec<&str> = self.names.order.iter().copied().filter(fits).collect();
        let is_value = pick(Entity::Value(0)).is_some();
        let help = match nearest(&word.text, candidates.iter().copied()) {
            _ if is_value && matches!(word.text.as_str(), "s" | "s2") => {
                "gravity is in m/s² and takes no unit: `gravity (0, -9.81);`. A damping is in `Ns/m` or `Nms/rad`".to_owned()
            }
            Some(name) => format!("did you mean `{name}`?"),
            None if is_value && Unit::named(&word.text).is_some() => {
                format!("a unit follows its number, as in `2 {word}`")
            }
            None if is_value && entity.is_none() => format!("declare it: `const {word} = …;`"),
            None if is_value => "use a number, a `const` or a `param`".to_owned(),
            None if candidates.is_empty() => format!("declare {expected}, and name it here"),
            None => format!("choose from {}", listed(candidates)),
        };
        let message = match entity {
            Some(entity) => format!("`{word}` is {}, but {expected} is needed", entity.noun()),
            None => {
                self.names.spoilt.insert(&word.text);
                format!("nothing is called `{word}`")
            }
        };
        self.refuse(word.span, message, help)
    }

    pub fn link(&mut self, word: &'a Word) -> Option<LinkId> {
        self.look_up(word, "a link", |entity| match entity {
            Entity::Link(link) => Some(link),
            _ => None,
        })
    }

    pub fn point(&mut self, word: &'a Word) -> Option<PointId> {
        let point = self.look_up(word, "a point", Entity::as_point)?;
        self.used_points.insert(point);
        Some(point)
    }

    /// The point `word`, which `link` must hold.
    pub fn point_on(&mut self, link: Option<LinkId>, word: &'a Word) -> Option<PointId> {
        let (point, link) = (self.point(word)?, link?);
        if self.holds(link, point) {
            return Some(point);
        }
        if self.errors.len() >= limits::DIAGNOSTICS {
            return None;
        }
        let name = &self.links[link].name;
        let own = self.points.iter().filter(|it| it.links.contains(&link));
        let own = listed(own.map(|point| &point.name));
        let message = format!("`{word}` is not a point of `{name}`");
        let help = format!("use a point of `{name}`, which has {own}, or add one to it");
        self.refuse(word.span, message, help)
    }

    pub fn holds(&self, link: LinkId, point: PointId) -> bool {
        self.points[point].links.binary_search(&link).is_ok()
    }

    /// The links that hold both points.
    pub fn holders(&self, first: PointId, second: PointId) -> Vec<LinkId> {
        let links = self.points[first].links.iter().copied();
        links.filter(|&link| self.holds(link, second)).collect()
    }

    pub fn is_pin(&self, point: PointId) -> bool {
        self.points[point].is_pin()
    }
}

/// Of an `input` or `output` statement, which it is.
pub(super) fn role(statement: &Statement) -> Role {
    if statement.keyword.text == "input" { Role::Input } else { Role::Output }
}
