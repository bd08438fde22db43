--- Converts between paths, buffer names and the server's URIs.
local M = {}

--- The `classfile:` spelling of a URI, with no view or with the one given.
function M.with_view(uri, view)
  local plain = uri:gsub("^file:", "classfile:"):gsub("%?.*", "")
  return view and plain .. "?view=" .. view or plain
end

--- The URI of a path as a user types it, which may lead into an archive: `app.jar!/a/B.class`.
function M.from_path(path)
  if vim.startswith(path, "classfile://") then
    return M.with_view(path)
  end
  return M.with_view(vim.uri_from_fname(vim.fs.normalize(vim.fn.fnamemodify(path, ":p"), {
    expand_env = false, -- A$B.class names no variable.
  })))
end

function M.to_path(uri)
  return vim.uri_to_fname((M.with_view(uri):gsub("^classfile:", "file:")))
end

--- A path to show: relative to the current directory where it lies inside it.
function M.label(uri)
  return vim.fn.fnamemodify(M.to_path(uri), ":~:.")
end

--- The name of the buffer for a URI. A loose class goes by its path, so that it has one buffer.
function M.buffer_name(uri)
  local view = uri:match("%?view=(%a+)")
  local path = M.to_path(uri)
  if not path:lower():match("%.class$") then
    return vim.uri_to_fname(uri)
  end
  local loose = not view and require("classfile.options").get().open and vim.uv.fs_stat(path)
  return loose and path or M.with_view(uri, view)
end

return M
