//! One problem on one graph: its cached solution, its earlier results, and its running solves.
//!
//! This file decides when a query is answered. `answer.rs` answers one, from the cached solution or
//! by starting a full solve, and `finish.rs` takes in what that solve has found.
//!
//! While queries wait in a [`ReplayQueue`], the state is at that queue's version of the graph, and
//! otherwise at the latest. A parameter `graph` is always the version that the state is at.

mod answer;
mod current;
mod finish;

use std::sync::Arc;

use super::Cost;
use super::cached_solution::CachedSolution;
use super::full_solve::{Executor, FinishedSolve, RunningSolve, catch_panic};
use super::history::History;
use super::query::{Failure, Query, Recipient};
use super::replay::{Batch, ReplayQueue, Step};
use super::versioned_graph::VersionedGraph;
use super::watch::{Readiness, Watch};
use crate::graph::Edit;
use crate::problems::{ProblemOptions, Repair};
pub use current::Entries;

#[derive(Default)]
pub struct ProblemState {
    cached: Option<CachedSolution>,
    /// A better solution that nobody was given, and whose place a stable query took. The next query
    /// in another mode goes on from the better of the two.
    set_aside: Option<CachedSolution>,
    /// How many times `cached` has been replaced.
    generation: u64,
    history: History,
    /// Whether the last result came from a saved session, so that a first solve goes on from it.
    is_restored: bool,
    /// The results under earlier options that `history` was made from, until there is one under these.
    /// So a query that fails with fewer colours forgets nobody's colour.
    origin: Option<Arc<(ProblemOptions, History)>>,
    /// The mode of the latest query.
    pub last_repair: Repair,
    pub running: Vec<RunningSolve>,
    pub watch: Option<Watch>,
    replay: Option<ReplayQueue>,
}

impl ProblemState {
    /// The state that a saved session resumes. To look at the plan must not change it, so the last
    /// mode of repair is stable.
    pub fn restored(history: History) -> Self {
        ProblemState { history, is_restored: true, last_repair: Repair::Stable, ..Self::default() }
    }

    /// A state that has only the results of this one, for when the options change from `old`.
    pub fn under(&self, old: &ProblemOptions, new: &ProblemOptions) -> Self {
        let origin =
            self.origin.clone().unwrap_or_else(|| Arc::new((old.clone(), self.history.clone())));
        let history = origin.1.under(&origin.0, new);
        ProblemState {
            last_repair: self.last_repair,
            origin: Some(origin),
            ..Self::restored(history)
        }
    }

    /// Whether a watch or a solve needs it.
    pub fn is_in_use(&self) -> bool {
        self.watch.is_some() || self.is_solving()
    }

    pub fn has_result(&self) -> bool {
        !self.history.is_empty()
    }

    /// With the options that it is for, if those are not the state's own.
    pub fn last_result(&self) -> Option<(Option<&ProblemOptions>, History)> {
        let origin = self.origin.as_deref().map(|(options, history)| (Some(options), history));
        let (options, history) = origin.unwrap_or((None, &self.history));
        self.has_result().then(|| (options, history.of_last()))
    }

    /// Takes over the watch of `old`, and its results, so that deltas lead from them to this one's.
    pub fn take_over_from(&mut self, old: &mut ProblemState) {
        let own = std::mem::replace(&mut self.history, old.history.clone());
        self.history.go_on_to(&own);
        self.watch = old.unwatch();
        self.watch.iter_mut().for_each(|watch| watch.is_outdated = true);
    }

    /// What [`ProblemState::submit`] will cost. May make a light repair to find out.
    pub fn cost_to_submit(&mut self, latest: &mut VersionedGraph, query: &Query) -> Cost {
        if self.running.iter().any(RunningSolve::is_stopping) && query.uses_cache() {
            Cost::Blocked
        } else if self.must_wait(query) {
            Cost::Light
        } else if self.replay.is_some() {
            Cost::of(latest.size())
        } else {
            self.cost_to_answer(latest, query, false)
        }
    }

    /// Answers `query` for the latest version, now or later.
    pub fn submit(
        &mut self,
        latest: &mut VersionedGraph,
        query: Query,
        recipient: Recipient,
        executor: &dyn Executor,
    ) {
        self.last_repair = query.task.repair;
        if self.must_wait(&query) {
            let queue = self.replay.get_or_insert_with(|| ReplayQueue::new(latest.clone()));
            queue.push(Step::Query(Box::new(query), recipient));
        } else if self.replay.is_some() {
            // The cached solution is of an older version, so the solve cannot start from it.
            self.start_solve(latest, query, recipient, None, executor);
        } else {
            self.answer(latest, query, recipient, executor);
        }
    }

    fn must_wait(&self, query: &Query) -> bool {
        query.is_reproducible() && self.owes_result()
    }

    pub fn finish(&mut self, latest: &mut VersionedGraph, finished: FinishedSolve) {
        match self.replay {
            Some(_) => {
                _ = self.with_queue(|state, queue| state.take_in(&mut queue.graph, finished))
            }
            None => self.take_in(latest, finished),
        }
    }

    /// Records the batch that made `version`, or was refused at it.
    pub fn record_batch(&mut self, version: u64, batch: &Arc<Batch>) {
        match (&mut self.replay, &batch.edits) {
            (Some(queue), _) => queue.push(Step::Batch(batch.clone())),
            (None, Some(edits)) => self.record_edits(version, edits),
            (None, None) => {}
        }
        if let Some(watch) = &mut self.watch {
            watch.is_outdated |= batch.edits.is_some();
        }
    }

