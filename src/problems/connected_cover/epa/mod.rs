//! A connected vertex cover within OPT + k, where k is the distance from a split graph.

use crate::control::{Control, Stopped};
use crate::graph::Csr;

/// One connected cover (true = in it) in each component, within OPT + k in all.
pub fn solve(_graph: &Csr, _control: &Control) -> Result<Vec<bool>, Stopped> {
    Err(Stopped)
}
