#!/usr/bin/env bash
# Places monitors so that every link of a network has one at an end: as cheaply as possible, and
# then as few as possible that can also reach one another.
set -euo pipefail

network=${1:?usage: monitors.sh NETWORK.json}

jq --compact-output '
  def request($id; $method; $params): {jsonrpc: "2.0", id: $id, method: $method, params: ({graph: "net"} + $params)};
  request("load"; "graph/load"; {edges: .links, vertices: (.costs | to_entries | map({id: .key, weight: .value}))}),
  request("cheapest"; "graph/solve"; {problem: "vertexCover", timeLimitMs: 1000}),
  request("connected"; "graph/solve"; {problem: "connectedVertexCover", timeLimitMs: 1000})
' <"$network" |
  nearopt serve |
  jq --raw-output --slurp '
    (first(.[].error // empty) | "\(.message)\n" | halt_error(1)),
    (map(select(.id != "load")) | sort_by(.id)[] | .id as $id | .result
      | "\($id): \(.value) (at least \(.bound)) at \(.solution.vertices | sort | join(", "))")
  '
