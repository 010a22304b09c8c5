-- Shows the solution of a buffer's graph, and updates it on each edit. The daemon reads the text,
-- and says where the names are.

local Solution = require("nearopt.solution")
local connect = require("nearopt.daemon")
local pins = require("nearopt.pins")
local view = require("nearopt.view")
local api = vim.api

local PARSE_ERROR = -32700

local nearopt = {}
-- The state of each attached buffer. Its `version` rises with each edit, and `names` has the
-- vertices of the visible lines, by row from 0. While it cannot be read, `fault` says why.
local documents = {}

local function show_error(message)
  vim.notify("nearopt: " .. message, vim.log.levels.ERROR)
end

local function is_attached(document)
  return documents[document.buffer] == document and api.nvim_buf_is_loaded(document.buffer)
end

local function draw(document)
  if not is_attached(document) then
    return
  elseif document.fault then
    view.draw(document.buffer, {}, Solution.new(document.fault))
  elseif document.names_version == document.version then
    view.draw(document.buffer, document.names, document.solution)
  end
end

-- By default, a refusal is shown as an error.
local function request(document, method, params, on_result, on_failure)
  document.daemon.request(method, params, function(failure, result)
    if is_attached(document) and failure then
      (on_failure or show_error)(failure.message, failure.code)
    elseif is_attached(document) and on_result then
      on_result(result)
    end
  end)
end

local function with_task(document, params)
  return vim.tbl_extend("error", document.task, { graph = document.uri }, params)
end

local function request_names(document, first_row, last_row, ...)
  local range = { start = { line = first_row, character = 0 }, ["end"] = { line = last_row + 1, character = 0 } }
  request(document, "nearopt/vertices", { textDocument = { uri = document.uri }, range = range }, ...)
end

local function watch(document)
  document.is_watched = true
  request(document, "graph/watch", with_task(document, {}), function(result)
    document.solution:apply(result)
    draw(document)
  end, function(message)
    document.is_watched, document.solution = false, Solution.new(message)
    draw(document)
  end)
end

-- Lua rounds an id of over 15 digits, so the watch cannot tell such vertices apart.
local function ask_about_long_numbers(document, found)
  for _, vertex in ipairs(found) do
    if #vertex.name > 15 and vertex.name:find("^%-?%d+$") then
      local params = with_task(document, { id = vertex.name })
      params.repair = nil
      request(document, "graph/vertex", params, function(result)
        document.solution:set_vertex(vertex.name, result)
        draw(document)
      end, function() end)
    end
  end
end

-- Asks for all that the screen shows. An answer about an earlier text is dropped.
local function refresh(document)
  local version = document.version
  if not is_attached(document) or document.read_version ~= version then
    return
  end
  local function on_names(found)
    if document.version == version then
      local names = document.names_version == version and document.names or {}
      document.names = vim.tbl_extend("force", names, view.names_by_row(document.buffer, found))
      document.names_version, document.fault = version, nil
      if not document.is_watched then
        watch(document)
      end
      ask_about_long_numbers(document, found)
      draw(document)
    end
  end
  local function on_fault(message)
    if document.version == version then
      document.fault = "cannot read " .. (message:match("line %d+") or "the graph: " .. message)
      draw(document)
    end
  end
  request(document, "graph/pins", { graph = document.uri, problem = document.task.problem }, function(result)
    document.solution:set_pins(result.pins)
    draw(document)
  end, function() end)
  for _, rows in ipairs(view.visible_rows(document.buffer)) do
    request_names(document, rows[1], rows[2], on_names, on_fault)
  end
end

local function send_text(document)
  local version = document.version
  if not is_attached(document) or document.sent_version == version then
    return
  end
  document.sent_version = version
  local text = table.concat(api.nvim_buf_get_lines(document.buffer, 0, -1, true), "\n") .. "\n"
  local item = { uri = document.uri, version = version, languageId = "", text = text }
  -- Opening it again replaces its text. It goes as a request, so that a refusal is heard.
  request(document, "textDocument/didOpen", { textDocument = item }, function()
    document.read_version = version
    refresh(document)
  end, function(message, code)
    local advice = "the buffer is not UTF-8; reopen the file with :edit ++enc=ENCODING"
    document.fault = code == PARSE_ERROR and advice or message
    draw(document)
  end)
end

local function follow_edits(document)
  local function note_edit()
    document.version = document.version + 1
    vim.schedule(function()
      send_text(document)
    end)
    return documents[document.buffer] ~= document
  end
  api.nvim_buf_attach(document.buffer, false, {
    on_lines = note_edit,
    on_reload = note_edit,
    -- Both `:edit` and closing detach a buffer. After `:edit` it is still loaded, so attach again.
    on_detach = function()
      note_edit()
      vim.schedule(function()
        if is_attached(document) then
          follow_edits(document)
        elseif documents[document.buffer] == document then
          nearopt.detach(document.buffer)
        end
      end)
    end,
  })
end

