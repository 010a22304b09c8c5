//! Structural rounding (Demaine and others, 2019; Theorem 2, `thm:struct-rounding`): delete a
//! modulator, solve the rest exactly, and lift that solution to the whole graph.
//!
//! Deleting vertices never raises the optimum of a cover or colouring, so the rest's optimum bounds
//! OPT; a packing, a clique or an independent set gains at most the modulator. The lifted solution is within
//! the modulator's cost of that bound. For connected covers that is twice the cost on split graphs,
//! and there is no limit on the other classes.

mod clique;
mod coloring;
mod connected_cover;
mod independent_set;
#[cfg(test)]
mod tests;
mod triangles_of_cograph;
mod triangles_of_split;
mod tuning;

use self::tuning::{OBSTRUCTION_WORK, PROVING_WORK};
use super::modulator;
use crate::algo::graph_size;
use crate::classes::{self, Class};
use crate::control::{Control, Meter, Stopped};
use crate::engine::guarantee_prover::GuaranteeProver;
use crate::engine::tuning::STAGE_SHARE;
use crate::graph::{Adjacency, Csr, Snapshot, Vertex, Weight};
use crate::problems::cover::bound::quick_bound;
use crate::problems::cover::epa::{lifted, maximal};
use crate::problems::cover::sets::{self, IndependentSet};
use crate::problems::{
    self, Algorithm, Guarantee, Infeasible, Modulator, Problem, Solution, SolveError, Solved,
    Summary, Task, packing,
};

pub fn solve(
    snapshot: &Snapshot,
    task: &Task,
    class: Class,
    given: Option<&[Vertex]>,
    control: &Control,
) -> Result<Solved, SolveError> {
    let (graph, problem) = (&snapshot.csr, task.problem);
    if problem == Problem::ConnectedVertexCover
        && !task.options.per_component
        && let [first, second, ..] = &graph.components()[..]
    {
        return Err(SolveError::Infeasible(Infeasible::disconnected(vec![first[0], second[0]])));
    }
    let approximate =
        || modulator::approximate(graph, class, problem.is_weighted(), &control.share(STAGE_SHARE));
    let (modulator, least_distance) = match given {
        Some(given) => (given.to_vec(), None),
        None => {
            let found = approximate();
            (found.modulator, Some(found.lower))
        }
    };
    let deleted = sets::from_members(graph.vertex_count(), &modulator);
    let left: Vec<Vertex> = graph.vertices().filter(|&v| !deleted[v as usize]).collect();
    let parts = Parts {
        graph,
        class,
        rest: graph.induced(&left),
        left,
        modulator: sets::members(&deleted).collect(),
    };
    let meter = &mut control.unmetered();
    let is_checked =
        if given.is_some() { classes::is_member(&parts.rest, class, meter) } else { Ok(true) };
    if is_checked == Ok(false) {
        let found = classes::obstruction(&parts.rest, class, &mut control.meter(OBSTRUCTION_WORK));
        let obstruction = found.into_iter().map(|v| parts.left[v as usize]).collect();
        return Err(SolveError::NotAModulator { class, obstruction });
    }
    let Ok((solution, value, bound)) = is_checked
        .and(meter.charge(graph.vertex_count() + 1))
        .and_then(|()| parts.round(problem, control, meter))
    else {
        // Stopped: the ordinary solver, stopped too, has a valid answer at once.
        let solved = problems::solve(
            snapshot,
            &Task { algorithm: Algorithm::Auto, ..task.clone() },
            control,
        )?;
        return Ok(Solved {
            modulator: is_checked
                .ok()
                .map(|_| Modulator { vertices: parts.modulator, ratio: None }),
            live: None,
            ..solved
        });
    };
    let least_distance = least_distance.unwrap_or_else(|| approximate().lower);
    let mut prover = GuaranteeProver::new(problem.objective());
    if let Some(guarantee) = problem.guarantee(class, graph.has_equal_weights())
        && guarantee.distance_needed(value, bound) <= least_distance
    {
        prover.credit(guarantee, value);
    }
    prover.prove(graph, value, bound, &mut control.meter(PROVING_WORK.of(graph_size(graph))));
    let mut summary = prover.summary(value, bound);
    add_own_guarantee(&mut summary, problem, class, least_distance);
    let cost = |&v: &Vertex| if problem.is_weighted() { graph.weight(v) } else { 1 };
    let ratio = proved_ratio(parts.modulator.iter().map(cost).sum(), least_distance);
    let modulator = Some(Modulator { vertices: parts.modulator, ratio });
    Ok(Solved { summary, solution, modulator, live: None })
}

