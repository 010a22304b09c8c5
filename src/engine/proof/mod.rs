//! The steps of a certificate, and where a problem's prover collects them.

pub mod obstructions;
pub mod prover;
pub mod step;
pub mod tuning;
