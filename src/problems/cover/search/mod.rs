//! One thread's search for the heaviest independent set: reduce once, then work in rounds on each
//! component of the kernel that is not yet proved optimal.

pub mod anneal;
mod budget;
mod component;
pub mod edge_weighting;
mod eigenvalue;
mod focused;
pub mod least_degree;
mod locality;
mod penalties;
mod regions;
pub mod shared;
mod tactics;

use std::sync::Arc;

use fastrand::Rng;

use self::budget::{Budget, work_in_time};
use self::component::ComponentSolver;
use self::shared::Shared;
use super::reduce::{Kernel, Strength};
use super::sets::IndependentSet;
use super::tuning;
use crate::algo::graph_size;
use crate::algo::independent_set::ExactSearch;
use crate::control::Control;
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex, Weight};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reductions {
    /// Reduces as far as it pays.
    All,
    /// Searches the gentle kernel at once, as a second opinion beside a complete search.
    Gentle,
}

pub struct KernelSearch {
    kernel: Kernel,
    /// If the graph was renumbered for the kernel, the original vertex at each new number.
    renumbering: Option<Vec<Vertex>>,
    /// The kernel's vertices that are chosen in components solved for good, and their weight.
    settled: Vec<Vertex>,
    settled_weight: Weight,
    /// Each open component, with the kernel's vertex behind each of its own.
    open: Vec<(ComponentSolver, Vec<Vertex>)>,
    rng: Rng,
    /// Stops at the end of the whole search.
    control: Control,
}

impl KernelSearch {
    /// Reduces `graph`, within `share` of the time left. `None` if too little is left to search.
    pub fn new(
        graph: &Csr,
        reductions: Reductions,
        seed: u64,
        share: f64,
        control: &Control,
    ) -> Option<Self> {
        let size = graph_size(graph);
        has_time_for_passes(size, control).then_some(())?;
        let renumbering = locality::cache_friendly_order(graph);
        let mut kernel = match &renumbering {
            Some(order) => Kernel::new(&graph.induced(order)),
            None => Kernel::new(graph),
        };
        let reducing = control.share(share);
        let is_dense = tuning::is_dense(graph);
        let work =
            if is_dense { tuning::DENSE_REDUCING_WORK } else { tuning::GENTLE_REDUCING_WORK };
        let mut meter = reducing.meter(work.of(size));
        kernel.reduce(Strength::Gentle, &mut meter);
        tracing::debug!(
            vertices = kernel.vertex_count(),
            edges = kernel.edge_count(),
            "after the gentle reductions"
        );
        if reductions == Reductions::All && !resists_reductions(graph, is_dense, &kernel) {
            reduce_further(&mut kernel, graph.has_equal_weights(), &reducing);
        }
        has_time_for_passes((kernel.vertex_count() + kernel.edge_count()) as u64, control)
            .then_some(())?;
        let (rest, kept) = kernel.remainder();
        let settled: Vec<Vertex> = rest.vertices().filter(|&v| rest.degree(v) == 0).collect();
        let mut search = KernelSearch {
            kernel,
            renumbering,
            settled_weight: settled.iter().map(|&v| rest.weight(v)).sum(),
            settled: settled.into_iter().map(|v| kept[v as usize]).collect(),
            open: Vec::new(),
            rng: Rng::with_seed(seed),
            control: control.clone(),
        };
        let mut index = vec![NO_VERTEX; kept.len()];
        let mut meter = control.unmetered();
        for component in rest.components() {
            meter.charge(16 * component.len()).ok()?;
            let part = ComponentSolver::new(rest.induced_with(&component, &mut index));
            search.open.push((part, component.into_iter().map(|v| kept[v as usize]).collect()));
        }
        search.open.sort_by_key(|(part, _)| part.size());
        Some(search)
    }

    /// The work of a default solve: ample on small kernels, linear on large ones.
    pub fn default_work(&self) -> u64 {
        let size: u64 = self.open.iter().map(|(part, _)| part.size()).sum();
        tuning::DEFAULT_WORK.of(size)
    }

    /// Divides `work`, and the time left, among the open components by their size.
    pub fn round(&mut self, work: u64, control: &Control) {
        self.round_with(None, 1.0, work, control);
    }

    /// A timed round beside other threads. `clause_factor` multiplies the share of clause learning.
    pub fn parallel_round(&mut self, shared: &Shared, clause_factor: f64, control: &Control) {
        self.round_with(Some(shared), clause_factor, u64::MAX, control);
    }

