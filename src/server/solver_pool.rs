//! The threads of full solves. Each solve gets its own, so none waits for a long one to end. What
//! limits them is the number in flight and the memory that they are expected to take.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use super::thread::{lock, lower_priority, spawn};
use super::waiting_snapshots::HeldSnapshot;
use crate::api::{
    Adjacency, Control, LIGHT_WORK, LimitExceeded, Limits, Snapshot, SolveKind, core_count,
};

pub struct SolverPool {
    max_solves: u64,
    max_bytes: u64,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// The running solves of each [`SolveKind`].
    running: [u64; 3],
    bytes: u64,
    waiting: VecDeque<(u64, Task)>,
    /// Cancelled whenever a client's solve starts.
    background: Control,
}

type Task = Box<dyn FnOnce(Permit) + Send>;

/// A solve's share of the limits. Drop it before answering, so that the next request finds it free.
pub struct Permit {
    pool: Arc<SolverPool>,
    kind: SolveKind,
    bytes: u64,
}

impl SolverPool {
    pub fn new(limits: &Limits) -> Self {
        let (max_solves, max_bytes) = (limits.solves_in_flight, limits.store_bytes);
        SolverPool { max_solves, max_bytes, state: Mutex::default() }
    }

    /// Runs `task`, a solve of `graph`. Past a limit, fixed work waits its turn: to refuse it would
    /// make an answer depend on timing. Other work is refused.
    pub fn run(
        self: &Arc<Self>,
        graph: HeldSnapshot,
        threads: usize,
        kind: SolveKind,
        task: impl FnOnce(Arc<Snapshot>, Permit) + Send + 'static,
    ) -> Result<(), LimitExceeded> {
        let csr = &graph.snapshot.csr;
        let is_large = csr.vertex_count() + csr.edge_count() > LIGHT_WORK;
        let bytes = graph.snapshot.bytes() * threads as u64 * u64::from(is_large);
        let task = move |permit| task(graph.release(), permit);
        let mut state = lock(&self.state);
        if kind != SolveKind::Background {
            std::mem::take(&mut state.background).cancel();
        }
        match self.admit(&mut state, kind, bytes) {
            Ok(()) => {
                let exceeds_cores = state.running.iter().sum::<u64>() > core_count() as u64;
                drop(state);
                self.start(kind, bytes, exceeds_cores, Box::new(task));
            }
            Err(_) if kind == SolveKind::FixedWork => {
                state.waiting.push_back((bytes, Box::new(task)))
            }
            Err(limit) => return Err(limit),
        }
        Ok(())
    }

    fn admit(&self, state: &mut State, kind: SolveKind, bytes: u64) -> Result<(), LimitExceeded> {
        if state.running[kind as usize] >= self.max_solves {
            let what = "the number of solves in flight";
            return Err(LimitExceeded { what, allowed: self.max_solves, flag: "--max-solves" });
        }
        if bytes > 0 && state.bytes > 0 && state.bytes + bytes > self.max_bytes {
            let what = "the memory of the solves in flight, in bytes,";
            return Err(LimitExceeded { what, allowed: self.max_bytes, flag: "--max-store-bytes" });
        }
        state.running[kind as usize] += 1;
        state.bytes += bytes;
        Ok(())
    }

    fn start(self: &Arc<Self>, kind: SolveKind, bytes: u64, exceeds_cores: bool, task: Task) {
        let permit = Permit { pool: self.clone(), kind, bytes };
        spawn("solver", move || {
            match kind {
                SolveKind::Background => lower_priority(19),
                SolveKind::OpenEnded if exceeds_cores => lower_priority(10),
                _ => {}
            }
            task(permit);
        });
    }

    /// A control for a background search, if no solve is running. The next solve cancels it.
    pub fn background_control(&self) -> Option<Control> {
        let state = lock(&self.state);
        (state.running == [0; 3]).then(|| state.background.branch())
    }
}

impl Drop for Permit {
    fn drop(&mut self) {
        let pool = &self.pool;
        let mut state = lock(&pool.state);
        state.running[self.kind as usize] -= 1;
        state.bytes -= self.bytes;
        while let Some(&(bytes, _)) = state.waiting.front()
            && pool.admit(&mut state, SolveKind::FixedWork, bytes).is_ok()
        {
            let (_, task) = state.waiting.pop_front().expect("the front was just seen");
            drop(state);
            pool.start(SolveKind::FixedWork, bytes, false, task);
            state = lock(&pool.state);
        }
    }
}
