//! Which guarantees are proved for the current solution. There are three ways to prove one:
//!
//! - The solution is optimal.
//! - The bound on OPT and a lower bound on k satisfy the guarantee's inequality.
//! - The solution is no worse than the guarantee's *credit*, a value that is known to meet it. That
//!   is the value that its algorithm reached, made stricter after each edit by the most that the
//!   edit can have changed OPT and k.

use super::{Guarantee, Objective, Summary};
use crate::classes::Distance;
use crate::control::Meter;
use crate::graph::{Adjacency, Edit, Snapshot, Weight};

#[derive(Clone, Debug)]
pub struct GuaranteeProver {
    objective: &'static Objective,
    distance: Distance,
    /// For each guarantee, twice a value that is known to meet it.
    credits: Vec<(Guarantee, i128)>,
    proved: Vec<Guarantee>,
}

impl GuaranteeProver {
    pub fn new(objective: &'static Objective) -> Self {
        GuaranteeProver {
            objective,
            distance: Distance::new(objective.is_weighted),
            credits: Vec::new(),
            proved: Vec::new(),
        }
    }

    /// Records that a solution of `value` meets `guarantee` on the current graph.
    pub fn credit(&mut self, guarantee: Guarantee, value: Weight) {
        self.credits.retain(|(other, _)| other.class != guarantee.class);
        self.credits.push((guarantee, 2 * i128::from(value)));
    }

    pub fn forget_credits(&mut self) {
        self.credits.clear();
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
        for guarantee in self.objective.guarantees(graph.has_equal_weights()) {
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

    pub fn has_credit(&self, guarantee: Guarantee, value: Weight) -> bool {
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
        let weighted = self.objective.is_weighted;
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
        let optimum_steps = self.objective.max_change_by_edit;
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
