//! Why no solution beats the bound, in words for people.

mod clique;
mod plan;

use schemars::JsonSchema;
use serde::Serialize;

use super::values::ids;
use super::{Amount, Id, SolveResult, shared_groups};
use crate::control::Control;
use crate::graph::{Adjacency, Name, Snapshot, Vertex, Weight};
use crate::problems::assignment::proof::Evidence;
use crate::problems::{self, Argument, CoverArgument};

/// The most vertices, and the most groups, that a message names.
const MAX_NAMED: usize = 40;
const MAX_NAMED_GROUPS: usize = 8;
/// The most edges whose shared groups a message names.
const MAX_NAMED_EDGES: usize = 3;

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Reason {
    /// `clique`, `oddCycle`, `matching`, `cliques`, `cutVertices`, `hittingSet`, `triangleGroups`,
    /// `degrees`, `coloring`, `pins`, `capacity`, `search` or `trivial`.
    pub kind: &'static str,
    pub message: String,
    /// All the vertices that the argument needs.
    pub vertices: Vec<Id>,
    /// The bound that they show. If it is weaker than the result's, the message says so.
    pub bound: Amount,
    /// The edges, cliques or groups that the message speaks of.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    groups: Vec<Vec<Id>>,
    /// For cliques of weighted vertices: how much of each member's weight each clique is given.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    shares: Vec<Amount>,
    /// The ids of the graph's groups that make the edges which the argument needs.
    #[serde(rename = "sharedGroups", skip_serializing_if = "Vec::is_empty")]
    shared_groups: Vec<Id>,
}

/// Gives `result`, which is for the version in `snapshot`, its reason.
pub fn explain(snapshot: &Snapshot, result: &mut SolveResult, control: &Control) {
    let (reason, of_plan) = argue(snapshot, result, control);
    let words = Words { snapshot, result, reason: &reason };
    let (kind, mut message) = of_plan.unwrap_or_else(|| words.argument());
    let maximizes = result.problem.0.maximizes();
    if reason.bound != result.bound.units && (reason.bound > result.bound.units) == maximizes {
        let has_pins = result.plan.is_some() && !snapshot.pins.of(result.problem.0).is_empty();
        let source = if has_pins { "the pins" } else { "reductions" };
        message += &format!(
            " That explains only a bound of {}. The bound of {} comes from {source} and search.",
            words.amount(reason.bound),
            result.bound
        );
    }
    let shared_groups = ids(words.add_shared_groups(&mut message));
    let named = |vertices: &Vec<Vertex>| ids(vertices.iter().map(|&v| snapshot.name(v).clone()));
    let shares = match &reason.argument {
        Argument::Cover { rest: CoverArgument::Cliques { shares }, .. } if words.is_weight() => {
            shares.iter().map(|&share| words.amount(share)).collect()
        }
        _ => Vec::new(),
    };
    let (vertices, groups) = (named(&reason.vertices), reason.groups.iter().map(named).collect());
    let bound = words.amount(reason.bound);
    result.reason = Some(Reason { kind, message, vertices, bound, groups, shares, shared_groups });
}

/// The stronger of the problem's own argument and a plan's. That comes with its kind and its words.
fn argue(
    snapshot: &Snapshot,
    result: &SolveResult,
    control: &Control,
) -> (problems::Reason, Option<(&'static str, String)>) {
    let plain = || problems::explain(snapshot, result.problem.0, result.bound.units, control);
    let Some((evidence, bound)) = Evidence::find(snapshot, &result.options, control) else {
        return (plain(), None);
    };
    if let Some(plain) =
        (bound < result.bound.units).then(plain).filter(|plain| plain.bound > bound)
    {
        return (plain, None);
    }
    let words =
        plan::words(snapshot, &result.options, &evidence, Amount { units: bound, ..result.bound });
    let groups = plan::groups(evidence);
    let mut vertices = groups.concat();
    vertices.sort_unstable();
    vertices.dedup();
    (problems::Reason { argument: Argument::Clique, bound, vertices, groups }, Some(words))
}

struct Words<'a> {
    snapshot: &'a Snapshot,
    result: &'a SolveResult,
    reason: &'a problems::Reason,
}

