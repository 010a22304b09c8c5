//! A job's plan: its faults, and the actions that mend them.

use serde_json::{Value, json};

use super::{Editor, strings};
use crate::daemon::eventually;

const JOB: &str = "[[job]] # exams\ngraph = 'enrolments.csv'\nlayout = 'memberships'\n\
                   header = true\nproblem = 'coloring'\noutput = 'plan.csv'\n";
const ENROLMENTS: &str =
    "student,exam\nAda,Art\nAda,Bio\nBob,Bio\nBob,Chem\nCy,Art\nCy,Chem\nDee,Drama\nEve,Art\n";
const PLAN: &str =
    "# draft\r\nroom;vertex;color\r\nhall; Art ;0\r\nlab;\"Bio\";1\r\nlab;Chem;2.0\r\n;Drama;0";

fn timetable() -> Editor {
    let mut editor =
        Editor::on(&[("nearopt.toml", JOB), ("enrolments.csv", ENROLMENTS), ("plan.csv", PLAN)]);
    ["enrolments.csv", "plan.csv"].into_iter().for_each(|file| editor.open(file));
    assert_eq!(editor.diagnostics("plan.csv"), [Value::Null; 0]);
    editor
}

#[test]
fn a_late_enrolment_is_underlined_and_mended_by_one_move() {
    let mut editor = timetable();
    editor.replace("enrolments.csv", "Eve,Art\n", "Eve,Art\nEve,Drama\n");
    assert_eq!(editor.underlined("plan.csv"), ["sameColor: hall; Art ;0", "sameColor: ;Drama;0"]);
    assert_eq!(editor.underlined("enrolments.csv"), ["sameColor: Eve,Art", "sameColor: Eve,Drama"]);
    let clash = editor.diagnostics("plan.csv").remove(0);
    assert!(clash["message"].as_str().unwrap().ends_with("the group Eve"), "{clash}");
    let related = clash["relatedInformation"].as_array().unwrap().iter();
    let related: Vec<_> = related.map(|it| editor.located(&it["location"])).collect();
    assert_eq!(
        related,
        ["plan.csv: ;Drama;0", "enrolments.csv: Eve,Art", "enrolments.csv: Eve,Drama"]
    );
    assert!(editor.lenses("plan.csv")[0].starts_with("plan.csv: 1 fault"));
    editor.act("plan.csv", "|hall", "Mend");
    assert!(
        ["1", "2"]
            .map(|color| PLAN.replace("Drama;0", &format!("Drama;{color}")))
            .contains(&editor.text("plan.csv"))
    );
    assert!(
        editor.diagnostics("plan.csv").is_empty()
            && editor.diagnostics("enrolments.csv").is_empty()
    );
}

#[test]
fn a_vertex_is_moved_to_a_colour_that_fits() {
    let mut editor = timetable();
    editor.replace("enrolments.csv", "Eve,Art\n", "Eve,Art\nEve,Drama\n");
    assert_eq!(editor.completions("plan.csv", "Drama;|0"), ["1", "2"]);
    editor.replace("plan.csv", "Drama;0", "Drama;x");
    assert_eq!(editor.underlined("plan.csv"), ["parse: ;Drama;x"]);
    assert_eq!((editor.hover("plan.csv", "|Chem"), editor.lenses("plan.csv")), ("".into(), vec![]));
    assert_eq!(editor.completions("plan.csv", "Drama;x|"), ["1", "2"]);
    editor.replace("plan.csv", "Drama;x", "Drama");
    editor.act("enrolments.csv", "|Eve,Drama", "Move Drama to colour 2");
    assert_eq!(editor.text("plan.csv"), PLAN.replace("Drama;0", "Drama;2"));
    let hints = strings(&json!(editor.hints("enrolments.csv")), "/label");
    assert_eq!(hints.concat(), "011202202");
}

