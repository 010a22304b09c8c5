//! Items in, rows out: the table of items, several files of pairs, and what is written back.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::command_line::{Ran, run_in};
use crate::daemon::Daemon;

fn folder_of(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

/// The path ann - bob - cy, whose largest independent set leaves out bob.
fn with_items(table: &str, flags: &str) -> Ran {
    let folder = folder_of(&[("pairs.csv", "from,to\nann,bob\nbob,cy\n"), ("items", table)]);
    run_in(&folder, &format!("solve pairs.csv --vertices items {flags}"), "")
}

const ROWS: &str = "-p independent-set --output-format rows";

#[test]
fn a_set_gets_its_rows_back_as_they_were_written() {
    for table in [
        "id,note\ndi,\"a, \"\"b\"\"\nc\"\ncy, 1.50\nbob,x\nann,=1+1\n",
        "\u{feff}Age;Person\r\n1,5;di\r\n2;cy\r\n3;bob\r\n4;ann\r\n",
        "Our people\n\nname,age\ndi,1\ncy,2\nbob,3\nann,4\n",
        "##made by hand\n#CHROM\tPOS\tID\n1\t1\tdi\n1\t2\tcy\n1\t3\tbob\n1\t4\tann\n1\t5\t.\n1\t6\t.\n",
        "#FID IID\nf  di\nf cy\nf bob\nf ann\n",
        "\"id\" \"age\"\n\"1\" \"di\" 1\n\"2\" \"cy\" 2\n\"3\" \"bob\" 3\n\"4\" \"ann\" 4\n",
        "cy\nbob\nann\nDi Smith\n",
    ] {
        let kept: String = table.split_inclusive('\n').filter(|it| !it.contains("bob")).collect();
        let ran = with_items(table, ROWS);
        assert_eq!((ran.code, ran.out, &*ran.err), (0, kept, ""), "{table}");
    }
}

#[test]
fn colours_are_one_more_column() {
    let table = "id;color;age\nbob;red\nann;blue;3\ncy;;\n";
    let out = with_items(table, "-p coloring --output-format rows").out;
    let with = |a, b| format!("id;color;age;color_\nbob;red;;{a}\nann;blue;3;{b}\ncy;;;{b}\n");
    assert!([with(0, 1), with(1, 0)].contains(&out), "{out}");
}

#[test]
fn a_wrong_table_is_refused_under_its_own_name() {
    for (table, flags, cause) in [
        ("id\nann\nbob\n", "", "items: the graph names \"cy\""),
        ("id\nann\nbob\ncy\nann\n", "", "items: line 5: an earlier row has the id \"ann\""),
        ("id,n\nann,1\nbob,1,2\ncy,1\n", "", "items: line 3: expected 2 cells"),
        ("id\nann\n", "--id-column who", "items: line 1: there is no column \"who\""),
        ("id,n\nann,1\nbob,-1\ncy,1\n", "--weight-attribute n", "items: line 3"),
        ("id\nann\nbob\ncy\n", "-o items", "the items are read from"),
    ] {
        let ran = with_items(table, &format!("{ROWS} {flags}"));
        let is_named = ran.err.contains(cause) && !ran.err.contains("pairs.csv");
        assert!(ran.code != 0 && is_named, "{table}: {}", ran.err);
    }
}

#[test]
fn scores_choose_the_rows_and_a_negative_one_excludes() {
    let flags = format!("{ROWS} --weight-attribute score --negative-weights exclude");
    let ran = with_items("score,who\n1,ann\n5,bob\n1,cy\n-2,di\n0.5,ed\n", &flags);
    assert_eq!(ran.out, "score,who\n5,bob\n0.5,ed\n", "{}", ran.err);
}

#[test]
fn a_table_of_weights_may_have_its_ids_anywhere() {
    for (table, flags) in [
        ("cost,site\n1,a\n5,b\n1,c\n", ""),
        ("n,weight,site\n1,1,a\n2,5,b\n3,1,c\n", ""),
        ("id,weight,site\n1,1,a\n2,5,b\n3,1,c\n", "--id-column site"),
    ] {
        let line =
            format!("solve - -p independent-set --weights-path w --output-format list {flags}");
        assert_eq!(run_in(&folder_of(&[("w", table)]), &line, "a b\nb c\n").out, "b\n", "{table}");
    }
}

#[test]
fn families_tell_samples_apart_in_whichever_file_an_id_first_recurs() {
    let within = "FID\tID1\tID2\tKinship\nA\t1\t2\t0.25\nA\t2\t3\t0.25\n";
    for (across, samples, left_out) in [
        ("A\t2\tB\t1", "A 1\nA 2\nA 3\nB 1\n", "A 2\n"),
        ("A\t2\tB\t4", "A 1\nA 2\nA 3\nB 4\nC 2\n", "A 2\n"),
    ] {
        let across = format!("FID1\tID1\tFID2\tID2\tKinship\n{across}\t0.25\n");
        let psam = format!("#FID IID\n{samples}").replace(' ', "\t");
        let folder =
            folder_of(&[("k", within), ("k0", &across), ("s.psam", &psam), ("s.fam", samples)]);
        for files in ["k k0", "k0 --also k"] {
            let rows = |table| {
                run_in(&folder, &format!("solve {files} --vertices {table} {ROWS}"), "").out
            };
            assert_eq!(rows("s.fam"), samples.replace(left_out, ""));
            assert_eq!(rows("s.psam"), psam.replace(&left_out.replace(' ', "\t"), ""));
        }
    }
}

#[test]
fn several_files_are_one_graph_and_keep_their_rows_of_groups_apart() {
    let folder = folder_of(&[("one", "a b c\nc d\n"), ("two", "e f g\nd e\n"), ("bad", "a \"b\n")]);
    let [one, two] = ["one", "two"].map(|name| folder.path().join(name));
    let params = json!({"graph": "g", "paths": [one, two], "layout": "groups"});
    let loaded: Value = Daemon::start().call("graph/load", params);
    assert_eq!((&loaded["vertices"], &loaded["edges"]), (&json!(7), &json!(8)));
    let err = run_in(&folder, "analyze one bad --layout groups", "").err;
    assert!(err.contains("bad: line 1") && !err.contains("one:"), "{err}");
    let ran = run_in(&folder, "solve one two --layout groups -p coloring -o two", "");
    assert!(ran.code != 0 && ran.err.contains("the graph is read from"), "{}", ran.err);
}

#[test]
fn each_item_left_out_has_the_neighbour_that_displaced_it_as_text() {
    let line = "solve - -p independent-set --output-format displaced";
    let ran = run_in(&folder_of(&[]), line, "from,to\n=a,@hub\n@hub,z\n");
    assert_eq!(ran.out, "vertex,displaced_by\n'@hub,'=a\n");
}

#[test]
fn the_summary_says_when_items_in_no_pair_are_not_counted() {
    let has_note = |ran: Ran| ran.out.contains("items in no pair are not counted");
    assert!(has_note(run_in(&folder_of(&[]), "solve - -p independent-set", "a b\n")));
    assert!(!has_note(with_items("id\nann\nbob\ncy\n", "-p independent-set")));
}
