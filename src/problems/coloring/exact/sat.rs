//! A complete search for a colouring with a given palette, by clause learning.
//!
//! There is a variable for each vertex and colour. A clique takes the first colours, which rules out
//! most renamings and settles many variables before the search. Learning finds a small part that
//! cannot be coloured inside a large sparse graph, where backtracking would be lost.

use super::cubes::{Cube, Cubes};
use crate::algo::sat::{Lit, SatSolver};
use crate::control::{Control, Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex};
use crate::problems::coloring::first_fit::UNCOLORED;

pub struct Sat {
    solver: SatSolver,
    control: Control,
    /// For each vertex and colour, unless the clique forbids it.
    literals: Vec<Option<Lit>>,
    palette: usize,
}

impl Sat {
    pub fn new(
        graph: &Csr,
        palette: u32,
        clique: &[Vertex],
        control: &Control,
    ) -> Result<Self, Stopped> {
        let mut meter = control.unmetered();
        let mut solver = SatSolver::new();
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
            literals.push(allowed.then(|| solver.new_literal()));
        }
        for v in graph.vertices() {
            solver.add_clause(literals[cells(v)].iter().flatten().copied());
        }
        for (u, v) in graph.edges() {
            meter.charge(32 * palette)?;
            for pair in literals[cells(u)].iter().zip(&literals[cells(v)]) {
                if let (&Some(first), &Some(second)) = pair {
                    solver.add_clause([!first, !second]);
                }
            }
        }
        Ok(Sat { solver, control: control.clone(), literals, palette })
    }

    /// As [`Self::run`], on cubes that other searches share. `held` is the one that it stopped on.
    pub fn conquer(
        &mut self,
        cubes: &Cubes,
        held: &mut Option<usize>,
        meter: &mut Meter,
    ) -> Result<Option<Vec<u32>>, Stopped> {
        cubes.conquer(held, |cube, _| self.run(cube, meter))
    }

    /// A colouring that agrees with `cube`, or `None` if there is none. Each call keeps what the
    /// earlier ones learnt, even if they were stopped.
    pub fn run(&mut self, cube: &Cube, meter: &mut Meter) -> Result<Option<Vec<u32>>, Stopped> {
        let cells = cube.iter().map(|&(v, color)| v as usize * self.palette + color as usize);
        let assumed: Option<Vec<Lit>> = cells.map(|cell| self.literals[cell]).collect();
        let Some(assumed) = assumed else { return Ok(None) };
        if !self.solver.solve(&assumed, &self.control, meter)? {
            return Ok(None);
        }
        let holds = |cell: &Option<Lit>| cell.is_some_and(|lit| self.solver.holds(lit));
        let color =
            |cells: &[Option<Lit>]| cells.iter().position(holds).map_or(UNCOLORED, |c| c as u32);
        Ok(Some(self.literals.chunks(self.palette).map(color).collect()))
    }
}
