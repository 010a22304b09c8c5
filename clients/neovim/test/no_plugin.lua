-- From a late enrolment to a mended timetable, with only Neovim's own client of the language server.
-- It runs in a folder with the files of docs/editors.md and examples/enrolments.csv.

local function await(what, condition)
  assert(vim.wait(60000, condition, 10), "gave up waiting until " .. what)
end

local function lines(buffer)
  return vim.api.nvim_buf_get_lines(buffer, 0, -1, true)
end

local function open(file)
  vim.cmd.edit(file)
  local buffer = vim.api.nvim_get_current_buf()
  await("the server attaches", function()
    return #vim.lsp.get_clients({ bufnr = buffer }) == 1
  end)
  return buffer
end

local function act(title)
  vim.lsp.buf.code_action({
    apply = true,
    filter = function(action)
      return vim.startswith(action.title, title)
    end,
  })
end

local function periods(buffer)
  local by_exam = {}
  for number, line in ipairs(lines(buffer)) do
    local exam, period = line:match("^(%w+),(%d+)$")
    if exam then
      by_exam[exam] = { period = period, line = number }
    end
  end
  return by_exam
end

local function assert_no_clash(enrolments, plan)
  local by_exam, busy = periods(plan), {}
  for _, row in ipairs(vim.list_slice(lines(enrolments), 2)) do
    local student, exam = row:match("^(.*),(.*)$")
    local sitting = student .. " in " .. by_exam[exam].period
    assert(not busy[sitting], sitting .. " has two exams")
    busy[sitting] = true
  end
end

local function story()
  local enrolments = open("enrolments.csv")
  act("Solve, and write periods.csv")
  local plan = vim.fn.bufadd("periods.csv")
  await("the plan is written", function()
    return periods(plan).Algebra ~= nil
  end)
  assert_no_clash(enrolments, plan)
  local before = periods(plan)

  local other = vim.iter(vim.spairs(before)):find(function(exam, row)
    return exam ~= "Algebra" and row.period == before.Algebra.period
  end)
  vim.cmd.normal(("GoZoë 🎓,Algebra\rZoë 🎓,%s"):format(other))
  await("the clash is underlined", function()
    return #vim.diagnostic.get(plan) == 2
  end)
  local clash = vim.diagnostic.get(plan)[1]
  assert(clash.lnum + 1 == before.Algebra.line and clash.message:find("Zoë 🎓", 1, true), clash.message)
  local cause = vim.diagnostic.get(enrolments)[1]
  assert(cause.end_col == #"Zoë 🎓,Algebra", vim.inspect(cause))

  vim.cmd.vsplit()
  open("periods.csv")
  vim.cmd.write()
  local written = lines(plan)
  -- In a script, nothing else ends an undo block.
  vim.cmd("let &undolevels = &undolevels")
  vim.api.nvim_win_set_cursor(0, { before.Algebra.line, 0 })
  act("Mend")
  await("the clash is gone", function()
    return #vim.diagnostic.get() == 0
  end)
  assert_no_clash(enrolments, plan)
  local moved = vim.iter(periods(plan)):filter(function(exam, row)
    return row.period ~= before[exam].period
  end)
  assert(#moved:totable() == 1)

  vim.lsp.inlay_hint.enable(true, { bufnr = enrolments })
  await("the hints show the plan", function()
    local hint = vim.lsp.inlay_hint.get({ bufnr = enrolments })[1]
    return hint and hint.inlay_hint.label == periods(plan).Algebra.period
  end)

  vim.cmd.undo()
  assert(vim.deep_equal(lines(plan), written))
  await("the clash is back", function()
    return #vim.diagnostic.get(plan) == 2
  end)
end

local succeeded, failure = xpcall(story, debug.traceback)
if not succeeded then
  io.stderr:write(failure, "\n")
end
vim.cmd(succeeded and "qall!" or "cquit")
