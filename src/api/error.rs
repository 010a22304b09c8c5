//! The one error of every operation, and what each failure of the layers below becomes.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::values::{Id, ids};
use crate::drawing::DrawError;
use crate::formats::{ReadError, WriteError};
use crate::graph::{GraphError, Name};
use crate::limits::LimitExceeded;
use crate::message::{Message, message};
use crate::problems::{Cause, Problem, Shape};
use crate::session::Failure;

/// The most vertices that a message lists.
const MAX_LISTED: usize = 20;

/// Why an operation failed. It displays as a message that names the cause and says what to do.
#[derive(Clone, Debug)]
pub struct Error(Box<Contents>);

#[derive(Clone, Debug)]
struct Contents {
    kind: ErrorKind,
    message: Message,
    details: Details,
}

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is missing, out of range, or at odds with another.
    InvalidArgument,
    /// No stored graph has that name.
    UnknownGraph,
    /// A stored graph already has that name.
    GraphExists,
    /// The graph is not at the version that an edit expects.
    StaleVersion,
    /// The graph has no such vertex.
    UnknownVertex,
    /// The graph has no such edge.
    UnknownEdge,
    /// The graph has no such group.
    UnknownGroup,
    /// The group has no such member.
    UnknownMember,
    /// An edit would join a vertex to itself.
    SelfLoop,
    /// A file is malformed.
    Parse,
    /// A file cannot be read or written.
    Io,
    /// A path is outside the folder that the program is confined to.
    Forbidden,
    /// The problem has no solution on this graph.
    Infeasible,
    /// The request is well formed, but nearopt cannot do it.
    Unsupported,
    /// Deleting the given modulator does not leave a graph of the class.
    NotAModulator,
    /// A limit on size, memory or the range of weights would be passed.
    Limit,
    /// The operation was cancelled.
    Cancelled,
    /// A bug in nearopt.
    Internal,
    /// A solution may exist, but none was found.
    NotFound,
}

/// What a program may want to know besides the kind. It is the protocol's `data`.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Details {
    /// The param at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
    /// The position of the change at fault in its batch.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub index: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<ErrorKind>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub obstruction: Option<Vec<Id>>,
    /// The file at fault, where a load reads several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vertex: Option<Id>,
    /// The vertices that show why no solution exists.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vertices: Option<Vec<Id>>,
}

impl Error {
    /// The cause, for a program to match on.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<Message>) -> Self {
        Error(Box::new(Contents { kind, message: message.into(), details: Details::default() }))
    }

    /// `option` is the name alone, such as `message!("{CLASS}")`.
    pub(crate) fn invalid(option: impl Into<Message>, advice: impl Into<Message>) -> Self {
        let option = option.into();
        let field = option.trim_matches('`').to_owned();
        let message = Message::from("invalid ") + option + ": " + advice;
        Error::new(ErrorKind::InvalidArgument, message).with(|data| data.field = Some(field))
    }

    /// For a param that only the protocol has.
    pub(crate) fn invalid_param(field: &str, advice: impl Into<Message>) -> Self {
        Error::invalid(format!("`{field}`"), advice)
    }

    pub(crate) fn internal() -> Self {
        let message = "nearopt has a bug, and this request ran into it; other requests are not \
                       affected. Please report it with what was printed on standard error";
        Error::new(ErrorKind::Internal, message)
    }

    pub(crate) fn cancelled() -> Self {
        Error::new(ErrorKind::Cancelled, "the request was cancelled")
    }

    pub(crate) fn with(mut self, add: impl FnOnce(&mut Details)) -> Self {
        add(&mut self.0.details);
        self
    }

    /// Puts `place`, such as a file's name, before the message.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.message = Message::from(format!("{place}: ")) + self.0.message;
        self
    }

    pub(crate) fn message(&self) -> &Message {
        &self.0.message
    }

    pub(crate) fn details(&self) -> &Details {
        &self.0.details
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.message.fmt(f)
    }
}

impl std::error::Error for Error {}

impl From<LimitExceeded> for Error {
    fn from(limit: LimitExceeded) -> Self {
        Error::new(ErrorKind::Limit, limit.to_string())
    }
}

impl From<GraphError> for Error {
    fn from(error: GraphError) -> Self {
        let of_kind = |kind| Error::new(kind, error.to_string());
        let about =
            |vertex: &Name, error: Error| error.with(|data| data.vertex = Some(Id(vertex.clone())));
        match &error {
            GraphError::Limit(_) | GraphError::Outgrown { .. } => ReadError::from(error).into(),
            GraphError::WeightRange { vertex, .. } => about(vertex, of_kind(ErrorKind::Limit)),
            GraphError::BadCost { .. } => Error::invalid_param("cost", error.to_string()),
            GraphError::UnknownGroup(_) => of_kind(ErrorKind::UnknownGroup),
            GraphError::UnknownMember { vertex, .. } => {
                about(vertex, of_kind(ErrorKind::UnknownMember))
            }
            GraphError::BadWeight { .. } | GraphError::WeighedByGroups(_) => {
                Error::invalid_param("weight", error.to_string())
            }
            GraphError::UnknownVertex(vertex) => about(vertex, of_kind(ErrorKind::UnknownVertex)),
            GraphError::UnknownEdge(..) => of_kind(ErrorKind::UnknownEdge),
            GraphError::SelfLoop(_) => of_kind(ErrorKind::SelfLoop),
            GraphError::Cancelled => Error::cancelled(),
        }
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        let of_kind = |kind| Error::new(kind, error.message());
        match error {
            ReadError::Io(_) => of_kind(ErrorKind::Io),
            ReadError::Parse { line, .. } => {
                of_kind(ErrorKind::Parse).with(|data| data.line = Some(line))
            }
            ReadError::Limit(_) => of_kind(ErrorKind::Limit),
            ReadError::Unsupported(_) => of_kind(ErrorKind::Unsupported),
            ReadError::Cancelled => Error::cancelled(),
            ReadError::InFile(path, error) => Error::from(*error)
                .at(path.display())
                .with(|data| data.path = Some(path.display().to_string())),
        }
    }
}

