//! A drawing as a definition, in as many spellings as the language has.

use super::drawing::{Drawing, Measured, link_name};
use crate::Xy;
use crate::definition::GROUND;
use std::mem::take;

impl Drawing {
    pub fn write(mut self) -> String {
        // A block whose only joints are slides still needs a point.
        for link in 0..self.links.len() {
            if self.links[link].points.is_empty() {
                self.point(link);
            }
        }
        let mut statements = take(&mut self.joints);
        statements.extend((0..self.links.len()).map(|link| self.link_statement(link)));
        let mut assemble = self.hints();
        for (index, input) in take(&mut self.inputs).iter().enumerate() {
            let (text, value) = self.scaled(input);
            statements.push(format!("input drive{index} = {text};"));
            assemble.push(format!("drive{index}: {value}"));
        }
        for (index, output) in take(&mut self.outputs).iter().enumerate() {
            statements.push(format!("output gauge{index} = {};", self.scaled(output).0));
        }
        self.random.shuffle(&mut assemble);
        statements.push(match self.is_sketch {
            true => self.sketch(),
            false => format!("assemble {{ {} }}", assemble.join(", ")),
        });
        self.random.shuffle(&mut statements);
        statements.join("\n") + "\n"
    }

    fn sketch(&self) -> String {
        let places = self
            .points
            .iter()
            .enumerate()
            .map(|(at, &place)| format!("P{at}: {}", self.pair(place)));
        format!("sketch {{ {} }}", Vec::from_iter(places).join(", "))
    }

    fn pair(&self, Xy(x, y): Xy) -> String {
        format!("({}, {})", self.length(x), self.length(y))
    }

    fn link_statement(&mut self, link: usize) -> String {
        let mut points = self.links[link].points.clone();
        self.random.shuffle(&mut points);
        let (origin, back) = (self.links[link].origin, Xy::unit(-self.links[link].angle));
        let locals: Vec<_> =
            points.iter().map(|&point| (self.points[point] - origin).turned(back)).collect();
        let mut places = Vec::new();
        for (index, (&point, &local)) in points.iter().zip(&locals).enumerate() {
            let area = match index {
                0 | 1 => 0.0,
                _ => (locals[1] - locals[0]).cross(local - locals[0]),
            };
            places.push(match self.random.below(4) {
                _ if self.is_sketch || index == 0 && local.length() == 0.0 => format!("P{point}"),
                0 if local.length() > 0.0 => {
                    format!(
                        "P{point}: polar({}, {})",
                        self.length(local.length()),
                        self.degrees(local.angle())
                    )
                }
                1 if area.abs() > 0.1 => {
                    let side = if area > 0.0 { "left" } else { "right" };
                    let [a, b] = [0, 1].map(|end| self.length((local - locals[end]).length()));
                    format!("P{point}: {side}(P{}, P{}, {a}, {b})", points[0], points[1])
                }
                _ => format!("P{point}: {}", self.pair(local)),
            });
        }
        let keyword = if link == GROUND { "" } else { "link " };
        format!("{keyword}{} {{ {} }}", link_name(link), places.join(", "))
    }

    /// Every moving point and often every angle, a little out.
    fn hints(&mut self) -> Vec<String> {
        let mut hints = Vec::new();
        for point in 0..self.points.len() {
            if !self.links[GROUND].points.contains(&point) {
                let rough = self.points[point] + self.random.place() * 0.005;
                hints.push(format!("P{point}: {}", self.pair(rough)));
            }
        }
        let has_lone_point = self.links.iter().any(|link| link.points.len() == 1);
        if has_lone_point || self.hints_angles || self.random.chance(0.3) {
            for link in 1..self.links.len() {
                let rough = self.links[link].angle + self.random.between(-0.005, 0.005);
                hints.push(format!("{}: {}", link_name(link), self.degrees(rough)));
            }
        }
        hints
    }

    /// The measure, perhaps scaled and offset, and the value that it then has.
    fn scaled(&mut self, measured: &Measured) -> (String, String) {
        let plain = self.random.chance(0.6);
        let scale = self.random.pick(&[-1.0, 0.5, -3.0, 5.0]);
        let offset = self.random.between(-2.0, 2.0);
        let written = |value| {
            if measured.is_angle { self.degrees(value) } else { self.length(value) }
        };
        if plain {
            return (measured.text.clone(), written(measured.value));
        }
        let text = format!("{} - {} * {}", written(offset), -scale, measured.text);
        (text, written(scale * measured.value + offset))
    }
}
