use fastrand::Rng;

use super::bound::clique::quick_clique;
use super::bound::mycielski::mycielski_descent;
use super::exact::backtracking::Backtracking;
use super::exact::cubes::Cubes;
use super::exact::sat::Sat;
use super::search::evolution::Evolution;
use super::*;
use crate::algo::clique::enlarge_clique;
use crate::control::Meter;
use crate::graph::{Change, Graph, Name, Vertex};
use crate::limits::Limits;
use crate::problems::{Repair, Repaired, Start};
use crate::testing::check::{check_all_guarantees, check_solved, run, stop_early};
use crate::testing::optimum::{masks, members, optimum};
use crate::testing::session::follow_session;
use crate::testing::{planted, random};

const PROBLEM: Problem = Problem::Coloring;

fn task(algorithm: Algorithm) -> Task {
    Task::new(PROBLEM, algorithm)
}

fn colors_by(graph: &Csr, class: Class) -> u64 {
    let summary = run(graph, &task(Algorithm::Epa(class))).summary;
    assert_eq!(summary.guarantees.len(), 1);
    summary.value
}

fn unlimited() -> Meter<'static> {
    Meter::of(u64::MAX)
}

pub fn is_proper(graph: &Csr, colors: &[u32], palette: u32) -> bool {
    colors.iter().all(|&color| color < palette)
        && graph.edges().all(|(u, v)| colors[u as usize] != colors[v as usize])
}

/// Adds `count` vertices that are adjacent to all others, each of which costs a colour.
fn with_apexes(graph: &Csr, count: u32) -> Csr {
    let n = graph.vertex_count() as u32;
    let spokes = (n..n + count).flat_map(|apex| (0..apex).map(move |v| (v, apex)));
    Csr::from_edges((n + count) as usize, &graph.edges().chain(spokes).collect::<Vec<_>>())
}

/// Random edges between vertices that differ modulo `palette`, and a clique of that size.
pub fn colorable(rng: &mut Rng, n: u32, palette: u32, density: f64) -> Csr {
    let is_edge = |&(u, v): &(u32, u32)| {
        u % palette != v % palette && (u.max(v) < palette || rng.f64() < density)
    };
    let edges = planted::pairs(0, n).filter(is_edge).collect();
    planted::with_strays(rng, n, edges, 0)
}

fn mycielskian(graph: &Csr) -> Csr {
    let n = graph.vertex_count() as u32;
    let copies = graph.edges().flat_map(|(u, v)| [(u, v), (u, n + v), (n + u, v)]);
    let edges: Vec<_> = copies.chain((0..n).map(|v| (n + v, 2 * n))).collect();
    Csr::from_edges(2 * n as usize + 1, &edges)
}

#[test]
fn each_row_holds_alone_and_under_auto() {
    for row in PROBLEM.guarantees(true) {
        random::cases(600, |rng| {
            let graph = planted::small(rng, row.class, 11);
            let alone = run(&graph, &task(Algorithm::Epa(row.class)));
            check_solved(&graph, PROBLEM, &alone);
            assert!(alone.summary.guarantees == [row] || graph.vertex_count() == 0);
            let auto = run(&graph, &task(Algorithm::Auto));
            check_solved(&graph, PROBLEM, &auto);
            check_all_guarantees(&graph, PROBLEM, &auto.summary);
        });
    }
}

#[test]
fn bipartite_row_is_tight_on_large_graphs_with_apexes() {
    for seed in 0..40 {
        let (rng, apexes) = (&mut Rng::with_seed(seed), seed as u32 % 4);
        let graph = with_apexes(&colorable(rng, 600, 2, 0.012), apexes);
        assert_eq!(colors_by(&graph, Class::Bipartite), 2 + u64::from(apexes));
    }
}

