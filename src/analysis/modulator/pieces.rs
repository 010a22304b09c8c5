//! The search for one class: the graph is cut into independent pieces, and each has a portfolio of
//! annealing and exact search.

use super::anneal::anneal;
use super::bracket::Bracket;
use super::branch::{BranchAndCut, Packed};
use super::greedy::Findings;
use super::two_copies::TwoCopies;
use super::{reduce, tuning};
use crate::algo::{complement, graph_size};
use crate::classes::Class;
use crate::engine::portfolio::Portfolio;
use crate::engine::search::{Outlook, Part, Prospect, Row, Search, Turn, share_if};
use crate::engine::tuning::shares;
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex, Weight};

pub struct Pieces(Portfolio<Piece>);

struct Piece {
    graph: Csr,
    class: Class,
    /// The vertex of the whole graph behind each of this one's.
    vertices: Vec<Vertex>,
    best: Bracket,
    packed: Packed,
}

impl Pieces {
    /// A cocluster or cochordal subgraph is sought in the complement, if that is small. Without
    /// `anneals`, only the exact searches run.
    pub fn new(found: &Findings, anneals: bool) -> Self {
        let Findings { graph, class, .. } = *found;
        let (n, kept) = (graph.vertex_count() as u64, &found.best.kept);
        let is_dense = n * n / 2 <= tuning::MAX_COMPLEMENT_EDGES.of(graph.edge_count() as u64);
        let mut pieces = match class {
            Class::Cocluster if is_dense => split(&complement(graph), Class::Cluster, kept),
            Class::Cochordal if is_dense => split(&complement(graph), Class::Chordal, kept),
            _ => split(graph, class, kept),
        };
        hand_out(&mut pieces, &found.packed, graph.vertex_count());
        let mut table = vec![
            Row::of::<Annealing>("modulator-annealing"),
            Row::of::<Option<BranchAndCut>>("branch-and-cut"),
            Row::of::<BipartiteCopies>("bipartite-copies"),
        ];
        table.drain(..usize::from(!anneals));
        Pieces(Portfolio::new(table, pieces, 0))
    }

    /// Starts from `whole`, and returns a lower bound and a member that is no worse.
    pub fn take_turn(&mut self, whole: &Bracket, turn: &mut Turn) -> (Weight, Vec<bool>) {
        for Piece { graph, vertices, best, .. } in self.0.parts_mut() {
            best.offer(graph, &Vec::from_iter(vertices.iter().map(|&v| whole.kept[v as usize])));
        }
        self.0.take_turn(turn);
        let (mut lower, mut kept) = (0, vec![true; whole.kept.len()]);
        for Piece { vertices, best, .. } in self.0.parts_mut() {
            vertices.iter().zip(&best.kept).for_each(|(&v, &is)| kept[v as usize] = is);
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
struct Annealing;

impl Search<Piece> for Annealing {
    fn share(&self, _: &Piece, _: Outlook) -> f64 {
        shares::MAJOR
    }

    fn run(&mut self, Piece { graph, class, best, .. }: &mut Piece, turn: &mut Turn) -> Prospect {
        let (before, paced) = (best.upper, turn.paced_control());
        // It is stopped when its work is spent, and `best` has what it found.
        if anneal(graph, *class, best, turn.work, turn.rng, &paced).is_err() {
            turn.meter.spend(turn.work as usize);
        }
        if best.upper < before { Prospect::Unknown } else { Prospect::Poor }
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
        if self.0.is_none() { tuning::COPYING_WORK.of(piece.size()) } else { 0 }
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
