//! A modulator to cluster graphs of at most twice the least weight, by local ratio (Aprile, Drescher,
//! Fiorini and Huynh, Math. Program. 2023). For cocluster graphs, read "adjacent" in the complement.
//!
//! Each step takes a multiple of a small weight pattern off the graph, or merges two true twins, and
//! so removes a vertex. The vertices return in reverse order if they fit, which makes the modulator
//! minimal. It is then enough that a minimal modulator pays at most twice the least on each pattern.
//! For a centre v with neighbours N, the pattern is the first of these that exists:
//!
//! - **A hole** of h vertices in N, with weight 1 on each and h - 4 on v.
//! - **Two separate P3s** in N, with weight 1 on each vertex and 2 on v.
//! - Otherwise a maximal clique K of N meets every P3 in N. Each vertex of K forms an independent set
//!   with the best-connected non-neighbour in each clique of N - K. A vertex weighs the number of
//!   these sets that hold it, and v weighs 1 and the sum of their sizes less 2 each. The total is at
//!   most 1 more than twice the least, and a minimal modulator spares some vertex of N or v.
//!
//! The last needs N and v to have no twins among them. So each class of twins is treated as one
//! vertex, and an outside vertex that tells two of them apart gets their weight too.
//!
//! The paper takes O(n^4). Here the centres go by rising degree, and a step costs the degrees in N.
//! Weights are scaled so that all that rounding drops is less than one unit.

use rustc_hash::FxHashMap;

use super::tuning::MAX_COMPLEMENTED_NEIGHBORS;
use crate::algo::complement;
use crate::classes::chordal::Elimination;
use crate::classes::{Class, keep_quickly, obstruction};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, NO_VERTEX, Vertex};

/// Weights on some vertices. A vertex may be listed more than once.
type Pattern = Vec<(Vertex, u64)>;

/// The vertices that stay. `class` is `Cluster` or `Cocluster`.
pub fn within_twice(graph: &Csr, class: Class, meter: &mut Meter) -> Result<Vec<bool>, Stopped> {
    let mut state = LocalRatio {
        graph,
        is_complement: class == Class::Cocluster,
        weights: graph.weights().iter().map(|&weight| u128::from(weight) << 64).collect(),
        removed: graph.vertices().filter(|&v| graph.weight(v) == 0).collect(),
        index: vec![NO_VERTEX; graph.vertex_count()],
    };
    let mut centres: Vec<Vertex> = graph.vertices().collect();
    centres.sort_by_cached_key(|&v| graph.degree(v));
    if state.is_complement {
        centres.reverse();
    }
    for v in centres {
        while state.is_present(v) {
            state.step(v, meter)?;
        }
    }
    state.removed.reverse();
    let mut kept = vec![false; graph.vertex_count()];
    keep_quickly(graph, class, &state.removed, &mut kept, meter)?;
    Ok(kept)
}

struct LocalRatio<'a> {
    graph: &'a Csr,
    is_complement: bool,
    /// Zero for the vertices that are removed.
    weights: Vec<u128>,
    removed: Vec<Vertex>,
    index: Vec<Vertex>,
}

