//! A solution to start from that was made earlier or elsewhere. It may be invalid, repeat or lack
//! vertices, and name some that are gone.

use super::changes::Item;
use crate::graph::{Adjacency, MAX_GIVEN_COLOR, Name, Names, Snapshot, Vertex};
use crate::problems::{Given, Shape, Solution};

/// `items` in terms of `snapshot`. The first entry for a vertex counts. A vertex with none is out
/// of a set or packing, unless `is_new` says that the solution could not have known of it.
pub fn given<'a>(
    items: impl Iterator<Item = &'a Item>,
    shape: Shape,
    snapshot: &Snapshot,
    is_new: impl Fn(Vertex) -> bool,
) -> Given {
    let graph = &snapshot.csr;
    let mut is_listed = vec![false; graph.vertex_count()];
    let mut list_once = |vertices: &[Vertex]| {
        let is_first = vertices.iter().all(|&v| !is_listed[v as usize]);
        vertices.iter().for_each(|&v| is_listed[v as usize] |= is_first);
        is_first
    };
    let solution = match shape {
        Shape::Vertices => {
            let members = items.filter_map(|item| snapshot.find(&item.vertices()[0]));
            let mut members: Vec<Vertex> = members.filter(|&v| list_once(&[v])).collect();
            members.sort_unstable();
            Solution::Vertices(members)
        }
        Shape::Colors => {
            let mut colors = vec![0; graph.vertex_count()];
            for item in items {
                if let &Item::Colored(ref name, color @ ..=MAX_GIVEN_COLOR) = item
                    && let Some(v) = snapshot.find(name).filter(|&v| list_once(&[v]))
                {
                    colors[v as usize] = color;
                }
            }
            Solution::Colors(colors)
        }
        Shape::Triangles => {
            let mut triangles: Vec<[Vertex; 3]> =
                items.filter_map(|item| corners(item, snapshot)).collect();
            // A triple that lacks an edge must not displace a triangle that overlaps it.
            triangles.sort_by_cached_key(|&[a, b, c]| {
                !(graph.has_edge(a, b) && graph.has_edge(b, c) && graph.has_edge(a, c))
            });
            triangles.retain(|corners| list_once(corners));
            Solution::Triangles(triangles)
        }
    };
    let is_unknown = |&v: &Vertex| !is_listed[v as usize] && (shape == Shape::Colors || is_new(v));
    Given { solution, unknown: graph.vertices().filter(is_unknown).collect() }
}

/// The solution of a result that is for the version in `snapshot`.
pub fn solution_of(items: &[Item], shape: Shape, snapshot: &Snapshot) -> Solution {
    given(items.iter(), shape, snapshot, |_| false).solution
}

/// Ascending, if they are three different vertices of the graph.
fn corners(item: &Item, snapshot: &Snapshot) -> Option<[Vertex; 3]> {
    let [a, b, c] = item.vertices() else { return None };
    let mut corners = [snapshot.find(a)?, snapshot.find(b)?, snapshot.find(c)?];
    corners.sort_unstable();
    (corners[0] < corners[1] && corners[1] < corners[2]).then_some(corners)
}

/// Where a solution puts a vertex.
#[derive(Clone, Copy, PartialEq)]
enum Placement {
    Unlisted,
    Member,
    Color(u32),
    /// Sorted slots, with `None` for a corner that is gone.
    Triangle([Option<Vertex>; 3]),
}

/// The vertices among `names` that have another colour, side or triangle in `result` than in
/// `start`. Getting a first colour is no move.
pub fn moved<'a>(
    start: &[Item],
    result: impl Iterator<Item = &'a Item>,
    names: &Names,
) -> Vec<Name> {
    let pairs = placements(start.iter(), names).into_iter().zip(placements(result, names));
    let has_moved = |(before, after)| {
        before != after && !matches!((before, after), (Placement::Unlisted, Placement::Color(_)))
    };
    let slots = (0..).zip(pairs).filter(|&(_, pair)| has_moved(pair));
    slots.filter_map(|(slot, _)| names.get(slot).cloned()).collect()
}

fn placements<'a>(items: impl Iterator<Item = &'a Item>, names: &Names) -> Vec<Placement> {
    let mut by_slot = vec![Placement::Unlisted; names.slot_count()];
    for item in items {
        let placement = match item {
            Item::Vertex(_) => Placement::Member,
            Item::Colored(_, color) => Placement::Color(*color),
            Item::Triangle(corners) => {
                let mut slots = corners.each_ref().map(|name| names.find(name));
                slots.sort_unstable();
                Placement::Triangle(slots)
            }
        };
        for slot in item.vertices().iter().filter_map(|name| names.find(name)) {
            if by_slot[slot as usize] == Placement::Unlisted {
                by_slot[slot as usize] = placement;
            }
        }
    }
    by_slot
}
