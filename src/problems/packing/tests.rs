use fastrand::Rng;

use super::bound::{Dual, Fractional, ONE, bound_of, dual_sum, repair, total};
use super::exact::Exact;
use super::listing::{Listing, list_all};
use super::solution::Triangle;
use super::*;
use crate::graph::{Change, Graph, Name};
use crate::limits::Limits;
use crate::problems::{Algorithm, Entry, Repair, RepairTask, Repaired, Start};
use crate::testing::check::{check_all_guarantees, check_solved, run, stop_early};
use crate::testing::optimum::{optimum, value_of};
use crate::testing::session::follow_session;
use crate::testing::{planted, random};

const PROBLEM: Problem = Problem::TrianglePacking;

fn task(algorithm: Algorithm) -> Task {
    Task::new(PROBLEM, algorithm)
}

fn unlimited() -> Meter<'static> {
    Meter::of(u64::MAX)
}

fn orient(graph: &Csr) -> Oriented {
    Oriented::new(graph, &mut unlimited()).unwrap()
}

fn list(graph: &Csr) -> Listing {
    let all = list_all(&orient(graph), usize::MAX, &mut unlimited()).unwrap().unwrap();
    Listing::new(graph.vertex_count(), all, &mut unlimited()).unwrap()
}

fn most_disjoint(triangles: &[Triangle]) -> usize {
    let Some((first, rest)) = triangles.split_first() else { return 0 };
    let apart: Vec<_> =
        rest.iter().copied().filter(|other| other.iter().all(|v| !first.contains(v))).collect();
    most_disjoint(rest).max(1 + most_disjoint(&apart))
}

/// A few small cliques laid over one another, as the reductions meet them in real networks.
fn overlapping_cliques(rng: &mut Rng, n: u32) -> Csr {
    let mut edges = Vec::new();
    for _ in 0..rng.u32(1..=n / 2 + 1) {
        let clique: Vec<u32> = (0..rng.u32(3..=5)).map(|_| rng.u32(..n)).collect();
        edges.extend(clique.iter().flat_map(|&u| clique.iter().map(move |&v| (u, v))));
    }
    Csr::from_edges(n as usize, &edges)
}

fn any_small(rng: &mut Rng) -> Csr {
    if rng.bool() { random::graph(rng, 10) } else { overlapping_cliques(rng, 13) }
}

#[test]
fn the_listing_has_each_triangle_once() {
    random::cases(500, |rng| {
        let graph = random::graph(rng, 30);
        let n = graph.vertex_count() as u32;
        let triples = graph.edges().flat_map(|(u, v)| (v + 1..n).map(move |w| [u, v, w]));
        let expected: Vec<Triangle> =
            triples.filter(|&[u, v, w]| graph.has_edge(u, w) && graph.has_edge(v, w)).collect();
        let mut listed = list(&graph).triangles;
        listed.iter_mut().for_each(|triangle| triangle.sort_unstable());
        listed.sort_unstable();
        assert_eq!(listed, expected);
    });
}

#[test]
fn each_row_holds_alone_and_under_auto() {
    for row in PROBLEM.guarantees(true) {
        random::cases(1500, |rng| {
            let graph = planted::small(rng, row.class, 11);
            let alone = run(&graph, &task(Algorithm::Epa(row.class)));
            check_solved(&graph, PROBLEM, &alone);
            assert_eq!(alone.summary.guarantees, [row]);
            let auto = run(&graph, &task(Algorithm::Auto));
            check_solved(&graph, PROBLEM, &auto);
            check_all_guarantees(&graph, PROBLEM, &auto.summary);
        });
    }
}

#[test]
fn cocluster_row_reaches_the_optimum_of_the_member_from_any_start() {
    random::cases(400, |rng| {
        let mut sizes: Vec<u32> =
            (0..rng.u32(3..7)).map(|_| rng.u32(1..4) * rng.u32(1..6)).collect();
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        let components: Vec<usize> =
            (0..sizes.len()).flat_map(|part| vec![part; sizes[part] as usize]).collect();
        let n = components.len() as u32;
        let best = (n / 3).min((n - sizes[0]) / 2).min(n - sizes[0] - sizes[1]) as usize;
        let edges =
            planted::pairs(0, n).filter(|&(u, v)| components[u as usize] != components[v as usize]);
        let strays = rng.u32(..4);
        let graph = planted::with_strays(rng, n, edges.collect(), strays);
        assert!(run(&graph, &task(Algorithm::Epa(Class::Cocluster))).summary.value >= best as u64);
        // The worst of starts uses up the vertices of high degree.
        let mut triangles = list(&graph).triangles;
        rng.shuffle(&mut triangles);
        triangles.sort_by_key(|triangle| {
            triangle.iter().map(|&v| n + 3 - graph.degree(v) as u32).sum::<u32>()
        });
        let mut packing = Packing::of(graph.vertex_count(), []);
        triangles.into_iter().for_each(|triangle| packing.insert_if_free(triangle));
        epa::pack(Class::Cocluster, &graph, &orient(&graph), &mut packing, &mut unlimited())
            .unwrap();
        assert!(
            value_of(&graph, PROBLEM, &Solution::Triangles(packing.triangles().collect()))
                >= best as u64
        );
    });
}

