//! `--require`: what an answer must achieve for the command to succeed.

use super::output::counted;
use super::summary::gap_percent;
use crate::api::{Error, Outcome, Query, SolveResult};
use crate::jobs::Requirement;

impl Requirement {
    /// Refuses a requirement that no answer to `query` could miss.
    pub fn check_suits(self, query: &Query) -> Result<(), Error> {
        if self == Requirement::Complete
            && query.task.options.max_colors.is_none()
            && query.task.options.colors.is_none()
        {
            return Err(Error::invalid(
                "--require",
                "complete needs --max-colors, or the problem assignment",
            ));
        }
        Ok(())
    }

    /// How `result` falls short, if it does.
    pub fn shortfall(self, result: &SolveResult, query: &Query) -> Option<String> {
        let (value, bound, gap) = (result.value, result.bound, gap_percent(result));
        let figures = format!("the value is {value} and the bound {bound}");
        match self {
            Requirement::Optimal => {
                (!result.optimal).then(|| format!("--require optimal is not met: {figures}"))
            }
            Requirement::Gap(most) => (gap > most)
                .then(|| format!("--require gap={most}% is not met, at {gap:.2}%: {figures}")),
            Requirement::Complete => incompleteness(result, query)
                .map(|cause| format!("--require complete is not met: {cause}")),
        }
    }
}

/// Why `result` is not complete, if it is not.
pub fn incompleteness(result: &SolveResult, query: &Query) -> Option<String> {
    let plan = result.plan.as_ref();
    let hope = if result.bound.units > 0 {
        "no plan is complete"
    } else {
        "a longer --time-limit may find a complete plan"
    };
    if let Some(count @ 1..) = plan.and_then(|plan| Some(plan.omitted.as_ref()?.len())) {
        return Some(format!(
            "the assignment leaves out {}; {hope}",
            counted(count, "vertex", "vertices")
        ));
    } else if let Some(count @ 1..) = plan.and_then(|plan| Some(plan.clashes.as_ref()?.len())) {
        return Some(format!("the assignment has {}; {hope}", counted(count, "clash", "clashes")));
    }
    let (most, outcome) = query.task.options.max_colors.zip(result.outcome)?;
    let cause = match outcome {
        Outcome::Found => return None,
        Outcome::Impossible => format!("at least {} are needed", result.bound),
        Outcome::NotFound => "a longer --time-limit may find fewer".into(),
    };
    Some(format!("the colouring has {} colours, over --max-colors {most}; {cause}", result.value))
}
