//! The smallest-last order of Matula and Beck (J. ACM 1983), and the cores that it reveals, in
//! linear time.

use super::{Adjacency, Csr, Vertex};
use crate::control::{Meter, Stopped};

pub struct DegeneracyOrder {
    /// Each vertex has the least degree in the subgraph on itself and those before it, unless the
    /// order is only [`DegeneracyOrder::by_cores`].
    pub order: Vec<Vertex>,
    /// Where each vertex stands in `order`.
    pub position: Vec<u32>,
    /// The size of the d-core, for each d up to the degeneracy.
    core_sizes: Vec<usize>,
}

impl DegeneracyOrder {
    pub fn new(graph: &Csr, meter: &mut Meter) -> Result<Self, Stopped> {
        let n = graph.vertex_count();
        let most = graph.vertices().map(|v| graph.degree(v)).max().unwrap_or(0);
        // The order is kept sorted by falling degree; those of degree d or more end at `ends[d]`.
        let mut ends = vec![0u32; most + 2];
        graph.vertices().for_each(|v| ends[graph.degree(v)] += 1);
        (0..=most).rev().for_each(|degree| ends[degree] += ends[degree + 1]);
        let mut next = ends[1..].to_vec();
        let mut order = vec![0; n];
        let mut states = Vec::with_capacity(n);
        for v in graph.vertices() {
            let place = &mut next[graph.degree(v)];
            order[*place as usize] = v;
            states.push(State { position: *place, degree: graph.degree(v) as u32 });
            *place += 1;
        }
        let mut core_sizes = vec![n];
        for last in (0..n as u32).rev() {
            let v = order[last as usize];
            meter.charge(1 + graph.degree(v))?;
            graph.prefetch(order[..last as usize].iter().rev(), &states);
            while core_sizes.len() <= states[v as usize].degree as usize {
                core_sizes.push(last as usize + 1);
            }
            for &u in graph.row(v) {
                let State { position, degree } = states[u as usize];
                if position < last {
                    let boundary = ends[degree as usize].min(last) - 1;
                    ends[degree as usize] = boundary;
                    let displaced = std::mem::replace(&mut order[boundary as usize], u);
                    order[position as usize] = displaced;
                    states[displaced as usize].position = position;
                    states[u as usize] = State { position: boundary, degree: degree - 1 };
                }
            }
        }
        let position = states.iter().map(|state| state.position).collect();
        Ok(DegeneracyOrder { order, position, core_sizes })
    }

    /// The same cores, several times as fast. Within the d-core, the vertices that the next lacks are
    /// in any order in which none has more than d earlier neighbours. The last core, where a greedy
    /// clique starts, is in smallest-last order unless it is most of the graph.
    pub fn by_cores(graph: &Csr, meter: &mut Meter) -> Result<Self, Stopped> {
        let n = graph.vertex_count();
        let mut degrees = Vec::from_iter(graph.vertices().map(|v| graph.degree(v) as u32));
        let (mut left, mut core_sizes) = (Vec::from_iter(graph.vertices()), vec![n]);
        // The order of removal. Every candidate is written to its end, as a branch would be mispredicted.
        let (mut order, mut count, mut next) = (vec![0; n + 1], 0, 0);
        for level in 0.. {
            meter.charge(left.len())?;
            let mut kept = 0;
            for i in 0..left.len() {
                let (v, degree) = (left[i], degrees[left[i] as usize]);
                (order[count], left[kept]) = (v, v);
                count += usize::from(degree == level);
                kept += usize::from(degree > level);
            }
            left.truncate(kept);
            while next < count {
                graph.prefetch(order[next..count].iter(), &degrees);
                let row = graph.row(order[next]);
                meter.charge(1 + row.len())?;
                for &u in row {
                    degrees[u as usize] -= 1;
                    order[count] = u;
                    count += usize::from(degrees[u as usize] == level);
                }
                next += 1;
            }
            if count == n {
                break;
            }
            core_sizes.push(n - count);
        }
        order.truncate(n);
        order.reverse();
        let last_core = &mut order[..core_sizes[core_sizes.len() - 1]];
        if 2 * last_core.len() <= n {
            let inner = DegeneracyOrder::new(&graph.induced(last_core), meter)?.order;
            let reordered = Vec::from_iter(inner.into_iter().map(|i| last_core[i as usize]));
            last_core.copy_from_slice(&reordered);
        }
        let mut position = degrees;
        (0..).zip(&order).for_each(|(place, &v)| position[v as usize] = place);
        Ok(DegeneracyOrder { order, position, core_sizes })
    }

    /// The largest d for which some subgraph has no degree below d.
    pub fn degeneracy(&self) -> usize {
        self.core_sizes.len() - 1
    }

    /// The largest vertex set that induces no degree below `degree`: a prefix of the order.
    pub fn core(&self, degree: usize) -> &[Vertex] {
        &self.order[..self.core_sizes.get(degree).copied().unwrap_or(0)]
    }

    /// The positions of the neighbours of `v` that come before it: at most the degeneracy.
    pub fn earlier<'a>(&'a self, graph: &'a Csr, v: Vertex) -> impl Iterator<Item = u32> + 'a {
        let own = self.position[v as usize];
        graph.neighbors(v).map(|u| self.position[u as usize]).filter(move |&other| other < own)
    }
}

#[derive(Clone, Copy)]
struct State {
    position: u32,
    degree: u32,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random;

    #[test]
    fn each_vertex_is_least_in_its_prefix_and_cores_are_largest() {
        random::cases(300, |rng| {
            let graph = random::graph(rng, 25);
            let degeneracy = DegeneracyOrder::new(&graph, &mut Meter::of(u64::MAX)).unwrap();
            for (i, &v) in degeneracy.order.iter().enumerate() {
                let prefix = graph.induced(&degeneracy.order[..=i]);
                let least = prefix.vertices().map(|u| prefix.degree(u)).min();
                assert_eq!(Some(degeneracy.earlier(&graph, v).count()), least);
            }
            let quick = DegeneracyOrder::by_cores(&graph, &mut Meter::of(u64::MAX)).unwrap();
            assert_eq!(quick.core_sizes, degeneracy.core_sizes);
            for v in graph.vertices() {
                assert_eq!(quick.order[quick.position[v as usize] as usize], v);
                assert!(quick.core(quick.earlier(&graph, v).count()).contains(&v));
            }
            let mut core = graph.clone();
            for degree in 0..=degeneracy.degeneracy() + 1 {
                for _ in graph.vertices() {
                    let kept: Vec<_> =
                        core.vertices().filter(|&v| core.degree(v) >= degree).collect();
                    core = core.induced(&kept);
                }
                assert_eq!(degeneracy.core(degree).len(), core.vertex_count());
            }
        });
    }
}
