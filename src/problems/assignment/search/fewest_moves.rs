//! The plan of the fewest moves that keeps the rules and costs no more than a limit.
//!
//! Iterative deepening from the earlier plan. Each node takes one fault, and branches on which of
//! the units behind it is the first to move. A unit that moves, or is chosen to stay, is *locked*,
//! and the units in its way must then move too. The search is complete, given the work.

use crate::control::{Meter, Stopped};
use crate::engine::NO_COLOR;
use crate::graph::{Adjacency, Vertex, Weight};
use crate::problems::assignment::instance::{Homes, Kind};
use crate::problems::assignment::plan::Plan;
use crate::problems::assignment::tuning::MAX_EXACT_UNITS;

/// The colours of a plan that costs at most `limit`, with fewer moves than `to_beat`, and whether
/// no plan has fewer still. `plan` has the colours of `homes`. Where a depth takes too long, the next gets half of the work left.
pub fn search(
    mut plan: Plan,
    homes: &Homes,
    limit: Weight,
    to_beat: u32,
    meter: &mut Meter,
) -> (Option<Vec<u32>>, bool) {
    let instance = plan.instance.clone();
    let (mut pending, mut forced) = (Vec::new(), 0);
    for v in instance.graph.vertices() {
        let (home, rule) = (homes.colors[v as usize], instance.rule(v));
        let may_stay = match home {
            _ if homes.moves[v as usize] == 0 => !instance.is_placeable(v),
            NO_COLOR => instance.kind == Kind::Omit && !instance.is_fixed(v),
            _ => home < plan.color_count() && rule.is_none_or(|rule| rule.allows(home)),
        };
        if !may_stay {
            forced += homes.moves[v as usize];
            if instance.is_placeable(v) {
                plan.set(v, NO_COLOR);
                pending.push(v);
            }
        }
    }
    let mut conflicts = Vec::new();
    for v in instance.graph.vertices().filter(|&v| plan.color(v) != NO_COLOR) {
        conflicts.extend(plan.blockers(v, plan.color(v)).filter(|&u| u < v).map(|u| [u, v]));
    }
    let mut is_locked = vec![false; plan.colors().len()];
    pending.iter().for_each(|&v| is_locked[v as usize] = true);
    let pending_weight = pending.iter().map(|&v| plan.weight(v)).sum();
    let mut tree =
        Tree { plan, homes, limit, pending, pending_weight, conflicts, is_locked, found: None };
    // Each unit that is pending adds a level of recursion.
    let deepest = MAX_EXACT_UNITS.saturating_sub(tree.pending.len()) as u32;
    let useful = to_beat.saturating_sub(forced).min(homes.moves.iter().sum::<u32>() - forced + 1);
    let mut is_exhaustive = true;
    for moves in 0..useful {
        if moves >= deepest || meter.left() < instance.size() {
            return (None, false);
        }
        let share = if moves + 1 == useful { meter.left() } else { meter.left() / 2 };
        let has_ended = meter.part(share, |meter| {
            tree.extend(moves, meter);
            !meter.exhausted()
        });
        if tree.found.is_some() {
            break;
        }
        is_exhaustive &= has_ended;
    }
    (tree.found, is_exhaustive)
}

struct Tree<'a> {
    plan: Plan,
    homes: &'a Homes,
    limit: Weight,
    /// Locked units that have left home, or are new, and have yet to get their place.
    pending: Vec<Vertex>,
    pending_weight: Weight,
    /// The pairs that break a rule if both are at home.
    conflicts: Vec<[Vertex; 2]>,
    is_locked: Vec<bool>,
    found: Option<Vec<u32>>,
}

