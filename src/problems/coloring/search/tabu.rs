//! TabuCol (Hertz and de Werra, Computing 1987), with the tenure of Galinier and Hao (J. Comb. Optim.
//! 1999): with a fixed number of colours, keep recolouring the vertex that removes the most
//! conflicts, and forbid its return for a while.
//!
//! A table counts the neighbours of each colour at each vertex. Its cells have 16 bits and its rows
//! are whole vector registers, so the best colour for a vertex takes a few instructions to find. A
//! step costs that for each conflicting vertex, and one look at each neighbour of the one that moves.

use fastrand::Rng;
use multiversion::multiversion;

use super::moves::{LANES, Moves, NEVER, Register};
use crate::algo::color_tenure;
use crate::algo::tuning::MAX_TABLE_CELLS;
use crate::control::Meter;
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex};
use crate::problems::coloring::tuning::TABU_WINDOW;

/// In place of a number of registers that is known when compiling.
const ANY_LENGTH: usize = 0;
/// Counts and tenures stay below this, and the clock is set back when it gets here.
const LIMIT: i16 = 1 << 14;

/// Whether the table is small enough.
pub fn has_room(vertex_count: usize, color_count: u32) -> bool {
    vertex_count * (color_count as usize).next_multiple_of(LANES) <= MAX_TABLE_CELLS
}

/// Whether there is room for the table, and its counts fit in their cells.
pub fn suits(graph: &Csr, color_count: u32) -> bool {
    has_room(graph.vertex_count(), color_count)
        && graph.vertices().all(|v| graph.degree(v) < LIMIT as usize)
}

