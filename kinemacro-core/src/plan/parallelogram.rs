//! Four pinned links whose opposite sides are equal for every value of the parameters.
//!
//! Assembled with those sides parallel, they stay so. That is two relations between angles, which
//! need no square root and hold through the flat poses.

use std::f64::consts::TAU;

use super::{Axis, Relation, Skeleton};
use crate::expr::Vec2;
use crate::expr::numeric::distance;
use crate::model::{LinkId, Model, PointId};

/// The search ends after this many corners, which only a hub of hundreds of links can reach.
const MAX_CORNERS: usize = 200_000;

/// A loop of four pinned links, in which link i joins pin i to pin i + 1. The last has the lowest number.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FourBar {
    pub(super) links: [LinkId; 4],
    pub(super) pins: [PointId; 4],
}

/// A four-bar whose opposite sides are equal.
pub(crate) type Parallelogram = FourBar;

impl FourBar {
    /// Whether the opposite sides are parallel, not crossed, with the points at these places.
    pub fn is_open(&self, points: &[[f64; 2]]) -> bool {
        let [a, b, c, d] = self.pins.map(|pin| points[pin.index()]);
        let side = distance(a, b).min(distance(b, c));
        let rounding = 8.0 * f64::EPSILON * a[0].hypot(a[1]);
        (a[0] + c[0] - b[0] - d[0]).hypot(a[1] + c[1] - b[1] - d[1]) < 1e-7 * side + rounding
    }

    /// The relations that opposite sides are parallel, with whole turns to suit any `angles`.
    pub fn relations<'g>(
        &self,
        skeleton: &Skeleton<'g>,
        angles: Option<&[f64]>,
    ) -> Vec<Relation<'g>> {
        let model = skeleton.model;
        let relation = |first: usize| {
            let (near, far) = (self.links[first], self.links[first + 2]);
            let offset =
                (-self.side(model, first + 2)?).turn(self.side(model, first)?.conjugate()).angle();
            let actual = angles
                .map_or(offset.nominal(), |angles| angles[near.index()] - angles[far.index()]);
            let offset = offset + TAU * ((actual - offset.nominal()) / TAU).round();
            let form = skeleton.difference(Axis::of(near), Axis::of(far), offset);
            Some(Relation { name: &model.points[self.pins[first]].name, form })
        };
        (0..2).filter_map(relation).collect()
    }

    /// Its links, as a phrase.
    pub fn members(&self, model: &Model) -> String {
        super::list_of(self.links.iter().map(|&link| &model.links[link].name))
    }

    pub(super) fn side<'g>(&self, model: &'g Model, at: usize) -> Option<Vec2<'g>> {
        let place = |pin: usize| model.place(self.links[at], self.pins[pin % 4]);
        Some(place(at + 1)? - place(at)?)
    }

    fn has_equal_sides(&self, model: &Model) -> bool {
        let equal = |first: usize| {
            let a = self.side(model, first)?.norm_squared();
            let b = self.side(model, first + 2)?.norm_squared();
            let close = |a: f64, b: f64| (a - b).abs() < 1e-12 * a;
            Some(close(a.nominal(), b.nominal()) && close(a.generic(), b.generic()))
        };
        equal(0) == Some(true) && equal(1) == Some(true)
    }
}

/// Each parallelogram of `model`, once.
pub(crate) fn parallelograms(model: &Model) -> Vec<Parallelogram> {
    four_bars(model, |candidate| candidate.has_equal_sides(model))
}

/// Each four-bar of `model` that `is_wanted`, once.
pub(super) fn four_bars(model: &Model, is_wanted: impl Fn(&FourBar) -> bool) -> Vec<FourBar> {
    let pins = |link: LinkId| {
        let points = model.links[link].places.iter().map(|place| place.point);
        points.filter(|&point| model.points[point].is_pin())
    };
    // From a pin, across a moving link, to another of its pins.
    let onwards = |from: PointId| {
        let links = model.points[from].links.iter().copied().filter(|&link| link != LinkId::GROUND);
        links.flat_map(move |link| {
            pins(link).filter(move |&to| to != from).map(move |to| (link, to))
        })
    };
    let paths = PointId::all(model.points.len()).flat_map(|a| {
        onwards(a).flat_map(move |(first, b)| {
            let middles = onwards(b).filter(move |&(second, c)| second != first && c != a);
            middles.flat_map(move |(second, c)| {
                onwards(c).map(move |(third, d)| ([first, second, third], [a, b, c, d]))
            })
        })
    });
    let mut found = Vec::new();
    for ([first, second, third], pins @ [a, b, _, d]) in paths.take(MAX_CORNERS) {
        if first < third && third != second && d != a && d != b {
            let closers = model.points[a].links.iter().filter(|&&link| link < first.min(second));
            let closers = closers.filter(|link| model.points[d].links.contains(link));
            let loops = closers.map(|&last| FourBar { links: [first, second, third, last], pins });
            found.extend(loops.filter(&is_wanted));
        }
    }
    found
}
