//! A method in memory.

use ierk::Real;
use ierk::tableau::{Error, FileFormat, ReadOptions, read};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Numbers as exact expressions, each with its nearest float.
type Row = Vec<(String, f64)>;
/// A, b, the embedded weights and the row sums.
type Coefficients = (Vec<Row>, Row, Option<Row>, Row);

#[pyclass(frozen, module = "ierk._core")]
pub(crate) struct Family(pub(crate) ierk::Family);

/// The caller never saw the text, which has an entry on each line, so the entry stands in for its place.
fn value_error(error: Error) -> PyErr {
    let line = error.position().and_then(|(line, _)| error.text().lines().nth(line - 1));
    let entry = line.filter(|line| line.len() < 200 && !line.ends_with(['[', '{']));
    let place = entry.map(|entry| format!(", in {}", entry.trim().trim_end_matches(',')));
    let hint = error.hint().map(|hint| format!("\nhint: {hint}"));
    PyValueError::new_err(error.message().to_owned() + &place.unwrap_or_default() + &hint.unwrap_or_default())
}

#[pymethods]
impl Family {
    /// Reads a tableau file.
    #[new]
    fn new(python: Python<'_>, origin: &str, json: &str) -> PyResult<Self> {
        let mut options = ReadOptions::default();
        options.format = Some(FileFormat::Json);
        python.detach(|| read(origin, json.as_bytes(), &options)).map(Self).map_err(value_error)
    }

    fn origin(&self) -> &str {
        self.0.origin()
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn to_latex(&self) -> String {
        self.0.notebook_latex()
    }

    fn parameters(&self) -> Vec<(String, Option<String>)> {
        let default = |name: &str| self.0.default(name).as_ref().map(Real::to_string);
        self.0.parameters().iter().map(|name| (name.clone(), default(name))).collect()
    }

    /// The part with this role at the defaults of the parameters, if the method has it.
    fn part(&self, python: Python<'_>, role: &str) -> PyResult<Option<Coefficients>> {
        let tableau = python.detach(|| self.0.tableau()).map_err(value_error)?;
        let row =
            |values: &Vec<Real>| values.iter().map(|value| (value.to_string(), value.to_f64())).collect();
        Ok(tableau.parts().find(|(own, _)| own.name() == role).map(|(_, part)| {
            (
                part.a.iter().map(row).collect(),
                row(&part.b),
                part.b_embedded.as_ref().map(row),
                row(&part.abscissae()),
            )
        }))
    }
}
