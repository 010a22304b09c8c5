//! Proves an upper bound on a triangle packing, by duals as in `bound.rs`. Where their total is too
//! high, it splits off the vertices whose dual is one, rounds down in each component that this
//! leaves, and at last branches on a triangle.

use super::bound::{COARSE_STEP, Dual, Fractional, ONE, bound_of, repair, total};
use super::component::{self, Component};
use super::listing::{Listing, list_all};
use super::oriented::Oriented;
use super::solution::{Packing, Triangle};
use super::tuning::SETTLED_GAP_DIVISOR;
use crate::algo::tuning::MAX_DEPTH;
use crate::control::{Control, Meter, Stopped};
use crate::engine::proof::prover::{Claim, Labelled, Prover};
use crate::engine::proof::step::Step;
use crate::engine::proof::tuning::*;
use crate::graph::{Adjacency, Vertex, Weight};
use crate::problems::Solution;
use crate::problems::packing::tuning::POLISHING_ROUNDS;

/// The triangles that have no pinned corner, unless there are more than `most` or `control` stops.
pub(super) fn free_triangles(
    claim: &Claim,
    most: usize,
    control: &Control,
) -> Option<Vec<Triangle>> {
    let free = Labelled::whole(claim.graph.clone()).filter(|v| !claim.pins.contains_key(&v));
    let meter = &mut control.unmetered();
    let oriented = Oriented::new(&free.graph, meter).ok()?;
    let mut triangles = list_all(&oriented, most, meter).ok()??;
    triangles.as_flattened_mut().iter_mut().for_each(|v| *v = free.labels[*v as usize]);
    Some(triangles)
}

pub fn prove(claim: &Claim, solution: &Solution, prover: &mut Prover) -> Weight {
    let graph = claim.graph;
    let Some(triangles) = free_triangles(claim, MAX_TRIANGLES, prover.control) else {
        let thirds: Vec<_> =
            graph.vertices().filter(|&v| graph.degree(v) > 1).map(|v| (v, 1)).collect();
        let bound = thirds.len() as Weight / 3;
        prover.push(Step::Duals(3, thirds));
        return bound;
    };
    let mut is_first_corner = vec![false; graph.vertex_count()];
    solution.triangles().iter().for_each(|corners| is_first_corner[corners[0] as usize] = true);
    let parts = components(graph.vertex_count(), &triangles, |v| v);
    in_halves(&parts, prover, &mut |part, prover| {
        let reached =
            part.vertices.iter().filter(|&&v| is_first_corner[v as usize]).count() as Weight;
        let (mark, duals) =
            (prover.mark(), Duals::of(part, reached, &mut prover.control.unmetered()));
        let upper_bound = duals.push(part, prover);
        if upper_bound <= reached {
            return Ok(upper_bound);
        }
        let work = prover.meter.left() / 2;
        let search = |p: &mut Prover| p.within(work, |p| divide(part, &duals, reached, 0, p));
        Ok(prover.improve(mark, upper_bound, search))
    })
    .expect("no part fails")
}

/// The components of `triangles`, smallest first, with each vertex `v` as `label(v)`.
pub(super) fn components(
    n: usize,
    triangles: &[Triangle],
    label: impl Fn(Vertex) -> Vertex,
) -> Vec<Component> {
    let mut parts =
        Meter::run_to_end(|meter| component::split(n, triangles, &Packing::of(n, []), meter));
    parts.iter_mut().flat_map(|part| &mut part.vertices).for_each(|v| *v = label(*v));
    parts
}

/// Splits `parts` in halves again and again, since each split costs the checker a pass over the
/// triangles, and adds up what `prove` gives for each.
fn in_halves(
    parts: &[Component],
    prover: &mut Prover,
    prove: &mut dyn FnMut(&Component, &mut Prover) -> Result<Weight, Stopped>,
) -> Result<Weight, Stopped> {
    match parts {
        [] => {
            prover.push(Step::Duals(1, Vec::new()));
            Ok(0)
        }
        [part] => prove(part, prover),
        [.., largest] => {
            let size = |part: &Component| part.listing.triangles.len();
            let is_giant = 2 * size(largest) > parts.iter().map(size).sum();
            let (first, second) =
                parts.split_at(if is_giant { parts.len() - 1 } else { parts.len() / 2 });
            prover
                .push(Step::Split(first.iter().flat_map(|part| &part.vertices).copied().collect()));
            Ok(in_halves(first, prover, prove)? + in_halves(second, prover, prove)?)
        }
    }
}

