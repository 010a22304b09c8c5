//! The easy graph classes: recognition, obstructions, and quick lower bounds on the distance k.

pub mod bipartite;
pub mod chordal;
mod cluster;
pub mod cochordal;
mod cocluster;
pub mod cograph;
mod distance;
pub mod forest;
mod interval;
mod lex_bfs;
mod members;
pub mod nearby;
mod obstruction;
pub mod p3k1_free;
mod planarity;
pub mod split;
pub mod tuning;

use crate::graph::Vertex;
pub use distance::{Distance, Packing};
pub use members::{Tester, is_member, keep_quickly};
pub use obstruction::{obstruction, obstruction_near};
pub use planarity::{is_planar, test_planarity};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Class {
    Cluster,
    Cocluster,
    Cograph,
    Forest,
    Bipartite,
    Chordal,
    Cochordal,
    Interval,
    Split,
    Planar,
    P3k1Free,
}

impl Class {
    pub const ALL: [Class; 11] = {
        use Class::*;
        [
            Cluster, Cocluster, Cograph, Forest, Bipartite, Chordal, Cochordal, Interval, Split,
            Planar, P3k1Free,
        ]
    };

    /// Whether every member of this class is a member of `other`.
    pub fn is_within(self, other: Class) -> bool {
        use Class::*;
        self == other
            || matches!(
                (self, other),
                (Cluster, Cograph | Interval | Chordal | P3k1Free)
                    | (Cocluster, Cograph | Cochordal | P3k1Free)
                    | (Forest, Bipartite | Chordal | Planar)
                    | (Split, Chordal | Cochordal)
                    | (Interval, Chordal)
            )
    }

    /// Whether the disjoint union of two members is a member.
    pub fn allows_unions(self) -> bool {
        !matches!(self, Class::Cocluster | Class::Cochordal | Class::Split | Class::P3k1Free)
    }

    /// The most vertices in a clique of a member, if there is a limit.
    pub fn largest_clique(self) -> Option<usize> {
        match self {
            Class::Forest | Class::Bipartite => Some(2),
            Class::Planar => Some(4),
            _ => None,
        }
    }

    /// The most edges that a member has for each vertex, if there is a limit.
    pub fn edges_per_vertex(self) -> Option<u32> {
        match self {
            Class::Forest => Some(1),
            Class::Planar => Some(3),
            _ => None,
        }
    }

    /// The name in the protocol.
    pub fn name(self) -> &'static str {
        match self {
            Class::Cluster => "cluster",
            Class::Cocluster => "cocluster",
            Class::Cograph => "cograph",
            Class::Forest => "forest",
            Class::Bipartite => "bipartite",
            Class::Chordal => "chordal",
            Class::Cochordal => "cochordal",
            Class::Interval => "interval",
            Class::Split => "split",
            Class::Planar => "planar",
            Class::P3k1Free => "p3k1Free",
        }
    }
}

/// A member of a class, grown inside a graph one vertex at a time.
pub trait Growing {
    /// Adds `v`, or names a minimal obstruction that it forms with the vertices so far.
    fn insert(&mut self, v: Vertex) -> Result<(), Vec<Vertex>>;

    /// Takes out a vertex for good.
    fn remove(&mut self, v: Vertex);
}
