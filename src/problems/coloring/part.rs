//! What one thread's searches work on. The whole graph is a single part, and they share its cores.

use super::bound::question::Question;
use super::candidate::Context;
use super::dense::DenseCore;
use super::search::Attempt;
use crate::engine::search::Part;
use crate::graph::Weight;

pub struct Whole<'a> {
    pub context: Context<'a>,
    /// For the searches that look for a colouring with one colour fewer than the best.
    pub attempt: Option<Attempt<'a>>,
    /// For those that ask whether the bound is enough colours.
    pub question: Option<Question<'a>>,
    pub dense: Option<DenseCore<'a>>,
}

impl<'a> Whole<'a> {
    pub fn new(context: Context<'a>) -> Self {
        Whole { context, attempt: None, question: None, dense: DenseCore::new(&context) }
    }
}

impl Part for Whole<'_> {
    fn size(&self) -> u64 {
        1 + self.context.degeneracy.core(self.context.bound() as usize).len() as u64
    }

    fn value_and_bound(&self) -> (Weight, Weight) {
        self.context.incumbent.value_and_bound()
    }
}
