//! Plans: the problem `assignment`, and colourings with a capacity or even loads.
//!
//! `pins.rs` turns a snapshot into an [`Instance`]. `greedy.rs` makes a first plan, `solver.rs`
//! improves its value with the searches of `search/`, and `balance/` then evens out its loads.
//! `stable.rs` stays close to an earlier plan instead. `fewest_colors.rs` leads a colouring through
//! the same steps. `live.rs` follows the simplest edits, and a new solve from the last plan the rest.

mod balance;
mod bound;
mod fewest_colors;
mod figures;
mod greedy;
mod instance;
mod live;
mod pins;
mod plan;
pub mod proof;
mod search;
mod solver;
mod stable;
#[cfg(test)]
mod tests;
mod tuning;

use std::time::Duration;

use fastrand::Rng;

pub use self::fewest_colors::solve_coloring;
pub use self::figures::Figures;
use self::greedy::Fit;
use self::instance::{Homes, Instance, Kind, UNLIMITED};
use self::live::LivePlan;
use self::plan::Plan;
use self::search::exact::{self, Wanted};
use self::search::{ejection, packing};
use self::solver::{Aim, Best, Value};
use self::stable::Closest;
use self::tuning::{DEFAULT_WORK, SHORT_WORK};
use super::{Algorithm, Problem, ProblemOptions, SolveError, Solved, Task, coloring};
use crate::control::{Control, Meter};
use crate::engine::driver::has_time_for_passes;
use crate::engine::incumbent::Candidate;
use crate::engine::tuning::{ANSWERING_NANOS, FIRST_ROUND_WORK, ROUND_GROWTH, STAGE_SHARE};
use crate::engine::{Cause, Infeasible, NO_COLOR, Repair, Settings, Summary};
use crate::graph::{Adjacency, Scale, Snapshot, Vertex, Weight};

pub fn solve(snapshot: &Snapshot, task: &Task, control: &Control) -> Result<Solved, SolveError> {
    let options = &task.options;
    let palette = options
        .colors
        .as_ref()
        .ok_or_else(|| SolveError::Unsupported("an assignment needs colours".into()))?;
    // The answer lists the clashes, and may have as many as a random plan.
    let clashes =
        if options.allows_clashes() { snapshot.csr.edge_count() / palette.count() } else { 0 };
    let control = &control.sooner(|_| Duration::from_nanos(ANSWERING_NANOS * clashes as u64));
    let capacities = capacities(options, palette.count(), snapshot.scale);
    let instance = pins::of_assignment(snapshot, palette, &capacities, costs(snapshot, options)?)?;
    let solving = Solving { snapshot, task, value: Value { instance, capacities } };
    let solved = |best: Best, is_settled| {
        let summary = Summary { value: best.value, bound: best.bound, guarantees: Vec::new() };
        let solution = best.solution();
        let live = LivePlan::new(snapshot, solution.colors(), summary, is_settled);
        Solved::from_live(
            solution,
            live.following(snapshot, palette, &solving.value.capacities, options.balances()),
        )
    };
    let homes = homes(&solving.value.instance, task);
    if let Some(homes) = homes.as_ref().filter(|_| task.keeps_its_start()) {
        let best = solving.keep_stable(homes, control)?;
        return Ok(solved(best, !options.balances()));
    }
    // Evening out needs a little of the time.
    let searching = &control.share(if options.balances() { 0.9 } else { 1.0 });
    let first = solving.first_plan(homes.as_ref(), searching)?;
    let mut best = solving.search(first, task.repair, settings(task), searching);
    let mut is_settled = !options.balances();
    let has_more_to_do = options.balances() || best.colors.contains(&NO_COLOR);
    if has_more_to_do && has_time_for_passes(solving.value.instance.size(), control) {
        let plan = greedy::complete(solving.plan_of(&best.colors), &[Fit::Worst], control);
        let mut colors = plan.colors().to_vec();
        if options.balances() {
            let is_optimal = plan.partial_cost() == best.bound;
            (colors, is_settled) = balance::even_out(plan, is_optimal, task, control);
        }
        best = solving.value.best_of(colors, best.bound);
    }
    Ok(solved(best, is_settled))
}

/// In units of `scale`, for the first `count` colours.
fn capacities(options: &ProblemOptions, count: usize, scale: Scale) -> Vec<Weight> {
    let units = |color| options.capacity_of(color).map(|it| scale.units_within(it.number()));
    (0..count).map(|color| units(color).unwrap_or(UNLIMITED).min(UNLIMITED)).collect()
}

