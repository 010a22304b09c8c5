//! Local search for equal weights, on graphs that a partition into cliques nearly explains.
//!
//! Few cliques then lack a vertex of the set, and the search is *focused* on those, as WalkSAT is on
//! the unsatisfied clauses (Selman, Kautz and Cohen, AAAI, 1994). A step takes an empty clique, puts
//! in its vertex of least loss, and evicts that vertex's neighbours. The loss is the sum of the
//! penalties of the cliques that this empties. A clique's penalty rises whenever filling it loses.

use fastrand::Rng;

use super::component::Component;
use crate::algo::tuning::HUB_DEGREE;
use crate::control::Meter;
use crate::engine::search::{Outlook, Prospect, Search, Turn, share_if};
use crate::engine::tuning::{SMALL_GAP, shares};
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex, Weight};
use crate::problems::cover::bound::CliqueBound;
use crate::problems::cover::density::Density;
use crate::problems::cover::sets::IndependentSet;
use crate::problems::cover::tuning::{self, FocusedStyle};

pub struct FocusedSearch {
    style: &'static FocusedStyle,
    cliques: Vec<Vec<Vertex>>,
    clique_of: Vec<u32>,
    /// Only those of empty cliques change, which leaves `costs` true.
    penalties: Vec<u32>,
    empty: Vec<u32>,
    inside: Vec<bool>,
    /// For each vertex, the penalties of the cliques of its neighbours in the set.
    costs: Vec<u32>,
    left_at: Vec<u64>,
    step: u64,
}

impl FocusedSearch {
    pub fn new(graph: &Csr, bound: &CliqueBound, start: &IndependentSet) -> Self {
        let n = graph.vertex_count();
        let (mut cliques, mut clique_of) = (Vec::new(), vec![NO_VERTEX; n]);
        for (mut members, _) in bound.clique_cover() {
            members.retain(|v| clique_of[*v as usize] == NO_VERTEX);
            members.iter().for_each(|&v| clique_of[v as usize] = cliques.len() as u32);
            cliques.extend((!members.is_empty()).then(|| members.to_vec()));
        }
        let is_sparse = Density::of(graph) != Density::Dense;
        let mut search = FocusedSearch {
            style: if is_sparse { &tuning::SPARSE_FOCUS } else { &tuning::DENSE_FOCUS },
            empty: (0..cliques.len() as u32).collect(),
            penalties: vec![1; cliques.len()],
            inside: vec![false; n],
            costs: vec![0; n],
            left_at: vec![0; n],
            step: 1,
            cliques,
            clique_of,
        };
        search.move_to(graph, start);
        search
    }

    /// Goes on where it left off, and raises `best`, until that weighs `enough` or `meter` ends.
    pub fn run(
        &mut self,
        graph: &Csr,
        best: &mut IndependentSet,
        enough: Weight,
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        while best.weight < enough && !self.empty.is_empty() && !meter.exhausted() {
            let steps = graph.vertex_count() / tuning::VERTICES_PER_FOCUSED_STEP;
            for _ in 0..steps.max(self.style.min_steps_between_merges) {
                if best.weight >= enough || self.empty.is_empty() {
                    break;
                }
                let work = self.fill_a_clique(graph, rng);
                if self.weight(graph) > best.weight {
                    best.set.copy_from_slice(&self.inside);
                    best.weight = self.weight(graph);
                }
                if !meter.spend(work) {
                    break;
                }
            }
            // On a large graph, gains in one place are hidden by losses in others until a merge.
            let mut merged = IndependentSet::new(graph, self.inside.clone());
            merged.merge(graph, &best.set, meter);
            if merged.weight >= best.weight {
                *best = merged;
            }
        }
    }

    fn weight(&self, graph: &Csr) -> Weight {
        (self.cliques.len() - self.empty.len()) as Weight * graph.weight(0)
    }

    /// Takes one step, and returns its work.
    fn fill_a_clique(&mut self, graph: &Csr, rng: &mut Rng) -> usize {
        self.step += 1;
        let position = rng.u32(..self.empty.len() as u32) as usize;
        let clique = self.empty[position] as usize;
        let mut work = 8 + self.cliques[clique].len();
        // A vertex that has just been evicted would undo the last step.
        let may_enter =
            |&&v: &&Vertex| self.left_at[v as usize] + 1 < self.step || self.costs[v as usize] == 0;
        let rank = |&v: &Vertex| {
            (self.loss(graph, v, self.style.look_ahead, &mut work), self.left_at[v as usize], v)
        };
        let Some((loss, _, v)) = self.cliques[clique].iter().filter(may_enter).map(rank).min()
        else {
            return work;
        };
        let penalty = &mut self.penalties[clique];
        *penalty += u32::from(loss > *penalty);
        // The higher a penalty is, the likelier it is to fall again.
        *penalty -= u32::from(rng.u32(..self.style.max_excess_penalty) < *penalty - 1);
        self.empty.swap_remove(position);

        let first_emptied = self.empty.len();
        for u in graph.neighbors(v) {
            if self.inside[u as usize] {
                work += self.evict(graph, u);
            }
        }
        work += 2 * self.insert(graph, v);
        if self.style.look_ahead > 0 {
            work += self.refill(graph, first_emptied);
        }
        work
    }

