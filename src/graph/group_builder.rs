//! Collects a source's groups and costs, and makes the groups' edges.
//!
//! Groups may overlap heavily, as the exams of one student do with those of the next. So they are
//! kept as lists until the graph is built, and only distinct edges take memory or count towards the
//! limit. The time is the sum of the squares of the groups' sizes.

use super::groups::{GIVEN_EDGE_BYTES, GivenEdge, MEMBERSHIP_BYTES};
use super::{Adjacency, Csr, GraphError, Group, GroupRules, Groups, Marks, Name, Vertex, Warning};
use crate::control::{Meter, Stopped};
use crate::limits::Limits;
use crate::message::message;

/// The most groups that a warning names.
const MAX_NAMED: usize = 10;

#[derive(Default)]
pub(super) struct GroupBuilder {
    /// Has only the names until [`GroupBuilder::finish`].
    pub groups: Groups,
    /// The greatest number that names a group, or 0.
    pub last_number: i64,
    pub memberships: Vec<(Group, Vertex)>,
    pub costs: Vec<(Vertex, Vertex, f64)>,
    /// Pairs that the groups do not join.
    pub removed: Vec<(Vertex, Vertex)>,
}

impl GroupBuilder {
    pub fn bytes(&self) -> u64 {
        self.groups.bytes()
            + MEMBERSHIP_BYTES * (self.memberships.len() + self.removed.len()) as u64
            + GIVEN_EDGE_BYTES * self.costs.len() as u64
    }

    pub fn group(&mut self, name: Name) -> Group {
        self.groups.names().find(&name).unwrap_or_else(|| {
            // Larger numbers are left out, so that counting on from here cannot overflow.
            let number = name.key().ok().filter(|&number| number < i64::MAX / 2);
            self.last_number = self.last_number.max(number.unwrap_or(0));
            self.groups.create(name)
        })
    }

    /// Each vertex `v` becomes `new[v]`.
    pub fn renumber(&mut self, new: &[Vertex]) {
        let members = self.memberships.iter_mut().map(|(_, v)| v);
        let costed = self.costs.iter_mut().flat_map(|(u, v, _)| [u, v]);
        let removed = self.removed.iter_mut().flat_map(|(u, v)| [u, v]);
        members.chain(costed).chain(removed).for_each(|v| *v = new[*v as usize]);
    }

    /// The groups, and `given` with their edges.
    pub fn finish(
        mut self,
        given: Csr,
        rules: GroupRules,
        limits: &Limits,
        meter: &mut Meter,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Groups, Csr), GraphError> {
        self.groups.rules = rules;
        self.memberships.sort_unstable();
        self.memberships.dedup();
        for (group, v) in std::mem::take(&mut self.memberships) {
            meter.charge(1)?;
            self.groups.insert(group, v);
        }
        warnings.extend(self.add_costs(meter)?);
        warnings.extend(set_aside_warning(&self.groups, self.groups.all()));
        if self.groups.count() == 0 {
            return Ok((self.groups, given));
        }
        for (u, v) in given.edges() {
            meter.charge(1 + self.groups.listing(u).len().min(self.groups.listing(v).len()))?;
            if !self.groups.is_given(u, v) {
                self.groups.set_given(u, v, Some(GivenEdge::default()));
            }
        }
        let removed = Csr::try_from_edges(given.vertex_count(), &self.removed, meter)?;
        let limits = limits.beside(self.groups.bytes());
        let joined = join(&self.groups, &given, &removed, &limits, meter).map_err(|error| {
            error.outgrown(message!(
                "joining the members of each group makes too many edges; leave out the largest \
                 groups, as {MAX_GROUP_SIZE} does"
            ))
        })?;
        Ok((self.groups, joined))
    }

    fn add_costs(&mut self, meter: &mut Meter) -> Result<Option<Warning>, Stopped> {
        let mut differing = 0;
        for (u, v, cost) in std::mem::take(&mut self.costs) {
            meter.charge(1)?;
            let earlier = self.groups.own_cost(u, v).unwrap_or(cost);
            differing += u64::from(earlier != cost);
            self.groups.set_given(u, v, Some(GivenEdge { cost: Some(cost.max(earlier)) }));
        }
        let what = "edges given again with another cost (the greatest is kept)";
        Ok(Warning::counted("repeatedCosts", differing, what))
    }
}

/// Names those of `candidates` that are set aside.
pub fn set_aside_warning(
    groups: &Groups,
    candidates: impl Iterator<Item = Group>,
) -> Option<Warning> {
    let max = groups.rules.max_size?;
    let mut names = groups.sorted_names(candidates.filter(|&group| groups.is_set_aside(group)));
    names.dedup();
    let shown: Vec<String> = names.iter().take(MAX_NAMED).map(Name::to_string).collect();
    let shown = shown.join(", ") + if names.len() > MAX_NAMED { ", ..." } else { "" };
    let what = message!("groups set aside as larger than {MAX_GROUP_SIZE} {max} ({shown})");
    Warning::counted("largeGroups", names.len() as u64, what)
}

/// Too many edges are refused before their memory is taken.
fn join(
    groups: &Groups,
    given: &Csr,
    removed: &Csr,
    limits: &Limits,
    meter: &mut Meter,
) -> Result<Csr, GraphError> {
    let admit = |degree_sum: u64| limits.admit(given.vertex_count() as u64, degree_sum / 2);
    let others = |v: Vertex| groups.of(v).map(|group| groups.members(group).len() as u64 - 1);
    // A degree lies between what the largest group gives and what all groups give.
    let at_least: u64 = given.vertices().filter_map(|v| others(v).max()).sum();
    admit(at_least.saturating_sub(2 * removed.edge_count() as u64))?;
    let at_most = given.vertices().flat_map(others).sum::<u64>() + 2 * given.edge_count() as u64;

    let mut seen = Marks::new(given.vertex_count());
    let mut neighbors = |u: Vertex| {
        meter.charge(1 + others(u).sum::<u64>() as usize)?;
        seen.clear();
        let mut row: Vec<Vertex> = given.neighbors(u).collect();
        row.iter().chain(removed.row(u)).chain([&u]).for_each(|&v| _ = seen.insert(v));
        let members = groups.of(u).flat_map(|group| groups.members(group));
        row.extend(members.filter(|&&v| seen.insert(v)));
        Ok::<_, GraphError>(row)
    };
    if admit(at_most).is_err() {
        let mut degree_sum = 0;
        for u in given.vertices() {
            degree_sum += neighbors(u)?.len() as u64;
            admit(degree_sum)?;
        }
    }
    let joined = Csr::from_rows(given.vertices().map_while(|u| Some((1, neighbors(u).ok()?))));
    meter.charge(0)?;
    Ok(joined)
}
