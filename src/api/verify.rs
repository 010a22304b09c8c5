//! Checking a solution from any source.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize, Serializer};

use super::pins::checked_color;
use super::values::{ids, integer_if_whole};
use super::{Amount, Error, GivenColor, Id, RoundingNote, shared_groups};
use crate::graph::{GraphError, Name, Snapshot};
use crate::message::{Message, message};
use crate::problems::{Problem, ProblemOptions, Shape};
use crate::session::{self, GONE_COLOR, Item, NamedSolution, NamedStart, Unusable};

/// A solution as `graph/solve` gives it: the one list that suits the problem.
#[derive(Clone, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(!default)]
pub struct GivenSolution {
    pub(super) vertices: Option<Vec<Id>>,
    /// For an assignment, a string is a colour's name, and omitted vertices are not listed.
    pub(super) colors: Option<Vec<(Id, GivenColor)>>,
    pub(super) triangles: Option<Vec<[Id; 3]>>,
    /// As [`NamedStart::omitted`], from a file.
    #[serde(skip)]
    pub(super) omitted: Option<Vec<Name>>,
}

impl GivenSolution {
    /// The solution as the `start` of a solve.
    pub fn into_start(
        mut self,
        problem: Problem,
        options: &ProblemOptions,
    ) -> Result<Arc<NamedStart>, Error> {
        let colored = |(name, color)| match checked_color(color) {
            Ok(color) => Ok(Item::Colored(name, color)),
            Err(_) if problem.may_omit() => Ok(Item::Colored(name, GONE_COLOR)),
            Err(advice) => Err(Error::invalid(message!("{START}"), advice)),
        };
        let omitted = self.omitted.take().filter(|_| problem.may_omit());
        let items = match self.of_shape(problem, options, message!("{START}"))? {
            NamedSolution::Vertices(names) => names.into_iter().map(Item::Vertex).collect(),
            NamedSolution::Colors(pairs) => {
                pairs.into_iter().map(colored).collect::<Result<_, _>>()?
            }
            NamedSolution::Triangles(triangles) => {
                triangles.into_iter().map(|corners| Item::Triangle(corners.into())).collect()
            }
        };
        Ok(Arc::new(NamedStart { items, omitted }))
    }

    /// Fails unless the solution has the shape that `problem` needs.
    pub fn for_problem(
        self,
        problem: Problem,
        options: &ProblemOptions,
    ) -> Result<NamedSolution, Error> {
        self.of_shape(problem, options, "`solution`".into())
    }

    fn of_shape(
        self,
        problem: Problem,
        options: &ProblemOptions,
        option: Message,
    ) -> Result<NamedSolution, Error> {
        let palette = super::options::checked(options.clone(), problem)?.colors;
        let wrong_shape = |list: &str| {
            let advice = format!("for {}, give `{list}` and nothing else", problem.name());
            Err(Error::invalid(option.clone(), advice))
        };
        match (problem.spec().shape, self.vertices, self.colors, self.triangles) {
            (Shape::Vertices, Some(vertices), None, None) => {
                Ok(NamedSolution::Vertices(vertices.into_iter().map(|id| id.0).collect()))
            }
            (Shape::Colors, None, Some(colors), None) => {
                let numbered =
                    |(id, color): (Id, GivenColor)| Ok((id.0, color.number(palette.as_ref())?));
                let pairs = colors.into_iter().map(numbered).collect::<Result<_, String>>();
                pairs.map(NamedSolution::Colors).map_err(|fault| Error::invalid(option, fault))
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
    /// `missingEdge`, `repeatedVertex`, `brokenPin`, `tooManyColors`, `overCapacity` or `unknownColor`.
    pub kind: &'static str,
    pub message: String,
    /// The vertices at fault: two at most, or for `overCapacity` all of the colour.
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
        session::check(snapshot, problem, &options, solution).map_err(|fault| match fault {
            Unusable::UnknownVertex(name) => GraphError::UnknownVertex(name).into(),
            Unusable::BadPin(fault) => super::error::bad_pin(fault),
        })?;
    let (scale, rounding) = options.unit(problem, snapshot.units());
    let violations: Vec<_> =
        verdict.violations.into_iter().map(|found| Violation::new(found, snapshot)).collect();
    Ok(VerifyResult {
        valid: violations.is_empty(),
        value: Amount { units: verdict.value, scale },
        rounding: rounding.map(RoundingNote::from),
        violation: violations.first().cloned(),
        violations,
        violation_count: verdict.violation_count,
    })
}
