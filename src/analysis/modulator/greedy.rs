//! The cheap first modulators and bounds for one class.
//!
//! Members are grown in two orders: the least suspect vertices first, and those that a packing of
//! obstructions left first. What the better one omits is the modulator, and the packing is the bound.

use super::bracket::{Bracket, deleted_weight};
use super::branch::Packed;
use super::cuts::obstruction_among;
use super::tuning;
use crate::algo::graph_size;
use crate::classes::tuning::VERTEX_WORK;
use crate::classes::{self, Class, Distance, Packing, Tester, forest, keep_quickly};
use crate::control::{Control, Meter, Stopped};
use crate::engine::tuning::{STAGE_SHARE, STALL_DIVISOR};
use crate::graph::{Adjacency, Csr, Vertex, Weight};
use crate::problems::cover::sets;

/// What is known of one class. It is true wherever a control stops the work on it.
pub struct Findings<'a> {
    pub graph: &'a Csr,
    pub class: Class,
    pub member: Option<bool>,
    pub obstruction: Option<Vec<Vertex>>,
    pub best: Bracket,
    pub packed: Packed,
    /// All vertices, the least suspect first.
    order: Vec<Vertex>,
    /// The vertices of the modulator that are not known to be needed in it.
    untested: Vec<Vertex>,
    /// The work that is left for testing them one by one.
    testing_work: u64,
}

impl<'a> Findings<'a> {
    pub fn new(graph: &'a Csr, class: Class) -> Self {
        // A graph with no edge is in every class, so even a stop at once leaves some answer.
        let mut apart = vec![false; graph.vertex_count()];
        for v in graph.vertices().rev() {
            apart[v as usize] = graph.neighbors(v).all(|u| !apart[u as usize]);
        }
        Findings {
            graph,
            class,
            member: None,
            obstruction: None,
            order: graph.vertices().collect(),
            untested: graph.vertices().filter(|&v| !apart[v as usize]).collect(),
            best: Bracket::new(graph, apart),
            packed: Vec::new(),
            testing_work: tuning::TESTING_WORK.of(graph_size(graph)),
        }
    }

    pub fn is_minimal(&self) -> bool {
        let is_least =
            self.best.is_closed() && self.untested.iter().all(|&v| self.graph.weight(v) > 0);
        self.untested.is_empty() || is_least
    }

    /// Takes the member `kept` if it is better. `is_maximal` says that no other vertex fits it.
    pub fn offer(&mut self, kept: &[bool], is_maximal: bool) {
        if self.best.offer(self.graph, kept) {
            self.untested = self.deleted(kept);
        } else if is_maximal && deleted_weight(self.graph, kept) == self.best.upper {
            self.best.kept.copy_from_slice(kept);
        } else {
            return;
        }
        if is_maximal {
            self.untested.clear();
        }
    }

    fn deleted(&self, kept: &[bool]) -> Vec<Vertex> {
        self.order.iter().copied().filter(|&v| !kept[v as usize]).collect()
    }

    /// Tests membership, and finds a first modulator and an obstruction.
    pub fn begin(&mut self, control: &Control) -> Result<(), Stopped> {
        let Findings { graph, class, .. } = *self;
        let meter = &mut control.unmetered();
        let nearby = classes::obstruction_near(graph, class, graph.vertices(), meter);
        self.member = Some(nearby.is_none() && classes::is_member(graph, class, meter)?);
        if self.member == Some(true) {
            self.offer(&vec![true; graph.vertex_count()], true);
            return Ok(());
        }
        self.order = least_suspect_first(graph, class, &mut control.unmetered());
        self.grow([], control);
        let hurried = control.share(STAGE_SHARE);
        let meter = &mut hurried.meter(tuning::TESTING_WORK.of(graph_size(graph)) / STALL_DIVISOR);
        let found = match nearby {
            Some(set) => obstruction_among(graph, class, &set, meter).ok().flatten().unwrap_or(set),
            None => classes::obstruction(graph, class, meter),
        };
        self.best.raise(found.iter().map(|&v| graph.weight(v)).min().unwrap_or(0));
        let says_nothing = meter.exhausted() && found.len() == graph.vertex_count();
        self.obstruction = (!says_nothing).then_some(found);
        Ok(())
    }

