//! Assignments, and colourings with a capacity or even loads, through the protocol.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::daemon::Daemon;
use crate::graphs::{cycle, pin, with};
use crate::plan_model::{Model, Plan, solution_of};

/// A result, and the model that it was for.
struct Last {
    plan: Plan,
    value: f64,
    model: Model,
}

impl Last {
    /// The vertices that have another colour in `plan`. An assignment's colours go by name.
    fn moves_to(&self, plan: &Plan, model: &Model) -> usize {
        let has_moved = |(v, &old): (&u32, &Option<usize>)| {
            plan.get(v).is_some_and(|&new| match model.is_assignment {
                true => {
                    old.map(|color| self.model.colors[color].0)
                        != new.map(|color| model.colors[color].0)
                }
                false => old != new,
            })
        };
        self.plan.iter().filter(|&pair| has_moved(pair)).count()
    }
}

fn check_result(model: &Model, result: &Value, mode: &str, last: Option<&Last>) -> Last {
    let (plan, all) = (model.plan_in(result), model.valid_plans());
    let value = model.value(&plan).expect("the plan is valid");
    let optimum = all.iter().map(|&(_, value)| value).fold(f64::INFINITY, f64::min);
    assert_eq!(
        (result["value"].as_f64(), &result["loads"]),
        (Some(value), &json!(model.loads(&plan)))
    );
    assert!(result["bound"].as_f64().unwrap() <= optimum, "the optimum is {optimum}");
    if model.is_assignment {
        let omitted = Vec::from_iter(plan.keys().filter(|v| plan[v].is_none()));
        let mut listed: Vec<u32> = serde_json::from_value(result["omitted"].clone()).unwrap();
        listed.sort_unstable();
        assert!(listed.iter().eq(omitted));
        let clashes = result["clashes"].as_array().map_or(0, Vec::len);
        assert_eq!((clashes, &result["guarantees"]), (model.clashes(&plan).len(), &json!([])));
    }
    match last.filter(|_| mode == "stable") {
        Some(last) => {
            let moves = last.moves_to(&plan, model);
            assert_eq!(result["moved"], moves);
            if model.is_assignment && last.model.allows_clashes == model.allows_clashes {
                let limit = last.value.max(optimum);
                let within = all.iter().filter(|&&(_, value)| value <= limit);
                let fewest = within.map(|(plan, _)| last.moves_to(plan, model)).min().unwrap();
                assert!(value <= limit, "the value rose past {limit}");
                assert!(moves == fewest || model.has_joined_vertices(), "{fewest} moves will do");
            } else if plan.keys().eq(last.plan.keys())
                && !model.is_assignment
                && model.value(&last.plan).is_some()
            {
                assert_eq!(moves, 0);
            }
        }
        None => {
            assert_eq!((value, &result["optimal"]), (optimum, &json!(true)));
            let optimal = all.iter().filter(|&&(_, value)| value == optimum);
            let evenest = optimal
                .map(|(plan, _)| model.unevenness(plan))
                .min_by(|a, b| a.partial_cmp(b).unwrap());
            assert!(
                !model.balances || mode == "quick" || Some(model.unevenness(&plan)) == evenest,
                "{evenest:?} can be had"
            );
        }
    }
    Last { plan, value, model: model.clone() }
}

/// Asks `verify` about a random plan, and `graph/vertex` where a vertex of `plan` could go.
fn check_questions(daemon: &mut Daemon, model: &Model, plan: &Plan, rng: &mut Rng) {
    let Some(&v) = rng.choice(plan.keys()) else { return };
    let answer = daemon.call("graph/vertex", with(model.params(), json!({"id": v})));
    assert_eq!(answer["color"], json!(plan[&v]));
    for option in answer["options"].as_array().unwrap() {
        let mut other = plan.clone();
        other.insert(v, option["color"].as_u64().map(|color| color as usize));
        assert_eq!(option["fits"], model.fits(&other), "{answer}");
        let verdict = daemon
            .call("graph/verify", with(model.params(), json!({"solution": solution_of(&other)})));
        let value = verdict["value"].as_f64().filter(|_| verdict["valid"] == true);
        assert_eq!(value, model.value(&other), "{verdict}");
    }
}

