//! Large-neighbourhood search: solve a ball of vertices exactly, with everything outside it fixed.
//!
//! It suits meshes and other graphs with small separators, whose balls the reductions take apart,
//! and where an improvement moves too many vertices at once for annealing.

use fastrand::Rng;

use super::component::Component;
use super::locality::ball;
use crate::control::Meter;
use crate::engine::search::{Outlook, Prospect, Search, Turn, share_if};
use crate::engine::tuning::{SMALL_COMPONENT, shares};
use crate::graph::{Adjacency, Csr, Marks, NO_VERTEX, Vertex};
use crate::problems::cover::exact::branch::{branch_and_reduce, suits_bitsets};
use crate::problems::cover::sets::IndependentSet;
use crate::problems::cover::tuning;

pub struct Regions {
    /// Grows while balls are solved with ease, and shrinks when they are not.
    size: usize,
}

impl Default for Regions {
    fn default() -> Self {
        Regions { size: tuning::BALL_SIZE }
    }
}

impl Search<Component> for Regions {
    fn share(&self, part: &Component, _: Outlook) -> f64 {
        let has_room =
            part.graph().vertex_count() > SMALL_COMPONENT && !suits_bitsets(part.graph());
        share_if(part.shared.has_small_separators && has_room, shares::MAJOR)
    }

    fn run(&mut self, part: &mut Component, turn: &mut Turn) -> Prospect {
        let Component { shared, best, upper_bound, .. } = part;
        turn.metered(|rng, meter| self.improve(&shared.graph, best, *upper_bound, rng, meter));
        Prospect::Unknown
    }
}

impl Regions {
    fn improve(
        &mut self,
        graph: &Csr,
        best: &mut IndependentSet,
        enough: u64,
        rng: &mut Rng,
        meter: &mut Meter,
    ) {
        let mut index = vec![NO_VERTEX; graph.vertex_count()];
        let mut marks = Marks::new(graph.vertex_count());
        while best.weight < enough && !meter.exhausted() {
            let mut region = self.grow(graph, best, rng.u32(graph.vertices()), &mut marks, meter);
            // The order decides between equal optima, and moving among those opens later gains.
            rng.shuffle(&mut region);
            let ball = graph.induced_with(&region, &mut index);
            let before =
                IndependentSet::new(&ball, region.iter().map(|&v| best.set[v as usize]).collect());
            let mut found =
                IndependentSet { weight: before.weight.saturating_sub(1), ..before.clone() };
            let allowed = tuning::BALL_WORK_PER_VERTEX * self.size as u64;
            let solved =
                meter.lend(allowed, |local| branch_and_reduce(&ball, &mut found, local)).is_ok();
            self.size = match solved {
                true => {
                    tuning::LARGE_BALL.min(self.size + 1 + self.size / tuning::BALL_GROWTH_DIVISOR)
                }
                false => self.size.div_ceil(2),
            };
            if found.weight >= before.weight {
                region.iter().zip(found.set).for_each(|(&v, inside)| best.set[v as usize] = inside);
                best.weight += found.weight - before.weight;
            }
        }
    }

    /// The set's vertices near `center`, and those whose neighbours in the set are all among them.
    fn grow(
        &self,
        graph: &Csr,
        best: &IndependentSet,
        center: Vertex,
        reached: &mut Marks,
        meter: &mut Meter,
    ) -> Vec<Vertex> {
        let mut ball = ball(graph, center, self.size, reached);
        meter.spend(ball.iter().map(|&v| 2 * graph.degree(v) + 8).sum());
        ball.retain(|&v| graph.neighbors(v).all(|u| !best.set[u as usize] || reached.contains(u)));
        ball
    }
}
