//! The result of a solve.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use super::values::{IdRef, ids};
use super::{Amount, Choice, Id, Reason, RoundingNote};
use crate::classes::Class;
use crate::graph::Name;
use crate::message::{Message, message};
use crate::problems::assignment::Figures;
use crate::problems::{self, OptionName, Palette, Problem, ProblemOptions, Shape, Summary};
use crate::session::{Answer, Item, Listing};

#[derive(Clone, Debug, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SolveResult {
    /// The version of the graph that this answers for.
    pub version: u64,
    /// To give as `previousResultId`.
    pub result_id: String,
    pub problem: Choice<Problem>,
    #[serde(skip)]
    pub options: ProblemOptions,
    pub value: Amount,
    /// A proven limit on the optimum: a lower one when minimising, an upper one when maximising.
    pub bound: Amount,
    /// Whether `bound` equals `value`.
    pub optimal: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rounding: Option<RoundingNote>,
    /// Each is proved for this solution on this version.
    pub guarantees: Vec<Guarantee>,
    /// The answer to `maxColors`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outcome: Option<Outcome>,
    /// Present unless `delta` is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) solution: Option<Solution>,
    #[serde(skip_serializing_if = "Option::is_none")]
    delta: Option<Delta>,
    #[serde(flatten)]
    pub plan: Option<PlanResult>,
    /// Present if the vertices have weights that the problem, as it was asked, ignores.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    #[serde(serialize_with = "note")]
    pub note: Option<Message>,
    /// How many vertices of both graphs have another colour, side or triangle than in `start`, or
    /// else than in the result of `previousResultId`, or else, if `repair` is `stable`, the last.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "count")]
    #[schemars(with = "Option<u64>")]
    pub moved: Option<Vec<Name>>,
    /// With `explain`: why no solution beats the bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<Reason>,
    /// Only the command line sets this.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(skip)]
    pub certified_bound: Option<Amount>,
    /// The modulator that `structuralRounding` used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modulator: Option<Vec<Id>>,
    /// `modulator` is proved to cost at most this many times the least one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modulator_ratio: Option<f64>,
}

/// What a result has for an assignment, or with `capacity` or `balance`.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PlanResult {
    /// By colour: the total weight of its vertices.
    pub loads: Vec<Amount>,
    /// By colour, if the colours were given names.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "names")]
    #[schemars(with = "Option<Vec<String>>")]
    pub color_names: Option<Arc<[Arc<str>]>>,
    /// For an assignment: the vertices that have no colour.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub omitted: Option<Vec<Id>>,
    /// If `overflow` is `clash`: the edges within a colour, each with its cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clashes: Option<Vec<(Id, Id, Amount)>>,
}

impl PlanResult {
    fn new(figures: Figures, answer: &Answer) -> Self {
        let Answer { options, scale, .. } = answer;
        let clash =
            |(u, v, cost)| (Id(u), Id(v), Amount { units: scale.units(cost), scale: *scale });
        PlanResult {
            loads: figures
                .loads
                .into_iter()
                .map(|units| Amount { units, scale: figures.scale })
                .collect(),
            color_names: options.colors.as_ref().and_then(Palette::names).cloned(),
            omitted: answer.problem.may_omit().then(|| ids(figures.omitted)),
            clashes: options
                .allows_clashes()
                .then(|| figures.clashes.into_iter().map(clash).collect()),
        }
    }
}

fn names<S: Serializer>(names: &Option<Arc<[Arc<str>]>>, output: S) -> Result<S::Ok, S::Error> {
    output.collect_seq(names.iter().flat_map(|names| names.iter()).map(|name| &**name))
}

fn note<S: Serializer>(note: &Option<Message>, output: S) -> Result<S::Ok, S::Error> {
    note.as_deref().serialize(output)
}

fn count<S: Serializer>(names: &Option<Vec<Name>>, output: S) -> Result<S::Ok, S::Error> {
    names.as_ref().map(Vec::len).serialize(output)
}

impl SolveResult {
    /// The solution, in the order of its vertices. It is empty in a result that has a delta.
    pub fn items(&self) -> &[Item] {
        use Solution::*;
        match &self.solution {
            Some(Vertices(items) | Colors(items) | Triangles(items)) => &items.0,
            None => &[],
        }
    }
}

