//! The state of resolution, and the order of its steps.
//!
//! A step that meets a mistake reports it and gives `None`. What is built on a `None` is `None`
//! too, silently, so that one mistake gives one message.

use std::collections::{HashMap, HashSet};

use super::arithmetic::Value;
use super::formulas::Readings;
use super::names::Names;
use super::rules::Rules;
use super::sketch::Sketch;
use super::units::BareLengths;
use super::{Coordinate, Definition, Link, LinkId, Model, Param, Point, PointId, Slide};
use crate::expr::{Graph, Vec2};
use crate::syntax::diagnostic::{Diagnostic, Span};
use crate::syntax::{Body, Statement, Tree, limits};

/// Checks a definition and works out its geometry. The errors are in the order of the source.
pub fn resolve(tree: &Tree) -> Result<Model, Vec<Diagnostic>> {
    check_size(tree).map_err(|error| vec![error])?;
    let graph = Graph::default();
    let mut resolver = Resolver::new(tree, &graph);
    resolver.declare_all();
    resolver.evaluate_constants();
    resolver.resolve_sketch();
    resolver.place_points();
    resolver.resolve_slides();
    let mut gears = resolver.gears();
    resolver.turn_links_as_sketched(&mut gears);
    let sized_pins = resolver.resolve_pin_radii();
    resolver.resolve_coordinates();
    resolver.resolve_limits();
    resolver.check_all_joined();
    let inverses = resolver.inverses();
    let (assembly, modes) = resolver.assemblies();
    let requirements = resolver.requirements();
    let masses = resolver.masses();
    let gravity = resolver.gravity();
    let (loads, elements, frictions) =
        (resolver.loads(), resolver.elements(), resolver.frictions());
    resolver.find_particles(&gears, &loads, &frictions);
    resolver.keep_signs_of_used_centres();
    resolver.check_rule_count();
    resolver.report_bare_lengths();

    let mut errors = resolver.errors;
    if !errors.is_empty() {
        errors.sort_by_key(|error| error.span.start);
        errors.truncate(limits::DIAGNOSTICS);
        return Err(errors);
    }
    let definition = Definition {
        docs: tree.docs.clone(),
        has_length_units: resolver.has_length_units,
        param_rules: resolver.rules.finish(&resolver.params),
        params: resolver.params,
        points: resolver.points,
        sized_pins,
        links: resolver.links,
        slides: resolver.slides.into_iter().flatten().collect(),
        gears,
        coordinates: resolver.coordinates.into_iter().flatten().collect(),
        hidden: resolver.readings.hidden,
        sums: resolver.readings.sums,
        formulas: resolver.readings.formulas,
        sketch: resolver.sketch.points.iter().map(|it| it.map(|(at, _)| at.ids())).collect(),
        inverses,
        assembly,
        modes,
        requirements,
        masses,
        gravity,
        loads,
        elements,
        frictions,
    };
    Ok(Model { graph, definition })
}

pub(super) struct Resolver<'a> {
    pub tree: &'a Tree,
    pub graph: &'a Graph,
    pub errors: Vec<Diagnostic>,
    pub has_length_units: bool,
    pub bare_lengths: BareLengths,
    pub names: Names<'a>,
    pub rules: Rules<'a>,
    /// The constants and parameters that have been evaluated, by statement.
    pub values: HashMap<usize, Value<'a>>,
    pub params: Vec<Param>,
    pub points: Vec<Point>,
    pub links: Vec<Link>,
    pub places: HashMap<(LinkId, PointId), Vec2<'a>>,
    /// The pairs of points that have been reported for being in one spot.
    pub coincident: HashSet<(LinkId, PointId, PointId)>,
    /// The points that a statement other than `mass` refers to.
    pub used_points: HashSet<PointId>,
    pub slides: Vec<Option<Slide>>,
    pub coordinates: Vec<Option<Coordinate>>,
    pub readings: Readings<'a>,
    pub sketch: Sketch<'a>,
}

impl<'a> Resolver<'a> {
    pub fn new(tree: &'a Tree, graph: &'a Graph) -> Self {
        Self {
            tree,
            graph,
            errors: Vec::new(),
            has_length_units: !tree.lengths_with_units.is_empty(),
            bare_lengths: BareLengths::default(),
            names: Names::default(),
            rules: Rules::new(graph),
            values: HashMap::new(),
            params: Vec::new(),
            points: Vec::new(),
            links: Vec::new(),
            places: HashMap::new(),
            coincident: HashSet::new(),
            used_points: HashSet::new(),
            slides: Vec::new(),
            coordinates: Vec::new(),
            readings: Readings::default(),
            sketch: Sketch::default(),
        }
    }

    pub fn report(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.errors.push(Diagnostic::new(span, message, help));
    }

    pub fn refuse<T>(
        &mut self,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Option<T> {
        self.report(span, message, help);
        None
    }

    /// The statement with this keyword, of which there may be one.
    pub fn sole(&mut self, keyword: &str) -> Option<&'a Statement> {
        let statements = self.tree.statements.iter();
        let mut found = statements.filter(|statement| statement.keyword.text == keyword);
        let first = found.next();
        for again in found {
            let message = format!("`{keyword}` is given twice");
            self.report(again.keyword.span, message, "merge the two into one");
        }
        first
    }
}

fn check_size(tree: &Tree) -> Result<(), Diagnostic> {
    let readings = "inputs, outputs, requirements and loads";
    let mut tallies: [(&[&str], usize, &str, usize); 9] = [
        (&["ground", "link"], limits::LINKS, "links", 0),
        (&[], limits::PLACES, "points", 0),
        (&["slide", "roll", "gear", "belt"], limits::JOINTS, "slides and gears", 0),
        (&["input", "output", "require", "load"], limits::READINGS, readings, 0),
        (&["spring", "damper"], limits::READINGS, "springs and dampers", 0),
        (&["friction"], limits::FRICTIONS, "joints with friction", 0),
        (&["inverse"], limits::INVERSES, "inverses", 0),
        (&["assemble"], limits::MODES, "modes", 0),
        (&["param"], limits::PARAMS, "parameters", 0),
    ];
    for Statement { keyword, body } in &tree.statements {
        for (keywords, limit, things, count) in &mut tallies {
            *count += match body {
                Body::Link { points, .. } if keywords.is_empty() => points.len(),
                _ => usize::from(keywords.contains(&keyword.text.as_str())),
            };
            if count > limit {
                let message = format!("the definition has more {things} than the limit of {limit}");
                let help = "give each independent part a definition of its own";
                return Err(Diagnostic::new(keyword.span, message, help));
            }
        }
    }
    Ok(())
}