    fn record_edits(&mut self, version: u64, edits: &[Edit]) {
        self.history.is_current &= edits.is_empty();
        if self.cached.take_if(|cached| !cached.live.follows_edits()).is_some() {
            self.history.mark_all_dirty();
        }
        self.set_aside.take_if(|other| !other.live.follows_edits());
        self.with_cached(|cached, _| cached.record_edits(edits)).ok();
        self.set_aside.take_if(|other| catch_panic(|| other.record_edits(edits)).is_err());
        for edit in edits {
            if let Edit::VertexAdded { v, .. } | Edit::VertexRemoved { v, .. } = *edit {
                self.history.mark_dirty(v);
            }
        }
        for solve in self.running.iter_mut().filter(|solve| solve.version < version) {
            solve.record_edits(edits);
        }
    }

    pub fn can_replay(&self) -> bool {
        self.replay.as_ref().is_some_and(|q| !q.has_queries() || !self.has_reproducible_solve())
    }

    pub fn cost_to_replay(&mut self) -> Option<Cost> {
        self.with_queue(|state, queue| match queue.steps.front().filter(|_| queue.has_queries()) {
            None => Cost::of(queue.graph.size() + queue.steps.len()),
            Some(Step::Query(query, _)) => state.cost_to_answer(&mut queue.graph, query, false),
            Some(Step::Batch(batch)) => Cost::of(queue.graph.work_to_apply(&batch.changes)),
        })
    }

    /// Takes the next step of the replay queue.
    pub fn replay(&mut self, latest: &mut VersionedGraph, executor: &dyn Executor) {
        if let Some(queue) = self.replay.take_if(|queue| !queue.has_queries()) {
            return self.skip_to_latest(queue, latest);
        }
        self.with_queue(|state, queue| match queue.pop() {
            Some(Step::Query(query, recipient)) if !query.control.is_cancelled() => {
                state.answer(&mut queue.graph, *query, recipient, executor);
            }
            Some(Step::Batch(batch)) => {
                if let Ok(edits) = queue.graph.apply(&batch.changes, &batch.limits) {
                    state.record_edits(queue.graph.version, &edits);
                    state.adopt_postponed(&mut queue.graph);
                }
            }
            _ => {}
        });
    }

    /// Ends a queue in which only batches are left. Their edits are known, so none is replayed.
    fn skip_to_latest(&mut self, mut queue: ReplayQueue, latest: &mut VersionedGraph) {
        let mut version = queue.graph.version;
        while let Some(Step::Batch(batch)) = queue.pop() {
            if let Some(edits) = &batch.edits {
                version += 1;
                self.record_edits(version, edits);
            }
        }
        self.adopt_postponed(latest);
    }

    /// Lends out the replay queue, if there is one. Not even a panic may lose its edits.
    fn with_queue<T>(&mut self, work: impl FnOnce(&mut Self, &mut ReplayQueue) -> T) -> Option<T> {
        let mut queue = self.replay.take()?;
        let outcome = catch_panic(|| work(self, &mut queue));
        self.replay = Some(queue);
        outcome.ok()
    }

    /// Runs `work` on the cached solution, if there is one. A solution that panics is dropped, and
    /// the next solve starts afresh.
    fn with_cached<T>(
        &mut self,
        work: impl FnOnce(&mut CachedSolution, &mut History) -> T,
    ) -> Result<Option<T>, Failure> {
        let Some(cached) = &mut self.cached else { return Ok(None) };
        let outcome = catch_panic(|| work(cached, &mut self.history));
        if outcome.is_err() {
            self.cached = None;
            self.history.mark_all_dirty();
        }
        outcome.map(Some)
    }

    /// Whether a solve is running that later reproducible queries must wait for.
    pub fn has_reproducible_solve(&self) -> bool {
        self.running.iter().any(RunningSolve::is_awaited)
    }

    /// Whether a reproducible query has yet to be answered.
    pub fn owes_result(&self) -> bool {
        self.replay.is_some() || self.has_reproducible_solve()
    }

    pub fn is_solving(&self) -> bool {
        self.replay.is_some() || !self.running.is_empty()
    }

    pub fn has_solution(&self) -> bool {
        self.cached.is_some()
    }

    /// The watch, unless its first result failed.
    pub fn active_watch(&self) -> Option<&Watch> {
        self.watch.as_ref().filter(|watch| watch.watcher.readiness() != Readiness::Gone)
    }

    /// The watcher's readiness, if it is out of date and no query has to be answered first.
    pub fn outdated_watcher(&self) -> Option<Readiness> {
        let watch = self.watch.as_ref().filter(|watch| watch.is_outdated)?;
        (self.replay.is_none() && !self.has_reproducible_solve()).then(|| watch.watcher.readiness())
    }

    pub fn unwatch(&mut self) -> Option<Watch> {
        self.history.forget_watcher();
        self.watch.take()
    }

    pub fn skip_versions(&mut self, count: u64) {
        self.replay.iter_mut().for_each(|queue| queue.graph.version += count);
        self.running.iter_mut().for_each(|solve| solve.version += count);
    }

    /// A copy without the watch. Its running solves have yet to be started.
    pub fn fork(&self) -> ProblemState {
        let mut history = self.history.clone();
        history.forget_watcher();
        let awaited = self.running.iter().filter(|solve| solve.is_awaited());
        let fork = |cached: &CachedSolution| catch_panic(|| cached.fork()).ok();
        ProblemState {
            cached: self.cached.as_ref().and_then(fork),
            set_aside: self.set_aside.as_ref().and_then(fork),
            generation: self.generation,
            history,
            is_restored: self.is_restored,
            origin: self.origin.clone(),
            last_repair: self.last_repair,
            running: awaited.map(RunningSolve::for_fork).collect(),
            watch: None,
            replay: self.replay.as_ref().map(ReplayQueue::fork),
        }
    }
}
