//! The one loop that shares effort among searches.
//!
//! It runs in rounds of growing length. A round is divided among the open parts by their size, and
//! within a part among the searches by *weight*: the share that a search claims, times a *priority*
//! that follows what it has lately gained for its work. A proof that is expected to end in time gets
//! most of the round.
//!
//! A run of fixed work looks at no clock, and so is reproducible. Under a deadline, each search's
//! work is scaled by its measured speed, so that weights divide the time.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::ablation;
use super::search::{Outlook, Part, Prospect, Row, Search, Turn};
use super::tuning::*;
use crate::control::{Control, Meter};

pub struct Portfolio<P> {
    table: Vec<(Row<P>, Tally)>,
    /// Each part, with a slot for each row of the table while it is being searched.
    parts: Vec<(P, Vec<Slot<P>>)>,
    next_round: u64,
    /// The factor on the weights of the searches that only one thread runs.
    one_thread_factor: f64,
    rng: Rng,
}

/// The limits of a run of fixed work.
#[derive(Clone, Copy)]
pub struct Budget {
    pub work: u64,
    /// The run ends early after this much work without a gain, unless a proof is within reach.
    pub patience: u64,
    /// Whether it ends much sooner than that if it has stalled far from a proof.
    pub stops_when_stalled: bool,
}

impl Budget {
    pub fn whole(work: u64) -> Self {
        Budget { work, patience: u64::MAX, stops_when_stalled: false }
    }

    pub fn until_stalled(work: u64) -> Self {
        Budget { stops_when_stalled: true, ..Budget::whole(work) }
    }
}

/// One search on one part.
struct Slot<P> {
    search: Box<dyn Search<P>>,
    has_run: bool,
    /// Work that is saved up or, if negative, overdrawn.
    balance: f64,
    priority: f64,
    prospect: Prospect,
}

/// What one search has done on all parts.
#[derive(Default)]
struct Tally {
    calls: u64,
    work: u64,
    time: Duration,
    value_gain: u64,
    bound_gain: u64,
}

/// What all turns of a round have in common.
struct Round<'a, 'c> {
    outlook: Outlook,
    control: &'a Control,
    meter: &'a mut Meter<'c>,
    /// The fraction of what remains of the round that the present part stands for.
    share: f64,
    has_applicable_search: bool,
    /// Whether a search has gained, or has a proof within reach.
    is_fruitful: bool,
}

impl<P: Part> Portfolio<P> {
    pub fn new(table: Vec<Row<P>>, parts: impl IntoIterator<Item = P>, seed: u64) -> Self {
        let table = table.into_iter().filter(|row| !ablation::is_off(row.name));
        let mut portfolio = Portfolio {
            table: table.map(|row| (row, Tally::default())).collect(),
            parts: parts.into_iter().map(|part| (part, Vec::new())).collect(),
            next_round: 0,
            one_thread_factor: 1.0,
            rng: Rng::with_seed(seed),
        };
        portfolio.next_round = FIRST_ROUND_WORK.of(portfolio.size());
        portfolio
    }

    /// Makes this the portfolio of `thread`, numbered from 0. The first thread specialises in the
    /// searches that only one runs, and leaves the rest to the others.
    pub fn assign_to(&mut self, thread: usize, threads: usize) {
        self.one_thread_factor = if thread == 0 { (threads * threads) as f64 } else { 0.0 };
    }

    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut P> {
        self.parts.iter_mut().map(|(part, _)| part)
    }

    /// The total size of the parts that are not yet solved.
    pub fn size(&self) -> u64 {
        self.parts.iter().filter(|(part, _)| is_open(part)).map(|(part, _)| part.size()).sum()
    }

    /// Searches for a fixed amount of work, and returns how much of it was spent.
    pub fn run(&mut self, budget: Budget, control: &Control) -> u64 {
        let meter = &mut control.meter(budget.work);
        let (mut left, mut fruitless) = (budget.work, 0);
        while left > 0 && fruitless < budget.patience {
            let outlook = Outlook { work_left: left as f64, is_open_ended: false };
            let (work, before) = (self.next_round(left), meter.left());
            let Some(is_fruitful) = self.round(work, outlook, control, meter) else { break };
            left -= work;
            // Work that a search has only saved up has not been tried yet.
            fruitless = if is_fruitful { 0 } else { fruitless + before - meter.left() };
            let has_stalled = fruitless > budget.work / STALL_DIVISOR;
            if budget.stops_when_stalled && has_stalled && !self.has_narrow_gap() {
                break;
            }
        }
        budget.work - meter.left()
    }

