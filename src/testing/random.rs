//! Seeded random graphs, weights and edits.

use fastrand::Rng;

use crate::control::Control;
use crate::graph::{Adjacency, Change, Csr, Graph, GraphBuilder, Name, Pin, Snapshot, Vertex};
use crate::limits::Limits;
use crate::problems::{Given, Problem, Shape, Solution};

/// Runs `check` with the seeds below `quick`, or below `NEAROPT_CASES` if that is set.
pub fn cases(quick: u64, mut check: impl FnMut(&mut Rng)) {
    struct NameSeedOnPanic(u64);
    impl Drop for NameSeedOnPanic {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failed at seed {}", self.0);
            }
        }
    }
    let count = std::env::var("NEAROPT_CASES")
        .map_or(quick, |text| text.parse().expect("NEAROPT_CASES is a count"));
    for seed in 0..count {
        let _guard = NameSeedOnPanic(seed);
        check(&mut Rng::with_seed(seed));
    }
}

/// The problems that can be solved with no options.
pub fn plain_problems() -> Vec<Problem> {
    Problem::ALL.iter().copied().filter(|problem| !problem.may_omit()).collect()
}

/// Each pair of `n` vertices is an edge with probability `density`.
pub fn gnp(rng: &mut Rng, n: u32, density: f64) -> Csr {
    let pairs = (0..n).flat_map(|u| (0..u).map(move |v| (u, v)));
    Csr::from_edges(n as usize, &pairs.filter(|_| rng.f64() < density).collect::<Vec<_>>())
}

/// Up to `most` vertices, of any density.
pub fn graph(rng: &mut Rng, most: u32) -> Csr {
    let n = rng.u32(0..=most);
    let density =
        if rng.bool() { rng.f64() } else { (1.0 + 4.0 * rng.f64()) / f64::from(n.max(1)) };
    gnp(rng, n, density)
}

/// Gives `graph` unit, equal, small, varied, partly zero or huge weights.
pub fn weighted(rng: &mut Rng, graph: Csr) -> Csr {
    let huge = (1 << 52) / (graph.vertex_count() as u64 + 1);
    let range = [1..=1, 1..=1, 7..=7, 1..=3, 1..=100, 0..=2, huge - 3..=huge, 0..=huge]
        [rng.usize(..8)]
    .clone();
    let weights = graph.vertices().map(|_| rng.u64(range.clone())).collect();
    graph.with_weights(weights)
}

/// A snapshot of `graph` whose vertices are named by their indices.
pub fn snapshot(graph: &Csr) -> Snapshot {
    let mut builder = GraphBuilder::new(Limits::default());
    graph.vertices().for_each(|v| assert_eq!(builder.number(v.into()), Ok(v)));
    graph.vertices().for_each(|v| builder.set_weight(v, graph.weight(v) as f64).unwrap());
    graph.edges().for_each(|(u, v)| builder.edge(u, v).unwrap());
    builder.finish(&Control::default()).unwrap().0
}

/// A change of any kind that `graph` accepts, with ids below `ids`.
pub fn change(rng: &mut Rng, graph: &Graph, ids: u32, vary_weights: bool) -> Change {
    let name = |v: Vertex| graph.names().get(v).unwrap().clone();
    let present = rng.choice(graph.vertices().collect::<Vec<_>>());
    let (a, step) = (rng.u32(..ids), rng.u32(1..ids));
    let id = |number: u32| Name::Number(number.into());
    let weight = if vary_weights { [0.0, 1.0, 2.0, 3.0, 10.0, 0.5][rng.usize(..6)] } else { 1.0 };
    match (rng.u32(..12), present) {
        (0, _) => Change::AddVertex(id(a), Some(weight)),
        (1, Some(v)) => Change::RemoveVertex(name(v)),
        (2, Some(v)) => Change::SetWeight(name(v), weight),
        (3..=5, Some(v)) if graph.degree(v) > 0 => Change::RemoveEdge(
            name(v),
            name(graph.neighbors(v).nth(rng.usize(..graph.degree(v))).unwrap()),
        ),
        _ => Change::AddEdge(id(a), id((a + step) % ids)),
    }
}

/// Pins or frees a vertex for `problem`, unless `graph` is empty.
pub fn pin_change(rng: &mut Rng, graph: &Graph, problem: Problem) -> Option<Change> {
    let pinned = rng.choice(graph.pins.of(problem).keys()).filter(|_| rng.u32(..5) < 2);
    let v = pinned.copied().or(rng.choice(graph.vertices().collect::<Vec<_>>()))?;
    let pin = match (problem.spec().shape, rng.bool()) {
        (Shape::Vertices, true) => Pin::In,
        (Shape::Vertices | Shape::Triangles, _) => Pin::Out,
        (Shape::Colors, true) => Pin::Color(rng.u32(..5)),
        (Shape::Colors, false) => {
            let mask = rng.u32(1..32);
            Pin::Avoid((0..5).filter(|color| mask >> color & 1 == 1).collect())
        }
    };
    let name = graph.names().get(v).unwrap().clone();
    Some(Change::SetPin(problem.into(), name, pinned.is_none().then_some(pin)))
}

/// A solution of the right shape, which is seldom valid.
pub fn given(rng: &mut Rng, graph: &Csr, problem: Problem) -> Given {
    let mut order: Vec<Vertex> = graph.vertices().collect();
    rng.shuffle(&mut order);
    order.truncate(rng.usize(..=order.len()));
    let (shape, palette) = (problem.spec().shape, rng.u32(1..12));
    let solution = match shape {
        Shape::Vertices => Solution::Vertices(order.clone()),
        Shape::Colors => Solution::Colors(graph.vertices().map(|_| rng.u32(..palette)).collect()),
        Shape::Triangles => Solution::Triangles(order.as_chunks().0.to_vec()),
    };
    let is_incomplete = rng.bool();
    let unknown = graph.vertices().filter(|v| is_incomplete && !order.contains(v) && rng.bool());
    Given { solution, unknown: unknown.collect() }
}
