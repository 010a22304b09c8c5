-- Shows a solution on the visible lines, and the daemon's diagnostics.

local api = vim.api
local marks = api.nvim_create_namespace("nearopt")
local faults = api.nvim_create_namespace("nearopt.faults")

-- Okabe and Ito's palette, for colour-blind readers, with the nearest of a terminal's 256 colours.
local palette = {
  { "#E69F00", 214 },
  { "#56B4E9", 74 },
  { "#009E73", 36 },
  { "#F0E442", 227 },
  { "#0072B2", 32 },
  { "#D55E00", 166 },
  { "#CC79A7", 175 },
  { "#999999", 246 },
}

local view = {}

function view.define_highlights()
  vim.cmd("highlight default link NearoptStatus Title")
  vim.cmd("highlight default link NearoptNote Comment")
  vim.cmd("highlight default NearoptReason gui=bold,underline cterm=bold,underline")
  for index, fill in ipairs(palette) do
    local command = "highlight default NearoptColor%d guifg=Black ctermfg=16 guibg=%s ctermbg=%d"
    vim.cmd(command:format(index - 1, fill[1], fill[2]))
  end
end

-- The byte of its line at which a position of the protocol stands.
local function column_of(buffer, position)
  local text = api.nvim_buf_get_lines(buffer, position.line, position.line + 1, false)[1] or ""
  if vim.fn.has("nvim-0.11") == 1 then
    return vim.str_byteindex(text, "utf-16", position.character, false)
  end
  local is_within, column = pcall(vim.str_byteindex, text, position.character, true)
  return is_within and column or #text
end

-- Turns the daemon's list of names into `{ name, from, to }` for each, by row from 0.
function view.names_by_row(buffer, found)
  local rows = {}
  for _, vertex in ipairs(found) do
    local first, last = vertex.range.start, vertex.range["end"]
    if first.line == last.line then
      rows[first.line] = rows[first.line] or {}
      local word = { name = vertex.name, from = column_of(buffer, first), to = column_of(buffer, last) }
      table.insert(rows[first.line], word)
    end
  end
  return rows
end

-- The first and last row, from 0, of each window on the buffer. A hidden buffer has its first row.
function view.visible_rows(buffer)
  local ranges = vim.tbl_map(function(window)
    return { vim.fn.line("w0", window) - 1, vim.fn.line("w$", window) - 1 }
  end, vim.fn.win_findbuf(buffer))
  return #ranges > 0 and ranges or { { 0, 0 } }
end

local function draw_line(buffer, row, line, solution)
  local notes = {}
  for side, word in ipairs(line) do
    local entry = solution.entries[word.name]
    notes[side] = (entry and entry.note or "-") .. (solution.pinned[word.name] and "!" or "")
    if solution.reason[word.name] then
      api.nvim_buf_set_extmark(buffer, marks, row, word.from, { end_col = word.to, hl_group = "NearoptReason" })
    end
    if entry then
      local group = "NearoptColor" .. entry.color % #palette
      api.nvim_buf_set_extmark(buffer, marks, row, word.from, { end_col = word.to, hl_group = group })
    end
  end
  if line[1] then
    api.nvim_buf_set_extmark(buffer, marks, row, 0, { virt_text = { { table.concat(notes, " "), "NearoptNote" } } })
  end
end

-- The first visible line with room for the status after its text, or else the top line.
local function line_with_room(buffer, window, top, bottom, status)
  local notes_width = 10
  local room = api.nvim_win_get_width(window) - vim.fn.getwininfo(window)[1].textoff - #status - notes_width
  for offset, text in ipairs(api.nvim_buf_get_lines(buffer, top - 1, bottom, false)) do
    if vim.fn.strdisplaywidth(text) <= room then
      return top - 1 + offset
    end
  end
  return top
end

-- `solution.entries` gives each vertex of the solution a `color` and a `note`.
function view.draw(buffer, names, solution)
  local status = solution.status
  api.nvim_buf_clear_namespace(buffer, marks, 0, -1)
  api.nvim_buf_set_var(buffer, "nearopt_status", status)
  vim.b[buffer].nearopt_rounding = solution.rounding
  local drawn, titled = {}, {}
  for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
    local top, bottom = vim.fn.line("w0", window), vim.fn.line("w$", window)
    for number = top, bottom do
      if not drawn[number] then
        drawn[number] = true
        draw_line(buffer, number - 1, names[number - 1] or {}, solution)
      end
    end
    local place = line_with_room(buffer, window, top, bottom, status)
    if not titled[place] then
      titled[place] = true
      local title = { virt_text = { { " " .. status, "NearoptStatus" } }, virt_text_pos = "right_align" }
      api.nvim_buf_set_extmark(buffer, marks, place - 1, 0, title)
    end
  end
end

-- Since 0.11, Neovim shows a diagnostic's text only if asked to. Ask, for our diagnostics alone,
-- unless the user has set up a way to show them.
local function show_diagnostic_text()
  local global, ours = vim.diagnostic.config(), vim.diagnostic.config(nil, faults)
  if not (global.virtual_text or global.virtual_lines) and ours.virtual_text == nil and not ours.virtual_lines then
    vim.diagnostic.config({ virtual_text = true }, faults)
  end
end

function view.diagnose(buffer, published)
  local diagnostics = vim.tbl_map(function(diagnostic)
    local first, last = diagnostic.range.start, diagnostic.range["end"]
    return {
      lnum = first.line,
      col = column_of(buffer, first),
      end_lnum = last.line,
      end_col = column_of(buffer, last),
      severity = diagnostic.severity,
      message = diagnostic.message,
      source = "nearopt",
    }
  end, published)
  show_diagnostic_text()
  vim.diagnostic.set(faults, buffer, diagnostics)
end

function view.clear(buffer)
  if api.nvim_buf_is_valid(buffer) then
    api.nvim_buf_clear_namespace(buffer, marks, 0, -1)
    vim.diagnostic.reset(faults, buffer)
    vim.b[buffer].nearopt_status = nil
    vim.b[buffer].nearopt_rounding = nil
  end
end

return view
