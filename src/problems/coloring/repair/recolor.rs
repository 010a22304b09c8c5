//! Makes a colouring proper, complete and true to its pins, by changes near its faults.
//!
//! A vertex that needs another colour tries, in this order: a colour that no neighbour has, the
//! fewest moves that free one, a Kempe interchange, ejection, and at last a new colour.

use std::cmp::Reverse;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::ColorClasses;
use super::fewest_moves::fewest_moves;
use super::restore::{Restorer, Restoring};
use super::tuning::*;
use crate::control::Meter;
use crate::engine::repair::tuning::MAX_EFFORT;
use crate::engine::tuning::{LONG_SEARCH_WORK, MEDIUM_SEARCH_WORK, SHORT_SEARCH_WORK};
use crate::graph::{Adjacency, Marks, Vertex, Weight};
use crate::problems::coloring::first_fit::UNCOLORED;
use crate::problems::coloring::pins::{ColorLists, ColorPins};
use crate::problems::coloring::search::ejection::Ejection;
use crate::problems::coloring::search::kempe::Kempe;
use crate::problems::coloring::tuning::EJECTION_PRICE;

/// A colouring with its pins, and the scratch space of the searches that change it.
#[derive(Clone)]
pub struct Recolorer {
    pub classes: ColorClasses,
    pub pins: ColorPins,
    /// The colours that searches may use, ascending.
    palette: Vec<u32>,
    kempe: Kempe,
    ejection: Ejection,
    restorer: Restorer,
    seen: Marks,
    rng: Rng,
}

/// The work of each search in one repair, and the colours that it may take.
#[derive(Clone, Copy)]
pub struct Effort {
    /// For the exact search on all faults together, and again for moving vertices back. It may be 0.
    pub minimizing_work: u64,
    /// For the exact search on each fault.
    exact_work: u64,
    /// For each vertex that has no free colour.
    pub ejection_work: u64,
    /// With pins, whether an unused colour below the highest is as good as one in use.
    fills_gaps: bool,
    /// Up to this many colours in all, a new one is better than one more move.
    allowed_colors: u32,
}

impl Effort {
    pub fn times(effort: u64) -> Self {
        Effort {
            minimizing_work: MEDIUM_SEARCH_WORK * (effort - 1),
            exact_work: SHORT_SEARCH_WORK * effort,
            ejection_work: LONG_SEARCH_WORK * effort,
            fills_gaps: true,
            allowed_colors: 0,
        }
    }

    pub fn stable(minimizing_work: u64, max_colors: Option<Weight>) -> Self {
        let allowed_colors = max_colors.map_or(0, |most| most as u32);
        Effort { minimizing_work, fills_gaps: false, allowed_colors, ..Effort::times(MAX_EFFORT) }
    }

    pub fn without_minimizing(self) -> Self {
        Effort { minimizing_work: 0, ..self }
    }
}

/// Where a colouring may be at fault.
pub struct Suspects<'a> {
    pub edges: &'a [[Vertex; 2]],
    /// Vertices that may lack a colour or break their pin, each once.
    pub vertices: &'a [Vertex],
    /// The size of a known clique. No search is made with fewer colours.
    pub clique_size: usize,
}

/// In what ways a longer search might have made a better repair.
#[derive(Default)]
pub struct Doubts {
    /// It took a colour that was not in use, and that neither the clique nor the effort allows for.
    pub has_new_color: bool,
    /// It moved more vertices than are proved to be needed.
    pub may_save_moves: bool,
}

impl Recolorer {
    pub fn new(colors: Vec<u32>, pins: ColorPins, seed: u64) -> Self {
        Recolorer {
            classes: ColorClasses::new(colors),
            pins,
            palette: Vec::new(),
            kempe: Kempe::default(),
            ejection: Ejection::default(),
            restorer: Restorer::default(),
            seen: Marks::default(),
            rng: Rng::with_seed(seed),
        }
    }

    pub fn value(&self) -> u32 {
        self.classes.value(&self.pins)
    }