fn follow_edits(is_assignment: bool, cases: u64) {
    let mut daemon = Daemon::start();
    let cases = std::env::var("NEAROPT_CASES").map_or(cases, |count| count.parse().unwrap());
    for seed in 0..cases {
        let (rng, mut model, mut last) =
            (&mut Rng::with_seed(seed), Model::default(), None::<Last>);
        model.is_assignment = is_assignment;
        model.choose_options(rng);
        daemon.load("g", json!([]));
        for step in 0..8 {
            if step > 0 && rng.u32(..4) == 0 {
                model.choose_options(rng);
            }
            let count = if step == 0 { 14 } else { rng.u32(..3) };
            let changes = Vec::from_iter((0..count).map(|_| model.change(rng, seed % 3 > 0)));
            daemon.mutate("g", json!(changes));
            let mode = ["best", "quick", "stable", "stable"][rng.usize(..4)];
            let id = daemon.send(
                "graph/solve",
                with(model.params(), json!({"repair": mode, "explain": true})),
            );
            let response = daemon.response(id);
            println!("seed {seed}, step {step}, {mode}: {model:?}\n{response}");
            if model.has_unusable_pin() {
                assert_eq!(response["error"]["code"], -32602);
            } else if model.valid_plans().is_empty() {
                assert_eq!(response["error"]["data"]["kind"], "infeasible");
            } else {
                let result = &response["result"];
                let new = check_result(&model, result, mode, last.as_ref());
                assert!(result["reason"]["bound"].as_f64() <= result["bound"].as_f64());
                check_questions(&mut daemon, &model, &new.plan, rng);
                last = Some(new);
            }
        }
        daemon.call("graph/drop", json!({"graph": "g"}));
    }
}

#[test]
fn assignments_agree_with_brute_force_under_edits_pins_and_changed_options() {
    follow_edits(true, 150);
}

#[test]
fn colourings_with_loads_agree_with_brute_force_under_edits_pins_and_changed_options() {
    follow_edits(false, 60);
}

const DAYS: [&str; 3] = ["Mon", "Tue", "Wed"];

/// Four exams that all clash, of 1, 2, 2 and 3 students, and one of 2 that clashes with none.
fn timetable() -> Daemon {
    let mut daemon = Daemon::start();
    let groups = json!({"ann": ["a", "b", "c", "d"], "bob": ["b", "c", "d"], "cy": ["d"], "di": ["e"], "ed": ["e"]});
    daemon.call("graph/load", json!({"graph": "g", "groups": groups, "weighBy": "groups"}));
    daemon
}

fn assignment(more: Value) -> Value {
    with(json!({"graph": "g", "problem": "assignment", "colors": DAYS}), more)
}

#[test]
fn too_few_colours_cost_the_least_and_say_why() {
    let mut daemon = timetable();
    let omitting = daemon.call("graph/solve", assignment(json!({"explain": true})));
    assert_eq!((&omitting["omitted"], &omitting["colorNames"]), (&json!(["a"]), &json!(DAYS)));
    let words = "These 4 vertices are all adjacent to one another and there are 3 colours, so one must be left out, and the lightest weighs 1: a, b, c, d.";
    assert!(omitting["reason"]["message"].as_str().unwrap().starts_with(words), "{omitting}");
    assert_eq!(omitting["reason"]["sharedGroups"], json!(["ann", "bob"]));

    let clashing = assignment(json!({"overflow": "clash", "repair": "stable"}));
    let first = daemon.call("graph/solve", clashing.clone());
    assert_eq!(
        (&first["value"], &first["moved"], &first["clashes"][0][0]),
        (&json!(1), &json!(1), &json!("a"))
    );
    // This adds no edge and no weight that matters, but makes the clash dearer.
    let other = &first["clashes"][0][1];
    daemon.mutate("g", json!([{"op": "addEdge", "u": "a", "v": other, "cost": 7}]));
    let second = daemon.call("graph/solve", clashing);
    assert_eq!((&second["value"], &second["moved"]), (&json!(1), &json!(1)));
    assert_ne!(&second["clashes"][0][1], other);

    let bins = json!({"graph": "g", "problem": "coloring", "capacity": 3, "explain": true});
    daemon.mutate("g", json!([{"op": "addMember", "group": "flo", "id": "f"}, {"op": "addMember", "group": "gus", "id": "f"}]));
    let packed = daemon.call("graph/solve", bins);
    assert_eq!(
        (&packed["value"], &packed["reason"]["kind"], &packed["reason"]["bound"]),
        (&json!(5), &json!("capacity"), &json!(5))
    );
}

