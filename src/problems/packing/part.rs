//! A connected part of the triangles that the reductions leave, with the best that is known of it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use petgraph::unionfind::UnionFind;

use super::fractional::{Share, WHOLE};
use super::listing::Listing;
use super::mates::{Packing, Triangle};
use crate::control::{Meter, Stopped};
use crate::graph::{NO_VERTEX, Vertex};

pub struct Part {
    /// The vertex of the graph for each of the part's own.
    pub vertices: Vec<Vertex>,
    pub listing: Listing,
    standing: Mutex<Standing>,
}

pub struct Standing {
    pub packing: Packing,
    pub bound: usize,
    /// Cover the part's triangles.
    pub shares: Vec<Share>,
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
        let (bound, shares) = (vertices.len() / 3, vec![WHOLE / 3; vertices.len()]);
        let standing = Mutex::new(Standing { packing, bound, shares });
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

    pub fn offer(&self, packing: &Packing) {
        self.standing().packing.adopt_gains(packing);
    }

    pub fn offer_bound(&self, bound: usize) {
        let mut standing = self.standing();
        standing.bound = standing.bound.min(bound);
    }
}
