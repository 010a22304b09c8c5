//! What the summary of a solve says about the guarantees.

use std::time::{Duration, Instant};

use crate::api::{
    self, Adjacency, Amount, AnalyzeOptions, Control, Guarantee, Query, Snapshot, SolveResult,
};

/// Up to this many vertices and edges, bounding k takes a fraction of a second.
const MAX_ANALYSED_SIZE: usize = 20_000;
/// After a timed solve, bounding k may take this share of its time limit, up to the cap.
const ANALYSIS_SHARE: f64 = 0.05;
const MAX_ANALYSIS_TIME: Duration = Duration::from_millis(250);

/// How many hold, and which says most.
pub fn in_brief(snapshot: &Snapshot, result: &SolveResult, query: &Query) -> String {
    let possible = result.problem.0.guarantees(snapshot.csr.has_equal_weights()).count();
    let hold = match (result.guarantees.len(), possible) {
        (0, _) => return "none beyond the bound".into(),
        (1, all) => format!("1 of {all} holds"),
        (count @ 3.., all) if count == all => format!("all {count} hold"),
        (count, all) => format!("{count} of {all} hold"),
    };
    let size = snapshot.csr.vertex_count() + snapshot.csr.edge_count();
    let most = if result.optimal {
        "none says more than the bound".into()
    } else if size > MAX_ANALYSED_SIZE || query.control.is_cancelled() {
        "`nearopt analyze` finds the tightest".into()
    } else {
        let (guarantee, k) = tightest(snapshot, result, query.time_limit);
        format!(
            "the tightest is {}, with k <= {k} for {}",
            guarantee.formula(),
            guarantee.class.name()
        )
    };
    format!("{hold}; {most} (--guarantees lists them)")
}

/// The guarantee that leaves the least room if OPT is the bound, with an upper bound on its k.
fn tightest(
    snapshot: &Snapshot,
    result: &SolveResult,
    time_limit: Option<Duration>,
) -> (Guarantee, Amount) {
    let problem = result.problem.0;
    let classes = result.guarantees.iter().map(|guarantee| guarantee.class.0).collect();
    let options = AnalyzeOptions { classes, weighted: problem.is_weighted() };
    let allowed = time_limit.map(|limit| limit.mul_f64(ANALYSIS_SHARE).min(MAX_ANALYSIS_TIME));
    let deadline = allowed.map(|allowed| Instant::now() + allowed);
    let control = deadline.into_iter().fold(Control::default(), Control::with_deadline);
    let room = |(guarantee, k): &(Guarantee, Amount)| {
        let by_ratio = (guarantee.ratio() - 1.0) * result.bound.number();
        let by_ratio = if problem.maximizes() { -by_ratio } else { by_ratio };
        by_ratio + guarantee.factor as f64 * k.number() + guarantee.constant as f64
    };
    let rows = api::analyze(snapshot, &options, &control, &|_| {}).classes;
    let with_k = rows.iter().filter_map(|row| {
        Some((problem.guarantee(row.class.0, snapshot.csr.has_equal_weights())?, row.upper))
    });
    with_k.min_by(|a, b| room(a).total_cmp(&room(b))).expect("the result has a guarantee")
}

/// A line to explain the terms, and one for each guarantee.
pub fn in_full(result: &SolveResult, is_weight: bool) -> Vec<String> {
    let limit = if result.problem.0.maximizes() { "least" } else { "most" };
    let least = if is_weight { "least weight" } else { "fewest vertices" };
    let terms = format!("with OPT the optimum, and k the {least} to delete to reach a class:");
    let rows = result.guarantees.iter().map(|guarantee| {
        format!("  {:<10} at {limit} {}", guarantee.class.0.name(), guarantee.formula)
    });
    [terms].into_iter().chain(rows).collect()
}
