//! A certificate: a solution, and the steps that prove a bound on the optimum. The format is
//! defined in `protocol/certificates.md`.

use std::io::{self, BufWriter, Write};

use serde::Serialize;

use super::options::SavedOptions;
use super::solve_result::{Guarantee, Solution};
use super::values::ids;
use super::{
    Amount, Choice, Error, Id, LimitExceeded, Limits, ListedPin, SolveResult, write_within,
};
use crate::control::{Control, Meter};
use crate::graph::{Adjacency, Pin, Scale, Snapshot, Vertex, Weight};
use crate::problems::{self, Piece, Problem, Step};
use crate::session;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Certificate {
    format: &'static str,
    version: u32,
    problem: Choice<Problem>,
    per_component: bool,
    #[serde(flatten)]
    plan_options: SavedOptions,
    pub value: Amount,
    pub bound: Amount,
    /// The steps refer to a vertex by its place in this list.
    vertices: Vec<Id>,
    edges: usize,
    decimals: u16,
    /// In units of the last decimal place. Left out if all are 1, or play no part.
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<Vec<Weight>>,
    /// If clashes are allowed: the edges whose cost is not 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    costs: Option<Vec<(Vertex, Vertex, Amount)>>,
    pins: Vec<NamedPin>,
    solution: Option<Solution>,
    steps: Vec<Step>,
    guarantees: Vec<ProvedGuarantee>,
}

#[derive(Serialize)]
struct NamedPin {
    id: Id,
    #[serde(flatten)]
    fields: ListedPin,
}

#[derive(Serialize)]
struct ProvedGuarantee {
    #[serde(flatten)]
    guarantee: Guarantee,
    obstructions: Vec<Piece>,
}

/// Certifies `result`, which lists its whole solution for the version in `snapshot`. A deadline in
/// `control` takes the place of a fixed budget.
pub fn certify(snapshot: &Snapshot, result: &SolveResult, control: &Control) -> Certificate {
    let (problem, graph) = (result.problem.0, &snapshot.csr);
    let options = &result.options;
    let mut plan_options = SavedOptions::from(options);
    // Even loads are no claim that a certificate makes.
    (plan_options.per_component, plan_options.balance) = (false, false);
    let solution = session::solution_of(result.items(), problem, snapshot);
    let figures = [result.value.units, result.bound.units];
    let proof = problems::prove(snapshot, (problem, options), &solution, figures, control);
    let pin =
        |(&v, pin): (_, &Pin)| NamedPin { id: Id(snapshot.name(v).clone()), fields: pin.into() };
    let proved = |(guarantee, obstructions): (problems::Guarantee, _)| ProvedGuarantee {
        guarantee: guarantee.into(),
        obstructions,
    };
    let uses_weights = problem.is_weighted() || options.capacity.is_some();
    let has_weights = uses_weights && graph.weights().iter().any(|&weight| weight != 1);
    Certificate {
        format: "nearopt certificate",
        version: 1,
        problem: result.problem,
        per_component: options.per_component,
        plan_options,
        costs: options.allows_clashes().then(|| costs(snapshot, result.value.scale)),
        value: result.value,
        bound: Amount { units: proof.bound, ..result.bound },
        vertices: ids(graph.vertices().map(|v| snapshot.name(v).clone())),
        edges: graph.edge_count(),
        decimals: if uses_weights { snapshot.scale.decimals() } else { 0 },
        weights: has_weights.then(|| graph.weights().to_vec()),
        pins: snapshot.pins.of(problem).iter().map(pin).collect(),
        solution: result.solution.clone(),
        steps: proof.steps,
        guarantees: proof.guarantees.into_iter().map(proved).collect(),
    }
}

fn costs(snapshot: &Snapshot, scale: Scale) -> Vec<(Vertex, Vertex, Amount)> {
    let (graph, costs) =
        (&snapshot.csr, Meter::run_to_end(|meter| snapshot.arc_costs(scale, meter)));
    let arcs = graph.vertices().flat_map(|u| graph.neighbors(u).map(move |v| (u, v))).zip(costs);
    let listed = arcs.filter(|&((u, v), units)| u < v && units != scale.units(1.0));
    listed.map(|((u, v), units)| (u, v, Amount { units, scale })).collect()
}

impl Certificate {
    pub fn guarantees(&self) -> Vec<Guarantee> {
        self.guarantees.iter().map(|proved| proved.guarantee.clone()).collect()
    }

    /// Fails at a cancel, or when it is larger than a message may be.
    pub fn write(
        &self,
        out: &mut dyn Write,
        limits: &Limits,
        control: &Control,
    ) -> Result<(), Error> {
        let (what, flag) = ("the size of the certificate", "--max-message-bytes");
        write_within(
            out,
            LimitExceeded { what, allowed: limits.message_bytes, flag },
            control,
            |out| {
                let mut out = BufWriter::with_capacity(1 << 16, out);
                serde_json::to_writer(&mut out, self).map_err(io::Error::from)?;
                writeln!(out)?;
                Ok(out.flush()?)
            },
        )
    }
}
