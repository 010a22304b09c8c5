//! Trial structions that make the graph larger, kept when the rules then shrink it below where it
//! was (the cyclic blow-up of Gellner et al.). This empties meshes and road networks.

use super::struction::Allowance;
use super::{Kernel, Strength};
use crate::control::Meter;
use crate::engine::tuning::{REVIEW_WORK, ROUND_GROWTH};
use crate::graph::Vertex;
use crate::problems::cover::tuning;

impl Kernel {
    /// As [`Kernel::reduce_fully`], but undone unless it removes enough: structions leave a denser
    /// graph with unequal weights, which hides the cliques that bounds live on. Equal weights have
    /// more to lose, because the searches for them are the stronger ones.
    pub fn try_structions(&mut self, had_equal_weights: bool, meter: &mut Meter) -> bool {
        let (vertices, edges) = (self.vertex_count(), self.edge_count());
        let edge_cost = if had_equal_weights { 1.0 } else { tuning::WEIGHTED_EDGE_COST };
        let checkpoint = self.checkpoint();
        // With more edges than this, not even removing all vertices would be enough.
        let most_added = edges as f64 * (1.0 - tuning::MIN_STRUCTION_GAIN) / edge_cost;
        let wants_more_work = self.reduce_fully(edges + most_added as usize, meter);
        self.log("after structions");
        let removed = 1.0 - self.vertex_count() as f64 / vertices as f64;
        let added = self.edge_count().saturating_sub(edges) as f64 / edges as f64;
        if removed >= tuning::MIN_STRUCTION_GAIN + edge_cost * added {
            self.keep(checkpoint);
        } else {
            self.roll_back(checkpoint);
        }
        wants_more_work
    }

    /// Applies all rules, then trial structions for as long as their yield promises to remove much
    /// of the graph within `meter`, and the graph has no more than `max_edges`. Says whether more
    /// work might have removed more.
    pub fn reduce_fully(&mut self, max_edges: usize, meter: &mut Meter) -> bool {
        let mut pace = Pace { vertices: self.vertex_count(), work_left: meter.left() };
        self.clear_queues();
        let growths = (0..).map(|pass| ROUND_GROWTH.pow(pass) as isize - 1);
        for growth in [-1].into_iter().chain(growths.take_while(|&own| own <= tuning::MAX_BLOW_UP))
        {
            loop {
                let before = self.vertex_count();
                for v in 0..self.alive.len() as Vertex {
                    if self.alive[v as usize] {
                        self.try_blow_up(v, growth, meter);
                        if meter.exhausted()
                            || self.edge_count() > max_edges
                            || !pace.is_promising(self.vertex_count(), meter.left())
                        {
                            return self.edge_count() <= max_edges;
                        }
                    }
                }
                if (before - self.vertex_count()) * tuning::MAX_TRIES_PER_REMOVAL <= before {
                    break;
                }
            }
        }
        false
    }

    pub(super) fn try_blow_up(&mut self, center: Vertex, growth: isize, meter: &mut Meter) {
        if growth < 0 {
            self.enqueue(center);
            return self.reduce(Strength::Full, meter);
        }
        let before = (self.vertex_count(), self.edge_count());
        let checkpoint = self.checkpoint();
        let (applied, work) =
            self.try_struction(center, Allowance { growth, ..Allowance::SHRINKING });
        meter.spend(work);
        if applied {
            self.reduce(Strength::Full, meter);
        }
        if (self.vertex_count(), self.edge_count()) < before {
            self.keep(checkpoint);
        } else {
            self.roll_back(checkpoint);
        }
    }
}

struct Pace {
    vertices: usize,
    work_left: u64,
}

impl Pace {
    fn is_promising(&mut self, vertices: usize, work_left: u64) -> bool {
        let work = self.work_left - work_left;
        if work < REVIEW_WORK {
            return true;
        }
        let expected = (self.vertices - vertices) as f64 * work_left as f64 / work as f64;
        *self = Pace { vertices, work_left };
        expected >= tuning::MIN_BLOW_UP_YIELD * vertices as f64
    }
}
