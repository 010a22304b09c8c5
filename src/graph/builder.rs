//! Collects vertices and edges from any source, within the limits, into a [`Snapshot`].

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::csr::for_each_proper;
use super::group_builder::GroupBuilder;
use super::groups::checked_cost;
use super::{
    Adjacency, Csr, GraphError, Group, GroupRules, Groups, Name, Names, PinTable, Rounding, Scale,
    Snapshot, Vertex, name_order, weights,
};
use crate::control::{Control, Meter, Stopped};
use crate::limits::Limits;
use crate::message::{Message, message};

/// How many edges are added, or renumbered, between two checks.
const EDGE_BLOCK: usize = 1 << 12;

/// Something in the input that was merged, dropped or rounded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub kind: &'static str,
    pub message: Message,
    /// How many times, where that can be counted.
    pub count: Option<u64>,
}

impl Warning {
    /// A warning of something that happened `count` times, unless that is never.
    pub fn counted(kind: &'static str, count: u64, what: impl Into<Message>) -> Option<Warning> {
        let message = || what.into() + format!(": {count}");
        (count > 0).then(|| Warning { kind, message: message(), count: Some(count) })
    }
}

/// What to do with an edge from a vertex to itself, which a simple graph cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SelfLoops {
    Drop,
    Refuse,
    /// Pin the vertex into every cover.
    Cover,
}

impl SelfLoops {
    pub const ALL: [SelfLoops; 3] = [SelfLoops::Drop, SelfLoops::Refuse, SelfLoops::Cover];

    pub fn name(self) -> &'static str {
        ["drop", "refuse", "cover"][self as usize]
    }
}

/// What to do with a vertex whose weight is below 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NegativeWeights {
    #[default]
    Refuse,
    /// It weighs 0, and is pinned into every cover and out of every other set.
    Exclude,
}

impl NegativeWeights {
    pub const ALL: [NegativeWeights; 2] = [NegativeWeights::Refuse, NegativeWeights::Exclude];

    pub fn name(self) -> &'static str {
        ["refuse", "exclude"][self as usize]
    }
}

/// The options that apply to every source of a graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BuildOptions {
    /// Build the graph that has exactly the edges that the source lacks.
    pub complement: bool,
    pub negative_weights: NegativeWeights,
    /// By default they are dropped.
    pub self_loops: Option<SelfLoops>,
    /// `weighBy` and `maxGroupSize`.
    pub groups: GroupRules,
}

pub struct Built {
    pub snapshot: Snapshot,
    pub warnings: Vec<Warning>,
    /// The vertices that had a self-loop, ascending. The caller refuses or pins them, if asked to.
    pub looped: Vec<Vertex>,
    /// The vertices that had a negative weight, and now weigh 0. The caller pins them.
    pub excluded: Vec<Vertex>,
}

/// While it collects, vertices are numbered from 0 as they first appear. The finished graph has
/// them in the order of their names, so that the order of the input cannot change an answer.
pub struct GraphBuilder {
    /// The text of the names counts as used.
    limits: Limits,
    names: Names,
    weights: Vec<f64>,
    negative_weights: NegativeWeights,
    edges: Vec<(Vertex, Vertex)>,
    /// How many edges the limits are known to allow.
    admitted_edges: usize,
    groups: GroupBuilder,
    self_loops: u64,
    looped: FixedBitSet,
    /// Whether the source may list each edge from both ends, as a matrix does.
    pub allows_both_directions: bool,
}

impl GraphBuilder {
    pub fn new(limits: Limits) -> Self {
        GraphBuilder {
            limits,
            names: Names::default(),
            weights: Vec::new(),
            negative_weights: NegativeWeights::Refuse,
            edges: Vec::new(),
            admitted_edges: 0,
            groups: GroupBuilder::default(),
            self_loops: 0,
            looped: FixedBitSet::new(),
            allows_both_directions: false,
        }
    }

    pub fn taking(self, negative_weights: NegativeWeights) -> Self {
        GraphBuilder { negative_weights, ..self }
    }

    /// As they were listed, without the self-loops.
    pub fn edges(&self) -> &[(Vertex, Vertex)] {
        &self.edges
    }

    /// As they were listed.
    pub fn memberships(&self) -> &[(Group, Vertex)] {
        &self.groups.memberships
    }

