local problems = { "vertexCover", "independentSet", "connectedVertexCover", "coloring", "trianglePacking", "clique" }

local function choices_after(word)
  if not word then
    return vim.list_extend({ "pin", "unpin", "why", "stop" }, problems)
  elseif word == "pin" then
    return { "in", "out", "not" }
  end
  return vim.tbl_contains(problems, word) and { "best", "quick", "stable" } or {}
end

vim.api.nvim_create_user_command("Nearopt", function(command)
  local nearopt = require("nearopt")
  local word, rest = command.args:match("^%s*(%S+)%s*(.-)%s*$")
  rest = rest ~= "" and rest or nil
  if word == "stop" then
    nearopt.detach()
  elseif word == "pin" then
    nearopt.pin(rest)
  elseif word == "unpin" then
    nearopt.unpin()
  elseif word == "why" then
    nearopt.explain()
  else
    nearopt.attach(word, nil, rest)
  end
end, {
  nargs = "*",
  desc = "Solve the edge list in this buffer as it is edited",
  complete = function(start, line)
    return vim.tbl_filter(function(choice)
      return vim.startswith(choice, start)
    end, choices_after(line:match("^%s*%S+%s+(%S+)%s")))
  end,
})
