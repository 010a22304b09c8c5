//! A colouring with a capacity or even loads. The solver for plain colouring gives a bound and a
//! start, and the searches for assignments do the rest.

use fastrand::Rng;

use super::greedy::{self, Fit};
use super::instance::{Homes, Instance};
use super::live::LivePlan;
use super::plan::Plan;
use super::solver::{Aim, Best, Value};
use super::stable::Closest;
use super::tuning::{DEFAULT_WORK, MAX_RETRIED_UNITS, SHORT_WORK};
use super::{balance, bound, capacities, homes, pins, settings};
use crate::control::Control;
use crate::engine::tuning::STAGE_SHARE;
use crate::engine::{NO_COLOR, Repair, Settings, Solution, Start, Summary};
use crate::graph::{Adjacency, Snapshot, Weight};
use crate::problems::{Algorithm, Problem, ProblemOptions, SolveError, Solved, Task, coloring};

pub fn solve_coloring(
    snapshot: &Snapshot,
    task: &Task,
    control: &Control,
) -> Result<Solved, SolveError> {
    let options = &task.options;
    if !options.is_plan() {
        return coloring::solve(snapshot, task, control);
    }
    let capacities = capacities(options, 1, snapshot.scale);
    let instance =
        pins::of_coloring(&snapshot.csr, snapshot.pins.of(Problem::Coloring), capacities[0]);
    let value = Value { instance: instance.map_err(SolveError::Infeasible)?, capacities };
    let balances = options.balances() && !task.keeps_its_start();
    // Evening out needs some of the time.
    let searching = &control.share(if balances { 0.8 } else { 1.0 });
    let (mut colors, summary) = if options.capacity.is_some() {
        within_capacity(snapshot, &value, task, searching)?
    } else {
        let plain = coloring::solve(snapshot, &plain_task(task, options.max_colors), searching)?;
        (plain.solution.colors().to_vec(), plain.summary)
    };
    let mut is_settled = !balances;
    if balances && !control.stopped() {
        let numbers = Numbering::of(&value, &colors);
        let capacities = vec![value.capacities[0]; numbers.given.len()];
        let plan = Plan::of(&value.instance, capacities, &numbers.to_dense(&colors));
        (colors, is_settled) = balance::even_out(plan, true, task, control);
        colors = numbers.to_given(colors);
    }
    // An unused colour would look like an empty one among the loads.
    let closed = value.best_of(colors.clone(), 0);
    let colors = if task.keeps_its_start() { colors } else { closed.colors };
    let summary = Summary { value: closed.value, ..summary };
    let live = LivePlan::new(snapshot, &colors, summary, is_settled);
    Ok(Solved::from_live(Solution::Colors(colors), live))
}

fn plain_task(task: &Task, max_colors: Option<u32>) -> Task {
    Task { options: ProblemOptions { max_colors, ..ProblemOptions::default() }, ..task.clone() }
}

/// A plain colouring's guarantees hold for any colouring that has no more colours, since a capacity
/// can only raise the optimum.
fn within_capacity(
    snapshot: &Snapshot,
    value: &Value,
    task: &Task,
    control: &Control,
) -> Result<(Vec<u32>, Summary), SolveError> {
    let (instance, capacity) = (&value.instance, value.capacities[0]);
    let known = task.start.as_ref().map_or(0, |start| start.bound);
    let by_weight = bound::colors_for_weights(instance.graph.weights(), capacity).0.max(known);
    let plain = plain_coloring(snapshot, task, by_weight, control)?;
    let bound = by_weight.max(plain.summary.bound);
    let homes = homes(instance, task);
    let search = |settings| {
        let first = first_coloring(value, plain.solution.colors(), homes.as_ref(), bound, control);
        let work = if task.repair == Repair::Quick { SHORT_WORK } else { DEFAULT_WORK };
        value.improve(first, work.of(instance.size()), settings, control)
    };
    let best = match &homes {
        Some(homes) if task.keeps_its_start() => {
            keep_stable(value, homes, bound, task, control, search)
        }
        _ => search(settings(task)),
    };
    let guarantees =
        if best.value <= plain.summary.value { plain.summary.guarantees } else { Vec::new() };
    Ok((best.colors, Summary { value: best.value, bound: best.bound, guarantees }))
}

