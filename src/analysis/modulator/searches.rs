//! Narrows the brackets of several classes. Each class is a part of the portfolio.

use std::cell::RefCell;

use super::by_cover::{self, Covers};
use super::greedy::{Findings, grows_within_subclass, needs_tests};
use super::pieces::Pieces;
use super::two_copies::TwoCopies;
use super::{Report, tuning};
use crate::algo::graph_size;
use crate::classes::Class;
use crate::control::{Control, Stopped};
use crate::engine::portfolio::{Budget, Portfolio};
use crate::engine::search::{Outlook, Part, Prospect, Row, Search, Turn, share_if};
use crate::engine::tuning::{SMALL_COMPONENT, shares};
use crate::graph::{Adjacency, Csr, Weight};
use crate::problems::cover::sets;

/// In the order in which a round runs them.
fn table<'a, 'g>() -> Vec<Row<OneClass<'a, 'g>>> {
    vec![
        Row::of::<CoverBound>("cover-bound"),
        Row::of::<SplitCopies>("split-copies"),
        Row::of::<Minimizing>("minimizing"),
        Row::of::<Option<Pieces>>("pieces"),
    ]
}

#[derive(Clone, Copy)]
struct OneClass<'a, 'g> {
    graph: &'g Csr,
    class: Class,
    found: &'a RefCell<Findings<'g>>,
    /// Shared by the classes that it bounds.
    covers: Option<&'a RefCell<Covers>>,
    report: Report<'a>,
}

/// Searches until the deadline, or else gives each class a fixed amount of work, so that its
/// modulator does not depend on the other classes.
pub fn narrow(
    graph: &Csr,
    all: &[RefCell<Findings>],
    until_deadline: bool,
    control: &Control,
    report: Report,
) -> Result<(), Stopped> {
    control.unmetered().charge(1)?;
    let is_open = |class| {
        all.iter().map(RefCell::borrow).any(|own| own.class == class && !own.best.is_closed())
    };
    let covers = by_cover::CLASSES.into_iter().any(is_open).then(|| Covers::new(graph, control));
    let covers = covers.transpose()?.map(RefCell::new);
    let heaviest = is_open(Class::P3k1Free).then(|| by_cover::heaviest_p3k1_free(graph, control));
    let heaviest = heaviest.transpose()?;
    let learn = || heaviest.into_iter().for_each(|own| learn_from_cluster(all, own, control));
    let parts = all.iter().map(|found| {
        let Findings { graph, class, .. } = *found.borrow();
        let covers = covers.as_ref().filter(|_| by_cover::CLASSES.contains(&class));
        OneClass { graph, class, found, covers, report }
    });
    if until_deadline {
        Portfolio::new(table(), parts, 0).run_until_stopped(control, || {
            learn();
            share_between_classes(all, true);
        });
        return Ok(());
    }
    let [usual, most] =
        [tuning::FIXED_WORK, tuning::MAX_FIXED_WORK].map(|own| own.of(graph_size(graph)));
    let work = if is_small(graph) { most } else { usual.min(most) };
    if let Some(covers) = &covers {
        covers.borrow_mut().improve(graph, control, |own| own.run(Budget::whole(work), control));
    }
    for part in parts {
        if part.class == Class::P3k1Free {
            learn();
        }
        Portfolio::new(table(), [part], 0).run(Budget::whole(work), control);
    }
    share_between_classes(all, false);
    Ok(())
}

fn is_small(graph: &Csr) -> bool {
    graph.vertex_count() <= SMALL_COMPONENT
}

impl OneClass<'_, '_> {
    /// On a sparse graph, the classes that are not closed under unions take their bounds from a
    /// cover or from another class.
    fn has_own_search(&self) -> bool {
        let (n, m) = (self.graph.vertex_count() as u64, self.graph.edge_count() as u64);
        self.class.allows_unions() || n * n / 2 <= tuning::MAX_SEARCHED_PAIRS.of(m)
    }
}

impl Part for OneClass<'_, '_> {
    fn size(&self) -> u64 {
        // The classes that only continue the same search for a cover count as one.
        let sharing = if self.has_own_search() { 1 } else { by_cover::CLASSES.len() };
        graph_size(self.graph).div_ceil(sharing as u64)
    }

    fn value_and_bound(&self) -> (Weight, Weight) {
        let best = &self.found.borrow().best;
        (best.upper, best.lower)
    }

    fn exchange(&mut self, _: &Control) {
        (self.report)(self.class, &self.found.borrow().best);
    }
}

/// Takes a bound and a member from the search for a cover. With a deadline it continues that search.
#[derive(Default)]
struct CoverBound {
    is_final: bool,
}

impl Search<OneClass<'_, '_>> for CoverBound {
    fn share(&self, part: &OneClass, _: Outlook) -> f64 {
        share_if(part.covers.is_some() && !self.is_final, shares::MAJOR)
    }

