//! A job that has an open document. Each of its files is read again when it, or one that it
//! depends on, has changed: first the graph and the colours, then the pins, then the plan.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::files::{Files, Stamp};
use super::findings::Finding;
use super::job_files::Definition;
use super::plan::{self, Plan};
use super::reading::{Reading, Source};
use super::store::Stored;
use crate::api::{
    self, CheckedPlan, Contents, Control, Error, Item, NamedStart, Palette, Placement, Problem,
    ReadOptions, Settings, Snapshot, SolveOptions, SourceMap, Warning,
};
use crate::jobs::{Form, Solve};
use crate::server::request::RequestState;

/// What there is to solve.
#[derive(Clone)]
pub struct Instance {
    /// With the job's pins.
    pub snapshot: Arc<Snapshot>,
    pub options: SolveOptions,
}

impl Instance {
    pub fn check(&self, plan: &Contents) -> Result<CheckedPlan, Error> {
        api::check_plan(plan, &self.snapshot, self.options.problem, &self.options.options)
    }

    pub fn placement(&self, items: &[Item]) -> Placement {
        let SolveOptions { problem, options, .. } = &self.options;
        Placement::new(self.snapshot.clone(), *problem, options.clone(), items)
    }
}

pub struct OpenJob {
    pub definition: Rc<Definition>,
    pub graph: Reading<Arc<Snapshot>>,
    /// The last graph that could be read. It has the names to complete in a half-typed file.
    pub last_graph: Option<Arc<Snapshot>>,
    pub colors: Option<Reading<Palette>>,
    pub pins: Option<Reading<Arc<Snapshot>>>,
    /// Present if the graph, the colours and the pins can be read.
    pub instance: Option<Instance>,
    /// Present if there is an instance, and the job's output is a table that has any text.
    pub plan: Option<Reading<Plan>>,
    /// Of the pins and the plan, which need not exist.
    stamps: [Option<Stamp>; 2],
    pub stored: Stored,
    /// Differs once any of its files has changed.
    pub revision: u64,
    /// The last solve that was to change the plan.
    pub command: Option<Arc<RequestState>>,
}

impl OpenJob {
    pub fn new(definition: Rc<Definition>, stored: Stored, files: &Files) -> Self {
        let (graph, colors) = (graph_of(&definition, files), colors_of(&definition, files));
        let (last_graph, pins, instance, plan, stamps, revision, command) = Default::default();
        let mut job = OpenJob {
            definition,
            graph,
            last_graph,
            colors,
            pins,
            instance,
            plan,
            stamps,
            stored,
            revision,
            command,
        };
        job.follow_graph(true, files);
        job
    }

    pub fn flags(&self) -> &Solve {
        &self.definition.job.flags
    }

    pub fn problem(&self) -> Problem {
        self.flags().problem
    }

    pub fn colors_path(&self) -> Option<&PathBuf> {
        self.flags().problem_flags.colors_path.as_ref()
    }

    /// The job's output, if that is a table with a row for each vertex.
    pub fn plan_path(&self) -> Option<&PathBuf> {
        self.plan_separator().and(self.flags().output.as_ref())
    }

    pub fn plan_separator(&self) -> Option<char> {
        let extension = self.flags().output.as_ref()?.extension().unwrap_or_default();
        let has = |wanted| extension.eq_ignore_ascii_case(wanted);
        match self.flags().output_format {
            Some(Form::Csv) => Some(','),
            Some(Form::Tsv) => Some('\t'),
            None => has("csv").then_some(',').or(has("tsv").then_some('\t')),
            Some(_) => None,
        }
    }

    /// Reads what has changed, and says whether anything had.
    pub fn refresh(&mut self, files: &Files) -> bool {
        let is_new = self.graph.is_stale(files);
        if is_new {
            self.graph = graph_of(&self.definition, files);
        }
        let has_new_colors = self.colors.as_ref().is_some_and(|colors| colors.is_stale(files));
        if has_new_colors {
            self.colors = colors_of(&self.definition, files);
        }
        self.follow_graph(is_new || has_new_colors, files)
    }

    fn follow_graph(&mut self, is_new_graph: bool, files: &Files) -> bool {
        let paths = [self.flags().pins.as_ref(), self.plan_path()];
        let stamps = paths.map(|path| path.map(|path| files.stamp(path)));
        let [pins, plan] = paths.map(|it| it.filter(|it| !files.is_blank(it)).cloned());
        let old = std::mem::replace(&mut self.stamps, stamps);
        let is_new_instance = is_new_graph || old[0] != stamps[0];
        if is_new_instance {
            let palette = self.colors.as_ref().and_then(Reading::value);
            let (settings, options) =
                (&self.definition.settings, self.flags().options(palette.cloned()));
            let graph = self.graph.value();
            self.last_graph = graph.cloned().or(self.last_graph.take());
            let graph = graph.filter(|_| self.colors.is_some() == palette.is_some());
            self.pins = pins.zip(graph).map(|(path, graph)| {
                let read = |map: &_| read_pins(&path, map, graph, &options, settings);
                let mut reading = Reading::new([&path], files, settings, read);
                reading.mention_values(options.options.colors.as_ref());
                reading
            });
            let snapshot = self.pins.as_ref().map_or(graph, Reading::value).cloned();
            self.instance = snapshot.map(|snapshot| Instance { snapshot, options });
            self.stored.forget_solution();
        }
        let is_new_plan = is_new_instance || old[1] != stamps[1];
        if is_new_plan {
            self.plan = None;
            self.plan = plan
                .zip(self.instance.as_ref())
                .map(|(path, it)| plan::read(&path, self, it, files));
        }
        is_new_plan
    }