impl LocalRatio<'_> {
    fn is_present(&self, v: Vertex) -> bool {
        self.weights[v as usize] > 0
    }

    fn step(&mut self, centre: Vertex, meter: &mut Meter) -> Result<(), Stopped> {
        let graph = self.graph;
        let mut closed = vec![centre];
        if self.is_complement {
            let is_apart = |&v: &Vertex| v != centre && !graph.has_edge(v, centre);
            closed.extend(graph.vertices().filter(|&v| self.is_present(v)).filter(is_apart));
        } else {
            closed.extend(graph.neighbors(centre).filter(|&v| self.is_present(v)));
        }
        meter.charge(if self.is_complement {
            graph.vertex_count()
        } else {
            graph.degree(centre)
        })?;
        // Where the neighbours are many, a few of them usually hold a hole, which needs 4.
        for size in (2..).map(|exponent| 1 << exponent).take_while(|&size| 2 * size < closed.len())
        {
            let sample: Vec<Vertex> =
                closed[1..].iter().copied().step_by(closed.len() / size).collect();
            let inside = self.induced(&sample, meter)?;
            if let Some(hole) = Elimination::new(&inside, meter)?.hole(&inside, meter)? {
                let weight = hole.len() as u64 - 4;
                let rim = hole.into_iter().map(|i| (sample[i as usize], 1));
                self.subtract(rim.chain([(centre, weight)]).collect());
                return Ok(());
            }
        }
        let classes = self.twin_classes(&closed, meter)?;
        let before = self.removed.len();
        let separators: Vec<Vec<Vertex>> =
            classes.iter().map(|class| self.separate_twins(class, &closed)).collect();
        if self.removed.len() > before {
            return Ok(());
        }
        let leaders: Vec<Vertex> = classes[1..].iter().map(|class| class[0]).collect();
        let (centre_weight, weights, is_central) = pattern(&self.induced(&leaders, meter)?, meter)?;
        let mut lifted = Pattern::new();
        for (i, weight) in std::iter::once(centre_weight).chain(weights).enumerate() {
            let all = classes[i].iter().chain(&separators[i]);
            lifted.extend(all.take(if is_central { usize::MAX } else { 1 }).map(|&v| (v, weight)));
        }
        #[cfg(test)]
        {
            let class = if self.is_complement { Class::Cocluster } else { Class::Cluster };
            super::tests::check_cluster_pattern(graph, class, &lifted, &closed);
        }
        self.subtract(lifted);
        Ok(())
    }

    /// The subgraph on `vertices`, or its complement. Gives up on a complement that is too large.
    fn induced(&mut self, vertices: &[Vertex], meter: &mut Meter) -> Result<Csr, Stopped> {
        meter.charge(vertices.iter().map(|&v| 1 + self.graph.degree(v)).sum())?;
        let inside = self.graph.induced_with(vertices, &mut self.index);
        match self.is_complement {
            false => Ok(inside),
            true if vertices.len() <= MAX_COMPLEMENTED_NEIGHBORS => Ok(complement(&inside)),
            true => Err(Stopped),
        }
    }

    /// The classes of true twins within `closed`. That of its first vertex comes first.
    fn twin_classes(
        &mut self,
        closed: &[Vertex],
        meter: &mut Meter,
    ) -> Result<Vec<Vec<Vertex>>, Stopped> {
        meter.charge(closed.iter().map(|&v| 1 + 2 * self.graph.degree(v)).sum())?;
        let inside = self.graph.induced_with(closed, &mut self.index);
        let (mut classes, mut class_of) = (Vec::<Vec<Vertex>>::new(), FxHashMap::default());
        for i in inside.vertices() {
            // True twins of the complement have the same neighbours here, themselves not counted.
            let mut row = inside.row(i).to_vec();
            if !self.is_complement {
                row.insert(row.partition_point(|&j| j < i), i);
            }
            let at = *class_of.entry(row).or_insert(classes.len());
            classes.resize(classes.len().max(at + 1), Vec::new());
            classes[at].push(closed[i as usize]);
        }
        Ok(classes)
    }

    /// Splits `class` by adjacency to one vertex after another, and returns the vertex behind each
    /// split. Those that nothing splits are twins in the whole graph, and are merged.
    fn separate_twins(&mut self, class: &[Vertex], closed: &[Vertex]) -> Vec<Vertex> {
        if class.len() == 1 {
            return Vec::new();
        }
        let is_outside = |&u: &Vertex| u != closed[0] && closed[1..].binary_search(&u).is_err();
        let outside = |v: Vertex| {
            let row = self.graph.neighbors(v).filter(|&u| self.is_present(u)).filter(is_outside);
            // The end mark makes these lists sort as their rows of the adjacency matrix do.
            (row.chain([NO_VERTEX]).collect::<Vec<_>>(), v)
        };
        let mut rows: Vec<_> = class.iter().map(|&v| outside(v)).collect();
        rows.sort_unstable();
        let mut separators = Vec::new();
        for pair in rows.windows(2) {
            let ((first, u), (second, v)) = (&pair[0], &pair[1]);
            if let Some((&separator, _)) = first.iter().zip(second).find(|(a, b)| a != b) {
                separators.push(separator);
            } else {
                self.weights[*v as usize] += std::mem::take(&mut self.weights[*u as usize]);
                self.removed.push(*u);
            }
        }
        separators
    }

    /// Takes off the largest multiple of `pattern` that the weights allow.
    fn subtract(&mut self, mut pattern: Pattern) {
        pattern.retain(|&(_, weight)| weight > 0);
        pattern.sort_unstable();
        let summed = pattern.chunk_by(|a, b| a.0 == b.0).map(|same| {
            (same[0].0 as usize, same.iter().map(|&(_, weight)| u128::from(weight)).sum::<u128>())
        });
        let times = summed.clone().map(|(v, weight)| self.weights[v] / weight).min().unwrap_or(0);
        for (v, weight) in summed {
            self.weights[v] -= times * weight;
            if self.weights[v] < weight {
                self.weights[v] = 0;
                self.removed.push(v as Vertex);
            }
        }
    }
}

