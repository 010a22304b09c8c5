//! Local search for a lighter modulator, by simulated annealing.
//!
//! A move takes one deleted vertex into the member, and evicts vertices that conflict with it. It is
//! made if what it evicts weighs at most a random allowance. The temperature is constant, and
//! each turn starts from the best member. Each class has its own [`Moves`], most in time proportional to the vertex's degree.

mod elimination;
mod forest;
mod moves;

use fastrand::Rng;

use super::bracket::Bracket;
use super::tuning;
use crate::classes::Class;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex, Weight};
use elimination::EliminationMoves;
use forest::ForestMoves;
use moves::{BipartiteMoves, ClusterMoves, CographMoves, TestedMoves};

/// The member, and the move that is being tried on it.
struct State<'a> {
    graph: &'a Csr,
    kept: Vec<bool>,
    /// The vertices that the move has taken out of `kept`.
    evicted: Vec<Vertex>,
    /// The weight that it may still evict.
    allowance: Weight,
    rng: &'a mut Rng,
}

impl State<'_> {
    /// Takes `v` out of the member, or returns `None` if the allowance does not cover it.
    #[inline]
    fn evict(&mut self, v: Vertex) -> Option<()> {
        self.allowance = self.allowance.checked_sub(self.graph.weight(v))?;
        self.kept[v as usize] = false;
        self.evicted.push(v);
        Some(())
    }

    fn kept_neighbors(&self, v: Vertex) -> impl Iterator<Item = Vertex> + Clone {
        self.graph.neighbors(v).filter(|&u| self.kept[u as usize])
    }
}

trait Moves {
    /// Evicts vertices until `v` fits, and records `v` as part of the member. If it returns `None`,
    /// it has left its own records as they were, and the caller takes the evictions back.
    fn insert(&mut self, v: Vertex, state: &mut State, meter: &mut Meter) -> Option<()>;
}

/// Searches from the member of `best` until `meter` ends. `swaps` chooses
/// the stronger and slower of the two kinds of move for forests.
pub fn anneal(
    graph: &Csr,
    class: Class,
    swaps: bool,
    best: &mut Bracket,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<(), Stopped> {
    let kept = &best.kept;
    let mut moves: Box<dyn Moves> = match class {
        Class::Cluster => Box::new(ClusterMoves::new(graph)),
        Class::Bipartite => Box::new(BipartiteMoves::new(graph, kept, meter)?),
        Class::Forest if swaps => Box::new(ForestMoves::new(graph, kept)),
        Class::Forest | Class::Chordal => {
            Box::new(EliminationMoves::new(graph, class, kept, meter)?)
        }
        Class::Cograph => Box::new(CographMoves::new(graph, kept, meter)?),
        Class::Interval | Class::Planar | Class::Cochordal => {
            Box::new(TestedMoves::new(graph, class))
        }
        // These are searched as cluster graphs or as independent sets.
        Class::Cocluster | Class::P3k1Free | Class::Split => return Ok(()),
    };
    let mut state = State { graph, kept: kept.clone(), evicted: Vec::new(), allowance: 0, rng };
    let mut weight = best.upper;
    let temperature =
        tuning::TEMPERATURE * graph.total_weight() as f64 / graph.vertex_count() as f64;
    while !best.is_closed() {
        for v in graph.vertices() {
            if state.kept[v as usize] {
                continue;
            }
            // A vertex of high degree seldom fits and is slow to try, so it is tried less often.
            if graph.degree(v) > tuning::HUB_DEGREE
                && state.rng.usize(..graph.degree(v)) > tuning::HUB_DEGREE
            {
                continue;
            }
            if !meter.spend(6 + graph.degree(v)) {
                break;
            }
            state.allowance = graph.weight(v) + (temperature * exponential(state.rng)) as Weight;
            if moves.insert(v, &mut state, meter).is_some() {
                state.kept[v as usize] = true;
                weight += state.evicted.drain(..).map(|u| graph.weight(u)).sum::<Weight>();
                weight -= graph.weight(v);
            }
            state.evicted.drain(..).for_each(|u| state.kept[u as usize] = true);
        }
        if weight < best.upper {
            best.offer(graph, &state.kept);
        }
        meter.charge(16 + graph.vertex_count() / 2)?;
    }
    Ok(())
}

/// Nearly an exponential variable of mean 1. A logarithm could differ between machines.
fn exponential(rng: &mut Rng) -> f64 {
    (f64::from(rng.u32(..).leading_zeros()) + rng.f64()) * std::f64::consts::LN_2
}