#[test]
fn planar_row_is_tight_on_large_graphs_with_apexes() {
    for seed in 0..24 {
        let (rng, apexes) = (&mut Rng::with_seed(seed), seed as u32 % 4);
        // A grid with a random diagonal in each cell, on which first-fit needs five colours.
        let cells = (0..30 * 29).filter(|v| v % 30 < 29);
        let diagonal = |v: u32, rising| if rising { (v + 1, v + 30) } else { (v, v + 31) };
        let edges =
            cells.flat_map(|v| [(v, v + 1), (v, v + 30), diagonal(v, rng.bool())]).collect();
        let planar = planted::with_strays(rng, 900, edges, 0);
        assert!(colors_by(&with_apexes(&planar, apexes), Class::Planar) <= 4 + u64::from(apexes));
        assert!(run(&planar, &task(Algorithm::Auto)).summary.value <= 4);
        assert!(
            colors_by(&planted::near(rng, Class::Planar, 2000, apexes), Class::Planar)
                <= 4 + u64::from(apexes)
        );
    }
}

#[test]
fn perfect_rows_are_optimal_on_large_members() {
    for (class, n) in [(Class::Chordal, 3000), (Class::Cograph, 150)] {
        for seed in 0..10 {
            let graph = planted::member(&mut Rng::with_seed(seed), class, n);
            let bound = run(&graph, &task(Algorithm::Exact)).summary.bound;
            assert_eq!(colors_by(&graph, class), bound);
        }
    }
}

#[test]
fn p3k1_free_row_finds_a_perfect_matching_in_the_complement() {
    for seed in 0..20 {
        // Two cliques of 60, and all edges between them but a perfect matching and a few more.
        let rng = &mut Rng::with_seed(seed);
        let is_edge =
            |&(u, v): &(u32, u32)| u / 60 == v / 60 || u % 60 != v % 60 && rng.f64() > 0.05;
        let edges = planted::pairs(0, 120).filter(is_edge).collect();
        assert_eq!(colors_by(&planted::with_strays(rng, 120, edges, 0), Class::P3k1Free), 60);
    }
}

#[test]
fn a_long_cycle_overflows_no_stack() {
    let n = 100_001;
    let cycle = Csr::from_edges(n as usize, &(0..n).map(|v| (v, (v + 1) % n)).collect::<Vec<_>>());
    PROBLEM.guarantees(true).for_each(|row| assert_eq!(colors_by(&cycle, row.class), 3));
    assert_eq!(run(&cycle, &task(Algorithm::Auto)).summary.bound, 3);
}

#[test]
fn the_clique_is_a_largest_one() {
    random::cases(400, |rng| {
        let graph = random::graph(rng, 12);
        let rows = masks(&graph);
        let is_clique = |&set: &u64| members(set).all(|v| set & !rows[v] == 1 << v);
        let largest = (0..1u64 << rows.len()).filter(is_clique).map(u64::count_ones).max();
        let degeneracy = DegeneracyOrder::new(&graph, &mut unlimited()).unwrap();
        let mut found: Vec<Vertex> = graph.vertices().take(1).collect();
        assert!(enlarge_clique(
            &graph,
            &degeneracy,
            &mut found,
            usize::MAX,
            u64::MAX,
            &mut unlimited()
        ));
        assert!(is_clique(&found.iter().map(|v| 1 << v).sum()));
        assert_eq!(Some(found.len() as u32), largest);
    });
}

#[test]
fn a_hidden_clique_is_found_across_words() {
    let graph = colorable(&mut Rng::with_seed(1), 300, 30, 0.45);
    let (degeneracy, mut members) =
        (DegeneracyOrder::new(&graph, &mut unlimited()).unwrap(), vec![]);
    enlarge_clique(&graph, &degeneracy, &mut members, 30, u64::MAX, &mut unlimited());
    assert_eq!(graph.induced(&members).edge_count(), 30 * 29 / 2);
}

