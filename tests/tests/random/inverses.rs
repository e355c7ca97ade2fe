//! Inverses: `as drivers` against the solver, and checked ones by their round trip.

use crate::evaluated::{Evaluated, with_compiled};
use crate::judge::value;
use crate::script::{explore, headings, stray};
use crate::seeds::{Draft, Tally, Verdict, for_seeds, is_clear};
use crate::trial::Trial;
use kinemacro_core::FaultKind;
use kinemacro_reference::Newton;
use kinemacro_reference::random::{Family, Random};
use kinemacro_tests::{Definition, Drive, Expected, Motion, Order, Precision, Quantity, Track};

const FAMILIES: [Family; 8] = [
    Family::Dyads,
    Family::SeveralInputs,
    Family::GearedLoops,
    Family::AnyInput,
    Family::Triads,
    Family::GearedInputs,
    Family::Compound,
    Family::CurvedSlots,
];

/// How many poses far from home, and how many targets anywhere, a checked inverse is asked for.
const TARGETS: usize = 8;

/// Next to a dead centre a pose keeps half the digits of its inputs, and another is far further.
const SAME_POSE: f64 = 1e-5;

/// Outputs that are as many as the inputs, and an inverse of them that may have a `near`.
fn statements(draft: &Draft, manner: &str, random: &mut Random) -> String {
    let (definition, mut text, mut targets) = (draft.home.definition(), String::new(), Vec::new());
    let points = definition.points();
    for index in 0..definition.inputs.len() {
        let link = random.pick(&definition.links[1..]);
        let (own, other) = (random.pick(&link.points).0, random.pick(&points));
        let measure = match random.below(6) {
            0 if link.place(&other).is_none() => format!("distance({other}, {own})"),
            1 if own != other => format!("direction({other}, {own})"),
            // The hint says on which turn it is assembled.
            2 | 3 if !definition.angle_hints.is_empty() => format!("angle({})", link.name),
            _ => format!("{}({own})", random.pick(&["x", "y"])),
        };
        text += &format!("output target{index} = {measure};\n");
        targets.push(format!("target{index}"));
    }
    text += &format!("inverse ik({}){manner}", targets.join(", "));
    if random.chance(0.3) {
        let input = &definition.inputs[0];
        let at = definition.assembled[0] + definition.unit(input) * random.between(-0.5, 0.5);
        let at = draft.quantity(at, input.measure.is_angle());
        text += &format!(" near {{ {}: {at} }}", input.name);
    }
    text + ";\n"
}

/// Adds an inverse to the draft. Unless it is singular where it starts, `check` gets the text, the
/// assembled mechanism, and the inverse in that starting pose.
fn with_inverse(
    draft: &Draft,
    manner: &str,
    random: &mut Random,
    check: impl FnOnce(&str, &Newton, &Newton, &mut Random) -> Result<Tally, String>,
) -> Verdict {
    let text = draft.text.to_owned() + &statements(draft, manner, random);
    let definition = Definition::read(&text);
    let (inverse, home) = (&definition.inverses[0], draft.home.resized(&definition)?);
    assert_eq!(inverse.as_drivers, !manner.is_empty());
    let (inverted, mut start) = (definition.inverted(inverse), home.clone());
    start.move_to(&inverse.start).ok().filter(|()| is_clear(&start))?;
    let start = Some(start.driven_as(&inverted)).filter(is_clear)?;
    Some(check(&text, &home, &start, random))
}

#[test]
fn an_inverse_as_drivers_moves_as_if_they_were_the_inputs() {
    let tally = for_seeds(&FAMILIES, 24, |draft, random| {
        with_inverse(draft, " as drivers", random, |text, _, home, random| {
            Trial { text, home, is_inverse: true, ..Trial::of(draft) }.run(random)
        })
    });
    tally.assert_thorough();
}

