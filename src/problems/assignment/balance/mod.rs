//! Evens out a plan's loads at no cost: lowers the greatest, and then raises the least.
//!
//! Descent does most of it. Then searches look for a plan within tighter limits on the loads.

mod descent;
mod shares;

use std::sync::Arc;

use self::shares::{Extremes, Shares};
use super::instance::Instance;
use super::plan::Plan;
use super::search::exact::{self, Wanted};
use super::search::tabu::Tabu;
use super::solver::{Aim, Best, Whole};
use super::tuning::*;
use crate::algo::tuning::MAX_TABLE_CELLS;
use crate::control::Control;
use crate::engine::search::{Outlook, Part, Prospect, Row, Search, Turn, share_if};
use crate::engine::tuning::{ROUND_GROWTH, shares as effort};
use crate::engine::{NO_COLOR, Repair, Settings};
use crate::graph::{Adjacency, Weight};
use crate::problems::Task;
use crate::problems::coloring::color_within;

const PHASE: &str = "evening out the loads";

/// The colours of the most even plan found, and whether none is more even. `is_optimal` says that
/// no plan costs less than `plan`.
pub fn even_out(
    mut plan: Plan,
    is_optimal: bool,
    task: &Task,
    control: &Control,
) -> (Vec<u32>, bool) {
    let (shares, instance) = (Shares::new(&plan), plan.instance.clone());
    let work = SHORT_WORK.of(instance.size());
    let tolerance = if control.is_timed() { 0.0 } else { EVEN_ENOUGH };
    descent::descend(&mut plan, &shares, tolerance, &mut control.meter(work));
    let extremes = shares.extremes(&plan);
    let (value, bound) = (extremes.rank(), shares.ideal.rank().min(extremes.rank()));
    if shares.is_within(extremes, tolerance) || task.repair == Repair::Quick || control.stopped() {
        return (plan.colors().to_vec(), value == bound);
    }
    let graph = &instance.graph;
    let is_proper =
        graph.edges().all(|(u, v)| plan.color(u) != plan.color(v) || plan.color(u) == NO_COLOR);
    let evenness = Evenness {
        cost: is_optimal.then(|| plan.partial_cost()),
        has_table: is_proper && graph.vertex_count() * plan.capacities.len() <= MAX_TABLE_CELLS,
        is_equitable: graph.has_equal_weights()
            && instance.rules().next().is_none()
            && plan.omitted().is_empty()
            && plan.capacities.iter().all(|&capacity| capacity == plan.capacities[0]),
        capacities: plan.capacities.clone(),
        instance: instance.clone(),
        shares,
    };
    let first =
        Best { colors: plan.colors().to_vec(), value, bound, units: instance.units.clone() };
    // The value of this search is no value of the problem, so nobody may see it.
    let settings =
        Settings { is_exact: false, target: None, observer: None, ..super::settings(task) };
    // Classes of unweighted vertices are expected to differ by little, and that can take a search.
    let work = if evenness.is_equitable && evenness.has_table {
        work.max(DEFAULT_WORK.of(0) / 2)
    } else {
        work
    };
    let best = evenness.improve(first, work, settings, &control.clone().with_sink(|_| ()));
    (best.colors, best.value == best.bound)
}

/// The least and the greatest load of each colour.
type LoadLimits = (Vec<Weight>, Vec<Weight>);

/// Its value is the [`Extremes::rank`] of a plan.
struct Evenness {
    instance: Arc<Instance>,
    capacities: Vec<Weight>,
    shares: Shares,
    /// The cost of the plans, if it is the least.
    cost: Option<Weight>,
    /// Whether tabu search applies.
    has_table: bool,
    /// Whether all colours are alike, and so are all units, as in equitable colouring.
    is_equitable: bool,
}

impl Aim for Evenness {
    fn instance(&self) -> &Arc<Instance> {
        &self.instance
    }

    fn table<'a>() -> Vec<Row<Whole<'a, Self>>> {
        vec![
            Row::of::<BranchAndBound>("exact-balance").on_one_thread(),
            Row::of::<Tightening<true>>("lower-greatest"),
            Row::of::<Tightening<false>>("raise-least"),
            Row::of::<Restarts>("balance-restarts"),
        ]
    }
}

impl Whole<'_, Evenness> {
    /// The best plan's extremes, and those that the bound allows.
    fn extremes(&self) -> (Extremes, Extremes) {
        let (value, bound) = self.value_and_bound();
        (Extremes::of_rank(value), Extremes::of_rank(bound))
    }

    fn loads_within(&self, limits: Extremes) -> LoadLimits {
        let (shares, colors) = (&self.aim.shares, 0..self.aim.capacities.len() as u32);
        colors
            .map(|c| (shares.least_load(c, limits.lowest), shares.most_load(c, limits.highest)))
            .unzip()
    }

    fn tabu_setup_work(&self) -> u64 {
        2 * self.size()
            + (self.aim.instance.graph.vertex_count() * self.aim.capacities.len()) as u64
    }

    /// Keeps `colors`, after a descent, if they are then more even than the best.
    fn offer(&self, colors: &[u32], meter: &mut crate::control::Meter) {
        let Evenness { instance, capacities, shares, .. } = self.aim;
        let mut plan = Plan::of(instance, capacities.clone(), colors);
        meter.part(instance.size() * 4, |meter| descent::descend(&mut plan, shares, 0.0, meter));
        let value = shares.extremes(&plan).rank();
        self.incumbent.update(PHASE, |best| {
            if value < best.value {
                (best.colors, best.value, best.bound) =
                    (plan.colors().to_vec(), value, best.bound.min(value));
            }
        });
    }
}