impl Words<'_> {
    /// The kind, and the sentences.
    fn argument(&self) -> (&'static str, String) {
        let problems::Reason { argument, bound, vertices, groups } = self.reason;
        let (count, listed) = (vertices.len(), self.listed(vertices));
        match argument {
            Argument::Cover { pins, cut_vertices, rest, weight } => {
                self.cover(pins, cut_vertices, rest, *weight)
            }
            Argument::Clique if count < 2 => ("trivial", "Each vertex needs a colour.".into()),
            Argument::Clique => (
                "clique",
                format!(
                    "These {count} vertices are all adjacent to one another, so they need {count} \
                     colours: {listed}."
                ),
            ),
            Argument::OddCycle => (
                "oddCycle",
                format!(
                    "These {count} vertices form a cycle, and two colours cannot alternate round \
                     an odd one, so they need 3 colours: {listed}."
                ),
            ),
            Argument::PinnedColor => (
                "pins",
                format!(
                    "{listed} is pinned to colour {}, and colours count from 0, so there are at \
                     least {bound}.",
                    bound - 1
                ),
            ),
            Argument::AvoidedColors => (
                "pins",
                format!(
                    "{listed} is pinned to avoid every colour below {}, and colours count from 0, \
                     so there are at least {bound}.",
                    bound - 1
                ),
            ),
            Argument::ColoringSearch { uses_pins } => {
                let pins = if *uses_pins { ", with their pins," } else { "" };
                let mut message = format!(
                    "A search shows that {}{pins} already need {bound} colours: {listed}.",
                    counted(count, "this vertex", "vertices")
                );
                if let [clique] = &groups[..]
                    && clique.len() > 2
                {
                    let (size, listed) = (clique.len(), self.listed(clique));
                    message += &format!(" Of them, these {size} are all adjacent: {listed}.");
                }
                ("search", message)
            }
            Argument::Triangles { hubs } => self.triangles(hubs),
            Argument::CliqueLimit { pinned_in, degree } => self.clique_limit(pinned_in, *degree),
        }
    }

    /// Names the groups behind a few of the argument's edges, and returns those behind all.
    fn add_shared_groups(&self, message: &mut String) -> Vec<Name> {
        let Words { snapshot, reason, .. } = *self;
        let parts = match reason.argument {
            Argument::Cover { .. } => &reason.groups[..],
            Argument::Triangles { .. } | Argument::CliqueLimit { .. } => &[],
            _ => std::slice::from_ref(&reason.vertices),
        };
        let found: Vec<_> =
            parts.iter().flat_map(|part| shared_groups::within(snapshot, part)).collect();
        let mut edges: Vec<[Vertex; 2]> = found.iter().map(|&(_, ends)| ends).collect();
        edges.sort_unstable();
        edges.dedup();
        for &[u, v] in edges.iter().take(MAX_NAMED_EDGES) {
            let shared = shared_groups::counted(&shared_groups::of_edge(snapshot, u, v));
            let (u, v) = (snapshot.name(u).text(), snapshot.name(v).text());
            *message += &format!(" {u} and {v} share {shared}.");
        }
        let mut names = snapshot.groups.sorted_names(found.into_iter().map(|(group, _)| group));
        names.dedup();
        names
    }

    fn cover(
        &self,
        pins: &[Vertex],
        cut_vertices: &[Vertex],
        rest: &CoverArgument,
        weight: Weight,
    ) -> (&'static str, String) {
        let (groups, maximizes) = (&self.reason.groups, self.result.problem.0.maximizes());
        let place = if maximizes { "left out of the set" } else { "in the cover" };
        let (mut kind, mut sentences) = ("trivial", Vec::new());
        if !pins.is_empty() {
            let (these, listed) =
                (counted(pins.len(), "this vertex", "vertices"), self.listed(pins));
            sentences.push(format!("Because of the pins, {these} must be {place}: {listed}."));
            kind = "pins";
        }
        if !cut_vertices.is_empty() {
            let these = counted(cut_vertices.len(), "this cut vertex", "cut vertices");
            let listed = self.listed(cut_vertices);
            sentences.push(format!("No cover is connected without {these}: {listed}."));
            kind = "cutVertices";
        }
        let (opening, more) = if sentences.is_empty() { ("", "") } else { ("Besides, ", " more") };
        let needed = match self.is_weight() {
            true => format!("a weight of {}{more}", self.amount(weight)),
            false => format!("{}{more}", self.amount(weight)),
        };
        let (count, listed) = (groups.len(), self.listed_groups());
        let is_matching = groups.iter().all(|group| group.len() == 2);
        let mut members = groups.concat();
        members.sort_unstable();
        let is_disjoint = members.is_sorted_by(|a, b| a < b);
        let cliques = counted(count, "this group", "groups");
        let sentence = match rest {
            _ if count == 0 => None,
            CoverArgument::Search => Some((
                "search",
                format!(
                    "a search shows that of these {} vertices alone, {needed} must be {place}: {}.",
                    members.len(),
                    self.listed(&members)
                ),
            )),
            CoverArgument::Cliques { .. } if is_matching && is_disjoint => Some((
                "matching",
                match count {
                    1 => format!(
                        "an end of this edge must be {place}, which makes {needed}: {listed}."
                    ),
                    _ => format!(
                        "these {count} edges share no vertex, and an end of each must be {place}, \
                         which makes {needed}: {listed}."
                    ),
                },
            )),
            CoverArgument::Cliques { .. } => {
                let each = if count > 1 { "each of " } else { "" };
                let sum = match is_disjoint {
                    true if count == 1 => "That",
                    true => "No vertex is in two groups, so that",
                    false => "Dividing each vertex's weight among its groups, that",
                };
                Some((
                    "cliques",
                    format!(
                        "in {each}{cliques} all vertices are adjacent, so all but one must be \
                         {place}: {listed}. {sum} makes {needed}."
                    ),
                ))
            }
        };
        if let Some((own_kind, sentence)) = sentence {
            sentences.push(capitalized(&format!("{opening}{sentence}")));
            kind = own_kind;
        }
        let bound = self.amount(self.reason.bound);
        if maximizes {
            let total = self.amount(self.snapshot.csr.total_weight());
            let all = if self.is_weight() { "a total weight of" } else { "all" };
            sentences.push(format!("Of {all} {total}, the set can have at most {bound}."));
        } else if sentences.len() > 1 || (count == 0 && kind != "trivial") {
            sentences.push(format!("So a cover needs at least {bound}."));
        } else if sentences.is_empty() {
            sentences.push("No cover can have less than 0.".into());
        }
        (kind, sentences.join(" "))
    }

    fn triangles(&self, hubs: &[Vertex]) -> (&'static str, String) {
        let problems::Reason { bound, groups, .. } = self.reason;
        let has_pins = !self.snapshot.pins.of(self.result.problem.0).is_empty();
        let triangle = if has_pins { "triangle with no pinned vertex" } else { "triangle" };
        let one_of = |count| if count > 1 { "one of " } else { "" };
        let in_hubs =
            format!("has {}{}", one_of(hubs.len()), counted(hubs.len(), "this vertex", "vertices"));
        let in_groups =
            format!("{}{}", one_of(groups.len()), counted(groups.len(), "this group", "groups"));
        let (hub_list, group_list) = (self.listed(hubs), self.listed_groups());
        let thirds = "A group holds at most a third as many triangles as it has vertices";
        match (hubs.len(), groups.len()) {
            (0, 0) => ("trivial", format!("The graph has no {triangle}.")),
            (_, 0) => (
                "hittingSet",
                format!(
                    "Every {triangle} {in_hubs}: {hub_list}. No vertex can be in two triangles, so \
                     at most {bound} can be packed."
                ),
            ),
            (0, _) => (
                "triangleGroups",
                format!(
                    "Every {triangle} lies within {in_groups}: {group_list}. {thirds}, so at most \
                     {bound} can be packed."
                ),
            ),
            (hubs, _) => (
                "triangleGroups",
                format!(
                    "Every {triangle} {in_hubs}, which allows {hubs}: {hub_list}; or else it lies \
                     within {in_groups}: {group_list}. {thirds}, so at most {bound} can be packed."
                ),
            ),
        }
    }

    fn is_weight(&self) -> bool {
        self.result.problem.0.is_weighted() && self.snapshot.given_weights.iter().any(|&w| w != 1.0)
    }

    fn amount(&self, units: Weight) -> Amount {
        Amount { units, ..self.result.bound }
    }

    fn listed(&self, vertices: &[Vertex]) -> String {
        abridged(vertices, MAX_NAMED, |&v| self.snapshot.name(v).text().into_owned())
    }

    fn listed_groups(&self) -> String {
        let groups = &self.reason.groups;
        let fits = groups.iter().map(Vec::len).sum::<usize>() <= MAX_NAMED;
        let count = if fits { groups.len() } else { MAX_NAMED_GROUPS };
        abridged(groups, count, |group| format!("({})", self.listed(group)))
    }
}

pub(super) fn abridged<T>(items: &[T], most: usize, spell: impl Fn(&T) -> String) -> String {
    let shown = items.iter().take(most).map(spell).collect::<Vec<_>>().join(", ");
    match items.len().saturating_sub(most) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// "this vertex", or "these 3 vertices".
fn counted(count: usize, one: &str, several: &str) -> String {
    if count == 1 { one.into() } else { format!("these {count} {several}") }
}

fn capitalized(sentence: &str) -> String {
    sentence[..1].to_uppercase() + &sentence[1..]
}
