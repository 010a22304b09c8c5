//! The layout `edges`: a row for each edge.

use fixedbitset::FixedBitSet;

use super::cell_names::CellNames;
use super::header::Table;
use super::origin::has_own_header;
use super::qualified_names::Qualifier;
use super::row_filter::{RowCosts, RowFilter};
use super::rows::{BLANKS, Row};
use super::writer::BARE_EDGE_LIST;
use super::{ends, headings, plain_edges};
use crate::formats::context::{ParseContext, is_edge_weight};
use crate::formats::error::{bail, excerpt};
use crate::formats::words::{Lines, is_measure, is_number};
use crate::formats::{NameKind, ReadError};
use crate::graph::Vertex;
use crate::message::message;

pub(super) fn read<'a>(ctx: &mut ParseContext<'a>, table: Table<'a>) -> Result<(), ReadError> {
    let mut edges = Edges::new(ctx, &table)?;
    ctx.has_pairs = true;
    let may_be_plain = edges.ends == [0, 1]
        && edges.qualifier.is_none()
        && ctx.filter.condition.is_none()
        && ctx.costs.wanted.is_none()
        && ctx.recorder.is_none()
        && table.rows.separator.is_ascii();
    table.rows.clone().for_each(ctx, |ctx, row, rows| {
        // A bad row must not set the width that later rows are held to.
        let widths = (edges.narrowest, edges.widest);
        edges.edge(ctx, row).inspect_err(|_| (edges.narrowest, edges.widest) = widths)?;
        if may_be_plain && row.width == 2 && edges.widest == 2 {
            let between = match rows.separator {
                BLANKS if row.first_blank() == Some(b'\t') => b'\t',
                separator => separator as u8,
            };
            let lines = &mut rows.lines;
            edges.rows += plain_edges::read_numbers(ctx, lines, between)?;
            edges.rows +=
                plain_edges::read_words(ctx, lines, between, table.heading(0), &mut edges.names)?;
        }
        Ok(())
    })?;
    edges.finish(ctx)
}

struct Edges<'a> {
    table: &'a Table<'a>,
    ends: [usize; 2],
    /// Whether the ends were given or recognised, and are not just the first two columns.
    are_ends_known: bool,
    names: CellNames,
    qualifier: Option<Qualifier>,
    filter: RowFilter,
    costs: RowCosts,
    /// The columns whose numbers are taken for edge weights.
    weight_columns: Vec<usize>,
    direction_column: Option<usize>,
    /// An index, or a compared column that is not a weight.
    other_columns_read: usize,
    rows: u64,
    rows_with_more: u64,
    rows_lacking_an_end: u64,
    total_rows: u64,
    narrowest: usize,
    widest: usize,
}

impl<'a> Edges<'a> {
    fn new(ctx: &mut ParseContext, table: &'a Table<'a>) -> Result<Self, ReadError> {
        let (ends, are_ends_known) = ends::of_edges(ctx, table)?;
        ctx.vertex_columns = table.header.is_some().then(|| ends.into());
        let headed = |is_wanted: &dyn Fn(&str) -> bool| {
            let others =
                (0..table.header.as_ref().map_or(0, |it| it.width)).filter(|it| !ends.contains(it));
            others.filter(|&it| is_wanted(&headings::plain(table.heading(it)))).collect::<Vec<_>>()
        };
        let after_ends = ends[0].max(ends[1]).saturating_add(1);
        let filter = RowFilter::new(ctx, table, after_ends)?;
        let mut weight_columns = headed(&is_edge_weight);
        let costs = RowCosts::new(ctx, table, after_ends)?;
        weight_columns.extend(costs.column);
        if weight_columns.is_empty() {
            weight_columns.push(after_ends);
        }
        let is_spaced_pair =
            |row: &Row| row.is_spaced && row.width == 2 && row.first_blank() == Some(b' ');
        let may_be_own = has_own_header(ctx.text)
            || (table.header.is_none() && table.sample.iter().all(is_spaced_pair));
        let has_index = ends == [1, 2] && headings::is_index(table.heading(0));
        Ok(Edges {
            table,
            ends,
            are_ends_known,
            names: CellNames::new(ctx, may_be_own, &table.sample, |column| ends.contains(&column)),
            qualifier: Qualifier::find(ctx, table, ends)?,
            direction_column: headed(&|heading| heading == "type" || heading == "directed").pop(),
            other_columns_read: usize::from(has_index) + filter.column_count(),
            filter,
            costs,
            weight_columns,
            rows: 0,
            rows_with_more: 0,
            rows_lacking_an_end: 0,
            total_rows: 0,
            narrowest: usize::MAX,
            widest: 0,
        })
    }

