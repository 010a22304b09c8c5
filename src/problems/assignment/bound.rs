//! Lower bounds from capacities and from cliques. `protocol/certificates.md` says why they hold.

use super::instance::{Instance, Kind};
use crate::algo::clique::{enlarge_clique, greedy_cliques};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Vertex, Weight};

/// The weight that all colours together have no room for.
pub fn beyond_capacity(weight: Weight, capacities: &[Weight]) -> Weight {
    capacities.iter().fold(weight, |left, &capacity| left.saturating_sub(capacity))
}

/// The colours of `capacity` that the weights need, and the `small` that shows it: a weight below
/// that counts for nothing, and one that leaves less room than that for a whole colour. This is the
/// bound L2 of Martello and Toth. No weight may be above the capacity.
pub fn colors_for_weights(weights: &[Weight], capacity: Weight) -> (Weight, Weight) {
    let mut weights = weights.to_vec();
    weights.sort_unstable();
    let mut sums = vec![0];
    weights.iter().for_each(|weight| sums.push(sums[sums.len() - 1] + weight));
    let needed = |small: Weight| {
        let [first, end] =
            [small, capacity - small + 1].map(|w| weights.partition_point(|&own| own < w));
        (weights.len() - end) as Weight + (sums[end] - sums[first]).div_ceil(capacity.max(1))
    };
    let half = capacity.div_ceil(2);
    let candidates = weights.chunk_by(|a, b| a == b).map(|equal| equal[0].min(half));
    let best = candidates.map(|small| (needed(small), small)).max_by_key(|&(colors, _)| colors);
    best.filter(|&(colors, _)| colors > needed(0)).unwrap_or((needed(0), 0))
}

/// A clique with more units than there are colours, and what it must cost.
pub struct Overfull {
    pub members: Vec<Vertex>,
    pub cost: Weight,
}

/// The fewest pairs with one colour among `size` vertices of `color_count` colours (Turán).
pub fn fewest_clashes(size: usize, color_count: usize) -> usize {
    let (each, larger) = (size / color_count, size % color_count);
    larger * each + color_count * each * each.saturating_sub(1) / 2
}

/// Cliques whose costs add up to a bound, beyond the instance's base. `known` are tried first.
/// Each takes its cost from the weights or the edges' costs, and later ones see only what is left.
pub fn pack_cliques(
    instance: &Instance,
    color_count: usize,
    known: Vec<Vec<Vertex>>,
    meter: &mut Meter,
) -> Vec<Overfull> {
    let graph = &instance.graph;
    let weight = |v| if instance.is_placeable(v) { graph.weight(v) } else { 0 };
    let left = match instance.kind {
        Kind::Clash => instance.costs.clone(),
        _ => graph.vertices().map(weight).collect(),
    };
    let mut packing = Packing { instance, color_count, left, cliques: Vec::new() };
    for candidates in known.iter().filter(|members| members.len() > color_count) {
        let clique = graph.clique_among(candidates, meter);
        packing.charge(clique, meter);
    }
    while packing.add_round(meter) == Ok(true) {}
    packing.cliques
}

struct Packing<'a> {
    instance: &'a Instance,
    color_count: usize,
    /// What no clique has taken yet: by unit, or for clashes by the arc from an edge's lower end.
    left: Vec<Weight>,
    cliques: Vec<Overfull>,
}

impl Packing<'_> {
    /// Charges a large clique of what is left, and then disjoint ones. Says whether it found any.
    fn add_round(&mut self, meter: &mut Meter) -> Result<bool, Stopped> {
        let graph = &self.instance.graph;
        meter.charge(4 * self.instance.size() as usize)?;
        let arcs = graph
            .vertices()
            .flat_map(|u| graph.arcs(u).zip(graph.neighbors(u).map(move |v| (u, v))));
        let has_left = |&(arc, (u, v)): &(usize, (Vertex, Vertex))| match self.instance.kind {
            Kind::Clash => u < v && self.left[arc] > 0,
            _ => u < v && self.left[u as usize] > 0 && self.left[v as usize] > 0,
        };
        let edges: Vec<_> = arcs.filter(has_left).map(|(_, ends)| ends).collect();
        let rest = &Csr::try_from_edges(graph.vertex_count(), &edges, meter)?;
        let degeneracy = &DegeneracyOrder::new(rest, meter)?;
        if degeneracy.degeneracy() < self.color_count {
            return Ok(false);
        }
        let mut cliques: Vec<_> = greedy_cliques(rest, degeneracy).collect();
        let mut largest = cliques.iter().max_by_key(|clique| clique.len()).ok_or(Stopped)?.clone();
        meter.part(meter.left() / 2, |meter| {
            enlarge_clique(rest, degeneracy, &mut largest, usize::MAX, u64::MAX, meter)
        });
        cliques.insert(0, largest);
        let count = self.cliques.len();
        cliques.into_iter().for_each(|clique| self.charge(clique, meter));
        Ok(self.cliques.len() > count)
    }

    /// The clique loses at least its cheapest few vertices or edges. Each of its vertices or edges
    /// gives up as much as the dearest of those, so that any few give up as much in all.
    fn charge(&mut self, mut members: Vec<Vertex>, meter: &mut Meter) {
        let (graph, size) = (&self.instance.graph, members.len());
        if size <= self.color_count {
            return;
        }
        members.sort_unstable();
        let arc = |u: Vertex, v| graph.arcs(u).start + graph.row(u).partition_point(|&x| x < v);
        let pairs = (0..size).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        let (places, lost): (Vec<usize>, _) = match self.instance.kind {
            Kind::Clash => (
                pairs.map(|(i, j)| arc(members[i], members[j])).collect(),
                fewest_clashes(size, self.color_count),
            ),
            _ => (members.iter().map(|&v| v as usize).collect(), size - self.color_count),
        };
        meter.spend(10 * places.len());
        let mut amounts: Vec<Weight> = places.iter().map(|&place| self.left[place]).collect();
        amounts.sort_unstable();
        let (cost, share) = (amounts[..lost].iter().sum(), amounts[lost - 1]);
        if cost > 0 {
            places.iter().for_each(|&place| self.left[place] -= share.min(self.left[place]));
            self.cliques.push(Overfull { members, cost });
        }
    }
}
