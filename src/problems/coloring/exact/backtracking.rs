//! A complete search for a colouring with a given palette, which can be paused and resumed.
//!
//! It is DSATUR with backtracking (Brélaz, CACM 1979): branch on the vertex that sees the most
//! colours, and try only one of the colours not used so far, as they are all alike. It takes
//! exponential time at worst, and does best on small dense graphs.

use super::cubes::{Cube, Cubes};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex};
use crate::problems::coloring::first_fit::UNCOLORED;

/// One more colour seen outweighs any number of uncoloured neighbours.
const SATURATION: i64 = 1 << 32;
/// Subtracted from the priority of a vertex that has a colour.
const COLORED: i64 = 1 << 60;

pub struct Backtracking {
    palette: usize,
    colors: Vec<u32>,
    /// For each colour, how many neighbours of each vertex have it.
    seen: Vec<u32>,
    /// The vertex to branch on has the highest; those with a colour are below zero.
    priority: Vec<i64>,
    /// The vertices coloured so far, each with the number of colours in use before it.
    trail: Vec<(Vertex, usize)>,
    /// How many of those are assumed, and so never taken back.
    assumed: usize,
    /// Vertices of a clique, which open the search.
    opening: Vec<Vertex>,
    was_branched_on: Vec<bool>,
    /// Whether it has run out of choices with nothing assumed.
    is_refuted: bool,
}

impl Backtracking {
    pub fn new(graph: &Csr, palette: u32, clique: &[Vertex]) -> Self {
        Backtracking {
            palette: palette as usize,
            colors: vec![UNCOLORED; graph.vertex_count()],
            seen: vec![0; graph.vertex_count() * palette as usize],
            priority: graph.vertices().map(|v| graph.degree(v) as i64).collect(),
            trail: Vec::new(),
            assumed: 0,
            opening: clique.to_vec(),
            was_branched_on: vec![false; graph.vertex_count()],
            is_refuted: false,
        }
    }

    /// Starts again, and looks only for colourings that agree with `cube`, which must be proper.
    pub fn assume(&mut self, graph: &Csr, cube: &Cube) {
        while let Some((v, _)) = self.trail.pop() {
            self.erase(graph, v);
        }
        for &(v, color) in cube {
            self.trail.push((v, self.colors_in_use()));
            self.paint(graph, v, color as usize);
        }
        self.assumed = cube.len();
    }

    /// The vertex to branch on, and the colours to try for it. Some vertex must be uncoloured.
    pub fn branches(&self) -> (Vertex, impl Iterator<Item = usize>) {
        let v = self.next_vertex();
        (v, self.choices(v, 0, self.colors_in_use()))
    }

    /// A colouring, or `None` if there is none. After a stop, another call goes on from there.
    pub fn run(&mut self, graph: &Csr, meter: &mut Meter) -> Result<Option<Vec<u32>>, Stopped> {
        let n = graph.vertex_count();
        while self.trail.len() < n {
            meter.charge(8 + n / 2)?;
            let (mut v, mut used, mut from) = (self.next_vertex(), self.colors_in_use(), 0);
            self.was_branched_on[v as usize] = true;
            loop {
                meter.spend(2 * graph.degree(v));
                let choice = self.choices(v, from, used).next();
                if let Some(color) = choice {
                    self.paint(graph, v, color);
                    self.trail.push((v, used));
                    break;
                }
                let Some(&last) = self.trail[self.assumed..].last() else {
                    self.is_refuted = self.assumed == 0;
                    return Ok(None);
                };
                self.trail.pop();
                (v, used) = last;
                from = self.erase(graph, v) + 1;
            }
        }
        Ok(Some(self.colors.clone()))
    }

    /// As [`Self::run`], on cubes that other searches share. `held` is the one that it stopped on.
    pub fn conquer(
        &mut self,
        graph: &Csr,
        cubes: &Cubes,
        held: &mut Option<usize>,
        meter: &mut Meter,
    ) -> Result<Option<Vec<u32>>, Stopped> {
        cubes.conquer(held, |cube, is_new| {
            if is_new {
                self.assume(graph, cube);
            }
            self.run(graph, meter)
        })
    }

    /// If this search alone has shown that there is no colouring: the vertices that it needed.
    pub fn witness(&self) -> Option<Vec<Vertex>> {
        let vertices = 0..self.colors.len() as Vertex;
        self.is_refuted.then(|| vertices.filter(|&v| self.was_branched_on[v as usize]).collect())
    }

    fn next_vertex(&self) -> Vertex {
        self.opening.get(self.trail.len()).copied().unwrap_or_else(|| {
            let highest = self.priority.iter().copied().max();
            self.priority.iter().position(|&own| Some(own) == highest).unwrap_or(0) as Vertex
        })
    }

    fn colors_in_use(&self) -> usize {
        self.trail.last().map_or(0, |&(v, used)| used.max(self.colors[v as usize] as usize + 1))
    }

    /// The colours from `from` on that `v` can take: those in use, and one new one.
    fn choices(&self, v: Vertex, from: usize, used: usize) -> impl Iterator<Item = usize> {
        let is_free = move |color: &usize| self.seen[color * self.colors.len() + v as usize] == 0;
        (from..self.palette.min(used + 1)).filter(is_free)
    }

    fn paint(&mut self, graph: &Csr, v: Vertex, color: usize) {
        self.colors[v as usize] = color as u32;
        self.priority[v as usize] -= COLORED;
        let seen = &mut self.seen[color * self.colors.len()..];
        for &u in graph.row(v) {
            self.priority[u as usize] += SATURATION * i64::from(seen[u as usize] == 0) - 1;
            seen[u as usize] += 1;
        }
    }

    fn erase(&mut self, graph: &Csr, v: Vertex) -> usize {
        let color = std::mem::replace(&mut self.colors[v as usize], UNCOLORED) as usize;
        self.priority[v as usize] += COLORED;
        let seen = &mut self.seen[color * self.colors.len()..];
        for &u in graph.row(v) {
            seen[u as usize] -= 1;
            self.priority[u as usize] -= SATURATION * i64::from(seen[u as usize] == 0) - 1;
        }
        color
    }
}
