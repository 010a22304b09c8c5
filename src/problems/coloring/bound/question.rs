//! Asks backtracking and clause learning whether the bound itself is enough colours.
//!
//! Either answer is progress, and the cost grows so fast with the number of colours that the last
//! question outweighs all before it. A question that proves hard is split into cubes, which the
//! searches of all threads then share.

use std::sync::{Arc, Mutex, OnceLock};

use super::clique::quick_clique;
use super::mycielski::mycielski_descent;
use crate::algo::graph_size;
use crate::algo::sat::CLAUSE_WORK;
use crate::algo::tuning::MAX_SCANNED_VERTICES;
use crate::control::{Meter, Stopped};
use crate::engine::ablation::is_on;
use crate::engine::incumbent::lock;
use crate::engine::search::{Outlook, Prospect, Search, Turn, share_if};
use crate::engine::tuning::{PASS_WORK, REVIEW_WORK, TRIAL_WORK, shares};
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Vertex};
use crate::problems::coloring::candidate::Context;
use crate::problems::coloring::exact::backtracking::Backtracking;
use crate::problems::coloring::exact::cubes::Cubes;
use crate::problems::coloring::exact::domination::Undominated;
use crate::problems::coloring::exact::sat::Sat;
use crate::problems::coloring::part::Whole;
use crate::problems::coloring::reduce::Core;
use crate::problems::coloring::tuning::*;

/// One thread's work on a question.
pub struct Question<'a> {
    core: Core<'a>,
    shared: Arc<SharedQuestion>,
    /// The work of both searches so far.
    work: u64,
}

/// What the threads must agree on to share the cubes.
pub struct SharedQuestion {
    color_count: u32,
    /// A clique of the core.
    clique: Vec<Vertex>,
    prepared: Arc<PreparedCore>,
    cubes: OnceLock<Cubes>,
}

/// The question that a thread of this solve has asked last.
pub type LastQuestion = Mutex<Option<Arc<SharedQuestion>>>;

/// What holds for a core whatever the number of colours. A dense graph has one core for many.
struct PreparedCore {
    graph: Arc<Csr>,
    clique: Vec<Vertex>,
    /// The part that the complete searches look at.
    part: Undominated,
}

impl PreparedCore {
    fn new(context: &Context, core: &Core, meter: &mut Meter) -> Result<Self, Stopped> {
        let (graph, control) = (core.graph.clone(), context.control);
        let degeneracy = DegeneracyOrder::new(&graph, &mut control.unmetered())?;
        let clique = quick_clique(&graph, &degeneracy, usize::MAX, control);
        meter.spend(graph.edge_count());
        context.offer_core_bound(core, clique.len() as u32, clique.iter().copied());
        if is_on("mycielski") {
            let needed = mycielski_descent(&graph, &mut control.meter(TRIAL_WORK));
            context.offer_core_bound(core, needed, graph.vertices());
        }
        Ok(PreparedCore { part: Undominated::new(&graph, control), graph, clique })
    }
}

impl SharedQuestion {
    fn new(context: &Context, core: &Core, prepared: Arc<PreparedCore>) -> Self {
        let known = core.locate(context.best_clique());
        let clique =
            if known.len() > prepared.clique.len() { known } else { prepared.clique.clone() };
        SharedQuestion { color_count: core.color_count, clique, prepared, cubes: OnceLock::new() }
    }
}

impl<'a> Question<'a> {
    fn new(context: &Context<'a>, color_count: u32, meter: &mut Meter) -> Result<Self, Stopped> {
        let core = context.core(color_count)?;
        let mut last = lock(context.last_question);
        let shared = match &*last {
            Some(shared) if shared.color_count == color_count => shared.clone(),
            Some(other) if Arc::ptr_eq(&other.prepared.graph, &core.graph) => {
                SharedQuestion::new(context, &core, other.prepared.clone()).into()
            }
            _ => {
                let prepared = PreparedCore::new(context, &core, meter)?;
                SharedQuestion::new(context, &core, prepared.into()).into()
            }
        };
        *last = Some(shared.clone());
        Ok(Question { core, shared, work: 0 })
    }

