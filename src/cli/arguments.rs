//! Kinds of argument that several commands take.

use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::api::{Limits, MAX_TIME_LIMIT, Named};

/// Takes a name in any of its spellings for the command line.
pub fn choice<T: Named>() -> impl TypedValueParser<Value = T> {
    let values = T::all().into_iter().map(|choice| {
        let mut spellings = choice.spellings().into_iter().map(|text| &*text.leak());
        PossibleValue::new(spellings.next().expect("each has a spelling")).aliases(spellings)
    });
    PossibleValuesParser::new(values).map(|given| {
        let matches = |choice: &T| choice.spellings().contains(&given);
        T::all().into_iter().find(matches).expect("clap allows only these")
    })
}

fn split_unit(text: &str) -> Option<(f64, &str)> {
    let number = text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    Some((number.trim().parse().ok().filter(|&number| number >= 0.0)?, &text[number.len()..]))
}

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = split_unit(text).and_then(|(number, unit)| match unit {
        "ms" => Some(number / 1000.0),
        "" | "s" => Some(number),
        "m" | "min" => Some(number * 60.0),
        "h" => Some(number * 3600.0),
        _ => None,
    });
    let seconds = seconds.ok_or("give a time such as 500ms, 2s, 10m or 1h")?;
    Ok(Duration::from_secs_f64(seconds.min(MAX_TIME_LIMIT.as_secs_f64())))
}

fn size(text: &str) -> Result<u64, &'static str> {
    let bytes = split_unit(text).and_then(|(number, unit)| {
        let prefix = unit.to_ascii_uppercase();
        let prefix = prefix.trim_end_matches('B').trim_end_matches('I');
        let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == prefix)?;
        Some(number * 1024f64.powi(power as i32))
    });
    bytes.map(|bytes| bytes as u64).ok_or("give a size such as 4096, 64K, 512M or 2G")
}

pub fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "give one character, or tab or space"),
    }
}

#[derive(Args)]
#[command(next_help_heading = "Limits (the defaults for memory suit the machine)")]
pub struct LimitArgs {
    /// The size of one message [default: up to 512M]
    #[arg(long, global = true, hide_short_help = true, value_name = "SIZE", value_parser = size)]
    max_message_bytes: Option<u64>,
    /// The depth of brackets or elements in a message or file [default: 100]
    #[arg(long, global = true, hide_short_help = true, value_name = "N")]
    max_nesting: Option<u64>,
    /// The vertices of one graph [default: 200000000]
    #[arg(long, global = true, hide_short_help = true, value_name = "N")]
    max_vertices: Option<u64>,
    /// The edges of one graph [default: 1000000000]
    #[arg(long, global = true, hide_short_help = true, value_name = "N")]
    max_edges: Option<u64>,
    /// A file's size once decompressed [default: up to 8G]
    #[arg(long, global = true, hide_short_help = true, value_name = "SIZE", value_parser = size)]
    max_unpacked_bytes: Option<u64>,
    /// The memory of all graphs; running solves may take as much again [default: half of memory]
    #[arg(long, global = true, hide_short_help = true, value_name = "SIZE", value_parser = size)]
    max_store_bytes: Option<u64>,
    /// The solves in flight [default: 256]
    #[arg(long, global = true, hide_short_help = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    max_solves: Option<u64>,
}

impl LimitArgs {
    pub fn or_defaults(&self) -> Limits {
        let default = Limits::default();
        Limits {
            message_bytes: self.max_message_bytes.unwrap_or(default.message_bytes),
            nesting: self.max_nesting.unwrap_or(default.nesting),
            vertices: self.max_vertices.unwrap_or(default.vertices),
            edges: self.max_edges.unwrap_or(default.edges),
            unpacked_bytes: self.max_unpacked_bytes.unwrap_or(default.unpacked_bytes),
            store_bytes: self.max_store_bytes.unwrap_or(default.store_bytes),
            used_bytes: 0,
            solves_in_flight: self.max_solves.unwrap_or(default.solves_in_flight),
        }
    }
}

/// The flags that give another `nearopt` process these limits.
pub fn limit_flags(limits: &Limits) -> [String; 7] {
    [
        ("message-bytes", limits.message_bytes),
        ("nesting", limits.nesting),
        ("vertices", limits.vertices),
        ("edges", limits.edges),
        ("unpacked-bytes", limits.unpacked_bytes),
        ("store-bytes", limits.store_bytes),
        ("solves", limits.solves_in_flight),
    ]
    .map(|(name, value)| format!("--max-{name}={value}"))
}
