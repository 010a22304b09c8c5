//! Checks the reading of saved sessions: memory is bounded, what loads survives another save, and
//! the answers that go on from its results are valid.

use super::allocation::with_peak;
use crate::api::{self, Control, Document, ErrorKind, Limits, Loaded, Problem, Repair, Source};
use crate::api::{Item, ReadOptions, Settings, SolveOptions, SolveResult};
use crate::session::NamedSolution;

const MAX_BYTES_HELD: usize = 48 << 20;

/// The first line is supplied, and with `seals` the checksum, which no fuzzer would find.
pub fn check(seals: bool, records: &[u8]) {
    let mut file = [b"{\"nearoptSession\":1}\n", records].concat();
    if seals {
        let mut crc = flate2::Crc::new();
        crc.update(&file);
        file.extend(format!("{{\"crc32\":{}}}\n", crc.sum()).bytes());
    }
    let (outcome, peak) = with_peak(|| load(&file));
    assert!(peak < MAX_BYTES_HELD, "took {peak} bytes");
    let loaded = match outcome {
        Ok(loaded) => loaded,
        Err(error) => {
            use ErrorKind::{Limit, Parse, Unsupported};
            let is_in_order = matches!(error.kind(), Parse | Limit | Unsupported);
            return assert!(is_in_order && error.to_string().len() < 2_000, "{error}");
        }
    };
    let first = saved(&loaded);
    assert_eq!(saved(&load(&first).expect("what was saved loads")), first);

    let results = loaded.report.saved_results.unwrap_or_default();
    let asked: Vec<_> = results.iter().map(|it| (it.problem, it.options.clone())).collect();
    let mut document = Document::new(loaded.snapshot);
    document.restore(results);
    for (problem, options) in asked {
        let solve = SolveOptions { options, repair: Repair::Stable, ..SolveOptions::new(problem) };
        let query = solve.clone().into_query(String::new()).expect("the options were checked");
        match document.solve_now(query).map_err(api::Error::from) {
            Ok(answer) => {
                let (snapshot, solution) = (document.latest.snapshot(), named(&answer.into()));
                let verdict = api::verify(&snapshot, problem, solve.options, &solution);
                assert!(verdict.is_ok_and(|verdict| verdict.valid));
            }
            // A pin may name a colour that the result's options lack.
            Err(error) if error.details().field.as_deref() == Some("colors") => {}
            Err(error) => {
                assert!(matches!(error.kind(), ErrorKind::Infeasible | ErrorKind::NotFound))
            }
        }
    }
}

fn load(mut file: &[u8]) -> Result<Loaded, api::Error> {
    let limits = Limits { vertices: 300, edges: 3_000, ..Limits::default() };
    let (settings, options) = (Settings { limits, ..Settings::default() }, ReadOptions::default());
    api::read(Source::Reader(&mut file), options, &settings, &Control::default())
}

fn saved(loaded: &Loaded) -> Vec<u8> {
    let (mut file, results) = (Vec::new(), loaded.report.saved_results.as_deref());
    api::save(&loaded.snapshot, results.unwrap_or_default(), &Control::default(), &mut file)
        .expect("memory takes any write");
    file
}

fn named(result: &SolveResult) -> NamedSolution {
    let (mut vertices, mut colors, mut triangles) = (Vec::new(), Vec::new(), Vec::new());
    for item in result.items().iter().cloned() {
        match item {
            Item::Vertex(name) => vertices.push(name),
            Item::Colored(name, color) => colors.push((name, color.into())),
            Item::Triangle(corners) => triangles.push((*corners).clone()),
        }
    }
    match Problem::spec(result.problem.0).shape {
        api::Shape::Vertices => NamedSolution::Vertices(vertices),
        api::Shape::Colors => NamedSolution::Colors(colors),
        api::Shape::Triangles => NamedSolution::Triangles(triangles),
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::random;

    const PLANS: &str = r#"{"pins":["assignment",[[2,{"rules":{"only":["Mon",1],"after":[7]}}],[3,{"rules":{"with":["8"]}}]]]}
{"result":["assignment",{"colors":[{"name":"Mon","capacity":4},{"name":"Tue"}],"overflow":"clash"}]}
{"colors":[[0,0],[1,1],[2,1],[3,1],[4,0]]}
{"newer":[5]}
{"result":["coloring",{"capacity":3,"balance":true}]}
{"colors":[[0,0],[1,1],[2,3]]}"#;

    /// A stored session without its first and last lines, and then some plans.
    fn records() -> Vec<Vec<u8>> {
        let lines = include_str!("../../tests/e2e/cases/version-1.nearopt").lines().skip(1);
        let mut records: Vec<_> = lines.map(|line| format!("{line}\n").into_bytes()).collect();
        records.pop();
        records.extend(PLANS.lines().map(|line| format!("{line}\n").into_bytes()));
        records
    }

    #[test]
    fn damaged_sessions_are_read_or_refused_in_good_order() {
        random::cases(600, |rng| {
            let mut records = records();
            for _ in 0..rng.u32(..3) {
                let [line, other] = [(); 2].map(|()| rng.usize(..records.len()));
                let length = records[line].len();
                let digit = rng.choice(Vec::from_iter(
                    (0..length).filter(|&at| records[line][at].is_ascii_digit()),
                ));
                match (rng.u32(..8), digit) {
                    (0, _) => drop(records.remove(line)),
                    (1, _) => records.insert(other, records[line].clone()),
                    (2, _) => records[line][rng.usize(..length)] = rng.u8(..),
                    (3, Some(at)) => drop(records[line].splice(at..at, *b"4294")),
                    (_, Some(at)) => records[line][at] = rng.u8(b'0'..=b'7'),
                    (_, None) => records.swap(line, other),
                }
            }
            super::check(rng.u32(..10) > 0, &records.concat());
        });
    }

    #[test]
    #[ignore = "for tests/fuzz/run: writes the fuzzer's first input into NEAROPT_CORPUS"]
    fn write_corpus_of_sessions() {
        crate::fuzzing::save_in_corpus("session", &[vec![0, 0], records().concat()].concat());
    }
}
