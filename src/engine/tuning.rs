//! The tuning values of the driver and the portfolio, and those that problems share. Like those of
//! every `tuning.rs`, they decide speed and quality, never truth.
//!
//! *Work* is counted in the steps of a [`Meter`](crate::control::Meter), about one look at a
//! neighbour each. A *size* is a number of vertices plus edges, and is the unit of each [`Linear`]
//! unless its comment names another.

use super::linear::Linear;

/// About the work that one thread does in a second. It never decides an untimed answer.
pub const WORK_PER_SECOND: f64 = 5e8;
/// About the work of a greedy pass over a graph, or of setting a search up on it.
pub const PASS_WORK: Linear = Linear::new(0, 30);
/// The most of the time or work that is left for a stage that others must follow.
pub const STAGE_SHARE: f64 = 0.5;
/// The same for a stage that only prepares or completes the main one.
pub const MINOR_STAGE_SHARE: f64 = 0.15;
/// The work of a first, short attempt on a whole graph.
pub const TRIAL_WORK: u64 = 1 << 19;
/// The work after which a method that has not finished is judged, and may be dropped or changed.
pub const REVIEW_WORK: u64 = 3_000_000;
/// With a gap of at most this many vertices or triangles, a proof is likely.
pub const SMALL_GAP: u64 = 3;
/// Up to this many vertices, an exact search often finishes.
pub const SMALL_COMPONENT: usize = 200;
/// A search that goes on from a repaired solution divides the default work by this.
pub const AFTER_EDIT_DIVISOR: u64 = 6;

// The work of one search near a vertex or an edit.

/// For a search that nearly every edit makes.
pub const SHORT_SEARCH_WORK: u64 = 1500;
/// For one that many edits make.
pub const MEDIUM_SEARCH_WORK: u64 = 8000;
/// For one that is rare, or whose failure costs a colour or a guarantee.
pub const LONG_SEARCH_WORK: u64 = 30_000;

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

// The portfolio.

/// The work of the first round.
pub const FIRST_ROUND_WORK: Linear = Linear::new(50_000, 20);
/// Each round is this many times as long as the last.
pub const ROUND_GROWTH: u64 = 3;
/// Rounds grow no longer than this, so that progress is reported and priorities keep up.
pub const LONGEST_ROUND_WORK: Linear = Linear::new(100_000_000, 4000);
/// A search has stalled once it has spent its work divided by this without a gain.
pub const STALL_DIVISOR: u64 = 8;
/// A gap is narrow up to about this share of the value. A stalled search then goes on.
pub const NARROW_GAP: f64 = 0.05;
/// With no deadline, the search plans for this multiple of the work that it has done.
pub const UNTIMED_OUTLOOK_FACTOR: f64 = 100.0;
/// The priority of a search that gains nothing while another does. The best one's is higher by 1.
pub const LEAST_PRIORITY: f64 = 0.15;
/// The priority of a search whose prospect is good.
pub const GOOD_PRIORITY: f64 = 3.0;
/// The share of its old priority that a search keeps after a round.
pub const PRIORITY_MEMORY: f64 = 0.3;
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
