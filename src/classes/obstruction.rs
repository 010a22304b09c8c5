//! A minimal obstruction in a graph that is outside a class. Cycles and holes are found directly.
//! Otherwise ever smaller chunks are removed from a vertex set for as long as it stays outside.

use super::members::{Tester, keep_quickly};
use crate::algo::tuning::MAX_CANDIDATES;
use crate::algo::{complement, is_dense};
use crate::classes::Class;
use crate::classes::chordal::Elimination;
use crate::classes::nearby::{Finder, Site};
use crate::classes::tuning::{GROWTH, VERTEX_WORK};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, DegeneracyOrder, Vertex};

/// Vertices of the non-member `graph` that induce a non-member, minimal unless `meter` runs out.
pub fn obstruction(graph: &Csr, class: Class, meter: &mut Meter) -> Vec<Vertex> {
    let mut set: Vec<Vertex> = graph.vertices().collect();
    // The set is an obstruction after every step.
    let _ = narrow(graph, class, &mut set, meter);
    set.sort_unstable();
    set
}

/// Vertices that induce a non-member, if a short search near the first few `seeds` finds some.
pub fn obstruction_near(
    graph: &Csr,
    class: Class,
    seeds: impl Iterator<Item = Vertex>,
    meter: &mut Meter,
) -> Option<Vec<Vertex>> {
    let mut finder = Finder::default();
    seeds.take(MAX_CANDIDATES).find_map(|seed| {
        let site = Site { graph, usable: &|_| true, seed };
        meter.part(GROWTH * VERTEX_WORK, |meter| finder.obstruction(&site, class, meter))
    })
}

fn narrow(
    graph: &Csr,
    class: Class,
    set: &mut Vec<Vertex>,
    meter: &mut Meter,
) -> Result<(), Stopped> {
    if matches!(class, Class::Chordal | Class::Interval)
        && let Some(hole) = Elimination::new(graph, meter)?.hole(graph, meter)?
    {
        *set = hole;
        return Ok(());
    }
    // A dense graph's complement is small, and its holes can be found directly.
    if class == Class::Cochordal && is_dense(graph.vertex_count(), graph.edge_count()) {
        meter.charge(graph.vertex_count().pow(2))?;
        return narrow(&complement(graph), Class::Chordal, set, meter);
    }
    let mut kept = vec![false; graph.vertex_count()];
    keep_quickly(graph, class, set, &mut kept, meter)?;
    let mut suspects = graph.vertices().filter(|&v| !kept[v as usize]);
    if matches!(class, Class::Forest | Class::Bipartite) {
        let site = Site { graph, usable: &|_| true, seed: suspects.next().ok_or(Stopped)? };
        *set = Finder::default().cycle(&site, class, meter).ok_or(Stopped)?;
        return cut_chords(graph, set, meter);
    }
    if let Some(found) = obstruction_near(graph, class, suspects, meter) {
        *set = found;
    } else if class == Class::Planar {
        *set = graph.components().concat();
    }
    shrink(&mut Tester::new(graph, class), set, meter)
}

/// Takes the odd side of each chord of a cycle. A first cycle of a breadth-first search has none.
fn cut_chords(graph: &Csr, cycle: &mut Vec<Vertex>, meter: &mut Meter) -> Result<(), Stopped> {
    loop {
        meter.charge(graph.vertex_count())?;
        let last = cycle.len() as Vertex - 1;
        let inside = graph.induced(cycle);
        let chords = inside.edges().filter(|&(a, b)| b - a > 1 && b - a < last);
        let Some((a, b)) =
            chords.min_by_key(|&(a, b)| if (b - a) % 2 == 0 { b - a } else { last - (b - a) })
        else {
            return Ok(());
        };
        if (b - a) % 2 == 0 {
            *cycle = cycle[a as usize..=b as usize].to_vec();
        } else {
            cycle.drain(a as usize + 1..b as usize);
        }
    }
}

fn shrink(tester: &mut Tester, set: &mut Vec<Vertex>, meter: &mut Meter) -> Result<(), Stopped> {
    let mut size = usize::MAX;
    while size > 1 {
        let units = units(tester, set, meter)?;
        size = (size.min(units.len()) / 2).max(1);
        let chunks: Vec<Vec<Vertex>> = units.chunks(size).map(|chunk| chunk.concat()).collect();
        *set = chunks.concat();
        let mut end = set.len();
        for chunk in chunks.iter().rev() {
            let rest = [&set[..end - chunk.len()], &set[end..]].concat();
            if !tester.accepts(&rest, meter)? {
                *set = rest;
            }
            end -= chunk.len();
        }
    }
    Ok(())
}

/// Groups that are needed whole or not at all: for planarity, paths of vertices of degree two.
fn units(
    tester: &mut Tester,
    set: &[Vertex],
    meter: &mut Meter,
) -> Result<Vec<Vec<Vertex>>, Stopped> {
    if tester.class != Class::Planar {
        return Ok(set.iter().map(|&v| vec![v]).collect());
    }
    let inside = tester.induced(set, meter)?;
    let mut core = DegeneracyOrder::new(&inside, meter)?.core(2).to_vec();
    core.sort_unstable();
    let set: Vec<Vertex> = core.into_iter().map(|v| set[v as usize]).collect();
    let inside = tester.induced(&set, meter)?;
    let (mut taken, mut units) = (vec![false; set.len()], Vec::new());
    for root in inside.vertices() {
        let (mut unit, mut waiting) = (Vec::new(), vec![root]);
        while let Some(v) = waiting.pop() {
            if !std::mem::replace(&mut taken[v as usize], true) {
                unit.push(set[v as usize]);
                waiting.extend(
                    inside.neighbors(v).filter(|&u| inside.degree(u) == 2 && inside.degree(v) == 2),
                );
            }
        }
        units.extend((!unit.is_empty()).then_some(unit));
    }
    Ok(units)
}