    /// The graph that the complete searches look at, and a clique of it.
    fn graph_and_clique(&self) -> (&Csr, Vec<Vertex>) {
        let part = &self.shared.prepared.part;
        (&part.graph, part.images_of(&self.shared.clique))
    }

    /// The cubes, once the question has proved hard.
    fn cubes(&self, context: &Context) -> Option<&Cubes> {
        if self.work >= REVIEW_WORK && is_on("cubes") {
            self.shared.cubes.get_or_init(|| {
                let (graph, clique) = self.graph_and_clique();
                let meter = &mut context.control.meter(REVIEW_WORK);
                Cubes::split(graph, self.core.color_count, &clique, CUBE_COUNT, meter)
            });
        }
        self.shared.cubes.get()
    }

    /// Many proofs are short, so the prospect is good at first if either answer ends the solve.
    /// Later it follows from how fast the cubes are refuted.
    fn prospect(&self, context: &Context) -> Prospect {
        match self.shared.cubes.get() {
            Some(cubes) => Prospect::ProofIn(self.work as f64 * cubes.open_per_refuted()),
            None if context.value() <= self.core.color_count + 1 => Prospect::Good,
            None => Prospect::Unknown,
        }
    }
}

fn colors_to_ask(context: &Context) -> u32 {
    context.bound().max(context.incumbent.settings.target.map_or(0, |target| target as u32))
}

impl<'a> Whole<'a> {
    /// About the work of [`Self::question`]. The first takes the most, as cores only shrink.
    fn question_work(&self) -> u64 {
        let size = self.context.core_size(colors_to_ask(&self.context));
        if self.question.is_none() { PASS_WORK.of(size) } else { 0 }
    }

    /// At least the vertices of the question that is due, and the clauses of its encoding.
    fn question_size(&self) -> (usize, u64) {
        let (context, count) = (&self.context, colors_to_ask(&self.context));
        let last = self.question.as_ref().map(|own| &*own.shared.prepared.part.graph);
        let core = (context.degeneracy.core(count as usize).len(), context.core_size(count));
        let (vertices, size) = last.map_or(core, |own| (own.vertex_count(), graph_size(own)));
        (vertices, size * u64::from(count))
    }

    /// The question that is now due.
    fn question(&mut self, meter: &mut Meter) -> Result<&mut Question<'a>, Stopped> {
        let color_count = colors_to_ask(&self.context);
        if self.question.as_ref().is_none_or(|own| own.core.color_count != color_count) {
            self.question = Some(Question::new(&self.context, color_count, meter)?);
        }
        self.question.as_mut().ok_or(Stopped)
    }
}

/// A way to find a colouring with a given palette, or else to show that there is none.
pub trait CompleteSearch: Sized {
    /// Whether it can cope with a core of so many vertices, and so many clauses in its encoding.
    fn suits(vertex_count: usize, clause_count: u64) -> bool;

    fn setup_work(_clause_count: u64) -> u64 {
        0
    }

    fn start(
        graph: &Csr,
        palette: u32,
        clique: &[Vertex],
        context: &Context,
    ) -> Result<Self, Stopped>;

    /// With `cubes`, `held` is the one that it stopped on.
    fn resume(
        &mut self,
        graph: &Csr,
        cubes: Option<&Cubes>,
        held: &mut Option<usize>,
        meter: &mut Meter,
    ) -> Result<Option<Vec<u32>>, Stopped>;

    /// After the answer `None`: fewer vertices that have no colouring even by themselves.
    fn smaller_witness(&self) -> Option<Vec<Vertex>> {
        None
    }
}

/// A complete search with the number of colours that it was made for, and the cube that it holds.
pub struct Asking<S>(Option<(u32, S, Option<usize>)>);

impl<S> Default for Asking<S> {
    fn default() -> Self {
        Asking(None)
    }
}

