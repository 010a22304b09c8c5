//! The order of work in a full solve: list the triangles, reduce, and take turns on the components.

use std::ops::ControlFlow;
use std::sync::Arc;

use fastrand::Rng;

use super::bound::{COARSE_STEP, Dual, Fractional, ONE, cover, dual_sum, repair};
use super::candidate::PackingCandidate;
use super::component::{Component, split};
use super::component_solver::ComponentSolver;
use super::epa;
use super::listing::{Listing, list_all, sample};
use super::oriented::{Oriented, fill_without_order};
use super::reduce::{Reduced, reduce};
use super::solution::{Packing, Triangle, is_triangle};
use super::tuning::*;
use crate::classes::Class;
use crate::control::{Control, Progress, Stopped};
use crate::engine::driver::{self, Solver};
use crate::engine::guarantee_prover::GuaranteeProver;
use crate::engine::incumbent::{Candidate, Incumbent};
use crate::engine::repair::thoroughness;
use crate::graph::{Adjacency, Csr, Pins, Weight};
use crate::problems::{Given, Solution, Start, Task};

const PHASE: &str = "packing";

type PackingIncumbent<'a> = Incumbent<'a, PackingCandidate>;

pub struct PackingSolver {
    oriented: Oriented,
    components: Vec<Arc<Component>>,
    reduced: Reduced,
    /// All triangles. Without that, the components hold a sample, and their bounds prove nothing.
    listing: Option<Listing>,
    rng_state: u64,
}

impl Solver for PackingSolver {
    type Best = PackingCandidate;
    type Search = (Vec<ComponentSolver>, Rng);
    type Evidence = ();

    fn first(graph: &Csr, _: &Pins, _: &Task, _: &Control) -> PackingCandidate {
        PackingCandidate::new(graph, Packing::of(graph.vertex_count(), []), usize::MAX)
    }

    fn resume(graph: &Csr, _: &Pins, _: &Task, start: &Start) -> PackingCandidate {
        let packing = Packing::of(graph.vertex_count(), start.solution.triangles().iter().copied());
        PackingCandidate::new(graph, packing, start.bound as usize)
    }

    fn adopt(graph: &Csr, _: &Pins, _: &Task, given: &Given, _: &Control) -> PackingCandidate {
        let triangles = whole_triangles(graph, &given.solution);
        PackingCandidate::new(graph, Packing::of(graph.vertex_count(), triangles), usize::MAX)
    }

    fn search(&self, incumbent: &PackingIncumbent) -> Self::Search {
        let (mut solvers, mut rng) = (self.solvers(), Rng::with_seed(self.rng_state));
        if self.listing.is_none() || !incumbent.is_open_ended() {
            let work = DEFAULT_WORK.of(self.reduced.left.len() as u64);
            let mut work = work.clamp(MIN_DEFAULT_WORK, MAX_DEFAULT_WORK);
            if has_good_start(incumbent.task) && thoroughness(incumbent.graph) < 1.0 {
                work /= GOOD_START_WORK_DIVISOR;
            }
            self.take_turns(incumbent, &mut solvers, true, &mut rng, work);
        }
        if self.listing.is_none() {
            self.bound_from_sample(incumbent);
        }
        (solvers, rng)
    }

    fn approximate(&self, incumbent: &PackingIncumbent, class: Class) -> Result<Weight, Stopped> {
        approximate(incumbent, &self.oriented, class)
    }

    fn improve(&self, incumbent: &PackingIncumbent, (solvers, rng): &mut Self::Search) {
        self.take_turns(incumbent, solvers, true, rng, u64::MAX);
    }

    fn help(&self, incumbent: &PackingIncumbent, thread: u64) {
        let rng = &mut Rng::with_seed(driver::thread_seed(self.rng_state, thread));
        self.take_turns(incumbent, &mut self.solvers(), false, rng, u64::MAX);
    }

    fn finish(self, incumbent: &PackingIncumbent, _: Self::Search) {
        let Incumbent { graph, control, .. } = *incumbent;
        incumbent.update(PHASE, |best| {
            self.conclude(graph, best, control);
            if !best.is_optimal() {
                // A packing that is stopped half filled is still valid.
                let _ = self.oriented.fill(&mut best.packing, &mut control.unmetered());
            }
        });
    }

