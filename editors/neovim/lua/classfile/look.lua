--- How a listing looks: its pool is folded at first, and it fades when its class is gone.
local server = require("classfile.server")

local M = {}

local api = vim.api
local group = api.nvim_create_augroup("classfile.look", {})
local faded = api.nvim_create_namespace("classfile.gone")

--- By buffer, the first line of its pool.
local pools = {}

local BANNER = "%#ClassfileGoneBanner# The class is gone or unreadable: this is the text that it last had "

api.nvim_set_hl(0, "ClassfileGone", { link = "NonText", default = true })
api.nvim_set_hl(0, "ClassfileGoneBanner", { link = "WarningMsg", default = true })

local function show_whether_gone(buf)
  local gone = vim.iter(vim.diagnostic.get(buf)):any(function(diagnostic)
    return vim.tbl_get(diagnostic, "user_data", "lsp", "data", "stale") == true
  end)
  api.nvim_buf_clear_namespace(buf, faded, 0, -1)
  if gone then
    local whole = { end_row = api.nvim_buf_line_count(buf), hl_group = "ClassfileGone", strict = false }
    api.nvim_buf_set_extmark(buf, faded, 0, 0, whole)
  end
  for _, win in ipairs(vim.fn.win_findbuf(buf)) do
    if gone or vim.wo[win].winbar == BANNER then
      vim.wo[win][0].winbar = gone and BANNER or ""
    end
  end
end

--- Neovim makes its folds some time after the server has told it of them.
local function close_when_there(win, buf, first, last, tries)
  if not (api.nvim_win_is_valid(win) and api.nvim_win_get_buf(win) == buf) then
    return
  end
  api.nvim_win_call(win, function()
    if vim.fn.foldlevel(last) > 0 and vim.fn.foldlevel(last) <= vim.fn.foldlevel(first) then
      local row = vim.fn.line(".")
      if (row <= first or row > last) and vim.fn.foldclosed(first) == -1 then
        vim.cmd(first .. "foldclose")
      end
    elseif tries > 0 then
      vim.defer_fn(function()
        close_when_there(win, buf, first, last, tries - 1)
      end, 30)
    end
  end)
end

--- Fold the pool, which the server marks as a file's imports unless the setting foldPool is off.
function M.fold_pool(buf, windows)
  local params = { textDocument = { uri = vim.uri_from_bufnr(buf) } }
  server.request_quietly("textDocument/foldingRange", params, function(ranges)
    for _, range in ipairs(ranges or {}) do
      if range.kind == "imports" then
        pools[buf] = range.startLine + 1
        for _, win in ipairs(windows) do
          close_when_there(win, buf, range.startLine + 1, range.endLine + 1, 200)
        end
      end
    end
  end)
end

--- The windows in which the pool is folded now.
function M.folded_in(buf)
  return vim.tbl_filter(function(win)
    return pools[buf] and api.nvim_win_call(win, function()
      return vim.fn.foldclosed(pools[buf]) == pools[buf]
    end)
  end, vim.fn.win_findbuf(buf))
end

--- Call once the server is attached to a buffer.
function M.follow(buf)
  local seen = pools[buf] ~= nil
  local update = vim.schedule_wrap(function()
    if api.nvim_buf_is_loaded(buf) then
      show_whether_gone(buf)
      local windows = vim.fn.win_findbuf(buf)
      if not seen and #windows > 0 and not vim.wo[windows[1]].diff then
        seen = true
        M.fold_pool(buf, windows)
      end
    end
  end)
  api.nvim_clear_autocmds({ group = group, buffer = buf })
  api.nvim_create_autocmd({ "DiagnosticChanged", "BufWinEnter" }, {
    group = group,
    buffer = buf,
    callback = function()
      update()
    end,
  })
  update()
end

return M
