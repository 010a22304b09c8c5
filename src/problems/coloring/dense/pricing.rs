//! Finds the heavy independent sets for given vertex weights, and bounds the colours by them.
//!
//! A colouring needs at least the total weight, divided by the weight of the heaviest independent
//! set. With unit weights that is n over the independence number, and with the best weights it is the
//! fractional chromatic number. The weights are integers and the search is exact, so the bound is
//! true wherever they came from (Held, Cook and Sewell, Math. Prog. Comp. 2012).

use fastrand::Rng;

use super::maximal_sets::Set;
use crate::algo::set_search::SetSearch;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex, Weight};
use crate::problems::coloring::tuning::PRICING_STEPS;
use crate::problems::cover::exact::dense;
use crate::problems::cover::sets::IndependentSet;

#[derive(Clone, Copy)]
pub struct Pricing<'a> {
    pub graph: &'a Csr,
    pub search: &'a SetSearch,
    /// All maximal independent sets, if there are few. A scan of them replaces the searches.
    pub listed: Option<&'a [Set]>,
}

impl Pricing<'_> {
    /// Some of the sets that weigh more than `threshold`, heaviest first. Each is ascending, and has
    /// only vertices of positive weight.
    pub fn heavy_sets(
        &self,
        weights: &[i16],
        threshold: i32,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Vec<(i32, Set)> {
        let mut heavy = Vec::new();
        let mut consider = |set: &[Vertex], weight: i32| {
            if weight > threshold {
                let members = set.iter().copied().filter(|&v| weights[v as usize] > 0);
                heavy.push((weight, Set::from_iter(members)));
            }
            true
        };
        if let Some(listed) = self.listed {
            meter.spend(2 * listed.len());
            listed.iter().for_each(|set| _ = consider(set, weight_of(set, weights)));
        } else {
            let work = PRICING_STEPS.of(weights.len() as u64) * self.search.step_work() as u64;
            meter.lend(work, |own| self.search.run(weights, rng, own, consider));
        }
        meter.spend(8 * heavy.len());
        let (most, order) =
            (PRICING_STEPS.of(weights.len() as u64) as usize, |own: &(i32, _)| -own.0);
        if heavy.len() > most {
            heavy.select_nth_unstable_by_key(most, order);
            heavy.truncate(most);
        }
        heavy.sort_unstable_by_key(order);
        heavy.iter_mut().for_each(|(_, set)| set.sort_unstable());
        heavy
    }

    pub fn can_prove(&self) -> bool {
        self.listed.is_some() || self.graph.vertex_count() <= dense::MAX_VERTICES
    }

    /// A number of colours that the graph needs, from [`Self::max_weight`].
    pub fn bound(&self, weights: &[i16], assumed: u64, meter: &mut Meter) -> Result<u32, Stopped> {
        let total: Weight = weights.iter().map(|&weight| weight as Weight).sum();
        Ok(total.div_ceil(self.max_weight(weights, assumed, meter)?.max(1)) as u32)
    }

    /// No independent set weighs more. Some set is taken to weigh at least `assumed`: the further
    /// that is above the truth, the faster the proof. A result above it is exact.
    pub fn max_weight(
        &self,
        weights: &[i16],
        assumed: Weight,
        meter: &mut Meter,
    ) -> Result<Weight, Stopped> {
        if let Some(listed) = self.listed {
            meter.spend(2 * listed.len());
            let heaviest = listed.iter().map(|set| weight_of(set, weights) as Weight).max();
            return Ok(heaviest.unwrap_or(0));
        }
        let wide = weights.iter().map(|&weight| weight as Weight).collect();
        let mut heaviest = IndependentSet { set: vec![false; weights.len()], weight: assumed };
        dense::search(&self.graph.clone().with_weights(wide), &mut heaviest, meter)?;
        Ok(heaviest.weight)
    }
}

#[inline]
pub fn weight_of(set: &[Vertex], weights: &[i16]) -> i32 {
    set.iter().map(|&v| i32::from(weights[v as usize])).sum()
}
