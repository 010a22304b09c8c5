//! Lower bounds on the number of colours: cliques, joins, Mycielski subgraphs, and complete searches.

pub mod clique;
pub mod join;
pub mod mycielski;
pub mod question;
