//! The order in which instant centres are found by hand.
//!
//! The three centres of any three links are in line, so a centre is where two such lines cross.

use std::collections::HashMap;

use kinemacro_core::model::{LinkId, Model, Rider};

use crate::drawing::study::Study;

/// How the centre of two links is found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// By inspection of a joint.
    Joint {
        /// Such as "pin" or "slide".
        kind: &'static str,
        /// Its name.
        name: String,
    },
    /// By Kennedy's theorem.
    Kennedy {
        /// Its place in the order of construction, from 1.
        step: usize,
        /// For each of the two lines, the third link.
        thirds: [LinkId; 2],
    },
    /// No two lines are known, so it comes from the velocities.
    Velocities,
}

fn joint(model: &Model, pair: [LinkId; 2]) -> Option<Origin> {
    let joins = |links: &[LinkId]| pair.iter().all(|link| links.contains(link));
    let pins = model.points.iter().filter(|point| joins(&point.links));
    let slides = model.slides.iter().filter_map(|slide| match slide.rider {
        Rider::Link(link) if joins(&[link, slide.guide]) => Some(("slide", &slide.name)),
        Rider::Wheel { link, .. } if joins(&[link, slide.guide]) => Some(("contact", &slide.name)),
        _ => None,
    });
    let gears = (model.gears.iter()).filter(|gear| joins(&gear.wheels.map(|wheel| wheel.link)));
    let (kind, name) = (pins.map(|point| ("pin", &point.name)))
        .chain(slides)
        .chain(gears.map(|gear| ("pitch point", &gear.name)))
        .next()?;
    let name = name.text.clone();
    Some(Origin::Joint { kind, name })
}

/// The pair of two links, as the study lists it.
pub(super) fn pair(one: LinkId, other: LinkId) -> [LinkId; 2] {
    [one.min(other), one.max(other)]
}

/// By pair of the study.
pub(super) fn origins(study: &Study<'_>) -> Vec<Origin> {
    let model = study.model();
    let mut known: HashMap<_, _> =
        (study.pairs.iter()).filter_map(|&pair| Some((pair, joint(model, pair)?))).collect();
    for step in (1..).take_while(|_| study.has_all_centres()) {
        let mut unknown = study.pairs.iter().filter(|&it| !known.contains_key(it));
        let Some((next, thirds)) = unknown.find_map(|&[one, other]| {
            let mut lines = Vec::new();
            for third in LinkId::all(model.links.len()) {
                let ends = [one, other].map(|end| known.get(&pair(end, third)));
                // Links on one pin give the same line twice.
                if ends.iter().all(Option::is_some) && lines.iter().all(|(_, it)| *it != ends) {
                    lines.push((third, ends));
                }
            }
            Some(([one, other], [lines.first()?.0, lines.get(1)?.0]))
        }) else {
            break;
        };
        known.insert(next, Origin::Kennedy { step, thirds });
    }
    let origin = |pair| known.remove(pair).unwrap_or(Origin::Velocities);
    study.pairs.iter().map(origin).collect()
}
