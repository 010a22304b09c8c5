//! The tuning values for repairing a colouring. Work is in the steps of a `Meter`.

use crate::engine::linear::Linear;

/// The work of each search in one repair. A search with no work is not made.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The exact search for the fewest moves: for all faults together, and then for each.
    pub joint_work: u64,
    pub exact_work: u64,
    /// Ejection, for each vertex that is stuck.
    pub ejection_work: u64,
    /// Moving vertices back afterwards.
    pub restoring_work: u64,
    /// With pins, whether an unused colour below the highest is as good as one in use.
    pub fills_gaps: bool,
}

/// For `quick`, and for `best` on a large graph.
pub const LOCAL_EFFORT: Effort = Effort {
    joint_work: 0,
    exact_work: 1500,
    ejection_work: 30_000,
    restoring_work: 0,
    fills_gaps: true,
};
/// For `best` on a small graph.
pub const BEST_EFFORT: Effort = Effort {
    joint_work: 30_000,
    exact_work: 5000,
    ejection_work: 300_000,
    restoring_work: 100_000,
    fills_gaps: true,
};
pub const STABLE_EFFORT: Effort = Effort {
    joint_work: 1 << 20,
    exact_work: 20_000,
    ejection_work: 1 << 20,
    restoring_work: 2 << 20,
    fills_gaps: false,
};
/// For a user's start. A full solve runs off the main loop, so it can afford more.
pub const GIVEN_EFFORT: Effort =
    Effort { joint_work: 48 << 20, restoring_work: 8 << 20, ..STABLE_EFFORT };
/// Beyond one vertex's effort, the work of a repair by its number of edits or faults.
pub const PLACING_WORK: Linear = Linear::new(30_000, 200);
/// The work of Kempe interchange for a vertex that is stuck.
pub const INTERCHANGE_WORK: u64 = 30_000;
/// By the degree of one end of a conflict, the degree above which the other end is left in place.
pub const HUB_DEGREE: Linear = Linear::new(64, 4);
/// The exact search for the fewest moves takes at most this many faults, and makes as many moves.
pub const MAX_EXACT_MOVES: usize = 16;
/// A stable repair with more than this many times the moves that are proved needed gets a full solve.
pub const LONG_REPAIR_FACTOR: usize = 2;
/// When moving vertices back: the surcharge for moving another, in ejections.
pub const MOVE_PRICE: u64 = 1;
/// The moved vertices from which each step picks one, and the steps of the shortest run.
pub const RESTORING_SAMPLE: usize = 3;
pub const RESTORING_RUN_STEPS: u64 = 50;
/// The work for moving vertices back after a full solve has saved a colour.
pub const POLISHING_WORK: u64 = 1 << 19;

/// What each edit earns for improvements, and again for the reserve.
pub const WORK_PER_EDIT: u64 = 600;
/// The reserve pays for a rare long ejection, which costs far less than a full solve. One search
/// takes at most this much of it, by the graph's vertices plus edges, and less under `quick`.
pub const FULL_RESERVE: u64 = 1 << 21;
pub const RESERVE_GRANT: Linear = Linear::new(0, 16);
pub const MAX_QUICK_GRANT: u64 = 1 << 18;
/// The highest class is emptied as a whole if it is this small, or with a full reserve, this large.
pub const SMALL_CLASS: usize = 8;
pub const LARGE_CLASS: usize = 256;
/// The work for emptying a small highest class, and for moving one vertex out of a larger one.
pub const EMPTYING_WORK: u64 = 30_000;
pub const LOWERING_WORK: u64 = 6000;
/// New edges beyond this many in one batch are not searched for cliques.
pub const MAX_NEW_EDGES: usize = 4096;
/// A repair's search for a clique looks at this many candidates at most, with this much work.
pub const MAX_CLIQUE_CANDIDATES: usize = 128;
pub const LOCAL_CLIQUE_WORK: u64 = 20_000;
/// What a look-up of an edge costs.
pub const LOOK_UP_WORK: usize = 12;
/// The work for proving guarantees in a repair, by the number of vertices. It allows for counting
/// the edges of a dense part again, which costs far less than the full solve that it saves.
pub const PROVING_WORK: Linear = Linear::new(200_000, 3);
/// The same, where the last repair left some unproved.
pub const REPEATED_PROVING_WORK: u64 = 2000;
/// The fraction of the time for which a stable solve tries to do without a new colour.
pub const STABLE_SEARCH_SHARE: f64 = 0.6;
