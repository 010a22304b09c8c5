//! The bound for unequal weights: finds many candidates that hold no set heavier than a given weight.
//!
//! That weight is divided among greedy cliques. A clique pays its *amount* towards the weight of each
//! of its vertices, and an independent set collects each amount once at most. A vertex that is not
//! paid in full is then tested by unit propagation, as in `unit_bound.rs`. If it conflicts with some
//! cliques, they cannot all be collected together with it, so an equal part of each also pays for the
//! vertex. This follows WLMC (Jiang, Li and Manyà, AAAI, 2017). A propagation costs O(n²) operations
//! on bitsets.

use super::matrix::Matrix;
use crate::algo::bits::Bits;
use crate::algo::tuning;
use crate::graph::Weight;

pub struct WeightedBound<const WORDS: usize> {
    cliques: Vec<Bits<WORDS>>,
    /// The part of each clique's amount that no conflict has used.
    amounts: Vec<Weight>,
    saved_amounts: Vec<Weight>,
    unpaid: Vec<Weight>,
    /// Room for the clique that is being built.
    members: Vec<usize>,
    /// For each vertex, the indices of its cliques. There are no more cliques than vertices.
    cliques_of: Vec<Bits<WORDS>>,
    /// The cliques whose amount is used up.
    spent: Bits<WORDS>,
    /// The forced vertices of a propagation, each with its clique, and what each one ruled out.
    forced: Vec<(usize, usize)>,
    ruled_out: Vec<Bits<WORDS>>,
}

impl<const WORDS: usize> WeightedBound<WORDS> {
    pub fn new(vertex_count: usize) -> Self {
        WeightedBound {
            cliques: Vec::with_capacity(vertex_count),
            amounts: Vec::with_capacity(vertex_count),
            saved_amounts: Vec::new(),
            unpaid: vec![0; vertex_count],
            members: vec![0; vertex_count],
            cliques_of: vec![Bits::EMPTY; vertex_count],
            spent: Bits::EMPTY,
            forced: Vec::new(),
            ruled_out: Vec::new(),
        }
    }

    /// Candidates without which the others hold no independent set heavier than `spare`.
    #[inline(always)]
    pub fn branches(
        &mut self,
        matrix: &Matrix<WORDS>,
        candidates: Bits<WORDS>,
        spare: Weight,
        steps: &mut usize,
    ) -> Bits<WORDS> {
        if matrix.density > tuning::STRONG_BOUND_DENSITY {
            return self.cover::<false>(matrix, candidates, spare, steps);
        }
        let mut rest = self.cover::<true>(matrix, candidates, spare, steps);
        // A vertex that may yet be absorbed can meet its cliques, so conflicts must reckon with it.
        let (mut untried, mut alive, mut failures) = (rest, candidates, 0);
        self.spent = Bits::EMPTY;
        while failures < tuning::MAX_FAILED_PROPAGATIONS
            && let Some(v) = untried.first()
        {
            untried.remove(v);
            if self.absorb(&matrix.rows, v, alive, steps) {
                rest.remove(v);
            } else {
                alive.remove(v);
                failures += 1;
            }
        }
        rest
    }

    /// Divides `spare` among first-fit cliques, and returns the vertices that are not paid in full.
    /// Only propagation needs the cliques to be recorded.
    #[inline(always)]
    fn cover<const RECORDS: bool>(
        &mut self,
        matrix: &Matrix<WORDS>,
        mut rest: Bits<WORDS>,
        mut spare: Weight,
        steps: &mut usize,
    ) -> Bits<WORDS> {
        self.cliques.clear();
        self.amounts.clear();
        self.unpaid.copy_from_slice(&matrix.weights);
        if RECORDS {
            rest.for_each(|v| self.cliques_of[v] = Bits::EMPTY);
        }
        while spare > 0 && !rest.is_empty() {
            let (mut common, mut amount, mut size) = (rest, spare, 0);
            while let Some(v) = common.first() {
                *steps += 1;
                (self.members[size], size) = (v, size + 1);
                common = common.and(&matrix.rows[v]);
                amount = amount.min(self.unpaid[v]);
            }
            let members = &self.members[..size];
            for &v in members {
                self.unpaid[v] -= amount;
                rest.remove_if(v, self.unpaid[v] == 0);
            }
            spare -= amount;
            if RECORDS {
                let (index, mut clique) = (Bits::single(self.cliques.len()), Bits::EMPTY);
                for &v in members {
                    clique.insert(v);
                    self.cliques_of[v] = self.cliques_of[v].or(&index);
                }
                self.cliques.push(clique);
                self.amounts.push(amount);
            }
        }
        rest
    }

    /// Tries to pay for `v` by conflicts among the `alive` vertices. A failure changes nothing.
    #[inline(always)]
    fn absorb(
        &mut self,
        rows: &[Bits<WORDS>],
        v: usize,
        alive: Bits<WORDS>,
        steps: &mut usize,
    ) -> bool {
        self.saved_amounts.clone_from(&self.amounts);
        let (mut unpaid, saved_spent) = (self.unpaid[v], self.spent);
        while unpaid > 0 {
            let Some(emptied) = self.propagate(rows, v, alive, steps) else {
                std::mem::swap(&mut self.amounts, &mut self.saved_amounts);
                self.spent = saved_spent;
                return false;
            };
            let involved = self.involved_cliques(emptied);
            let mut part = unpaid;
            involved.for_each(|i| part = part.min(self.amounts[i]));
            involved.for_each(|i| {
                self.amounts[i] -= part;
                if self.amounts[i] == 0 {
                    self.spent.insert(i);
                }
            });
            unpaid -= part;
        }
        true
    }

    /// Takes `v` and all that it forces. Returns a clique that has no vertex left.
    #[inline(always)]
    fn propagate(
        &mut self,
        rows: &[Bits<WORDS>],
        v: usize,
        mut alive: Bits<WORDS>,
        steps: &mut usize,
    ) -> Option<usize> {
        self.forced.clear();
        self.ruled_out.clear();
        self.forced.push((v, usize::MAX));
        let mut closed = self.spent;
        while let Some(&(u, _)) = self.forced.get(self.ruled_out.len()) {
            let lost = alive.and(&rows[u]);
            self.ruled_out.push(lost);
            alive = alive.without(&lost);
            closed = closed.or(&self.cliques_of[u]);
            let mut shrunk = Bits::EMPTY;
            lost.for_each(|x| shrunk = shrunk.or(&self.cliques_of[x]));
            shrunk = shrunk.without(&closed);
            *steps += 2 + lost.len() / 2;
            while let Some(i) = shrunk.first() {
                *steps += 1;
                shrunk.remove(i);
                let left = self.cliques[i].and(&alive);
                if left.len() <= 1 {
                    let Some(last) = left.first() else { return Some(i) };
                    self.forced.push((last, i));
                }
            }
        }
        None
    }

    /// The clique `last`, and those that had a part in emptying it.
    #[inline(always)]
    fn involved_cliques(&self, last: usize) -> Bits<WORDS> {
        let (mut involved, mut needed) = (Bits::single(last), self.cliques[last]);
        for step in (1..self.ruled_out.len()).rev() {
            if !self.ruled_out[step].and(&needed).is_empty() {
                let clique = self.forced[step].1;
                involved.insert(clique);
                needed = needed.or(&self.cliques[clique]);
            }
        }
        involved
    }
}
