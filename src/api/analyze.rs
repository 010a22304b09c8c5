//! Bounding a graph's distance k from each class.

use schemars::JsonSchema;
use serde::Serialize;

use super::values::ids;
use super::{Amount, Choice, Id, RoundingNote};
use crate::analysis::{self, Bracket};
use crate::classes::Class;
use crate::control::Control;
use crate::graph::{Scale, Snapshot, Vertex};

pub struct AnalyzeOptions {
    /// A class that is listed twice is analysed once.
    pub classes: Vec<Class>,
    /// Whether k is a weight, rather than a number of vertices.
    pub weighted: bool,
}

#[derive(Serialize, JsonSchema)]
pub struct AnalyzeResult {
    pub version: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rounding: Option<RoundingNote>,
    pub classes: Vec<ClassAnalysis>,
}

#[derive(Serialize, JsonSchema)]
pub struct ClassAnalysis {
    pub class: Choice<Class>,
    /// Whether the graph is in the class; `null` only if time ran out before that was known.
    pub member: Option<bool>,
    /// At most k.
    pub lower: Amount,
    /// At least k: the size or weight of `modulator`.
    pub upper: Amount,
    /// Deleting these vertices leaves a graph of the class.
    pub modulator: Vec<Id>,
    /// Whether `modulator` is known to have no needless vertex.
    minimal: bool,
    /// Vertices that induce a graph outside the class.
    #[serde(skip_serializing_if = "Option::is_none")]
    obstruction: Option<Vec<Id>>,
}

/// The bracket so far of the class that is being worked on.
pub struct AnalyzeProgress {
    pub class: Class,
    pub lower: Amount,
    pub upper: Amount,
    /// Of all the work, roughly, if there is no time limit.
    pub percentage: u8,
}

/// Analyses the classes. With a deadline it goes on until then, or until each k is exact.
pub fn analyze(
    snapshot: &Snapshot,
    options: &AnalyzeOptions,
    control: &Control,
    report: &dyn Fn(AnalyzeProgress),
) -> AnalyzeResult {
    let mut distinct = Vec::new();
    for &class in &options.classes {
        if !distinct.contains(&class) {
            distinct.push(class);
        }
    }
    let scale = if options.weighted { snapshot.scale } else { Scale::default() };
    let named = |vertices: Vec<Vertex>| ids(vertices.into_iter().map(|v| snapshot.name(v).clone()));
    let report = |class, best: &Bracket, percentage| {
        let [lower, upper] = [best.lower, best.upper].map(|units| Amount { units, scale });
        report(AnalyzeProgress { class, lower, upper, percentage });
    };
    let found = analysis::analyze(&snapshot.csr, &distinct, options.weighted, control, &report);
    let classes = distinct.into_iter().zip(found).map(|(class, analysis)| ClassAnalysis {
        class: Choice(class),
        member: analysis.member,
        lower: Amount { units: analysis.lower, scale },
        upper: Amount { units: analysis.upper, scale },
        modulator: named(analysis.modulator),
        minimal: analysis.minimal,
        obstruction: analysis.obstruction.map(named),
    });
    AnalyzeResult {
        version: 1,
        rounding: snapshot.rounding.filter(|_| options.weighted).map(RoundingNote::from),
        classes: classes.collect(),
    }
}
