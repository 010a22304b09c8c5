//! The notification `$/progress`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Amount;

/// Any string or number, to be sent back in `$/progress`.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a string or a number")]
pub enum Token {
    Number(serde_json::Number),
    Text(String),
}

#[derive(Serialize, JsonSchema)]
pub struct ProgressParams<'a> {
    pub token: &'a Token,
    pub value: ProgressValue<'a>,
}

#[derive(Serialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum ProgressValue<'a> {
    Begin {
        /// The method's name.
        title: &'a str,
        percentage: u8,
    },
    Report {
        /// What is being done, for people.
        message: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        percentage: Option<u8>,
        /// A solve's best value so far.
        #[serde(skip_serializing_if = "Option::is_none")]
        best: Option<Amount>,
        /// A solve's best bound so far.
        #[serde(skip_serializing_if = "Option::is_none")]
        bound: Option<Amount>,
    },
    End,
}
