//! Files as people save them, each with the graph it means.

use super::*;

/// The format recognised, a text, its graph, and the kinds of warning.
#[rustfmt::skip]
pub const CASES: &[(&str, &str, &str, &str)] = &[
    ("dimacs", "c hi\np edge 4 2\ne 1 2\ne 2 3\n", "1~2|2~3|4", ""),
    ("dimacs", "p edges 2 1\nn 1 2.5\n\te  1\t2", "1~2|1=2.5", ""),
    ("dimacs", "p col 3 4\ne 1 2\ne 2 3\n", "1~2|2~3", "edgeCount"),
    ("dimacs", "p edge 2 1\ne 1 2\ne 2 1\n", "1~2", "edgeCount reversedEdges"),
    ("dimacs", "p sp 2 2\na 1 2 7\na 2 2 1\n", "1~2", "directed edgeWeights selfLoops"),
    ("dimacs", "p edge 0 0\n", "", ""),
    ("pace", "p td 3 1\nc x\n1 3\n", "1~3|2", ""),
    ("metis", "% c\n4 2\n2\t3\n1\n% c\n1\n\n", "1~2|1~3|4", ""),
    ("metis", "3 1\n\n3\n2\n", "1|2~3", ""),
    ("metis", "3 3\n2 3\n1 3\n1 2\n", "1~2|1~3|2~3", ""),
    ("metis", "3 1\n2\n1", "1~2|3", "missingRows"),
    ("metis", "2 2\n2\n1\n", "1~2", "edgeCount"),
    ("metis", "2 1 1\n2 9\n1 9\n", "1~2", "edgeWeights"),
    ("metis", "2 1 011\n5 2 9\n6 1 9\n", "1~2|1=5|2=6", "edgeWeights"),
    ("metis", "2 1 110 2\n1 5 7 2\n1 6 8 1\n", "1~2|1=5|2=6", "furtherWeights"),
    ("metis", "2 0\n\n\n", "1|2", ""),
    ("mtx", "%MatrixMarket matrix coordinate integer symmetric\n%\n3 3 1\n2 1 4\n", "1~2|3", "edgeWeights"),
    ("mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n", "1~2", "directed"),
    ("mtx", "%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n0\n0\n1\n0\n", "1~2|2~3", ""),
    ("mtx", "4 4 2\n2 1\n3 2\n", "1~2|2~3|4", ""),
    ("edgelist", "", "", ""),
    ("edgelist", "1 0\n", "0~1", ""),
    ("edgelist", "3 2\n1 2\n1 3\n4 1\n", "2~3|1~2|1~3|1~4", ""),
    ("edgelist", "2 1\n1 3\n3 2\n", "1~2|1~3|2~3", ""),
    ("edgelist", "1 2 1\n2 3 1\n", "1~2|2~3", "edgeWeights"),
    ("edgelist", "1 2\n2 3 0.5\n", "1~2|2~3", "edgeWeights"),
    ("edgelist", "1 2 0,5\n2 3 1,5\n", "1~2|2~3", "edgeWeights"),
    ("edgelist", "# Directed graph\n0\t1\n1 2 # why\n\n2\t\t3\n", "0~1|1~2|2~3", "directed"),
    ("edgelist", "007 7\nC# Zürich\n-1 7\n", "007~7|C#~Zürich|-1~7", ""),
    ("edgelist", "a b\nc d\np q\n", "a~b|c~d|p~q", ""),
    ("edgelist", "c d\ne f\n", "c~d|e~f", ""),
    ("edgelist", "v1 v2\nv3 v4\n", "v1~v2|v3~v4", ""),
    ("edgelist", "graph tree\ntree node\n", "graph~tree|node~tree", ""),
    ("edgelist", "a b {}\nb c {'weight': 2, 'x': 1}\n", "a~b|b~c", "edgeWeights"),
    ("edgelist", "New York\tRoute 66\n\"Le Mans\" Oslo\n", "New York~Route 66|Le Mans~Oslo", ""),
    ("edgelist", "FROM TO\n1 2\n", "1~2", ""),
    ("edgelist", "#x y\n1 2\n", "1~2", "commentedRows"),
    ("csv", "New York,Zürich\n007,7\n", "New York~Zürich|007~7", "header"),
    ("csv", "1, 2\n2, 3\n", "1~2|2~3", ""),
    ("csv", "My links, 2024\n\nSOURCE;Target;Weight\n;;\na;b;1,5\n\"c;\"\"d\";a;2\n", "a~b|a~c;\"d", "edgeWeights titleRows"),
    ("csv", "Title,,\na,b,\nb,c,\n", "a~b|b~c", "titleRows"),
    ("csv", "a;b;1,5\nb;c;2,5\n", "a~b|b~c", "edgeWeights"),
    ("csv", ",Type,target_id,source_id,note\n0,Directed,a,b,x\n", "a~b", "directed extraColumns"),
    ("csv", "sep=|\na|b,c\n", "a~b,c", ""),
    ("csv", "gene1,gene2\nTP53,EGFR\n", "EGFR~TP53", "header"),
    ("csv", "node1,node2\nnode2,node3\n", "node1~node2|node2~node3", ""),
    ("csv", "exam,clash\n1,2\n2,3\n", "1~2|2~3", "header"),
    ("csv", "ann,bo\ncy,di\ndi,ed\n", "ann~bo|cy~di|di~ed", "header"),
    ("csv", "from,to\n#go,#rust\nfrom,to\n\"x\ny\",'=1\n", "#go~#rust|x\ny~=1", ""),
    ("csv", "1,2.0\n2,3.0\n", "1~2|2~3", "floatNames"),
    ("csv", "1.0,1.1\n1.1,2.0\n", "1.0~1.1|1.1~2.0", ""),
    ("csv", "Source,Target\n2,2.0\nNA,2\n", "2~2.0|2~NA", "literalNames similarNames"),
    ("edgelist", "2 2.0\nNA 2\n", "2~2.0|2~NA", "literalNames similarNames"),
    ("csv", "from,to\na,b\nc,\n,d\ne,NA\nNA,b\nb,a\n", "a~b|c|d|e", "missingEnds missingValues reversedEdges"),
    ("csv", "\"\",\"x\",\"y\"\n\"1\",\"NA\",\"US\"\n\"2\",\"FR\",NA\n", "NA~US|FR", "literalNames missingEnds missingValues"),
    ("edgelist", "\"who\" \"whom\"\n\"1\" 5 6\n\"2\" 6 7\n", "5~6|6~7", ""),
    ("csv", "0,1\na,b\nb,c\n", "a~b|b~c", "header"),
    ("csv", "0,1,2\n0,1,0.5\n1,2,1.0\n", "0~1|1~2", "edgeWeights header"),
    ("csv", "0,1\n1,2\n", "0~1|1~2", "header"),
    ("csv", "0,1\n0,1\n0,2\n", "0~1|0~2", "repeatedEdges"),
    ("edgelist", "0\t1\n0\t2\n", "0~1|0~2", ""),
    ("edgelist", "0\t1\n1\t2\n", "0~1|1~2", "header"),
    ("edgelist", "\t0\t1\n0\t5\t6\n1\t6\t7\n2\t7\t8\n", "5~6|6~7|7~8", ""),
    ("edgelist", " 0 1\n0 5 6\n1 6 7\n2 7 8\n", "5~6|6~7|7~8", ""),
    ("edgelist", "0 0 2\n1 2 3\n", "0~2|2~3", "columns"),
    ("edgelist", "who whom\na b\nb c\nc d\nd e\ne a\n", "who~whom|a~b|b~c|c~d|d~e|a~e", "header"),
    ("edgelist", "1\tbinds\t2\n1\tbinds\t3\n", "1~2|1~3", "columns extraColumns"),
    ("csv", "5,6,7,8\n0,1,0,0\n1,0,0,0\n0,0,0,0\n0,0,0,0\n", "5~6|7|8", ""),
    ("csv", "5,0,1,0\n6,1,0,0\n7,0,0,0\n", "5~6|7", ""),
    ("edgelist", "0 1\na b\n", "0~1|a~b", "header"),
    ("csv", ",0,1\n0,1,2\n1,2,3\n", "1~2|2~3", "layout"),
    ("csv", ",0,1\n0,0,1\n1,1,2\n2,2,0\n", "0~1|1~2|0~2", ""),
    ("edgelist", "\t0\t1\n0\ta\tb\n4\tb\tc\n", "a~b|b~c", ""),
    ("csv", "Unnamed: 0,p,q,weight\n0,a,b,2\n", "a~b", "edgeWeights"),
    ("csv", "3,a,b\n7,b,c\n", "a~b|b~c", "columns"),
    ("csv", "0,5,6\n1,6,7\n", "0~5|1~6", "columns edgeWeights"),
    ("csv", "a,likes,b\nb,knows,c\n", "a~b|b~c", "columns extraColumns"),
    ("csv", "gene1,gene2\n", "", "header"),
    ("csv", "#who,whom\na,b\nb,c\n", "a~b|b~c", "header"),
    ("csv", "# id,source,target\n7,a,b\n", "a~b", "extraColumns"),
    ("edgelist", "#FID1 IID1 FID2 IID2 KINSHIP\nF a F b 0.2\n", "a~b", "edgeWeights extraColumns"),
    ("edgelist", " FID1  IID1 FID2  IID2 PI_HAT\n F 1  G 1 0.5\n F 1  F 2 0.5\n", "F:1~G:1|F:1~F:2", "edgeWeights extraColumns qualifiedNames"),
    ("tsv", "FID\tID1\tID2\tKinship\nF\ta\tb\t0.2\n", "a~b", "edgeWeights extraColumns"),
    ("edgelist", "CHR_A BP_A SNP_A CHR_B BP_B SNP_B R2\n1 5 rs1 1 9 rs2 0.9\n", "rs1~rs2", "edgeWeights extraColumns"),
    ("edgelist", "% bip unweighted\n% 2 2 1\n1 1\n2\t1\n", "L1~R1|L2~R1", "qualifiedNames"),
    ("csv", "id,b,a,c\na,1,0,0\nb,0,1,0\nc,0,0,0\n", "a~b|c", ""),
    ("edgelist", "a b c\na 0 1 0\nb 1 0 1\nc 0 0 0\n", "a~b|b~c", "directed"),
    ("csv", "a,b,c\n0,1,0\n1,0,NA\n0,NA,0\n", "a~b|c", "missingValues"),
    ("csv", "\"\",\"X7\",\"a.b\"\n\"7\",FALSE,TRUE\n\"a b\",TRUE,FALSE\n", "7~a b", ""),
    ("csv", "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,0\n\"2\",1,0,0\n\"3\",0,0,0\n", "V1~V2|V3", ""),
    ("csv", ";a;b;c\na;;;\nb;0,5;;\nc;;x;\n", "a~b|b~c", "edgeWeights"),
    ("edgelist", "0 1 0 0\n1 0 0 0\n0 0 0 1\n0 0 1 0\n", "1~2|3~4", ""),
    ("csv", "0,1,2,3\n0,1,0,0\n1,0,0,0\n0,0,0,0\n0,0,0,0\n", "0~1|2|3", ""),
    ("csv", "Survey,2024,\n,a,b\na,0,-1\nb,-1,-\n", "a~b", "edgeWeights titleRows"),
    ("csv", "from,to,weight\na,b,2\nTotal,,2\n", "a~b", "edgeWeights totalRows"),
    ("csv", "Source,Target\na,b\n\"Source\",Target\n", "a~b|Source~Target", ""),
    ("edgelist", "subject object\na b\n", "subject~object|a~b", ""),
    ("csv", "row,col,value\n1,2,5\n2,3,6\n", "1~2|2~3", "edgeWeights header"),
    ("csv", "from,to\n% urban,a\na,% urban\n# a note\n# see here, too\n", "% urban~a", "commentedRows reversedEdges"),
    ("csv", "# of rooms,a\na,# of rooms\n", "# of rooms~a", "commentedRows reversedEdges"),
    ("csv", "from,to\na,b\n# a,c\n", "a~b", "commentedRows"),
    ("edgelist", "a\tb\n% urban\ta\n", "a~b|% urban~a", "commentedRows"),
    ("csv", "amp_1,amp_2\namp0,amp1\namp1,amp2\n", "amp0~amp1|amp1~amp2", "header"),
    ("csv", "s1,Art\ns1,Law\ns2,Art\n", "Art~s1|Law~s1|Art~s2", "layout"),
    ("csv", ",x,y\n0,a,b\n0,b,c\n", "a~b|b~c", ""),
    ("csv", "x,y,z\n1,2,3\n2,4,5\n", "1~2|2~4", "columns edgeWeights header"),
    ("edgelist", "a b -inf\nb c 1\nc d 2\n", "a~b|b~c|c~d", "edgeWeights"),
    ("edgelist", "Spring term report\n\na b\nb c\n", "a~b|b~c", "titleRows"),
    ("csv", "from,to\n\"a\",\"b\"\n# \"a\",\"c\"\n", "a~b", "commentedRows"),
    ("edgelist", "1\t% urban\n2\t% urban\n", "1~% urban|2~% urban", ""),
    ("edgelist", "BZh1 a\n", "BZh1~a", ""),
    ("edgelist", "3\na\nb 1\nc 0 1\n", "a~b|b~c", ""),
    ("gml", "graph [ node [ ID 7 id 1 weight 2 Weight 3 ] ]", "1=2", ""),
    ("nodelink", r#"{"nodes":[{"ID":7,"id":1,"Weight":3,"weight":2}],"links":[]}"#, "1=2", ""),
    ("adjlist", "a b c\nb c\nc\nd\n", "a~b|a~c|b~c|d", ""),
    ("adjlist", "1,2,3\n2,1,3\n3,1,2\n", "1~2|1~3|2~3", ""),
    ("adjlist", "#x.py\n# GMT today\n# \n1 2\n2\n", "1~2", ""),
    ("sif", "a pp b c\nd\n", "a~b|a~c|d", ""),
    ("sif", "New York\tinteracts with\tOslo\n", "New York~Oslo", ""),
    ("tgf", "1 New York\n2\n3 c\n#\n1 2 by air\n", "New York~2|c", ""),
    ("dl", "DL N = 3\nData:\n0 1 0\n1 0 0 0 0\n0\n", "1~2|3", ""),
    ("dl", "dl n=3 format=lowerhalf diagonal=absent\nlabels:\na,\"b c\",data\ndata:\n2\n0 1\n", "a~b c|b c~data", "edgeWeights"),
    ("dl", "dl n=2 nm=2\nlabels embedded\ndata:\na b\nb 1 0\na 0 1\na b\na 0 0\nb 0 0\n", "a~b", "furtherGraphs"),
    ("dl", "dl n=5, format=edgelist1\nlabels embedded:\ndata:\nann bo\nBo cy 0\n", "ann~bo|cy|4|5", ""),
    ("dl", "dl nr=2 nc=2 format=nodelist2\nrow labels:\na b\ncol labels:\nx y\ndata:\n1 1 2\n2\n", "a~x|a~y|b", ""),
    ("gexf", r#"<gexf><graph defaultedgetype="directed"><attributes class="node"><attribute id="0" title="weight">
        <default>2</default></attribute></attributes><nodes><node id="a" label="A"><attvalues><attvalue for="0" value="5"/>
        </attvalues><nodes><node id="b"/></nodes></node></nodes><edges><edge source="a" target="b" weight="3"/></edges></graph></gexf>"#,
        "a~b|a=5|b=2", "directed edgeWeights"),
    ("nodelink", r#"{"nodes":[{"id":2},{"id":0},{"id":1}],"adjacency":[[{"id":0}],[{"id":2}],[]]}"#, "0~2|1", ""),
    ("nodelink", r#"{"elements":{"nodes":[{"data":{"id":"1"}},{"data":{"id":"2"}},{"data":{"id":"0"}}],"edges":[{"data":{"source":1,"target":0}}]}}"#, "0~1|2", ""),
    ("nodelink", r#"[{"data":{"id":"e","source":"a","target":"b"}},{"data":{"id":"a"}},{"data":{"id":"b"}}]"#, "a~b", ""),
    ("metis", "2 5 100\n1 2 2\n1 1\n", "1~2", "repeatedEdges selfLoops"),
    ("metis", "2 1 100\n7 2\n7 1\n", "1~2", ""),
    ("mtx", "%%MatrixMarket matrix coordinate real symmetric\n% 2 4 4\n2 1 1\n3 2 0\n", "1~2|2~3|4", "edgeWeights storedZeros"),
    ("mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n% 3 3 1\n3 3 1\n2 1\n", "1~2|3", ""),
    ("pajek", "My title\n*Vector v\n*Vertices 2\n5\n6\n*Vertices 2\n*Note x\ntext\n*Edges\n1 2\n", "1~2", "furtherData titleRows"),
    ("gml", "graph [ node [ weight 2 ] node [ id 00 ] node [ id \"01\" ] edge [ source +0 target \"01\" ] ]", "0~01|1=2", "missingWeights"),
    ("dot", r#"graph { "a\\b" -- "a\b" }"#, r"a\\b~a\b", ""),
    ("dot", "graph { subgraph s { node [weight=2] a } { subgraph s { b } -- c } subgraph s { d } -- e }",
        "b~c|a~e|d~e|a=2|d=2", "missingWeights"),
    ("csv", "1,\t2\n2,\t3\n", "1~2|2~3", ""),
    ("csv", ",1,,2\n,2,,3\n", "1~2|2~3", ""),
    ("csv", "a b,c\nc,a\u{a0}b\n", "a b~c|c~a\u{a0}b", "similarNames"),
    ("csv", "Oslo,Rome\nRome,OSLO\n", "Oslo~Rome|OSLO~Rome", "similarNames"),
    ("csv", "Oslo,Rome\nRome,Oslo.\n", "Oslo~Rome|Oslo.~Rome", "similarNames"),
    ("csv", "m2,x\nx,m²\n", "m2~x|m²~x", "similarNames"),
    ("csv", "1200,1\n1,\"1,200\"\n", "1~1200|1~1,200", "similarNames"),
    ("csv", "1200,1\n1,1.2E+03\n", "1~1200|1~1.2E+03", "similarNames"),
    ("edgelist", "a A\nA 1.1\n1.1 1.10\n", "a~A|A~1.1|1.1~1.10", ""),
    ("edgelist", "# 1\n1 2\n1 3\n# 2\n2 3\n", "1~2|1~3|2~3", ""),
    ("edgelist", "# Nodes: 30 Edges: 5\n1\t2\n", "1~2", "edgeCount"),
    ("pajek", "*Vertices 2\n1 \"&quot;&amp;amp;\"\n2 \"&#34;\"\n*Edges\n1 2\n", "\"&amp;~\"", ""),
    ("csv", "u,v\n1,2\n", "1~2", "header"),
    ("edgelist", "c1 c2\np1 p2\n", "c1~c2|p1~p2", ""),
    ("tsv", "Source\tLabel\tTarget\na b\t\tc\n", "a b~c", ""),
    ("graphml", r#"<?xml version="1.0"?><graphml><key id="g" for="graph" attr.name="weight"/>
        <key id="w" for="node" attr.name="Weight"><default>4</default></key><graph><data key="g">x</data>
        <edge source="a&amp;b" target="c" directed="true"/><node id="c"><data key="w"> 2 </data></node>
        <node id="a&amp;b"><data key="y"><y:ShapeNode><y:NodeLabel>L</y:NodeLabel></y:ShapeNode></data>
        <graph><node id="in"/></graph></node></graph><graph><node id="z"/></graph></graphml>"#,
        "a&b~c|c=2|a&b=4|in=4", "directed furtherGraphs nestedGraphs"),
    ("gml", "Creator \"x [\"\n# c\ngraph [ directed 1 edge [ source 1 target 2 value 3 ]\n\
        node [ id 1 label \"Z&uuml;rich\" graphics [ id 9 weight 8 ] ] node [ label \"&#34;\" id 2 weight 2.5 ] ]",
        "Zürich~\"|\"=2.5", "directed edgeWeights missingWeights"),
    ("gml", "graph[node[id 1 label \"a\"]node[id 2 label \"a\"]]graph[]", "1|2", "furtherGraphs labelsIgnored"),
    ("dot", "/* c */ strict Graph \"G\" { rankdir=LR; a:p:n -- b -- {c; d} [weight=2] // x\n\"New \" + \"York\" -- -1.5; <h> }",
        "a~b|b~c|b~d|New York~-1.5|h", "edgeWeights"),
    ("dot", "digraph { subgraph s { node [weight=3] a -> b } c [weight=\"2\"]; c -> subgraph s { d } e, f -> a }",
        "a~b|a~c|b~c|c~d|a~e|a~f|a=3|b=3|c=2|d=3", "directed missingWeights"),
    ("dot", "graph { {a {b}} -- {c -- d} }\ngraph { x }", "a~c|a~d|b~c|b~d|c~d", "furtherGraphs"),
    ("pajek", "% c\n*Vertices 4\n1 \"New York\" 0.1 0.2\n2 b\n*Arcs\n1 2 3\n*edgeslist\n3 1 2\n",
        "New York~b|3~New York|3~b|4", "directed edgeWeights"),
    ("pajek", "*Network n\n*Vertices 3 1\n*Matrix\n1 0\n*Vector v\n*Vertices 3\n5\n6\n7\n*Network m\n*Vertices 1\n",
        "1~2|3", "furtherData furtherGraphs"),
    ("nodelink", r#"{"nodes":[{"id":"a","weight":2,"x":NaN},{"id":"b","weight":"3"}],"links":[{"source":1,"target":0}]}"#,
        "a~b|a=2|b=3", ""),
    ("nodelink", r#"{"edges":[{"source":1,"target":2,"weight":1}],"directed":true,"nodes":[{"id":2},{"id":0},{"id":1}]}"#,
        "1~2|0", "directed edgeWeights"),
    ("nodelink", r#"{"nodes":[{"id":1},{"id":2},{"id":3}],"links":[{"source":0,"target":1}]}"#, "1~2|3", "linksByPosition"),
    ("nodelink", r#"{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":0,"target":1}]} {"links":[]}"#, "a~b", "furtherGraphs"),
    ("nodelink", r#"{"nodes":[{"id":[0, 1]},"b"],"links":[[[0,1],"b"]]}"#, "[0,1]~b", ""),
    // The three codes are the examples in nauty's description of the formats.
    ("graph6", ">>graph6<<DQc\nA_\n", "0~2|0~4|1~3|3~4", "furtherGraphs"),
    ("sparse6", ":Fa@x^", "0~1|0~2|1~2|5~6|3|4", ""),
    ("graph6", "&DI?AO?\n", "0~2|0~4|1~3|3~4", "directed"),
];

/// A table for the graph `a b`, the graph that results, and the kinds of warning.
pub const WEIGHT_TABLES: &[(&str, &str, &str)] = &[
    ("a\t1,200.5\nb\t1,250\n", "a~b|a=1200.5|b=1250", ""),
    ("a\t1.200,5\nb\t1.250\n", "a~b|a=1200.5|b=1250", ""),
    ("a;1.200.000\nb;1.250\n", "a~b|a=1200000|b=1250", ""),
    ("a;1\u{a0}200,5\nb;1'250\n", "a~b|a=1200.5|b=1250", ""),
    ("a;1.250\nb;950\n", "a~b|a=1.25|b=950", "decimalMark"),
    ("a;1.250\nb;0.950\n", "a~b|a=1.25|b=0.95", ""),
    ("id,weight\na,0.1\nb,0.2\nTotal,0.3\n", "a~b|a=0.1|b=0.2", "totalRows"),
    ("a,1\nb,2\nTotal,4\n", "a~b|b=2|Total=4", "addedVertices"),
    ("a 2\nb 3\n", "a~b|a=2|b=3", ""),
    (
        "Sites\nLabel;ID;Weight\nx;a;1,250\ny;c;2\n",
        "a~b|a=1.25|c=2",
        "addedVertices missingWeights",
    ),
    ("site,cost\na,\"1,250\"\nb,\"0,5\"\n", "a~b|a=1.25|b=0.5", ""),
];

#[test]
fn each_dialect_loads_with_or_without_its_format() {
    let mut failures = Vec::new();
    for &(format, text, graph, warnings) in CASES {
        for given in [None, Format::from_name(format)] {
            let outcome = load_with(
                text.as_bytes(),
                &ReadOptions { format: given, ..ReadOptions::default() },
            );
            let found = outcome
                .map(|it| (it.format.name(), NamedGraph::of(&it.snapshot), kinds(&it.warnings)));
            if found != Ok((format, NamedGraph::parse(graph), warnings.into())) {
                failures.push(format!("{text:?} as {given:?}: {found:?}"));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_long_preamble_hides_neither_the_separator_nor_the_header() {
    let text = "# a comment\n\n".repeat(30_000) + "from, to\na, b\n";
    assert_eq!(NamedGraph::of(&load(text).unwrap().snapshot), NamedGraph::parse("a~b"));
}

#[test]
fn options_settle_what_a_file_leaves_open() {
    type Choice = fn(&mut ReadOptions);
    let yed = r#"<graphml><graph><node id="n0"><data key="d"><y:S><y:NodeLabel>A<y:M/></y:NodeLabel></y:S></data></node></graph></graphml>"#;
    let cases: [(&str, Choice, &str); 11] = [
        ("a,b\nb,c\n", |it| it.header = Some(true), "b~c"),
        ("from,to\na,b\n", |it| it.header = Some(false), "from~to|a~b"),
        ("a:b,c\n", |it| it.delimiter = Some(':'), "a~b,c"),
        ("a likes b\n", |it| it.columns = Some(["1".into(), "3".into()]), "a~b"),
        ("id,Who,Whom\n1,a,b\n", |it| it.columns = Some(["who".into(), "whom".into()]), "a~b"),
        ("@\nA_\n", |it| it.graph_index = Some(1), "0~1"),
        ("graph [ node [ id 1 label \"a\" ] ]", |it| it.name_attribute = Some("id".into()), "1"),
        (yed, |it| it.name_attribute = Some("label".into()), "A"),
        ("graph { a [cost=4, weight=x] }", |it| it.weight_attribute = Some("cost".into()), "a=4"),
        ("p edge 1 0\nn 1 5\n", |it| it.weight_attribute = Some(String::new()), "1"),
        (r#"{"nodes":[2,0,1],"links":[[0,1]]}"#, |it| it.links_by_position = Some(true), "0~2|1"),
    ];
    for (text, choose, graph) in cases {
        let mut options = ReadOptions::default();
        choose(&mut options);
        assert_eq!(
            NamedGraph::of(&load_with(text.as_bytes(), &options).unwrap().snapshot),
            NamedGraph::parse(graph),
            "{text}"
        );
    }
}

#[test]
fn weights_come_from_a_second_table() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let options = ReadOptions { weights_path: Some(file.path().into()), ..ReadOptions::default() };
    let weighed = |graph: &str, table: &str| {
        std::fs::write(file.path(), table).unwrap();
        load_with(graph.as_bytes(), &options)
            .map(|it| (NamedGraph::of(&it.snapshot), kinds(&it.warnings)))
    };
    for &(table, graph, warnings) in WEIGHT_TABLES {
        assert_eq!(
            weighed("a b\n", table),
            Ok((NamedGraph::parse(graph), warnings.into())),
            "{table}"
        );
    }
    for table in [
        "a,1\nb,\"1,250\"",
        "a,1\nb,2,5",
        "a;1,5\nb;1.250",
        "a;1,200.5\nb;1,5",
        "a;1,200.5\nb;1.200,5",
        "a;1\nb;1,20,0",
        "a 1\na 2",
        "a 1\nb -1",
        "a 1\nb",
        "a 1\nc 1",
    ] {
        assert!(
            matches!(weighed("graph { a -- b }", table), Err(ReadError::InFile(path, error))
                if path == file.path() && matches!(*error, ReadError::Parse { line: 2, .. })),
            "{table}"
        );
    }
}
