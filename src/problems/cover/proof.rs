//! Proves an upper bound on the heaviest independent set, in steps that a checker can replay.
//!
//! It reduces as the solver does, and covers what is left by cliques and conflicts. If that falls
//! short, it adds structions, and then branches on each component. Every function here pushes one
//! whole proof for the graph that it is given, and returns the bound that this proves.

use fastrand::Rng;

use super::bound::CliqueBound;
use super::density::Density;
use super::exact::dense;
use super::reduce::{Kernel, Strength};
use super::search::KernelSearch;
use super::sets::{self, IndependentSet};
use super::tuning::GENTLE_REDUCING_WORK;
use crate::algo::tuning::MAX_DEPTH;
use crate::algo::{fractional_cover, graph_size};
use crate::control::{Meter, Stopped};
use crate::engine::proof::prover::{Claim, Labelled, Prover};
use crate::engine::proof::step::{Piece, Step};
use crate::engine::proof::tuning::*;
use crate::engine::tuning::STAGE_SHARE;
use crate::graph::{Adjacency, Csr, Pin, Vertex, Weight};
use crate::problems::Solution;

pub fn prove(claim: &Claim, solution: &Solution, prover: &mut Prover) -> Weight {
    let graph = claim.graph;
    let of_set = |bound| if claim.maximizes { bound } else { graph.total_weight() - bound };
    let (taken, is_covering) = pinned(claim);
    let secured: Weight = taken.iter().map(|&v| graph.weight(v)).sum();
    let mut is_free = sets::complement(is_covering);
    taken.iter().for_each(|&v| is_free[v as usize] = false);
    let free = Labelled::whole(graph.clone()).filter(|v| is_free[v as usize]);
    let chosen = sets::from_members(graph.vertex_count(), solution.vertices());
    let guide = if claim.maximizes { chosen } else { sets::complement(chosen) };
    let (mark, target) = (prover.mark(), of_set(claim.bound) - secured);
    let Some(cliques) = group_cliques(claim, &free, prover) else {
        return of_set(secured + bound(&free, target, &guide, prover));
    };
    let mut upper_bound = push_cliques(&free, cliques.pieces(), prover);
    if upper_bound > target {
        let search = |prover: &mut Prover| Ok(bound(&free, target, &guide, prover));
        upper_bound = prover.improve(mark, upper_bound, search);
    }
    of_set(secured + upper_bound)
}

/// The bound from the groups on `part`, which must be an induced subgraph with ascending labels.
pub fn group_cliques(claim: &Claim, part: &Labelled, prover: &Prover) -> Option<CliqueBound> {
    let vertex_in = |slot| {
        let label = claim.snapshot.vertex_in(slot)?;
        part.labels.binary_search(&label).ok().map(|v| v as Vertex)
    };
    CliqueBound::from_groups(&part.graph, &claim.snapshot.groups, vertex_in, prover.control)
}

/// The vertices that pins put in the independent set, and whether they force each into the cover.
pub fn pinned(claim: &Claim) -> (Vec<Vertex>, Vec<bool>) {
    let (mut taken, mut is_covering) = (Vec::new(), vec![false; claim.graph.vertex_count()]);
    for (&v, pin) in claim.pins {
        if (*pin == Pin::In) == claim.maximizes {
            taken.push(v);
            claim.graph.neighbors(v).for_each(|u| is_covering[u as usize] = true);
        } else {
            is_covering[v as usize] = true;
        }
    }
    (taken, is_covering)
}

/// Works until the bound is `target`. `guide` has a good set by label, and may be short or empty.
pub fn bound(part: &Labelled, target: Weight, guide: &[bool], prover: &mut Prover) -> Weight {
    let (secured, kernel) = reduce_gently(part, prover);
    let (mark, target) = (prover.mark(), target.saturating_sub(secured));
    let is_chosen = |&label: &Vertex| guide.get(label as usize) == Some(&true);
    let guide: Vec<bool> = kernel.labels.iter().map(is_chosen).collect();
    let mut upper_bound = cover_carefully(&kernel, &guide, target, prover);
    if upper_bound > target {
        upper_bound = prover.improve(mark, upper_bound, |prover| {
            prover.charge(0)?;
            let (secured, rest) = reduce_by_structions(&kernel, prover);
            Ok(secured + bound_components(&rest, target.saturating_sub(secured), prover))
        });
    }
    secured + upper_bound
}

/// Pushes the steps of `rules`, and returns the weight that they secure and what they leave.
fn reduce(
    part: &Labelled,
    prover: &mut Prover,
    rules: impl FnOnce(&mut Kernel, &mut Meter),
) -> (Weight, Labelled) {
    let mut kernel = Kernel::for_proof(&part.graph);
    rules(&mut kernel, &mut prover.meter);
    let first_new = part.labels.iter().max().map_or(0, |&highest| highest + 1);
    let label = |v: Vertex| match part.labels.get(v as usize) {
        Some(&label) => label,
        None => first_new + v - part.labels.len() as Vertex,
    };
    prover.extend(kernel.proof_steps(label));
    let (graph, kept) = kernel.remainder();
    (kernel.secured(), Labelled { graph, labels: kept.into_iter().map(label).collect() })
}

