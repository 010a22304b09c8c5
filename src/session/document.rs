//! One graph as a client knows it: its latest version, and the state of each problem solved on it.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::Cost;
use super::full_solve::{Executor, FinishedSolve, RunningSolve};
use super::last_result::LastResult;
use super::problem_state::{Entries, ProblemState};
use super::query::{Answer, Failure, Query, Recipient, Reply};
use super::replay::Batch;
use super::versioned_graph::VersionedGraph;
use super::watch::{EndReason, Readiness, Watch, Watcher};
use crate::control::Control;
use crate::formats::FilesInUse;
use crate::graph::{Change, Graph, RefusedChange, Snapshot};
use crate::limits::Limits;
use crate::problems::{Problem, ProblemOptions, Repair};

pub struct Document {
    pub latest: VersionedGraph,
    /// The files that it was read from, which an output must not overwrite.
    pub sources: FilesInUse,
    states: BTreeMap<Key, ProblemState>,
    /// The options of each problem's latest query.
    last_options: BTreeMap<Problem, ProblemOptions>,
}

/// A problem, with the options that define it.
type Key = (Problem, ProblemOptions);

fn key(query: &Query) -> Key {
    (query.task.problem, query.task.options.defining())
}

impl Document {
    pub fn new(snapshot: Snapshot) -> Self {
        let sources = FilesInUse::default();
        Document {
            latest: VersionedGraph::new(snapshot),
            sources,
            states: BTreeMap::new(),
            last_options: BTreeMap::new(),
        }
    }

    /// Resumes the `results` of a saved session, on a document that has not been solved yet.
    pub fn restore(&mut self, results: Vec<LastResult>) {
        for LastResult { problem, options, history } in results {
            self.last_options.insert(problem, options.clone());
            self.states.insert((problem, options), ProblemState::restored(history));
        }
    }

    /// Of a problem's results, that of its latest query comes last.
    pub fn last_results(&self) -> Vec<LastResult> {
        let mut states = Vec::from_iter(&self.states);
        states.sort_by_key(|((problem, own), _)| {
            (problem, self.last_options.get(problem) == Some(own))
        });
        let mut results: Vec<LastResult> = Vec::new();
        for ((problem, own), state) in states {
            if let Some((earlier, history)) = state.last_result() {
                let options = earlier.unwrap_or(own).clone();
                results.retain(|other| !other.is_for(*problem, &options));
                results.push(LastResult { problem: *problem, options, history });
            }
        }
        results
    }

    /// The state whose plan `query` goes on from, because it changes the options.
    fn predecessor(&self, query: &Query) -> Option<(&Key, &ProblemState)> {
        let (problem, new) = key(query);
        let old = self
            .last_options
            .get(&problem)
            .filter(|&old| *old != new && (old.is_plan() || new.is_plan()))?;
        let is_free = self.states.get(&(problem, new)).is_none_or(|own| !own.is_in_use());
        self.states.get_key_value(&(problem, old.clone())).filter(|_| is_free)
    }

    /// The state for `query`. A plan's takes the place of its predecessor, so that they do not pile up.
    fn state_for(&mut self, query: &Query) -> (&mut ProblemState, &mut VersionedGraph) {
        let own = key(query);
        if let Some((old, state)) = self.predecessor(query) {
            let next = state.has_result().then(|| state.under(&old.1, &own.1));
            if !state.is_in_use() {
                self.states.remove(&old.clone());
            }
            self.states.extend(next.map(|next| (own.clone(), next)));
        }
        self.last_options.insert(own.0, own.1.clone());
        (self.states.entry(own).or_default(), &mut self.latest)
    }

    /// Whether an untimed query has yet to be answered.
    pub fn owes_result(&self) -> bool {
        self.states.values().any(ProblemState::owes_result)
    }

    /// Makes this fork the next version of `old`, which must owe no result: it takes over the
    /// watches, the files and the result ids.
    pub fn take_over_from(&mut self, old: &mut Document) {
        self.skip_to_version(old.latest.version + 1);
        self.sources = old.sources.clone();
        for (key, state) in &mut old.states {
            let is_solved_here = self.states.get(key).is_some_and(ProblemState::has_result);
            if is_solved_here || state.watch.is_some() {
                self.states.entry(key.clone()).or_default().take_over_from(state);
            }
        }
    }

    /// Raises the version to at least `version`, for a graph that replaces another.
    pub fn skip_to_version(&mut self, version: u64) {
        let skipped = version.saturating_sub(self.latest.version);
        self.latest.version += skipped;
        self.states.values_mut().for_each(|state| state.skip_versions(skipped));
    }

