//! The constraint graph: parts that join vertices, and linear relations between their axes.
//!
//! Every joint and every input becomes one of these two things. A slide is a track and, for a
//! block, a relation between two angles. A cylinder is a track in a frame of its own, whose
//! travel an input fixes. So the later steps know nothing of kinds of joint or input.

use std::f64::consts::{PI, TAU};

use super::form::{Form, Symbol};
use crate::expr::numeric::distance;
use crate::expr::{Expr, Vec2, typed_index};
use crate::model::{Anchor, CoordinateId, LinkId, Measure, Model, Name, PointId, Slide, SlideId};

typed_index! {
    /// A place where parts meet. The model's points come first, under their own numbers.
    pub(crate) Vertex,
    /// A body or a track. The model's links come first, under their own numbers.
    pub(crate) PartId,
    /// The angle of a frame, or a travel. The links' angles come first, under their own numbers.
    pub(crate) Axis
}

impl Vertex {
    pub fn of(point: PointId) -> Self {
        Self::new(point.index())
    }
}

impl PartId {
    pub const GROUND: PartId = PartId::new(0);
}

impl Axis {
    pub const GROUND: Axis = Axis::new(0);

    pub fn of(link: LinkId) -> Self {
        Self::new(link.index())
    }
}

/// Vertices at set places in one frame, or two of them a travel apart.
#[derive(Debug)]
pub(crate) struct Part<'g> {
    pub name: &'g Name,
    pub frame: Axis,
    pub members: Vec<(Vertex, Vec2<'g>)>,
    /// If there is one, the second of the two members is this much further on.
    pub track: Option<Track<'g>>,
}

impl Part<'_> {
    /// Its frame, and its travel if it has one.
    pub fn axes(&self) -> impl Iterator<Item = Axis> + use<> {
        std::iter::once(self.frame).chain(self.track.map(|track| track.travel))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Track<'g> {
    pub travel: Axis,
    /// A unit vector in the part's frame.
    pub direction: Vec2<'g>,
    /// Whether the travel is a distance, and so must be positive.
    pub is_ray: bool,
}

/// A form in [`Symbol::Free`] axes that must be zero.
#[derive(Debug)]
pub(crate) struct Relation<'g> {
    pub name: &'g Name,
    pub form: Form<'g>,
}

#[derive(Debug)]
pub(crate) struct Skeleton<'g> {
    pub model: &'g Model,
    pub drivers: Vec<CoordinateId>,
    pub parts: Vec<Part<'g>>,
    /// By vertex, the parts that meet there.
    pub meeting: Vec<Vec<PartId>>,
    /// By axis, whether it is an angle.
    pub is_angle: Vec<bool>,
    /// By link, the vertex at the origin of its frame.
    pub origins: Vec<Vertex>,
    /// By slide, its track, or the radius that stands for a curved one.
    pub slides: Vec<PartId>,
    /// By slide.
    travels: Vec<Axis>,
    pub joints: Vec<Relation<'g>>,
    /// By driver.
    pub inputs: Vec<Relation<'g>>,
    /// By slide, the whole turns between a block's angle and that of its straight line, or between
    /// the radius of a curved line and its travel.
    pub block_turns: Vec<f64>,
    /// The ground point from which `x` and `y` inputs are laid off, and its place.
    datum: (Vertex, Vec2<'g>),
    offsets: Vec<Offset>,
    /// A typical length, at the default parameters.
    pub size: f64,
}

impl<'g> Skeleton<'g> {
    /// The graph of `model` when its inputs drive it.
    pub fn new(model: &'g Model) -> Self {
        let turns = model.slides.iter().map(|slide| stated_turns(model, slide).unwrap_or(0.0));
        Self::with(model, &model.inputs(), turns.collect())
    }

    /// The same graph with other drivers.
    pub fn driven_by(&self, drivers: &[CoordinateId]) -> Self {
        Self::with(self.model, drivers, self.block_turns.clone())
    }

