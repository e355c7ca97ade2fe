//! Long work without the interpreter's lock, in such a way that Ctrl-C is heard.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, mpsc};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use kinemacro_engine::batch::Host;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::Result;

/// How often signals are looked for.
const INTERVAL: Duration = Duration::from_millis(50);
/// That of a main thread, which the compiler's limits are chosen for.
const STACK: usize = 8 << 20;

/// The most threads that one call may use. 0 stands for one to each core.
static THREADS: AtomicUsize = AtomicUsize::new(0);

#[pyfunction]
pub fn set_threads(count: usize) {
    THREADS.store(count, Ordering::Relaxed);
}

/// The most threads that one call may use.
pub fn threads() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    match THREADS.load(Ordering::Relaxed) {
        0 => *CORES.get_or_init(|| thread::available_parallelism().map_or(1, Into::into)),
        count => count,
    }
}

/// The interpreter, as the thread that called from it sees it.
struct Interpreter {
    caller: ThreadId,
    /// When signals were last looked for.
    last: Mutex<Instant>,
    interrupt: OnceLock<PyErr>,
}

impl Host for Interpreter {
    fn goes_on(&self) -> bool {
        if thread::current().id() == self.caller
            && let Ok(mut last) = self.last.lock()
            && last.elapsed() > INTERVAL
        {
            Python::attach(|py| py.check_signals())
                .unwrap_or_else(|error| _ = self.interrupt.set(error));
            *last = Instant::now();
        }
        self.interrupt.get().is_none()
    }

    fn share(&self, most_threads: usize, work: &(dyn Fn() + Sync)) {
        if most_threads > 1 {
            kinemacro_cli::on_threads(threads().min(most_threads), work)
        } else {
            work()
        }
    }
}

/// Does `work`, which asks its host often whether to go on.
pub fn watched<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&dyn Host) -> Result<T> + Send,
) -> Result<T> {
    let host = Interpreter {
        caller: thread::current().id(),
        last: Instant::now().into(),
        interrupt: OnceLock::new(),
    };
    let outcome = py.detach(|| work(&host));
    host.interrupt.into_inner().map_or(outcome, |error| Err(error.into()))
}

/// Does `work`, which cannot stop at every moment, on a thread of its own. After Ctrl-C that thread
/// is told so by its argument, and is left to end by itself.
pub fn aside<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&AtomicBool) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (is_cancelled, (sender, receiver)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
    let flag = is_cancelled.clone();
    let worker = thread::Builder::new().stack_size(STACK);
    worker.spawn(move || _ = sender.send(work(&flag))).map_err(PyErr::from)?;
    let outcome = watched(py, move |host| {
        loop {
            match receiver.recv_timeout(INTERVAL) {
                Ok(outcome) => return outcome,
                Err(mpsc::RecvTimeoutError::Timeout) if host.goes_on() => {}
                Err(_) => {
                    return Err(PyRuntimeError::new_err(
                        "a fault in kinemacro has ended this call",
                    )
                    .into());
                }
            }
        }
    });
    is_cancelled.store(true, Ordering::Relaxed);
    outcome
}