    /// Ends all faults among the `suspects`. The pins must be feasible. Once `meter` has run out,
    /// new colours come without a search.
    pub fn recolor(
        &mut self,
        graph: &impl Adjacency,
        suspects: Suspects,
        effort: &Effort,
        meter: &mut Meter,
    ) -> Doubts {
        self.classes.journal.clear();
        let conflicts = |&[u, v]: &[Vertex; 2]| self.have_one_color(u, v) && graph.has_edge(u, v);
        let mut edges = Vec::from_iter(suspects.edges.iter().copied().filter(conflicts));
        if edges.is_empty() && suspects.vertices.is_empty() {
            return Doubts::default();
        }
        self.choose_palette(effort);
        let uncolored = self.apply_pins(graph, suspects.vertices, &mut edges);
        while self.palette.len() < suspects.clique_size {
            self.open_color(|_, _| true);
        }

        let mut least_moves = 0;
        if effort.minimizing_work > 0 {
            edges.retain(|&[u, v]| self.have_one_color(u, v));
            let search =
                |part: &mut Meter| self.move_fewest(graph, &edges, &uncolored, effort, part);
            match meter.part(effort.minimizing_work, search) {
                Ok(()) => return Doubts::default(),
                Err(moves) => least_moves = moves,
            }
        }
        let colors_allowed = self.palette.len().max(effort.allowed_colors as usize);
        self.order_conflicts(graph, &mut edges);
        for &[u, v] in &edges {
            if self.have_one_color(u, v) {
                self.separate(graph, [u, v], effort, meter);
            }
        }
        for v in uncolored {
            if !self.take_free_color(graph, v) {
                let search = |part: &mut Meter| self.move_fewest(graph, &[], &[v], effort, part);
                if meter.part(effort.exact_work, search).is_err() {
                    self.place(graph, v, effort, meter);
                }
            }
        }
        let has_new_color = self.palette.len() > colors_allowed;
        let mut may_save_moves = false;
        if effort.minimizing_work > 0 {
            // The exact search proves nothing of a repair with more colours than it had.
            let enough =
                self.disjoint_conflicts(&edges).max(if has_new_color { 0 } else { least_moves });
            let journal = std::mem::take(&mut self.classes.journal);
            meter.lend(effort.minimizing_work, |own| self.restore(graph, &journal, enough, own));
            may_save_moves = self.restorer.moved_count() > enough;
        }
        Doubts { has_new_color, may_save_moves }
    }

    /// Gives as many vertices as it can their `old_colors` back, with the colours of the palette.
    pub fn restore(
        &mut self,
        graph: &impl Adjacency,
        old_colors: &[(Vertex, u32)],
        enough: usize,
        meter: &mut Meter,
    ) {
        let lists = ColorLists { palette: &self.palette, pins: &self.pins };
        let on = Restoring { graph, colors: &mut self.classes.colors, lists, rng: &mut self.rng };
        let changes = self.restorer.run(on, old_colors, enough, meter);
        self.classes.record(changes);
    }

    /// Moves `vertices` out of the highest class by ejection, or changes nothing.
    pub fn lower(
        &mut self,
        graph: &impl Adjacency,
        vertices: &[Vertex],
        meter: &mut Meter,
    ) -> bool {
        let highest = self.classes.span() - 1;
        self.set_palette(0..highest);
        self.eject(graph, vertices, meter)
    }

    pub fn close_gaps(&mut self) {
        self.classes.close_gaps(&self.pins);
    }

    pub fn set_palette(&mut self, colors: impl IntoIterator<Item = u32>) {
        self.palette.clear();
        self.palette.extend(colors);
    }

    fn choose_palette(&mut self, effort: &Effort) {
        if effort.fills_gaps && !self.pins.is_empty() {
            self.set_palette(0..self.classes.span().max(self.pins.bound()));
        } else {
            self.palette.clear();
            self.palette.extend(self.classes.used_colors());
        }
    }

