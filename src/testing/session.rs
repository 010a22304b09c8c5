//! A random session for any problem: edits, pins, given solutions and all repair modes, with every
//! answer compared with brute force.

use fastrand::Rng;

use super::check::{check_all_guarantees, check_summary};
use super::pinned::{Instance, distinct};
use super::random;
use crate::control::Control;
use crate::engine::RepairTask;
use crate::graph::{Adjacency, Change, Edit, Graph, Name, Pins, Snapshot, Vertex};
use crate::limits::Limits;
use crate::problems::{
    Algorithm, Cause, Entry, Given, Infeasible, LiveSolution, Problem, Repair, Repaired, Solution,
    SolveError, Solved, Start, Summary, Task, solve,
};

const MAX_VERTICES: u32 = 10;
const STEPS: usize = 30;
const MODES: [Repair; 3] = [Repair::Best, Repair::Quick, Repair::Stable];

/// Solves a random small graph, then changes it at random and checks every answer.
pub fn follow_session(rng: &mut Rng, problem: Problem) {
    let mut session = Session {
        graph: Graph::new(&random::snapshot(&random::graph(rng, MAX_VERTICES))),
        task: Task::new(problem, Algorithm::Auto).per_component(rng.bool()),
        live: None,
        last: Vec::new(),
    };
    let (vary_weights, use_pins) = (rng.bool(), rng.u32(..3) > 0);
    let fixed_mode = rng.bool().then(|| MODES[rng.usize(..3)]);
    for _ in 0..STEPS {
        session.task.repair = fixed_mode.unwrap_or(MODES[rng.usize(..3)]);
        if session.live.is_none() || rng.u32(..15) == 0 {
            session.start_over(rng);
        } else {
            session.repair(rng);
        }
        if rng.u32(..10) == 0 {
            session.try_one_algorithm(rng);
            session.live = session.live.map(|live| live.fork());
        }
        if rng.u32(..5) == 0 {
            session.apply_refused_batch();
        }
        for _ in 0..[1, 1, 1, 2, 6][rng.usize(..5)] {
            let pin = random::pin_change(rng, &session.graph, problem);
            let edit = random::change(rng, &session.graph, MAX_VERTICES, vary_weights);
            session.apply(pin.filter(|_| use_pins && rng.u32(..3) == 0).unwrap_or(edit));
        }
    }
}

struct Session {
    graph: Graph,
    task: Task,
    live: Option<Box<dyn LiveSolution>>,
    /// Each slot's entry in the last answer, or `None` if its vertex has come or gone since.
    last: Vec<Option<Entry>>,
}

impl Session {
    fn apply(&mut self, change: Change) {
        for edit in self.graph.apply(&[change], &Limits::default()).unwrap() {
            self.last.resize(self.graph.slot_count(), None);
            if let Edit::VertexAdded { v, .. } | Edit::VertexRemoved { v, .. } = edit {
                self.last[v as usize] = None;
            }
            self.live.iter_mut().for_each(|live| live.record_edit(&edit));
        }
    }

    fn apply_refused_batch(&mut self) {
        let (name, slots) = (Name::Number, self.graph.slot_count());
        let batch = [Change::AddEdge(name(-1), name(-2)), Change::RemoveVertex(name(-3))];
        self.graph.apply(&batch, &Limits::default()).unwrap_err();
        assert_eq!((self.graph.slot_count(), self.graph.names().slot_count()), (slots, slots));
    }

