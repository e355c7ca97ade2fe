//! The dimensions that give a linkage its input/output pairs.

use std::f64::consts::PI;

use kinemacro::nalgebra::MatrixXx4;

use crate::synth::writing::{EXACT, Notation, ROUGH, four_bar};
use crate::synth::{Vector, change_point, polar};

/// A function generator. A negative length is a link that points away from its angle.
#[derive(Clone, Copy, Debug)]
pub enum Generator {
    FourBar { ground: f64, crank: f64, coupler: f64, rocker: f64 },
    SliderCrank { crank: f64, rod: f64, offset: f64 },
}

impl Generator {
    /// cos(θ − φ) = k₁ cos φ − k₂ cos θ + k₃, where the crank is ground/k₁ and the rocker ground/k₂.
    pub fn four_bar(pairs: &[[f64; 2]], ground: f64) -> Option<Self> {
        let row = |&[theta, phi]: &[f64; 2]| [phi.cos(), -theta.cos(), 1.0, (theta - phi).cos()];
        let [k1, k2, k3] = least_squares(pairs.iter().map(row))?;
        let (crank, rocker) = (ground / k1, ground / k2);
        let squares = ground * ground + crank * crank + rocker * rocker;
        let coupler = (squares - 2.0 * crank * rocker * k3).sqrt();
        let is_real = coupler > 0.0 && k1.abs().min(k2.abs()) > 1e-6;
        is_real.then_some(Self::FourBar { ground, crank, coupler, rocker })
    }

    /// s² = k₁ s cos θ + k₂ sin θ + k₃, where the crank is k₁/2 and the offset k₂/k₁.
    pub fn slider_crank(pairs: &[[f64; 2]]) -> Option<Self> {
        let row = |&[theta, s]: &[f64; 2]| [s * theta.cos(), theta.sin(), 1.0, s * s];
        let [k1, k2, k3] = least_squares(pairs.iter().map(row))?;
        let (crank, offset) = (0.5 * k1, k2 / k1);
        let rod = (k3 + crank * crank + offset * offset).sqrt();
        (crank.abs() > 1e-6 * rod).then_some(Self::SliderCrank { crank, rod, offset })
    }

    /// Where the pin `C` is at this output.
    pub fn pin(self, output: f64) -> Vector {
        match self {
            Self::FourBar { ground, rocker, .. } => {
                Vector::new(ground, 0.0) + polar(rocker, output)
            }
            Self::SliderCrank { offset, .. } => Vector::new(output, offset),
        }
    }

    /// The definition, assembled at a pair. `over` is the end of the `input` statement.
    pub fn statements(self, lengths: &Notation, [input, output]: [f64; 2], over: &str) -> String {
        let degrees = Notation::degrees();
        let reversal = |length: f64| if length < 0.0 { " + 180 deg" } else { "" };
        let (theta, pin) = (degrees.exact(input), lengths.point(self.pin(output), ROUGH));
        let rounded = |length: f64| lengths.as_written(length, EXACT);
        match self {
            Self::FourBar { ground, crank, coupler, rocker } => {
                let sides = [ground, crank, coupler, rocker].map(|it| rounded(it.abs()));
                let [d, a, b, c] = change_point::four_bar(sides).map(|it| lengths.full(it));
                let links = four_bar([a, b, c]);
                let (drive, follow) = (reversal(crank), reversal(rocker));
                let hint = degrees.write(if rocker < 0.0 { output - PI } else { output }, ROUGH);
                format!(
                    "const ground_length = {d};\n\
                     {links}\n\
                     input theta = angle(crank){drive}{over};\n\
                     output phi = angle(rocker){follow};\n\
                     assemble {{ theta: {theta}, C: {pin}, rocker: {hint} }}\n"
                )
            }
            Self::SliderCrank { crank, rod, offset } => {
                let [a, b, e] = [crank.abs(), rod, offset].map(rounded);
                let [a, b, e] = [a, change_point::rod(a, b, e), e].map(|it| lengths.full(it));
                let drive = reversal(crank);
                format!(
                    "param crank_length = {a};\n\
                     param rod_length = {b};\n\
                     param offset = {e};\n\
                     ground {{ A: (0, 0), G: (0, offset) }}\n\
                     link crank  {{ A, B: crank_length }}\n\
                     link rod    {{ B, C: rod_length }}\n\
                     link slider {{ C }}\n\
                     slide guide: slider on ground along G at 0 deg;\n\
                     input theta = angle(crank){drive}{over};\n\
                     output s = travel(guide);\n\
                     assemble {{ theta: {theta}, C: {pin} }}\n"
                )
            }
        }
    }
}

/// The three unknowns of three or more equations whose last column is the right-hand side, by QR
/// decomposition. `None` if the equations do not determine them.
fn least_squares(rows: impl Iterator<Item = [f64; 4]>) -> Option<[f64; 3]> {
    let r = MatrixXx4::from_row_slice(&Vec::from_iter(rows.flatten())).qr().r();
    let is_determined = (0..3).all(|at| r[(at, at)].abs() > 1e-10 * r.column(at).norm());
    let unknowns =
        r.fixed_view::<3, 3>(0, 0).solve_upper_triangular(&r.fixed_view::<3, 1>(0, 3))?;
    is_determined.then_some(unknowns.into())
}