    fn polish(graph: &Csr, best: &mut PackingCandidate, start: Option<&Solution>, _: &Control) {
        if let Some(start) = start {
            let mut packing = Packing::of(graph.vertex_count(), whole_triangles(graph, start));
            packing.adopt_gains(&best.packing);
            best.packing = packing;
        }
    }
}

fn has_good_start(task: &Task) -> bool {
    task.start.as_ref().is_some_and(|start| {
        let value = start.solution.triangles().len() as Weight;
        start.bound <= value + value / GOOD_START_GAP_DIVISOR
    })
}

fn whole_triangles(graph: &Csr, solution: &Solution) -> impl Iterator<Item = Triangle> {
    solution.triangles().iter().copied().filter(|&triangle| is_triangle(graph, triangle))
}

/// Enlarges the incumbent until it meets the guarantee for `class`, and returns its value.
fn approximate(
    incumbent: &PackingIncumbent,
    oriented: &Oriented,
    class: Class,
) -> Result<Weight, Stopped> {
    let meter = &mut incumbent.control.unmetered();
    incumbent.update(PHASE, |best| {
        epa::pack(class, incumbent.graph, oriented, &mut best.packing, meter).map(|()| best.value())
    })
}

impl PackingSolver {
    /// Packs greedily, meets the guarantees, and then lists, reduces and splits the triangles.
    pub fn prepare(
        incumbent: &PackingIncumbent,
        prover: &mut GuaranteeProver,
        max_triangles: usize,
    ) -> Result<Self, Stopped> {
        let Incumbent { graph, task, control, .. } = *incumbent;
        let (rng, meter) = (&mut Rng::with_seed(task.seed), &mut control.unmetered());
        if control.is_timed() {
            // Even ordering a large graph may outlast a short time limit.
            incumbent.update(PHASE, |best| fill_without_order(graph, &mut best.packing, meter))?;
        }
        let oriented = Oriented::new(graph, meter)?;
        let mut greedy = Packing::of(graph.vertex_count(), []);
        let filled = oriented.fill(&mut greedy, meter);
        incumbent.update(PHASE, |best| best.packing.adopt_gains(&greedy));
        filled?;
        // Both algorithms go on from any packing, and cost less than packing obstructions would.
        for guarantee in task.problem.guarantees(true) {
            prover.credit(guarantee, approximate(incumbent, &oriented, guarantee.class)?);
        }
        let all = list_all(&oriented, max_triangles, meter)?;
        let listing = all.map(|all| Listing::new(graph.vertex_count(), all, meter)).transpose()?;
        let reduced = match &listing {
            Some(all) => {
                reduce(graph, all, &mut control.meter(REDUCING_WORK.of(all.triangles.len() as u64)))
            }
            None => {
                incumbent.update(PHASE, |best| best.round_components(graph));
                let meter = &mut incumbent.searching.unmetered();
                meter.charge(1)?;
                Reduced {
                    left: sample(graph, max_triangles / 4, rng, meter)?,
                    ..Reduced::default()
                }
            }
        };
        let components =
            split(graph.vertex_count(), &reduced.left, &incumbent.best().packing, meter)?;
        let components = components.into_iter().map(Arc::new).collect();
        Ok(PackingSolver { oriented, components, reduced, listing, rng_state: rng.get_seed() })
    }

    /// Raises the duals that were made for a sample until they cover every triangle.
    fn bound_from_sample(&self, incumbent: &PackingIncumbent) {
        let mut duals = self.duals(incumbent.graph);
        let work = if incumbent.is_open_ended() { u64::MAX } else { SAMPLE_BOUND_WORK };
        let meter = &mut incumbent.control.meter(work);
        let covered = self.oriented.for_each_triangle(meter, |triangle| {
            cover(&mut duals, triangle, |v| incumbent.graph.degree(v));
            ControlFlow::Continue(())
        });
        if covered.is_ok() {
            incumbent.update(PHASE, |best| best.offer_duals(duals, &[]));
        }
    }

    fn solvers(&self) -> Vec<ComponentSolver> {
        self.components
            .iter()
            .filter(|component| component.is_open())
            .cloned()
            .map(ComponentSolver::new)
            .collect()
    }

