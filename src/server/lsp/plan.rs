//! A job's plan, checked against its graph: each fault at its row, with the rows that cause it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use gen_lsp_types::DiagnosticSeverity::{Error as Fault, Information, Warning};

use super::files::Files;
use super::findings::{Finding, Place};
use super::open_job::{Instance, OpenJob};
use super::reading::{Reading, Source};
use super::solution::{Solution, shown};
use crate::api::{self, Amount, Name, NameKind, Vertex, VertexRow, Violation};

/// The most faults of one sort that are shown.
const MAX_FINDINGS: usize = 500;
/// The most groups whose rows are linked to one clash.
const MAX_LINKED_GROUPS: usize = 4;

pub struct Plan {
    /// Without the rows that name no vertex.
    pub solution: Solution,
    pub value: Amount,
    /// The violations, and the vertices that are missing or unknown.
    pub fault_count: usize,
    /// The vertices that some violation is about.
    pub culprits: Vec<Name>,
}

pub fn read(path: &PathBuf, job: &OpenJob, files: &Files) -> Reading<Plan> {
    let Instance { snapshot, options } = job.instance.as_ref().expect("a plan needs an instance");
    let (settings, mut violations) = (&job.definition.settings, Vec::new());
    let mut reading = Reading::new([path], files, settings, |map| {
        let (contents, warnings) = api::read_mapped(path, map, &settings.limits)?;
        let (problem, options) = (options.problem, options.options.clone());
        let (items, verdict) = api::check_plan(&contents, snapshot, problem, options.clone())?;
        violations = verdict.violations;
        let culprits = violations.iter().flat_map(|it| &it.vertices).map(|id| id.0.clone());
        let plan = Plan {
            solution: Solution::new(snapshot.clone(), problem, options, items),
            value: verdict.value,
            fault_count: verdict.violation_count as usize,
            culprits: culprits.collect(),
        };
        Ok((plan, warnings))
    });
    if let (Ok(plan), Some(source)) = (&mut reading.outcome, reading.sources.first()) {
        let mut report = Report::new(job, source, &plan.solution);
        let row_faults = report.unknown_vertices() + report.missing_vertices(&violations);
        report.violations(&violations, plan.fault_count);
        reading.findings.append(&mut report.findings);
        plan.fault_count += row_faults;
    }
    reading
}

/// The plan without its bad rows, of which one may be half typed.
pub fn readable_part(job: &OpenJob) -> Option<Solution> {
    let (Instance { snapshot, options }, source) = job.instance.as_ref().zip(job.plan_source())?;
    let mut text = source.text.content.to_string();
    source.positions.faults.iter().rev().for_each(|(span, _)| text.replace_range(span.clone(), ""));
    let limits = &job.definition.settings.limits;
    let (contents, _) = api::read_contents(api::Source::Text(&text), limits).ok()?;
    let (problem, options) = (options.problem, options.options.clone());
    let (items, _) = api::check_plan(&contents, snapshot, problem, options.clone()).ok()?;
    Some(Solution::new(snapshot.clone(), problem, options, items))
}

struct Report<'a> {
    job: &'a OpenJob,
    source: &'a Source,
    solution: &'a Solution,
    rows: BTreeMap<Vertex, Vec<&'a VertexRow>>,
    findings: Vec<Finding>,
}

impl<'a> Report<'a> {
    fn new(job: &'a OpenJob, source: &'a Source, solution: &'a Solution) -> Self {
        let mut rows: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for row in &source.positions.rows {
            solution.snapshot.find(&row.vertex).inspect(|&v| rows.entry(v).or_default().push(row));
        }
        Report { job, source, solution, rows, findings: Vec::new() }
    }

    fn header(&self) -> Place {
        self.source.place(&self.source.positions.header.as_ref().map_or(0..0, |it| it.span.clone()))
    }

    fn rows_of(&self, name: &Name) -> &[&'a VertexRow] {
        self.solution.snapshot.find(name).and_then(|v| self.rows.get(&v)).map_or(&[], |rows| rows)
    }

    fn unknown_vertices(&mut self) -> usize {
        let rows = self.source.positions.rows.iter();
        let unknown: Vec<_> =
            rows.filter(|row| self.solution.entry(&row.vertex).is_none()).collect();
        for row in unknown.iter().take(MAX_FINDINGS) {
            let message =
                format!("the graph has no vertex {}; correct the row, or remove it", row.vertex);
            self.findings.push(Finding::new(
                self.source.place(&row.name),
                Fault,
                "unknownVertex",
                message,
            ));
        }
        unknown.len()
    }

