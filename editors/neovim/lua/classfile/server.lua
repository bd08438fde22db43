--- Starts the one server of this Neovim when it is first needed, and sends it requests.
local message = require("classfile.message")
local options = require("classfile.options")
local workspace = require("classfile.workspace")

local M = {}

--- The server that runs or is starting: its client's id, and the callbacks that wait for it.
local current

function M.client()
  local client = current and vim.lsp.get_client_by_id(current.id)
  return client and not client:is_stopped() and client or nil
end

--- Why the server cannot be started, or nil.
function M.obstacle()
  local program = options.get().cmd[1]
  if type(program) ~= "string" or vim.fn.executable(program) == 0 then
    local text = "The program `%s` was not found. Install classfile-lsp, or set `cmd`"
      .. " (:help classfile-install)."
    return text:format(program)
  end
end

local function settle(server, client, failure)
  local waiting = server.waiting
  server.waiting = {}
  for callback in pairs(waiting) do
    callback(client, failure)
  end
end

local function on_exit(server, code, signal)
  local text = "The server ended (status %d, signal %d). Its log is %s"
  local failure = text:format(code, signal, vim.lsp.log.get_filename())
  local unnoticed = next(server.waiting) == nil
  settle(server, nil, failure)
  if unnoticed and server == current and (code ~= 0 or signal ~= 0) and vim.v.exiting == vim.NIL then
    message.warn(failure .. "; :Classfile restart starts it again.")
  end
end

local function start(root)
  local chosen, mistakes = options.get()
  vim.iter(mistakes):each(message.warn)
  local server = { waiting = {} }
  server.id = vim.lsp.start({
    name = "classfile",
    cmd = chosen.cmd,
    root_dir = root,
    init_options = chosen.settings,
    settings = { classfile = chosen.settings },
    capabilities = { workspace = { textDocumentContent = { dynamicRegistration = false } } },
    commands = {
      ["classfile.build.setClasspath"] = function()
        vim.cmd.help("classfile-options")
      end,
    },
    handlers = {
      -- Neovim lists only a caller's name, so a call through a supertype is marked there.
      ["callHierarchy/incomingCalls"] = function(err, calls, context)
        for _, call in ipairs(calls or {}) do
          local through = call.from.data.through
          call.from.name = call.from.name .. (through and (" (through %s)"):format(through) or "")
        end
        return vim.lsp.handlers[context.method](err, calls, context)
      end,
      ["workspace/textDocumentContent/refresh"] = function(_, params)
        require("classfile.buffer").refresh(params.uri)
        return vim.NIL
      end,
    },
    on_init = function(client)
      settle(server, client)
    end,
    on_exit = vim.schedule_wrap(function(code, signal)
      on_exit(server, code, signal)
    end),
  }, {
    attach = false,
    reuse_client = function()
      return false
    end,
  })
  return server.id and server
end

local function add_folder(client, root)
  local known = vim.iter(client.workspace_folders or {}):any(function(folder)
    return root == folder.name or vim.startswith(root, folder.name .. "/")
  end)
  if not known then
    local folder = { uri = vim.uri_from_fname(root), name = root }
    client.workspace_folders = vim.list_extend(client.workspace_folders or {}, { folder })
    local event = { added = { folder }, removed = {} }
    client:notify("workspace/didChangeWorkspaceFolders", { event = event })
  end
end

--- Call `callback(client)` once the server is ready, or `callback(nil, why)`.
local function when_ready(root, callback)
  local client = M.client()
  if client and client.initialized then
    return callback(client)
  end
  if not client then
    local obstacle = M.obstacle()
    current = not obstacle and start(root or workspace.root()) or nil
    if not current then
      return callback(nil, obstacle or "The server could not be started; see :checkhealth classfile.")
    end
  end
  current.waiting[callback] = true
end

--- Send a request on behalf of a buffer, whose project joins the workspace. Exactly one of
--- `on_result(result, client)` and `on_failure(why)` is called; the latter warns by default.
function M.request(buf, method, params, on_result, on_failure)
  on_failure = on_failure or message.warn
  local name = vim.api.nvim_buf_get_name(buf)
  local own = name ~= "" and not name:find("://") and not vim.endswith(name, ".classfile")
  local root = own and workspace.root(name) or nil
  when_ready(root, function(client, failure)
    if not client then
      return on_failure(failure)
    end
    if root then
      add_folder(client, root)
    end
    -- Neovim never answers a request whose server has died.
    local waiting = current.waiting
    local function on_death(_, why)
      on_failure(why)
    end
    waiting[on_death] = true
    client:request(method, params, function(err, result)
      waiting[on_death] = nil
      if err then
        on_failure(err.message)
      else
        on_result(result, client)
      end
    end)
  end)
end

--- Ask a running server for something whose failure the user need not hear of.
function M.request_quietly(method, params, on_result)
  local client = M.client()
  if client then
    client:request(method, params, function(err, result)
      if not err then
        on_result(result)
      end
    end)
  end
end

--- The result of a request, or nil and why there is none.
function M.request_and_wait(method, params, timeout)
  local result, failure
  M.request(0, method, params, function(answer)
    result = answer
  end, function(why)
    failure = why
  end)
  vim.wait(timeout or options.get().timeout, function()
    return result ~= nil or failure ~= nil
  end, 1)
  return result, failure or "The server did not answer in time."
end

--- Tell a running server the settings now in force.
function M.send_settings()
  local client = M.client()
  if client then
    client.settings = { classfile = options.get().settings }
    if client.initialized then
      client:notify("workspace/didChangeConfiguration", { settings = client.settings })
    end
  end
end

function M.stop()
  local client = M.client()
  current = nil
  if client then
    for buf in pairs(client.attached_buffers) do
      vim.lsp.buf_detach_client(buf, client.id)
    end
    client:stop()
  end
end

return M
