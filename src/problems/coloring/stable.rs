//! The colouring that a full solve keeps under `repair: stable`.
//!
//! Local repair comes first. Unless that is proved to move the fewest vertices with the colours
//! allowed, the solve of the other modes follows, so that theirs is never the closer colouring. The
//! best of these is then brought closer still.

use super::candidate::value_of;
use super::first_fit::UNCOLORED;
use super::pins::ColorPins;
use super::repair::recolor::Effort;
use super::repair::tuning::STABLE_SOLVE_WORK;
use super::solver;
use super::start::{commonest_colors, given_colors, imitate, make_valid};
use crate::control::Control;
use crate::engine::incumbent::Candidate;
use crate::engine::tuning::STAGE_SHARE;
use crate::graph::{Csr, Pins};
use crate::problems::{Repair, Solution, Start, Task};

/// The valid colouring that is closest to the task's `given`, or else to its `start`. With both, the
/// start is a repair of the given colouring.
pub fn closest_start(graph: &Csr, pins: &Pins, task: &Task, control: &Control) -> Option<Start> {
    let color_pins = &ColorPins::new(pins);
    let repaired = task.start.as_ref().map(|start| start.solution.colors().to_vec());
    let old = &task.given.as_ref().map(given_colors).or(repaired.clone())?;
    let known = Vec::from_iter(old.iter().copied().filter(|&color| color != UNCOLORED));
    let in_use = value_of(&known, color_pins).max(color_pins.bound());
    let allowed = task.options.max_colors.unwrap_or(in_use);
    // The colours that a colouring of `value` may as well use, and the least is best.
    let width = |value: u32| value.max(if value <= allowed { in_use.min(allowed) } else { in_use });
    let rank = |colors: &Vec<u32>| {
        let value = value_of(colors, color_pins);
        let moved = old.iter().zip(colors).filter(|&(&old, &new)| old != UNCOLORED && old != new);
        ((value > allowed).then(|| width(value)), moved.count(), value)
    };

    let effort = &Effort::stable(STABLE_SOLVE_WORK, task.options.target());
    let searching = &control.share(STAGE_SHARE).with_sink(|_| ());
    let (valid, doubts) = make_valid(graph, color_pins, old.clone(), effort, searching);
    let mut bound = task.start.as_ref().map_or(0, |start| start.bound);
    let value = value_of(&valid, color_pins);
    let is_open = |goal: &u32| (bound..value.into()).contains(&(*goal).into());
    let may_save_colors = value > allowed && [allowed, in_use].iter().any(is_open);
    let mut candidates = Vec::from_iter(repaired.into_iter().chain([valid]));
    if (doubts.may_save_moves || may_save_colors) && !searching.stopped() {
        let mut other = Task { repair: Repair::Best, observer: None, ..task.clone() };
        other.start.take_if(|_| task.given.is_some());
        // With a time limit, it would go on until then.
        other.options.max_colors =
            task.options.max_colors.or(control.is_timed().then_some(allowed));
        let found = solver::solve(graph, pins, &[], &other, searching).best;
        bound = bound.max(found.bound());
        candidates.push(found.colors);

        let best = candidates.iter().min_by_key(|colors| rank(colors))?;
        let count = width(value_of(best, color_pins));
        let palette = match pins.is_empty() {
            true => commonest_colors(old, count),
            false => Vec::from_iter(0..count),
        };
        let meter = &mut control.meter_with_grace(STABLE_SOLVE_WORK);
        candidates.push(imitate(graph, color_pins, best.clone(), old, &palette, meter));
    }
    let solution = Solution::Colors(candidates.into_iter().min_by_key(rank)?);
    Some(Start { solution, bound, is_after_few_edits: false })
}
