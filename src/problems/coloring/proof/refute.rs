//! A clause proof that some number of colours is too few, and the vertices that it needs.

use crate::algo::clause_proof::trim;
use crate::algo::graph_size;
use crate::algo::sat::{Lit, SatSolver};
use crate::control::Stopped;
use crate::engine::proof::prover::{Labelled, Prover};
use crate::engine::proof::step::{Refutation, Source};
use crate::engine::proof::tuning::MAX_CLAUSE_SIZE;
use crate::graph::{Adjacency, Pin, Pins, Vertex};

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
    if size > MAX_CLAUSE_SIZE {
        return Err(Stopped);
    }
    prover.charge(20 * size)?;
    let pin = |v: Vertex| match fixed {
        Fixed::Clique(clique) => clique.iter().position(|&u| u == v).map(|c| Pin::Color(c as u32)),
        Fixed::Pins(pins) => pins.get(&part.labels[v as usize]).cloned(),
    };
    let pins: Vec<Option<Pin>> = graph.vertices().map(pin).collect();
    let mut sat = SatSolver::with_lemmas();
    // Each vertex's literal for each colour that it may have, and each variable's number in the proof.
    let (mut has, mut numbers) = (vec![None; graph.vertex_count() * k], Vec::new());
    let mut clauses = Vec::new();
    for v in graph.vertices() {
        let mut is_allowed: Vec<bool> = match &pins[v as usize] {
            Some(Pin::Color(own)) => (0..colors).map(|color| color == *own).collect(),
            Some(Pin::Avoid(avoided)) => {
                (0..colors).map(|c| avoided.binary_search(&c).is_err()).collect()
            }
            _ => vec![true; k],
        };
        for u in graph.neighbors(v) {
            if let Some(Pin::Color(color)) = pins[u as usize]
                && color < colors
            {
                is_allowed[color as usize] = false;
            }
        }
        let (own, label) = (&mut has[v as usize * k..][..k], part.labels[v as usize]);
        for color in (0..k).filter(|&color| is_allowed[color]) {
            own[color] = Some(sat.new_literal());
            numbers.push(i64::from(label) * i64::from(colors) + color as i64 + 1);
        }
        clauses.push(own.iter().flatten().copied().collect());
    }
    for (u, v) in graph.edges() {
        let both = has[u as usize * k..][..k].iter().zip(&has[v as usize * k..]);
        clauses.extend(both.filter_map(|(&a, &b)| Some(vec![!a?, !b?])));
    }
    clauses.iter().for_each(|clause: &Vec<Lit>| sat.add_clause(clause.iter().copied()));
    // The rest of the budget is for trimming.
    let (control, work) = (prover.control, prover.meter.left() / 3 * 2);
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
