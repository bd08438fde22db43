--- The options: defaults, under `vim.g.classfile`, under what `setup()` was given.
local M = {}

local DEFAULTS = {
  cmd = { "classfile", "server" },
  open = true,
  keymaps = true,
  timeout = 10000,
  settings = { inlayHints = { localNames = true, sourceLines = true, stack = false } },
}

local given = {}

function M.set(options)
  given = vim.tbl_deep_extend("force", given, options or {})
end

--- The options in force, and a sentence for each one that was set wrongly and so is ignored.
function M.get()
  local global = vim.g.classfile or {}
  local mistakes = {}
  if type(global) ~= "table" then
    table.insert(mistakes, "vim.g.classfile should be a table, not a " .. type(global))
    global = {}
  end
  local sound = {}
  for name, value in vim.spairs(vim.tbl_deep_extend("force", global, given)) do
    if DEFAULTS[name] == nil then
      local known = table.concat(vim.fn.sort(vim.tbl_keys(DEFAULTS)), ", ")
      table.insert(mistakes, ("unknown option `%s`; the options are %s"):format(name, known))
    elseif type(value) ~= type(DEFAULTS[name]) then
      local text = "option `%s` should be a %s, not a %s"
      table.insert(mistakes, text:format(name, type(DEFAULTS[name]), type(value)))
    else
      sound[name] = value
    end
  end
  local options = vim.tbl_deep_extend("force", DEFAULTS, sound)
  return options, mistakes
end

return M
