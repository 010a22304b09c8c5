//! Heuristics that find colourings. The two searches here look for one with a colour fewer than the
//! best, and go on to the next number when they find it.

pub mod dsatur;
pub mod ejection;
pub mod evolution;
pub mod kempe;
mod moves;
mod tabu;

use fastrand::Rng;

use super::first_fit::close_gaps;
use super::part::Whole;
use super::pins::{ColorLists, ColorPins};
use super::reduce::Core;
use super::tuning::EJECTION_RUN_WORK;
use crate::control::Meter;
use crate::engine::search::{Outlook, Prospect, Search, Turn, share_if};
use crate::engine::tuning::{PASS_WORK, shares};
use crate::graph::Adjacency;
use ejection::Ejection;
use evolution::Evolution;

pub struct Attempt<'a> {
    core: Core<'a>,
    /// The best colouring on the core. Its smallest class has the colour that must go.
    start: Vec<u32>,
}

impl<'a> Whole<'a> {
    /// The attempt for one colour fewer than the best, unless it is time to stop.
    fn attempt(&mut self, meter: &mut Meter) -> Option<&Attempt<'a>> {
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
        self.attempt.as_ref()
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
        Attempt { core, start }
    }
}

/// Runs of [`Ejection`]. Each begins where the last has ended, with all prices reset. Their lengths
/// go as 1, 2, 1, 4, 1, 2, 1, 8, ....
#[derive(Default)]
pub struct EjectionRuns {
    color_count: Option<u32>,
    ejection: Ejection,
    partial: Vec<u32>,
    /// How many runs have begun, and the work left to the last.
    runs: u64,
    run_left: u64,
}

impl Search<Whole<'_>> for EjectionRuns {
    fn share(&self, _: &Whole, _: Outlook) -> f64 {
        shares::MODERATE
    }

    fn run(&mut self, part: &mut Whole, turn: &mut Turn) -> Prospect {
        let context = part.context;
        turn.metered(|rng, meter| {
            while let Some(Attempt { core, start }) = part.attempt(meter) {
                let color_count = Some(core.color_count);
                if self.color_count != color_count {
                    *self = EjectionRuns { color_count, partial: start.clone(), ..Self::default() };
                }
                if self.resume(core, rng, meter) {
                    context.offer(core.lift(&self.partial));
                }
            }
        });
        Prospect::Unknown
    }
}

impl EjectionRuns {
    /// Goes on with a run, and says whether `partial` is complete.
    fn resume(&mut self, core: &Core, rng: &mut Rng, meter: &mut Meter) -> bool {
        let EjectionRuns { ejection, partial, runs, run_left, .. } = self;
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

impl Search<Whole<'_>> for Option<Evolution> {
    fn share(&self, part: &Whole, _: Outlook) -> f64 {
        let fewer = part.context.value().saturating_sub(1);
        let vertices = part.context.degeneracy.core(fewer as usize).len();
        share_if(tabu::has_room(vertices, fewer), shares::MAJOR)
    }

    fn least_work(&self, part: &Whole) -> u64 {
        PASS_WORK.of(part.context.core_size(part.context.value().saturating_sub(1)))
    }

    /// A generation is never cut short, so the last may overdraw.
    fn run(&mut self, part: &mut Whole, turn: &mut Turn) -> Prospect {
        let (context, until) = (part.context, turn.meter.left().saturating_sub(turn.work));
        while turn.meter.left() > until
            && let Some(Attempt { core, start }) = part.attempt(turn.meter)
        {
            self.take_if(|evolution| evolution.palette != core.color_count);
            if self.is_none() && !tabu::suits(&core.graph, core.color_count) {
                return Prospect::Poor;
            }
            let new = || Evolution::new(start, core.color_count, turn.rng);
            if let Some(colors) =
                self.get_or_insert_with(new).advance(&core.graph, turn.rng, turn.meter)
            {
                context.offer(core.lift(&colors));
            }
        }
        Prospect::Unknown
    }
}
