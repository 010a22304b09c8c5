//! A job's plan: its output table, read and checked against its graph.

use std::path::PathBuf;
use std::sync::Arc;

use super::faults::Report;
use super::files::Files;
use super::open_job::{Instance, OpenJob};
use super::reading::Reading;
use crate::api::{self, Amount, CheckedPlan, Name, NamedStart, Placement};

pub struct Plan {
    pub solution: Placement,
    pub start: Arc<NamedStart>,
    pub value: Amount,
    /// The violations, and the vertices that are missing or unknown.
    pub fault_count: usize,
    /// The vertices that some violation, or some clash that is allowed, is about.
    pub culprits: Vec<Name>,
}

pub fn read(path: &PathBuf, job: &OpenJob, instance: &Instance, files: &Files) -> Reading<Plan> {
    let (settings, mut found) = (&job.definition.settings, (Vec::new(), Vec::new()));
    let mut reading = Reading::new([path], files, settings, |map| {
        let (contents, warnings) = api::read_mapped(path, map, &settings.limits)?;
        let CheckedPlan { start, verdict, allowed_clashes } = instance.check(&contents)?;
        let culprits =
            verdict.violations.iter().chain(&allowed_clashes).flat_map(|it| &it.vertices);
        let plan = Plan {
            solution: instance.placement(&start.items),
            start,
            value: verdict.value,
            fault_count: verdict.violation_count as usize,
            culprits: culprits.map(|id| id.0.clone()).collect(),
        };
        found = (verdict.violations, allowed_clashes);
        Ok((plan, warnings))
    });
    reading.mention_values(instance.options.options.colors.as_ref());
    if let (Ok(plan), Some(source)) = (&mut reading.outcome, reading.sources.first()) {
        let (mut report, (violations, clashes)) = (Report::new(job, source, &plan.solution), found);
        let row_faults = report.unknown_vertices() + report.missing_vertices(&violations);
        report.violations(&violations, plan.fault_count);
        report.shortfalls(&clashes);
        reading.findings.append(&mut report.findings);
        plan.fault_count += row_faults;
    }
    reading
}

/// The plan without its bad rows, of which one may be half typed.
pub fn readable_part(job: &OpenJob) -> Option<Placement> {
    let (instance, source) = job.instance.as_ref().zip(job.plan_source())?;
    let mut text = source.text.content.to_string();
    source.positions.faults.iter().rev().for_each(|(span, _)| text.replace_range(span.clone(), ""));
    let limits = &job.definition.settings.limits;
    let (contents, _) = api::read_contents(api::Source::Text(&text), limits).ok()?;
    Some(instance.placement(&instance.check(&contents).ok()?.start.items))
}
