--- `:Classfile explain`: a stack trace, with its cause and its frames, into the quickfix list.
local message = require("classfile.message")
local report = require("classfile.report")

local M = {}

local api = vim.api

--- A terminal breaks a line where it reaches the window's edge, and does not remember that.
local function unwrapped(lines)
  local window = vim.fn.getwininfo(api.nvim_get_current_win())[1]
  local width = window.width - window.textoff
  for _, line in ipairs(lines) do -- The window may have been wider then.
    width = math.max(width, api.nvim_strwidth(line))
  end
  return vim.tbl_map(function(line)
    return api.nvim_strwidth(line) == width and line or line .. "\n"
  end, lines)
end

local function buffer_text(first, last)
  local lines = api.nvim_buf_get_lines(0, first - 1, last, false)
  return vim.bo.buftype == "terminal" and table.concat(unwrapped(lines)) or table.concat(lines, "\n")
end

local function register(name)
  return { name = "the register " .. name, text = vim.fn.getreg(name) }
end

--- Where a trace may be, the likeliest first.
local function sources(call, argument)
  if call.range > 0 then
    return { { name = "these lines", text = buffer_text(call.line1, call.line2) } }
  elseif argument then
    return { register(argument:sub(-1)) }
  end
  local found = { { name = "this buffer", text = buffer_text(1, -1) } }
  if vim.bo.buftype == "quickfix" or vim.bo.filetype == "classfile" then
    found = {}
  end
  if vim.fn.has("clipboard") == 1 then
    table.insert(found, { name = "the clipboard", text = vim.fn.getreg("+") })
  end
  table.insert(found, register('"'))
  return found
end

--- JSON must be UTF-8, which a log need not be.
local function well_formed(text)
  return vim.iconv(text, "utf-8", "utf-8") == text and text or vim.iconv(text, "latin1", "utf-8")
end

local function try(found, position)
  local source = found[position]
  if not source then
    local names = vim.tbl_map(function(each)
      return each.name
    end, found)
    return message.warn("There is no Java stack trace in " .. table.concat(names, ", or in "))
  end
  report.request("classfile/explainTrace", { text = well_formed(source.text) }, function(rows)
    if #rows == 0 then
      return try(found, position + 1)
    end
    report.show("Classfile explain: " .. source.name, rows)
  end)
end

function M.run(call, argument)
  if argument and not argument:match('^["@]?.$') then
    return message.warn(argument .. " is not a register; to explain a log, open it first")
  end
  try(sources(call, argument), 1)
end

return M
