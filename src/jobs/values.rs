//! The kinds of value that flags take.

use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::api::{MAX_TIME_LIMIT, Named};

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

pub fn size(text: &str) -> Result<u64, &'static str> {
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
