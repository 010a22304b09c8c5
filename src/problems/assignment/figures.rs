//! What a result says of a plan, besides its colours.

use crate::engine::NO_COLOR;
use crate::graph::{Adjacency, Name, Scale, Snapshot, Weight};
use crate::problems::ProblemOptions;

#[derive(Clone, Debug)]
pub struct Figures {
    /// By colour, in units of `scale`.
    pub loads: Vec<Weight>,
    pub scale: Scale,
    pub omitted: Vec<Name>,
    /// The edges within a colour, with their costs.
    pub clashes: Vec<(Name, Name, f64)>,
}

impl Figures {
    pub fn of(snapshot: &Snapshot, options: &ProblemOptions, colors: &[u32]) -> Self {
        let Snapshot { csr: graph, groups, slots, .. } = snapshot;
        let (mut loads, mut omitted) =
            (vec![0; options.colors.as_ref().map_or(0, |it| it.count())], Vec::new());
        for (v, &color) in graph.vertices().zip(colors) {
            if color == NO_COLOR {
                omitted.push(snapshot.name(v).clone());
            } else {
                loads.resize(loads.len().max(color as usize + 1), 0);
                loads[color as usize] += graph.weight(v);
            }
        }
        let edges = options.allows_clashes().then(|| graph.edges()).into_iter().flatten();
        let clashes =
            edges.filter(|&(u, v)| colors[u as usize] == colors[v as usize]).map(|(u, v)| {
                let cost = groups.cost(slots[u as usize], slots[v as usize]);
                (snapshot.name(u).clone(), snapshot.name(v).clone(), cost)
            });
        Figures { loads, scale: snapshot.scale, omitted, clashes: clashes.collect() }
    }
}
