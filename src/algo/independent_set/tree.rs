//! The search tree: depth-first search in slices of work, over a list of open nodes that threads share.

use std::sync::{Mutex, MutexGuard, PoisonError};

use fastrand::Rng;
use multiversion::multiversion;

use super::ExactSearch;
use super::matrix::Matrix;
use super::unit_bound::UnitBound;
use super::weighted_bound::WeightedBound;
use crate::algo::bits::Bits;
use crate::algo::tuning;
use crate::control::{Meter, Stopped};
use crate::graph::{Vertex, Weight};

pub struct Tree<const WORDS: usize> {
    matrix: Matrix<WORDS>,
    shared: Mutex<Shared<WORDS>>,
}

struct Shared<const WORDS: usize> {
    open: Vec<Node<WORDS>>,
    /// How many threads hold nodes that are not in `open`.
    busy: usize,
    work_done: u64,
    record: Record<WORDS>,
}

#[derive(Clone, Copy)]
struct Record<const WORDS: usize> {
    threshold: Weight,
    /// The heaviest set found, and its weight.
    best: Option<(Bits<WORDS>, Weight)>,
}

/// Stands for the sets that consist of `chosen` and some of the `candidates`.
#[derive(Clone, Copy)]
struct Node<const WORDS: usize> {
    chosen: Bits<WORDS>,
    weight: Weight,
    candidates: Bits<WORDS>,
    /// Each of those sets that is heavier than `threshold` holds one of the `branches`.
    branches: Bits<WORDS>,
    /// `None` until the branches have been computed.
    threshold: Option<Weight>,
}

impl<const WORDS: usize> Node<WORDS> {
    fn new(chosen: Bits<WORDS>, weight: Weight, candidates: Bits<WORDS>) -> Self {
        Node { chosen, weight, candidates, branches: candidates, threshold: None }
    }

    /// Splits off the sets that hold the last of the branches.
    #[inline(always)]
    fn next_child(&mut self, matrix: &Matrix<WORDS>) -> Option<Self> {
        let v = self.branches.last()?;
        self.branches.remove(v);
        self.candidates.remove(v);
        let chosen = self.chosen.or(&Bits::single(v));
        let candidates = self.candidates.without(&matrix.rows[v]);
        Some(Node::new(chosen, self.weight + matrix.weights[v], candidates))
    }

    fn upper_bound(&self, matrix: &Matrix<WORDS>) -> Weight {
        self.threshold.unwrap_or(self.weight) + matrix.weight_of(self.branches)
    }
}

impl<const WORDS: usize> Tree<WORDS> {
    pub fn new(matrix: Matrix<WORDS>, threshold: Weight) -> Self {
        let record = Record { threshold, best: None };
        let shared =
            Mutex::new(Shared { open: vec![root(&matrix)], busy: 0, work_done: 0, record });
        Tree { matrix, shared }
    }

    fn shared(&self) -> MutexGuard<'_, Shared<WORDS>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn root<const WORDS: usize>(matrix: &Matrix<WORDS>) -> Node<WORDS> {
    Node::new(Bits::EMPTY, 0, Bits::of(0..matrix.rows.len()))
}

impl<const WORDS: usize> ExactSearch for Tree<WORDS> {
    fn run(&self, meter: &mut Meter) -> Result<(), Stopped> {
        let (mut bound, mut path) = (Bound::new(&self.matrix), Vec::new());
        loop {
            let mut shared = self.shared();
            if shared.open.is_empty() && shared.busy == 0 {
                return Ok(());
            }
            meter.charge(1)?;
            let Some(node) = shared.open.pop() else {
                // Another thread holds all open nodes until its slice ends.
                drop(shared);
                std::thread::yield_now();
                meter.spend(tuning::WAITING_WORK);
                continue;
            };
            shared.busy += 1;
            let mut record = shared.record;
            drop(shared);

            path.push(node);
            let work = meter.part(tuning::SLICE_WORK, |slice| {
                let granted = slice.left();
                descend(&self.matrix, &mut bound, &mut path, &mut record, slice);
                granted - slice.left()
            });

            let mut shared = self.shared();
            shared.busy -= 1;
            shared.work_done += work;
            shared.open.append(&mut path);
            shared.record.threshold = shared.record.threshold.max(record.threshold);
            if record.best.map(|(_, weight)| weight) > shared.record.best.map(|(_, weight)| weight)
            {
                shared.record.best = record.best;
            }
        }
    }