/// The least multiple of 0.001 that `cost` over k cannot exceed, if there is one.
fn proved_ratio(cost: Weight, least_distance: Weight) -> Option<f64> {
    match (u128::from(cost), u128::from(least_distance)) {
        (0, _) => Some(1.0),
        (_, 0) => None,
        (cost, least) => Some((1000 * cost).div_ceil(least) as f64 / 1000.0),
    }
}

/// Lists `OPT ± factor k` for `class`, with the least factor that the gap and the bound on k prove.
/// The gap is at most the modulator's cost, so the factor is at most its ratio, rounded up.
fn add_own_guarantee(
    summary: &mut Summary,
    problem: Problem,
    class: Class,
    least_distance: Weight,
) {
    let factor = match (summary.value.abs_diff(summary.bound), least_distance) {
        (0, _) => 1,
        (_, 0) => return,
        (gap, least) => gap.div_ceil(least),
    };
    let own = Guarantee { maximizes: problem.maximizes(), ..Guarantee::opt_plus(factor, class) };
    match summary.guarantees.iter_mut().find(|listed| listed.class == class) {
        Some(listed) if listed.ratio_halves == 2 && listed.factor <= factor => {}
        Some(listed) => *listed = own,
        None => summary.guarantees.push(own),
    }
}

/// A graph, cut into a modulator and a member of the class.
struct Parts<'a> {
    graph: &'a Csr,
    class: Class,
    modulator: Vec<Vertex>,
    left: Vec<Vertex>,
    rest: Csr,
}

/// A solution, its value, and a bound on OPT.
type Rounded = (Solution, Weight, Weight);

impl Parts<'_> {
    /// Solves the rest exactly, and lifts that solution.
    fn round(
        &self,
        problem: Problem,
        control: &Control,
        meter: &mut Meter,
    ) -> Result<Rounded, Stopped> {
        match problem {
            Problem::VertexCover | Problem::IndependentSet => self.cover(problem, control, meter),
            Problem::ConnectedVertexCover => connected_cover::round(self, meter),
            Problem::Coloring => coloring::round(self, control, meter),
            Problem::TrianglePacking => self.packing(meter),
            Problem::Clique => clique::round(self, meter),
            Problem::Assignment => unreachable!("it has no classes for rounding"),
        }
    }

    fn cover(
        &self,
        problem: Problem,
        control: &Control,
        meter: &mut Meter,
    ) -> Result<Rounded, Stopped> {
        let Parts { graph, rest, .. } = self;
        let inner = independent_set::heaviest(rest, self.class, meter)?;
        let best = IndependentSet::new(graph, maximal(graph, lifted(graph, &self.left, &inner)));
        let bound = rest.total_weight() - sets::weight_of(rest, &inner);
        let bound = bound.max(quick_bound(graph, &best, control));
        let (set, value, bound) = match problem {
            Problem::IndependentSet => (best.set, best.weight, graph.total_weight() - bound),
            _ => (sets::complement(best.set), graph.total_weight() - best.weight, bound),
        };
        Ok((Solution::Vertices(sets::members(&set).collect()), value, bound))
    }

    fn packing(&self, meter: &mut Meter) -> Result<Rounded, Stopped> {
        let inner = match self.class {
            Class::Forest | Class::Bipartite => Vec::new(),
            Class::Split => triangles_of_split::most(&self.rest, meter)?,
            _ => triangles_of_cograph::most(&self.rest, meter)?,
        };
        let bound = (inner.len() + self.modulator.len()).min(self.graph.vertex_count() / 3);
        let outer = inner.into_iter().map(|triangle| triangle.map(|v| self.left[v as usize]));
        let triangles = packing::filled(self.graph, outer, meter)?;
        let value = triangles.len() as Weight;
        Ok((Solution::Triangles(triangles), value, bound as Weight))
    }
}
