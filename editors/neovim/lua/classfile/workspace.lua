--- Finds the folder in which the server looks for classes, jars and sources.
local M = {}

--- The top of a build comes before one of its modules, whose siblings it would miss.
local MARKERS = {
  { "settings.gradle", "settings.gradle.kts", "mvnw", ".git" },
  { "pom.xml", "build.gradle", "build.gradle.kts", "build.sbt", ".idea", ".classpath" },
}

--- A home folder or a whole disk is too much to search.
local function is_project(folder)
  return folder ~= vim.fs.normalize(vim.uv.os_homedir() or "") and folder ~= vim.fs.dirname(folder)
end

--- The project of a path; without a path, that of the current directory. May be nil.
function M.root(path)
  local cwd = vim.fs.normalize(vim.fn.getcwd(), { expand_env = false })
  path = path or cwd
  for _, markers in ipairs(MARKERS) do
    local root = vim.fs.root(path, function(name)
      return vim.list_contains(markers, name)
    end)
    if root and is_project(root) then
      return root
    end
  end
  local inside = path == cwd or vim.startswith(vim.fs.normalize(path, { expand_env = false }), cwd .. "/")
  return inside and is_project(cwd) and cwd or nil
end

return M
