//! c + k colours, where k is the distance from a class whose members can be coloured with c
//! (Theorem 17, `thm:col-bounded-c`).
//!
//! The paper inserts one vertex at a time, and may recolour every set of c colour classes for each.
//! Here any colouring is the start, and while some c + 1 of its classes induce a member, those are
//! coloured with c. The argument is the paper's: with more than c + k colours, c + 1 classes miss the
//! modulator, and so induce a member. Each success saves a colour.
//!
//! With q colours there are q^(c + 1) sets at worst, each at linear cost, but few are tried:
//!
//! - None, once q meets the lower bound on OPT, or a lower bound on k reaches q - c.
//! - Only the (q - 1)-core is searched. The other vertices can be coloured after it.
//! - A set grows one class at a time, and only while it induces a member.
//! - A set is skipped when one chosen vertex from each of its classes makes a clique.
//! - Of single-vertex classes that are twins, only c are used: they are interchangeable, and c + 1
//!   of them are a clique.

use rustc_hash::FxHashMap;

use super::Input;
use crate::algo::clique::greedy_cliques;
use crate::classes::{Class, Distance};
use crate::control::{Meter, Stopped};
use crate::engine::tuning::PASS_WORK;
use crate::graph::{Adjacency, Vertex};
use crate::problems::coloring::first_fit::{
    UNCOLORED, close_gaps, color_classes, color_count, extend,
};

/// A class of graphs that `PALETTE` colours suffice for.
pub trait Bounded {
    const CLASS: Class;
    const PALETTE: usize;

    /// A lower bound on k that costs nothing.
    fn evident_distance(&self) -> usize;

    /// Whether the `chosen` colour classes induce a member.
    fn is_member(&mut self, chosen: &[&[Vertex]], meter: &mut Meter) -> Result<bool, Stopped>;

    /// Gives each vertex of the `chosen` classes, which induce a member, a colour below `PALETTE`.
    fn recolor(
        &mut self,
        chosen: &[&[Vertex]],
        meter: &mut Meter,
    ) -> Result<Vec<(Vertex, u32)>, Stopped>;
}

/// Merges classes of `colors` until it has the guarantee.
pub fn merge_classes<B: Bounded>(
    input: &Input,
    mut colors: Vec<u32>,
    mut bounded: B,
) -> Result<Vec<u32>, Stopped> {
    let graph = input.graph;
    // A member holds no more than `PALETTE` vertices of any clique.
    let mut meter = input.control.unmetered();
    let cliques =
        greedy_cliques(graph, input.degeneracy).take_while(|clique| meter.spend(64 * clique.len()));
    let in_cliques: usize = cliques
        .take(color_count(&colors) as usize)
        .map(|clique| clique.len().saturating_sub(B::PALETTE))
        .sum();
    let mut distance = Distance::new(false);
    let mut packing_meter = input.control.meter(PASS_WORK.of(graph.edge_count() as u64));
    loop {
        close_gaps(&mut colors);
        let count = color_count(&colors);
        let needed = u64::from(count).saturating_sub(B::PALETTE as u64);
        if count <= input.bound
            || needed <= in_cliques.max(bounded.evident_distance()) as u64
            || distance.raise(graph, B::CLASS, needed, &mut packing_meter) >= needed
            || !save_a_color(input, &mut colors, &mut bounded)?
        {
            return Ok(colors);
        }
    }
}

