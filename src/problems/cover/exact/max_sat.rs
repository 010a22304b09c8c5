//! Exact search by clause learning, for graphs that a clique cover nearly explains.
//!
//! With all weight divided among cliques, the heaviest independent set is the one that meets cliques
//! of the most weight: a MaxSAT problem, with a soft clause for each clique. The OLL algorithm
//! (Morgado, Dodaro and Marques-Silva, CP, 2014) asks a SAT solver to satisfy them all. Each failure
//! names a *core*, of which one clause must fail. That lowers the upper bound, and the core is
//! replaced by a soft clause that only one fails. The cost is exponential, but this finds the optimum
//! of graphs that encode logical constraints, on which local search does badly.

use rustc_hash::FxHashMap;

use crate::algo::graph_size;
use crate::algo::sat::{CLAUSE_WORK, Lit, SatSolver};
use crate::control::{Control, Meter};
use crate::graph::{Csr, Vertex, Weight};
use crate::problems::cover::bound::CliqueBound;
use crate::problems::cover::sets::IndependentSet;
use crate::problems::cover::tuning;

pub struct MaxSat {
    solver: SatSolver,
    /// Whether each vertex is in the set.
    chosen: Vec<Lit>,
    /// The soft clauses, each as one literal, and the weight lost if it fails.
    soft: Vec<(Lit, Weight)>,
    /// For a soft clause that few of a core fail, the looser ones to follow it, loosest first.
    successors: FxHashMap<Lit, Vec<Lit>>,
    /// Cores whose replacement is put off until no other is found, as disjoint cores are smaller.
    cores: Vec<(Vec<Lit>, Weight)>,
    upper_bound: Weight,
}

impl MaxSat {
    pub fn setup_work(graph: &Csr) -> u64 {
        graph_size(graph) * CLAUSE_WORK as u64
    }

    /// `cliques` is any clique bound for `graph`.
    pub fn new(graph: &Csr, cliques: &CliqueBound, meter: &mut Meter) -> Option<Self> {
        let mut solver = SatSolver::new();
        let chosen: Vec<Lit> = graph.vertices().map(|_| solver.new_literal()).collect();
        for (u, v) in graph.edges() {
            meter.charge(CLAUSE_WORK).ok()?;
            solver.add_clause([!chosen[u as usize], !chosen[v as usize]]);
        }
        let (mut soft, mut upper_bound) = (Vec::new(), 0);
        for (members, amount) in cliques.clique_cover() {
            meter.charge(CLAUSE_WORK).ok()?;
            let met = solver.new_literal();
            solver.add_clause(members.iter().map(|&v| chosen[v as usize]).chain([!met]));
            soft.push((met, amount));
            upper_bound += amount;
        }
        Some(MaxSat {
            solver,
            chosen,
            soft,
            successors: FxHashMap::default(),
            cores: Vec::new(),
            upper_bound,
        })
    }

    /// No independent set is heavier.
    pub fn upper_bound(&self) -> Weight {
        self.upper_bound
    }

    /// Goes on where it left off, until `best` meets the upper bound or `meter` ends.
    pub fn run(
        &mut self,
        graph: &Csr,
        best: &mut IndependentSet,
        control: &Control,
        meter: &mut Meter,
    ) {
        while let Some(model) = self.next_model(best.weight, control, meter) {
            best.merge(graph, &model, &mut control.unmetered());
            if !self.relax_cores(best.weight) {
                return;
            }
        }
    }

    /// A set that meets the current soft clauses, after dropping those that cannot be met. `None`
    /// once the upper bound is down to `known`, or `meter` ends.
    pub fn next_model(
        &mut self,
        known: Weight,
        control: &Control,
        meter: &mut Meter,
    ) -> Option<Vec<bool>> {
        while known < self.upper_bound && meter.spend(self.soft.len()) {
            self.soft.retain(|&(_, weight)| weight > 0);
            let assumptions: Vec<Lit> = self.soft.iter().map(|&(clause, _)| clause).collect();
            if self.solver.solve(&assumptions, control, meter).ok()? {
                return Some(self.chosen.iter().map(|&lit| self.solver.holds(lit)).collect());
            }
            let core = self.trimmed_core(control, meter);
            self.pay_for(core);
        }
        None
    }

