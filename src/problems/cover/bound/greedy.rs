//! Builds a clique bound: greedy cliques, then augmenting paths, then conflicts. Each search after
//! the greedy cover has a fixed budget, so the later stages take linear time.

use fastrand::Rng;

use super::{CliqueBound, Members};
use crate::algo::tuning::LOOK_UP_WORK;
use crate::control::Meter;
use crate::engine::ablation::is_on;
use crate::engine::tuning::{MINOR_STAGE_SHARE, STAGE_SHARE};
use crate::graph::{Adjacency, Csr, Vertex, Weight, hint};
use crate::problems::cover::density::Density;
use crate::problems::cover::tuning::{FIRST_TIGHTENING_WORK, SECOND_TIGHTENING_WORK};

/// Degrees above this share one bucket of the queue.
const BUCKETS: usize = 64;
/// In place of the degree of a vertex that joins no more cliques.
const DONE: u32 = u32::MAX;

/// The rank, remaining degree and number of a vertex that may join a clique. They sort in that order.
type Candidate = (usize, u32, Vertex);

/// One pass over the loose vertices.
#[derive(Clone, Copy)]
enum Stage {
    Paths,
    Conflicts,
    Rearranging,
}

impl CliqueBound {
    /// Works until the bound is `enough`, nothing more is found, or `meter` ends. A good
    /// `independent` set shows where the bound is loose; it has no bearing on its truth.
    pub fn build(graph: &Csr, independent: &[bool], enough: Weight, meter: &mut Meter) -> Self {
        let mut built = CliqueBound::greedy(graph, meter);
        built.tighten(graph, independent, enough, meter);
        built
    }

