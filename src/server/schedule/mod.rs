//! When, and on which thread, a request's work runs.
//!
//! The daemon has three long-lived threads, joined by channels:
//!
//! - The **reader** parses each call. It answers those that need no graph, such as `initialize`,
//!   and sends the others to the main loop as a job.
//! - The **main loop** owns the store. It has a queue for each graph name, and runs that graph's
//!   jobs in the order sent. It never waits, and never does work in proportion to a large graph.
//! - The **writer** sends the messages that any thread puts in the outbox.
//!
//! A fourth, in `lsp`, starts when an editor opens a document. From then on the reader's jobs go by
//! way of that thread, so that they keep their order with the changes to documents.
//!
//! A job is a chain of [`Step`]s, and each step says beforehand what it will cost. A light step,
//! such as one edit and its repair, runs on the main loop. For a heavy step, the graph is lent to a
//! new thread, and its later jobs wait until it is back; other graphs go on. A blocked step holds
//! its queue until something that it needs has finished.
//!
//! A full solve is not a step. It runs on a thread of its own with a snapshot, so the graph can be
//! edited meanwhile, and its outcome comes back to the main loop as an [`Event`].
//!
//! Between jobs, the main loop notifies watchers and, when the daemon is idle, starts their
//! background searches.

mod graph_list;
mod graph_queue;
mod job;
mod main_loop;

pub use graph_list::ListResult;
pub use job::{Event, GraphContext, Next, Promise, Step};
pub use main_loop::run;
