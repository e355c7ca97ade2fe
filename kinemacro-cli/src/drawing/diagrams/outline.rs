//! The pale mechanism on which centres and centrodes are drawn.

use kinemacro_core::model::{LinkId, SlideId};

use super::Artist;
use super::symbols::BLOCK;
use crate::drawing::page::{Scene, View, hull, ink, rectangle};
use crate::drawing::study::Pose;

impl Artist<'_, '_> {
    /// The mechanism in pale lines, but for the `chosen` link.
    pub(super) fn outline(
        &self,
        scene: &mut Scene,
        view: &View,
        pose: &Pose,
        chosen: Option<LinkId>,
    ) {
        let (model, anatomy) = (self.study.model(), &self.anatomy);
        scene.border();
        let stencil = &mut self.stencil(scene, view);
        stencil.size *= 0.7;
        let ink = |link| match Some(link) == chosen {
            true => ink::CHOSEN,
            false => ink::GHOST,
        };
        let geared = anatomy.meshes.iter().flat_map(|mesh| mesh.circles());
        for (link, centre, radius) in geared.chain(anatomy.wheels.iter().copied()) {
            let (centre, on_page) = (view.point(pose.points[centre]), radius * view.scale);
            if link == LinkId::GROUND {
                let mut meshes = anatomy.meshes.iter();
                let is_ring = meshes.any(|mesh| mesh.ring_radius() == Some(radius));
                stencil.round_ground(centre, on_page, if is_ring { 1.0 } else { -1.0 });
            } else {
                stencil.scene.circle(ink::GHOST, centre, on_page);
            }
        }
        self.ground(stencil, view, pose);
        for slide in SlideId::all(model.slides.len()) {
            let guide = model.slides[slide].guide;
            let start = view.point(pose.frames[guide] * anatomy.tracks[slide].start);
            let [from, to] = self.track(view, pose, slide).0;
            if guide != LinkId::GROUND {
                stencil.scene.line(ink(guide), &hull(vec![start, from, to]));
            }
        }
        for (link, centre, along) in self.block_places(view, pose) {
            let [length, width] = BLOCK.map(|side| side * stencil.size - 2.0);
            let corners = rectangle(centre, along, length, width);
            stencil.scene.polygon(ink(link), &corners);
        }
        for link in LinkId::all(model.links.len()).skip(1) {
            let corners = hull(self.corners(view, pose, link));
            stencil.scene.polygon(ink(link), &corners);
        }
        for cylinder in &anatomy.cylinders {
            let ends = cylinder.ends.map(|end| view.point(pose.points[end]));
            stencil.scene.line(ink::CHAIN, &ends);
        }
    }

    /// Numbers the links of an [`outline`](Self::outline).
    pub(super) fn number_links(&self, scene: &mut Scene, view: &View, pose: &Pose) {
        let stencil = &mut self.stencil(scene, view);
        stencil.size *= 0.7;
        self.name_links(stencil, view, pose, false);
    }
}