    /// As [`CliqueBound::build`], but looks for better cliques first where the graph is dense.
    pub fn build_with_care(
        graph: &Csr,
        independent: &[bool],
        enough: Weight,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Self {
        let mut built = CliqueBound::greedy(graph, meter);
        if graph.has_equal_weights() && Density::of(graph) != Density::Sparse && !meter.exhausted()
        {
            built.regroup(graph, enough, rng, meter);
        }
        built.tighten(graph, independent, enough, meter);
        built
    }

    pub(super) fn greedy(graph: &Csr, meter: &mut Meter) -> Self {
        let mut built = CliqueBound::new(graph.weights().iter().copied());
        if meter.spend(graph.vertex_count()) {
            built.cover_greedily(graph, meter);
        }
        built
    }

    pub fn tighten(
        &mut self,
        graph: &Csr,
        independent: &[bool],
        enough: Weight,
        meter: &mut Meter,
    ) {
        let is_inside = |v: Vertex| independent[v as usize];
        let mut loose: Vec<Vertex> = graph.vertices().filter(|&v| !is_inside(v)).collect();
        // The cliques of a conflict cannot change, so conflicts come last; some work is kept back for them.
        let reserve = meter.share(MINOR_STAGE_SHARE);
        let stages = [
            ("augmenting-paths", Stage::Paths, FIRST_TIGHTENING_WORK),
            ("augmenting-paths", Stage::Paths, SECOND_TIGHTENING_WORK),
            ("conflicts", Stage::Conflicts, FIRST_TIGHTENING_WORK),
            ("rearranging", Stage::Rearranging, FIRST_TIGHTENING_WORK),
            ("rearranging", Stage::Rearranging, SECOND_TIGHTENING_WORK),
        ];
        for (_, stage, reach) in stages.into_iter().filter(|(name, ..)| is_on(name)) {
            loose.retain(|&v| meter.spend(1) && self.is_loose(v, &is_inside));
            for &v in &loose {
                if self.bound >= enough || !meter.spend(8) {
                    return;
                }
                match stage {
                    Stage::Paths if meter.left() <= reserve => break,
                    Stage::Paths => {
                        meter.lend(reach, |local| self.augment_around(graph, v, &is_inside, local))
                    }
                    Stage::Conflicts => {
                        meter.lend(reach, |local| self.refute_around(graph, v, &is_inside, local))
                    }
                    Stage::Rearranging => self.rearrange(graph, v, &is_inside, reach, meter),
                }
            }
        }
    }

    /// Grows cliques from a vertex of least remaining degree, which is exact on forests.
    fn cover_greedily(&mut self, graph: &Csr, meter: &mut Meter) {
        let mut degrees: Vec<u32> = graph.vertices().map(|v| graph.degree(v) as u32).collect();
        let mut buckets = vec![Vec::new(); BUCKETS];
        graph.vertices().rev().for_each(|v| buckets[graph.degree(v).min(BUCKETS - 1)].push(v));
        let (mut lowest, mut candidates) = (0, Vec::new());
        let mut open = degrees.len();
        let reserve_per_vertex = STAGE_SHARE * meter.left() as f64 / open as f64;
        while lowest < BUCKETS {
            let Some(v) = buckets[lowest].pop() else {
                lowest += 1;
                continue;
            };
            while degrees[v as usize] != DONE {
                candidates.clear();
                for u in graph.neighbors(v) {
                    graph.prefetch_row(u);
                    if degrees[u as usize] != DONE {
                        hint(&self.shares[u as usize]);
                        candidates.push((0, degrees[u as usize], u));
                    }
                }
                // Ranking every clique's candidates can use up the work before all vertices are covered.
                let work_to_keep = (open as f64 * reserve_per_vertex) as u64;
                if candidates.len() > 2 && meter.left() >= work_to_keep {
                    self.rank(graph, &mut candidates, meter);
                }
                let clique = grow_clique(graph, v, &mut candidates, meter);
                self.add_nested_cliques(clique.clone(), |left| left[0] == v);
                for &u in clique.iter().filter(|&&u| clique.len() == 1 || self.slack(u) == 0) {
                    (degrees[u as usize], open) = (DONE, open - 1);
                    for x in graph.neighbors(u) {
                        graph.prefetch_row(x);
                        let degree = &mut degrees[x as usize];
                        *degree -= u32::from(*degree != DONE);
                        if let Some(bucket) = buckets.get_mut(*degree as usize) {
                            hint(&self.shares[x as usize]);
                            bucket.push(x);
                            lowest = lowest.min(*degree as usize);
                        }
                    }
                    meter.spend(graph.degree(u));
                }
                if !meter.spend(graph.degree(v) + 8) {
                    return;
                }
            }
        }
    }

    /// Adds `clique`, and then again those of its members that have slack left, while `goes_on`.
    pub(super) fn add_nested_cliques(
        &mut self,
        mut clique: Members,
        goes_on: impl Fn(&[Vertex]) -> bool,
    ) {
        while clique.len() > 1 && goes_on(&clique) {
            let amount = clique.iter().map(|&u| self.slack(u)).min().unwrap_or(0);
            if amount > 0 {
                self.add_clique(clique.clone(), amount);
            }
            clique.retain(|u| self.slack(*u) > 0);
        }
    }

    /// Ranks each candidate by how many of the others are not its neighbours.
    fn rank(&mut self, graph: &Csr, candidates: &mut [Candidate], meter: &mut Meter) {
        let (marks, count) = (&mut self.scratch.adjacent, candidates.len());
        marks.assign(candidates.iter().map(|&(.., u)| u));
        for (rank, _, u) in candidates {
            let is_counted =
                graph.degree(*u) <= LOOK_UP_WORK * count && meter.spend(graph.degree(*u));
            let common = || graph.neighbors(*u).filter(|&x| marks.contains(x)).count();
            *rank = if is_counted { count - common() } else { count };
        }
    }
}

/// A maximal clique that starts with `v`, and takes the least of the `candidates` first.
fn grow_clique(
    graph: &Csr,
    v: Vertex,
    candidates: &mut Vec<Candidate>,
    meter: &mut Meter,
) -> Members {
    candidates.sort_unstable_by(|a, b| b.cmp(a));
    let mut clique = Members::from_slice(&[v]);
    while let Some((.., u)) = candidates.pop() {
        clique.push(u);
        meter.spend(2 * candidates.len());
        candidates.retain(|&(.., x)| graph.row(u).binary_search(&x).is_ok());
    }
    clique
}