    fn edge(&mut self, ctx: &mut ParseContext, row: &Row) -> Result<(), ReadError> {
        if self.rows > 0
            && self.table.is_header_again(row)
            && headings::sure_ends(&row.cells).is_some()
        {
            return Ok(());
        }
        let is_unfinished = row.position + row.text.len() == ctx.text.len();
        if self.ends.iter().any(|&column| column >= row.width) {
            bail!(
                "an edge needs two ends, but the row has only {}; complete it, set {DELIMITER}, \
                 {COLUMNS} or {LAYOUT}, or fetch the file again if it is cut off",
                excerpt(&row.cells.join(" "))
            );
        }
        if is_unfinished && self.rows > 2 && row.width < self.narrowest {
            bail!(
                "the last row is short, so the file is cut off; fetch it again, or complete the row"
            );
        }
        (self.narrowest, self.widest) = (self.narrowest.min(row.width), self.widest.max(row.width));
        self.rows += 1;
        if row.cells.len() > 2 {
            self.further_cells(ctx, row)?;
        } else if self.widest > row.width.max(3)
            && self.table.header.is_none()
            && !self.are_ends_known
        {
            bail!(
                "the row has {} cells and an earlier one has {}, which may be further neighbours or \
                 the rest of a name; give each edge its own row, or set {LAYOUT} or {COLUMNS}",
                row.width,
                self.widest
            );
        }
        let ends = self.ends.map(|column| row.cell(column));
        if ends[1].is_empty() && row.filled() > 1 && headings::is_total(ends[0]) {
            self.total_rows += 1;
            ctx.mark("totalRows");
            return Ok(());
        }
        match (self.end(ctx, row, 0)?, self.end(ctx, row, 1)?) {
            (Some(u), Some(v)) if self.filter.keeps(ctx, row)? => {
                self.costs.edge(ctx, row, u, v)?
            }
            (Some(_), Some(_)) => {}
            _ => {
                self.rows_lacking_an_end += 1;
                ctx.mark("missingEnds");
            }
        }
        Ok(())
    }

    fn end(
        &mut self,
        ctx: &mut ParseContext,
        row: &Row,
        end: usize,
    ) -> Result<Option<Vertex>, ReadError> {
        let column = self.ends[end];
        let Some(qualifier) = &self.qualifier else { return self.names.vertex(ctx, row, column) };
        let name = if row.cell(column) == "." {
            Some(".".into())
        } else {
            self.names.name(row, column)?
        };
        let v = name.map(|name| ctx.builder.word(&qualifier.apply(row, end, &name))).transpose()?;
        Ok(v.inspect(|&v| ctx.mention(NameKind::Vertex, v, || row.unquoted(column))))
    }

    fn finish(self, ctx: &mut ParseContext) -> Result<(), ReadError> {
        let [first, second] = self.ends.map(|column| self.table.describe(column));
        let what = message!(
            "rows whose further cells were ignored (the ends are in columns {first} and {second}; {COLUMNS} picks others)"
        );
        ctx.warn_count("extraColumns", self.rows_with_more, what);
        let what = "rows that lack an end, and so name a vertex but no edge";
        ctx.warn_count("missingEnds", self.rows_lacking_an_end, what);
        ctx.warn_count("totalRows", self.total_rows, "rows of totals skipped");
        if self.may_be_memberships(ctx)? {
            ctx.warn("layout", ends::memberships_advice() + "; if it is an edge, to edges");
        }
        if !ctx.text.starts_with(BARE_EDGE_LIST) {
            self.names.warn(ctx);
        }
        read_opening_comments(ctx, self.rows)
    }

