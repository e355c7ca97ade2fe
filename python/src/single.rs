//! The base classes of states and their parts. Written in Python, they would take several times as
//! long as a single pose does.

use kinemacro_engine::batch::Single;
use numpy::{PyArray1, PyArrayMethods};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::compiled::Compiled;
use crate::errors::{Raised, Result};
use crate::samples::Samples;

/// The base of `State`.
#[pyclass(frozen, subclass, module = "kinemacro._native")]
pub struct Pose {
    #[pyo3(get, name = "_mechanism")]
    mechanism: Py<PyAny>,
    single: Option<Single>,
}

#[pymethods]
impl Pose {
    /// It solves the state, if `motion` is `q` and its rates for one sample that has one.
    #[new]
    fn new(mechanism: Py<PyAny>, compiled: &Compiled, motion: &Bound<'_, PyTuple>) -> Self {
        let drivers = compiled.mechanism().formulas().drivers.len();
        let mut arguments = Vec::with_capacity(3 * drivers);
        let fit =
            motion.iter_borrowed().all(|given| push_row(&given, drivers, &mut arguments).is_some());
        Self { mechanism, single: fit.then(|| Single::new(&compiled.0, &arguments)).flatten() }
    }

    #[getter(_is_solved)]
    fn is_solved(&self) -> bool {
        self.single.is_some()
    }

    #[pyo3(name = "_as_samples")]
    fn as_samples(&self) -> Result<Samples> {
        let single = self
            .single
            .as_ref()
            .ok_or_else(|| Raised::usage("a state comes from a call of a mechanism"))?;
        Ok(Samples { batch: single.batch()? })
    }
}

/// Adds `given` to `arguments`, if it is plainly a number for each driver.
fn push_row(given: &Bound<'_, PyAny>, drivers: usize, arguments: &mut Vec<f64>) -> Option<()> {
    let number = |it: &Bound<'_, PyAny>| match it.cast::<PyFloat>() {
        Ok(float) => Some(float.value()),
        Err(_) => it.cast::<PyInt>().ok()?.extract().ok(),
    };
    let end = arguments.len() + drivers;
    if let Some(value) = number(given) {
        (drivers == 1 || value == 0.0).then(|| arguments.resize(end, value))?;
    } else if drivers == 1 {
        return None;
    } else if let Ok(list) = given.cast::<PyList>() {
        list.iter().try_for_each(|it| number(&it).map(|it| arguments.push(it)))?;
    } else if let Ok(tuple) = given.cast::<PyTuple>() {
        tuple.iter().try_for_each(|it| number(&it).map(|it| arguments.push(it)))?;
    } else {
        arguments.extend(given.cast_exact::<PyArray1<f64>>().ok()?.to_vec().ok()?);
    }
    (arguments.len() == end).then_some(())
}

/// The base of `Point` and its kin. Its `source` has a method `_read`, which takes a name such as `C.position`.
#[pyclass(frozen, subclass, module = "kinemacro._native")]
pub struct Part {
    #[pyo3(get, name = "_name")]
    name: Py<PyString>,
    #[pyo3(get, name = "_source")]
    source: Py<PyAny>,
}

#[pymethods]
impl Part {
    #[new]
    fn new(name: Py<PyString>, source: Py<PyAny>) -> Self {
        Self { name, source }
    }

    /// The field whose name is that of the part and then `suffix`.
    #[pyo3(name = "_get")]
    fn get<'py>(&self, py: Python<'py>, suffix: &str) -> PyResult<Bound<'py, PyAny>> {
        static FLOAT: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let (source, path) = (self.source.bind(py), [self.name.to_str(py)?, suffix].concat());
        let single = source.cast::<Pose>().ok().and_then(|it| it.get().single.as_ref());
        let Some(numbers) = single.and_then(|it| it.basic(&path)) else {
            return source.call_method1(intern!(py, "_read"), (&path,));
        };
        // This comes first since it imports NumPy, where a failure is an exception and no panic.
        let float = FLOAT.import(py, "numpy", "float64")?;
        match *numbers {
            [only] => float.call1((only,)),
            _ => Ok(PyArray1::from_slice(py, numbers).into_any()),
        }
    }
}
