//! The search for the heaviest independent set: `reduced.rs` reduces the graph, and the searches of
//! [`table`] then work on each component of the kernel that is not yet solved.

pub mod anneal;
mod cliques;
pub mod component;
pub mod edge_weighting;
mod eigenvalue;
mod exact;
mod focused;
pub mod least_degree;
mod locality;
mod penalties;
pub mod reduced;
mod regions;
mod structions;
mod tabu;

use self::component::Component;
use self::reduced::Reduced;
use super::exact::branch::Branching;
use super::sets::IndependentSet;
use crate::control::Control;
use crate::engine::portfolio::{Budget, Portfolio};
use crate::engine::search::{Row, Turn};
use crate::graph::{Csr, Weight};

/// In the order in which a round runs them.
pub fn table() -> Vec<Row<Component>> {
    vec![
        Row::of::<exact::BipartiteFlow>("bipartite-flow").on_one_thread(),
        Row::of::<structions::FurtherStructions>("further-structions").on_one_thread(),
        Row::of::<anneal::Annealing>("annealing"),
        Row::of::<tabu::Tabu>("set-tabu"),
        Row::of::<exact::Bitsets>("bitsets"),
        Row::of::<cliques::Cliques>("clique-bound"),
        Row::of::<eigenvalue::Eigenvalue>("eigenvalue").on_one_thread(),
        Row::of::<Option<penalties::PenaltySearch>>("vertex-penalties"),
        Row::of::<Option<focused::FocusedSearch>>("focused"),
        Row::of::<Option<edge_weighting::EdgeWeighting>>("edge-weighting"),
        Row::of::<regions::Regions>("regions"),
        Row::of::<exact::Clauses>("max-sat").on_one_thread(),
        Row::of::<Option<Branching>>("branch-and-reduce").on_one_thread(),
    ]
}

/// A reduced graph with a portfolio of its own, for those who need a heavy set on the way to
/// something else.
pub struct KernelSearch {
    pub reduced: Reduced,
    portfolio: Portfolio<Component>,
}

impl KernelSearch {
    /// `None` if too little time is left to search.
    pub fn new(graph: &Csr, seed: u64, control: &Control) -> Option<Self> {
        Some(KernelSearch::on(Reduced::new(graph, control)?, seed))
    }

    fn on(reduced: Reduced, seed: u64) -> Self {
        KernelSearch { portfolio: reduced.portfolio(seed), reduced }
    }

    /// Returns the work that was spent.
    pub fn run(&mut self, budget: Budget, control: &Control) -> u64 {
        self.portfolio.run(budget, control)
    }

    pub fn take_turn(&mut self, turn: &mut Turn) {
        self.portfolio.take_turn(turn);
    }

    /// The heaviest set found, and a weight that none exceeds.
    pub fn result(&self) -> (IndependentSet, Weight) {
        self.reduced.result()
    }
}
