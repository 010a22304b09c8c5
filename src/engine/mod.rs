//! What every problem runs on. Nothing here names a problem.

pub mod ablation;
pub mod driver;
pub mod guarantee_prover;
mod guarantees;
pub mod incumbent;
mod infeasible;
pub mod linear;
pub mod live;
mod objective;
mod observer;
pub mod portfolio;
pub mod proof;
pub mod repair;
pub mod search;
mod settings;
mod solution;
mod start;
pub mod tuning;
mod work_account;

pub use guarantees::Guarantee;
pub use infeasible::{Cause, Infeasible};
pub use live::{LiveSolution, Repair, RepairTask, Repaired};
pub use objective::{Objective, Sense};
pub use observer::{Improvement, Observer};
pub use settings::Settings;
pub use solution::{Entry, NO_COLOR, Shape, Solution, Summary};
pub use start::{Given, Start};
pub use work_account::WorkAccount;
