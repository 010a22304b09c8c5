//! What the searches work on: a graph of *units*, with the pins in terms of colour numbers.
//!
//! A unit is a vertex, or several that are pinned to have one colour.

use std::sync::Arc;

use crate::engine::NO_COLOR;
use crate::graph::{Adjacency, Csr, Vertex, Weight};

/// The capacity of a colour that has none. No load comes near it, and sums of loads do not overflow.
pub const UNLIMITED: Weight = 1 << 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// No edge lies within a colour, and the cost is the weight of the units that have none.
    Omit,
    /// Every unit has a colour, and the cost is that of the edges within a colour.
    Clash,
    /// Every unit has a colour, and no edge lies within one.
    Proper,
}

/// What the pins ask of one unit.
#[derive(Clone, Default)]
pub struct Rule {
    /// The colours that it may have, ascending; `None` for any.
    pub only: Option<Vec<u32>>,
    /// Ascending, and empty if there is an `only`.
    pub avoid: Vec<u32>,
    /// Whether it must have the one colour of `only`.
    pub is_fixed: bool,
    /// The units whose colours must be lower than its own, and higher.
    pub earlier: Vec<Vertex>,
    pub later: Vec<Vertex>,
}

impl Rule {
    pub fn allows(&self, color: u32) -> bool {
        match &self.only {
            Some(only) => only.binary_search(&color).is_ok(),
            None => self.avoid.binary_search(&color).is_err(),
        }
    }

    pub fn fixed_color(&self) -> Option<u32> {
        self.only.as_ref().filter(|_| self.is_fixed)?.first().copied()
    }

    pub fn has_order(&self) -> bool {
        !self.earlier.is_empty() || !self.later.is_empty()
    }
}

pub struct Instance {
    pub kind: Kind,
    /// A unit weighs as much as its vertices.
    pub graph: Csr,
    /// For [`Kind::Clash`], by arc.
    pub costs: Vec<Weight>,
    /// The cost that no plan avoids: of the units that fit no colour, or of the edges within units.
    pub base: Weight,
    pub units: Units,
    /// Each unit's place in `rules`, or [`FREE`].
    rule_of: Vec<u32>,
    rules: Vec<Rule>,
}

const FREE: u32 = u32::MAX;

impl Instance {
    pub fn new(kind: Kind, graph: Csr, units: Units) -> Self {
        let rule_of = vec![FREE; graph.vertex_count()];
        Instance { kind, graph, costs: Vec::new(), base: 0, units, rule_of, rules: Vec::new() }
    }

    pub fn size(&self) -> u64 {
        crate::algo::graph_size(&self.graph)
    }

    #[inline]
    pub fn rule(&self, v: Vertex) -> Option<&Rule> {
        self.rules.get(self.rule_of[v as usize] as usize)
    }

    pub fn rule_mut(&mut self, v: Vertex) -> &mut Rule {
        if self.rule(v).is_none() {
            self.rule_of[v as usize] = self.rules.len() as u32;
            self.rules.push(Rule::default());
        }
        &mut self.rules[self.rule_of[v as usize] as usize]
    }

    pub fn rules(&self) -> impl Iterator<Item = (Vertex, &Rule)> {
        let ruled = self.graph.vertices().filter(|_| !self.rules.is_empty());
        ruled.filter_map(|v| Some((v, self.rule(v)?)))
    }

    #[inline]
    pub fn is_fixed(&self, v: Vertex) -> bool {
        self.rule(v).is_some_and(|rule| rule.is_fixed)
    }

    /// False for a unit that every plan omits. Its weight is in `base`.
    #[inline]
    pub fn is_placeable(&self, v: Vertex) -> bool {
        self.rule(v).is_none_or(|rule| rule.only.as_ref().is_none_or(|only| !only.is_empty()))
    }

    /// The units that cannot share a colour with `v`.
    #[inline]
    pub fn rivals(&self, v: Vertex) -> &[Vertex] {
        if self.kind == Kind::Clash { &[] } else { self.graph.row(v) }
    }

