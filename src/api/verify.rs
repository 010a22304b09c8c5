//! Checking a solution from any source.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize, Serializer};

use super::pins::checked_color;
use super::values::{ids, integer_if_whole};
use super::{Amount, Error, Id, RoundingNote, Whole, shared_groups};
use crate::graph::{GraphError, Scale, Snapshot};
use crate::message::{Message, message};
use crate::problems::{Problem, ProblemOptions, Shape};
use crate::session::{self, Item, NamedSolution};

/// A solution as `graph/solve` gives it: the one list that suits the problem.
#[derive(Clone, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(!default)]
pub struct GivenSolution {
    pub(super) vertices: Option<Vec<Id>>,
    pub(super) colors: Option<Vec<(Id, Whole<u64>)>>,
    pub(super) triangles: Option<Vec<[Id; 3]>>,
}

impl GivenSolution {
    /// The solution as the `start` of a solve.
    pub fn into_start(self, problem: Problem) -> Result<Arc<[Item]>, Error> {
        let colored = |(name, color)| match checked_color(color) {
            Ok(color) => Ok(Item::Colored(name, color)),
            Err(advice) => Err(Error::invalid(message!("{START}"), advice)),
        };
        match self.of_shape(problem, message!("{START}"))? {
            NamedSolution::Vertices(names) => Ok(names.into_iter().map(Item::Vertex).collect()),
            NamedSolution::Colors(pairs) => pairs.into_iter().map(colored).collect(),
            NamedSolution::Triangles(triangles) => {
                Ok(triangles.into_iter().map(|corners| Item::Triangle(corners.into())).collect())
            }
        }
    }

    /// Fails unless the solution has the shape that `problem` needs.
    pub fn for_problem(self, problem: Problem) -> Result<NamedSolution, Error> {
        self.of_shape(problem, "`solution`".into())
    }

    fn of_shape(self, problem: Problem, option: Message) -> Result<NamedSolution, Error> {
        let wrong_shape = |list: &str| {
            let advice = format!("for {}, give `{list}` and nothing else", problem.name());
            Err(Error::invalid(option, advice))
        };
        match (problem.spec().shape, self.vertices, self.colors, self.triangles) {
            (Shape::Vertices, Some(vertices), None, None) => {
                Ok(NamedSolution::Vertices(vertices.into_iter().map(|id| id.0).collect()))
            }
            (Shape::Colors, None, Some(colors), None) => {
                Ok(NamedSolution::Colors(colors.into_iter().map(|(id, c)| (id.0, c.0)).collect()))
            }
            (Shape::Triangles, None, None, Some(triangles)) => {
                let names = |corners: [Id; 3]| corners.map(|id| id.0);
                Ok(NamedSolution::Triangles(triangles.into_iter().map(names).collect()))
            }
            (Shape::Vertices, ..) => wrong_shape("vertices"),
            (Shape::Colors, ..) => wrong_shape("colors"),
            (Shape::Triangles, ..) => wrong_shape("triangles"),
        }
    }
}

#[derive(Serialize, JsonSchema)]
pub struct VerifyResult {
    pub valid: bool,
    /// What the solution weighs or counts, valid or not.
    pub value: Amount,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rounding: Option<RoundingNote>,
    /// The first fault found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub violation: Option<Violation>,
    /// All faults, up to the first 10,000.
    pub violations: Vec<Violation>,
    /// How many faults there are, listed or not.
    #[serde(rename = "violationCount")]
    pub violation_count: u64,
}

#[derive(Clone, Serialize, JsonSchema)]
pub struct Violation {
    /// `uncoveredEdge`, `adjacentVertices`, `disconnected`, `sameColor`, `uncoloredVertex`,
    /// `missingEdge`, `repeatedVertex`, `brokenPin` or `tooManyColors`.
    pub kind: &'static str,
    pub message: String,
    /// The vertices at fault, two at most.
    pub vertices: Vec<Id>,
    /// For a fault at an edge: the groups that hold both of its ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Vec<Id>>,
    /// For a fault at an edge: that edge's cost.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "cost")]
    #[schemars(with = "Option<f64>")]
    cost: Option<f64>,
}

fn cost<S: Serializer>(cost: &Option<f64>, output: S) -> Result<S::Ok, S::Error> {
    integer_if_whole(&cost.unwrap_or_default(), output)
}

impl Violation {
    fn new(found: session::Violation, snapshot: &Snapshot) -> Self {
        let session::Violation { kind, mut message, vertices, is_about_edge } = found;
        let groups =
            is_about_edge.then(|| shared_groups::of_edge(snapshot, vertices[0], vertices[1]));
        if let Some(names @ [_, ..]) = groups.as_deref() {
            message += &format!("; they share {}", shared_groups::counted(names));
        }
        let slot = |end: usize| snapshot.slots[vertices[end] as usize];
        let cost = is_about_edge.then(|| snapshot.groups.cost(slot(0), slot(1)));
        let vertices = ids(vertices.into_iter().map(|v| snapshot.name(v).clone()));
        Violation { kind, message, vertices, groups: groups.map(ids), cost }
    }
}

pub fn verify(
    snapshot: &Snapshot,
    problem: Problem,
    options: ProblemOptions,
    solution: &NamedSolution,
) -> Result<VerifyResult, Error> {
    let options = super::options::checked(options, problem)?;
    let verdict =
        session::check(snapshot, problem, &options, solution).map_err(GraphError::UnknownVertex)?;
    let scale = if problem.is_weighted() { snapshot.scale } else { Scale::default() };
    let violations: Vec<_> =
        verdict.violations.into_iter().map(|found| Violation::new(found, snapshot)).collect();
    Ok(VerifyResult {
        valid: violations.is_empty(),
        value: Amount { units: verdict.value, scale },
        rounding: snapshot.rounding.filter(|_| problem.is_weighted()).map(RoundingNote::from),
        violation: violations.first().cloned(),
        violations,
        violation_count: verdict.violation_count,
    })
}