#[test]
fn a_plan_follows_its_colours_names_through_new_options_and_a_saved_session() {
    let (mut daemon, folder) = (timetable(), tempfile::tempdir().unwrap());
    let pin =
        json!({"op": "pin", "problem": "assignment", "id": "d", "color": "Wed", "after": ["c"]});
    daemon.mutate("g", json!([pin]));
    assert_eq!(daemon.call("graph/pins", json!({"graph": "g"}))["pins"], json!([pin]));
    let named = |result: &Value| {
        let pairs = result["solution"]["colors"].as_array().unwrap().iter();
        Vec::from_iter(pairs.map(|pair| {
            (pair[0].clone(), result["colorNames"][pair[1].as_u64().unwrap() as usize].clone())
        }))
    };
    // The second request is sent before the first is answered.
    let earlier = json!({"colors": ["Sun", "Mon", "Tue", "Wed"], "repair": "stable"});
    let ids = [json!({}), earlier.clone()].map(|more| daemon.send("graph/solve", assignment(more)));
    let [first, second] = ids.map(|id| daemon.result(id));
    assert_eq!(
        (named(&second), &second["moved"], &second["value"]),
        (named(&first), &json!(0), &json!(1))
    );

    let path = folder.path().join("plan.nearopt");
    daemon.call("graph/save", json!({"graph": "g", "path": path}));
    let mut later = Daemon::start();
    later.call("graph/load", json!({"graph": "g", "path": path}));
    assert_eq!(later.call("graph/pins", json!({"graph": "g"}))["pins"], json!([pin]));
    let kept = later.call("graph/solve", assignment(json!({"repair": "stable"})));
    assert_eq!((named(&kept), &kept["moved"]), (named(&first), &json!(0)));
    let best = later.call("graph/solve", assignment(with(earlier, json!({"repair": "best"}))));
    assert_eq!(best["omitted"], json!([]));
}

#[test]
fn a_watcher_learns_of_a_newly_omitted_vertex() {
    let mut daemon = timetable();
    let first = daemon.call("graph/watch", assignment(json!({"repair": "stable"})));
    assert_eq!(first["omitted"], json!(["a"]));
    daemon.mutate("g", json!([{"op": "pin", "problem": "assignment", "id": "e", "only": []}]));
    let changed = daemon.notification("solution/changed");
    assert_eq!(
        (&changed["delta"], &changed["value"]),
        (&json!({"removed": ["e"], "added": []}), &json!(3))
    );
}

#[test]
fn pins_that_cannot_hold_name_their_culprits() {
    let cases = [
        (
            json!({"a": {"color": "Mon"}, "b": {"color": 0}, "e": {"color": 1}}),
            json!({}),
            json!(["a", "b"]),
        ),
        (
            json!({"a": {"color": "Mon", "after": ["e"]}, "e": {"color": "Tue"}}),
            json!({}),
            json!(["a", "e"]),
        ),
        (json!({"a": {"color": "Mon", "with": ["b"]}}), json!({}), json!(["a", "b"])),
        (
            json!({"d": {"color": "Mon"}, "e": {"color": "Mon"}, "a": {"color": 1}}),
            json!({"capacity": 4}),
            json!(["d", "e"]),
        ),
        (
            json!({"d": {"only": ["Mon"]}, "e": {"only": ["Mon"]}}),
            json!({"capacity": 4, "overflow": "clash"}),
            json!(["d", "e"]),
        ),
        (
            json!({"a": {"after": ["b"]}, "b": {"after": ["a"]}, "c": {"after": ["a"]}}),
            json!({"overflow": "clash"}),
            json!(["a", "b"]),
        ),
        (json!({}), json!({"capacity": 2.5, "colors": 9, "overflow": "clash"}), json!(["d"])),
    ];
    for (pins, options, culprits) in cases {
        let mut daemon = timetable();
        let pin = |(id, fields): (&String, &Value)| {
            with(json!({"op": "pin", "problem": "assignment", "id": id}), fields.clone())
        };
        daemon.mutate("g", pins.as_object().unwrap().iter().map(pin).collect());
        let error = daemon.failure("infeasible", "graph/solve", assignment(options));
        assert_eq!(error["data"]["vertices"], culprits, "{error}");
    }
}

