//! Annealing for the cheapest clashes, among plans that keep the capacities and the pins.
//!
//! It visits the units in turn, and moves each to a random colour among those that are cheap enough.
//! If that colour has no room, the unit swaps with one of its members.

use fastrand::Rng;

use super::{affordable, slack, temperature};
use crate::algo::tuning::MAX_TABLE_CELLS;
use crate::control::{Control, Meter};
use crate::engine::NO_COLOR;
use crate::graph::{Adjacency, Vertex, Weight};
use crate::problems::assignment::instance::{Homes, Instance};
use crate::problems::assignment::plan::Plan;
use crate::problems::assignment::tuning::*;

/// The cost of each unit's clashes in each colour. It is stored if it is small enough.
struct CostTable {
    width: usize,
    cells: Vec<Weight>,
    is_stored: bool,
}

impl CostTable {
    fn new(plan: &Plan) -> Self {
        let (count, width) = (plan.colors().len(), plan.color_count() as usize);
        let is_stored = count * width <= MAX_TABLE_CELLS;
        let mut cells = vec![0; if is_stored { count * width } else { width }];
        for (v, row) in (0..).zip(cells.chunks_mut(width)).filter(|_| is_stored) {
            plan.instance.priced(v).for_each(|(u, cost)| row[plan.color(u) as usize] += cost);
        }
        CostTable { width, cells, is_stored }
    }

    #[inline]
    fn row(&mut self, plan: &Plan, v: Vertex, work: &mut usize) -> &[Weight] {
        if self.is_stored {
            return &self.cells[v as usize * self.width..][..self.width];
        }
        *work += plan.instance.graph.degree(v) + self.width;
        self.cells.fill(0);
        plan.instance.priced(v).for_each(|(u, cost)| self.cells[plan.color(u) as usize] += cost);
        &self.cells
    }

    #[inline]
    fn recolor(&mut self, plan: &mut Plan, v: Vertex, color: u32, work: &mut usize) {
        let (old, row) = (plan.color(v) as usize, self.row(plan, v, work));
        plan.set_knowing(v, color, [row[old], row[color as usize]]);
        let Instance { graph, costs, .. } = &*plan.instance;
        if self.is_stored {
            let (neighbors, costs) = (graph.row(v), &costs[graph.arcs(v)]);
            for arc in 0..neighbors.len() {
                let row = neighbors[arc] as usize * self.width;
                self.cells[row + old] -= costs[arc];
                self.cells[row + color as usize] += costs[arc];
            }
        }
        *work += 10 + graph.degree(v);
    }
}

/// The temperatures that suit the costs of the edges, from hot to cold.
fn temperatures(plan: &Plan) -> [f64; 2] {
    let costs = &plan.instance.costs;
    let sample = costs.iter().step_by(1 + costs.len() / 1024).filter(|&&cost| cost > 0);
    let mut sample: Vec<Weight> = sample.copied().collect();
    sample.sort_unstable();
    let mean = sample.iter().sum::<Weight>() as f64 / sample.len().max(1) as f64;
    let low = sample.get(sample.len() / 8).map_or(1.0, |&cost| cost as f64);
    [HOT_CLASHES * mean.max(low), COLD_CLASHES * low]
}

/// Anneals `plan`, in which every unit has a colour, until its cost is at most `enough`, and leaves
/// it at the cheapest that it met. With `homes`, a unit leaves only for a clash, and returns if it can.
pub fn anneal(
    plan: &mut Plan,
    enough: Weight,
    homes: Option<&Homes>,
    rng: &mut Rng,
    control: &Control,
    meter: &mut Meter,
) {
    let instance = plan.instance.clone();
    let (mut best, mut least) = (plan.start_copy(), plan.partial_cost());
    let (mut table, range) = (CostTable::new(plan), affordable(temperatures(plan), plan, meter));
    let progress = control.progress_gauge(meter.left());
    let (mut heat, mut open, mut work) = (0.0, vec![0; table.width], instance.size() as usize);
    for (step, v) in instance.graph.vertices().cycle().enumerate() {
        if least <= enough || !meter.spend(std::mem::replace(&mut work, 10 + table.width / 2)) {
            break;
        } else if step.is_multiple_of(1024) {
            heat = temperature(range, progress(meter));
        }
        let (old, row) = (plan.color(v), table.row(plan, v, &mut work));
        let home = homes.map_or(NO_COLOR, |homes| homes.colors[v as usize]);
        if home == old && row[old as usize] == 0 {
            continue;
        }
        let most = row[old as usize] + slack(heat, rng);
        let mut count = 0;
        for (color, &cost) in (0..).zip(row) {
            open[count] = color;
            count += usize::from((cost <= most) & (color != old));
        }
        // A unit with many colours to choose from matters least, and would take most of the moves.
        if count == 0 || count > 1 && row[old as usize] == 0 && rng.usize(..count * count) > 0 {
            continue;
        }
        let returns = home != NO_COLOR && open[..count].contains(&home) && rng.u8(..4) > 0;
        let color = if returns { home } else { open[rng.usize(..count)] };
        let spare = most - row[color as usize];
        if !plan.is_allowed(v, color) {
            continue;
        }
        if let excess @ 1.. = plan.excess(color, plan.weight(v)) {
            let class = plan.class(color);
            let Some(&u) = class.get(rng.usize(..class.len().max(1))) else { continue };
            let is_ordered = |u| instance.rule(u).is_some_and(|rule| rule.has_order());
            let fits = plan.weight(u) >= excess
                && plan.load(old) - plan.weight(v) + plan.weight(u)
                    <= plan.capacities[old as usize]
                && plan.is_allowed(u, old)
                && !(is_ordered(u) && is_ordered(v));
            let row = table.row(plan, u, &mut work);
            let saved =
                row[color as usize] + 2 * instance.arc(u, v).map_or(0, |arc| instance.costs[arc]);
            if !fits || row[old as usize] > saved + spare {
                continue;
            }
            table.recolor(plan, u, old, &mut work);
        }
        table.recolor(plan, v, color, &mut work);
        if plan.partial_cost() < least {
            least = plan.partial_cost();
            plan.copy_changes(&mut best);
        }
    }
    plan.revert_to(&best);
}