#[test]
fn a_checked_inverse_gives_inputs_that_give_its_pose_back() {
    let tally = for_seeds(&FAMILIES, 24, |draft, random| {
        with_inverse(draft, "", random, |text, home, start, random| {
            let verdict = with_compiled(text, |compiled| {
                let forward = Evaluated::new(&compiled.forward, home.definition());
                let inverse = Evaluated::new(&compiled.inverses[0], start.definition());
                RoundTrips { home, start, forward, inverse, tally: Tally::default() }.run(random)
            });
            verdict.map_err(|what| format!("{what}\n{text}"))
        })
    });
    let is_thorough = tally.round_trips >= 5 * tally.seeds && tally.refusals > 0;
    assert!(is_thorough || tally.seeds < 10, "too little was checked: {tally:?}");
}

struct RoundTrips<'a> {
    home: &'a Newton<'a>,
    start: &'a Newton<'a>,
    forward: Evaluated<'a>,
    inverse: Evaluated<'a>,
    tally: Tally,
}

impl RoundTrips<'_> {
    fn run(mut self, random: &mut Random) -> Result<Tally, String> {
        let headings = headings(self.start, random);
        let mut samples = explore(self.start, &headings).samples;
        random.shuffle(&mut samples);
        samples.truncate(TARGETS);
        samples.extend(Track::along(self.start, &headings[..2], 0.011, 0.01).samples);
        let strays: Vec<_> = (0..TARGETS).map(|_| stray(self.start, random)).collect();
        let known = samples.iter().map(|sample| (&sample.drive, Some(sample)));
        for (drive, sample) in known.chain(strays.iter().map(|drive| (drive, None))) {
            self.ask(drive, sample).map_err(|what| format!("ik at {:?}: {what}", drive.at))?;
        }
        Ok(self.tally)
    }

    /// `sample` is the pose to which the drivers move the mechanism, if the solver knows it.
    fn ask(&mut self, drive: &Drive, sample: Option<&Expected>) -> Result<(), String> {
        let definition = self.start.definition();
        match (self.inverse.call(Order::Position, drive), sample) {
            (Ok(motion), _) => {
                if let Some(sample) = sample {
                    sample.check(definition, &motion, Order::Position, Precision::F64)?;
                }
                self.round_trip(&motion)
            }
            (Err(fault), Some(sample)) => {
                if fault.kind != FaultKind::OtherAssembly || self.is_reached(sample) {
                    return Err(format!("{fault:?}, though the solver has an answer"));
                }
                self.tally.refusals += 1;
                Ok(())
            }
            (Err(_), None) => Ok(()),
        }
    }

    /// The inputs must give the pose in a plain call, and in the solver if it can go straight there.
    fn round_trip(&mut self, motion: &Motion) -> Result<(), String> {
        let inputs = self.home.definition().inputs.iter();
        let drive = at_rest(inputs.map(|input| value(motion, &input.name)).collect());
        let plain = self.forward.solve(Order::Position, &drive)?;
        for back in [Some(plain), self.home.clone().motion(&drive).ok()].iter().flatten() {
            let verdict = self.same_pose(motion, back);
            verdict.map_err(|what| format!("{:?} give another pose: {what}", drive.at))?;
        }
        self.tally.round_trips += 1;
        Ok(())
    }

    /// Whether the solver comes to the sample by moving the inputs straight there, with no angle
    /// going so far that it could be given on another turn.
    fn is_reached(&self, sample: &Expected) -> bool {
        let (definition, start) = (self.home.definition(), self.start.outputs());
        let mut at = definition.inverses[0].start.clone();
        // The inputs come first among the outputs of the inverse.
        for (index, input) in definition.inputs.iter().enumerate() {
            at[index] += sample.counted_outputs[index] - start[index];
            let moved = (at[index] - definition.assembled[index]) / input.scale;
            if input.measure.is_angle() && moved.abs() > 2.5 {
                return false;
            }
        }
        let back = self.home.clone().motion(&at_rest(at));
        back.is_ok_and(|back| self.same_pose(&sample.motion, &back).is_ok())
    }

    fn same_pose(&self, one: &Motion, other: &Motion) -> Result<(), String> {
        let places = other.only(|it| !matches!(it.quantity, Quantity::Coordinate(_)));
        self.home.definition().compare(one, &places, Order::Position, SAME_POSE)
    }
}

fn at_rest(at: Vec<f64>) -> Drive {
    Drive { speed: vec![0.0; at.len()], accel: vec![0.0; at.len()], at }
}
