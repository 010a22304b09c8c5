//! Completion of names, and in a plan of the colours that fit. It works in a half-typed file too.

use std::collections::BTreeSet;

use gen_lsp_types::{
    CompletionItem, CompletionItemKind, CompletionItemTextEdit, CompletionList,
    TextDocumentPositionParams, TextEdit,
};

use super::open_job::OpenJob;
use super::plan;
use super::rename::names;
use super::words::load;
use super::workspace::{View, Workspace};
use crate::api::{Name, NameKind, Placement, Shape, Span, Syntax};

/// With more, the editor asks again as the user types on.
const MAX_ITEMS: usize = 1000;
/// How many names at the top of a table are looked at, to tell what a column holds.
const SAMPLE_MENTIONS: usize = 50;

/// A word to offer, and what to say beside it.
type Offer = (String, Option<String>);

pub fn complete(workspace: &Workspace, params: TextDocumentPositionParams) -> CompletionList {
    let view = workspace.view(&params.text_document.uri);
    view.and_then(|view| list(view, view.text.exact_offset(params.position)?)).unwrap_or_default()
}

fn list(view: View, offset: usize) -> Option<CompletionList> {
    let (positions, content) = (&view.source?.positions, &view.text.content);
    let syntax = Some(positions.syntax).filter(|&syntax| syntax != Syntax::Other)?;
    let line = view.text.line_at(offset);
    let cells = split(syntax, content, line);
    let column = cells.iter().position(|cell| offset <= cell.end)?;
    // A list within one cell has several names.
    let inner = positions
        .mention_at(offset)
        .filter(|_| positions.header.is_none())
        .map(|mention| &mention.span)
        .filter(|span| span.len() + 2 < cells[column].len());
    let span = inner.unwrap_or(&cells[column]);
    let span = span.start.min(offset)..span.end;
    let typed = content[span.start..offset].trim_start_matches('"').to_lowercase();
    let (kind, offers) = match &positions.header {
        Some(header) if offset <= header.span.end => return None,
        Some(header) if column == header.columns[1] => {
            let vertex =
                Name::from_word(content[cells.get(header.columns[0])?.clone()].trim_matches('"'));
            let vertex = view.row_at(offset).map_or(&vertex, |row| &row.vertex);
            (CompletionItemKind::EnumMember, values(view, vertex, &typed)?)
        }
        Some(header) if column != header.columns[0] => return None,
        _ if Some(view.path) == view.job.colors_path() => return None,
        _ => {
            let is_in_column = |span: &Span| {
                let cells = split(syntax, content, view.text.line_at(span.start));
                cells.iter().position(|cell| span.start <= cell.end) == Some(column)
            };
            let mut sample = positions.mentions.iter().take(SAMPLE_MENTIONS);
            let like = positions.mention_at(offset).or(sample.find(|it| is_in_column(&it.span)));
            let kind = like.map_or(NameKind::Vertex, |mention| mention.kind);
            (CompletionItemKind::Value, known_names(view, kind, offset, &typed))
        }
    };
    let item = |(rank, (word, detail)): (usize, Offer)| CompletionItem {
        kind: Some(kind),
        detail,
        sort_text: Some(format!("{rank:04}")),
        filter_text: content[span.clone()].starts_with('"').then(|| format!("\"{word}")),
        text_edit: Some(CompletionItemTextEdit::TextEdit(TextEdit {
            range: view.text.range(&span),
            new_text: if inner.is_some() {
                positions.respell(&span, &word).1
            } else {
                syntax.spell(&word)
            },
        })),
        label: word,
        ..CompletionItem::default()
    };
    let follows_typing = kind == CompletionItemKind::Value || !view.job.is_plan(view.path);
    let is_incomplete = offers.len() > MAX_ITEMS || follows_typing;
    let items = offers.into_iter().take(MAX_ITEMS).enumerate().map(item).collect();
    Some(CompletionList { is_incomplete, items, ..CompletionList::default() })
}

