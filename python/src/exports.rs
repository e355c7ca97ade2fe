//! A mechanism in other forms: drawings, code, a MuJoCo model, and formulas.

use kinemacro_cli::Document;
use kinemacro_draw::{Figures, Request};
use kinemacro_engine::batch::ClosedForm;
use kinemacro_engine::{COptions, Precision};
use pyo3::prelude::*;

use crate::compiled::{Compiled, in_document};
use crate::errors::{Raised, Result};
use crate::motions::{End, Start, end};
use crate::waiting::aside;

/// A `_Request` of the package.
#[derive(FromPyObject)]
pub struct View {
    at: Vec<Option<f64>>,
    speeds: Vec<f64>,
    accelerations: Vec<f64>,
    over: Vec<Option<[f64; 2]>>,
    steps: Option<u32>,
    traced: Vec<String>,
    plotted: Vec<String>,
    against: Option<String>,
    centrodes: Option<[String; 2]>,
    run: Option<Start>,
}

/// The SVG of a `diagram`, or else the report; and the early end of its simulation.
#[pyfunction]
pub fn figure(
    py: Python<'_>,
    compiled: &Compiled,
    name: String,
    diagram: Option<String>,
    view: View,
) -> Result<(String, Option<End>)> {
    let (mechanism, mut it) = (compiled.mechanism().clone(), Request::default());
    (it.at, it.speeds, it.accelerations) = (view.at, view.speeds, view.accelerations);
    (it.over, it.steps, it.run) = (view.over, view.steps, view.run.map(Into::into));
    (it.traced, it.plotted) = (view.traced, view.plotted);
    (it.against, it.centrodes) = (view.against, view.centrodes);
    aside(py, move |_| {
        let (diagram, figures) =
            (diagram.map(|it| it.parse()).transpose()?, Figures::new(&name, &mechanism, &it)?);
        let text = diagram.map_or_else(|| Ok(figures.report()), |diagram| figures.svg(diagram))?;
        Ok((text, figures.stop().map(|stop| end(&mechanism, stop))))
    })
}

#[pyfunction]
pub fn to_rust(py: Python<'_>, name: String, text: String) -> Result<String> {
    aside(py, move |_| {
        let document = Document::parse(&name, &text)?;
        Ok(in_document(&document, document.source.to_rust(&name))?.text)
    })
}

/// A header; or if that has a name, it and its `.c` file. The `selection` is of functions and of results.
#[pyfunction]
pub fn to_c(
    py: Python<'_>,
    name: String,
    text: String,
    is_single: bool,
    selection: [Vec<String>; 2],
    header: Option<String>,
) -> Result<Vec<String>> {
    aside(py, move |_| {
        let document = Document::parse(&name, &text)?;
        let mut options =
            COptions::new(&name, if is_single { Precision::Float } else { Precision::Double });
        ([options.functions, options.results], options.definition) = (selection, Some(text));
        let files = match header {
            None => document.source.to_c_with(&options).map(|code| vec![code.text]),
            Some(header) => {
                document.source.to_c_library(&options, &header).map(|it| vec![it.header, it.source])
            }
        };
        in_document(&document, files)
    })
}

/// The XML, and the warnings.
#[pyfunction]
pub fn to_mjcf(
    py: Python<'_>,
    compiled: &Compiled,
    name: String,
    q: Vec<f64>,
) -> Result<(String, Vec<String>)> {
    let mechanism = compiled.mechanism().clone();
    aside(py, move |_| {
        let model =
            mechanism.to_mjcf(&name, &q).map_err(|error| Raised::at(&mechanism, &q, error))?;
        Ok((model.xml, model.warnings))
    })
}

#[pyclass(frozen, module = "kinemacro._native")]
pub struct Formulas(ClosedForm);

#[pyfunction]
pub fn closed_form(py: Python<'_>, compiled: &Compiled, symbolic: Vec<String>) -> Result<Formulas> {
    let batcher = compiled.0.clone();
    aside(py, move |_| {
        Ok(Formulas(batcher.closed_form(&Vec::from_iter(symbolic.iter().map(String::as_str)))?))
    })
}

/// The id, name, operands and values of an operation.
type Operation = (usize, &'static str, Vec<usize>, Vec<f64>);

#[pymethods]
impl Formulas {
    /// The operations that a field needs, and the ids of its numbers by rows.
    fn formula(&self, field: usize) -> Result<(Vec<Operation>, Vec<usize>)> {
        let (operations, roots) = self.0.formula(field)?;
        let operations = operations
            .into_iter()
            .map(|it| (it.id, it.name, it.operands.clone(), it.values.clone()));
        Ok((operations.collect(), roots.to_vec()))
    }
}