/// Makes up to `steps` moves, leaves in `colors` the last of the best colourings seen, and returns
/// the number of its edges whose ends have one colour.
pub fn tabu_search(
    graph: &Csr,
    colors: &mut [u32],
    color_count: u32,
    steps: i32,
    rng: &mut Rng,
    meter: &mut Meter,
) -> usize {
    let table = &mut Table::new(graph, colors, color_count);
    meter.spend(2 * graph.edge_count() + table.counts.len() * LANES / 4);
    // Short rows are much faster where the compiler knows their length.
    match table.registers {
        1 => search::<1>(table, graph, colors, steps, rng, meter),
        2 => search::<2>(table, graph, colors, steps, rng, meter),
        3 => search::<3>(table, graph, colors, steps, rng, meter),
        _ => search::<ANY_LENGTH>(table, graph, colors, steps, rng, meter),
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn search<const REGISTERS: usize>(
    table: &mut Table,
    graph: &Csr,
    colors: &mut [u32],
    steps: i32,
    rng: &mut Rng,
    meter: &mut Meter,
) -> usize {
    let registers = if REGISTERS == ANY_LENGTH { table.registers } else { REGISTERS };
    let mut fewest = table.conflicts;
    // The vertices on which `colors` may be out of date.
    let mut moved: Vec<Vertex> = Vec::new();
    for _ in 0..steps {
        if table.conflicts == 0 {
            break;
        }
        table.tick();
        let record = (fewest - table.conflicts).max(-i32::from(LIMIT)) as i16;
        let (v, least) = table.best_vertex(registers, record, rng);
        let looks = table.conflicting.len().min(TABU_WINDOW);
        if !meter.spend(16 + looks * (2 + registers) / 2 + 2 * graph.degree(v) / 3) {
            break;
        }
        if least == NEVER {
            continue;
        }
        let color = table.color_with_count(registers, v, least, record, rng);
        table.recolor(registers, graph, v, color, rng);
        if moved.len() < colors.len() {
            moved.push(v);
        }
        if table.conflicts <= fewest {
            fewest = table.conflicts;
            if moved.len() == colors.len() {
                colors.copy_from_slice(&table.colors);
                moved.clear();
            }
            moved.drain(..).for_each(|v| colors[v as usize] = table.colors[v as usize]);
        }
    }
    fewest as usize
}

/// The methods of a step take `registers` as an argument, so that it can be a constant.
struct Table {
    colors: Vec<u32>,
    /// The length of a vertex's row.
    registers: usize,
    /// For each vertex and colour: the neighbours that have it, and when the move is allowed again.
    counts: Vec<Register>,
    allowed_at: Vec<Register>,
    clock: i16,
    conflicts: i32,
    /// The vertices that have a neighbour of their own colour, each with the number of those.
    conflicting: Vec<(Vertex, i16)>,
    /// The place of each vertex in that list.
    places: Vec<u32>,
    /// Room for the neighbours whose conflicts a move changes.
    affected: Vec<Vertex>,
}

impl Table {
    fn new(graph: &Csr, colors: &[u32], color_count: u32) -> Self {
        let (n, registers) = (colors.len(), (color_count as usize).div_ceil(LANES));
        let mut table = Table {
            colors: colors.to_vec(),
            registers,
            counts: vec![[0; LANES]; n * registers],
            allowed_at: vec![[0; LANES]; n * registers],
            clock: 0,
            conflicts: 0,
            conflicting: Vec::new(),
            places: vec![NO_VERTEX; n],
            affected: vec![0; n],
        };
        for v in graph.vertices() {
            let (counts, own) = (cells(&mut table.counts, registers, v), colors[v as usize]);
            graph.neighbors(v).for_each(|u| counts[colors[u as usize] as usize] += 1);
            counts[color_count as usize..].fill(NEVER);
            table.conflicts += i32::from(counts[own as usize]);
            cells(&mut table.allowed_at, registers, v)[own as usize] = NEVER;
            table.list_conflicts(registers, v);
        }
        table.conflicts /= 2;
        table
    }

    #[inline(always)]
    fn tick(&mut self) {
        self.clock += 1;
        if self.clock == LIMIT {
            self.clock = 0;
            for time in self.allowed_at.as_flattened_mut() {
                *time = if *time == NEVER { NEVER } else { (*time - LIMIT).max(0) };
            }
        }
    }

    #[inline(always)]
    fn moves(&self, registers: usize, v: Vertex, aspiration: i16) -> Moves<'_> {
        let row = v as usize * registers..(v as usize + 1) * registers;
        let (counts, allowed_at) = (&self.counts[row.clone()], &self.allowed_at[row]);
        Moves { counts, allowed_at, clock: self.clock, aspiration }
    }

    /// The conflicting vertex whose move gains most, and the count of its new colour. A change of
    /// conflicts below `record` would set a record.
    #[inline(always)]
    fn best_vertex(&self, registers: usize, record: i16, rng: &mut Rng) -> (Vertex, i16) {
        let all = &self.conflicting;
        let start = if all.len() > TABU_WINDOW { rng.usize(..=all.len() - TABU_WINDOW) } else { 0 };
        let window = &all[start..all.len().min(start + TABU_WINDOW)];
        let (mut choice, mut noise) = (i64::MAX, rng.u32(..) | 1);
        for (i, &(v, own)) in window.iter().enumerate() {
            let change = i64::from(self.moves(registers, v, own + record).least_count() - own);
            // One key orders by change, breaks ties at random, and remembers the vertex.
            noise = noise.wrapping_mul(0x2c9277b5);
            choice = choice.min(change << 32 | i64::from(noise & !0xff) | i as i64);
        }
        let (v, own) = window[choice as usize & 0xff];
        (v, (choice >> 32) as i16 + own)
    }

    /// One of the allowed colours of `v` that have `count`, at random.
    #[inline(always)]
    fn color_with_count(
        &self,
        registers: usize,
        v: Vertex,
        count: i16,
        record: i16,
        rng: &mut Rng,
    ) -> u32 {
        let (_, own) = self.conflicting[self.places[v as usize] as usize];
        let (mut choice, mut ties) = (0, 0);
        for register in 0..registers {
            let options = self.moves(registers, v, own + record).allowed_counts(register);
            let mut lanes = (0..LANES).fold(0, |all, i| all | u16::from(options[i] == count) << i);
            while lanes != 0 {
                ties += 1;
                if ties == 1 || rng.u32(..ties) == 0 {
                    choice = (register * LANES) as u32 + lanes.trailing_zeros();
                }
                lanes &= lanes - 1;
            }
        }
        choice
    }

    #[inline(always)]
    fn recolor(&mut self, registers: usize, graph: &Csr, v: Vertex, new: u32, rng: &mut Rng) {
        let old = std::mem::replace(&mut self.colors[v as usize], new);
        let tenure = color_tenure(self.conflicting.len(), rng);
        let allowed_at = cells(&mut self.allowed_at, registers, v);
        allowed_at[old as usize] = self.clock + tenure.min(LIMIT as usize - 1) as i16;
        allowed_at[new as usize] = NEVER;
        let own = cells(&mut self.counts, registers, v);
        self.conflicts += i32::from(own[new as usize] - own[old as usize]);
        let (counts, colors, affected) =
            (&mut self.counts[..], &self.colors[..], &mut self.affected[..]);
        let mut affected_count = 0;
        for &u in graph.row(v) {
            let counts = cells(counts, registers, u);
            counts[old as usize] -= 1;
            counts[new as usize] += 1;
            // A branch here would be mispredicted.
            affected[affected_count] = u;
            affected_count +=
                usize::from((colors[u as usize] == old) | (colors[u as usize] == new));
        }
        for i in 0..affected_count {
            self.list_conflicts(registers, self.affected[i]);
        }
        self.list_conflicts(registers, v);
    }

    /// Brings the entry of `v` in `conflicting` up to date.
    #[inline(always)]
    fn list_conflicts(&mut self, registers: usize, v: Vertex) {
        let own = cells(&mut self.counts, registers, v)[self.colors[v as usize] as usize];
        match (self.places[v as usize], own) {
            (NO_VERTEX, 0) => {}
            (NO_VERTEX, _) => {
                self.places[v as usize] = self.conflicting.len() as u32;
                self.conflicting.push((v, own));
            }
            (place, 0) => {
                self.conflicting.swap_remove(place as usize);
                if let Some(&(filler, _)) = self.conflicting.get(place as usize) {
                    self.places[filler as usize] = place;
                }
                self.places[v as usize] = NO_VERTEX;
            }
            (place, _) => self.conflicting[place as usize].1 = own,
        }
    }
}

/// The row of `v`, by colour.
#[inline(always)]
fn cells(table: &mut [Register], registers: usize, v: Vertex) -> &mut [i16] {
    table[v as usize * registers..(v as usize + 1) * registers].as_flattened_mut()
}
