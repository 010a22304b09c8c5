//! A timetable with named periods, seats and rules.

use serde_json::{Value, json};

use super::{Editor, strings};
use crate::daemon::eventually;

const JOB: &str = "[[job]]\ngraph = 'enrolments.csv'\nlayout = 'memberships'\nheader = true\n\
                   weigh-by = 'groups'\nproblem = 'assignment'\ncolors-path = 'periods.csv'\n\
                   pins = 'pins.csv'\noutput = 'plan.csv'\n";
const ENROLMENTS: &str =
    "student,exam\nAda,Art\nAda,Bio\nBob,Bio\nBob,Chem\nCy,Art\nDee,Drama\nEve,Art\n";
const PERIODS: &str = "period,seats\nMon AM,4\nMon PM,3\n\"Tue, early\",1\nWed,2\n";
const PINS: &str = "vertex,pin\nBio,after Art\nChem,not Mon AM\n";
const PLAN: &str = "exam,period\nArt,Mon AM\nBio,Mon PM\nChem,Wed\nDrama,Mon AM\n";
const FILES: [&str; 4] = ["enrolments.csv", "periods.csv", "pins.csv", "plan.csv"];

fn timetable(more_keys: &str) -> Editor {
    let job = format!("{JOB}{more_keys}");
    let files = FILES.into_iter().zip([ENROLMENTS, PERIODS, PINS, PLAN]);
    let mut editor = Editor::on(&Vec::from_iter(files.chain([("nearopt.toml", &*job)])));
    FILES.into_iter().for_each(|file| editor.open(file));
    assert_no_diagnostics(&mut editor);
    editor
}

#[track_caller]
fn assert_no_diagnostics(editor: &mut Editor) {
    assert_eq!(FILES.map(|file| editor.diagnostics(file)).concat(), [Value::Null; 0]);
}

#[test]
fn a_late_enrolment_clashes_and_overfills_and_one_action_mends_both() {
    let mut editor = timetable("");
    editor.replace("enrolments.csv", "Eve,Art\n", "Eve,Art\nEve,Drama\n");
    let rows = ["Art,Mon AM", "Drama,Mon AM"];
    let expected =
        ["sameColor", "overCapacity"].map(|code| rows.map(|row| format!("{code}: {row}")));
    assert_eq!(editor.underlined("plan.csv"), expected.concat());
    assert_eq!(editor.underlined("periods.csv"), ["overCapacity: Mon AM,4"]);
    assert_eq!(editor.completions("plan.csv", "Drama,|Mon"), [""; 0]);
    editor.act("enrolments.csv", "|Eve,Drama", "Mend");
    assert_no_diagnostics(&mut editor);
    let moved = editor.text("plan.csv").lines().filter(|row| !PLAN.contains(row)).count();
    // Drama fits only where Chem is, which then takes the one seat on Tuesday.
    assert_eq!(moved, 2, "{}", editor.text("plan.csv"));
    assert!(editor.lenses("plan.csv")[0].starts_with("plan.csv: valid, value 0"));
}

#[test]
fn only_the_colours_that_fit_are_offered() {
    let mut editor = timetable("");
    assert_eq!(editor.completions("plan.csv", "Chem,|Wed"), ["Wed", "Tue, early"]);
    editor.replace("plan.csv", "Chem,Wed", "Chem,T");
    assert_eq!(editor.underlined("plan.csv"), ["parse: Chem,T"]);
    let item = editor.ask("completion", "plan.csv", "Chem,T|")["items"][1].take();
    assert_eq!(
        (&item["detail"], &item["textEdit"]["newText"]),
        (&json!("load 0 of 1"), &json!("\"Tue, early\""))
    );
    editor.replace("plan.csv", "Chem,T", "Chem,");
    assert_eq!(editor.underlined("plan.csv"), ["omittedVertex: Chem,"]);
    editor.act("plan.csv", "|Chem", "Move Chem to colour Tue, early (load 0 of 1)");
    assert_eq!(editor.text("plan.csv"), PLAN.replace("Wed", "\"Tue, early\""));
    let loads = ["load 4 of 4", "load 2 of 3", "load 1 of 1", "load 0 of 2"];
    assert_eq!(strings(&json!(editor.hints("periods.csv")), "/label"), loads);
    assert_eq!(
        editor.hover("plan.csv", "Art,|Mon"),
        "The colour Mon AM has load 4 of 4\n2 vertices: Art, Drama"
    );
    let hover = editor.hover("enrolments.csv", "|Bio");
    assert!(hover.starts_with("Bio has colour Mon PM\nWeight: 2\n"), "{hover}");
    assert!(hover.ends_with("Pinned: after Art\nCould move to: Wed"), "{hover}");
    assert_eq!(editor.completions("pins.csv", "after A|rt"), ["after Art", "after Drama"]);
}