/// The local rules and crowns, in turn. These do not count against the searches' budget.
fn reduce_gently(part: &Labelled, prover: &mut Prover) -> (Weight, Labelled) {
    // Without time left for the cliques, the bound would be the whole weight.
    let reducing = prover.control.share(STAGE_SHARE);
    let meter = &mut reducing.meter(GENTLE_REDUCING_WORK.of(graph_size(&part.graph)));
    let (mut total, mut uncrowned) = (0, None);
    loop {
        let gentle = |kernel: &mut Kernel, _: &mut Meter| kernel.reduce(Strength::Gentle, meter);
        let (secured, rest) = reduce(uncrowned.as_ref().unwrap_or(part), prover, gentle);
        total += secured;
        let Ok(Some((weight, remainder))) = split_crown(&rest, meter, prover) else {
            return (total, rest);
        };
        (total, uncrowned) = (total + weight, Some(remainder));
    }
}

/// Splits off the vertices that the linear relaxation decides, if there are any. Those of value 0
/// are an independent set, and a flow from it covers its neighbours by edges.
fn split_crown(
    part: &Labelled,
    meter: &mut Meter,
    prover: &mut Prover,
) -> Result<Option<(Weight, Labelled)>, Stopped> {
    meter.charge(8 * graph_size(&part.graph) as usize)?;
    let halves = fractional_cover::half_integral(&part.graph, meter)?;
    if !halves.contains(&0) {
        return Ok(None);
    }
    let value = |v: Vertex| halves[v as usize];
    let crown: Vec<Vertex> = part.graph.vertices().filter(|&v| value(v) != 1).collect();
    let Labelled { graph, labels } = part.induced(&crown);
    let is_outer = |v: Vertex| value(crown[v as usize]) == 0;
    let crossing: Vec<_> = graph.edges().filter(|&(u, v)| is_outer(u) != is_outer(v)).collect();
    let graph = Csr::from_edges(crown.len(), &crossing).with_weights(graph.weights().to_vec());
    let flows = fractional_cover::flows(&graph, meter)?;
    let mut pieces = Vec::new();
    for v in graph.vertices().filter(|&v| !is_outer(v)) {
        let mut uncovered = graph.weight(v);
        for (u, &flow) in graph.neighbors(v).zip(&flows[graph.arcs(v)]) {
            let amount = flow.min(uncovered);
            uncovered -= amount;
            pieces.extend((amount > 0).then(|| (amount, vec![vec![u, v]])));
        }
    }
    prover.push(Step::Split(labels.clone()));
    let weight = push_cliques(&Labelled { graph, labels }, pieces, prover);
    Ok(Some((weight, part.filter(|v| value(v) == 1))))
}

fn reduce_by_structions(part: &Labelled, prover: &mut Prover) -> (Weight, Labelled) {
    reduce(part, prover, |kernel, meter| {
        meter.part(meter.left() / 2, |own| {
            kernel.try_structions(part.graph.has_equal_weights(), own)
        });
    })
}

/// The solver's answer for `graph`, and its upper bound.
pub fn solve(graph: &Csr, prover: &mut Prover) -> (IndependentSet, Weight) {
    let Some(mut search) = KernelSearch::new(graph, 0, prover.control) else {
        return (IndependentSet::greedy(graph), graph.total_weight());
    };
    let budget = search.reduced.default_budget(1);
    search.run(budget, &prover.control.share(STAGE_SHARE));
    prover.meter.spend((budget.work + GENTLE_REDUCING_WORK.of(graph_size(graph)) / 8) as usize);
    search.result()
}

fn bound_components(part: &Labelled, target: Weight, prover: &mut Prover) -> Weight {
    let (components, mut total) = part.components();
    let mut covered = Vec::new();
    for component in components {
        let best = match component.graph.vertex_count() {
            ..=dense::WORD => IndependentSet::greedy(&component.graph),
            _ => solve(&component.graph, prover).0,
        };
        let mark = prover.mark();
        let upper_bound = cover_carefully(&component, &best.set, best.weight, prover);
        total += upper_bound;
        covered.push((component, best.weight, upper_bound, prover.take_since(mark)));
    }
    for (component, reached, upper_bound, steps) in covered {
        prover.push(Step::Split(component.labels.clone()));
        let mark = prover.mark();
        prover.extend(steps);
        let wanted = reached.max(upper_bound.saturating_sub(total.saturating_sub(target)));
        if wanted < upper_bound && component.labels.len() <= MAX_BRANCHING_VERTICES {
            let search = |prover: &mut Prover| branch(&component, wanted, 0, prover);
            total -= upper_bound - prover.improve(mark, upper_bound, search);
        }
    }
    prover.push(Step::Cliques(Vec::new()));
    total
}