    /// Whether some open part is so near its bound that one more gain may prove it optimal.
    fn has_narrow_gap(&self) -> bool {
        self.parts.iter().filter(|(part, _)| is_open(part)).any(|(part, _)| {
            let (value, bound) = part.value_and_bound();
            (value.abs_diff(bound) - 1) as f64 <= NARROW_GAP * value as f64
        })
    }

    /// Searches until `control` stops, all parts are solved, or no search applies.
    pub fn run_until_stopped(&mut self, control: &Control, mut after_round: impl FnMut()) {
        let mut done = 0.0;
        loop {
            let in_time = control.time_left().map(|left| left.as_secs_f64() * WORK_PER_SECOND);
            let work = self.next_round(in_time.map_or(u64::MAX, |left| left as u64));
            done += work as f64;
            let work_left = in_time.unwrap_or(UNTIMED_OUTLOOK_FACTOR * done);
            let outlook = Outlook { work_left, is_open_ended: true };
            let outcome = self.round(work, outlook, control, &mut control.unmetered());
            after_round();
            if outcome.is_none() {
                return;
            }
        }
    }

    /// Runs one round as a turn of another portfolio.
    pub fn take_turn(&mut self, turn: &mut Turn) {
        self.round(turn.work, turn.outlook, &turn.paced_control(), turn.meter);
    }

    /// The work of the next round. The last takes all that is `left`, as long turns achieve more.
    fn next_round(&mut self, left: u64) -> u64 {
        let work = self.next_round;
        self.next_round = (work * ROUND_GROWTH).min(LONGEST_ROUND_WORK.of(self.size()));
        if left < work + self.next_round { left } else { work }
    }

    /// Says whether the round was fruitful, or `None` if there is no point in another.
    fn round(
        &mut self,
        work: u64,
        outlook: Outlook,
        control: &Control,
        meter: &mut Meter,
    ) -> Option<bool> {
        let mut round = Round {
            outlook,
            control,
            meter,
            share: 1.0,
            has_applicable_search: false,
            is_fruitful: false,
        };
        let size = self.size() as f64;
        let mut share_left = 1.0;
        let mut parts = std::mem::take(&mut self.parts);
        for (part, slots) in parts.iter_mut().filter(|(part, _)| is_open(part)) {
            let share = part.size() as f64 / size;
            round.outlook.work_left = share * outlook.work_left;
            (round.share, share_left) = (share / share.max(share_left), share_left - share);
            self.search_part(part, slots, share * work as f64, &mut round);
            if !is_open(part) {
                slots.clear();
            }
        }
        self.parts = parts;
        let goes_on = round.has_applicable_search && self.size() > 0;
        (goes_on && !round.meter.exhausted() && !control.stopped()).then_some(round.is_fruitful)
    }

    fn search_part(
        &mut self,
        part: &mut P,
        slots: &mut Vec<Slot<P>>,
        work: f64,
        round: &mut Round,
    ) {
        let Round { outlook, control, .. } = *round;
        let mut yields = Vec::new();
        for at in 0..self.table.len() {
            if round.meter.exhausted() || control.stopped() {
                return;
            }
            part.exchange(control);
            if !is_open(part) {
                return;
            }
            slots.extend(self.table[slots.len()..].iter().map(|(row, _)| Slot::new(row)));
            let weights = self.weights(part, slots, round);
            if weights[at] == 0.0 {
                continue;
            }
            round.has_applicable_search = true;
            let (slot, tally) = (&mut slots[at], &mut self.table[at].1);
            let speed = tally.speed(round);
            slot.balance += work * weights[at] / weights.iter().sum::<f64>();
            let granted = (slot.balance * speed) as u64;
            let least = slot.search.least_work(part);
            if granted <= least {
                continue;
            }
            let (before, left, began) =
                (part.value_and_bound(), round.meter.left(), Instant::now());
            let (rng, meter) = (&mut self.rng, &mut *round.meter);
            let outlook = Outlook { work_left: outlook.work_left * speed, ..outlook };
            let share = round.share * weights[at] / weights[at..].iter().sum::<f64>();
            slot.prospect = slot
                .search
                .run(part, &mut Turn { work: granted, outlook, rng, meter, control, share });
            // Setting a search up is seldom metered, and its shortest turn stands in for that.
            meter.spend(least.saturating_sub(left - meter.left()) as usize);
            let spent = if meter.interrupted() { granted } else { left - meter.left() };
            slot.balance = (slot.balance - spent as f64 / speed).min(0.0);
            let gain = tally.record(spent, began.elapsed(), before, part.value_and_bound());
            part.exchange(control);
            round.is_fruitful |= gain > 0.0 || slot.reach(outlook.work_left) == 1.0;
            // A first turn's gain is over a crude start, and says little of later ones.
            if std::mem::replace(&mut slot.has_run, true) {
                yields.push((at, gain * speed / spent.max(1) as f64));
            }
        }
        let highest = yields.iter().fold(0.0, |highest, &(_, own)| own.max(highest));
        yields.into_iter().for_each(|(at, own)| slots[at].reprioritize(own, highest));
    }

