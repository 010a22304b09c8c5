//! The exact search, one root at a time. Each root first gets a short visit, which settles most and
//! finds a good clique early. Those that are left are searched to the end, the highest bound first,
//! so that the bound on the whole graph falls as the search goes. Threads take different roots.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::searches::Piece;
use super::tuning::FIRST_VISIT_WORK;
use crate::algo::clique::{Earlier, Subgraph};
use crate::algo::independent_set::{ExactSearch, MAX_VERTICES};
use crate::algo::tuning::WAITING_WORK;
use crate::control::{Meter, Stopped};
use crate::engine::incumbent::lock;
use crate::engine::search::{Outlook, Prospect, Search, Turn, share_if};
use crate::engine::tuning::shares;
use crate::graph::{Adjacency, Weight};

/// A node with more candidates than this is divided.
const MAX_CANDIDATES: usize = if cfg!(test) { 12 } else { MAX_VERTICES };

/// The work that is left, which all threads share.
pub struct Roots {
    /// Each after its bound, ascending.
    unvisited: Vec<(Weight, u32)>,
    /// By bound and then by age, so that the search goes on where it left off.
    open: BTreeMap<(Weight, u64), Node>,
    clock: u64,
    /// The bounds of the nodes that threads are working on.
    held: Vec<Weight>,
}

/// Stands for the cliques that consist of `base` and of vertices before the position `before`.
struct Node {
    /// The root comes first.
    base: Vec<u32>,
    before: u32,
    is_visited: bool,
    /// A search that has begun, and the position of each of its vertices.
    search: Option<(Arc<dyn ExactSearch>, Vec<u32>)>,
}

impl Roots {
    pub fn new(mut unvisited: Vec<(Weight, u32)>) -> Self {
        unvisited.sort_unstable();
        Roots { unvisited, open: BTreeMap::new(), clock: 0, held: Vec::new() }
    }

    /// No clique that is left to find is heavier.
    pub fn bound(&self) -> Weight {
        let unvisited = self.unvisited.last().map(|&(bound, _)| bound);
        let open = self.open.last_key_value().map(|(&(bound, _), _)| bound);
        self.held.iter().copied().chain(unvisited).chain(open).max().unwrap_or(0)
    }

    fn take(&mut self, threshold: Weight) -> Option<(Weight, Node)> {
        let taken = match self.unvisited.pop_if(|(bound, _)| *bound > threshold) {
            Some((bound, root)) => {
                (bound, Node { base: vec![root], before: root, is_visited: false, search: None })
            }
            None => {
                let highest = self.open.last_entry().filter(|own| own.key().0 > threshold)?;
                (highest.key().0, highest.remove())
            }
        };
        self.held.push(taken.0);
        Some(taken)
    }

    /// Replaces a node that was taken with `bound` by what is left of it.
    fn give_back(&mut self, bound: Weight, rest: impl Iterator<Item = (Weight, Node)>) {
        let place = self.held.iter().position(|&own| own == bound).expect("it was taken");
        self.held.swap_remove(place);
        for (own, node) in rest {
            self.clock += 1;
            self.open.insert((own.min(bound), self.clock), node);
        }
    }

    /// How many nodes still need a first visit, and how many a whole search.
    fn counts_above(&self, threshold: Weight) -> [usize; 2] {
        let settled = self.unvisited.partition_point(|&(bound, _)| bound <= threshold);
        [self.unvisited.len() - settled, self.open.range((threshold + 1, 0)..).count()]
    }
}

#[derive(Default)]
pub struct RootSearch {
    subgraph: Subgraph,
    /// For first visits and for whole searches: the work in this turn, and the nodes that it ended.
    tallies: [(u64, u64); 2],
}

