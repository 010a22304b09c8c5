//! A solution to start from that was made earlier or elsewhere. It may be invalid, repeat or lack
//! vertices, and name some that are gone.

use super::changes::Item;
use crate::graph::{Adjacency, MAX_GIVEN_COLOR, Name, Names, Snapshot, Vertex};
use crate::problems::{Given, NO_COLOR, Problem, Shape, Solution};

/// The colour of a vertex whose colour is no longer among an assignment's.
pub const GONE_COLOR: u32 = MAX_GIVEN_COLOR + 1;

#[derive(Debug)]
pub struct NamedStart {
    pub items: Vec<Item>,
    /// The vertices that an assignment left out, if its source lists them. The other vertices that
    /// have no colour are then new. Otherwise all of those were left out.
    pub omitted: Option<Vec<Name>>,
}

impl NamedStart {
    /// For each slot of `names`: whether the start could not have known of a vertex there that it lacks.
    fn newness(&self, names: &Names) -> Vec<bool> {
        let mut is_new = vec![self.omitted.is_some(); names.slot_count()];
        self.omitted
            .iter()
            .flatten()
            .filter_map(|name| names.find(name))
            .for_each(|v| is_new[v as usize] = false);
        is_new
    }

    pub(super) fn on(&self, problem: Problem, snapshot: &Snapshot) -> Given {
        let is_new = self.newness(&snapshot.names);
        given(self.items.iter(), problem, snapshot, |v| is_new[snapshot.slots[v as usize] as usize])
    }

    /// The vertices among `names` that have another colour, side or triangle in `result`. Getting a
    /// first colour is no move, unless the vertex was left out of an assignment.
    pub(super) fn moved<'a>(
        &self,
        problem: Problem,
        result: impl Iterator<Item = &'a Item>,
        names: &Names,
    ) -> Vec<Name> {
        let pairs = placements(self.items.iter(), names).into_iter().zip(placements(result, names));
        let is_new = self.newness(names);
        let has_moved = |&(slot, pair): &(Vertex, _)| match pair {
            (Placement::Unlisted, Placement::Color(_)) => {
                problem.may_omit() && !is_new[slot as usize]
            }
            (before, after) => before != after,
        };
        (0..)
            .zip(pairs)
            .filter(has_moved)
            .filter_map(|(slot, _)| names.get(slot).cloned())
            .collect()
    }
}

/// `items` in terms of `snapshot`. The first entry for a vertex counts. A vertex with none is out
/// of a set, packing or assignment, unless `is_new` says that the solution could not have known of it.
pub fn given<'a>(
    items: impl Iterator<Item = &'a Item>,
    problem: Problem,
    snapshot: &Snapshot,
    is_new: impl Fn(Vertex) -> bool,
) -> Given {
    let (graph, shape) = (&snapshot.csr, problem.spec().shape);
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
            let mut colors =
                vec![if problem.may_omit() { NO_COLOR } else { 0 }; graph.vertex_count()];
            let highest = if problem.may_omit() { GONE_COLOR } else { MAX_GIVEN_COLOR };
            for item in items {
                if let &Item::Colored(ref name, color) = item
                    && color <= highest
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
    let is_unknown = |&v: &Vertex| {
        !is_listed[v as usize] && (shape == Shape::Colors && !problem.may_omit() || is_new(v))
    };
    Given { solution, unknown: graph.vertices().filter(is_unknown).collect() }
}

/// The solution of a result that is for the version in `snapshot`.
pub fn solution_of(items: &[Item], problem: Problem, snapshot: &Snapshot) -> Solution {
    given(items.iter(), problem, snapshot, |_| false).solution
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