    fn raise_threshold(&self, threshold: Weight) {
        let record = &mut self.shared().record;
        record.threshold = record.threshold.max(threshold);
    }

    fn best(&self) -> Option<Vec<Vertex>> {
        let (set, _) = self.shared().record.best?;
        let mut vertices = Vec::new();
        set.for_each(|v| vertices.push(self.matrix.vertices[v]));
        Some(vertices)
    }

    fn upper_bound(&self) -> Weight {
        let shared = self.shared();
        let held = (shared.busy > 0).then(|| root(&self.matrix));
        let bounds = shared.open.iter().chain(&held).map(|node| node.upper_bound(&self.matrix));
        bounds.fold(shared.record.threshold, Weight::max)
    }

    fn work_done(&self) -> u64 {
        self.shared().work_done
    }

    fn estimate_work(
        &self,
        threshold: Weight,
        enough: f64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> f64 {
        let (matrix, mut bound) = (&self.matrix, Bound::new(&self.matrix));
        let mut top = root(matrix);
        meter.spend(find_branches(matrix, &mut bound, &mut top, threshold));
        let (mut sum, mut paths) = (0.0, 0);
        while paths < tuning::ESTIMATE_PATHS && (paths == 0 || !meter.exhausted()) {
            // The number of nodes at this depth, if all were like those on the path.
            let (mut node, mut width) = (top, 1.0);
            while !node.branches.is_empty() && node.weight <= threshold {
                let count = node.branches.len();
                width *= count as f64;
                let children = std::iter::from_fn(|| node.next_child(matrix));
                node = { children }.nth(rng.u32(..count as u32) as usize).expect("it is in range");
                let work = find_branches(matrix, &mut bound, &mut node, threshold);
                meter.spend(work + count);
                sum += width * work as f64;
                if sum > enough * f64::from(tuning::ESTIMATE_PATHS) {
                    return sum / f64::from(paths + 1);
                }
            }
            paths += 1;
        }
        sum / f64::from(paths)
    }
}

/// Searches below the nodes of `path`, last first. What is left open stays in `path`.
fn descend<const WORDS: usize>(
    matrix: &Matrix<WORDS>,
    bound: &mut Bound<WORDS>,
    path: &mut Vec<Node<WORDS>>,
    record: &mut Record<WORDS>,
    meter: &mut Meter,
) {
    while let Some(node) = path.last_mut() {
        if node.weight > record.threshold {
            *record = Record { threshold: node.weight, best: Some((node.chosen, node.weight)) };
        }
        if node.threshold != Some(record.threshold)
            && !meter.spend(find_branches(matrix, bound, node, record.threshold))
        {
            return;
        }
        match node.next_child(matrix) {
            Some(child) => path.push(child),
            None => _ = path.pop(),
        }
    }
}

/// The working memory of one thread.
enum Bound<const WORDS: usize> {
    Unit(UnitBound<WORDS>),
    Weighted(WeightedBound<WORDS>),
}

impl<const WORDS: usize> Bound<WORDS> {
    fn new(matrix: &Matrix<WORDS>) -> Self {
        match matrix.has_equal_weights {
            true => Bound::Unit(UnitBound::new(matrix.rows.len())),
            false => Bound::Weighted(WeightedBound::new(matrix.rows.len())),
        }
    }
}

/// Computes the branches of `node`, and returns the work done.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt+lzcnt"))]
fn find_branches<const WORDS: usize>(
    matrix: &Matrix<WORDS>,
    bound: &mut Bound<WORDS>,
    node: &mut Node<WORDS>,
    threshold: Weight,
) -> usize {
    let (spare, mut steps) = (threshold.saturating_sub(node.weight), 0);
    node.threshold = Some(threshold);
    node.branches = match bound {
        Bound::Unit(bound) => {
            let count = matrix.weights.first().and_then(|&weight| spare.checked_div(weight));
            let count = count.unwrap_or(Weight::MAX).min(64 * WORDS as Weight) as usize;
            bound.branches(matrix, node.candidates, count, &mut steps)
        }
        Bound::Weighted(bound) => bound.branches(matrix, node.candidates, spare, &mut steps),
    };
    8 + steps * (2 + WORDS / 4)
}
