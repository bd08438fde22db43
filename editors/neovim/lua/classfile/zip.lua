--- Leads from Neovim's zip browser to the listing.
local buffer = require("classfile.buffer")
local uris = require("classfile.uri")

local M = {}

local api = vim.api

--- Turn the buffer `zipfile://ARCHIVE::ENTRY` into that of `classfile://ARCHIVE!/ENTRY`.
function M.read(buf)
  local archive, entry = api.nvim_buf_get_name(buf):match("^zipfile://(.-)::(.*)$")
  local uri = uris.from_path(archive) .. "!/" .. vim.uri_encode(entry)
  -- The zip plugin has read the raw bytes already, and would write them back.
  buffer.protect(buf)

  local twin = vim.fn.bufexists(uri) == 1 and vim.fn.bufadd(uri)
  if not twin then
    vim.cmd.file({ vim.fn.fnameescape(uri), mods = { keepalt = true, silent = true } })
    return buffer.read(buf)
  end
  -- A window cannot change its buffer while that is being read.
  vim.bo[buf].bufhidden = "wipe"
  vim.schedule(function()
    vim.bo[twin].buflisted = true
    for _, win in ipairs(vim.fn.win_findbuf(buf)) do
      api.nvim_win_set_buf(win, twin)
    end
  end)
end

return M
