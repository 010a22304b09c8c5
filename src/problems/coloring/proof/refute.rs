//! A clause proof that some number of colours is too few, and the vertices that it needs.

use crate::algo::clause_proof::trim;
use crate::algo::graph_size;
use crate::algo::sat::{Lit, SatSolver};
use crate::control::Stopped;
use crate::engine::proof::prover::{Labelled, Prover};
use crate::engine::proof::step::{Refutation, Source};
use crate::engine::proof::tuning::MAX_PROOF_SIZE;
use crate::engine::tuning::MINOR_STAGE_SHARE;
use crate::graph::{Adjacency, Pin, Pins, Vertex};
use crate::problems::coloring::exact::sat::{encode, pins_of_clique};

/// What fixes some colours beforehand.
#[derive(Clone, Copy)]
pub enum Fixed<'a> {
    /// These vertices of the part get the first colours, which loses nothing as colours are alike.
    Clique(&'a [Vertex]),
    /// By label. The part must hold every pinned vertex that is to count.
    Pins(&'a Pins),
}

/// The proof for a vertex that is pinned to avoid all of `colors`: its own clause is empty.
pub fn refute_avoided(label: Vertex, colors: u32) -> Refutation {
    Refutation { colors, clique: Vec::new(), clauses: vec![(Vec::new(), Source::Vertex(label))] }
}

/// The proof, and the labels of the vertices that it needs; `None` if `colors` are enough.
pub fn refute(
    part: &Labelled,
    colors: u32,
    fixed: Fixed,
    prover: &mut Prover,
) -> Result<Option<(Refutation, Vec<Vertex>)>, Stopped> {
    let (graph, k) = (&part.graph, colors as usize);
    let size = 2 * graph_size(graph) * u64::from(colors);
    if size > MAX_PROOF_SIZE as u64 {
        return Err(Stopped);
    }
    prover.charge(20 * size)?;
    let pins = match fixed {
        Fixed::Clique(clique) => pins_of_clique(graph, clique, colors),
        Fixed::Pins(pins) => part.labels.iter().map(|label| pins.get(label).cloned()).collect(),
    };
    let (mut sat, mut clauses) = (SatSolver::with_lemmas(), Vec::new());
    let meter = &mut prover.control.unmetered();
    let literals = encode(graph, colors, &pins, &mut sat, meter, |own| clauses.push(own.to_vec()))?;
    // Each variable's number in the proof.
    let cells = (0..literals.len()).filter(|&cell| literals[cell].is_some());
    let numbers = Vec::from_iter(
        cells.map(|cell| (part.labels[cell / k] as usize * k + cell % k + 1) as i64),
    );
    // The rest of the budget is for trimming.
    let (control, work) = (prover.control, prover.meter.share(1.0 - MINOR_STAGE_SHARE));
    if prover.meter.part(work, |meter| sat.solve(&[], control, meter))? {
        return Ok(None);
    }
    let axiom_count = clauses.len();
    clauses.extend(sat.take_lemmas().into_iter().chain([Vec::new()]));
    let needed = trim(&mut clauses, axiom_count, &mut prover.meter)?;

    let position = |index: u32| needed.partition_point(|&(other, _)| other < index) as u32;
    let number = |x: &Lit| numbers[x.var().idx() as usize] * if x.sign() { 1 } else { -1 };
    let clique =
        if let Fixed::Clique(clique) = fixed { part.labels_of(clique) } else { Vec::new() };
    let (mut listed, mut used) = (Vec::new(), Vec::new());
    for &(index, ref hints) in &needed {
        let source = match index {
            // The first clauses are those of the vertices, in order.
            v if (v as usize) < graph.vertex_count() => {
                let is_fixed = |&u: &Vertex| matches!(pins[u as usize], Some(Pin::Color(_)));
                used.extend(graph.neighbors(v).filter(is_fixed).chain([v]));
                Source::Vertex(part.labels[v as usize])
            }
            _ if hints.is_empty() => Source::Edge,
            _ => Source::Propagation(hints.iter().map(|&hint| position(hint)).collect()),
        };
        listed.push((clauses[index as usize].iter().map(number).collect(), source));
    }
    used.sort_unstable();
    used.dedup();
    Ok(Some((Refutation { colors, clique, clauses: listed }, part.labels_of(&used))))
}