    fn instance<'a>(&self, snapshot: &'a Snapshot) -> Instance<'a> {
        let (problem, per_component) = (self.task.problem, self.task.options.per_component);
        Instance { graph: &snapshot.csr, problem, pins: snapshot.pins.of(problem), per_component }
    }

    /// Solves afresh or from a random solution, and perhaps stops early.
    fn start_over(&mut self, rng: &mut Rng) {
        let snapshot = self.graph.snapshot();
        let given = rng.bool().then(|| random::given(rng, &snapshot.csr, self.task.problem));
        let is_stopped = rng.u32(..4) == 0;
        let control =
            if is_stopped { Control::stopping_after(rng.i64(0..8)) } else { Control::default() };
        let task = Task { given, ..self.task.clone() };
        let Some(solved) = self.solve(&snapshot, &task, &control) else { return };
        if let (Some(given), Repair::Stable, false) = (&task.given, task.repair, is_stopped) {
            check_moves(&self.instance(&snapshot), given, &solved.solution);
        }
        self.keep(&snapshot, solved);
    }

    /// Runs `exact`, or one guarantee's algorithm, which may refuse pins.
    fn try_one_algorithm(&self, rng: &mut Rng) {
        let (snapshot, problem) = (self.graph.snapshot(), self.task.problem);
        let mut algorithms = vec![Algorithm::Exact; 3];
        algorithms
            .extend(problem.guarantees(true).map(|guarantee| Algorithm::Epa(guarantee.class)));
        let algorithm = rng.choice(algorithms).unwrap();
        let task = Task { algorithm, repair: Repair::Best, ..self.task.clone() };
        let solved = self.solve(&snapshot, &task, &Control::default());
        if let (Some(Solved { summary, .. }), Algorithm::Exact) = (solved, task.algorithm) {
            assert_eq!(summary.value, summary.bound);
        }
    }

    /// The checked result of a full solve, unless that rightly fails.
    fn solve(&self, snapshot: &Snapshot, task: &Task, control: &Control) -> Option<Solved> {
        let instance = self.instance(snapshot);
        match solve(snapshot, task, control) {
            Ok(solved) => {
                check_answer(&instance, &solved.solution, &solved.summary);
                return Some(solved);
            }
            Err(SolveError::Infeasible(infeasible)) => check_infeasible(&instance, &infeasible),
            Err(SolveError::Unsupported(_)) if matches!(task.algorithm, Algorithm::Epa(_)) => {
                assert!(!instance.pins.is_empty())
            }
            Err(error) => panic!("{error:?}"),
        }
        None
    }

    fn keep(&mut self, snapshot: &Snapshot, solved: Solved) {
        let live = solved.live.expect("auto keeps a live solution");
        assert_eq!(live.summary(), solved.summary);
        let solution =
            Solution::from_entries(self.task.problem.spec().shape, snapshot, |v| live.entry(v));
        assert_eq!(self.instance(snapshot).value_of(&solution), Some(solved.summary.value));
        self.last = (0..self.graph.slot_count() as Vertex).map(|v| Some(live.entry(v))).collect();
        self.live = Some(live);
    }

    fn repair(&mut self, rng: &mut Rng) {
        let (snapshot, mode) = (self.graph.snapshot(), self.task.repair);
        let (instance, before) = (self.instance(&snapshot), self.last_solution(&snapshot));
        let live = self.live.as_mut().unwrap();
        let repaired = live.repair(&self.graph, RepairTask::new(mode, &Control::default()));
        if let Repaired::Infeasible(Infeasible { cause, vertices }) = repaired {
            let vertices = vertices.iter().map(|&v| snapshot.vertex_in(v).unwrap()).collect();
            return check_infeasible(&instance, &Infeasible { cause, vertices });
        }
        let solution =
            Solution::from_entries(instance.problem.spec().shape, &snapshot, |v| live.entry(v));
        let mut summary = live.summary();
        check_answer(&instance, &solution, &summary);
        self.take_touched();
        if mode == Repair::Stable {
            assert_eq!(repaired, Repaired::Proved);
            check_moves(&instance, &before, &solution);
        }
        // The next edit may come before the full solve ends.
        if repaired == Repaired::NeedsSolve && rng.u32(..3) == 0 {
            return;
        }
        if repaired == Repaired::NeedsSolve || rng.u32(..10) == 0 {
            summary = self.solve_from(rng, &snapshot, solution, &summary);
        }
        // Pins keep every guarantee only where they do no more than delete vertices.
        let needs_no_pins =
            matches!(instance.problem, Problem::ConnectedVertexCover | Problem::Coloring);
        if mode != Repair::Stable && (instance.pins.is_empty() || !needs_no_pins) {
            check_all_guarantees(&snapshot.csr, instance.problem, &summary);
        }
    }

    fn solve_from(
        &mut self,
        rng: &mut Rng,
        snapshot: &Snapshot,
        solution: Solution,
        old: &Summary,
    ) -> Summary {
        let is_after_few_edits = rng.bool();
        let start =
            Some(Start { solution: solution.clone(), bound: old.bound, is_after_few_edits });
        let task = Task { start, ..self.task.clone() };
        let solved = self.solve(snapshot, &task, &Control::default()).unwrap();
        let new = solved.summary.clone();
        let (worst, best) = (old.value.min(old.bound), old.value.max(old.bound));
        assert!((worst..=best).contains(&new.value), "worse than its start");
        if task.repair == Repair::Stable {
            let entries = |solution| entries(solution, snapshot.csr.vertex_count());
            assert_eq!(entries(&solved.solution), entries(&solution));
        }
        self.keep(snapshot, solved);
        new
    }

    /// Brings `last` up to date, and asserts that the live solution has reported every change.
    fn take_touched(&mut self) {
        let (live, mut touched) = (self.live.as_mut().unwrap(), Vec::new());
        live.drain_touched(&mut touched);
        touched.into_iter().for_each(|v| self.last[v as usize] = Some(live.entry(v)));
        for (v, entry) in (0..).zip(&mut self.last) {
            let entry = *entry.get_or_insert(Entry::Absent);
            assert_eq!(entry, live.entry(v), "a change was not reported");
            assert!(self.graph.contains(v) || entry == Entry::Absent);
        }
    }

    /// What is left of the last answer. The corners of a triangle that lost one count as unknown.
    fn last_solution(&self, snapshot: &Snapshot) -> Given {
        let known = |slot: Vertex| match self.last[slot as usize]? {
            Entry::Triangle(t) if t.iter().any(|&v| self.last[v as usize].is_none()) => None,
            entry => Some(entry),
        };
        let problem = self.task.problem;
        let blank = if problem == Problem::Coloring { Entry::Color(0) } else { Entry::Absent };
        let is_unknown = |&v: &Vertex| known(snapshot.slots[v as usize]).is_none();
        Given {
            solution: Solution::from_entries(problem.spec().shape, snapshot, |v| {
                known(v).unwrap_or(blank)
            }),
            unknown: snapshot.csr.vertices().filter(is_unknown).collect(),
        }
    }
}

