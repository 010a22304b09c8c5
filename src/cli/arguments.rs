//! The flags for the limits, which every command takes.

use clap::Args;

use crate::api::Limits;
use crate::jobs::size;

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
