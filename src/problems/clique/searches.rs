//! The pieces that the portfolio divides its work among, and the searches for them.

use std::sync::atomic::Ordering::Relaxed;

use super::Clique;
use super::roots::RootSearch;
use super::solver::{CliqueIncumbent, CliqueSolver, SharedPiece};
use crate::algo::independent_set::MAX_VERTICES;
use crate::algo::set_search::SetSearch;
use crate::control::Control;
use crate::engine::portfolio::Portfolio;
use crate::engine::search::{Outlook, Part, Prospect, Row, Search, Turn, share_if};
use crate::engine::tuning::shares;
use crate::graph::{Csr, Weight};
use crate::problems::cover::search::component::Component;
use crate::problems::cover::search::reduced::Reduced;

/// In the order in which a round runs them.
pub fn table<'a>() -> Vec<Row<Piece<'a>>> {
    vec![
        Row::of::<InComplement>("complement"),
        Row::of::<RootSearch>("roots"),
        Row::of::<Tabu>("clique-tabu"),
    ]
}

/// One thread's view of a piece of the core.
pub struct Piece<'a> {
    pub solver: &'a CliqueSolver<'a>,
    pub incumbent: &'a CliqueIncumbent<'a>,
    pub shared: &'a SharedPiece,
    pub is_on_first_thread: bool,
}

impl Piece<'_> {
    /// The weight to beat.
    pub fn threshold(&self) -> Weight {
        self.solver.threshold.load(Relaxed)
    }

    /// Takes a clique, by its positions in the core.
    pub fn offer(&self, positions: impl IntoIterator<Item = u32>) {
        let CliqueSolver { free, core, .. } = self.solver;
        self.solver.offer(self.incumbent, &Clique::new(&*free.graph, core.vertices(positions)));
    }
}

impl Part for Piece<'_> {
    fn size(&self) -> u64 {
        self.shared.size
    }

    fn value_and_bound(&self) -> (Weight, Weight) {
        let (bound, threshold) = (self.shared.bound(), self.threshold());
        (threshold, bound.max(threshold))
    }

    fn exchange(&mut self, _: &Control) {
        // A report passes over all pieces, so only the first two make one.
        if self.shared.dense.is_none_or(|index| index == 0) {
            self.solver.report_bound(self.incumbent);
        }
    }
}

/// Tabu search on the densest vertices of the core, as many as a matrix of bytes suits.
#[derive(Default)]
struct Tabu(Option<(SetSearch, Csr)>);

impl Tabu {
    fn size(piece: &Piece) -> usize {
        piece.solver.core.size().min(2 * MAX_VERTICES)
    }
}

impl Search<Piece<'_>> for Tabu {
    fn share(&self, piece: &Piece, _: Outlook) -> f64 {
        share_if(piece.shared.dense.is_none(), shares::BASIC)
    }

    fn least_work(&self, piece: &Piece) -> u64 {
        if self.0.is_none() { Tabu::size(piece).pow(2) as u64 / 4 } else { 0 }
    }

    fn run(&mut self, piece: &mut Piece, turn: &mut Turn) -> Prospect {
        let CliqueSolver { free, core, .. } = piece.solver;
        let (search, graph) = self.0.get_or_insert_with(|| {
            let graph = free.graph.induced(&core.order[..Tabu::size(piece)]);
            (SetSearch::for_cliques(&graph), graph)
        });
        let (threshold, bound) = piece.value_and_bound();
        turn.metered(|rng, meter| {
            let offer = |found: &[u32]| piece.offer(found.iter().copied());
            search.run_above(graph.weights(), threshold..bound, rng, meter, offer);
        });
        Prospect::Unknown
    }
}

/// The searches for independent sets, in the complement of a dense component.
#[derive(Default)]
struct InComplement(Option<Portfolio<Component>>);

impl Search<Piece<'_>> for InComplement {
    fn share(&self, piece: &Piece, _: Outlook) -> f64 {
        let is_hopeless = matches!(piece.shared.complement.get(), Some(None));
        share_if(piece.shared.dense.is_some() && !is_hopeless, shares::MAJOR)
    }

    fn run(&mut self, piece: &mut Piece, turn: &mut Turn) -> Prospect {
        let (core, settings) = (&piece.solver.core, piece.incumbent.settings);
        let positions = &core.dense[piece.shared.dense.expect("it has no other share")].positions;
        // The end of the default search must not stop what an open-ended one will go on with.
        let control = &piece.incumbent.searching;
        let reduce =
            || Reduced::new(&core.complement(positions, &mut control.unmetered()).ok()?, control);
        let Some(reduced) = piece.shared.complement.get_or_init(reduce) else {
            return Prospect::Poor;
        };
        let portfolio = self.0.get_or_insert_with(|| reduced.portfolio(turn.rng.u64(..)));
        if turn.outlook.is_open_ended {
            portfolio.assign_to(usize::from(!piece.is_on_first_thread), settings.threads);
        }
        portfolio.take_turn(turn);
        let (found, bound) = reduced.result();
        piece.offer(found.members().map(|i| positions[i as usize]));
        piece.shared.bound_by_complement.fetch_min(bound, Relaxed);
        Prospect::Unknown
    }
}
