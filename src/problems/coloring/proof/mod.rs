//! Proves a lower bound on the number of colours. It takes a clique and, while that falls short,
//! the parts of a join, Mycielski's construction, n over the independence number, and clause proofs.

pub mod reason;
mod refute;

use std::sync::Arc;

use self::refute::{Fixed, refute, refute_avoided};
use super::bound::clique::quick_clique;
use super::bound::mycielski::mycielski_levels;
use super::exact::domination::Undominated;
use super::pins::least_allowed;
use crate::algo::clique::enlarge_clique;
use crate::algo::{graph_size, is_dense};
use crate::classes::p3k1_free::factors;
use crate::control::Control;
use crate::engine::proof::prover::{Claim, Labelled, Prover};
use crate::engine::proof::step::Step;
use crate::engine::proof::tuning::MAX_BRANCHING_VERTICES;
use crate::engine::tuning::MINOR_STAGE_SHARE;
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Pin, Pins, Vertex, Weight};
use crate::problems::Solution;
use crate::problems::cover::proof as independent_set;

/// Steps that leave one subgraph on the checker's stack, with the colours that it needs.
#[derive(Default)]
struct Obstacle {
    steps: Vec<Step>,
    /// Labels.
    vertices: Vec<Vertex>,
    colors: u32,
}

pub fn prove(claim: &Claim, _: &Solution, prover: &mut Prover) -> Weight {
    let (free, pinned) = obstacles(claim, prover);
    let colors = free.colors.max(pinned.colors);
    prover.extend(free.steps.into_iter().chain(pinned.steps));
    colors.into()
}

/// The best that it finds without the pins, and with them.
fn obstacles(claim: &Claim, prover: &mut Prover) -> (Obstacle, Obstacle) {
    let (whole, target) = (Labelled::whole(claim.graph.clone()), claim.bound as u32);
    let mut pinned = by_one_pin(claim.pins).unwrap_or_default();
    let work = match () {
        () if pinned.colors >= target => 0,
        () if claim.pins.is_empty() => u64::MAX,
        () => prover.meter.left() / 2,
    };
    let free = prover.within(work, |prover| obstacle(&whole, target, prover));
    for colors in (free.colors.max(pinned.colors)..target).filter(|_| !claim.pins.is_empty()) {
        let Ok(Some((proof, vertices))) = refute(&whole, colors, Fixed::Pins(claim.pins), prover)
        else {
            break;
        };
        pinned = Obstacle { steps: vec![Step::RefutePinned(proof)], vertices, colors: colors + 1 };
    }
    (free, pinned)
}

/// The vertex whose pin alone calls for the most colours.
fn by_one_pin(pins: &Pins) -> Option<Obstacle> {
    let (&v, pin) =
        pins.iter().max_by_key(|(_, pin)| (least_allowed(pin), matches!(pin, Pin::Color(_))))?;
    let (mut steps, least) = (Vec::new(), least_allowed(pin));
    if !matches!(pin, Pin::Color(_)) {
        steps.push(Step::RefutePinned(refute_avoided(v, Some(least).filter(|&c| c > 0)?)));
    }
    Some(Obstacle { steps, vertices: vec![v], colors: least + 1 })
}

fn obstacle(part: &Labelled, target: u32, prover: &mut Prover) -> Obstacle {
    let mut best = of_clique(part.labels_of(&clique_of(&part.graph, target, prover)));
    for method in [by_join, by_mycielski, by_independence] {
        if best.colors < target
            && prover.charge(0).is_ok()
            && let Some(core) = core_of(part, best.colors, prover.control)
        {
            let found = prover.within(prover.meter.left() / 2, |p| method(&core, target, p));
            best = found.filter(|found| found.colors > best.colors).unwrap_or(best);
        }
    }
    while best.colors < target
        && let Some(found) = by_clauses(part, best.colors, prover)
    {
        best = found;
    }
    best
}

/// The vertices that are left when those with fewer than `degree` neighbours go, again and again.
/// If `degree` colours are enough for these, they are enough for all.
fn core_of(part: &Labelled, degree: u32, control: &Control) -> Option<Labelled> {
    let order = DegeneracyOrder::new(&part.graph, &mut control.unmetered()).ok()?;
    Some(part.induced(order.core(degree as usize)))
}

fn clique_of(graph: &Csr, enough: u32, prover: &mut Prover) -> Vec<Vertex> {
    let Ok(order) = DegeneracyOrder::new(graph, &mut prover.control.unmetered()) else {
        return greedy_clique(graph);
    };
    let mut clique = quick_clique(graph, &order, enough as usize, prover.control);
    if (1..enough as usize).contains(&clique.len()) {
        prover.meter.part(prover.meter.share(MINOR_STAGE_SHARE), |meter| {
            enlarge_clique(graph, &order, &mut clique, enough as usize, u64::MAX, meter)
        });
    }
    clique
}

