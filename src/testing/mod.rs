//! Oracles and generators for the unit tests. Nothing here shares logic with a solver.

pub mod optimum;
pub mod random;
