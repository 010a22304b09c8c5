//! When each exact search applies to a component, and how its turn goes.

use super::component::Component;
use crate::algo::fractional_cover;
use crate::algo::independent_set::exact_search;
use crate::algo::tuning::MAX_SCANNED_VERTICES;
use crate::engine::search::{Outlook, Part, Prospect, Search, Turn, share_if};
use crate::engine::tuning::{MINOR_STAGE_SHARE, PASS_WORK, TRIAL_WORK, shares};
use crate::graph::{Adjacency, Weight};
use crate::problems::cover::exact::branch::{Branching, suits_bitsets};
use crate::problems::cover::exact::dense;
use crate::problems::cover::exact::max_sat::MaxSat;
use crate::problems::cover::sets::IndependentSet;
use crate::problems::cover::tuning;

/// Solves a bipartite component by its linear relaxation.
#[derive(Default)]
pub struct BipartiteFlow {
    is_tried: bool,
}

impl Search<Component> for BipartiteFlow {
    fn share(&self, _: &Component, _: Outlook) -> f64 {
        share_if(!self.is_tried, shares::MINOR)
    }

    fn run(&mut self, part: &mut Component, turn: &mut Turn) -> Prospect {
        self.is_tried = true;
        let graph = &part.shared.graph;
        // In breadth-first order, each vertex's first neighbour is its parent.
        let mut odd = vec![false; graph.vertex_count()];
        for v in graph.vertices().skip(1) {
            odd[v as usize] = !odd[graph.row(v)[0] as usize];
        }
        if graph.edges().all(|(u, v)| odd[u as usize] != odd[v as usize])
            && let Ok(halves) =
                fractional_cover::half_integral(graph, &mut turn.control.unmetered())
        {
            let set = halves.iter().zip(odd).map(|(&value, odd)| value == 0 || (value == 1 && odd));
            part.best = IndependentSet::new(graph, set.collect());
            part.upper_bound = part.best.weight;
        }
        Prospect::Unknown
    }
}

/// Branch and bound on bitsets, which can tell how much work it has left.
#[derive(Default)]
pub struct Bitsets {
    /// The estimated work of the whole search, and the weight to beat that it was estimated for.
    estimate: Option<(f64, Weight)>,
}

impl Search<Component> for Bitsets {
    fn share(&self, part: &Component, _: Outlook) -> f64 {
        let is_in_range = part.graph().vertex_count() <= MAX_SCANNED_VERTICES;
        share_if(is_in_range || suits_bitsets(part.graph()), shares::BASIC)
    }

    fn least_work(&self, part: &Component) -> u64 {
        dense::setup_work(part.graph()) as u64 / 4
    }

    fn run(&mut self, part: &mut Component, turn: &mut Turn) -> Prospect {
        let graph = &part.shared.graph;
        let tree = part.shared.tree.get_or_init(|| exact_search(graph, 0));
        let weight = part.best.weight;
        let estimating = TRIAL_WORK.min((MINOR_STAGE_SHARE * turn.work as f64) as u64);
        let whole = match self.estimate {
            Some((work, at)) if at == weight => work,
            _ => turn.meter.part(estimating, |meter| {
                let work = tree.estimate_work(weight, f64::INFINITY, turn.rng, meter);
                // An estimate from a short turn is rough, and is made again in the next.
                let is_final = !meter.exhausted() || estimating == TRIAL_WORK;
                self.estimate = is_final.then_some((work, weight));
                work
            }),
        };
        let _ = turn.metered(|_, meter| dense::resume(&**tree, graph, &mut part.best, meter));
        // A search that outlasts its estimate may well take as long again.
        let work_left = (whole - tree.work_done() as f64).abs();
        // Until the tree is nearly done its bound is weak, and to beat none would look like a gain.
        let upper_bound = tree.upper_bound().max(part.best.weight);
        if part.cliques.is_some() || upper_bound == part.best.weight {
            part.offer_upper_bound(upper_bound);
        }
        Prospect::ProofIn(work_left)
    }
}

/// Clause learning.
#[derive(Default)]
pub struct Clauses {
    search: Option<MaxSat>,
    has_lowered_the_bound: bool,
}

impl Search<Component> for Clauses {
    fn share(&self, part: &Component, outlook: Outlook) -> f64 {
        let applies = part.size() <= tuning::LARGE_SIZE && part.has_gap_within(tuning::MAX_SAT_GAP);
        // With unequal weights the bound falls by steps too small to promise a proof.
        match (part.is_dense(), self.has_lowered_the_bound && part.graph().has_equal_weights()) {
            (true, true) => shares::LEADING,
            (true, false) => share_if(applies, shares::MINOR),
            // It finds the last few vertices of a large sparse set sooner than local search does.
            (false, _) if applies && outlook.is_open_ended && part.is_nearly_solved() => {
                shares::LEADING
            }
            (false, _) => share_if(applies, shares::MODERATE),
        }
    }

    fn least_work(&self, part: &Component) -> u64 {
        if self.search.is_none() { MaxSat::setup_work(part.graph()) } else { 0 }
    }

    fn run(&mut self, part: &mut Component, turn: &mut Turn) -> Prospect {
        let graph = &part.shared.graph;
        if let (None, Some(cliques)) = (&self.search, &part.cliques) {
            self.search = MaxSat::new(graph, cliques, turn.meter);
        }
        let (Some(search), control) = (&mut self.search, turn.control) else {
            return Prospect::Poor;
        };
        turn.metered(|_, meter| search.run(graph, &mut part.best, control, meter));
        self.has_lowered_the_bound |= search.upper_bound() < part.upper_bound;
        part.offer_upper_bound(search.upper_bound());
        // It starts from the bare cliques, and gains nothing until it has caught up with the bound.
        let behind = part.in_vertices(search.upper_bound() - part.upper_bound);
        if behind <= tuning::MAX_SAT_GAP { Prospect::Good } else { Prospect::Unknown }
    }
}

impl Search<Component> for Option<Branching> {
    /// On a large component it is hopeless as a rule, but an exact solve must end eventually.
    fn share(&self, part: &Component, _: Outlook) -> f64 {
        let share = if part.is_small() { shares::MAJOR } else { shares::MINOR };
        share_if(!suits_bitsets(part.graph()), share)
    }

    fn least_work(&self, part: &Component) -> u64 {
        PASS_WORK.of(part.size())
    }

    fn run(&mut self, part: &mut Component, turn: &mut Turn) -> Prospect {
        let search = self.get_or_insert_with(|| Branching::new(&part.shared.graph));
        if turn.metered(|_, meter| search.run(&mut part.best, meter)).is_ok() {
            part.upper_bound = part.best.weight;
        }
        Prospect::Unknown
    }
}