/// Branch and reduce. The bound is at most `target`, or else it is the optimum.
pub fn branch(
    part: &Labelled,
    target: Weight,
    depth: usize,
    prover: &mut Prover,
) -> Result<Weight, Stopped> {
    prover.charge(NODE_WORK.of(graph_size(&part.graph)))?;
    if depth > MAX_DEPTH {
        return Err(Stopped);
    }
    let is_dense = Density::of(&part.graph) == Density::Dense;
    let strength = if is_dense { Strength::Gentle } else { Strength::Full };
    let (mut secured, rest) = reduce(part, prover, |kernel, meter| kernel.reduce(strength, meter));
    let (graph, mark) = (&rest.graph, prover.mark());
    let greedy = IndependentSet::greedy(graph);
    let needed = target.saturating_sub(secured).max(greedy.weight);
    let enough = graph.total_weight().saturating_sub(needed);
    let cliques = CliqueBound::build(graph, &greedy.set, enough, &mut prover.meter);
    if cliques.bound() >= enough {
        let upper_bound = push_cliques(&rest, cliques.pieces(), prover);
        if upper_bound <= needed {
            return Ok(secured + upper_bound);
        }
        prover.take_since(mark);
    }
    let (components, isolated) = rest.components();
    if components.len() > 1 {
        secured += isolated;
        for (index, component) in components.iter().enumerate() {
            prover.push(Step::Split(component.labels.clone()));
            let is_last = index + 1 == components.len();
            let target = if is_last { target.saturating_sub(secured) } else { 0 };
            secured += branch(component, target, depth + 1, prover)?;
        }
        prover.push(Step::Cliques(Vec::new()));
        return Ok(secured);
    }
    let hub =
        graph.vertices().max_by_key(|&v| (graph.degree(v), graph.weight(v))).ok_or(Stopped)?;
    prover.push(Step::Branch(rest.labels_of(&[hub])));
    let (weight, far) = (graph.weight(hub), rest.filter(|v| v != hub && !graph.has_edge(hub, v)));
    let with = weight + branch(&far, needed.saturating_sub(weight), depth + 1, prover)?;
    let without = branch(&rest.filter(|v| v != hub), needed.max(with), depth + 1, prover)?;
    Ok(secured + with.max(without))
}

pub fn cliques_of(graph: &Csr, guide: &[bool], target: Weight, meter: &mut Meter) -> CliqueBound {
    let enough = graph.total_weight().saturating_sub(target);
    CliqueBound::build_with_care(graph, guide, enough, &mut Rng::with_seed(0), meter)
}

fn cover_carefully(part: &Labelled, guide: &[bool], target: Weight, prover: &mut Prover) -> Weight {
    let meter = &mut prover.control.meter(CLIQUE_WORK.of(graph_size(&part.graph)));
    push_cliques(part, cliques_of(&part.graph, guide, target, meter).pieces(), prover)
}

/// Ends the proof for `part`. A conflict that the checker's propagation would not confirm counts
/// as its cliques alone.
fn push_cliques(
    part: &Labelled,
    pieces: impl IntoIterator<Item = Piece>,
    prover: &mut Prover,
) -> Weight {
    let (mut upper_bound, mut listed) = (part.graph.total_weight(), Vec::new());
    let mut list = |amount: Weight, cliques: &[Vec<Vertex>]| {
        let members: usize = cliques.iter().map(Vec::len).sum();
        upper_bound -= amount * (members - (cliques.len() - 1).max(1)) as Weight;
        listed.push((amount, cliques.iter().map(|clique| part.labels_of(clique)).collect()));
    };
    for (amount, mut cliques) in pieces {
        let is_root =
            |root: &Vec<Vertex>| root.iter().all(|&v| misses_one(&part.graph, &cliques, v));
        match (cliques.len() > 1).then(|| cliques.iter().position(is_root)).flatten() {
            Some(root) => {
                cliques.swap(0, root);
                list(amount, &cliques);
            }
            None => cliques.chunks(1).for_each(|clique| list(amount, clique)),
        }
    }
    prover.push(Step::Cliques(listed));
    upper_bound
}

/// Whether unit propagation shows that no independent set with `v` meets all `cliques`.
fn misses_one(graph: &Csr, cliques: &[Vec<Vertex>], mut v: Vertex) -> bool {
    let mut cliques = cliques.to_vec();
    loop {
        cliques.retain(|clique| !clique.contains(&v));
        cliques.iter_mut().for_each(|clique| clique.retain(|&u| !graph.has_edge(u, v)));
        match cliques.iter().min_by_key(|clique| clique.len()).map(Vec::as_slice) {
            Some([]) => return true,
            Some(&[forced]) => v = forced,
            _ => return false,
        }
    }
}
