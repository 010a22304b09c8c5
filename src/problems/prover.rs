//! Which guarantees are proved for the current solution. There are three ways to prove one:
//!
//! - The solution is optimal.
//! - The bound on OPT and a lower bound on k satisfy the guarantee's inequality.
//! - The solution is no worse than the guarantee's *credit*, a value that is known to meet it. That
//!   is the value that its algorithm reached, made stricter after each edit by the most that the
//!   edit can have changed OPT and k.

use super::{Guarantee, Problem, Summary};
use crate::classes::Distance;
use crate::control::Meter;
use crate::graph::{Adjacency, Edit, Snapshot, Weight};

#[derive(Clone, Debug)]
pub struct GuaranteeProver {
    problem: Problem,
    distance: Distance,
    /// For each guarantee, twice a value that is known to meet it.
    credits: Vec<(Guarantee, i128)>,
    proved: Vec<Guarantee>,
}

impl GuaranteeProver {
    pub fn new(problem: Problem) -> Self {
        GuaranteeProver {
            problem,
            distance: Distance::new(problem.is_weighted()),
            credits: Vec::new(),
            proved: Vec::new(),
        }
    }

    /// Records that a solution of `value` meets `guarantee` on the current graph.
    pub fn credit(&mut self, guarantee: Guarantee, value: Weight) {
        self.credits.retain(|(other, _)| other.class != guarantee.class);
        self.credits.push((guarantee, 2 * i128::from(value)));
    }

    /// Proves what it can for a solution of `value`, and returns the guarantees that remain open.
    pub fn prove(
        &mut self,
        graph: &impl Adjacency,
        value: Weight,
        bound: Weight,
        meter: &mut Meter,
    ) -> Vec<Guarantee> {
        self.proved.clear();
        let mut open = Vec::new();
        for guarantee in self.problem.guarantees(graph.has_equal_weights()) {
            if guarantee.constant < 0 && graph.vertex_count() == 0 {
                // 2 OPT + k - 1 is false of the empty graph.
                continue;
            }
            let needed = guarantee.distance_needed(value, bound);
            let holds = value == bound
                || needed == 0
                || self.has_credit(guarantee, value)
                || self.distance.raise(graph, guarantee.class, needed, meter) >= needed;
            if holds { &mut self.proved } else { &mut open }.push(guarantee);
        }
        open
    }

    fn has_credit(&self, guarantee: Guarantee, value: Weight) -> bool {
        let value = 2 * i128::from(value);
        let covers =
            |credit: i128| if guarantee.maximizes { value >= credit } else { value <= credit };
        self.credits.iter().any(|&(credited, credit)| credited == guarantee && covers(credit))
    }

    /// The guarantees from the last [`Self::prove`], which must have had the same value and bound.
    pub fn summary(&self, value: Weight, bound: Weight) -> Summary {
        Summary { value, bound, guarantees: self.proved.clone() }
    }

    pub fn distance(&mut self) -> &mut Distance {
        &mut self.distance
    }

    pub fn record_edit(&mut self, edit: &Edit) {
        self.proved.clear();
        self.distance.record_edit(edit);
        let weighted = self.problem.is_weighted();
        // The graphs before and after differ at one vertex, so OPT and k move by its weight at most.
        let step = match *edit {
            Edit::PinSet { .. } => return self.credits.clear(),
            Edit::Rescaled if weighted => return self.credits.clear(),
            Edit::WeightSet { old, new, .. } if weighted => old.abs_diff(new),
            Edit::Rescaled | Edit::WeightSet { .. } => 0,
            _ if !weighted => 1,
            Edit::EdgeAdded { lighter, .. } | Edit::EdgeRemoved { lighter, .. } => lighter,
            Edit::VertexAdded { weight, .. } | Edit::VertexRemoved { weight, .. } => weight,
        };
        let optimum_steps = self.problem.spec().max_change_by_edit;
        for (guarantee, credit) in &mut self.credits {
            let loss = i128::from(step)
                * i128::from(optimum_steps * guarantee.ratio_halves + 2 * guarantee.factor);
            *credit += if guarantee.maximizes { loss } else { -loss };
        }
    }

