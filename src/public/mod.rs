//! The public Rust API, as thin wrappers over `api`. Everything exported from here is a promise.

mod graph;
mod id;
mod options;
mod solution;

pub use graph::Graph;
pub use id::VertexId;
pub use options::{CancelToken, Progress, SolveOptions};
pub use solution::{Guarantee, Reason, Solution};
