--- The `:Classfile` command: its subcommands, their arguments and their completion.
local browse = require("classfile.browse")
local buffer = require("classfile.buffer")
local message = require("classfile.message")
local options = require("classfile.options")
local server = require("classfile.server")
local uris = require("classfile.uri")
local views = require("classfile.views")

local M = {}

local HINTS = { "localNames", "sourceLines", "stack" }

--- The URI of the path given, where `%` or nothing stands for the current buffer.
local function target(path)
  if path and path ~= "%" then
    return uris.from_path(path)
  end
  local name = vim.api.nvim_buf_get_name(0):gsub("^classes://", "")
  return uris.from_path(name == "" and "." or name)
end

local function is_class(uri)
  return uri:lower():match("%.class$") ~= nil
end

local function in_archive()
  return vim.b.zipfile or vim.startswith(vim.fn.bufname(), "classes://")
end

local function paths(lead)
  return vim.tbl_map(function(path)
    return (path:gsub(" ", "\\ "))
  end, vim.fn.getcompletion(lead, "file"))
end

local function starting_with(lead, words)
  return vim.tbl_filter(function(word)
    return vim.startswith(word, lead)
  end, words)
end

--- `most` is the number of arguments that it takes; `in_class` that it works on the current class.
local SUBCOMMANDS = {
  open = {
    most = math.huge, -- A frame of a stack trace has spaces in it.
    complete = function(lead)
      return (lead == "" or lead:find("[/\\]")) and paths(lead) or browse.names(lead)
    end,
    run = function(args)
      local uri = target(args[1])
      if is_class(uri) and not args[2] then
        buffer.show({ uri = uri })
      elseif args[1] then
        browse.by_name(table.concat(args, " "))
      else
        message.warn("Name a class, as in :Classfile open java.lang.String")
      end
    end,
  },
  browse = {
    most = 1,
    complete = paths,
    run = function(args)
      local uri = target(args[1])
      browse.list(is_class(uri) and (uri:match("^(.*)!/") or vim.fs.dirname(uri)) or uri)
    end,
  },
  check = {
    most = 1,
    complete = paths,
    run = function(args)
      require("classfile.check").run(target(args[1] or in_archive() and "%" or "."))
    end,
  },
  search = {
    most = math.huge,
    complete = function(lead)
      return starting_with(lead, require("classfile.search").options)
    end,
    run = function(_, _, call)
      require("classfile.search").run(call.args:match("^%S+%s*(.*)"), in_archive() and target() or nil)
    end,
  },
  explain = {
    most = 1,
    run = function(args, _, call)
      require("classfile.traces").run(call, args[1])
    end,
  },
  diff = {
    most = 2,
    complete = paths,
    run = function(args)
      local old, new = target(args[1]), target(args[2])
      if not args[1] then
        message.warn("Name two class files, archives or folders, or one for this: :Classfile diff OLD [NEW]")
      elseif is_class(old) and is_class(new) then
        views.diff(old, new)
      else
        require("classfile.changes").list(old, new)
      end
    end,
  },
  bytes = {
    most = 0,
    in_class = true,
    run = function(_, modifiers)
      views.bytes(modifiers)
    end,
  },
  source = {
    most = 0,
    in_class = true,
    run = function(_, modifiers)
      views.source(modifiers)
    end,
  },
  bytecode = {
    most = 0,
    run = function(_, modifiers)
      views.bytecode(modifiers)
    end,
  },
  edit = {
    most = 0,
    in_class = true,
    run = function(_, modifiers)
      require("classfile.editing").edit(modifiers)
    end,
  },
  revert = {
    most = 1,
    complete = paths,
    run = function(args)
      local uri = target(args[1])
      if is_class(uri) then
        require("classfile.editing").revert(uri)
      else
        message.warn("Name the class to revert, or go to its buffer")
      end
    end,
  },
  hints = {
    most = 1,
    complete = function(lead)
      return starting_with(lead, HINTS)
    end,
    run = function(args)
      local hint = args[1]
      if not vim.list_contains(HINTS, hint) then
        return message.warn("Name the hint to switch: " .. table.concat(HINTS, ", "))
      end
      local on = not options.get().settings.inlayHints[hint]
      options.set({ settings = { inlayHints = { [hint] = on } } })
      server.send_settings()
      message.info(("%s hints are %s"):format(hint, on and "on" or "off"))
    end,
  },
  import = {
    most = 1,
    complete = function(lead)
      return starting_with(lead, { "cancel" })
    end,
    run = function(args)
      require("classfile.importing").run(args[1])
    end,
  },
  restart = {
    most = 0,
    run = function()
      server.stop()
      buffer.refresh()
    end,
  },
}

local NAMES = vim.fn.sort(vim.tbl_keys(SUBCOMMANDS))

function M.run(call)
  local name, args = call.fargs[1], vim.list_slice(call.fargs, 2)
  local subcommand = SUBCOMMANDS[name]
  if not subcommand then
    message.warn(("There is no subcommand %s; try %s"):format(name, table.concat(NAMES, ", ")))
  elseif #args > subcommand.most then
    message.warn(("Too many arguments; see :help :Classfile-%s"):format(name))
  elseif subcommand.in_class and vim.bo.filetype ~= "classfile" then
    message.warn((":Classfile %s works in the buffer of a class"):format(name))
  else
    subcommand.run(args, call.mods, call)
  end
end

function M.complete(lead, line)
  local name = line:match("Cla%a*%s+(%a+)%s")
  if not name then
    return starting_with(lead, NAMES)
  end
  local complete = SUBCOMMANDS[name] and SUBCOMMANDS[name].complete
  return complete and complete(lead) or {}
end

return M
