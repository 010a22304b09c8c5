//! A connected part of the triangles that the reductions leave, and the work on it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use fastrand::Rng;
use petgraph::unionfind::UnionFind;

use super::exact::Exact;
use super::fractional::{Fractional, Share, WHOLE, bound_of, total};
use super::listing::Listing;
use super::mates::{Packing, Triangle};
use super::walk::walk;
use crate::control::{Meter, Stopped};
use crate::graph::{NO_VERTEX, Vertex};

/// The complete search runs only where the bound is within this many triangles of the best.
const MOST_EXACT_GAP: usize = 8;
const MOST_EXACT_TRIANGLES: usize = 1 << 19;

pub struct Part {
    /// The vertex of the graph for each of the part's own.
    pub vertices: Vec<Vertex>,
    pub listing: Listing,
    standing: Mutex<Standing>,
}

pub struct Standing {
    pub packing: Packing,
    pub bound: usize,
}

/// Splits `triangles` into parts, smallest first. Each starts with what `known` has inside it.
pub fn split(
    vertex_count: usize,
    triangles: &[Triangle],
    known: &Packing,
    meter: &mut Meter,
) -> Result<Vec<Part>, Stopped> {
    let mut sets = UnionFind::<Vertex>::new(vertex_count);
    for &[a, b, c] in triangles {
        meter.charge(8)?;
        sets.union(a, b);
        sets.union(a, c);
    }
    let roots = sets.into_labeling();
    let (mut part_of, mut local) = (vec![usize::MAX; vertex_count], vec![NO_VERTEX; vertex_count]);
    let mut pieces: Vec<(Vec<Vertex>, Vec<Triangle>)> = Vec::new();
    for &triangle in triangles {
        meter.charge(8)?;
        let index = &mut part_of[roots[triangle[0] as usize] as usize];
        if *index == usize::MAX {
            *index = pieces.len();
            pieces.push(Default::default());
        }
        let (vertices, own) = &mut pieces[*index];
        own.push(triangle.map(|v| {
            if local[v as usize] == NO_VERTEX {
                local[v as usize] = vertices.len() as Vertex;
                vertices.push(v);
            }
            local[v as usize]
        }));
    }
    pieces.sort_by_key(|(_, own)| own.len());
    let mut parts = Vec::new();
    for (vertices, own) in pieces {
        let inside = |triangle: &Triangle| {
            triangle
                .iter()
                .all(|&v| triangle[0] <= v && roots[v as usize] == roots[triangle[0] as usize])
        };
        let kept = vertices.iter().filter_map(|&v| known.triangle_at(v)).filter(inside);
        let mut packing =
            Packing::of(vertices.len(), kept.map(|triangle| triangle.map(|v| local[v as usize])));
        own.iter().for_each(|&triangle| packing.insert_if_free(triangle));
        let standing = Mutex::new(Standing { packing, bound: vertices.len() / 3 });
        parts.push(Part { listing: Listing::new(vertices.len(), own, meter)?, vertices, standing });
    }
    Ok(parts)
}

impl Part {
    pub fn standing(&self) -> MutexGuard<'_, Standing> {
        self.standing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The number of triangles packed, and the bound.
    pub fn figures(&self) -> (usize, usize) {
        let standing = self.standing();
        (standing.packing.count(), standing.bound)
    }

    pub fn is_open(&self) -> bool {
        let (count, bound) = self.figures();
        count < bound
    }

    fn offer(&self, packing: &Packing) {
        self.standing().packing.adopt_gains(packing);
    }

    fn offer_bound(&self, bound: usize) {
        let mut standing = self.standing();
        standing.bound = standing.bound.min(bound);
    }
}