/// By arc, if clashes are allowed.
fn costs(snapshot: &Snapshot, options: &ProblemOptions) -> Result<Option<Vec<Weight>>, SolveError> {
    let costs = |scale| Meter::run_to_end(|meter| snapshot.arc_costs(scale, meter));
    let too_large = "the costs of the edges cannot be held exactly enough; divide them all by a \
                     power of ten that brings their sum below 9e12";
    let scale = || snapshot.units().of_costs().ok_or(SolveError::Unsupported(too_large.into()));
    options.allows_clashes().then(|| Ok(costs(scale()?.0))).transpose()
}

/// The plan that `task` goes on from.
fn homes(instance: &Instance, task: &Task) -> Option<Homes> {
    let given = task.given.as_ref().map(|given| (&given.solution, &given.unknown[..]));
    let (solution, unknown) =
        given.or(task.start.as_ref().map(|start| (&start.solution, &[][..])))?;
    Some(Homes::new(instance, solution.colors(), unknown))
}

/// For the driver, which here proves no guarantee and keeps no start.
fn settings(task: &Task) -> Settings<'_> {
    let objective = Problem::Assignment.objective();
    Settings { objective, is_stable: false, start: None, ..task.settings() }
}

/// The steps of an assignment's solve.
struct Solving<'a> {
    snapshot: &'a Snapshot,
    task: &'a Task,
    value: Value,
}

