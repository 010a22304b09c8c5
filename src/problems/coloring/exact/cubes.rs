//! Splits the search for a colouring into cases that several searches can share.
//!
//! This is cube and conquer (Heule, Kullmann, Wieringa and Biere, HVC, 2011). The cubes are the nodes
//! of one level of the backtracking tree, so every colouring agrees with one of them after a renaming.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::backtracking::Backtracking;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex};

/// The colours of a few vertices.
pub type Cube = [(Vertex, u32)];

pub struct Cubes {
    /// Each cube, and whether it is refuted.
    cubes: Vec<(Box<Cube>, AtomicBool)>,
    /// Counts through the cubes again and again, so that a hard one gets every search in the end.
    cursor: AtomicUsize,
}

impl Cubes {
    /// About `count` cubes, or fewer if `meter` runs out. `clique` takes the first colours.
    pub fn split(
        graph: &Csr,
        palette: u32,
        clique: &[Vertex],
        count: usize,
        meter: &mut Meter,
    ) -> Self {
        let mut search = Backtracking::new(graph, palette, clique);
        let mut open: VecDeque<Box<Cube>> = VecDeque::from([Box::default()]);
        while (1..count).contains(&open.len())
            && open[0].len() < graph.vertex_count()
            && meter.spend(open[0].iter().map(|&(v, _)| 4 * graph.degree(v)).sum())
            && meter.spend(graph.vertex_count())
            && let Some(cube) = open.pop_front()
        {
            search.assume(graph, &cube);
            let (v, colors) = search.branches();
            open.extend(colors.map(|color| [&*cube, &[(v, color as u32)]].concat().into()));
        }
        let cubes = open.into_iter().map(|cube| (cube, AtomicBool::new(false))).collect();
        Cubes { cubes, cursor: AtomicUsize::new(0) }
    }

    /// Runs `search` on open cubes until it finds a colouring, or all are refuted, or it is stopped.
    /// `held` remembers the cube that it was stopped on, and `search` is told when a cube is new.
    pub fn conquer(
        &self,
        held: &mut Option<usize>,
        mut search: impl FnMut(&Cube, bool) -> Result<Option<Vec<u32>>, Stopped>,
    ) -> Result<Option<Vec<u32>>, Stopped> {
        loop {
            let resumed = held.filter(|&index| self.is_open(index));
            *held = resumed.or_else(|| self.next_open());
            let Some(index) = *held else { return Ok(None) };
            let (cube, is_refuted) = &self.cubes[index];
            match search(cube, resumed.is_none())? {
                Some(colors) => return Ok(Some(colors)),
                None => is_refuted.store(true, Ordering::Relaxed),
            }
        }
    }

    /// The open cubes for each refuted one.
    pub fn open_per_refuted(&self) -> f64 {
        let open = (0..self.cubes.len()).filter(|&index| self.is_open(index)).count();
        open as f64 / (self.cubes.len() - open) as f64
    }

    fn is_open(&self, index: usize) -> bool {
        !self.cubes[index].1.load(Ordering::Relaxed)
    }

    /// Looks at every cube before it answers `None`, however other threads move the cursor.
    fn next_open(&self) -> Option<usize> {
        let (count, first) = (self.cubes.len(), self.cursor.fetch_add(1, Ordering::Relaxed));
        let found = (first..first + count).find(|position| self.is_open(position % count))?;
        self.cursor.fetch_max(found + 1, Ordering::Relaxed);
        Some(found % count)
    }
}
