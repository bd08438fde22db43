--- Imports a Gradle build. The server says how it went.
local message = require("classfile.message")
local server = require("classfile.server")

local M = {}

local function execute(command)
  server.request(0, "workspace/executeCommand", { command = command, arguments = {} }, function() end)
end

--- `:Classfile import`, with no argument or with `cancel`.
function M.run(argument)
  if argument == "cancel" then
    execute("classfile.build.cancel")
  elseif argument then
    message.warn("Write :Classfile import, or :Classfile import cancel")
  else
    message.info("Importing the build; :Classfile import cancel stops it")
    execute("classfile.build.import")
  end
end

return M
