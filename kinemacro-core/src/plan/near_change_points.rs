//! Warnings of loops that miss having a change point by no more than the rounding of a drawing.
//!
//! A loop has a change point where its lengths add up to zero with some signs. The least miss
//! makes it fold the other way there, or lock.

use super::parallelogram::{FourBar, four_bars};
use super::{Skeleton, list_of};
use crate::expr::Vec2;
use crate::expr::numeric::{distance, turned};
use crate::model::{Anchor, LinkId, Model, PointId, Slide, Wording};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::limits;

/// A miss is rounding if it is below both these parts of the longest and of the shortest link.
const ROUNDING: [f64; 2] = [2e-4, 1e-2];
/// Below this part of the longest link, the rest of the compiler sees no miss.
const EXACT: f64 = 4e-13;

/// The search from one slide ends after this many paths.
const MAX_PATHS: usize = 1000;

/// A link between two pins, and the length that it should have.
#[derive(Clone, Copy)]
struct Bar {
    link: LinkId,
    pins: [PointId; 2],
    wanted: f64,
}

/// A warning for each such loop of four links, of which one joint may be a slide.
pub(crate) fn near_change_points(skeleton: &Skeleton<'_>) -> Vec<Diagnostic> {
    let (model, words) = (skeleton.model, Wording::new(skeleton.model, skeleton.size));
    let lengths = |it: &FourBar| {
        [3, 0, 1, 2].map(|at| it.side(model, at).map_or(0.0, |side| side.norm().nominal()))
    };
    let pinned = four_bars(model, |it| !near_sums(&lengths(it), 4).is_empty());
    let pinned =
        pinned.iter().take(limits::DIAGNOSTICS).map(|it| four_bar(model, &words, it, lengths(it)));
    let slid = model.slides.iter().flat_map(|slide| slider_cranks(model, &words, slide));
    pinned.chain(slid).take(limits::DIAGNOSTICS).collect()
}

/// Each sum of `terms` that is nearly zero, with the sign of each term; none if all such are
/// exactly zero. The first few terms are `links`, and the others are offsets.
fn near_sums(terms: &[f64], links: usize) -> Vec<(f64, Vec<f64>)> {
    let [longest, shortest] =
        [f64::max, f64::min].map(|pick| terms[..links].iter().copied().fold(terms[0], pick));
    let sums = (0..1 << (terms.len() - 1)).map(|bits: usize| {
        let sign = |at| if (bits << 1) >> at & 1 == 0 { 1.0 } else { -1.0 };
        let signs: Vec<f64> = (0..terms.len()).map(sign).collect();
        (terms.iter().zip(&signs).map(|(term, sign)| term * sign).sum::<f64>(), signs)
    });
    let near: Vec<_> = sums
        .filter(|it| it.0.abs() < (ROUNDING[0] * longest).min(ROUNDING[1] * shortest))
        .collect();
    if near.iter().all(|it| it.0.abs() <= EXACT * longest) { Vec::new() } else { near }
}

/// `lengths` go round the loop, from that of its last link, which is kept.
fn four_bar(model: &Model, words: &Wording<'_>, found: &FourBar, lengths: [f64; 4]) -> Diagnostic {
    let (sums, mut wanted) = (near_sums(&lengths, 4), lengths);
    let miss = sums.iter().map(|it| it.0.abs()).fold(0.0, f64::max);
    let is_like = |a: usize, b: usize| (lengths[a] - lengths[b]).abs() <= 2.0 * miss;
    let shape = if let [(sum, signs)] = &sums[..] {
        wanted[2] -= sum * signs[2];
        "having a change point"
    } else {
        // With two such sums, the sides are equal in pairs.
        for at in 1..4 {
            wanted[at] =
                (0..at).find(|&earlier| is_like(earlier, at)).map_or(lengths[at], |it| wanted[it]);
        }
        if is_like(0, 2) { "being a parallelogram" } else { "being a kite" }
    };
    let bars = [0, 1, 2].map(|at| Bar {
        link: found.links[at],
        pins: [found.pins[at], found.pins[at + 1]],
        wanted: wanted[at + 1],
    });
    warning(model, words, (&found.members(model), shape, miss), &bars)
}

/// The loops in which two links join the guide of `slide` to its rider.
fn slider_cranks(model: &Model, words: &Wording<'_>, slide: &Slide) -> Vec<Diagnostic> {
    let graph = &model.graph;
    let place = |link, point| model.place(link, point).unwrap_or(Vec2::zero(graph));
    let others = |point: PointId, link: Option<LinkId>| {
        let links = model.points[point].links.iter().copied().filter(move |&it| Some(it) != link);
        links.flat_map(move |link| {
            model.links[link]
                .points()
                .filter(move |&it| it != point && model.points[it].is_pin())
                .map(move |it| (link, it))
        })
    };
    let riders: Vec<_> = match (slide.contact.anchor, slide.contact.link) {
        (Anchor::Point(point), None) => vec![(point, Vec2::zero(graph))],
        (Anchor::Origin(block), _) => {
            model.links[block].points().map(|it| (it, place(block, it))).collect()
        }
        (Anchor::Point(_), Some(_)) => Vec::new(),
    };
    let mut warnings = Vec::new();
    for (end, on_rider) in riders {
        let paths = others(end, slide.contact.link).flat_map(|(rod, middle)| {
            others(middle, Some(rod)).map(move |(crank, pivot)| (rod, middle, crank, pivot))
        });
        for (rod, middle, crank, pivot) in paths.take(MAX_PATHS) {
            let Some(on_guide) =
                model.place(slide.guide, pivot).filter(|_| ![rod, crank].contains(&slide.guide))
            else {
                continue;
            };
            let arm = on_guide - place(slide.guide, slide.start);
            let rest = match slide.radius.map(|radius| graph.expr(radius)) {
                Some(radius) => {
                    vec![arm.norm(), (on_rider - Vec2::unit_x(graph).perp() * radius).norm()]
                }
                None => vec![Vec2::unit(graph.expr(slide.angle)).cross(arm) - on_rider.y],
            };
            let sides = [(crank, [pivot, middle]), (rod, [middle, end])];
            let lengths = sides.map(|(link, [a, b])| (place(link, b) - place(link, a)).norm());
            let terms: Vec<_> = lengths.iter().chain(&rest).map(|it| it.nominal()).collect();
            let sums = near_sums(&terms, 2).into_iter();
            let Some((sum, signs)) = sums.min_by(|a, b| a.0.abs().total_cmp(&b.0.abs())) else {
                continue;
            };
            // The ground is the last thing to change.
            let (changed, mut wanted) = (usize::from(rod != LinkId::GROUND), [terms[0], terms[1]]);
            wanted[changed] -= sum * signs[changed];
            let bars =
                [0, 1].map(|at| Bar { link: sides[at].0, pins: sides[at].1, wanted: wanted[at] });
            let members = list_of([&model.links[crank].name, &model.links[rod].name, &slide.name]);
            warnings.push(warning(
                model,
                words,
                (&members, "having a change point", sum.abs()),
                &bars,
            ));
        }
    }
    warnings
}

