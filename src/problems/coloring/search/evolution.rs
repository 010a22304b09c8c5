//! HEAD, the hybrid evolutionary search of Moalic and Gondran (J. Heuristics 2018), for a fixed
//! number of colours.
//!
//! Two colourings with conflicts are crossed, largest classes first, and each child is improved by
//! tabu search. Every few generations an elite from the cycle before last replaces one of them.
//! HEAD stops when the two have become alike; here one is then replaced by a random colouring, and
//! the tabu searches get longer.

use fastrand::Rng;

use super::tabu::tabu_search;
use crate::control::Meter;
use crate::graph::Csr;
use crate::problems::coloring::first_fit::UNCOLORED;
use crate::problems::coloring::tuning::{CHILD_STEPS, CONVERGED_PERCENT, GENERATIONS_IN_A_CYCLE};

pub struct Evolution {
    pub palette: u32,
    parents: [Vec<u32>; 2],
    /// The best of this cycle, with its conflicts, and the best of the last.
    elite: (usize, Vec<u32>),
    old_elite: Vec<u32>,
    generation: usize,
    steps: i32,
}

impl Evolution {
    /// Starts from `colors`, in which colours outside the palette are replaced at random.
    pub fn new(colors: &[u32], palette: u32, rng: &mut Rng) -> Self {
        let mut random = || colors.iter().map(|_| rng.u32(..palette)).collect::<Vec<_>>();
        let (mut first, second, old_elite) = (random(), random(), random());
        for (own, &given) in first.iter_mut().zip(colors).filter(|&(_, &given)| given < palette) {
            *own = given;
        }
        Evolution {
            palette,
            elite: (usize::MAX, first.clone()),
            parents: [first, second],
            old_elite,
            generation: 0,
            steps: CHILD_STEPS.of(colors.len() as u64) as i32,
        }
    }

    /// Breeds one generation, and returns a child that has no conflict.
    pub fn advance(&mut self, graph: &Csr, rng: &mut Rng, meter: &mut Meter) -> Option<Vec<u32>> {
        if self.generation > 0 {
            self.parents = [0, 1].map(|first| self.cross(first, rng));
            meter.spend(8 * self.old_elite.len());
        }
        for child in &mut self.parents {
            let conflicts = tabu_search(graph, child, self.palette, self.steps, rng, meter);
            if conflicts == 0 {
                return Some(child.clone());
            }
            if meter.exhausted() {
                return None;
            }
            if conflicts < self.elite.0 {
                self.elite = (conflicts, child.clone());
            }
        }
        self.generation += 1;
        if self.generation.is_multiple_of(GENERATIONS_IN_A_CYCLE) {
            self.parents[0] = std::mem::replace(&mut self.old_elite, self.elite.1.clone());
            self.elite.0 = usize::MAX;
        }
        if self.have_converged() {
            let steps = self.steps.saturating_add(self.steps / 2);
            *self = Evolution { steps, ..Evolution::new(&self.parents[0], self.palette, rng) };
        }
        None
    }

    /// Greedy partition crossover (Galinier and Hao, J. Comb. Optim. 1999): the parents take turns
    /// to give their largest remaining class.
    fn cross(&self, first: usize, rng: &mut Rng) -> Vec<u32> {
        let mut classes = self.parents.each_ref().map(|colors| self.classes(colors));
        let mut sizes =
            classes.each_ref().map(|list| list.iter().map(Vec::len).collect::<Vec<_>>());
        let mut child = vec![UNCOLORED; self.parents[0].len()];
        for color in 0..self.palette {
            let parent = (first + color as usize) % 2;
            let offset = rng.usize(..self.palette as usize);
            let rotated = (offset..self.palette as usize).chain(0..offset);
            let largest = rotated.max_by_key(|&class| sizes[parent][class]).unwrap_or(0);
            for v in std::mem::take(&mut classes[parent][largest]) {
                if child[v] == UNCOLORED {
                    child[v] = color;
                    (0..2).for_each(|side| sizes[side][self.parents[side][v] as usize] -= 1);
                }
            }
        }
        for color in child.iter_mut().filter(|color| **color == UNCOLORED) {
            *color = rng.u32(..self.palette);
        }
        child
    }

    /// Whether the parents are nearly one partition, whatever its classes are called.
    fn have_converged(&self) -> bool {
        let mut agreeing = 0;
        for class in self.classes(&self.parents[0]) {
            let mut others: Vec<u32> = class.iter().map(|&v| self.parents[1][v]).collect();
            others.sort_unstable();
            agreeing += others.chunk_by(u32::eq).map(<[u32]>::len).max().unwrap_or(0);
        }
        100 * agreeing >= CONVERGED_PERCENT * self.parents[0].len()
    }

    fn classes(&self, colors: &[u32]) -> Vec<Vec<usize>> {
        let mut classes = vec![Vec::new(); self.palette as usize];
        colors.iter().enumerate().for_each(|(v, &color)| classes[color as usize].push(v));
        classes
    }
}
