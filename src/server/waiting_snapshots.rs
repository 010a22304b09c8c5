//! Counts the snapshots that requests hold while they wait for their turn.
//!
//! Each edit between two such requests means another snapshot. So when they take too much memory,
//! the graphs that they belong to run no further requests until some have had their turn.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::thread::lock;
use crate::api::{Limits, Snapshot};

pub struct WaitingSnapshots {
    max_bytes: u64,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    bytes: u64,
    /// By the graph's name.
    counts: BTreeMap<Arc<str>, usize>,
}

/// A snapshot that is counted until this is dropped.
pub struct HeldSnapshot {
    pub snapshot: Arc<Snapshot>,
    graph: Arc<str>,
    all: Arc<WaitingSnapshots>,
}

impl WaitingSnapshots {
    pub fn new(limits: &Limits) -> Self {
        WaitingSnapshots { max_bytes: limits.store_bytes, state: Mutex::default() }
    }

    pub fn hold(self: &Arc<Self>, graph: &Arc<str>, snapshot: Arc<Snapshot>) -> HeldSnapshot {
        let mut state = lock(&self.state);
        state.bytes += bytes_of(&snapshot);
        *state.counts.entry(graph.clone()).or_default() += 1;
        HeldSnapshot { snapshot, graph: graph.clone(), all: self.clone() }
    }

    /// Whether the requests to `graph` must wait. The store has room for one snapshot of each.
    pub fn holds_up(&self, graph: &str) -> bool {
        let state = lock(&self.state);
        state.bytes > self.max_bytes && state.counts.get(graph).is_some_and(|&count| count > 1)
    }
}

/// Its names may be those of vertices that the graph has lost since.
fn bytes_of(snapshot: &Snapshot) -> u64 {
    snapshot.bytes() + snapshot.names.text_bytes()
}

impl HeldSnapshot {
    /// For work that has got its turn, and is now counted as a running solve.
    pub fn release(self) -> Arc<Snapshot> {
        self.snapshot.clone()
    }
}

impl Drop for HeldSnapshot {
    fn drop(&mut self) {
        let mut state = lock(&self.all.state);
        state.bytes -= bytes_of(&self.snapshot);
        let count = state.counts.get_mut(&self.graph).expect("it was counted");
        *count -= 1;
        if *count == 0 {
            state.counts.remove(&self.graph);
        }
    }
}
