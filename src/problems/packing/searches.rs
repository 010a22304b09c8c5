//! The searches on a component, and their table.
//!
//! The fractional packing guides the walks too. It uses few triangles, and good packings are nearly
//! all made of those, so a second packing is rounded from it and walks on them alone.

use super::bound::{COARSE_STEP, Dual, Fractional, ONE, bound_of, repair, total};
use super::component::Component;
use super::exact::Exact;
use super::listing::Listing;
use super::solution::{Packing, Triangle};
use super::tuning::*;
use super::walk::walk;
use crate::control::{Meter, Stopped};
use crate::engine::search::{Outlook, Part, Prospect, Row, Search, Turn, share_if};
use crate::engine::tuning::{PASS_WORK, SMALL_GAP, shares};
use crate::graph::Weight;

/// In the order in which a round runs them.
pub fn table<'a>() -> Vec<Row<View<'a>>> {
    vec![
        Row::of::<Option<Fractional>>("fractional-packing").on_one_thread(),
        Row::of::<GuidedWalks>("guided-walks"),
        Row::of::<Walks>("walks"),
        Row::of::<Option<Exact>>("exact-packing").on_one_thread(),
    ]
}

/// One thread's view of a component.
pub struct View<'a> {
    component: &'a Component,
    /// Whether the duals have stopped falling.
    are_duals_settled: bool,
    /// The triangles that the fractional packing uses, and a packing of them.
    guided: Option<(Listing, Packing)>,
}

impl<'a> View<'a> {
    pub fn new(component: &'a Component) -> Self {
        View { component, are_duals_settled: false, guided: None }
    }
}

impl Part for View<'_> {
    fn size(&self) -> u64 {
        self.component.vertices.len() as u64
    }

    fn value_and_bound(&self) -> (Weight, Weight) {
        let (count, bound) = self.component.value_and_bound();
        (count as Weight, bound as Weight)
    }
}

/// Keeps its own packing, which drifts among equally large ones.
#[derive(Default)]
struct Walks(Option<Packing>);

impl Search<View<'_>> for Walks {
    fn share(&self, _: &View, _: Outlook) -> f64 {
        shares::MODERATE
    }

    fn run(&mut self, View { component, .. }: &mut View, turn: &mut Turn) -> Prospect {
        let packing = self.0.get_or_insert_with(|| component.best().packing.clone());
        packing.adopt_gains(&component.best().packing);
        let (_, bound) = component.value_and_bound();
        turn.metered(|rng, meter| walk(&component.listing, packing, bound, rng, meter));
        component.offer(packing);
        Prospect::Unknown
    }
}

#[derive(Default)]
struct GuidedWalks;

impl Search<View<'_>> for GuidedWalks {
    fn share(&self, part: &View, _: Outlook) -> f64 {
        share_if(part.guided.is_some(), shares::MODERATE)
    }

    fn run(&mut self, View { component, guided, .. }: &mut View, turn: &mut Turn) -> Prospect {
        if let Some((support, packing)) = guided {
            let (_, bound) = component.value_and_bound();
            turn.metered(|rng, meter| walk(support, packing, bound, rng, meter));
            component.offer(packing);
        }
        Prospect::Unknown
    }
}

impl Search<View<'_>> for Option<Fractional> {
    fn share(&self, part: &View, _: Outlook) -> f64 {
        if part.are_duals_settled { shares::BASIC } else { shares::MAJOR }
    }

    fn least_work(&self, part: &View) -> u64 {
        PASS_WORK.of(part.component.listing.triangles.len() as u64)
    }

    fn run(&mut self, part: &mut View, turn: &mut Turn) -> Prospect {
        let listing = &part.component.listing;
        let fractional = self.get_or_insert_with(|| Fractional::new(listing));
        turn.metered(|_, meter| while fractional.round(&listing.triangles, meter).is_ok() {});
        // A turn that is stopped here offers nothing.
        let _ = part.round(fractional, turn.meter);
        Prospect::Unknown
    }
}

impl View<'_> {
    /// Rounds `fractional` to duals for the bound, and to a packing for the guided walks.
    fn round(&mut self, fractional: &Fractional, meter: &mut Meter) -> Result<(), Stopped> {
        let listing = &self.component.listing;
        self.are_duals_settled = true;
        for step in [COARSE_STEP, 1] {
            meter.charge(6 * listing.triangles.len())?;
            let mut duals: Vec<Dual> = fractional.iterate.rounded(step).collect();
            repair(listing, &mut duals, |_| true);
            let mut best = self.component.best();
            let (old, new) = (total(&best.duals), total(&duals));
            if new < old {
                (best.bound, best.duals) = (best.bound.min(bound_of(new)), duals);
                let gap = best.bound.saturating_sub(best.packing.count()) as u64;
                self.are_duals_settled &= old - new <= u64::from(ONE) * gap / SETTLED_GAP_DIVISOR;
            }
        }
        let amounts = listing.triangles.iter().zip(&fractional.amounts);
        let mut support: Vec<_> = amounts.filter(|&(_, &amount)| amount > 0.0).collect();
        meter.charge(16 * support.len())?;
        support.sort_unstable_by(|a, b| b.1.total_cmp(a.1));
        let support: Vec<Triangle> = support.into_iter().map(|(&triangle, _)| triangle).collect();
        let mut packing = Packing::of(listing.vertex_count(), []);
        support.iter().for_each(|&triangle| packing.insert_if_free(triangle));
        self.guided = Some((Listing::new(listing.vertex_count(), support, meter)?, packing));
        Ok(())
    }
}

/// Asks whether the bound can be reached, and lowers it if not.
impl Search<View<'_>> for Option<Exact> {
    fn share(&self, part: &View, _: Outlook) -> f64 {
        let (count, bound) = part.component.value_and_bound();
        match (part.are_duals_settled, bound - count <= SMALL_GAP as usize) {
            (true, true) => shares::MAJOR,
            (false, false) => 0.0,
            _ => shares::BASIC,
        }
    }

    fn run(&mut self, part: &mut View, turn: &mut Turn) -> Prospect {
        // Better duals rule out more triangles, which is worth a new start.
        self.take_if(|_| !part.are_duals_settled);
        // Running out of work is no failure, as the next turn resumes.
        let _ = turn.metered(|_, meter| search_exactly(self, part.component, meter));
        Prospect::Unknown
    }
}

fn search_exactly(
    search: &mut Option<Exact>,
    component: &Component,
    meter: &mut Meter,
) -> Result<(), Stopped> {
    while let (count, bound) = component.value_and_bound()
        && count < bound
    {
        let exact = match search {
            Some(exact) if exact.target == bound => exact,
            _ => {
                let duals = component.best().duals.clone();
                search.insert(Exact::new(&component.listing, duals, bound, meter)?)
            }
        };
        match exact.run(meter)? {
            Some(triangles) => component.offer(&Packing::of(component.vertices.len(), triangles)),
            None => component.offer_bound(bound - 1),
        }
    }
    Ok(())
}
