//! The order in which instant centres are found by hand.
//!
//! The three centres of any three links are in line, so a centre is where two such lines cross.

use std::collections::HashMap;

use kinemacro_core::model::{Centre, Joint, LinkId};

use crate::study::Study;

/// How the centre of two links is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construction<'m> {
    /// By inspection of the joint that has this `name`. Its `kind` is a word such as "pin".
    Joint { kind: &'static str, name: &'m str },
    /// By Kennedy's theorem, at a `step` that counts from 1. Each of two lines has a third link.
    Kennedy { step: usize, thirds: [LinkId; 2] },
    /// No two lines are known, so it comes from the velocities.
    Velocities,
}

fn by_inspection<'m>(joints: &[Joint<'m>], pair: [LinkId; 2]) -> Option<Construction<'m>> {
    let joint = joints.iter().find(|joint| pair.iter().all(|link| joint.links.contains(link)))?;
    let kind = match joint.centre {
        Centre::At(_) => "pin",
        Centre::Across(_) => "slide",
        Centre::Touch { .. } => "contact",
        Centre::Pitch { .. } => "pitch point",
    };
    Some(Construction::Joint { kind, name: &joint.name.text })
}

/// The pair of two links, as the study lists it.
pub(super) fn pair(one: LinkId, other: LinkId) -> [LinkId; 2] {
    [one.min(other), one.max(other)]
}

/// By pair of the study.
pub(super) fn constructions<'m>(study: &Study<'m>) -> Vec<Construction<'m>> {
    let joints = study.definition.joints();
    let seen = |&pair: &_| Some((pair, by_inspection(&joints, pair)?));
    let mut known: HashMap<_, _> = study.pairs.iter().filter_map(seen).collect();
    for step in (1..).take_while(|_| study.has_all_centres()) {
        let mut unknown = study.pairs.iter().filter(|&it| !known.contains_key(it));
        let Some((next, thirds)) = unknown.find_map(|&[one, other]| {
            let mut lines = Vec::new();
            for third in LinkId::all(study.definition.links.len()) {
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
        known.insert(next, Construction::Kennedy { step, thirds });
    }
    study.pairs.iter().map(|pair| known.remove(pair).unwrap_or(Construction::Velocities)).collect()
}
