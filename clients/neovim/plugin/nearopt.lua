local choices = { "vertexCover", "independentSet", "connectedVertexCover", "coloring", "trianglePacking", "stop" }

vim.api.nvim_create_user_command("Nearopt", function(command)
  if command.args == "stop" then
    require("nearopt").detach()
  else
    require("nearopt").attach(command.args ~= "" and command.args or nil)
  end
end, {
  nargs = "?",
  desc = "Solve the edge list in this buffer as it is edited",
  complete = function(start)
    return vim.tbl_filter(function(choice)
      return vim.startswith(choice, start)
    end, choices)
  end,
})
