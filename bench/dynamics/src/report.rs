//! The results as Markdown.

use kinemacro_harness::page::figure;

use crate::contest::{Contest, Side, Timer};

pub fn markdown(setting: &str, contests: &[Contest]) -> String {
    let by_side = |cells: &dyn Fn(&Contest, &Side) -> Vec<String>| {
        let rows = contests.iter().flat_map(|contest| {
            let sides = [&contest.ours].into_iter().chain(&contest.rivals);
            sides.map(move |side| row(&[contest.case, side.name], cells(contest, side)))
        });
        rows.collect::<String>()
    };
    let speed = by_side(&|Contest { ours, .. }, side| {
        let pairs = [(&side.forward, &ours.forward), (&side.step, &ours.step)];
        let cells = |(timer, base)| {
            [time(timer), side.disagreement.map_or(figure(None), |_| ratio(timer, base))]
        };
        pairs.into_iter().flat_map(cells).collect()
    });
    let truth = by_side(&|contest, Side { motion, disagreement, .. }| {
        let errors =
            [motion.widest_gap(), motion.energy_error(), motion.distance(&contest.fine_motion)];
        let cell = |error: Option<f64>| error.map_or(figure(None), |it| format!("{it:.0e}"));
        errors.map(Some).into_iter().chain([*disagreement]).map(cell).collect()
    });
    let linear = String::from_iter(contests.iter().map(|it| {
        let times = [&it.whole_state, &it.inputs_only, &it.linearize].map(time);
        row(&[it.case], [&times[..], &[ratio(&it.linearize, &it.inputs_only)]].concat())
    }));
    format!(
        "Measured on {setting}.

| Mechanism | Solver | Accelerations, ns | Times ours | Step, ns | Times ours |
|---|---|--:|--:|--:|--:|
{speed}
| Mechanism | Solver | Loop gap, m | Energy error, J | Angle error, rad | Disagreement |
|---|---|--:|--:|--:|--:|
{truth}
| Mechanism | `forward_dynamics`: whole state, ns | inputs only, ns | `linearize`, ns | Times inputs only |
|---|--:|--:|--:|--:|
{linear}"
    )
}

fn row(names: &[&str], cells: Vec<String>) -> String {
    format!("| {} | {} |\n", names.join(" | "), cells.join(" | "))
}

fn time(timer: &Timer) -> String {
    figure(Some(timer.nanoseconds))
}

fn ratio(timer: &Timer, base: &Timer) -> String {
    format!("**{}**", figure(Some(timer.nanoseconds / base.nanoseconds)))
}
