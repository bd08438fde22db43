--- Edits a class as assembly text. The server writes; here the user is asked what it must know.
local message = require("classfile.message")
local server = require("classfile.server")
local uris = require("classfile.uri")

local M = {}

local api = vim.api
local group = api.nvim_create_augroup("classfile.editing", {})

local QUESTIONS = { changed = "Overwrite it?", signed = "Remove the signature?" }
local BINARY = { "class", "jar", "war", "ear", "aar", "jmod", "zip" }
local WRITE_TIMEOUT = 600000 -- A large jar takes long, and CTRL-C ends the wait.

function M.is_assembly(uri)
  return vim.endswith(uri, "?view=assembly")
end

--- Give a buffer of assembly text to the server, which starts if it must.
function M.attach(buf)
  local function attach(_, client)
    if api.nvim_buf_is_loaded(buf) and not vim.lsp.buf_is_attached(buf, client.id) then
      vim.lsp.buf_attach_client(buf, client.id)
      vim.lsp.inlay_hint.enable(true, { bufnr = buf })
    end
  end
  local params = { textDocument = { uri = vim.uri_from_bufnr(buf) } }
  server.request(buf, "textDocument/foldingRange", params, attach)
  -- At once if it can be: the server must see the text as it gave it, before the first change.
  local running = server.client()
  if running and running.initialized then
    attach(nil, running)
  end
end

--- Change only the lines that differ, so that the cursor, marks and folds stay.
local function set_text(buf, text)
  local old = table.concat(api.nvim_buf_get_lines(buf, 0, -1, false), "\n") .. "\n"
  text = text:gsub("\n?$", "\n", 1)
  local lines = vim.split(text, "\n", { plain = true })
  local hunks = (vim.text.diff or vim.diff)(old, text, { result_type = "indices" })
  for index = #hunks, 1, -1 do
    local from, removed, to, added = unpack(hunks[index])
    from = removed == 0 and from or from - 1
    api.nvim_buf_set_lines(buf, from, from + removed, true, vim.list_slice(lines, to, to + added - 1))
  end
  vim.bo[buf].modified = false
end

--- Repeat a request for as long as the user overrules its refusals. Gives the result, or nil and why.
local function insist(method, params)
  while true do
    local result, failure = server.request_and_wait(method, params, WRITE_TIMEOUT)
    if not result or not result.refused then
      return result, failure
    end
    local question = QUESTIONS[result.refused]
    if not question or vim.fn.confirm(result.message .. ".\n" .. question, "&Yes\n&No", 2) ~= 1 then
      return nil, result.message, result
    end
    table.insert(params.allow, result.refused)
  end
end

local function fail(why)
  api.nvim_echo({ { "classfile: " .. why } }, true, { err = true })
end

--- The BufWriteCmd. While 'modified' stays set, Neovim takes the write as failed and does not quit.
local function write(event)
  local buf, file = event.buf, event.match
  local lines = api.nvim_buf_get_lines(buf, 0, -1, false)
  local params = { uri = vim.uri_from_bufnr(buf), text = table.concat(lines, "\n") .. "\n" }
  params.allow = vim.v.cmdbang == 1 and { "errors" } or {}
  if file ~= api.nvim_buf_get_name(buf) then
    if not vim.list_contains(BINARY, file:lower():match("%.(%a+)$") or "") then
      vim.fn.writefile(lines, file)
      return
    end
    params.copyTo = vim.uri_from_fname(file)
  end
  local saved, why, refusal = insist("classfile/save", params)
  if not saved then
    local advice = {
      errors = " (add ! to override)",
      protected = ("; :write %s saves a copy"):format(refusal and vim.fn.fnameescape(refusal.copyName)),
    }
    return fail(why .. (refusal and advice[refusal.refused] or ""))
  end
  vim.bo[buf].modified = vim.bo[buf].modified and saved.uri ~= params.uri
  message.info(uris.label(saved.uri) .. " written")
end

--- The BufReadCmd.
function M.read(buf)
  local bo = vim.bo[buf]
  bo.buftype, bo.swapfile, bo.modeline = "acwrite", false, false
  local result, failure = server.request_and_wait("workspace/textDocumentContent", {
    uri = vim.uri_from_bufnr(buf),
  })
  if not result then
    return fail(failure)
  end
  local levels = bo.undolevels
  bo.undolevels = -1 -- Undo should not lead to an empty buffer.
  set_text(buf, result.text)
  bo.undolevels = levels
  bo.filetype = "bytecode"
  M.attach(buf)
  api.nvim_clear_autocmds({ group = group, buffer = buf })
  api.nvim_create_autocmd("BufWriteCmd", { group = group, buffer = buf, callback = write })
end

--- Follow the class with this URI, or all, but never at the cost of the user's changes.
function M.refresh(uri)
  for _, buf in ipairs(api.nvim_list_bufs()) do
    local own = api.nvim_buf_is_loaded(buf) and vim.bo[buf].filetype == "bytecode" and vim.uri_from_bufnr(buf)
    if own and (not uri or uri == own) then
      M.attach(buf)
      if M.is_assembly(own) and not vim.bo[buf].modified then
        server.request(buf, "workspace/textDocumentContent", { uri = own }, function(result)
          if api.nvim_buf_is_loaded(buf) and not vim.bo[buf].modified then
            set_text(buf, result.text)
          end
        end)
      end
    end
  end
end

function M.edit(modifiers)
  local client = server.client()
  local params = vim.lsp.util.make_position_params(0, client and client.offset_encoding or "utf-8")
  local location, failure = server.request_and_wait("classfile/edit", params)
  if not location then
    return message.warn(failure)
  end
  if modifiers ~= "" then
    vim.cmd(modifiers .. " split")
  end
  require("classfile.buffer").show(location, client)
end

function M.revert(uri)
  local done, why = insist("classfile/revert", { uri = uri, allow = {} })
  if done then
    message.info(done.message)
  else
    message.warn(why)
  end
end

return M
