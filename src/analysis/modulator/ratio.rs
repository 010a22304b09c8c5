//! Modulators within a proved factor of the least.
//!
//! | class | factor | method |
//! |---|---|---|
//! | forest | 2 | `classes/forest.rs` |
//! | cluster, cocluster | 2 | `cluster_ratio.rs` |
//! | cograph | 4 | local ratio on P4 |
//! | split | 5 | local ratio on 2K2, C4 and C5 |

use super::cluster_ratio;
use crate::classes::cograph::Cotree;
use crate::classes::split::SplitPartition;
use crate::classes::{Class, forest};
use crate::control::{Meter, Stopped};
use crate::graph::{Csr, Weight};
use crate::problems::cover::epa::local_ratio::step_on_obstructions;

/// The factor that [`approximate`] promises, if there is one for `class`.
pub fn promised(class: Class) -> Option<Weight> {
    match class {
        Class::Forest | Class::Cluster | Class::Cocluster => Some(2),
        Class::Cograph => Some(4),
        Class::Split => Some(5),
        _ => None,
    }
}

/// The vertices that stay beside a modulator that is within the promised factor.
pub fn approximate(graph: &Csr, class: Class, meter: &mut Meter) -> Result<Vec<bool>, Stopped> {
    let weights_left = match class {
        Class::Forest => return forest::heavy_induced_forest(graph, meter),
        Class::Cluster | Class::Cocluster => {
            return cluster_ratio::within_twice(graph, class, meter);
        }
        Class::Cograph => step_on_obstructions(graph, &mut Cotree::new(graph), meter)?,
        Class::Split => step_on_obstructions(graph, &mut SplitPartition::new(graph), meter)?,
        _ => unreachable!("no factor is promised for {class:?}"),
    };
    Ok(weights_left.into_iter().map(|weight| weight > 0).collect())
}
