//! A bar chart of the times for a four-bar, as SVG.

use std::fmt::Write;

use kinemacro_harness::page::figure;

use crate::suite::{Solver, Suite, Work};

const WIDTH: f64 = 720.0;
const LABELS: f64 = 220.0;
const LONGEST_BAR: f64 = 450.0;
const TOP: f64 = 48.0;
const ROW: f64 = 26.0;

pub fn svg(suite: &Suite) -> String {
    let mut bars: Vec<_> = suite
        .entries
        .iter()
        .filter(|entry| entry.work == Work::on("crank_rocker"))
        .filter(|entry| !matches!(entry.solver, Solver::Model | Solver::OneThread))
        .collect();
    bars.sort_by(|a, b| a.nanoseconds.total_cmp(&b.nanoseconds));
    let scale = LONGEST_BAR / bars.last().map_or(1.0, |slowest| slowest.nanoseconds);
    let height = TOP + ROW * bars.len() as f64 + 12.0;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {height}\" width=\"{WIDTH}\" \
         font-family=\"sans-serif\" font-size=\"14\" fill=\"#1f2933\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
         <text x=\"16\" y=\"28\" font-weight=\"bold\">Four-bar: position, velocity and acceleration in f64, nanoseconds for a pose</text>\n"
    );
    for (row, bar) in bars.iter().enumerate() {
        let (y, length) = (TOP + ROW * row as f64, bar.nanoseconds * scale);
        let (prefix, colour) =
            if bar.solver.is_ours() { ("kinemacro ", "#1f6feb") } else { ("", "#9aa5b1") };
        let _ = writeln!(
            svg,
            "<text x=\"{}\" y=\"{baseline}\" text-anchor=\"end\">{prefix}{}</text>\
             <rect x=\"{LABELS}\" y=\"{y}\" width=\"{length:.1}\" height=\"18\" fill=\"{colour}\"/>\
             <text x=\"{:.1}\" y=\"{baseline}\">{}</text>",
            LABELS - 8.0,
            bar.solver.name().trim_matches('`'),
            LABELS + length + 6.0,
            figure(Some(bar.nanoseconds)),
            baseline = y + 14.0,
        );
    }
    svg + "</svg>\n"
}
