"""`nearopt mcp`, driven by the protocol's own Python SDK."""

import contextlib
import json
import os
import shutil
import subprocess

import anyio
import jsonschema
import networkx as nx
import pytest
from mcp import Client, ClientSession, MCPError, StdioServerParameters, stdio_client, types
from mcp_types.version import LATEST_PROTOCOL_VERSION

from support import ROOT, daemons, eventually, hard_graph, is_coloring, is_idle, least_colors


@pytest.fixture(params=[LATEST_PROTOCOL_VERSION, "2025-06-18"])
def converse(request, tmp_path):
    """Run an async function of a session, whose server works in the folder `work`."""
    (tmp_path / "work").mkdir()
    server = StdioServerParameters(
        command="nearopt", args=["mcp"], env=dict(os.environ), cwd=tmp_path / "work"
    )

    @contextlib.asynccontextmanager
    async def connect():
        if request.param == LATEST_PROTOCOL_VERSION:
            async with Client(server) as client:
                yield client.session
            return
        async with stdio_client(server) as streams, ClientSession(*streams) as session:
            hello = types.InitializeRequestParams(
                protocol_version=request.param,
                capabilities=types.ClientCapabilities(),
                client_info=types.Implementation(name="test", version="1"),
            )
            greeting = types.InitializeRequest(params=hello)
            session.adopt(await session.send_request(greeting, types.InitializeResult))
            await session.send_notification(types.InitializedNotification())
            yield session

    async def main(story):
        with anyio.fail_after(120):
            async with connect() as session:
                assert session.protocol_version == request.param
                await story(session)

    return lambda story: anyio.run(main, story)


async def call(session, tool, **arguments):
    """Call a tool as a model would: with arguments that fit its schema."""
    [listed] = [it for it in (await session.list_tools()).tools if it.name == tool]
    jsonschema.validate(arguments, listed.input_schema, jsonschema.Draft202012Validator)
    result = await session.call_tool(tool, arguments)
    assert not result.is_error, result.content
    assert json.loads(result.content[0].text) == result.structured_content
    return result.structured_content


def test_tools_take_the_params_of_their_methods(converse):
    reference = json.loads((ROOT / "protocol/openrpc.json").read_text())
    params = {it["name"]: {param["name"] for param in it["params"]} for it in reference["methods"]}
    rows = [line.split("`") for line in (ROOT / "docs/mcp.md").read_text().splitlines()]
    methods = {row[1]: row[3] for row in rows if row[0] == "| " and row[3:] and row[3] in params}

    async def story(session):
        tools = {tool.name: tool.input_schema for tool in (await session.list_tools()).tools}
        assert set(tools) == {*methods, "read_page"}
        assert "$ref" not in json.dumps(tools)
        for tool, method in methods.items():
            expected = {name for name in params[method] if not name.endswith("Token")}
            assert set(tools[tool]["properties"]) == expected

    converse(story)


def test_a_timetable_is_loaded_solved_explained_and_edited(converse, tmp_path):
    table = shutil.copy(ROOT / "examples/enrolments.csv", tmp_path / "work")
    rows = [line.split(",")[:2] for line in (tmp_path / table).read_text().splitlines()[1:]]
    graph = nx.bipartite.projected_graph(nx.Graph(rows), {exam for _, exam in rows})
    exams = {"graph": "exams", "problem": "coloring"}

    async def story(session):
        reading = {"layout": "memberships", "columns": ["student", "exam"]}
        await call(session, "load_graph", graph="exams", path="enrolments.csv", **reading)
        solved = await call(session, "solve", **exams, explain=True)
        colors = dict(solved["solution"]["colors"])
        assert is_coloring(graph, colors)
        assert solved["value"] == least_colors(graph)
        assert solved["reason"]["bound"] == solved["value"]
        u, v = next((u, v) for u, v in nx.non_edges(graph) if colors[u] == colors[v])
        changes = [{"op": "addMember", "group": "Zoë", "id": exam} for exam in (u, v)]
        await call(session, "edit_graph", graph="exams", changes=changes)
        graph.add_edge(u, v)
        checked = await call(session, "verify", **exams, solution=solved["solution"])
        assert [it["groups"] for it in checked["violations"]] == [["Zoë"]]
        colors = dict(
            (await call(session, "solve", **exams, repair="stable"))["solution"]["colors"]
        )
        assert is_coloring(graph, colors)
        vertex = await call(session, "inspect_vertex", **exams, id=u)
        assert (vertex["color"], set(vertex["neighbors"])) == (colors[u], set(graph[u]))
        analysis = await call(session, "analyze", graph="exams", classes=["forest"])
        assert nx.is_forest(nx.restricted_view(graph, analysis["classes"][0]["modulator"], []))
        await call(session, "export", **exams, format="graphml", path="plan.graphml")
        assert dict(nx.read_graphml(tmp_path / "work/plan.graphml").nodes("color")) == colors
        days = {"graph": "exams", "problem": "assignment", "colors": ["Mon", {"name": "Tue"}]}
        plan = await call(session, "solve", **days)
        assert is_coloring(
            graph.subgraph(set(graph) - set(plan["omitted"])), dict(plan["solution"]["colors"])
        )
        await call(session, "save_session", graph="exams", path="term.nearopt")
        await call(session, "drop_graph", graph="exams")
        loaded = await call(session, "load_graph", graph="exams", path="term.nearopt")
        assert loaded["edges"] == graph.number_of_edges()

    converse(story)


