//! The flags for a problem's options, which `solve` and `verify` share.

use std::path::PathBuf;

use clap::Args;

use super::choice;
use crate::api::{Capacity, Overflow, Palette, ProblemOptions};

const HEADING: &str = "The problem's options";

#[derive(Args, Clone)]
pub struct ProblemFlags {
    /// For assignment: the colours, as a number or as names: 15, or Mon,Tue
    #[arg(long, help_heading = HEADING, value_name = "N|NAME,...", value_parser = palette)]
    colors: Option<Palette>,
    /// For assignment: a table of the colours' names and, in a second column, their capacities
    #[arg(long, help_heading = HEADING, value_name = "FILE", conflicts_with = "colors")]
    pub colors_path: Option<PathBuf>,
    /// For coloring and assignment: the most that the vertices of one colour may weigh
    #[arg(long, help_heading = HEADING, value_name = "WEIGHT", value_parser = capacity)]
    #[arg(allow_negative_numbers = true)]
    capacity: Option<Capacity>,
    /// For coloring and assignment: even out the colours' loads [default: only for assignment]
    #[arg(long, help_heading = HEADING, value_name = "BOOL", num_args = 0..=1)]
    #[arg(default_missing_value = "true")]
    balance: Option<bool>,
    /// For assignment, if the colours do not suffice: omit vertices, or let some clash [default: omit]
    #[arg(long, help_heading = HEADING, value_name = "ACTION", value_parser = choice::<Overflow>())]
    overflow: Option<Overflow>,
    /// For coloring: the most colours to use. A solve stops as soon as it is known whether they will do
    #[arg(long, help_heading = HEADING, value_name = "N")]
    max_colors: Option<u32>,
    /// For connected-vertex-cover: one connected cover in each component
    #[arg(long, help_heading = HEADING)]
    per_component: bool,
}

impl ProblemFlags {
    /// `listed` are the colours in the file `colors_path`.
    pub fn options(&self, listed: Option<Palette>) -> ProblemOptions {
        let ProblemFlags {
            ref colors,
            colors_path: _,
            capacity,
            balance,
            overflow,
            max_colors,
            per_component,
        } = *self;
        ProblemOptions {
            per_component,
            max_colors,
            colors: listed.or(colors.clone()),
            capacity,
            balance,
            overflow,
        }
    }
}

fn palette(text: &str) -> Result<Palette, String> {
    match text.trim().parse::<f64>() {
        Ok(count) if count >= 0.0 && count.fract() == 0.0 => Palette::numbered(count as u64),
        Ok(count) if count.is_finite() => Err("give a whole number from 1, or names".into()),
        _ => Palette::named(text.split(',').map(|name| (name.trim().into(), None)).collect()),
    }
}

fn capacity(text: &str) -> Result<Capacity, String> {
    Capacity::new(text.parse().map_err(|_| "give a number, such as 25")?)
}
