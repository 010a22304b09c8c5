//! Why a graph could not be read or written, or not in full.

use std::io;
use std::path::{Path, PathBuf};

use crate::control::Stopped;
use crate::graph::GraphError;
use crate::limits::LimitExceeded;
use crate::message::{Message, message};

/// Each message is complete: it names the cause and says what to do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReadError {
    #[error("{0}")]
    Io(String),
    /// `line` counts from 1.
    #[error("line {line}: {message}")]
    Parse { line: u64, message: Message },
    #[error("{0}")]
    Limit(Message),
    #[error("{0}")]
    Unsupported(Message),
    #[error("the load was cancelled")]
    Cancelled,
    /// An error in one of several files.
    #[error("{}: {}", .0.display(), .1)]
    InFile(PathBuf, Box<ReadError>),
}

impl ReadError {
    pub fn message(&self) -> Message {
        match self {
            ReadError::Parse { line, message } => message!("line {line}: ") + message.clone(),
            ReadError::Limit(message) | ReadError::Unsupported(message) => message.clone(),
            other => other.to_string().into(),
        }
    }

    /// Names the file at fault, where there are several.
    pub fn in_file(self, path: &Path) -> Self {
        match self {
            ReadError::Io(_) | ReadError::Cancelled | ReadError::InFile(..) => self,
            _ => ReadError::InFile(path.into(), Box::new(self)),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum WriteError {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("{0}")]
    Unsupported(String),
}

/// The line of a parse error that `ParseContext::locate` has yet to fill in.
pub(super) const UNKNOWN_LINE: u64 = 0;

/// A parse error at the reader's current position.
#[cold]
pub(super) fn parse_error(message: impl Into<Message>) -> ReadError {
    ReadError::Parse { line: UNKNOWN_LINE, message: message.into() }
}

/// Returns a parse error, with a formatted message, at the reader's current position.
macro_rules! bail {
    ($($message:tt)*) => {
        return Err($crate::formats::error::parse_error($crate::message::message!($($message)*)))
    };
}
pub(super) use bail;

/// A piece of the file for a message: quoted, and cut short if long.
pub(super) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// A library's error for a message. It may quote the file, so it is cut short and its control
/// characters are escaped.
pub fn cause(error: &dyn std::fmt::Display) -> String {
    let shown = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.into() };
    error.to_string().chars().take(200).map(shown).collect()
}

impl From<LimitExceeded> for ReadError {
    fn from(limit: LimitExceeded) -> Self {
        ReadError::Limit(limit.to_string().into())
    }
}

impl From<GraphError> for ReadError {
    #[cold]
    fn from(error: GraphError) -> Self {
        match error {
            GraphError::Outgrown { cause, limit } => {
                ReadError::Limit(cause + format!(" ({limit})"))
            }
            GraphError::Limit(_) | GraphError::WeightRange { .. } => {
                ReadError::Limit(error.to_string().into())
            }
            GraphError::Cancelled => ReadError::Cancelled,
            _ => parse_error(error.to_string()),
        }
    }
}

impl From<Stopped> for ReadError {
    fn from(_: Stopped) -> Self {
        ReadError::Cancelled
    }
}
