-- Run in a headless Neovim by clients/tests/test_neovim.py, which names a case in $CASE.

local api = vim.api
local cases = {}

-- What the user is told.
local complaints = {}
vim.notify = function(message)
  table.insert(complaints, message)
end

local function equal(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect({ actual = actual, expected = expected }))
end

local function eventually(get, expected)
  vim.wait(20000, function()
    return vim.deep_equal(get(), expected)
  end, 1)
  equal(get(), expected)
end

local function status()
  return vim.b.nearopt_status
end

local function daemons()
  return api.nvim_get_proc_children(vim.fn.getpid())
end

local function press(keys)
  api.nvim_feedkeys(api.nvim_replace_termcodes(keys, true, false, true), "ntx", false)
end

local function open(lines, problem)
  vim.cmd("enew")
  api.nvim_buf_set_lines(0, 0, -1, true, lines)
  vim.cmd("let &undolevels = &undolevels | Nearopt " .. (problem or ""))
end

-- By line number, the note that follows it on the screen.
local function notes()
  local found = {}
  for _, mark in ipairs(api.nvim_buf_get_extmarks(0, api.nvim_get_namespaces().nearopt, 0, -1, { details = true })) do
    local text = mark[4].virt_text
    if text and text[1][2] == "NearoptNote" then
      found[mark[2] + 1] = text[1][1]
    end
  end
  return found
end

local function bad_lines()
  return vim.tbl_map(function(diagnostic)
    return diagnostic.lnum + 1
  end, vim.diagnostic.get(0))
end

function cases.cover_follows_typing()
  open({ "hub a", "b hub" })
  eventually(notes, { "* -", "- *" })
  equal(status(), "cover 1, bound 1, optimal")
  press("Gob c<CR>d b<Esc>")
  eventually(notes, { "* -", "* *", "* -", "- *" })
  press("u")
  eventually(status, "cover 1, bound 1, optimal")
  press("ggdG")
  eventually(status, "cover 0, bound 0, optimal")
  press("u")
  eventually(notes, { "* -", "- *" })
end

function cases.every_problem_is_shown()
  open({ "a b", "b c", "c a", "c d", "x y" })
  for problem, expected in pairs({
    independentSet = "independent set 3, bound 3, optimal",
    connectedVertexCover = "connected cover 3, bound 3, optimal",
    coloring = "colours 3, bound 3, optimal",
  }) do
    vim.cmd("Nearopt " .. problem)
    eventually(status, expected)
  end
  vim.cmd("Nearopt trianglePacking")
  eventually(notes, { "0 0", "0 0", "0 0", "0 -", "- -" })
  press("ggddGod x<CR>d y<Esc>")
  eventually(notes, { "- -", "- -", "- 0", "0 0", "0 0", "0 0" })
end

function cases.the_vertex_under_the_cursor_is_pinned()
  open({ "hub a", "b hub", "# note" })
  eventually(notes, { "* -", "- *" })
  press("2G$:Nearopt pin out<CR>")
  eventually(notes, { "-! *", "* -!" })
  press("gg$:Nearopt pin out<CR>")
  eventually(function()
    return status():match("both are pinned out")
  end, "both are pinned out")
  press(":Nearopt pin 2<CR>G:Nearopt pin<CR>gg0:Nearopt unpin<CR>")
  eventually(notes, { "* -!", "- *" })
  equal(#complaints, 2)
  complaints = {}

  vim.cmd("Nearopt coloring stable")
  eventually(status, "colours 2, bound 2, optimal")
  local hub, leaf = notes()[1]:match("(%d) (%d)")
  press("gg0:Nearopt pin<CR>$:Nearopt pin not 0 1<CR>")
  eventually(notes, { hub .. "! 2!", leaf .. " " .. hub .. "!" })
end

function cases.the_reason_is_told_and_underlined()
  local function underlined()
    local marks = api.nvim_buf_get_extmarks(0, api.nvim_get_namespaces().nearopt, 0, -1, { details = true })
    return #vim.tbl_filter(function(mark)
      return mark[4].hl_group == "NearoptReason"
    end, marks)
  end
  open({ "a b", "b c", "c a", "x y" }, "coloring")
  vim.cmd("Nearopt why")
  eventually(underlined, 6)
  assert(complaints[1]:find("3 colours: a, b, c"))
  press("ggdd")
  eventually(underlined, 0)
