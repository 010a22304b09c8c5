//! The options that decide which graph a file means: `layout`, `where` and `complement`.

use super::*;
use crate::testing::random;

/// Options as `name=value`, a text, its graph, and the kinds of warning.
#[rustfmt::skip]
pub const SHAPED: &[(&str, &str, &str, &str)] = &[
    ("layout=edges", "0 1 1\n1 0 1\n1 1 0\n", "0~1", "edgeWeights reversedEdges selfLoops"),
    ("layout=matrix", "0 1 0\n1 0 0\n0 0 1\n", "1~2|3", "selfLoops"),
    ("layout=matrix", "a\tb\na\t0\nb\t1\t0\n", "a~b", ""),
    ("layout=matrix", "0\n1 0\n0 1 0\n", "1~2|2~3", "layout"),
    ("layout=groups", "a b c\nb c x;y\nc a\n", "a~b|a~c|b~c|b~x;y|c~x;y", "delimiter"),
    ("literalNames=false", "from,to\na,b\n% c,d\n", "a~b", ""),
    ("layout=adjacency", "1 2 3\n4\n", "1~2|1~3|4", ""),
    ("layout=adjacency", "a: b, c\nb: a\nc: a\nd:\n", "a~b|a~c|d", ""),
    ("layout=adjacency", "node,neighbors\na,\"b, c\"\nd,\n", "a~b|a~c|d", "header"),
    ("layout=adjacency", "a 2\nb {}\nc {'x': 1, 'y': 2}\nd 0\n", "a~b|a~c|d", ""),
    ("layout=tags", "a db gpu\nb db\nc gpu net\nd\n", "a~b|a~c|d", ""),
    ("layout=tags", "1 1 2 3\n2 3 4 5\n3 6 7 8\n", "1~2|3", ""),
    ("layout=tags", "a,\"db, gpu\"\nb,db\nc,\na,net\nd,net\n", "a~b|a~d|c", ""),
    ("where=w > 1 and w < 3", "from,to,w\na,b,1\nb,c,2\nc,d,3\n", "b~c|a|d", ""),
    ("where=t == R and D", "from,to,t\na,b,R\nb,c,R and D\n", "b~c|a", ""),
    ("where=t == 'R and D' AND w > 1", "from,to,w,t\na,b,1,R and D\nb,c,2,R and D\nc,d,2,R\n", "b~c|a|d", ""),
    ("where=value > 1 and value < 3", ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n", "a~c|b", ""),
    ("where=x > 1 and y == p", "a b {'x': 2, 'y': 'p'}\nb c {'x': 2}\n", "a~b|c", ""),
    ("where=x > 1 and y == p", "graph { edge [y=p] a -- b [x=2] b -- c [x=2, y=q] c -- d [x=1] }", "a~b|c|d", ""),
    ("where=x > 1 and y == p", r#"<graphml><key id="x" for="edge" attr.name="x"/><key id="y" for="edge" attr.name="y"><default>p</default></key><graph edgedefault="undirected"><node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"><data key="x">2</data></edge><edge source="b" target="c"><data key="x">2</data><data key="y">q</data></edge><edge source="a" target="c"/></graph></graphml>"#, "a~b|c", ""),
    ("where=weight > 1 and y == p", r#"<gexf><graph defaultedgetype="undirected"><attributes class="edge"><attribute id="0" title="y"><default>p</default></attribute></attributes><nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges><edge source="a" target="b" weight="2"/><edge source="b" target="c" weight="2"><attvalues><attvalue for="0" value="q"/></attvalues></edge><edge source="a" target="c"/></edges></graph></gexf>"#, "a~b|c", ""),
    ("layout=groups", "Maths\nArt\n", "Maths|Art", ""),
    ("layout=groups", "01 02 03 \n04\n01 02 02\n", "01~02|01~03|02~03|04", ""),
    ("layout=groups", "Fine Art\nLaw\nLaw,Fine Art\nMusic\n", "Fine Art~Law|Music", ""),
    ("layout=groups", "Entries\nexam1,exam2,exam3\na,b,\nb,c,NA\n", "a~b|b~c", "header missingValues titleRows"),
    ("layout=groups", ",0,1,2\n0,a,b,\n1,b,c,d\n", "a~b|b~c|b~d|c~d", "header"),
    ("layout=groups", "student,Art,Law,Maths\nann,1,1,0\nbo,0,x,1\n", "Art~Law|Law~Maths", ""),
    ("layout=groups", "id,Art,Law,Maths\n101,1,1,0\n102,0,0,1\n", "Art~Law|Maths", ""),
    ("layout=groups", "0.5 0 2\n0 0 1\n", "1~3|2", ""),
    ("layout=groups;where=value > 2", "3 4 1\n1 5 5\n", "1~2|2~3", ""),
    ("layout=groups;where=day == Mon", "day,p,q\nMon,a,b\nTue,b,c\n", "a~b|c", ""),
    ("layout=groups", "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n", "1~3|2", ""),
    ("layout=groups", "%%MatrixMarket matrix array real general\n1 3\n1\n0\n2\n", "1~3|2", ""),
    ("layout=groups", "Spring term\n\na,b\nb,c\n", "a~b|b~c", "titleRows"),
    ("layout=memberships", "Ann,a\nann,b\nAnn,c\n", "a~c|b", "similarNames"),
    ("layout=memberships", "1 1\n1 2\n2 2\n2 3\n", "1~2|2~3", ""),
    ("layout=memberships", "who,what\ns,a\nt,c\ns,b\n,d\n", "a~b|c|d", "header missingEnds"),
    ("layout=memberships", ",who,what\n0,s,a\n1,s,b\n", "a~b", ""),
    ("layout=memberships;columns=who,what", "what,mark,who\na,1,s\nb,2,s\n", "a~b", ""),
    ("layout=memberships;where=mark < 3", "mark,who,what\n1,s,a\n2,s,b\n3,s,c\n", "a~b|c", ""),
    ("literalNames=true", "from,to\nNA,2.0\n", "NA~2.0", ""),
    ("literalNames=true", "Oslo OSLO\n", "Oslo~OSLO", ""),
    ("literalNames=false", "Source,Target\nNA,2.0\n", "2", "missingEnds"),
    ("complement=true", "a b\nb c\nc d\n", "a~c|a~d|b~d", ""),
    ("where=kin>=0,125", "i;j;kin\na;b;0,125\nb;c;-1,250\nc;d;NA\nd;e;\n", "a~b|c|d|e", ""),
    ("where=abs(r) > 1200", "i;j;r\na;b;-1.200,5\nb;c;1.200\n", "a~b|c", ""),
    ("where=ABS(Value) > 0.9", ";a;b;c\na;1;−0,95;0\nb;−0,95;1;0,5\nc;0;0,5;1\n", "a~b|c", ""),
    ("where=value == 0", ",a,b,c\na,0,0,1\nb,0,0,1\nc,1,1,0\n", "a~b|c", ""),
    ("where=value < 2", "1 2 1\n2 3 5\n", "1~2|3", ""),
    ("where=4 != 0", "1 2 1 0\n2 3 1 7\n", "1|2~3", ""),
    ("where=type != 'a b'", "from,to,type\n1,2,a b\n2,3,c\n3,4,\n", "1|2~3|4", ""),
    ("where=type == Clash", "from,to,type\n1,2,clash\n", "1|2", "noMatch"),
    ("where=score > 1", "# a b score\n1 2 5\n2 3 0\n", "1~2|3", ""),
    ("where=w > 1", "a b {'note': 'x, w: 0', 'w': 2}\nb c {}\n", "a~b|c", ""),
    ("where=weight > 1", "p sp 3 2\ne 1 2 5\ne 2 3\n", "1~2|3", ""),
    ("where=value > 1", "3 2 1\n2 5\n1 5 3 1\n2 1\n", "1~2|3", ""),
    ("where=value > 1", "*Vertices 3\n*Edges\n1 2 5\n2 3\n", "1~2|3", ""),
    ("where=value > 1", "dl n=3 format=el1 data:\n1 2 5\n2 3\n", "1~2|3", ""),
    ("where=value != 0", "%%MatrixMarket matrix coordinate complex hermitian\n3 3 3\n1 1 1 0\n2 1 0 1\n3 2 0 0\n", "1~2|3", ""),
    ("where=type == pp", "a pp b\nb pd c\n", "a~b|c", ""),
    ("where=label == x", "1\n2\n3\n#\n1 2 x\n2 3\n", "1~2|3", ""),
    ("where=w > 1", "graph { edge [w=2] a -- b -- c [w=0] { c -- d } }", "a|b|c~d", ""),
    ("where=t == x", "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 t \"x\" ] edge [ source 2 target 3 ] ]", "1~2|3", ""),
    ("where=ok == True", r#"{"links":[{"source":1,"target":2,"ok":true},[2,3,{"ok":false}],[3,4]]}"#, "1~2|3|4", ""),
    ("where=w > 1", r#"<graphml><key id="k" for="edge" attr.name="w"><default>2</default></key><graph><node id="a"/><node id="b"/>
        <node id="c"/><edge source="b" target="c"><data key="k">0</data></edge><edge source="a" target="b"/></graph></graphml>"#, "a~b|c", ""),
    ("where=w > 1", r#"<gexf><graph><attributes class="edge"><attribute id="0" title="w"/></attributes><nodes><node id="a"/><node id="b"/>
        <node id="c"/></nodes><edges><edge source="a" target="b"><attvalues><attvalue for="0" value="2"/></attvalues></edge>
        <edge source="b" target="c"/></edges></graph></gexf>"#, "a~b|c", ""),
];

/// Options, a text, and part of the refusal.
#[rustfmt::skip]
const REFUSED: &[(&str, &str, &str)] = &[
    ("where=kin > 1", "from,to,Kinship\na,b,1\n", r#""from", "to", "Kinship""#),
    ("where=kin > 1", "graph { a -- b [color=red] }", r#""color""#),
    ("where=kin > 1", ",a,b\na,0,1\nb,1,0\n", r#""value""#),
    ("where=value > 1", "A_", "no columns"),
    ("where=value > 1", "a b\n", r#""1", "2""#),
    ("where=w > 1", "from,to,w\na,b,high\n", "\"high\""),
    ("where=w > 1", "from\tto\tw\na\tb\t-1,250\n", "thousands"),
    ("layout=groups", "graph { a }", "tables and matrices"),
    ("layout=groups", "p hs 3 1\n1 2 3\n", "hitting set"),
    ("layout=groups", "3 0 0\n0 2 4\n", "value != 0"),
    ("layout=matrix", "0 1 1\n1 0\n1 1 0\n", "2 entries"),
    ("layout=matrix", ",a,b\na,0,1\nc,1,0\n", "\"c\""),
    ("layout=matrix", ",a,a\na,0,1\na,1,0\n", "repeated"),
    ("layout=memberships", "s Art\ns Fine Art\n", "quotes"),
];

fn options(list: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for (name, value) in list.split(';').map(|option| option.split_once('=').unwrap()) {
        match name {
            "layout" => options.layout = Layout::ALL.into_iter().find(|it| it.name() == value),
            "where" => options.condition = Some(value.parse().unwrap()),
            "columns" => options.columns = value.split_once(',').map(|(a, b)| [a.into(), b.into()]),
            "literalNames" => options.literal_names = value.parse().ok(),
            "complement" => options.build.complement = true,
            other => panic!("{other} is not an option"),
        }
    }
    options
}

#[test]
fn options_shape_the_graph() {
    let mut failures = Vec::new();
    for &(given, text, graph, warnings) in SHAPED {
        let found = load_with(text.as_bytes(), &options(given))
            .map(|it| (NamedGraph::of(&it.snapshot), kinds(&it.warnings)));
        if found != Ok((NamedGraph::parse(graph), warnings.into())) {
            failures.push(format!("{text:?} with {given}: {found:?}"));
        }
    }
    for &(given, text, cause) in REFUSED {
        let found =
            load_with(text.as_bytes(), &options(given)).map(|it| NamedGraph::of(&it.snapshot));
        if !found.as_ref().is_err_and(|error| error.to_string().contains(cause)) {
            failures.push(format!("{text:?} with {given}: {found:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_condition_is_whole_comparisons() {
    for text in
        ["", "w", "> 1", "w >", "w > x", "abs(w) == x", "w > 1,250", "w > 1 and 2", "w => 1"]
    {
        assert!(text.parse::<Condition>().is_err(), "{text}");
    }
}

#[test]
fn members_are_adjacent_just_if_they_share_a_group() {
    random::cases(100, |rng| {
        let rows: Vec<_> = (0..rng.u32(..30)).map(|_| (rng.u32(..8), rng.u32(..12))).collect();
        let text: String = rows.iter().map(|(group, v)| format!("{group},{v}\n")).collect();
        let mut options = ReadOptions { header: Some(false), ..options("layout=memberships") };
        options.build.complement = rng.bool();
        let graph = load_with(text.as_bytes(), &options).unwrap().snapshot;
        let vertex = |id: u32| graph.names.find_number(id.into()).unwrap();
        for (&(_, u), &(_, v)) in rows.iter().flat_map(|a| rows.iter().map(move |b| (a, b))) {
            let share =
                (0..8).any(|group| rows.contains(&(group, u)) && rows.contains(&(group, v)));
            assert_eq!(
                graph.csr.has_edge(vertex(u), vertex(v)),
                u != v && share != options.build.complement
            );
        }
    });
}

#[test]
fn vertices_are_in_the_order_of_their_names() {
    let names = "-3 2 10 007 V v v2 v10 v10-and-a-long-tail-9 v10-and-a-long-tail-10 ü";
    random::cases(10, |rng| {
        let mut shuffled: Vec<_> = names.split(' ').collect();
        rng.shuffle(&mut shuffled);
        let graph =
            load_with(shuffled.join(" ").as_bytes(), &options("layout=groups")).unwrap().snapshot;
        assert!(graph.csr.vertices().map(|v| graph.name(v).text()).eq(names.split(' ')));
        assert!(graph.csr.vertices().all(|v| graph.find(graph.name(v)) == Some(v)));
    });
}

/// The last column keeps the rows off the fast paths.
#[test]
fn the_fast_paths_read_what_the_general_one_does() {
    let cells = [
        "a",
        "7",
        "07",
        "2.0",
        "2",
        "NA",
        "'=1",
        "\"q\"",
        "b c",
        "ü",
        "a-name-of-over-sixteen-bytes",
        "#x",
        "from",
        "",
    ];
    random::cases(50, |rng| {
        let mut cell = || cells[rng.usize(..cells.len())];
        let rows: Vec<_> = (0..200).map(|_| format!("{},{}", cell(), cell())).collect();
        let graph = |end: &str| {
            let loaded = load(format!("from,to{end}{}{end}", rows.join(end))).unwrap();
            (NamedGraph::of(&loaded.snapshot), loaded.warnings)
        };
        assert_eq!(graph("\n"), graph(",\n"));
    });
}
