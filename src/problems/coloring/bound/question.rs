//! Asks the complete searches whether a core can be coloured with its number of colours.
//!
//! Backtracking and clause learning take turns. A question that proves hard is split into cubes,
//! which the searches of all threads then share.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::mycielski::mycielski_descent;
use crate::algo::clique::quick_clique;
use crate::control::{Control, Meter, Stopped};
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Vertex};
use crate::problems::coloring::candidate::Context;
use crate::problems::coloring::exact::backtracking::Backtracking;
use crate::problems::coloring::exact::cubes::Cubes;
use crate::problems::coloring::exact::domination::Undominated;
use crate::problems::coloring::exact::sat::Sat;
use crate::problems::coloring::reduce::Core;
use crate::problems::coloring::tuning::*;

/// One thread's work on a question.
pub struct Question<'a> {
    pub core: Core<'a>,
    shared: Arc<SharedQuestion>,
    /// The work granted so far.
    work: u64,
    /// Each search, and the cube that it holds.
    backtracking: Option<(Backtracking, Option<usize>)>,
    sat: Option<(Sat, Option<usize>)>,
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
        let needed = mycielski_descent(&graph, &mut control.meter(MYCIELSKI_DESCENT_WORK));
        context.offer_core_bound(core, needed, graph.vertices());
        Ok(PreparedCore { part: Undominated::new(&graph, control), graph, clique })
    }
}

impl SharedQuestion {
    fn new(context: &Context, core: &Core, prepared: Arc<PreparedCore>) -> Self {
        let known = core.locate(context.best().clique.clone());
        let clique =
            if known.len() > prepared.clique.len() { known } else { prepared.clique.clone() };
        SharedQuestion { color_count: core.color_count, clique, prepared, cubes: OnceLock::new() }
    }
}

impl<'a> Question<'a> {
    pub fn new(
        context: &Context<'a>,
        color_count: u32,
        meter: &mut Meter,
    ) -> Result<Self, Stopped> {
        let core = context.core(color_count)?;
        let mut last = context.last_question.lock().unwrap_or_else(PoisonError::into_inner);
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
        Ok(Question { core, shared, work: 0, backtracking: None, sat: None })
    }

    pub fn clique(&self) -> &[Vertex] {
        &self.shared.clique
    }

    /// A factor on the work for this question. Many proofs are short, so it is high at first if
    /// either answer ends the solve. Later it is high if the cubes are refuted so fast that the
    /// answer is expected within the time left.
    pub fn priority(&self, context: &Context) -> u64 {
        let Some(cubes) = self.shared.cubes.get() else {
            return if context.value() <= self.core.color_count + 1 { UNSPLIT_FACTOR } else { 1 };
        };
        let time_left = context.control.time_left().unwrap_or(UNTIMED_REACH);
        let reach = time_left.as_secs_f64() * REACH_PER_SECOND;
        if self.work as f64 * cubes.open_per_refuted() <= reach { WITHIN_REACH_FACTOR } else { 1 }
    }

    /// Goes on with the complete searches, and hands their answer to the incumbent.
    pub fn answer(&mut self, context: &Context, meter: &mut Meter) -> Result<(), Stopped> {
        let answer = self.search(context.control, meter)?;
        let (core, part) = (&self.core, &self.shared.prepared.part);
        if let Some(colors) = answer {
            context.offer(core.lift(&part.lift(&colors)));
        } else {
            let witness = self.witness().into_iter().map(|v| part.kept[v as usize]);
            context.offer_core_bound(core, core.color_count + 1, witness);
        }
        Ok(())
    }

    /// A colouring of the part, or `None` if there is none.
    fn search(
        &mut self,
        control: &Control,
        meter: &mut Meter,
    ) -> Result<Option<Vec<u32>>, Stopped> {
        let SharedQuestion { color_count, clique, prepared, cubes } = &*self.shared;
        let part = &prepared.part;
        let (graph, count, clique) = (&part.graph, *color_count, &part.images_of(clique));
        self.work = self.work.saturating_add(meter.left());
        if self.work >= WORK_BEFORE_SPLITTING {
            let meter = &mut control.meter(SPLITTING_WORK);
            cubes.get_or_init(|| Cubes::split(graph, count, clique, CUBE_COUNT, meter));
        }

        let clauses = Sat::size(graph, count);
        if graph.vertex_count() <= MAX_BACKTRACKING_VERTICES || clauses > MAX_CLAUSES {
            let (search, held) = (self.backtracking)
                .get_or_insert_with(|| (Backtracking::new(graph, count, clique), None));
            let work = if self.sat.is_some() { meter.left() / 2 } else { meter.left() };
            let answer = meter.part(work, |turn| match cubes.get() {
                None => search.run(graph, turn),
                Some(cubes) => search.conquer(graph, cubes, held, turn),
            });
            if answer.is_ok() {
                return answer;
            }
        }

        let is_affordable = self.work >= WORK_BEFORE_CLAUSE * clauses as u64;
        if self.sat.is_none() && clauses <= MAX_CLAUSES && is_affordable {
            self.sat = Some((Sat::new(graph, count, clique, control)?, None));
        }
        let (search, held) = self.sat.as_mut().ok_or(Stopped)?;
        match cubes.get() {
            None => search.run(&[], meter),
            Some(cubes) => search.conquer(cubes, held, meter),
        }
    }

    /// After the answer `None`: vertices of the part that have no colouring even by themselves.
    fn witness(&self) -> Vec<Vertex> {
        let smaller = self.backtracking.as_ref().and_then(|(search, _)| search.witness());
        smaller.unwrap_or_else(|| self.shared.prepared.part.graph.vertices().collect())
    }
}