impl Solving<'_> {
    fn plan_of(&self, colors: &[u32]) -> Plan {
        Plan::of(&self.value.instance, self.value.capacities.clone(), colors)
    }

    /// Keeps as much of `colors` as the rules allow, and places the rest greedily.
    fn mended(&self, colors: &[u32], control: &Control) -> Plan {
        let kept = Plan::keeping(&self.value.instance, self.value.capacities.clone(), colors);
        let fits = if self.task.options.balances() {
            [Fit::Worst, Fit::Best]
        } else {
            [Fit::Best, Fit::Worst]
        };
        greedy::complete(kept, &fits, control)
    }

    /// A valid plan. Only where clashes are allowed, and so omissions are not, can that be hard.
    fn first_plan(&self, homes: Option<&Homes>, control: &Control) -> Result<Best, SolveError> {
        let Value { instance, capacities } = &self.value;
        let mut plan = self.mended(homes.map_or(&[], |homes| &homes.colors), control);
        if plan.cost().is_none() {
            let ordered = pins::earliest_colors(instance, plan.color_count());
            let other = self.mended(&ordered.map_err(SolveError::Infeasible)?, control);
            plan = if other.is_better_than(&plan) { other } else { plan };
        }
        let is_open_ended = control.is_timed() || self.task.algorithm == Algorithm::Exact;
        let meter = &mut control.meter(if is_open_ended {
            u64::MAX
        } else {
            DEFAULT_WORK.of(instance.size())
        });
        let (rng, mut work) =
            (&mut Rng::with_seed(self.task.seed), FIRST_ROUND_WORK.of(instance.size()));
        let fail = |cause, vertices| Err(SolveError::Infeasible(Infeasible { cause, vertices }));
        while plan.cost().is_none() {
            if meter.exhausted() {
                return fail(Cause::NotFound, Vec::new());
            }
            meter.part(work, |meter| ejection::insert_all(&mut plan, None, None, rng, meter));
            if plan.cost().is_none() {
                meter.part(work, |meter| packing::anneal(&mut plan, rng, meter));
            }
            if plan.cost().is_none() && exact::share(instance, capacities.len()) > 0.0 {
                let any = Wanted { below: Weight::MAX, enough: Weight::MAX, least_loads: &[] };
                let fixed = Plan::keeping(instance, capacities.clone(), &[]);
                match meter.part(work, |meter| exact::search(fixed, any, meter)) {
                    (Some(colors), _) => plan = self.plan_of(&colors),
                    (None, true) => {
                        let pinned = Vec::from_iter(instance.rules().map(|(v, _)| v));
                        return fail(Cause::NoPacking, instance.units.members(&pinned));
                    }
                    (None, false) => {}
                }
            }
            work = work.saturating_mul(ROUND_GROWTH);
        }
        let known = self.task.start.as_ref().map_or(0, |start| start.bound);
        Ok(Best::of(&plan, known.max(instance.base)))
    }

    /// Raises the bound of `best` by capacities and cliques.
    fn add_bound(&self, best: &mut Best, control: &Control) {
        let Value { instance, capacities } = &self.value;
        let graph = &instance.graph;
        if instance.kind == Kind::Omit {
            let beyond = bound::beyond_capacity(graph.total_weight() - instance.base, capacities);
            best.bound = best.bound.max(instance.base + beyond);
        }
        if best.bound < best.value && !control.stopped() {
            let meter = &mut control.meter(SHORT_WORK.of(instance.size()));
            let unit = |slot| Some(instance.units.of(self.snapshot.vertex_in(slot)?));
            let groups = large_groups(self.snapshot, capacities.len(), unit);
            let cliques = bound::pack_cliques(instance, capacities.len(), groups, meter);
            best.bound =
                best.bound.max(instance.base + cliques.iter().map(|it| it.cost).sum::<Weight>());
        }
    }

    /// A short search settles most plans. The bounds, the solver for plain colouring and the long
    /// search follow only if it does not.
    fn search(&self, mut best: Best, mode: Repair, settings: Settings, control: &Control) -> Best {
        let Value { instance, capacities } = &self.value;
        let short = SHORT_WORK.of(instance.size());
        // A vertex that weighs nothing should get a colour too, though the value does not show it.
        if best.colors.contains(&NO_COLOR) && !control.stopped() {
            let (rng, meter) = (&mut Rng::with_seed(settings.seed), &mut control.meter(short / 4));
            let colors =
                ejection::insert_all(&mut self.plan_of(&best.colors), None, None, rng, meter);
            best = self.value.best_of(colors, best.bound);
        }
        self.add_bound(&mut best, &control.share(STAGE_SHARE));
        if mode == Repair::Quick {
            return self.value.improve(best, short, settings, control);
        } else if best.bound == instance.base && best.bound < best.value && !control.stopped() {
            let (graph, count) = (&instance.graph, capacities.len() as u32);
            let (colors, needed) =
                coloring::color_within(graph, count, settings.seed, &control.share(STAGE_SHARE));
            let plan = self.mended(&colors, control);
            if plan.cost().is_some_and(|cost| cost < best.value) {
                best = Best::of(&plan, best.bound);
            }
            if needed > count && graph.vertices().all(|v| instance.is_placeable(v)) {
                let prices =
                    if instance.kind == Kind::Clash { &instance.costs } else { graph.weights() };
                best.bound += prices.iter().min().unwrap_or(&0);
            }
        }
        self.value.improve(best, DEFAULT_WORK.of(instance.size()), settings, control)
    }

    /// Keeps the value from rising if it finds a way, or else from rising far, with few moves.
    fn keep_stable(&self, homes: &Homes, control: &Control) -> Result<Best, SolveError> {
        let Value { instance, capacities } = &self.value;
        let (rng, meter) = (&mut Rng::with_seed(self.task.seed), &mut control.unmetered());
        let searching = &control.share(STAGE_SHARE).with_sink(|_| ());
        let limit = self.last_value(homes).max(instance.base);
        let mut closest = Closest::new(instance, capacities.clone(), homes, limit, control);
        closest.search(rng, searching);
        if closest.best.is_none() {
            closest.offer_colors(&self.first_plan(Some(homes), control)?.colors, meter);
        }
        let colors =
            |closest: &Closest| closest.best.as_ref().expect("one was offered").colors().to_vec();
        let known = self.task.start.as_ref().map_or(0, |start| start.bound);
        let kept = self.value.best_of(colors(&closest), known.max(instance.base));
        if kept.value == kept.bound {
            return Ok(kept);
        }
        let has_risen = kept.value > limit;
        let mode = if has_risen { Repair::Best } else { Repair::Quick };
        let settings = Settings { observer: None, ..settings(self.task) };
        let found = self.search(kept, mode, settings, searching);
        // A plan from afar is worth its moves only if it prevents the rise, or is proved to rise least.
        if has_risen && found.value <= limit.max(found.bound) {
            closest.limit = limit.max(found.bound);
            closest.offer_colors(&found.colors, meter);
            closest.search(rng, control);
        }
        Ok(self.value.best_of(colors(&closest), found.bound))
    }

    /// The value of the last result or, if that is not known, of the start on the present graph.
    fn last_value(&self, homes: &Homes) -> Weight {
        let (graph, options) = (&self.value.instance.graph, &self.task.options);
        if let Some(value) = self.task.last_value {
            return options.unit(Problem::Assignment, self.snapshot.units()).0.units_within(value);
        } else if options.allows_clashes() {
            return self.plan_of(&homes.colors).partial_cost();
        }
        let was_omitted =
            |&v: &Vertex| homes.colors[v as usize] == NO_COLOR && homes.moves[v as usize] > 0;
        graph.vertices().filter(was_omitted).map(|v| graph.weight(v)).sum()
    }
}

/// The groups with more members than there are colours, in an order that does not depend on the input's.
fn large_groups(
    snapshot: &Snapshot,
    color_count: usize,
    unit: impl Fn(Vertex) -> Option<Vertex>,
) -> Vec<Vec<Vertex>> {
    let groups = &snapshot.groups;
    let large = groups
        .all()
        .filter(|&it| groups.members(it).len() > color_count && !groups.is_set_aside(it));
    let mut large: Vec<Vec<Vertex>> =
        large.map(|it| groups.members(it).iter().filter_map(|&v| unit(v)).collect()).collect();
    large.sort_unstable_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
    large
}
