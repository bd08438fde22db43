--- Puts the rows of a search or of an explained stack trace into the quickfix list.
local server = require("classfile.server")
local uris = require("classfile.uri")

local M = {}

local TYPES = { cause = "E", note = "N" }

--- Ask about the working directory's project: a log may lie anywhere, and says nothing of that.
function M.request(method, params, on_rows)
  local unnamed = vim.api.nvim_create_buf(false, true)
  server.request(unnamed, method, params, function(result)
    on_rows(result.rows)
  end)
  vim.api.nvim_buf_delete(unnamed, {})
end

function M.has_place(row)
  return type(row.location) == "table"
end

function M.show(title, rows)
  local items = vim.tbl_map(function(row)
    if not M.has_place(row) then
      return { text = row.text, valid = 0 }
    end
    local uri = row.location.uri
    return {
      filename = uris.buffer_name(uri),
      module = vim.fs.basename(uris.to_path(uri)),
      lnum = row.location.range.start.line + 1,
      type = TYPES[row.kind],
      text = row.text,
    }
  end, rows)
  vim.fn.setqflist({}, " ", { title = title, items = items })
  vim.cmd("botright copen | redraw")
end

return M
