//! The phases of a full solve. The incumbent is about the whole graph, and all else about the
//! vertices that the pins leave free.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock};

use super::core::Core;
use super::fewest_moves::clique_subset;
use super::pins::Free;
use super::roots::Roots;
use super::searches::{Piece, table};
use super::tuning::DEFAULT_WORK;
use super::{Clique, bound_by_degrees, epa};
use crate::algo::clique::greedy_cliques;
use crate::algo::graph_size;
use crate::classes::Class;
use crate::control::{Control, Stopped};
use crate::engine::driver::{self, Outcome, Solver};
use crate::engine::incumbent::{Candidate, Incumbent, lock};
use crate::engine::portfolio::{Budget, Portfolio};
use crate::graph::{Csr, DegeneracyOrder, Pins, Weight};
use crate::problems::cover::search::reduced::Reduced;
use crate::problems::{Solution, Task};

const PHASE: &str = "searching";

#[derive(Clone)]
pub struct CliqueCandidate {
    pub clique: Clique,
    pub bound: Weight,
}

impl Candidate for CliqueCandidate {
    fn value(&self) -> Weight {
        self.clique.weight
    }

    fn bound(&self) -> Weight {
        self.bound
    }

    fn solution(&self) -> Solution {
        Solution::Vertices(self.clique.members.clone())
    }

    fn restore(&mut self, earlier: Self) {
        self.clique = earlier.clique;
    }
}

pub type CliqueIncumbent<'a> = Incumbent<'a, CliqueCandidate>;

pub struct CliqueSolver<'a> {
    pub free: &'a Free<'a>,
    pub core: Core,
    pieces: Vec<SharedPiece>,
    /// The weight of the best clique, which searches read without the incumbent's lock.
    pub threshold: AtomicU64,
}

/// What the threads know of one dense component, or of all the other components together.
pub struct SharedPiece {
    pub roots: Mutex<Roots>,
    /// For a dense component, its place in [`Core::dense`].
    pub dense: Option<usize>,
    /// Its complement, from the first turn there on, or `None` if there was too little time.
    pub complement: OnceLock<Option<Reduced>>,
    pub bound_by_complement: AtomicU64,
    pub size: u64,
}

impl SharedPiece {
    fn new(core: &Core, dense: Option<usize>) -> Self {
        let roots = dense.map_or(&core.roots, |index| &core.dense[index].roots);
        SharedPiece {
            size: roots.iter().map(|&(_, root)| 1 + core.earlier.row(root).len() as u64).sum(),
            roots: Mutex::new(Roots::new(roots.clone())),
            dense,
            complement: OnceLock::new(),
            bound_by_complement: Weight::MAX.into(),
        }
    }

    /// No clique that is left to find in it is heavier.
    pub fn bound(&self) -> Weight {
        lock(&self.roots).bound().min(self.bound_by_complement.load(Relaxed))
    }
}

pub fn solve<'a>(
    graph: &Csr,
    pins: &Pins,
    free: &'a Free<'a>,
    task: &Task,
    control: &Control,
) -> Outcome<CliqueSolver<'a>> {
    let (rest, settings) = (&*free.graph, task.settings());
    let listed = settings.start.map(|start| free.restrict(start.vertices()));
    let first = match listed {
        Some(set) if task.given.is_some() => Clique::new(rest, clique_subset(rest, &set, control)),
        Some(set) => Clique::new(rest, set),
        None => Clique::greedy(rest, control),
    };
    let known = task.start.iter().map(|start| start.bound);
    let bound = known.fold(free.secured + bound_by_degrees(rest), Weight::min);
    let candidate = CliqueCandidate { clique: free.lift(&first), bound };
    driver::solve(graph, pins, settings, candidate, control, |incumbent, _| {
        CliqueSolver::prepare(free, first, incumbent)
    })
}

impl<'a> CliqueSolver<'a> {
    fn prepare(
        free: &'a Free<'a>,
        mut best: Clique,
        incumbent: &CliqueIncumbent,
    ) -> Result<Self, Stopped> {
        let (graph, meter) = (&*free.graph, &mut incumbent.control.unmetered());
        let degeneracy = DegeneracyOrder::by_cores(graph, meter)?;
        best.offer(graph, greedy_cliques(graph, &degeneracy).next().unwrap_or_default());
        offer(incumbent, free, &best);
        let core = Core::new(graph, degeneracy, best.weight, meter)?;
        let dense = [None].into_iter().chain((0..core.dense.len()).map(Some));
        let pieces = dense.map(|dense| SharedPiece::new(&core, dense)).collect();
        let solver = CliqueSolver { free, core, pieces, threshold: best.weight.into() };
        solver.report_bound(incumbent);
        Ok(solver)
    }

    pub fn offer(&self, incumbent: &CliqueIncumbent, found: &Clique) {
        if found.weight > self.threshold.load(Relaxed) {
            offer(incumbent, self.free, found);
            self.threshold.fetch_max(found.weight, Relaxed);
        }
    }

    pub fn report_bound(&self, incumbent: &CliqueIncumbent) {
        let bound =
            self.free.secured + self.pieces.iter().map(SharedPiece::bound).max().unwrap_or(0);
        // A thread offers its clique before it lowers a bound, so the incumbent has that clique now.
        incumbent.update(PHASE, |best| best.bound = best.bound.min(bound.max(best.value())));
    }
}

fn offer(incumbent: &CliqueIncumbent, free: &Free, found: &Clique) {
    let found = free.lift(found);
    incumbent.update(PHASE, |best| {
        if found.weight > best.value() {
            best.clique = found;
        }
    });
}

impl Solver for CliqueSolver<'_> {
    type Best = CliqueCandidate;
    type Part<'a>
        = Piece<'a>
    where
        Self: 'a;
    type Evidence = ();

    fn portfolio<'a>(&'a self, incumbent: &'a CliqueIncumbent, seed: u64) -> Portfolio<Piece<'a>> {
        let is_on_first_thread = seed == incumbent.settings.seed;
        let piece = |shared| Piece { solver: self, incumbent, shared, is_on_first_thread };
        Portfolio::new(table(), self.pieces.iter().map(piece), seed)
    }

    fn default_budget(&self, _: &CliqueIncumbent) -> Budget {
        Budget::whole(DEFAULT_WORK.of(graph_size(&*self.free.graph)))
    }

    fn collect(&self, incumbent: &CliqueIncumbent) {
        self.report_bound(incumbent);
    }

    fn evidence(&self, _: &CliqueIncumbent) {}

    fn approximate(&self, incumbent: &CliqueIncumbent, class: Class) -> Result<Weight, Stopped> {
        let graph = &*self.free.graph;
        let mut best = Clique::new(graph, self.free.restrict(&incumbent.best().clique.members));
        epa::solve(graph, class, &mut best, incumbent.control)?;
        self.offer(incumbent, &best);
        Ok(self.free.secured + best.weight)
    }
}
