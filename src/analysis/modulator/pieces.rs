//! The search for one class: the graph is cut into independent pieces, and each has a portfolio of
//! annealing and exact search.

use super::anneal::anneal;
use super::bracket::Bracket;
use super::branch::{BranchAndCut, Packed};
use super::forest::{BranchAndReduce, Kernel};
use super::greedy::Findings;
use super::two_copies::TwoCopies;
use super::{reduce, tuning};
use crate::algo::{complement, graph_size};
use crate::classes::Class;
use crate::engine::ablation;
use crate::engine::portfolio::Portfolio;
use crate::engine::search::{Outlook, Part, Prospect, Row, Search, Turn, share_if};
use crate::engine::tuning::{PASS_WORK, shares};
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex, Weight};

pub struct Pieces {
    portfolio: Portfolio<Piece>,
    /// What the reductions have deleted, and its weight.
    deleted: Vec<Vertex>,
    deleted_weight: Weight,
}

struct Piece {
    graph: Csr,
    class: Class,
    /// The vertex of the whole graph behind each of this one's.
    vertices: Vec<Vertex>,
    best: Bracket,
    packed: Packed,
}

impl Pieces {
    /// A cocluster or cochordal subgraph is sought in the complement, if that is small, and a forest
    /// in the kernel. Without `anneals`, only the exact searches run.
    pub fn new(found: &Findings, anneals: bool, turn: &mut Turn) -> Self {
        let Findings { graph, class, .. } = *found;
        let (n, kept) = (graph.vertex_count() as u64, &found.best.kept);
        let is_dense = n * n / 2 <= tuning::MAX_SEARCHED_PAIRS.of(graph.edge_count() as u64);
        let (mut deleted, work) = (Vec::new(), PASS_WORK.of(graph_size(graph)));
        // Every reduction begins at a vertex of degree 3 or less.
        let reduces = class == Class::Forest
            && work as f64 <= turn.outlook.work_left
            && graph.vertices().any(|v| graph.degree(v) <= 3);
        let mut pieces = match class {
            Class::Forest if reduces && ablation::is_on("forest-kernel") => {
                let kernel = turn.meter.lend(work, |meter| Kernel::new(graph, meter));
                let mut pieces = split(&kernel.graph, class, &kernel.forest_like(kept));
                let vertices = pieces.iter_mut().flat_map(|piece| &mut piece.vertices);
                vertices.for_each(|v| *v = kernel.names[*v as usize]);
                deleted = kernel.deleted;
                pieces
            }
            Class::Cocluster if is_dense => split(&complement(graph), Class::Cluster, kept),
            Class::Cochordal if is_dense => split(&complement(graph), Class::Chordal, kept),
            _ => split(graph, class, kept),
        };
        hand_out(&mut pieces, &found.packed, graph.vertex_count());
        let mut table = vec![
            Row::of::<Annealing<false>>("modulator-annealing"),
            Row::of::<Annealing<true>>("forest-swaps"),
            Row::of::<Option<BranchAndReduce>>("forest-branching"),
            Row::of::<Option<BranchAndCut>>("branch-and-cut"),
            Row::of::<BipartiteCopies>("bipartite-copies"),
        ];
        table.drain(..usize::from(!anneals));
        let deleted_weight = deleted.iter().map(|&v| graph.weight(v)).sum();
        Pieces { portfolio: Portfolio::new(table, pieces, 0), deleted, deleted_weight }
    }

    /// Starts from `whole`, and returns a lower bound and a member.
    pub fn take_turn(&mut self, whole: &Bracket, turn: &mut Turn) -> (Weight, Vec<bool>) {
        // A forest of the whole graph need not be one of its kernel.
        let induced = self.portfolio.parts_mut().filter(|piece| piece.class != Class::Forest);
        for Piece { graph, vertices, best, .. } in induced {
            best.offer(graph, &Vec::from_iter(vertices.iter().map(|&v| whole.kept[v as usize])));
        }
        self.portfolio.take_turn(turn);
        let (mut lower, mut kept) = (self.deleted_weight, vec![true; whole.kept.len()]);
        self.deleted.iter().for_each(|&v| kept[v as usize] = false);
        for Piece { vertices, best, .. } in self.portfolio.parts_mut() {
            vertices.iter().zip(&best.kept).for_each(|(&v, &is)| kept[v as usize] &= is);
            lower += best.lower;
        }
        (lower, kept)
    }
}

fn split(graph: &Csr, class: Class, kept: &[bool]) -> Vec<Piece> {
    let mut sets = match class.allows_unions() {
        true => reduce::independent_parts(graph, class, kept),
        false => vec![graph.vertices().collect()],
    };
    sets.sort_by_cached_key(Vec::len);
    if let Some(surplus) = sets.len().checked_sub(tuning::MAX_PARTS) {
        let smallest = sets.drain(..surplus).flatten().collect();
        sets.push(smallest);
    }
    let mut index = vec![NO_VERTEX; graph.vertex_count()];
    let piece = |vertices: Vec<Vertex>| {
        let graph = graph.induced_with(&vertices, &mut index);
        let best = Bracket::new(&graph, vertices.iter().map(|&v| kept[v as usize]).collect());
        Piece { graph, class, vertices, best, packed: Vec::new() }
    };
    sets.into_iter().map(piece).collect()
}