impl Search<Piece<'_>> for RootSearch {
    /// On a dense component with equal weights, the complement's own search on bitsets does as well.
    fn share(&self, piece: &Piece, _: Outlook) -> f64 {
        let applies = piece.shared.dense.is_none() || !piece.solver.free.graph.has_equal_weights();
        share_if(applies, shares::MODERATE)
    }

    fn run(&mut self, piece: &mut Piece, turn: &mut Turn) -> Prospect {
        let (roots, end) = (&piece.shared.roots, turn.meter.left().saturating_sub(turn.work));
        self.tallies = Default::default();
        while turn.meter.left() > end {
            let (before, taken) = (turn.meter.left(), lock(roots).take(piece.threshold()));
            let Some((bound, mut node)) = taken else {
                if lock(roots).bound() <= piece.threshold() {
                    break;
                }
                // Other threads hold all that is left.
                std::thread::yield_now();
                turn.meter.spend(WAITING_WORK);
                continue;
            };
            let stage = usize::from(node.is_visited);
            let (own, child) = match node.is_visited {
                false => self.visit(piece, &mut node, turn.meter).map(|own| (own, None)),
                true => self.search(piece, &mut node, before - end, turn.meter),
            }
            .unwrap_or((bound, None));
            let is_open = own > piece.threshold();
            let rest = is_open.then_some(node).into_iter().chain(child);
            lock(roots).give_back(bound, rest.map(|node| (own, node)));
            self.tallies[stage].0 += before - turn.meter.left();
            self.tallies[stage].1 += u64::from(stage == 0 || !is_open);
        }
        let counts = lock(roots).counts_above(piece.threshold());
        let [visit, whole] = self.tallies.map(|(work, ended)| work as f64 / ended.max(1) as f64);
        match (counts, self.tallies[1]) {
            ([unvisited, 0], _) => Prospect::ProofIn(unvisited as f64 * visit),
            ([0, open], (1.., _)) => Prospect::ProofIn(open as f64 * whole / 2.0),
            _ => Prospect::Unknown,
        }
    }
}

impl RootSearch {
    /// Returns the node's bound.
    fn visit(
        &mut self,
        piece: &Piece,
        node: &mut Node,
        meter: &mut Meter,
    ) -> Result<Weight, Stopped> {
        let (earlier, root) = (&piece.solver.core.earlier, node.base[0]);
        let searched =
            self.subgraph.search_root(earlier, root, piece.threshold(), FIRST_VISIT_WORK, meter)?;
        searched.heavier.into_iter().for_each(|found| piece.offer(found));
        node.is_visited = true;
        Ok(searched.bound)
    }

    /// Goes on for about `work`. Returns the node's bound, and any node that it has split off.
    fn search(
        &mut self,
        piece: &Piece,
        node: &mut Node,
        work: u64,
        meter: &mut Meter,
    ) -> Result<(Weight, Option<Node>), Stopped> {
        let earlier = &piece.solver.core.earlier;
        let weight: Weight = node.base.iter().map(|&v| earlier.weights[v as usize]).sum();
        if weight > piece.threshold() {
            piece.offer(node.base.clone());
        }
        let spare = piece.threshold() - weight;
        if node.search.is_none() {
            self.subgraph.load_earlier(earlier, node.candidates(earlier, meter)?, meter)?;
            let bound = self.subgraph.color(meter, |_, _| ());
            if bound <= spare {
                return Ok((weight + bound, None));
            } else if let Some(&last) =
                self.subgraph.vertices[..].get(MAX_CANDIDATES..).and_then(<[_]>::last)
            {
                node.before = last;
                let child =
                    Node { base: [&node.base[..], &[last]].concat(), search: None, ..*node };
                return Ok((weight + bound, Some(child)));
            }
            let search = self.subgraph.exact_search(spare, meter);
            node.search = Some((search, self.subgraph.vertices.clone()));
        }
        let (search, positions) = node.search.as_ref().expect("it has begun");
        search.raise_threshold(spare);
        let _ = meter.part(work, |part| search.run(part));
        if let Some(found) = search.best() {
            piece.offer(found.iter().map(|&i| positions[i as usize]).chain(node.base.clone()));
        }
        Ok((weight + search.upper_bound(), None))
    }
}

impl Node {
    fn candidates(&self, earlier: &Earlier, meter: &mut Meter) -> Result<Vec<u32>, Stopped> {
        let mut common = earlier.row(self.base[0]).to_vec();
        common.retain(|&v| v < self.before);
        for &member in &self.base[1..] {
            let mut row = earlier.row(member).to_vec();
            meter.charge(8 * row.len())?;
            row.sort_unstable();
            common.retain(|v| row.binary_search(v).is_ok());
        }
        Ok(common)
    }
}
