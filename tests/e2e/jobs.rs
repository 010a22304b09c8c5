//! `nearopt run`.

use tempfile::TempDir;

use crate::command_line::run_in;

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    std::fs::create_dir(folder.path().join("term")).unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn read(folder: &TempDir, name: &str) -> String {
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}

fn job(more: &str) -> String {
    format!("[[job]]\ngraph = 'g.txt'\nproblem = 'coloring'\n{more}\n")
}

#[test]
fn version_1_runs_from_any_folder() {
    let folder = folder_with(&[
        ("term/nearopt.toml", include_str!("cases/version-1.toml")),
        ("term/autumn.csv", "student,exam\nAda,Art\nAda,Law\nBo,Law\nBo,Maths\nBo,Maths\n"),
        ("term/resits.csv", "student,exam\nCy,Art\nCy,Maths\n"),
        ("term/pins.csv", "vertex,pin\nArt,2\nLaw,0\n"),
    ]);
    for line in ["run term/nearopt.toml", "run --root term", "--root . run term/nearopt.toml"] {
        let ran = run_in(&folder, line, "");
        assert_eq!(ran.code, 0, "{}", ran.err);
        assert_eq!(read(&folder, "term/periods.csv"), "vertex,color\nArt,2\nLaw,0\nMaths,1\n");
        let set: serde_json::Value = serde_json::from_str(ran.out.lines().last().unwrap()).unwrap();
        assert_eq!(set["solution"]["vertices"], serde_json::json!(["Art", "Maths"]));
        std::fs::remove_file(folder.path().join("term/periods.csv")).unwrap();
    }
}

#[test]
fn a_faulty_file_runs_no_job() {
    for (fault, words) in [
        ("colour = 3", "nearopt.toml: line 8: unknown key `colour`"),
        ("output = './nearopt.toml'", "line 8: `output` would overwrite this job file"),
        ("save = 'term/../a.csv'", "line 8: `save` would overwrite the `output` of job 1"),
    ] {
        let text = job("output = 'a.csv'") + &job(fault);
        let folder = folder_with(&[("nearopt.toml", &text), ("g.txt", "a b\n")]);
        let ran = run_in(&folder, "run", "");
        assert!(ran.code == 3 && ran.err.contains(words), "{}", ran.err);
        assert!(!folder.path().join("a.csv").exists());
    }
    let folder = folder_with(&[("nearopt.toml", "# later\n")]);
    assert!(run_in(&folder, "run", "").err.contains("there is no job"));
}

#[test]
fn a_shortfall_goes_on_and_an_error_stops() {
    for (first, code, words) in [
        ("max-colors = 1\nrequire = 'complete'", 6, "is not met"),
        ("require = 'complete'", 2, "nearopt.toml: line 4: invalid --require"),
        ("pins = 'none.csv'", 3, "none.csv"),
    ] {
        let text = job(first) + &job("output = 'b.json'");
        let folder = folder_with(&[("nearopt.toml", &text), ("g.txt", "a b\n")]);
        let ran = run_in(&folder, "run", "");
        assert!(ran.code == code && ran.err.contains(words), "{}", ran.err);
        assert_eq!(folder.path().join("b.json").exists(), code == 6);
        assert!(code != 6 || read(&folder, "b.json").contains(r#""warnings":[]"#));
    }
}

#[test]
fn a_job_goes_on_from_its_own_output() {
    let text = job("start = 'plan.csv'\noutput = 'plan.csv'\nrepair = 'stable'");
    let folder = folder_with(&[("nearopt.toml", &text), ("g.txt", "a b\n")]);
    assert_eq!(run_in(&folder, "run", "").code, 0);
    for plan in ["vertex,color\na,0\nb,1\n", "vertex,color\na,1\nb,0\n"] {
        std::fs::write(folder.path().join("plan.csv"), plan).unwrap();
        assert_eq!(run_in(&folder, "run", "").code, 0);
        assert_eq!(read(&folder, "plan.csv"), plan);
    }
}

#[test]
fn a_job_is_the_same_as_its_flags() {
    for (keys, flags) in [
        ("colors = ['Mon', 'Tue']\ncapacity = 1.5", "--colors Mon,Tue --capacity 1.5"),
        (
            "colors = 2\noverflow = 'clash'\nbalance = false",
            "--colors 2 --overflow clash --balance false",
        ),
        ("colors-path = 'days.csv'\nbalance = true", "--colors-path term/days.csv --balance"),
    ] {
        let folder = folder_with(&[
            ("term/nearopt.toml", &job(keys).replace("'coloring'", "'assignment'\njson = true")),
            ("term/g.txt", "a b\nb c\nc a\nc d\n"),
            ("term/days.csv", "day,seats\nMon,1\nTue,2\n"),
        ]);
        let ran = run_in(&folder, "run term/nearopt.toml", "");
        let solved = run_in(&folder, &format!("solve term/g.txt -p assignment --json {flags}"), "");
        assert_eq!((ran.code, ran.out), (0, solved.out), "{}", ran.err);
    }
}
