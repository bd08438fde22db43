--- Checks a class, folder or archive into the quickfix list.
local message = require("classfile.message")
local server = require("classfile.server")
local uris = require("classfile.uri")

local M = {}

local TYPES = { "E", "W", "I", "N" }

local function items_of(files)
  local items = {}
  for _, file in ipairs(files) do
    local name, label = uris.buffer_name(file.uri), uris.label(file.uri)
    for _, diagnostic in ipairs(file.diagnostics) do
      local range = diagnostic.range
      table.insert(items, {
        filename = name,
        module = label,
        lnum = range.start.line + 1,
        col = range.start.character + 1,
        type = TYPES[diagnostic.severity],
        text = diagnostic.message .. (diagnostic.code and (" [%s]"):format(diagnostic.code) or ""),
      })
    end
  end
  return items
end

local function count(number, one, many)
  return ("%d %s"):format(number, number == 1 and one or many)
end

function M.run(uri)
  local label = uris.label(uri)
  message.info("Checking " .. label)
  local params = { uri = uri, workDoneToken = "check-" .. vim.uv.hrtime() }
  server.request(0, "classfile/check", params, function(result)
    local items = items_of(result.files)
    vim.fn.setqflist({}, " ", { title = "Classfile check " .. label, items = items })
    vim.cmd("botright cwindow | redraw")
    local classes = count(result.classes, "class", "classes")
    message.info(("%s in %s"):format(count(#items, "finding", "findings"), classes))
  end)
end

return M