    /// Replaces the cores found so far by soft clauses. Says whether there were any.
    pub fn relax_cores(&mut self, known: Weight) -> bool {
        let cores = std::mem::take(&mut self.cores);
        for (core, weight) in &cores {
            // More failures than this in one core would bring the upper bound below what is known.
            let most_failures = (self.upper_bound - known) / weight + 2;
            self.relax(core, *weight, most_failures.min(tuning::MAX_COUNTED_FAILURES) as usize);
        }
        !cores.is_empty()
    }

    /// Rules out the sets that hold all of `vertices`.
    pub fn forbid(&mut self, vertices: &[Vertex]) {
        self.solver.add_clause(vertices.iter().map(|&v| !self.chosen[v as usize]));
    }

    /// Asking again for a core alone, backwards, often shows a smaller one.
    fn trimmed_core(&mut self, control: &Control, meter: &mut Meter) -> Vec<Lit> {
        let mut core = self.solver.core();
        while self.solver.solve(&core, control, meter) == Ok(false)
            && self.solver.core().len() < core.len()
        {
            core = self.solver.core();
        }
        core
    }

    fn pay_for(&mut self, mut core: Vec<Lit>) {
        core.sort_unstable();
        core.dedup();
        let mut in_core: Vec<_> =
            self.soft.iter_mut().filter(|(clause, _)| core.binary_search(clause).is_ok()).collect();
        let weight =
            in_core.iter().map(|(_, weight)| *weight).min().expect("the empty set breaks no edge");
        in_core.iter_mut().for_each(|(_, left)| *left -= weight);
        self.upper_bound -= weight;
        self.cores.push((core, weight));
    }

    /// Now that one failure among `core` is paid for, adds a soft clause that there be no second.
    fn relax(&mut self, core: &[Lit], weight: Weight, counted: usize) {
        for clause in core {
            if let Some(mut looser) = self.successors.get(clause).cloned()
                && let Some(next) = looser.pop()
            {
                self.add_soft(next, weight, looser);
            }
        }
        let failures: Vec<Lit> = core.iter().map(|&clause| !clause).collect();
        let mut limits: Vec<Lit> = self
            .count(&failures, counted)
            .into_iter()
            .skip(1)
            .rev()
            .map(|at_least| !at_least)
            .collect();
        if let Some(first) = limits.pop() {
            self.add_soft(first, weight, limits);
        }
    }

    fn add_soft(&mut self, lit: Lit, weight: Weight, looser: Vec<Lit>) {
        match self.soft.iter_mut().find(|(other, _)| *other == lit) {
            Some((_, total)) => *total += weight,
            None => self.soft.push((lit, weight)),
        }
        self.successors.insert(lit, looser);
    }

    /// A totalizer: output `i` is forced once more than `i` inputs hold. It has `counted` at most.
    fn count(&mut self, inputs: &[Lit], counted: usize) -> Vec<Lit> {
        if inputs.len() == 1 {
            return inputs.to_vec();
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let (left, right) = (self.count(left, counted), self.count(right, counted));
        let outputs: Vec<Lit> =
            (0..inputs.len().min(counted)).map(|_| self.solver.new_literal()).collect();
        for i in 0..=left.len() {
            for j in (0..=right.len()).filter(|j| (1..=outputs.len()).contains(&(i + j))) {
                let premises =
                    left[..i].last().into_iter().chain(right[..j].last()).map(|&lit| !lit);
                self.solver.add_clause(premises.chain([outputs[i + j - 1]]));
            }
        }
        outputs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Adjacency;
    use crate::problems::Problem;
    use crate::testing::optimum::optimum;
    use crate::testing::random;

    /// A weak clique bound leaves many cores, and some of them overlap.
    #[test]
    fn every_bound_is_true_and_the_last_is_the_optimum() {
        random::cases(600, |rng| {
            let graph = random::graph(rng, 16);
            let graph = random::weighted(rng, graph);
            let heaviest = optimum(&graph, Problem::IndependentSet);
            let mut best = IndependentSet::new(&graph, vec![false; graph.vertex_count()]);
            let cliques = match rng.bool() {
                true => CliqueBound::new(graph.weights().iter().copied()),
                false => CliqueBound::build(&graph, &best.set, Weight::MAX, &mut Meter::of(300)),
            };
            let mut search = MaxSat::new(&graph, &cliques, &mut Meter::of(u64::MAX)).unwrap();
            for control in [Control::stopping_after(rng.i64(0..20)), Control::default()] {
                search.run(&graph, &mut best, &control, &mut control.unmetered());
                assert!(search.upper_bound() >= heaviest);
            }
            assert_eq!((best.weight, search.upper_bound()), (heaviest, heaviest));
        });
    }
}