    /// The graphs in which one block is a whole turn further either way, if `assemble` leaves that open.
    pub fn with_a_block_turned(&self) -> impl Iterator<Item = Self> {
        let slides = self.model.slides.iter().enumerate();
        let open = slides.filter(|(_, slide)| stated_turns(self.model, slide).is_none());
        open.flat_map(|(at, _)| [(at, -1.0), (at, 1.0)]).map(|(at, turn)| {
            let mut turns = self.block_turns.clone();
            turns[at] += turn;
            Self::with(self.model, &self.drivers, turns)
        })
    }

    /// The graph in which each travel along a circle starts within half a turn of zero, if one of
    /// `travels` does not.
    pub fn with_short_arcs(&self, travels: &[f64]) -> Option<Self> {
        let mut turns = self.block_turns.clone();
        for ((turns, slide), travel) in turns.iter_mut().zip(&self.model.slides).zip(travels) {
            let Some(radius) = slide.radius else { continue };
            let angle = travel / self.model.graph.expr(radius).nominal();
            *turns += if angle.abs() > PI * (1.0 + 1e-9) { (angle / TAU).round() } else { 0.0 };
        }
        (turns != self.block_turns).then(|| Self::with(self.model, &self.drivers, turns))
    }

    /// The same graph with the wheel of `slide` on the right of its line.
    pub fn with_wheel_across(&self, slide: SlideId) -> Self {
        let mut other = self.driven_by(&self.drivers);
        let (offset, travel) =
            (&mut other.parts[self.slides[slide]].members[1].1, self.travels[slide]);
        *offset = -*offset;
        let name = &self.model.slides[slide].name;
        let relations = other.joints.iter_mut().filter(|joint| joint.name == name);
        for (symbol, factor) in relations.flat_map(|joint| &mut joint.form.terms) {
            *factor = if *symbol == Symbol::Free(travel) { -*factor } else { *factor };
        }
        other
    }

    fn with(model: &'g Model, drivers: &[CoordinateId], block_turns: Vec<f64>) -> Self {
        let mut skeleton = Self {
            model,
            block_turns,
            drivers: drivers.to_vec(),
            parts: Vec::new(),
            meeting: vec![Vec::new(); model.points.len()],
            is_angle: vec![true; model.links.len()],
            origins: Vec::new(),
            slides: Vec::new(),
            travels: Vec::new(),
            joints: Vec::new(),
            inputs: Vec::new(),
            datum: (Vertex::new(0), Vec2::zero(&model.graph)),
            offsets: Vec::new(),
            size: size_of(model),
        };
        LinkId::all(model.links.len()).for_each(|link| skeleton.add_link(link));
        SlideId::all(model.slides.len()).for_each(|slide| skeleton.add_slide(slide));
        skeleton.add_gears();
        for link in model.particles() {
            let form = skeleton.free(Axis::of(link)).minus(&skeleton.free(Axis::GROUND));
            skeleton.joints.push(Relation { name: &model.links[link].name, form });
        }
        skeleton.datum = skeleton.choose_datum();
        for (index, &driver) in drivers.iter().enumerate() {
            skeleton.add_input(index, driver);
        }
        skeleton
    }

    /// The point that `vertex` is, if it is one.
    pub fn point(&self, vertex: Vertex) -> Option<PointId> {
        (vertex.index() < self.model.points.len()).then(|| PointId::new(vertex.index()))
    }