/// What one thread keeps between its turns on one part.
pub struct Worker<'a> {
    pub part: &'a Part,
    packing: Packing,
    fractional: Option<Fractional>,
    /// Work granted to the fractional packing and not yet used, as a round cannot be cut short.
    savings: u64,
    shares: Option<Vec<Share>>,
    /// The triangles that the fractional packing favours.
    promising: Option<Listing>,
    exact: Option<Exact>,
    /// Turns in a row in which the shares have not fallen.
    stale_turns: u32,
}

impl<'a> Worker<'a> {
    pub fn new(part: &'a Part) -> Self {
        let packing = part.standing().packing.clone();
        Worker {
            part,
            packing,
            fractional: None,
            savings: 0,
            shares: None,
            promising: None,
            exact: None,
            stale_turns: 0,
        }
    }

    pub fn walk(&mut self, rng: &mut Rng, meter: &mut Meter) {
        let bound = {
            let standing = self.part.standing();
            self.packing.adopt_gains(&standing.packing);
            standing.bound
        };
        if let Some(promising) = &self.promising {
            meter.part(meter.left() / 2, |part| {
                walk(promising, &mut self.packing, bound, rng, part)
            });
        }
        walk(&self.part.listing, &mut self.packing, bound, rng, meter);
        self.part.offer(&self.packing);
    }

    /// Lowers the bound, by the fractional packing and then by the complete search.
    pub fn prove(&mut self, work: u64, meter: &mut Meter) -> Result<(), Stopped> {
        let is_settled = self.stale_turns >= 2;
        self.relax(if is_settled { work >> self.stale_turns.min(4) } else { work }, meter)?;
        let part = self.part;
        meter.part(if is_settled { work } else { work / 8 }, |meter| {
            while let (Some(shares), (count, bound)) = (&self.shares, part.figures())
                && (count + 1..=count + MOST_EXACT_GAP).contains(&bound)
                && (is_settled || part.listing.triangles.len() <= MOST_EXACT_TRIANGLES)
            {
                let exact = match &mut self.exact {
                    Some(exact) if exact.target == bound => exact,
                    stale => stale.insert(Exact::new(&part.listing, shares, bound, meter)?),
                };
                match exact.run(meter)? {
                    Some(triangles) => part.offer(&Packing::of(part.vertices.len(), triangles)),
                    None => part.offer_bound(bound - 1),
                }
            }
            Ok(())
        })
    }

    fn relax(&mut self, work: u64, meter: &mut Meter) -> Result<(), Stopped> {
        let listing = &self.part.listing;
        self.savings += work;
        if self.savings < 64 * listing.triangles.len() as u64 {
            return Ok(());
        }
        let fractional = self.fractional.get_or_insert_with(|| Fractional::new(listing));
        let until = meter.left().saturating_sub(std::mem::take(&mut self.savings));
        while meter.left() > until {
            fractional.iterate(listing, meter)?;
        }
        self.stale_turns += 1;
        for step in [WHOLE / 12, 1] {
            let shares = fractional.rounded(listing, step, meter)?;
            let (old, new) = (self.shares.as_deref().map_or(u64::MAX, total), total(&shares));
            if new < old {
                self.part.offer_bound(bound_of(new));
                self.shares = Some(shares);
                if old - new > u64::from(WHOLE / 16) {
                    (self.stale_turns, self.exact) = (0, None);
                }
            }
        }
        let amounts = listing.triangles.iter().zip(&fractional.amounts);
        let mut favoured: Vec<_> = amounts.filter(|&(_, &amount)| amount > 0.0).collect();
        favoured.sort_unstable_by(|a, b| b.1.total_cmp(a.1));
        let favoured: Vec<Triangle> = favoured.into_iter().map(|(&triangle, _)| triangle).collect();
        if self.promising.is_none() {
            let mut packing = Packing::of(listing.vertex_count(), []);
            favoured.iter().for_each(|&triangle| packing.insert_if_free(triangle));
            self.part.offer(&packing);
        }
        self.promising = Some(Listing::new(listing.vertex_count(), favoured, meter)?);
        Ok(())
    }
}
