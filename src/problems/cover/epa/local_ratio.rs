//! Local-ratio steps (Bar-Yehuda and Even, Annals of Discrete Mathematics, 1985): take one amount
//! off the weights of a few vertices, until one has none left.
//!
//! On an obstruction with independence number a, any cover pays at most a times the amount more
//! than the optimum, and any modulator pays the amount. So steps on obstructions, and an exact
//! solution of the member that is left, give OPT + a k (Theorem 3, `thm:F-del`).

use crate::classes::Growing;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Marks, Vertex, Weight};

/// Lowers `vertices` by their least weight, and returns it.
pub fn step(weights: &mut [Weight], vertices: &[Vertex]) -> Weight {
    let amount = vertices.iter().map(|&v| weights[v as usize]).min().unwrap_or(0);
    vertices.iter().for_each(|&v| weights[v as usize] -= amount);
    amount
}

/// Grows `member` by all vertices that keep some weight, and returns the weights that are left.
///
/// The highest degrees come first. A failed insertion then costs no more than the degree of the
/// vertex whose weight reaches zero, which keeps the total linear.
pub fn step_on_obstructions(
    graph: &Csr,
    member: &mut impl Growing,
    meter: &mut Meter,
) -> Result<Vec<Weight>, Stopped> {
    let mut weights = graph.weights().to_vec();
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_by_cached_key(|&v| std::cmp::Reverse(graph.degree(v)));
    for v in order {
        while weights[v as usize] > 0 {
            meter.charge(16 + 4 * graph.degree(v))?;
            let Err(obstruction) = member.insert(v) else { break };
            step(&mut weights, &obstruction);
            for u in obstruction.into_iter().filter(|&u| u != v && weights[u as usize] == 0) {
                member.remove(u);
            }
        }
    }
    Ok(weights)
}

/// Steps on triangles until none has weight left on all corners, and returns the sum of the amounts.
pub fn step_on_triangles(
    graph: &Csr,
    weights: &mut [Weight],
    meter: &mut Meter,
) -> Result<Weight, Stopped> {
    let degeneracy = DegeneracyOrder::new(graph, meter)?;
    let (mut earlier, mut starts) = (Vec::new(), vec![0]);
    for v in graph.vertices() {
        meter.charge(1 + graph.degree(v))?;
        earlier.extend(degeneracy.earlier(graph, v).map(|at| degeneracy.order[at as usize]));
        starts.push(earlier.len());
    }
    let earlier = |v: Vertex| &earlier[starts[v as usize]..starts[v as usize + 1]];
    let (mut around, mut total) = (Marks::new(graph.vertex_count()), 0);
    for &a in degeneracy.order.iter().rev() {
        around.assign(earlier(a).iter().copied());
        for &b in earlier(a) {
            if weights[a as usize] > 0 && weights[b as usize] > 0 {
                meter.charge(1 + earlier(b).len())?;
                for &c in earlier(b).iter().filter(|&&c| around.contains(c)) {
                    total += step(weights, &[a, b, c]);
                }
            }
        }
    }
    Ok(total)
}

/// The vertices with weight left, and the graph that they induce with those weights.
pub fn remainder(graph: &Csr, weights: &[Weight]) -> (Vec<Vertex>, Csr) {
    let left: Vec<Vertex> = graph.vertices().filter(|&v| weights[v as usize] > 0).collect();
    let rest =
        graph.induced(&left).with_weights(left.iter().map(|&v| weights[v as usize]).collect());
    (left, rest)
}