    /// The name of the driver at `index`.
    pub fn driver_name(&self, index: usize) -> &'g Name {
        &self.model.coordinates[self.drivers[index]].name
    }

    /// A name for generated variables.
    pub fn vertex_name(&self, vertex: Vertex) -> String {
        match self.point(vertex) {
            Some(point) => self.model.points[point].name.text.clone(),
            None => format!("{}_origin", self.parts[self.meeting[vertex][0]].name),
        }
    }

    /// The travel of a slide.
    pub fn travel(&self, slide: SlideId) -> Axis {
        self.travels[slide]
    }

    /// The form `a - b - offset`.
    pub fn difference(&self, a: Axis, b: Axis, offset: Expr<'g>) -> Form<'g> {
        self.free(a).minus(&self.free(b)).minus(&Form::constant(offset))
    }

    /// Whether a part meets others at more than two vertices.
    pub fn is_branching(&self, part: PartId) -> bool {
        let members = self.parts[part].members.iter();
        members.filter(|member| self.meeting[member.0].len() > 1).nth(2).is_some()
    }

    /// The parts that a loop runs through or hangs from.
    pub fn looped_parts(&self) -> impl Iterator<Item = &Part<'g>> {
        let mut kept = vec![true; self.parts.len()];
        let mut degree: Vec<usize> = self.meeting.iter().map(Vec::len).collect();
        let mut pending: Vec<PartId> = PartId::all(self.parts.len()).collect();
        while let Some(part) = pending.pop() {
            let members = &self.parts[part].members;
            if kept[part] && members.iter().filter(|member| degree[member.0] > 1).count() < 2 {
                kept[part] = false;
                for &(vertex, _) in members {
                    degree[vertex] -= 1;
                    if degree[vertex] == 1 {
                        pending.extend(&self.meeting[vertex]);
                    }
                }
            }
        }
        self.parts.iter().zip(kept).filter_map(|(part, is_kept)| is_kept.then_some(part))
    }

    /// What a measure reads at the datum, if it is a coordinate of the world; else zero.
    pub fn at_datum(&self, measure: Measure) -> Expr<'g> {
        match measure {
            Measure::X(_) => self.datum.1.x,
            Measure::Y(_) => self.datum.1.y,
            _ => self.model.graph.total(
                self.model
                    .terms(measure)
                    .iter()
                    .map(|term| self.model.graph.expr(term.factor) * self.at_datum(term.measure)),
            ),
        }
    }

    /// The first pin on the ground, or else the first start of a guide. The world's origin may be
    /// far away, and that distance would pass for a length of the mechanism.
    fn choose_datum(&self) -> (Vertex, Vec2<'g>) {
        let rank = |&(vertex, _): &(Vertex, Vec2<'g>)| {
            let is_pin = self.point(vertex).is_some_and(|it| self.model.points[it].is_pin());
            (!is_pin, self.meeting[vertex].len() < 2)
        };
        self.parts[PartId::GROUND].members.iter().copied().min_by_key(rank).unwrap_or(self.datum)
    }

    fn free(&self, axis: Axis) -> Form<'g> {
        Form::symbol(Symbol::Free(axis), self.model.graph.constant(1.0))
    }

    fn add_link(&mut self, link: LinkId) {
        let (graph, body) = (&self.model.graph, &self.model.links[link]);
        let zero = Vec2::zero(graph);
        let places = body.places.iter();
        let mut members: Vec<_> =
            places.map(|it| (Vertex::of(it.point), graph.vector(it.at))).collect();
        let at = members.iter().position(|member| member.1 == zero).unwrap_or_else(|| {
            members.push((self.new_vertex(), zero));
            members.len() - 1
        });
        self.origins.push(members[at].0);
        self.add_part(Part { name: &body.name, frame: Axis::of(link), members, track: None });
    }

    fn add_slide(&mut self, id: SlideId) {
        let (graph, slide) = (&self.model.graph, &self.model.slides[id]);
        let (name, guide, angle) = (&slide.name, Axis::of(slide.guide), graph.expr(slide.angle));
        let (direction, travel, zero) =
            (Vec2::unit(angle), self.new_axis(false), Vec2::zero(graph));
        let turns = graph.constant(TAU * self.block_turns[id]);
        let [radius, curve] = [slide.contact.radius, slide.radius].map(|it| Some(graph.expr(it?)));
        // A wheel turns back as it goes, and a circle turns what follows it forwards.
        let turning = radius.map(Expr::recip).or(curve.map(|curve| -curve.recip()));
        let relate = |this: &mut Self, axis, offset| {
            let form = this.difference(axis, guide, offset);
            let form = turning.map_or(form.clone(), |factor| form.plus(factor, &this.free(travel)));
            this.joints.push(Relation { name, form });
        };
        if let Some(link) = slide.contact.link {
            relate(self, Axis::of(link), angle + turns + graph.expr(slide.phase));
        }
        let (frame, offset, track) = match curve {
            Some(curve) => {
                let frame = self.new_axis(true);
                relate(self, frame, turns);
                (frame, Vec2::unit_x(graph) * curve, None)
            }
            None => {
                let offset = radius.map_or(zero, |radius| direction.perp() * radius);
                (guide, offset, Some(Track { travel, direction, is_ray: false }))
            }
        };
        let end = match slide.contact.anchor {
            Anchor::Point(point) => Vertex::of(point),
            Anchor::Origin(link) => self.origins[link],
        };
        let members = vec![(Vertex::of(slide.start), zero), (end, offset)];
        let part = self.add_part(Part { name, frame, members, track });
        self.slides.push(part);
        self.travels.push(travel);
    }

    fn add_gears(&mut self) {
        let graph = &self.model.graph;
        for gear in &self.model.gears {
            let ([a, b], carrier) = (gear.wheels, Axis::of(gear.carrier));
            let ratio = gear.ratio(graph);
            let turn_of_a = self.difference(Axis::of(a.link), carrier, graph.constant(0.0));
            let turn_of_b = self.difference(Axis::of(b.link), carrier, graph.expr(gear.phase));
            let form = turn_of_b.plus(-ratio, &turn_of_a);
            self.joints.push(Relation { name: &gear.name, form });
        }
    }

    fn add_input(&mut self, index: usize, driver: CoordinateId) {
        let (graph, coordinate) = (&self.model.graph, &self.model.coordinates[driver]);
        let (name, reading) = (&coordinate.name, coordinate.reading);
        let given = Form::symbol(Symbol::Input(index), graph.constant(1.0))
            .minus(&Form::constant(graph.expr(reading.offset)));
        let form =
            self.form_of(reading.measure, name).plus(-graph.expr(reading.scale).recip(), &given);
        self.inputs.push(Relation { name, form });
    }

    /// The measure of the driver `name`, for which any tracks that it needs are added.
    fn form_of(&mut self, measure: Measure, name: &'g Name) -> Form<'g> {
        let (model, graph) = (self.model, &self.model.graph);
        let zero = graph.constant(0.0);
        match measure {
            // A formula drives nothing, and has no terms.
            Measure::Sum { .. } | Measure::Formula { .. } => {
                model.terms(measure).iter().fold(Form::constant(zero), |sum, term| {
                    sum.plus(graph.expr(term.factor), &self.form_of(term.measure, name))
                })
            }
            Measure::Angle(link, base) => self.difference(Axis::of(link), Axis::of(base), zero),
            Measure::Travel(slide) => self.free(self.travel(slide)),
            Measure::X(point) | Measure::Y(point) => {
                let offset = self.offset(None, point, name);
                let axis = offset.axes[usize::from(matches!(measure, Measure::Y(_)))];
                self.free(axis).minus(&Form::constant(-self.at_datum(measure)))
            }
            Measure::Distance(from, to) => {
                let offset = self.offset(Some(from), to, name);
                self.free(offset.axes[0])
            }
            Measure::Direction(from, to) => {
                let offset = self.offset(Some(from), to, name);
                let reversal = if offset.to == to { 0.0 } else { PI };
                self.difference(offset.axes[1], Axis::GROUND, graph.constant(reversal))
            }
        }
    }

    /// The offset of `to` from a point, or from the datum. Inputs on the same points share it.
    fn offset(&mut self, from: Option<PointId>, to: PointId, name: &'g Name) -> Offset {
        let joins = |it: &&Offset| {
            (it.from, it.to) == (from, to) || (it.from, Some(it.to)) == (Some(to), from)
        };
        if let Some(&offset) = self.offsets.iter().find(joins) {
            return offset;
        }
        let zero = Vec2::zero(&self.model.graph);
        let along_x = Vec2::unit(zero.x);
        let axes = [self.new_axis(false), self.new_axis(from.is_some())];
        let tracks = match from {
            Some(from) => vec![(axes[1], [Vertex::of(from), Vertex::of(to)], axes[0], along_x)],
            None => {
                let corner = self.new_vertex();
                vec![
                    (Axis::GROUND, [self.datum.0, corner], axes[0], along_x),
                    (Axis::GROUND, [corner, Vertex::of(to)], axes[1], along_x.perp()),
                ]
            }
        };
        for (frame, ends, travel, direction) in tracks {
            let track = Some(Track { travel, direction, is_ray: from.is_some() });
            let members = ends.map(|end| (end, zero)).to_vec();
            self.add_part(Part { name, frame, members, track });
        }
        self.offsets.push(Offset { from, to, axes });
        Offset { from, to, axes }
    }

    fn add_part(&mut self, part: Part<'g>) -> PartId {
        let id = PartId::new(self.parts.len());
        part.members.iter().for_each(|&(vertex, _)| self.meeting[vertex].push(id));
        self.parts.push(part);
        id
    }

    fn new_vertex(&mut self) -> Vertex {
        self.meeting.push(Vec::new());
        Vertex::new(self.meeting.len() - 1)
    }

    fn new_axis(&mut self, is_angle: bool) -> Axis {
        self.is_angle.push(is_angle);
        Axis::new(self.is_angle.len() - 1)
    }
}

