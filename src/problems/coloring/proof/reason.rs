//! Why fewer colours will not do: a clique, a pin, an odd cycle, or else the vertices that a proof
//! needs, less those that it can do without.

use std::collections::VecDeque;

use super::refute::{Fixed, refute};
use super::{Obstacle, by_clauses, clique_of, obstacles};
use crate::engine::proof::prover::{Claim, Labelled, Prover};
use crate::engine::proof::step::Step;
use crate::engine::proof::tuning::NODE_WORK;
use crate::engine::tuning::MINOR_STAGE_SHARE;
use crate::graph::{Adjacency, Csr, Vertex};
use crate::problems::proof::reason::{Argument, Reason};

pub fn explain(claim: &Claim, prover: &mut Prover) -> Reason {
    // Clauses would refute two colours at many times the cost.
    if claim.bound == 3
        && claim.pins.is_empty()
        && clique_of(claim.graph, 3, prover).len() < 3
        && let Some(vertices) = odd_cycle(claim.graph)
    {
        return Reason { argument: Argument::OddCycle, bound: 3, vertices, groups: Vec::new() };
    }
    let (free, pinned) = obstacles(claim, prover);
    let is_clique = matches!(free.steps[..], [Step::Clique(_)]);
    let uses_pins = pinned.colors > free.colors;
    let Obstacle { steps, vertices, colors } = if uses_pins { pinned } else { free };
    let reason =
        |argument, vertices, groups| Reason { argument, bound: colors.into(), vertices, groups };
    if uses_pins && steps.is_empty() {
        return reason(Argument::PinnedColor, vertices, Vec::new());
    } else if uses_pins && vertices.len() == 1 {
        return reason(Argument::AvoidedColors, vertices, Vec::new());
    } else if !uses_pins && is_clique {
        return reason(Argument::Clique, vertices, Vec::new());
    }
    let whole = Labelled::whole(claim.graph.clone());
    if !uses_pins && colors == 3 {
        let part = whole.induced(&vertices);
        if let Some(cycle) = odd_cycle(&part.graph) {
            return reason(Argument::OddCycle, part.labels_of(&cycle), Vec::new());
        }
    }
    let vertices = shrink(vertices, claim.graph, prover, |kept, prover| {
        let part = whole.induced(kept);
        // One hard question must leave work for the others.
        prover.within(prover.meter.share(MINOR_STAGE_SHARE), |prover| match uses_pins {
            true => Some(refute(&part, colors - 1, Fixed::Pins(claim.pins), prover).ok()??.1),
            false => Some(by_clauses(&part, colors - 1, prover)?.vertices),
        })
    });
    let part = whole.induced(&vertices);
    let mut clique = part.labels_of(&clique_of(&part.graph, colors, prover));
    clique.sort_unstable();
    reason(Argument::ColoringSearch { uses_pins }, vertices, vec![clique])
}

/// Tries to do without each vertex in turn, while the work lasts. `needed` gives those of its
/// argument that are enough.
fn shrink(
    mut vertices: Vec<Vertex>,
    graph: &Csr,
    prover: &mut Prover,
    mut needed: impl FnMut(&[Vertex], &mut Prover) -> Option<Vec<Vertex>>,
) -> Vec<Vertex> {
    vertices.sort_unstable();
    for v in vertices.clone() {
        if vertices.binary_search(&v).is_ok() {
            let arcs: usize = vertices.iter().map(|&u| graph.degree(u)).sum();
            if prover.charge(NODE_WORK.of(arcs as u64) + graph.vertex_count() as u64).is_err() {
                break;
            }
            let others: Vec<Vertex> = vertices.iter().copied().filter(|&u| u != v).collect();
            vertices = needed(&others, prover).unwrap_or(vertices);
            vertices.sort_unstable();
        }
    }
    vertices
}

/// An odd cycle in order. In a breadth-first search, an edge within one level closes one.
fn odd_cycle(graph: &Csr) -> Option<Vec<Vertex>> {
    // Each vertex's level and parent.
    let mut tree: Vec<Option<(u32, Vertex)>> = vec![None; graph.vertex_count()];
    for v in graph.components().into_iter().flatten() {
        let level = tree[v as usize].get_or_insert((0, v)).0;
        for u in graph.neighbors(v) {
            if tree[u as usize].get_or_insert((level + 1, v)).0 == level {
                let mut cycle = VecDeque::from([u, v]);
                while cycle.front() != cycle.back() {
                    cycle.push_front(tree[*cycle.front()? as usize]?.1);
                    cycle.push_back(tree[*cycle.back()? as usize]?.1);
                }
                cycle.pop_back();
                return Some(cycle.into());
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Control;

    #[test]
    fn shrinking_ends_with_its_work_or_at_a_stop() {
        let graph = Csr::from_edges(1000, &[]);
        for (control, work) in
            [(Control::default(), 30_000), (Control::stopping_after(9), u64::MAX)]
        {
            let mut tries = 0;
            shrink(graph.vertices().collect(), &graph, &mut Prover::new(&control, work), |_, _| {
                tries += 1;
                None
            });
            assert!((1..=10).contains(&tries), "{tries}");
        }
    }
}
