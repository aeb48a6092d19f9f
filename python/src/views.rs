//! numpy arrays over Rust's memory.
#![allow(unsafe_code)]

use std::any::Any;

use bytemuck::Pod;
use numpy::ndarray::ArrayView1;
use numpy::{Element, PyArray1, PyArrayMethods, PyUntypedArrayMethods};
use optread::Array;
use pyo3::prelude::*;

use crate::errors::plain_error;

/// The `base` of a view. It holds a clone of the [`Array`], and so keeps that one array alive
/// rather than the whole problem.
#[pyclass(frozen, module = "optread._core")]
struct Owner(Box<dyn Any + Send + Sync>);

pub fn view<'py, T: Element + Pod>(py: Python<'py>, array: &Array<T>) -> PyResult<Bound<'py, PyAny>> {
    let owner = Bound::new(py, Owner(Box::new(array.clone())))?;
    // SAFETY: an `Array` never moves or changes, and `owner`, which becomes the view's base, shares
    // this one. The view is made read-only before Python sees it, and numpy refuses to undo that
    // because `Owner` offers no writable buffer.
    let view = unsafe { PyArray1::borrow_from_array(&ArrayView1::from(&array[..]), owner.into_any()) };
    view.call_method1(pyo3::intern!(py, "setflags"), (false,))?;
    Ok(view.into_any())
}

/// Shares the memory behind `object` if it is one of our views, and copies it otherwise.
pub fn adopt<T: Element + Pod>(object: &Bound<'_, PyAny>) -> PyResult<Array<T>> {
    let array = object.cast::<PyArray1<T>>()?;
    if let Ok(owner) = array.getattr("base")?.cast::<Owner>()
        && let Some(own) = owner.get().0.downcast_ref::<Array<T>>()
        && array.is_contiguous()
        && (own.as_ptr(), own.len()) == (array.data().cast_const(), array.len())
    {
        return Ok(own.clone());
    }
    // Arrays from a pickle's buffers need not be aligned.
    let array = object.py().import("numpy")?.call_method1("require", (array, object.py().None(), "CA"))?;
    Array::copy_of(array.cast::<PyArray1<T>>()?.try_readonly()?.as_slice()?).map_err(plain_error)
}
