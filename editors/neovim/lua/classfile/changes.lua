--- Lists the classes in which two archives or folders differ.
local browse = require("classfile.browse")
local message = require("classfile.message")
local server = require("classfile.server")
local uris = require("classfile.uri")
local views = require("classfile.views")

local M = {}

local api = vim.api
local HIGHLIGHTS = { changed = "Changed", added = "Added", removed = "Removed" }

local function open(class)
  if class.state == "changed" then
    return views.diff(class.old, class.new)
  end
  vim.cmd("tab split")
  api.nvim_win_set_buf(0, vim.fn.bufadd(class.state == "added" and class.new or class.old))
end

local function list_buffer(name, classes)
  local lines, by_line = {}, {}
  for _, class in ipairs(classes) do
    table.insert(lines, vim.trim(("%-7s %s %s"):format(class.state, class.name, class.detail)))
    for _, member in ipairs(class.members) do
      by_line[#lines] = class
      table.insert(lines, "    " .. member)
    end
    by_line[#lines] = class
  end
  local buf = browse.scratch(name, lines)
  api.nvim_buf_call(buf, function()
    for state, group in pairs(HIGHLIGHTS) do
      vim.cmd(("syntax match %s /^ *%s/"):format(group, state))
    end
  end)
  vim.keymap.set("n", "<CR>", function()
    open(by_line[vim.fn.line(".")])
  end, { buffer = buf, desc = "Show the class's differences" })
  return buf
end

function M.list(old, new)
  local title = ("%s ↔ %s"):format(uris.label(old), uris.label(new))
  message.info("Comparing " .. title)
  server.request(0, "classfile/changes", { old = old, new = new }, function(result)
    if #result.classes == 0 then
      return message.info(title .. ": no class differs")
    end
    vim.cmd("normal! m'")
    api.nvim_set_current_buf(list_buffer("changes://" .. title, result.classes))
    vim.cmd.redraw()
    message.info(result.summary .. "; <CR> shows one")
  end)
end

return M
