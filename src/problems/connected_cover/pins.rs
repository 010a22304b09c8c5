//! What pins make of a connected cover, and whether any cover respects them.
//!
//! A vertex pinned out joins nothing, and its neighbours are *required* in the cover, as are the
//! vertices pinned in. So a cover exists exactly if the vertices pinned out are independent and
//! split no component. It is then a cover, with the required vertices, of the graph without their edges.

use petgraph::unionfind::UnionFind;

use super::connect::connected_holding;
use crate::control::Control;
use crate::graph::{Adjacency, Csr, Pin, Pins, Vertex};
use crate::problems::cover::fewest_moves::independent_subset;
use crate::problems::cover::sets::{self, IndependentSet};
use crate::problems::{Cause, Infeasible};

/// The graph with unit weights, and without the edges of the vertices that are pinned out.
pub struct Restricted {
    pub graph: Csr,
    /// The pins, with each required vertex pinned in.
    pub pins: Pins,
    /// The number of connected pieces that each cover has.
    pub pieces: usize,
}

impl Restricted {
    /// `representatives` are those of `whole`. Fails if no cover is connected in each component.
    pub fn new(whole: &Csr, representatives: &[Vertex], pins: &Pins) -> Result<Self, Infeasible> {
        let n = whole.vertex_count();
        let left_out: Vec<Vertex> = pinned(pins, Pin::Out).collect();
        let is_out = sets::from_members(n, &left_out);
        let mut implied = pins.clone();
        for &v in &left_out {
            if let Some(u) = whole.neighbors(v).find(|&u| is_out[u as usize]) {
                return Err(Infeasible { cause: Cause::AdjacentPins, vertices: vec![v, u] });
            }
            implied.extend(whole.neighbors(v).map(|u| (u, Pin::In)));
        }
        let graph = if left_out.is_empty() {
            whole.clone().with_weights(vec![1; n])
        } else {
            let is_out = &is_out;
            let row =
                |v| whole.neighbors(v).filter(move |&u| !is_out[u as usize] && !is_out[v as usize]);
            let graph = Csr::from_rows(whole.vertices().map(|v| (1, row(v))));
            check_unseparated(whole, &graph, &left_out)?;
            graph
        };
        let pieces = piece_representatives(whole, representatives, pins).count();
        Ok(Restricted { graph, pins: implied, pieces })
    }
}

pub fn pinned(pins: &Pins, side: Pin) -> impl Iterator<Item = Vertex> {
    pins.iter().filter(move |(_, pin)| **pin == side).map(|(&v, _)| v)
}

/// Makes the complement of `set` a valid cover of a [`Restricted`] graph, with few moves. Isolated
/// vertices leave the cover unless they are pinned, or it `keeps_isolated` ones.
pub fn make_valid(
    graph: &Csr,
    pins: &Pins,
    mut set: Vec<bool>,
    unknown: &[Vertex],
    keeps_isolated: bool,
    control: &Control,
) -> IndependentSet {
    pins.iter().for_each(|(&v, pin)| set[v as usize] = *pin == Pin::Out);
    let free: Vec<Vertex> = unknown.iter().copied().filter(|v| !pins.contains_key(v)).collect();
    let set = independent_subset(graph, set, &free, control);
    let stays = |v| !set[v as usize] && (keeps_isolated || pins.contains_key(&v));
    connected_holding(graph, set.clone(), stays)
}

/// One vertex for each piece of a cover: a component with an edge, or an isolated vertex pinned in.
fn piece_representatives(
    graph: &Csr,
    representatives: &[Vertex],
    pins: &Pins,
) -> impl Iterator<Item = Vertex> {
    let has_piece = move |v: Vertex| graph.degree(v) > 0 || pins.get(&v) == Some(&Pin::In);
    graph.vertices().filter(move |&v| representatives[v as usize] == v && has_piece(v))
}

/// Fails if each cover has several pieces.
pub fn check_one_piece(
    graph: &Csr,
    representatives: &[Vertex],
    pins: &Pins,
) -> Result<(), Infeasible> {
    let (with_edges, isolated): (Vec<Vertex>, Vec<Vertex>) =
        piece_representatives(graph, representatives, pins).partition(|&v| graph.degree(v) > 0);
    if let [first, second, ..] = with_edges[..] {
        return Err(Infeasible::disconnected(vec![first, second]));
    }
    check_reachable(isolated.into_iter(), with_edges.len())
}

/// Fails if the `isolated` vertices, which are pinned in, cannot be the only piece of a cover of a
/// graph that has this many `components` with edges.
pub fn check_reachable(
    isolated: impl Iterator<Item = Vertex>,
    components: usize,
) -> Result<(), Infeasible> {
    let too_many = if components == 0 { 2 } else { 1 };
    let vertices: Vec<Vertex> = isolated.take(too_many).collect();
    if vertices.len() < too_many {
        return Ok(());
    }
    Err(Infeasible { cause: Cause::UnreachablePin, vertices })
}

/// Fails if `rest`, which lacks the edges of the `left_out` vertices, separates two neighbours of
/// one of them. The culprits are a minimal separator of those two.
fn check_unseparated(whole: &Csr, rest: &Csr, left_out: &[Vertex]) -> Result<(), Infeasible> {
    let mut pieces = UnionFind::<Vertex>::new(rest.vertex_count());
    rest.edges().for_each(|(u, v)| _ = pieces.union(u, v));
    let mut pairs = left_out.iter().flat_map(|&v| whole.row(v).windows(2));
    let Some(&[a, b]) = pairs.find(|pair| !pieces.equiv(pair[0], pair[1])) else { return Ok(()) };
    let mut separator = Vec::new();
    for &v in left_out {
        let reaches = |end| whole.neighbors(v).any(|u| pieces.equiv(u, end));
        if reaches(a) && reaches(b) {
            separator.push(v);
        } else {
            whole.neighbors(v).for_each(|u| _ = pieces.union(u, v));
        }
    }
    Err(Infeasible { cause: Cause::SeparatingPins, vertices: separator })
}
