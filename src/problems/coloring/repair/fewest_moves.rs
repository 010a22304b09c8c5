//! Removes a few conflicts from a colouring by moving the fewest vertices, exactly.
//!
//! This is a bounded search tree with iterative deepening. One end of a conflicting edge must move.
//! The colour that it takes forces out its neighbours of that colour, which must move in turn. No
//! vertex moves twice. With q colours and d moves that is at most (2q)^d nodes, but a colour is
//! tried only if the moves that it forces fit within d.

use super::tuning::MAX_EXACT_MOVES;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Vertex};
use crate::problems::coloring::first_fit::UNCOLORED;
use crate::problems::coloring::pins::{ColorLists, FORBIDDEN};

/// Colours the `uncolored` vertices, which costs no move, and ends the conflicts on `edges`. Returns
/// each vertex that changed with its old colour. Otherwise changes nothing, and returns a number of
/// moves that any such repair needs. The `spare` colours are taken only to save moves, and then as few
/// of them as will do.
pub fn fewest_moves(
    graph: &impl Adjacency,
    colors: &mut [u32],
    lists: ColorLists,
    spare: &[u32],
    edges: &[[Vertex; 2]],
    uncolored: &[Vertex],
    meter: &mut Meter,
) -> Result<Vec<(Vertex, u32)>, usize> {
    if edges.len() + uncolored.len() > MAX_EXACT_MOVES {
        return Err(0);
    }
    let with_spare = |count| {
        let mut palette = [lists.palette, &spare[..count]].concat();
        palette.sort_unstable();
        palette
    };
    let larger = Vec::from_iter((1..=spare.len()).map(with_spare));
    let moving = uncolored.iter().map(|&v| (v, UNCOLORED)).collect();
    let mut search = Search { graph, colors, lists, edges, moving, costs: Vec::new() };
    for moves in 0..=MAX_EXACT_MOVES {
        for palette in [lists.palette].into_iter().chain(larger.iter().map(Vec::as_slice)) {
            search.lists.palette = palette;
            match search.extend(moves, meter) {
                Ok(true) => return Ok(search.moving),
                Ok(false) => {}
                Err(Stopped) => return Err(moves),
            }
        }
    }
    Err(MAX_EXACT_MOVES + 1)
}

struct Search<'a, G> {
    graph: &'a G,
    colors: &'a mut [u32],
    lists: ColorLists<'a>,
    edges: &'a [[Vertex; 2]],
    /// The vertices that change, with their old colours. Some are still uncoloured.
    moving: Vec<(Vertex, u32)>,
    costs: Vec<u64>,
}

impl<G: Adjacency> Search<'_, G> {
    /// Completes the repair with at most `moves` more moves, or leaves all as it was. The recursion
    /// is at most three times [`MAX_EXACT_MOVES`] deep.
    fn extend(&mut self, moves: usize, meter: &mut Meter) -> Result<bool, Stopped> {
        let mut tightest: Option<(Vertex, Vec<(u64, u32)>)> = None;
        for i in (0..self.moving.len()).rev() {
            let v = self.moving[i].0;
            if self.colors[v as usize] == UNCOLORED {
                meter.charge(16 + self.lists.work_at(self.graph, v))?;
                let options = self.options(v, moves);
                if options.is_empty() {
                    return Ok(false);
                }
                if tightest.as_ref().is_none_or(|(_, fewest)| options.len() < fewest.len()) {
                    tightest = Some((v, options));
                }
            }
        }
        let Some((v, options)) = tightest else { return self.branch_on_edge(moves, meter) };
        for (_, color) in options {
            meter.charge(self.graph.degree(v))?;
            let holders = self.graph.neighbors(v).filter(|&u| self.colors[u as usize] == color);
            let holders = Vec::from_iter(holders);
            self.colors[v as usize] = color;
            let outcome = self.force_out(&holders, moves, meter);
            if outcome == Ok(true) {
                return outcome;
            }
            self.colors[v as usize] = UNCOLORED;
            outcome?;
        }
        Ok(false)
    }

    /// The colours for `v` that force at most `moves` others out, with that number, fewest first.
    fn options(&mut self, v: Vertex, moves: usize) -> Vec<(u64, u32)> {
        self.lists.price_colors(self.graph, self.colors, v, |_| 1, &mut self.costs);
        for &(u, old) in &self.moving {
            let color = if u == v { old } else { self.colors[u as usize] };
            if let Some(cost) = self.costs.get_mut(color as usize)
                && (u == v || *cost > 0 && self.graph.has_edge(u, v))
            {
                *cost = FORBIDDEN;
            }
        }
        let priced = self.lists.palette.iter().map(|&color| (self.costs[color as usize], color));
        let mut options = Vec::from_iter(priced.filter(|&(forced, _)| forced <= moves as u64));
        options.sort_unstable();
        options
    }

    fn branch_on_edge(&mut self, moves: usize, meter: &mut Meter) -> Result<bool, Stopped> {
        // Each edge of a matching among the conflicts costs a move of its own.
        let mut matched = Vec::new();
        for &[u, v] in self.edges {
            let conflicts = self.colors[u as usize] == self.colors[v as usize];
            if conflicts && !matched.contains(&u) && !matched.contains(&v) {
                matched.extend([u, v]);
            }
        }
        if matched.is_empty() || matched.len() / 2 > moves {
            return Ok(matched.is_empty());
        }
        for &end in &matched[..2] {
            if !self.lists.pins.is_fixed(end) && self.force_out(&[end], moves, meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn force_out(
        &mut self,
        vertices: &[Vertex],
        moves: usize,
        meter: &mut Meter,
    ) -> Result<bool, Stopped> {
        let before = self.moving.len();
        for &v in vertices {
            self.moving.push((v, std::mem::replace(&mut self.colors[v as usize], UNCOLORED)));
        }
        let outcome = self.extend(moves - vertices.len(), meter);
        if outcome != Ok(true) {
            self.moving.drain(before..).for_each(|(v, old)| self.colors[v as usize] = old);
        }
        outcome
    }
}
