//! The option `edgeCost`: the column or attribute that holds each edge's cost.

use super::ReadError;
use super::condition::{MAX_LISTED, is_value_name, unknown_column};
use super::context::ParseContext;
use super::error::{bail, excerpt};
use super::words::{self, Spelling, is_missing};
use crate::graph::Vertex;
use crate::message::message;

/// Looks for the costs in a file. It remembers what it met, so as to report a misspelt name.
#[derive(Default)]
pub(super) struct CostColumn<'a> {
    pub wanted: Option<&'a str>,
    pub is_met: bool,
    spelling: Spelling,
    others: Vec<String>,
}

impl<'a> CostColumn<'a> {
    pub fn new(wanted: Option<&'a str>) -> Self {
        CostColumn { wanted, ..CostColumn::default() }
    }

    /// Whether the edge attribute `name` holds the cost.
    pub fn is(&mut self, name: &str) -> bool {
        let Some(wanted) = self.wanted else { return false };
        let matches = self.spelling.matches(wanted, name);
        self.is_met |= matches;
        if !self.is_met
            && self.others.len() <= MAX_LISTED
            && self.others.iter().all(|it| it != name)
        {
            self.others.push(name.into());
        }
        matches
    }

    /// The cost of an edge or entry whose only attribute is this `value`.
    #[inline]
    pub fn of_value<T>(&mut self, value: Option<T>) -> Option<T> {
        let wanted = self.wanted?;
        value.filter(|_| self.is(if is_value_name(wanted) { wanted } else { "value" }))
    }

    /// Refuses a name that no edge had.
    pub fn finish(&self, has_edges: bool) -> Result<(), ReadError> {
        let Some(wanted) = self.wanted.filter(|_| has_edges && !self.is_met) else { return Ok(()) };
        let known = self.others.iter().map(String::as_str);
        Err(ReadError::Unsupported(unknown_column(message!("{EDGE_COST}"), wanted, known)))
    }
}

impl ParseContext<'_> {
    /// Adds an edge. It has no cost of its own if `cost` is blank or a missing value.
    #[inline]
    pub fn edge(&mut self, u: Vertex, v: Vertex, cost: Option<&str>) -> Result<(), ReadError> {
        let Some(word) = cost.map(str::trim).filter(|it| !it.is_empty() && !is_missing(it)) else {
            return Ok(self.builder.edge(u, v)?);
        };
        let Some(cost) = words::number(word)? else {
            bail!(
                "the cost {} is not a number; correct it, or choose another {EDGE_COST}",
                excerpt(word)
            )
        };
        Ok(self.builder.edge_with_cost(u, v, cost)?)
    }
}
