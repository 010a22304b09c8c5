//! A complete search for a colouring with a given palette, by clause learning.
//!
//! There is a variable for each vertex and colour. A clique takes the first colours, which rules out
//! most renamings and settles many variables before the search. Learning finds a small part that
//! cannot be coloured inside a large sparse graph, where backtracking would be lost.

use super::cubes::{Cube, Cubes};
use crate::algo::sat::{CLAUSE_WORK, Lit, SatSolver};
use crate::control::{Control, Meter, Stopped};
use crate::graph::{Adjacency, Csr, Pin, Vertex};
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
        let mut solver = SatSolver::new();
        let pins = pins_of_clique(graph, clique, palette);
        let literals =
            encode(graph, palette, &pins, &mut solver, &mut control.unmetered(), |_| ())?;
        Ok(Sat { solver, control: control.clone(), literals, palette: palette as usize })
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

/// For each vertex, the pin that gives the first colours to `clique`.
pub fn pins_of_clique(graph: &Csr, clique: &[Vertex], palette: u32) -> Vec<Option<Pin>> {
    let mut pins = vec![None; graph.vertex_count()];
    (0..palette).zip(clique).for_each(|(color, &v)| pins[v as usize] = Some(Pin::Color(color)));
    pins
}

/// Adds the clauses that say that `graph` has a colouring, and shows each to `note`: first one for
/// each vertex in order, and then those of the edges. Returns the literal for each vertex and
/// colour, unless `pins` forbid it.
pub fn encode(
    graph: &Csr,
    palette: u32,
    pins: &[Option<Pin>],
    solver: &mut SatSolver,
    meter: &mut Meter,
    mut note: impl FnMut(&[Lit]),
) -> Result<Vec<Option<Lit>>, Stopped> {
    let mut literals = Vec::with_capacity(graph.vertex_count() * palette as usize);
    let mut add = |clause: &[Lit], solver: &mut SatSolver| {
        note(clause);
        solver.add_clause(clause.iter().copied());
        meter.charge(CLAUSE_WORK)
    };
    let cells = |v: Vertex| v as usize * palette as usize..(v as usize + 1) * palette as usize;
    for v in graph.vertices() {
        let mut is_allowed = Vec::from_iter((0..palette).map(|color| match &pins[v as usize] {
            Some(Pin::Color(own)) => color == *own,
            Some(Pin::Avoid(avoided)) => avoided.binary_search(&color).is_err(),
            _ => true,
        }));
        for u in graph.neighbors(v) {
            if let Some(Pin::Color(color)) = pins[u as usize]
                && color < palette
            {
                is_allowed[color as usize] = false;
            }
        }
        literals.extend(is_allowed.into_iter().map(|is| is.then(|| solver.new_literal())));
        add(&Vec::from_iter(literals[cells(v)].iter().flatten().copied()), solver)?;
    }
    for (u, v) in graph.edges() {
        for pair in literals[cells(u)].iter().zip(&literals[cells(v)]) {
            if let (&Some(first), &Some(second)) = pair {
                add(&[!first, !second], solver)?;
            }
        }
    }
    Ok(literals)
}
