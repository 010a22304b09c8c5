//! The order of work in a full solve: cheap passes first, then searches that take turns.

use std::sync::Arc;

use fastrand::Rng;

use super::bipartition::{Bipartition, Bipartitioner};
use super::bound::BoundSearch;
use super::bound::clique::offer_first_clique;
use super::bound::join::join_bound;
use super::bound::question::LastQuestion;
use super::candidate::{ColoringCandidate, Context, PHASE, value_of};
use super::dense::DenseSearch;
use super::epa;
use super::first_fit::{color_count, first_fit, used_colors};
use super::pins::ColorPins;
use super::reduce::Cores;
use super::repair::tuning::POLISHING_WORK;
use super::search::LocalSearch;
use super::search::dsatur::dsatur;
use super::search::kempe::color_by_interchange;
use super::start::{adopt, fit_to_pins, imitate};
use super::tuning::*;
use crate::classes::Class;
use crate::control::{Control, Meter, Stopped};
use crate::engine::driver::{self, Solver};
use crate::engine::incumbent::Incumbent;
use crate::graph::{Adjacency, Csr, Pins, Weight};
use crate::problems::{Algorithm, Given, Solution, Start, Task};

type ColoringIncumbent<'a> = Incumbent<'a, ColoringCandidate>;

pub struct ColoringSolver {
    cores: Cores,
    pins: Arc<ColorPins>,
    last_question: LastQuestion,
}

impl ColoringSolver {
    /// Runs the passes of near-linear cost, which settle most real networks.
    pub fn prepare(incumbent: &ColoringIncumbent) -> Result<Self, Stopped> {
        let Incumbent { graph, task, control, .. } = *incumbent;
        let cores = Cores::new(graph, &mut control.unmetered())?;
        let pins = incumbent.update(PHASE, |best| best.pins.clone());
        let solver = ColoringSolver { cores, pins, last_question: LastQuestion::default() };
        let context = &solver.context(incumbent);
        let has_start = task.start.is_some() || task.given.is_some();
        if !has_start {
            color_smallest_last(context);
        }
        // The passes end when they are stopped, and the solve goes on with what they have offered.
        let _ = offer_first_clique(context);
        if has_start {
            // A colouring that is found from the start moves fewer vertices than a new one.
            let meter = &mut context.control.meter(default_work(graph) / NEAR_START_DIVISOR);
            take_turns(context, NEAR_START_SLICES, task.seed, meter);
            color_smallest_last(context);
        }
        let _ = try_two_colors(context).and_then(|()| {
            color_with_interchange(context, task.seed);
            color_and_bound_core(context)
        });
        Ok(solver)
    }

    fn context<'a>(&'a self, incumbent: &'a ColoringIncumbent) -> Context<'a> {
        let Incumbent { graph, searching: control, .. } = incumbent;
        let ColoringSolver { cores, pins, last_question } = self;
        let degeneracy = &cores.degeneracy;
        Context { graph, degeneracy, cores, pins, last_question, control, incumbent }
    }
}

impl Solver for ColoringSolver {
    type Best = ColoringCandidate;
    type Search = ();
    type Evidence = ();

    fn first(graph: &Csr, pins: &Pins, _: &Task, control: &Control) -> ColoringCandidate {
        let pins = ColorPins::new(pins);
        let mut colors = first_fit(graph, &Vec::from_iter(graph.vertices()));
        if !pins.is_empty() {
            colors = fit_to_pins(graph, &pins, colors, control);
        }
        ColoringCandidate::new(graph, pins.into(), colors, 0)
    }

    fn resume(graph: &Csr, pins: &Pins, _: &Task, start: &Start) -> ColoringCandidate {
        let colors = start.solution.colors().to_vec();
        ColoringCandidate::from_start(
            graph,
            ColorPins::new(pins).into(),
            colors,
            start.bound as u32,
        )
    }

    fn adopt(
        graph: &Csr,
        pins: &Pins,
        _: &Task,
        given: &Given,
        control: &Control,
    ) -> ColoringCandidate {
        let pins = ColorPins::new(pins);
        let colors = adopt(graph, &pins, given, control);
        ColoringCandidate::from_start(graph, pins.into(), colors, 0)
    }

    fn search(&self, incumbent: &ColoringIncumbent) {
        if !incumbent.is_open_ended() {
            let meter = &mut incumbent.searching.meter(default_work(incumbent.graph));
            let context = &self.context(incumbent);
            let slices = if has_huge_core(context) { HUGE_CORE_SLICES } else { DEFAULT_SLICES };
            take_turns(context, slices, incumbent.task.seed, meter);
        }
    }

    fn approximate(&self, incumbent: &ColoringIncumbent, class: Class) -> Result<Weight, Stopped> {
        // The paper's algorithms know nothing of pins.
        if !self.pins.is_empty() {
            return Err(Stopped);
        }
        let Incumbent { graph, task, control, .. } = *incumbent;
        let context = self.context(incumbent);
        let (degeneracy, bound) = (context.degeneracy, context.bound());
        let colors =
            epa::color(class, &epa::Input { graph, degeneracy, bound, seed: task.seed, control })?;
        let count = color_count(&colors);
        context.offer(colors);
        Ok(count.into())
    }

    fn improve(&self, incumbent: &ColoringIncumbent, _: &mut ()) {
        self.help(incumbent, 0);
    }

    fn help(&self, incumbent: &ColoringIncumbent, thread: u64) {
        let mut slices = match thread {
            _ if incumbent.threads() <= 1 => SINGLE_THREAD_SLICES,
            _ if thread.is_multiple_of(2) => EVEN_THREAD_SLICES,
            1 => BOUNDING_THREAD_SLICES,
            _ => ODD_THREAD_SLICES,
        };
        if incumbent.task.algorithm == Algorithm::Exact {
            slices.bound *= EXACT_BOUND_FACTOR;
        }
        let seed = driver::thread_seed(incumbent.task.seed, thread);
        take_turns(&self.context(incumbent), slices, seed, &mut incumbent.searching.unmetered());
    }

