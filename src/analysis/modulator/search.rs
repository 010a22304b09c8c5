//! The search for one class: the graph is cut into independent parts, and each round gives every
//! open part some annealing and some exact search.

use fastrand::Rng;

use super::anneal::anneal;
use super::bracket::Bracket;
use super::branch::{BranchAndCut, Packed};
use super::budget::Budget;
use super::greedy::Findings;
use super::two_copies::TwoCopies;
use super::{reduce, tuning};
use crate::algo::{complement, graph_size};
use crate::classes::Class;
use crate::control::Control;
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex, Weight};

pub struct Search {
    parts: Vec<Part>,
    rng: Rng,
}

struct Part {
    graph: Csr,
    class: Class,
    /// The vertex of the whole graph behind each of this one's.
    vertices: Vec<Vertex>,
    best: Bracket,
    packed: Packed,
    tree: Option<BranchAndCut>,
    two_copies: Option<TwoCopies>,
    /// The rounds in a row in which annealing found nothing better.
    failures: i32,
}

impl Search {
    /// A cocluster or cochordal subgraph is sought in the complement, if that is small.
    pub fn new(found: &Findings) -> Self {
        let Findings { graph, class, .. } = *found;
        let n = graph.vertex_count() as u64;
        let is_dense = n * n / 2 <= tuning::MAX_COMPLEMENT_EDGES.of(graph.edge_count() as u64);
        let mut search = match class {
            Class::Cocluster if is_dense => {
                Search::of(&complement(graph), Class::Cluster, &found.best.kept)
            }
            Class::Cochordal if is_dense => {
                Search::of(&complement(graph), Class::Chordal, &found.best.kept)
            }
            _ => Search::of(graph, class, &found.best.kept),
        };
        search.hand_out(&found.packed, graph.vertex_count());
        search
    }

    /// Gives each part the packed obstructions that lie in it.
    fn hand_out(&mut self, packed: &Packed, n: usize) {
        let mut places = vec![None; n];
        for (at, part) in self.parts.iter().enumerate() {
            part.vertices.iter().zip(0..).for_each(|(&v, i)| places[v as usize] = Some((at, i)));
        }
        for (amount, vertices) in packed {
            let (parts, inside): (Vec<usize>, Vec<Vertex>) =
                vertices.iter().filter_map(|&v| places[v as usize]).unzip();
            if parts.iter().all(|&at| at == parts[0]) {
                self.parts[parts[0]].packed.push((*amount, inside));
            }
        }
    }

    fn of(graph: &Csr, class: Class, kept: &[bool]) -> Self {
        let mut sets = match class.allows_unions() {
            true => reduce::independent_parts(graph, class, kept),
            false => vec![graph.vertices().collect()],
        };
        sets.sort_by_key(Vec::len);
        if let Some(surplus) = sets.len().checked_sub(tuning::MAX_PARTS) {
            let smallest = sets.drain(..surplus).flatten().collect();
            sets.push(smallest);
        }
        let mut index = vec![NO_VERTEX; graph.vertex_count()];
        let part = |vertices: Vec<Vertex>| {
            let graph = graph.induced_with(&vertices, &mut index);
            let best = Bracket::new(&graph, vertices.iter().map(|&v| kept[v as usize]).collect());
            Part {
                graph,
                class,
                vertices,
                best,
                packed: Vec::new(),
                tree: None,
                two_copies: None,
                failures: 0,
            }
        };
        Search { parts: sets.into_iter().map(part).collect(), rng: Rng::with_seed(0) }
    }

    /// Starts from `whole`, and returns a lower bound and a member that is no worse. Without
    /// `anneals`, only the exact search runs.
    pub fn round(
        &mut self,
        whole: &Bracket,
        budget: Budget,
        anneals: bool,
        control: &Control,
    ) -> (Weight, Vec<bool>) {
        let open_size =
            |part: &Part| if part.best.is_closed() { 0 } else { graph_size(&part.graph) };
        let total: u64 = self.parts.iter().map(open_size).sum();
        let mut kept = vec![true; whole.kept.len()];
        for part in &mut self.parts {
            let given: Vec<bool> = part.vertices.iter().map(|&v| whole.kept[v as usize]).collect();
            part.best.offer(&part.graph, &given);
            if !part.best.is_closed() && !control.stopped() {
                let share = open_size(part) as f64 / total as f64;
                part.advance(budget.times(share), anneals, &mut self.rng, control);
            }
            part.vertices.iter().zip(&part.best.kept).for_each(|(&v, &is)| kept[v as usize] = is);
        }
        (self.parts.iter().map(|part| part.best.lower).sum(), kept)
    }
}

impl Part {
    fn advance(&mut self, budget: Budget, anneals: bool, rng: &mut Rng, control: &Control) {
        let Part { graph, class, best, .. } = self;
        let annealing = tuning::ANNEALING_SHARE / f64::from(1 + self.failures.min(3));
        let (limited, work) = budget.times(annealing).start(control);
        let before = best.upper;
        if anneals {
            // Running out is how annealing ends, and `best` has what it found.
            let _ = anneal(graph, *class, best, work, rng, &limited);
        }
        self.failures = if best.upper < before { 0 } else { self.failures + 1 };

        let mut exact = budget.times(1.0 - annealing);
        if *class == Class::Bipartite && control.is_timed() && self.tree.is_some() {
            let (limited, work) = exact.times(tuning::TWO_COPIES_SHARE).start(control);
            exact = exact.times(1.0 - tuning::TWO_COPIES_SHARE);
            if self.two_copies.is_none() {
                self.two_copies = TwoCopies::for_bipartite(graph, &limited);
            }
            if let Some(search) = &mut self.two_copies {
                let (lower, kept) = search.round(graph, work, &limited);
                best.offer(graph, &kept);
                best.raise(lower);
            }
        }
        if !best.is_closed() && !control.stopped() {
            let (limited, work) = exact.start(control);
            let new = || BranchAndCut::new(graph, *class, std::mem::take(&mut self.packed));
            self.tree.get_or_insert_with(new).run(graph, best, &mut limited.meter(work));
        }
        if best.is_closed() {
            (self.tree, self.two_copies) = (None, None);
        }
    }
}
