//! Evidence for a bound: the steps of a certificate, which a checker can follow, and a reason, which
//! a person can. Both are found anew from the graph, so a solve pays nothing for them, and either
//! may fall short of the solver's bound. Each problem has a `proof.rs` and a `reason.rs`.

pub mod reason;

use self::reason::Reason;
use super::assignment::proof::Evidence;
use super::{Guarantee, Problem, ProblemOptions, Solution};
use crate::control::Control;
use crate::engine::proof::prover::{Claim, Prover};
use crate::engine::proof::step::{Piece, Step};
use crate::engine::proof::{obstructions, tuning};
use crate::engine::tuning::{MINOR_STAGE_SHARE, WORK_PER_SECOND};
use crate::graph::{Adjacency, Snapshot, Weight};

pub struct Proof {
    pub steps: Vec<Step>,
    /// It holds for the weights as the user gave them, even if the graph has rounded them.
    pub bound: Weight,
    /// Each with the packing of obstructions that proves it.
    pub guarantees: Vec<(Guarantee, Vec<Piece>)>,
}

fn claim(snapshot: &Snapshot, problem: Problem, bound: Weight) -> Claim<'_> {
    let (graph, pins) = (&snapshot.csr, snapshot.pins.of(problem));
    Claim { graph, snapshot, pins, maximizes: problem.maximizes(), bound }
}

/// Proves as much of `bound`, and of the guarantees of `solution`, as the budget allows.
pub fn prove(
    snapshot: &Snapshot,
    (problem, options): (Problem, &ProblemOptions),
    solution: &Solution,
    [value, bound]: [Weight; 2],
    control: &Control,
) -> Proof {
    let work = match control.time_left() {
        Some(left) => (left.as_secs_f64() * WORK_PER_SECOND) as u64,
        None if value == bound => tuning::SEARCH_WORK,
        None => tuning::REASON_WORK,
    };
    let claim = claim(snapshot, problem, bound);
    let searching = control.share(1.0 - MINOR_STAGE_SHARE);
    let mut prover = Prover::new(&searching, work);
    if let Some((evidence, own)) = Evidence::find(snapshot, options, &searching) {
        // A capacity may be why so many colours are needed, so that number shows no distance.
        let proved =
            if own < bound { (problem.spec().prover)(&claim, solution, &mut prover) } else { 0 };
        prover.push(evidence.into_step());
        return Proof {
            steps: prover.into_steps(),
            bound: bound.min(own.max(proved)),
            guarantees: Vec::new(),
        };
    }
    let proved = (problem.spec().prover)(&claim, solution, &mut prover);

    // Rounding has changed the weight of any set of vertices by at most this much.
    let rounded = snapshot.rounding.filter(|_| problem.is_weighted());
    let error = rounded.map_or(0, |rounding| rounding.count.div_ceil(2));
    let (value, bound) = match problem.maximizes() {
        true => (value.saturating_sub(error), proved.max(bound) + error),
        false => (value + error, proved.min(bound).saturating_sub(error)),
    };
    let prove_guarantee = |guarantee: Guarantee| {
        let needed = guarantee.distance_needed(value, bound);
        let limits = problem.spec().max_optimum_in.iter().filter(|_| claim.pins.is_empty());
        let mut own = limits.filter(|(class, _)| *class == guarantee.class);
        if needed <= own.next().map_or(0, |&(_, most)| bound.saturating_sub(most)) {
            return Some((guarantee, Vec::new()));
        }
        let (class, needed) = (guarantee.class, needed.saturating_add(error));
        let packing =
            obstructions::pack(claim.graph, class, problem.is_weighted(), needed, control);
        Some((guarantee, packing?))
    };
    let guarantees = problem.guarantees(claim.graph.has_equal_weights());
    let guarantees = guarantees.filter_map(prove_guarantee).collect();
    Proof { steps: prover.into_steps(), bound, guarantees }
}

/// The plainest argument for `bound` that it finds, or else for as much of it as it can.
pub fn explain(snapshot: &Snapshot, problem: Problem, bound: Weight, control: &Control) -> Reason {
    let mut prover = Prover::new(control, tuning::REASON_WORK);
    (problem.spec().explainer)(&claim(snapshot, problem, bound), &mut prover)
}
