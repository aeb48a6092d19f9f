//! numpy arrays over Rust's memory.
#![allow(unsafe_code)]

use std::any::Any;

use bytemuck::Pod;
use numpy::ndarray::ArrayView1;
use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray1, PyUntypedArrayMethods};
use optread::{Array, Indices};
use pyo3::prelude::*;

use crate::errors::plain_error;

/// The `base` of a view. It holds a clone of the [`Array`], and so keeps that one array alive
/// rather than the whole problem.
#[pyclass(frozen, module = "optread._core")]
struct ArrayOwner(Box<dyn Any + Send + Sync>);

pub fn view<'py, T: Element + Pod>(py: Python<'py>, array: &Array<T>) -> PyResult<Bound<'py, PyAny>> {
    let owner = Bound::new(py, ArrayOwner(Box::new(array.clone())))?;
    // SAFETY: an `Array` never moves or changes, and `owner`, which becomes the view's base, shares
    // this one. The view is made read-only before Python sees it, and numpy refuses to undo that
    // because `ArrayOwner` offers no writable buffer.
    let view = unsafe { PyArray1::borrow_from_array(&ArrayView1::from(&array[..]), owner.into_any()) };
    view.try_readwrite()?.make_nonwriteable();
    Ok(view.into_any())
}

pub fn view_indices<'py>(py: Python<'py>, indices: &Indices) -> PyResult<Bound<'py, PyAny>> {
    match indices {
        Indices::I32(array) => view(py, array),
        Indices::I64(array) => view(py, array),
    }
}

/// Shares the memory behind `object` if it is one of our views, and copies it otherwise.
pub fn adopt<T: Element + Pod>(object: &Bound<'_, PyAny>) -> PyResult<Array<T>> {
    let array = object.cast::<PyArray1<T>>()?;
    if let Ok(owner) = array.getattr(pyo3::intern!(object.py(), "base"))?.cast::<ArrayOwner>()
        && let Some(own) = owner.get().0.downcast_ref::<Array<T>>()
        && array.is_contiguous()
        && (own.as_ptr(), own.len()) == (array.data().cast_const(), array.len())
    {
        return Ok(own.clone());
    }
    let array = array.try_readonly()?;
    match array.as_slice() {
        Ok(items) => Array::copy_of(items).map_err(plain_error),
        Err(_) => gather(&array),
    }
}

pub fn adopt_indices(object: &Bound<'_, PyAny>) -> PyResult<Indices> {
    if object.is_instance_of::<PyArray1<i32>>() {
        Ok(Indices::I32(adopt(object)?))
    } else {
        Ok(Indices::I64(adopt(object)?))
    }
}

/// Copies an array that has gaps or is not aligned, as one over a pickle's buffer may be.
fn gather<T: Element + Pod>(array: &PyReadonlyArray1<'_, T>) -> PyResult<Array<T>> {
    let first = array.data();
    let stride = array.strides()[0];
    let mut items = Vec::new();
    items.try_reserve_exact(array.len()).map_err(|_| plain_error(optread::Error::OutOfMemory))?;
    // SAFETY: numpy keeps item `i` of a vector `i * stride` bytes from the first, the borrow keeps the
    // array alive, and any bytes are a valid `Pod`.
    items.extend((0..array.len()).map(|i| unsafe { first.byte_offset(i as isize * stride).read_unaligned() }));
    Ok(items.into())
}