    /// What putting `v` in would lose, if each clique that it empties were filled again where that
    /// pays, and so on for `depth` steps. It is an estimate, as those steps may clash.
    #[inline]
    fn loss(&self, graph: &Csr, v: Vertex, depth: u32, work: &mut usize) -> u32 {
        if depth == 0 || graph.degree(v) > HUB_DEGREE {
            return self.costs[v as usize];
        }
        *work += graph.degree(v);
        let mut loss = 0;
        for u in graph.neighbors(v).filter(|&u| self.inside[u as usize]) {
            let clique = self.clique_of[u as usize] as usize;
            let penalty = self.penalties[clique];
            *work += self.cliques[clique].len();
            let mut least = penalty;
            for &x in self.cliques[clique].iter().filter(|&&x| x != u && x != v) {
                let is_free = self.costs[x as usize] == penalty;
                if least > 0 && (is_free || depth > 1) && !graph.has_edge(x, v) {
                    let own = self.loss(graph, x, if is_free { 0 } else { depth - 1 }, work);
                    least = least.min(own.saturating_sub(penalty));
                }
            }
            loss += least;
        }
        loss
    }

    /// Fills those of the empty cliques from position `first` on that have a free vertex.
    fn refill(&mut self, graph: &Csr, first: usize) -> usize {
        let mut work = 0;
        for position in (first..self.empty.len()).rev() {
            let members = self.cliques[self.empty[position] as usize].iter().copied();
            let free = members.filter(|&v| self.costs[v as usize] == 0);
            if let Some(v) = free.min_by_key(|&v| self.left_at[v as usize]) {
                self.empty.swap_remove(position);
                work += self.insert(graph, v);
            }
        }
        work
    }

    fn move_to(&mut self, graph: &Csr, target: &IndependentSet) {
        for v in graph.vertices() {
            match (self.inside[v as usize], target.set[v as usize]) {
                (true, false) => _ = self.evict(graph, v),
                (false, true) => _ = self.insert(graph, v),
                _ => {}
            }
        }
        self.empty.retain(|&c| !self.cliques[c as usize].iter().any(|&v| target.set[v as usize]));
    }

    /// The caller takes the clique of `v` off the list of empty ones. Returns the work done.
    fn insert(&mut self, graph: &Csr, v: Vertex) -> usize {
        self.inside[v as usize] = true;
        let penalty = self.penalties[self.clique_of[v as usize] as usize];
        graph.neighbors(v).for_each(|u| self.costs[u as usize] += penalty);
        graph.degree(v)
    }

    fn evict(&mut self, graph: &Csr, v: Vertex) -> usize {
        let clique = self.clique_of[v as usize];
        (self.inside[v as usize], self.left_at[v as usize]) = (false, self.step);
        self.empty.push(clique);
        let penalty = self.penalties[clique as usize];
        graph.neighbors(v).for_each(|u| self.costs[u as usize] -= penalty);
        graph.degree(v)
    }
}

impl Search<Component> for Option<FocusedSearch> {
    fn share(&self, part: &Component, _: Outlook) -> f64 {
        let suits = part.graph().has_equal_weights() && part.has_gap_within(SMALL_GAP as f64);
        share_if(
            suits && !part.is_small(),
            if part.is_dense() { shares::LEADING } else { shares::MAJOR },
        )
    }

    fn run(&mut self, part: &mut Component, turn: &mut Turn) -> Prospect {
        let Component { shared, best, upper_bound, cliques: Some(cliques), .. } = part else {
            return Prospect::Poor;
        };
        let search = self.get_or_insert_with(|| FocusedSearch::new(&shared.graph, cliques, best));
        turn.metered(|rng, meter| search.run(&shared.graph, best, *upper_bound, rng, meter));
        Prospect::Unknown
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problems::{Problem, Solution};
    use crate::testing::optimum::{optimum, value_of};
    use crate::testing::random;

    #[test]
    fn reaches_the_optimum_of_small_graphs_with_valid_sets() {
        random::cases(100, |rng| {
            let graph = random::graph(rng, 16);
            let enough = optimum(&graph, Problem::IndependentSet);
            let mut best = IndependentSet::empty(&graph);
            let bound = CliqueBound::build(&graph, &best.set, Weight::MAX, &mut Meter::of(100_000));
            let mut search = FocusedSearch::new(&graph, &bound, &best);
            search.style = if rng.bool() { &tuning::SPARSE_FOCUS } else { &tuning::DENSE_FOCUS };
            search.run(&graph, &mut best, enough, rng, &mut Meter::of(500_000));
            let solution = Solution::Vertices(best.members().collect());
            assert_eq!(value_of(&graph, Problem::IndependentSet, &solution), best.weight);
            assert_eq!(best.weight, enough);
        });
    }
}