    /// Whether the table has columns that no heading marks as ends, share no name, and repeat names.
    fn may_be_memberships(&self, ctx: &mut ParseContext) -> Result<bool, ReadError> {
        let header = self.table.header.as_ref();
        let is_of_edges = header.map_or(self.table.rows.separator == BLANKS, |header| {
            headings::sure_ends(&header.cells).or(headings::likely_ends(&header.cells)).is_some()
        });
        if is_of_edges || ctx.options.layout.is_some() {
            return Ok(false);
        }
        let (edges, mut meter) = (ctx.builder.edges(), ctx.control.unmetered());
        let mut sides = [(); 2].map(|()| FixedBitSet::with_capacity(ctx.builder.names().count()));
        for &(u, v) in edges {
            meter.charge(1)?;
            if sides[1][u as usize] || sides[0][v as usize] {
                return Ok(false);
            }
            sides[0].insert(u as usize);
            sides[1].insert(v as usize);
        }
        let repeating = sides.iter().filter(|side| (2..edges.len()).contains(&side.count_ones(..)));
        Ok(repeating.count() > usize::from(header.is_none()))
    }

    fn further_cells(&mut self, ctx: &mut ParseContext, row: &Row) -> Result<(), ReadError> {
        let third = row.cell(2);
        if third.starts_with('{') && self.ends == [0, 1] {
            ctx.weighted_edges += u64::from(third.split(['\'', '"']).any(is_edge_weight));
            return Ok(());
        }
        let is_weighted = self.weight_columns.iter().any(|&column| is_measure(row.cell(column)));
        if !self.are_ends_known {
            self.refuse_split_names(row, is_weighted)?;
        }
        let direction = self.direction_column.map_or("", |column| row.cell(column));
        let is_directed =
            ["directed", "true", "1"].iter().any(|word| word.eq_ignore_ascii_case(direction));
        ctx.directed_edges += u64::from(is_directed);
        ctx.weighted_edges += u64::from(is_weighted);
        let understood = 2
            + usize::from(is_weighted)
            + usize::from(is_directed || direction.eq_ignore_ascii_case("undirected"));
        if row.filled() > understood + self.other_columns_read {
            self.rows_with_more += 1;
            // Where the header has such columns, the warning is about the whole table.
            if self.table.header.as_ref().is_some_and(|header| row.width > header.width) {
                ctx.mark("extraColumns");
            }
        }
        Ok(())
    }

    /// Refuses cells that may be the rest of a name, or further neighbours.
    fn refuse_split_names(&self, row: &Row, is_weighted: bool) -> Result<(), ReadError> {
        let is_ambiguous = match &self.table.header {
            Some(header) => row.cells.len() > header.width.max(2 + usize::from(is_weighted)),
            None if self.narrowest < self.widest => self.widest > 3 || !is_weighted,
            None => {
                row.is_spaced && !is_weighted && !(is_number(row.cell(0)) && is_number(row.cell(1)))
            }
        };
        let is_arrow = row.cell(1).bytes().all(|byte| b"-<>".contains(&byte)) && row.is_spaced;
        if is_ambiguous || is_arrow {
            bail!(
                "the row's {} cells do not say which two are the edge's ends; put quotes round a \
                 name that holds a blank or the separator, give each edge its own row, or set \
                 {COLUMNS}, {DELIMITER} or {LAYOUT}",
                row.cells.len()
            );
        }
        Ok(())
    }
}

/// SNAP and KONECT say in comments whether a graph is directed, and SNAP how many edges it has.
fn read_opening_comments(ctx: &mut ParseContext, listed: u64) -> Result<(), ReadError> {
    for comment in Lines::of(ctx.text).take(20).map_while(|line| line.strip_prefix(['#', '%'])) {
        let words: Vec<_> = comment.split_whitespace().take(4).collect();
        match words[..] {
            ["Directed" | "asym", ..] => ctx.directed_edges = listed,
            ["Nodes:", _, "Edges:", edges]
                if edges.parse().is_ok_and(|edges: u64| edges > listed && edges != 2 * listed) =>
            {
                let mismatch =
                    format!("a comment promises {edges} edges and the file lists {listed}");
                // A list that was thinned on purpose keeps its comments, but it ends with a whole line.
                if !ctx.text.ends_with('\n') {
                    ctx.move_to_offset(ctx.text.len())?;
                    bail!("{mismatch}, so it is cut off; fetch it again, or remove the comment");
                }
                ctx.warn("edgeCount", message!("{mismatch}; it may be cut off"));
            }
            _ => {}
        }
    }
    Ok(())
}
