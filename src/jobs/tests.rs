use std::path::Path;
use std::time::Duration;

use clap::Args;
use serde_json::json;

use super::*;
use crate::api::{Layout, Problem, Settings};

const JOB: &str = "[[job]]\ngraph = 'g.csv'\nproblem = 'coloring'\n";

/// Each error, after the text that it points at.
fn errors(text: &str, folder: &Path, settings: &Settings) -> Vec<String> {
    let errors = JobFile::parse(text, folder, settings).errors;
    errors.into_iter().map(|error| format!("{} > {}", &text[error.span], error.message)).collect()
}

#[test]
fn keys_take_their_natural_types() {
    let text = "\u{feff}[[job]]\r\ngraph = ['a.csv', '-b.csv']\r\nalso = 'c.csv'\r\nproblem = 'vertexCover'\n\
                time-limit = 1.5\nseed = -1_000\nheader = false\nexplain = true\njson = false\n\
                columns = [2, 'to']\nrequire = ['optimal', 'gap=1%']\nsheet = 2026-01-05\n";
    let JobFile { jobs, errors } = JobFile::parse(text, "in".as_ref(), &Settings::default());
    assert_eq!(errors, []);
    let (flags, read) = (&jobs[0].flags, jobs[0].flags.input.read_options());
    assert_eq!(flags.input.file, Path::new("in/a.csv"));
    assert_eq!(read.further_paths, ["in/-b.csv", "in/c.csv"].map(Path::new));
    assert_eq!((flags.problem, flags.seed), (Problem::VertexCover, -1000));
    assert_eq!(flags.time_limit, Some(Duration::from_millis(1500)));
    assert_eq!((read.header, flags.explain, flags.json), (Some(false), true, false));
    assert_eq!(read.columns, Some(["2".into(), "to".into()]));
    assert_eq!(read.sheet.as_deref(), Some("2026-01-05"));
    assert!(flags.require == [Requirement::Optimal, Requirement::Gap(1.0)]);
}

#[test]
fn every_error_is_at_its_place() {
    let faults = [
        ("time_limit = 1", "time_limit > unknown key `time_limit`; did you mean `time-limit`?"),
        ("Output = 'o'", "Output > unknown key `Output`; did you mean `output`?"),
        ("root = '/'", "root > unknown key `root`"),
        ("help = true", "help > unknown key `help`"),
        ("threads = 'two'", "'two' > invalid `threads`: give a whole number"),
        ("layout = 'x'", "'x' > invalid `layout`: give one of edges, adjacency"),
        ("time-limit = '1 day'", "'1 day' > invalid `time-limit`: give a time"),
        ("explain = 'no'", "'no' > invalid `explain`: give true or false"),
        ("where = ['a == b', 'c']", "['a == b', 'c'] > invalid `where`: give one value"),
        ("modulator = ['a,b']", "['a,b'] > invalid `modulator`: an item"),
        ("pins = \"a\\new\"", "\"a\\new\" > invalid `pins`: \"a\\new\" is not a file's name"),
    ];
    let text = faults.iter().fold(JOB.to_owned(), |text, (line, _)| text + line + "\n");
    let found = errors(&text, "".as_ref(), &Settings::default());
    assert_eq!(found.len(), faults.len(), "{found:#?}");
    for (found, (_, expected)) in found.iter().zip(faults) {
        assert!(found.starts_with(expected), "{found}");
    }
    for (text, expected) in [
        ("[[job]]\ngraph = 'g'", "[[job]] > the job also needs the key `problem`"),
        ("[[job]]\nproblem = 'coloring'", "[[job]] > the job has no graph"),
        ("[[job]]\nproblem = 'colors'\ngraph = 'g'", "'colors' > invalid `problem`"),
        ("[job]\ngraph = 'g'", "[job] > start each job with a line [[job]]"),
        ("graph = 'g'", "graph > unknown key `graph`; a job's keys go under"),
        ("version = 2\nnew = 1", "2 > this nearopt reads job files of version = 1"),
        ("graph = “g”", "“g” > this is not valid TOML: use straight quotes"),
        ("graph =\u{a0}g", "\u{a0}g > this is not valid TOML: it has a special space"),
        ("[[job]]\ngraph = g.csv", "g.csv > this is not valid TOML"),
    ] {
        let found = errors(text, "".as_ref(), &Settings::default());
        assert!(found.len() == 1 && found[0].starts_with(expected), "{found:?}");
    }
}

#[test]
fn a_half_typed_file_has_errors_within_its_text() {
    let text = include_str!("../../tests/e2e/cases/version-1.toml").replace("exam", "é𝔵am");
    let ends = (0..text.len()).filter(|&end| text.is_char_boundary(end));
    let count = |end| errors(&text[..end], "".as_ref(), &Settings::default()).len();
    assert!(ends.map(count).sum::<usize>() > 100);
}

#[test]
#[cfg(unix)]
fn a_server_confines_every_file_of_a_job() {
    let outer = tempfile::tempdir().unwrap();
    let folder = outer.path().canonicalize().unwrap().join("workspace");
    std::fs::create_dir(&folder).unwrap();
    std::os::unix::fs::symlink(outer.path(), folder.join("link")).unwrap();
    let command = Solve::augment_args(clap::Command::new("solve"));
    let takes_file = |flag: &&clap::Arg| flag.get_value_names().is_some_and(|it| it == ["FILE"]);
    let flags = command.get_arguments().filter(takes_file);
    let keys: Vec<&str> = flags.map(|flag| flag.get_long().unwrap_or("graph")).collect();
    assert!(keys.contains(&"graph") && keys.contains(&"pins"));
    for root in [None, Some(folder.clone())] {
        let settings = Settings { root, is_serving: true, ..Settings::default() };
        for key in &keys {
            for path in ["../x", "link/x", "new/../../x", &format!("{}/x", outer.path().display())]
            {
                let found = errors(&format!("[[job]]\n{key} = '{path}'"), &folder, &settings);
                let expected = format!("'{path}' > invalid `{key}`: {path} is outside");
                assert!(found[0].starts_with(&expected), "{found:?}");
                assert!(
                    Job::from_options(&json!({*key: path}), "g".as_ref(), &folder, &settings)
                        .is_err()
                );
            }
        }
        let job = &JobFile::parse(&format!("{JOB}output = '-'"), &folder, &settings).jobs[0];
        assert_eq!(job.flags.output, Some(folder.join("-")));
    }
}

#[test]
fn an_editors_options_are_the_same_keys() {
    let job = |options| {
        Job::from_options(&options, "g.csv".as_ref(), "in".as_ref(), &Settings::default())
    };
    for empty in [json!(null), json!([]), json!({"problem": null})] {
        assert_eq!(job(empty).ok().unwrap().flags.problem, Problem::Coloring);
    }
    let options = json!({"problem": "independent-set", "layout": "tags", "pins": "p.csv"});
    let flags = job(options).ok().unwrap().flags;
    assert_eq!(flags.problem, Problem::IndependentSet);
    assert_eq!(flags.input.read_options().layout, Some(Layout::Tags));
    assert_eq!((flags.input.file, flags.pins), ("g.csv".into(), Some("in/p.csv".into())));
    let errors = job(json!({"maxColors": 3})).err().unwrap();
    assert_eq!(errors[0].message, "unknown key `maxColors`; did you mean `max-colors`?");
}