/// The weights of the centre and of its neighbours `around`, which have no twins, and whether this
/// is the last kind of pattern, which must cover them all.
fn pattern(around: &Csr, meter: &mut Meter) -> Result<(u64, Vec<u64>, bool), Stopped> {
    let mut weights = vec![0; around.vertex_count()];
    let elimination = Elimination::new(around, meter)?;
    if let Some(hole) = elimination.hole(around, meter)? {
        hole.iter().for_each(|&v| weights[v as usize] = 1);
        return Ok((hole.len() as u64 - 4, weights, false));
    }
    // Eliminate vertices until they hold a P3. The last one's clique cuts that P3 off from the rest.
    let order: Vec<Vertex> = elimination.order.iter().rev().copied().collect();
    let first = first_p3(around, &order, meter)?;
    let mut clique = Vec::new();
    if let Some((v, _)) = first {
        clique.extend(elimination.earlier(around, v).chain([v]));
    }
    for v in around.vertices() {
        if clique.iter().all(|&u| around.has_edge(u, v)) {
            clique.push(v);
        }
    }
    clique.iter().for_each(|&v| weights[v as usize] = 1);
    let others: Vec<Vertex> = around.vertices().filter(|&v| weights[v as usize] == 0).collect();
    if let Some(((_, one), (_, other))) = first.zip(first_p3(around, &others, meter)?) {
        weights.fill(0);
        one.iter().chain(&other).for_each(|&v| weights[v as usize] = 1);
        return Ok((2, weights, false));
    }
    let leaders = around.induced(&others).representatives();
    let mut ranked: Vec<(Vertex, Vertex)> = leaders.into_iter().zip(others).collect();
    ranked.sort_by_cached_key(|&(leader, v)| (leader, std::cmp::Reverse(around.degree(v))));
    let mut members = 0;
    for &v in &clique {
        meter.charge(ranked.len())?;
        for cluster in ranked.chunk_by(|a, b| a.0 == b.0) {
            if let Some(&(_, u)) = cluster.iter().find(|&&(_, u)| !around.has_edge(u, v)) {
                weights[u as usize] += 1;
                members += 1;
            }
        }
    }
    Ok((1 + members - clique.len() as u64, weights, true))
}

/// The first vertex of `order` that forms an induced P3 with earlier ones, and that P3.
fn first_p3(
    graph: &Csr,
    order: &[Vertex],
    meter: &mut Meter,
) -> Result<Option<(Vertex, Vec<Vertex>)>, Stopped> {
    let mut kept = vec![false; graph.vertex_count()];
    keep_quickly(graph, Class::Cluster, order, &mut kept, meter)?;
    let Some(at) = order.iter().position(|&v| !kept[v as usize]) else { return Ok(None) };
    let found = obstruction(&graph.induced(&order[..=at]), Class::Cluster, meter);
    // A stop leaves more than the P3.
    meter.charge(1)?;
    Ok(Some((order[at], found.into_iter().map(|i| order[i as usize]).collect())))
}
