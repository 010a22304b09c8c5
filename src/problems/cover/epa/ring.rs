//! What the algorithm for interval graphs does with a hole. A vertex *sees* its neighbours.
//!
//! Shorten the hole until no vertex makes a shorter one with part of it. With at most nine vertices
//! it takes a local-ratio step. Otherwise each other vertex sees none of it, all of it, or a *part*
//! of one to three consecutive vertices. Two that see all but not each other give a C4. One that
//! sees a part gives an obstruction of at most seven vertices if it is adjacent to one that sees
//! none, or not adjacent to one that sees all. Failing these, the hole and those that see a part
//! are a module, the *ring*, whose neighbours are a clique. It is solved exactly and eliminated
//! like one simplicial vertex.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{local_ratio, on_members};
use crate::classes::chordal::Elimination;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, NO_VERTEX, Shrinking, Vertex};
use crate::problems::cover::sets::{self, IndependentSet};

/// The longest hole with independence number 4.
const LONGEST_SHORT_HOLE: usize = 9;

/// What is left of the graph after the local-ratio steps and the eliminated rings.
pub struct Reduction<'a> {
    /// Every vertex in it has some weight left.
    pub graph: Shrinking<'a>,
    index: Vec<Vertex>,
    /// The best set of each eliminated ring.
    rings: Vec<Vec<Vertex>>,
}

/// For each vertex beside a hole, the places on it that it sees, ascending.
type Views = FxHashMap<Vertex, SmallVec<[u32; 4]>>;

impl<'a> Reduction<'a> {
    pub fn new(whole: &'a Csr) -> Self {
        let mut graph = Shrinking::new(whole);
        whole.vertices().filter(|&v| whole.weight(v) == 0).for_each(|v| graph.remove(v));
        Reduction { graph, index: vec![NO_VERTEX; whole.vertex_count()], rings: Vec::new() }
    }

    pub fn induced(&mut self, vertices: &[Vertex]) -> Csr {
        self.graph.induced_with(vertices, &mut self.index)
    }

    /// A local-ratio step. It does nothing if a vertex is gone already.
    pub fn step(&mut self, obstruction: &[Vertex]) {
        #[cfg(test)]
        super::tests::check_interval_step(&self.graph, obstruction);
        local_ratio::step(&mut self.graph.weights, obstruction);
        self.drop_spent(obstruction);
    }

    fn drop_spent(&mut self, vertices: &[Vertex]) {
        for &v in vertices {
            if self.graph.weight(v) == 0 {
                self.graph.remove(v);
            }
        }
    }

    /// Extends an independent set of what is left by the rings that it leaves room for.
    pub fn undo(self, whole: &Csr, mut set: Vec<bool>) -> Vec<bool> {
        for ring in self.rings.into_iter().rev() {
            if ring.iter().all(|&v| whole.neighbors(v).all(|u| !set[u as usize])) {
                ring.into_iter().for_each(|v| set[v as usize] = true);
            }
        }
        set
    }

    /// Deletes at least one vertex, on or near `hole`.
    pub fn resolve(&mut self, mut hole: Vec<Vertex>, meter: &mut Meter) -> Result<(), Stopped> {
        while hole.len() > LONGEST_SHORT_HOLE {
            let views = self.views(&hole, meter)?;
            if let Some(shorter) = shortened(&hole, &views) {
                hole = shorter;
                continue;
            }
            let (see_all, see_part): (Vec<Vertex>, Vec<Vertex>) =
                views.keys().partition(|v| views[v].len() == hole.len());
            let obstructions = self.obstructions(&hole, &views, &see_all, &see_part, meter)?;
            if !obstructions.is_empty() {
                obstructions.iter().for_each(|obstruction| self.step(obstruction));
                return Ok(());
            }
            let ring = [&hole[..], &see_part].concat();
            #[cfg(test)]
            super::tests::check_ring(&self.graph, &ring, &see_all);
            let inside = self.induced(&ring);
            match solve_ring(&inside, hole.len(), meter)? {
                Err(inner) => hole = inner.into_iter().map(|v| ring[v as usize]).collect(),
                Ok(best) => {
                    self.rings.push(best.members().map(|v| ring[v as usize]).collect());
                    ring.iter().for_each(|&v| self.graph.weights[v as usize] = 0);
                    for &v in &see_all {
                        self.graph.weights[v as usize] =
                            self.graph.weight(v).saturating_sub(best.weight);
                    }
                    self.drop_spent(&[ring, see_all].concat());
                    return Ok(());
                }
            }
        }
        self.step(&hole);
        Ok(())
    }