#[test]
fn cluster_row_is_optimal_on_large_members() {
    let graph = planted::member(&mut Rng::with_seed(0), Class::Cluster, 20_000);
    let best: usize = graph.components().iter().map(|clique| clique.len() / 3).sum();
    let summary = run(&graph, &task(Algorithm::Epa(Class::Cluster))).summary;
    assert_eq!((summary.value, summary.bound), (best as u64, best as u64));
}

#[test]
fn reductions_keep_the_optimum() {
    let (mut twins, mut on_hubs) = (0, 0);
    random::cases(2000, |rng| {
        let graph = any_small(rng);
        let work = if rng.bool() { u64::MAX } else { rng.u64(..200) };
        let reduced = reduce::reduce(&graph, &list(&graph), &mut Meter::of(work));
        let taken = [reduced.twins.clone(), reduced.on_hubs.clone()].concat();
        assert!(reduced.left.as_flattened().iter().all(|v| !taken.as_flattened().contains(v)));
        let count = value_of(&graph, PROBLEM, &Solution::Triangles(taken));
        assert_eq!(count + most_disjoint(&reduced.left) as u64, optimum(&graph, PROBLEM));
        (twins, on_hubs) = (twins + reduced.twins.len(), on_hubs + reduced.on_hubs.len());
    });
    assert!(twins > 0 && on_hubs > 0);
}

#[test]
fn duals_cover_every_triangle_and_steer_a_complete_search() {
    random::cases(600, |rng| {
        let graph = any_small(rng);
        let (listing, best) = (list(&graph), optimum(&graph, PROBLEM) as usize);
        let mut fractional = Fractional::new(&listing);
        (0..rng.u32(..6))
            .for_each(|_| fractional.round(&listing.triangles, &mut unlimited()).unwrap());
        let mut duals: Vec<Dual> = fractional.iterate.rounded(1).collect();
        repair(&listing, &mut duals, |_| true);
        assert!(listing.triangles.iter().all(|&triangle| dual_sum(&duals, triangle) >= ONE));
        assert!(bound_of(total(&duals)) >= best);
        for target in [best, best + 1] {
            let mut exact = Exact::new(&listing, duals.clone(), target, &mut unlimited()).unwrap();
            let found = (0..).find_map(|_| exact.run(&mut Meter::of(80)).ok()).unwrap();
            let size = found.map(|found| value_of(&graph, PROBLEM, &Solution::Triangles(found)));
            assert_eq!(size, (target == best).then_some(best as u64));
        }
    });
}

/// The first duals are a third each, which would allow 16 triangles.
#[test]
fn the_duals_find_the_two_vertices_that_meet_all_triangles() {
    let rim = (0..48).map(|v| (v, (v + 1) % 48));
    let edges = Vec::from_iter(rim.chain((0..48).flat_map(|v| [(v, 48), (v, 49)])));
    let listing = list(&Csr::from_edges(50, &edges));
    let mut fractional = Fractional::new(&listing);
    (0..20).for_each(|_| fractional.round(&listing.triangles, &mut unlimited()).unwrap());
    let mut duals: Vec<Dual> = fractional.iterate.rounded(1).collect();
    repair(&listing, &mut duals, |_| false);
    assert_eq!(bound_of(total(&duals)), 2);
}

#[test]
fn exact_is_optimal() {
    random::cases(300, |rng| {
        let graph = overlapping_cliques(rng, 17);
        let summary =
            run(&graph, &Task { threads: rng.usize(1..=2), ..task(Algorithm::Exact) }).summary;
        let best = optimum(&graph, PROBLEM);
        assert_eq!((summary.value, summary.bound), (best, best));
    });
}

#[test]
fn a_sample_of_the_triangles_gives_true_claims() {
    random::cases(60, |rng| {
        let graph = any_small(rng);
        let control = Control::stopping_after(2000);
        let best = solver::solve(&graph, &task(Algorithm::Auto), 2, &control).best;
        value_of(&graph, PROBLEM, &Solution::Triangles(best.packing.triangles().collect()));
        assert!(best.bound as u64 >= optimum(&graph, PROBLEM));
        assert!(
            list(&graph).triangles.iter().all(|&triangle| dual_sum(&best.duals, triangle) >= ONE)
        );
    });
}

