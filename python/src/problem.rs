//! `Problem`.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::collections::{self, class_methods};
use crate::delegate;
use crate::errors::plain_error;
use crate::matrices::{CscMatrix, SymmetricMatrix};
use crate::names::Names;
use crate::state::State;

type Any<'py> = PyResult<Bound<'py, PyAny>>;
type Keywords<'py> = Bound<'py, PyDict>;

/// An optimization problem. It never changes, and its arrays are read-only views.
///
///     min or max   offset + c'x + ½ x'Qx
///     subject to   row_lower ≤ Ax + ½ x'Qᵢx ≤ row_upper
///                  col_lower ≤ x ≤ col_upper,  integrality, SOS, indicators
///                  x[cone.columns] ∈ cone
///                  x₁A₁ + … + xₙAₙ − A₀ ⪰ 0
///
/// Get one from `optread.read`, or build one from keyword arguments named like its attributes.
#[pyclass(frozen, weakref, eq, module = "optread")]
pub struct Problem {
    pub inner: optread::Problem,
    #[pyo3(get)]
    row_names: Names,
    #[pyo3(get)]
    col_names: Names,
    /// What was doubtful in the file.
    #[pyo3(get)]
    warnings: Py<PyTuple>,
    origin: Option<Py<PyDict>>,
}

impl PartialEq for Problem {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl Problem {
    pub fn with(inner: optread::Problem, origin: Option<Py<PyDict>>, warnings: Py<PyTuple>) -> Self {
        Self { row_names: (&inner.row_names).into(), col_names: (&inner.col_names).into(), inner, warnings, origin }
    }
}

/// Calls a Python function with the problem and the method's own arguments.
fn forward<'py>(
    this: &Bound<'py, Problem>,
    module: &str,
    function: &str,
    args: &[&Bound<'py, PyAny>],
    keywords: Option<&Keywords<'py>>,
) -> Any<'py> {
    let args = PyTuple::new(this.py(), [&[this.as_any()], args].concat())?;
    let function = crate::interpreter::import(this.py(), &format!("optread.{module}"))?.getattr(function)?;
    crate::interpreter::call(&function, args, keywords)
}

macro_rules! problem_methods {
    (values { $($value:ident)* } collections { $($field:ident: $class:ident)* } $($methods:tt)*) => {
        class_methods! {
            Problem {
                $(
                    #[getter]
                    fn $value<'py>(&self, py: Python<'py>) -> Any<'py> {
                        self.inner.$value.save(py)
                    }
                )*
                $(
                    #[getter]
                    fn $field(&self) -> collections::$class {
                        collections::$class(self.inner.$field.clone(), self.inner.c.len())
                    }
                )*
                $($methods)*
            }
        }
    };
}

