//! Heuristics that find colourings. [`LocalSearch`] looks for one with a colour fewer than the best.

pub mod dsatur;
pub mod ejection;
pub mod evolution;
pub mod kempe;
mod moves;
mod tabu;

use fastrand::Rng;

use super::candidate::Context;
use super::first_fit::close_gaps;
use super::pins::{ColorLists, ColorPins};
use super::reduce::Core;
use super::tuning::EJECTION_RUN_WORK;
use crate::control::Meter;
use crate::graph::Adjacency;
use ejection::Ejection;
use evolution::Evolution;

pub struct LocalSearch<'a> {
    context: &'a Context<'a>,
    attempt: Option<Attempt<'a>>,
    /// The work that evolution may still do. A generation is never cut short, so it can be negative.
    evolution_balance: i64,
}

/// The state of both searches for one number of colours.
struct Attempt<'a> {
    core: Core<'a>,
    /// The best colouring on the core. Its smallest class has the colour that must go.
    start: Vec<u32>,
    ejection: Ejection,
    partial: Vec<u32>,
    /// How many runs of ejection have begun, and the work left to the last.
    runs: u64,
    run_left: u64,
    evolution: Option<Evolution>,
}

impl<'a> LocalSearch<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        LocalSearch { context, attempt: None, evolution_balance: 0 }
    }

    /// Makes evolution wait until it has been granted `work`.
    pub fn delay_evolution(&mut self, work: u64) {
        self.evolution_balance -= work as i64;
    }

    /// Runs ejection until `meter` runs out.
    pub fn eject(&mut self, rng: &mut Rng, meter: &mut Meter) {
        let context = self.context;
        while let Some(attempt) = self.attempt(meter) {
            if attempt.eject(rng, meter) {
                context.offer(attempt.core.lift(&attempt.partial));
            }
        }
    }

    /// Runs evolution for about `work` steps, or ejection if the core is too large for that.
    pub fn evolve(&mut self, work: u64, rng: &mut Rng, meter: &mut Meter) {
        let context = self.context;
        self.evolution_balance += work as i64;
        while self.evolution_balance > 0 {
            let before = meter.left();
            let Some(Attempt { core, start, evolution, .. }) = self.attempt(meter) else { return };
            if evolution.is_none() && !tabu::suits(&core.graph, core.color_count) {
                self.evolution_balance = 0;
                return meter.part(work, |part| self.eject(rng, part));
            }
            let evolution =
                evolution.get_or_insert_with(|| Evolution::new(start, core.color_count, rng));
            if let Some(colors) = evolution.advance(&core.graph, rng, meter) {
                context.offer(core.lift(&colors));
            }
            self.evolution_balance -= (before - meter.left()).min(1 << 40) as i64;
        }
    }

    /// The attempt for one colour fewer than the best, unless it is time to stop.
    fn attempt(&mut self, meter: &mut Meter) -> Option<&mut Attempt<'a>> {
        let context = self.context;
        if !meter.spend(1) || context.control.stopped() {
            return None;
        }
        let best = context.best();
        let value = best.value;
        if value == best.witness.bound {
            return None;
        }
        if self.attempt.as_ref().is_none_or(|attempt| attempt.core.color_count >= value) {
            let mut colors = best.colors.clone();
            drop(best);
            if context.pins.is_empty() {
                close_gaps(&mut colors);
            }
            let core = context.core(value - 1).ok()?;
            meter.spend(core.graph.edge_count());
            self.attempt = Some(Attempt::new(core, &colors));
        }
        self.attempt.as_mut()
    }
}

impl<'a> Attempt<'a> {
    fn new(core: Core<'a>, colors: &[u32]) -> Self {
        let (mut start, highest) = (core.restrict(colors), core.color_count);
        let mut sizes = vec![0; highest as usize + 1];
        start.iter().for_each(|&color| sizes[color as usize] += 1);
        let smallest = (0..=highest).min_by_key(|&color| sizes[color as usize]).unwrap_or(highest);
        for color in start.iter_mut().filter(|color| [smallest, highest].contains(color)) {
            *color ^= smallest ^ highest;
        }
        let (partial, ejection) = (start.clone(), Ejection::default());
        Attempt { core, start, ejection, partial, runs: 0, run_left: 0, evolution: None }
    }

    /// Goes on with a run of ejection, and says whether `partial` is complete. Each run begins where
    /// the last has ended, with all prices reset. Their lengths go as 1, 2, 1, 4, 1, 2, 1, 8, ....
    fn eject(&mut self, rng: &mut Rng, meter: &mut Meter) -> bool {
        let Attempt { core, ejection, partial, runs, run_left, .. } = self;
        if *run_left == 0 {
            *runs += 1;
            *run_left =
                EJECTION_RUN_WORK.of(core.graph.edge_count() as u64) << runs.trailing_zeros();
            ejection.finish();
            for v in core.graph.vertices() {
                if partial[v as usize] >= core.color_count {
                    ejection.eject(partial, v);
                }
            }
        }
        let (palette, pins) = (&Vec::from_iter(0..core.color_count), &ColorPins::default());
        meter.part(*run_left, |part| {
            let (before, lists) = (part.left(), ColorLists { palette, pins });
            let is_complete = ejection.run(&*core.graph, partial, lists, |_| 0, rng, part);
            *run_left -= before - part.left();
            is_complete
        })
    }
}
