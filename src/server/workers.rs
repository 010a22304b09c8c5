//! Threads for slow work. Each solve gets one of its own, so none waits for a long one to end; what
//! bounds them is the number in flight and the memory that they are expected to take.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, LazyLock, Mutex};

use super::lock;
use crate::control::Control;
use crate::graph::{Adjacency, Csr};
use crate::limits::{LimitExceeded, Limits, graph_bytes};
use crate::session::{LIGHT_WORK, Pace};

const STACK_BYTES: usize = 2 << 20;

pub struct Workers {
    most_solves: u64,
    most_bytes: u64,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// The running solves of each [`Pace`].
    running: [u64; 3],
    bytes: u64,
    waiting: VecDeque<(u64, Task)>,
    /// Cancelled whenever a client's solve starts.
    background: Control,
}

type Task = Box<dyn FnOnce(Permit) + Send>;

/// A solve's share of the limits. Drop it before answering, so that the next request finds it free.
pub struct Permit {
    workers: Arc<Workers>,
    pace: Pace,
    bytes: u64,
}

impl Workers {
    pub fn new(limits: &Limits) -> Self {
        let (most_solves, most_bytes) = (limits.solves_in_flight, limits.store_bytes);
        Workers { most_solves, most_bytes, state: Mutex::default() }
    }

    /// Runs `task`, a solve of `graph`. Past a limit, fixed work waits its turn: to refuse it would
    /// make an answer depend on timing. Other work is refused.
    pub fn solve(
        self: &Arc<Self>,
        graph: &Csr,
        threads: usize,
        pace: Pace,
        task: impl FnOnce(Permit) + Send + 'static,
    ) -> Result<(), LimitExceeded> {
        let (vertices, edges) = (graph.vertex_count(), graph.edge_count());
        let is_large = vertices + edges > LIGHT_WORK;
        let bytes =
            graph_bytes(vertices as u64, edges as u64) * threads as u64 * u64::from(is_large);
        let mut state = lock(&self.state);
        if pace != Pace::Background {
            std::mem::take(&mut state.background).cancel();
        }
        match self.admit(&mut state, pace, bytes) {
            Ok(()) => {
                let is_crowded = state.running.iter().sum::<u64>() > *CORES as u64;
                drop(state);
                self.start(pace, bytes, is_crowded, Box::new(task));
            }
            Err(_) if pace == Pace::Fixed => state.waiting.push_back((bytes, Box::new(task))),
            Err(limit) => return Err(limit),
        }
        Ok(())
    }

    fn admit(&self, state: &mut State, pace: Pace, bytes: u64) -> Result<(), LimitExceeded> {
        if state.running[pace as usize] >= self.most_solves {
            let what = "the number of solves in flight";
            return Err(LimitExceeded { what, allowed: self.most_solves, flag: "--max-solves" });
        }
        if bytes > 0 && state.bytes > 0 && state.bytes + bytes > self.most_bytes {
            let what = "the memory of the solves in flight, in bytes,";
            return Err(LimitExceeded {
                what,
                allowed: self.most_bytes,
                flag: "--max-store-bytes",
            });
        }
        state.running[pace as usize] += 1;
        state.bytes += bytes;
        Ok(())
    }

    fn start(self: &Arc<Self>, pace: Pace, bytes: u64, is_crowded: bool, task: Task) {
        let permit = Permit { workers: self.clone(), pace, bytes };
        spawn("solver", move || {
            match pace {
                Pace::Background => lower_priority(19),
                Pace::Open if is_crowded => lower_priority(10),
                _ => {}
            }
            task(permit);
        });
    }

    /// A control for background work, if no solve at all is running.
    pub fn spare_time(&self) -> Option<Control> {
        let state = lock(&self.state);
        (state.running == [0; 3]).then(|| state.background.branch())
    }
}

impl Drop for Permit {
    fn drop(&mut self) {
        let workers = &self.workers;
        let mut state = lock(&workers.state);
        state.running[self.pace as usize] -= 1;
        state.bytes -= self.bytes;
        while let Some(&(bytes, _)) = state.waiting.front()
            && workers.admit(&mut state, Pace::Fixed, bytes).is_ok()
        {
            let (_, task) = state.waiting.pop_front().expect("the front was just seen");
            drop(state);
            workers.start(Pace::Fixed, bytes, false, task);
            state = lock(&workers.state);
        }
    }
}

/// Runs `work` on a new thread or, if the system has none to give, on this one.
pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) {
    spawn_boxed(name, Box::new(work));
}

fn spawn_boxed(name: &str, work: Box<dyn FnOnce() + Send>) {
    let slot = Arc::new(Mutex::new(Some(work)));
    let run = move || {
        let work = lock(&slot).take();
        // A request that a panic leaves unanswered answers itself.
        work.map(|work| catch_unwind(AssertUnwindSafe(work)));
    };
    let builder = std::thread::Builder::new().name(name.into()).stack_size(STACK_BYTES);
    if let Err(error) = builder.spawn(run.clone()) {
        tracing::warn!(%error, name, "no thread to be had");
        run();
    }
}

static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

/// The threads of a timed or exact solve that does not say.
pub fn default_threads() -> usize {
    (*CORES).min(4)
}

/// On Linux, a priority belongs to one thread and those that it starts.
fn lower_priority(_niceness: i32) {
    // SAFETY: `nice` takes no pointer.
    #[cfg(target_os = "linux")]
    unsafe {
        libc::nice(_niceness)
    };
}

/// By default glibc reserves 64 MB of addresses for each of many threads, and keeps what each frees.
pub fn tune_allocator() {
    // SAFETY: `mallopt` takes no pointer, and no other thread has started yet.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 8)
    };
}
