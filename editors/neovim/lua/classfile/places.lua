--- Keeps the cursor, the view and the marks on their member and instruction when a class changes.
local server = require("classfile.server")

local M = {}

local api = vim.api

--- By buffer out of sight: the line that it was left on, and where that has gone since.
local returns = {}

--- Ask where lines of the text fetched before have gone. Here they count from 1.
local function moved(buf, lines, done)
  local params = { uri = vim.uri_from_bufnr(buf), lines = {} }
  for at, line in ipairs(lines) do
    params.lines[at] = line - 1
  end
  local tick = vim.b[buf].changedtick
  server.request_quietly("classfile/movedLines", params, function(result)
    if api.nvim_buf_is_loaded(buf) and vim.b[buf].changedtick == tick then
      local new = {}
      for at, line in ipairs(lines) do
        new[line] = math.min(result.lines[at] + 1, api.nvim_buf_line_count(buf))
      end
      done(new)
    end
  end)
end

--- Run `change`, which replaces the text of the buffer.
function M.keep(buf, change)
  local was_empty = api.nvim_buf_line_count(buf) == 1
  local views, marks, lines = {}, {}, {}
  for _, win in ipairs(vim.fn.win_findbuf(buf)) do
    views[win] = api.nvim_win_call(win, vim.fn.winsaveview)
    vim.list_extend(lines, { views[win].lnum, views[win].topline })
  end
  for _, mark in ipairs(vim.fn.getmarklist(buf)) do
    if mark.mark:match("^'%l$") then
      marks[mark.mark:sub(2)] = mark.pos
      table.insert(lines, mark.pos[2])
    end
  end
  -- A buffer out of sight has a line to which it returns.
  local left = next(views) == nil and vim.fn.getbufinfo(buf)[1].lnum or 0
  local hidden = left > 0 and returns[buf] and returns[buf].line or left
  if hidden > 0 then
    table.insert(lines, hidden)
  end

  change()
  for win, view in pairs(views) do
    api.nvim_win_call(win, function()
      vim.fn.winrestview(view)
      view.held = vim.fn.line(".")
    end)
  end
  if was_empty or #lines == 0 then
    return
  end
  moved(buf, lines, function(new)
    for name, place in pairs(marks) do
      api.nvim_buf_set_mark(buf, name, new[place[2]], place[3] - 1, {})
    end
    for win, view in pairs(views) do
      local there = api.nvim_win_is_valid(win) and api.nvim_win_get_buf(win) == buf
      if there and api.nvim_win_get_cursor(win)[1] == view.held then
        api.nvim_win_call(win, function()
          vim.fn.winrestview({ lnum = new[view.lnum], topline = new[view.topline], col = view.col })
        end)
      end
    end
    if hidden > 0 then
      returns[buf] = { left = left, line = new[hidden] }
    end
  end)
end

--- Call when a buffer comes into a window. Neovim sets the cursor later, and a jump later still.
function M.enter(buf)
  local place, win = returns[buf], api.nvim_get_current_win()
  returns[buf] = nil
  vim.schedule(function()
    if place and win == api.nvim_get_current_win() and buf == api.nvim_get_current_buf() then
      if vim.fn.line(".") == math.min(place.left, vim.fn.line("$")) then
        vim.fn.cursor(place.line, vim.fn.col("."))
      end
    end
  end)
end

return M
