//! What holds for the solves of every problem.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::{Algorithm, Task, solve};
use crate::control::Control;
use crate::testing::random;

#[test]
fn a_timed_solve_passes_through_the_default_answer() {
    random::cases(2, |rng| {
        let snapshot = random::snapshot(&random::gnp(rng, 160, 0.12));
        for problem in random::plain_problems() {
            let task =
                Task { threads: 2, seed: rng.u64(..), ..Task::new(problem, Algorithm::Auto) };
            let default = solve(&snapshot, &task, &Control::default()).unwrap().summary;
            let far =
                Control::default().with_deadline(Instant::now() + Duration::from_secs(1 << 20));
            let (stopper, reached) = (far.clone(), Arc::new(Mutex::new(None)));
            let first = reached.clone();
            let control = far.with_sink(move |progress| {
                if progress.phase == "searching on" {
                    first.lock().unwrap().get_or_insert((progress.best, progress.bound));
                    stopper.cancel();
                }
            });
            let timed = solve(&snapshot, &task, &control).unwrap().summary;
            let reached = reached.lock().unwrap().unwrap_or((Some(timed.value), Some(timed.bound)));
            assert_eq!(reached, (Some(default.value), Some(default.bound)), "{problem:?}");
        }
    });
}
