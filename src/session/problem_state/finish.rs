//! Taking in a full solve's outcome: answering its query, and caching its solution if that is best.

use std::cmp::Ordering;

use super::ProblemState;
use crate::control::Control;
use crate::graph::Edit;
use crate::problems::{Problem, Repair, RepairTask, Solved, Summary};
use crate::session::cached_solution::{CachedSolution, compare, strengthen};
use crate::session::full_solve::{FinishedSolve, RunningSolve, catch_panic};
use crate::session::query::{Answer, Recipient, SolveKind};
use crate::session::versioned_graph::VersionedGraph;

impl ProblemState {
    pub(super) fn take_in(&mut self, graph: &mut VersionedGraph, finished: FinishedSolve) {
        let Some(index) = self.running.iter().position(|solve| solve.is(&finished)) else { return };
        let mut solve = self.running.remove(index);
        let recipient = solve.recipient.take().expect("a solve finishes once");
        let mut solved = match finished.outcome {
            Ok(solved) => solved,
            Err(failure) => return self.deliver(recipient, solve.version, Err(failure)),
        };
        let is_answered = match recipient {
            Recipient::Nobody => false,
            Recipient::Caller(_) => true,
            _ => !finished.was_cancelled,
        };
        let (live, task) = (solved.live.take(), &solve.job.task);
        solve.found =
            live.map(|live| solve.cacheable(live, &solved.summary, finished.was_cut_short));
        solve.replaces_cached = is_answered && task.given.is_some();
        // What was proved of this version still holds.
        if let (Some(found), Some(cached)) = (&mut solve.found, &solve.cached_at_start)
            && !solve.query.fresh
        {
            found.inherit(cached);
            strengthen(task.problem, &mut solved.summary, cached);
        }
        let (generation, query) = (self.generation, solve.query.clone());
        let is_current = solve.version == graph.version;
        if is_current {
            self.adopt(graph, &mut solve, is_answered);
        }
        let is_from_cache =
            is_current && self.cached.is_some() && query.uses_cache() && !query.fresh;
        if is_answered {
            let outcome = match is_from_cache {
                true => self.answer_from_cache(graph, &query, &recipient),
                false => Ok(self.answer_from_solve(&solve, solved, &recipient)),
            };
            self.history.is_current &= is_current;
            self.deliver(recipient, solve.version, outcome);
        } else if matches!(recipient, Recipient::Nobody) && finished.was_cancelled {
            self.postpone_improvement();
        }
        // Catching up with later edits may take a repair, which the answer does not wait for.
        if solve.version < graph.version {
            self.adopt(graph, &mut solve, is_answered);
        }
        // An edit that came before the answer must have the effect of one that came after it.
        if let Some(cached) = self.cached.as_mut().filter(|_| is_answered && !is_from_cache) {
            cached.follows_last_result = self.generation != generation && cached.is_as_solved();
        }
        if solve.found.is_some() {
            self.running.push(solve);
        }
    }

    fn answer_from_solve(
        &mut self,
        solve: &RunningSolve,
        solved: Solved,
        recipient: &Recipient,
    ) -> Answer {
        let (query, snapshot) = (&solve.query, &solve.job.snapshot);
        self.history.record_other(query.result_id.clone(), snapshot, &solved.solution);
        let listing = self.listing(query, recipient, &snapshot.names);
        query.answer_from(solve.version, snapshot, solved, listing)
    }

    /// Adopts the solutions of solves that finished before the replay had reached their version.
    pub(super) fn adopt_postponed(&mut self, graph: &mut VersionedGraph) {
        let reached = |s: &mut RunningSolve| s.found.is_some() && s.version <= graph.version;
        for mut solve in self.running.extract_if(.., reached).collect::<Vec<_>>() {
            self.adopt(graph, &mut solve, false);
        }
    }

