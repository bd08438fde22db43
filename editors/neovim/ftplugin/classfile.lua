if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

vim.bo.commentstring = "// %s"
-- `*` on #12 then searches for the index, and on A$B for the whole name.
vim.opt_local.iskeyword:append({ "#", "$" })

local wo = vim.wo[0][0]
wo.wrap = false
if not wo.diff and not vim.api.nvim_buf_get_name(0):find("?view=normalized", 1, true) then
  wo.foldlevel = 99
  wo.foldexpr = "v:lua.vim.lsp.foldexpr()"
  wo.foldmethod = "expr"
end
vim.b.undo_ftplugin = "setlocal commentstring< iskeyword< wrap< foldlevel< foldexpr< foldmethod<"

if require("classfile.options").get().keymaps and vim.fn.maparg("gd", "n") == "" then
  vim.keymap.set("n", "gd", vim.lsp.buf.definition, { buffer = true, desc = "Go to definition" })
  vim.b.undo_ftplugin = vim.b.undo_ftplugin .. " | silent! execute 'nunmap <buffer> gd'"
end
