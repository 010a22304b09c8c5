//! The heaviest independent set of a cograph, or of a chordal graph (Frank, *Some polynomial
//! algorithms for certain graphs and hypergraphs*, British Combinatorial Conference, 1975), in linear
//! time.

use crate::classes::chordal::Elimination;
use crate::classes::cograph::Cotree;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Weight};

/// `graph` must be chordal.
pub fn of_chordal(graph: &Csr, meter: &mut Meter) -> Result<Vec<bool>, Stopped> {
    by_elimination(graph, &Elimination::new(graph, meter)?, graph.weights().to_vec(), meter)
}

/// The heaviest set among the visited vertices. It has no vertex of weight zero.
///
/// A simplicial vertex's weight is subtracted from its neighbours'; afterwards, in reverse, it
/// joins the set if none of them has.
pub fn by_elimination(
    graph: &Csr,
    elimination: &Elimination,
    mut weights: Vec<Weight>,
    meter: &mut Meter,
) -> Result<Vec<bool>, Stopped> {
    meter.charge(graph.vertex_count())?;
    for &v in elimination.order.iter().rev() {
        let weight = weights[v as usize];
        if weight > 0 {
            meter.charge(graph.degree(v))?;
            for u in elimination.earlier(graph, v) {
                weights[u as usize] = weights[u as usize].saturating_sub(weight);
            }
        }
    }
    let mut set = vec![false; graph.vertex_count()];
    for &v in &elimination.order {
        set[v as usize] = weights[v as usize] > 0 && graph.neighbors(v).all(|u| !set[u as usize]);
    }
    Ok(set)
}

/// A union takes the sets of all its children, and a join that of its best.
pub fn by_cotree(cotree: &Cotree, weights: &[Weight]) -> Vec<bool> {
    heaviest(cotree, weights, |node| cotree.is_join(node))
}

/// For a clique, unions and joins change places.
pub fn clique_by_cotree(cotree: &Cotree, weights: &[Weight]) -> Vec<bool> {
    heaviest(cotree, weights, |node| !cotree.is_join(node))
}

fn heaviest(cotree: &Cotree, weights: &[Weight], takes_one: impl Fn(u32) -> bool) -> Vec<bool> {
    let order = cotree.top_down();
    let mut best = weights.to_vec();
    best.resize(cotree.node_count(), 0);
    for &node in order.iter().rev().filter(|&&node| node as usize >= weights.len()) {
        let below = cotree.children(node).iter().map(|&child| best[child as usize]);
        best[node as usize] = if takes_one(node) { below.max().unwrap_or(0) } else { below.sum() };
    }
    let mut set = vec![false; weights.len()];
    let mut taken: Vec<u32> = order.into_iter().take(1).collect();
    while let Some(node) = taken.pop() {
        match cotree.children(node) {
            [] => set[node as usize] = true,
            children if takes_one(node) => {
                taken.extend(children.iter().max_by_key(|&&child| best[child as usize]))
            }
            children => taken.extend(children),
        }
    }
    set
}
