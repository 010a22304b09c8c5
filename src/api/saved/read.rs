//! Reading a saved session. The checksum only tells damage from a newer format: whatever the file
//! says is checked as if a user had sent it.

use std::borrow::Cow;

use flate2::Crc;

use super::{List, Record, VERSION};
use crate::api::{Choice, Error, LoadReport, Loaded, Warning, options, pins};
use crate::control::Control;
use crate::formats::{ReadError, cause};
use crate::graph::{
    Adjacency, BuildOptions, Built, GraphBuilder, GraphError, Name, Pin, Snapshot, Vertex,
};
use crate::limits::Limits;
use crate::problems::{Given, NO_COLOR, Problem, ProblemOptions, Shape, Solution};
use crate::session::LastResult;

const START: &str = r#"{"nearoptSession":"#;

const ADVICE: &str = "use another copy, or save the session again";

pub fn is_saved_session(text: &str) -> bool {
    text.starts_with(START)
}

pub fn read(text: &str, limits: &Limits, control: &Control) -> Result<Loaded, Error> {
    let mut records = (1..).zip(checked_body(text)?.lines()).skip(1).map(|(line, text)| {
        if control.is_cancelled() {
            return Err(ReadError::Cancelled);
        }
        Ok((line, serde_json::from_str(text).map_err(|error| not_understood(line, &error))?))
    });
    let mut graph =
        GraphReader { builder: GraphBuilder::new(*limits), options: BuildOptions::default() };
    let mut first_other = None;
    for record in records.by_ref() {
        let (line, record) = record?;
        if let Some(other) = graph.take(record).map_err(|fault| fault.at(line))? {
            first_other = Some(Ok((line, other)));
            break;
        }
    }
    // The finished graph has its vertices in the order of their names.
    let names = graph.builder.names();
    let listed: Vec<Name> = (0..).map_while(|v| names.get(v).cloned()).collect();
    let Built { snapshot, warnings, .. } = graph
        .builder
        .finish_with(graph.options, control)
        .map_err(|error| Fault::from(error).at(1))?;
    let vertices = listed.iter().filter_map(|name| snapshot.find(name)).collect();

    let mut plans = PlanReader { snapshot, vertices, results: Vec::new(), current: None };
    for record in first_other.into_iter().chain(records) {
        let (line, record) = record?;
        plans.take(record).map_err(|fault| fault.at(line))?;
    }
    plans.end_result();
    let (warnings, saved_results) = (Warning::list(warnings), Some(plans.results));
    let report = LoadReport { warnings, saved_results, ..LoadReport::default() };
    Ok(Loaded { snapshot: plans.snapshot, report, items: None })
}

/// All lines but the last, if the version is known and the last has their checksum.
fn checked_body(text: &str) -> Result<&str, ReadError> {
    let record = |line: &str| serde_json::from_str(line).ok();
    let damaged = |line, what: &str| {
        let message = format!("the saved session {what}; {ADVICE}").into();
        Err(ReadError::Parse { line, message })
    };
    match text.lines().next().and_then(record) {
        Some(Record::NearoptSession(1..=VERSION)) => {}
        Some(Record::NearoptSession(version @ 1..)) => {
            let message = format!(
                "the session was saved by a newer nearopt, in version {version} of the format, and \
                 this one reads up to version {VERSION}; upgrade nearopt"
            );
            return Err(ReadError::Unsupported(message.into()));
        }
        _ => return damaged(1, "is damaged or cut off in its first line"),
    }
    let (body, last) = text.split_at(text.trim_end().rfind('\n').map_or(0, |end| end + 1));
    let mut crc = Crc::new();
    crc.update(body.as_bytes());
    let line = || body.lines().count() as u64 + 1;
    match record(last) {
        Some(Record::Crc32(sum)) if sum == crc.sum() => Ok(body),
        Some(Record::Crc32(_)) => {
            damaged(line(), "is damaged or was edited: its checksum is wrong")
        }
        _ => damaged(line(), "is cut off or damaged: it does not end with its checksum"),
    }
}

fn not_understood(line: u64, error: &serde_json::Error) -> ReadError {
    let message = format!(
        "the saved session has something that this nearopt does not know ({}); if a newer one \
         saved it, upgrade nearopt",
        cause(error)
    );
    ReadError::Parse { line, message: message.into() }
}

