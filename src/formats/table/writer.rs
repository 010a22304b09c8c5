//! Writes edge lists, CSV and TSV.

use std::borrow::Cow;
use std::io;

use super::BARE_EDGE_LIST;
use crate::control::Control;
use crate::formats::export::Export;
use crate::formats::words::is_digits;
use crate::formats::{Format, ReadOptions, Source};
use crate::graph::Adjacency;
use crate::limits::Limits;

/// More rows than any guess of the reader looks at.
const REHEARSED_EDGES: usize = 200;

/// Other programs' readers know no quotes, so a name loses its blanks rather than gain them.
pub fn write_edge_list(export: &mut Export) -> io::Result<()> {
    let names = export.spellings(&|name| {
        let plain = name.replace(|c: char| c.is_whitespace() || is_unwritable(c), "_");
        let is_misleading =
            plain.is_empty() || plain.starts_with(['#', '%', '"']) || plain.starts_with("//");
        if is_misleading { format!("_{plain}") } else { plain }
    });
    let edges = export.graph.csr.edges().take(REHEARSED_EDGES);
    let opening: String =
        edges.map(|(u, v)| format!("{} {}\n", names[u as usize], names[v as usize])).collect();
    let options = ReadOptions::default();
    let rehearsal = crate::formats::read(
        Source::Text(&opening),
        &options,
        &Limits::default(),
        &Control::default(),
    );
    if !rehearsal.is_ok_and(|loaded| {
        loaded.format == Format::EdgeList
            && loaded.warnings.is_empty()
            && loaded.snapshot.csr.edge_count() == opening.lines().count()
    }) {
        export.put(&[BARE_EDGE_LIST])?;
    }
    write_rows(export, &names, " ")
}

pub fn write_delimited(export: &mut Export, separator: &str) -> io::Result<()> {
    let mut names = export.spellings(&|name| match name {
        "" => "_".to_owned(),
        _ => name.replace(|c| is_unwritable(c) && c != '\n' && c != '\t', "_"),
    });
    let mut guarded = 0;
    for name in &mut names {
        if is_formula(name) {
            *name = format!("'{name}").into();
            guarded += 1;
        }
        let is_plain = |c: char| c.is_alphanumeric() || "_-.".contains(c);
        if !name.chars().all(is_plain) {
            *name = format!("\"{}\"", name.replace('"', "\"\"")).into();
        }
    }
    let what = "names that a spreadsheet would run as formulas were given a leading apostrophe, which nearopt removes on loading";
    export.warn_of("namesGuarded", guarded, what);
    export.put(&["Source", separator, "Target\n"])?;
    write_rows(export, &names, separator)
}

fn write_rows(export: &mut Export, names: &[Cow<str>], separator: &str) -> io::Result<()> {
    let graph = &export.graph.csr;
    export.lose_weights();
    let isolated = graph.vertices().filter(|&v| graph.degree(v) == 0).count();
    export.lose("isolatedDropped", isolated, "isolated vertices, which were left out");
    graph.edges().try_for_each(|(u, v)| {
        export.put(&[&names[u as usize], separator, &names[v as usize], "\n"])
    })
}

fn is_unwritable(c: char) -> bool {
    c.is_control() || c == '\u{feff}'
}

/// Apostrophes are passed over, so that a name that starts with one gets another and comes back whole.
fn is_formula(name: &str) -> bool {
    let name = name.trim_start_matches('\'');
    name.trim_start().starts_with(['=', '+', '-', '@'])
        && !name.strip_prefix('-').is_some_and(is_digits)
        || name.starts_with('\t')
}

/// A cell without the apostrophe that keeps a spreadsheet from running it.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|name| is_formula(name)).unwrap_or(cell)
}
