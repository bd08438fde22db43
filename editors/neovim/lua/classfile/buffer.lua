--- Fills read-only buffers with the server's text, and keeps them current.
local look = require("classfile.look")
local options = require("classfile.options")
local places = require("classfile.places")
local server = require("classfile.server")
local uris = require("classfile.uri")

local M = {}

local api = vim.api
local group = api.nvim_create_augroup("classfile.buffer", {})

--- For each of our buffers, the number of its latest request: an overtaken answer is dropped.
local latest = {}

local function set_text(buf, text)
  local lines = vim.split(text:gsub("\r\n", "\n"):gsub("\n$", ""):gsub("%z", "^@"), "\n", { plain = true })
  if vim.deep_equal(lines, api.nvim_buf_get_lines(buf, 0, -1, false)) then
    return
  end
  local folded = look.folded_in(buf)
  places.keep(buf, function()
    local bo = vim.bo[buf]
    bo.readonly, bo.modifiable = false, true
    -- Without :lockmarks, marks and jumps collapse and quickfix entries slide off their lines.
    vim.g.classfile_lines = lines
    vim.cmd(("lockmarks call nvim_buf_set_lines(%d, 0, -1, v:false, g:classfile_lines)"):format(buf))
    vim.g.classfile_lines = nil
    bo.readonly, bo.modifiable, bo.modified = true, false, false
  end)
  if #folded > 0 then
    look.fold_pool(buf, folded)
  end
  vim.diagnostic.show(nil, buf)
end

local function attach(buf)
  local client = server.client()
  if client and vim.bo[buf].filetype == "classfile" and not vim.lsp.buf_is_attached(buf, client.id) then
    vim.lsp.buf_attach_client(buf, client.id)
    vim.lsp.inlay_hint.enable(true, { bufnr = buf })
    look.follow(buf)
  end
end

--- Ask for the text, or for why there is none, and call `done` once it is in the buffer.
local function fetch(buf, done)
  local number = (latest[buf] or 0) + 1
  latest[buf] = number
  local function show(text)
    if api.nvim_buf_is_loaded(buf) then
      if latest[buf] == number then
        set_text(buf, text)
      end
      done(buf)
    end
  end
  local params = { uri = vim.uri_from_bufnr(buf) }
  server.request(buf, "workspace/textDocumentContent", params, function(result)
    show(result.text)
  end, show)
end

--- Neither `:w` nor `:w!` writes a buffer of this type to its file.
function M.protect(buf)
  local bo = vim.bo[buf]
  bo.buftype, bo.swapfile, bo.undolevels, bo.modeline = "nowrite", false, -1, false
  bo.readonly, bo.modifiable = true, false
end

local function filetype_of(buf)
  local path = uris.to_path(vim.uri_from_bufnr(buf))
  local is_source = path:find("![/\\]") and not path:lower():match("%.class/?$")
  return is_source and (vim.filetype.match({ filename = path }) or "") or "classfile"
end

local function is_in_sight()
  return vim.fn.win_gettype() ~= "autocmd"
end

--- The BufReadCmd. It waits for the text, or a jump would land outside an empty buffer.
function M.read(buf)
  M.protect(buf)
  -- To list references Neovim loads every class among them; only those looked at get checked.
  local seen = is_in_sight()
  local wanted = seen or not vim.startswith(api.nvim_buf_get_name(buf), "classfile://")
  local filled = false
  fetch(buf, function()
    filled = true
    if wanted then
      vim.bo[buf].filetype = filetype_of(buf)
      attach(buf)
    end
  end)
  vim.wait(options.get().timeout, function()
    return filled
  end, 1)

  api.nvim_clear_autocmds({ group = group, buffer = buf })
  api.nvim_create_autocmd("BufWinEnter", {
    group = group,
    buffer = buf,
    callback = function()
      if is_in_sight() then
        places.enter(buf)
      end
      if not seen and is_in_sight() then
        seen, wanted = true, true
        vim.bo[buf].filetype = filetype_of(buf) -- Window options need a real window.
        fetch(buf, attach)
      end
    end,
  })
  api.nvim_create_autocmd("BufUnload", {
    group = group,
    buffer = buf,
    callback = function()
      latest[buf] = nil
    end,
  })
end

--- A listing that `classfile open` wrote: the server keeps the file current, and Neovim reads it.
function M.adopt_file(buf)
  vim.bo[buf].autoread, vim.bo[buf].swapfile = true, false
  local params = { textDocument = { uri = vim.uri_from_bufnr(buf) } }
  server.request(buf, "textDocument/foldingRange", params, function() -- Now the server runs.
    if api.nvim_buf_is_loaded(buf) then
      attach(buf)
    end
  end)
  api.nvim_create_autocmd("DiagnosticChanged", {
    group = group,
    buffer = buf,
    callback = vim.schedule_wrap(function()
      vim.cmd("silent! checktime " .. buf)
    end),
  })
end

--- Fetch again the text of the buffer with this URI, or of all our buffers.
function M.refresh(uri)
  require("classfile.editing").refresh(uri)
  for buf in pairs(latest) do
    if not uri or uri == vim.uri_from_bufnr(buf) then
      fetch(buf, attach)
    end
  end
end

--- Show a location in the current window. Its range, if any, is in the encoding of `client`.
function M.show(location, client)
  local buf = vim.fn.bufadd(uris.buffer_name(location.uri))
  local target = { uri = vim.uri_from_bufnr(buf), range = location.range }
  if location.range then
    -- A source file may have shrunk since its class was compiled.
    vim.fn.bufload(buf)
    local start = location.range.start
    start.line = math.min(start.line, api.nvim_buf_line_count(buf) - 1)
  end
  vim.lsp.util.show_document(target, client and client.offset_encoding or "utf-8")
end

return M