    /// Adds to the palette the least colour outside it that `is_allowed`.
    fn open_color(&mut self, is_allowed: impl Fn(&ColorPins, u32) -> bool) -> u32 {
        let mut color = 0;
        loop {
            match self.palette.binary_search(&color) {
                Err(place) if is_allowed(&self.pins, color) => {
                    self.palette.insert(place, color);
                    return color;
                }
                _ => color += 1,
            }
        }
    }

    /// Gives `vertices` their fixed colours, and adds the conflicts that result to `edges`. Returns
    /// those that have no colour, or had one that they must avoid.
    fn apply_pins(
        &mut self,
        graph: &impl Adjacency,
        vertices: &[Vertex],
        edges: &mut Vec<[Vertex; 2]>,
    ) -> Vec<Vertex> {
        let mut uncolored = Vec::new();
        for &v in vertices.iter().filter(|&&v| graph.contains(v)) {
            let color = self.classes.colors[v as usize];
            if color != UNCOLORED && self.pins.allows(v, color) {
                continue;
            }
            let Some(fixed) = self.pins.fixed_color(v) else {
                self.classes.set(v, UNCOLORED);
                uncolored.push(v);
                continue;
            };
            self.classes.set(v, fixed);
            edges.extend(graph.neighbors(v).filter(|&u| self.have_one_color(u, v)).map(|u| [u, v]));
            self.add_to_palette(fixed);
        }
        uncolored.sort_by_cached_key(|&v| Reverse(graph.degree(v)));
        uncolored
    }

    fn have_one_color(&self, u: Vertex, v: Vertex) -> bool {
        let colors = &self.classes.colors;
        colors[u as usize] != UNCOLORED && colors[u as usize] == colors[v as usize]
    }

    /// Puts first, among the edges and within each, the vertex that should move: one that is in many
    /// conflicts, as in a greedy vertex cover, or else one with few neighbours.
    fn order_conflicts(&self, graph: &impl Adjacency, edges: &mut [[Vertex; 2]]) {
        let mut conflicts = FxHashMap::<Vertex, u32>::default();
        // With more conflicts than vertices most of those move anyway, and ranking them is slow.
        let is_worth_ranking = (2..=graph.vertex_count()).contains(&edges.len());
        if is_worth_ranking {
            edges.as_flattened().iter().for_each(|&v| *conflicts.entry(v).or_default() += 1);
        }
        let rank =
            |v: &Vertex| (self.pins.is_fixed(*v), Reverse(conflicts.get(v)), graph.degree(*v));
        edges.iter_mut().filter(|[a, b]| rank(a) > rank(b)).for_each(|ends| ends.reverse());
        if is_worth_ranking {
            edges.sort_by_cached_key(|[first, _]| rank(first));
        }
    }

    /// Ends the conflict between `first`, which is not fixed, and `second`.
    fn separate(
        &mut self,
        graph: &impl Adjacency,
        [first, second]: [Vertex; 2],
        effort: &Effort,
        meter: &mut Meter,
    ) {
        // A hub seldom has a free colour, and looking for one costs more than moving a few others.
        let is_hub = graph.degree(second) as u64 > MAX_MOVED_DEGREE.of(graph.degree(first) as u64);
        let tries_second = !is_hub || effort.minimizing_work > 0;
        if self.take_free_color(graph, first) || tries_second && self.take_free_color(graph, second)
        {
            return;
        }
        let search =
            |part: &mut Meter| self.move_fewest(graph, &[[first, second]], &[], effort, part);
        if !tries_second || meter.part(effort.exact_work, search).is_err() {
            self.classes.set(first, UNCOLORED);
            self.place(graph, first, effort, meter);
        }
    }

    fn take_free_color(&mut self, graph: &impl Adjacency, v: Vertex) -> bool {
        let beyond = self.palette.last().map_or(0, |last| last + 1);
        self.seen.grow(beyond as usize + 1);
        self.seen.assign(graph.neighbors(v).map(|u| self.classes.colors[u as usize].min(beyond)));
        let is_free = |&&color: &&u32| !self.seen.contains(color) && self.pins.allows(v, color);
        let free = self.palette.iter().find(is_free).copied();
        free.inspect(|&color| self.classes.set(v, color)).is_some()
    }

