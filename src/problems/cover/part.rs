//! One connected component of a kernel, and the tactics that suit its kind.

use fastrand::Rng;

use super::anneal::{anneal, tune};
use super::certificate::Certificate;
use super::edge_weighting::EdgeWeighting;
use super::search::{Role, size_of};
use super::sets::Best;
use super::{branch, lp};
use crate::control::{Control, Meter};
use crate::graph::{Adjacency, Csr, Weight};

pub struct Part {
    /// Numbered in breadth-first order, which keeps neighbours close in memory.
    graph: Csr,
    best: Best,
    ceiling: Weight,
    edge_weighting: Option<EdgeWeighting>,
    /// The weight of `best` when a certificate last ran to its end.
    certified_at: Option<Weight>,
    rounds: u32,
}

#[derive(Clone, Copy, Debug)]
enum Tactic {
    Anneal,
    WeighEdges,
    Certify,
    Branch,
}

impl Part {
    pub fn new(graph: Csr) -> Self {
        let best = Best::greedy(&graph);
        Part {
            best,
            ceiling: graph.total_weight(),
            graph,
            edge_weighting: None,
            certified_at: None,
            rounds: 0,
        }
    }

    pub fn size(&self) -> u64 {
        size_of(&self.graph)
    }

    pub fn best(&self) -> &Best {
        &self.best
    }

    pub fn ceiling(&self) -> Weight {
        self.ceiling
    }

    pub fn is_solved(&self) -> bool {
        self.best.weight == self.ceiling
    }

    pub fn advance(&mut self, work: u64, role: Role, rng: &mut Rng, control: &Control) {
        if self.rounds == 0 {
            self.try_short_cuts(control);
        }
        let plan = self.plan(role);
        let total: f64 = plan.iter().map(|&(_, share)| share).sum();
        let mut left = total;
        for (tactic, share) in plan.into_iter().filter(|&(_, share)| share > 0.0) {
            if self.is_solved() || control.stopped() {
                break;
            }
            let t = std::time::Instant::now();
            self.apply(
                tactic,
                (work as f64 * share / total) as u64,
                rng,
                &control.share(share / left),
            );
            if self.size() > 500 {
                tracing::debug!(
                    size = self.size(),
                    best = self.best.weight,
                    ceiling = self.ceiling,
                    "{tactic:?} {:?} {}",
                    t.elapsed(),
                    (work as f64 * share / total) as u64
                );
            }
            left -= share;
        }
        self.rounds += 1;
    }

    /// Tiny components and bipartite ones are solved outright.
    fn try_short_cuts(&mut self, control: &Control) {
        if self.graph.vertex_count() <= 64 {
            return self.branch(&mut control.meter(200_000));
        }
        let mut odd = vec![false; self.graph.vertex_count()];
        for v in self.graph.vertices().skip(1) {
            odd[v as usize] = !odd[self.graph.row(v)[0] as usize];
        }
        if self.graph.edges().all(|(u, v)| odd[u as usize] != odd[v as usize])
            && let Ok(halves) = lp::half_integral(&self.graph, &mut control.unmetered())
        {
            let set = halves
                .iter()
                .zip(odd)
                .map(|(&value, odd)| value == 0 || (value == 1 && odd))
                .collect();
            self.best = Best::new(&self.graph, set);
            self.ceiling = self.best.weight;
        }
    }

    /// Each tactic with its share of a round.
    fn plan(&self, role: Role) -> [(Tactic, f64); 4] {
        let n = self.graph.vertex_count();
        let weighs_edges = self.graph.has_equal_weights() && n <= tune("EWN", 2048.0) as usize;
        let certifies = role == Role::Complete && self.certified_at != Some(self.best.weight);
        let branching = match (role, n) {
            (Role::Scout, _) => 0.0,
            (_, ..=300) => 6.0,
            (_, ..=1000) => 0.3,
            // Hopeless as a rule, but an exact solve must end one day.
            _ if self.rounds > 5 => 0.1,
            _ => 0.0,
        };
        [
            (Tactic::Anneal, tune("AN", 1.0)),
            (Tactic::Certify, if certifies { 0.3 } else { 0.0 }),
            (Tactic::WeighEdges, if weighs_edges { tune("EW", 2.0) } else { 0.0 }),
            (Tactic::Branch, branching),
        ]
    }

    fn apply(&mut self, tactic: Tactic, work: u64, rng: &mut Rng, control: &Control) {
        let mut meter = control.meter(work);
        match tactic {
            Tactic::Anneal => {
                let found =
                    anneal(&self.graph, &self.best, self.ceiling, work, rng, &control.share(0.95));
                self.best.merge(&self.graph, &found, &mut control.unmetered());
            }
            Tactic::WeighEdges => {
                let search = self
                    .edge_weighting
                    .get_or_insert_with(|| EdgeWeighting::new(&self.graph, &self.best));
                search.run(&self.graph, &mut self.best, self.ceiling, rng, &mut meter);
            }
            Tactic::Certify => {
                let total = self.graph.total_weight();
                let certificate = Certificate::build(
                    &self.graph,
                    &self.best.set,
                    total - self.best.weight,
                    &mut meter,
                );
                self.ceiling = self.ceiling.min(total - certificate.bound());
                self.certified_at = (!meter.exhausted()).then_some(self.best.weight);
            }
            Tactic::Branch => self.branch(&mut meter),
        }
    }

    fn branch(&mut self, meter: &mut Meter) {
        if branch::search(&self.graph, &mut self.best, meter).is_ok() {
            self.ceiling = self.best.weight;
        }
    }
}
