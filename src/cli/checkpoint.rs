//! Rewriting a timed solve's output as its answer improves, so that a killed job keeps its work.

use std::time::Duration;

use crate::api::{Answer, Error, PartialResults, SolveResult};

/// A solve that ends sooner than this writes its output only once.
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const PAUSE: Duration = Duration::from_secs(10);

/// Holds the function that writes a result.
pub struct Checkpoints<F>(pub F);

impl<F: Fn(&SolveResult) -> Result<(), Error> + Send + Sync> PartialResults for Checkpoints<F> {
    fn pauses(&self) -> (Duration, Duration) {
        (FIRST_PAUSE, PAUSE)
    }

    fn receive(&self, answer: Answer) {
        // The search goes on. If the cause lasts, writing the final result reports it.
        if let Err(error) = self.0(&answer.into()) {
            tracing::warn!(%error, "the best answer so far was not written");
        }
    }
}
