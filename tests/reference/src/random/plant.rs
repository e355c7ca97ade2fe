//! Forces for any mechanism, as statements to add to its text.

use super::Random;
use crate::Definition;
use crate::definition::SlideKind;

/// Gravity, a mass on every moving link, two springs, and a damper if it `is_damped`.
pub fn sprung(definition: &Definition, is_damped: bool, random: &mut Random) -> String {
    let (size, mut text) = (definition.size(), String::from("gravity (1.5, -9.81);\n"));
    for link in &definition.links[1..] {
        let (name, centre) = (&link.name, random.pick(&link.points).0);
        let (mass, inertia) = (random.between(0.5, 3.0), random.between(0.1, 1.0) * size * size);
        text += &format!("mass {name}: {mass} kg at {centre}, inertia {inertia:e};\n");
    }
    let points = definition.points();
    let [first, last, any] = [&points[0], &points[points.len() - 1], &random.pick(&points)];
    let (rate, free) = (random.between(5.0, 50.0) / size, random.between(0.0, size));
    text +=
        &format!("spring coil: distance({first}, {last}), stiffness {rate:e}, free {free:e};\n");
    text += &format!("spring cord: x({any}) - 2 * y({last}), stiffness {rate:e}, free 0;\n");
    if is_damped {
        let damping = random.between(1.0, 5.0);
        text += &format!("damper dash: x({last}) + y({any}), damping {damping};\n");
    }
    text
}

/// Light friction in up to three joints.
pub fn rubbing(definition: &Definition, random: &mut Random) -> String {
    let radius = definition.size() / 30.0;
    let pins = definition.points().into_iter().filter(|it| definition.spots(it).count() == 2);
    let pins = pins.map(|pin| format!("pin {pin} radius {radius:e};\nfriction {pin}: 0.05;\n"));
    let slides = definition.slides.iter().filter(|it| !matches!(it.kind, SlideKind::Wheel(_)));
    let mut all =
        Vec::from_iter(pins.chain(slides.map(|it| format!("friction {}: 0.02;\n", it.name))));
    random.shuffle(&mut all);
    all.into_iter().take(3).collect()
}
