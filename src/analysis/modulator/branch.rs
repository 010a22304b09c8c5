//! Exact search for a least modulator, by branch and cut.
//!
//! At each node, cuts are added to the relaxation until its bound stops rising. Then one vertex is
//! deleted in one child and kept in the other. The node with the least bound goes first, so the bound
//! on k rises as the search goes on, and the search can be resumed. On a large graph the work runs
//! out at the root, whose bound is that of a fractional packing of cliques, stars and cycles.

use std::collections::BTreeMap;

use super::bracket::{Bracket, weight_unit};
use super::cuts::{Separator, obstruction_among, unit_terms};
use super::relaxation::Relaxation;
use super::{reduce, tuning};
use crate::algo::graph_size;
use crate::classes::{Class, keep_quickly};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex, Weight};
use crate::problems::cover::sets;

/// A packing for the relaxation to start from: obstructions, each with its amount.
pub type Packed = Vec<(Weight, Vec<Vertex>)>;

pub struct BranchAndCut {
    class: Class,
    separator: Separator,
    /// Every modulator's weight is a multiple of this.
    unit: Weight,
    /// The nodes that are in progress, depth first. They come before those that wait.
    stack: Vec<Node>,
    /// By bound, and among equal bounds the newest first.
    waiting: BTreeMap<(Weight, u64), Node>,
    waiting_size: usize,
    nodes: u64,
}

#[derive(Clone)]
struct Node {
    lp: Relaxation,
    /// No modulator that agrees with the node's fixed variables, and beats the best, weighs less.
    bound: Weight,
    /// The best value of the relaxation, and the rounds since it last rose by much.
    value: f64,
    idle_rounds: u64,
    step_length: f64,
    is_new_child: bool,
}

impl BranchAndCut {
    pub fn new(graph: &Csr, class: Class, packed: Packed) -> Self {
        let mut lp = Relaxation::new(graph);
        reduce::dominated(graph, class).into_iter().for_each(|v| lp.fix(v, false));
        for (amount, obstruction) in packed {
            lp.push(&unit_terms(&obstruction), 1, amount as f64);
        }
        BranchAndCut {
            class,
            separator: Separator::new(graph, class),
            unit: weight_unit(graph),
            stack: vec![Node {
                lp,
                bound: 0,
                value: 0.0,
                idle_rounds: 0,
                step_length: 0.0,
                is_new_child: false,
            }],
            waiting: BTreeMap::new(),
            waiting_size: 0,
            nodes: 0,
        }
    }

    /// Searches until `best` is closed or `meter` runs out.
    pub fn run(&mut self, graph: &Csr, best: &mut Bracket, meter: &mut Meter) {
        while !best.is_closed()
            && let Some(mut node) = self.next_node()
        {
            match self.process(graph, &mut node, best, meter) {
                Ok(None) => {}
                Ok(Some(v)) => self.branch(node, v),
                Err(Stopped) => {
                    self.stack.push(node);
                    break;
                }
            }
        }
        let open = self.stack.iter().chain(self.waiting.values().next());
        best.raise(open.map(|node| node.bound).fold(best.upper, Weight::min));
    }

    fn next_node(&mut self) -> Option<Node> {
        self.stack.pop().or_else(|| {
            let (_, node) = self.waiting.pop_first()?;
            self.waiting_size -= node.lp.size();
            Some(node)
        })
    }

    fn branch(&mut self, node: Node, v: Vertex) {
        for (is_deleted, mut child) in [(false, node.clone()), (true, node)] {
            child.lp.fix(v, is_deleted);
            (child.idle_rounds, child.is_new_child) = (0, true);
            self.nodes += 1;
            if self.waiting_size < tuning::MAX_TREE_SIZE {
                self.waiting_size += child.lp.size();
                self.waiting.insert((child.bound, !self.nodes), child);
            } else {
                self.stack.push(child);
            }
        }
    }