    /// Applies all of `changes`, or none.
    pub fn edit(&mut self, changes: &Arc<[Change]>, limits: Limits) -> Result<(), RefusedChange> {
        let (edits, outcome) = match self.latest.apply(changes, &limits) {
            Ok(edits) => (Some(edits), Ok(())),
            Err(refusal) => (None, Err(refusal)),
        };
        let batch = Arc::new(Batch { changes: changes.clone(), limits, edits });
        self.states.values_mut().for_each(|state| state.record_batch(self.latest.version, &batch));
        outcome
    }

    /// The mode of repair that was last asked for, on the problem of `query`.
    pub fn last_repair(&self, query: &Query) -> Repair {
        let state =
            self.predecessor(query).map(|(_, state)| state).or(self.states.get(&key(query)));
        state.map_or(Repair::Best, |state| state.last_repair)
    }

    /// The cost of [`Document::current_solution`] and a look at each vertex, with `work` more.
    pub fn cost_to_see_solution(&self, query: &Query, work: usize) -> Cost {
        let is_light =
            self.states.get(&key(query)).is_none_or(ProblemState::is_current_solution_light);
        Cost::of(
            work + if is_light { self.latest.names().slot_count() } else { self.latest.size() },
        )
    }

    /// The solution that stands for the latest version, unless a full solve is needed to tell. It
    /// does not count as a result, so `moved` and deltas are still from the last solve.
    pub fn current_solution(&mut self, query: &Query) -> Option<(&Graph, Entries<'_>)> {
        if self.predecessor(query).is_some() {
            return None;
        }
        let entries =
            self.states.get_mut(&key(query))?.current_solution(&mut self.latest, query)?;
        Some((self.latest.editable(), entries))
    }

    /// What [`Document::solve`] will cost. May make a light repair to find out.
    pub fn cost_to_solve(&mut self, query: &Query) -> Cost {
        match self.predecessor(query) {
            Some((_, state)) if state.owes_result() => Cost::Blocked,
            Some(_) => Cost::of(self.latest.size()),
            None => {
                self.states.entry(key(query)).or_default().cost_to_submit(&mut self.latest, query)
            }
        }
    }

    /// Answers `query` for the latest version: now, or when a full solve has finished.
    pub fn solve(&mut self, query: Query, reply: Reply, executor: &dyn Executor) {
        let (state, latest) = self.state_for(&query);
        state.submit(latest, query, Recipient::Client(reply), executor);
    }

    /// Answers `query` on this thread, for a document that has no other solves or watches. A
    /// cancelled solve answers with its best solution so far.
    pub fn solve_now(&mut self, query: Query) -> Result<Answer, Failure> {
        let (jobs, (sender, answer)) = (RefCell::new(Vec::new()), std::sync::mpsc::channel());
        let recipient = Recipient::Caller(Box::new(move |outcome| _ = sender.send(outcome)));
        let (state, latest) = self.state_for(&query);
        state.submit(latest, query, recipient, &jobs);
        jobs.take().into_iter().for_each(|job| self.finish(job.run()));
        answer.try_recv().expect("no other solve can have delayed it")
    }

    /// Solves, and from that result on keeps `watcher` informed, in place of any earlier watcher.
    pub fn watch(
        &mut self,
        query: Query,
        reply: Reply,
        watcher: Box<dyn Watcher>,
        executor: &dyn Executor,
    ) {
        self.unwatch(query.task.problem);
        let (state, latest) = self.state_for(&query);
        state.watch = Some(Watch::new(watcher, &query));
        state.submit(latest, query, Recipient::NewWatcher(reply), executor);
    }

    pub fn unwatch(&mut self, problem: Problem) {
        for (_, state) in self.states.iter_mut().filter(|(key, _)| key.0 == problem) {
            state.unwatch();
        }
    }

    /// What [`Document::finish`] will cost, if the solve is one of this graph's.
    pub(super) fn cost_to_finish(&self, finished: &FinishedSolve) -> Option<Cost> {
        let solve = self.running().find(|solve| solve.is(finished))?;
        let edits = solve.edits_since.as_ref().map_or(0, Vec::len);
        Some(Cost::of(solve.size().max(self.latest.size()) + edits))
    }

    pub(super) fn finish(&mut self, finished: FinishedSolve) {
        let owns = |state: &&mut ProblemState| state.running.iter().any(|s| s.is(&finished));
        if let Some(state) = self.states.values_mut().find(owns) {
            state.finish(&mut self.latest, finished);
        }
    }