    fn round_with(
        &mut self,
        shared: Option<&Shared>,
        clause_factor: f64,
        work: u64,
        control: &Control,
    ) {
        let total: u64 = self.open.iter().map(|(part, _)| part.size()).sum();
        let (mut left, mut whole) = (total, (self.best_weight(), self.upper_bound()));
        for (part, _) in &mut self.open {
            if control.stopped() {
                break;
            }
            let others = (whole.0 - part.best().weight, whole.1 - part.upper_bound());
            let report = shared.map(|shared| {
                move |weight, upper_bound| shared.report(others.0 + weight, others.1 + upper_bound)
            });
            let budget = Budget {
                work,
                control: control.clone(),
                whole_search: &self.control,
                report: report.as_ref().map(|report| report as _),
                clause_factor,
            };
            let size = part.size() as f64;
            part.round(&mut self.rng, &budget.part(size / total as f64, size / left as f64));
            whole = (others.0 + part.best().weight, others.1 + part.upper_bound());
            left -= part.size();
        }
        for (part, vertices) in self.open.extract_if(.., |(part, _)| part.is_solved()) {
            self.settled.extend(part.best().members().map(|v| vertices[v as usize]));
            self.settled_weight += part.best().weight;
        }
    }

    /// An exact search that is worth the time of further threads.
    pub fn shareable_search(&self) -> Option<Arc<dyn ExactSearch>> {
        self.open.iter().rev().find_map(|(part, _)| part.shareable_search())
    }

    pub fn is_solved(&self) -> bool {
        self.open.is_empty()
    }

    pub fn best(&self) -> IndependentSet {
        let open = self
            .open
            .iter()
            .flat_map(|(part, vertices)| part.best().members().map(|v| vertices[v as usize]));
        let mut set = self.kernel.lift(self.settled.iter().copied().chain(open));
        if let Some(order) = &self.renumbering {
            order.iter().zip(set.clone()).for_each(|(&v, inside)| set[v as usize] = inside);
        }
        IndependentSet { set, weight: self.best_weight() }
    }

    fn best_weight(&self) -> Weight {
        self.kernel.secured()
            + self.settled_weight
            + self.open.iter().map(|(part, _)| part.best().weight).sum::<Weight>()
    }

    /// No independent set is heavier.
    pub fn upper_bound(&self) -> Weight {
        self.kernel.secured()
            + self.settled_weight
            + self.open.iter().map(|(part, _)| part.upper_bound()).sum::<Weight>()
    }
}

/// Where the gentle rules barely touch a large or dense graph, the others do no better.
fn resists_reductions(graph: &Csr, is_dense: bool, kernel: &Kernel) -> bool {
    let is_large = graph_size(graph) > tuning::RESISTING_SIZE
        && kernel.edge_count() > tuning::RESISTING_EDGES_PER_VERTEX * kernel.vertex_count();
    let share_left = kernel.vertex_count() as f64 / graph.vertex_count() as f64;
    (is_large || is_dense) && share_left > tuning::RESISTING_SHARE
}

/// The relaxation, then structions. Those leave a denser graph with unequal weights, which hides the
/// cliques that bounds live on, so their work is undone unless it removed enough.
fn reduce_further(kernel: &mut Kernel, had_equal_weights: bool, control: &Control) {
    let size = (kernel.vertex_count() + kernel.edge_count()) as u64;
    let work = work_in_time(control).map(|work| work as u64);
    let mut meter = control.meter(work.unwrap_or(tuning::FULL_REDUCING_WORK.of(size)));
    // The relaxation decides little once the mean degree is high, and costs most there.
    let is_sparse = kernel.edge_count() < tuning::LP_EDGES_PER_VERTEX * kernel.vertex_count();
    if size < tuning::LP_SIZE || is_sparse {
        while kernel.reduce_by_lp(&mut meter) {
            kernel.reduce(Strength::Gentle, &mut meter);
        }
    }
    let (vertices, edges, checkpoint) =
        (kernel.vertex_count(), kernel.edge_count(), kernel.checkpoint());
    let max_edges = tuning::max_edges_after_structions(edges, had_equal_weights);
    kernel.reduce_fully(max_edges + tuning::STRUCTION_SPARE_EDGES, &mut meter);
    tracing::debug!(
        vertices = kernel.vertex_count(),
        edges = kernel.edge_count(),
        "after structions"
    );
    let removed = vertices.saturating_sub(kernel.vertex_count());
    if removed * tuning::VERTICES_PER_STRUCTION_GAIN >= vertices && kernel.edge_count() <= max_edges
    {
        kernel.keep(checkpoint);
    } else {
        kernel.roll_back(checkpoint);
    }
}

/// Whether there is time to set a search up, which takes a few passes that cannot be stopped.
pub fn has_time_for_passes(size: u64, control: &Control) -> bool {
    let needed = std::time::Duration::from_nanos(tuning::SETUP_NANOS * size);
    !control.stopped() && control.time_left().is_none_or(|left| left > needed)
}
