//! Integers and lists of them, between Python and Rust.
//!
//! Whatever has `__index__` is an integer, so those of Sage, numpy and python-flint are, and floats
//! are not. Big ones cross as bytes: decimal would be slow, and Python limits its length.

use cosidon::BigUint;
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyByteArray, PyBytes, PyFrozenSet, PyInt, PyList, PyMapping, PySet, PyString};

use crate::errors::{InputError, LimitError, wrong_type};

/// The most items that are taken from an iterable. An endless one is thus refused, and does not
/// fill the memory. It is the length of the longest word that can be decoded.
const MOST_ITEMS: usize = 1 << 26;
/// Items between two looks for Ctrl-C.
const ITEMS_A_LOOK: usize = 1 << 10;

/// The value as a Python `int`, or `None` if it is no integer.
pub fn try_index<'py>(value: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
    static INDEX: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    if value.is_exact_instance_of::<PyInt>() {
        return Ok(Some(value.clone()));
    }
    let py = value.py();
    match INDEX.import(py, "operator", "index")?.call1((value,)) {
        Ok(integer) => Ok(Some(integer)),
        Err(error) if error.is_instance_of::<PyTypeError>(py) => Ok(None),
        Err(error) => Err(error),
    }
}

fn index<'py>(value: &Bound<'py, PyAny>, what: &str) -> PyResult<Bound<'py, PyAny>> {
    try_index(value)?.ok_or_else(|| wrong_type(what, "an integer", value))
}

/// An integer of either sign. `what` names it in an error.
pub fn signed(value: &Bound<'_, PyAny>, what: &str) -> PyResult<i64> {
    let extracted = index(value, what)?.extract();
    extracted.map_err(|_| LimitError::new_err(format!("{what} does not fit in 64 bits")))
}

/// An integer that is not negative, of any length.
pub fn big(value: &Bound<'_, PyAny>, what: &str) -> PyResult<BigUint> {
    let py = value.py();
    let integer = index(value, what)?;
    if integer.lt(0)? {
        return Err(InputError::new_err(format!("{what} must not be negative")));
    }
    if let Ok(small) = integer.extract::<u64>() {
        return Ok(small.into());
    }
    let bits: usize = integer.call_method0(intern!(py, "bit_length"))?.extract()?;
    let arguments = (bits.div_ceil(u8::BITS as usize), intern!(py, "little"));
    let bytes = integer.call_method1(intern!(py, "to_bytes"), arguments)?;
    Ok(BigUint::from_bytes_le(bytes.cast::<PyBytes>()?.as_bytes()))
}

/// An integer that is not negative, and fits an unsigned type of Rust.
pub fn natural<T: TryFrom<BigUint>>(value: &Bound<'_, PyAny>, what: &str) -> PyResult<T> {
    T::try_from(big(value, what)?).map_err(|_| {
        let bits = size_of::<T>() * u8::BITS as usize;
        LimitError::new_err(format!("{what} does not fit in {bits} bits"))
    })
}

/// As `natural`, for an argument that may be left out.
pub fn optional<T: TryFrom<BigUint>>(
    value: Option<&Bound<'_, PyAny>>,
    what: &str,
) -> PyResult<Option<T>> {
    value.map(|value| natural(value, what)).transpose()
}

/// An argument `n` that is not one integer.
pub fn several_n(value: &Bound<'_, PyAny>) -> PyResult<Vec<usize>> {
    if value.try_iter().is_err() {
        return Err(wrong_type("n", "an integer, a range or a list", value));
    }
    sequence(value, "n", |n| natural(n, "n"))
}

/// Whether the value's items come in no order that its maker chose.
pub fn is_set(value: &Bound<'_, PyAny>) -> bool {
    value.is_instance_of::<PySet>() || value.is_instance_of::<PyFrozenSet>()
}

/// As `collection`, where the order of the items matters.
pub fn sequence<'py, T>(
    value: &Bound<'py, PyAny>,
    what: &str,
    read: impl FnMut(&Bound<'py, PyAny>) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    if is_set(value) {
        return Err(wrong_type(what, "in order, like a list", value));
    }
    collection(value, what, read)
}

/// Reads each item of an iterable.
///
/// Text and mappings are refused. Python would iterate over their characters or their keys, which
/// is never what was meant.
pub fn collection<'py, T>(
    value: &Bound<'py, PyAny>,
    what: &str,
    mut read: impl FnMut(&Bound<'py, PyAny>) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    let py = value.py();
    let no_list = || wrong_type(what, "a list or another iterable", value);
    let is_text = value.is_instance_of::<PyString>()
        || value.is_instance_of::<PyBytes>()
        || value.is_instance_of::<PyByteArray>();
    if is_text || value.cast::<PyMapping>().is_ok() {
        return Err(no_list());
    }
    let iterator = match value.try_iter() {
        Err(error) if error.is_instance_of::<PyTypeError>(py) => return Err(no_list()),
        iterator => iterator?,
    };
    let too_many = || LimitError::new_err(format!("{what} has more than {MOST_ITEMS} items"));
    if value.len().is_ok_and(|length| length > MOST_ITEMS) {
        return Err(too_many());
    }

    let mut items = Vec::new();
    for item in iterator {
        if items.len() == MOST_ITEMS {
            return Err(too_many());
        }
        items.push(read(&item?)?);
        if items.len() % ITEMS_A_LOOK == 0 {
            py.check_signals()?;
        }
    }
    Ok(items)
}

/// A big integer as a Python `int`.
pub fn to_int<'py>(py: Python<'py>, value: &BigUint) -> PyResult<Bound<'py, PyAny>> {
    if let Ok(small) = u64::try_from(value) {
        return Ok(small.into_pyobject(py)?.into_any());
    }
    let mut bytes = Vec::new();
    for digit in value.iter_u64_digits() {
        bytes.extend_from_slice(&digit.to_le_bytes());
    }
    let arguments = (PyBytes::new(py, &bytes), intern!(py, "little"));
    py.get_type::<PyInt>()
        .call_method1(intern!(py, "from_bytes"), arguments)
}

/// A Python list of big integers. Each is freed as it is copied, so a long list is not held twice.
pub fn to_list(py: Python<'_>, values: Vec<BigUint>) -> PyResult<Bound<'_, PyList>> {
    let list = PyList::empty(py);
    for value in values {
        list.append(to_int(py, &value)?)?;
        py.check_signals()?;
    }
    Ok(list)
}
