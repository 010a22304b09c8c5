//! The limits on what one process accepts, in one table.

/// Ceilings that a request is checked against before it takes the memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub message_bytes: u64,
    /// Depth of brackets or elements, in a message or a file.
    pub nesting: u64,
    /// Per graph.
    pub vertices: u64,
    /// Per graph; a file's repeated edges count each time.
    pub edges: u64,
    /// A file's size once decompressed.
    pub unpacked_bytes: u64,
    /// Estimated memory of all graphs. A reader is given the part that is still free.
    pub store_bytes: u64,
    pub solves_in_flight: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            message_bytes: 1 << 30,
            nesting: 100,
            vertices: 200_000_000,
            edges: 1_000_000_000,
            unpacked_bytes: 8 << 30,
            store_bytes: 16 << 30,
            solves_in_flight: 256,
        }
    }
}

/// A request that would pass one of the [`Limits`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{what} is over the limit of {allowed}; start nearopt with a larger {flag} to allow it")]
pub struct LimitExceeded {
    pub what: &'static str,
    pub allowed: u64,
    pub flag: &'static str,
}

impl Limits {
    /// Whether a graph of this size may be held.
    pub fn admit(&self, vertices: u64, edges: u64) -> Result<(), LimitExceeded> {
        // Vertices and adjacency offsets are 32 bits wide, whatever the flags say.
        let checks = [
            (vertices, self.vertices.min(1 << 30), "the number of vertices", "--max-vertices"),
            (edges, self.edges.min(2_000_000_000), "the number of edges", "--max-edges"),
            (
                graph_bytes(vertices, edges),
                self.store_bytes,
                "the graph's memory in bytes",
                "--max-store-bytes",
            ),
        ];
        match checks.into_iter().find(|&(asked, allowed, ..)| asked > allowed) {
            Some((_, allowed, what, flag)) => Err(LimitExceeded { what, allowed, flag }),
            None => Ok(()),
        }
    }
}

/// Roughly what a stored graph takes: its editable form, names and one snapshot.
pub fn graph_bytes(vertices: u64, edges: u64) -> u64 {
    vertices.saturating_mul(160).saturating_add(edges.saturating_mul(64))
}