    fn take_turns(
        &self,
        incumbent: &PackingIncumbent,
        solvers: &mut Vec<ComponentSolver>,
        proves: bool,
        rng: &mut Rng,
        work: u64,
    ) {
        let meter = &mut incumbent.searching.meter(work);
        let mut slice = FIRST_SLICE;
        while meter.spend(1 + self.components.len()) {
            solvers.retain(|solver| solver.component.is_open());
            // The components reach the incumbent only at the end, as that takes a pass over the graph.
            let (value, bound) = self.value_and_bound(&incumbent.best());
            let (best, reported_bound) = (Some(value as Weight), Some(bound as Weight));
            incumbent.control.report(Progress { phase: PHASE, best, bound: reported_bound });
            if value == bound || solvers.is_empty() {
                return incumbent.searching.cancel();
            }
            for solver in solvers.iter_mut() {
                let work = slice * solver.component.vertices.len() as u64;
                if proves {
                    solver.prove(work.min(meter.left() / 2), meter);
                }
                meter.part(work, |part| solver.walk(rng, part));
                if meter.exhausted() {
                    break;
                }
            }
            slice = LONGEST_SLICE.min(2 * slice);
        }
    }

    fn value_and_bound(&self, known: &PackingCandidate) -> (usize, usize) {
        let taken = self.reduced.twins.len() + self.reduced.on_hubs.len();
        let add = |sums: (usize, usize), own: (usize, usize)| (sums.0 + own.0, sums.1 + own.1);
        let (value, bound) = self
            .components
            .iter()
            .map(|component| component.value_and_bound())
            .fold((taken, taken), add);
        let bound = if self.listing.is_some() { bound } else { usize::MAX };
        (value.max(known.packing.count()), bound.min(known.bound))
    }

    /// The duals of all components and of the triangles taken, which may not cover those dropped.
    fn duals(&self, graph: &Csr) -> Vec<Dual> {
        let mut duals = vec![0; graph.vertex_count()];
        for component in &self.components {
            component
                .vertices
                .iter()
                .zip(&component.best().duals)
                .for_each(|(&v, &own)| duals[v as usize] = own);
        }
        let hubs = self.reduced.on_hubs.iter().map(|[_, _, hub]| hub);
        hubs.chain(self.reduced.twins.as_flattened()).for_each(|&v| duals[v as usize] = ONE);
        for &[from, target] in self.reduced.dual_transfers.iter().rev() {
            let moved = std::mem::take(&mut duals[from as usize]);
            duals[target as usize] = ONE.min(duals[target as usize] + moved);
        }
        duals
    }

    fn conclude(&self, graph: &Csr, best: &mut PackingCandidate, control: &Control) {
        let twins = Packing::of(graph.vertex_count(), self.reduced.twins.iter().copied());
        if let Some(listing) = &self.listing {
            let mut duals = self.duals(graph);
            repair(listing, &mut duals, |v| twins.is_free(v));
            let polished = polish(listing, &duals, &twins, control);
            best.offer_duals(duals, &self.reduced.twins);
            if let Ok(duals) = polished {
                best.offer_duals(duals, &self.reduced.twins);
            }
        }
        let mut found = twins;
        self.reduced.on_hubs.iter().for_each(|&triangle| found.insert(triangle));
        for component in &self.components {
            let packing = &component.best().packing;
            packing
                .triangles()
                .for_each(|own| found.insert(own.map(|v| component.vertices[v as usize])));
        }
        best.packing.adopt_gains(&found);
        best.bound = best.bound.min(self.value_and_bound(best).1);
    }
}

/// Duals for the whole graph, from which repairs go on. Those lifted from the components are not the
/// best, since a reduction may drop a triangle that the fractional packing has a use for.
fn polish(
    listing: &Listing,
    lifted: &[Dual],
    twins: &Packing,
    control: &Control,
) -> Result<Vec<Dual>, Stopped> {
    let meter = &mut control.unmetered();
    meter.charge(listing.triangles.len())?;
    let is_near = |&triangle: &Triangle| {
        dual_sum(lifted, triangle) <= 2 * ONE && triangle.iter().all(|&v| twins.is_free(v))
    };
    let near = listing.triangles.iter().copied().filter(is_near).collect();
    let near = Listing::new(lifted.len(), near, meter)?;
    let mut fractional = Fractional::new(&near);
    fractional.iterate.restart(lifted.iter().copied());
    for _ in 0..POLISHING_ROUNDS {
        fractional.round(&near, meter)?;
    }
    let mut duals: Vec<Dual> = fractional.iterate.rounded(COARSE_STEP).collect();
    twins.triangles().flatten().for_each(|v| duals[v as usize] = ONE);
    repair(listing, &mut duals, |v| twins.is_free(v));
    Ok(duals)
}
