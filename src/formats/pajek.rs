//! Pajek: `*Vertices N` with a label for each, then sections of edges, arcs, lists or a matrix. A
//! project file (`.paj`) may hold several networks, and partitions and vectors between them.

use std::io::Write;

use super::context::ParseContext;
use super::error::{bail, excerpt};
use super::export::{Export, WriteResult};
use super::nodes::{Nodes, Role};
use super::words::{self, Lines, strip_prefix_in_any_case};
use super::{ReadError, dimacs, markup};
use crate::graph::{Adjacency, Vertex};

const COMMENT_MARKS: [char; 2] = ['%', '#'];
/// How far down the first `*Vertices` is looked for.
const MAX_TITLE_LINES: usize = 50;

pub(super) fn read(ctx: &mut ParseContext) -> Result<(), ReadError> {
    let mut lines = Lines::of(ctx.text);
    let nodes = Nodes::new(ctx, Some("label"));
    let mut network = Network { nodes, ..Network::default() };
    let mut section = None;
    // Partitions and vectors have a `*Vertices` line of their own.
    let (mut is_in_other_object, mut awaits_own_size, mut other_objects) = (false, false, 0);
    let mut titles = 0;
    ctx.graphs = 0;
    while let Some(line) = ctx.next_line(&mut lines, &COMMENT_MARKS)? {
        let Some(heading) = line.strip_prefix('*') else {
            match section {
                None => titles += 1,
                Some(Section::Unknown) if starts_with_two_numbers(line) => {
                    bail!(
                        "this may be an edge, in a section that is not known; head it `*Edges`, or remove it"
                    )
                }
                Some(Section::Skipped | Section::Unknown) => {}
                Some(Section::Vertices) => network.vertex(ctx, line)?,
                Some(Section::Edges { is_directed, is_list }) => {
                    edges(ctx, line, is_directed, is_list)?
                }
                Some(Section::Matrix) => network.matrix_row(ctx, line)?,
            }
            continue;
        };
        let mut words = heading.split_whitespace();
        let keyword = words.next().unwrap_or_default().to_ascii_lowercase();
        if keyword == "vertices" && !std::mem::take(&mut awaits_own_size) {
            is_in_other_object = false;
        }
        ctx.graphs += usize::from(keyword == "vertices" && !is_in_other_object);
        let is_wanted = !is_in_other_object && ctx.graphs == ctx.wanted_graph() + 1;
        section = Some(match &*keyword {
            "network" | "partition" | "vector" | "permutation" | "cluster" | "hierarchy" => {
                is_in_other_object = keyword != "network";
                awaits_own_size = ["partition", "vector", "permutation"].contains(&&*keyword);
                other_objects += u64::from(is_in_other_object);
                Section::Skipped
            }
            "vertices" if is_wanted => {
                network.size = words::count(words.next(), "the number of vertices")?;
                network.first_mode = words.next().and_then(|word| word.parse().ok()).unwrap_or(0);
                ctx.declare_vertices(1, network.size, 0)?;
                Section::Vertices
            }
            "vertices" => Section::Skipped,
            "edges" | "arcs" | "edgeslist" | "arcslist" | "matrix" => {
                if ctx.graphs == 0 {
                    bail!("edges come before `*Vertices`; add that line above them");
                }
                network.has_edge_section |= is_wanted;
                match &*keyword {
                    _ if !is_wanted => Section::Skipped,
                    "matrix" => network.start_matrix()?,
                    _ => Section::Edges {
                        is_directed: keyword.starts_with("arcs"),
                        is_list: keyword.ends_with("list"),
                    },
                }
            }
            _ if ["edgeslist", "arcslist", "matrix", "vertices"]
                .iter()
                .any(|it| it.starts_with(&keyword)) =>
            {
                bail!(
                    "{} is not a known section; correct it, or fetch the file again if it is cut off",
                    excerpt(line)
                )
            }
            _ => {
                other_objects += 1;
                Section::Unknown
            }
        });
    }
    if ctx.graphs == 0 {
        bail!("there is no `*Vertices`; check the path, or fetch the file again if it is cut off");
    }
    network.require_whole_matrix()?;
    if !network.has_edge_section && (1..network.size).contains(&network.described) {
        bail!(
            "the file ends within its {} vertices, so it is cut off; fetch it again",
            network.size
        );
    }
    ctx.warn_count("furtherData", other_objects, "partitions, vectors and other sections not read");
    ctx.warn_count("titleRows", titles, "lines above the first section skipped");
    if let Some(last) = ctx.builder.names().count().checked_sub(1) {
        network.nodes.mention(ctx, last as Vertex);
    }
    network.nodes.finish(ctx)
}

pub(super) fn is_start(text: &str) -> bool {
    let first = words::content(text, &COMMENT_MARKS).next().unwrap_or_default();
    ["*vertices", "*network", "*partition", "*vector", "*permutation", "*cluster", "*hierarchy"]
        .iter()
        .any(|keyword| strip_prefix_in_any_case(first, keyword).is_some())
}

pub(super) fn is_start_after_title(text: &str) -> bool {
    words::content(text, &COMMENT_MARKS).take(MAX_TITLE_LINES).any(|line| {
        let sizes = strip_prefix_in_any_case(line, "*vertices").unwrap_or_default();
        sizes.starts_with([' ', '\t']) && sizes.split_whitespace().all(words::is_digits)
    })
}