    /// Returns the vertex to branch on, or `None` if the node holds no better modulator.
    fn process(
        &mut self,
        graph: &Csr,
        node: &mut Node,
        best: &mut Bracket,
        meter: &mut Meter,
    ) -> Result<Option<Vertex>, Stopped> {
        let (patience, min_gain) = if self.nodes == 0 {
            let patience = tuning::ROOT_PATIENCE.of(graph.vertex_count() as u64 / 100);
            (patience, tuning::ROOT_MIN_GAIN)
        } else {
            (1, tuning::MIN_GAIN)
        };
        while node.bound < best.upper {
            meter.charge(2 * node.lp.size())?;
            node.step_length =
                tuning::STEP_LENGTH.min(node.step_length + tuning::FIRST_STEP_LENGTH);
            node.lp.simplify(graph, node.step_length);
            if std::mem::take(&mut node.is_new_child) {
                // Cuts are sought only after x has followed the branch, which may be enough.
                node.lp.iterate(meter)?;
                self.tighten(graph, node, best);
                continue;
            }
            let before = node.value;
            let added =
                meter.part(meter.left() / 2, |m| self.separator.separate(graph, &mut node.lp, m));
            let outcome = node.lp.iterate(meter);
            self.tighten(graph, node, best);
            outcome?;
            let gap = best.upper.saturating_sub(self.unit) as f64 - before;
            let has_risen =
                node.value - before > min_gain * gap.max(tuning::TOLERANCE * self.unit as f64);
            node.idle_rounds = if has_risen { 0 } else { node.idle_rounds + 1 };
            if node.bound >= best.upper {
                break;
            }
            let is_cut = added == 0 && self.check_rounding(graph, node, best, meter)?;
            if node.idle_rounds >= patience * (1 + u64::from(is_cut)) {
                self.round_greedily(graph, &node.lp, best, meter)?;
                match branching_vertex(graph, &node.lp) {
                    // All variables are fixed, so the node holds one set of vertices.
                    None => return self.check_rounding(graph, node, best, meter).map(|_| None),
                    Some(v) if self.stack.len() * node.lp.size() < tuning::MAX_TREE_SIZE => {
                        return Ok(Some(v));
                    }
                    Some(_) => node.idle_rounds = 0,
                }
            }
        }
        Ok(None)
    }

    /// Raises the node's bound, and fixes what the bound allows.
    fn tighten(&self, graph: &Csr, node: &mut Node, best: &Bracket) {
        let bound = node.lp.bound(graph);
        node.bound = node.bound.max(bound.rounded_up().min(best.upper).next_multiple_of(self.unit));
        node.value = node.value.max(bound.value());
        node.lp.fix_by_reduced_costs(&bound, best.upper.saturating_sub(self.unit));
    }

    /// Offers the vertices with x below a half if they induce a member, and otherwise tries to cut
    /// off an obstruction among them. Says whether it added that cut.
    fn check_rounding(
        &self,
        graph: &Csr,
        node: &mut Node,
        best: &mut Bracket,
        meter: &mut Meter,
    ) -> Result<bool, Stopped> {
        let kept: Vec<Vertex> = graph.vertices().filter(|&v| node.lp.x(v) < 0.5).collect();
        let Some(found) = obstruction_among(graph, self.class, &kept, meter)? else {
            best.offer(graph, &sets::from_members(graph.vertex_count(), &kept));
            return Ok(false);
        };
        Ok(node.lp.add_cut(&unit_terms(&found), 1))
    }

    /// Offers a member that is grown by rising x.
    fn round_greedily(
        &self,
        graph: &Csr,
        lp: &Relaxation,
        best: &mut Bracket,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        meter.charge(graph_size(graph) as usize)?;
        let mut order: Vec<Vertex> = graph.vertices().collect();
        order.sort_by(|&a, &b| lp.x(a).total_cmp(&lp.x(b)));
        let mut kept = vec![false; order.len()];
        keep_quickly(graph, self.class, &order, &mut kept, meter)?;
        best.offer(graph, &kept);
        Ok(())
    }
}

/// A free vertex that is undecided, heavy, and in many rows.
fn branching_vertex(graph: &Csr, lp: &Relaxation) -> Option<Vertex> {
    let occurrences = lp.occurrences();
    let score = |v: Vertex| {
        let doubt = lp.x(v) * (1.0 - lp.x(v)) + tuning::TOLERANCE;
        doubt * (1.0 + f64::from(occurrences[v as usize])) * graph.weight(v) as f64
    };
    graph.vertices().filter(|&v| lp.is_free(v)).max_by(|&a, &b| score(a).total_cmp(&score(b)))
}