/// The cells or words of a line that is being typed, and so may have an open quote. Where any run
/// of marks parts two words, there is also an empty word at the end.
fn split(syntax: Syntax, content: &str, line: Span) -> Vec<Span> {
    let is_mark = |letter: char| match syntax {
        Syntax::Table(' ') => letter.is_whitespace(),
        Syntax::Table(separator) => letter == separator,
        _ => !(letter.is_alphanumeric() || "_.\"".contains(letter)),
    };
    let has_empty_cells = matches!(syntax, Syntax::Table(separator) if separator != ' ');
    let (mut cells, mut start, mut is_quoted) = (Vec::new(), line.start, false);
    for (at, letter) in content[line.clone()].char_indices().map(|(at, it)| (line.start + at, it)) {
        is_quoted ^= letter == '"';
        if !is_quoted && is_mark(letter) {
            cells.extend(
                Some(start..at)
                    .filter(|cell| has_empty_cells || syntax == Syntax::Dot || !cell.is_empty()),
            );
            start = at + letter.len_utf8();
        } else if at == start && letter == ' ' {
            start += 1;
        }
    }
    cells.push(start..line.end);
    cells
}

/// The names that hold `typed`, those that start with it first. In a plan, only those with no row.
fn known_names(
    View { job, source, path, .. }: View,
    kind: NameKind,
    offset: usize,
    typed: &str,
) -> Vec<Offer> {
    let is_graph = job.is_graph(path);
    let read = job.graph.sources.iter().map(|source| source.positions.names(kind));
    let last = job.last_graph.iter().map(|graph| names(graph, kind));
    let mut all = BTreeSet::new();
    for table in read.filter(|_| job.graph.outcome.is_err()).chain(last) {
        let names = (0..table.slot_count() as u32).filter_map(|slot| table.get(slot));
        let ranked = |name: &Name| {
            Some((name.text().to_lowercase().find(typed)? > 0, Name::from_word(&name.text())))
        };
        all.extend(names.filter_map(ranked));
    }
    let positions = source.map(|source| &source.positions);
    let is_wanted = |name: &Name| {
        let Some(positions) = positions else { return true };
        let is_at_cursor =
            positions.mention_at(offset).is_some_and(|it| positions.name(it) == name);
        match is_graph {
            // What is being typed has become a name too.
            true => !is_at_cursor || positions.mentions_of(kind, name).nth(1).is_some(),
            false => {
                !job.is_plan(path) || is_at_cursor || positions.names(kind).find(name).is_none()
            }
        }
    };
    let wanted = all.iter().map(|(_, name)| name).filter(|name| is_wanted(name));
    wanted.take(MAX_ITEMS + 1).map(|name| (name.text().into(), None)).collect()
}

/// For the second column of a plan or of the pins.
fn values(View { job, path, .. }: View, vertex: &Name, typed: &str) -> Option<Vec<Offer>> {
    let words = |words: &[&str]| Some(words.iter().map(|&word| (word.into(), None)).collect());
    match (job.problem().spec().shape, job.is_plan(path)) {
        (Shape::Colors, true) => fitting_colors(&plan::readable_part(job)?, vertex),
        (Shape::Colors, false) => color_pins(job, typed),
        (Shape::Vertices, true) => words(&["1", "0"]),
        (Shape::Vertices, false) => words(&["in", "out"]),
        (Shape::Triangles, true) => None,
        (Shape::Triangles, false) => words(&["out"]),
    }
}

fn fitting_colors(solution: &Placement, vertex: &Name) -> Option<Vec<Offer>> {
    let offer = |color| (solution.color_name(color), load(solution, color));
    Some(solution.free_colors(vertex)?.into_iter().map(offer).collect())
}

/// An assignment's colours and the words that start a rule or, after such a word, what may follow.
fn color_pins(job: &OpenJob, typed: &str) -> Option<Vec<Offer>> {
    let listed = job.colors.as_ref().and_then(|colors| colors.value()).cloned();
    let palette = job.flags().options(listed).options.colors?;
    let name =
        |color: usize| palette.names().map_or(color.to_string(), |names| names[color].to_string());
    let colors = (0..palette.count()).map(name);
    let offers: Vec<String> = match typed.split_once(' ') {
        Some((word @ ("only" | "not"), _)) => {
            colors.map(|color| format!("{word} {color}")).collect()
        }
        Some((word @ ("with" | "after"), rest)) => {
            let graph = job.graph.value()?;
            let names = graph.csr.vertices().map(|v| graph.name(v).text());
            let names = names.filter(|name| name.to_lowercase().contains(rest.trim_start()));
            names.take(MAX_ITEMS + 1).map(|name| format!("{word} {name}")).collect()
        }
        _ => colors.chain(["only", "not", "with", "after"].map(String::from)).collect(),
    };
    Some(offers.into_iter().map(|offer| (offer, None)).collect())
}