#[test]
fn missing_unknown_and_repeated_rows_are_mended() {
    let mut editor = timetable();
    editor.replace("plan.csv", "lab;Chem;2.0\r\n;Drama;0", ";Drama;0\r\n;Drama;1\r\nlab;Chme;2");
    let header = "uncoloredVertex: room;vertex;color";
    let expected =
        ["unknownVertex: Chme", "repeatedVertex: ;Drama;0", "repeatedVertex: ;Drama;1", header];
    assert_eq!(editor.underlined("plan.csv"), expected);
    assert_eq!(editor.completions("plan.csv", "Ch|me"), ["Chem"]);
    editor.act("plan.csv", "|room", "Mend");
    assert_eq!(editor.text("plan.csv"), PLAN.replace("lab;Chem;2.0\r\n", "") + "\r\n;Chem;2\r\n");
}

#[test]
fn pins_go_into_a_file_that_the_job_names() {
    let mut editor = timetable();
    editor.act("plan.csv", "|Drama", "Pin Drama to colour 0");
    assert_eq!(editor.text("nearopt.toml"), JOB.replace("exams\n", "exams\npins = \"pins.csv\"\n"));
    editor.act("enrolments.csv", "Ada,|Bio", "Pin Bio");
    assert_eq!(editor.text("pins.csv"), "vertex,pin\nDrama,0\nBio,1\n");
    editor.replace("plan.csv", "Drama;0", "Drama;1");
    let broken = editor.diagnostics("plan.csv").remove(0);
    assert_eq!(broken["code"], "brokenPin");
    assert_eq!(editor.located(&broken["relatedInformation"][0]["location"]), "pins.csv: Drama,0");
    editor.act("plan.csv", "|Drama", "Unpin");
    assert_eq!(editor.text("pins.csv"), "vertex,pin\nBio,1\n");
    assert!(editor.diagnostics("plan.csv").is_empty());
}

#[test]
fn a_file_that_changes_on_disk_is_noticed_unasked() {
    let mut editor = timetable();
    editor.close("enrolments.csv");
    editor.diagnostics("plan.csv");
    std::fs::write(editor.folder.join("enrolments.csv"), format!("{ENROLMENTS}Dee,Art\n")).unwrap();
    let message = editor.daemon.claim(|it| it["params"]["diagnostics"][0]["code"] == "sameColor");
    assert_eq!(message["params"]["uri"], editor.uri("plan.csv"));
    std::fs::remove_file(editor.folder.join("enrolments.csv")).unwrap();
    assert_eq!(editor.underlined("plan.csv"), ["io: # draft"]);
}

#[test]
fn every_problem_has_a_plan_that_is_written_checked_and_mended() {
    let graph = "a b\nb c\nc a\nc d\nd e\ne f\nf d\nf g\n";
    let problems = [
        "vertex-cover",
        "independent-set",
        "connected-vertex-cover",
        "coloring",
        "triangle-packing",
    ];
    for (problem, value) in problems.into_iter().zip([4, 3, 4, 3, 2]) {
        let job = format!("[[job]]\ngraph = 'g.txt'\nproblem = '{problem}'\noutput = 'plan.tsv'\n");
        let mut editor = Editor::on(&[("nearopt.toml", &job), ("g.txt", graph)]);
        editor.open("g.txt");
        editor.act("g.txt", "|a b", "Solve, and write plan.tsv");
        let lens = eventually("it is solved", || {
            editor.lenses("plan.tsv").into_iter().find(|it| it.contains("bound"))
        });
        assert!(lens.starts_with(&format!("plan.tsv: valid, value {value} ")), "{problem}: {lens}");
        editor.replace("g.txt", "a b\n", "a g\nb g\ng d\ng e\ng c\n");
        assert!(!editor.diagnostics("plan.tsv").is_empty(), "{problem}");
        editor.act("plan.tsv", "|vertex", "Solve again");
        assert_eq!(editor.diagnostics("plan.tsv"), [Value::Null; 0], "{problem}");
        std::fs::write(editor.folder.join("plan.tsv"), editor.text("plan.tsv")).unwrap();
        std::fs::write(editor.folder.join("g.txt"), editor.text("g.txt")).unwrap();
        let mut verify = crate::daemon::nearopt(&["verify", "g.txt", "plan.tsv", "-p", problem]);
        assert!(verify.current_dir(&editor.folder).output().unwrap().status.success(), "{problem}");
    }
}
