//! What stands behind one graph name.

use super::Cost;
use super::document::Document;
use super::run::{Finished, Host};
use super::watch::Ending;

#[derive(Default)]
pub struct Place {
    pub current: Option<Document>,
    /// Dropped or replaced graphs. A solve answers for the version it was sent at, so each stays
    /// until its solves have returned.
    retired: Vec<Document>,
}

impl Place {
    /// Makes `document` the graph of this name, in place of any other.
    pub fn install(&mut self, mut document: Document, host: &dyn Host) {
        self.retire(Ending::Replaced);
        document.resume(host);
        self.current = Some(document);
    }

    pub fn retire(&mut self, ending: Ending) {
        if let Some(mut document) = self.current.take() {
            document.end_watches(ending);
            self.retired.push(document);
        }
    }

    pub fn is_vacant(&self) -> bool {
        self.current.is_none() && self.retired.is_empty()
    }

    fn documents(&mut self) -> impl Iterator<Item = &mut Document> {
        self.retired.iter_mut().chain(&mut self.current)
    }

    pub fn cost_to_finish(&mut self, finished: &Finished) -> Cost {
        self.documents().find_map(|graph| graph.cost_to_finish(finished)).unwrap_or(Cost::Heavy)
    }

    pub fn finish(&mut self, finished: Finished) {
        let owner = self.documents().find(|graph| graph.cost_to_finish(&finished).is_some());
        if let Some(document) = owner {
            document.finish(finished);
        }
    }

    /// The cost of [`Place::do_chore`], if there is one to do.
    pub fn cost_of_chore(&mut self) -> Option<Cost> {
        match self.retired.iter().find(|document| !document.is_solving()) {
            Some(spent) => Some(Cost::of(spent.head.size())),
            None => self.documents().find_map(Document::cost_to_catch_up),
        }
    }

    /// Frees a retired graph, or takes a step with queries that had to wait.
    pub fn do_chore(&mut self, host: &dyn Host) {
        match self.retired.iter().position(|document| !document.is_solving()) {
            Some(spent) => drop(self.retired.remove(spent)),
            None => drop(self.documents().any(|document| document.catch_up(host))),
        }
    }
}
