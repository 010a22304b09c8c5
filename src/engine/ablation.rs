//! Switches searches off, to measure what each earns. This is no stable interface.

use std::sync::LazyLock;

/// Whether the variable `NEAROPT_WITHOUT`, a list with commas, names the search.
pub fn is_off(name: &str) -> bool {
    static WITHOUT: LazyLock<String> =
        LazyLock::new(|| std::env::var("NEAROPT_WITHOUT").unwrap_or_default());
    WITHOUT.split(',').any(|off| off == name)
}

/// Whether to run a pass that stands in no table. The log shows that the solve came to it.
pub fn is_on(name: &str) -> bool {
    tracing::trace!(pass = name);
    !is_off(name)
}