/// A maximal clique on a vertex of the highest degree, for when there is no time to search.
fn greedy_clique(graph: &Csr) -> Vec<Vertex> {
    let mut clique = Vec::from_iter(graph.vertices().max_by_key(|&v| graph.degree(v)));
    for v in clique.first().map_or(&[][..], |&hub| graph.row(hub)) {
        if clique[1..].iter().all(|&u| graph.has_edge(u, *v)) {
            clique.push(*v);
        }
    }
    clique
}

fn of_clique(mut vertices: Vec<Vertex>) -> Obstacle {
    vertices.sort_unstable();
    Obstacle {
        steps: vec![Step::Clique(vertices.clone())],
        colors: vertices.len() as u32,
        vertices,
    }
}

fn by_join(part: &Labelled, target: u32, prover: &mut Prover) -> Option<Obstacle> {
    let mut joined = of_clique(Vec::new());
    for factor in Some(factors(&part.graph)).filter(|factors| factors.len() > 1)? {
        let own = obstacle(&part.induced(&factor), target.saturating_sub(joined.colors), prover);
        joined.steps.extend(own.steps.into_iter().chain([Step::Join(())]));
        joined.vertices.extend(own.vertices);
        joined.colors += own.colors;
    }
    Some(joined)
}

fn by_mycielski(part: &Labelled, _: u32, prover: &mut Prover) -> Option<Obstacle> {
    let (graph, levels) = (&part.graph, mycielski_levels(&part.graph, &mut prover.meter));
    let innermost = &levels.last()?.1;
    let clique = clique_of(&graph.induced(innermost), u32::MAX, prover);
    let mut vertices: Vec<Vertex> = clique.iter().map(|&v| innermost[v as usize]).collect();
    let mut found = of_clique(part.labels_of(&vertices));
    for (depth, &(apex, _)) in levels.iter().enumerate().rev() {
        let is_at_level = |u| depth == 0 || levels[depth - 1].1.binary_search(&u).is_ok();
        let shadow_of = |&v: &Vertex| {
            let around = || vertices.iter().filter(|&&x| graph.has_edge(v, x));
            let is_shadow = |&u: &Vertex| is_at_level(u) && around().all(|&x| graph.has_edge(u, x));
            Some([v, graph.neighbors(apex).find(is_shadow)?])
        };
        let shadows: Vec<[Vertex; 2]> = vertices.iter().map(shadow_of).collect::<Option<_>>()?;
        vertices.extend(shadows.iter().map(|pair| pair[1]).chain([apex]));
        vertices.sort_unstable();
        vertices.dedup();
        let label = |v: Vertex| part.labels[v as usize];
        found
            .steps
            .push(Step::Mycielski(label(apex), shadows.iter().map(|p| p.map(label)).collect()));
        found.colors += 1;
    }
    Some(Obstacle { vertices: part.labels_of(&vertices), ..found })
}

/// Each colour is an independent set, so n vertices need n over the size of the largest.
fn by_independence(part: &Labelled, _: u32, prover: &mut Prover) -> Option<Obstacle> {
    let n = part.labels.len();
    // In a sparse graph the largest is too large to say anything.
    if n == 0 || n > MAX_BRANCHING_VERTICES || !is_dense(n, part.graph.edge_count()) {
        return None;
    }
    let part = Labelled { graph: part.graph.clone().with_weights(vec![1; n]), ..part.clone() };
    let (best, mark) = (independent_set::solve(&part.graph, prover).0, prover.mark());
    // Any size up to this one gives as many colours.
    let colors = (n as Weight).div_ceil(best.weight.max(1));
    let enough = (n as Weight - 1).checked_div(colors - 1)?;
    prover.push(Step::Independence(part.labels.clone()));
    let largest = independent_set::bound(&part, enough, &[], prover);
    let (steps, colors) = (prover.take_since(mark), (n as Weight).div_ceil(largest) as u32);
    Some(Obstacle { steps, vertices: part.labels, colors })
}

/// Shows that `colors` are too few.
fn by_clauses(part: &Labelled, colors: u32, prover: &mut Prover) -> Option<Obstacle> {
    prover.charge(graph_size(&part.graph)).ok()?;
    let Labelled { graph, labels } = core_of(part, colors, prover.control)?;
    let Undominated { graph, kept, .. } = Undominated::new(&graph.into(), prover.control);
    let labels = kept.iter().map(|&v| labels[v as usize]).collect();
    let core = Labelled { graph: Arc::unwrap_or_clone(graph), labels };
    let mut clique = clique_of(&core.graph, colors, prover);
    clique.truncate(colors as usize);
    let (proof, mut vertices) = refute(&core, colors, Fixed::Clique(&clique), prover).ok()??;
    vertices.extend(&proof.clique);
    vertices.sort_unstable();
    vertices.dedup();
    Some(Obstacle { steps: vec![Step::Refute(proof)], vertices, colors: colors + 1 })
}
