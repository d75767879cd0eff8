//! Runs a solve without the interpreter, coming back to it now and then for signals and progress.

use std::ops::ControlFlow;

use pyo3::exceptions::PyStopIteration;
use pyo3::prelude::*;
use tourcut::{Callback, Progress};
use tourcut_files::roads::Watch;

/// Seconds between two visits. Each may wait 5 ms for a busy Python thread.
const PAUSE: f64 = 0.1;

/// Stops solves from any thread. They return the best that they have.
#[pyclass(frozen, module = "tourcut")]
pub struct CancelToken(pub tourcut::CancelToken);

#[pymethods]
impl CancelToken {
    #[new]
    fn new() -> Self {
        Self(tourcut::CancelToken::new())
    }

    /// Stops every solve that was given this token, now and until `reset`.
    fn cancel(&self) {
        self.0.cancel();
    }

    /// Makes the token usable for another solve.
    fn reset(&self) {
        self.0.reset();
    }

    /// Whether it is set.
    #[getter]
    fn cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

/// Runs `work`, which may wait for a routing server, until it ends or a signal's handler raises an exception.
pub fn waiting<T: Send>(py: Python<'_>, work: impl FnOnce(Watch<'_>) -> T + Send) -> PyResult<T> {
    let mut raised = None;
    let mut watch = |_| match Python::try_attach(|py| py.check_signals()) {
        Some(Ok(())) => ControlFlow::Continue(()),
        stopped => {
            raised = stopped.and_then(Result::err);
            ControlFlow::Break(())
        }
    };
    let result = py.detach(|| work(&mut watch));
    raised.map_or(Ok(result), Err)
}

/// Returns what `work` does, and the exception of a signal handler or of `progress` that stopped it, if one did.
pub fn watched<T: Send>(
    py: Python<'_>,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(Callback<'_>) -> T + Send,
) -> (T, Option<PyErr>) {
    let visit = |py: Python<'_>, news: &Progress| {
        py.check_signals()?;
        let arguments = (news.cost, news.lower_bound, news.gap(), news.iterations, news.seconds, news.fraction);
        progress.as_ref().map_or(Ok(()), |progress| progress.call1(py, arguments).map(drop))
    };
    let (mut raised, mut due, mut awaits_routes) = (None, PAUSE, progress.is_some());
    let mut callback = |news: &Progress| {
        let first_routes = awaits_routes && news.cost.is_some();
        awaits_routes &= !first_routes;
        if news.seconds < due && !first_routes {
            return ControlFlow::Continue(());
        }
        let began = std::time::Instant::now();
        // An interpreter that is shutting down can't be visited, and wants no result.
        let visited = Python::try_attach(|py| visit(py, news));
        // Counted from the visit's end, so that a slow callback leaves the solve some time.
        due = news.seconds + began.elapsed().as_secs_f64() + PAUSE;
        match visited {
            Some(Ok(())) => ControlFlow::Continue(()),
            stopped => {
                raised = stopped.and_then(Result::err);
                ControlFlow::Break(())
            }
        }
    };
    let result = py.detach(|| work(&mut callback));
    (result, raised.filter(|error| !error.is_instance_of::<PyStopIteration>(py)))
}