impl<S: CompleteSearch> Search<Whole<'_>> for Asking<S> {
    fn share(&self, part: &Whole, _: Outlook) -> f64 {
        let (vertex_count, clause_count) = part.question_size();
        share_if(S::suits(vertex_count, clause_count), shares::BASIC)
    }

    fn least_work(&self, part: &Whole) -> u64 {
        match &self.0 {
            Some((color_count, ..)) if *color_count == colors_to_ask(&part.context) => 0,
            _ => part.question_work() + S::setup_work(part.question_size().1),
        }
    }

    fn run(&mut self, part: &mut Whole, turn: &mut Turn) -> Prospect {
        // Running out of work is no failure, as the next turn resumes.
        turn.metered(|_, meter| {
            while self.least_work(part) < meter.left()
                && meter.spend(self.least_work(part) as usize)
                && self.answer(part, meter).is_ok()
            {}
        });
        part.question.as_ref().map_or(Prospect::Unknown, |own| own.prospect(&part.context))
    }
}

impl<S: CompleteSearch> Asking<S> {
    /// Goes on with the question that is due, and hands its answer to the incumbent.
    fn answer(&mut self, part: &mut Whole, meter: &mut Meter) -> Result<(), Stopped> {
        let context = &{ part.context };
        if context.control.stopped() {
            return Err(Stopped);
        }
        let question = part.question(meter)?;
        let ((graph, clique), count) = (question.graph_and_clique(), question.core.color_count);
        let (_, search, held) = match self.0.take().filter(|own| own.0 == count) {
            Some(own) => self.0.insert(own),
            None => self.0.insert((count, S::start(graph, count, &clique, context)?, None)),
        };
        let before = meter.left();
        let answer = search.resume(graph, question.cubes(context), held, meter);
        question.work += before - meter.left();
        let (core, kept) = (&question.core, &question.shared.prepared.part);
        if let Some(colors) = answer? {
            context.offer(core.lift(&kept.lift(&colors)));
        } else {
            let witness =
                search.smaller_witness().unwrap_or_else(|| kept.graph.vertices().collect());
            let witness = witness.into_iter().map(|v| kept.kept[v as usize]);
            context.offer_core_bound(core, count + 1, witness);
        }
        Ok(())
    }
}

impl CompleteSearch for Backtracking {
    fn suits(vertex_count: usize, clause_count: u64) -> bool {
        vertex_count <= MAX_SCANNED_VERTICES || !Sat::suits(vertex_count, clause_count)
    }

    fn start(graph: &Csr, palette: u32, clique: &[Vertex], _: &Context) -> Result<Self, Stopped> {
        Ok(Backtracking::new(graph, palette, clique))
    }

    fn resume(
        &mut self,
        graph: &Csr,
        cubes: Option<&Cubes>,
        held: &mut Option<usize>,
        meter: &mut Meter,
    ) -> Result<Option<Vec<u32>>, Stopped> {
        match cubes {
            Some(cubes) => self.conquer(graph, cubes, held, meter),
            None => self.run(graph, meter),
        }
    }

    fn smaller_witness(&self) -> Option<Vec<Vertex>> {
        self.witness()
    }
}

impl CompleteSearch for Sat {
    fn suits(_: usize, clause_count: u64) -> bool {
        clause_count <= MAX_CLAUSES
    }

    fn setup_work(clause_count: u64) -> u64 {
        clause_count * CLAUSE_WORK as u64 / 2
    }

    fn start(
        graph: &Csr,
        palette: u32,
        clique: &[Vertex],
        context: &Context,
    ) -> Result<Self, Stopped> {
        Sat::new(graph, palette, clique, context.control)
    }

    fn resume(
        &mut self,
        _: &Csr,
        cubes: Option<&Cubes>,
        held: &mut Option<usize>,
        meter: &mut Meter,
    ) -> Result<Option<Vec<u32>>, Stopped> {
        match cubes {
            Some(cubes) => self.conquer(cubes, held, meter),
            None => self.run(&[], meter),
        }
    }
}
