//! The words for a limit on the weight of a clique.

use super::{Words, counted};
use crate::graph::Vertex;
use crate::problems::Reason;

impl Words<'_> {
    pub(super) fn clique_limit(
        &self,
        pinned_in: &[Vertex],
        degree: Option<usize>,
    ) -> (&'static str, String) {
        let Reason { bound, vertices, groups, .. } = self.reason;
        let (bound, mut sentences) = (self.amount(*bound), Vec::new());
        let better =
            format!("{} than {bound}", if self.is_weight() { "heavier" } else { "larger" });
        let pin_count = self.snapshot.pins.of(self.result.problem.0).len();
        if pin_count > pinned_in.len() {
            sentences.push("The vertices that are pinned out do not count.".to_owned());
        }
        if !pinned_in.is_empty() {
            let (these, listed) =
                (counted(pinned_in.len(), "this vertex", "vertices"), self.listed(pinned_in));
            sentences.push(format!(
                "The pins put {these} in the clique, so only common neighbours count: {listed}."
            ));
        }
        let Some(degree) = degree else {
            sentences.push(format!("Even all the vertices together make no set {better}."));
            return (if pin_count > 0 { "pins" } else { "trivial" }, sentences.join(" "));
        };
        let (further, count) = (if pinned_in.is_empty() { "" } else { " further" }, vertices.len());
        let left = match count {
            0 => "none".to_owned(),
            _ => format!("{}: {}", counted(count, "this one", "vertices"), self.listed(vertices)),
        };
        sentences.push(match degree {
            0 => format!("A clique {better} could hold {left}."),
            _ => format!(
                "In a clique {better}, each{further} vertex would be adjacent to at least {degree} \
                 of the{further} others. Deleting those that have fewer neighbours, again and again, \
                 leaves {left}."
            ),
        });
        let (kind, last) = match (count, groups.len()) {
            (0, _) => return ("degrees", sentences.join(" ")),
            (_, 0) => ("search", format!("A search shows that they make no clique {better}.")),
            (_, colors) => (
                "coloring",
                format!(
                    "They fall into {} with no edge inside: {}. A clique has at most one vertex of \
                     each, so none is {better}.",
                    counted(colors, "this group", "groups"),
                    self.listed_groups()
                ),
            ),
        };
        sentences.push(last);
        (kind, sentences.join(" "))
    }
}