    fn views(&mut self, hole: &[Vertex], meter: &mut Meter) -> Result<Views, Stopped> {
        let mut views = Views::default();
        hole.iter().for_each(|&v| self.index[v as usize] = 0);
        for (place, &v) in (0..).zip(hole) {
            meter.charge(4 * self.graph.degree(v))?;
            for u in self.graph.neighbors(v).filter(|&u| self.index[u as usize] == NO_VERTEX) {
                views.entry(u).or_default().push(place);
            }
        }
        hole.iter().for_each(|&v| self.index[v as usize] = NO_VERTEX);
        Ok(views)
    }

    /// The small obstructions along a hole that cannot be shortened. With none, it lies in a ring.
    fn obstructions(
        &self,
        hole: &[Vertex],
        views: &Views,
        see_all: &[Vertex],
        see_part: &[Vertex],
        meter: &mut Meter,
    ) -> Result<Vec<Vec<Vertex>>, Stopped> {
        let mut found = Vec::new();
        let missed =
            |v: Vertex| see_all.iter().copied().find(|&u| u != v && !self.graph.has_edge(u, v));
        for (i, &v) in see_all.iter().enumerate() {
            meter.charge(see_all.len())?;
            found.extend(
                missed(v).map(|u| vec![u, v, hole[i % hole.len()], hole[(i + 2) % hole.len()]]),
            );
        }
        for &v in see_part {
            meter.charge(4 * self.graph.degree(v) + see_all.len())?;
            let view = &views[&v];
            let sees_none = |u: &Vertex| {
                !views.contains_key(u) && view.iter().all(|&place| hole[place as usize] != *u)
            };
            if let Some(witness) = self.graph.neighbors(v).find(sees_none).or_else(|| missed(v)) {
                let (_, first) = gaps(view, hole.len())
                    .map(|(at, gap)| (gap, at + gap))
                    .max()
                    .expect("v sees the hole");
                let margin = if view.len() == 1 { 2 } else { 1 };
                let stretch = (0..view.len() + 2 * margin)
                    .map(|i| hole[(first + hole.len() - margin + i) % hole.len()]);
                found.push(stretch.chain([v, witness]).collect());
            }
        }
        Ok(found)
    }
}

/// Each place that a vertex sees, with the distance to the next.
fn gaps(view: &[u32], length: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
    let next = move |i: usize| view.get(i + 1).map_or(view[0] as usize + length, |&at| at as usize);
    view.iter().enumerate().map(move |(i, &at)| (at as usize, next(i) - at as usize))
}

/// The shortest hole that one more vertex makes with a stretch of this one, if that is shorter.
fn shortened(hole: &[Vertex], views: &Views) -> Option<Vec<Vertex>> {
    let cuts = views
        .iter()
        .flat_map(|(&v, view)| gaps(view, hole.len()).map(move |(at, gap)| (gap, at, v)));
    let (gap, at, v) = cuts.filter(|&(gap, ..)| gap >= 2 && gap + 2 < hole.len()).min()?;
    Some((at..=at + gap).map(|place| hole[place % hole.len()]).chain([v]).collect())
}

/// The heaviest independent set of a ring whose first `length` vertices are its hole, or else a hole
/// with a smaller ring.
fn solve_ring(
    ring: &Csr,
    length: usize,
    meter: &mut Meter,
) -> Result<Result<IndependentSet, Vec<Vertex>>, Stopped> {
    // Usually the ring less one clique is chordal, and one elimination order serves every case.
    let shared = Elimination::new(ring, meter)?;
    let cut = &shared.skipped;
    let is_cut_open = cut.iter().all(|&u| cut.iter().all(|&v| u == v || ring.has_edge(u, v)));
    let (mut best, choices) = if is_cut_open {
        let set = on_members::by_elimination(ring, &shared, ring.weights().to_vec(), meter)?;
        (IndependentSet::new(ring, set), cut.clone())
    } else {
        let thinnest = (0..length as Vertex).min_by_key(|&v| ring.degree(v)).expect("a long hole");
        (IndependentSet::empty(ring), ring.neighbors(thinnest).chain([thinnest]).collect())
    };
    for v in choices {
        let mut weights = ring.weights().to_vec();
        ring.neighbors(v).chain([v]).for_each(|u| weights[u as usize] = 0);
        let mut set = if is_cut_open {
            on_members::by_elimination(ring, &shared, weights, meter)?
        } else {
            let (left, rest) = local_ratio::remainder(ring, &weights);
            let own = Elimination::new(&rest, meter)?;
            if let Some(hole) = own.hole(&rest, meter)? {
                return Ok(Err(hole.into_iter().map(|u| left[u as usize]).collect()));
            }
            super::lifted(
                ring,
                &left,
                &on_members::by_elimination(&rest, &own, rest.weights().to_vec(), meter)?,
            )
        };
        set[v as usize] = true;
        if sets::weight_of(ring, &set) > best.weight {
            best = IndependentSet::new(ring, set);
        }
    }
    Ok(Ok(best))
}
