//! Where the time of a run goes. A run has its own threads, and is driven from one of them.

use std::cell::Cell;
use std::time::Instant;

use serde::Serialize;

/// The contents of `timings.json`, in seconds.
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Timings {
    pub ordering: f64,
    pub assembly: f64,
    pub factorisation: f64,
    pub solves: f64,
    /// The loop over elements and materials in each iteration.
    pub forces: f64,
    pub output: f64,
    /// The floating-point operations of all factorisations.
    pub operations: f64,
}

thread_local! {
    static SPENT: Cell<Timings> = Cell::default();
}

pub(crate) fn add(entry: fn(&mut Timings) -> &mut f64, amount: f64) {
    let mut spent = SPENT.get();
    *entry(&mut spent) += amount;
    SPENT.set(spent);
}

pub(crate) fn timed<T>(entry: fn(&mut Timings) -> &mut f64, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    add(entry, started.elapsed().as_secs_f64());
    result
}

pub(crate) fn spent() -> Timings {
    SPENT.get()
}
