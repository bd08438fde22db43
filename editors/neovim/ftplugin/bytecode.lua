if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

vim.bo.commentstring = "// %s"
vim.opt_local.iskeyword:append("$")
vim.b.undo_ftplugin = "setlocal commentstring< iskeyword<"

if require("classfile.options").get().keymaps and vim.fn.maparg("gd", "n") == "" then
  vim.keymap.set("n", "gd", vim.lsp.buf.definition, { buffer = true, desc = "Go to definition" })
  vim.b.undo_ftplugin = vim.b.undo_ftplugin .. " | silent! execute 'nunmap <buffer> gd'"
end

require("classfile.editing").attach(vim.api.nvim_get_current_buf())
