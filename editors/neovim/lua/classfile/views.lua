--- Moves between the views of a class: listing, bytes, source, and its differences from another.
local buffer = require("classfile.buffer")
local message = require("classfile.message")
local server = require("classfile.server")
local uris = require("classfile.uri")

local M = {}

local api = vim.api

--- Ask about the cursor's place, and handle the answer in the window that asked.
local function ask_at_cursor(method, on_result)
  local win = api.nvim_get_current_win()
  local client = server.client()
  local params = vim.lsp.util.make_position_params(win, client and client.offset_encoding or "utf-8")
  server.request(0, method, params, function(...)
    if api.nvim_win_is_valid(win) then
      api.nvim_set_current_win(win)
      on_result(...)
    end
  end)
end

--- Enter the window that shows `uri`, or else another whose buffer suits, or else a new one.
local function enter_window_beside(uri, suits, modifiers)
  local name, found = uris.buffer_name(uri), nil
  for _, win in ipairs(api.nvim_tabpage_list_wins(0)) do
    local buf = api.nvim_win_get_buf(win)
    if win ~= api.nvim_get_current_win() and vim.fn.win_gettype(win) == "" then
      found = api.nvim_buf_get_name(buf) == name and win or found or suits(buf) and win
    end
  end
  if found and modifiers == "" then
    api.nvim_set_current_win(found)
  else
    vim.cmd((modifiers == "" and "rightbelow vertical" or modifiers) .. " split")
  end
end

local function show_beside(method, suits, modifiers)
  ask_at_cursor(method, function(result, client)
    if result.location then
      enter_window_beside(result.location.uri, suits, modifiers)
      buffer.show(result.location, client)
      vim.cmd("normal! zz")
      vim.cmd.redraw()
    end
    if result.message then
      message.warn(result.message)
    end
  end)
end

function M.bytecode(modifiers)
  show_beside("classfile/bytecodeLocation", function(buf)
    return vim.bo[buf].filetype == "classfile"
  end, modifiers)
end

function M.source(modifiers)
  show_beside("classfile/sourceLocation", function(buf)
    return vim.list_contains({ "java", "kotlin", "scala", "groovy" }, vim.bo[buf].filetype)
  end, modifiers)
end

function M.bytes(modifiers)
  ask_at_cursor("classfile/otherView", function(location, client)
    if not location then
      return message.warn("This text has no other view")
    end
    if modifiers ~= "" then
      vim.cmd(modifiers .. " split")
    end
    buffer.show(location, client)
  end)
end

--- Show two classes side by side in a new tab page, in the text that `classfile diff` compares.
function M.diff(old, new)
  for index, uri in ipairs({ old, new }) do
    vim.cmd(index == 1 and "tab split" or "rightbelow vsplit")
    api.nvim_win_set_buf(0, vim.fn.bufadd(uris.with_view(uri, "normalized")))
  end
  for _, win in ipairs(api.nvim_tabpage_list_wins(0)) do
    api.nvim_win_call(win, vim.cmd.diffthis)
  end
end

return M
