//! Answering a query: from the repaired cached solution if that will do, or else by a full solve.

use std::cmp::Ordering;
use std::sync::Arc;

use super::ProblemState;
use crate::graph::{Name, Names, Snapshot, Weight};
use crate::problems::assignment::Figures;
use crate::problems::{Repair, Summary, Task};
use crate::session::Cost;
use crate::session::cached_solution::CachedSolution;
use crate::session::changes::summarize;
use crate::session::full_solve::{Executor, RunningSolve, SolveJob};
use crate::session::query::{Answer, Failure, Listing, Query, Recipient, SolveKind};
use crate::session::versioned_graph::VersionedGraph;

/// The most edits that a light step repairs.
pub(super) const MAX_LIGHT_BACKLOG: usize = 64;

impl ProblemState {
    /// What [`ProblemState::answer`] will cost. Makes the repair first if that is light, to find out.
    pub fn cost_to_answer(
        &mut self,
        graph: &mut VersionedGraph,
        query: &Query,
        for_watcher: bool,
    ) -> Cost {
        let backlog = self.cached.as_ref().map_or(0, CachedSolution::backlog);
        let whole_graph = Cost::of(graph.size());
        let compares = self.set_aside.is_some() && self.mode(query) != Repair::Stable;
        let is_heavy = backlog > MAX_LIGHT_BACKLOG
            || compares
            || !query.uses_cache()
            || query.task.options.is_plan() && self.loads().is_none();
        if whole_graph == Cost::Light || is_heavy {
            return whole_graph;
        }
        match self.repair(graph, query) {
            Err(Failure::Infeasible { .. }) => Cost::Light,
            Ok(Some(summary))
                if self.cache_suffices(&summary, graph.version, query, for_watcher) =>
            {
                let previous = query.previous_result_id.as_deref();
                self.history.work_for_delta(previous, for_watcher).map_or(whole_graph, Cost::of)
            }
            _ => whole_graph,
        }
    }

    pub fn answer(
        &mut self,
        graph: &mut VersionedGraph,
        query: Query,
        recipient: Recipient,
        executor: &dyn Executor,
    ) {
        let for_watcher = matches!(recipient, Recipient::Watcher);
        let outcome = match if query.uses_cache() { self.repair(graph, &query) } else { Ok(None) } {
            Err(failure) => Err(failure),
            Ok(Some(summary))
                if self.cache_suffices(&summary, graph.version, &query, for_watcher) =>
            {
                self.answer_from_cache(graph, &query, &recipient)
            }
            Ok(summary) => return self.start_solve(graph, query, recipient, summary, executor),
        };
        self.deliver(recipient, graph.version, outcome);
    }

    /// The query's mode of repair. With nothing to keep, a stable query is a default one.
    fn mode(&self, query: &Query) -> Repair {
        let has_nothing_to_keep = query.start.is_none() && (query.fresh || self.history.is_empty());
        match query.task.repair {
            Repair::Stable if has_nothing_to_keep => Repair::Best,
            mode => mode,
        }
    }

    /// Repairs the cached solution, if there is one, and says how good it then is.
    pub(super) fn repair(
        &mut self,
        graph: &mut VersionedGraph,
        query: &Query,
    ) -> Result<Option<Summary>, Failure> {
        let mode = self.mode(query);
        if let Some(other) = self.set_aside.take_if(|_| mode != Repair::Stable) {
            self.keep_better(
                graph,
                other,
                query.task.problem,
                query.repair_task(mode),
                Ordering::Greater,
            );
        }
        let repaired = self.with_cached(|cached, history| {
            let outcome = cached.repair(graph, query.repair_task(mode));
            history.mark_touched_dirty(&mut *cached.live);
            outcome.map(|()| cached.summary())
        });
        if self.cached.take_if(|cached| cached.is_lost()).is_some() {
            self.history.mark_all_dirty();
            return Ok(None);
        }
        repaired?.transpose()
    }

    fn loads(&self) -> Option<&[Weight]> {
        self.cached.as_ref()?.live.loads()
    }

    /// Whether the repaired solution, which is as good as `summary` at `version`, answers `query`.
    pub(super) fn cache_suffices(
        &self,
        summary: &Summary,
        version: u64,
        query: &Query,
        for_watcher: bool,
    ) -> bool {
        let (Some(cached), &Summary { value, bound, .. }) = (&self.cached, summary) else {
            return false;
        };
        let mode = self.mode(query);
        let options = &query.task.options;
        let had_enough_effort = cached.had_default_effort || for_watcher || mode != Repair::Best;
        let is_good_enough = match options.target() {
            // A watcher gets one search for its target at each version.
            Some(_) if for_watcher && self.watch.as_ref().is_some_and(|w| w.knows(version)) => true,
            Some(_) => options.is_target_reachable(value, bound).is_some(),
            None => query.is_reproducible() && had_enough_effort,
        };
        let is_usable = match mode {
            _ if query.fresh || query.start.is_some() => false,
            Repair::Stable => cached.is_stable_answer(),
            Repair::Best | Repair::Quick => !cached.needs_solve(),
        };
        is_usable && (value == bound && cached.live.is_settled() || is_good_enough)
    }

