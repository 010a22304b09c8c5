use super::bipartite::TwoColors;
use super::bounded_chromatic::{Bounded, save_a_color};
use super::planar::FourColors;
use super::*;
use crate::graph::Adjacency;
use crate::problems::coloring::bound::join::join_bound;
use crate::problems::coloring::first_fit::{close_gaps, color_count, first_fit};
use crate::problems::{Algorithm, Problem, Solution, Task};
use crate::testing::check::{check_all_guarantees, run};
use crate::testing::distance::distance;
use crate::testing::optimum::{optimum, value_of};
use crate::testing::{planted, random};

/// The bounds on k usually spare the search, so it runs alone here, from `colors`.
fn check_search<B: Bounded>(input: &Input, mut colors: Vec<u32>, mut bounded: B, k: u64) {
    assert!(bounded.evident_distance() as u64 <= k);
    while let before @ 1.. = color_count(&colors)
        && save_a_color(input, &mut colors, &mut bounded).unwrap()
    {
        close_gaps(&mut colors);
        let solution = Solution::Colors(colors.clone());
        assert!(value_of(input.graph, Problem::Coloring, &solution) < before.into());
        if color_count(&colors) as usize <= B::PALETTE {
            break;
        }
    }
    let allowed = B::PALETTE as u64 + k;
    assert!(u64::from(color_count(&colors)) <= allowed, "{:?}", input.graph);
}

#[test]
fn merging_classes_reaches_the_guarantee_with_no_bound_on_k() {
    random::cases(500, |rng| {
        let (part, clique) = (random::graph(rng, 9), rng.u32(..4));
        let graph = &planted::join(&part, &planted::clique(clique));
        if graph.vertex_count() > 4 {
            let control = &Control::default();
            let degeneracy = &DegeneracyOrder::new(graph, &mut control.unmetered()).unwrap();
            let input = Input { graph, degeneracy, bound: 0, seed: 0, control };
            let (own_colors, k) = (|| graph.vertices().collect(), |to| distance(graph, to, false));
            check_search(&input, own_colors(), TwoColors::new(graph), k(Class::Bipartite));
            check_search(&input, own_colors(), FourColors::new(&input), k(Class::Planar));
        }
    });
}

/// No vertex of an antiprism is outside the core, so only a merge of classes can save its fifth colour.
#[test]
fn merging_classes_colors_an_antiprism_under_a_clique_with_four_colors() {
    random::cases(200, |rng| {
        let (n, k) = (2 * rng.u32(4..15), rng.u32(..3));
        let edges = (0..n).flat_map(|v| [(v, (v + 1) % n), (v, (v + 2) % n)]).collect();
        let graph = &planted::join(&planted::with_strays(rng, n, edges, 0), &planted::clique(k));
        let control = &Control::default();
        let degeneracy = &DegeneracyOrder::new(graph, &mut control.unmetered()).unwrap();
        let input = Input { graph, degeneracy, bound: 0, seed: 0, control };
        let colors = first_fit(graph, &Vec::from_iter(graph.vertices()));
        check_search(&input, colors, FourColors::new(&input), k.into());
    });
}

#[test]
fn a_join_needs_the_sum_of_its_parts() {
    random::cases(300, |rng| {
        let (a, b) = (random::graph(rng, 7), random::graph(rng, 7));
        let graph = planted::join(&a, &b);
        let (bound, needed) =
            (join_bound(&graph, &Control::default()).unwrap(), optimum(&graph, Problem::Coloring));
        let is_join = a.vertex_count() > 0 && b.vertex_count() > 0;
        assert!(u64::from(bound) == needed || !is_join && bound == 0, "{graph:?}");
    });
}

#[test]
fn a_clique_joined_to_an_odd_cycle_takes_little_work() {
    let graph = planted::join(&planted::clique(400), &planted::cycle(7));
    let summary = run(&graph, &Task::new(Problem::Coloring, Algorithm::Auto)).summary;
    assert_eq!((summary.value, summary.bound), (403, 403));
    check_all_guarantees(&graph, Problem::Coloring, &summary);
    let degeneracy = &DegeneracyOrder::new(&graph, &mut Control::default().unmetered()).unwrap();
    for class in [Class::Bipartite, Class::Planar] {
        let control = &Control::stopping_after(200_000);
        let colors = color(class, &Input { graph: &graph, degeneracy, bound: 0, seed: 0, control });
        assert_eq!(colors.map(|colors| color_count(&colors)), Ok(403));
    }
}
