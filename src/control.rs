//! The one value through which a caller bounds, stops and observes a computation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A deadline, a cancel flag and a progress sink. Clones share the flag and the sink.
#[derive(Clone, Default)]
pub struct Control {
    deadline: Option<Instant>,
    cancelled: Arc<AtomicBool>,
    /// Flags of the controls that this one was branched from.
    ancestors: Vec<Arc<AtomicBool>>,
    /// Once set, it has the effect of a deadline that has passed.
    finished: Option<Arc<AtomicBool>>,
    sink: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    #[cfg(test)]
    checks_left: Option<Arc<std::sync::atomic::AtomicI64>>,
}

/// What a computation says as it goes. Values are in the graph's weight units.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    pub phase: &'static str,
    pub best: Option<u64>,
    pub bound: Option<u64>,
}

impl Control {
    pub fn with_deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(self.deadline.map_or(deadline, |own| own.min(deadline)));
        self
    }

    /// Time is up as soon as `flag` is set. Unlike after a cancel, the answer is still wanted.
    pub fn finishing_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.finished = Some(flag);
        self
    }

    pub fn is_finished(&self) -> bool {
        self.finished.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// The sink may be called often and from several threads; throttling is its own business.
    pub fn with_sink(mut self, sink: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.sink = Some(Arc::new(sink));
        self
    }

    /// Stops at the `checks`-th look at [`Control::stopped`], so that tests need no sleeps.
    #[cfg(test)]
    pub fn stopping_after(checks: i64) -> Self {
        Control { checks_left: Some(Arc::new(checks.into())), ..Control::default() }
    }

    /// A control that stops with this one, but can also be cancelled on its own.
    pub fn branch(&self) -> Self {
        let mut branch = self.clone();
        branch.ancestors.push(std::mem::take(&mut branch.cancelled));
        branch
    }

    /// A control that ends after `fraction` of the time left. Without a deadline, a plain clone.
    pub fn share(&self, fraction: f64) -> Self {
        self.sooner(|left| left.mul_f64(1.0 - fraction))
    }

    /// A control whose deadline, if it has one, is earlier by a `reserve` from the time left.
    pub fn sooner(&self, reserve: impl FnOnce(Duration) -> Duration) -> Self {
        let Some(left) = self.time_left() else { return self.clone() };
        self.clone().with_deadline(Instant::now() + left.saturating_sub(reserve(left)))
    }

    pub fn time_left(&self) -> Option<Duration> {
        let left = self.deadline?.saturating_duration_since(Instant::now());
        Some(if self.is_finished() { Duration::ZERO } else { left })
    }

    pub fn is_timed(&self) -> bool {
        self.deadline.is_some()
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.ancestors.iter().chain([&self.cancelled]).any(|flag| flag.load(Ordering::Relaxed))
    }

    /// Whether to wind up now. Reads the clock: hot loops use a [`Meter`].
    pub fn stopped(&self) -> bool {
        #[cfg(test)]
        if self.checks_left.as_ref().is_some_and(|left| left.fetch_sub(1, Ordering::Relaxed) <= 0) {
            return true;
        }
        self.is_cancelled()
            || self.is_finished()
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn report(&self, progress: Progress) {
        if let Some(sink) = &self.sink {
            sink(progress);
        }
    }

    /// A budget of `work` steps, a step being about one look at a neighbour.
    pub fn meter(&self, work: u64) -> Meter<'_> {
        Meter { control: Some(self), left: work, until_check: 0, interrupted: false }
    }

    /// As [`Control::meter`], but even after a stop it allows a fraction of a millisecond. This is
    /// for the few short searches that decide what a stopped computation answers.
    pub fn meter_with_grace(&self, work: u64) -> Meter<'_> {
        Meter { until_check: GRACE_STEPS, ..self.meter(work) }
    }

    /// A gauge of how far a run is through `work` on its meter, or through the time now left. The
    /// clock counts only once it is clearly ahead, so that a run with time to spare is reproducible.
    pub fn progress_gauge(&self, work: u64) -> impl Fn(&Meter) -> f64 {
        let allowed = self.time_left();
        move |meter| {
            let by_time = allowed
                .zip(self.time_left())
                .map_or(0.0, |(all, left)| 1.0 - left.div_duration_f64(all));
            let by_work = 1.0 - meter.left() as f64 / work as f64;
            if by_time > by_work + CLOCK_LEAD { by_time } else { by_work }
        }
    }

    /// A meter that only the deadline or a cancel ends.
    pub fn unmetered(&self) -> Meter<'_> {
        self.meter(u64::MAX)
    }
}

