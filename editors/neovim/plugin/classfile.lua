if vim.g.loaded_classfile then
  return
end
vim.g.loaded_classfile = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("classfile needs Neovim 0.11 or newer", vim.log.levels.WARN)
  return
end

vim.filetype.add({ extension = { class = "classfile" } })

vim.api.nvim_create_user_command("Classfile", function(call)
  require("classfile.commands").run(call)
end, {
  nargs = "+",
  desc = "Java class files",
  complete = function(lead, line, column)
    return require("classfile.commands").complete(lead, line:sub(1, column))
  end,
})

require("classfile.claim").install()