    fn weights(&self, part: &P, slots: &[Slot<P>], round: &Round) -> Vec<f64> {
        let work_left = |tally: &Tally| round.outlook.work_left * tally.speed(round);
        let claim = |(slot, (row, tally)): (&Slot<P>, &(Row<P>, Tally))| {
            let share = slot.search.share(part, round.outlook);
            let factor = if row.is_for_one_thread { self.one_thread_factor } else { 1.0 };
            let most = slot.balance + STAGE_SHARE * work_left(tally);
            let is_affordable = share > 0.0 && slot.search.least_work(part) as f64 <= most.max(0.0);
            if is_affordable { share * factor * slot.priority } else { 0.0 }
        };
        let mut weights: Vec<f64> = slots.iter().zip(&self.table).map(claim).collect();
        let total: f64 = weights.iter().sum();
        for ((weight, slot), (_, tally)) in weights.iter_mut().zip(slots).zip(&self.table) {
            if *weight > 0.0 {
                *weight += PROOF_WEIGHT * total * slot.reach(work_left(tally));
            }
        }
        weights
    }
}

impl<P> Drop for Portfolio<P> {
    fn drop(&mut self) {
        for (row, tally) in self.table.iter().filter(|(_, tally)| tally.calls > 0) {
            let Tally { calls, work, time, value_gain, bound_gain } = *tally;
            let micros = time.as_micros() as u64;
            tracing::debug!(search = row.name, calls, work, micros, value_gain, bound_gain);
        }
    }
}

fn is_open(part: &impl Part) -> bool {
    let (value, bound) = part.value_and_bound();
    value != bound
}

impl<P> Slot<P> {
    fn new(row: &Row<P>) -> Self {
        let (search, prospect) = ((row.new)(), Prospect::Unknown);
        Slot { search, has_run: false, balance: 0.0, priority: 1.0, prospect }
    }

    /// One if a proof is expected to end within `work_left`. As estimates are rough, it falls
    /// towards zero by degrees.
    fn reach(&self, work_left: f64) -> f64 {
        let Prospect::ProofIn(needed) = self.prospect else { return 0.0 };
        let ratio = (work_left / needed).min(1.0);
        ratio * ratio * ratio
    }

    /// Moves towards the priority that its `own` gain per work deserves, beside the `highest`.
    fn reprioritize(&mut self, own: f64, highest: f64) {
        let deserved = match self.prospect {
            Prospect::Good => GOOD_PRIORITY,
            _ if own > 0.0 => LEAST_PRIORITY + own / highest,
            Prospect::Unknown if highest == 0.0 => 1.0,
            _ => LEAST_PRIORITY,
        };
        self.priority = PRIORITY_MEMORY * self.priority + (1.0 - PRIORITY_MEMORY) * deserved;
    }
}

impl Tally {
    /// Under a deadline, how much faster than [`WORK_PER_SECOND`] the search has been. Otherwise 1.
    fn speed(&self, round: &Round) -> f64 {
        let is_timed = round.outlook.is_open_ended && round.control.is_timed();
        let expected = self.time.as_secs_f64() * WORK_PER_SECOND;
        if is_timed {
            // A short first turn says little, so both begin with some work at the usual speed.
            (self.work + REVIEW_WORK) as f64 / (expected + REVIEW_WORK as f64)
        } else {
            1.0
        }
    }

    /// Adds a turn, and returns its gain.
    fn record(&mut self, work: u64, time: Duration, old: (u64, u64), new: (u64, u64)) -> f64 {
        let (value_gain, bound_gain) = (old.0.abs_diff(new.0), old.1.abs_diff(new.1));
        self.calls += 1;
        self.work += work;
        self.time += time;
        self.value_gain += value_gain;
        self.bound_gain += bound_gain;
        (value_gain + bound_gain) as f64
    }
}

#[cfg(test)]
mod tests;
