//! The tuning values for repairing a cover or an independent set. Work is in the steps of a `Meter`.

use crate::engine::linear::Linear;

/// The work for finding the fewest vertices to move, by the size of the graph of clashes.
pub const FEWEST_MOVES_WORK: Linear = Linear::new(1_000_000, 200);
/// Among equally few moves the weights decide, rounded to this many levels.
pub const WEIGHT_LEVELS: u64 = 64;
/// The work that each edit earns for improving the set and the certificate.
pub const WORK_PER_EDIT: u64 = 200;

/// A chain of swaps looks at this many of the oldest offers for its next move.
pub const OFFERS_SEEN: usize = 48;
/// A vertex starts a chain, or is offered to one, if its neighbours in the set weigh at most this
/// many times as much as it does.
pub const MAX_START_LOSS_FACTOR: u64 = 3;
pub const MAX_OFFER_LOSS_FACTOR: u64 = 2;

/// What one repair may spend.
#[derive(Clone, Copy)]
pub struct RepairEffort {
    /// The work for one chain of swaps, and for one search for a better certificate.
    pub chain_work: u64,
    pub certificate_work: u64,
    /// Edited components up to this size in all get an exact search of this much work.
    pub max_component_size: usize,
    pub exact_work: u64,
    /// The vertices in the region around an edit that is solved exactly, if the gap has grown.
    pub region_size: usize,
}

/// For `quick`, for the certificate under `stable`, and for `best` on a large graph that is not sparse.
pub const QUICK_REPAIR: RepairEffort = RepairEffort {
    chain_work: 250,
    certificate_work: 200,
    max_component_size: 100,
    exact_work: 50_000,
    region_size: 0,
};
/// For `best` on a large sparse graph.
pub const SPARSE_GRAPH_REPAIR: RepairEffort = RepairEffort { region_size: 120, ..QUICK_REPAIR };
/// For `best` on a small graph: a few milliseconds.
pub const SMALL_GRAPH_REPAIR: RepairEffort = RepairEffort {
    chain_work: 5000,
    certificate_work: 2000,
    max_component_size: 50_000,
    exact_work: 1_000_000,
    region_size: 0,
};
/// For when a guarantee would be lost, and a full solve is the only other way to keep it.
pub const URGENT_REPAIR: RepairEffort = RepairEffort {
    chain_work: 50_000,
    certificate_work: 100_000,
    max_component_size: 20_000,
    ..SMALL_GRAPH_REPAIR
};

/// The work that each edit earns for regions, the most that can be saved, and the most that a
/// region's search takes for each vertex.
pub const REGION_WORK_PER_EDIT: u64 = 1000;
pub const MAX_SAVED_REGION_WORK: i64 = 200_000;
pub const REGION_WORK_PER_VERTEX: u64 = 200;
/// A region takes in no vertex with more neighbours than this.
pub const MAX_REGION_DEGREE: usize = 32;
/// On a large graph, a gap that has grown gets a full solve after size / this many edits.
pub const SOLVE_INTERVAL_DIVISOR: usize = 8;
