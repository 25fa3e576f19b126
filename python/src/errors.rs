//! The library's errors as Python's exceptions.

use std::any::Any;

use cosidon::ErrorKind;
use pyo3::exceptions::PyTypeError;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(cosidon._errors, Error);
import_exception!(cosidon._errors, NegativeError);
import_exception!(cosidon._errors, InputError);
import_exception!(cosidon._errors, LimitError);
import_exception!(cosidon._errors, DeviceError);

/// The exception for an error of the library.
pub fn exception(error: cosidon::Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Negative => NegativeError::new_err(message),
        ErrorKind::Input => InputError::new_err(message),
        ErrorKind::Limit => LimitError::new_err(message),
        ErrorKind::Device => DeviceError::new_err(message),
        _ => Error::new_err(message),
    }
}

/// The exception for a panic, which is a fault of ours and must not end the interpreter.
pub fn internal_fault(panic: &(dyn Any + Send)) -> PyErr {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let message = formatted.or(panic.downcast_ref::<&str>().copied());
    let message = message.unwrap_or("no cause is known");
    Error::new_err(format!("a fault inside cosidon: {message}"))
}

/// Says that `what` must be `expected`, and which type it has instead.
pub fn wrong_type(what: &str, expected: &str, value: &Bound<'_, PyAny>) -> PyErr {
    match value.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("{what} must be {expected}, not {name}")),
        Err(error) => error,
    }
}

/// The value that a name stands for, or an error that lists the names.
pub fn one_of<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let mut names = Vec::new();
    for &(known, value) in choices {
        if known == name {
            return Ok(value);
        }
        names.push(format!("{known:?}"));
    }
    let names = names.join(", ");
    Err(InputError::new_err(format!(
        "{what} must be one of {names}, not {name:?}"
    )))
}
