//! The searches for a connected cover, and their table.

use super::connect::connected_holding;
use super::exact::Exact;
use super::solver::{ConnectedCoverSolver, greedy, offer};
use super::swaps;
use crate::algo::graph_size;
use crate::engine::portfolio::Portfolio;
use crate::engine::repair::thoroughness;
use crate::engine::search::{Outlook, Part, Prospect, Row, Search, Turn, share_if};
use crate::engine::tuning::shares;
use crate::graph::{Adjacency, Weight};
use crate::problems::cover::candidate::SetIncumbent;
use crate::problems::cover::exact::max_sat::MaxSat;
use crate::problems::cover::search::component::Component;
use crate::problems::cover::sets::IndependentSet;
use crate::problems::cover::tuning::MAX_SAT_GAP;

pub fn table<'a>() -> Vec<Row<Whole<'a>>> {
    vec![
        Row::of::<Relaxation>("priced-cover").on_one_thread(),
        Row::of::<Annealing>("connected-annealing"),
        Row::of::<Option<Exact>>("connected-max-sat").on_one_thread(),
    ]
}

/// Connectivity ties the whole graph together, so it is the only part.
pub struct Whole<'a> {
    pub solver: &'a ConnectedCoverSolver,
    pub incumbent: &'a SetIncumbent<'a>,
    /// The last cover that was connected from a plain one.
    pub relaxed: Option<IndependentSet>,
    /// Whether that plain cover was found at a price of 0, and was connected already.
    pub is_plain: bool,
}

impl Part for Whole<'_> {
    fn size(&self) -> u64 {
        graph_size(self.incumbent.graph)
    }

    fn value_and_bound(&self) -> (Weight, Weight) {
        self.incumbent.value_and_bound()
    }
}

/// Searches for a plain cover under the priced weights, which gives a bound, and connects it.
#[derive(Default)]
struct Relaxation(Option<Portfolio<Component>>);

impl Search<Whole<'_>> for Relaxation {
    /// With a price, its sets are poor starts.
    fn share(&self, part: &Whole, outlook: Outlook) -> f64 {
        let is_open = self.0.as_ref().is_none_or(|portfolio| portfolio.size() > 0);
        let is_minor = part.solver.price > 0 && outlook.is_open_ended;
        let share = if is_minor { shares::BASIC } else { shares::MAJOR };
        share_if(part.solver.relaxation.is_some() && is_open, share)
    }

    fn run(&mut self, part: &mut Whole, turn: &mut Turn) -> Prospect {
        let Whole { solver, incumbent, .. } = *part;
        let Some(reduced) = &solver.relaxation else { return Prospect::Poor };
        self.0.get_or_insert_with(|| reduced.portfolio(turn.rng.u64(..))).take_turn(turn);
        let (plain, upper_bound) = reduced.result();
        solver.offer_priced_bound(incumbent, solver.price, upper_bound);
        let mut set = vec![false; incumbent.graph.vertex_count()];
        plain.members().for_each(|v| set[solver.free[v as usize] as usize] = true);
        let found = connected_holding(incumbent.graph, set, |v| solver.forced[v as usize]);
        offer(incumbent, "connecting", found.clone());
        part.is_plain = solver.price == 0 && found.members().count() == plain.members().count();
        part.relaxed = Some(found);
        Prospect::Unknown
    }
}

#[derive(Default)]
struct Annealing {
    has_run: bool,
}

impl Search<Whole<'_>> for Annealing {
    fn share(&self, _: &Whole, _: Outlook) -> f64 {
        shares::MAJOR
    }

    fn run(&mut self, part: &mut Whole, turn: &mut Turn) -> Prospect {
        // If connectivity costs nothing, annealing repeats the plain cover's searches more slowly.
        // Its share is left unspent, so that the default solve ends sooner.
        if part.is_plain && !turn.outlook.is_open_ended {
            return Prospect::Unknown;
        }
        let SetIncumbent { graph, pins, settings, .. } = *part.incumbent;
        let (mut start, upper_bound) = part.incumbent.set_and_upper_bound();
        // On a large graph, a full run gains much on a newly connected cover, and little on one that
        // many local repairs have worked on, even if that is the smaller.
        let is_full_and_large =
            part.solver.annealing_divisor(graph) == 1 && thoroughness(graph) < 1.0;
        if !self.has_run && settings.start.is_some() && is_full_and_large {
            let greedy = greedy(graph, pins);
            start = part.relaxed.take().filter(|own| own.weight > greedy.weight).unwrap_or(greedy);
        }
        self.has_run = true;
        let (forced, paced) = (&part.solver.forced, turn.paced_control());
        let found = swaps::anneal(graph, &start, forced, upper_bound, turn.work, turn.rng, &paced);
        offer(part.incumbent, "improving", found);
        turn.meter.spend(turn.work as usize);
        Prospect::Unknown
    }
}

impl Search<Whole<'_>> for Option<Exact> {
    fn share(&self, part: &Whole, outlook: Outlook) -> f64 {
        let (value, bound) = part.value_and_bound();
        let is_close = value - bound <= MAX_SAT_GAP as Weight;
        if is_close { shares::MAJOR } else { share_if(outlook.is_open_ended, shares::BASIC) }
    }

    fn least_work(&self, part: &Whole) -> u64 {
        if self.is_none() { MaxSat::setup_work(part.incumbent.graph) } else { 0 }
    }

    fn run(&mut self, part: &mut Whole, turn: &mut Turn) -> Prospect {
        let Whole { solver, incumbent, .. } = *part;
        let (graph, control, (mut best, _)) =
            (incumbent.graph, turn.control, incumbent.set_and_upper_bound());
        if self.is_none() {
            *self = Exact::new(graph, &solver.forced, &best, turn.meter);
        }
        if let Some(exact) = self {
            let upper_bound = turn.metered(|_, meter| exact.run(graph, &mut best, control, meter));
            offer(incumbent, "improving", best);
            incumbent.offer_upper_bound("bounding", upper_bound);
        }
        Prospect::Unknown
    }
}
