//! Why no plan beats the bound, in words for people.

use super::{Amount, MAX_NAMED, abridged, counted};
use crate::graph::{Adjacency, Snapshot, Vertex, Weight};
use crate::problems::ProblemOptions;
use crate::problems::assignment::proof::{Evidence, Overfull, fewest_clashes};

/// The kind of argument, and its sentences.
pub(super) fn words(
    snapshot: &Snapshot,
    options: &ProblemOptions,
    evidence: &Evidence,
    bound: Amount,
) -> (&'static str, String) {
    let graph = &snapshot.csr;
    let weight = |units: Weight| Amount { units, scale: snapshot.scale };
    let total = weight(graph.total_weight());
    let capacity = options.capacity.map_or(0.0, |capacity| capacity.number());
    let colors = options.colors.as_ref().map_or(0, |palette| palette.count());
    let listed = |vertices: &[Vertex]| {
        abridged(vertices, MAX_NAMED, |&v| snapshot.name(v).text().into_owned())
    };
    match evidence {
        Evidence::TotalCapacity { heavy } => {
            let lost = heavy.iter().map(|&v| graph.weight(v)).sum();
            let (rest, held) = (weight(total.units - lost), weight(total.units - bound.units));
            let (mut message, mut others) = (String::new(), "");
            if !heavy.is_empty() {
                let these = counted(heavy.len(), "this vertex", "vertices");
                (message, others) =
                    (format!("No colour can hold {these}: {}. ", listed(heavy)), "other ");
            }
            if bound.units > lost {
                message += &format!(
                    "The {others}vertices weigh {rest}, and the colours together hold {held}. "
                );
            }
            ("capacity", message + &format!("So a weight of at least {bound} must be left out."))
        }
        Evidence::Weights { small: 0 } => (
            "capacity",
            format!(
                "The vertices weigh {total}, which needs {bound} colours of capacity {capacity}."
            ),
        ),
        &Evidence::Weights { small } => {
            let most = snapshot.scale.units_within(capacity) - small;
            let heavy = graph.weights().iter().filter(|&&own| own > most).count();
            let rest: Weight =
                graph.weights().iter().filter(|own| (small..=most).contains(own)).sum();
            let (most, small) = (weight(most), weight(small));
            let mut message = format!(
                "With a capacity of {capacity}, each of the {heavy} vertices that weigh over {most} needs a colour in which nothing that weighs {small} or more fits."
            );
            if rest > 0 {
                let more = bound.units - heavy as Weight;
                message += &format!(
                    " The others of at least {small} weigh {}, and need {more} more.",
                    weight(rest)
                );
            }
            ("capacity", message)
        }
        Evidence::Cliques(cliques) => {
            let Some(Overfull { members, cost }) = cliques.first() else {
                return ("trivial", "Capacities and cliques alone force no loss.".into());
            };
            let (size, own) = (members.len(), Amount { units: *cost, ..bound });
            let are =
                if colors == 1 { "is 1 colour".into() } else { format!("are {colors} colours") };
            let loss = match (options.allows_clashes(), size - colors, fewest_clashes(size, colors))
            {
                (false, 1, _) => format!("one must be left out, and the lightest weighs {own}"),
                (false, more, _) => {
                    format!("{more} must be left out, and the {more} lightest weigh {own}")
                }
                (true, _, 1) => format!("one pair must clash, and the cheapest costs {own}"),
                (true, _, pairs) => {
                    format!("{pairs} pairs must clash, and the {pairs} cheapest cost {own}")
                }
            };
            let listed = listed(members);
            let mut message = format!(
                "These {size} vertices are all adjacent to one another and there {are}, so {loss}: {listed}."
            );
            let shared = if options.allows_clashes() { "edge's cost" } else { "vertex's weight" };
            let others = match cliques.len() - 1 {
                0 => return ("clique", message),
                1 => "one more such group".into(),
                more => format!("{more} more such groups"),
            };
            message +=
                &format!(" With {others}, and counting no {shared} twice, that makes {bound}.");
            ("cliques", message)
        }
    }
}

/// The sets of vertices that the words speak of.
pub(super) fn groups(evidence: Evidence) -> Vec<Vec<Vertex>> {
    match evidence {
        Evidence::Cliques(cliques) => cliques.into_iter().map(|clique| clique.members).collect(),
        Evidence::TotalCapacity { heavy } if !heavy.is_empty() => vec![heavy],
        _ => Vec::new(),
    }
}