    fn move_fewest(
        &mut self,
        graph: &impl Adjacency,
        edges: &[[Vertex; 2]],
        uncolored: &[Vertex],
        effort: &Effort,
        meter: &mut Meter,
    ) -> Result<(), usize> {
        // With a new colour for each fault, no other vertex has to move.
        let spare = self.spare_colors(effort).take(edges.len() + uncolored.len());
        let spare = &Vec::from_iter(spare);
        let lists = ColorLists { palette: &self.palette, pins: &self.pins };
        let colors = &mut self.classes.colors;
        let changes = fewest_moves(graph, colors, lists, spare, edges, uncolored, meter)?;
        changes.iter().for_each(|&(v, _)| self.add_to_palette(self.classes.colors[v as usize]));
        self.classes.record(changes);
        Ok(())
    }

    /// The colours outside the palette that `effort` allows, ascending.
    fn spare_colors(&self, effort: &Effort) -> impl Iterator<Item = u32> {
        let unused = (0..effort.allowed_colors).filter(|c| self.palette.binary_search(c).is_err());
        unused.take((effort.allowed_colors as usize).saturating_sub(self.palette.len()))
    }

    fn add_to_palette(&mut self, color: u32) {
        if let Err(place) = self.palette.binary_search(&color) {
            self.palette.insert(place, color);
        }
    }

    /// The size of a matching among the conflicts on `edges`. Each of its edges costs a move.
    fn disjoint_conflicts(&self, edges: &[[Vertex; 2]]) -> usize {
        let mut matched = FxHashSet::default();
        for ends in edges {
            if ends.iter().all(|&v| !matched.contains(&v) && !self.pins.is_fixed(v)) {
                matched.extend(*ends);
            }
        }
        matched.len() / 2
    }

    /// Colours `v`, which has no free colour, by moving others or with a new colour.
    fn place(&mut self, graph: &impl Adjacency, v: Vertex, effort: &Effort, meter: &mut Meter) {
        let has_spare = self.spare_colors(effort).any(|color| self.pins.allows(v, color));
        if !has_spare && meter.spend(graph.degree(v)) {
            let lists = ColorLists { palette: &self.palette, pins: &self.pins };
            // With two colours, interchange misses nothing that ejection could find.
            let has_two = self.palette.len() <= 2;
            let work = if has_two { effort.ejection_work } else { LONG_SEARCH_WORK };
            let (kempe, colors) = (&mut self.kempe, &mut self.classes.colors);
            if let Some([freed, other]) =
                meter.part(work, |part| kempe.free_a_color(graph, colors, v, lists, part))
            {
                let old = |&u: &Vertex| (u, self.classes.colors[u as usize] ^ freed ^ other);
                let changes = Vec::from_iter(self.kempe.swapped().iter().map(old));
                self.classes.record(changes);
                return self.classes.set(v, freed);
            }
            if !has_two && meter.part(effort.ejection_work, |part| self.eject(graph, &[v], part)) {
                return;
            }
        }
        let color = self.open_color(|pins, color| pins.allows(v, color));
        self.classes.set(v, color);
    }

    /// Gives `vertices` colours of the palette by ejection, or changes nothing.
    fn eject(&mut self, graph: &impl Adjacency, vertices: &[Vertex], meter: &mut Meter) -> bool {
        let lists = ColorLists { palette: &self.palette, pins: &self.pins };
        let colors = &mut self.classes.colors;
        vertices.iter().for_each(|&v| self.ejection.eject(colors, v));
        // A vertex with many neighbours for each colour is hard to place again.
        let count = self.palette.len().max(1) as u32;
        let surcharge = |v| (graph.degree(v) as u32 / count).saturating_mul(EJECTION_PRICE / 2);
        let is_placed = self.ejection.run(graph, colors, lists, surcharge, &mut self.rng, meter);
        let changes = self.ejection.finish();
        if is_placed {
            self.classes.record(changes);
        } else {
            changes.into_iter().for_each(|(v, old)| colors[v as usize] = old);
        }
        is_placed
    }
}
