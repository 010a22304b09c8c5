//! Checks that a problem takes the options that it was given, and writes them in files.

use serde::{Deserialize, Serialize};

use super::{Choice, Error};
use crate::message::{Message, message};
use crate::problems::{Capacity, OptionName, Overflow, Palette, Problem, ProblemOptions};

/// `given`, with the problem's defaults.
pub(super) fn checked(given: ProblemOptions, problem: Problem) -> Result<ProblemOptions, Error> {
    let ProblemOptions { per_component, max_colors, colors, capacity, balance, overflow } = given;
    let require = |is_given: bool, option, spelt: fn() -> Message| {
        if !is_given || takes(problem, option) {
            return Ok(());
        }
        let others = Problem::ALL.iter().filter(|&&other| takes(other, option));
        let names: Vec<&str> = others.map(|other| other.name()).collect();
        Err(Error::invalid(spelt(), format!("it needs the problem {}", names.join(" or "))))
    };
    require(max_colors.is_some(), OptionName::MaxColors, || message!("{MAX_COLORS}"))?;
    require(colors.is_some(), OptionName::Colors, || message!("{COLORS}"))?;
    require(capacity.is_some(), OptionName::Capacity, || message!("{CAPACITY}"))?;
    require(balance.is_some(), OptionName::Balance, || message!("{BALANCE}"))?;
    require(overflow.is_some(), OptionName::Overflow, || message!("{OVERFLOW}"))?;
    let is_assignment = takes(problem, OptionName::Colors);
    if is_assignment && colors.is_none() {
        let advice = Message::new(
            "an assignment needs it: a number, or a list of names or of {name, capacity}".into(),
            "an assignment needs it, as in --colors 15 or --colors Mon,Tue, or else --colors-path"
                .into(),
        );
        return Err(Error::invalid(message!("{COLORS}"), advice));
    }
    Ok(ProblemOptions {
        // A solution of any other problem is one in each component anyway.
        per_component: per_component && takes(problem, OptionName::PerComponent),
        max_colors,
        colors,
        capacity,
        balance: balance.unwrap_or(is_assignment).then_some(true),
        overflow: overflow.or(is_assignment.then_some(Overflow::Omit)),
    })
}

fn takes(problem: Problem, option: OptionName) -> bool {
    problem.spec().options.contains(&option)
}

/// The options that define a problem, in a saved session. One that is not set is left out, so that
/// a file which does not use a new option stays readable by earlier releases.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub(super) struct SavedOptions {
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub per_component: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    colors: Option<Palette>,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<Capacity>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub balance: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    overflow: Option<Choice<Overflow>>,
}

impl From<&ProblemOptions> for SavedOptions {
    fn from(options: &ProblemOptions) -> Self {
        let ProblemOptions { per_component, max_colors: _, colors, capacity, balance, overflow } =
            options.clone();
        let (balance, overflow) = (balance == Some(true), overflow.map(Choice));
        SavedOptions { per_component, colors, capacity, balance, overflow }
    }
}

impl From<SavedOptions> for ProblemOptions {
    fn from(
        SavedOptions { per_component, colors, capacity, balance, overflow }: SavedOptions,
    ) -> Self {
        let (balance, overflow) =
            ((balance || colors.is_some()).then_some(balance), overflow.map(|it| it.0));
        ProblemOptions { per_component, max_colors: None, colors, capacity, balance, overflow }
    }
}
