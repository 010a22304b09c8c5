//! `graph/export`.

use std::io::Write;
use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Serialize;

use super::solve::solving;
use super::{Call, Method, Signature};
use crate::api::{
    self, AnalyzeOptions, Answer, Choice, Class, Control, Error, ExportFormat, FileRole,
    LimitExceeded, Marking, Problem, Query, Settings, Snapshot, SolveOptions, Warning,
};
use crate::server::request::Request;
use crate::server::schedule::Step;

pub const EXPORT: Method = Signature::of::<ExportParams>(
    "graph/export",
    "Writes a graph as a file or a picture, with a solution or a modulator marked if asked.",
)
.returning::<ExportResult>()
.on_graph(plan);

problem_params!(ExportParams {
    format: Choice<ExportFormat>,
    /// Replace this file, whole or not at all, rather than return `text`.
    path: Option<PathBuf>,
    /// Mark the solution that `graph/solve` would give, with the `repair` last used for the problem.
    problem: Option<Choice<Problem>>,
    /// With `problem`: ring the vertices of the reason that `graph/solve` would give.
    explain: Option<bool>,
    /// In place of `problem`: mark the modulator that `graph/analyze` would give.
    class: Option<Choice<Class>>,
});

#[derive(Serialize, JsonSchema)]
struct ExportResult {
    version: u64,
    /// Absent if written to `path`.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    /// What the format could not hold.
    warnings: Vec<Warning>,
}

fn plan(call: &Call) -> Result<Step, Error> {
    let params: ExportParams = call.params()?;
    let options = params.options();
    let ExportParams { format, path, problem, explain, class, .. } = params;
    let export = Export {
        format: format.0,
        path,
        class: class.map(|class| class.0),
        explain: explain == Some(true),
    };
    if problem.is_some() && class.is_some() {
        return Err(Error::invalid_param("class", "give either it or `problem`"));
    }
    let query = |Choice(problem)| {
        SolveOptions { options, ..SolveOptions::new(problem) }.into_query(call.result_id())
    };
    let query = problem.map(query).transpose()?;
    // Saving an edited graph over its own file is the usual way to keep it. A picture is no graph.
    let may_replace = if format.0 == ExportFormat::Svg { &[][..] } else { &[FileRole::Graph] };
    let path = export.path.clone();
    let step = Step::light(move |_, entry, context| {
        let document = context.document(entry)?;
        let (vertices, edges) = document.latest.counts();
        let is_plan = query.as_ref().is_some_and(|query| query.task.options.is_plan());
        export.format.admit(vertices, if is_plan { 0 } else { edges })?;
        let Some(mut query) = query else { return Ok(Some(export.step(None))) };
        // Drawing a plan that is kept stable must not change it.
        query.task.repair = document.last_repair(&query);
        Ok(Some(solve_then(export, query)))
    });
    Ok(after_checking_output(path, may_replace, step))
}

/// Takes `step` only if `path` can be written, and is not a file that the graph was read from,
/// except in the roles that it `may_replace`.
pub fn after_checking_output(
    path: Option<PathBuf>,
    may_replace: &'static [FileRole],
    step: Step,
) -> Step {
    let Some(given) = path else { return step };
    Step::light(move |_, entry, context| {
        let (sources, daemon) = (context.document(entry)?.sources.clone(), context.daemon.clone());
        let check = move || {
            api::check_output(&daemon.settings.resolve(&given)?, "`path`", &sources, may_replace)
                .map_err(|error| error.at(given.display()))
        };
        context.in_background(check, |(), _, _, _| Ok(Some(step)))
    })
}

fn solve_then(export: Export, query: Query) -> Step {
    solving(query, |query, _, document, context| {
        // The graph's later requests wait for this job, so the answer stays of the latest version.
        let (promise, step) =
            context.promise(|answer, _, _, _| Ok(Some(export.step(Some(answer)))));
        let reply = |outcome: Result<_, _>| promise.fulfil(outcome.map_err(Error::from));
        document.solve(query, Box::new(reply), context);
        Ok(Some(step))
    })
}

struct Export {
    format: ExportFormat,
    path: Option<PathBuf>,
    class: Option<Class>,
    explain: bool,
}

impl Export {
    fn step(self, answer: Option<Answer>) -> Step {
        Step::one_pass(move |request, document, context| {
            let (snapshot, version) = (document.latest.snapshot(), document.latest.version);
            let (request, daemon) = (request.clone(), context.daemon.clone());
            let work = move || {
                let marks = match self.class {
                    Some(class) => Some(modulator_marks(&snapshot, class, &request.control(None))),
                    None => answer.map(|answer| {
                        let mut result = answer.into();
                        if self.explain {
                            api::explain(&snapshot, &mut result, &request.control(None));
                        }
                        api::mark_solution(&snapshot, &result)
                    }),
                };
                let (text, warnings) = self.write(&snapshot, marks, &request, &daemon.settings)?;
                request.succeed(&ExportResult { version, text, warnings });
                Ok(())
            };
            context.in_background(work, |(), _, _, _| Ok(None))
        })
    }

    fn write(
        &self,
        snapshot: &Snapshot,
        marks: Option<Marking>,
        request: &Request,
        settings: &Settings,
    ) -> Result<(Option<String>, Vec<Warning>), Error> {
        let control = &request.control(None);
        let fill = |out: &mut dyn Write, allowed: u64| {
            let (what, flag) = ("the size of an export with no `path`", "--max-message-bytes");
            api::write_within(out, LimitExceeded { what, allowed, flag }, control, |out| {
                api::export(snapshot, self.format, marks.as_ref(), control, out)
            })
        };
        let Some(given) = &self.path else {
            let mut text = Vec::new();
            let warnings = fill(&mut text, settings.limits.message_bytes)?;
            return Ok((Some(String::from_utf8(text).map_err(|_| Error::internal())?), warnings));
        };
        let written = api::replace_file(&settings.resolve(given)?, |out| {
            let warnings = fill(out, u64::MAX)?;
            request.commit().map(|()| warnings)
        });
        Ok((None, written.map_err(|error| error.at(given.display()))?))
    }
}

fn modulator_marks(snapshot: &Snapshot, class: Class, control: &Control) -> Marking {
    let options = AnalyzeOptions { classes: vec![class], weighted: false };
    api::mark_modulator(snapshot, &api::analyze(snapshot, &options, control, &|_| {}).classes[0])
}
