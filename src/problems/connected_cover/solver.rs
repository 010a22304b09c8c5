//! The phases of a full solve for connected cover: find a good plain cover that holds the cut
//! vertices, connect it, and improve it by swaps. With time to spare, also search exactly.

use super::connect::connected_holding;
use super::pins::{Restricted, make_valid, pinned};
use super::search::{self, Whole};
use super::{bound, epa, tuning};
use crate::algo::cut_vertices::cut_vertices;
use crate::algo::graph_size;
use crate::classes::Class;
use crate::control::{Control, Stopped};
use crate::engine::driver::{self, Outcome, Solver, has_time_for_passes};
use crate::engine::portfolio::{Budget, Portfolio};
use crate::engine::repair::thoroughness;
use crate::engine::tuning::{BOUNDING_NANOS, STAGE_SHARE};
use crate::graph::{Adjacency, Csr, Pin, Pins, Vertex, Weight};
use crate::problems::cover::bound::{CliqueBound, edge_packing, quick_bound};
use crate::problems::cover::candidate::{SetCandidate, SetIncumbent};
use crate::problems::cover::search::reduced::Reduced;
use crate::problems::cover::sets::{self, IndependentSet};
use crate::problems::cover::tuning::{CLOSING_NANOS, QUICK_BOUND_WORK};
use crate::problems::{Given, Task};

/// Works on a [`Restricted`] graph.
pub struct ConnectedCoverSolver {
    /// The number of connected pieces that each cover has.
    pieces: usize,
    /// Whether each vertex is known to be in every connected cover, and the list of the others.
    pub forced: Vec<bool>,
    pub free: Vec<Vertex>,
    pub price: Weight,
    /// The free vertices with their weights at `price`, unless there was no time to reduce them.
    pub relaxation: Option<Reduced>,
    /// The default work is divided by this.
    divisor: u64,
}

/// A bound for the weights at `price`, which edits can repair.
pub struct Evidence {
    pub cliques: CliqueBound,
    pub price: Weight,
}

pub fn solve(
    restricted: &Restricted,
    task: &Task,
    control: &Control,
) -> Outcome<ConnectedCoverSolver> {
    let Restricted { graph, pins, pieces, .. } = restricted;
    let first = match (&task.given, &task.start) {
        (Some(given), _) => {
            SetCandidate::new(graph, task.problem, adopt(restricted, task, given, control))
        }
        (None, Some(start)) => SetCandidate::resume(graph, task.problem, start),
        (None, None) => SetCandidate::new(graph, task.problem, greedy(graph, pins)),
    };
    driver::solve(graph, pins, first.settings(task), first, control, |incumbent, _| {
        Ok(ConnectedCoverSolver::prepare(incumbent, *pieces))
    })
}

pub fn greedy(graph: &Csr, pins: &Pins) -> IndependentSet {
    let is_required = |v| pins.get(&v) == Some(&Pin::In);
    connected_holding(graph, IndependentSet::greedy(graph).set, is_required)
}

/// The valid set that differs from `given` in as few vertices as it can.
fn adopt(restricted: &Restricted, task: &Task, given: &Given, control: &Control) -> IndependentSet {
    let (Restricted { graph, pins, .. }, cover) = (restricted, given.solution.vertices());
    let has_no_piece = graph.edge_count() == 0 && pinned(pins, Pin::In).next().is_none();
    let allows_isolated = task.options.per_component || (has_no_piece && cover.len() == 1);
    let set = sets::complement(sets::from_members(graph.vertex_count(), cover));
    make_valid(graph, pins, set, &given.unknown, allows_isolated && task.keeps_its_start(), control)
}

impl ConnectedCoverSolver {
    fn prepare(incumbent: &SetIncumbent, pieces: usize) -> Self {
        let SetIncumbent { graph, searching, .. } = incumbent;
        let divisor = incumbent.work_divisor();
        incumbent.offer_upper_bound("connecting", graph.total_weight() - edge_packing(graph));
        let has_time = || has_time_for_passes(graph_size(*graph), searching);
        let mut forced =
            if has_time() { cut_vertices(graph) } else { vec![false; graph.vertex_count()] };
        pinned(incumbent.pins, Pin::In).for_each(|v| forced[v as usize] = true);
        let free = graph.vertices().filter(|&v| !forced[v as usize]).collect();
        let mut solver =
            ConnectedCoverSolver { pieces, forced, free, price: 0, relaxation: None, divisor };
        if has_time() {
            solver.price = solver.best_price(incumbent, &searching.share(STAGE_SHARE));
        }
        if has_time() {
            let weights = solver.priced_weights(graph, solver.price);
            let relaxed = graph.induced(&solver.free).with_weights(weights);
            solver.relaxation = Reduced::new(&relaxed, &searching.share(STAGE_SHARE));
        }
        solver
    }

    /// With a price the gains come from annealing, and on a large graph only late in a full run.
    pub fn annealing_divisor(&self, graph: &Csr) -> u64 {
        let scale = if self.price > 0 { thoroughness(graph) } else { 1.0 };
        ((self.divisor as f64 * scale) as u64).max(1)
    }