def test_a_refusal_is_a_tool_error_and_files_stay_in_the_working_folder(converse, tmp_path):
    (tmp_path / "secret.txt").write_text("a b\n")

    async def story(session):
        await call(session, "load_graph", graph="g", edges=[[1, 2]])
        for tool, arguments, words in [
            ("load_graph", {"graph": "h", "path": "../secret.txt"}, "is outside the folder"),
            ("export", {"graph": "g", "format": "dot", "path": "../g.dot"}, "is outside"),
            ("solve", {"graph": "g", "problem": "coloring", "colours": 2}, "`colours`"),
            ("solve", None, "`graph`"),
            ("inspect_vertex", {"graph": "g", "id": 3}, "there is no vertex 3"),
            ("read_page", {"answer": 1, "pointer": "/text"}, "call its tool again"),
        ]:
            result = await session.call_tool(tool, arguments)
            assert result.is_error
            assert words in result.content[0].text, result.content
        with pytest.raises(MCPError, match="there is no tool"):
            await session.call_tool("graph/solve", {})

    converse(story)
    assert not (tmp_path / "g.dot").exists()


def test_a_long_answer_is_a_summary_and_its_pages_are_the_whole(converse):
    graph = nx.relabel_nodes(nx.cycle_graph(3001), lambda v: f"é𝔵 {v}")

    async def whole(session, summary, member):
        assert len(json.dumps(summary, ensure_ascii=False)) < 6000
        [(pointer, length)] = summary["shortened"]["lengths"].items()
        place, parts, offset = {"answer": summary["shortened"]["answer"], "pointer": pointer}, [], 0
        while offset is not None:
            page = await call(session, "read_page", **place, offset=offset)
            assert len(page[member]) < length
            parts += page[member]
            offset = page["next"]
        assert len(parts) == length
        return parts

    async def story(session):
        await call(session, "load_graph", graph="g", edges=[list(edge) for edge in graph.edges])
        solved = await call(session, "solve", graph="g", problem="coloring")
        exported = await call(session, "export", graph="g", format="graphml")
        await call(session, "drop_graph", graph="g")
        assert solved["value"] == 3
        assert is_coloring(graph, dict(await whole(session, solved, "entries")))
        read = nx.parse_graphml("".join(await whole(session, exported, "text")))
        assert nx.utils.edges_equal(read.edges, graph.edges)

    converse(story)


def test_progress_arrives_and_a_cancel_ends_the_search(converse):
    async def story(session):
        edges = [list(edge) for edge in hard_graph().edges]
        await call(session, "load_graph", graph="g", edges=edges)
        reports = []
        with anyio.CancelScope() as scope:

            async def on_progress(progress, _total, message):
                reports.append(progress)
                if "bound" in message and len(reports) > 2:
                    scope.cancel()

            arguments = {"graph": "g", "problem": "coloring", "algorithm": "exact"}
            await session.call_tool("solve", arguments, progress_callback=on_progress)
        assert scope.cancelled_caught
        assert reports == sorted(set(reports))
        assert (await call(session, "inspect_vertex", graph="g", id=0))["weight"] == 1
        assert eventually(lambda: is_idle(*daemons()), seconds=20)

    converse(story)


def test_bad_messages_are_answered_and_numbers_stay_exact():
    def line(number, method, **params):
        return json.dumps({"jsonrpc": "2.0", "id": number, "method": method, "params": params})

    edges = [[2**63 - 1, "a"]]
    lines = [
        '{"id": 0, "broken',
        line(1, "resources/list"),
        line(2, "tools/list", _meta={"io.modelcontextprotocol/protocolVersion": "2099-01-01"}),
        line(3, "tools/call", name="solve", arguments=[]),
        line(4, "initialize", protocolVersion="1999-01-01"),
        '{"jsonrpc": "2.0", "method": "notifications/cancelled", "params": {"requestId": 99}}',
        line(5, "tools/call", name="load_graph", arguments={"graph": "g", "edges": edges}),
        line(6, "tools/call", name="inspect_vertex", arguments={"graph": "g", "id": "a"}),
    ]
    text = "\n".join(lines) + "\n"
    output = subprocess.check_output(["nearopt", "mcp"], input=text, text=True, timeout=60)
    answers = [json.loads(answer) for answer in output.splitlines()]
    assert [answer["id"] for answer in answers] == list(range(7))
    assert [answer["error"]["code"] for answer in answers[:4]] == [-32700, -32601, -32022, -32602]
    assert answers[4]["result"]["protocolVersion"] == "2025-11-25"
    assert answers[6]["result"]["structuredContent"]["neighbors"] == [2**63 - 1]