/// `value <= ratio * OPT + factor * k + constant`, or, when maximising,
/// `value >= ratio * OPT - factor * k - constant`, where k is the graph's distance from `class`.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Guarantee {
    pub class: Choice<Class>,
    #[serde(serialize_with = "super::values::integer_if_whole")]
    ratio: f64,
    factor: u64,
    constant: i64,
    /// The right-hand side, for people.
    pub formula: String,
}

impl From<problems::Guarantee> for Guarantee {
    fn from(guarantee: problems::Guarantee) -> Self {
        Guarantee {
            class: Choice(guarantee.class),
            ratio: guarantee.ratio(),
            factor: guarantee.factor,
            constant: guarantee.constant,
            formula: guarantee.formula(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Outcome {
    /// The solution has at most `maxColors` colours.
    Found,
    /// The bound proves that more are needed.
    Impossible,
    /// Neither is known yet; a longer `timeLimitMs` may settle it.
    NotFound,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) enum Solution {
    Vertices(#[schemars(with = "Vec<Id>")] Entries),
    /// Each vertex with its colour; colours count from 0. Only colour pins, `start` and a stable
    /// repair leave gaps in a colouring. An assignment lacks its omitted vertices.
    Colors(#[schemars(with = "Vec<(Id, u32)>")] Entries),
    Triangles(#[schemars(with = "Vec<[Id; 3]>")] Entries),
}

/// Take away `removed`, then put in `added`.
#[derive(Clone, Debug, Serialize, JsonSchema)]
struct Delta {
    /// Ids or, for a packing, triangles.
    #[schemars(with = "Vec<Entry>")]
    removed: Entries,
    /// Entries of the solution's list. A recoloured vertex is here alone.
    #[schemars(with = "Vec<Entry>")]
    added: Entries,
}

/// An id, an id with its colour, or a triangle.
#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
enum Entry<'a> {
    Vertex(#[schemars(with = "Id")] IdRef<'a>),
    Colored(#[schemars(with = "Id")] IdRef<'a>, u32),
    Triangle(#[schemars(with = "[Id; 3]")] [IdRef<'a>; 3]),
}

#[derive(Clone, Debug)]
pub(super) struct Entries(Vec<Item>);

impl Serialize for Entries {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_seq(self.0.iter().map(|item| match item {
            Item::Vertex(name) => Entry::Vertex(IdRef(name)),
            Item::Colored(name, color) => Entry::Colored(IdRef(name), *color),
            Item::Triangle(corners) => Entry::Triangle(corners.each_ref().map(IdRef)),
        }))
    }
}

impl From<Answer> for SolveResult {
    fn from(mut answer: Answer) -> Self {
        let plan = answer.figures.take().map(|figures| PlanResult::new(figures, &answer));
        let takes_capacity = answer.problem.spec().options.contains(&OptionName::Capacity);
        let note = (takes_capacity && plan.is_none() && !answer.has_equal_weights).then(|| {
            message!(
                "a plain colouring ignores the weights; {CAPACITY} and {BALANCE} would use them"
            )
        });
        let Summary { value, bound, guarantees } = answer.summary;
        let is_reachable = answer.options.is_target_reachable(value, bound);
        let outcome = answer.options.target().map(|_| match is_reachable {
            Some(true) => Outcome::Found,
            Some(false) => Outcome::Impossible,
            None => Outcome::NotFound,
        });
        let whole = match answer.problem.spec().shape {
            Shape::Vertices => Solution::Vertices,
            Shape::Colors => Solution::Colors,
            Shape::Triangles => Solution::Triangles,
        };
        let (solution, delta) = match answer.listing {
            Listing::Whole(items) => (Some(whole(Entries(items))), None),
            Listing::Delta(delta) => {
                (None, Some(Delta { removed: Entries(delta.removed), added: Entries(delta.added) }))
            }
        };
        SolveResult {
            version: answer.version,
            result_id: answer.result_id,
            problem: Choice(answer.problem),
            options: answer.options,
            value: Amount { units: value, scale: answer.scale },
            bound: Amount { units: bound, scale: answer.scale },
            optimal: value == bound,
            rounding: answer.rounding.map(RoundingNote::from),
            guarantees: guarantees.into_iter().map(Guarantee::from).collect(),
            outcome,
            solution,
            delta,
            plan,
            note,
            moved: answer.moved,
            reason: None,
            certified_bound: None,
            modulator: answer.modulator.map(ids),
            modulator_ratio: answer.modulator_ratio,
        }
    }
}
