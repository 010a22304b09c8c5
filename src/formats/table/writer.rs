//! Writes edge lists, CSV and TSV.

use std::borrow::Cow;

use super::by_vertex::quoted_if_needed;
use crate::control::Control;
use crate::formats::export::{Export, WriteResult};
use crate::formats::words::is_digits;
use crate::formats::{Format, ReadOptions, Source};
use crate::graph::Adjacency;
use crate::limits::Limits;

/// Opens an exported edge list that could otherwise be taken for something else.
pub(super) const BARE_EDGE_LIST: &str = "# edge list: two names on each line, no header\n";
/// How many edges are read back to check that the list is recognised; more than detection samples.
const TRIAL_EDGES: usize = 200;

/// Other programs' readers know no quotes, so blanks in a name become `_`.
pub fn write_edge_list(export: &mut Export) -> WriteResult {
    let names = export.sanitized_names(&|name| {
        let plain = name.replace(|c: char| c.is_whitespace() || is_unwritable(c), "_");
        let is_misleading =
            plain.is_empty() || plain.starts_with(['#', '%', '"']) || plain.starts_with("//");
        if is_misleading { format!("_{plain}") } else { plain }
    });
    let edges = export.graph.csr.edges().take(TRIAL_EDGES);
    let opening: String =
        edges.map(|(u, v)| format!("{} {}\n", names[u as usize], names[v as usize])).collect();
    let options = ReadOptions::default();
    let trial = crate::formats::read(
        Source::Text(&opening),
        &options,
        &Limits::default(),
        &Control::default(),
    );
    if !trial.is_ok_and(|loaded| {
        loaded.format == Format::EdgeList
            && loaded.warnings.is_empty()
            && loaded.snapshot.csr.edge_count() == opening.lines().count()
    }) {
        export.put(&[BARE_EDGE_LIST])?;
    }
    write_rows(export, &names, " ")
}

pub fn write_delimited(export: &mut Export) -> WriteResult {
    let separator = if export.format == Format::Tsv { "\t" } else { "," };
    let mut names = export.sanitized_names(&|name| match name {
        "" => "_".to_owned(),
        _ => name.replace(|c| is_unwritable(c) && c != '\n' && c != '\t', "_"),
    });
    guard_formulas(export, &mut names);
    for name in &mut names {
        let is_plain = |c: char| c.is_alphanumeric() || "_-.".contains(c);
        // Without quotes, an edge from Source to Target would pass for a repeated header.
        if !name.chars().all(is_plain) || name == "Source" {
            *name = in_quotes(name).into();
        }
    }
    export.put(&["Source", separator, "Target\n"])?;
    write_rows(export, &names, separator)
}

/// A cell of CSV that a spreadsheet will not run.
pub fn as_cell(text: &str) -> String {
    let guard = if is_formula(text) && text.parse::<f64>().is_err() { "'" } else { "" };
    quoted_if_needed(&format!("{guard}{text}")).into()
}

pub(super) fn in_quotes(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// Puts an apostrophe before each name that a spreadsheet would run, and warns of it.
pub(super) fn guard_formulas(export: &mut Export, names: &mut [Cow<str>]) {
    let mut guarded = 0;
    for name in names.iter_mut().filter(|name| is_formula(name)) {
        *name = format!("'{name}").into();
        guarded += 1;
    }
    let what = "names that a spreadsheet would run as formulas were given a leading apostrophe, \
                which nearopt removes on loading";
    export.warn_count("namesGuarded", guarded, what);
}

fn write_rows(export: &mut Export, names: &[Cow<str>], separator: &str) -> WriteResult {
    let graph = &export.graph.csr;
    export.warn_weights_dropped();
    let isolated = graph.vertices().filter(|&v| graph.degree(v) == 0).count();
    export.warn_dropped("isolatedDropped", isolated, "isolated vertices, which were left out");
    graph.edges().try_for_each(|(u, v)| {
        export.put(&[&names[u as usize], separator, &names[v as usize], "\n"])
    })
}

fn is_unwritable(c: char) -> bool {
    c.is_control() || c == '\u{feff}'
}

/// Leading apostrophes are ignored, so that the name `'=1` is guarded too and reads back unchanged.
fn is_formula(name: &str) -> bool {
    let name = name.trim_start_matches('\'');
    name.trim_start().starts_with(['=', '+', '-', '@'])
        && !name.strip_prefix('-').is_some_and(is_digits)
        || name.starts_with(['\t', '\r'])
}

/// A cell without the apostrophe that keeps a spreadsheet from running it.
pub fn without_formula_guard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|name| is_formula(name)).unwrap_or(cell)
}
