//! Near-optimal covers, colourings and packings of a graph, with proof of how near, kept current as
//! the graph changes.
//!
//! Build or read a [`Graph`], and [solve](Graph::solve) a [`Problem`] on it. The [`Solution`] has a
//! value, and a proved bound on the optimum. Edit the graph and solve again: the last solution is
//! repaired, which is far cheaper than starting anew. [`SolveOptions`] adds a time limit,
//! cancelling and progress.
//!
//! ```
//! use nearopt::{Graph, Problem};
//!
//! let mut network = Graph::from_edges([("hub", "a"), ("hub", "b")])?;
//! assert!(network.solve(Problem::VertexCover)?.vertices().eq(["hub".into()]));
//!
//! network.add_edge("a", "b")?;
//! let cover = network.solve(Problem::VertexCover)?;
//! assert!(cover.is_optimal() && cover.value() == 2.0);
//! # Ok::<(), nearopt::Error>(())
//! ```

#![cfg_attr(not(any(feature = "internals", feature = "fuzz")), warn(missing_docs))]

mod algo;
mod analysis;
mod api;
mod classes;
mod cli;
mod control;
mod drawing;
mod engine;
mod formats;
#[cfg(any(test, feature = "fuzz"))]
#[doc(hidden)]
pub mod fuzzing;
mod graph;
mod jobs;
mod json;
mod limits;
mod message;
mod problems;
mod public;
mod server;
mod session;
#[cfg(test)]
mod testing;

pub use api::{Error, ErrorKind, Overflow, Pin, Problem, Repair};
pub use cli::run;
pub use public::{
    CancelToken, Graph, Guarantee, Progress, Reason, Solution, SolveOptions, VertexId,
};

/// For this repository's benchmarks. Anything here may change in any release.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::classes::Class;
    pub use crate::control::Control;
    pub use crate::formats::{ReadOptions, Source, read};
    pub use crate::graph::{Adjacency, Change, Csr, Graph, GraphBuilder, Name, Snapshot};
    pub use crate::limits::Limits;
    pub use crate::problems::{
        Algorithm, LiveSolution, Problem, Repair, RepairTask, Repaired, Solution, Start, Task,
        solve,
    };
}
