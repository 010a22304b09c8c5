//! The typed operations: load, edit, solve, explain, certify, analyze, verify and export.
//!
//! The server, the command line and the public Rust API all translate to this layer, and import
//! nothing below it. Results serialise to the protocol's JSON, and their doc comments become the
//! descriptions in the OpenRPC document. Every operation fails with the one [`Error`].

mod analyze;
mod certificate;
mod colors;
mod edit;
mod error;
mod export;
mod items;
mod limited_writer;
mod load;
mod options;
mod output_file;
mod pins;
mod pins_table;
mod placement;
mod plan_table;
mod reason;
mod saved;
mod settings;
mod shared_groups;
mod solution_file;
mod solve;
mod solve_result;
mod values;
mod verify;
mod vertex;

pub use analyze::{AnalyzeOptions, AnalyzeProgress, AnalyzeResult, ClassAnalysis, analyze};
pub use certificate::certify;
pub use colors::GivenColor;
pub use edit::{EditResult, GraphInfo, GraphSize, edit, turn_into};
pub use error::{Error, ErrorKind};
pub use export::{ExportFormat, export, mark_modulator, mark_solution};
pub use items::{write_displaced, write_rows};
pub use limited_writer::write_within;
pub use load::{LoadReport, Loaded, build, read, read_adding};
pub use output_file::check_output;
pub use pins::{ListedPin, PinsResult, checked_pin};
pub use pins_table::read_pins;
pub use placement::{Entry, Placement};
pub use plan_table::{
    CheckedPlan, check_plan, heading_of, is_color_pin, mention_values, read_mapped,
};
pub use reason::{Reason, explain};
pub use saved::{last_result, save};
pub use settings::Settings;
pub use solution_file::{
    read_colors, read_contents, read_solution, read_start, write_list, write_pace, write_table,
};
pub use solve::{
    AlgorithmName, MAX_TIME_LIMIT, SolveOptions, SolveProgress, core_count, report_progress,
    solve_once,
};
pub use solve_result::{Guarantee as ListedGuarantee, Outcome, PlanResult, SolveResult};
pub use values::{Amount, Choice, Id, Named, RoundingNote, Warning, Whole, json_string};
pub use verify::{GivenSolution, VerifyResult, Violation, verify};
pub use vertex::{ColorOption, VertexQuestion, VertexResult, vertex, vertex_in};

pub use crate::classes::Class;
pub use crate::control::Control;
pub use crate::formats::{
    Condition, Contents, Format, Layout, Marking, ReadOptions, Source, replace_file,
};
pub use crate::formats::{
    FileRole, FilesInUse, descriptor_of, is_same_file, is_stream, plain_extension, remove_drafts,
};
pub use crate::formats::{Mention, NameKind, Positions, SourceMap, Span, Syntax, VertexRow};
pub use crate::graph::{
    Adjacency, BuildOptions, Change, GraphBuilder, GroupRules, Name, Pin, SelfLoops, Snapshot,
    Vertex, WeighBy,
};
pub use crate::graph::{Names, Units};
pub use crate::limits::{LimitExceeded, Limits};
pub use crate::message::Message;
pub use crate::problems::{
    Capacity, Guarantee, Overflow, Palette, Problem, ProblemOptions, Repair, Shape,
};
pub use crate::{formats::ItemTable, graph::NegativeWeights};
// What a server needs to schedule the work on a stored graph.
pub use crate::session::{
    Answer, Cost, Document, EndReason, Executor, Failure, FinishedSolve, GraphEntry, Item,
    LIGHT_WORK, NamedStart, PartialResults, Query, Readiness, Reply, SolveJob, SolveKind, Watcher,
};
