//! Colourings that come from elsewhere: making one valid, and staying close to it.

use std::cmp::Reverse;

use super::first_fit::{UNCOLORED, color_count, used_colors};
use super::pins::ColorPins;
use super::renaming::rename;
use super::repair::recolor::{Doubts, Effort, Recolorer, Suspects};
use super::repair::tuning::START_EJECTIONS;
use crate::control::{Control, Meter};
use crate::engine::repair::tuning::{MAX_EFFORT, WORK_PER_EDIT};
use crate::graph::{Adjacency, Csr, Vertex};
use crate::problems::Given;

/// The colours of `given`, with [`UNCOLORED`] for the vertices that it does not know.
pub fn given_colors(given: &Given) -> Vec<u32> {
    let mut colors = given.solution.colors().to_vec();
    given.unknown.iter().for_each(|&v| colors[v as usize] = UNCOLORED);
    colors
}

/// The valid colouring from which a solve goes on, if it is given one and is not stable.
pub fn adopt(graph: &Csr, pins: &ColorPins, given: &Given, control: &Control) -> Vec<u32> {
    make_valid(graph, pins, given_colors(given), &Effort::times(MAX_EFFORT), control).0
}

/// Makes `colors` complete, proper and true to the pins, with few moves.
pub fn make_valid(
    graph: &Csr,
    pins: &ColorPins,
    colors: Vec<u32>,
    effort: &Effort,
    control: &Control,
) -> (Vec<u32>, Doubts) {
    let color = |v: Vertex| colors[v as usize];
    let conflicts = |&[u, v]: &[Vertex; 2]| color(u) == color(v) && color(u) != UNCOLORED;
    let edges = &Vec::from_iter(graph.edges().map(<[Vertex; 2]>::from).filter(conflicts));
    let is_faulty = |&v: &Vertex| color(v) == UNCOLORED || !pins.allows(v, color(v));
    let vertices = &Vec::from_iter(graph.vertices().filter(is_faulty));
    // The faults of a useless start are many, and are not worth a search each.
    let faults = (edges.len() + vertices.len()).min(graph.vertex_count()) as u64;
    let meter = &mut control.meter_with_grace(
        effort.minimizing_work + START_EJECTIONS * effort.ejection_work + WORK_PER_EDIT * faults,
    );
    let mut recolorer = Recolorer::new(colors, pins.clone(), 0);
    let doubts =
        recolorer.recolor(graph, Suspects { edges, vertices, clique_size: 0 }, effort, meter);
    (recolorer.classes.colors, doubts)
}

/// Makes a proper colouring respect the pins: by renaming its classes, and then by moving vertices.
pub fn fit_to_pins(
    graph: &Csr,
    pins: &ColorPins,
    mut colors: Vec<u32>,
    control: &Control,
) -> Vec<u32> {
    let names = Vec::from_iter(0..color_count(&colors).max(pins.bound()));
    let classes = used_colors(&colors);
    rename(
        &mut colors,
        &classes,
        &names,
        pins.fixed_colors(),
        &mut control.meter_with_grace(u64::MAX),
    );
    make_valid(graph, pins, colors, &Effort::times(MAX_EFFORT).without_minimizing(), control).0
}

/// The `count` colours that most vertices of `colors` have, ascending. If it has too few, the least
/// unused ones are added.
pub fn commonest_colors(colors: &[u32], count: u32) -> Vec<u32> {
    let mut sorted = Vec::from_iter(colors.iter().copied().filter(|&color| color != UNCOLORED));
    sorted.sort_unstable();
    let mut classes = Vec::from_iter(sorted.chunk_by(u32::eq));
    classes.sort_by_cached_key(|class| Reverse(class.len()));
    let mut commonest = Vec::from_iter(classes.iter().take(count as usize).map(|class| class[0]));
    let unused = (0..count).filter(|color| sorted.binary_search(color).is_err());
    commonest.extend(unused.take(count as usize - commonest.len()));
    commonest.sort_unstable();
    commonest
}

/// Brings the valid colouring `colors` close to `old`, with the colours of the ascending `palette`.
/// The palette must have room for all classes, and hold each colour in use that a pin names.
pub fn imitate(
    graph: &Csr,
    pins: &ColorPins,
    mut colors: Vec<u32>,
    old: &[u32],
    palette: &[u32],
    meter: &mut Meter,
) -> Vec<u32> {
    let named = pins.named_colors();
    let unnamed =
        |all: &[u32]| Vec::from_iter(all.iter().copied().filter(|color| !named.contains(color)));
    let wanted = || graph.vertices().zip(old.iter().copied());
    let give_old_names = |colors: &mut [u32], meter: &mut Meter| {
        let classes = unnamed(&used_colors(colors));
        meter.lend(u64::MAX, |own| rename(colors, &classes, &unnamed(palette), wanted(), own));
    };
    give_old_names(&mut colors, meter);
    let moved = Vec::from_iter(wanted().filter(|&(v, old)| colors[v as usize] != old));
    let mut recolorer = Recolorer::new(colors, pins.clone(), 0);
    recolorer.set_palette(palette.iter().copied());
    recolorer.restore(graph, &moved, 0, meter);
    let mut colors = recolorer.classes.colors;
    if !meter.interrupted() {
        give_old_names(&mut colors, meter);
    }
    colors
}
