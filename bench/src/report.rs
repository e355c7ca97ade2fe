//! The results as Markdown and as JSON.

use std::fmt::Write;

use kinemacro_harness::page::{figure, setting};
use serde_json::{Value, json};

use crate::suite::{Orders, Solver, Suite, Timing, Work};

/// A comparison: how many times faster than `rival` `ours` is.
struct Ratio {
    work: Work,
    ours: Solver,
    rival: Solver,
    value: f64,
}

pub struct Report<'a> {
    pub suite: &'a Suite,
    /// The processor, the compiler and the rivals' versions.
    pub setting: String,
}

impl<'a> Report<'a> {
    pub fn new(suite: &'a Suite, versions: Vec<String>) -> Self {
        Self { suite, setting: setting(versions) }
    }

    pub fn markdown(&self) -> String {
        use Solver::*;
        let mut text = format!("Measured on {}.\n\n", self.setting);
        text += "| Mechanism | Float | Ours | Rival | Ours, ns | Rival, ns | Times faster |\n|---|---|---|---|--:|--:|--:|\n";
        for Ratio { work, ours, rival, value } in self.headlines() {
            let [ours_time, rival_time] =
                [ours, rival].map(|solver| figure(self.suite.nanoseconds(work, solver)));
            let (ours, rival, value) = (ours.name(), rival.name(), figure(Some(value)));
            let _ = writeln!(
                text,
                "| {} | {} | {ours} | {rival} | {ours_time} | {rival_time} | **{value}** |",
                work.case, work.float
            );
        }
        text += "\n| Against the expert, in all closed-form cases | Least | Geometric mean | Greatest |\n|---|--:|--:|--:|\n";
        for (title, timing, pair) in [
            ("Single calls, throughput", Timing::Throughput, [Scalar, Expert]),
            ("Single calls, latency", Timing::Latency, [Scalar, Expert]),
            ("Batches", Timing::Throughput, [Batch, ExpertBatch]),
        ] {
            let [least, mean, most] = self.spread(timing, pair);
            let _ = writeln!(text, "| {title} | {least:.2} | **{mean:.2}** | {most:.2} |");
        }
        for (timing, title, solvers) in [
            (Timing::Throughput, "Throughput", &[Scalar, Near, Expert, Hand, Textbook, Newton][..]),
            (Timing::Latency, "Latency", &[Scalar, Expert, Hand, Textbook, Newton]),
            (Timing::Throughput, "Batches", &[Batch, ExpertBatch, Scalar]),
            (Timing::Throughput, "Inverses", &[AsDrivers, Inverse, Near]),
        ] {
            let names: Vec<_> = solvers.iter().map(|solver| solver.name()).collect();
            let _ = writeln!(
                text,
                "\n### {title}\n\nNanoseconds for a pose, and in brackets the ratio to the first.\n\n| Mechanism | Orders | Float | {} |\n|---|---|---|{}",
                names.join(" | "),
                "--:|".repeat(names.len())
            );
            let ours = self
                .suite
                .entries
                .iter()
                .filter(|entry| (entry.solver, entry.work.timing) == (solvers[0], timing));
            for entry in ours {
                let cell = |&solver: &Solver| match self.suite.nanoseconds(entry.work, solver) {
                    Some(time) if solver != solvers[0] => format!(
                        "{} ({})",
                        figure(Some(time)),
                        figure(Some(time / entry.nanoseconds))
                    ),
                    time => figure(time),
                };
                let cells: Vec<_> = solvers.iter().map(cell).collect();
                let Work { case, orders, float, .. } = entry.work;
                let _ = writeln!(
                    text,
                    "| {case} | {} | {float} | {} |",
                    orders_name(orders),
                    cells.join(" | ")
                );
            }
        }
        text
    }

    /// One time or ratio on each line, so that two runs make a readable diff.
    pub fn json(&self) -> String {
        let row = |work: Work, solver: Solver, mut row: Value| {
            row["mechanism"] = json!(work.case);
            row["orders"] = json!(orders_name(work.orders));
            row["float"] = json!(work.float);
            row["timing"] = json!(format!("{:?}", work.timing).to_lowercase());
            row["solver"] = json!(solver.name());
            format!("    {row}")
        };
        let rounded = |value: f64| (value * 100.0).round() / 100.0;
        let times: Vec<_> = (self.suite.entries.iter())
            .map(|entry| {
                row(entry.work, entry.solver, json!({ "nanoseconds": rounded(entry.nanoseconds) }))
            })
            .collect();
        let ratios: Vec<_> = (self.headlines().iter())
            .map(|it| {
                row(
                    it.work,
                    it.ours,
                    json!({ "rival": it.rival.name(), "times_faster": rounded(it.value) }),
                )
            })
            .collect();
        format!(
            "{{\n  \"setting\": {},\n  \"ratios\": [\n{}\n  ],\n  \"times\": [\n{}\n  ]\n}}\n",
            json!(self.setting),
            ratios.join(",\n"),
            times.join(",\n")
        )
    }

    /// The least, the geometric mean and the greatest of the ratios between two solvers.
    fn spread(&self, timing: Timing, [ours, rival]: [Solver; 2]) -> [f64; 3] {
        let entries = self.suite.entries.iter();
        let ratios: Vec<f64> = (entries
            .filter(|it| (it.solver, it.work.timing) == (rival, timing)))
        .filter_map(|it| Some(it.nanoseconds / self.suite.nanoseconds(it.work, ours)?))
        .collect();
        let mean = ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64;
        let extreme = |pick| ratios.iter().copied().fold(f64::NAN, pick);
        [extreme(f64::min as fn(f64, f64) -> f64), mean.exp(), extreme(f64::max)]
    }

    /// The comparisons that matter most, of those whose two sides have entered.
    fn headlines(&self) -> Vec<Ratio> {
        use Solver::*;
        let [four_bar, jansen, leg, triad] =
            ["crank_rocker", "jansen", "five_bar_leg", "stephenson_triad"].map(Work::on);
        let pairs = [
            (four_bar, Scalar, Expert),
            (four_bar, Scalar, Hand),
            (four_bar, Scalar, WrenfoldExpert),
            (four_bar, Scalar, Wrenfold),
            (four_bar, Scalar, CasadiExpert),
            (four_bar, Scalar, Casadi),
            (four_bar, Scalar, Textbook),
            (four_bar, Scalar, Newton),
            (jansen, Scalar, Newton),
            (triad, Scalar, Newton),
            (triad, Scalar, Reference),
            (four_bar, Batch, ExpertBatch),
            (four_bar, Batch, Hand),
            (Work { float: "f32", ..four_bar }, Batch, Hand),
            (four_bar, Batch, Pylinkage),
            (four_bar, TwoThreads, OneThread),
            (four_bar, CosSin, Scalar),
            (four_bar, Model, Scalar),
            (leg, Model, Scalar),
            (four_bar, Engine, Scalar),
            (four_bar, EngineBatch, Batch),
        ];
        let ratio = |(work, ours, rival)| {
            let value =
                self.suite.nanoseconds(work, rival)? / self.suite.nanoseconds(work, ours)?;
            Some(Ratio { work, ours, rival, value })
        };
        pairs.into_iter().filter_map(ratio).collect()
    }
}

fn orders_name(orders: Orders) -> &'static str {
    match orders {
        Orders::Position => "position",
        Orders::All => "all",
    }
}
