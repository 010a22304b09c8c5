//! 2 OPT + k - 1 colours, where k is the distance from a cochordal graph. O(n + m).
//!
//! The paper's algorithm is the one for cographs, with the same departure here. A maximal
//! independent set of a cochordal graph either is a class of an optimal colouring, or splits a
//! component of the complement. There can be OPT of the first kind and OPT - 1 of the second.

pub use super::cograph::color;
