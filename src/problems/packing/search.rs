//! The order of work in a full solve: list the triangles, reduce, split, and take turns on the parts.

use std::ops::ControlFlow;

use fastrand::Rng;

use super::fractional::{Fractional, Share, WHOLE, bound_of, cover, total};
use super::listing::{Listing, list_all, sample};
use super::mates::Packing;
use super::oriented::Oriented;
use super::part::{Part, Worker, split};
use super::reduce::{Reduced, reduce};
use crate::control::{Control, Meter, Progress, Stopped};
use crate::graph::{Adjacency, Csr};
use crate::problems::{Algorithm, Task};

/// A graph with more triangles than this is searched on a sample of them.
pub const MOST_TRIANGLES: usize = 1 << 21;
/// The work of a turn on a part, for each of its vertices, doubles from the first to the second.
const FIRST_SLICE: u64 = 64;
const LONGEST_SLICE: u64 = 1 << 12;

/// The best packing and the best bound so far.
pub struct Best {
    pub packing: Packing,
    pub bound: usize,
    /// Cover every triangle of the graph.
    pub shares: Vec<Share>,
}

impl Best {
    pub fn new(graph: &Csr, packing: Packing, bound: usize) -> Self {
        let third = |v| if graph.degree(v) >= 2 { WHOLE / 3 } else { 0 };
        let shares: Vec<Share> = graph.vertices().map(third).collect();
        Best { packing, bound: bound.min(bound_of(total(&shares))), shares }
    }

    /// Keeps `shares` if their total is lower. Each component rounds down by itself.
    pub fn offer_shares(&mut self, graph: &Csr, shares: Vec<Share>) {
        if total(&shares) <= total(&self.shares) {
            let bound = |members: &Vec<u32>| {
                bound_of(members.iter().map(|&v| u64::from(shares[v as usize])).sum())
            };
            if self.packing.count() < self.bound {
                self.bound = self.bound.min(graph.components().iter().map(bound).sum());
            }
            self.shares = shares;
        }
    }

    /// The cheapest useful bound: a third for each vertex that is in a triangle.
    pub fn count_vertices_in_triangles(
        &mut self,
        graph: &Csr,
        oriented: &Oriented,
        control: &Control,
    ) {
        let mut shares = vec![0; graph.vertex_count()];
        let mut meter = control.meter(64 * graph.edge_count() as u64 + 1);
        let listed = oriented.for_each_triangle(&mut meter, |triangle| {
            triangle.iter().for_each(|&v| shares[v as usize] = WHOLE / 3);
            ControlFlow::Continue(())
        });
        self.offer_shares(graph, if listed.is_ok() { shares } else { self.shares.clone() });
    }

    pub fn report(&self, control: &Control) {
        report(self.packing.count(), self.bound, control);
    }
}

/// Improves `best`: by a fixed amount of work, or until stopped if `task` or `control` asks for that.
pub fn improve(
    graph: &Csr,
    oriented: &Oriented,
    best: &mut Best,
    task: &Task,
    most_triangles: usize,
    control: &Control,
) -> Result<(), Stopped> {
    let meter = &mut control.unmetered();
    let is_endless = control.is_timed() || task.algorithm == Algorithm::Exact;
    let all = list_all(oriented, most_triangles, meter)?;
    let is_complete = all.is_some();
    let triangles = match all {
        Some(all) => all,
        None => {
            best.offer_shares(graph, best.shares.clone());
            if best.packing.count() == best.bound {
                return Ok(());
            }
            sample(graph, most_triangles / 4, &mut Rng::with_seed(task.seed), meter)?
        }
    };
    let listing = Listing::new(graph.vertex_count(), triangles, meter)?;
    let mut shares = shares_of(&listing, &control.share(0.25));
    if !is_complete {
        let mut meter = control.meter(if is_endless { u64::MAX } else { 1 << 28 });
        shares = shares.and_then(|shares| cover_all(graph, oriented, shares, &mut meter));
    }
    if let Ok(shares) = shares {
        best.offer_shares(graph, shares);
        best.report(control);
    }
    if best.packing.count() == best.bound {
        return Ok(());
    }
    let Reduced { taken, left } = if is_complete {
        reduce(graph, &listing, &mut control.meter(64 * listing.triangles.len() as u64 + (1 << 16)))
    } else {
        Reduced { taken: Vec::new(), left: listing.triangles }
    };
    let parts = split(graph.vertex_count(), &left, &best.packing, meter)?;
    let search = Search {
        parts,
        taken: taken.len(),
        known: (best.packing.count(), best.bound),
        is_complete,
        control: control.branch(),
    };
    if is_endless {
        std::thread::scope(|scope| {
            for thread in 1..task.threads as u64 {
                let search = &search;
                scope.spawn(move || search.take_turns(false, task.seed ^ thread << 48, u64::MAX));
            }
            search.take_turns(true, task.seed, u64::MAX);
        });
    } else {
        search.take_turns(true, task.seed, (2000 * left.len() as u64).clamp(1 << 20, 1 << 26));
    }
    let mut found = Packing::of(graph.vertex_count(), taken);
    for part in &search.parts {
        let standing = part.standing();
        standing
            .packing
            .triangles()
            .for_each(|own| found.insert(own.map(|v| part.vertices[v as usize])));
    }
    best.packing.adopt_gains(&found);
    best.bound = search.figures().1;
    if !is_complete {
        oriented.fill(&mut best.packing, meter)?;
    }
    Ok(())
}

