//! Checks the reading of arbitrary bytes: memory is bounded, an error's line is in the file, and a
//! graph that loads survives an export.

use super::allocation::with_peak;
use super::round_trip;
use crate::control::Control;
use crate::formats::{Format, Layout, Loaded, ReadError, ReadOptions, Source, read};
use crate::graph::{Adjacency, BuildOptions};
use crate::limits::Limits;

/// Low, so that no case is slow.
const MAX_VERTICES: u64 = 300;
const MAX_UNPACKED_BYTES: u64 = 1 << 18;
/// The name table may take 4 MB for one large id, and twice over while a graph is renamed.
const MAX_BYTES_HELD: usize = 48 << 20;

/// Each bit of `settings` sets an option.
pub fn check_graph(format: Option<Format>, settings: u8, export: Format, mut bytes: &[u8]) {
    let is_set = |bit: u8| settings >> bit & 1 == 1;
    let options = ReadOptions {
        format,
        columns: is_set(0).then(|| [if is_set(7) { "to" } else { "3" }.into(), "1".into()]),
        name_attribute: is_set(1).then(|| "label".into()),
        weight_attribute: is_set(2).then(|| if is_set(7) { "" } else { "id" }.into()),
        header: is_set(3).then(|| is_set(7)),
        delimiter: is_set(4).then(|| if is_set(7) { ' ' } else { 'ü' }),
        graph_index: is_set(5).then_some(1),
        links_by_position: is_set(6).then(|| is_set(7)),
        ..ReadOptions::default()
    };
    let lines = max_lines(bytes);
    if let Some(loaded) = checked_read(Source::Reader(&mut bytes), &options, lines) {
        round_trip::check(&loaded.snapshot, export, None);
    }
}

/// As [`check_graph`], with the options that shape the graph.
pub fn check_layout(settings: u8, variant: u8, export: Format, mut bytes: &[u8]) {
    let is_set = |bit: u8| settings >> bit & 1 == 1;
    let conditions = ["abs(value) > 0.5", "weight != 0", "type == a", "3 <= 1"];
    let options = ReadOptions {
        layout: Layout::ALL.get(usize::from(variant) % 7).copied(),
        condition: is_set(0)
            .then(|| conditions[usize::from(settings >> 6)].parse().expect("valid")),
        columns: is_set(1).then(|| ["2".into(), "1".into()]),
        header: is_set(2).then(|| is_set(7)),
        literal_names: is_set(3).then(|| is_set(7)),
        build: BuildOptions { complement: is_set(4), ..BuildOptions::default() },
        ..ReadOptions::default()
    };
    let lines = max_lines(bytes);
    if let Some(loaded) = checked_read(Source::Reader(&mut bytes), &options, lines) {
        round_trip::check(&loaded.snapshot, export, None);
    }
}

/// Reads `table` as the weights of a small graph.
pub fn check_weights(settings: u8, table: &[u8]) {
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, table).expect("room for a small file");
    let options = ReadOptions {
        weights_path: Some(file.path().into()),
        weight_attribute: (settings & 1 == 1).then(|| "cost".into()),
        ..ReadOptions::default()
    };
    let graph = if settings & 2 == 0 { "a b\nb 1\n" } else { "graph { a -- b -- 1 }" };
    if let Some(loaded) = checked_read(Source::Text(graph), &options, max_lines(table)) {
        assert_eq!(loaded.snapshot.csr.edge_count(), 2);
        round_trip::check(&loaded.snapshot, Format::NodeLink, None);
    }
}

fn max_lines(bytes: &[u8]) -> u64 {
    // A packed or binary file has more lines once it is text.
    let is_text =
        str::from_utf8(bytes).is_ok_and(|text| !text.contains('\0') && !text.starts_with("BZh"));
    if is_text {
        1 + memchr::memchr2_iter(b'\n', b'\r', bytes).count() as u64
    } else {
        MAX_UNPACKED_BYTES
    }
}

fn checked_read(source: Source, options: &ReadOptions, lines: u64) -> Option<Loaded> {
    let limits = Limits {
        vertices: MAX_VERTICES,
        edges: 10 * MAX_VERTICES,
        unpacked_bytes: MAX_UNPACKED_BYTES,
        store_bytes: MAX_BYTES_HELD as u64 / 4,
        ..Limits::default()
    };
    let (outcome, peak) = with_peak(|| read(source, options, &limits, &Control::default()));
    assert!(peak < MAX_BYTES_HELD, "took {peak} bytes");
    match &outcome {
        Ok(loaded) => assert!(loaded.snapshot.csr.vertex_count() as u64 <= MAX_VERTICES),
        Err(ReadError::InFile(_, error)) => assert!(!error.message().is_empty()),
        Err(ReadError::Parse { line, message }) => {
            assert!((1..=lines).contains(line) && message.len() < 2_000, "{line}: {message}");
        }
        Err(other) => assert!(matches!(other, ReadError::Limit(_) | ReadError::Unsupported(_))),
    }
    outcome.ok()
}
