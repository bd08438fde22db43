# The editors' targets. The Makefile defines VENV and the target venv, and includes this file.

.PHONY: editors vsix lint-editors demo

CLIENT_PACKAGES := editors/vscode/node_modules/.package-lock.json

$(CLIENT_PACKAGES): editors/vscode/package-lock.json
	cd editors/vscode && npm ci --loglevel=error

editors: venv $(CLIENT_PACKAGES) ## Install Neovim, code-server and Kotlin for the tests, into .tools/
	$(VENV)/bin/python -m tools.install_editors neovim code-server kotlin

vsix: ## Build the VS Code extension, into dist/
	$(PYTHON) tools/build_vsix.py $(ARGS)

lint-editors: $(CLIENT_PACKAGES)
	cd editors/vscode && npm run --silent lint
	cd editors/neovim && luacheck --quiet .

demo: venv ## Open a sample class in Neovim; with no terminal, print what the server says of it
	@$(VENV)/bin/python -m tools.demo