    /// Moves from the snapshot's dense vertices to the slots of the graph it was taken from.
    pub fn move_to_slots(&mut self, snapshot: &Snapshot) {
        self.distance.move_to_slots(snapshot);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classes::Class;
    use crate::graph::{Change, Csr, Graph, Name};
    use crate::limits::Limits;
    use crate::testing::distance::distance;
    use crate::testing::optimum::optimum;
    use crate::testing::{planted, random};

    /// The optimum, and the worst value that meets `guarantee`.
    fn limits(graph: &Csr, problem: Problem, guarantee: Guarantee) -> (i64, i64) {
        let best = optimum(graph, problem) as i64;
        let k = distance(graph, guarantee.class, problem.is_weighted());
        let error = (guarantee.factor * k) as i64 + guarantee.constant;
        let scaled = guarantee.ratio_halves as i64 * best / 2;
        (best, if problem.maximizes() { scaled - error } else { scaled + error })
    }

    /// Solvers do far better than they must, so their values would never show a claim to be too bold.
    #[test]
    fn a_value_just_past_a_guarantee_is_never_proved() {
        random::cases(400, |rng| {
            let problem = *rng.choice(Problem::ALL).unwrap();
            let shape = random::graph(rng, 7);
            let weights = shape.vertices().map(|_| rng.u64(..4)).collect();
            let first = random::snapshot(&shape.with_weights(weights));
            let guarantee = rng.choice(Vec::from_iter(problem.guarantees(false))).unwrap();
            let (mut graph, mut prover) = (Graph::new(&first), GuaranteeProver::new(problem));
            for step in 0..8 {
                let csr = graph.snapshot().csr;
                let (best, worst) = limits(&csr, problem, guarantee);
                let mut proves = |prover: &mut GuaranteeProver, value: i64| {
                    let (value, best) = (value as Weight, best as Weight);
                    prover.prove(&graph, value, best, &mut Meter::of(rng.u64(..2) * 100_000));
                    prover.summary(value, best).guarantees.contains(&guarantee)
                };
                let past = if problem.maximizes() { worst - 1 } else { worst + 1 };
                if past >= 0 {
                    assert!(!proves(&mut prover, past), "{guarantee:?} on {csr:?}");
                    if step % 2 == 0
                        && csr.vertex_count() > 0
                        && problem.guarantees(csr.has_equal_weights()).any(|g| g == guarantee)
                    {
                        prover.credit(guarantee, worst as Weight);
                        assert!(proves(&mut prover, worst), "{guarantee:?} on {csr:?}");
                    }
                }
                let change = random::change(rng, &graph, 7, true);
                let edits = graph.apply(&[change], &Limits::default()).unwrap();
                edits.iter().for_each(|edit| prover.record_edit(edit));
            }
        });
    }

    #[test]
    fn obstructions_move_with_their_vertices() {
        let (problem, name) = (Problem::VertexCover, Name::Number);
        let triangle = Csr::from_edges(6, &[(3, 4), (4, 5), (3, 5)]);
        let mut graph = Graph::new(&random::snapshot(&triangle));
        graph.apply(&[0, 1, 2].map(|v| Change::RemoveVertex(name(v))), &Limits::default()).unwrap();
        let (snapshot, mut prover) = (graph.snapshot(), GuaranteeProver::new(problem));
        let (forest, meter) =
            (problem.guarantee(Class::Forest, true).unwrap(), &mut Meter::of(50_000));
        assert!(!prover.prove(&snapshot.csr, 3, 2, meter).contains(&forest));
        prover.move_to_slots(&snapshot);
        let edits = graph.apply(&[Change::RemoveEdge(name(3), name(4))], &Limits::default());
        edits.unwrap().iter().for_each(|edit| prover.record_edit(edit));
        assert!(prover.prove(&graph, 2, 1, meter).contains(&forest));
    }

    /// Opening a hole of five lowers the optimum by one and k by one, the most that an edit can.
    #[test]
    fn a_credit_loses_all_that_an_edit_can_save() {
        for (problem, class, weight) in [
            (Problem::VertexCover, Class::Interval, 1),
            (Problem::VertexCover, Class::Interval, 3),
            (Problem::VertexCover, Class::Forest, 3),
            (Problem::Coloring, Class::Chordal, 0),
        ] {
            let hole = planted::cycle(5).with_weights(vec![weight; 5]);
            let mut graph = Graph::new(&random::snapshot(&hole));
            let guarantee = problem.guarantee(class, false).unwrap();
            let mut prover = GuaranteeProver::new(problem);
            prover.credit(guarantee, limits(&hole, problem, guarantee).1 as Weight);
            let change = Change::RemoveEdge(Name::Number(0), Name::Number(1));
            let edits = graph.apply(&[change], &Limits::default()).unwrap();
            edits.iter().for_each(|edit| prover.record_edit(edit));
            let worst = limits(&graph.snapshot().csr, problem, guarantee).1 as Weight;
            assert!(!prover.has_credit(guarantee, worst + 1), "{guarantee:?}");
        }
    }
}