end

function cases.bad_lines_are_diagnostics_and_end_all_claims()
  local good = { '"New York" Zürich', "# note", "", '"New York" Boston', "Boston Salem # far" }
  open(vim.list_extend(good, { "alone", "New York Boston" }))
  eventually(bad_lines, { 6, 7 })
  eventually(status, "cannot read line 6")
  press("GddA together<Esc>")
  eventually(bad_lines, {})
  eventually(status, "cover 3, bound 3, optimal")
  press("oalone<Esc>")
  eventually(status, "cannot read line 7")
  equal(notes(), {})
  api.nvim_buf_set_lines(0, -2, -1, true, { "caf\233 b" })
  eventually(function()
    return status():match("not UTF%-8")
  end, "not UTF-8")
  press("Gdd")
  eventually(status, "cover 3, bound 3, optimal")
end

-- The marked text on each line.
local function marked()
  local found = {}
  for _, mark in ipairs(api.nvim_buf_get_extmarks(0, api.nvim_get_namespaces().nearopt, 0, -1, { details = true })) do
    if (mark[4].hl_group or ""):find("^NearoptColor") then
      found[mark[2] + 1] = vim.fn.getline(mark[2] + 1):sub(mark[3] + 1, mark[4].end_col)
    end
  end
  return found
end

function cases.names_of_any_kind_are_marked()
  local hub, leaf = "12345678901234567", "12345678901234568"
  open({ "𝔵é 𝔵ü", "𝔵ü 1", "1 7", "7 2", "7 3", "𝔵ü 4", leaf .. " " .. hub, hub .. " 5" })
  eventually(marked, { "𝔵ü", "𝔵ü", "7", "7", "7", "𝔵ü", hub, hub })
  press("G0:Nearopt pin<CR>")
  eventually(function()
    return notes()[7]
  end, "- *!")
end

function cases.files_are_read_as_the_command_reads_them()
  vim.cmd("edit clients/snakemake/graphs/wards.dot | Nearopt coloring")
  eventually(status, "colours 3, bound 3, optimal")
  local folder = vim.fn.tempname()
  vim.fn.mkdir(folder)
  vim.fn.writefile(vim.fn.readfile("examples/enrolments.csv"), folder .. "/enrolments.csv")
  vim.cmd("edit " .. folder .. "/enrolments.csv | Nearopt coloring")
  eventually(status, "cannot read line 1")
  vim.b.nearopt_options = { layout = "memberships" }
  vim.cmd("Nearopt coloring")
  eventually(status, "colours 3, bound 3, optimal")
  vim.b.nearopt_options = nil
  vim.cmd("Nearopt independentSet")
  eventually(status, "cannot read line 1")
  local job = { "[[job]]", 'graph = "enrolments.csv"', 'layout = "memberships"', 'problem = "coloring"' }
  vim.fn.writefile(job, folder .. "/nearopt.toml")
  eventually(status, "independent set 3, bound 3, optimal")
end