#[test]
fn a_broken_rule_is_linked_to_its_row_and_outlasts_a_pin() {
    let mut editor = timetable("");
    editor.act("plan.csv", "|Bio", "Pin Bio to colour Mon PM");
    assert_eq!(editor.text("pins.csv"), format!("{PINS}Bio,Mon PM\n"));
    editor.replace("periods.csv", "Mon AM,4\nMon PM,3\n", "Mon PM,3\nMon AM,4\n");
    assert_eq!(editor.underlined("plan.csv"), ["brokenPin: Bio,Mon PM", "brokenPin: Art,Mon AM"]);
    assert!(editor.underlined("pins.csv").contains(&"brokenPin: Bio,after Art".into()));
    editor.act("plan.csv", "|Bio", "Unpin");
    assert_eq!(editor.text("pins.csv"), PINS);
}

#[test]
fn vertices_and_colours_are_renamed_within_rules() {
    let mut editor = timetable("");
    for (file, marked, name) in
        [("pins.csv", "after |Art", "Art, fine"), ("plan.csv", "|Mon AM", "Monday")]
    {
        let mut params = editor.params_at(file, marked);
        params["newName"] = json!(name);
        let edit = editor.daemon.call("textDocument/rename", params);
        editor.apply(&edit);
        assert_no_diagnostics(&mut editor);
    }
    assert_eq!(editor.text("pins.csv"), "vertex,pin\nBio,\"after Art, fine\"\nChem,not Monday\n");
    let mut params = editor.params_at("periods.csv", "|Wed");
    params["newName"] = json!("Mon PM");
    assert!(
        editor.daemon.error("textDocument/rename", params)["message"]
            .as_str()
            .unwrap()
            .contains("Mon PM")
    );
}

#[test]
fn every_bad_row_of_the_colours_is_shown_and_nothing_is_claimed() {
    let mut editor = timetable("");
    editor.replace("periods.csv", "Wed,2\n", "Wed,-2\nThu,1\nThu,1\n");
    assert_eq!(editor.underlined("periods.csv"), ["parse: Wed,-2", "parse: Thu,1"]);
    assert!(editor.lenses("plan.csv").is_empty() && editor.hints("enrolments.csv").is_empty());
}

#[test]
fn clashes_that_the_job_allows_are_warnings_and_show_in_the_picture() {
    let mut editor = timetable("overflow = 'clash'\n");
    editor.replace("pins.csv", "Chem,not Mon AM\n", "");
    editor.replace("plan.csv", "Chem,Wed", "Chem,Mon PM");
    assert_eq!(editor.underlined("plan.csv"), ["sameColor: Bio,Mon PM", "sameColor: Chem,Mon PM"]);
    assert_eq!(editor.diagnostics("plan.csv")[0]["severity"], 2);
    let title = "plan.csv: valid, value 1 · Assignment: value 0, bound 0, optimal";
    eventually("it is solved", || {
        (editor.lenses("plan.csv")[0].len() >= title.len()).then_some(())
    });
    assert_eq!(editor.lenses("plan.csv"), [title, "Solve again"]);
    let command = json!({"command": "nearopt.picture", "arguments": [editor.uri("plan.csv")]});
    let picture = editor.daemon.call("workspace/executeCommand", command);
    assert!(picture.as_str().unwrap().contains("cost of clashes 1 (bound 0)"), "{picture}");
    editor.act("plan.csv", "|exam", "Solve again");
    assert_no_diagnostics(&mut editor);
}
