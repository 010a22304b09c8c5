//! The faults of a plan, each at its rows and linked to the rows that cause it.

use std::collections::BTreeMap;

use gen_lsp_types::DiagnosticSeverity::{self, Error as Fault, Information, Warning};

use super::findings::{Finding, Place};
use super::open_job::OpenJob;
use super::pin_edits::pin_rows;
use super::reading::Source;
use super::words::shown;
use crate::api::{Adjacency, Entry, Name, NameKind, Placement, Vertex, VertexRow, Violation};

/// The most faults of one sort that are shown.
const MAX_FINDINGS: usize = 500;
/// The most groups whose rows are linked to one clash.
const MAX_LINKED_GROUPS: usize = 4;
/// With more findings than this, a clash is linked to one group, so that the messages stay small.
const MANY_FINDINGS: usize = 200;
/// The most rows at which one fault is shown. An overfull colour may have thousands.
const MAX_ROWS: usize = 20;

pub struct Report<'a> {
    job: &'a OpenJob,
    source: &'a Source,
    solution: &'a Placement,
    rows: BTreeMap<Vertex, Vec<&'a VertexRow>>,
    pub findings: Vec<Finding>,
}

impl<'a> Report<'a> {
    pub fn new(job: &'a OpenJob, source: &'a Source, solution: &'a Placement) -> Self {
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

    pub fn unknown_vertices(&mut self) -> usize {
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
    pub fn missing_vertices(&mut self, violations: &[Violation]) -> usize {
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

    pub fn violations(&mut self, violations: &[Violation], count: usize) {
        violations.iter().take(MAX_FINDINGS).for_each(|violation| self.violation(violation, Fault));
        if count > MAX_FINDINGS {
            let message = format!("only the first {MAX_FINDINGS} of {count} faults are shown");
            self.findings.push(Finding::new(self.header(), Information, "moreFaults", message));
        }
    }

    /// What an assignment allows, and counts in its value: clashes, or vertices with no colour.
    pub fn shortfalls(&mut self, clashes: &[Violation]) {
        clashes.iter().take(MAX_FINDINGS).for_each(|clash| self.violation(clash, Warning));
        let solution = self.solution;
        if solution.problem.may_omit() && !solution.options.allows_clashes() {
            let rows = self.source.positions.rows.iter();
            let omitted = rows.filter(|row| solution.entry(&row.vertex) == Some(Entry::Absent));
            self.findings.extend(omitted.take(MAX_FINDINGS).map(|row| {
                let message = format!("vertex {} is left out, with no colour", row.vertex);
                Finding::new(self.source.place(&row.span), Warning, "omittedVertex", message)
            }));
        }
    }

    fn violation(&mut self, violation: &Violation, severity: DiagnosticSeverity) {
        let mut names: Vec<&Name> = violation.vertices.iter().map(|id| &id.0).collect();
        if names.len() > MAX_ROWS {
            let graph = &self.solution.snapshot;
            names.sort_by_key(|name| {
                std::cmp::Reverse(graph.find(name).map(|v| graph.csr.weight(v)))
            });
            names.truncate(MAX_ROWS);
        }
        let mut rows = Vec::new();
        for name in &names {
            let what = |row: &&VertexRow| {
                (self.source.place(&row.span), format!("the row of {}", shown(name)))
            };
            rows.extend(self.rows_of(name).iter().take(MAX_ROWS).map(what));
        }
        let causes = match (&names[..], &violation.groups) {
            ([u, v], Some(groups)) if violation.kind != "brokenPin" => {
                self.causes_of_edge(u, v, groups.iter().map(|id| &id.0))
            }
            _ => Vec::new(),
        };
        let others = match names[..] {
            _ if violation.kind == "brokenPin" => self.pin_rows(&names),
            [name, ..] if violation.kind == "overCapacity" => self.color_row(name),
            [name] if rows.is_empty() => self.first_mention(name),
            _ => Vec::new(),
        };
        let mut places: Vec<_> = rows.iter().map(|(place, _)| (place.clone(), severity)).collect();
        if places.is_empty() {
            places.push((self.header(), Fault));
        }
        // It also shows at its cause in another file, so that it is seen there as that is typed.
        let in_other_files = causes.iter().chain(others.iter().filter(|_| !rows.is_empty()));
        places.extend(in_other_files.map(|(place, _)| (place.clone(), Warning)));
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
        let most = if self.findings.len() < MANY_FINDINGS { MAX_LINKED_GROUPS } else { 1 };
        for source in &self.job.graph.sources {
            let joined = format!("{} and {} are joined here", shown(u), shown(v));
            let edges = source.positions.rows_of_edge(u, v).take(most);
            causes.extend(edges.map(|span| (source.place(&span), joined.clone())));
            for group in groups.clone().take(most) {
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

    /// The pins of the first of `names` and, if there is a second, only those that name it.
    fn pin_rows(&self, names: &[&Name]) -> Vec<(Place, String)> {
        let is_about_other = |(source, row): &(&Source, &VertexRow)| {
            let named = source.positions.mentions_in(&row.value).iter();
            let mut named = named.filter(|it| it.kind == NameKind::Vertex && it.span != row.name);
            let other = named.next().map(|mention| source.positions.name(mention).text());
            other == names.get(1).map(|name| name.text())
        };
        let rows = pin_rows(self.job, names[0]).filter(is_about_other);
        rows.map(|(source, row)| {
            (source.place(&row.span), format!("the pin of {}", shown(names[0])))
        })
        .collect()
    }

    /// The row of the table of colours that has the colour of `vertex`.
    fn color_row(&self, vertex: &Name) -> Vec<(Place, String)> {
        let (Some(Entry::Color(color)), Some(source)) =
            (self.solution.entry(vertex), self.job.colors_source())
        else {
            return Vec::new();
        };
        let name = Name::from_word(&self.solution.color_name(color));
        let rows = source
            .positions
            .mentions_of(NameKind::Color, &name)
            .map(|it| source.text.line_at(it.span.start));
        rows.map(|row| (source.place(&row), format!("the capacity of {}", shown(&name)))).collect()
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