/// Bounds the triangles of `part` that are kept. The bound is at most `target`, or else it is as low
/// as this search can make it.
fn search(
    part: &Component,
    keep: impl Fn(&Triangle) -> bool,
    target: Weight,
    depth: usize,
    prover: &mut Prover,
) -> Result<Weight, Stopped> {
    prover.charge(NODE_WORK.of(part.listing.triangles.len() as u64))?;
    if depth > MAX_DEPTH {
        return Err(Stopped);
    }
    let kept: Vec<Triangle> = part.listing.triangles.iter().copied().filter(keep).collect();
    let parts = components(part.vertices.len(), &kept, |v| part.vertices[v as usize]);
    let (mut parts_left, mut sum) = (parts.len(), 0);
    in_halves(&parts, prover, &mut |part, prover| {
        parts_left -= 1;
        let target = if parts_left == 0 { target.saturating_sub(sum) } else { 0 }.max(1);
        let duals = Duals::of(part, target, &mut prover.meter);
        let bound = match bound_of(total(&duals.values)) as Weight <= target {
            true => duals.push(part, prover),
            false => divide(part, &duals, target, depth + 1, prover)?,
        };
        sum += bound;
        Ok(bound)
    })
}

/// Splits off the vertices whose dual is one or, if there are none, branches.
fn divide(
    part: &Component,
    duals: &Duals,
    target: Weight,
    depth: usize,
    prover: &mut Prover,
) -> Result<Weight, Stopped> {
    let label = |v: Vertex| part.vertices[v as usize];
    let is_hub = |&v: &Vertex| duals.values[v as usize] >= ONE;
    let hubs: Vec<Vertex> = part.listing.vertices().filter(is_hub).map(label).collect();
    if !hubs.is_empty() {
        let count = hubs.len() as Weight;
        prover.extend([
            Step::Split(hubs.clone()),
            Step::Duals(1, hubs.iter().map(|&v| (v, 1)).collect()),
        ]);
        let keep = |triangle: &Triangle| !triangle.iter().any(is_hub);
        return Ok(count + search(part, keep, target.saturating_sub(count), depth, prover)?);
    }
    let chosen = duals.most_packed;
    prover.push(Step::Branch(chosen.map(label).to_vec()));
    let is_apart = |triangle: &Triangle| !triangle.iter().any(|v| chosen.contains(v));
    let with = 1 + search(part, is_apart, target.saturating_sub(1), depth, prover)?;
    Ok(with.max(search(part, |&other| other != chosen, target.max(with), depth, prover)?))
}

/// Duals that cover the triangles of a component.
pub(super) struct Duals {
    pub values: Vec<Dual>,
    /// The triangle of which the fractional packing takes the most.
    most_packed: Triangle,
}

impl Duals {
    /// Iterates until they prove `target`, stop falling, or `meter` ends.
    pub fn of(part: &Component, target: Weight, meter: &mut Meter) -> Self {
        let listing: &Listing = &part.listing;
        let (mut values, mut stale) = (vec![ONE / 3; listing.vertex_count()], 0);
        let mut fractional = Fractional::new(listing);
        while bound_of(total(&values)) as Weight > target && stale < MAX_STALE_LOOKS {
            let mut rounds =
                (0..POLISHING_ROUNDS).map(|_| fractional.round(&listing.triangles, meter));
            if rounds.any(|round| round.is_err()) {
                break;
            }
            let before = total(&values);
            for step in [COARSE_STEP, 1] {
                let mut rounded: Vec<Dual> = fractional.iterate.rounded(step).collect();
                repair(listing, &mut rounded, |_| true);
                if total(&rounded) < total(&values) {
                    values = rounded;
                }
            }
            // At this rate, the gap would take dozens more looks to close.
            let gap = before - (target + 1) * u64::from(ONE);
            stale =
                if SETTLED_GAP_DIVISOR * (before - total(&values)) <= gap { stale + 1 } else { 0 };
        }
        let amounts = listing.triangles.iter().zip(fractional.amounts);
        let most_packed = *amounts.max_by(|a, b| a.1.total_cmp(&b.1)).expect("it has a triangle").0;
        Duals { values, most_packed }
    }

    fn push(&self, part: &Component, prover: &mut Prover) -> Weight {
        let labelled = part.vertices.iter().copied().zip(self.values.iter().copied());
        prover.push(Step::Duals(ONE, labelled.filter(|&(_, dual)| dual > 0).collect()));
        bound_of(total(&self.values)) as Weight
    }
}