/// What is wrong with a record that is well formed.
enum Fault {
    Invalid(Cow<'static, str>),
    Graph(GraphError),
}

impl Fault {
    fn at(self, line: u64) -> ReadError {
        let what = match self {
            Fault::Invalid(what) => cause(&what),
            Fault::Graph(error) => match error.into() {
                ReadError::Parse { message, .. } => cause(&message),
                other => return other,
            },
        };
        let message = format!("the saved session is invalid ({what}); {ADVICE}").into();
        ReadError::Parse { line, message }
    }
}

impl From<GraphError> for Fault {
    fn from(error: GraphError) -> Self {
        Fault::Graph(error)
    }
}

fn invalid(what: impl Into<Cow<'static, str>>) -> Fault {
    Fault::Invalid(what.into())
}

#[cold]
fn unlisted(v: Vertex) -> Fault {
    invalid(format!("there is no vertex number {v}"))
}

/// Reads the records of the graph, which come first.
struct GraphReader {
    builder: GraphBuilder,
    options: BuildOptions,
}

impl GraphReader {
    /// Gives back a record that is not about the graph.
    fn take(&mut self, record: Record) -> Result<Option<Record>, Fault> {
        let (builder, rules) = (&mut self.builder, &mut self.options.groups);
        let count = builder.names().count();
        let vertex = |v: Vertex| if (v as usize) < count { Ok(v) } else { Err(unlisted(v)) };
        let check_pair = |u, v| match vertex(u)? == vertex(v)? {
            true => Err(invalid("an edge joins a vertex to itself")),
            false => Ok(()),
        };
        match record {
            Record::WeighByGroups(is_set) => rules.weigh_by_groups = is_set,
            Record::MaxGroupSize(size) => rules.max_size = Some(size),
            Record::Vertices(List(ids)) => {
                for (number, id) in (count..).zip(ids) {
                    if builder.vertex(id.0)? as usize != number {
                        return Err(invalid("a vertex is listed twice"));
                    }
                }
            }
            Record::Weights(List(weights)) => {
                for (v, weight) in weights {
                    builder.set_weight(vertex(v)?, weight)?;
                }
            }
            Record::Edges(List(stars)) => {
                for (&u, neighbors) in stars.iter().filter_map(|star| star.0.split_first()) {
                    for &v in neighbors {
                        check_pair(u, v)?;
                        builder.edge(u, v)?;
                    }
                }
            }
            Record::Costs(List(edges)) => {
                for (u, v, cost) in edges {
                    check_pair(u, v)?;
                    builder.edge_with_cost(u, v, cost)?;
                }
            }
            Record::Groups(List(groups)) => {
                for (id, List(members)) in groups {
                    let group = builder.group(id.0)?;
                    for v in members {
                        builder.member(group, vertex(v)?)?;
                    }
                }
            }
            Record::RemovedEdges(List(pairs)) => {
                for (u, v) in pairs {
                    check_pair(u, v)?;
                    builder.removed_edge(u, v)?;
                }
            }
            other => return Ok(Some(other)),
        }
        Ok(None)
    }
}

/// Reads the pins and the results, on the finished graph.
struct PlanReader {
    snapshot: Snapshot,
    /// The snapshot's vertex for each number in the file.
    vertices: Vec<Vertex>,
    results: Vec<LastResult>,
    current: Option<PartResult>,
}

/// A result whose records are being read.
struct PartResult {
    problem: Problem,
    options: ProblemOptions,
    given: Given,
    is_mentioned: Vec<bool>,
}

impl PlanReader {
    fn take(&mut self, record: Record) -> Result<(), Fault> {
        match record {
            Record::Pins(Choice(problem), List(pins)) => {
                for (v, pin) in pins {
                    let v = *self.vertices.get(v as usize).ok_or_else(|| unlisted(v))?;
                    let pin = pin.checked(problem).map_err(invalid)?;
                    let mut named =
                        pin.iter().filter_map(Pin::rules).flat_map(|rules| rules.vertices());
                    if let Some(name) = named.find(|name| self.snapshot.find(name).is_none()) {
                        return Err(GraphError::UnknownVertex(name.clone()).into());
                    }
                    drop(named);
                    self.snapshot.pins.set(problem, v, pin);
                }
                Ok(())
            }
            Record::Result(Choice(problem), saved) => {
                self.end_result();
                let options = options::checked(saved.into(), problem)
                    .map_err(|error| invalid(error.to_string()))?;
                if self.results.iter().any(|earlier| earlier.is_for(problem, &options)) {
                    return Err(invalid("a problem has two results"));
                }
                let count = self.snapshot.csr.vertex_count();
                let solution = match problem.spec().shape {
                    Shape::Vertices => Solution::Vertices(Vec::new()),
                    Shape::Colors => {
                        Solution::Colors(vec![if problem.may_omit() { NO_COLOR } else { 0 }; count])
                    }
                    Shape::Triangles => Solution::Triangles(Vec::new()),
                };
                let given = Given { solution, unknown: Vec::new() };
                self.current =
                    Some(PartResult { problem, options, given, is_mentioned: vec![false; count] });
                Ok(())
            }
            other => self.current.as_mut().ok_or_else(out_of_place)?.take(other, &self.vertices),
        }
    }

    fn end_result(&mut self) {
        let Some(PartResult { problem, options, mut given, is_mentioned }) = self.current.take()
        else {
            return;
        };
        if problem.spec().shape == Shape::Colors && !problem.may_omit() {
            given.unknown =
                self.snapshot.csr.vertices().filter(|&v| !is_mentioned[v as usize]).collect();
        }
        given.unknown.sort_unstable();
        self.results.push(LastResult::new(problem, &options, &self.snapshot, &given));
    }
}

impl PartResult {
    fn take(&mut self, record: Record, vertices: &[Vertex]) -> Result<(), Fault> {
        let mut vertex = |number: Vertex| {
            let v = *vertices.get(number as usize).ok_or_else(|| unlisted(number))?;
            match std::mem::replace(&mut self.is_mentioned[v as usize], true) {
                true => Err(invalid("a result has a vertex twice")),
                false => Ok(v),
            }
        };
        match (record, &mut self.given.solution) {
            (Record::Chosen(List(chosen)), Solution::Vertices(members)) => {
                for v in chosen {
                    members.push(vertex(v)?);
                }
            }
            (Record::Colors(List(pairs)), Solution::Colors(colors)) => {
                for (v, color) in pairs {
                    colors[vertex(v)? as usize] =
                        pins::checked_color(color.into()).map_err(invalid)?;
                }
            }
            (Record::Triangles(List(listed)), Solution::Triangles(triangles)) => {
                for [a, b, c] in listed {
                    triangles.push([vertex(a)?, vertex(b)?, vertex(c)?]);
                }
            }
            (Record::Newer(List(newer)), solution)
                if self.problem.may_omit() || !matches!(solution, Solution::Colors(_)) =>
            {
                for v in newer {
                    self.given.unknown.push(vertex(v)?);
                }
            }
            _ => return Err(out_of_place()),
        }
        Ok(())
    }
}

fn out_of_place() -> Fault {
    invalid("this record is out of place")
}