/// Readers report their own errors, so one that gets here is from writing.
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let message = format!(
            "cannot write: {error}; check the folder, its permissions and the space on the disk"
        );
        Error::new(ErrorKind::Io, message)
    }
}

impl From<WriteError> for Error {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Io(error) => error.into(),
            WriteError::Unsupported(message) => Error::new(ErrorKind::Unsupported, message),
        }
    }
}

impl From<DrawError> for Error {
    fn from(error: DrawError) -> Self {
        match error {
            DrawError::TooLarge { .. } => Error::new(ErrorKind::Limit, error.to_string()),
            DrawError::Cancelled => Error::cancelled(),
        }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Unsupported(message) => Error::new(ErrorKind::Unsupported, message),
            Failure::Infeasible { problem, cause, vertices } => {
                let kind = if cause == Cause::NotFound {
                    ErrorKind::NotFound
                } else {
                    ErrorKind::Infeasible
                };
                Error::new(kind, infeasibility(problem, cause, &vertices))
                    .with(|data| data.vertices = Some(ids(vertices)).filter(|ids| !ids.is_empty()))
            }
            Failure::NotAModulator { class, obstruction } => {
                let (class, listed) = (class.name(), listed(&obstruction));
                let message = message!(
                    "deleting the {MODULATOR} does not leave a {class} graph: the obstruction \
                     [{listed}] remains; add one of its vertices, or omit {MODULATOR} to have one \
                     found"
                );
                Error::new(ErrorKind::NotAModulator, message)
                    .with(|data| data.obstruction = Some(ids(obstruction)))
            }
            Failure::UnknownVertex(name) => GraphError::UnknownVertex(name).into(),
            Failure::BadPin(fault) => bad_pin(fault),
            Failure::Limit(limit) => limit.into(),
            Failure::Panicked => Error::internal(),
        }
    }
}

pub(super) fn bad_pin(fault: String) -> Error {
    Error::invalid(message!("{COLORS}"), format!("{fault}; add that colour, or change the pin"))
}

fn infeasibility(problem: Problem, cause: Cause, vertices: &[Name]) -> Message {
    let (spec, culprits) = (problem.spec(), listed(vertices));
    let why = match cause {
        Cause::Disconnected => {
            let example = match vertices {
                [u, v] => format!(" (those of {u} and {v}, for example)"),
                _ => String::new(),
            };
            return message!(
                "no connected cover exists, since edges lie in several components{example}; \
                 join them, or set {PER_COMPONENT} for a connected cover of each"
            );
        }
        Cause::AdjacentPins => {
            let pinned = match spec.shape {
                Shape::Colors => "to the same colour",
                _ if problem.maximizes() => "in",
                _ => "out",
            };
            format!("the vertices {culprits} are adjacent, and both are pinned {pinned}")
        }
        Cause::NonAdjacentPins => {
            format!("the vertices {culprits} are not adjacent, and both are pinned in")
        }
        Cause::NoColorLeft => {
            format!("one of these must have a colour, and their pins leave it none: {culprits}")
        }
        Cause::Disordered => {
            format!("these cannot have colours in the order that their pins ask for: {culprits}")
        }
        Cause::Overfull => format!(
            "these weigh more than the colours that they are pinned to can hold: {culprits}"
        ),
        Cause::NoPacking if !vertices.is_empty() => {
            format!("a search shows that the capacities cannot be kept with the pins of {culprits}")
        }
        Cause::TooHeavy | Cause::TooLittleCapacity | Cause::NoPacking => {
            let why = match (cause, vertices.len()) {
                (Cause::TooHeavy, 1) => {
                    format!("vertex {culprits} weighs more than any colour can hold")
                }
                (Cause::TooHeavy, _) => format!(
                    "{culprits} are pinned together, and weigh more than any colour can hold"
                ),
                (Cause::TooLittleCapacity, _) => {
                    "the vertices weigh more than all colours can hold".into()
                }
                _ => "a search shows that the vertices cannot all be fitted into the capacities"
                    .into(),
            };
            let other = if problem.may_omit() {
                message!(", or set {OVERFLOW} to omit")
            } else {
                Message::default()
            };
            return Message::from(format!(
                "no {} exists, since {why}; raise a capacity",
                spec.noun
            )) + other;
        }
        Cause::NotFound => {
            return message!(
                "no way was found to keep the capacities and the pins, though one may exist; allow \
                 more time with {TIME_LIMIT}, raise a capacity, or set {OVERFLOW} to omit"
            );
        }
        Cause::SeparatingPins => {
            format!("it cannot be connected without one of the vertices pinned out: {culprits}")
        }
        Cause::UnreachablePin => {
            format!("no path joins the rest of it to what is pinned in: {culprits}")
        }
    };
    let title = spec.title.to_lowercase();
    format!("no {title} respects the pins, since {why}; change or remove a pin").into()
}

fn listed(names: &[Name]) -> String {
    let shown: Vec<String> = names.iter().take(MAX_LISTED).map(Name::to_string).collect();
    shown.join(", ") + if names.len() > MAX_LISTED { ", ..." } else { "" }
}