    /// Caches the solve's solution, brought up to `graph`, unless the cached one is to be kept.
    fn adopt(&mut self, graph: &mut VersionedGraph, solve: &mut RunningSolve, is_answered: bool) {
        let (Some(mut new), Some(edits)) = (solve.found.take(), solve.edits_since.take()) else {
            return;
        };
        if solve.version < graph.version && !new.live.follows_edits() {
            return;
        }
        let is_undisturbed = solve.generation_at_start == self.generation;
        if solve.replaces_cached {
            self.set_aside_if_better(solve, &new);
            self.replace_after_edits(new, &edits);
        } else if solve.job.task.repair != Repair::Stable {
            self.adopt_if_better(graph, solve, new, &edits);
        } else if let Some(old) = &self.cached
            && solve.job.task.given.is_none()
            && is_undisturbed
            && (edits.is_empty() || is_answered)
        {
            // The same solution, with a bound that is no worse.
            new.follows_last_result = old.follows_last_result;
            self.replace_after_edits(new, &edits);
        }
        if let Some(watch) = &mut self.watch {
            watch.is_outdated = true;
        }
    }

    fn replace_cached(&mut self, new: Option<CachedSolution>) {
        self.cached = new;
        self.generation += 1;
        self.history.mark_all_dirty();
    }

    fn replace_after_edits(&mut self, mut new: CachedSolution, edits: &[Edit]) {
        let is_recorded = catch_panic(|| new.record_edits(edits)).is_ok();
        self.replace_cached(is_recorded.then_some(new));
    }

    /// Keeps the cached solution for the other modes, if a stable solve is about to put a worse one
    /// in its place. A user's start takes the place of all that came before.
    fn set_aside_if_better(&mut self, solve: &RunningSolve, new: &CachedSolution) {
        let problem = solve.job.task.problem;
        let is_better = |old: &Summary| compare(problem, old, &new.summary()) == Ordering::Greater;
        let may_be_better = solve.generation_at_start != self.generation
            || solve.cached_at_start.as_ref().is_none_or(is_better);
        if solve.query.start.is_some() {
            self.set_aside = None;
        } else if let Some(old) =
            self.cached.take_if(|old| may_be_better && !old.follows_last_result)
        {
            self.set_aside = Some(old);
        }
    }

    fn adopt_if_better(
        &mut self,
        graph: &mut VersionedGraph,
        solve: &RunningSolve,
        mut new: CachedSolution,
        edits: &[Edit],
    ) {
        let (problem, mode) = (solve.job.task.problem, solve.job.task.repair);
        // A watcher sees every change, so a search that nobody asked for must gain something.
        let is_background = solve.job.kind == SolveKind::Background;
        let margin = if is_background { Ordering::Greater } else { Ordering::Equal };
        let only_edits_since = solve.generation_at_start == self.generation && !edits.is_empty();
        let effort =
            new.had_default_effort || self.cached.as_ref().is_some_and(|o| o.had_default_effort);
        let is_worse = |cached| compare(problem, &new.summary(), cached) < margin;
        if only_edits_since && solve.cached_at_start.as_ref().is_some_and(is_worse) {
            // The cached solution stays.
        } else if self.cached.is_none() || only_edits_since && solve.query.is_reproducible() {
            // Comparing takes a repair. Had the client waited for this solve before it edited, no
            // repair would happen now, and the later answers must be the same either way.
            self.replace_after_edits(new, edits);
        } else if catch_panic(|| new.record_edits(edits)).is_ok() {
            // The solve's request is over by now, so its deadline or cancel does not apply.
            let control = &Control::default();
            self.keep_better(
                graph,
                new,
                problem,
                RepairTask { control, ..solve.query.repair_task(mode) },
                margin,
            );
        }
        if let Some(cached) = &mut self.cached {
            cached.had_default_effort = effort;
        }
    }

    /// Repairs `new` and the cached solution, and caches `new` if it wins by `margin`. The winner
    /// takes over what the other proves.
    pub(super) fn keep_better(
        &mut self,
        graph: &mut VersionedGraph,
        mut new: CachedSolution,
        problem: Problem,
        task: RepairTask,
        margin: Ordering,
    ) {
        let new_wins = self.with_cached(|old, _| {
            if old.repair(graph, task).and(new.repair(graph, task)).is_err() {
                return false;
            }
            let new_wins = compare(problem, &new.summary(), &old.summary()) >= margin;
            if new_wins {
                new.inherit_proofs(old)
            } else {
                old.inherit_proofs(&new)
            };
            new_wins
        });
        if matches!(new_wins, Ok(Some(true) | None)) {
            self.replace_cached(Some(new));
        }
    }
}