/// Shares for the whole graph, which the reductions do not give, and which edits are tracked with.
fn shares_of(listing: &Listing, control: &Control) -> Result<Vec<Share>, Stopped> {
    let mut fractional = Fractional::new(listing);
    let mut meter = control.meter((400 * listing.triangles.len() as u64).min(1 << 26));
    while fractional.iterate(listing, &mut meter).is_ok() && meter.spend(1) {}
    fractional.rounded(listing, WHOLE / 12, &mut control.unmetered())
}

/// Raises `shares`, which were made for a sample, until they cover every triangle.
fn cover_all(
    graph: &Csr,
    oriented: &Oriented,
    mut shares: Vec<Share>,
    meter: &mut Meter,
) -> Result<Vec<Share>, Stopped> {
    let flow = oriented.for_each_triangle(meter, |triangle| {
        cover(&mut shares, triangle, |v| graph.degree(v));
        ControlFlow::Continue(())
    });
    flow.map(|_| shares)
}

struct Search {
    parts: Vec<Part>,
    taken: usize,
    /// The value and the bound from before the search.
    known: (usize, usize),
    /// Whether the parts hold all triangles, without which their bounds say nothing of the graph.
    is_complete: bool,
    control: Control,
}

impl Search {
    fn take_turns(&self, proves: bool, seed: u64, work: u64) {
        let (rng, meter) = (&mut Rng::with_seed(seed), &mut self.control.meter(work));
        let mut workers: Vec<Worker> =
            self.parts.iter().filter(|part| part.is_open()).map(Worker::new).collect();
        let mut slice = FIRST_SLICE;
        while !workers.is_empty() && meter.spend(self.parts.len()) {
            for worker in &mut workers {
                let work = slice * worker.part.vertices.len() as u64;
                meter.part(work, |part| worker.walk(rng, part));
                if proves && worker.part.is_open() {
                    // Running out of work is no failure: the next turn resumes.
                    let _ = worker.prove(work, meter);
                }
                if meter.exhausted() {
                    break;
                }
            }
            workers.retain(|worker| worker.part.is_open());
            let (value, bound) = self.figures();
            report(value, bound, &self.control);
            if value == bound {
                self.control.cancel();
                return;
            }
            slice = LONGEST_SLICE.min(2 * slice);
        }
    }

    fn figures(&self) -> (usize, usize) {
        let add = |sums: (usize, usize), own: (usize, usize)| (sums.0 + own.0, sums.1 + own.1);
        let (value, bound) =
            self.parts.iter().map(Part::figures).fold((self.taken, self.taken), add);
        (
            value.max(self.known.0),
            if self.is_complete { bound.min(self.known.1) } else { self.known.1 },
        )
    }
}

fn report(value: usize, bound: usize, control: &Control) {
    control.report(Progress {
        phase: "packing",
        best: Some(value as u64),
        bound: Some(bound as u64),
    });
}
