//! The figures of a whole mechanism: its range, cycle, resting pose, turning moment and tolerances.

use kinemacro::analysis::{InputRange, LimitPosition};
use kinemacro_engine::Fault;
use kinemacro_engine::analysis::Excursion;
use kinemacro_engine::tolerance::{Sample, Study};
use kinemacro_engine::units::Units;
use pyo3::prelude::*;

use crate::compiled::{Compiled, borrowed};
use crate::errors::{Raised, Result};
use crate::motions::{Rows, Table};
use crate::waiting::aside;

#[pyfunction]
pub fn overview(py: Python<'_>, compiled: &Compiled, name: String) -> Result<String> {
    let mechanism = compiled.mechanism().clone();
    aside(py, move |_| Ok(kinemacro_cli::overview(&name, &mechanism)))
}

/// The assembled value, the least, the greatest and the period.
type Range = (f64, Option<f64>, Option<f64>, Option<f64>);

#[pyfunction]
pub fn input_range(py: Python<'_>, compiled: &Compiled) -> Result<Option<Range>> {
    let (mechanism, plain) = (compiled.mechanism().clone(), |it: InputRange<f64>| {
        (it.assembled, it.min, it.max, it.period)
    });
    aside(py, move |_| Ok(mechanism.input_range().map(plain)))
}

/// The links, pins and lengths of a loop, its class, and whether it has a change point.
type FourBar = ([String; 4], [String; 4], [f64; 4], String, bool);

#[pyfunction]
pub fn four_bars(py: Python<'_>, compiled: &Compiled) -> Result<Vec<FourBar>> {
    let mechanism = compiled.mechanism().clone();
    aside(py, move |_| {
        let loops = mechanism.four_bars().into_iter();
        Ok(loops
            .map(|it| {
                (
                    it.links,
                    it.pins,
                    it.lengths,
                    format!("{:?}", it.grashof.class),
                    it.grashof.is_change_point,
                )
            })
            .collect())
    })
}

/// The input, the value, and whether that is a maximum.
type Limit = (f64, f64, bool);

/// The two extremes, the advance, the time ratio, and all limit positions.
type Swing = (Limit, Limit, Option<f64>, Option<f64>, Vec<Limit>);

/// The ends of a cycle, whether it repeats, and the swings of its links, slides, outputs and transmission angles.
type Cycle = (f64, f64, bool, [Vec<(String, Option<Swing>)>; 4]);

#[pyfunction]
pub fn summary(py: Python<'_>, compiled: &Compiled) -> Result<Option<Cycle>> {
    let (mechanism, limit) = (compiled.mechanism().clone(), |it: LimitPosition<f64>| {
        (it.input, it.value, it.is_maximum)
    });
    let swing = move |Excursion { extremes: it, limit_positions: all, .. }| {
        (
            limit(it.min),
            limit(it.max),
            it.advance,
            it.time_ratio,
            all.into_iter().map(limit).collect(),
        )
    };
    let swings = move |all: Vec<(String, std::result::Result<Excursion, Fault>)>| {
        all.into_iter().map(|(name, found)| (name, found.ok().map(swing))).collect()
    };
    aside(py, move |_| {
        Ok(mechanism.summary().map(|it| {
            let all = [it.links, it.slides, it.outputs, it.transmissions].map(swings);
            (it.cycle.start(), it.cycle.end(), it.cycle.is_periodic(), all)
        }))
    })
}

/// The stability; the frequency, growth rate and shape of each mode; and the values of the
/// coordinates, the positions of the points and the angles of the links.
type Rest = (String, Vec<(f64, f64, Vec<f64>)>, Vec<f64>, Vec<[f64; 2]>, Vec<f64>);

#[pyfunction]
pub fn rest(py: Python<'_>, compiled: &Compiled, q: Vec<f64>, efforts: Vec<f64>) -> Result<Rest> {
    let mechanism = compiled.mechanism().clone();
    aside(py, move |_| {
        let rest =
            mechanism.rest(&q, &efforts).map_err(|error| Raised::at(&mechanism, &q, error))?;
        let own = rest.state.coordinates.iter().take(mechanism.definition().coordinates.len());
        Ok((
            format!("{:?}", rest.stability).to_lowercase(),
            rest.modes.into_iter().map(|it| (it.frequency, it.growth_rate, it.shape)).collect(),
            own.map(|it| it.value()).collect(),
            rest.state.points.iter().map(|it| it.position().into()).collect(),
            rest.state.links.iter().map(|it| it.angle()).collect(),
        ))
    })
}

/// The fields of a `TurningMoment` of the package, in their order.
#[pyfunction]
pub fn turning_moment(
    py: Python<'_>,
    compiled: &Compiled,
    speed: f64,
    fluctuation: f64,
) -> Result<[f64; 9]> {
    let mechanism = compiled.mechanism().clone();
    aside(py, move |_| {
        let it = mechanism.turning_moment(speed)?;
        let ([least, greatest], [slowest, fastest]) = (it.extremes, it.slowest_and_fastest);
        Ok([
            it.period,
            it.mean,
            least,
            greatest,
            it.power(),
            it.fluctuation,
            slowest,
            fastest,
            it.flywheel(fluctuation),
        ])
    })
}

/// A pose, the ranges of a cycle by name, and the steps in each.
type Grid = (Vec<f64>, Vec<(String, [f64; 2])>, Option<u32>);

/// A table whose first row is of the pose `q`, and whose others are of the cycle. An output has its
/// value, its two bands, and its sensitivities. Also the causes whose tolerances are too wide.
#[pyfunction]
pub fn tolerance<'py>(
    py: Python<'py>,
    compiled: &Compiled,
    tolerances: Vec<(String, f64)>,
    points: Vec<String>,
    grid: Grid,
) -> Result<(Table<'py>, Vec<String>)> {
    let (mechanism, (q, over, steps)) = (compiled.mechanism().clone(), grid);
    let (rows, too_wide) = aside(py, move |_| {
        let mut study = Study::new(&mechanism, &Vec::from_iter(points.iter().map(String::as_str)))?;
        tolerances.iter().try_for_each(|(name, width)| study.set_tolerance(name, *width))?;
        let (cycle, here) = (study.cycle(&q, &borrowed(&over), steps)?, study.sample(&q));
        here.spreads.as_ref().map_err(|fault| Raised::at(&mechanism, &q, fault.clone().into()))?;
        let unit = |dimension| Units::si(&mechanism).of(dimension, 0).symbol;
        let columns = study.outputs().iter().flat_map(|it| {
            let own = ["", ".worst_case", ".rss"]
                .map(|part| (format!("{}{part}", it.name), unit(it.dimension)));
            let per = |by| Units::si(&mechanism).per(it.dimension, by).symbol;
            own.into_iter().chain(
                study
                    .causes()
                    .iter()
                    .map(move |by| (format!("{}.by.{}", it.name, by.name), per(by.dimension))),
            )
        });
        let mut rows = Rows::new(&mechanism, columns, 1 + cycle.len())?;
        for Sample { q, spreads, .. } in [&here].into_iter().chain(&cycle) {
            let values = spreads.iter().flatten().flat_map(|it| {
                [&[it.value, it.worst_case, it.rss], &it.sensitivities[..]].concat()
            });
            rows.push(q.iter().copied().chain(values), spreads.as_ref().err());
        }
        Ok((
            rows,
            study.causes().iter().filter(|it| it.is_too_wide()).map(|it| it.name.clone()).collect(),
        ))
    })?;
    Ok((rows.finish(py), too_wide))
}
