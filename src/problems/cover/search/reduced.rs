//! A graph after the reductions: its kernel, split into components that threads can share.

use std::sync::Arc;

use super::component::{Component, SharedComponent};
use super::{locality, table};
use crate::algo::graph_size;
use crate::control::{Control, Meter};
use crate::engine::ablation::is_on;
use crate::engine::driver::has_time_for_passes;
use crate::engine::portfolio::{Budget, Portfolio};
use crate::engine::tuning::STAGE_SHARE;
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex, Weight};
use crate::problems::cover::density::Density;
use crate::problems::cover::exact::dense;
use crate::problems::cover::reduce::{Kernel, Lifting, Strength};
use crate::problems::cover::sets::IndependentSet;
use crate::problems::cover::tuning;

pub struct Reduced {
    lifting: Lifting,
    /// If the graph was renumbered for the kernel, the original vertex at each new number.
    renumbering: Option<Vec<Vertex>>,
    /// The kernel's vertices that are chosen in the components that were solved at once.
    settled: Vec<Vertex>,
    settled_weight: Weight,
    /// The other components, smallest first, with the kernel's vertex behind each of their own.
    open: Vec<(Arc<SharedComponent>, Vec<Vertex>)>,
}

impl Reduced {
    /// `None` if too little time is left to search.
    pub fn new(graph: &Csr, control: &Control) -> Option<Self> {
        let size = graph_size(graph);
        has_time_for_passes(size, control).then_some(())?;
        let renumbering = locality::cache_friendly_order(graph).filter(|_| is_on("renumbering"));
        let mut kernel = match &renumbering {
            Some(order) => Kernel::new(&graph.induced(order)),
            None => Kernel::new(graph),
        };
        let reducing = control.share(STAGE_SHARE);
        kernel.reduce(Strength::Gentle, &mut reducing.meter(tuning::GENTLE_REDUCING_WORK.of(size)));
        kernel.log("after the gentle reductions");
        // Where the gentle rules barely touch a large or dense graph, the others do no better.
        let resists = (graph.vertex_count() - kernel.vertex_count())
            * tuning::MAX_TRIES_PER_REMOVAL
            < graph.vertex_count()
            && match Density::of(graph) {
                Density::Sparse => false,
                Density::Moderate => size > tuning::LARGE_SIZE,
                Density::Dense => true,
            };
        let mut wants_more_work = false;
        if !resists {
            let meter = &mut reducing.meter(tuning::FULL_REDUCING_WORK.of(kernel.size()));
            // The relaxation decides little once the mean degree is high, and costs most there.
            let is_cheap =
                kernel.size() < tuning::LARGE_SIZE || kernel.density() == Density::Sparse;
            while is_cheap && is_on("relaxation") && kernel.reduce_by_lp(meter) {
                kernel.reduce(Strength::Gentle, meter);
            }
            if is_on("structions") {
                wants_more_work = kernel.try_structions(graph.has_equal_weights(), meter);
            }
        }
        Some(Reduced { renumbering, ..Reduced::split(kernel, wants_more_work, control)? })
    }

    /// `wants_structions` says that more of them might shrink the components.
    pub fn split(kernel: Kernel, wants_structions: bool, control: &Control) -> Option<Self> {
        has_time_for_passes(kernel.size(), control).then_some(())?;
        let (rest, kept) = kernel.remainder();
        let isolated: Vec<Vertex> = rest.vertices().filter(|&v| rest.degree(v) == 0).collect();
        let mut reduced = Reduced {
            lifting: kernel.into_lifting(),
            renumbering: None,
            settled_weight: isolated.iter().map(|&v| rest.weight(v)).sum(),
            settled: isolated.into_iter().map(|v| kept[v as usize]).collect(),
            open: Vec::new(),
        };
        let (mut index, mut meter) = (vec![NO_VERTEX; kept.len()], control.unmetered());
        for component in rest.components() {
            meter.charge(16 * component.len()).ok()?;
            let graph = rest.induced_with(&component, &mut index);
            let vertices: Vec<Vertex> = component.into_iter().map(|v| kept[v as usize]).collect();
            let mut best = IndependentSet::greedy(&graph);
            let solve = |meter: &mut Meter| dense::search(&graph, &mut best, meter).is_ok();
            if vertices.len() <= dense::WORD
                && meter.part(tuning::DEFAULT_WORK.of(dense::WORD as u64), solve)
            {
                reduced.settled.extend(best.members().map(|v| vertices[v as usize]));
                reduced.settled_weight += best.weight;
            } else {
                let shared = SharedComponent::new(graph, best, wants_structions);
                reduced.open.push((shared.into(), vertices));
            }
        }
        reduced.open.sort_by_cached_key(|(shared, _)| graph_size(&shared.graph));
        Some(reduced)
    }

    pub fn portfolio(&self, seed: u64) -> Portfolio<Component> {
        Portfolio::new(table(), self.open.iter().map(|(shared, _)| Component::new(shared)), seed)
    }

    /// The work of a default solve: ample on small kernels, linear on large ones.
    pub fn default_budget(&self, divisor: u64) -> Budget {
        let size = self.open.iter().map(|(shared, _)| graph_size(&shared.graph)).sum();
        Budget::until_stalled(tuning::DEFAULT_WORK.of(size) / divisor)
    }

    /// The heaviest set that any thread has found, and a weight that none exceeds.
    pub fn result(&self) -> (IndependentSet, Weight) {
        let mut weight = self.lifting.secured + self.settled_weight;
        let (mut chosen, mut upper_bound) = (self.settled.clone(), weight);
        for (shared, vertices) in &self.open {
            let known = shared.known();
            chosen.extend(known.best.members().map(|v| vertices[v as usize]));
            weight += known.best.weight;
            upper_bound += known.upper_bound;
        }
        let mut set = self.lifting.lift(chosen);
        if let Some(order) = &self.renumbering {
            order.iter().zip(set.clone()).for_each(|(&v, inside)| set[v as usize] = inside);
        }
        (IndependentSet { set, weight }, upper_bound)
    }
}
