//! Checks that must pass for any input, shared by the coverage-guided fuzzer and the seeded
//! tests. Not a stable interface.

mod allocation;
mod files;
pub(crate) mod named_graph;
pub(crate) mod round_trip;
mod sessions;
pub(crate) mod streams;

use crate::formats::Format;

/// Panics if `input` shows a fault in `target`: a format's name, `detection`, `layouts`, `weights`,
/// `session` or `framing`. The first two bytes choose settings, and the rest is the file or the stream.
pub fn check(target: &str, input: &[u8]) {
    let [settings, variant, ref bytes @ ..] = *input else { return };
    let writable: Vec<_> = Format::ALL.into_iter().filter(|it| it.is_writable()).collect();
    let export = writable[usize::from(variant) % writable.len()];
    match target {
        "framing" => streams::check(settings, variant, bytes),
        "session" => sessions::check(settings < 240, bytes),
        "weights" => files::check_weights(settings, bytes),
        "detection" => files::check_graph(None, settings, export, bytes),
        "layouts" => files::check_layout(settings, variant, export, bytes),
        name => {
            let format = Format::from_name(name).expect("the name of a target");
            files::check_graph(Some(format), settings, export, bytes);
        }
    }
}

#[cfg(test)]
pub(crate) fn save_in_corpus(target: &str, input: &[u8]) {
    use std::hash::BuildHasher;
    let folder = std::path::Path::new(&std::env::var("NEAROPT_CORPUS").unwrap()).join(target);
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(rustc_hash::FxBuildHasher.hash_one(input).to_string()), input)
        .unwrap();
}
