//! Shares work or time among the classes, in rounds of growing length.

use super::budget::Budget;
use super::by_cover::{self, Covers};
use super::greedy::{Findings, grows_within_subclass, needs_tests};
use super::search::Search;
use super::two_copies::TwoCopies;
use super::{Report, tuning};
use crate::algo::graph_size;
use crate::classes::Class;
use crate::control::{Control, Stopped};
use crate::graph::{Adjacency, Csr, Weight};
use crate::problems::cover::sets;

pub struct Rounds<'a, 'b> {
    graph: &'a Csr,
    classes: &'b mut [Findings<'a>],
    /// One for each of `classes`, from its first round on.
    searches: Vec<Option<Search>>,
    covers: Option<Covers>,
    split: Option<TwoCopies>,
    /// No (P3 + K1)-free subgraph is heavier, unless it is a cluster graph.
    heaviest_p3k1_free: Weight,
    report: Report<'b>,
}

impl<'a, 'b> Rounds<'a, 'b> {
    pub fn new(graph: &'a Csr, classes: &'b mut [Findings<'a>], report: Report<'b>) -> Self {
        let searches = classes.iter().map(|_| None).collect();
        Rounds {
            graph,
            classes,
            searches,
            covers: None,
            split: None,
            heaviest_p3k1_free: Weight::MAX,
            report,
        }
    }

    /// Gives each class a fixed amount of work. Its modulator does not depend on the other classes.
    pub fn run_fixed(&mut self, control: &Control) -> Result<(), Stopped> {
        self.prepare(control)?;
        let size = graph_size(self.graph);
        let mut left = tuning::FIXED_WORK.of(size).min(tuning::MAX_FIXED_WORK.of(size));
        left += if self.is_small() { tuning::SMALL_WORK } else { 0 };
        // The solver for covers keeps to a given amount of work only in its first round.
        self.search_covers(Budget::Work(left), control)?;
        if let Some(at) = self.position_of(Class::Split).filter(|_| self.is_small()) {
            self.search_two_copies(at, Budget::Work(left), control);
        }
        let mut work = tuning::FIRST_ROUND_WORK.of(size);
        while left > 0 && self.open_shares() > 0.0 {
            let next = (work as f64 * tuning::ROUND_GROWTH) as u64;
            let spent = if left < work + next { left } else { work };
            self.round(Budget::Work(spent), control)?;
            (left, work) = (left - spent, next);
        }
        self.share_between_classes(false);
        Ok(())
    }

    /// Goes on until the deadline, or until no open class has a search that could narrow it.
    pub fn run_timed(&mut self, control: &Control) -> Result<(), Stopped> {
        self.prepare(control)?;
        let work = tuning::FIRST_ROUND_WORK.of(graph_size(self.graph));
        let mut length = tuning::STEP_TIME.mul_f64(work as f64);
        while let (Some(left), shares @ 0.01..) = (control.time_left(), self.open_shares()) {
            let all_that_is_left = left.div_f64(shares);
            let is_last = all_that_is_left < length.mul_f64(tuning::ROUND_GROWTH);
            let budget = Budget::Time(if is_last { all_that_is_left } else { length });
            let has_searched_covers = self.search_covers(budget, control)?;
            let has_searched = self.round(budget, control);
            if has_searched.is_err() {
                // A stopped round may not have come to this class, which is the last.
                self.learn_from_cluster(control);
            }
            self.share_between_classes(true);
            if !has_searched? && !has_searched_covers {
                break;
            }
            length = length.mul_f64(tuning::ROUND_GROWTH).min(tuning::LONGEST_ROUND);
        }
        Ok(())
    }

    fn prepare(&mut self, control: &Control) -> Result<(), Stopped> {
        check(control)?;
        if self.position_of(Class::P3k1Free).is_some() {
            self.heaviest_p3k1_free = by_cover::heaviest_p3k1_free(self.graph, control)?;
        }
        Ok(())
    }

    /// Where `class` stands in the list, if its bracket is open.
    fn position_of(&self, class: Class) -> Option<usize> {
        self.classes.iter().position(|found| found.class == class && !found.best.is_closed())
    }

    /// How many full budgets a round takes.
    fn open_shares(&self) -> f64 {
        let open = self.classes.iter().filter(|found| !found.best.is_closed());
        open.map(|found| self.share_of(found.class)).sum::<f64>() + f64::from(self.needs_covers())
    }

    fn share_of(&self, class: Class) -> f64 {
        let (n, m) = (self.graph.vertex_count(), self.graph.edge_count());
        let is_sparse = 8 * m < n * n && !self.is_small();
        match class {
            Class::Split if is_sparse => 2.0 * tuning::MINOR_SHARE,
            _ if is_sparse && !class.allows_unions() => tuning::MINOR_SHARE,
            _ => 1.0,
        }
    }

    fn is_small(&self) -> bool {
        self.graph.vertex_count() <= tuning::SMALL_VERTICES
    }

    fn needs_covers(&self) -> bool {
        let mut open = self.classes.iter().filter(|found| !found.best.is_closed());
        open.any(|found| by_cover::CLASSES.contains(&found.class))
            && self.covers.as_ref().is_none_or(|covers| !covers.is_solved())
    }

    /// Says whether any class needed it.
    fn search_covers(&mut self, budget: Budget, control: &Control) -> Result<bool, Stopped> {
        check(control)?;
        if !self.needs_covers() {
            return Ok(false);
        }
        let covers = self.covers.take().map_or_else(|| Covers::new(self.graph, control), Ok)?;
        let covers = self.covers.insert(covers);
        covers.round(self.graph, budget, control);
        for found in self.classes.iter_mut().filter(|found| !found.best.is_closed()) {
            if by_cover::CLASSES.contains(&found.class) {
                found.best.raise(covers.lower_bound(self.graph, found.class));
                found.grow(covers.favourites(found.class), control);
            }
        }
        Ok(true)
    }

    /// Says whether any search ran.
    fn round(&mut self, budget: Budget, control: &Control) -> Result<bool, Stopped> {
        let (mut has_searched, mut shares_left) =
            (false, self.open_shares() - f64::from(self.needs_covers()));
        for at in 0..self.classes.len() {
            let class = self.classes[at].class;
            if !self.classes[at].best.is_closed() {
                check(control)?;
                (self.report)(class, &self.classes[at].best);
                // If earlier classes ran over, the others share what is left.
                let share = self.share_of(class);
                let mut budget =
                    budget.times(share).within(&control.share(share / shares_left.max(share)));
                shares_left -= share;
                let has_own_search =
                    share == 1.0 || self.graph.vertex_count() <= tuning::MAX_MINOR_SEARCH_VERTICES;
                if class == Class::P3k1Free {
                    self.learn_from_cluster(control);
                } else if class == Class::Split && control.is_timed() {
                    budget = budget.times(if has_own_search { 0.5 } else { 1.0 });
                    has_searched |= self.search_two_copies(at, budget, control);
                }
                if has_own_search {
                    self.search(at, budget, control);
                }
                has_searched |= has_own_search;
                (self.report)(class, &self.classes[at].best);
            }
        }
        Ok(has_searched)
    }

    /// Says whether the copies for a split graph were small enough to search.
    fn search_two_copies(&mut self, at: usize, budget: Budget, control: &Control) -> bool {
        let (graph, found) = (self.graph, &mut self.classes[at]);
        let (limited, work) = budget.start(control);
        if let (None, Some(covers)) = (&self.split, &self.covers) {
            let known = graph.total_weight() - found.best.upper;
            self.split = TwoCopies::for_split(graph, known, covers.max_independent, &limited);
        }
        let Some(search) = &mut self.split else { return limited.stopped() };
        let (lower, kept) = search.round(graph, work, &limited);
        found.offer(&kept, false);
        found.best.raise(lower);
        true
    }

    fn search(&mut self, at: usize, mut budget: Budget, control: &Control) {
        let found = &mut self.classes[at];
        if control.is_timed() && grows_within_subclass(found.class) && !found.is_minimal() {
            budget = budget.times(0.5);
            found.make_minimal(&budget.start(control).0);
        }
        if found.best.is_closed() {
            return;
        }
        // With fixed work, a modulator that the search changed could not be made minimal again.
        let only_bounds = needs_tests(found.class)
            && !control.is_timed()
            && graph_size(self.graph) > tuning::MAX_CHEAPLY_TESTED_SIZE;
        let search = self.searches[at].get_or_insert_with(|| Search::new(found));
        let (lower, kept) = search.round(&found.best, budget, !only_bounds, control);
        if !only_bounds {
            found.offer(&kept, false);
        }
        found.best.raise(lower);
    }

    /// On a sparse graph, the heaviest (P3 + K1)-free subgraph is the heaviest cluster graph.
    fn learn_from_cluster(&mut self, control: &Control) {
        let Some(at) = self.position_of(Class::P3k1Free) else { return };
        let other = self.heaviest_p3k1_free;
        let cluster = self.classes.iter().find(|found| found.class == Class::Cluster);
        let cluster = cluster.expect("it is analysed with this class").best.clone();
        let found = &mut self.classes[at];
        found.grow(sets::members(&cluster.kept), control);
        found.best.raise(cluster.lower.min(self.graph.total_weight().saturating_sub(other)));
    }

    /// A member of a class is one of each wider class, whose k is thus no larger.
    fn share_between_classes(&mut self, with_members: bool) {
        let count = self.classes.len();
        for pair in (0..count).flat_map(|a| (0..count).map(move |b| [a, b])) {
            if let Ok([narrow, wide]) = self.classes.get_disjoint_mut(pair)
                && narrow.class.is_within(wide.class)
            {
                if with_members {
                    wide.offer(&narrow.best.kept, false);
                }
                narrow.best.raise(wide.best.lower);
            }
        }
    }
}

fn check(control: &Control) -> Result<(), Stopped> {
    if control.stopped() { Err(Stopped) } else { Ok(()) }
}
