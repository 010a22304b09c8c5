-- Turns the cursor's place and the words after `:Nearopt pin` into a pin of the protocol.

local pins = {}

-- Of a line's names, the one at `column`, or else the nearest one before it, or else the first.
function pins.name_at(words, column)
  local found = words[1]
  for _, word in ipairs(words) do
    found = word.from <= column and word or found
  end
  return found and found.name
end

-- The pin's fields for `text`, or nil if it is no pin. With no text, the pin holds the vertex as
-- `entry`, its part of the solution, has it.
function pins.fields(problem, text, entry)
  if not text then
    return problem == "coloring" and { color = entry and entry.color } or { ["in"] = entry ~= nil }
  elseif text == "in" or text == "out" then
    return { ["in"] = text == "in" }
  elseif text:find("^%d+$") then
    return { color = tonumber(text) }
  elseif text:find("^not %s*%d[%d ]*$") then
    return { avoid = vim.tbl_map(tonumber, vim.split(text:sub(5), " +", { trimempty = true })) }
  end
end

return pins
