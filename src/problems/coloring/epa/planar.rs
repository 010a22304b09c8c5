//! 4 + k colours, where k is the distance from a planar graph (Corollary 18, `cor:col-bounded-c`).
//!
//! Starts from first-fit, lowered by Kempe interchange, and colours any five classes that induce a
//! planar graph with four: see [`super::bounded_chromatic`] for the argument. As a planar graph has
//! a vertex of degree five or less, k is at least the degeneracy less five, which spares the loop
//! over sets of classes on most dense graphs.
//!
//! Departure: the paper calls the quadratic algorithm of Robertson, Sanders, Seymour and Thomas,
//! with its 633 configurations. Here vertices are inserted in smallest-last order, with Kempe
//! interchange when one sees all four colours, and random swaps when no interchange helps. That is
//! near-linear in practice. The fallback is a complete search, which runs only on graphs that the
//! planarity test accepts, and so must succeed by the four colour theorem. The guarantee therefore
//! always holds, but the time is not polynomial in the worst case.

use fastrand::Rng;

use super::Input;
use super::bounded_chromatic::{Bounded, merge_classes};
use crate::classes::{Class, test_planarity};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, DegeneracyOrder, NO_VERTEX, Vertex};
use crate::problems::coloring::exact::backtracking::Backtracking;
use crate::problems::coloring::first_fit::{color_count, first_fit};
use crate::problems::coloring::search::kempe::color_by_interchange;
use crate::problems::coloring::tuning::{INTERCHANGE_PASS_WORK, RANDOM_SWAPS};

pub fn color(input: &Input) -> Result<Vec<u32>, Stopped> {
    let Input { graph, degeneracy, .. } = *input;
    let mut rng = Rng::with_seed(input.seed);
    let mut colors = first_fit(graph, &degeneracy.order);
    let mut meter = input.control.meter(INTERCHANGE_PASS_WORK.of(graph.edge_count() as u64));
    while let palette @ 4.. = color_count(&colors).saturating_sub(1)
        && palette >= input.bound
        && let Some(fewer) = color_by_interchange(
            graph,
            &degeneracy.order,
            palette,
            RANDOM_SWAPS,
            &mut rng,
            &mut meter,
        )
    {
        colors = fewer;
    }
    merge_classes(input, colors, FourColors::new(input))
}

pub(super) struct FourColors<'a> {
    graph: &'a Csr,
    degeneracy: usize,
    index: Vec<Vertex>,
    rng: Rng,
}

impl<'a> FourColors<'a> {
    pub fn new(input: &Input<'a>) -> Self {
        let Input { graph, degeneracy, seed, .. } = *input;
        let index = vec![NO_VERTEX; graph.vertex_count()];
        FourColors { graph, degeneracy: degeneracy.degeneracy(), index, rng: Rng::with_seed(seed) }
    }

    fn induced(&mut self, members: &[Vertex], meter: &mut Meter) -> Result<Csr, Stopped> {
        meter.charge(members.iter().map(|&v| 1 + self.graph.degree(v)).sum())?;
        Ok(self.graph.induced_with(members, &mut self.index))
    }
}

impl Bounded for FourColors<'_> {
    const CLASS: Class = Class::Planar;
    const PALETTE: usize = 4;

    fn evident_distance(&self) -> usize {
        self.degeneracy.saturating_sub(5)
    }

    fn is_member(&mut self, chosen: &[&[Vertex]], meter: &mut Meter) -> Result<bool, Stopped> {
        test_planarity(&self.induced(&chosen.concat(), meter)?, meter)
    }

    fn recolor(
        &mut self,
        chosen: &[&[Vertex]],
        meter: &mut Meter,
    ) -> Result<Vec<(Vertex, u32)>, Stopped> {
        let mut members = chosen.concat();
        members.sort_unstable();
        let part = self.induced(&members, meter)?;
        let colors = four_color(
            &part,
            INTERCHANGE_PASS_WORK.of(part.edge_count() as u64),
            &mut self.rng,
            meter,
        )?;
        Ok(members.into_iter().zip(colors).collect())
    }
}

/// Gives interchange and the complete search `work` each, and twice as much in each further round.
fn four_color(
    planar: &Csr,
    mut work: u64,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<Vec<u32>, Stopped> {
    let order = DegeneracyOrder::new(planar, meter)?.order;
    let mut complete = None;
    loop {
        let swapped =
            meter.part(work, |part| color_by_interchange(planar, &order, 4, usize::MAX, rng, part));
        if let Some(colors) = swapped {
            return Ok(colors);
        }
        let search = complete.get_or_insert_with(|| Backtracking::new(planar, 4, &[]));
        if let Ok(colors) = meter.part(work, |part| search.run(planar, part)) {
            return Ok(colors.expect("a planar graph has a colouring with four colours"));
        }
        meter.charge(1)?;
        work = work.saturating_mul(2).max(1);
    }
}
