//! Warnings of a gear whose meshes give it two pitch radii.

use super::{Gear, GearKind};
use crate::model::{Model, Wording};
use crate::syntax::diagnostic::Diagnostic;

/// Pitch radii that differ by less than this fraction are the same.
const PLAY: f64 = 0.01;

impl Model {
    /// Wheels of one link, centre and size are one gear, whose teeth have one pitch.
    pub(crate) fn pitch_conflicts(&self, size: f64) -> Vec<Diagnostic> {
        let words = Wording::new(self, size);
        let toothed = self.gears.iter().filter(|gear| gear.kind != GearKind::Belt);
        let meshes: Vec<_> = toothed.flat_map(|gear| [(gear, 0), (gear, 1)]).collect();
        let identity = |(gear, side): (&Gear, usize)| {
            let wheel = gear.wheels[side];
            (wheel.link, wheel.centre, wheel.size)
        };
        let mut warnings = Vec::new();
        for (at, &later) in meshes.iter().enumerate() {
            let Some(&earlier) = meshes[..at].iter().find(|&&it| identity(it) == identity(later))
            else {
                continue;
            };
            let radius = |(gear, side): (&Gear, usize), is_changed: bool| {
                self.pitch_radius(gear, side, (gear.kind == GearKind::Internal) != is_changed)
            };
            let agree = |a: f64, b: f64| (a - b).abs() <= PLAY * a.min(b);
            let radii = [earlier, later].map(|mesh| radius(mesh, false));
            if agree(radii[0], radii[1]) {
                continue;
            }
            let mut slips = [(later, radii[0]), (earlier, radii[1])].into_iter();
            let slip = slips.find(|&(mesh, other)| agree(radius(mesh, true), other));
            let (gear, help) = match slip.map(|it| it.0.0) {
                Some(gear) if gear.kind == GearKind::Internal => {
                    (gear, "write `with` for `inside`")
                }
                Some(gear) => {
                    (gear, "for a ring gear write `inside`, with the smaller wheel first")
                }
                None => (
                    later.0,
                    "check the numbers of teeth and the distances between centres; only profile-shifted gears may differ a little",
                ),
            };
            let ([first, second], link) =
                (radii.map(|it| words.length(it)), &self.links[identity(later).0].name);
            let message = format!(
                "`{link}` has a pitch radius of {first} in `{}`, but of {second} in `{}`",
                earlier.0.name, later.0.name
            );
            warnings.push(Diagnostic::new(gear.name.span, message, help));
        }
        warnings
    }

    /// That of one wheel of `gear`, from the distance between the centres.
    fn pitch_radius(&self, gear: &Gear, side: usize, is_internal: bool) -> f64 {
        let sizes = gear.wheels.map(|wheel| self.graph.expr(wheel.size).nominal());
        let [a, b] = gear.wheels.map(|wheel| self.place(gear.carrier, wheel.centre));
        let distance = a.zip(b).map_or(0.0, |(a, b)| (b - a).norm().nominal());
        distance * sizes[side]
            / if is_internal { (sizes[1] - sizes[0]).abs() } else { sizes[0] + sizes[1] }
    }
}
