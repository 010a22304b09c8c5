//! Proves a lower bound on a connected cover, as an upper bound on the independent set that it
//! leaves out.
//!
//! The cut vertices are in the cover, and the rest is first bounded as a plain independent set. If
//! that falls short, edges get a price, as in `bound.rs`; and a search branches on vertices that
//! would disconnect the cover, after each of which there are new cut vertices.

use super::bound::{WORTH, prices};
use crate::algo::cut_vertices::cut_vertices;
use crate::algo::graph_size;
use crate::algo::tuning::MAX_DEPTH;
use crate::control::Stopped;
use crate::engine::proof::prover::{Claim, Labelled, Prover};
use crate::engine::proof::step::Step;
use crate::engine::proof::tuning::{MAX_BRANCHING_VERTICES, NODE_WORK};
use crate::engine::tuning::MINOR_STAGE_SHARE;
use crate::graph::{Adjacency, Csr, Vertex, Weight};
use crate::problems::Solution;
use crate::problems::cover::sets::{self, members};
use crate::problems::cover::{proof as plain, reason};
use crate::problems::proof::reason::Reason;

pub fn explain(claim: &Claim, prover: &mut Prover) -> Reason {
    let graph = &unweighted(claim.graph);
    let cuts = members(&cut_vertices(graph)).collect();
    reason::explain_beyond(&Claim { graph, ..*claim }, cuts, prover)
}

fn unweighted(graph: &Csr) -> Csr {
    graph.clone().with_weights(vec![1; graph.vertex_count()])
}

pub fn prove(claim: &Claim, solution: &Solution, prover: &mut Prover) -> Weight {
    let (graph, n) = (&unweighted(claim.graph), claim.graph.vertex_count() as Weight);
    let (taken, is_covering) = plain::pinned(claim);
    let is_taken = sets::from_members(graph.vertex_count(), &taken);
    let guide = sets::complement(sets::from_members(graph.vertex_count(), solution.vertices()));
    let mut search = Search { graph, is_taken, guide };
    let is_free = |v: Vertex| !is_covering[v as usize] && !search.is_taken[v as usize];
    let free = search.without_cut_vertices(&Labelled::whole(graph.clone()).filter(is_free));
    let (mark, target, secured) = (prover.mark(), n - claim.bound, taken.len() as Weight);

    let components = graph.vertices().zip(graph.representatives()).filter(|(v, root)| v == root);
    let spare = (graph.edge_count() + components.count()) as Weight - n;
    let priced = |worth: Weight, price: Weight, prover: &mut Prover| {
        prover.extend([Step::Price(worth, price), Step::Connect(())]);
        let extra_edges = |v: Vertex| graph.degree(v).saturating_sub(1) as Weight;
        let weight = |&v: &Vertex| worth.saturating_sub(price * extra_edges(v));
        let fixed = taken.iter().map(weight).sum::<Weight>() + price * spare;
        let graph = free.graph.clone().with_weights(free.labels.iter().map(weight).collect());
        let (part, target) = (Labelled { graph, ..free.clone() }, worth * (target + 1) - 1);
        let bound = |prover: &mut Prover| {
            plain::bound(&part, target.saturating_sub(fixed), &search.guide, prover)
        };
        (fixed + prover.within(prover.meter.share(MINOR_STAGE_SHARE), bound)) / worth
    };
    let mut upper_bound = priced(1, 0, prover);
    // A price gains nothing unless the set can take all the spare edges.
    let extra_edges = members(&search.guide).map(|v| graph.degree(v).saturating_sub(1) as Weight);
    if 2 * extra_edges.sum::<Weight>() >= spare {
        for price in prices().filter(|&price| price > 0) {
            if upper_bound > target {
                upper_bound = prover.improve(mark, upper_bound, |p| Ok(priced(WORTH, price, p)));
            }
        }
    }
    for splits in [true, false] {
        if upper_bound > target {
            upper_bound = prover.improve(mark, upper_bound, |prover| {
                prover.extend([Step::Price(1, 0), Step::Connect(())]);
                Ok(secured
                    + match splits {
                        true => prover.within(prover.meter.left() / 2, |p| search.each(&free, p)),
                        false => search.branch(&free, target - secured, 0, prover)?,
                    })
            });
        }
    }
    n.saturating_sub(upper_bound)
}

