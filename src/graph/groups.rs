//! Why a graph has its edges: the groups whose members are adjacent, and the edges given as such.
//!
//! An edge that no group holds was given as an edge, and a pair that a group holds but the graph
//! lacks was removed. So neither is recorded, and a graph without groups or costs records nothing.

use rustc_hash::FxHashMap;

use super::{GraphError, Name, Names, Vertex};

/// A group's index. It is reused after a removal.
pub type Group = u32;

/// Roughly what each takes in memory.
const GROUP_BYTES: u64 = 128;
pub(super) const MEMBERSHIP_BYTES: u64 = 24;
pub(super) const GIVEN_EDGE_BYTES: u64 = 48;

/// From 2^53 on, a number may already have been rounded on its way here.
const COST_LIMIT: f64 = (1u64 << 53) as f64;

/// What groups mean for a graph, at its load and after each edit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GroupRules {
    /// A vertex weighs as many as the groups that it is in.
    pub weigh_by_groups: bool,
    /// A larger group is *set aside*: it keeps its members, and counts for nothing else.
    pub max_size: Option<usize>,
}

/// The values of the option `weighBy`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WeighBy {
    Groups,
}

impl WeighBy {
    pub const ALL: [WeighBy; 1] = [WeighBy::Groups];

    pub fn name(self) -> &'static str {
        "groups"
    }
}

/// An edge that was given as an edge, and so outlasts the groups that hold its ends.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct GivenEdge {
    pub cost: Option<f64>,
}

/// Vertices are slots here, also in a snapshot.
#[derive(Clone, Debug, Default)]
pub struct Groups {
    pub(super) rules: GroupRules,
    names: Names,
    /// By group, each ascending.
    members: Vec<Vec<Vertex>>,
    /// By slot, each ascending. It may end before the last slot.
    of_vertex: Vec<Vec<Group>>,
    membership_count: u64,
    /// Smaller end first. Has at least the given edges that have a cost, or that a group holds.
    given: FxHashMap<(Vertex, Vertex), GivenEdge>,
}

impl Groups {
    pub fn rules(&self) -> GroupRules {
        self.rules
    }

    /// Includes those set aside.
    pub fn count(&self) -> usize {
        self.names.count()
    }

    /// The work of one pass over it.
    pub fn size(&self) -> usize {
        self.count() + self.membership_count as usize + self.given.len()
    }

    /// The memory that it counts for in the store.
    pub fn bytes(&self) -> u64 {
        GROUP_BYTES * self.count() as u64
            + self.names.text_bytes()
            + MEMBERSHIP_BYTES * (self.membership_count + self.of_vertex.len() as u64)
            + GIVEN_EDGE_BYTES * self.given.len() as u64
    }

    /// Includes those set aside.
    pub fn all(&self) -> impl Iterator<Item = Group> + '_ {
        (0..self.members.len() as Group).filter(|&group| self.names.get(group).is_some())
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    pub fn name(&self, group: Group) -> &Name {
        self.names.get(group).expect("the group exists")
    }

    /// The names of `groups`, in order.
    pub fn sorted_names(&self, groups: impl Iterator<Item = Group>) -> Vec<Name> {
        let mut names: Vec<Name> = groups.map(|group| self.name(group).clone()).collect();
        names.sort_unstable_by(Name::by_key);
        names
    }

    /// Ascending.
    pub fn members(&self, group: Group) -> &[Vertex] {
        &self.members[group as usize]
    }

    pub fn has_member(&self, group: Group, v: Vertex) -> bool {
        self.members(group).binary_search(&v).is_ok()
    }

    pub fn max_size(&self) -> usize {
        self.rules.max_size.unwrap_or(usize::MAX)
    }

    pub fn is_set_aside(&self, group: Group) -> bool {
        self.rules.max_size.is_some_and(|max| self.members(group).len() > max)
    }

    /// The groups of `v`, with those set aside.
    pub fn listing(&self, v: Vertex) -> &[Group] {
        self.of_vertex.get(v as usize).map_or(&[], Vec::as_slice)
    }