/// Asks for the least gain, until there is proved to be none.
#[derive(Default)]
struct BranchAndBound {
    last_work: u64,
}

impl Search<Whole<'_, Evenness>> for BranchAndBound {
    fn share(&self, part: &Whole<Evenness>, _: Outlook) -> f64 {
        let Evenness { instance, capacities, cost, .. } = part.aim;
        share_if(cost.is_some(), exact::share(instance, capacities.len()))
    }

    fn least_work(&self, _: &Whole<Evenness>) -> u64 {
        self.last_work
    }

    fn run(&mut self, part: &mut Whole<Evenness>, turn: &mut Turn) -> Prospect {
        let (cost, work) = (part.aim.cost.unwrap_or(0), turn.work);
        turn.metered(|_, meter| {
            while let (now, bound) = part.extremes()
                && now != bound
            {
                let (limits, proved) = match now.highest > bound.highest {
                    true => (
                        Extremes { highest: now.highest - 1, lowest: 0 },
                        Extremes { lowest: part.aim.shares.ideal.lowest, ..now },
                    ),
                    false => (Extremes { lowest: now.lowest + 1, ..now }, now),
                };
                let (least, most) = part.loads_within(limits);
                let plan = Plan::keeping(&part.aim.instance, most, &[]);
                let wanted = Wanted { below: cost + 1, enough: cost, least_loads: &least };
                match exact::search(plan, wanted, meter) {
                    (Some(colors), _) => part.offer(&colors, meter),
                    (None, true) => part
                        .incumbent
                        .update(PHASE, |best| best.bound = proved.rank().min(best.value)),
                    (None, false) => return self.last_work = work * (ROUND_GROWTH - 1),
                }
            }
        });
        Prospect::Unknown
    }
}

/// Tabu search for a lower greatest load or, if not `LOWERS`, for a higher least one. It asks for
/// half of the way to the ideal, and after each turn that fails for less.
#[derive(Default)]
struct Tightening<const LOWERS: bool> {
    /// With the limits of the loads that it works for.
    search: Option<(Tabu, LoadLimits)>,
    failures: u32,
}

impl<const LOWERS: bool> Tightening<LOWERS> {
    fn limits(&self, part: &Whole<Evenness>) -> Option<Extremes> {
        let (now, bound) = part.extremes();
        let step = |gap: u32| (gap > 0).then(|| (gap >> (1 + 2 * self.failures).min(31)).max(1));
        Some(match LOWERS {
            true => {
                Extremes { highest: now.highest - step(now.highest - bound.highest)?, lowest: 0 }
            }
            false => Extremes {
                lowest: now.lowest + step(part.aim.shares.ideal.lowest.saturating_sub(now.lowest))?,
                ..now
            },
        })
    }
}

impl<const LOWERS: bool> Search<Whole<'_, Evenness>> for Tightening<LOWERS> {
    fn share(&self, part: &Whole<Evenness>, _: Outlook) -> f64 {
        share_if(part.aim.has_table && self.limits(part).is_some(), effort::BASIC)
    }

    fn least_work(&self, part: &Whole<Evenness>) -> u64 {
        part.tabu_setup_work()
    }

    fn run(&mut self, part: &mut Whole<Evenness>, turn: &mut Turn) -> Prospect {
        let setup = part.tabu_setup_work() as usize;
        turn.metered(|rng, meter| {
            while let Some(loads) = self.limits(part).map(|limits| part.loads_within(limits))
                && meter.spend(setup)
            {
                self.search.take_if(|(_, own)| *own != loads);
                let (tabu, _) = self.search.get_or_insert_with(|| {
                    let plan = Plan::of(
                        &part.aim.instance,
                        loads.1.clone(),
                        &part.incumbent.best().colors,
                    );
                    (Tabu::new(plan, loads.0.clone()), loads)
                });
                let Some(colors) = tabu.run(rng, meter) else { return self.failures += 1 };
                part.offer(colors, meter);
            }
        });
        Prospect::Unknown
    }
}

/// Tabu search for the ideal loads, each time from a new plain colouring. Some colourings are far
/// easier to even out than others.
#[derive(Default)]
struct Restarts;

impl Search<Whole<'_, Evenness>> for Restarts {
    fn share(&self, part: &Whole<Evenness>, outlook: Outlook) -> f64 {
        share_if(
            part.aim.has_table && part.aim.is_equitable && outlook.is_open_ended,
            effort::MAJOR,
        )
    }

    fn least_work(&self, part: &Whole<Evenness>) -> u64 {
        DEFAULT_WORK.of(part.size())
    }

    fn run(&mut self, part: &mut Whole<Evenness>, turn: &mut Turn) -> Prospect {
        let (least, most) = part.loads_within(part.aim.shares.ideal);
        let (instance, count) = (&part.aim.instance, most.len() as u32);
        let (work, control) = (self.least_work(part), &turn.paced_control());
        turn.metered(|rng, meter| {
            // The colouring has a meter of its own, and is charged as much as the tabu search.
            while meter.spend(work as usize / 2) {
                let (colors, _) = color_within(&instance.graph, count, rng.u64(..), control);
                let plan = Plan::of(instance, most.clone(), &colors);
                if !plan.omitted().is_empty() {
                    return;
                }
                let mut tabu = Tabu::new(plan, least.clone());
                if let Some(colors) = meter.lend(work / 2, |meter| tabu.run(rng, meter)) {
                    return part.offer(colors, meter);
                }
            }
        });
        Prospect::Good
    }
}