/// Gives each piece the packed obstructions that lie in it.
fn hand_out(pieces: &mut [Piece], packed: &Packed, n: usize) {
    let mut places = vec![None; n];
    for (at, piece) in pieces.iter().enumerate() {
        piece.vertices.iter().zip(0..).for_each(|(&v, i)| places[v as usize] = Some((at, i)));
    }
    for (amount, vertices) in packed {
        let (owners, inside): (Vec<usize>, Vec<Vertex>) =
            vertices.iter().filter_map(|&v| places[v as usize]).unzip();
        if owners.iter().all(|&at| at == owners[0]) {
            pieces[owners[0]].packed.push((*amount, inside));
        }
    }
}

impl Part for Piece {
    fn size(&self) -> u64 {
        graph_size(&self.graph)
    }

    fn value_and_bound(&self) -> (Weight, Weight) {
        (self.best.upper, self.best.lower)
    }
}

#[derive(Default)]
struct Annealing<const SWAPS: bool>;

impl<const SWAPS: bool> Search<Piece> for Annealing<SWAPS> {
    fn share(&self, piece: &Piece, _: Outlook) -> f64 {
        share_if(!SWAPS || piece.class == Class::Forest, shares::MAJOR)
    }

    /// A swap walks up a tree, so in a short turn few are tried.
    fn least_work(&self, piece: &Piece) -> u64 {
        if SWAPS { PASS_WORK.of(piece.size()) } else { 0 }
    }

    fn run(&mut self, Piece { graph, class, best, .. }: &mut Piece, turn: &mut Turn) -> Prospect {
        let before = best.upper;
        // It is stopped when its work is spent, and `best` has what it found.
        _ = turn.metered(|rng, meter| anneal(graph, *class, SWAPS, best, rng, meter));
        if best.upper < before { Prospect::Unknown } else { Prospect::Poor }
    }
}

impl Search<Piece> for Option<BranchAndReduce> {
    fn share(&self, piece: &Piece, _: Outlook) -> f64 {
        let is_too_deep = self.as_ref().is_some_and(BranchAndReduce::is_too_deep);
        share_if(piece.class == Class::Forest && !is_too_deep, shares::MAJOR)
    }

    /// A path to its first leaf takes a pass over the graph for each deleted vertex.
    fn least_work(&self, piece: &Piece) -> u64 {
        let depth = || piece.best.kept.iter().filter(|&&is_kept| !is_kept).count() as u64;
        if self.is_none() { piece.size() * depth() } else { 0 }
    }

    fn run(&mut self, Piece { graph, best, .. }: &mut Piece, turn: &mut Turn) -> Prospect {
        let tree = self.get_or_insert_with(|| BranchAndReduce::new(graph));
        turn.metered(|_, meter| tree.run(graph, best, meter));
        // The estimate is too rough to starve the other searches for, as `ProofIn` would.
        if tree.work_left() < turn.outlook.work_left { Prospect::Good } else { Prospect::Poor }
    }
}

impl Search<Piece> for Option<BranchAndCut> {
    fn share(&self, _: &Piece, _: Outlook) -> f64 {
        shares::MAJOR
    }

    fn run(&mut self, piece: &mut Piece, turn: &mut Turn) -> Prospect {
        let Piece { graph, class, best, packed, .. } = piece;
        let tree =
            self.get_or_insert_with(|| BranchAndCut::new(graph, *class, std::mem::take(packed)));
        turn.metered(|_, meter| tree.run(graph, best, meter));
        Prospect::Unknown
    }
}

#[derive(Default)]
struct BipartiteCopies(Option<TwoCopies>);

impl Search<Piece> for BipartiteCopies {
    fn share(&self, piece: &Piece, outlook: Outlook) -> f64 {
        share_if(piece.class == Class::Bipartite && outlook.is_open_ended, shares::BASIC)
    }

    fn least_work(&self, piece: &Piece) -> u64 {
        if self.0.is_none() { PASS_WORK.of(2 * piece.size()) } else { 0 }
    }

    fn run(&mut self, Piece { graph, best, .. }: &mut Piece, turn: &mut Turn) -> Prospect {
        self.0 = self.0.take().or_else(|| TwoCopies::for_bipartite(graph, turn.control));
        let Some(copies) = &mut self.0 else { return Prospect::Poor };
        copies.search.take_turn(turn);
        let (lower, kept) = copies.result(graph);
        best.offer(graph, &kept);
        best.raise(lower);
        Prospect::Unknown
    }
}
