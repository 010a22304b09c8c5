//! The exit codes.

use crate::api::ErrorKind;

pub const HELP: &str = "\
Exit codes:
  0    success
  1    `verify` found the solution invalid, or `serve` got exit without shutdown
  2    wrong arguments
  3    a file could not be read, understood or written
  4    no solution exists or was found, or the request is not supported
  5    a limit was passed
  6    the answer falls short of --require; it was still printed and written
  70   a bug in nearopt
  130  interrupted; the best answer so far was printed";

#[derive(Clone, Copy)]
pub enum Exit {
    Success = 0,
    Negative = 1,
    Usage = 2,
    BadInput = 3,
    Refused = 4,
    Limit = 5,
    Unmet = 6,
    Bug = 70,
    Interrupted = 130,
}

impl From<ErrorKind> for Exit {
    fn from(kind: ErrorKind) -> Self {
        use ErrorKind::*;
        match kind {
            InvalidArgument => Exit::Usage,
            Io | Parse | Forbidden | UnknownVertex => Exit::BadInput,
            Infeasible | NotFound | Unsupported | NotAModulator => Exit::Refused,
            UnknownGraph | GraphExists | StaleVersion | UnknownEdge | SelfLoop => Exit::Refused,
            UnknownGroup | UnknownMember => Exit::Refused,
            Limit => Exit::Limit,
            Cancelled => Exit::Interrupted,
            Internal => Exit::Bug,
        }
    }
}
