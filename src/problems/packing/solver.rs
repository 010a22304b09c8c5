//! The order of work in a full solve: list the triangles, reduce, and search the components.

use std::ops::ControlFlow;

use fastrand::Rng;

use super::bound::{COARSE_STEP, Dual, Fractional, ONE, cover, dual_sum, repair};
use super::candidate::PackingCandidate;
use super::component::{Component, split};
use super::epa;
use super::listing::{Listing, list_all, sample};
use super::oriented::{Oriented, fill_without_order};
use super::reduce::{Reduced, reduce};
use super::searches::{self, View};
use super::solution::{Packing, Triangle, is_triangle};
use super::tuning::*;
use crate::classes::Class;
use crate::control::{Control, Stopped};
use crate::engine::driver::{self, Outcome, Solver};
use crate::engine::guarantee_prover::GuaranteeProver;
use crate::engine::incumbent::{Candidate, Incumbent};
use crate::engine::portfolio::{Budget, Portfolio};
use crate::engine::repair::thoroughness;
use crate::engine::tuning::{AFTER_EDIT_DIVISOR, BOUNDING_NANOS};
use crate::graph::{Adjacency, Csr, Pins, Weight};
use crate::problems::{Solution, Task};

const PHASE: &str = "packing";

type PackingIncumbent<'a> = Incumbent<'a, PackingCandidate>;

pub struct PackingSolver {
    oriented: Oriented,
    components: Vec<Component>,
    reduced: Reduced,
    /// All triangles. Without that, the components hold a sample, and their bounds prove nothing.
    listing: Option<Listing>,
}

/// A graph with more than `max_triangles` is searched on a sample of them.
pub fn solve(
    graph: &Csr,
    task: &Task,
    max_triangles: usize,
    control: &Control,
) -> Outcome<PackingSolver> {
    let settings = task.settings();
    let triangles = settings.start.into_iter().flat_map(|start| whole_triangles(graph, start));
    let start = task.start.as_ref().filter(|_| task.given.is_none());
    let bound = start.map_or(usize::MAX, |start| start.bound as usize);
    let first = PackingCandidate::new(graph, Packing::of(graph.vertex_count(), triangles), bound);
    driver::solve(graph, &Pins::new(), settings, first, control, |incumbent, prover| {
        PackingSolver::prepare(incumbent, prover, max_triangles)
    })
}

impl Solver for PackingSolver {
    type Best = PackingCandidate;
    type Part<'a> = View<'a>;
    type Evidence = ();

    const EVIDENCE_NANOS: u64 = BOUNDING_NANOS;

    fn portfolio<'a>(&'a self, _: &'a PackingIncumbent, seed: u64) -> Portfolio<View<'a>> {
        Portfolio::new(searches::table(), self.components.iter().map(View::new), seed)
    }

    /// On a large graph, the repairs before a solve have already done much of the work.
    fn default_budget(&self, Incumbent { graph, settings, .. }: &PackingIncumbent) -> Budget {
        let work = DEFAULT_WORK.of(self.reduced.left.len() as u64);
        let is_repaired = settings.is_after_few_edits && thoroughness(*graph) < 1.0;
        Budget::whole(if is_repaired { work / AFTER_EDIT_DIVISOR } else { work })
    }

    fn collect(&self, incumbent: &PackingIncumbent) {
        let taken = self.reduced.twins.iter().chain(&self.reduced.on_hubs).copied();
        let mut found = Packing::of(incumbent.graph.vertex_count(), taken);
        let mut bound = found.count();
        for component in &self.components {
            let (best, vertices) = (component.best(), &component.vertices);
            best.packing
                .triangles()
                .for_each(|own| found.insert(own.map(|v| vertices[v as usize])));
            bound += best.bound;
        }
        incumbent.update(PHASE, |best| {
            best.packing.adopt_gains(&found);
            if self.listing.is_some() {
                best.bound = best.bound.min(bound);
            }
            if !best.is_optimal() {
                // A packing that is stopped half filled is still valid.
                let _ = self.oriented.fill(&mut best.packing, &mut incumbent.control.unmetered());
            }
        });
    }

    /// Duals for the whole graph, from which repairs go on.
    fn evidence(&self, incumbent: &PackingIncumbent) {
        let Incumbent { graph, control, .. } = *incumbent;
        let Some(listing) = &self.listing else { return self.bound_from_sample(incumbent) };
        let (mut lifted, taken) = (self.duals(graph), &self.reduced.twins);
        let twins = Packing::of(graph.vertex_count(), taken.iter().copied());
        repair(listing, &mut lifted, |v| twins.is_free(v));
        let polished = polish(listing, &lifted, &twins, control);
        for duals in [lifted].into_iter().chain(polished) {
            incumbent.update(PHASE, |best| best.offer_duals(duals, taken));
        }
    }

    fn approximate(&self, incumbent: &PackingIncumbent, class: Class) -> Result<Weight, Stopped> {
        approximate(incumbent, &self.oriented, class)
    }

    fn polish(graph: &Csr, best: &mut PackingCandidate, start: Option<&Solution>, _: &Control) {
        if let Some(start) = start {
            let mut packing = Packing::of(graph.vertex_count(), whole_triangles(graph, start));
            packing.adopt_gains(&best.packing);
            best.packing = packing;
        }
    }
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
    fn prepare(
        incumbent: &PackingIncumbent,
        prover: &mut GuaranteeProver,
        max_triangles: usize,
    ) -> Result<Self, Stopped> {
        let Incumbent { graph, settings, control, .. } = *incumbent;
        let (rng, meter) = (&mut Rng::with_seed(settings.seed), &mut control.unmetered());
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
        for guarantee in settings.objective.guarantees(true) {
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
        Ok(PackingSolver { oriented, components, reduced, listing })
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
}

/// Improves the duals that were `lifted` from the components. They are not the best, since a
/// reduction may drop a triangle that the fractional packing has a use for.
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
    let near = Vec::from_iter(listing.triangles.iter().copied().filter(is_near));
    let mut fractional = Fractional::from_duals(lifted.iter().copied(), &near);
    for _ in 0..POLISHING_ROUNDS {
        fractional.round(&near, meter)?;
    }
    let mut duals: Vec<Dual> = fractional.iterate.rounded(COARSE_STEP).collect();
    twins.triangles().flatten().for_each(|v| duals[v as usize] = ONE);
    repair(listing, &mut duals, |v| twins.is_free(v));
    Ok(duals)
}
