-- Types into the open node file, and writes what Neovim then knows to seen.json.

local seen = {}

local function ask(method, line, character)
  local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = line, character = character } }
  local _, response = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000))
  return response.result
end

local function wait_for_errors(count)
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == count end, 10))
  return vim.diagnostic.get(0)[1]
end

local function run()
  local client = vim.lsp.start_client({ cmd = { vim.env.DUNELAB, "lsp" } })
  vim.lsp.buf_attach_client(0, client)
  local line = "    /* 🏜 */ return safe_p;"
  vim.api.nvim_buf_set_lines(0, 1, 2, true, { line })
  local problem = wait_for_errors(1)
  seen.underlined = line:sub(problem.col + 1, problem.end_col)

  local item = ask("completion", 1, 26).items[1]
  vim.lsp.util.apply_text_edits({ item.textEdit, item.additionalTextEdits[1] }, vim.fn.bufnr(), "utf-16")
  vim.cmd([[%s/safe_pow/&(2.0, 3.0)/]])
  wait_for_errors(0)
  seen.text = vim.api.nvim_buf_get_lines(0, 0, -1, true)

  local definition = ask("definition", 3, 22)
  seen.definition = vim.fn.readfile(vim.uri_to_fname(definition.uri))[definition.range.start.line + 1]
end

seen.failure = select(2, pcall(run))
vim.fn.writefile({ vim.fn.json_encode(seen) }, "seen.json")
vim.cmd("quitall!")
