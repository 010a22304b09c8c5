//! The state that all threads of the daemon share.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::lsp::EditorThread;
use super::request::Registry;
use super::solver_pool::SolverPool;
use super::transport::Outbox;
use super::waiting_snapshots::WaitingSnapshots;
use crate::api::Settings;

pub struct Daemon {
    pub settings: Settings,
    pub requests: Arc<Registry>,
    pub solvers: Arc<SolverPool>,
    pub waiting: Arc<WaitingSnapshots>,
    pub editor: EditorThread,
    /// The estimated memory of all graphs, kept up to date by the main loop.
    pub stored_bytes: AtomicU64,
    /// Whether `initialize` has started the watchdog on the client's process.
    pub watches_process: AtomicBool,
    pub is_shut_down: AtomicBool,
}

impl Daemon {
    pub fn new(settings: Settings, outbox: Outbox) -> Self {
        Daemon {
            solvers: Arc::new(SolverPool::new(&settings.limits)),
            waiting: Arc::new(WaitingSnapshots::new(&settings.limits)),
            settings,
            requests: Arc::new(Registry::new(outbox)),
            editor: EditorThread::default(),
            stored_bytes: 0.into(),
            watches_process: false.into(),
            is_shut_down: false.into(),
        }
    }

    pub fn outbox(&self) -> &Outbox {
        &self.requests.outbox
    }

    pub fn is_shut_down(&self) -> bool {
        self.is_shut_down.load(Ordering::Relaxed)
    }
}