    fn run(&mut self, part: &mut OneClass, turn: &mut Turn) -> Prospect {
        let Some(mut covers) = part.covers.map(RefCell::borrow_mut) else { return Prospect::Poor };
        if turn.outlook.is_open_ended {
            covers.improve(part.graph, turn.control, |search| search.take_turn(turn));
        }
        self.is_final = covers.is_solved() || !turn.outlook.is_open_ended;
        let mut found = part.found.borrow_mut();
        found.best.raise(covers.lower_bound(part.graph, part.class));
        found.grow(covers.preferred(part.class), turn.control);
        Prospect::Unknown
    }
}

#[derive(Default)]
struct SplitCopies {
    copies: Option<TwoCopies>,
    /// The bracket for which the copies were last found to be too large.
    refused: Option<(Weight, Weight)>,
}

impl Search<OneClass<'_, '_>> for SplitCopies {
    fn share(&self, part: &OneClass, outlook: Outlook) -> f64 {
        let applies = part.class == Class::Split && (outlook.is_open_ended || is_small(part.graph));
        share_if(applies && self.refused != Some(part.value_and_bound()), shares::MAJOR)
    }

    fn run(&mut self, part: &mut OneClass, turn: &mut Turn) -> Prospect {
        if let (None, Some(covers)) = (&self.copies, part.covers) {
            let known = part.graph.total_weight() - part.found.borrow().best.upper;
            let independent = covers.borrow().max_independent;
            self.copies = TwoCopies::for_split(part.graph, known, independent, turn.control);
        }
        let Some(copies) = &mut self.copies else {
            self.refused = Some(part.value_and_bound());
            return Prospect::Unknown;
        };
        copies.search.take_turn(turn);
        let (mut found, (lower, kept)) = (part.found.borrow_mut(), copies.result(part.graph));
        found.offer(&kept, false);
        found.best.raise(lower);
        Prospect::Unknown
    }
}

/// Where one pass leaves many needless vertices, a timed analysis removes them as it goes.
#[derive(Default)]
struct Minimizing;

impl Search<OneClass<'_, '_>> for Minimizing {
    fn share(&self, part: &OneClass, outlook: Outlook) -> f64 {
        let is_needed = grows_within_subclass(part.class) && !part.found.borrow().is_minimal();
        share_if(is_needed && outlook.is_open_ended, shares::MAJOR)
    }

    fn run(&mut self, part: &mut OneClass, turn: &mut Turn) -> Prospect {
        turn.metered(|_, meter| part.found.borrow_mut().test_untested(u64::MAX, meter));
        Prospect::Unknown
    }
}

impl Search<OneClass<'_, '_>> for Option<Pieces> {
    fn share(&self, part: &OneClass, _: Outlook) -> f64 {
        share_if(part.has_own_search(), shares::MAJOR)
    }

    fn least_work(&self, part: &OneClass) -> u64 {
        part.size()
    }

    fn run(&mut self, part: &mut OneClass, turn: &mut Turn) -> Prospect {
        // With fixed work, a modulator that the search changed could not be made minimal again.
        let only_bounds = needs_tests(part.class)
            && !turn.outlook.is_open_ended
            && graph_size(part.graph) > tuning::MAX_CHEAPLY_TESTED_SIZE;
        let mut found = part.found.borrow_mut();
        let pieces = self.get_or_insert_with(|| Pieces::new(&found, !only_bounds, turn));
        let (lower, kept) = pieces.take_turn(&found.best, turn);
        if !only_bounds {
            found.offer(&kept, false);
        }
        found.best.raise(lower);
        Prospect::Unknown
    }
}

/// On a sparse graph, the heaviest (P3 + K1)-free subgraph is the heaviest cluster graph: no other
/// weighs more than `heaviest_other`.
fn learn_from_cluster(all: &[RefCell<Findings>], heaviest_other: Weight, control: &Control) {
    let [cluster, found] = [Class::Cluster, Class::P3k1Free].map(|class| {
        all.iter().find(|own| own.borrow().class == class).expect("both are analysed")
    });
    let (cluster, mut found) = (&cluster.borrow().best, found.borrow_mut());
    found.grow(sets::members(&cluster.kept), control);
    let other = found.graph.total_weight().saturating_sub(heaviest_other);
    found.best.raise(cluster.lower.min(other));
}

/// A member of a class is one of each wider class, whose k is thus no larger.
fn share_between_classes(all: &[RefCell<Findings>], with_members: bool) {
    for (narrow, wide) in all.iter().flat_map(|narrow| all.iter().map(move |wide| (narrow, wide))) {
        if let (mut narrow, Ok(mut wide)) = (narrow.borrow_mut(), wide.try_borrow_mut())
            && narrow.class.is_within(wide.class)
        {
            if with_members {
                wide.offer(&narrow.best.kept, false);
            }
            narrow.best.raise(wide.best.lower);
        }
    }
}
