//! The tuning values of the engine.

/// About the steps of a `Meter` that one thread takes in a second. It turns time into work where a
/// search must plan ahead, and never decides an untimed answer.
pub const WORK_PER_SECOND: f64 = 5e8;
