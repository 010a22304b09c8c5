//! What a [`Portfolio`](super::portfolio::Portfolio) asks of a search, and of what it searches.

use fastrand::Rng;

use crate::control::{Control, Meter};
use crate::graph::Weight;

/// An independent piece of a problem, as one thread's searches see it.
pub trait Part {
    /// A round's work is divided among the parts in proportion to this.
    fn size(&self) -> u64;

    /// The part is solved once the two are equal.
    fn value_and_bound(&self) -> (Weight, Weight);

    /// Shares results with the other threads. It is called around every turn.
    fn exchange(&mut self, _control: &Control) {}
}

/// A way to improve the value or the bound of a part. It keeps its state between turns.
pub trait Search<P> {
    /// Its claim on the effort beside the other searches of its table, before gains are measured.
    /// Zero means that it does not apply now.
    fn share(&self, part: &P, outlook: Outlook) -> f64;

    /// The shortest turn that is of any use. The portfolio saves up for it.
    fn least_work(&self, _part: &P) -> u64 {
        0
    }

    fn run(&mut self, part: &mut P, turn: &mut Turn) -> Prospect;
}

/// How much longer the whole search goes on.
#[derive(Clone, Copy)]
pub struct Outlook {
    pub work_left: f64,
    /// Whether it goes on until it is stopped, rather than for a fixed amount of work.
    pub is_open_ended: bool,
}

pub struct Turn<'a, 'c> {
    /// The work that the search is granted. What it spends beyond that comes off its next turns.
    pub work: u64,
    pub outlook: Outlook,
    pub rng: &'a mut Rng,
    /// Ends only with the whole search.
    pub meter: &'a mut Meter<'c>,
    pub control: &'a Control,
    /// The fraction of what remains of the round that this turn stands for.
    pub share: f64,
}

impl Turn<'_, '_> {
    /// A control that also ends with the turn's share of the time. It is for searches that must
    /// bring themselves to an end, as annealing must cool, and whose work may not fit the time.
    pub fn paced_control(&self) -> Control {
        self.control.share(self.share)
    }

    /// Runs `search` on a meter that ends with the granted work.
    pub fn metered<T>(&mut self, search: impl FnOnce(&mut Rng, &mut Meter) -> T) -> T {
        self.meter.part(self.work, |meter| search(self.rng, meter))
    }
}

/// What a search knows of its future, beyond the gain that the portfolio measures.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Prospect {
    #[default]
    Unknown,
    /// It is making progress that the value and the bound do not show yet.
    Good,
    /// It has stalled.
    Poor,
    /// It expects to complete a proof with about this much more work.
    ProofIn(f64),
}

/// A row in a problem's table of searches.
pub struct Row<P> {
    /// The name in logs and ablations.
    pub name: &'static str,
    pub new: fn() -> Box<dyn Search<P>>,
    /// Whether a second copy would only repeat the work of the first.
    pub is_for_one_thread: bool,
}

impl<P> Row<P> {
    pub fn of<S: Search<P> + Default + 'static>(name: &'static str) -> Self {
        Row { name, new: || Box::new(S::default()), is_for_one_thread: false }
    }

    pub fn on_one_thread(self) -> Self {
        Row { is_for_one_thread: true, ..self }
    }
}

/// `share` if a search `applies`, and otherwise zero.
pub fn share_if(applies: bool, share: f64) -> f64 {
    if applies { share } else { 0.0 }
}
