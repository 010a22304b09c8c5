//! Groups as candidate cliques. Edges may have been removed since, so each is checked before use.

use super::{Adjacency, Csr, Groups, Vertex};
use crate::control::Meter;

impl Groups {
    /// The members of each group of three or more, in the order of the groups' names. `vertex_in`
    /// gives the vertex for a slot, or leaves it out.
    pub fn candidate_cliques(
        &self,
        vertex_in: impl Fn(Vertex) -> Option<Vertex>,
        meter: &mut Meter,
    ) -> Vec<Vec<Vertex>> {
        let is_large = |&group: &_| self.members(group).len() > 2 && !self.is_set_aside(group);
        let mut groups: Vec<_> = self.all().filter(is_large).collect();
        if !meter.spend(self.size()) {
            return Vec::new();
        }
        groups.sort_unstable_by_key(|&group| self.name(group).key());
        let afforded = groups.into_iter().map(|group| self.members(group));
        let afforded = afforded.take_while(|members| meter.spend(members.len()));
        afforded.map(|members| members.iter().filter_map(|&v| vertex_in(v)).collect()).collect()
    }
}

impl Csr {
    /// Those of `candidates` that are adjacent to all taken before them.
    pub fn clique_among(&self, candidates: &[Vertex], meter: &mut Meter) -> Vec<Vertex> {
        let mut clique = Vec::new();
        for &v in candidates {
            if meter.spend(1 + clique.len()) && clique.iter().all(|&u| self.has_edge(u, v)) {
                clique.push(v);
            }
        }
        clique
    }
}