#[test]
fn mycielski_bounds_are_true_and_tight_on_mycielski_graphs() {
    random::cases(1500, |rng| {
        let graph =
            if rng.bool() { random::graph(rng, 13) } else { mycielskian(&random::graph(rng, 6)) };
        let needed = optimum(&graph, PROBLEM) as u32;
        assert!(mycielski_descent(&graph, &mut Meter::of(rng.u64(..200))) <= needed);
        // Vertices with no edge spread the others over several words of a bitset.
        let spread = Vec::from_iter(graph.edges().map(|(u, v)| (40 * u, 40 * v)));
        let spread = Csr::from_edges(40 * graph.vertex_count(), &spread);
        assert!(mycielski_descent(&spread, &mut unlimited()) <= needed);
    });
    let tower = |levels| (0..levels).fold(planted::clique(2), |graph, _| mycielskian(&graph));
    assert_eq!(mycielski_descent(&tower(3), &mut unlimited()), 5);
    let graph = tower(6);
    let summary = run(&graph, &task(Algorithm::Auto)).summary;
    assert_eq!((summary.value, summary.bound), (8, 8));
}

/// Backtracking and clause learning share the cubes, in short turns.
fn answer_by_cubes(
    graph: &Csr,
    palette: u32,
    clique: &[Vertex],
    rng: &mut Rng,
) -> Option<Option<Vec<u32>>> {
    let splitting = &mut Meter::of(rng.u64(..5000));
    let cubes = Cubes::split(graph, palette, clique, rng.usize(..40), splitting);
    let mut backtracking = Backtracking::new(graph, palette, clique);
    let mut sat = Sat::new(graph, palette, clique, &Control::default()).unwrap();
    let mut held = [None, None];
    let answer = (0..).find_map(|_| match rng.bool() {
        true => backtracking.conquer(graph, &cubes, &mut held[0], &mut Meter::of(60)).ok(),
        false => sat.conquer(&cubes, &mut held[1], &mut Meter::of(3000)).ok(),
    });
    check_witness(graph, palette, &backtracking);
    answer
}

fn check_witness(graph: &Csr, palette: u32, search: &Backtracking) {
    if let Some(witness) = search.witness() {
        assert!(optimum(&graph.induced(&witness), PROBLEM) > palette.into());
    }
}

#[test]
fn complete_searches_agree_with_brute_force_across_pauses() {
    random::cases(600, |rng| {
        let graph = random::graph(rng, 14);
        let (needed, control) = (optimum(&graph, PROBLEM) as u32, Control::default());
        let degeneracy = DegeneracyOrder::new(&graph, &mut unlimited()).unwrap();
        let mut clique = quick_clique(&graph, &degeneracy, usize::MAX, &control);
        clique.truncate(rng.usize(..8));
        for palette in
            (needed.saturating_sub(1)..=needed).filter(|&palette| (1..7).contains(&palette))
        {
            let mut backtracking = Backtracking::new(&graph, palette, &clique);
            let mut sat = Sat::new(&graph, palette, &clique, &control).unwrap();
            let answers = [
                (0..).find_map(|_| backtracking.run(&graph, &mut Meter::of(60)).ok()),
                (8..).find_map(|shift| sat.run(&[], &mut Meter::of(1 << shift)).ok()),
                answer_by_cubes(&graph, palette, &clique, rng),
            ];
            check_witness(&graph, palette, &backtracking);
            for answer in answers.map(Option::unwrap) {
                assert_eq!(answer.is_some(), palette == needed);
                assert!(answer.is_none_or(|colors| is_proper(&graph, &colors, palette)));
            }
        }
    });
}

#[test]
fn evolution_finds_a_planted_coloring() {
    let rng = &mut Rng::with_seed(3);
    let graph = colorable(rng, 120, 10, 0.5);
    let mut evolution = Evolution::new(&[0; 120], 10, rng);
    let colors = (0..200).find_map(|_| evolution.advance(&graph, rng, &mut unlimited())).unwrap();
    assert!(is_proper(&graph, &colors, 10));
}

