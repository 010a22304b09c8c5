//! Passing on each better solution while a solve goes on.

use std::sync::Arc;

use super::Solution;
use crate::graph::Weight;

/// A valid solution that respects the pins, with its value and a true bound.
pub struct Improvement {
    pub solution: Solution,
    pub value: Weight,
    pub bound: Weight,
}

/// Is told of the first solution and of each better one, in order. It is called with the incumbent
/// locked, so it must return at once.
#[derive(Clone)]
pub struct Observer(pub Arc<dyn Fn(Improvement) + Send + Sync>);

impl std::fmt::Debug for Observer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Observer")
    }
}
