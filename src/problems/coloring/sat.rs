//! A complete search for a colouring with a given palette, by clause learning.
//!
//! There is a variable for each vertex and colour. A clique takes the first colours, which rules out
//! most renamings and settles many variables before the search. Learning finds a small part that
//! cannot be coloured inside a large sparse graph, where backtracking would be lost.

use std::cell::Cell;

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};

use super::first_fit::UNCOLORED;
use crate::control::{Control, Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex};

/// What a decision and a learnt clause cost, in a meter's steps.
const DECISION_WORK: u64 = 600;
const CONFLICT_WORK: u64 = 6000;

pub struct Sat {
    solver: Solver<Budget>,
    /// For each vertex and colour, unless the clique forbids it.
    literals: Vec<Option<Lit>>,
    palette: usize,
}

impl Sat {
    /// The number of clauses, at most.
    pub fn size(graph: &Csr, palette: u32) -> usize {
        graph.edge_count() * palette as usize
    }

    pub fn new(
        graph: &Csr,
        palette: u32,
        clique: &[Vertex],
        control: &Control,
    ) -> Result<Self, Stopped> {
        let mut meter = control.unmetered();
        let budget = Budget { control: control.clone(), left: Cell::new(0) };
        let mut solver = Solver::new(SolverOpts::default(), budget);
        let palette = palette as usize;
        let cells = |v: Vertex| v as usize * palette..(v as usize + 1) * palette;
        let mut allowed = vec![true; graph.vertex_count() * palette];
        for (color, &member) in clique.iter().take(palette).enumerate() {
            graph.neighbors(member).for_each(|u| allowed[cells(u)][color] = false);
            allowed[cells(member)][color + 1..].fill(false);
        }
        let mut literals = Vec::with_capacity(allowed.len());
        for allowed in allowed {
            meter.charge(32)?;
            literals.push(allowed.then(|| Lit::new(solver.new_var_default(), true)));
        }
        let mut clause = Vec::new();
        for v in graph.vertices() {
            clause.clear();
            clause.extend(literals[cells(v)].iter().flatten());
            solver.add_clause_reuse(&mut clause);
        }
        for (u, v) in graph.edges() {
            meter.charge(32 * palette)?;
            for pair in literals[cells(u)].iter().zip(&literals[cells(v)]) {
                if let (&Some(first), &Some(second)) = pair {
                    clause.clear();
                    clause.extend([!first, !second]);
                    solver.add_clause_reuse(&mut clause);
                }
            }
        }
        Ok(Sat { solver, literals, palette })
    }

    /// A colouring, or `None` if there is none. After a stop, another call keeps what was learnt.
    pub fn run(&mut self, meter: &mut Meter) -> Result<Option<Vec<u32>>, Stopped> {
        self.solver.cb_mut().left.set(meter.left());
        let answer = self.solver.solve_limited(&[]);
        meter.spend((meter.left() - self.solver.cb().left.get()) as usize);
        if answer == lbool::FALSE {
            return Ok(None);
        }
        if answer != lbool::TRUE {
            return Err(Stopped);
        }
        let holds =
            |cell: &Option<Lit>| cell.is_some_and(|lit| self.solver.value_lit(lit) == lbool::TRUE);
        let color =
            |cells: &[Option<Lit>]| cells.iter().position(holds).map_or(UNCOLORED, |c| c as u32);
        Ok(Some(self.literals.chunks(self.palette).map(color).collect()))
    }
}

struct Budget {
    control: Control,
    left: Cell<u64>,
}

impl Callbacks for Budget {
    fn on_new_clause(&mut self, _: &[Lit], _: batsat::ClauseKind) {
        self.left.set(self.left.get().saturating_sub(CONFLICT_WORK));
    }

    fn stop(&self) -> bool {
        self.left.set(self.left.get().saturating_sub(DECISION_WORK));
        self.left.get() == 0 || self.control.stopped()
    }
}