/// `bars` are a chain, whose two ends stay where they are.
fn warning(
    model: &Model,
    words: &Wording<'_>,
    (members, shape, miss): (&str, &str, f64),
    bars: &[Bar],
) -> Diagnostic {
    let mut sketch: Vec<_> =
        model.sketch.iter().map(|at| Some(model.graph.vector((*at)?).nominal())).collect();
    let (mut mends, mut span) = (Vec::new(), None);
    let is_drawn = |bar: &Bar| model.links[bar.link].is_sketched || bar.link == LinkId::GROUND;
    let is_sketched =
        bars.iter().all(|it| is_drawn(it) && it.pins.iter().all(|&pin| sketch[pin].is_some()));
    for (at, &Bar { link, pins: [from, to], wanted }) in bars.iter().enumerate() {
        let own =
            |pin| if is_sketched { sketch[pin] } else { Some(model.place(link, pin)?.nominal()) };
        let Some((start, end)) = own(from).zip(own(to)) else { continue };
        // In a sketch, the pin between the last two links must suit both.
        let next = bars.get(at + 1).filter(|_| is_sketched && at + 2 == bars.len());
        let far = next.and_then(|next| Some((sketch[next.pins[1]]?, next.wanted)));
        let is_right = |other, wanted: f64| (distance(other, end) - wanted).abs() <= EXACT * wanted;
        if is_right(start, wanted) && far.is_none_or(|(far, wanted)| is_right(far, wanted)) {
            continue;
        }
        let is_first = !is_sketched && model.links[link].places[0].point == to;
        let (moved, base, old) = if is_first { (from, end, start) } else { (to, start, end) };
        let (holder, place) = match far {
            Some(far) => (None, apex((base, wanted), far, old)),
            None if is_sketched => (None, at_distance(base, wanted, old)),
            None => (
                Some(link),
                as_drawn(model, bars, (link, base, old), wanted)
                    .unwrap_or(at_distance(base, wanted, old)),
            ),
        };
        sketch[moved] = if is_sketched { Some(place) } else { sketch[moved] };
        span.get_or_insert(model.links[link].name.span);
        mends.push(words.exact_place(holder, moved, place));
    }
    let message = format!(
        "the loop of {members} is {} from {shape}, and so moves quite differently from one that is exact",
        words.length(miss)
    );
    let help = format!("if it is meant to be exact:\n    {}", mends.join("\n    "));
    Diagnostic::new(span.unwrap_or_default(), message, help)
}

/// `place`, moved along its line from `base` until it is `length` away.
fn at_distance(base: [f64; 2], length: f64, place: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|axis| base[axis] + (place[axis] - base[axis]) * (length / distance(base, place)))
}

/// Of the two points at these distances from two others, the one that is nearer to `near`.
fn apex((p, a): ([f64; 2], f64), (q, b): ([f64; 2], f64), near: [f64; 2]) -> [f64; 2] {
    let (base, angle) = (distance(p, q), (q[1] - p[1]).atan2(q[0] - p[0]));
    let along = 0.5 * (base + (a - b) * (a + b) / base);
    let side = turned([near[0] - p[0], near[1] - p[1]], -angle)[1];
    let [x, y] = turned([along, ((a - along) * (a + along)).max(0.0).sqrt().copysign(side)], angle);
    [p[0] + x, p[1] + y]
}

/// Where links are given in world coordinates, a parallelogram's side is a copy of the opposite one.
fn as_drawn(
    model: &Model,
    bars: &[Bar],
    (link, base, old): (LinkId, [f64; 2], [f64; 2]),
    wanted: f64,
) -> Option<[f64; 2]> {
    let (first, last) = (bars.first()?.pins[0], bars.last()?.pins[1]);
    let closers = model.points[first].links.iter().map(|&link| (link, [first, last]));
    let others =
        bars.iter().map(|bar| (bar.link, bar.pins)).chain(closers).filter(|it| it.0 != link);
    let sides = others.filter_map(|(link, [a, b])| {
        Some((model.place(link, b)? - model.place(link, a)?).nominal())
    });
    let mut places = sides
        .flat_map(|[x, y]| [1.0, -1.0].map(|sense| [base[0] + sense * x, base[1] + sense * y]));
    places.find(|&place| {
        distance(place, old) < 4.0 * ROUNDING[0] * wanted
            && (distance(base, place) - wanted).abs() <= EXACT * wanted
    })
}
