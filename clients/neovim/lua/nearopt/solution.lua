-- A copy of the watched solution, updated by the daemon's deltas.

local titles = {
  vertexCover = "cover",
  independentSet = "independent set",
  connectedVertexCover = "connected cover",
  coloring = "colours",
  trianglePacking = "triangles",
  clique = "clique",
}

local Solution = { titles = titles }
Solution.__index = Solution

-- An id may come as a number. A long one may have been rounded, so it must match no name in the text.
local function name_of(id)
  return type(id) == "number" and math.abs(id) < 1e15 and ("%.0f"):format(id) or id
end

function Solution.new(status)
  local solution = { entries = {}, pinned = {}, reason = {}, free_numbers = {}, numbers_used = 0 }
  solution.status = status or "solving"
  return setmetatable(solution, Solution)
end

function Solution:add(item)
  if type(item) ~= "table" then
    self.entries[name_of(item)] = { color = 0, note = "*" }
  elseif #item == 2 then
    self.entries[name_of(item[1])] = { color = item[2], note = tostring(item[2]) }
  else
    -- A triangle keeps its number for as long as it lasts.
    local number = table.remove(self.free_numbers) or self.numbers_used
    self.numbers_used = math.max(self.numbers_used, number + 1)
    for _, corner in ipairs(item) do
      self.entries[name_of(corner)] = { color = number, note = tostring(number) }
    end
  end
end

function Solution:remove(item)
  if type(item) ~= "table" then
    self.entries[name_of(item)] = nil
  else
    local entry = self.entries[name_of(item[1])]
    self.free_numbers[#self.free_numbers + 1] = entry and entry.color
    for _, corner in ipairs(item) do
      self.entries[name_of(corner)] = nil
    end
  end
end

-- Takes the result of `graph/vertex`.
function Solution:set_vertex(name, vertex)
  local entry = { color = vertex.color or 0, note = tostring(vertex.color or "*") }
  self.entries[name], self.pinned[name] = (vertex.color or vertex.chosen) and entry or nil, vertex.pin ~= nil
end

function Solution:set_pins(changes)
  self.pinned = {}
  for _, change in ipairs(changes) do
    self.pinned[name_of(change.id)] = true
  end
end

function Solution:explain(result)
  self.reason, self.reason_version = {}, result.version
  for _, id in ipairs(result.reason.vertices) do
    self.reason[name_of(id)] = true
  end
end

function Solution:apply(result)
  if result.version ~= self.reason_version then
    self.reason = {}
  end
  local whole = result.solution
  local delta = result.delta or { removed = {}, added = whole.vertices or whole.colors or whole.triangles }
  for _, item in ipairs(delta.removed) do
    self:remove(item)
  end
  for _, item in ipairs(delta.added) do
    self:add(item)
  end
  local status = "%s %.15g, bound %.15g" .. (result.optimal and ", optimal" or "")
  self.status = status:format(titles[result.problem], result.value, result.bound)
  self.rounding = result.rounding
  if self.rounding then
    self.status = ("%s (weights rounded, error at most %g)"):format(self.status, self.rounding.maxError)
  end
end

return Solution
