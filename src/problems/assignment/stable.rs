//! The plan that a `stable` solve keeps: of those that cost no more than a limit, one with few moves.

use std::sync::Arc;

use fastrand::Rng;

use super::greedy::{self, Fit};
use super::instance::{Homes, Instance, Kind};
use super::plan::Plan;
use super::search::{clashes, ejection, fewest_moves};
use super::tuning::SHORT_WORK;
use crate::control::{Control, Meter};
use crate::engine::NO_COLOR;
use crate::graph::{Adjacency, Weight};

/// The best valid plan so far: by its cost down to `limit`, then by its moves, then by its cost.
pub struct Closest<'a> {
    homes: &'a Homes,
    pub limit: Weight,
    /// The units that can stay at home, and those that then fit elsewhere. It may lack colours.
    mended: Plan,
    pub best: Option<Plan>,
}

impl<'a> Closest<'a> {
    pub fn new(
        instance: &Arc<Instance>,
        capacities: Vec<Weight>,
        homes: &'a Homes,
        limit: Weight,
        control: &Control,
    ) -> Self {
        let mut mended = Plan::keeping(instance, capacities, &homes.colors);
        let mut displaced = mended.omitted().to_vec();
        displaced.retain(|&v| {
            instance.kind != Kind::Omit
                || homes.colors[v as usize] != NO_COLOR
                || homes.moves[v as usize] == 0
        });
        displaced
            .sort_by_key(|&v| (std::cmp::Reverse((mended.weight(v), instance.graph.degree(v))), v));
        if !displaced.is_empty() {
            greedy::fill(
                &mut mended,
                &displaced,
                Fit::Worst,
                &mut control.meter_with_grace(u64::MAX),
            );
        }
        let mut closest = Closest { homes, limit, mended: mended.clone(), best: None };
        closest.offer(mended, &mut control.unmetered());
        closest
    }

    fn rank(&self, plan: &Plan) -> Option<(Weight, u32, Weight)> {
        let cost = plan.cost()?;
        Some((cost.max(self.limit), self.homes.total_moves(plan.colors()), cost))
    }

    /// The moves of the best plan, if that is within the limit.
    pub fn moves(&self) -> Option<u32> {
        let (cost, moves, _) = self.rank(self.best.as_ref()?)?;
        (cost == self.limit).then_some(moves)
    }

    /// `colors` must keep all rules, but may omit units.
    pub fn offer_colors(&mut self, colors: &[u32], meter: &mut Meter) {
        self.offer(Plan::of(&self.mended.instance, self.mended.capacities.clone(), colors), meter);
    }

    /// Takes each unit home that can go there, and keeps the plan if it is then the best.
    fn offer(&mut self, mut plan: Plan, meter: &mut Meter) {
        let Some(limit) = plan.cost().map(|cost| cost.max(self.limit)) else { return };
        let instance = plan.instance.clone();
        let mut away = Vec::from_iter(
            instance.graph.vertices().filter(|&v| self.homes.moves_to(v, plan.color(v)) > 0),
        );
        let mut count = usize::MAX;
        while away.len() < std::mem::replace(&mut count, away.len()) {
            away.retain(|&v| {
                let (home, old) = (self.homes.colors[v as usize], plan.color(v));
                let may_return = meter.spend(4 + instance.graph.degree(v))
                    && match home {
                        NO_COLOR => instance.kind == Kind::Omit && !instance.is_fixed(v),
                        _ => home < plan.color_count() && plan.is_free(v, home),
                    };
                if may_return {
                    plan.set(v, home);
                    if plan.partial_cost() > limit {
                        plan.set(v, old);
                    }
                }
                plan.color(v) != home
            });
        }
        if self.best.as_ref().is_none_or(|best| self.rank(&plan) < self.rank(best)) {
            self.best = Some(plan);
        }
    }

    /// A complete search comes first, as few moves are usually enough. If it does not end, short
    /// local searches from the mended plan follow, and then a longer complete one.
    pub fn search(&mut self, rng: &mut Rng, control: &Control) {
        let instance = self.mended.instance.clone();
        let work = SHORT_WORK.of(instance.size());
        if self.moves() == Some(0) || self.search_completely(&mut control.meter(work / 8)) {
            return;
        }
        let meter = &mut control.meter(work);
        let mut run_work = instance.size();
        while meter.spend(instance.size() as usize) {
            let mut plan = self.mended.clone();
            let enough =
                (instance.kind == Kind::Omit).then(|| self.limit.saturating_sub(instance.base));
            let colors = meter.part(run_work, |meter| {
                let colors = ejection::insert_all(&mut plan, enough, Some(self.homes), rng, meter);
                if instance.kind != Kind::Clash || plan.cost().is_none() {
                    return colors;
                }
                clashes::anneal(&mut plan, self.limit, Some(self.homes), rng, control, meter);
                plan.colors().to_vec()
            });
            self.offer_colors(&colors, meter);
            if self.moves().is_none() {
                run_work *= 2;
            }
        }
        self.search_completely(&mut control.meter(work));
    }

    /// Says whether the best plan is then proved to have the fewest moves, or the limit out of reach.
    fn search_completely(&mut self, meter: &mut Meter) -> bool {
        let Plan { instance, capacities, .. } = &self.mended;
        let plan = Plan::of(instance, capacities.clone(), &self.homes.colors);
        let to_beat = self.moves().unwrap_or(u32::MAX);
        let (found, is_exhaustive) =
            fewest_moves::search(plan, self.homes, self.limit, to_beat, meter);
        found.inspect(|colors| self.offer_colors(colors, meter));
        is_exhaustive
    }
}