/// A colouring that ignores the capacity. Its search ends at `enough` colours.
fn plain_coloring(
    snapshot: &Snapshot,
    task: &Task,
    enough: Weight,
    control: &Control,
) -> Result<Solved, SolveError> {
    let enough =
        u32::try_from(enough).unwrap_or(u32::MAX).max(task.options.max_colors.unwrap_or(0));
    let control = &control.share(STAGE_SHARE).with_sink(|_| ());
    let mut plain = Task { repair: Repair::Best, observer: None, ..plain_task(task, Some(enough)) };
    // The start's bound is about the capacity too.
    plain.start.iter_mut().for_each(|start| start.bound = 0);
    let first =
        coloring::solve(snapshot, &Task { algorithm: Algorithm::Auto, ..plain.clone() }, control)?;
    let Summary { value, bound, .. } = first.summary;
    if bound <= enough.into() || bound == value || task.options.max_colors.is_some() {
        return Ok(first);
    }
    // It has only shown that so few colours are out of reach.
    let start = Some(Start { solution: first.solution, bound, is_after_few_edits: false });
    coloring::solve(
        snapshot,
        &Task { options: ProblemOptions::default(), start, given: None, ..plain },
        control,
    )
}

/// The best of a few greedy colourings: from the `homes`, from the `plain` colouring, and anew.
fn first_coloring(
    value: &Value,
    plain: &[u32],
    homes: Option<&Homes>,
    bound: Weight,
    control: &Control,
) -> Best {
    let (instance, capacity) = (&value.instance, value.capacities[0]);
    let split = value.best_of(split_classes(instance, plain, capacity), bound);
    let mut best: Option<Best> = None;
    let anew = (plain.len() <= MAX_RETRIED_UNITS).then_some(&[][..]);
    for start in homes.iter().map(|homes| &homes.colors[..]).chain([plain]).chain(anew) {
        if control.stopped() || best.as_ref().is_some_and(|best| best.value == bound) {
            break;
        }
        let used = start.iter().map(|color| color.wrapping_add(1)).max().unwrap_or(0);
        let capacities = vec![capacity; used as usize + split.value as usize];
        let plan =
            greedy::complete(Plan::keeping(instance, capacities, start), &[Fit::Best], control);
        if plan.omitted().is_empty() {
            let found = value.best_of(plan.colors().to_vec(), bound);
            best.take_if(|best| found.value < best.value);
            best.get_or_insert(found);
        }
    }
    best.filter(|best| best.value <= split.value).unwrap_or(split)
}

/// Splits each class of a proper colouring by next fit, which takes one quick pass. New colours are
/// above all that the pins name.
fn split_classes(instance: &Instance, colors: &[u32], capacity: Weight) -> Vec<u32> {
    let (graph, mut colors) = (&instance.graph, colors.to_vec());
    let avoided = instance.rules().flat_map(|(_, rule)| &rule.avoid);
    let mut count = avoided.chain(&colors).max().map_or(0, |&highest| highest + 1);
    // For each class, the colour that is being filled and its load.
    let mut open = Vec::from_iter((0..count).map(|color| (color, 0)));
    for (v, _) in instance.rules().filter(|(_, rule)| rule.is_fixed) {
        open[colors[v as usize] as usize].1 += graph.weight(v);
    }
    for v in graph.vertices().filter(|&v| !instance.is_fixed(v)) {
        let (color, load) = &mut open[colors[v as usize] as usize];
        if *load + graph.weight(v) > capacity {
            (*color, *load, count) = (count, 0, count + 1);
        }
        *load += graph.weight(v);
        colors[v as usize] = *color;
    }
    colors
}

