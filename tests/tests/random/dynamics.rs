//! Random mechanisms with masses, springs, dampers and friction, in the engine.

use kinemacro_engine::dynamics::{Cause, Run};
use kinemacro_engine::{ErrorKind, Fault, Mechanism};
use kinemacro_reference::random::{self, Family, Random};
use kinemacro_reference::{Definition, Drive, Newton, Plant};
use kinemacro_tests::{check_each, close};

/// What takes energy away.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Losses {
    None,
    Damper,
    Friction,
}

struct Trial {
    plant: Plant,
    mechanism: Mechanism,
    /// A state near the assembled pose.
    drive: Drive,
}

fn for_each_trial(seeds: u64, losses: Losses, check: impl Fn(&Trial) -> Result<(), String>) {
    use Family::{AnyInput, Compound, CurvedSlots, Dyads, SeveralInputs, Triads, Wheels};
    let families = [Dyads, SeveralInputs, Triads, AnyInput, Wheels, CurvedSlots, Compound];
    let drawings =
        families.into_iter().flat_map(|family| (0..seeds).map(move |seed| (family, seed)));
    check_each(drawings, |(family, seed)| {
        let (mut text, random) = (random::mechanism(family, seed), &mut Random::new(seed));
        let definition = Definition::read(&text);
        if !Newton::assemble(&definition).is_some_and(|newton| newton.condition() < 100.0) {
            return Ok(());
        }
        text += &random::sprung(&text, losses != Losses::None, random);
        if losses == Losses::Friction {
            text += &random::rubbing(&text, random);
        }
        let mut draw = |most: f64| {
            let units = definition.input_units();
            Vec::from_iter(units.iter().map(|unit| unit * random.between(-most, most)))
        };
        let at = definition
            .assembled
            .iter()
            .zip(draw(0.005))
            .map(|(start, step)| start + step)
            .collect();
        let drive = Drive { at, speed: draw(2.0), accel: draw(20.0) };
        let verdict = text
            .parse()
            .map_err(text_of)
            .and_then(|mechanism| check(&Trial { plant: Plant::read(&text), mechanism, drive }));
        verdict.map_err(|why| format!("{family:?} {seed} with {losses:?}: {why}\n{text}"))
    });
}

fn text_of(error: impl ToString) -> String {
    error.to_string()
}

impl Trial {
    fn efforts(&self) -> Result<Vec<f64>, String> {
        let Drive { at, speed, accel } = &self.drive;
        let state = self.mechanism.acceleration(at, speed, accel).map_err(text_of)?;
        Ok(state.forces().map_err(text_of)?.efforts)
    }

    fn accelerations(&self, q: &[f64], qd: &[f64], efforts: &[f64]) -> Result<Vec<f64>, String> {
        let state = self.mechanism.forward_dynamics(q, qd, efforts).map_err(text_of)?;
        let read = |name| Ok(state.coordinate(name).map_err(text_of)?.acceleration());
        self.plant.definition.inputs.iter().map(|input| &*input.name).map(read).collect()
    }

    /// The energy of a state that the inputs reach from the assembled pose, by the reference solver.
    fn energy(&self, at: &[f64], speed: &[f64]) -> Option<f64> {
        let drive = Drive { at: at.into(), speed: speed.into(), accel: speed.into() };
        Some(self.plant.energy(&Newton::assemble(&self.plant.definition)?.motion(&drive).ok()?))
    }
}

#[test]
fn efforts_agree_with_the_reference() {
    for_each_trial(4, Losses::Damper, |trial| {
        let (mut newton, count) =
            (Newton::assemble(&trial.plant.definition).unwrap(), trial.drive.at.len());
        let motion = newton.motion(&trial.drive).unwrap();
        let expected = (0..count).map(|input| {
            let speed = (0..count).map(|at| f64::from(at == input)).collect();
            trial
                .plant
                .effort(&motion, &newton.motion(&Drive { speed, ..trial.drive.clone() }).unwrap())
        });
        close(&trial.efforts()?, &Vec::from_iter(expected), 1e-8)
    });
}

