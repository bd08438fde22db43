if vim.g.loaded_classfile then
  return
end
vim.g.loaded_classfile = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("classfile needs Neovim 0.11 or newer", vim.log.levels.WARN)
  return
end

vim.filetype.add({ extension = { class = "classfile", classfile = "classfile", bytecode = "bytecode" } })

vim.api.nvim_create_user_command("Classfile", function(call)
  require("classfile.commands").run(call)
end, {
  nargs = "+",
  range = true,
  desc = "Java class files",
  complete = function(lead, line, column)
    return require("classfile.commands").complete(lead, line:sub(1, column))
  end,
})

vim.api.nvim_create_autocmd("BufReadPost", {
  group = vim.api.nvim_create_augroup("classfile.files", {}),
  pattern = "*/listings/*/*.classfile",
  desc = "Serve a listing that `classfile open` wrote",
  callback = function(event)
    require("classfile.buffer").adopt_file(event.buf)
  end,
})

require("classfile.claim").install()
