//! Solutions and their deltas.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize, Serializer};

use super::values::IdRef;
use super::{Amount, Choice, Id, Whole, ids};
use crate::classes::Class;
use crate::graph::{Name, Scale};
use crate::problems::{self, Problem};
use crate::server::Error;
use crate::session::{Answer, Item, Listing, Proposal};

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SolveResult {
    /// The version of the graph that this answers for.
    pub version: u64,
    /// To give as `previousResultId`.
    pub result_id: String,
    pub problem: Choice<Problem>,
    pub value: Amount,
    /// A proven limit on the optimum: a lower one when minimising, an upper one when maximising.
    pub bound: Amount,
    /// Whether `bound` equals `value`.
    pub optimal: bool,
    /// Each is proved for this solution on this version.
    pub guarantees: Vec<Guarantee>,
    /// The answer to `maxColors`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outcome: Option<Outcome>,
    /// Present unless `delta` is.
    #[serde(skip_serializing_if = "Option::is_none")]
    solution: Option<Solution>,
    #[serde(skip_serializing_if = "Option::is_none")]
    delta: Option<Delta>,
    /// The modulator that `structuralRounding` used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modulator: Option<Vec<Id>>,
}

/// `value <= ratio * OPT + factor * k + constant`, or, when maximising,
/// `value >= ratio * OPT - factor * k - constant`, where k is the graph's distance from `class`.
#[derive(Serialize, JsonSchema)]
pub struct Guarantee {
    pub class: Choice<Class>,
    #[serde(serialize_with = "integer_if_whole")]
    ratio: f64,
    factor: u64,
    constant: i64,
    /// The right-hand side, for people.
    pub formula: String,
}

fn integer_if_whole<S: Serializer>(number: &f64, output: S) -> Result<S::Ok, S::Error> {
    if number.fract() == 0.0 {
        Amount { units: *number as u64, scale: Scale::default() }.serialize(output)
    } else {
        output.serialize_f64(*number)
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

impl Outcome {
    pub fn of(summary: &problems::Summary, max_colors: u32) -> Self {
        match u64::from(max_colors) {
            most if summary.value <= most => Outcome::Found,
            most if summary.bound > most => Outcome::Impossible,
            _ => Outcome::NotFound,
        }
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
enum Solution {
    Vertices(#[schemars(with = "Vec<Id>")] Entries),
    /// Each vertex with its colour; colours count from 0 with no gaps.
    Colors(#[schemars(with = "Vec<(Id, u32)>")] Entries),
    Triangles(#[schemars(with = "Vec<[Id; 3]>")] Entries),
}

/// Take away `removed`, then put in `added`.
#[derive(Serialize, JsonSchema)]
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

struct Entries(Vec<Item>);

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
    fn from(answer: Answer) -> Self {
        let outcome = answer.max_colors.map(|most| Outcome::of(&answer.summary, most));
        let problems::Summary { value, bound, guarantees } = answer.summary;
        let (solution, delta) = match answer.listing {
            Listing::Whole(items) => {
                let shape = match answer.problem {
                    Problem::Coloring => Solution::Colors,
                    Problem::TrianglePacking => Solution::Triangles,
                    _ => Solution::Vertices,
                };
                (Some(shape(Entries(items))), None)
            }
            Listing::Delta(delta) => {
                (None, Some(Delta { removed: Entries(delta.removed), added: Entries(delta.added) }))
            }
        };
        let guarantee = |row: problems::Guarantee| Guarantee {
            class: Choice(row.class),
            ratio: row.ratio(),
            factor: row.factor,
            constant: row.constant,
            formula: row.formula(),
        };
        SolveResult {
            version: answer.version,
            result_id: answer.result_id,
            problem: Choice(answer.problem),
            value: Amount { units: value, scale: answer.scale },
            bound: Amount { units: bound, scale: answer.scale },
            optimal: value == bound,
            guarantees: guarantees.into_iter().map(guarantee).collect(),
            outcome,
            solution,
            delta,
            modulator: answer.modulator.map(ids),
        }
    }
}

/// A solution as `graph/solve` gives it: the one list that suits the problem.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(!default)]
pub struct GivenSolution {
    vertices: Option<Vec<Id>>,
    colors: Option<Vec<(Id, Whole<u64>)>>,
    triangles: Option<Vec<[Id; 3]>>,
}

impl GivenSolution {
    pub fn of_vertices(vertices: Vec<Name>) -> Self {
        GivenSolution { vertices: Some(ids(vertices)), ..GivenSolution::default() }
    }

    pub fn for_problem(self, problem: Problem) -> Result<Proposal, Error> {
        let wanted = match problem {
            Problem::Coloring => "colors",
            Problem::TrianglePacking => "triangles",
            _ => "vertices",
        };
        Ok(match (wanted, self.vertices, self.colors, self.triangles) {
            ("vertices", Some(vertices), None, None) => {
                Proposal::Vertices(vertices.into_iter().map(|id| id.0).collect())
            }
            ("colors", None, Some(colors), None) => {
                Proposal::Colors(colors.into_iter().map(|(id, color)| (id.0, color.0)).collect())
            }
            ("triangles", None, None, Some(triangles)) => {
                Proposal::Triangles(triangles.into_iter().map(|ids| ids.map(|id| id.0)).collect())
            }
            _ => {
                let advice = format!("for {}, give `{wanted}` and nothing else", problem.name());
                return Err(Error::invalid_param("solution", advice));
            }
        })
    }
}