#[test]
fn forward_and_inverse_dynamics_undo_each_other() {
    for losses in [Losses::Damper, Losses::Friction] {
        for_each_trial(4, losses, |trial| {
            let Drive { at, speed, accel } = &trial.drive;
            close(&trial.accelerations(at, speed, &trial.efforts()?)?, accel, 1e-8)
        });
    }
}

#[test]
fn friction_at_rest_has_an_answer_from_holding_to_starting() {
    for_each_trial(4, Losses::Friction, |trial| {
        let (at, zero) = (&trial.drive.at, &vec![0.0; trial.drive.at.len()]);
        let forces = |accel: &[f64]| {
            let state = trial.mechanism.acceleration(at, zero, accel).map_err(text_of)?;
            state.forces().map(|it| it.efforts).map_err(text_of)
        };
        // Without an acceleration the efforts have no friction, and with a slight one they have all of it.
        let slight = Vec::from_iter(trial.drive.accel.iter().map(|it| 1e-3 * it));
        let (holding, starting) = (forces(zero)?, forces(&slight)?);
        (0..=20).try_for_each(|step| {
            let part = f64::from(step) / 20.0;
            let efforts =
                Vec::from_iter(holding.iter().zip(&starting).map(|(a, b)| a + part * (b - a)));
            let found = trial.accelerations(at, zero, &efforts)?;
            match step {
                0 => close(
                    &[found, slight.clone()].concat(),
                    &[zero.clone(), slight.clone()].concat(),
                    1e-5,
                ),
                20 => close(&found, &slight, 1e-5),
                _ => Ok(()),
            }
        })
    });
}

#[test]
fn a_linear_model_agrees_with_differences() {
    const STEP: f64 = 1e-6;
    for losses in [Losses::Damper, Losses::Friction] {
        for_each_trial(2, losses, |trial| {
            let start = [trial.drive.at.clone(), trial.drive.speed.clone(), trial.efforts()?];
            let model =
                trial.mechanism.linearize(&start[0], &start[1], &start[2]).map_err(text_of)?;
            let (count, units) = (start[0].len(), trial.plant.definition.input_units());
            let (mut actual, mut expected) = (Vec::new(), Vec::new());
            for column in 0..3 * count {
                let (list, at) = (column / count, column % count);
                let size = if list == 2 { start[2][at].abs() } else { units[at] };
                let [before, after] = [-STEP, STEP].map(|step| {
                    let mut moved = start.clone();
                    moved[list][at] += step * size;
                    trial.accelerations(&moved[0], &moved[1], &moved[2])
                });
                expected.extend(
                    after?
                        .iter()
                        .zip(before?)
                        .map(|(after, before)| (after - before) / (2.0 * STEP)),
                );
                let rows = model.a.iter().zip(&model.b).skip(count);
                actual.extend(rows.map(|(a, b)| [&a[..], b].concat()[column] * size));
            }
            close(&actual, &expected, 1e-6)
        });
    }
}

#[test]
fn energy_balances() {
    for losses in [Losses::None, Losses::Damper, Losses::Friction] {
        for_each_trial(2, losses, |trial| {
            let Drive { at, speed, .. } = &trial.drive;
            let size = trial.plant.definition.size();
            let mut run = Run::new(at, 0.4 * size.sqrt(), 20);
            run.qd = speed.clone();
            let mut simulation = trial.mechanism.simulate(&run, &[]).map_err(text_of)?;
            let rows = simulation.by_ref().count();
            // On its way, friction may lock it, and the ends of a spring may meet.
            let may_stop = |fault: &Fault| fault.kind == ErrorKind::Locked || fault.joint == "coil";
            let cause = simulation.stop().map(|stop| &stop.cause);
            if rows < if matches!(cause, Some(Cause::Fault(it)) if may_stop(it)) { 2 } else { 21 } {
                return Err(format!("it ends in {:?}", simulation.stop()));
            }
            let (balance, start) = (simulation.balance(), trial.energy(at, speed).unwrap());
            if balance.lost < 0.0 || (losses == Losses::None) != (balance.lost == 0.0) {
                return Err(format!("it has {balance:?}"));
            }
            // The work of lifting 10 kg by the size of the mechanism gives the scale.
            let scale = 100.0 * size;
            close(&[balance.start, balance.end + balance.lost, scale], &[start, start, scale], 1e-7)
        });
    }
}
