--- Decides which buffers are ours to read, beside the zip plugin and nvim-jdtls.
--- Neovim runs every BufReadCmd that matches a name, in the order of their creation.
local M = {}

local api = vim.api
local CLASS = "*.[cC][lL][aA][sS][sS]"

--- Whether we read the buffer of this name. Other schemes (jdt://, scp://) have their own readers.
local function is_ours(name)
  if vim.startswith(name, "classfile://") then
    return true
  end
  local elsewhere = name:match("^%a[%w+.-]+:[/:]") and not vim.startswith(name, "zipfile://")
  return not elsewhere and require("classfile.options").get().open
end

local function read(event)
  if vim.startswith(event.match, "zipfile://") then
    require("classfile.zip").read(event.buf)
  elseif require("classfile.editing").is_assembly(event.match) then
    require("classfile.editing").read(event.buf)
  else
    require("classfile.buffer").read(event.buf)
  end
end

--- nvim-jdtls reads all that ends in .class, even classfile:// names, and fails without its server.
local function narrow_jdtls()
  local filter = { group = "jdtls", event = "BufReadCmd", pattern = "*.class" }
  local loaded, readers = pcall(api.nvim_get_autocmds, filter)
  for _, reader in ipairs(loaded and readers or {}) do
    api.nvim_del_autocmd(reader.id)
    api.nvim_create_autocmd("BufReadCmd", {
      group = api.nvim_create_augroup("classfile.jdtls", {}),
      pattern = "*.class",
      desc = "nvim-jdtls, for the classes that classfile leaves to it",
      callback = function(event)
        if not is_ours(event.match) then
          reader.callback(event)
        end
      end,
    })
  end
end

--- Create the autocommands, or create them anew so that they come last.
function M.install()
  local group = api.nvim_create_augroup("classfile.claim", {})
  local function on(event, pattern, callback)
    local definition = { group = group, pattern = pattern, callback = callback, nested = true }
    api.nvim_create_autocmd(event, definition)
  end

  on("BufReadCmd", "classfile://*", read)
  if require("classfile.options").get().open then
    on("BufReadCmd", CLASS, function(event)
      if is_ours(event.match) and not vim.startswith(event.match, "classfile://") then
        read(event)
      end
    end)
  end

  -- Either plugin may load after this one, and a lazy loader may hide that from SourcePost.
  on("SourcePost", { "*/plugin/zipPlugin.vim", "*/plugin/jdtls.lua" }, M.install)
  on("BufNew", CLASS, narrow_jdtls)
  narrow_jdtls()
end

return M
