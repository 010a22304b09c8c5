//! What a script can rely on: the exit code, and what `--json` says about the run.

use serde_json::{Value, json};

use crate::command_line::{run, run_in};
use crate::graphs::{cycle, edge_list, hard};

#[test]
fn an_answer_that_falls_short_is_written_and_exits_with_6() {
    let folder = tempfile::tempdir().unwrap();
    // The start covers a cycle of 8 with 5 vertices, where 4 will do: a gap of 20%.
    std::fs::write(folder.path().join("start"), "0\n1\n2\n4\n6\n").unwrap();
    let poor = "-p vertex-cover --start start --repair stable";
    for (graph, flags, goals, code) in [
        (cycle(8), poor, "optimal", 6),
        (cycle(8), poor, "gap=19.9%", 6),
        (cycle(8), poor, "gap=20%", 0),
        (cycle(8), poor, "gap=20%,optimal", 6),
        (cycle(8), poor, "optimal --require gap=20%", 6),
        (cycle(8), "-p vertex-cover", "optimal,gap=0%", 0),
        (cycle(8), "-p triangle-packing", "gap=0%", 0),
        (cycle(7), "-p coloring --max-colors 3", "complete", 0),
        (cycle(7), "-p coloring --max-colors 2", "complete", 6),
        (hard(), "-p coloring --max-colors 17", "complete", 6),
    ] {
        let line = format!("solve - {flags} -o out.csv --require {goals}");
        let ran = run_in(&folder, &line, &edge_list(&graph));
        assert_eq!((ran.code, ran.err.contains("is not met")), (code, code == 6), "{line}");
        assert!(ran.out.contains("written to out.csv"), "{line}");
        std::fs::remove_file(folder.path().join("out.csv")).unwrap();
    }
}

#[test]
fn a_goal_that_means_nothing_is_refused() {
    for goal in ["best", "gap=1", "gap=-1%", "gap=NaN%", "gap=%", "complete"] {
        let ran = run(&format!("solve - -p coloring --require {goal}"), "a b\n");
        assert!(ran.code == 2 && ran.err.contains("--require"), "{goal}: {}", ran.err);
    }
}

#[test]
fn json_has_the_seed_and_each_warning_as_printed() {
    let triangle = "a b 1\nb c 1\nc a 1\n";
    let ran = run("solve - -p coloring --max-colors 2 --seed -7 --json", triangle);
    let result: Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!(json!([ran.code, result["seed"], result["interrupted"]]), json!([0, -7, false]));
    let warnings = result["warnings"].as_array().unwrap();
    let printed = |warning: &Value| format!("warning: {}\n", warning["message"].as_str().unwrap());
    assert_eq!(warnings.iter().map(printed).collect::<String>(), ran.err);
    assert!(warnings.iter().map(|warning| &warning["kind"]).eq(["edgeWeights", "incomplete"]));
    assert!(
        ran.err.contains("--where") && ran.err.contains("at least 3 are needed"),
        "{}",
        ran.err
    );
    assert_eq!(run("solve - -p coloring --max-colors 2", "a b\n").err, "");
}