/// Counts work rather than time, so that an untimed run is the same on every machine.
pub struct Meter<'a> {
    control: Option<&'a Control>,
    left: u64,
    until_check: u64,
    interrupted: bool,
}

const STEPS_BETWEEN_CHECKS: u64 = if cfg!(test) { 64 } else { 1 << 14 };

const CLOCK_LEAD: f64 = 0.05;

const GRACE_STEPS: u64 = 4 * STEPS_BETWEEN_CHECKS;

impl Meter<'_> {
    /// Runs a pass of near-linear time that has no use unless it ends, such as building a graph.
    /// Nothing stops it, so a search must take its meter from a [`Control`] instead.
    pub fn run_to_end<T>(pass: impl FnOnce(&mut Meter) -> Result<T, Stopped>) -> T {
        let mut meter =
            Meter { control: None, left: u64::MAX, until_check: u64::MAX, interrupted: false };
        pass(&mut meter).expect("nothing ends this meter")
    }

    /// A budget that nothing interrupts. Outside tests, every budget comes from a [`Control`].
    #[cfg(test)]
    pub fn of(work: u64) -> Meter<'static> {
        Meter { control: None, left: work, until_check: u64::MAX, interrupted: false }
    }

    /// Charges `work` steps, and says whether to go on.
    #[inline]
    pub fn spend(&mut self, work: usize) -> bool {
        self.left = self.left.saturating_sub(work as u64);
        self.until_check = self.until_check.saturating_sub(work as u64);
        if self.until_check == 0 {
            self.check();
        }
        self.left > 0
    }

    #[cold]
    fn check(&mut self) {
        self.until_check = STEPS_BETWEEN_CHECKS;
        if self.control.is_some_and(Control::stopped) {
            self.interrupted = true;
            self.left = 0;
        }
    }

    /// Runs `search` on a budget of its own, and then charges what it used, even if that overdraws.
    pub fn lend<T>(&mut self, work: u64, search: impl FnOnce(&mut Meter) -> T) -> T {
        let mut lent = Meter { left: if self.interrupted { 0 } else { work }, ..*self };
        let result = search(&mut lent);
        self.left = if lent.interrupted { 0 } else { self.left.saturating_sub(work - lent.left) };
        (self.until_check, self.interrupted) = (lent.until_check, lent.interrupted);
        result
    }

    /// As [`Meter::spend`], for use with `?`.
    #[inline]
    pub fn charge(&mut self, work: usize) -> Result<(), Stopped> {
        if self.spend(work) { Ok(()) } else { Err(Stopped) }
    }

    /// Runs `work` on a budget of its own, at most `most`, and charges what it spent.
    pub fn part<T>(&mut self, most: u64, work: impl FnOnce(&mut Meter) -> T) -> T {
        self.lend(most.min(self.left), work)
    }

    pub fn exhausted(&self) -> bool {
        self.left == 0
    }

    /// Whether the deadline or a cancel, rather than the budget, ended it.
    pub fn interrupted(&self) -> bool {
        self.interrupted
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    /// That `share` of the work that is left.
    pub fn share(&self, share: f64) -> u64 {
        (self.left as f64 * share) as u64
    }
}

/// A computation ran out of work or time, or was cancelled, before it had a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    #[test]
    fn a_cancel_ends_a_lent_meter_and_its_lender() {
        let control = Control::default();
        let mut meter = control.meter(100);
        meter.lend(u64::MAX, |lent| {
            assert!(lent.spend(1000));
            control.cancel();
            assert!(!lent.spend(STEPS_BETWEEN_CHECKS as usize));
        });
        assert!(meter.interrupted() && !meter.lend(1000, |lent| lent.spend(1)));
        let mut last = control.meter_with_grace(u64::MAX);
        assert!(last.spend(GRACE_STEPS as usize - 1) && !last.spend(1));
    }

    fn assert_takes_its_control(path: &Path) {
        if path.is_dir() {
            path.read_dir().unwrap().for_each(|own| assert_takes_its_control(&own.unwrap().path()));
        } else if !path.to_string_lossy().ends_with("tests.rs") {
            let text = std::fs::read_to_string(path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            assert!(!code.contains("Control::default"), "{}", path.display());
        }
    }

    /// A control of its own would let an algorithm outlast its request.
    #[test]
    fn no_algorithm_makes_a_control() {
        for folder in ["graph", "algo", "classes", "engine", "problems", "analysis", "drawing"] {
            assert_takes_its_control(
                &Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder),
            );
        }
    }
}
