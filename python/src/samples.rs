//! The states of a call, and all that is read from them.

use kinemacro::analysis::Location;
use kinemacro::order::Acceleration;
use kinemacro_core::model::LinkId;
use kinemacro_engine::batch::{Batch, Faults, room};
use kinemacro_engine::{Mechanism, State};
use numpy::{PyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use crate::errors::{Raised, Result};
use crate::waiting::{aside, watched};

/// The most samples that the paths in a drawing go through.
const PATH_SAMPLES: usize = 2000;

#[pyclass(frozen, module = "kinemacro._native")]
pub struct Samples {
    pub batch: Batch,
}

type Numbers<'py> = Bound<'py, PyArray1<f64>>;

/// If any sample has failed: the code of each, and by code from 1 on the status, the joint and the message.
type Failures<'py> = Option<(Bound<'py, PyArray1<u32>>, Vec<(&'static str, String, String)>)>;

/// The links of an instant centre, its kind, and the joint that gives it.
type CentreLabel = ([String; 2], String, Option<String>);

fn failures(py: Python<'_>, Faults { kinds, codes }: Faults) -> Failures<'_> {
    let kinds: Vec<_> =
        kinds.iter().map(|it| (it.status(), it.joint.clone(), it.to_string())).collect();
    (!kinds.is_empty()).then(|| (PyArray1::from_vec(py, codes), kinds))
}

impl Samples {
    fn mechanism(&self) -> &Mechanism {
        self.batch.batcher().mechanism()
    }
}

/// A row of this `width` for each sample of `batch`, which `fill` makes of its state. It is NaN if there is none.
fn rows_of<'py>(
    py: Python<'py>,
    batch: &Batch,
    width: usize,
    fill: impl Fn(&Mechanism, &State<Acceleration>, &mut [f64]) + Sync,
) -> Result<Numbers<'py>> {
    let rows = watched(py, |host| {
        let mut rows = room(batch.count(), width, f64::NAN)?;
        let visit = |at: usize, mechanism: &Mechanism, state| {
            fill(mechanism, &state, &mut rows[at * width..][..width])
        };
        batch.each_state(|_| true, visit, host)?;
        Ok(rows)
    })?;
    Ok(PyArray1::from_vec(py, rows))
}

#[pymethods]
impl Samples {
    /// Fills `out` with these fields, one after another.
    fn read<'py>(
        &self,
        py: Python<'py>,
        fields: Vec<usize>,
        mut out: PyReadwriteArray1<'py, f64>,
    ) -> Result<Failures<'py>> {
        let out = out.as_slice_mut()?;
        Ok(failures(py, watched(py, |host| Ok(self.batch.read(&fields, out, host)?))?))
    }

    fn efficiency<'py>(
        &self,
        py: Python<'py>,
        mut out: PyReadwriteArray1<'py, f64>,
    ) -> Result<Failures<'py>> {
        let out = out.as_slice_mut()?;
        Ok(failures(py, watched(py, |host| Ok(self.batch.efficiency(out, host)?))?))
    }

    fn order(&self) -> usize {
        self.batch.order() as usize
    }

    fn failures<'py>(&self, py: Python<'py>) -> Failures<'py> {
        failures(py, self.batch.faults().clone())
    }

    /// By sample, the values of the drivers and then those of the parameters that vary.
    fn arguments<'py>(&self, py: Python<'py>) -> Result<Numbers<'py>> {
        let row = |at| self.batch.q(at).unwrap_or_default().iter().chain(self.batch.params(at));
        let mut rows = room(self.batch.count(), row(0).count(), 0.0)?;
        rows.iter_mut().zip((0..self.batch.count()).flat_map(row)).for_each(|(to, it)| *to = *it);
        Ok(PyArray1::from_vec(py, rows))
    }

    /// The drivers of one sample, in words.
    fn describe(&self, sample: usize) -> String {
        self.mechanism().describe(self.batch.q(sample).unwrap_or_default())
    }

    /// The centres of some pairs of links. In a sample, each has a position and a direction.
    fn centres<'py>(
        &self,
        py: Python<'py>,
        pairs: Vec<[usize; 2]>,
    ) -> Result<(Vec<CentreLabel>, Numbers<'py>, Failures<'py>)> {
        let (base, links) = (self.mechanism(), self.mechanism().definition().links.len());
        if pairs.iter().any(|&[a, b]| a == b || a.max(b) >= links) {
            return Err(Raised::usage(
                "an instant centre belongs to two links; name two different ones",
            ));
        }
        let pairs: Vec<_> = pairs.iter().map(|pair| pair.map(LinkId::new)).collect();
        let labels = base.centres_in(&base.blank_state(), &pairs).into_iter();
        let labels = labels
            .map(|it| (it.links.map(Into::into), it.kind.to_string(), it.joint.map(Into::into)));
        let moving = watched(py, |host| Ok(self.batch.for_centres(host)?))?;
        let rows = rows_of(py, &moving, 4 * pairs.len(), |mechanism, state, row| {
            for (centre, out) in mechanism.centres_in(state, &pairs).iter().zip(row.chunks_mut(4)) {
                match centre.location {
                    Location::Point(at) => out[..2].copy_from_slice(&[at.x, at.y]),
                    Location::Infinity(along) => out[2..].copy_from_slice(&[along.x, along.y]),
                    Location::Undetermined => {}
                }
            }
        })?;
        Ok((labels.collect(), rows, failures(py, moving.faults().clone())))
    }

    /// The pin and the two links of each rubbing velocity, and those of each sample.
    fn rubbing<'py>(&self, py: Python<'py>) -> Result<(Vec<[String; 3]>, Numbers<'py>)> {
        let blank = self.mechanism().blank_state();
        let labels = blank
            .rubbing()
            .into_iter()
            .map(|it| [it.pin, it.links[0], it.links[1]].map(Into::into));
        let labels: Vec<_> = labels.collect();
        let rows = rows_of(py, &self.batch, labels.len(), |_, state, row| {
            row.iter_mut().zip(state.rubbing()).for_each(|(out, it)| *out = it.velocity);
        })?;
        Ok((labels, rows))
    }

    /// The pin of each transmission angle, and those of each sample.
    fn transmission_angles<'py>(&self, py: Python<'py>) -> Result<(Vec<String>, Numbers<'py>)> {
        let blank = self.mechanism().blank_state();
        let pins: Vec<_> =
            self.mechanism().transmission_angles_in(&blank).map(|it| it.0.to_owned()).collect();
        let rows = rows_of(py, &self.batch, pins.len(), |mechanism, state, row| {
            row.iter_mut()
                .zip(mechanism.transmission_angles_in(state))
                .for_each(|(out, it)| *out = it.1);
        })?;
        Ok((pins, rows))
    }

    /// The drawing of the sample `shown`, whose points leave paths through all if they `are_a_way`.
    fn draw(&self, py: Python<'_>, name: String, shown: usize, are_a_way: bool) -> Result<String> {
        let stride = self.batch.count().div_ceil(PATH_SAMPLES).max(1);
        let is_on_the_way = |at: usize| are_a_way && at.is_multiple_of(stride);
        let (mut found, mut way) = (None, Vec::new());
        let visit = |at, mechanism: &Mechanism, state: State<_>| {
            way.extend(is_on_the_way(at).then(|| state.clone()));
            found = found.take().or((at == shown).then(|| (mechanism.clone(), state)));
        };
        watched(py, |host| {
            Ok(self.batch.each_state(|at| at == shown || is_on_the_way(at), visit, host)?)
        })?;
        let (mechanism, state) =
            found.ok_or_else(|| Raised::usage("this sample has no pose; draw one that has"))?;
        aside(py, move |_| Ok(kinemacro_draw::draw_state(&name, &mechanism, &state, &way)?))
    }
}