#[test]
fn bad_options_get_an_error_that_names_the_cause() {
    let mut daemon = timetable();
    for (options, field, words) in [
        (json!({"colors": null}), "colors", "needs it"),
        (json!({"colors": ["Mon", "Mon"]}), "colors", "two colours are named \"Mon\""),
        (json!({"colors": 0}), "colors", "from 1 to 65536"),
        (json!({"colors": 1e15}), "colors", "from 1 to 65536"),
        (
            json!({"colors": [{"name": "Mon", "capacity": -1}]}),
            "colors[0].capacity",
            "a capacity of -1",
        ),
        (json!({"colors": ["Mon", 2]}), "colors[1]", "a name as a string"),
        (json!({"colors": -1}), "colors", "a number from 1"),
        (json!({"capacity": -1}), "capacity", "a capacity of -1"),
        (json!({"maxColors": 3}), "maxColors", "needs the problem coloring"),
        (json!({"problem": "coloring"}), "colors", "needs the problem assignment"),
        (
            json!({"problem": "vertexCover", "colors": null, "balance": true}),
            "balance",
            "coloring or assignment",
        ),
        (json!({"start": {"colors": [["a", "Fri"]]}}), "start", "no colour \"Fri\""),
    ] {
        let error = daemon.error("graph/solve", assignment(options));
        assert!(
            error["data"]["field"] == field && error["message"].as_str().unwrap().contains(words),
            "{error}"
        );
    }
    daemon.failure(
        "unsupported",
        "graph/solve",
        assignment(json!({"algorithm": "epa", "class": "planar"})),
    );
    let pin = json!({"op": "pin", "problem": "assignment", "id": "a"});
    daemon.failure(
        "unknownVertex",
        "graph/mutate",
        json!({"graph": "g", "changes": [with(pin.clone(), json!({"with": ["z"]}))]}),
    );
    daemon.mutate("g", json!([with(pin, json!({"avoid": ["Fri"]}))]));
    let error = daemon.error("graph/solve", assignment(json!({})));
    assert!(
        error["message"]
            .as_str()
            .unwrap()
            .contains("vertex \"a\" cannot be used: there is no colour \"Fri\""),
        "{error}"
    );
    let plain = daemon.solve("g", "coloring");
    assert!(plain["note"].as_str().unwrap().contains("`capacity` and `balance`"));
}

#[test]
fn a_complete_plan_mends_a_late_enrolment_with_one_move() {
    let mut daemon = timetable();
    let task = assignment(json!({"colors": 5, "capacity": 3, "repair": "stable"}));
    daemon.mutate("g", json!([{"op": "pin", "problem": "assignment", "id": "b", "color": 0}, {"op": "pin", "problem": "assignment", "id": "e", "avoid": [1]}]));
    let start = json!({"start": {"colors": [["a", 2], ["b", 0], ["c", 3], ["d", 4], ["e", 2]]}});
    let first = daemon.call("graph/solve", with(task.clone(), start));
    daemon.mutate("g", json!([{"op": "addMember", "group": "di", "id": "a"}]));
    let since = json!({"previousResultId": first["resultId"]});
    let second = daemon.call("graph/solve", with(task, since));
    assert_eq!(
        (&second["delta"]["added"], &second["loads"]),
        (&json!([["a", 1]]), &json!([2, 2, 2, 2, 3]))
    );
}

#[test]
fn a_colouring_that_has_no_time_still_keeps_its_capacity_and_pins() {
    let mut daemon = Daemon::start();
    daemon.load("g", cycle(30));
    let pins =
        [(27, json!({"color": 0})), (29, json!({"color": 0})), (20, json!({"avoid": [3, 4]}))];
    daemon.mutate("g", json!(pins.map(|(id, how)| pin("coloring", id, how))));
    let task = json!({"graph": "g", "problem": "coloring", "capacity": 3});
    let solved = daemon.call("graph/solve", with(task.clone(), json!({"timeLimitMs": 0})));
    let verdict = daemon.call("graph/verify", with(task, json!({"solution": solved["solution"]})));
    assert!(verdict["valid"] == true && verdict["value"] == solved["value"], "{verdict}");
}
