//! Checks that a problem takes the options that it was given.

use super::Error;
use crate::message::{Message, message};
use crate::problems::{OptionName, Problem, ProblemOptions};

pub(super) fn checked(given: ProblemOptions, problem: Problem) -> Result<ProblemOptions, Error> {
    let ProblemOptions { per_component, max_colors } = given;
    if max_colors.is_some() {
        require(problem, OptionName::MaxColors, message!("{MAX_COLORS}"))?;
    }
    // A solution of any other problem is one in each component anyway.
    let per_component = per_component && takes(problem, OptionName::PerComponent);
    Ok(ProblemOptions { per_component, max_colors })
}

fn takes(problem: Problem, option: OptionName) -> bool {
    problem.spec().options.contains(&option)
}

fn require(problem: Problem, option: OptionName, spelt: Message) -> Result<(), Error> {
    if takes(problem, option) {
        return Ok(());
    }
    let others = Problem::ALL.iter().filter(|&&other| takes(other, option));
    let names: Vec<&str> = others.map(|other| other.name()).collect();
    Err(Error::invalid(spelt, format!("it needs the problem {}", names.join(" or "))))
}