    pub fn self_loop_count(&self) -> u64 {
        self.self_loops
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    /// The vertex with this name, made if new.
    pub fn vertex(&mut self, name: Name) -> Result<Vertex, GraphError> {
        self.names.find(&name).map_or_else(|| self.add(name), Ok)
    }

    /// The vertex that a word in a file names, made if new.
    #[inline]
    pub fn word(&mut self, word: &str) -> Result<Vertex, GraphError> {
        self.names.find_word(word).map_or_else(|| self.add(Name::from_word(word)), Ok)
    }

    /// As [`GraphBuilder::word`], but a new name is text even if it spells a number.
    #[inline]
    pub fn text(&mut self, text: &str) -> Result<Vertex, GraphError> {
        self.names.find_word(text).map_or_else(|| self.add(Name::Text(text.into())), Ok)
    }

    #[inline]
    pub fn number(&mut self, number: i64) -> Result<Vertex, GraphError> {
        self.names.find_number(number).map_or_else(|| self.add(Name::Number(number)), Ok)
    }

    fn add(&mut self, name: Name) -> Result<Vertex, GraphError> {
        self.limits = self.limits.beside(name.text_bytes());
        self.limits.admit(self.weights.len() as u64 + 1, self.edges.len() as u64)?;
        self.weights.push(1.0);
        Ok(self.names.insert(name))
    }

    /// Gives every vertex a new name, in order, unless two would share one, which is then returned.
    pub fn rename(&mut self, new_names: Vec<Name>) -> Result<(), Name> {
        assert_eq!(new_names.len(), self.weights.len());
        let mut names = Names::default();
        for name in new_names {
            if names.find(&name).is_some() {
                return Err(name);
            }
            names.insert(name);
        }
        self.limits =
            self.limits.beside(names.text_bytes().saturating_sub(self.names.text_bytes()));
        self.names = names;
        Ok(())
    }

    pub fn set_weight(&mut self, v: Vertex, weight: f64) -> Result<(), GraphError> {
        let is_excluded = weight < 0.0 && self.negative_weights == NegativeWeights::Exclude;
        let name = self.names.get(v).expect("`v` is a vertex");
        self.weights[v as usize] =
            if is_excluded { weight } else { weights::checked(weight, name)? };
        Ok(())
    }

    #[inline]
    pub fn edge(&mut self, u: Vertex, v: Vertex) -> Result<(), GraphError> {
        if u == v {
            self.self_loops += 1;
            self.looped.grow_and_insert(u as usize);
            return Ok(());
        }
        if self.edges.len() == self.admitted_edges {
            self.admit_more_edges()?;
        }
        self.edges.push((u, v));
        Ok(())
    }

    /// Asks the limits for a block of edges at a time, or for one where a block would not fit.
    #[cold]
    fn admit_more_edges(&mut self) -> Result<(), GraphError> {
        let admit = |edges: usize| {
            self.limits.admit(self.weights.len() as u64, edges as u64).map(|()| edges)
        };
        self.admitted_edges =
            admit(self.edges.len() + EDGE_BLOCK).or_else(|_| admit(self.edges.len() + 1))?;
        Ok(())
    }

    /// An edge with a cost of its own.
    pub fn edge_with_cost(&mut self, u: Vertex, v: Vertex, cost: f64) -> Result<(), GraphError> {
        if u != v {
            let name = |v| self.names.get(v).expect("it is a vertex");
            self.groups.costs.push((u, v, checked_cost(cost, name(u), name(v))?));
            self.admit_groups()?;
        }
        self.edge(u, v)
    }

    /// Adds all that `other` holds. Where both weigh a vertex, `other` wins. If its groups are merely
    /// `numbered`, their numbers go on from the last here.
    pub fn absorb(
        &mut self,
        other: Self,
        numbered: bool,
        control: &Control,
    ) -> Result<(), GraphError> {
        let (mut meter, mut new) = (control.unmetered(), Vec::new());
        for (v, &weight) in (0..).zip(&other.weights) {
            meter.charge(4)?;
            let own = self.vertex(other.names.get(v).expect("it is a vertex").clone())?;
            if weight != 1.0 {
                self.weights[own as usize] = weight;
            }
            new.push(own);
        }
        for &(u, v) in &other.edges {
            meter.charge(1)?;
            self.edge(new[u as usize], new[v as usize])?;
        }
        other.looped.ones().for_each(|v| self.looped.grow_and_insert(new[v] as usize));
        self.self_loops += other.self_loops;
        self.allows_both_directions &= other.allows_both_directions;
        let mut more = other.groups;
        more.renumber(&new);
        let names = more.groups.names();
        let groups = (0..names.count() as Group).filter_map(|group| names.get(group));
        let groups = groups.map(|name| {
            if numbered && matches!(name, Name::Number(_)) {
                self.unnamed_group()
            } else {
                self.group(name.clone())
            }
        });
        let groups = groups.collect::<Result<Vec<_>, _>>()?;
        self.groups
            .memberships
            .extend(more.memberships.iter().map(|&(group, v)| (groups[group as usize], v)));
        self.groups.costs.extend(more.costs);
        self.groups.removed.extend(more.removed);
        self.admit_groups()
    }

    /// Keeps the groups from joining `u` and `v`.
    pub fn removed_edge(&mut self, u: Vertex, v: Vertex) -> Result<(), GraphError> {
        self.groups.removed.push((u, v));
        self.admit_groups()
    }

    /// The group with this name, made if new.
    pub fn group(&mut self, name: Name) -> Result<Group, GraphError> {
        let group = self.groups.group(name);
        self.admit_groups().map(|()| group)
    }

    /// Groups without names are numbered from the next number on.
    pub fn last_group_number(&self) -> i64 {
        self.groups.last_number
    }

    pub fn unnamed_group(&mut self) -> Result<Group, GraphError> {
        self.groups.last_number += 1;
        self.group(Name::Number(self.groups.last_number))
    }

    pub fn group_names(&self) -> &Names {
        self.groups.groups.names()
    }

    /// Puts `v` in a group, all of whose members will be adjacent.
    pub fn member(&mut self, group: Group, v: Vertex) -> Result<(), GraphError> {
        self.groups.memberships.push((group, v));
        self.admit_groups()
    }

    fn admit_groups(&self) -> Result<(), GraphError> {
        let limits = self.limits.beside(self.groups.bytes());
        Ok(limits.admit(self.weights.len() as u64, self.edges.len() as u64)?)
    }

    /// [`GraphBuilder::finish_with`] the default options.
    #[cfg(any(test, feature = "internals"))]
    pub fn finish(self, control: &Control) -> Result<(Snapshot, Vec<Warning>), GraphError> {
        let built = self.finish_with(BuildOptions::default(), control)?;
        Ok((built.snapshot, built.warnings))
    }

    pub fn finish_with(
        mut self,
        options: BuildOptions,
        control: &Control,
    ) -> Result<Built, GraphError> {
        // Vertices may have come since the last block of edges was admitted.
        self.limits.admit(self.weights.len() as u64, self.edges.len() as u64)?;
        let meter = &mut control.unmetered();
        self.sort_by_name(meter)?;
        let csr = Csr::try_from_edges(self.weights.len(), &self.edges, meter)?;
        let mut warnings = self.merge_warnings(&csr, meter)?;
        let looped: Vec<_> = self.looped.ones().map(|v| v as Vertex).collect();
        if let (Some(&first), None | Some(SelfLoops::Drop)) = (looped.first(), options.self_loops) {
            let name = self.names.get(first).expect("it is a vertex");
            let what = message!(
                "self-loops dropped, such as the one at {name} ({SELF_LOOPS} can be set to cover \
                 or to refuse)"
            );
            warnings.extend(Warning::counted("selfLoops", self.self_loops, what));
        }
        drop(self.edges);
        let (mut groups, mut csr) =
            self.groups.finish(csr, options.groups, &self.limits, meter, &mut warnings)?;
        if options.groups.weigh_by_groups {
            if groups.count() == 0 && !self.weights.is_empty() {
                let message = message!(
                    "there are no groups for {WEIGH_BY}, so every vertex weighs 0; {LAYOUT} reads a table as groups"
                );
                warnings.push(Warning { kind: "noGroups", message, count: None });
            }
            for (v, weight) in (0..).zip(&mut self.weights) {
                let count = groups.count_of(v) as f64;
                if ![1.0, count].contains(weight) {
                    let name = self.names.get(v).expect("it is a vertex");
                    return Err(GraphError::WeighedByGroups(name.clone()));
                }
                *weight = count;
            }
        }
        let excluded: Vec<_> = csr.vertices().filter(|&v| self.weights[v as usize] < 0.0).collect();
        excluded.iter().for_each(|&v| self.weights[v as usize] = 0.0);
        let scale = Scale::fitting(&self.weights)
            .map_err(|heaviest| GraphError::too_heavy(heaviest, &self.names, &self.weights))?;
        if options.complement {
            // Groups and costs are about the edges that the complement lacks.
            groups = Groups::default();
            csr = complement(&csr, &self.limits, meter).map_err(|error| {
                error.outgrown(
                    "the complement has too many edges; to find a clique, load the graph itself \
                     and solve the problem clique",
                )
            })?;
        }
        let rounding = scale.rounding(&self.weights);
        warnings.extend(rounding.map(Rounding::warning));
        let snapshot = Snapshot {
            slots: csr.vertices().collect(),
            csr: csr.with_weights(self.weights.iter().map(|&weight| scale.units(weight)).collect()),
            names: Arc::new(self.names),
            given_weights: self.weights,
            scale,
            rounding,
            pins: PinTable::default(),
            groups: Arc::new(groups),
        };
        Ok(Built { snapshot, warnings, looped, excluded })
    }

    fn sort_by_name(&mut self, meter: &mut Meter) -> Result<(), Stopped> {
        let order = name_order::sorted(&self.names, meter)?;
        if order.is_sorted() {
            return Ok(());
        }
        let mut new = vec![0; order.len()];
        (0..).zip(&order).for_each(|(place, &v)| new[v as usize] = place);
        self.names.renumber(&order, &new);
        self.weights = order.iter().map(|&v| self.weights[v as usize]).collect();
        self.looped = self.looped.ones().map(|v| new[v] as usize).collect();
        self.groups.renumber(&new);
        for chunk in self.edges.chunks_mut(EDGE_BLOCK) {
            meter.charge(chunk.len())?;
            chunk.iter_mut().for_each(|(u, v)| (*u, *v) = (new[*u as usize], new[*v as usize]));
        }
        Ok(())
    }

    /// `csr` is the graph of the edges listed.
    fn merge_warnings(&self, csr: &Csr, meter: &mut Meter) -> Result<Vec<Warning>, Stopped> {
        let (repeated, reversed) = count_merged(csr, &self.edges, meter)?;
        let directions = if self.allows_both_directions && reversed > 0 {
            let what = "edges listed from only one end, unlike the others, read as undirected";
            Warning::counted("directed", csr.edge_count() as u64 - reversed, what)
        } else {
            Warning::counted("reversedEdges", reversed, "edges given in both directions merged")
        };
        let repeats = Warning::counted("repeatedEdges", repeated, "repeated edges merged");
        Ok(repeats.into_iter().chain(directions).collect())
    }
}

fn complement(csr: &Csr, limits: &Limits, meter: &mut Meter) -> Result<Csr, GraphError> {
    let n = csr.vertex_count();
    limits.admit(n as u64, n as u64 * n.saturating_sub(1) as u64 / 2 - csr.edge_count() as u64)?;
    let non_neighbors = |u| {
        let mut neighbors = csr.neighbors(u).peekable();
        csr.vertices().filter(move |v| neighbors.next_if_eq(v).is_none() && *v != u)
    };
    let afforded = csr.vertices().take_while(|_| meter.spend(n));
    let complement = Csr::from_rows(afforded.map(|u| (1, non_neighbors(u))));
    meter.charge(0)?;
    Ok(complement)
}

/// How many of `edges` repeat an earlier one as it was, and how many turn one round.
fn count_merged(
    csr: &Csr,
    edges: &[(Vertex, Vertex)],
    meter: &mut Meter,
) -> Result<(u64, u64), Stopped> {
    if edges.len() == csr.edge_count() {
        return Ok((0, 0));
    }
    let mut seen = FixedBitSet::with_capacity(2 * csr.edge_count());
    let arc = |u, v| csr.arcs(u).start + csr.row(u).partition_point(|&x| x < v);
    let mut repeated = 0;
    for_each_proper(edges, meter, |u, v| repeated += usize::from(seen.put(arc(u, v))))?;
    Ok((repeated as u64, (edges.len() - csr.edge_count() - repeated) as u64))
}