    /// The groups of `v`, without those set aside.
    pub fn of(&self, v: Vertex) -> impl Iterator<Item = Group> + Clone + '_ {
        self.listing(v).iter().copied().filter(|&group| !self.is_set_aside(group))
    }

    pub(super) fn count_of(&self, v: Vertex) -> usize {
        if self.rules.max_size.is_some() { self.of(v).count() } else { self.listing(v).len() }
    }

    /// The groups that hold both vertices, without those set aside.
    pub fn shared(&self, u: Vertex, v: Vertex) -> impl Iterator<Item = Group> + '_ {
        let (u, v) = if self.listing(u).len() <= self.listing(v).len() { (u, v) } else { (v, u) };
        self.of(u).filter(move |&group| self.has_member(group, v))
    }

    pub(super) fn hold(&self, u: Vertex, v: Vertex) -> bool {
        self.shared(u, v).next().is_some()
    }

    /// Whether the edge uv, which must exist, was given as an edge.
    pub fn is_given(&self, u: Vertex, v: Vertex) -> bool {
        self.given(u, v).is_some() || !self.hold(u, v)
    }

    pub fn own_cost(&self, u: Vertex, v: Vertex) -> Option<f64> {
        self.given(u, v)?.cost
    }

    pub fn own_costs(&self) -> impl Iterator<Item = f64> {
        self.given.values().filter_map(|edge| edge.cost)
    }

    /// The cost of the edge uv: its own, or else the number of its groups, and at least 1.
    pub fn cost(&self, u: Vertex, v: Vertex) -> f64 {
        self.own_cost(u, v).unwrap_or_else(|| self.shared(u, v).count().max(1) as f64)
    }

    pub(super) fn given(&self, u: Vertex, v: Vertex) -> Option<GivenEdge> {
        self.given.get(&(u.min(v), u.max(v))).copied()
    }

    pub(super) fn set_given(&mut self, u: Vertex, v: Vertex, edge: Option<GivenEdge>) {
        let ends = (u.min(v), u.max(v));
        match edge {
            Some(edge) => self.given.insert(ends, edge),
            None => self.given.remove(&ends),
        };
    }

    /// A new group, with the index freed last if there is one.
    pub(super) fn create(&mut self, name: Name) -> Group {
        let group = self.names.insert(name);
        self.members.resize_with(self.names.slot_count(), Vec::new);
        group
    }

    /// Forgets a group that has no members.
    pub(super) fn delete(&mut self, group: Group) -> Name {
        self.members[group as usize] = Vec::new();
        self.names.remove(group)
    }

    /// `v` must not be a member. It is quickest in ascending order of groups and of vertices.
    pub(super) fn insert(&mut self, group: Group, v: Vertex) {
        if self.of_vertex.len() <= v as usize {
            self.of_vertex.resize_with(v as usize + 1, Vec::new);
        }
        let lists = [&mut self.members[group as usize], &mut self.of_vertex[v as usize]];
        for (list, item) in lists.into_iter().zip([v, group]) {
            let is_last = list.last().is_none_or(|&last| last < item);
            let place = if is_last { list.len() } else { list.partition_point(|&it| it < item) };
            list.insert(place, item);
        }
        self.membership_count += 1;
    }

    pub(super) fn remove(&mut self, group: Group, v: Vertex) {
        let lists = [&mut self.members[group as usize], &mut self.of_vertex[v as usize]];
        for (list, item) in lists.into_iter().zip([v, group]) {
            list.remove(list.binary_search(&item).expect("`v` is a member"));
        }
        self.membership_count -= 1;
    }

    /// The same groups and costs, after each vertex `v` has become `new(v)`.
    pub(super) fn renumbered(&self, new: impl Fn(Vertex) -> Vertex) -> Groups {
        let mut copy = Groups { rules: self.rules, ..Groups::default() };
        for group in self.all() {
            let mut members: Vec<Vertex> = self.members(group).iter().map(|&v| new(v)).collect();
            members.sort_unstable();
            let group = copy.create(self.name(group).clone());
            members.into_iter().for_each(|v| copy.insert(group, v));
        }
        self.given.iter().for_each(|(&(u, v), &edge)| copy.set_given(new(u), new(v), Some(edge)));
        copy
    }
}

/// `cost`, if the edge between `u` and `v` may have it.
pub(super) fn checked_cost(cost: f64, u: &Name, v: &Name) -> Result<f64, GraphError> {
    if (0.0..COST_LIMIT).contains(&cost) {
        Ok(cost.abs())
    } else {
        Err(GraphError::BadCost { u: u.clone(), v: v.clone(), cost })
    }
}