problem_methods! {
    values { name objective_name sense offset c col_lower col_upper row_lower row_upper integrality row_kind lazy_level }
    collections {
        quadratic_constraints: QuadraticConstraints
        cones: Cones
        sos: SosSets
        indicators: Indicators
        blocks: Blocks
        objectives: Objectives
        piecewise_objectives: PiecewiseObjectives
        general_constraints: GeneralConstraints
    }

    #[new]
    #[pyo3(signature = (**parts))]
    fn new(py: Python<'_>, parts: Option<&Keywords>) -> PyResult<Self> {
        let new_state = crate::interpreter::import(py, "optread._build")?.getattr("new_state")?;
        Self::_from_state(&crate::interpreter::call(&new_state, (), parts)?)
    }

    /// Validates the state. Its keys `origin` and `warnings` may be left out.
    #[staticmethod]
    fn _from_state(state: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (py, inner) = (state.py(), optread::Problem::load(state)?);
        py.detach(|| inner.validate()).map_err(plain_error)?;
        let get = |key: &str| state.call_method1("get", (key,));
        let warnings: Option<Py<PyTuple>> = get("warnings")?.extract()?;
        Ok(Self::with(inner, get("origin")?.extract()?, warnings.unwrap_or_else(|| PyTuple::empty(py).unbind())))
    }

    fn _state<'py>(&self, py: Python<'py>) -> Any<'py> {
        let state = self.inner.save(py)?;
        state.set_item("origin", &self.origin)?;
        state.set_item("warnings", &self.warnings)?;
        Ok(state)
    }

    #[getter(A)]
    fn a(&self) -> CscMatrix {
        CscMatrix(self.inner.a.clone())
    }

    #[getter(Q)]
    fn q(&self, py: Python<'_>) -> PyResult<Option<SymmetricMatrix>> {
        self.inner.q.as_ref().map(|tril| SymmetricMatrix::of(py, tril)).transpose()
    }

    /// `LP`, `QP`, `QCP`, `SOCP`, `CP`, `SDP` or `NLP`, with `MI` in front if there are discrete choices.
    #[getter]
    fn kind(&self) -> String {
        self.inner.kind()
    }

    /// The sizes, and the sections and sets of the file.
    #[getter]
    fn summary<'py>(&self, py: Python<'py>) -> Any<'py> {
        let optread::Problem { name, objective_name, sense, .. } = &self.inner;
        delegate(py, "_summary", "summary_from", (name, objective_name, sense.save(py)?, self.inner.counts().save(py)?, &self.origin))
    }

    /// A problem with these attributes changed. It shares the other arrays.
    #[pyo3(signature = (**changes))]
    fn replace<'py>(this: &Bound<'py, Self>, changes: Option<&Keywords<'py>>) -> Any<'py> {
        forward(this, "_build", "replace", &[], changes)
    }

    /// Writes MPS or sparse SDPA to a path or a file object, so that it reads back equal.
    ///
    /// The format and the compression follow the suffix. Keywords: `format`, `layout`, `compression`,
    /// `names`, `threads`, `progress`. Raises `UnsupportedError` for what the format cannot hold.
    #[pyo3(signature = (target, **options))]
    fn write<'py>(this: &Bound<'py, Self>, target: &Bound<'py, PyAny>, options: Option<&Keywords<'py>>) -> Any<'py> {
        forward(this, "_write", "write", &[target], options)
    }

    /// The objective at `x`, with its offset and in its own sense.
    fn objective_value<'py>(this: &Bound<'py, Self>, x: &Bound<'py, PyAny>) -> Any<'py> {
        forward(this, "_handoff.objective", "objective_value", &[x], None)
    }

    /// Keyword arguments for `scipy.optimize.milp`, which minimizes and has no offset: get the
    /// objective from `objective_value(result.x)`.
    fn to_scipy<'py>(this: &Bound<'py, Self>) -> Any<'py> {
        forward(this, "_handoff.scipy", "to_scipy", &[], None)
    }

    /// A `highspy.Highs` that holds the problem, with sense and offset, and with its log off.
    fn to_highs<'py>(this: &Bound<'py, Self>) -> Any<'py> {
        forward(this, "_handoff.highs", "to_highs", &[], None)
    }

    /// `(P, q, A, b, cones)` for `clarabel.DefaultSolver`, which minimizes and has no offset: get the
    /// objective from `objective_value(solution.x)`.
    fn to_clarabel<'py>(this: &Bound<'py, Self>) -> Any<'py> {
        forward(this, "_handoff.clarabel", "to_clarabel", &[], None)
    }

    /// A `cvxpy.Problem`, with sense and offset. The columns are its `var_dict["x"]`.
    fn to_cvxpy<'py>(this: &Bound<'py, Self>) -> Any<'py> {
        forward(this, "_handoff.cvxpy", "to_cvxpy", &[], None)
    }

    /// Draws where the nonzeros are, and returns the matplotlib figure. It is saved to `path` if given.
    #[pyo3(signature = (path = None))]
    fn plot<'py>(this: &Bound<'py, Self>, path: Option<&Bound<'py, PyAny>>) -> Any<'py> {
        forward(this, "_plot", "plot", path.as_slice(), None)
    }

    fn _repr_html_<'py>(this: &Bound<'py, Self>) -> Any<'py> {
        forward(this, "_display", "as_html", &[], None)
    }
}