    /// Offers a member that is grown in one pass, from the vertices `first` and then the others.
    pub fn grow(&mut self, first: impl IntoIterator<Item = Vertex>, control: &Control) {
        let mut is_listed = vec![false; self.graph.vertex_count()];
        let mut order: Vec<Vertex> = first.into_iter().chain(self.order.iter().copied()).collect();
        order.retain(|&v| !std::mem::replace(&mut is_listed[v as usize], true));
        let mut kept = vec![false; order.len()];
        let outcome =
            keep_quickly(self.graph, self.class, &order, &mut kept, &mut control.unmetered());
        self.offer(&kept, outcome.is_ok() && !grows_within_subclass(self.class));
    }

    /// Packs obstructions, and tries the modulators that the packing suggests.
    pub fn pack(&mut self, control: &Control) -> Result<(), Stopped> {
        let Findings { graph, class, .. } = *self;
        let (size, greedy) = (graph_size(graph), self.best.kept.clone());
        let hurried = control.share(STAGE_SHARE);
        let meter = &mut hurried.meter(tuning::PACKING_WORK.of(size));
        let (packing, leaves_member) = packing(graph, class, &greedy, meter);
        self.best.raise(packing.total());
        if class.edges_per_vertex().is_some() {
            let (target, meter) = (self.best.lower + 1, &mut control.meter(3 * size));
            self.best.raise(Distance::new(true).raise(graph, class, target, meter));
        }
        let left: Vec<Vertex> =
            self.order.iter().copied().filter(|&v| packing.has_room(graph, v)).collect();
        // Where cliques or stars make stronger rows, single obstructions only get in their way.
        if class.allows_unions() && class.largest_clique().is_none() && class != Class::Cluster {
            self.packed =
                packing.obstructions().map(|(amount, set)| (amount, set.to_vec())).collect();
        }
        if !needs_tests(class) {
            self.grow(left, control);
        } else if leaves_member {
            self.extend(sets::from_members(greedy.len(), &left), control);
        }
        if grows_within_subclass(class)
            && (!self.is_minimal() || size < tuning::MAX_CHEAPLY_TESTED_SIZE)
        {
            // A suspect that slipped into the greedy member would block many others.
            let mut trusted = greedy;
            let suspects = self.order.len().div_ceil(tuning::VERTICES_PER_SUSPECT);
            self.order.iter().rev().take(suspects).for_each(|&v| trusted[v as usize] = false);
            self.extend(trusted, control);
        }
        if class == Class::Forest {
            let kept = forest::heavy_induced_forest(graph, &mut control.unmetered())?;
            self.offer(&kept, true);
            self.best.raise(deleted_weight(graph, &kept).div_ceil(2));
        }
        Ok(())
    }

    /// Puts back the needless vertices of the modulator, as far as the work and `control` allow.
    pub fn make_minimal(&mut self, control: &Control) {
        if self.is_minimal() || control.stopped() {
        } else if needs_tests(self.class) {
            self.with_testing_work(control, Findings::test_untested);
        } else {
            self.grow(sets::members(&self.best.kept.clone()), control);
        }
    }

    /// Tests the untested vertices one by one, until `patience` work gets through almost none.
    pub fn test_untested(&mut self, patience: u64, meter: &mut Meter) -> bool {
        let Findings { graph, best, untested, .. } = self;
        Tester::new(graph, self.class).extend(&mut best.kept, untested, patience, meter);
        best.upper = deleted_weight(graph, &best.kept);
        untested.is_empty()
    }

