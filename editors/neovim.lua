-- For Neovim 0.11 or later. Add these lines to init.lua.
vim.filetype.add({ extension = { wesl = "wgsl" } })
vim.lsp.config("dunelab", { cmd = { "dunelab", "lsp" }, filetypes = { "wgsl", "json", "jsonc" } })
vim.lsp.enable("dunelab")
vim.lsp.inlay_hint.enable()
