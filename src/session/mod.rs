//! Named graphs, their versions, and solutions kept up to date.
//!
//! Everything here is a plain state machine with no threads of its own. Its owner asks what a step
//! will [`Cost`], takes it on a thread to suit, and runs full solves through a [`Host`].

mod checker;
mod document;
mod history;
mod kept;
mod lag;
mod place;
mod query;
mod run;
#[cfg(test)]
mod tests;
mod track;
mod view;
mod watch;

pub use checker::{Proposal, check};
pub use document::{Document, Refusal};
pub use history::Item;
pub use place::Place;
pub use query::{Answer, Failure, Listing, Query, Reply};
pub use run::{Finished, Host, Pace, Work};
pub use view::LIGHT_WORK;
pub use watch::{Ending, Readiness, Watcher};

/// What a step would mean for the thread that takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cost {
    /// About a millisecond at most.
    Light,
    /// In proportion to a large graph.
    Heavy,
    /// It cannot be taken until something else has finished.
    Blocked,
}

impl Cost {
    /// The cost of looking at this many vertices and edges.
    pub fn of(work: usize) -> Cost {
        if work <= LIGHT_WORK { Cost::Light } else { Cost::Heavy }
    }
}
