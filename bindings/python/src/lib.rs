//! The extension module `recapture._native`. The package's Python code gives it its interface.

#![cfg(feature = "extension")]

use std::ffi::OsString;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyTuple};
use recapture_bindings::{self as jobs, Call, Column, Monitor, Source, Value};

type Reply<'py> = PyResult<Bound<'py, PyAny>>;

/// A [`Source`] as `_data.py` writes it.
#[derive(FromPyObject)]
enum Given {
    Path(String),
    Frame(String, Vec<(String, Vec<String>, Vec<String>)>),
    Contents(String, Vec<u8>),
}

impl From<Given> for Source {
    fn from(given: Given) -> Self {
        let column = |(name, cells, levels)| Column {
            name,
            cells,
            levels,
        };
        match given {
            Given::Path(path) => Self::Path(path),
            Given::Frame(name, columns) => {
                Self::Frame(name, columns.into_iter().map(column).collect())
            }
            Given::Contents(name, bytes) => Self::Contents(name, bytes),
        }
    }
}

/// Does `work` without the GIL, stopping it if a signal's handler raises.
fn reply<'py>(
    py: Python<'py>,
    work: impl FnOnce(&Monitor) -> jobs::Result<Value> + Send + 'static,
) -> Reply<'py> {
    let value = py.detach(|| jobs::watch(work, || Python::attach(|py| py.check_signals())))?;
    object(py, value)
}

fn object(py: Python<'_>, value: Value) -> Reply<'_> {
    match value {
        Value::Number(number) => number.into_bound_py_any(py),
        Value::Text(text) => text.into_bound_py_any(py),
        Value::Bytes(bytes) => Ok(PyBytes::new(py, &bytes).into_any()),
        Value::Numbers(numbers) => numbers.into_bound_py_any(py),
        // A tuple, so that a column of text is known as one even if it holds no text.
        Value::Texts(texts) => Ok(PyTuple::new(py, texts)?.into_any()),
        Value::Record(fields) => {
            let record = PyDict::new(py);
            for (name, value) in fields {
                record.set_item(name, object(py, value)?)?;
            }
            Ok(record.into_any())
        }
    }
}

#[pymodule]
mod _native {
    use super::*;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run(
        py: Python<'_>,
        command: String,
        sources: Vec<Given>,
        arguments: Vec<(String, Vec<String>)>,
    ) -> Reply<'_> {
        let sources = sources.into_iter().map(Source::from).collect();
        let call = Call {
            command,
            sources,
            arguments,
        };
        reply(py, move |monitor| call.run(monitor))
    }

    #[pyfunction]
    fn restore(py: Python<'_>, json: String) -> Reply<'_> {
        reply(py, move |_| jobs::restore(&json))
    }

    #[pyfunction]
    fn render(py: Python<'_>, json: String, format: String, figure: Option<String>) -> Reply<'_> {
        reply(py, move |_| jobs::render(&json, &format, figure.as_deref()))
    }

    #[pyfunction]
    fn save(
        py: Python<'_>,
        json: String,
        path: String,
        figure: Option<String>,
        sources: Vec<String>,
    ) -> Reply<'_> {
        reply(py, move |_| {
            jobs::save(&json, &path, figure.as_deref(), &sources)
        })
    }

    #[pyfunction]
    fn example(py: Python<'_>, name: String) -> Reply<'_> {
        reply(py, move |_| jobs::example(&name))
    }

    #[pyfunction]
    fn catalogue(py: Python<'_>) -> Reply<'_> {
        object(py, jobs::catalogue())
    }

    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| recapture_cli::main(arguments))
    }
}
