local M = {}

--- Change the options (`:help classfile-options`). The plugin works without this call.
function M.setup(options)
  require("classfile.options").set(options)
  require("classfile.claim").install()
  require("classfile.server").send_settings()
end

return M
