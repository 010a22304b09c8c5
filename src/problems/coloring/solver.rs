//! The order of work in a full solve: cheap passes first, then searches that take turns.

use std::sync::Arc;

use fastrand::Rng;

use super::bipartition::{Bipartition, Bipartitioner};
use super::bound::clique::{LargerClique, offer_first_clique};
use super::bound::join::join_bound;
use super::bound::question::{Asking, LastQuestion};
use super::candidate::{ColoringCandidate, Context, PHASE, value_of};
use super::dense::{Extraction, FractionalColoring, IndependenceBound};
use super::epa;
use super::exact::backtracking::Backtracking;
use super::exact::sat::Sat;
use super::first_fit::{color_count, first_fit, used_colors};
use super::part::Whole;
use super::pins::ColorPins;
use super::reduce::Cores;
use super::search::EjectionRuns;
use super::search::dsatur::dsatur;
use super::search::evolution::Evolution;
use super::search::kempe::color_by_interchange;
use super::start::{adopt, fit_to_pins, imitate};
use super::tuning::*;
use crate::algo::tuning::CACHED_VERTICES;
use crate::classes::Class;
use crate::control::{Control, Stopped};
use crate::engine::ablation::is_on;
use crate::engine::driver::{self, Outcome, Solver};
use crate::engine::incumbent::Incumbent;
use crate::engine::portfolio::{Budget, Portfolio};
use crate::engine::search::Row;
use crate::engine::tuning::{AFTER_EDIT_DIVISOR, TRIAL_WORK};
use crate::graph::{Adjacency, Csr, Pins, Vertex, Weight};
use crate::problems::{Solution, Task};

type ColoringIncumbent<'a> = Incumbent<'a, ColoringCandidate>;

/// In the order in which a round runs them.
fn table<'a>() -> Vec<Row<Whole<'a>>> {
    vec![
        Row::of::<Extraction>("extraction"),
        Row::of::<IndependenceBound>("independence").on_one_thread(),
        Row::of::<EjectionRuns>("ejection"),
        Row::of::<LargerClique>("larger-clique").on_one_thread(),
        Row::of::<Asking<Backtracking>>("backtracking"),
        Row::of::<Asking<Sat>>("coloring-sat"),
        Row::of::<Option<Evolution>>("evolution"),
        Row::of::<FractionalColoring>("fractional-coloring").on_one_thread(),
    ]
}

/// `clique` is one that is known already.
pub fn solve(
    graph: &Csr,
    pins: &Pins,
    clique: &[Vertex],
    task: &Task,
    control: &Control,
) -> Outcome<ColoringSolver> {
    let own = Arc::new(ColorPins::new(pins));
    let first = match (&task.given, &task.start) {
        (Some(given), _) => {
            let colors = adopt(graph, &own, given, control);
            ColoringCandidate::from_start(graph, own, colors, 0)
        }
        (None, Some(start)) => {
            let colors = start.solution.colors().to_vec();
            ColoringCandidate::from_start(graph, own, colors, start.bound as u32)
        }
        (None, None) => {
            let mut colors = first_fit(graph, &Vec::from_iter(graph.vertices()));
            if !own.is_empty() {
                colors = fit_to_pins(graph, &own, colors, control);
            }
            ColoringCandidate::new(graph, own, colors, 0)
        }
    };
    driver::solve(graph, pins, task.settings(), first, control, |own, _| {
        ColoringSolver::prepare(own, clique)
    })
}

pub struct ColoringSolver {
    cores: Cores,
    pins: Arc<ColorPins>,
    last_question: LastQuestion,
}

