//! The solution that questions about the latest version are answered from.

use super::ProblemState;
use super::answer::MAX_LIGHT_BACKLOG;
use crate::graph::Vertex;
use crate::problems::{Entry, Repair};
use crate::session::cached_solution::CachedSolution;
use crate::session::full_solve::RunningSolve;
use crate::session::query::Query;
use crate::session::versioned_graph::VersionedGraph;

/// What a solution says of the vertex in a slot. Of a triangle it may say only `Member`.
pub type Entries<'a> = Box<dyn Fn(Vertex) -> Entry + 'a>;

impl ProblemState {
    pub fn is_current_solution_light(&self) -> bool {
        let backlog = self.cached.as_ref().map_or(0, CachedSolution::backlog);
        let compares = self.set_aside.is_some() && self.last_repair != Repair::Stable;
        self.history.is_current || (backlog <= MAX_LIGHT_BACKLOG && !compares)
    }

    /// The last result if no edit has come since, or else the repaired solution if that would
    /// answer `query`.
    pub fn current_solution(
        &mut self,
        graph: &mut VersionedGraph,
        query: &Query,
    ) -> Option<Entries<'_>> {
        if self.must_wait(query) {
            return None;
        } else if self.history.is_current {
            return Some(Box::new(|slot| self.history.entry(slot)));
        } else if self.running.iter().any(RunningSolve::is_stopping) {
            return None;
        }
        let summary = self.repair(graph, query).ok()??;
        let suffices = self.cache_suffices(&summary, graph.version, query, false);
        let cached = self.cached.as_ref().filter(|_| suffices)?;
        Some(Box::new(|slot| cached.live.entry(slot)))
    }
}
