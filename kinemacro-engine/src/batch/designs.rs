//! Parameters that differ from sample to sample.
//!
//! Most of what depends on them is cheap, and is computed with each sample. Finding the range of a
//! design is not, so that is done once for each that differs.

use std::collections::HashMap;

use kinemacro_core::expr::Var;

use super::array::{Array, Layout, room};
use super::{Batcher, Host, proceed};
use crate::{Mechanism, Result};

#[derive(Debug)]
pub(super) struct Designs {
    /// The positions of the parameters that vary.
    pub varying: Vec<usize>,
    layout: Layout,
    /// By row of the argument, its design.
    picks: Vec<usize>,
    /// By design: the values of those parameters, and then the [terms](super::Catalogue::terms).
    rows: Vec<f64>,
    width: usize,
}

impl Designs {
    pub fn new(
        batcher: &Batcher,
        varying: Vec<usize>,
        given: &Array,
        host: &dyn Host,
    ) -> Result<Self> {
        let (catalogue, mut tape) = (batcher.catalogue(), batcher.tape(&varying, None));
        let rules = batcher.mechanism.program().param_rules.iter();
        let rules: Vec<_> = rules.map(|it| tape.add_frozen(&catalogue.graph, it.0.holds)).collect();
        let split = tape.end();
        let terms: Vec<_> =
            catalogue.terms.iter().map(|&id| tape.add_frozen(&catalogue.graph, id)).collect();
        let column = |var| varying.iter().position(|&at| var == Var::Param(at as u32));
        let sources: Vec<_> =
            tape.variables.iter().filter_map(|it| Some((column(it.0)?, it.1))).collect();

        let (width, mut registers) = (varying.len() + terms.len(), tape.registers());
        let (mut picks, mut known) =
            (room(given.values.len() / given.width, 1, 0)?, HashMap::new());
        let mut rows = Vec::new();
        for (pick, values) in picks.iter_mut().zip(given.values.chunks_exact(given.width)) {
            // Without terms, it takes longer to look for an equal design than to add another.
            let bits =
                (!terms.is_empty()).then(|| Vec::from_iter(values.iter().map(|it| it.to_bits())));
            let new = rows.len() / width;
            *pick = bits.map_or(new, |bits| *known.entry(bits).or_insert(new));
            if *pick < new {
                continue;
            }
            rows.extend_from_slice(values);
            if !terms.is_empty() {
                proceed(host)?;
                sources.iter().for_each(|&(column, slot)| registers.set(slot, values[column]));
                tape.run_stretch(&(0..split), &mut registers);
                // The samples of a design that breaks a rule fail, whatever its terms are.
                if rules.iter().all(|&rule| registers.holds(rule)) {
                    tape.run_stretch(&(split..tape.end()), &mut registers);
                }
                rows.extend(terms.iter().map(|&slot| registers.get(slot)));
            }
        }
        Ok(Self { varying, layout: given.layout.clone(), picks, rows, width })
    }

    /// Fills `lanes` with one column of the samples from `first` on.
    pub fn gather(&self, column: usize, first: usize, lanes: &mut [f64]) {
        self.layout.gather(first, lanes, |row, lanes| {
            let picks = lanes.iter_mut().zip(&self.picks[row..]);
            picks.for_each(|(lane, pick)| *lane = self.rows[pick * self.width + column]);
        });
    }

    /// The number of a sample's design.
    pub fn of(&self, sample: usize) -> usize {
        self.picks[self.layout.row(sample)]
    }

    /// The values of the parameters that vary.
    pub fn values(&self, design: usize) -> &[f64] {
        &self.rows[design * self.width..][..self.varying.len()]
    }

    /// `base` with the parameters of a design.
    pub fn mechanism(&self, base: &Mechanism, design: usize) -> Result<Mechanism> {
        let names = self.varying.iter().map(|&at| base.definition().params[at].name.text.as_str());
        base.with_params(&Vec::from_iter(names.zip(self.values(design).iter().copied())))
    }
}
