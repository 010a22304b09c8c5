//! A job's graph in the daemon's store, and the solves that follow its edits there.

use std::path::PathBuf;
use std::sync::Arc;

use super::findings::Finding;
use super::job_files::JobKey;
use super::open_job::{Instance, OpenJob};
use super::workspace::Workspace;
use crate::api::{
    self, AlgorithmName, Cost, Document, Error, FileRole, FilesInUse, Placement, Snapshot,
    SolveOptions, SolveResult,
};
use crate::server::methods::{install, solving};
use crate::server::request::RequestState;
use crate::server::schedule::Step;

pub struct Solved {
    pub result: Arc<SolveResult>,
    pub solution: Placement,
}

#[derive(Default)]
pub struct Stored {
    /// The URIs that name the graph in the store. The first is the one that is solved.
    pub names: Vec<String>,
    /// Whether the store has the job's instance.
    is_current: bool,
    /// Whether the job's files have pinned anything. Until then, pins from `graph/mutate` stay.
    has_had_pins: bool,
    /// The updates that no client's request has followed, and that a later one may thus replace.
    updates: Vec<Arc<RequestState>>,
    /// The solve that was started last, unless the graph has changed since.
    solve: Option<Arc<RequestState>>,
    outcome: Option<Option<Solved>>,
    /// Why the solve failed.
    pub findings: Vec<Finding>,
}

impl Stored {
    pub fn solved(&self) -> Option<&Solved> {
        self.outcome.as_ref()?.as_ref()
    }

    /// Whether the first solve of this version has yet to end.
    pub fn is_pending(&self) -> bool {
        self.solve.is_some() && self.outcome.is_none()
    }

    /// For a job whose instance has changed.
    pub fn forget_solution(&mut self) {
        self.is_current = false;
        self.end_solve();
    }

    pub fn end_solve(&mut self) {
        self.solve.take().inspect(|solve| solve.cancel());
        self.outcome = None;
        self.findings.clear();
    }
}

impl Workspace {
    /// Gives each open graph file a graph in the store, and solves the jobs that have changed.
    pub fn update_store(&mut self) {
        let mut wanted: Vec<(JobKey, Vec<String>)> = Vec::new();
        for (key, job) in &self.jobs {
            let is_its_own =
                |path: &&PathBuf| self.job_of(path).is_some_and(|it| it.definition.key == *key);
            let open =
                job.paths().filter(|path| self.files.open.contains_key(*path)).filter(is_its_own);
            let (graphs, others): (Vec<_>, Vec<_>) = open.partition(|path| job.is_graph(path));
            let paths = if graphs.is_empty() { &others[..others.len().min(1)] } else { &graphs };
            wanted.push((
                key.clone(),
                paths.iter().map(|it| self.files.uri_of(it).to_string()).collect(),
            ));
        }
        let kept = wanted.iter().flat_map(|(_, names)| names).cloned().collect();
        let earlier = std::mem::replace(&mut self.graph_names, kept);
        for name in earlier.iter().filter(|name| !self.graph_names.contains(*name)) {
            self.context(name).submit(
                &self.own_request(),
                Step::light(|request, entry, _| {
                    entry.retire(api::EndReason::Dropped);
                    request.succeed(&());
                    Ok(None)
                }),
            );
        }
        for (key, names) in wanted {
            let stored = &mut self.jobs.get_mut(&key).expect("it was listed above").stored;
            if stored.names != names {
                stored.updates.clear();
                if stored.names.first() != names.first() {
                    stored.end_solve();
                }
                (stored.names, stored.is_current) = (names, false);
            }
            self.store_and_solve(&key);
        }
    }

    /// Lets a call of the daemon's own protocol `submit` its work, after the changes before it.
    pub fn pass_on(
        &mut self,
        method: &str,
        graph: Option<&str>,
        submit: impl FnOnce() -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.refresh();
        self.jobs.values_mut().for_each(|job| job.stored.updates.clear());
        let is_named = |job: &&mut OpenJob| job.stored.names.iter().any(|it| Some(&**it) == graph);
        let Some(job) = self.jobs.values_mut().find(is_named) else { return submit() };
        let asker = graph.and_then(|uri| self.files.path_of(uri)).cloned().unwrap_or_default();
        if let Some(error) = job.error(&asker) {
            return Err(error);
        }
        submit()?;
        if matches!(method, "graph/mutate" | "graph/revert" | "graph/load") {
            job.stored.end_solve();
            self.has_changed = true;
        }
        Ok(())
    }

    fn store_and_solve(&mut self, key: &JobKey) {
        let job = &self.jobs[key];
        let Some(Instance { snapshot, options }) = job.instance.clone() else { return };
        if !job.stored.is_current {
            let has_pins = job.stored.has_had_pins || snapshot.pins.count() > 0;
            job.stored.updates.iter().for_each(|update| update.cancel());
            let update = |name: &String| {
                let (request, sources) = (self.own_request(), files_in_use(job));
                let step = updating(snapshot.clone(), sources, !has_pins, self.on_failure(key));
                self.context(name).submit(&request, step);
                request.state()
            };
            let updates = job.stored.names.iter().map(update).collect();
            let stored = &mut self.jobs.get_mut(key).expect("it was found above").stored;
            (stored.updates, stored.has_had_pins, stored.is_current) = (updates, has_pins, true);
        }
        let stored = &self.jobs[key].stored;
        if stored.solve.is_none() && !self.is_stopping {
            // A first answer comes from fixed work, which after an edit is only a repair.
            let algorithm = match options.algorithm {
                AlgorithmName::Exact => AlgorithmName::Auto,
                other => other,
            };
            let is_longer = options.time_limit.is_some() || algorithm != options.algorithm;
            let first = SolveOptions { time_limit: None, algorithm, ..options.clone() };
            self.solve_stored(key, first, is_longer.then_some(options));
        }
    }

