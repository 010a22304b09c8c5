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

function Solution.new()
  local solution = { entries = {}, pinned = {}, reason = {}, status = "solving", free_numbers = {}, numbers_used = 0 }
  return setmetatable(solution, Solution)
end

function Solution:add(item)
  if type(item) == "string" then
    self.entries[item] = { color = 0, note = "*" }
  elseif #item == 2 then
    self.entries[item[1]] = { color = item[2], note = tostring(item[2]) }
  else
    -- A triangle keeps its number for as long as it lasts.
    local number = table.remove(self.free_numbers) or self.numbers_used
    self.numbers_used = math.max(self.numbers_used, number + 1)
    for _, corner in ipairs(item) do
      self.entries[corner] = { color = number, note = tostring(number) }
    end
  end
end

function Solution:remove(item)
  if type(item) == "string" then
    self.entries[item] = nil
  else
    table.insert(self.free_numbers, self.entries[item[1]].color)
    for _, corner in ipairs(item) do
      self.entries[corner] = nil
    end
  end
end

function Solution:explain(result)
  self.reason, self.reason_version = {}, result.version
  for _, id in ipairs(result.reason.vertices) do
    self.reason[id] = true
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
