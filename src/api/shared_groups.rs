//! The groups behind a clash, for reasons and violations.

use crate::graph::{Adjacency, Group, Name, Snapshot, Vertex};

/// The most groups that a message names for one edge.
const MAX_NAMED: usize = 5;

/// The groups that hold both `u` and `v`, by name.
pub(super) fn of_edge(snapshot: &Snapshot, u: Vertex, v: Vertex) -> Vec<Name> {
    let Snapshot { groups, slots, .. } = snapshot;
    groups.sorted_names(groups.shared(slots[u as usize], slots[v as usize]))
}

/// Each group that holds an edge within `vertices`, with one such edge.
pub(super) fn within(snapshot: &Snapshot, vertices: &[Vertex]) -> Vec<(Group, [Vertex; 2])> {
    let groups_of = |v: Vertex| snapshot.groups.of(snapshot.slots[v as usize]);
    let mut memberships: Vec<(Group, Vertex)> =
        vertices.iter().flat_map(|&v| groups_of(v).map(move |group| (group, v))).collect();
    memberships.sort_unstable();
    let edge = |members: &[(Group, Vertex)]| {
        members.iter().enumerate().find_map(|(i, &(group, v))| {
            let &(_, u) = members[..i].iter().find(|&&(_, u)| snapshot.csr.has_edge(u, v))?;
            Some((group, [u, v]))
        })
    };
    memberships.chunk_by(|a, b| a.0 == b.0).filter_map(edge).collect()
}

/// As in "291 groups: s12, s40 and 289 more".
pub(super) fn counted(names: &[Name]) -> String {
    let listed = super::reason::abridged(names, MAX_NAMED, |name| name.text().into_owned());
    match names.len() {
        1 => format!("the group {listed}"),
        count => format!("{count} groups: {listed}"),
    }
}
