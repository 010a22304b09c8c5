//! Colours a dense graph by taking out one large independent set after another.
//!
//! Among sets of one size it prefers those that take the most edges with them, as RLF does
//! (Leighton, J. Res. NBS 1979), but each set comes from a tabu search. The last classes are too
//! small for that to pay, so evolutionary search recolours them. Both follow XRLF (Johnson, Aragon,
//! McGeoch and Schevon, Oper. Res. 1991), with other searches. The cost is the work that it is given.

use fastrand::Rng;

use crate::algo::set_search::SetSearch;
use crate::control::{Meter, Stopped};
use crate::engine::tuning::{MINOR_STAGE_SHARE, STAGE_SHARE};
use crate::graph::{Adjacency, Csr, Vertex};
use crate::problems::coloring::first_fit::{UNCOLORED, close_gaps, color_count};
use crate::problems::coloring::search::evolution::Evolution;
use crate::problems::coloring::tuning::*;

/// A colouring that begins with the disjoint independent sets `classes`, found with about `work`.
/// The best known has `known_count` colours.
pub fn color_by_extraction(
    graph: &Csr,
    search: &SetSearch,
    classes: &[Vec<Vertex>],
    known_count: u32,
    work: u64,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<Vec<u32>, Stopped> {
    let mut colors = vec![UNCOLORED; graph.vertex_count()];
    let mut degrees = Vec::from_iter(graph.vertices().map(|v| graph.degree(v)));
    let mut left = Vec::from_iter(graph.vertices());
    let (mut rest, mut first_color_of_rest) = (Vec::new(), 0);
    let set_work = (MINOR_STAGE_SHARE * work as f64) as u64 / u64::from(known_count);
    let mut last_size = usize::MAX;
    for color in 0.. {
        if rest.is_empty() && left.len() <= rest_size(graph) {
            (rest, first_color_of_rest) = (left.clone(), color);
        }
        if left.is_empty() {
            break;
        }
        let class = classes.get(color as usize).cloned().unwrap_or_else(|| {
            let least = MIN_SET_STEPS * search.step_work() as u64;
            // Large sets hide less well as the graph shrinks.
            let share = left.len() as f64 / graph.vertex_count() as f64;
            let longest =
                ((work as f64 * share * share * share) as u64).min(meter.share(STAGE_SHARE));
            let (usual, most) = if rest.is_empty() { (set_work, longest) } else { (0, 0) };
            let steps = usual.max(least) / search.step_work() as u64;
            let weights = weights_by_degree(&left, &degrees);
            meter.lend(most.max(least), |part| {
                large_set(search, &weights, steps, last_size, rng, part)
            })
        });
        // Only a deadline or a cancel ends it here. Overdrawing a little is better than no colouring.
        if meter.interrupted() {
            return Err(Stopped);
        }
        for &v in &class {
            meter.spend(graph.degree(v) / 2);
            colors[v as usize] = color;
            graph.neighbors(v).for_each(|u| degrees[u as usize] -= 1);
        }
        meter.spend(left.len());
        left.retain(|&v| colors[v as usize] == UNCOLORED);
        last_size = class.len();
    }
    let rest_colors = rest.iter().map(|&v| colors[v as usize] - first_color_of_rest).collect();
    let rest_colors =
        meter.part(work / 2, |part| save_colors(&graph.induced(&rest), rest_colors, rng, part));
    for (&v, color) in rest.iter().zip(rest_colors) {
        colors[v as usize] = first_color_of_rest + color;
    }
    Ok(colors)
}

/// How many vertices are left to evolutionary search.
pub fn rest_size(graph: &Csr) -> usize {
    MAX_REST_VERTICES.min(graph.vertex_count() / 2)
}

fn weights_by_degree(left: &[Vertex], degrees: &[usize]) -> Vec<i16> {
    let degree = |v: &Vertex| degrees[*v as usize];
    let lowest = left.iter().map(degree).min().unwrap_or(0);
    let spread = left.iter().map(degree).max().unwrap_or(0) - lowest;
    let mut weights = vec![0; degrees.len()];
    for v in left {
        let bonus = DEGREE_BONUS * (degree(v) - lowest) / spread.max(1);
        weights[*v as usize] = VERTEX_WEIGHT + bonus as i16;
    }
    weights
}

/// The heaviest set within `steps`, or later if none has `expected_size` by then. Where the graph
/// hides large classes, that keeps the search from taking a smaller set that cuts through them.
fn large_set(
    search: &SetSearch,
    weights: &[i16],
    mut steps: u64,
    expected_size: usize,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Vec<Vertex> {
    let (mut best, mut best_weight) = (Vec::new(), 0);
    search.run(weights, rng, meter, |set, weight| {
        if weight > best_weight {
            (best, best_weight) = (set.to_vec(), weight);
        }
        steps = steps.saturating_sub(1);
        steps > 0 || best.len() < expected_size
    });
    best
}

fn save_colors(graph: &Csr, mut colors: Vec<u32>, rng: &mut Rng, meter: &mut Meter) -> Vec<u32> {
    while let count @ 2.. = color_count(&colors) {
        let mut evolution = Evolution::new(&colors, count - 1, rng);
        colors = loop {
            match evolution.advance(graph, rng, meter) {
                Some(fewer) => break fewer,
                None if meter.exhausted() => return colors,
                None => {}
            }
        };
        close_gaps(&mut colors);
    }
    colors
}