local function on_notification(document, method, params)
  if not is_attached(document) then
    return
  elseif method == "solution/changed" then
    document.solution:apply(params)
  elseif method == "solution/failed" then
    document.solution.status = params.error.message
  elseif method == "watch/ended" then
    document.is_watched, document.solution = false, Solution.new()
  elseif method == "textDocument/publishDiagnostics" and params.version == document.version then
    view.diagnose(document.buffer, params.diagnostics)
  end
  -- The cause may be in another file of its job.
  refresh(document)
end

local function refresh_when_the_view_changes()
  local group = api.nvim_create_augroup("nearopt", { clear = true })
  api.nvim_create_autocmd({ "WinScrolled", "BufWinEnter", "VimResized" }, {
    group = group,
    callback = vim.schedule_wrap(function()
      for _, document in pairs(documents) do
        refresh(document)
      end
    end),
  })
  api.nvim_create_autocmd("ColorScheme", { group = group, callback = view.define_highlights })
  view.define_highlights()
end

--- Follows `problem` (by default "vertexCover") in `buffer` (by default the current one).
--- `repair` is "best" (the default), "quick" or "stable".
function nearopt.attach(problem, buffer, repair)
  problem = problem or "vertexCover"
  if not Solution.titles[problem] then
    local problems = table.concat(vim.fn.sort(vim.tbl_keys(Solution.titles)), ", ")
    return show_error(("%s is not a problem; choose from %s"):format(problem, problems))
  elseif not vim.tbl_contains({ "best", "quick", "stable" }, repair or "best") then
    return show_error(("%s is not a repair; choose from best, quick, stable"):format(repair))
  end
  buffer = (buffer or 0) == 0 and api.nvim_get_current_buf() or buffer
  nearopt.detach(buffer)
  vim.fn.bufload(buffer)
  -- Half-typed lines often leave the graph disconnected.
  local per_component = problem == "connectedVertexCover" or nil
  local document = {
    buffer = buffer,
    uri = api.nvim_buf_get_name(buffer) == "" and "untitled:" .. buffer or vim.uri_from_bufnr(buffer),
    task = { problem = problem, perComponent = per_component, repair = repair },
    solution = Solution.new(),
    version = 1,
  }
  local reading = vim.b[buffer].nearopt_options or vim.g.nearopt_options or {}
  local solving = { problem = problem, ["per-component"] = per_component, repair = repair }
  local daemon, reason = connect(vim.tbl_extend("keep", solving, reading), document.uri, function(...)
    on_notification(document, ...)
  end, function()
    nearopt.detach(buffer)
  end)
  if not daemon then
    return show_error(reason)
  end
  document.daemon, documents[buffer] = daemon, document
  refresh_when_the_view_changes()
  send_text(document)
  follow_edits(document)
end

-- The current buffer's document, with its edits sent; or else nil, after an error message.
local function current_document()
  local document = documents[api.nvim_get_current_buf()]
  if not document then
    return show_error("this buffer is not followed; run :Nearopt first")
  end
  send_text(document)
  return document
end

--- Says why no solution beats the bound, and underlines the vertices that show it until a change.
function nearopt.explain()
  local document = current_document()
  if not document then
    return
  end
  request(document, "graph/solve", with_task(document, { explain = true }), function(result)
    document.solution:explain(result)
    draw(document)
    vim.notify("nearopt: " .. result.reason.message)
  end)
end

-- `fields_for` gives the fields of the change for a document and a vertex, or nil.
local function change_pin(op, fields_for)
  local document = current_document()
  if not document then
    return
  end
  local row, column = unpack(api.nvim_win_get_cursor(0))
  request_names(document, row - 1, row - 1, function(found)
    local id = pins.name_at(view.names_by_row(document.buffer, found)[row - 1] or {}, column)
    local fields = id and fields_for(document, id)
    if not id then
      return show_error("there is no vertex on this line")
    elseif not fields then
      return show_error("a pin is in, out, a colour, or as in: not 0 4")
    end
    local change = vim.tbl_extend("error", { op = op, problem = document.task.problem, id = id }, fields)
    request(document, "graph/mutate", { graph = document.uri, changes = { change } }, function()
      refresh(document)
    end)
  end)
end

--- Pins the vertex under the cursor: "in", "out", "2" or "not 0 4". By default it stays as it is.
function nearopt.pin(text)
  change_pin("pin", function(document, id)
    return pins.fields(document.task.problem, text, document.solution.entries[id])
  end)
end

--- Frees the vertex under the cursor.
function nearopt.unpin()
  change_pin("unpin", function()
    return {}
  end)
end

--- Stops following `buffer` (by default the current one). A daemon ends with its last buffer.
function nearopt.detach(buffer)
  local document = documents[(buffer or 0) == 0 and api.nvim_get_current_buf() or buffer]
  if not document then
    return
  end
  documents[document.buffer] = nil
  view.clear(document.buffer)
  document.daemon.close()
  if not next(documents) then
    api.nvim_del_augroup_by_name("nearopt")
  end
end

return nearopt