impl ColoringSolver {
    /// Runs the passes of near-linear cost, which settle most real networks.
    fn prepare(incumbent: &ColoringIncumbent, clique: &[Vertex]) -> Result<Self, Stopped> {
        let Incumbent { graph, settings, control, .. } = *incumbent;
        let cores = Cores::new(graph, &mut control.unmetered())?;
        let pins = incumbent.update(PHASE, |best| best.pins.clone());
        let solver = ColoringSolver { cores, pins, last_question: LastQuestion::default() };
        let context = &solver.context(incumbent);
        let has_start = settings.start.is_some();
        if !has_start {
            color_smallest_last(context);
        }
        // The passes end when they are stopped, and the solve goes on with what they have offered.
        let _ = offer_first_clique(context);
        if clique.len() > context.best_clique().len() {
            context.offer_clique(clique);
        }
        if has_start {
            // A colouring that is found from the start moves fewer vertices than a new one.
            let work = DEFAULT_WORK.of(graph.edge_count() as u64) / AFTER_EDIT_DIVISOR;
            let table = vec![Row::of::<EjectionRuns>("ejection")];
            let whole = Whole { context: *context, attempt: None, question: None, dense: None };
            Portfolio::new(table, [whole], settings.seed).run(Budget::whole(work), context.control);
            color_smallest_last(context);
        }
        let _ = try_two_colors(context).and_then(|()| {
            color_with_interchange(context, settings.seed);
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
    type Part<'a> = Whole<'a>;
    type Evidence = ();

    fn portfolio<'a>(
        &'a self,
        incumbent: &'a ColoringIncumbent,
        seed: u64,
    ) -> Portfolio<Whole<'a>> {
        Portfolio::new(table(), [Whole::new(self.context(incumbent))], seed)
    }

    /// The larger the core, the less likely is a late gain.
    fn default_budget(&self, incumbent: &ColoringIncumbent) -> Budget {
        let work = DEFAULT_WORK.of(incumbent.graph.edge_count() as u64);
        let core = self.cores.degeneracy.core(self.context(incumbent).bound() as usize);
        let patience = work / (1 + core.len() / CACHED_VERTICES) as u64;
        Budget { patience, ..Budget::until_stalled(work) }
    }

    fn evidence(&self, _: &ColoringIncumbent) {}

    fn approximate(&self, incumbent: &ColoringIncumbent, class: Class) -> Result<Weight, Stopped> {
        // The paper's algorithms know nothing of pins.
        if !self.pins.is_empty() {
            return Err(Stopped);
        }
        let Incumbent { graph, settings, control, .. } = *incumbent;
        let context = self.context(incumbent);
        let (degeneracy, bound) = (context.degeneracy, context.bound());
        let colors = epa::color(
            class,
            &epa::Input { graph, degeneracy, bound, seed: settings.seed, control },
        )?;
        let count = color_count(&colors);
        context.offer(colors);
        Ok(count.into())
    }

    /// A colouring that has saved a colour takes the start's names for the others.
    fn polish(graph: &Csr, best: &mut ColoringCandidate, _: Option<&Solution>, control: &Control) {
        let ColoringCandidate { colors, value, pins, start: Some(old), .. } = best else { return };
        let mut palette =
            if pins.is_empty() { used_colors(old) } else { Vec::from_iter(0..color_count(old)) };
        // Moving vertices back can empty one more class.
        while palette.len() > *value as usize {
            palette.truncate(*value as usize);
            let meter = &mut control.meter_with_grace(TRIAL_WORK);
            *colors = imitate(graph, pins, std::mem::take(colors), old, &palette, meter);
            *value = value_of(colors, pins);
        }
    }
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
        && is_on("interchange")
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
    if !is_on("dsatur") {
    } else if members.len() > CACHED_VERTICES.max(graph.vertex_count() / 2) {
        dsatur(graph, fewer, meter)?.into_iter().for_each(|colors| context.offer(colors));
    } else if let Some(colors) = dsatur(&core(), fewer, meter)? {
        context.offer_for_prefix(&colors);
    }
    // A vertex of a join's smallest part is adjacent to half of it or more.
    if !control.stopped()
        && is_on("join")
        && members.iter().any(|&v| 2 * graph.degree(v) >= members.len())
    {
        context.offer_bound(join_bound(&core(), control)?, members);
    }
    Ok(())
}