/// Recolours the graph with one colour fewer, unless no c + 1 classes induce a member in the core.
pub(super) fn save_a_color<B: Bounded>(
    input: &Input,
    colors: &mut [u32],
    bounded: &mut B,
) -> Result<bool, Stopped> {
    let Input { graph, degeneracy, control, .. } = *input;
    let meter = &mut control.unmetered();
    let mut classes = color_classes(colors);
    let last = classes.len() - 1;
    let core_size = degeneracy.core(last).len();
    let position = |v: &Vertex| degeneracy.position[*v as usize] as usize;
    for class in &mut classes {
        class.retain(|v| position(v) < core_size);
        class.sort_by_cached_key(position);
    }
    if classes.iter().all(|class| !class.is_empty()) {
        let mut twins = FxHashMap::<Vec<Vertex>, usize>::default();
        let mut is_spare_twin = |v: Vertex| {
            let mut closed: Vec<Vertex> =
                graph.neighbors(v).filter(|u| position(u) < core_size).collect();
            closed.insert(closed.partition_point(|&u| u < v), v);
            let count = twins.entry(closed).or_default();
            *count += 1;
            *count > B::PALETTE
        };
        let mut candidates: Vec<&[Vertex]> = classes.iter().map(Vec::as_slice).collect();
        candidates.retain(|class| class.len() > 1 || !is_spare_twin(class[0]));
        // A vertex that is early in the order is likely to be in the modulator, so it is tried last.
        candidates.sort_by_cached_key(|class| std::cmp::Reverse(position(&class[0])));
        let Some(chosen) = Search { input, classes: &candidates, bounded }.run(meter)? else {
            return Ok(false);
        };
        let names: Vec<u32> = chosen.iter().map(|class| colors[class[0] as usize]).collect();
        let recolored = bounded.recolor(&chosen, meter)?;
        names.iter().for_each(|&name| classes[name as usize].clear());
        recolored.into_iter().for_each(|(v, new)| classes[names[new as usize] as usize].push(v));
    }
    colors.fill(UNCOLORED);
    for (class, color) in classes.iter().filter(|class| !class.is_empty()).zip(0..) {
        class.iter().for_each(|&v| colors[v as usize] = color);
    }
    extend(graph, colors, &degeneracy.order[core_size..]);
    Ok(true)
}

/// The search for c + 1 classes that induce a member. Sets of classes are indices into `classes`.
struct Search<'a, 'b, B> {
    input: &'b Input<'b>,
    classes: &'b [&'a [Vertex]],
    bounded: &'b mut B,
}

impl<'a, B: Bounded> Search<'a, '_, B> {
    fn run(&mut self, meter: &mut Meter) -> Result<Option<Vec<&'a [Vertex]>>, Stopped> {
        let count = self.classes.len();
        for (i, j) in (0..count).flat_map(|j| (0..j).map(move |i| (i, j))) {
            meter.charge(8)?;
            if self.are_apart(i, j) {
                let others = (0..count).filter(|&other| other != i && other != j).collect();
                let mut set = vec![i, j];
                if self.extend(&mut set, others, meter)? {
                    return Ok(Some(set.into_iter().map(|at| self.classes[at]).collect()));
                }
            }
        }
        Ok(None)
    }

    /// Whether the first vertices of two classes are not adjacent.
    fn are_apart(&self, a: usize, b: usize) -> bool {
        !self.input.graph.has_edge(self.classes[a][0], self.classes[b][0])
    }

    /// Completes `set` from `candidates`. The recursion is at most c deep.
    fn extend(
        &mut self,
        set: &mut Vec<usize>,
        candidates: Vec<usize>,
        meter: &mut Meter,
    ) -> Result<bool, Stopped> {
        let mut fitting = Vec::new();
        for new in candidates {
            meter.charge(64)?;
            // Each set is tried only for the first of its pairs that are apart.
            let is_earlier = |old: usize| (old.max(new), old.min(new)) < (set[1], set[0]);
            if set.iter().any(|&old| is_earlier(old) && self.are_apart(old, new)) {
                continue;
            }
            set.push(new);
            let chosen: Vec<&[Vertex]> = set.iter().map(|&at| self.classes[at]).collect();
            if self.bounded.is_member(&chosen, meter)? {
                if set.len() > B::PALETTE || self.extend(set, fitting.clone(), meter)? {
                    return Ok(true);
                }
                fitting.push(new);
            }
            set.pop();
        }
        Ok(false)
    }
}