/// Two axes that locate one point from another: distance and direction, or x and y.
#[derive(Clone, Copy, Debug)]
struct Offset {
    from: Option<PointId>,
    to: PointId,
    axes: [Axis; 2],
}

/// The whole turns by which the angles of a block and its guide differ from that of the line, if
/// `assemble` states both angles. Only a gear on one of them can tell.
fn stated_turns(model: &Model, slide: &Slide) -> Option<f64> {
    let Some(block) = slide.contact.as_block().filter(|_| slide.radius.is_none()) else {
        return Some(0.0);
    };
    let stated = |link: LinkId| {
        let inputs = model.inputs().into_iter().map(|input| model.coordinates[input].reading);
        let driven = inputs
            .zip(&model.assembly.inputs)
            .find(|(reading, _)| reading.measure == Measure::Angle(link, LinkId::GROUND));
        let hinted = model.assembly.angles.iter().find(|hint| hint.0 == link).map(|hint| hint.1);
        let driven = driven.map(|(reading, &value)| reading.measure_at(&model.graph, value));
        driven.or(hinted).or((link == LinkId::GROUND).then_some(0.0))
    };
    let line = model.graph.expr(slide.angle).nominal();
    Some(((stated(block)? - stated(slide.guide)? - line) / TAU).round())
}

/// The greatest extent of a moving link or radius of a slot, or failing that of the ground.
fn size_of(model: &Model) -> f64 {
    let extent = |link: &crate::model::Link| {
        let places: Vec<_> =
            link.places.iter().map(|place| model.graph.vector(place.at).nominal()).collect();
        places.iter().map(|&at| distance(at, places[0])).fold(0.0, f64::max)
    };
    let radii =
        model.slides.iter().filter_map(|slide| Some(model.graph.expr(slide.radius?).nominal()));
    let moving = model.links[1..].iter().map(extent).chain(radii).fold(0.0, f64::max);
    let sizes = [moving, extent(&model.links[LinkId::GROUND])];
    sizes.into_iter().find(|&size| size > 0.0).unwrap_or(1.0)
}
