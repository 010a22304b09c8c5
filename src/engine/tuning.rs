//! The tuning values of the driver and the portfolio. Like those of every `tuning.rs`, they decide
//! speed and quality, never truth.
//!
//! *Work* is counted in the steps of a [`Meter`](crate::control::Meter), about one look at a
//! neighbour each. A *size* is a number of vertices plus edges, and is the unit of each [`Linear`]
//! unless its comment names another.

use super::linear::Linear;

/// About the work that one thread does in a second. It never decides an untimed answer.
pub const WORK_PER_SECOND: f64 = 5e8;
/// About the work of a greedy pass over a graph, or of setting a search up on it.
pub const PASS_WORK: Linear = Linear::new(0, 30);
/// Under a deadline, the most of the time left that a stage takes when others must follow it.
pub const STAGE_SHARE: f64 = 0.5;

// The driver.

/// About the nanoseconds for each unit of size that setting a search up takes.
pub const SETUP_NANOS: u64 = 100;
/// About the nanoseconds for each unit of size that a bound on the whole graph takes.
pub const BOUNDING_NANOS: u64 = 250;
/// Closing a solve costs this many times as much for a vertex as for an edge.
pub const CLOSING_EDGES_PER_VERTEX: usize = 6;
/// About the nanoseconds for each vertex that recording and sending an answer take.
pub const ANSWERING_NANOS: u64 = 150;
/// So many nanoseconds of that may pass the deadline, as a short limit has none to spare.
pub const TOLERATED_DELAY_NANOS: u64 = 30_000_000;
/// The work for proving the guarantees from obstructions, before their own algorithms run instead.
pub const GUARANTEE_WORK: Linear = Linear::new(1_000_000, 40);
/// The work for the last attempt at that, which even a stopped solve makes.
pub const FINAL_PROVING_WORK: u64 = 20_000;

// The portfolio.

/// The work of the first round.
pub const FIRST_ROUND_WORK: Linear = Linear::new(50_000, 20);
/// Each round is this many times as long as the last.
pub const ROUND_GROWTH: u64 = 3;
/// Rounds grow no longer than this, so that progress is reported and priorities keep up.
pub const LONGEST_ROUND_WORK: Linear = Linear::new(100_000_000, 4000);
/// A search has stalled once it has spent its work divided by this without a gain.
pub const STALL_DIVISOR: u64 = 8;
/// It still goes on if a gap is at most one unit more than this share of the value.
pub const NARROW_GAP: f64 = 0.05;
/// With no deadline, the search plans for this multiple of the work that it has done.
pub const UNTIMED_OUTLOOK_FACTOR: f64 = 100.0;
/// A search's speed is measured as if it had first done this much work at the usual speed.
pub const SPEED_PRIOR_WORK: f64 = 2e6;
/// A search is left out if its shortest turn needs more than this share of the work that is left.
pub const MAX_SAVED_SHARE: f64 = 0.5;
/// The priority of a search that gains nothing while another does. The best one's is higher by 1.
pub const LEAST_PRIORITY: f64 = 0.15;
/// The priority of a search whose prospect is good.
pub const GOOD_PRIORITY: f64 = 3.0;
/// The share of its old priority that a search keeps after a round.
pub const PRIORITY_MEMORY: f64 = 0.3;
/// What a better bound counts for in a gain, beside a value that is better by as much.
pub const WORTH_OF_BOUND: f64 = 0.2;
/// A proof that is within reach weighs this many times as much as all other searches together.
pub const PROOF_WEIGHT: f64 = 16.0;

/// The shares that a search can claim, by how much it is expected to gain on the kind of graph.
pub mod shares {
    pub const MINOR: f64 = 0.2;
    pub const BASIC: f64 = 1.0;
    pub const MODERATE: f64 = 2.0;
    pub const MAJOR: f64 = 4.0;
    pub const LEADING: f64 = 20.0;
}
