//! A connected component of the triangles that the reductions leave, with its best packing and bound.

use std::sync::{Mutex, MutexGuard};

use petgraph::unionfind::UnionFind;

use super::bound::{Dual, ONE};
use super::listing::Listing;
use super::solution::{Packing, Triangle};
use crate::control::{Meter, Stopped};
use crate::engine::incumbent::lock;
use crate::graph::{NO_VERTEX, Vertex};

pub struct Component {
    /// The vertex of the graph for each of the component's own.
    pub vertices: Vec<Vertex>,
    pub listing: Listing,
    best: Mutex<Best>,
}

pub struct Best {
    pub packing: Packing,
    pub bound: usize,
    /// They cover the component's triangles.
    pub duals: Vec<Dual>,
}

/// Splits `triangles` into components, smallest first. Each starts with what `known` has inside it.
pub fn split(
    vertex_count: usize,
    triangles: &[Triangle],
    known: &Packing,
    meter: &mut Meter,
) -> Result<Vec<Component>, Stopped> {
    let mut sets = UnionFind::<Vertex>::new(vertex_count);
    for &[a, b, c] in triangles {
        meter.charge(8)?;
        sets.union(a, b);
        sets.union(a, c);
    }
    let roots = sets.into_labeling();
    let (mut component_of, mut local) =
        (vec![usize::MAX; vertex_count], vec![NO_VERTEX; vertex_count]);
    let mut pieces: Vec<(Vec<Vertex>, Vec<Triangle>)> = Vec::new();
    for &triangle in triangles {
        meter.charge(8)?;
        let index = &mut component_of[roots[triangle[0] as usize] as usize];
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
    pieces.sort_by_cached_key(|(_, own)| own.len());
    let mut components = Vec::new();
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
        let (bound, duals) = (vertices.len() / 3, vec![ONE / 3; vertices.len()]);
        let best = Mutex::new(Best { packing, bound, duals });
        components.push(Component {
            listing: Listing::new(vertices.len(), own, meter)?,
            vertices,
            best,
        });
    }
    Ok(components)
}

impl Component {
    pub fn best(&self) -> MutexGuard<'_, Best> {
        lock(&self.best)
    }

    /// The number of triangles packed, and the bound.
    pub fn value_and_bound(&self) -> (usize, usize) {
        let best = self.best();
        (best.packing.count(), best.bound)
    }

    pub fn offer(&self, packing: &Packing) {
        self.best().packing.adopt_gains(packing);
    }

    pub fn offer_bound(&self, bound: usize) {
        let mut best = self.best();
        best.bound = best.bound.min(bound);
    }
}