fn check_answer(instance: &Instance, solution: &Solution, summary: &Summary) {
    assert_eq!(instance.value_of(solution), Some(summary.value), "{solution:?} {instance:?}");
    let best = instance.optimum().expect("a solution is valid");
    check_summary(instance.graph, instance.problem, summary, best);
}

/// Asserts that there is no solution, and that the pins of the culprits alone allow none.
fn check_infeasible(instance: &Instance, infeasible: &Infeasible) {
    let culprits = instance.pins.iter().filter(|(v, _)| infeasible.vertices.contains(v));
    let pins: Pins = culprits.map(|(&v, pin)| (v, pin.clone())).collect();
    assert_eq!(
        Instance { pins: &pins, ..*instance }.optimum(),
        None,
        "{infeasible:?} {instance:?}"
    );
    if let (Cause::AdjacentPins, vertices) = (infeasible.cause, &infeasible.vertices[..]) {
        assert!(matches!(*vertices, [u, v] if instance.graph.has_edge(u, v)));
    }
}

/// Asserts that nothing moves in a valid solution, and no more than must in a cover, a clique
/// or an independent set.
fn check_moves(instance: &Instance, before: &Given, after: &Solution) {
    let n = instance.graph.vertex_count();
    let known = !distinct(&before.unknown).unwrap();
    let (old, new) = (entries(&before.solution, n), entries(after, n));
    let moved = (0..n).filter(|&v| known >> v & 1 == 1 && old[v] != new[v]).count() as u32;
    let fewest = match &before.solution {
        Solution::Vertices(set) => {
            let fewest = instance.fewest_moves(distinct(set).unwrap(), known);
            let is_exact = instance.problem != Problem::ConnectedVertexCover;
            fewest.filter(|&moves| is_exact || moves == 0 && before.unknown.is_empty())
        }
        solution => instance.value_of(solution).filter(|_| before.unknown.is_empty()).map(|_| 0),
    };
    assert!(fewest.is_none_or(|fewest| moved == fewest), "{before:?} to {after:?} {instance:?}");
}

fn entries(solution: &Solution, n: usize) -> Vec<Entry> {
    let mut entries = vec![Entry::Absent; n];
    match solution {
        Solution::Vertices(set) => set.iter().for_each(|&v| entries[v as usize] = Entry::Member),
        Solution::Colors(colors) => entries = colors.iter().map(|&c| Entry::Color(c)).collect(),
        Solution::Triangles(triangles) => {
            for mut corners in triangles.iter().copied() {
                corners.sort_unstable();
                corners.iter().for_each(|&v| entries[v as usize] = Entry::Triangle(corners));
            }
        }
    }
    entries
}
