"""`make demo`: a sample class in Neovim or, with no terminal, a printed talk with the server."""
