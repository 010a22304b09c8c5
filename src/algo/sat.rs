//! The batsat SAT solver, made to stop with a [`Control`] and to count its work on a [`Meter`].

use std::cell::Cell;

pub use batsat::Lit;
use batsat::{Callbacks, ClauseKind, Solver, SolverInterface, SolverOpts, lbool};

use crate::control::{Control, Meter, Stopped};

/// What adding a clause, a decision and a conflict cost, in a meter's steps.
pub const CLAUSE_WORK: usize = 48;
const DECISION_WORK: u64 = 600;
const CONFLICT_WORK: u64 = 6000;
/// Looking at the control reads the clock, so it is done only once in this many decisions.
const DECISIONS_BETWEEN_CHECKS: u32 = 32;

/// An incremental solver: what it has learnt stays for later calls, even after a stop.
pub struct SatSolver {
    solver: Solver<Budget>,
    clause: Vec<Lit>,
}

impl SatSolver {
    pub fn new() -> Self {
        let solver = Solver::new(SolverOpts::default(), Budget::default());
        SatSolver { solver, clause: Vec::new() }
    }

    /// A solver that keeps what it learns, for [`SatSolver::take_lemmas`].
    pub fn with_lemmas() -> Self {
        let mut solver = SatSolver::new();
        solver.solver.cb_mut().lemmas = Some(Vec::new());
        solver
    }

    /// The clauses learnt so far, in order. Each follows from the earlier ones by unit propagation.
    pub fn take_lemmas(&mut self) -> Vec<Vec<Lit>> {
        self.solver.cb_mut().lemmas.take().unwrap_or_default()
    }

    /// The positive literal of a new variable.
    pub fn new_literal(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn add_clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(literals);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    /// Whether the clauses have a model in which all `assumptions` hold.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        control: &Control,
        meter: &mut Meter,
    ) -> Result<bool, Stopped> {
        let left = Cell::new(meter.left());
        let assumed = assumptions.len() as u32;
        let (budget, decisions) = (self.solver.cb_mut(), Cell::new(0));

        *budget = Budget {
            control: control.clone(),
            left,
            decisions,
            assumed,
            lemmas: budget.lemmas.take(),
        };
        let answer = self.solver.solve_limited(assumptions);
        meter.spend((meter.left() - self.solver.cb().left.get()) as usize);
        if answer == lbool::UNDEF { Err(Stopped) } else { Ok(answer == lbool::TRUE) }
    }

    /// Whether `literal` holds in the model that was just found.
    pub fn holds(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    /// After the answer no: some of the assumptions that cannot all hold.
    pub fn core(&self) -> Vec<Lit> {
        self.solver.unsat_core().iter().map(|&literal| !literal).collect()
    }
}

#[derive(Default)]
struct Budget {
    control: Control,
    left: Cell<u64>,
    decisions: Cell<u32>,
    /// The first decisions only set the assumptions, which costs far less.
    assumed: u32,
    lemmas: Option<Vec<Vec<Lit>>>,
}

impl Callbacks for Budget {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if let (Some(lemmas), ClauseKind::Learnt) = (&mut self.lemmas, kind) {
            lemmas.push(clause.to_vec());
        }
        self.left.set(self.left.get().saturating_sub(CONFLICT_WORK));
    }

    fn stop(&self) -> bool {
        let decisions = self.decisions.replace(self.decisions.get().wrapping_add(1));
        let is_stopped =
            decisions.is_multiple_of(DECISIONS_BETWEEN_CHECKS) && self.control.stopped();
        let work = if decisions < self.assumed { CLAUSE_WORK as u64 } else { DECISION_WORK };
        self.left.set(if is_stopped { 0 } else { self.left.get().saturating_sub(work) });
        self.left.get() == 0
    }
}