    /// The job's `start`, unless that is its plan.
    pub fn read_start(
        &self,
        options: &SolveOptions,
        files: &Files,
    ) -> Result<Option<Arc<NamedStart>>, Error> {
        let Some(path) = self.flags().start.as_ref().filter(|path| !self.is_plan(path)) else {
            return Ok(None);
        };
        let settings = &self.definition.settings;
        let reading = Reading::new([path], files, settings, |map| {
            let (contents, warnings) = api::read_mapped(path, map, &settings.limits)?;
            Ok((api::read_start(&contents, options.problem, &options.options)?.0, warnings))
        });
        reading.error(&self.flags().input.file).map_or(Ok(reading.outcome.ok()), Err)
    }

    /// Why there is no instance. The error names its file, unless that is `asker`.
    pub fn error(&self, asker: &Path) -> Option<Error> {
        let colors = || self.colors.as_ref()?.error(asker);
        self.graph.error(asker).or_else(colors).or_else(|| self.pins.as_ref()?.error(asker))
    }

    pub fn is_graph(&self, path: &Path) -> bool {
        self.graph.paths().any(|own| own == path)
    }

    pub fn is_plan(&self, path: &Path) -> bool {
        self.plan_path().is_some_and(|own| own == path)
    }

    /// The files that it reads.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.graph
            .paths()
            .chain(self.colors_path())
            .chain(&self.flags().pins)
            .chain(self.plan_path())
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        let tables = [self.colors_source(), self.pins_source(), self.plan_source()];
        self.graph.sources.iter().chain(tables.into_iter().flatten())
    }

    pub fn colors_source(&self) -> Option<&Source> {
        self.colors.as_ref()?.sources.first()
    }

    pub fn pins_source(&self) -> Option<&Source> {
        self.pins.as_ref()?.sources.first()
    }

    pub fn plan_source(&self) -> Option<&Source> {
        self.plan.as_ref()?.sources.first()
    }

    pub fn readable_plan(&self) -> Option<&Plan> {
        self.plan.as_ref()?.value()
    }

    /// The solution that hovers and hints show: the plan if there is one, or else the solver's.
    pub fn shown(&self) -> Option<&Placement> {
        match &self.plan {
            Some(plan) => plan.value().map(|plan| &plan.solution),
            None => self.stored.solved().map(|solved| &solved.solution),
        }
    }

    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        let colors = self.colors.iter().flat_map(|colors| &colors.findings);
        let pins = self.pins.iter().flat_map(|pins| &pins.findings);
        let plan = self.plan.iter().flat_map(|plan| &plan.findings);
        self.graph
            .findings
            .iter()
            .chain(colors)
            .chain(pins)
            .chain(plan)
            .chain(&self.stored.findings)
    }

    /// The first error of a file that cannot be read.
    pub fn first_fault(&self) -> Option<&Finding> {
        fn of<T>(reading: &Reading<T>) -> Option<&Finding> {
            reading.findings.first().filter(|_| reading.outcome.is_err())
        }
        of(&self.graph)
            .or(self.colors.as_ref().and_then(of))
            .or(self.pins.as_ref().and_then(of))
            .or(self.plan.as_ref().and_then(of))
    }
}

fn graph_of(definition: &Definition, files: &Files) -> Reading<Arc<Snapshot>> {
    let paths = definition.job.flags.input.files().map(|(_, path)| path);
    Reading::new(paths, files, &definition.settings, |map| read_graph(definition, map))
}

fn colors_of(
    Definition { job, settings, .. }: &Definition,
    files: &Files,
) -> Option<Reading<Palette>> {
    let path = job.flags.problem_flags.colors_path.as_ref()?;
    Some(Reading::new([path], files, settings, |map| read_colors(path, map, settings)))
}

pub fn read_colors(
    path: &Path,
    map: &SourceMap,
    settings: &Settings,
) -> Result<(Palette, Vec<Warning>), Error> {
    let (contents, mut warnings) = api::read_mapped(path, map, &settings.limits)?;
    let (palette, more) = api::read_colors(&contents)?;
    warnings.extend(more);
    Ok((palette, warnings))
}

/// The caller has checked the paths. An open document may lie outside the workspace.
pub fn read_graph(
    Definition { job, settings, .. }: &Definition,
    map: &SourceMap,
) -> Result<(Arc<Snapshot>, Vec<Warning>), Error> {
    let input = &job.flags.input;
    let options = ReadOptions { source_map: Some(map.clone()), ..input.read_options() };
    let settings = Settings { limits: settings.limits, ..Settings::default() };
    let loaded =
        api::read(api::Source::Path(&input.file), options, &settings, &Control::default())?;
    Ok((Arc::new(loaded.snapshot), loaded.report.warnings))
}

fn read_pins(
    path: &Path,
    map: &SourceMap,
    graph: &Arc<Snapshot>,
    options: &SolveOptions,
    settings: &Settings,
) -> Result<(Arc<Snapshot>, Vec<Warning>), Error> {
    let (contents, warnings) = api::read_mapped(path, map, &settings.limits)?;
    let mut pinned = graph.clone();
    api::read_pins(&contents, options.problem, &options.options, Arc::make_mut(&mut pinned))?;
    Ok((pinned, warnings))
}
