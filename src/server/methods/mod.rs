//! The methods. Each file has a method's params, and translates them to `api`.

/// Declares the params of a method on one graph, adding the two that [`Method::invoke`] reads.
macro_rules! graph_params {
    ($name:ident { $($fields:tt)* }) => {
        #[derive(serde::Deserialize, schemars::JsonSchema)]
        #[serde(rename_all = "camelCase", deny_unknown_fields)]
        struct $name {
            /// The graph's name, chosen by the client.
            #[serde(rename = "graph")]
            _graph: String,
            $($fields)*
            /// Asks for `$/progress` notifications.
            #[serde(rename = "workDoneToken")]
            _token: Option<crate::server::progress::Token>,
        }
    };
}

/// As `graph_params!`, adding the problems' options, which `options()` gives as one value.
macro_rules! problem_params {
    ($name:ident { $($fields:tt)* }) => {
        graph_params!($name {
            $($fields)*
            /// For `connectedVertexCover`: one connected cover in each component.
            per_component: Option<bool>,
            /// For `coloring`: the most colours to use. A solve stops as soon as it is known
            /// whether this many will do.
            max_colors: Option<crate::api::Whole<u32>>,
            /// For `assignment`, which requires it: a number, or a list of names or of
            /// `{name, capacity}`.
            colors: Option<crate::api::Palette>,
            /// For `coloring` and `assignment`: the most that the vertices of one colour may weigh.
            capacity: Option<crate::api::Capacity>,
            /// For `coloring` and `assignment`: even out the loads of the colours, at no worse a
            /// value. It is true by default for `assignment` alone.
            balance: Option<bool>,
            /// For `assignment`: what gives way if the colours do not suffice. `omit` by default.
            overflow: Option<crate::api::Choice<crate::api::Overflow>>,
        });

        impl $name {
            fn options(&self) -> crate::api::ProblemOptions {
                crate::api::ProblemOptions {
                    per_component: self.per_component.unwrap_or(false),
                    max_colors: self.max_colors.map(|most| most.0),
                    colors: self.colors.clone(),
                    capacity: self.capacity,
                    balance: self.balance,
                    overflow: self.overflow.map(|overflow| overflow.0),
                }
            }
        }
    };
}

mod analyze;
mod call;
mod certify;
mod export;
mod fork;
mod info;
mod inspect;
mod life_cycle;
mod load;
mod method;
mod mutate;
mod openrpc;
mod params;
mod revert;
mod save;
mod solve;
mod verify;
mod watch;

pub use call::Call;
pub use load::install;
pub use method::{Method, Signature};
pub use params::parse as parse_params;
pub use solve::{report_progress, solving};

pub static ALL: &[Method] = &[
    life_cycle::INITIALIZE,
    life_cycle::SHUTDOWN,
    life_cycle::EXIT,
    life_cycle::CANCEL,
    life_cycle::FINISH,
    DISCOVER,
    load::LOAD,
    mutate::MUTATE,
    solve::SOLVE,
    verify::VERIFY,
    inspect::VERTEX,
    inspect::PINS,
    certify::CERTIFY,
    analyze::ANALYZE,
    watch::WATCH,
    watch::UNWATCH,
    fork::FORK,
    revert::REVERT,
    save::SAVE,
    export::EXPORT,
    info::LIST,
    info::INFO,
    info::DROP,
];

/// What the daemon sends unasked.
const NOTIFICATIONS: &[Signature] = &[
    Signature::of::<super::progress::ProgressParams>(
        "$/progress",
        "Tells how a request with a `workDoneToken` is getting on.",
    ),
    Signature::of::<super::progress::PartialParams>(
        "$/progress",
        "Brings a better solution of a solve with a `partialResultToken`.",
    ),
    watch::CHANGED,
    watch::FAILED,
    watch::ENDED,
];

const DISCOVER: Method =
    Signature::of::<params::NoParams>("rpc.discover", "Returns this document.")
        .returning::<serde_json::Value>()
        .immediate(|call| {
            call.params::<params::NoParams>()?;
            Ok(openrpc::document(ALL, NOTIFICATIONS))
        });