function cases.buffers_that_share_a_daemon_stay_apart()
  open({ "x y" })
  open({ "hub a", "b hub" })
  eventually(notes, { "* -", "- *" })
  press("gg0:Nearopt pin out<CR>")
  eventually(notes, { "-! *", "* -!" })
  vim.cmd("Nearopt")
  eventually(notes, { "* -", "- *" })
  press("Goc d<Esc>")
  eventually(status, "cover 2, bound 2, optimal")
  equal({ #daemons(), complaints }, { 1, {} })
end

function cases.diagnostics_show_their_text_unless_turned_off()
  local function shown_texts()
    local count = 0
    -- Neovim 0.7 shows diagnostics in namespaces that have no name, so go by number.
    for namespace = 1, api.nvim_create_namespace("") do
      local _, marks = pcall(api.nvim_buf_get_extmarks, 0, namespace, 0, -1, { details = true })
      count = count + select(2, vim.inspect(marks):gsub("an edge needs two ends", ""))
    end
    return count
  end
  local global = vim.deepcopy(vim.diagnostic.config().virtual_text)
  open({ "a b", "alone" })
  eventually(shown_texts, 1)
  equal(vim.diagnostic.config().virtual_text, global)
  vim.diagnostic.config({ virtual_text = false }, api.nvim_create_namespace("nearopt.faults"))
  open({ "a b", "alone" })
  eventually(bad_lines, { 2 })
  equal(shown_texts(), 0)
end

-- Random edits of every kind, against a cover found by brute force from the buffer's text.
function cases.random_edits_match_brute_force()
  local function least_cover()
    local edges, least = {}, 6
    for _, text in ipairs(api.nvim_buf_get_lines(0, 0, -1, true)) do
      local u, v = text:match("^ *v(%d) +v(%d) *$")
      if not u and text:find("%S") then
        return nil
      elseif u ~= v then
        table.insert(edges, 2 ^ u + 2 ^ v)
      end
    end
    for set = 0, 63 do
      local size, covers = 0, true
      for vertex = 0, 5 do
        size = size + bit.band(bit.rshift(set, vertex), 1)
      end
      for _, edge in ipairs(edges) do
        covers = covers and bit.band(edge, set) ~= 0
      end
      least = covers and math.min(least, size) or least
    end
    return least
  end
  local edits = { "oE<Esc>", "OE<CR>E<Esc>", "oE<CR>E<CR>E<Esc>", "ccE<Esc>", "dd", "yyp", "ddp", "J", "u", "u<C-R>" }
  vim.list_extend(edits, { "0elr<CR>", "3dd", ":sort<CR>", ":g/v0/d<CR>", ":s/v1/v2/e<CR>", "dGu", ":%d<CR>u" })
  math.randomseed(5)
  open({})
  for _ = 1, 300 do
    for _ = 1, math.random(3) do
      local keys = edits[math.random(#edits)]:gsub("E%f[<]", function()
        return ("v%d v%d"):format(math.random(0, 5), math.random(0, 5))
      end)
      pcall(press, math.random(api.nvim_buf_line_count(0)) .. "G" .. keys)
    end
    vim.wait(1)
    if not least_cover() then
      vim.cmd([[silent vglobal/^ *v\d \+v\d *$/delete]])
    end
    vim.wait(1)
    eventually(function()
      return (status() or ""):match("^cover (%d+)")
    end, tostring(least_cover()))
  end
  equal(complaints, {})
end

function cases.a_reloaded_file_is_followed()
  local file = vim.fn.tempname()
  vim.fn.writefile({ "a b" }, file)
  vim.cmd("edit " .. file .. " | Nearopt")
  eventually(status, "cover 1, bound 1, optimal")
  vim.fn.writefile({ "c d", "e f" }, file)
  vim.cmd("edit!")
  eventually(status, "cover 2, bound 2, optimal")
  press("og h<Esc>")
  eventually(status, "cover 3, bound 3, optimal")
end

function cases.the_daemon_ends_with_the_last_buffer()
  open({ "a b" })
  local first = api.nvim_get_current_buf()
  open({ "a b", "c d", "c d" })
  eventually(status, "cover 2, bound 2, optimal")
  vim.cmd("Nearopt stop")
  equal({ status(), notes(), bad_lines(), #daemons() }, { nil, {}, {}, 1 })
  vim.cmd("bwipeout! " .. first)
  eventually(daemons, {})
  equal(complaints, {})
end

function cases.failures_are_explained()
  open({ "a b" }, "colouring")
  assert(complaints[1]:find("choose from .*coloring"))
  vim.g.nearopt_bin = "no-such-program"
  vim.cmd("Nearopt")
  assert(complaints[2]:find("put it on PATH"))
  vim.g.nearopt_bin = nil
  vim.cmd("Nearopt")
  eventually(status, "cover 1, bound 1, optimal")
  vim.loop.kill(daemons()[1], "sigkill")
  eventually(status, nil)
  assert(complaints[3]:find("has died"))
  vim.cmd("Nearopt")
  eventually(status, "cover 1, bound 1, optimal")
end

local passed, failure = xpcall(cases[vim.env.CASE], debug.traceback)
-- An error in a callback does not reach us, but does reach the messages.
local messages = vim.fn.execute("messages")
if not passed or messages:lower():find("error") then
  io.stderr:write(tostring(failure), messages, "\n")
  vim.cmd("cquit")
end
vim.cmd("qall!")
