--- `:Classfile search`: text, numbers and uses in the project's classes, into the quickfix list.
local message = require("classfile.message")
local report = require("classfile.report")

local M = {}

local OPTIONS = {
  ["-i"] = "ignoreCase",
  ["--ignore-case"] = "ignoreCase",
  ["--regex"] = "regex",
  ["--uses"] = "uses",
}

M.options = vim.fn.sort(vim.tbl_keys(OPTIONS))

--- The options come first. The rest of the line is the text, with its spaces and backslashes.
local function parameters(line)
  local params = {}
  while true do
    local word, rest = line:match("^(%S+)%s*(.*)$")
    if not OPTIONS[word] then
      params.query = word == "--" and rest or line
      return params
    end
    params[OPTIONS[word]], line = true, rest
  end
end

--- With a `uri`, only that archive or folder is searched.
function M.run(line, uri)
  local params = parameters(line)
  if params.query == "" then
    return message.warn("Give the text to find: :Classfile search [-i] [--regex | --uses] TEXT")
  end
  params.uri, params.workDoneToken = uri, "search-" .. vim.uv.hrtime()
  message.info("Searching for " .. params.query)
  report.request("classfile/search", params, function(rows)
    if #rows > 0 then
      report.show("Classfile search " .. line, rows)
    end
    local count = #vim.tbl_filter(report.has_place, rows)
    message.info(("%d %s for %s"):format(count, count == 1 and "match" or "matches", params.query))
  end)
end

return M