    /// The weights at `price`, for the graph without its forced vertices.
    fn priced_weights(&self, graph: &Csr, price: Weight) -> Vec<Weight> {
        self.free.iter().map(|&v| bound::priced_weight(graph, v, price)).collect()
    }

    /// Offers and returns the upper bound that follows from one on the weight at `price`.
    pub fn offer_priced_bound(
        &self,
        incumbent: &SetIncumbent,
        price: Weight,
        priced: Weight,
    ) -> Weight {
        let upper_bound = bound::upper_bound(incumbent.graph, self.pieces, price, priced);
        incumbent.offer_upper_bound("bounding", upper_bound);
        upper_bound
    }

    /// The price that gives the best bound, which is convex in it. A rough bound chooses first. It
    /// favours high prices, so the costly bound need only try its choice and those below.
    fn best_price(&self, incumbent: &SetIncumbent, control: &Control) -> Weight {
        let graph = incumbent.graph;
        // A price gains nothing where an independent set takes far fewer edges than it may.
        let taken: i64 =
            IndependentSet::greedy(graph).members().map(|v| graph.degree(v) as i64 - 1).sum();
        let spare = bound::spare_edges(graph, self.pieces);
        if 100 * taken < tuning::MIN_PERCENT_OF_SPARE_EDGES * spare {
            return 0;
        }
        let mut relaxed = graph.induced(&self.free);
        let mut chosen = None;
        for is_rough in [true, false] {
            let (highest, mut lowest_bound) = (chosen.unwrap_or(Weight::MAX), Weight::MAX);
            let prices = bound::prices().filter(|&price| price <= highest);
            for price in prices.take_while(|_| highest > 0 && !control.stopped()) {
                relaxed = relaxed.with_weights(self.priced_weights(graph, price));
                let cover_bound = match is_rough {
                    true => edge_packing(&relaxed),
                    false => quick_bound(&relaxed, &IndependentSet::greedy(&relaxed), control),
                };
                let priced = relaxed.total_weight() - cover_bound;
                let upper_bound = self.offer_priced_bound(incumbent, price, priced);
                if upper_bound > lowest_bound {
                    break;
                }
                (chosen, lowest_bound) = (Some(price), upper_bound);
            }
        }
        chosen.unwrap_or(0)
    }
}

impl Solver for ConnectedCoverSolver {
    type Best = SetCandidate;
    type Part<'a> = Whole<'a>;
    type Evidence = Evidence;

    const CLOSING_NANOS: u64 = CLOSING_NANOS;
    const EVIDENCE_NANOS: u64 = BOUNDING_NANOS;

    fn portfolio<'a>(&'a self, incumbent: &'a SetIncumbent, seed: u64) -> Portfolio<Whole<'a>> {
        let whole = Whole { solver: self, incumbent, relaxed: None, is_plain: false };
        Portfolio::new(search::table(), [whole], seed)
    }

    fn default_budget(&self, incumbent: &SetIncumbent) -> Budget {
        let relaxing = self.relaxation.as_ref().map_or(0, |own| own.default_budget(1).work);
        let annealing = tuning::ANNEALING_WORK.of(graph_size(incumbent.graph));
        Budget::whole(relaxing / self.divisor + annealing / self.annealing_divisor(incumbent.graph))
    }

    /// The bound that edits will repair. It keeps the cut vertices, since edits may change them.
    fn evidence(&self, incumbent: &SetIncumbent) -> Evidence {
        let (graph, price) = (incumbent.graph, self.price);
        let control = incumbent.control.share(STAGE_SHARE);
        let weights = graph.vertices().map(|v| bound::priced_weight(graph, v, price));
        if control.stopped() {
            return Evidence { cliques: CliqueBound::new(weights), price };
        }
        let priced = graph.clone().with_weights(weights.collect());
        let meter = &mut control.meter(QUICK_BOUND_WORK.of(graph_size(graph)));
        let (best, _) = incumbent.set_and_upper_bound();
        let cliques = CliqueBound::build(&priced, &best.set, Weight::MAX, meter);
        self.offer_priced_bound(incumbent, price, priced.total_weight() - cliques.bound());
        Evidence { cliques, price }
    }

    fn approximate(&self, incumbent: &SetIncumbent, _: Class) -> Result<Weight, Stopped> {
        if !incumbent.pins.is_empty() {
            // The algorithm takes no pins, so the guarantee stays unproved.
            return Err(Stopped);
        }
        let cover = epa::solve(incumbent.graph, incumbent.control)?;
        let found = IndependentSet::new(incumbent.graph, sets::complement(cover));
        let value = incumbent.value_of(&found);
        offer(incumbent, "proving guarantees", found);
        Ok(value)
    }
}

/// Keeps `found` if it is better. A mixture of two connected covers might not be connected.
pub fn offer(incumbent: &SetIncumbent, phase: &'static str, found: IndependentSet) {
    incumbent.update(phase, |best| {
        if found.weight > best.independent.weight {
            best.independent = found;
        }
    });
}
