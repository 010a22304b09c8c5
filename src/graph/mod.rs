//! Simple undirected graphs with vertex weights: editable ([`Graph`]) and compact ([`Csr`]).

mod builder;
mod costs;
mod csr;
mod degeneracy;
mod edges;
mod edit;
mod editable;
mod group_builder;
mod group_cliques;
mod groups;
mod hashing;
mod marks;
mod name_order;
mod names;
mod pins;
mod prefetch;
mod rules;
mod scale;
mod shrinking;
mod snapshot;
mod text_table;
mod weights;
mod worklist;

pub use builder::{BuildOptions, Built, GraphBuilder, NegativeWeights, SelfLoops, Warning};
pub use costs::Units;
pub use csr::Csr;
pub use degeneracy::DegeneracyOrder;
pub use edit::{Change, Edit, RefusedChange};
pub use editable::Graph;
pub use group_builder::set_aside_warning;
pub use groups::{Group, GroupRules, Groups, WeighBy};
pub use marks::Marks;
pub use names::{Name, Names};
pub use pins::{MAX_GIVEN_COLOR, Pin, PinGroup, PinTable, Pins};
pub use prefetch::hint;
pub use rules::{Color, Rules};
pub use scale::{Rounding, Scale};
pub use shrinking::Shrinking;
pub use snapshot::Snapshot;
pub use worklist::Worklist;

use crate::limits::LimitExceeded;
use crate::message::Message;

/// A vertex's index: dense in a [`Csr`]; in a [`Graph`] a *slot*, reused after a removal.
pub type Vertex = u32;

/// A weight in whole units of the graph's [`Scale`]. A graph's weights sum to at most 2^53.
pub type Weight = u64;

pub const NO_VERTEX: Vertex = Vertex::MAX;

/// What local algorithms need of a graph, so that one body serves full solves and repairs.
pub trait Adjacency {
    /// One more than the largest index in use.
    fn slot_count(&self) -> usize;
    fn vertex_count(&self) -> usize;
    fn edge_count(&self) -> usize;
    /// An unused slot has no neighbours and weighs nothing.
    fn contains(&self, v: Vertex) -> bool;
    fn neighbors(&self, v: Vertex) -> impl Iterator<Item = Vertex> + Clone;
    fn degree(&self, v: Vertex) -> usize;
    fn has_edge(&self, u: Vertex, v: Vertex) -> bool;
    fn weight(&self, v: Vertex) -> Weight;
    fn total_weight(&self) -> Weight;
    fn has_equal_weights(&self) -> bool;
    /// Starts to fetch the neighbours of `v` from memory, because they may soon be read.
    fn prefetch_row(&self, _v: Vertex) {}
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum GraphError {
    #[error(transparent)]
    Limit(#[from] LimitExceeded),
    /// The source is within the limits, and what is made of it is not.
    #[error("{cause} ({limit})")]
    Outgrown { cause: Message, limit: LimitExceeded },
    #[error(
        "the weight {weight} of vertex {vertex} is not allowed; give a finite number that is not \
         negative"
    )]
    BadWeight { vertex: Name, weight: f64 },
    /// Names the heaviest vertex.
    #[error(
        "the weights cannot be held exactly enough beside the weight {weight:e} of vertex {vertex}; \
         correct it, or divide all weights by a power of ten that brings their sum below 9e12"
    )]
    WeightRange { vertex: Name, weight: f64 },
    #[error("there is no vertex {0}; check the id, or add the vertex first")]
    UnknownVertex(Name),
    #[error("there is no edge between {0} and {1}; check the ids")]
    UnknownEdge(Name, Name),
    #[error("there is no group {0}; check its id, or add a member to create it")]
    UnknownGroup(Name),
    #[error("vertex {vertex} is not in the group {group}; check the ids")]
    UnknownMember { group: Name, vertex: Name },
    #[error(
        "the cost {cost} of the edge between {u} and {v} is not allowed; give a number from 0 to 9e15"
    )]
    BadCost { u: Name, v: Name, cost: f64 },
    #[error(
        "vertex {0} is given a weight, but this graph's vertices are weighed by their groups; leave \
         out the weight, or load the graph without weighing by groups"
    )]
    WeighedByGroups(Name),
    #[error("an edge from {0} to itself is not allowed; give two different vertices")]
    SelfLoop(Name),
    #[error("the load was cancelled")]
    Cancelled,
}

impl GraphError {
    fn outgrown(self, cause: impl Into<Message>) -> Self {
        match self {
            GraphError::Limit(limit) => GraphError::Outgrown { cause: cause.into(), limit },
            other => other,
        }
    }

    fn too_heavy(heaviest: Vertex, names: &Names, weights: &[f64]) -> Self {
        let vertex = names.get(heaviest).expect("an unused slot weighs nothing").clone();
        GraphError::WeightRange { vertex, weight: weights[heaviest as usize] }
    }
}

impl From<crate::control::Stopped> for GraphError {
    fn from(_: crate::control::Stopped) -> Self {
        GraphError::Cancelled
    }
}
