//! Goes on with the structions that the default solve had no work for. They empty many meshes, and
//! where they only shrink one, its new kernel gets a search of its own.

use super::KernelSearch;
use super::component::Component;
use super::reduced::Reduced;
use crate::engine::search::{Outlook, Part, Prospect, Search, Turn, share_if};
use crate::engine::tuning::{STAGE_SHARE, shares};
use crate::graph::Adjacency;
use crate::problems::cover::reduce::Kernel;

#[derive(Default)]
pub struct FurtherStructions {
    is_tried: bool,
    search: Option<KernelSearch>,
}

impl Search<Component> for FurtherStructions {
    fn share(&self, part: &Component, outlook: Outlook) -> f64 {
        let is_wanted = part.shared.wants_structions && outlook.is_open_ended && !self.is_tried;
        share_if(is_wanted || self.search.is_some(), shares::LEADING)
    }

    fn run(&mut self, part: &mut Component, turn: &mut Turn) -> Prospect {
        let graph = &part.shared.graph;
        if !std::mem::replace(&mut self.is_tried, true) {
            let (mut kernel, work) = (Kernel::new(graph), STAGE_SHARE * turn.outlook.work_left);
            let has_equal_weights = graph.has_equal_weights();
            turn.meter.part(work as u64, |meter| kernel.try_structions(has_equal_weights, meter));
            let reduced = (kernel.vertex_count() < graph.vertex_count())
                .then(|| Reduced::split(kernel, false, turn.control));
            self.search = reduced.flatten().map(|own| KernelSearch::on(own, turn.rng.u64(..)));
        }
        let Some(search) = &mut self.search else { return Prospect::Poor };
        search.take_turn(turn);
        let (found, upper_bound) = search.result();
        turn.meter.spend(part.size() as usize);
        part.best.merge(graph, &found.set, turn.meter);
        part.offer_upper_bound(upper_bound);
        Prospect::Unknown
    }
}
