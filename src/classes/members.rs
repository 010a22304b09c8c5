//! Membership of any class, and large induced members of it.

use crate::classes::chordal::Elimination;
use crate::classes::cograph::Cotree;
use crate::classes::split::SplitPartition;
use crate::classes::tuning::{FIRST_BALL_PER_VERTEX, GROWTH, TESTING_PROGRESS_DIVISOR};
use crate::classes::{
    Class, Growing, bipartite, cluster, cochordal, cocluster, forest, interval, p3k1_free,
    test_planarity,
};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Marks, NO_VERTEX, Vertex};

/// Near-linear for every class.
pub fn is_member(graph: &Csr, class: Class, meter: &mut Meter) -> Result<bool, Stopped> {
    meter.charge(64 + 4 * (graph.vertex_count() + graph.edge_count()))?;
    match class {
        Class::Interval => interval::is_member(graph, meter),
        Class::Planar => test_planarity(graph, meter),
        _ => {
            let mut kept = vec![false; graph.vertex_count()];
            keep_quickly(graph, class, &graph.vertices().collect::<Vec<_>>(), &mut kept, meter)?;
            Ok(kept.iter().all(|&kept| kept))
        }
    }
}

/// Marks in the empty `kept` a member among the vertices of `order`, in one pass. It is a member
/// whenever the pass stops. No other vertex of `order` fits, except for interval and planar graphs,
/// where this finds only a cluster graph and a forest.
pub fn keep_quickly(
    graph: &Csr,
    class: Class,
    order: &[Vertex],
    kept: &mut [bool],
    meter: &mut Meter,
) -> Result<(), Stopped> {
    meter.charge(order.len())?;
    let mut insert_all = |member: &mut dyn Growing| {
        order.iter().try_for_each(|&v| {
            kept[v as usize] = member.insert(v).is_ok();
            meter.charge(16 + 4 * graph.degree(v))
        })
    };
    match class {
        Class::Cograph => insert_all(&mut Cotree::new(graph)),
        Class::Split => insert_all(&mut SplitPartition::new(graph)),
        Class::Cluster | Class::Interval => cluster::keep_greedily(graph, order, kept, meter),
        Class::Cocluster => cocluster::keep_greedily(graph, order, kept, meter),
        Class::Forest | Class::Planar => forest::keep_greedily(graph, order, kept, meter),
        Class::Bipartite => bipartite::keep_greedily(graph, order, kept, meter),
        Class::P3k1Free => p3k1_free::keep_greedily(graph, order, kept, meter),
        Class::Chordal | Class::Cochordal => {
            let search =
                if class == Class::Chordal { Elimination::new } else { cochordal::elimination };
            let visited = search(&graph.induced(order), meter)?.order;
            visited.into_iter().for_each(|v| kept[order[v as usize] as usize] = true);
            Ok(())
        }
    }
}

/// Tests vertex sets of one graph.
pub struct Tester<'a> {
    pub graph: &'a Csr,
    pub class: Class,
    index: Vec<Vertex>,
    reached: Marks,
}

impl<'a> Tester<'a> {
    pub fn new(graph: &'a Csr, class: Class) -> Self {
        let n = graph.vertex_count();
        Tester { graph, class, index: vec![NO_VERTEX; n], reached: Marks::new(n) }
    }

    pub fn induced(&mut self, vertices: &[Vertex], meter: &mut Meter) -> Result<Csr, Stopped> {
        meter.charge(vertices.iter().map(|&v| 1 + self.graph.degree(v)).sum())?;
        Ok(self.graph.induced_with(vertices, &mut self.index))
    }

    pub fn accepts(&mut self, vertices: &[Vertex], meter: &mut Meter) -> Result<bool, Stopped> {
        is_member(&self.induced(vertices, meter)?, self.class, meter)
    }

    /// Adds to the member `kept` each of the `candidates` that fits, trying them in batches that
    /// double after a success and halve after a failure. Leaves those that `meter` had no work for,
    /// and gives up once `patience` steps get through too few of them.
    pub fn extend(
        &mut self,
        kept: &mut [bool],
        candidates: &mut Vec<Vertex>,
        patience: u64,
        meter: &mut Meter,
    ) {
        let (mut waiting, mut size, mut is_closing_in) = (&candidates[..], candidates.len(), false);
        let (mut goal, mut work_then) = (usize::MAX, meter.left());
        while !waiting.is_empty() && work_then - meter.left() < patience {
            let (batch, rest) = waiting.split_at(size.clamp(1, waiting.len()));
            let Ok(fits) = self.fits(kept, batch, meter) else { break };
            if fits {
                batch.iter().for_each(|&v| kept[v as usize] = true);
                (waiting, size) = (rest, if is_closing_in { size.div_ceil(2) } else { 2 * size });
                is_closing_in &= batch.len() > 1;
            } else if batch.len() == 1 {
                (waiting, size, is_closing_in) = (rest, 1, false);
            } else {
                (size, is_closing_in) = (batch.len() / 2, true);
            }
            if waiting.len() < goal {
                goal = waiting.len() - waiting.len() / TESTING_PROGRESS_DIVISOR;
                work_then = meter.left();
            }
        }
        candidates.drain(..candidates.len() - waiting.len());
    }

    /// Whether the member `kept` stays one with `batch`. Tests ever larger balls around the batch,
    /// since most obstructions are close by.
    pub fn fits(
        &mut self,
        kept: &[bool],
        batch: &[Vertex],
        meter: &mut Meter,
    ) -> Result<bool, Stopped> {
        let mut ball = batch.to_vec();
        if self.class == Class::Cochordal {
            ball.extend(self.graph.vertices().filter(|&v| kept[v as usize]));
            return meter.charge(kept.len()).and_then(|()| self.accepts(&ball, meter));
        }
        self.reached.assign(batch.iter().copied());
        let (mut next, mut test_at) = (0, FIRST_BALL_PER_VERTEX * batch.len());
        while let Some(&v) = ball.get(next) {
            meter.charge(self.graph.degree(v))?;
            ball.extend(
                self.graph.neighbors(v).filter(|&u| kept[u as usize] && self.reached.insert(u)),
            );
            next += 1;
            if ball.len() > test_at && test_at < kept.len() / GROWTH as usize {
                if !self.accepts(&ball, meter)? {
                    return Ok(false);
                }
                test_at = GROWTH as usize * ball.len();
            }
        }
        self.accepts(&ball, meter)
    }
}