struct Search<'a> {
    graph: &'a Csr,
    /// The vertices that pins and the branches so far leave out of the cover.
    is_taken: Vec<bool>,
    /// The vertices that the known solution leaves out.
    guide: Vec<bool>,
}

impl Search<'_> {
    /// What the step `connect` leaves of `part`.
    fn without_cut_vertices(&self, part: &Labelled) -> Labelled {
        let rest: Vec<Vertex> =
            self.graph.vertices().filter(|&v| !self.is_taken[v as usize]).collect();
        let cuts = cut_vertices(&self.graph.induced(&rest));
        let is_cut = |label| rest.binary_search(label).is_ok_and(|i| cuts[i]);
        part.filter(|v| !is_cut(&part.labels[v as usize]))
    }

    /// Bounds each component of `part` by itself, which loses the separators that span several.
    fn each(&mut self, part: &Labelled, prover: &mut Prover) -> Weight {
        let (components, mut total) = part.components();
        for component in components {
            prover.push(Step::Split(component.labels.clone()));
            let reached = component.labels.iter().filter(|&&v| self.guide[v as usize]).count();
            let (mark, reached) = (prover.mark(), reached as Weight);
            let plain = |p: &mut Prover| plain::bound(&component, reached, &self.guide, p);
            let mut upper_bound = prover.within(prover.meter.share(MINOR_STAGE_SHARE), plain);
            if upper_bound > reached {
                let search = |prover: &mut Prover| self.branch(&component, reached, 0, prover);
                upper_bound = prover.improve(mark, upper_bound, search);
            }
            total += upper_bound;
        }
        prover.push(Step::Cliques(Vec::new()));
        total
    }

    fn branch(
        &mut self,
        part: &Labelled,
        target: Weight,
        depth: usize,
        prover: &mut Prover,
    ) -> Result<Weight, Stopped> {
        // The checker passes over the whole graph for each `connect`, far more slowly.
        prover.charge(8 * NODE_WORK.of(graph_size(self.graph)))?;
        if depth > MAX_DEPTH || part.labels.len() > MAX_BRANCHING_VERTICES {
            return Err(Stopped);
        }
        let best = plain::solve(&part.graph, prover).0;
        let chosen = part.labels_of(&best.members().collect::<Vec<_>>());
        let Some(label) = self.separating(&chosen).filter(|_| best.weight > target) else {
            return plain::branch(part, target.max(best.weight), 0, prover);
        };
        prover.extend([Step::Branch(vec![label]), Step::Connect(())]);
        let other = |v: Vertex| Some(part.labels[v as usize]).filter(|&own| own != label);
        let far = part.filter(|v| other(v).is_some_and(|own| !self.graph.has_edge(label, own)));
        self.is_taken[label as usize] = true;
        let far = self.without_cut_vertices(&far);
        let with = self.branch(&far, target.saturating_sub(1), depth + 1, prover);
        self.is_taken[label as usize] = false;
        let with = with? + 1;
        let rest = part.filter(|v| other(v).is_some());
        Ok(with.max(self.branch(&rest, target.max(with), depth + 1, prover)?))
    }

    /// If leaving out `chosen` too would disconnect the cover, one of them from a smallest separator.
    fn separating(&self, chosen: &[Vertex]) -> Option<Vertex> {
        let mut is_out = self.is_taken.clone();
        chosen.iter().for_each(|&v| is_out[v as usize] = true);
        let inner = |&(u, v): &(Vertex, Vertex)| !is_out[u as usize] && !is_out[v as usize];
        let edges: Vec<_> = self.graph.edges().filter(inner).collect();
        let piece_of = Csr::from_edges(is_out.len(), &edges).representatives();
        let mut borders: Vec<(Vertex, Vertex)> = Vec::new();
        for &v in chosen {
            let mut pieces: Vec<Vertex> =
                self.graph.neighbors(v).map(|u| piece_of[u as usize]).collect();
            pieces.sort_unstable();
            pieces.dedup();
            borders.extend(pieces.iter().filter(|_| pieces.len() > 1).map(|&piece| (piece, v)));
        }
        borders.sort_unstable();
        let smallest =
            borders.chunk_by(|a, b| a.0 == b.0).min_by_key(|separator| separator.len())?;
        smallest.iter().map(|&(_, v)| v).max_by_key(|&v| self.graph.degree(v))
    }
}
