//! Recognises a format by content. An extension only breaks ties.

use super::arcs::Arcs;
use super::metis::{self, Header};
use super::words::{Lines, content, is_digits};
use super::{
    Contents, Format, ReadError, ReadOptions, dimacs, dot, gexf, gml, graph6, matrix_market,
    node_link, pajek, sif, table, tgf, ucinet,
};
use crate::control::Control;

/// A file that is not valid METIS is classified from about this many rows.
const MAX_ROWS_AFTER_MISMATCH: u64 = 1000;

pub(super) fn format_of(
    contents: &Contents,
    options: &ReadOptions,
    control: &Control,
) -> Result<Format, ReadError> {
    let (text, by_extension) = (contents.text.trim_start(), contents.suggested);
    // The reader of tables names the format anew, once it has found the separator.
    let table = by_extension
        .filter(|it| matches!(it, Format::Csv | Format::Tsv))
        .unwrap_or(Format::EdgeList);
    // These have no mark of their own, and their rows could be an edge list's.
    let by_extension_alone =
        by_extension.filter(|it| matches!(it, Format::AdjacencyList | Format::Sif | Format::Tgf));
    let has_layout = options.layout.is_some();
    let announced = table::is_announced(text)
        .then_some(table)
        .or_else(|| matrix_market::banner(text).map(|_| Format::MatrixMarket))
        .or_else(|| {
            is_xml(text).then(|| if gexf::is_start(text) { Format::Gexf } else { Format::GraphMl })
        })
        .or(by_extension_alone)
        // A code may start with a bracket, but JSON never has a code's exact length and alphabet.
        .or_else(|| graph6::dialect(text, true).filter(|_| !has_layout))
        .or_else(|| node_link::is_start(text).then_some(Format::NodeLink))
        .or_else(|| pajek::is_start(text).then_some(Format::Pajek))
        .or_else(|| dimacs_or_pace(text))
        .or_else(|| dot::is_start(text).then_some(Format::Dot))
        .or_else(|| gml::is_start(text).then_some(Format::Gml))
        .or_else(|| pajek::is_start_after_title(text).then_some(Format::Pajek))
        .or_else(|| ucinet::is_start(text).then_some(Format::Ucinet))
        .or_else(|| graph6::dialect(text, false).filter(|_| !has_layout));
    // A file that ends within its opening comments is an error in its own format, not an empty list.
    let is_all_comments = |format: &Format| match format {
        Format::Dimacs | Format::Pace => content(text, &dimacs::COMMENT_MARKS).next().is_none(),
        _ => content(text, &['#', '%', '/']).next().is_none(),
    };
    if let Some(format) = announced.or(by_extension.filter(is_all_comments)) {
        return Ok(format);
    }
    if has_layout && by_extension == Some(Format::MatrixMarket) {
        return Ok(Format::MatrixMarket);
    }
    let has_table_options =
        options.header.is_some() || options.columns.is_some() || options.delimiter.is_some();
    let by_rows = if has_layout || has_table_options {
        None
    } else if table::is_from_networkx(text) {
        Some(Format::AdjacencyList)
    } else if tgf::is_whole_file(text) {
        Some(Format::Tgf)
    } else if sif::is_start(text) {
        Some(Format::Sif)
    } else {
        let adjacency =
            || table::is_adjacency_list(contents, control).then_some(Format::AdjacencyList);
        match bare_numbers(text, by_extension, control)? {
            Numbers::Sure(format) => Some(format),
            Numbers::DamagedMetis => adjacency().or(Some(Format::Metis)),
            Numbers::Table => adjacency(),
        }
    };
    Ok(by_rows.unwrap_or(table))
}

fn is_xml(text: &str) -> bool {
    ["<?xml", "<!", "<graphml", "<gexf", "<html", "<svg"]
        .iter()
        .any(|start| text.trim_start().starts_with(start))
}

fn dimacs_or_pace(text: &str) -> Option<Format> {
    let mut lines = content(text, &dimacs::COMMENT_MARKS)
        .map(|line| line.split_whitespace().take(5).collect::<Vec<_>>());
    let (first, second) = (lines.next()?, lines.next().unwrap_or_default());
    let is_known = |kind: &str| dimacs::GRAPH_KINDS.contains(&kind.to_ascii_lowercase().as_str());
    let is_edge = |words: &[&str]| matches!(words, ["e", u, v] if is_digits(u) && is_digits(v));
    match first[..] {
        ["p" | "P", kind, ref counts @ ..]
            if (is_known(kind) && (!counts.is_empty() || kind.starts_with("edge")))
                || (counts.len() >= 2
                    && !is_digits(kind)
                    && counts.iter().all(|word| is_digits(word))) =>
        {
            let is_bare = second.first().map_or(kind == "td", |word| is_digits(word));
            Some(if is_bare { Format::Pace } else { Format::Dimacs })
        }
        // The reader will say that the header is missing.
        _ => (is_edge(&first) && (is_edge(&second) || second.first() == Some(&"p")))
            .then_some(Format::Dimacs),
    }
}

