//! The colouring that a full solve keeps under `repair: stable`.
//!
//! Local repair comes first. If that takes a new colour, or the colouring has more than `maxColors`,
//! a search for a colouring with few enough follows, and its result is brought close to the old one.

use std::sync::Arc;

use super::candidate::value_of;
use super::first_fit::UNCOLORED;
use super::pins::ColorPins;
use super::repair::tuning::{GIVEN_EFFORT, STABLE_SEARCH_SHARE};
use super::solver::ColoringSolver;
use super::start::{commonest_colors, given_colors, imitate, make_valid};
use crate::control::Control;
use crate::engine::driver;
use crate::engine::incumbent::Candidate;
use crate::graph::{Csr, Pins};
use crate::problems::{ProblemOptions, Repair, Solution, Start, Task};

/// The valid colouring that is closest to the task's `start` or `given`, if it has either.
pub fn closest_start(graph: &Csr, pins: &Pins, task: &Task, control: &Control) -> Option<Start> {
    let color_pins = &Arc::new(ColorPins::new(pins));
    let (old, mut start) = match (&task.start, &task.given) {
        (_, Some(given)) => {
            let old = given_colors(given);
            let valid = make_valid(graph, color_pins, old.clone(), &GIVEN_EFFORT, control);
            (old, Start { solution: Solution::Colors(valid), bound: 0, edited: None })
        }
        (Some(start), None) => (start.solution.colors().to_vec(), start.clone()),
        (None, None) => return None,
    };
    let known = Vec::from_iter(old.iter().copied().filter(|&color| color != UNCOLORED));
    let in_use = value_of(&known, color_pins).max(color_pins.bound());
    let allowed = task.options.max_colors.unwrap_or(u32::MAX);
    let value = value_of(start.solution.colors(), color_pins);
    for target in [Some(in_use).filter(|&in_use| in_use < allowed), task.options.max_colors] {
        let is_open = |&target: &u32| (start.bound..value.into()).contains(&target.into());
        let Some(target) = target.filter(is_open) else { continue };
        let search = Task {
            repair: Repair::Best,
            options: ProblemOptions { max_colors: Some(target), ..task.options.clone() },
            start: Some(start.clone()),
            given: None,
            ..task.clone()
        };
        let control = &control.share(STABLE_SEARCH_SHARE).with_sink(|_| ());
        let best =
            driver::solve(graph, pins, &search, control, |own, _| ColoringSolver::prepare(own))
                .best;
        start.bound = best.bound();
        if best.value <= target {
            let palette = if pins.is_empty() {
                let repaired = start.solution.colors();
                commonest_colors(if target <= in_use { &old } else { repaired }, target)
            } else {
                Vec::from_iter(0..target)
            };
            let meter = &mut control.meter(GIVEN_EFFORT.restoring_work);
            let colors = imitate(graph, color_pins, best.colors, &old, &palette, meter);
            start.solution = Solution::Colors(colors);
            break;
        }
    }
    Some(start)
}