#[test]
fn auto_finds_a_planted_perfect_packing_and_keeps_it_as_a_start() {
    let rng = &mut Rng::with_seed(2);
    let is_edge = |&(u, v): &(u32, u32)| u / 3 == v / 3 || rng.f64() < 0.08;
    let graph = Csr::from_edges(150, &planted::pairs(0, 150).filter(is_edge).collect::<Vec<_>>());
    let first = run(&graph, &task(Algorithm::Auto));
    assert_eq!(first.summary.value, 50);
    assert_eq!(run(&graph, &task(Algorithm::Auto)).solution, first.solution);
    let solution = Solution::Triangles((0..50).map(|i| [3 * i, 3 * i + 1, 3 * i + 2]).collect());
    let start = Some(Start { solution: solution.clone(), bound: 150, is_after_few_edits: false });
    assert_eq!(run(&graph, &Task { start, ..task(Algorithm::Auto) }).solution, solution);
}

#[test]
fn only_a_start_that_repairs_have_kept_up_shortens_the_search_of_a_large_graph() {
    let graph = random::gnp(&mut Rng::with_seed(1), 3500, 0.01);
    let value = |start| run(&graph, &Task { start, ..task(Algorithm::Auto) }).summary.value;
    let [stale, repaired] = [false, true].map(|is_after_few_edits| {
        let solution = Solution::Triangles(Vec::new());
        value(Some(Start { solution, bound: 3500, is_after_few_edits }))
    });
    assert_eq!(stale, value(None));
    assert!(repaired < stale, "{repaired} {stale}");
}

#[test]
fn a_stop_at_any_check_leaves_true_claims() {
    random::cases(1000, |rng| stop_early(rng, PROBLEM, 60));
}

#[test]
fn live_packing_follows_edits() {
    random::cases(400, |rng| follow_session(rng, PROBLEM));
}

/// No full solve steps in here, so the twins and duals of the first must last.
#[test]
fn live_bound_stays_true_on_overlapping_cliques() {
    random::cases(400, |rng| {
        let snapshot = random::snapshot(&overlapping_cliques(rng, 13));
        let mut graph = Graph::new(&snapshot);
        let mut live =
            solve(&snapshot, &task(Algorithm::Auto), &Control::default()).unwrap().live.unwrap();
        for _ in 0..15 {
            for _ in 0..rng.u32(1..4) {
                let changes: [Change; 1] = [random::change(rng, &graph, 13, false)];
                graph
                    .apply(&changes, &Limits::default())
                    .unwrap()
                    .iter()
                    .for_each(|edit| live.record_edit(edit));
            }
            live.repair(&graph, crate::engine::RepairTask::new(Repair::Best, &Control::default()));
            assert!(live.summary().bound >= optimum(&graph.snapshot().csr, PROBLEM));
        }
    });
}

/// Three vertices of a clique are twins, which some optimal packing takes together. That ends when
/// their neighbours lose edges, though their own edges stay.
#[test]
fn live_bound_stays_true_as_the_neighbors_of_twins_come_apart() {
    random::cases(60, |rng| {
        let snapshot = random::snapshot(&planted::clique(9));
        let mut graph = Graph::new(&snapshot);
        let mut live =
            solve(&snapshot, &task(Algorithm::Auto), &Control::default()).unwrap().live.unwrap();
        let spared = rng.u32(..3);
        let name = |v: u32| Name::Number(((v + 3 * spared) % 9).into());
        let mut lost = Vec::from_iter(planted::pairs(3, 9).filter(|&(u, v)| u.abs_diff(v) != 3));
        rng.shuffle(&mut lost);
        for (u, v) in lost {
            let edits = graph.apply(&[Change::RemoveEdge(name(u), name(v))], &Limits::default());
            edits.unwrap().iter().for_each(|edit| live.record_edit(edit));
            live.repair(&graph, crate::engine::RepairTask::new(Repair::Best, &Control::default()));
            assert_eq!(live.summary().bound, 3);
        }
    });
}

#[test]
fn a_triangle_at_a_hub_is_replaced_without_a_full_solve() {
    let blades = (0..20_000).flat_map(|i| [(0, 2 * i + 1), (0, 2 * i + 2), (2 * i + 1, 2 * i + 2)]);
    let first = random::snapshot(&Csr::from_edges(40_001, &Vec::from_iter(blades)));
    let (mut graph, control) = (Graph::new(&first), &Control::default());
    let mut live = solve(&first, &task(Algorithm::Auto), control).unwrap().live.unwrap();
    for _ in 0..5 {
        let Entry::Triangle([hub, v, _]) = live.entry(0) else { panic!("the hub is free") };
        let change = Change::RemoveEdge(Name::Number(hub.into()), Name::Number(v.into()));
        graph
            .apply(&[change], &Limits::default())
            .unwrap()
            .iter()
            .for_each(|e| live.record_edit(e));
        assert_eq!(live.repair(&graph, RepairTask::new(Repair::Quick, control)), Repaired::Proved);
    }
}