enum Numbers {
    Sure(Format),
    DamagedMetis,
    Table,
}

/// Tells METIS, and Matrix Market with no banner, from an edge list: all are rows of numbers.
///
/// A damaged METIS file must not pass as an edge list. So rows of one width are an edge list unless
/// they are a valid METIS file, and ragged rows are METIS unless they are nearly an edge list.
fn bare_numbers(
    text: &str,
    by_extension: Option<Format>,
    control: &Control,
) -> Result<Numbers, ReadError> {
    let is_comment = |line: &&str| line.starts_with(metis::COMMENT_MARKS);
    let mut lines = Lines::of(text).map(str::trim).filter(|line| !is_comment(line));
    let Some(first) = lines.find(|line| !line.is_empty()) else { return Ok(Numbers::Table) };
    let first_words: Vec<_> = first.split_whitespace().take(5).collect();
    if let [rows, columns, entries] = first_words[..]
        && rows == columns
        && is_digits(rows)
        && entries.parse().is_ok_and(|entries: usize| {
            by_extension == Some(Format::MatrixMarket)
                || (entries > 1 && lines.clone().filter(|line| !line.is_empty()).count() == entries)
        })
        && lines.clone().take(100).all(|line| line.split_whitespace().nth(3).is_none())
        && !Header::parse(first).is_ok_and(|header| lines.clone().count() as u64 == header.vertices)
    {
        return Ok(Numbers::Sure(Format::MatrixMarket));
    }
    let is_named_metis = by_extension == Some(Format::Metis);
    let Ok(header) = Header::parse(first) else { return Ok(Numbers::Table) };

    let mut meter = control.unmetered();
    let header = header.fitted_to(lines.clone(), &mut meter)?;
    let first_width = first_words.len() as u64;
    let (mut rows, mut filled_rows, mut last_filled, mut like_first, mut pairs) = (0, 0, 0, 0, 0);
    let (mut arcs, mut fits) = (Arcs::default(), true);
    for line in lines {
        meter.charge(line.len() + 1)?;
        rows += 1;
        if !line.bytes().all(|byte| byte.is_ascii_digit() || b" \t.".contains(&byte)) {
            fits = false;
            if !is_named_metis && filled_rows == like_first {
                return Ok(Numbers::Table);
            }
        }
        let width = line.split_ascii_whitespace().count() as u64;
        if width > 0 {
            (filled_rows, last_filled) = (filled_rows + 1, rows);
            like_first += u64::from(width == first_width);
            pairs += u64::from(width == 2 || width == 3);
        }
        fits &= last_filled <= header.vertices
            && (rows > header.vertices || header.allows_width(width));
        if fits {
            for neighbor in header.neighbors(line) {
                neighbor.map_or_else(|| fits = false, |v| arcs.add(rows, v));
            }
        } else if filled_rows > MAX_ROWS_AFTER_MISMATCH
            && (last_filled > header.vertices || (like_first == filled_rows && !is_named_metis))
        {
            break;
        }
    }
    let is_valid_metis = fits
        && arcs.is_symmetric()
        && (arcs.count / 2 == header.edges || arcs.count == header.edges)
        && (rows == header.vertices || arcs.count > 0);
    let has_row_per_vertex = header.vertices > 2 && (last_filled..=rows).contains(&header.vertices);
    let is_metis = if is_valid_metis {
        true
    } else if like_first == filled_rows {
        is_named_metis && last_filled <= header.vertices
    } else {
        let is_nearly_edge_list = 2 * like_first.max(pairs) >= filled_rows;
        is_named_metis
            || fits
            || has_row_per_vertex
            || (!is_nearly_edge_list && header.vertices > 1)
    };
    Ok(match is_metis {
        true if is_valid_metis || is_named_metis => Numbers::Sure(Format::Metis),
        true => Numbers::DamagedMetis,
        false => Numbers::Table,
    })
}
