//! Edits of groups, and the edges and weights that follow from them.

use std::sync::Arc;

use super::{Graph, Journal};
use crate::graph::groups::GivenEdge;
use crate::graph::{Adjacency, GraphError, Group, Groups, Name, Vertex};
use crate::limits::Limits;

/// One step that changed the [`Groups`], with what it takes to undo it.
pub(super) enum GroupStep {
    Created(Group),
    Deleted(Name),
    Inserted(Group, Vertex),
    Removed(Group, Vertex),
    GivenSet(Vertex, Vertex, Option<GivenEdge>),
    Replaced(Arc<Groups>),
}

impl Graph {
    pub(super) fn add_member(&mut self, group: &Name, name: &Name, journal: &mut Journal) {
        let v = self.find_or_add(name, None, journal);
        let group = self.groups.names().find(group).unwrap_or_else(|| {
            let group = self.groups_mut().create(group.clone());
            journal.group_steps.push(GroupStep::Created(group));
            group
        });
        if self.groups.has_member(group, v) {
            return;
        }
        let others = self.joined_members(group);
        let sets_aside = others.len() == self.groups.max_size();
        if !sets_aside {
            others.iter().for_each(|&u| self.join(v, u, journal));
        }
        self.groups_mut().insert(group, v);
        journal.group_steps.push(GroupStep::Inserted(group, v));
        if sets_aside {
            self.release_all(&others, journal);
        }
        self.reweigh(v, journal);
    }

    pub(super) fn remove_member(
        &mut self,
        group_name: &Name,
        name: &Name,
        limits: &Limits,
        journal: &mut Journal,
    ) -> Result<(), GraphError> {
        let (group, v) = (self.find_group(group_name)?, self.find(name)?);
        if !self.groups.has_member(group, v) {
            return Err(GraphError::UnknownMember {
                group: group_name.clone(),
                vertex: name.clone(),
            });
        }
        let members = self.joined_members(group);
        self.leave(group, v, limits, journal)?;
        members.into_iter().filter(|&u| u != v).for_each(|u| self.release(v, u, journal));
        self.reweigh(v, journal);
        Ok(())
    }

    pub(super) fn remove_group(&mut self, group: Group, journal: &mut Journal) {
        let joined = self.joined_members(group);
        while let Some(&v) = self.groups.members(group).last() {
            self.groups_mut().remove(group, v);
            journal.group_steps.push(GroupStep::Removed(group, v));
        }
        journal.group_steps.push(GroupStep::Deleted(self.groups_mut().delete(group)));
        self.release_all(&joined, journal);
    }

    /// Takes `v` out of `group`, whose other members are joined if it is now small enough to count.
    /// The edges and the weight of `v` are left to the caller.
    pub(super) fn leave(
        &mut self,
        group: Group,
        v: Vertex,
        limits: &Limits,
        journal: &mut Journal,
    ) -> Result<(), GraphError> {
        let members = self.groups.members(group);
        let mut restored = Vec::new();
        if members.len() - 1 == self.groups.max_size() {
            restored.extend(members.iter().filter(|&&u| u != v));
        }
        for (i, &u) in restored.iter().enumerate() {
            restored[..i].iter().for_each(|&w| self.join(u, w, journal));
            self.check_size(limits)?;
        }
        self.groups_mut().remove(group, v);
        journal.group_steps.push(GroupStep::Removed(group, v));
        restored.into_iter().for_each(|u| self.reweigh(u, journal));
        Ok(())
    }

    pub(super) fn find_group(&self, name: &Name) -> Result<Group, GraphError> {
        self.groups.names().find(name).ok_or_else(|| GraphError::UnknownGroup(name.clone()))
    }

    /// None for a group that is set aside.
    fn joined_members(&self, group: Group) -> Vec<Vertex> {
        if self.groups.is_set_aside(group) { Vec::new() } else { self.groups.members(group).into() }
    }

    /// For a pair that a group is about to hold.
    fn join(&mut self, u: Vertex, v: Vertex, journal: &mut Journal) {
        if !self.add_edge(u, v, journal) && self.groups.is_given(u, v) {
            self.set_given(u, v, Some(self.groups.given(u, v).unwrap_or_default()), journal);
        }
    }

    /// For a pair that a group has ceased to hold.
    fn release(&mut self, u: Vertex, v: Vertex, journal: &mut Journal) {
        if self.has_edge(u, v) && self.groups.given(u, v).is_none() && !self.groups.hold(u, v) {
            self.remove_edge(u, v, journal);
        }
    }

    fn release_all(&mut self, members: &[Vertex], journal: &mut Journal) {
        for (i, &u) in members.iter().enumerate() {
            members[..i].iter().for_each(|&v| self.release(u, v, journal));
            self.reweigh(u, journal);
        }
    }

    fn reweigh(&mut self, v: Vertex, journal: &mut Journal) {
        if self.groups.rules.weigh_by_groups {
            self.set_weight(v, self.groups.count_of(v) as f64, journal);
        }
    }

    pub(super) fn set_given(
        &mut self,
        u: Vertex,
        v: Vertex,
        new: Option<GivenEdge>,
        journal: &mut Journal,
    ) {
        let old = self.groups.given(u, v);
        if old != new {
            self.groups_mut().set_given(u, v, new);
            journal.group_steps.push(GroupStep::GivenSet(u, v, old));
        }
    }

    pub(super) fn undo_group_step(&mut self, step: GroupStep) {
        match step {
            GroupStep::Created(group) => _ = self.groups_mut().delete(group),
            // Indices are reused last in, first out, so the group gets its own back.
            GroupStep::Deleted(name) => _ = self.groups_mut().create(name),
            GroupStep::Inserted(group, v) => self.groups_mut().remove(group, v),
            GroupStep::Removed(group, v) => self.groups_mut().insert(group, v),
            GroupStep::GivenSet(u, v, old) => self.groups_mut().set_given(u, v, old),
            GroupStep::Replaced(old) => self.groups = old,
        }
    }

    fn groups_mut(&mut self) -> &mut Groups {
        Arc::make_mut(&mut self.groups)
    }
}