    /// Offers the member `kept`, with each further vertex that passes a membership test.
    fn extend(&mut self, mut kept: Vec<bool>, control: &Control) {
        let mut untested = self.deleted(&kept);
        self.with_testing_work(control, |own, patience, meter| {
            Tester::new(own.graph, own.class).extend(&mut kept, &mut untested, patience, meter);
            untested.is_empty()
        });
        self.offer(&kept, untested.is_empty());
        if kept == self.best.kept && untested.len() < self.untested.len() {
            self.untested = untested;
        }
    }

    /// Gives `test` its patience and its meter. It says whether it got through all its vertices.
    fn with_testing_work(
        &mut self,
        control: &Control,
        test: impl FnOnce(&mut Self, u64, &mut Meter) -> bool,
    ) {
        if control.is_timed() {
            test(self, u64::MAX, &mut control.unmetered());
            return;
        }
        let meter = &mut control.meter(self.testing_work);
        let patience = tuning::TESTING_WORK.of(graph_size(self.graph)) / STALL_DIVISOR;
        let most = if test(self, patience, meter) { u64::MAX } else { patience };
        self.testing_work = most.min(meter.left());
    }
}

/// Whether adding a vertex to a given member takes a membership test of its own.
pub fn needs_tests(class: Class) -> bool {
    matches!(class, Class::Chordal | Class::Cochordal | Class::Interval | Class::Planar)
}

/// Whether one pass finds only a member of a smaller class.
pub fn grows_within_subclass(class: Class) -> bool {
    matches!(class, Class::Interval | Class::Planar)
}

/// By degree for a unit of weight. Where members are rich in triangles, an edge in none counts most.
fn least_suspect_first(graph: &Csr, class: Class, meter: &mut Meter) -> Vec<Vertex> {
    let mut lonely = vec![0u32; graph.vertex_count()];
    if matches!(class, Class::Chordal | Class::Interval | Class::Planar) {
        for (u, v) in graph.edges().take_while(|_| meter.spend(tuning::HUB_DEGREE)) {
            let (low, high) = if graph.degree(u) < graph.degree(v) { (u, v) } else { (v, u) };
            if !graph.neighbors(low).take(tuning::HUB_DEGREE).any(|w| graph.has_edge(w, high)) {
                [u, v].into_iter().for_each(|end| lonely[end as usize] += 1);
            }
        }
    }
    let suspicion = |v: Vertex| {
        let blame =
            (1 + graph.degree(v)) as f32 + tuning::LONELY_EDGE_BLAME * lonely[v as usize] as f32;
        (blame / graph.weight(v) as f32).to_bits()
    };
    let mut order: Vec<_> = graph.vertices().map(|v| (suspicion(v), v)).collect();
    order.sort_unstable();
    order.into_iter().map(|(_, v)| v).collect()
}

/// A packing, and whether the vertices with room left are known to induce a member.
fn packing(graph: &Csr, class: Class, kept: &[bool], meter: &mut Meter) -> (Packing, bool) {
    let size = graph_size(graph);
    let mut packing = Packing::new(Some(class), graph.weights().iter().any(|&weight| weight != 1));
    let local_work = tuning::LOCAL_PASS_WORK.of(size);
    meter.part(local_work, |meter| packing.grow(graph, Weight::MAX, meter));
    let is_near = meter.part(local_work, |meter| {
        for v in graph.vertices().filter(|&v| !kept[v as usize]) {
            while meter.spend(1) && packing.search(graph, v, usize::MAX, VERTEX_WORK, meter) {}
        }
        !meter.exhausted()
    });
    // Each further obstruction takes a few passes over the whole graph.
    while is_near && meter.spend(size as usize) {
        let left: Vec<Vertex> = graph.vertices().filter(|&v| packing.has_room(graph, v)).collect();
        match obstruction_among(graph, class, &left, meter) {
            Ok(None) => return (packing, true),
            Ok(Some(found)) if !meter.exhausted() => packing.add(graph, &found),
            _ => break,
        }
    }
    (packing, false)
}