    /// Those with no row, unless a violation tells of them.
    fn missing_vertices(&mut self, violations: &[Violation]) -> usize {
        let snapshot = &self.solution.snapshot;
        if violations.iter().any(|violation| violation.kind == "uncoloredVertex") {
            return 0;
        }
        let missing: Vec<_> =
            snapshot.csr.vertices().filter(|v| !self.rows.contains_key(v)).collect();
        for name in missing.iter().take(MAX_FINDINGS).map(|&v| snapshot.name(v)) {
            let message = format!("vertex {name} has no row; add one, or mend the plan");
            let finding = Finding::new(self.header(), Warning, "missingVertex", message);
            self.findings.push(Finding { related: self.first_mention(name), ..finding });
        }
        missing.len()
    }

    fn violations(&mut self, violations: &[Violation], count: usize) {
        violations.iter().take(MAX_FINDINGS).for_each(|violation| self.violation(violation));
        if count > MAX_FINDINGS {
            let message = format!("only the first {MAX_FINDINGS} of {count} faults are shown");
            self.findings.push(Finding::new(self.header(), Information, "moreFaults", message));
        }
    }

    fn violation(&mut self, violation: &Violation) {
        let names: Vec<&Name> = violation.vertices.iter().map(|id| &id.0).collect();
        let mut rows = Vec::new();
        for name in &names {
            let what = |row: &&VertexRow| {
                (self.source.place(&row.span), format!("the row of {}", shown(name)))
            };
            rows.extend(self.rows_of(name).iter().map(what));
        }
        let causes = match (&names[..], &violation.groups) {
            ([u, v], Some(groups)) => self.causes_of_edge(u, v, groups.iter().map(|id| &id.0)),
            _ => Vec::new(),
        };
        let others = match names[..] {
            _ if violation.kind == "brokenPin" => self.pin_rows(&names),
            [name] if rows.is_empty() => self.first_mention(name),
            _ => Vec::new(),
        };
        let mut places: Vec<_> = rows.iter().map(|(place, _)| (place.clone(), Fault)).collect();
        if places.is_empty() {
            places.push((self.header(), Fault));
        }
        // It also shows in the graph's file, so that it is seen there as the cause is typed.
        places.extend(causes.iter().map(|(place, _)| (place.clone(), Warning)));
        places.dedup();
        let related = [rows, causes, others].concat();
        for (place, severity) in places {
            let related = related.iter().filter(|(other, _)| *other != place).cloned().collect();
            let finding = Finding::new(place, severity, violation.kind, &violation.message);
            self.findings.push(Finding { related, ..finding });
        }
    }

    fn causes_of_edge<'n>(
        &self,
        u: &Name,
        v: &Name,
        groups: impl Iterator<Item = &'n Name> + Clone,
    ) -> Vec<(Place, String)> {
        let mut causes = Vec::new();
        for source in &self.job.graph.sources {
            let joined = format!("{} and {} are joined here", shown(u), shown(v));
            let edges = source.positions.rows_of_edge(u, v).take(MAX_LINKED_GROUPS);
            causes.extend(edges.map(|span| (source.place(&span), joined.clone())));
            for group in groups.clone().take(MAX_LINKED_GROUPS) {
                for (member, fellow) in [(u, v), (v, u)] {
                    let row = source.positions.row_of_member(group, member, fellow);
                    let what = format!("the group {} holds {}", shown(group), shown(member));
                    causes.extend(row.map(|span| (source.place(&span), what)));
                }
            }
        }
        causes.dedup_by(|a, b| a.0 == b.0);
        causes
    }

    fn pin_rows(&self, names: &[&Name]) -> Vec<(Place, String)> {
        let Some(source) = self.job.pins_source() else { return Vec::new() };
        let is_named = |row: &&VertexRow| names.iter().any(|it| it.by_key(&row.vertex).is_eq());
        let pin = |row: &VertexRow| {
            (source.place(&row.span), format!("the pin of {}", shown(&row.vertex)))
        };
        source.positions.rows.iter().filter(is_named).map(pin).collect()
    }

    fn first_mention(&self, name: &Name) -> Vec<(Place, String)> {
        let first = self.job.graph.sources.iter().find_map(|source| {
            let mentioned = || source.positions.mentions_of(NameKind::Vertex, name).next();
            let span =
                source.positions.first_row_of(name).or_else(|| Some(mentioned()?.span.clone()))?;
            Some((source.place(&span), format!("{} is in the graph", shown(name))))
        });
        first.into_iter().collect()
    }
}