#[test]
fn exact_is_optimal_and_answers_whether_a_palette_will_do() {
    random::cases(300, |rng| {
        let graph = random::graph(rng, 16);
        let needed = optimum(&graph, PROBLEM);
        let exact = Task { threads: rng.usize(1..=3), ..task(Algorithm::Exact) };
        let summary = run(&graph, &exact).summary;
        assert_eq!((summary.value, summary.bound), (needed, needed));
        let most = rng.u64(0..=needed + 1);
        let mut limited = exact;
        limited.options.max_colors = Some(most as u32);
        let summary = run(&graph, &limited).summary;
        assert!(summary.bound <= needed);
        assert!(if most >= needed { summary.value <= most } else { summary.bound > most });
    });
}

/// A cone of any height over an odd cycle needs four colours (Stiebitz, 1985). The proof for this one,
/// DIMACS's `3-Insertions_3`, takes long enough to be split into cubes.
#[test]
fn threads_share_a_long_proof() {
    let (length, height) = (11, 5);
    let mut edges = Vec::from_iter(planted::cycle(length).edges());
    for v in length..length * height {
        let below = |step| (v / length - 1) * length + (v + step) % length;
        edges.extend([(v, below(1)), (v, below(length - 1))]);
    }
    edges.extend((length * (height - 1)..length * height).map(|v| (v, length * height)));
    let graph = Csr::from_edges((length * height + 1) as usize, &edges);
    let summary = run(&graph, &Task { threads: 3, ..task(Algorithm::Exact) }).summary;
    assert_eq!((summary.value, summary.bound), (4, 4));
}

#[test]
fn a_stop_at_any_check_leaves_true_claims() {
    random::cases(1000, |rng| stop_early(rng, PROBLEM, 20));
}

#[test]
fn auto_is_reproducible_and_keeps_a_start_that_it_cannot_beat() {
    let graph = colorable(&mut Rng::with_seed(5), 90, 6, 0.4);
    let first = run(&graph, &task(Algorithm::Auto));
    assert_eq!(first.summary.value, 6);
    assert_eq!(run(&graph, &task(Algorithm::Auto)).solution, first.solution);
    let Solution::Colors(colors) = first.solution else { panic!("not a colouring") };
    let solution = Solution::Colors(colors.iter().map(|color| 5 - color).collect());
    let start = Some(Start { solution: solution.clone(), bound: 0, is_after_few_edits: false });
    assert_eq!(run(&graph, &Task { start, ..task(Algorithm::Auto) }).solution, solution);
}

#[test]
fn live_coloring_follows_edits() {
    random::cases(400, |rng| follow_session(rng, PROBLEM));
}

#[test]
fn live_coloring_gives_colors_back_and_finds_another_clique() {
    // Cliques of five, far apart; the first grows to six, shrinks again, and then loses more.
    let edges: Vec<_> = (0..20).flat_map(|i| planted::pairs(10 * i, 10 * i + 5)).collect();
    let snapshot = random::snapshot(&Csr::from_edges(200, &edges));
    let mut graph = Graph::new(&snapshot);
    let mut live =
        solve(&snapshot, &task(Algorithm::Auto), &Control::default()).unwrap().live.unwrap();
    let mut edit = |changes: Vec<Change>| {
        graph
            .apply(&changes, &Limits::default())
            .unwrap()
            .iter()
            .for_each(|edit| live.record_edit(edit));
        assert_eq!(
            live.repair(&graph, crate::engine::RepairTask::new(Repair::Best, &Control::default())),
            Repaired::Proved
        );
        let mut touched = Vec::new();
        live.drain_touched(&mut touched);
        assert!(touched.iter().all(|&v| v < 10), "a far vertex changed colour");
        (live.summary().value, live.summary().bound)
    };
    let id = Name::Number;
    assert_eq!(edit((0..5).map(|v| Change::AddEdge(id(v), id(5))).collect()), (6, 6));
    assert_eq!(edit(vec![Change::RemoveEdge(id(0), id(1))]), (5, 5));
    assert_eq!(edit(vec![Change::RemoveVertex(id(2))]), (5, 5));
}
