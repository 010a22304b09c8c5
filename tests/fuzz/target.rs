//! The libFuzzer target that `tests/fuzz/run` builds. `NEAROPT_FUZZ_TARGET` names what it tests.

#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<String> =
    LazyLock::new(|| std::env::var("NEAROPT_FUZZ_TARGET").expect("NEAROPT_FUZZ_TARGET is set"));

libfuzzer_sys::fuzz_target!(|input: &[u8]| nearopt::fuzzing::check(&TARGET, input));
