//! Complete searches: they find a colouring with a given number of colours, or prove that none exists.

pub mod backtracking;
pub mod cubes;
pub mod domination;
pub mod sat;
