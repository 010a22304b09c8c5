//! Exact search for a least feedback vertex set, by branch and reduce.
//!
//! A vertex of the highest degree is first deleted and then kept.
//! Each choice is followed by the reductions and the bound, and the components that remain are
//! searched one by one. It goes depth first, so it proves nothing until it ends.

use std::cmp::Reverse;

use super::bound::Bound;
use super::multigraph::{KEPT, Multigraph};
use super::reducer::Reducer;
use crate::analysis::modulator::bracket::{Bracket, weight_unit};
use crate::analysis::modulator::tuning;
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex, Weight};

pub struct BranchAndReduce {
    /// Each node is a component of the branch of the one before it.
    stack: Vec<Node>,
    /// The size of the graphs on the stack.
    size: usize,
    /// Every set's weight is a multiple of this.
    unit: Weight,
    reducer: Reducer,
    bound: Bound,
    work: u64,
}

struct Node {
    graph: Multigraph,
    /// Only lighter sets are sought. If there is a `best`, this is its weight.
    limit: Weight,
    best: Option<Vec<Vertex>>,
    /// The choices that are still to try, the next one last.
    choices: Vec<Choice>,
    branch: Option<Branch>,
}

#[derive(Clone, Copy)]
enum Choice {
    OnlyReduce,
    Delete(Vertex),
    Keep(Vertex),
}

/// What a choice has led to so far.
struct Branch {
    deleted: Vec<Vertex>,
    weight: Weight,
    /// The components that are still to search, the smallest last.
    components: Vec<Multigraph>,
}

impl BranchAndReduce {
    pub fn new(graph: &Csr) -> Self {
        let root = Node::new(Multigraph::new(graph), Weight::MAX, vec![Choice::OnlyReduce]);
        let (unit, (reducer, bound)) = (weight_unit(graph), Default::default());
        BranchAndReduce {
            size: root.graph.size(),
            stack: vec![root],
            unit,
            reducer,
            bound,
            work: 0,
        }
    }

    /// Whether it needs more memory than it may have, and so cannot go on.
    pub fn is_too_deep(&self) -> bool {
        self.size > tuning::MAX_TREE_SIZE
    }

    /// Searches until `best` is closed or `meter` runs out.
    pub fn run(&mut self, graph: &Csr, best: &mut Bracket, meter: &mut Meter) {
        // Under a lower limit the bound may cut off, near the root, what the search is now inside.
        if best.upper < self.stack[0].limit {
            *self = BranchAndReduce::new(graph);
            self.stack[0].limit = best.upper;
        }
        let before = meter.left();
        let is_done = |stack: &[Node]| matches!(stack, [root] if root.branch.is_none() && root.choices.is_empty());
        while !is_done(&self.stack) && !self.is_too_deep() && meter.spend(1) {
            // A step that outlasts the budget must still end, or every turn would repeat it.
            _ = meter.lend(u64::MAX, |meter| self.step(meter));
        }
        self.work += before - meter.left();
        self.offer_best(graph, best);
        if is_done(&self.stack) {
            best.raise(self.stack[0].limit);
        }
    }

    /// A node's best set is part of one of the graph if no component above it is still to search.
    fn offer_best(&self, graph: &Csr, best: &mut Bracket) {
        let mut kept = vec![true; graph.vertex_count()];
        let mark =
            |kept: &mut [bool], set: &[Vertex], is| set.iter().for_each(|&v| kept[v as usize] = is);
        for node in &self.stack {
            if let Some(deleted) = &node.best {
                mark(&mut kept, deleted, false);
                best.offer(graph, &kept);
                mark(&mut kept, deleted, true);
            }
            let Some(branch) = node.branch.as_ref().filter(|own| own.components.is_empty()) else {
                break;
            };
            mark(&mut kept, &branch.deleted, false);
        }
    }

    /// An estimate from the fraction of the tree that is done.
    pub fn work_left(&self) -> f64 {
        let (mut done, mut share) = (0.0, 1.0);
        for node in &self.stack[1..] {
            let first = share * tuning::DELETING_SHARE;
            (done, share) =
                if node.choices.is_empty() { (done + first, share - first) } else { (done, first) };
        }
        self.work as f64 * (1.0 - done) / done
    }

    /// If it is stopped, the step can be taken again.
    fn step(&mut self, meter: &mut Meter) -> Result<(), Stopped> {
        let node = self.stack.last_mut().expect("the root stays");
        if let Some(mut branch) = node.branch.take() {
            if let Some(component) = branch.components.pop() {
                let child = Node::branching(component, node.limit - branch.weight);
                node.branch = Some(branch);
                self.size += child.graph.size();
                self.stack.push(child);
            } else {
                (node.limit, node.best) = (branch.weight, Some(branch.deleted));
            }
        } else if let Some(&choice) = node.choices.last() {
            let reducer = &mut self.reducer;
            reducer.load(&node.graph);
            match choice {
                Choice::OnlyReduce => reducer.queue_all(),
                Choice::Delete(v) => reducer.delete(v),
                Choice::Keep(v) => reducer.keep(v),
            }
            reducer.reduce(meter)?;
            node.choices.pop();
            let weight = reducer.deleted_weight;
            if let Some(most) = node.limit.checked_sub(weight + self.unit)
                && !self.bound.exceeds(reducer, most, meter)
            {
                let mut components = reducer.components();
                components.sort_by_cached_key(|component| Reverse(component.size()));
                node.branch = Some(Branch { deleted: reducer.deleted.clone(), weight, components });
                meter.spend(4 * node.graph.size());
            }
        } else if let [.., parent, done] = &mut self.stack[..] {
            self.size -= done.graph.size();
            parent.branch = parent.branch.take().zip(done.best.take()).map(|(mut branch, best)| {
                branch.deleted.extend(best);
                Branch { weight: branch.weight + done.limit, ..branch }
            });
            self.stack.pop();
        }
        Ok(())
    }
}

impl Node {
    fn new(graph: Multigraph, limit: Weight, choices: Vec<Choice>) -> Self {
        Node { graph, limit, best: None, choices, branch: None }
    }

    fn branching(graph: Multigraph, limit: Weight) -> Self {
        let degree = |&v: &Vertex| graph.row(v).iter().map(|edge| edge.count()).sum::<u32>();
        let deletable = graph.vertices().filter(|&v| graph.weights[v as usize] != KEPT);
        let v = deletable.max_by_key(degree).expect("kept vertices are not adjacent");
        Node::new(graph, limit, vec![Choice::Keep(v), Choice::Delete(v)])
    }
}