    fn solve_stored(&mut self, key: &JobKey, options: SolveOptions, next: Option<SolveOptions>) {
        let Some(name) = self.jobs[key].stored.names.first() else { return };
        let (request, context) = (self.own_request(), self.context(name));
        let (tasks, solve, job, own) =
            (self.tasks.clone(), request.state(), key.clone(), options.clone());
        let done = move |outcome| {
            tasks.send(move |workspace| workspace.take_solve(&job, &solve, own, outcome, next));
        };
        let step = Step::new(
            (),
            |(), document| {
                document.map_or(Cost::Light, |document| Cost::of(document.latest.size()))
            },
            |(), _, entry, context| {
                let prepared = context.document(entry).and_then(|document| {
                    Ok((document.latest.snapshot(), options.into_query("editor".into())?))
                });
                let (snapshot, query) = match prepared {
                    Ok(prepared) => prepared,
                    Err(error) => {
                        done(Err(error.clone()));
                        return Err(error);
                    }
                };
                Ok(Some(solving(query, |query, request, document, context| {
                    let request = request.clone();
                    let reply = move |outcome: Result<api::Answer, api::Failure>| {
                        done(outcome.map(|answer| (snapshot, answer.into())).map_err(Error::from));
                        request.succeed(&());
                    };
                    document.solve(query, Box::new(reply), context);
                    Ok(None)
                })))
            },
        );
        self.announce(&request, &self.jobs[key].flags().input.file.clone());
        context.submit(&request, step);
        self.jobs.get_mut(key).expect("it was found above").stored.solve = Some(request.state());
    }

    fn take_solve(
        &mut self,
        key: &JobKey,
        solve: &Arc<RequestState>,
        SolveOptions { problem, options, .. }: SolveOptions,
        outcome: Result<(Arc<Snapshot>, SolveResult), Error>,
        next: Option<SolveOptions>,
    ) {
        let is_awaited =
            |it: &&mut OpenJob| it.stored.solve.as_ref().is_some_and(|it| Arc::ptr_eq(it, solve));
        let Some(job) = self.jobs.get_mut(key).filter(is_awaited) else { return };
        self.has_changed = true;
        match outcome {
            Ok((snapshot, result)) => {
                let next = next.filter(|_| !result.optimal && !self.is_stopping);
                let solution = Placement::new(snapshot, problem, options, result.items());
                job.stored.outcome = Some(Some(Solved { result: result.into(), solution }));
                next.into_iter().for_each(|options| self.solve_stored(key, options, None));
            }
            Err(error) => job.fail(&error),
        }
    }

    fn on_failure(&self, key: &JobKey) -> impl FnOnce(Error) + Send + use<> {
        let (tasks, key) = (self.tasks.clone(), key.clone());
        move |error| {
            tasks.send(move |workspace| {
                workspace.jobs.get_mut(&key).into_iter().for_each(|job| job.fail(&error));
                workspace.has_changed = true;
            });
        }
    }
}

impl OpenJob {
    /// Shows the first error of this version at the pins that it names, or else above the graph.
    fn fail(&mut self, error: &Error) {
        if self.stored.outcome.is_some() {
            return;
        }
        let culprits = error.details().vertices.as_deref().unwrap_or_default();
        let pins = self.pins_source().into_iter().flat_map(|source| {
            let rows = source.positions.rows.iter();
            let rows =
                rows.filter(|row| culprits.iter().any(|id| id.0.by_key(&row.vertex).is_eq()));
            rows.map(|row| source.place(&row.span))
        });
        let places = pins.chain([self.graph.line(&self.flags().input.file, 0)]);
        let finding =
            |place| Finding::of_error(place, error.kind(), error.message().for_job_file());
        self.stored.findings = places.map(finding).collect();
        self.stored.outcome = Some(None);
    }
}

fn files_in_use(job: &OpenJob) -> FilesInUse {
    let mut in_use = FilesInUse::default();
    let pins = job.flags().pins.iter().map(|path| (FileRole::Pins, path));
    let colors = job.colors_path().map(|path| (FileRole::Colors, path));
    job.flags()
        .input
        .files()
        .chain(pins)
        .chain(colors)
        .for_each(|(role, path)| in_use.add(role, path.clone()));
    in_use
}

/// A step that makes the graph `target` or, if the limits forbid that, leaves no graph.
fn updating(
    target: Arc<Snapshot>,
    sources: FilesInUse,
    keeps_pins: bool,
    on_failure: impl FnOnce(Error) + Send + 'static,
) -> Step {
    Step::new(
        target,
        |target, document| Cost::of(target.size() + document.map_or(0, |it| it.latest.size())),
        move |target, request, entry, context| {
            request.commit()?;
            let limits = context.limits(entry.current.as_ref());
            let outcome = match &mut entry.current {
                Some(document) => api::turn_into(document, target, keeps_pins, limits),
                None => {
                    let document = Document::new(Arc::unwrap_or_clone(target));
                    install(document, Default::default(), request, entry, context).map(drop)
                }
            };
            entry.current.iter_mut().for_each(|document| document.sources = sources.clone());
            if let Err(error) = outcome {
                entry.retire(api::EndReason::Dropped);
                on_failure(error);
            }
            request.succeed(&());
            Ok(None)
        },
    )
}
