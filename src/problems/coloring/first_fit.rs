//! First-fit colouring, and the small operations on colourings that every algorithm here needs.
//!
//! First-fit gives each vertex in turn the least colour that its neighbours lack, in linear time.
//! Each class is then a maximal independent set of what the classes before it leave.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::graph::{Adjacency, Csr, Marks, Vertex};

pub const UNCOLORED: u32 = u32::MAX;

/// Colours the vertices of `order`, and leaves the others [`UNCOLORED`].
pub fn first_fit(graph: &Csr, order: &[Vertex]) -> Vec<u32> {
    let mut colors = vec![UNCOLORED; graph.vertex_count()];
    extend(graph, &mut colors, order);
    colors
}

/// Colours those vertices of `order` that have no colour yet.
pub fn extend(graph: &Csr, colors: &mut [u32], order: &[Vertex]) {
    let mut seen = Marks::new(0);
    for (i, &v) in order.iter().enumerate() {
        graph.prefetch(order[i..].iter(), colors);
        if colors[v as usize] == UNCOLORED {
            colors[v as usize] = least_free_color(graph, colors, v, &mut seen);
        }
    }
}

/// The least colour on no neighbour of `v`. `seen` is scratch space.
#[inline]
pub fn least_free_color(
    graph: &impl Adjacency,
    colors: &[u32],
    v: Vertex,
    seen: &mut Marks,
) -> u32 {
    let degree = graph.degree(v) as u32;
    seen.grow(degree as usize + 1);
    seen.assign(graph.neighbors(v).map(|u| colors[u as usize].min(degree)));
    (0..degree).find(|&color| !seen.contains(color)).unwrap_or(degree)
}

/// The number of colours of a complete colouring with no gaps.
pub fn color_count(colors: &[u32]) -> u32 {
    colors.iter().max().map_or(0, |&top| top + 1)
}

/// The vertices of each colour.
pub fn color_classes(colors: &[u32]) -> Vec<Vec<Vertex>> {
    let mut classes = vec![Vec::new(); color_count(colors) as usize];
    for (v, &color) in colors.iter().enumerate() {
        classes[color as usize].push(v as Vertex);
    }
    classes
}

/// Renumbers the colours in use from 0, in the same order.
pub fn close_gaps(colors: &mut [u32]) {
    let mut below = vec![0; color_count(colors) as usize + 1];
    colors.iter().for_each(|&color| below[color as usize + 1] = 1);
    (1..below.len()).for_each(|color| below[color] += below[color - 1]);
    colors.iter_mut().for_each(|color| *color = below[*color as usize]);
}

/// Brings `colors` as near to `old`, which has more colours, as renaming and single moves can.
pub fn imitate(graph: &Csr, colors: &mut [u32], old: &[u32]) {
    let count = color_count(colors);
    let mut overlaps = FxHashMap::<(u32, u32), u32>::default();
    for (&color, &wanted) in colors.iter().zip(old).filter(|&(_, &wanted)| wanted < count) {
        *overlaps.entry((color, wanted)).or_default() += 1;
    }
    let mut overlaps: Vec<_> = overlaps.into_iter().collect();
    overlaps.sort_unstable_by_key(|&(pair, size)| (Reverse(size), pair));
    let mut names = vec![None; count as usize];
    let mut taken = vec![false; count as usize];
    for ((color, wanted), _) in overlaps {
        if names[color as usize].is_none() && !std::mem::replace(&mut taken[wanted as usize], true)
        {
            names[color as usize] = Some(wanted);
        }
    }
    let mut spare = (0..count).filter(|&name| !taken[name as usize]);
    let names: Vec<u32> =
        names.into_iter().filter_map(|name| name.or_else(|| spare.next())).collect();
    colors.iter_mut().for_each(|color| *color = names[*color as usize]);
    for v in graph.vertices() {
        let wanted = old[v as usize];
        let differs = wanted < count && wanted != colors[v as usize];
        if differs && graph.neighbors(v).all(|u| colors[u as usize] != wanted) {
            colors[v as usize] = wanted;
        }
    }
    close_gaps(colors);
}
