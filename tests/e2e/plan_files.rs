//! Plans on the command line: from a registrar's tables to a table and a picture, and back.

use tempfile::TempDir;

use crate::command_line::run_in;

const ENROLMENTS: &str =
    "student,exam\nann,Algebra\nann,Botany\nbob,Botany\nbob,Chemistry\ncy,Algebra\ncy,Drama\n";
const PERIODS: &str = "period,seats\nMon AM,3\n=Mon <PM>,3\n";
const READ: &str = "enrolments.csv --layout memberships --columns student,exam --weigh-by groups";

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in
        [("enrolments.csv", ENROLMENTS), ("periods.csv", PERIODS)].iter().chain(files)
    {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn solve(folder: &TempDir, flags: &str) -> crate::command_line::Ran {
    run_in(folder, &format!("solve {READ} -p assignment --colors-path periods.csv {flags}"), "")
}

#[test]
fn three_tables_give_a_timetable_with_names_that_stay_text() {
    let folder =
        folder_with(&[("pins.csv", "vertex,pin\nBotany,after Algebra\nDrama,not Mon AM\n")]);
    let ran = solve(&folder, "--pins pins.csv -o plan.csv --require complete");
    assert_eq!((ran.code, &*ran.err), (0, ""));
    assert!(ran.out.contains("Mon AM     3 of 3  Algebra, Chemistry\n"), "{}", ran.out);
    let table =
        "vertex,color\nAlgebra,Mon AM\nBotany,'=Mon <PM>\nChemistry,Mon AM\nDrama,'=Mon <PM>\n";
    assert_eq!(std::fs::read_to_string(folder.path().join("plan.csv")).unwrap(), table);
    let verified = run_in(
        &folder,
        &format!("verify {READ} plan.csv --colors-path periods.csv --pins pins.csv"),
        "",
    );
    assert_eq!((verified.code, &*verified.out), (0, "A valid assignment, of value 0.\n"));

    let picture = solve(&folder, "--output-format svg").out;
    assert_eq!(picture.matches("class=\"column\"").count(), 2);
    assert!(
        picture.contains("=Mon &lt;PM&gt;")
            && picture.contains("3 of 3")
            && !picture.contains("<line")
    );
    assert_eq!(solve(&folder, "-o periods.csv").code, 2);
}

#[test]
fn a_table_of_colours_is_read_as_people_write_it() {
    for (table, expected) in [
        ("name,capacity\nMon AM,3\nDay 2,4\n", "Mon AM 3, Day 2 4"),
        ("Mon AM,3\nDay 2,4\n", "Mon AM 3, Day 2 4"),
        ("\u{feff}Sitting;Places\r\nMon AM;3,5\r\nDay 2;4\r\nTotal;7,5\r\n", "Mon AM 3.5, Day 2 4"),
        (
            "June exams\n\nRoom,Capacity,Period\nHall,\"1,200.0\",Mon AM\nGym,,Day 2\n",
            "Mon AM 1200, Day 2 ",
        ),
        ("Period\nMon AM\nDay 2\n", "Mon AM , Day 2 "),
        ("Day 1\nDay 2\n", "Day 1 , Day 2 "),
        ("name capacity\nMon 3\nTue 4\n", "Mon 3, Tue 4"),
    ] {
        let ran = solve(&folder_with(&[("periods.csv", table)]), "");
        let lines = ran.out.lines().skip_while(|line| !line.contains("loads")).skip(1).take(2);
        let described = lines.map(|line| {
            let capacity =
                line.split_once(" of ").map_or("", |(_, rest)| rest.split(' ').next().unwrap());
            format!("{} {capacity}", line.trim_start().split("  ").next().unwrap())
        });
        assert_eq!(
            described.collect::<Vec<_>>().join(", "),
            expected,
            "{table}{}{}",
            ran.out,
            ran.err
        );
        assert!(ran.out.contains("in 2 colours"), "{}", ran.out);
    }
    for (table, fault) in [
        ("name,capacity\nMon,3\nMon,4\n", "line 3: an earlier row has the colour"),
        ("name,capacity\nMon,3\nTue,-4\n", "line 3: \"-4\" is no capacity"),
        ("name,capacity\nMon,1,200\n", "line 2: the row has two numbers"),
        ("name,capacity\nMon,3\nChecked by the office\n", "line 3: the row has no cell"),
        ("name,capacity\n", "there are 0 colours"),
    ] {
        let ran = solve(&folder_with(&[("periods.csv", table)]), "");
        assert!(ran.code == 3 && ran.err.contains(fault), "{table}{}", ran.err);
    }
}

#[test]
fn a_start_may_have_its_own_headings_and_lack_exams_or_periods() {
    let rows = "Algebra,Tue\nBotany,Mon\nChemistry,Tue\n";
    for (table, moved, warning) in [
        (format!("exam,period\n{rows}Drama,Wed\n"), "nothing", ""),
        (format!("{rows}Drama,Wed\n"), "nothing", ""),
        ("Slot;Paper\nTue;Algebra\nMon;Botany\nTue;Chemistry\nWed;Drama\n".into(), "nothing", ""),
        (format!("exam,period\n{rows}"), "nothing", ""),
        (",exam,size,period\n0,Algebra,2,Tue\n1,Botany,2,Mon\n".into(), "nothing", ""),
        (format!("exam,period\n{rows}Drama,\n"), "nothing", "leaves out 1 vertex"),
        (
            format!("exam,period\n{rows}Drama,Fri\n"),
            "1 vertex: Drama",
            "there is no colour \"Fri\"",
        ),
    ] {
        let folder = folder_with(&[("periods.csv", "Mon\nTue\nWed\n"), ("old.csv", &table)]);
        let ran = solve(&folder, "--start old.csv --repair stable");
        assert!(
            ran.out.contains(&format!("moved       {moved}\n")),
            "{table}{}{}",
            ran.out,
            ran.err
        );
        assert!(
            ran.err.contains(warning) && ran.err.is_empty() == warning.is_empty(),
            "{table}{}",
            ran.err
        );
    }
    let folder = folder_with(&[("old.csv", &format!("exam,period\n{rows}Drama,Fri\n"))]);
    let verify = |flags| run_in(&folder, &format!("verify {READ} old.csv {flags}"), "");
    assert!(verify("--colors Mon,Tue").err.contains("line 5: there is no colour \"Fri\""));
    let overfull = verify("--colors Mon,Tue,Fri --capacity 2");
    assert_eq!(
        (overfull.code, &*overfull.out),
        (1, "Not a valid assignment: colour \"Tue\" has a load of 3, over its capacity of 2.\n")
    );
}

#[test]
fn an_incomplete_plan_fails_a_requirement_and_a_bad_pin_names_its_row() {
    let folder = folder_with(&[
        ("periods.csv", "Mon\n"),
        ("pins.csv", "vertex,pin\nDrama,only Mon\nDrama,with Physics\n"),
    ]);
    for (flags, words) in
        [("", "left out    2 vertices"), ("--overflow clash", "Algebra and Botany, at a cost of 1")]
    {
        let ran = solve(&folder, &format!("--require complete {flags}"));
        assert!(ran.code == 6 && ran.out.contains(words), "{}", ran.out);
    }
    let ran = solve(&folder, "--pins pins.csv");
    assert!(
        ran.code == 3 && ran.err.contains("line 3: the graph has no vertex \"Physics\""),
        "{}",
        ran.err
    );
    let plain = run_in(&folder, &format!("solve {READ} -p coloring"), "");
    assert!(plain.err.contains("--capacity and --balance would use them"), "{}", plain.err);
}