fn starts_with_two_numbers(line: &str) -> bool {
    line.split_whitespace().take(2).filter(|word| words::is_digits(word)).count() == 2
}

#[derive(Clone, Copy)]
enum Section {
    Vertices,
    Edges { is_directed: bool, is_list: bool },
    Matrix,
    Skipped,
    Unknown,
}

#[derive(Default)]
struct Network<'a> {
    nodes: Nodes<'a>,
    size: u64,
    /// In a two-mode network, how many vertices the first mode has.
    first_mode: u64,
    described: u64,
    has_edge_section: bool,
    /// The entries of the current matrix that are yet to come.
    entries: std::ops::Range<u64>,
}

impl Network<'_> {
    fn vertex(&mut self, ctx: &mut ParseContext, line: &str) -> Result<(), ReadError> {
        let words = quoted_words(line)?;
        let v = ctx.numbered_word(words.first().copied())?;
        self.nodes.declare(ctx, v);
        self.described += 1;
        let label = words.get(1).map(|&label| ("label", label));
        let others = words.windows(2).skip(2).map(|pair| (pair[0], pair[1]));
        for (key, value) in label.into_iter().chain(others) {
            match self.nodes.role_of(key) {
                Some(Role::Name) => {
                    self.nodes.set(ctx, v, Role::Name, &markup::unescaped(value))?
                }
                Some(role) => self.nodes.set(ctx, v, role, value)?,
                None => {}
            }
        }
        Ok(())
    }

    fn matrix_columns(&self) -> u64 {
        self.size.saturating_sub(self.first_mode)
    }

    fn start_matrix(&mut self) -> Result<Section, ReadError> {
        self.require_whole_matrix()?;
        let rows = if self.first_mode == 0 { self.size } else { self.first_mode };
        self.entries = 0..rows * self.matrix_columns();
        Ok(Section::Matrix)
    }

    fn matrix_row(&mut self, ctx: &mut ParseContext, line: &str) -> Result<(), ReadError> {
        for word in line.split_whitespace() {
            ctx.check_cancel()?;
            let Some(entry) = self.entries.next() else {
                bail!(
                    "{} does not fit the matrix; correct it, or the number of vertices",
                    excerpt(word)
                )
            };
            if ctx.is_entry(word)? {
                let (row, column) = (entry / self.matrix_columns(), entry % self.matrix_columns());
                ctx.matrix_edge(row as Vertex, (self.first_mode + column) as Vertex, Some(word))?;
                ctx.directed_edges += u64::from(self.first_mode == 0);
            }
        }
        Ok(())
    }

    fn require_whole_matrix(&self) -> Result<(), ReadError> {
        if !self.entries.is_empty() {
            bail!("the matrix lacks entries, so it is cut off; fetch the file again");
        }
        Ok(())
    }
}

fn edges(
    ctx: &mut ParseContext,
    line: &str,
    is_directed: bool,
    is_list: bool,
) -> Result<(), ReadError> {
    let mut words = line.split_whitespace();
    // In a network of several relations, a line may start with its relation, as in `2:`.
    let first = words.next().filter(|word| !word.ends_with(':')).or_else(|| words.next());
    let u = ctx.numbered_word(first)?;
    let mut join = |word: Option<&str>, value: Option<&str>| {
        ctx.check_cancel()?;
        ctx.directed_edges += u64::from(is_directed);
        ctx.weighted_edges += u64::from(value.is_some());
        let v = ctx.numbered_word(word)?;
        let cost = ctx.costs.of_value(value);
        if ctx.filter.keeps_value(value.or(Some("1")))? {
            ctx.edge(u, v, cost)?;
        }
        Ok(())
    };
    if is_list {
        return words.try_for_each(|word| join(Some(word.trim_start_matches('-')), None));
    }
    join(words.next(), words.next().filter(|word| words::is_number(word)))
}

fn quoted_words(mut line: &str) -> Result<Vec<&str>, ReadError> {
    let mut words = Vec::new();
    while !line.is_empty() {
        let split = match line.strip_prefix('"') {
            // A quote inside a label is not escaped, so the closing one is the one before a blank.
            Some(quoted) => quoted
                .match_indices('"')
                .map(|(end, _)| (&quoted[..end], &quoted[end + 1..]))
                .find(|(_, rest)| rest.chars().next().is_none_or(char::is_whitespace)),
            None => line.split_once(char::is_whitespace).or(Some((line, ""))),
        };
        let Some((word, rest)) = split else {
            bail!("a quote is never closed; close it, or fetch the file again if it is cut off")
        };
        words.push(word);
        line = rest.trim_start();
    }
    Ok(words)
}

pub(super) fn write(export: &mut Export) -> WriteResult {
    let graph = export.graph;
    export.warn_weights_dropped();
    writeln!(export.out, "*Vertices {}", graph.csr.vertex_count())?;
    for v in graph.csr.vertices() {
        let name = graph.name(v).text();
        let looks_escaped = markup::unescaped(&name) != name;
        let is_special =
            |c: char| c == '"' || c == '\\' || c.is_control() || (c == '&' && looks_escaped);
        writeln!(export.out, "{} \"{}\"", v + 1, markup::numbered(&name, is_special))?;
    }
    writeln!(export.out, "*Edges")?;
    dimacs::write_edges(export, "", &graph.csr.vertices().map(|v| v + 1).collect::<Vec<_>>())
}