    /// The cost of [`Document::replay`], if a replay queue can move.
    pub(super) fn cost_to_replay(&mut self) -> Option<Cost> {
        self.states.values_mut().find(|state| state.can_replay())?.cost_to_replay()
    }

    /// Takes one step of a replay queue, and says whether there was one to take.
    pub(super) fn replay(&mut self, executor: &dyn Executor) -> bool {
        let state = self.states.values_mut().find(|state| state.can_replay());
        state.map(|state| state.replay(&mut self.latest, executor)).is_some()
    }

    /// Whether a watcher is out of date, and no solve stands in the way of notifying it.
    pub fn has_watcher_to_notify(&self) -> bool {
        self.states.values().any(|state| state.outdated_watcher().is_some())
    }

    /// Whether a watcher has yet to be told of the latest version, now or after a solve.
    pub fn has_pending_notification(&self) -> bool {
        self.states.values().any(|state| {
            state.active_watch().is_some_and(|w| w.is_outdated || state.has_reproducible_solve())
        })
    }

    /// The cost of [`Document::notify_watcher`], if a watcher is out of date; `Blocked` if every
    /// such watcher is busy.
    pub fn cost_to_notify(&mut self) -> Option<Cost> {
        let mut cost = None;
        for state in self.states.values_mut() {
            match state.outdated_watcher() {
                Some(Readiness::Ready) => {
                    let query = state.watch.as_ref()?.query();
                    return Some(state.cost_to_answer(&mut self.latest, &query, true));
                }
                Some(Readiness::Busy) => cost = Some(Cost::Blocked),
                Some(Readiness::Gone) => drop(state.unwatch()),
                None => {}
            }
        }
        cost
    }

    /// Brings one watcher up to date: now, or when a full solve has finished.
    pub fn notify_watcher(&mut self, executor: &dyn Executor) {
        let ready = |state: &&mut ProblemState| state.outdated_watcher() == Some(Readiness::Ready);
        let Some(state) = self.states.values_mut().find(ready) else { return };
        let Some(watch) = &mut state.watch else { return };
        watch.is_outdated = false;
        let query = watch.query();
        state.answer(&mut self.latest, query, Recipient::Watcher, executor);
    }

    /// Whether a watched solution could gain from [`Document::improve`].
    pub fn wants_improvement(&self) -> bool {
        let wants = |watch: &Watch| watch.wants_improvement(self.latest.version);
        !self.is_solving() && self.states.values().flat_map(|state| &state.watch).any(wants)
    }

    /// Starts one watched solution's background search for this version. `control` may stop it.
    pub fn improve(&mut self, control: &Control, executor: &dyn Executor) {
        let version = self.latest.version;
        for state in self.states.values_mut() {
            if let Some(watch) = state.watch.as_mut().filter(|w| w.wants_improvement(version)) {
                watch.improved_version = Some(version);
                let query = watch.improvement_query(self.latest.size(), control);
                return state.answer(&mut self.latest, query, Recipient::Nobody, executor);
            }
        }
    }

    pub fn is_solving(&self) -> bool {
        self.states.values().any(ProblemState::is_solving)
    }

    fn running(&self) -> impl Iterator<Item = &RunningSolve> {
        self.states.values().flat_map(|state| &state.running)
    }

    pub fn watched(&self) -> impl Iterator<Item = Problem> {
        self.states.iter().filter(|(_, state)| state.active_watch().is_some()).map(|(key, _)| key.0)
    }

    pub fn cost_to_fork(&self) -> Cost {
        if self.running().any(RunningSolve::is_stopping) {
            return Cost::Blocked;
        }
        let solved = self.states.values().any(|state| state.has_solution() || state.has_result());
        Cost::of(if solved || self.is_solving() { self.latest.size() } else { 0 })
    }

    /// An independent copy, without the watches. [`GraphEntry::install`](super::GraphEntry::install)
    /// restarts the solves that were running.
    pub fn fork(&self) -> Document {
        let states = self.states.iter().map(|(key, state)| (key.clone(), state.fork())).collect();
        Document {
            latest: self.latest.clone(),
            sources: self.sources.clone(),
            states,
            last_options: self.last_options.clone(),
        }
    }

    pub(super) fn restart_solves(&mut self, executor: &dyn Executor) {
        for state in self.states.values_mut() {
            state.running.retain(|solve| executor.start(solve.job.clone()).is_ok());
        }
    }

    pub(super) fn end_watches(&mut self, reason: EndReason) {
        for watch in self.states.values_mut().filter_map(ProblemState::unwatch) {
            watch.watcher.ended(reason);
        }
    }
}
