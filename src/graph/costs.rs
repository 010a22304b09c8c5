//! The costs of a graph's edges, as whole numbers of a decimal unit.

use super::{Adjacency, Groups, Rounding, Scale, Snapshot, Weight};
use crate::control::{Meter, Stopped};

/// What decides the units of the values on one version of a graph.
#[derive(Clone, Copy)]
pub struct Units<'a> {
    /// That of the weights.
    pub scale: Scale,
    pub rounding: Option<Rounding>,
    pub has_equal_weights: bool,
    pub groups: &'a Groups,
    pub edge_count: usize,
}

impl Units<'_> {
    /// The scale of the costs, unless their sum is too large for any.
    pub fn of_costs(self) -> Option<(Scale, Option<Rounding>)> {
        let mut costs: Vec<f64> = self.groups.own_costs().collect();
        if costs.is_empty() {
            return Some((Scale::default(), None));
        }
        // The other costs are whole numbers, and together come to no more than this.
        let pairs = |group| self.groups.members(group).len().pow(2) / 2;
        let held = self.groups.all().filter(|&group| !self.groups.is_set_aside(group)).map(pairs);
        costs.push((self.edge_count - costs.len() + held.sum::<usize>()) as f64);
        let scale = Scale::fitting(&costs).ok()?;
        Some((scale, scale.rounding(&costs)))
    }
}

impl Snapshot {
    pub fn units(&self) -> Units<'_> {
        Units {
            scale: self.scale,
            rounding: self.rounding,
            has_equal_weights: self.csr.has_equal_weights(),
            groups: &self.groups,
            edge_count: self.csr.edge_count(),
        }
    }

    /// [`Groups::cost`] for each of [`Csr::arcs`](super::Csr::arcs), in units of `scale`.
    pub fn arc_costs(&self, scale: Scale, meter: &mut Meter) -> Result<Vec<Weight>, Stopped> {
        let (graph, groups, one) = (&self.csr, &self.groups, scale.units(1.0));
        if groups.count() == 0 && groups.own_costs().next().is_none() {
            return Ok(vec![one; 2 * graph.edge_count()]);
        }
        let mut costs = Vec::with_capacity(2 * graph.edge_count());
        let mut shared: Vec<u32> = vec![0; self.slot_count()];
        for (v, &slot) in graph.vertices().zip(&self.slots) {
            let row = || graph.neighbors(v).map(|u| self.slots[u as usize]);
            row().for_each(|other| shared[other as usize] = 0);
            for members in groups.of(slot).map(|group| groups.members(group)) {
                meter.charge(members.len())?;
                members.iter().for_each(|&other| shared[other as usize] += 1);
            }
            meter.charge(1 + graph.degree(v))?;
            costs.extend(row().map(|other| match groups.own_cost(slot, other) {
                Some(cost) => scale.units(cost),
                None => one * Weight::from(shared[other as usize].max(1)),
            }));
        }
        Ok(costs)
    }
}
