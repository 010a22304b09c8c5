//! Renames the classes of a colouring, so that as many vertices as possible have a wanted colour.
//!
//! That is an assignment problem, on the pairs of a class and a name that some vertex wants. The
//! Hungarian method adds one class at a time, along a shortest augmenting path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::first_fit::color_count;
use crate::control::Meter;
use crate::graph::Vertex;

/// Permutes the colours in `from` onto those in `to`, which is no shorter. Both are ascending.
/// `wanted` lists vertices with the colour that each should get. Once `meter` has run out, each
/// further class takes the best name that is left.
pub fn rename(
    colors: &mut [u32],
    from: &[u32],
    to: &[u32],
    wanted: impl Iterator<Item = (Vertex, u32)>,
    meter: &mut Meter,
) {
    let mut overlaps = FxHashMap::<(u32, u32), i64>::default();
    wanted.for_each(|(v, name)| *overlaps.entry((colors[v as usize], name)).or_default() += 1);
    // Each class may also take a name of its own beyond `to`, which stands for any spare one.
    let mut offers = Vec::from_iter((0..from.len()).map(|class| vec![(to.len() + class, 0)]));
    for ((color, name), size) in overlaps {
        if let (Ok(class), Ok(name)) = (from.binary_search(&color), to.binary_search(&name)) {
            offers[class].push((name, size));
        }
    }
    let owners = assign(&offers, to.len() + from.len(), meter);

    let mut names = Vec::from_iter(0..color_count(colors).max(color_count(from)));
    let mut spare = to.iter().zip(&owners).filter(|(_, owner)| owner.is_none());
    for (place, owner) in owners.iter().enumerate() {
        if let Some(Owner { class, .. }) = *owner {
            let name = to.get(place).or_else(|| Some(spare.next()?.0));
            names[from[class] as usize] = *name.expect("there are enough names");
        }
    }
    colors.iter_mut().for_each(|color| *color = names[*color as usize]);
}

#[derive(Clone, Copy)]
struct Owner {
    class: usize,
    gain: i64,
    /// The name that the class had before, while it is on an augmenting path.
    previous: Option<usize>,
}

/// The owner of each name, for the greatest total gain. `offers` has each class's names and gains.
fn assign(offers: &[Vec<(usize, i64)>], names: usize, meter: &mut Meter) -> Vec<Option<Owner>> {
    let (mut owners, mut prices) = (vec![None::<Owner>; names], vec![0; names]);
    for newcomer in 0..offers.len() {
        // For each name that is reached: the loss on the way there, and who would take it.
        let mut reached = FxHashMap::<usize, (i64, Owner)>::default();
        let mut queue = BinaryHeap::new();
        let mut bidder = Some((newcomer, None, 0));
        let (free, total_loss) = loop {
            if let Some((class, previous, base)) = bidder.take() {
                for &(name, gain) in &offers[class] {
                    queue.push((Reverse(base + prices[name] - gain), name, class, gain, previous));
                }
            }
            let (Reverse(loss), name, class, gain, previous) =
                queue.pop().expect("the newcomer's own name is free");
            if reached.contains_key(&name) {
                continue;
            }
            reached.insert(name, (loss, Owner { class, gain, previous }));
            let Some(owner) = owners[name] else { break (name, loss) };
            if meter.spend(offers[owner.class].len()) {
                bidder = Some((owner.class, Some(name), loss + owner.gain - prices[name]));
            }
        };
        reached.iter().for_each(|(&name, (loss, _))| prices[name] += total_loss - loss);
        let mut next = Some(free);
        while let Some(name) = next {
            let owner = reached[&name].1;
            (owners[name], next) = (Some(owner), owner.previous);
        }
    }
    owners
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random::cases;

    /// The most vertices that get their wanted colour, if the classes from `class` on take `names`.
    fn best(pairs: &[(u32, u32)], class: u32, names: &[u32]) -> usize {
        let with = |&name: &u32| {
            let others = Vec::from_iter(names.iter().copied().filter(|&other| other != name));
            pairs.iter().filter(|&&pair| pair == (class, name)).count()
                + best(pairs, class + 1, &others)
        };
        names.iter().map(with).max().unwrap_or(0)
    }

    #[test]
    fn no_permutation_gives_more_vertices_their_wanted_color() {
        cases(200, |rng| {
            let pairs = Vec::from_iter((0..rng.usize(..30)).map(|_| (rng.u32(..4), rng.u32(..7))));
            let (mut colors, wanted): (Vec<u32>, Vec<u32>) = pairs.iter().copied().unzip();
            let (names, work) = ([0, 2, 3, 4, 5], if rng.bool() { u64::MAX } else { 0 });
            rename(
                &mut colors,
                &[0, 1, 2, 3],
                &names,
                (0..).zip(wanted.clone()),
                &mut Meter::of(work),
            );
            for (a, (old, _)) in colors.iter().zip(&pairs) {
                assert!(names.contains(a));
                assert!(colors.iter().zip(&pairs).all(|(b, other)| (a == b) == (*old == other.0)));
            }
            let kept = colors.iter().zip(&wanted).filter(|(got, wanted)| got == wanted).count();
            assert!(work == 0 || kept == best(&pairs, 0, &names));
        });
    }
}