    /// The task for `query`, with the solution that it starts from.
    fn task(
        &mut self,
        query: &Query,
        snapshot: &Snapshot,
        is_cache_repaired: bool,
    ) -> Result<Task, Failure> {
        let mut task = Task { repair: self.mode(query), ..query.task_on(snapshot)? };
        if query.fresh || query.start.is_some() {
            return Ok(task);
        }
        let is_stable = task.repair == Repair::Stable;
        let follows = self.cached.as_ref().is_some_and(|cached| cached.follows_last_result);
        if is_cache_repaired && (follows || !is_stable) {
            task.start = self.with_cached(|cached, _| cached.start(snapshot))?;
        }
        let only_needs_bound = |cached: &CachedSolution| {
            let is_within = |most| cached.summary().value <= most;
            is_cache_repaired
                && cached.is_stable_answer()
                && task.options.target().is_none_or(is_within)
        };
        let has_only_result = self.is_restored || task.options.is_plan() && self.has_result();
        let resumes = has_only_result && self.cached.is_none() && query.uses_cache();
        task.last_value = self.history.last_value;
        if resumes || is_stable && !self.cached.as_ref().is_some_and(only_needs_bound) {
            task.given = Some(self.history.as_given(task.problem, snapshot));
        }
        // Only a default solve may do less after a few edits.
        if let Some(start) = &mut task.start
            && (!query.is_reproducible() || task.options.target().is_some())
        {
            start.is_after_few_edits = false;
        }
        Ok(task)
    }

    /// Starts a full solve. `cached` is the summary of the cached solution, if that has been
    /// repaired for `graph`.
    pub(super) fn start_solve(
        &mut self,
        graph: &mut VersionedGraph,
        query: Query,
        recipient: Recipient,
        cached: Option<Summary>,
        executor: &dyn Executor,
    ) {
        let (kind, snapshot) = match recipient {
            Recipient::Nobody => (SolveKind::Background, graph.snapshot_within(&query.control)),
            _ => (query.kind(), Some(graph.snapshot())),
        };
        let Some(snapshot) = snapshot else { return self.postpone_improvement() };
        let started = self.task(&query, &snapshot, cached.is_some()).and_then(|task| {
            let job = SolveJob::new(snapshot, Arc::new(task), kind, &query, graph.version);
            executor.start(job.clone()).map_err(Failure::Limit)?;
            Ok(job)
        });
        match started {
            Ok(job) => self.running.push(RunningSolve {
                job,
                recipient: Some(recipient),
                version: graph.version,
                edits_since: query.uses_cache().then(Vec::new),
                query,
                generation_at_start: self.generation,
                cached_at_start: cached,
                found: None,
                replaces_cached: false,
            }),
            Err(failure) => self.deliver(recipient, graph.version, Err(failure)),
        }
    }

    /// Lets a background search that gave way to a request run again later.
    pub(super) fn postpone_improvement(&mut self) {
        if let Some(watch) = &mut self.watch {
            watch.improved_version = None;
        }
    }

    pub(super) fn answer_from_cache(
        &mut self,
        graph: &mut VersionedGraph,
        query: &Query,
        recipient: &Recipient,
    ) -> Result<Answer, Failure> {
        let mode = self.mode(query);
        let summary = self.with_cached(|cached, history| {
            cached.repair(graph, query.repair_task(mode))?;
            history.record_live(query.result_id.clone(), &mut *cached.live, graph.names());
            cached.follows_last_result = true;
            Ok(cached.summary())
        })?;
        let summary = summary.expect("the caller saw a cached solution")?;
        let listing = self.listing(query, recipient, graph.names());
        let mut answer = query.answer(graph.version, graph.units(), summary, listing);
        if let Some(loads) = self.loads() {
            let (loads, scale) = (loads.to_vec(), graph.scale());
            answer.figures =
                Some(Figures { loads, scale, omitted: Vec::new(), clashes: Vec::new() });
        } else if let Some(cached) = self.cached.as_ref().filter(|_| query.task.options.is_plan()) {
            let snapshot = graph.snapshot();
            answer.figures = query.figures(&snapshot, &cached.start(&snapshot).solution);
        }
        Ok(answer)
    }

    /// The result just recorded, in the form that its recipient wants, and the vertices that moved.
    /// `names` are those of its graph.
    pub(super) fn listing(
        &mut self,
        query: &Query,
        recipient: &Recipient,
        names: &Names,
    ) -> (Listing, Option<Vec<Name>>) {
        let history = &mut self.history;
        let changes = match recipient {
            Recipient::Watcher => Some(history.take_unsent()),
            _ => query.previous_result_id.as_ref().and_then(|id| history.changes_since(id)),
        };
        if matches!(recipient, Recipient::NewWatcher(_)) && self.watch.is_some() {
            history.take_unsent();
        }
        let (delta, moved) = changes.map(summarize).unzip();
        let moved = match (&query.start, moved) {
            (Some(start), _) => Some(start.moved(query.task.problem, history.items(), names)),
            (None, None) if query.task.repair == Repair::Stable => {
                history.last_changes().map(|changes| summarize(changes).1)
            }
            (None, moved) => moved,
        };
        let delta =
            delta.filter(|_| query.previous_result_id.iter().all(|id| history.has_delta_from(id)));
        let whole = || Listing::Whole(history.to_items());
        (delta.map_or_else(whole, Listing::Delta), moved)
    }

    pub(super) fn deliver(
        &mut self,
        recipient: Recipient,
        version: u64,
        outcome: Result<Answer, Failure>,
    ) {
        use Recipient::*;
        if let Ok(answer) = &outcome {
            self.history.last_value = Some(answer.scale.number(answer.summary.value));
            self.origin = None;
        }
        match (recipient, &mut self.watch) {
            (NewWatcher(reply), Some(watch)) => {
                outcome.iter().for_each(|first| watch.begin(first));
                reply(outcome);
            }
            (Client(reply) | Caller(reply) | NewWatcher(reply), _) => reply(outcome),
            (Watcher, Some(watch)) => watch.notify(version, outcome),
            (Watcher | Nobody, _) => {}
        }
    }
}
