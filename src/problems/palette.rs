//! The colours of an assignment, and their capacities.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::graph::Color;

/// The most weight that a colour may hold. It is finite and not negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Capacity {
    /// The bits of such numbers are in the same order as the numbers.
    bits: u64,
}

impl Capacity {
    pub fn new(number: f64) -> Result<Capacity, String> {
        if !number.is_finite() || number < 0.0 {
            return Err(format!("a capacity of {number} is not allowed; give a number from 0"));
        }
        Ok(Capacity { bits: number.abs().to_bits() })
    }

    pub fn number(self) -> f64 {
        f64::from_bits(self.bits)
    }
}

/// Colours are numbered from 0, in the order given.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Palette {
    /// Empty if the colours have only numbers.
    names: Arc<[Arc<str>]>,
    /// The colours in the order of their names.
    by_name: Arc<[u32]>,
    capacities: Arc<[Option<Capacity>]>,
}

impl Palette {
    pub const MAX_COLORS: usize = crate::graph::MAX_GIVEN_COLOR as usize + 1;

    pub fn numbered(count: u64) -> Result<Palette, String> {
        let capacities = vec![None; checked_count(count)?].into();
        Ok(Palette { names: Arc::default(), by_name: Arc::default(), capacities })
    }

    pub fn named(colors: Vec<(Arc<str>, Option<Capacity>)>) -> Result<Palette, String> {
        checked_count(colors.len() as u64)?;
        let (names, capacities): (Vec<_>, Vec<_>) = colors.into_iter().unzip();
        let mut by_name = Vec::from_iter(0..names.len() as u32);
        let name = |color: u32| &names[color as usize];
        by_name.sort_by_key(|&color| name(color));
        if names.iter().any(|name| name.trim().is_empty()) {
            return Err("a colour has an empty name; give it one".into());
        } else if let Some(pair) = by_name.windows(2).find(|pair| name(pair[0]) == name(pair[1])) {
            let name = name(pair[0]);
            return Err(format!("two colours are named {name:?}; give each a name of its own"));
        }
        Ok(Palette { names: names.into(), by_name: by_name.into(), capacities: capacities.into() })
    }

    pub fn count(&self) -> usize {
        self.capacities.len()
    }

    pub fn names(&self) -> Option<&Arc<[Arc<str>]>> {
        Some(&self.names).filter(|names| !names.is_empty())
    }

    /// Each colour's own capacity.
    pub fn capacities(&self) -> &[Option<Capacity>] {
        &self.capacities
    }

    pub fn find_name(&self, name: &str) -> Option<u32> {
        let place = self.by_name.binary_search_by_key(&name, |&c| &self.names[c as usize]);
        place.ok().map(|place| self.by_name[place])
    }

    /// The number of `color`, or else a sentence that says which colours there are.
    pub fn find(&self, color: &Color) -> Result<u32, String> {
        let found = match color {
            Color::Number(number) => Some(*number).filter(|&own| (own as usize) < self.count()),
            Color::Named(name) => self.find_name(name),
        };
        found.ok_or_else(|| format!("there is no colour {color}; {}", self.description()))
    }

    fn description(&self) -> String {
        const MAX_LISTED: usize = 12;
        let Some(names) = self.names() else {
            return format!("the colours are numbered from 0 to {}", self.count() - 1);
        };
        let listed: Vec<String> = names.iter().take(MAX_LISTED).map(|n| format!("{n:?}")).collect();
        let more = if names.len() > MAX_LISTED { ", ..." } else { "" };
        format!("the colours are {}{more}", listed.join(", "))
    }

    /// The colours whose number is another in `later`, each with that number if it is still there.
    /// Names decide if both palettes have them.
    pub fn renumbering(&self, later: &Palette) -> FxHashMap<u32, Option<u32>> {
        let names = self.names.iter().filter(|_| later.names().is_some());
        let numbers = (0..).zip(names.map(|name| later.find_name(name)));
        numbers.filter(|&(old, new)| new != Some(old)).collect()
    }
}

fn checked_count(count: u64) -> Result<usize, String> {
    let most = Palette::MAX_COLORS;
    usize::try_from(count)
        .ok()
        .filter(|count| (1..=most).contains(count))
        .ok_or_else(|| format!("there are {count} colours; give from 1 to {most}"))
}