    fn finish(self, _: &ColoringIncumbent, _: ()) {}

    /// A colouring that has saved a colour takes the start's names for the others.
    fn polish(graph: &Csr, best: &mut ColoringCandidate, _: Option<&Solution>, control: &Control) {
        let ColoringCandidate { colors, value, pins, start: Some(old), .. } = best else { return };
        let mut palette =
            if pins.is_empty() { used_colors(old) } else { Vec::from_iter(0..color_count(old)) };
        // Moving vertices back can empty one more class.
        while palette.len() > *value as usize {
            palette.truncate(*value as usize);
            let meter = &mut control.meter_with_grace(POLISHING_WORK);
            *colors = imitate(graph, pins, std::mem::take(colors), old, &palette, meter);
            *value = value_of(colors, pins);
        }
    }
}

fn default_work(graph: &Csr) -> u64 {
    DEFAULT_WORK.of(graph.edge_count() as u64).clamp(MIN_DEFAULT_WORK, MAX_DEFAULT_WORK)
}

fn has_huge_core(context: &Context) -> bool {
    context.degeneracy.core(context.bound() as usize).len() > HUGE_CORE_VERTICES
}

fn color_smallest_last(context: &Context) {
    if !context.control.stopped() {
        context.offer(first_fit(context.graph, &context.degeneracy.order));
    }
}

fn try_two_colors(context: &Context) -> Result<(), Stopped> {
    let Context { graph, control, .. } = *context;
    if context.bound() == 2 {
        let meter = &mut control.unmetered();
        match Bipartitioner::new(graph).split(graph, graph.vertices(), |_| true, meter)? {
            Bipartition::OddCycle(cycle) => context.offer_bound(3, &cycle),
            Bipartition::Sides(sides) => {
                let mut colors = vec![0; graph.vertex_count()];
                sides.into_iter().for_each(|(v, side)| colors[v as usize] = side);
                context.offer(colors);
            }
        }
    }
    Ok(())
}

fn color_with_interchange(context: &Context, seed: u64) {
    let Context { graph, degeneracy, control, .. } = *context;
    let rng = &mut Rng::with_seed(seed);
    let meter = &mut control.meter(INTERCHANGE_PASS_WORK.of(graph.edge_count() as u64));
    let mut count = context.value();
    while !control.stopped()
        && let Some(fewer) = count.checked_sub(1)
        && let Some(colors) =
            color_by_interchange(graph, &degeneracy.order, fewer, RANDOM_SWAPS, rng, meter)
    {
        count = color_count(&colors);
        context.offer(colors);
    }
}

/// Runs DSATUR and the bound for joins on the core, leaving the pins aside.
fn color_and_bound_core(context: &Context) -> Result<(), Stopped> {
    let Context { graph, degeneracy, control, .. } = *context;
    let (value, bound) = (context.value(), context.bound());
    let members = degeneracy.core(bound as usize);
    if members.len() * value as usize > MAX_DSATUR_BITS || control.stopped() {
        return Ok(());
    }
    let (fewer, meter) = (value.saturating_sub(1), &mut control.unmetered());
    let core = || context.cores.get(graph, bound);
    // Building a core costs as much as colouring it.
    if 2 * members.len() > graph.vertex_count() && has_huge_core(context) {
        dsatur(graph, fewer, meter)?.into_iter().for_each(|colors| context.offer(colors));
    } else if let Some(colors) = dsatur(&core(), fewer, meter)? {
        context.offer_for_prefix(&colors);
    }
    // A vertex of a join's smallest part is adjacent to half of it or more.
    if !control.stopped() && members.iter().any(|&v| 2 * graph.degree(v) >= members.len()) {
        context.offer_bound(join_bound(&core(), control)?, members);
    }
    Ok(())
}

fn take_turns(context: &Context, mut slices: Slices, seed: u64, meter: &mut Meter) {
    let rng = &mut Rng::with_seed(seed);
    let (mut local, mut bound) = (LocalSearch::new(context), BoundSearch::new(context));
    let wants_dense = slices.extraction + slices.dense_bound > 0;
    let mut dense = wants_dense.then(|| DenseSearch::new(context)).flatten();
    if let Some(dense) = &dense {
        slices = slices.for_dense_core(dense.vertex_count());
        local.delay_evolution(EVOLUTION_DELAY.of(context.graph.edge_count() as u64));
    }
    let mut slice = FIRST_SLICE;
    let is_impatient = has_huge_core(context) && !context.incumbent.is_open_ended();
    // The value and bound after the last gain, and the work that was left then.
    let mut last_gain = (context.incumbent.value_and_bound(), meter.left());
    while !meter.exhausted() && !context.control.stopped() {
        if last_gain.0 != context.incumbent.value_and_bound() {
            last_gain = (context.incumbent.value_and_bound(), meter.left());
        } else if is_impatient && last_gain.1 - meter.left() > MAX_FRUITLESS_WORK {
            return;
        }
        meter.part(slices.ejection * slice, |part| local.eject(rng, part));
        meter.part(slices.bound * bound.priority() * slice, |part| bound.advance(rng, part));
        local.evolve(slices.evolution * slice, rng, meter);
        if let Some(dense) = &mut dense {
            dense.extract(slices.extraction * slice, rng, meter);
            dense.bound(slices.dense_bound * slice, rng, meter);
        }
        meter.spend(FIRST_SLICE as usize);
        slice = LONGEST_SLICE.min(2 * slice);
    }
}
