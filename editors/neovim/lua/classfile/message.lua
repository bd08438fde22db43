--- What the plugin tells the user.
local M = {}

local function teller(level)
  return function(text)
    vim.notify("classfile: " .. text, level)
  end
end

M.info = teller(vim.log.levels.INFO)
M.warn = teller(vim.log.levels.WARN)

return M