/// The colouring of the fewest moves with the colours in use, or as many as `maxColors` allows. If
/// it finds none, it takes as many as the usual `search` needs.
fn keep_stable<'t>(
    value: &Value,
    homes: &Homes,
    bound: Weight,
    task: &'t Task,
    control: &Control,
    search: impl Fn(Settings<'t>) -> Best,
) -> Best {
    let (instance, rng) = (&value.instance, &mut Rng::with_seed(task.seed));
    let numbers = Numbering::of(value, &homes.colors);
    let dense = &Homes { colors: numbers.to_dense(&homes.colors), moves: homes.moves.clone() };
    let in_use = numbers.given.len();
    let allowed = task.options.max_colors.map_or(in_use, |most| most as usize);
    let mut closest = |count: usize, found: Option<&Best>| {
        if count < bound as usize {
            return None;
        }
        let capacities =
            vec![value.capacities[0]; count.min(in_use.max(bound as usize) + dense.colors.len())];
        let mut closest = Closest::new(instance, capacities, dense, 0, control);
        found.inspect(|found| closest.offer_colors(&found.colors, &mut control.unmetered()));
        closest.search(rng, &control.share(STAGE_SHARE));
        Some((closest.moves()?, closest.best?.colors().to_vec()))
    };
    let counts = [in_use, allowed].into_iter().skip(usize::from(in_use >= allowed));
    let kept = counts.filter_map(|count| closest(count, None)).min_by_key(|(moves, _)| *moves);
    let (colors, bound) = kept.map(|(_, colors)| (colors, bound)).unwrap_or_else(|| {
        let found = search(Settings { observer: None, ..settings(task) });
        let needed = found.value as usize;
        let count = if needed <= allowed { allowed } else { needed.max(in_use) };
        (closest(count, Some(&found)).map_or(found.colors, |(_, colors)| colors), found.bound)
    });
    let colors = numbers.to_given(colors);
    Best { colors: colors.clone(), ..value.best_of(colors, bound) }
}

/// Numbers a colouring's colours from 0 with no gaps, the commonest first. Pins fix the numbers.
struct Numbering {
    /// The colouring's own number for each.
    given: Vec<u32>,
}

impl Numbering {
    fn of(value: &Value, colors: &[u32]) -> Self {
        let colors = colors.iter().filter(|&&color| color != NO_COLOR);
        let mut sizes = vec![0; colors.clone().max().map_or(0, |&highest| highest as usize + 1)];
        colors.for_each(|&color| sizes[color as usize] += 1);
        let mut given = Vec::from_iter(0..sizes.len() as u32);
        if value.instance.rules().next().is_none() {
            given.retain(|&color| sizes[color as usize] > 0);
            given.sort_by_key(|&color| -sizes[color as usize]);
        }
        Numbering { given }
    }

    fn to_dense(&self, colors: &[u32]) -> Vec<u32> {
        let mut dense =
            vec![NO_COLOR; self.given.iter().max().map_or(0, |&highest| highest as usize + 1)];
        (0..).zip(&self.given).for_each(|(own, &color)| dense[color as usize] = own);
        colors.iter().map(|&color| dense.get(color as usize).copied().unwrap_or(NO_COLOR)).collect()
    }

    /// Colours beyond the colouring's own take the lowest numbers that it does not use.
    fn to_given(&self, colors: Vec<u32>) -> Vec<u32> {
        let mut taken = self.given.clone();
        taken.sort_unstable();
        let unused = (0..).filter(|color| taken.binary_search(color).is_err());
        let count = colors.iter().max().map_or(0, |&highest| highest as usize + 1);
        let numbers = Vec::from_iter(self.given.iter().copied().chain(unused).take(count));
        colors.into_iter().map(|color| numbers[color as usize]).collect()
    }
}
