//! The most disjoint triangles in a cograph, by dynamic programming on its cotree.
//!
//! For a subgraph and a number of triangles, the table holds the most disjoint edges beside them.
//! In a join, a triangle inside each side can be traded for two that cross, so one side has none. A
//! subgraph with d neighbours outside gives up at most 2d triangles, so each table keeps only that
//! many rows. Cubic in n at worst.

use crate::classes::cograph::Cotree;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex};

pub fn most(graph: &Csr, meter: &mut Meter) -> Result<Vec<[Vertex; 3]>, Stopped> {
    let tables = tabulate(&Cotree::of(graph, meter)?, graph.vertex_count(), meter)?;
    let mut chosen = vec![0; tables.len()];
    for (at, table) in tables.iter().enumerate().rev() {
        if let Source::Pair { halves, .. } = table.source {
            let picks = table.rows[chosen[at]].picks;
            (0..2).for_each(|side| chosen[halves[side]] = picks[side]);
        }
    }
    let (mut triangles, mut spare) = (Vec::new(), Vec::<Spare>::new());
    for (table, &row) in tables.iter().zip(&chosen) {
        let own = match table.source {
            Source::Leaf(v) => Spare { edges: Vec::new(), singles: vec![v] },
            Source::Pair { halves, is_join } => {
                let mut sides = halves.map(|half| std::mem::take(&mut spare[half]));
                let crossing = table.rows[row].crossing;
                let bases = [0, 1].map(|side| sides[side].take_edges(crossing[side]));
                for (side, bases) in bases.into_iter().enumerate() {
                    triangles.extend(
                        bases.into_iter().map(|[a, b]| [a, b, sides[1 - side].take_vertex()]),
                    );
                }
                Spare::merged(sides, is_join)
            }
        };
        spare.push(own);
    }
    Ok(triangles)
}

struct Table {
    size: usize,
    source: Source,
    /// By falling number of triangles.
    rows: Vec<Row>,
}

#[derive(Clone, Copy)]
enum Source {
    Leaf(Vertex),
    Pair { halves: [usize; 2], is_join: bool },
}

#[derive(Clone, Copy, Default)]
struct Row {
    triangles: usize,
    edges: usize,
    /// The row of each half, and how many crossing triangles have their edge in it.
    picks: [usize; 2],
    crossing: [usize; 2],
}

/// Tables for a binary version of the cotree, each after those of its halves.
fn tabulate(cotree: &Cotree, n: usize, meter: &mut Meter) -> Result<Vec<Table>, Stopped> {
    let order = cotree.top_down();
    let (mut sizes, mut outside) = (vec![1; cotree.node_count()], vec![0; cotree.node_count()]);
    for &node in order.iter().rev().filter(|&&node| node as usize >= n) {
        sizes[node as usize] =
            cotree.children(node).iter().map(|&child| sizes[child as usize]).sum();
    }
    let reach = |outside: &[usize], node: u32, size: usize| {
        outside[node as usize] + if cotree.is_join(node) { sizes[node as usize] - size } else { 0 }
    };
    for &node in &order {
        for &child in cotree.children(node) {
            outside[child as usize] = reach(&outside, node, sizes[child as usize]);
        }
    }
    let (mut tables, mut table_of) = (Vec::new(), vec![0; cotree.node_count()]);
    for &node in order.iter().rev() {
        let mut waiting: std::collections::VecDeque<usize> =
            cotree.children(node).iter().map(|&child| table_of[child as usize]).collect();
        if waiting.is_empty() {
            tables.push(Table { size: 1, source: Source::Leaf(node), rows: vec![Row::default()] });
        }
        while let (Some(a), Some(b)) = (waiting.pop_front(), waiting.pop_front()) {
            let (is_join, size) = (cotree.is_join(node), tables[a].size + tables[b].size);
            let mut rows = combined([&tables[a], &tables[b]], is_join, meter)?;
            rows.truncate(2 * reach(&outside, node, size) + 1);
            waiting.push_back(tables.len());
            tables.push(Table { size, source: Source::Pair { halves: [a, b], is_join }, rows });
        }
        table_of[node as usize] = tables.len() - 1;
    }
    Ok(tables)
}

fn combined(halves: [&Table; 2], is_join: bool, meter: &mut Meter) -> Result<Vec<Row>, Stopped> {
    let mut best = rustc_hash::FxHashMap::<usize, Row>::default();
    let mut offer = |row: Row| {
        let known = best.entry(row.triangles).or_insert(row);
        *known = if row.edges > known.edges { row } else { *known };
    };
    let least = halves.map(|half| half.rows.len() - 1);
    for picks in (0..=least[0]).flat_map(|a| (0..=least[1]).map(move |b| [a, b])) {
        meter.charge(1)?;
        let [a, b] = [0, 1].map(|side| halves[side].rows[picks[side]]);
        let triangles = a.triangles + b.triangles;
        if !is_join {
            offer(Row { triangles, edges: a.edges + b.edges, picks, crossing: [0, 0] });
            continue;
        }
        if a.triangles > 0 && b.triangles > 0 {
            continue;
        }
        let free = [halves[0].size - 3 * a.triangles, halves[1].size - 3 * b.triangles];
        for x in 0..=a.edges.min(free[1]) {
            for y in 0..=b.edges.min(free[0] - 2 * x).min((free[1] - x) / 2) {
                meter.charge(4)?;
                let left = [(free[0] - 2 * x - y, a.edges - x), (free[1] - x - 2 * y, b.edges - y)];
                let (fewer, more) = (left[0].min(left[1]), left[0].max(left[1]));
                let edges = fewer.0 + more.1.min((more.0 - fewer.0) / 2);
                offer(Row { triangles: triangles + x + y, edges, picks, crossing: [x, y] });
            }
        }
    }
    let mut rows: Vec<Row> = best.into_values().collect();
    rows.sort_by_cached_key(|row| std::cmp::Reverse(row.triangles));
    Ok(rows)
}

/// The vertices of a subgraph that are in no triangle yet, matched as far as they can be.
#[derive(Default)]
struct Spare {
    edges: Vec<[Vertex; 2]>,
    singles: Vec<Vertex>,
}

impl Spare {
    fn size(&self) -> usize {
        2 * self.edges.len() + self.singles.len()
    }

    fn take_edges(&mut self, count: usize) -> Vec<[Vertex; 2]> {
        self.edges.split_off(self.edges.len() - count)
    }

    fn take_vertex(&mut self) -> Vertex {
        if self.singles.is_empty() {
            self.singles.extend(self.edges.pop().into_iter().flatten());
        }
        self.singles.pop().expect("the table counted this vertex")
    }

    fn merged(mut sides: [Spare; 2], is_join: bool) -> Spare {
        sides.sort_by_cached_key(Spare::size);
        let [mut smaller, mut larger] = sides;
        if is_join {
            let across = (0..smaller.size()).map(|_| [smaller.take_vertex(), larger.take_vertex()]);
            smaller.edges = across.collect();
        }
        larger.edges.append(&mut smaller.edges);
        larger.singles.append(&mut smaller.singles);
        larger
    }
}
