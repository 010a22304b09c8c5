//! Removes dominated vertices, which leaves the chromatic number as it is.
//!
//! A vertex u is *dominated* by v if every neighbour of u is a neighbour of v. Then u can take the
//! colour of v in any colouring of the rest. The search stops when it has not paid for a while, so it
//! costs little on the many graphs that have no such vertex.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::control::{Control, Meter};
use crate::engine::ablation::is_on;
use crate::engine::tuning::STALL_DIVISOR;
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex};
use crate::problems::coloring::tuning::DEFAULT_WORK;

/// An induced subgraph that needs as many colours as the whole graph.
pub struct Undominated {
    pub graph: Arc<Csr>,
    /// The vertex of the whole graph behind each of its own.
    pub kept: Vec<Vertex>,
    /// For each vertex of the whole graph, the one of `graph` whose colour it takes.
    images: Vec<Vertex>,
}

impl Undominated {
    pub fn new(whole: &Arc<Csr>, control: &Control) -> Self {
        let work = if is_on("domination") { DEFAULT_WORK.of(whole.edge_count() as u64) } else { 0 };
        let removals = dominations(whole, &mut control.meter(work));
        let mut images = vec![0; whole.vertex_count()];
        removals.iter().for_each(|&(u, _)| images[u as usize] = NO_VERTEX);
        let kept = Vec::from_iter(whole.vertices().filter(|&v| images[v as usize] != NO_VERTEX));
        (0..).zip(&kept).for_each(|(i, &v)| images[v as usize] = i);
        removals.iter().rev().for_each(|&(u, v)| images[u as usize] = images[v as usize]);
        let graph = if removals.is_empty() { whole.clone() } else { whole.induced(&kept).into() };
        Undominated { graph, kept, images }
    }

    /// Adjacent vertices have adjacent images, so a clique's image is a clique of the same size.
    pub fn images_of(&self, vertices: &[Vertex]) -> Vec<Vertex> {
        vertices.iter().map(|&v| self.images[v as usize]).collect()
    }

    /// The colouring of the whole graph that a colouring of the subgraph leads to.
    pub fn lift(&self, colors: &[u32]) -> Vec<u32> {
        self.images.iter().map(|&image| colors[image as usize]).collect()
    }
}

/// The vertices to remove, in order, each with one that then dominates it.
fn dominations(graph: &Csr, meter: &mut Meter) -> Vec<(Vertex, Vertex)> {
    let mut removals = Vec::new();
    let mut is_removed = vec![false; graph.vertex_count()];
    let mut is_waiting = vec![true; graph.vertex_count()];
    // A core lists its vertices of low degree last, and those are the likeliest to be dominated.
    let mut waiting = VecDeque::from_iter(graph.vertices().rev());
    let (mut around, mut left_at_last_removal) = (Vec::new(), meter.left());
    let patience = meter.left() / STALL_DIVISOR;
    while let Some(u) = waiting.pop_front()
        && left_at_last_removal - meter.left() < patience
        && meter.spend(graph.degree(u))
    {
        is_waiting[u as usize] = false;
        around.clear();
        around.extend(graph.neighbors(u).filter(|&x| !is_removed[x as usize]));
        // Whatever dominates u is adjacent to each of these, so one list holds all candidates.
        let Some(&pivot) = around.iter().min_by_key(|&&x| graph.degree(x)) else { continue };
        let mut candidates = graph.neighbors(pivot).filter(|&v| v != u && !is_removed[v as usize]);
        let dominates =
            |&v: &Vertex| around.iter().all(|&x| meter.spend(4) && graph.has_edge(v, x));
        if let Some(v) = candidates.find(dominates) {
            is_removed[u as usize] = true;
            removals.push((u, v));
            left_at_last_removal = meter.left();
            let is_new = |x: &Vertex| !std::mem::replace(&mut is_waiting[*x as usize], true);
            waiting.extend(around.iter().copied().filter(is_new));
        }
    }
    removals
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problems::Problem;
    use crate::problems::coloring::first_fit::first_fit;
    use crate::testing::optimum::optimum;
    use crate::testing::random;

    #[test]
    fn keeps_the_chromatic_number_and_lifts_proper_colourings() {
        let mut removed = 0;
        random::cases(300, |rng| {
            let whole = Arc::new(random::graph(rng, 9));
            let part = Undominated::new(&whole, &Control::default());
            assert_eq!(optimum(&part.graph, Problem::Coloring), optimum(&whole, Problem::Coloring));
            let colors = part.lift(&first_fit(&part.graph, &Vec::from_iter(part.graph.vertices())));
            assert!(whole.edges().all(|(u, v)| colors[u as usize] != colors[v as usize]));
            removed += whole.vertex_count() - part.kept.len();
        });
        assert!(removed > 0);
    }

    #[test]
    fn a_path_shrinks_to_one_edge() {
        let edges = Vec::from_iter((1..30).map(|v| (v - 1, v)));
        let part = Undominated::new(&Csr::from_edges(30, &edges).into(), &Control::default());
        assert_eq!(part.kept.len(), 2);
    }
}
