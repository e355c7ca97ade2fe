//! Synthesis, and the tables that it and the dynamics read.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use kinemacro_cli::Document;
use kinemacro_engine::synth::{Design, Fit, Function, Hooks, Linkage, Motion, QuickReturn};
use kinemacro_engine::table;
use pyo3::prelude::*;

use crate::compiled::in_document;
use crate::errors::Result;
use crate::waiting::{aside, threads};

#[pyclass(frozen, module = "kinemacro._native")]
pub struct Table(pub table::Table);

#[pymethods]
impl Table {
    /// Reads the `text` of a table, or else the file at `path`.
    #[new]
    fn new(
        py: Python<'_>,
        path: PathBuf,
        text: Option<String>,
        columns: Vec<String>,
        units: Vec<String>,
    ) -> Result<Self> {
        aside(py, move |_| {
            let table = match text {
                Some(text) => table::Table::read(&path.to_string_lossy(), text.as_bytes())?,
                None => kinemacro_cli::read_table(&path, &[])?,
            };
            let table = if columns.is_empty() { table } else { table.with_columns(&columns)? };
            Ok(Self(table.with_units(&units)?))
        })
    }
}

/// The text of a definition, and its findings.
type Designed = (String, Vec<String>);

fn designed(design: Design) -> Designed {
    (design.text(), design.findings)
}

/// The kind of linkage that has this `name`, of the two that a problem offers.
fn linkage(
    name: Option<String>,
    four_bar: &str,
    other: (&str, Linkage),
) -> Result<Option<Linkage>> {
    let find = |name: String| {
        kinemacro_engine::find("linkage", &name.replace('_', "-"), [four_bar, other.0])
    };
    Ok(name.map(find).transpose()?.map(|at| [Linkage::FourBar, other.1][at]))
}

#[derive(FromPyObject)]
pub enum Points<'py, T> {
    Table(Bound<'py, Table>),
    Listed(Vec<T>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct FunctionOptions {
    linkage: Option<String>,
    ground: Option<f64>,
    chebyshev: Option<u16>,
    input_range: Option<[f64; 2]>,
    output_range: Option<[f64; 2]>,
    max_error: Option<f64>,
}

#[pyfunction]
pub fn function(
    py: Python<'_>,
    pairs: Points<'_, [f64; 2]>,
    options: FunctionOptions,
) -> Result<Designed> {
    let FunctionOptions { input_range, output_range, .. } = options;
    let kind = linkage(options.linkage, "four-bar", ("slider-crank", Linkage::SliderCrank))?;
    let mut it = match pairs {
        Points::Table(table) => {
            Function::from_table(&table.get().0, kind, input_range, output_range)?
        }
        Points::Listed(pairs) => Function::new(kind.unwrap_or(Linkage::FourBar), &pairs),
    };
    (it.ground, it.chebyshev, it.max_error) =
        (options.ground, options.chebyshev, options.max_error);
    aside(py, move |_| Ok(designed(it.design()?)))
}

#[pyfunction]
pub fn motion(
    py: Python<'_>,
    poses: Points<'_, [f64; 3]>,
    fixed: Vec<[f64; 2]>,
    moving: Vec<[f64; 2]>,
) -> Result<Designed> {
    let mut it = match poses {
        Points::Table(table) => Motion::from_table(&table.get().0)?,
        Points::Listed(poses) => Motion::new(&poses),
    };
    (it.fixed, it.moving) = (fixed, moving);
    aside(py, move |_| Ok(designed(it.design()?)))
}

/// The `sizes` are the swing, the stroke, the rocker and the least transmission angle.
#[pyfunction]
pub fn quick_return(
    py: Python<'_>,
    ratio: f64,
    sizes: [Option<f64>; 4],
    kind: Option<String>,
) -> Result<Designed> {
    let mut it = QuickReturn::new(ratio);
    [it.swing, it.stroke, it.rocker, it.min_transmission] = sizes;
    it.linkage = linkage(kind, "crank-rocker", ("slotted-lever", Linkage::SlottedLever))?;
    aside(py, move |_| Ok(designed(it.design()?)))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct FitOptions {
    follow: Vec<String>,
    untimed: bool,
    unordered: bool,
    vary: Vec<String>,
    fix: Vec<String>,
    bounds: Vec<(String, [f64; 2])>,
    /// One without a name is for all that are followed.
    max_error: Vec<(Option<String>, f64)>,
    restarts: u32,
    seed: u64,
}

#[pyfunction]
pub fn fit(
    py: Python<'_>,
    name: String,
    text: String,
    target: &Table,
    options: FitOptions,
) -> Result<Designed> {
    let FitOptions { max_error, .. } = options;
    let mut it = Fit::new(&text, target.0.clone());
    (it.follow, it.untimed, it.unordered) = (options.follow, options.untimed, options.unordered);
    (it.vary, it.fix, it.bounds) = (options.vary, options.fix, options.bounds);
    (it.restarts, it.seed) = (options.restarts, options.seed);
    aside(py, move |is_cancelled| {
        let document = Document::parse(&name, &text)?;
        for (name, error) in max_error {
            let all = || {
                Ok(in_document(&document, it.error_scales())?
                    .into_iter()
                    .map(|it| it.name)
                    .collect())
            };
            let names: Result<Vec<_>> = name.map_or_else(all, |name| Ok(vec![name]));
            it.max_error.extend(names?.into_iter().map(|name| (name, error)));
        }
        in_document(&document, it.design_with(&Search { is_cancelled })).map(designed)
    })
}

struct Search<'a> {
    is_cancelled: &'a AtomicBool,
}

impl Hooks for Search<'_> {
    fn search(&self, starts: u32, try_start: &(dyn Fn() -> bool + Sync)) {
        let work = || while !self.is_cancelled.load(Ordering::Relaxed) && try_start() {};
        kinemacro_cli::on_threads(threads().min(starts as usize), &work);
    }
}