impl Tree<'_> {
    /// Searches with at most `moves` more, and leaves the tree as it was.
    fn extend(&mut self, moves: u32, meter: &mut Meter) {
        if self.found.is_some() || !meter.spend(8) {
        } else if let Some(v) = self.pending.pop() {
            self.pending_weight -= self.plan.weight(v);
            self.place(v, moves, meter);
            self.pending_weight += self.plan.weight(v);
            self.pending.push(v);
        } else if let Ok(culprits) = self.culprits(moves, meter) {
            let Some(mut culprits) = culprits else {
                return self.found = Some(self.plan.colors().to_vec());
            };
            culprits.retain(|&u| self.can_move(u));
            for &u in &culprits {
                self.with_lifted(&[u], moves, |tree, moves| tree.extend(moves, meter));
                self.is_locked[u as usize] = true;
            }
            culprits.iter().for_each(|&u| self.is_locked[u as usize] = false);
        }
    }

    /// Units of which one must move, or `None` if the plan has no fault. It fails if `moves` more
    /// cannot be enough.
    fn culprits(&self, moves: u32, meter: &mut Meter) -> Result<Option<Vec<Vertex>>, Stopped> {
        let plan = &self.plan;
        meter.charge(self.conflicts.len() + plan.color_count() as usize)?;
        let is_home = |v: &Vertex| plan.color(*v) == self.homes.colors[*v as usize];
        let mut disjoint: Vec<Vertex> = Vec::new();
        for pair in self.conflicts.iter().filter(|pair| pair.iter().all(is_home)) {
            if !pair.iter().any(|v| disjoint.contains(v)) {
                disjoint.extend(pair);
            }
            if disjoint.len() > 2 * moves as usize {
                return Err(Stopped);
            }
        }
        let overfull = (0..plan.color_count()).find(|&color| plan.excess(color, 0) > 0);
        let (candidates, needed): (Vec<(Vertex, Weight)>, Weight) = match overfull {
            _ if !disjoint.is_empty() => return Ok(Some(disjoint[..2].to_vec())),
            None if plan.partial_cost() <= self.limit => return Ok(None),
            _ if moves == 0 => return Err(Stopped),
            Some(color) => {
                let weighed = plan.class(color).iter().map(|&u| (u, plan.weight(u)));
                (weighed.collect(), plan.excess(color, 0))
            }
            None if plan.instance.kind == Kind::Clash => {
                meter.charge(2 * plan.instance.size() as usize)?;
                let costs =
                    plan.instance.graph.vertices().map(|u| (u, plan.clashes(u, plan.color(u))));
                (costs.collect(), plan.partial_cost() - self.limit)
            }
            None => {
                let weighed = plan.omitted().iter().map(|&u| (u, plan.weight(u)));
                (weighed.collect(), plan.partial_cost() - self.limit)
            }
        };
        meter.charge(4 * candidates.len())?;
        let mut useful = candidates;
        useful.retain(|&(u, gain)| gain > 0 && self.can_move(u));
        useful.sort_unstable_by_key(|&(u, gain)| (std::cmp::Reverse(gain), u));
        // The culprits before one stay, so those after it must make up the rest.
        let is_enough = |&first: &usize| {
            useful[first..].iter().take(moves as usize).map(|&(_, gain)| gain).sum::<Weight>()
                >= needed
        };
        Ok(Some((0..useful.len()).take_while(is_enough).map(|first| useful[first].0).collect()))
    }

    fn can_move(&self, v: Vertex) -> bool {
        !self.is_locked[v as usize] && !self.plan.instance.is_fixed(v)
    }

    /// The cost of the plan if the pending units add nothing.
    fn settled_cost(&self) -> Weight {
        let is_counted = self.plan.instance.kind == Kind::Omit;
        self.plan.partial_cost() - if is_counted { self.pending_weight } else { 0 }
    }

    /// Tries each place but its home for `v`, the least disruptive first.
    fn place(&mut self, v: Vertex, moves: u32, meter: &mut Meter) {
        let (plan, instance) = (&self.plan, self.plan.instance.clone());
        let is_elsewhere =
            |color| self.homes.moves[v as usize] == 0 || color != self.homes.colors[v as usize];
        let mut costs = vec![(0, 0); plan.color_count() as usize + 1];
        for &u in instance.rivals(v) {
            let moves = if self.can_move(u) { self.homes.moves[u as usize] } else { u32::MAX };
            let sum: &mut u32 = &mut costs[plan.index(plan.color(u))].0;
            *sum = sum.saturating_add(moves);
        }
        instance.priced(v).for_each(|(u, cost)| costs[plan.index(plan.color(u))].1 += cost);
        meter.spend(3 * instance.graph.degree(v) + 3 * costs.len());
        let mut options = Vec::new();
        for (color, &(ejected, clashes)) in (0..plan.color_count()).zip(&costs) {
            let is_full = ejected == 0 && plan.excess(color, plan.weight(v)) > 0;
            let is_dear = ejected == 0 && clashes > 0 && self.settled_cost() + clashes > self.limit;
            let least = ejected.saturating_add((is_full || is_dear).into());
            if least <= moves
                && is_elsewhere(color)
                && instance.rule(v).is_none_or(|it| it.allows(color))
            {
                options.push((least, clashes, plan.load(color), color));
            }
        }
        options.sort_unstable();
        for (.., color) in options {
            let mut blockers: Vec<Vertex> = self.plan.blockers(v, color).collect();
            blockers.sort_unstable();
            blockers.dedup();
            if self.found.is_some() || !meter.spend(10 + instance.graph.degree(v)) {
                return;
            } else if blockers.iter().all(|&u| self.can_move(u)) {
                self.plan.set(v, color);
                self.with_lifted(&blockers, moves, |tree, moves| tree.extend(moves, meter));
                self.plan.set(v, NO_COLOR);
            }
        }
        if instance.kind == Kind::Omit && !instance.is_fixed(v) && is_elsewhere(NO_COLOR) {
            self.extend(moves, meter);
        }
    }

    /// Runs `search` with `units` pending and the moves that are then left, if there are enough.
    fn with_lifted(&mut self, units: &[Vertex], moves: u32, search: impl FnOnce(&mut Self, u32)) {
        let needed = units.iter().map(|&u| self.homes.moves[u as usize]).sum();
        let Some(moves) = moves.checked_sub(needed) else { return };
        for &u in units {
            self.plan.set(u, NO_COLOR);
            self.is_locked[u as usize] = true;
            self.pending.push(u);
            self.pending_weight += self.plan.weight(u);
        }
        search(self, moves);
        for &u in units {
            self.pending_weight -= self.plan.weight(u);
            self.pending.pop();
            self.is_locked[u as usize] = false;
            self.plan.set(u, self.homes.colors[u as usize]);
        }
    }
}
