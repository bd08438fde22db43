--- Finds a class to open: in the list of an archive or folder, or by its name.
local buffer = require("classfile.buffer")
local message = require("classfile.message")
local server = require("classfile.server")
local uris = require("classfile.uri")

local M = {}

local api = vim.api
local namespace = api.nvim_create_namespace("classfile.browse")

--- Where a class lies, if not simply under its name: a nested jar, a versioned folder.
local function place(class, container)
  local inside = uris.to_path(class.uri):sub(#container + 1):gsub("\\", "/"):gsub("^!?/", "")
  return inside:sub(1, -#class.name - #".class" - 1)
end

--- The read-only buffer of this name, which is no file's, with these lines.
function M.scratch(name, lines)
  local buf = vim.fn.bufexists(name) == 1 and vim.fn.bufadd(name) or api.nvim_create_buf(true, true)
  api.nvim_buf_set_name(buf, name)
  vim.bo[buf].readonly, vim.bo[buf].modifiable = false, true
  api.nvim_buf_set_lines(buf, 0, -1, false, lines)
  buffer.protect(buf)
  vim.bo[buf].buftype, vim.bo[buf].buflisted = "nofile", true
  return buf
end

local function list_buffer(uri, classes)
  local buf = M.scratch("classes://" .. uris.to_path(uri), vim.tbl_map(function(class)
    return vim.fn.strtrans(class.name)
  end, classes))
  api.nvim_buf_clear_namespace(buf, namespace, 0, -1)
  local container = uris.to_path(uri)
  for row, class in ipairs(classes) do
    local note = place(class, container)
    if note ~= "" then
      api.nvim_buf_set_extmark(buf, namespace, row - 1, 0, { virt_text = { { note, "Comment" } } })
    end
  end
  vim.keymap.set("n", "<CR>", function()
    buffer.show(classes[vim.fn.line(".")])
  end, { buffer = buf, desc = "Open the class" })
  return buf
end

--- List the classes of an archive or folder in a buffer, where `/` searches and <CR> opens.
function M.list(uri)
  server.request(0, "classfile/listClasses", { uri = uri }, function(result)
    if #result.classes == 0 then
      return message.warn("There are no classes in " .. uris.label(uri))
    end
    vim.cmd("normal! m'")
    api.nvim_set_current_buf(list_buffer(uri, result.classes))
    message.info(("%d in %s; <CR> opens one"):format(#result.classes, vim.fs.basename(uris.label(uri))))
  end)
end

--- Open the class of this name or frame, or ask which of the best matches is meant.
function M.by_name(query)
  server.request(0, "classfile/findClasses", { query = query, limit = 20 }, function(result)
    local classes = result.classes
    if #classes == 0 then
      return message.warn(("No class in the workspace, the classpath or the JDK matches %s"):format(query))
    end
    if classes[1].range then -- The query was a frame, or named an instruction.
      buffer.show(classes[1])
      return vim.cmd("normal! ^zvzz")
    end
    local exact = vim.tbl_filter(function(class)
      return class.name == query:gsub("/", ".")
    end, classes)
    classes = #exact > 0 and exact or classes
    if #classes == 1 then
      return buffer.show(classes[1])
    end
    vim.ui.select(classes, {
      prompt = "Open class",
      format_item = function(class)
        return ("%s  (%s)"):format(class.name, class.container)
      end,
    }, function(class)
      if class then
        buffer.show(class)
      end
    end)
  end)
end

--- Class names, to complete the command line.
function M.names(query)
  local result = server.request_and_wait("classfile/findClasses", { query = query, limit = 50 })
  return vim.tbl_map(function(class)
    return class.name
  end, result and result.classes or {})
end

return M
