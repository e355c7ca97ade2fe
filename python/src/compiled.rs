//! A compiled mechanism: where it comes from, its variants, and its names.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use kinemacro_cli::{Document, Source};
use kinemacro_core::model::{Dimension, Name};
use kinemacro_engine::Mechanism;
use kinemacro_engine::batch::Batcher;
use pyo3::prelude::*;

use crate::errors::Result;
use crate::synth::Table;
use crate::waiting::aside;

#[pyclass(frozen, module = "kinemacro._native")]
pub struct Compiled(pub Arc<Batcher>);

/// The mechanism, its name, the text of its statements, and its warnings.
type Loaded = (Compiled, String, String, Vec<String>);

#[pyfunction]
pub fn compile(py: Python<'_>, name: String, text: String, mode: Option<String>) -> Result<Loaded> {
    aside(py, move |_| finish(Document::parse(&name, &text)?, mode))
}

#[pyfunction]
pub fn load(
    py: Python<'_>,
    file: PathBuf,
    module: Option<String>,
    mode: Option<String>,
) -> Result<Loaded> {
    aside(py, move |_| finish(Source { file, module }.load()?, mode))
}

fn finish(document: Document, mode: Option<String>) -> Result<Loaded> {
    let mechanism = in_document(&document, document.source.compile_in_full(mode.as_deref()))?;
    let (text, warnings) =
        (document.listing.definition(), document.listing.warnings(mechanism.warnings()));
    Ok((
        Compiled(Arc::new(Batcher::new(mechanism))),
        document.name.clone(),
        text.to_owned(),
        warnings,
    ))
}

/// `outcome`, whose mistakes in the definition are shown under their lines.
pub fn in_document<T>(document: &Document, outcome: kinemacro_engine::Result<T>) -> Result<T> {
    outcome.map_err(|error| match error {
        kinemacro_engine::Error::Definition(_) => document.failure(error).into(),
        other => other.into(),
    })
}

impl Compiled {
    pub fn mechanism(&self) -> &Mechanism {
        self.0.mechanism()
    }

    fn variant(&self, mechanism: kinemacro_engine::Result<Mechanism>) -> Result<Self> {
        Ok(Self(Arc::new(self.0.variant(mechanism?))))
    }
}

/// Pairs of a name and a value, as the engine takes them.
pub fn borrowed<T: Copy>(pairs: &[(String, T)]) -> Vec<(&str, T)> {
    pairs.iter().map(|(name, value)| (name.as_str(), *value)).collect()
}

#[pymethods]
impl Compiled {
    fn with_params(&self, changes: Vec<(String, f64)>) -> Result<Self> {
        self.variant(self.mechanism().with_params(&borrowed(&changes)))
    }

    fn with_load(&self, name: &str, components: Vec<f64>) -> Result<Self> {
        self.variant(self.mechanism().with_load(name, &components))
    }

    fn with_table(&self, table: &Table) -> Result<Self> {
        self.variant(self.mechanism().with_table(&table.0))
    }

    fn with_units(&self, units: &str) -> Result<Self> {
        self.variant(self.mechanism().with_units(units.parse()?))
    }

    fn inverse(&self, name: &str) -> Result<Self> {
        self.variant(self.mechanism().inverse(name))
    }

    /// By kind of thing, the names in their order.
    fn names(&self) -> HashMap<&'static str, Vec<&str>> {
        fn texts<'a>(names: impl Iterator<Item = &'a Name>) -> Vec<&'a str> {
            names.map(|name| name.text.as_str()).collect()
        }
        let (model, rows) = (self.mechanism().definition(), &self.mechanism().formulas().rows);
        HashMap::from([
            ("drivers", self.mechanism().drivers()),
            ("outputs", texts(rows.iter().map(|&id| &model.coordinates[id].name))),
            (
                "angles",
                texts(
                    model
                        .coordinates
                        .iter()
                        .filter(|it| it.reading.dimension == Dimension::ANGLE)
                        .map(|it| &it.name),
                ),
            ),
            ("points", texts(model.points.iter().map(|it| &it.name))),
            ("fixed", texts(model.points.iter().filter(|it| it.is_fixed()).map(|it| &it.name))),
            ("links", texts(model.links.iter().map(|it| &it.name))),
            ("slides", texts(model.slides.iter().map(|it| &it.name))),
            ("coordinates", texts(model.coordinates.iter().map(|it| &it.name))),
            ("inverses", texts(model.inverses.iter().map(|it| &it.name))),
            ("modes", texts(model.assemblies().map(|it| &it.name))),
        ])
    }

    fn params(&self) -> Vec<(&str, f64)> {
        self.mechanism().params().collect()
    }

    /// Each load, with the number of its components.
    fn loads(&self) -> Vec<(&str, usize)> {
        self.mechanism().loads().map(|(name, components)| (name, components.len())).collect()
    }

    fn assembled(&self) -> Vec<f64> {
        self.mechanism().assembled().to_vec()
    }

    /// Each field of a state: its name, shape and order, and whether it has checks of its own.
    fn fields(&self) -> Vec<(&str, Vec<usize>, usize, bool)> {
        let fields = self.0.catalogue().fields.iter();
        fields
            .map(|it| (it.name.as_str(), it.shape.clone(), it.order as usize, it.can_fail()))
            .collect()
    }

    fn check_dynamics(&self) -> Result<()> {
        Ok(self.0.check_dynamics()?)
    }

    /// The position of `name` among `names`, or the engine's error for a thing of this `kind`.
    #[staticmethod]
    fn find(kind: &str, name: &str, names: Vec<String>) -> Result<usize> {
        const KINDS: [&str; 7] =
            ["input", "driver", "parameter", "load", "link", "column", "result"];
        let kind = KINDS.into_iter().find(|it| *it == kind).unwrap_or("name");
        Ok(kinemacro_engine::find(kind, name, names.iter().map(String::as_str))?)
    }
}
