//! Finds rows that every modulator satisfies and the relaxation's present x does not. The searches
//! are heuristic: they may miss a violated row, but every row that they give is true.
//!
//! | classes | rows |
//! |---|---|
//! | forest, bipartite, planar | a clique keeps at most 2, 2 or 4 vertices |
//! | cluster | a star that keeps its centre keeps at most one leaf |
//! | forest, bipartite, chordal, interval | a cycle, an odd cycle or a hole loses a vertex (`cycles.rs`) |
//! | forest, planar | a dense subgraph loses its surplus of edges (`density.rs`) |
//! | the classes with small obstructions | each loses one vertex, and some lose two (`patterns.rs`) |

mod cycles;
mod density;
mod patterns;

use fastrand::Rng;

use super::relaxation::{Relaxation, Term};
use super::tuning;
use crate::algo::graph_size;
use crate::classes::nearby::{Finder, Site};
use crate::classes::tuning::VERTEX_WORK;
use crate::classes::{self, Class};
use crate::control::{Meter, Stopped};
use crate::graph::{Adjacency, Csr, Vertex};
use cycles::CycleFinder;

/// A vertex whose x is above this is as good as deleted, and no row with it is sought.
const NEARLY_DELETED: f64 = 1.0 - tuning::TOLERANCE;

pub struct Separator {
    class: Class,
    /// The vertices to search from, by rising degree.
    seeds: Vec<Vertex>,
    /// The place of the next seed for cliques and stars, and for the slower searches.
    next_seeds: [usize; 2],
    cycles: CycleFinder,
    finder: Finder,
    rng: Rng,
}

impl Separator {
    pub fn new(graph: &Csr, class: Class) -> Self {
        let mut seeds: Vec<Vertex> = graph.vertices().collect();
        seeds.sort_by_cached_key(|&v| graph.degree(v));
        let cycles = CycleFinder::new(graph.vertex_count());
        let (finder, rng) = (Finder::default(), Rng::with_seed(0));
        Separator { class, seeds, next_seeds: [0; 2], cycles, finder, rng }
    }

    /// One round of searches. Returns how many rows it added.
    pub fn separate(&mut self, graph: &Csr, lp: &mut Relaxation, meter: &mut Meter) -> usize {
        let before = lp.row_count();
        for (kind, search) in [Self::cliques_or_stars, Self::obstructions].into_iter().enumerate() {
            meter.part(tuning::LOCAL_PASS_WORK.of(graph_size(graph)), |meter| {
                for _ in graph.vertices() {
                    let seed = self.seeds[self.next_seeds[kind]];
                    self.next_seeds[kind] = (self.next_seeds[kind] + 1) % self.seeds.len();
                    if lp.x(seed) < NEARLY_DELETED {
                        search(self, graph, seed, lp, meter);
                    }
                    if !meter.spend(1) {
                        break;
                    }
                }
            });
        }
        if let Some(allowed) = self.class.edges_per_vertex() {
            density::separate(graph, allowed, lp, meter);
        }
        lp.row_count() - before
    }

    fn cliques_or_stars(
        &mut self,
        graph: &Csr,
        seed: Vertex,
        lp: &mut Relaxation,
        meter: &mut Meter,
    ) {
        if let Some(most_kept) = self.class.largest_clique() {
            let mut clique =
                greedy_set(graph, seed, true, NEARLY_DELETED, lp, &mut self.rng, meter);
            clique.push(seed);
            lp.add_cut(&unit_terms(&clique), clique.len().saturating_sub(most_kept) as u32);
        } else if self.class == Class::Cluster {
            let limit = NEARLY_DELETED - lp.x(seed);
            let leaves = greedy_set(graph, seed, false, limit, lp, &mut self.rng, meter);
            let (mut terms, demand) = (unit_terms(&leaves), leaves.len().saturating_sub(1) as u32);
            terms.push((seed, demand));
            lp.add_cut(&terms, demand);
        }
    }

    fn obstructions(&mut self, graph: &Csr, seed: Vertex, lp: &mut Relaxation, meter: &mut Meter) {
        let Separator { class, rng, cycles, finder, .. } = self;
        for (pattern, demand) in patterns::of(*class) {
            let found = meter.part(VERTEX_WORK, |meter| {
                patterns::lightest(graph, seed, pattern, demand, lp, rng, meter)
            });
            found.into_iter().for_each(|set| _ = lp.add_cut(&unit_terms(&set), demand));
        }
        let found = match class {
            Class::Forest | Class::Bipartite | Class::Chordal | Class::Interval => {
                meter.part(VERTEX_WORK, |meter| cycles.find(graph, *class, seed, lp, meter))
            }
            Class::Planar if rng.u32(..tuning::SEEDS_PER_KURATOWSKI_SEARCH) == 0 => {
                let most = rng.f64() * rng.f64() / 2.0;
                let site = Site { graph, usable: &|v| lp.x(v) <= most, seed };
                let ball = meter.part(VERTEX_WORK, |m| finder.obstruction(&site, *class, m));
                ball.and_then(|ball| obstruction_among(graph, *class, &ball, meter).ok()?)
            }
            _ => None,
        };
        found.into_iter().for_each(|set| _ = lp.add_cut(&unit_terms(&set), 1));
    }
}

/// A maximal clique, or independent set, among the neighbours of `seed` whose x is below `limit`.
/// It is grown greedily by rising x.
fn greedy_set(
    graph: &Csr,
    seed: Vertex,
    is_clique: bool,
    limit: f64,
    lp: &Relaxation,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Vec<Vertex> {
    let usable = graph.neighbors(seed).map(|v| (lp.x(v), v)).filter(|&(x, _)| x < limit);
    let mut around: Vec<(f64, Vertex)> =
        usable.map(|(x, v)| (x + tuning::TOLERANCE * rng.f64(), v)).collect();
    meter.spend(8 + graph.degree(seed) + 6 * around.len());
    around.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let mut set = Vec::new();
    for (_, v) in around {
        let misfit = set.iter().position(|&u| graph.has_edge(u, v) != is_clique);
        if !meter.spend(2 + 2 * misfit.unwrap_or(set.len())) {
            break;
        }
        set.extend(misfit.is_none().then_some(v));
    }
    set
}

/// A minimal obstruction among `vertices`, or `None` if they induce a member.
pub fn obstruction_among(
    graph: &Csr,
    class: Class,
    vertices: &[Vertex],
    meter: &mut Meter,
) -> Result<Option<Vec<Vertex>>, Stopped> {
    meter.charge(graph.vertex_count() / 8)?;
    let inside = graph.induced(vertices);
    if classes::is_member(&inside, class, meter)? {
        return Ok(None);
    }
    let found = classes::obstruction(&inside, class, meter);
    let mut found: Vec<Vertex> = found.into_iter().map(|v| vertices[v as usize]).collect();
    found.sort_unstable();
    Ok(Some(found))
}

pub fn unit_terms(vertices: &[Vertex]) -> Vec<Term> {
    vertices.iter().map(|&v| (v, 1)).collect()
}
