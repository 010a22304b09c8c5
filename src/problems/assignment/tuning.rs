//! The tuning values of plans, in the units of [`engine::tuning`](crate::engine::tuning).

use crate::engine::linear::Linear;

/// The work of the default search. It hardly grows, as each step on a large graph misses the cache.
pub const DEFAULT_WORK: Linear = Linear::new(30_000_000, 2);
/// The work of a short search: a first attempt, a bound, a `quick` repair, or a stage of a `stable` one.
pub const SHORT_WORK: Linear = Linear::new(2_000_000, 20);

/// After more edits than this, a full solve is about as quick as a repair, and does better.
pub const MAX_BACKLOG: usize = 256;
/// Further greedy passes place at most this many units in all.
pub const MAX_RETRIED_UNITS: usize = 300_000;

/// Branch and bound reads its whole table at each node, so it takes only this many cells.
pub const MAX_EXACT_CELLS: usize = 1 << 16;
/// Beyond this many units, its share of the effort falls quickly.
pub const EASY_EXACT_UNITS: f64 = 30.0;
/// The depth to which the complete searches recurse.
pub const MAX_EXACT_UNITS: usize = 300;

/// The members of a colour that are considered for leaving it.
pub const SAMPLED_VICTIMS: usize = 24;
/// The units that tabu search considers for joining a colour.
pub const SAMPLED_UNITS: usize = 256;
/// In a stable repair, a move costs as much as this many ejections.
pub const MOVE_PRICE: u64 = 4;

/// The first and last temperatures of annealing by ejection, as shares of the mean weight.
pub const HOT_INSERTION: f64 = 0.2;
pub const COLD_INSERTION: f64 = 0.005;
/// A run of fewer passes over the graph than this starts colder in proportion.
pub const FULL_HEAT_SWEEPS: f64 = 500.0;
/// The first temperature for clashes, as a share of the mean cost of an edge.
pub const HOT_CLASHES: f64 = 0.35;
/// The last, as a share of the cost of a cheap edge.
pub const COLD_CLASHES: f64 = 0.15;
/// The temperature of annealing for tight capacities. Room for the mean weight has the energy 1.
pub const PACKING_HEAT: f32 = 0.025;
/// There, the energy of omitting the mean weight.
pub const OMISSION_ENERGY: f32 = 0.3;

/// A load that is beyond its limit by the mean weight counts as this many conflicts.
pub const LOAD_PENALTY: f32 = 0.5;

/// The default solve evens out the loads until they are within this share of the ideal.
pub const EVEN_ENOUGH: f64 = 0.004;
