--- `:checkhealth classfile`
local options = require("classfile.options")
local server = require("classfile.server")
local uris = require("classfile.uri")

local M = {}

local health = vim.health

local function check_options()
  local _, mistakes = options.get()
  for _, mistake in ipairs(mistakes) do
    health.warn(mistake, ":help classfile-options")
  end
  if #mistakes == 0 then
    health.ok("The options are valid")
  end
end

--- One real request shows both that the server runs and that it has a JDK.
local function check_server()
  local obstacle = server.obstacle()
  if obstacle then
    return health.error(obstacle)
  end
  health.ok("Program: " .. vim.fn.exepath(options.get().cmd[1]))

  local result, failure = server.request_and_wait("classfile/findClasses", { query = "java.lang.Object" })
  if not result then
    return health.error(failure)
  end
  local client = server.client()
  health.ok(("The server answers (version %s)"):format((client.server_info or {}).version))
  for _, folder in ipairs(client.workspace_folders or {}) do
    health.info("Workspace: " .. folder.name)
  end
  local object = result.classes[1]
  if object and object.name == "java.lang.Object" then
    health.ok("JDK: " .. uris.to_path(object.uri):gsub("!.*", ""))
  else
    health.warn(
      "No JDK was found, so its classes cannot be opened and some checks stay undecided",
      "Set JAVA_HOME, or `settings.jdk` (:help classfile-options)"
    )
  end
end

local function check_neighbours()
  local open = options.get().open
  if vim.g.nvim_jdtls then
    local reader = open and "classfile" or "nvim-jdtls"
    health.info(("nvim-jdtls is loaded; %s opens .class files (:help classfile-jdtls)"):format(reader))
  end
  for _, reader in ipairs(vim.api.nvim_get_autocmds({ event = "BufReadCmd", pattern = "*.class" })) do
    local group = reader.group_name or "(none)"
    if open and not vim.startswith(group, "classfile.") then
      health.warn(
        ("The autocommand group %s reads *.class too"):format(group),
        "Remove that autocommand, or set `open = false`"
      )
    end
  end
  if vim.fn.executable("unzip") == 0 then
    health.info("Neovim's zip browser needs `unzip`; :Classfile browse works without it")
  end
end

function M.check()
  health.start("classfile")
  if vim.fn.has("nvim-0.11") == 0 then
    return health.error("Neovim 0.11 or newer is needed")
  end
  check_options()
  check_server()
  check_neighbours()
end

return M
