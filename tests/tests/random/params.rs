//! Models whose dimensions are 10% to 30% off their defaults.

use crate::seeds::{for_seeds, is_clear};
use crate::trial::Trial;
use kinemacro_reference::Newton;
use kinemacro_reference::random::{Family, Random};
use kinemacro_tests::Definition;

/// The number of stages in which the solver goes from the defaults to the other values.
const STAGES: u32 = 20;

/// A definition in which some dimensions are parameters.
struct Adjustable {
    /// Its statements, but for those of the parameters.
    body: String,
    /// By parameter, its default as written, and the fraction by which it changes.
    params: Vec<(String, f64)>,
}

impl Adjustable {
    /// Makes parameters of the abscissas or radii of some points.
    fn new(text: &str, random: &mut Random) -> Adjustable {
        let (mut body, mut params) = (String::new(), Vec::new());
        for line in text.split_inclusive('\n') {
            let has_places = line.starts_with("link") || line.starts_with("ground");
            for piece in line.split_inclusive('(') {
                let is_length = body.ends_with(": (") || body.ends_with("polar(");
                match piece.split_once(',') {
                    Some((length, rest)) if has_places && is_length && random.chance(0.35) => {
                        body += &format!("size{},{rest}", params.len());
                        let change = random.between(0.1, 0.3) * random.pick(&[-1.0, 1.0]);
                        params.push((length.to_owned(), change));
                    }
                    _ => body += piece,
                }
            }
        }
        Adjustable { body, params }
    }

    /// The text whose defaults have made this share of their change.
    fn text(&self, share: f64) -> String {
        let statements = self.params.iter().enumerate().map(|(index, (default, change))| {
            format!("param size{index} = {default} * {};\n", 1.0 + share * change)
        });
        statements.collect::<String>() + &self.body
    }
}

/// Follows the assembled pose through `stages`, unless it comes near a dead centre or a triangle
/// of a link does not close.
fn resize<'a>(home: &Newton<'a>, stages: &'a [Definition]) -> Option<Newton<'a>> {
    let mut places = stages.iter().flat_map(|it| &it.links).flat_map(|link| &link.points);
    if places.any(|(_, place)| place.length().is_nan()) {
        return None;
    }
    stages.iter().try_fold(home.clone(), |newton, stage| newton.resized(stage).filter(is_clear))
}

#[test]
fn models_move_as_mechanisms_of_their_dimensions() {
    use Family::{AnyInput, Dyads, GearedInputs, GearedLoops, SeveralInputs, Triads};
    let families = [Dyads, GearedLoops, AnyInput, Triads, SeveralInputs, GearedInputs];
    let tally = for_seeds(&families, 18, |draft, random| {
        let adjustable =
            Some(Adjustable::new(draft.text, random)).filter(|it| !it.params.is_empty())?;
        let stage = |at| Definition::read(&adjustable.text(f64::from(at) / f64::from(STAGES)));
        let stages: Vec<_> = (1..=STAGES).map(stage).collect();
        let home = &resize(&draft.home, &stages)?;
        Some(Trial { text: &adjustable.text(0.0), home, ..Trial::of(draft) }.run(random))
    });
    tally.assert_thorough();
}