    /// For [`Kind::Clash`], the neighbours of `v` with the costs of their edges; otherwise nothing.
    #[inline]
    pub fn priced(&self, v: Vertex) -> impl Iterator<Item = (Vertex, Weight)> {
        let costs = self.costs.get(self.graph.arcs(v)).unwrap_or_default();
        self.graph.neighbors(v).zip(costs.iter().copied())
    }

    /// The cost of the edges within a colour.
    pub fn clash_cost(&self, colors: &[u32]) -> Weight {
        let ends = (0..).zip(colors).filter(|&(_, &color)| color != NO_COLOR);
        let at = |(v, &color): (Vertex, &u32)| {
            let within = self.priced(v).filter(move |&(u, _)| u < v && colors[u as usize] == color);
            within.map(|(_, cost)| cost).sum::<Weight>()
        };
        if self.kind == Kind::Clash { ends.map(at).sum() } else { 0 }
    }

    /// The place of the edge uv among the arcs of `u`, if there is one.
    pub fn arc(&self, u: Vertex, v: Vertex) -> Option<usize> {
        Some(self.graph.arcs(u).start + self.graph.row(u).binary_search(&v).ok()?)
    }
}

/// The unit of each vertex.
#[derive(Clone, Default)]
pub struct Units(Option<Arc<[Vertex]>>);

impl Units {
    /// Units are numbered in the order of their first vertices.
    pub fn new(unit_of: Vec<Vertex>) -> Self {
        Units(Some(unit_of.into()))
    }

    pub fn of(&self, v: Vertex) -> Vertex {
        self.0.as_ref().map_or(v, |unit_of| unit_of[v as usize])
    }

    /// The vertices of `units`, ascending.
    pub fn members(&self, units: &[Vertex]) -> Vec<Vertex> {
        let mut units = units.to_vec();
        units.sort_unstable();
        units.dedup();
        let Some(unit_of) = &self.0 else { return units };
        let members = (0..).zip(unit_of.iter()).filter(|(_, own)| units.binary_search(own).is_ok());
        members.map(|(v, _)| v).collect()
    }

    /// The vertices' colours, from those of the units.
    pub fn expand(&self, colors: &[u32]) -> Vec<u32> {
        match &self.0 {
            Some(unit_of) => unit_of.iter().map(|&unit| colors[unit as usize]).collect(),
            None => colors.to_vec(),
        }
    }
}

/// An earlier plan to stay close to, by unit.
pub struct Homes {
    /// Each unit's colour then, or [`NO_COLOR`].
    pub colors: Vec<u32>,
    /// The moves that it takes to put the unit elsewhere. It is 0 for a new one.
    pub moves: Vec<u32>,
}

impl Homes {
    /// `colors` and `unknown` are by vertex. A unit is at home where most of its vertices were.
    pub fn new(instance: &Instance, colors: &[u32], unknown: &[Vertex]) -> Self {
        let known = (0..).zip(colors).filter(|(v, _)| unknown.binary_search(v).is_err());
        let mut places: Vec<_> = known.map(|(v, &color)| (instance.units.of(v), color)).collect();
        places.sort_unstable();
        let count = instance.graph.vertex_count();
        let mut homes = Homes { colors: vec![NO_COLOR; count], moves: vec![0; count] };
        for together in places.chunk_by(|a, b| a == b) {
            let (unit, size) = (together[0].0 as usize, together.len() as u32);
            if size > homes.moves[unit] {
                (homes.colors[unit], homes.moves[unit]) = (together[0].1, size);
            }
        }
        homes
    }

    /// The moves that `v` counts for if it has `color`.
    #[inline]
    pub fn moves_to(&self, v: Vertex, color: u32) -> u32 {
        if self.colors[v as usize] == color { 0 } else { self.moves[v as usize] }
    }

    pub fn total_moves(&self, colors: &[u32]) -> u32 {
        (0..).zip(colors).map(|(v, &color)| self.moves_to(v, color)).sum()
    }
}
