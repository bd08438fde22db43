"""A real VS Code: code-server on loopback with the built extension, seen through Chromium."""

import contextlib
import json
import os
import re
import shutil
import subprocess
from urllib.parse import quote

import psutil
from playwright.sync_api import expect, sync_playwright

from tests.editors.waiting import PATIENCE, until
from tools.install_editors import CODE_SERVER, NODE

QUIET_SETTINGS = {
    "chat.disableAIFeatures": True,
    "editor.cursorBlinking": "solid",
    "editor.minimap.enabled": False,
    "extensions.ignoreRecommendations": True,
    "explorer.compactFolders": False,
    "git.enabled": False,
    "security.workspace.trust.enabled": False,
    "security.workspace.trust.startupPrompt": "never",
    "workbench.editor.restoreViewState": False,
    "workbench.reduceMotion": "on",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "workbench.startupEditor": "none",
}

# Nothing but the loopback address can be reached from the page.
CHROMIUM_FLAGS = ["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


@contextlib.contextmanager
def _code_server(home, extensions, environment):
    assert NODE.exists(), "run `make editors` first"
    command = [
        *(NODE, CODE_SERVER / "out/node/entry.js", "--config", home / "config.yaml"),
        *("--user-data-dir", home / "data", "--extensions-dir", home / "extensions"),
        *("--disable-telemetry", "--disable-update-check", "--disable-proxy"),
    ]
    environment = (
        os.environ | {"EXTENSIONS_GALLERY": "{}", "XDG_DATA_HOME": str(home)} | environment
    )
    install = [word for vsix in extensions for word in ("--install-extension", vsix)]
    subprocess.run([*command, *install], env=environment, check=True)
    log = home / "code-server.log"
    with log.open("w") as output:
        listen = ["--bind-addr", "127.0.0.1:0", "--auth", "none"]
        server = psutil.Popen([*command, *listen], env=environment, stdout=output, stderr=output)
    try:
        yield (
            until(lambda: re.search(r"listening on (\S+)", log.read_text()), log.read_text)[1],
            server,
        )
    finally:
        for process in [*server.children(recursive=True), server]:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        server.wait()


@contextlib.contextmanager
def running_vscode(home, extensions, folder, settings=None, environment=None):
    (home / "data/User").mkdir(parents=True, exist_ok=True)
    (home / "data/User/settings.json").write_text(json.dumps(QUIET_SETTINGS | (settings or {})))
    expect.set_options(timeout=PATIENCE * 1000)
    with (
        _code_server(home, extensions, environment or {}) as (url, server),
        sync_playwright() as driver,
    ):
        browser = driver.chromium.launch(
            executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS
        )
        page = browser.new_page(viewport={"width": 1400, "height": 900})
        page.set_default_timeout(PATIENCE * 1000)
        page.goto(f"{url}?folder={quote(str(folder))}")
        code = VSCode(page, server)
        code.wait_for_workbench()
        yield code
        browser.close()


def _spaced(text):
    """A pattern for text as the editor draws it, with no-break spaces."""
    return re.compile(r"\s+".join(map(re.escape, text.split())))


class VSCode:
    def __init__(self, page, server):
        self.page = page
        self.server = server
        self.group = page.locator(".editor-group-container.active")
        self.tabs = page.locator(".tabs-container .tab .monaco-icon-label-container")
        self.active_tab = self.group.locator(".tab.active .monaco-icon-label-container")
        self.picker = page.locator(".quick-input-widget")
        self.problems = page.locator(".markers-panel .monaco-list-row")
        self.notifications = page.locator(".notifications-toasts")
        self.status = page.locator(".statusbar")
        self.cursor = page.locator('[id="status.editor.selection"]')

    def wait_for_workbench(self):
        for mark in ("code/didLoadExtensions", "code/LifecyclePhase/Eventually"):
            until(
                lambda mark=mark: self.page.evaluate(
                    "m => performance.getEntriesByName(m).length", mark
                )
            )

    def reload(self):
        with self.page.expect_event("load"):
            self.run("Developer: Reload Window")
        self.wait_for_workbench()

    def language_servers(self):
        found = []
        for process in self.server.children(recursive=True):
            with contextlib.suppress(psutil.Error):
                if process.cmdline()[-2:-1] and process.cmdline()[-2].endswith("launch.py"):
                    found.append(process)
        return found

    def press(self, keys):
        self.page.keyboard.press(keys)

    def pick(self, text, label):
        """Type into the open picker, and choose the row that has `label`."""
        self.picker.locator("input[type=text]").fill(text)
        self.picker.locator(".monaco-list-row").filter(
            has=self.page.get_by_text(label, exact=True)
        ).first.click()

    def run(self, command):
        self.press("F1")
        self.pick(f">{command}", command)

    def row(self, label):
        """A row of a tree in the side bar; the last, if there are several."""
        rows = self.page.locator(".sidebar .monaco-list-row")
        return rows.filter(has=self.page.get_by_text(label, exact=True)).last

    def explore(self, path):
        """Unfold the explorer down to a file, and give its row."""
        explorer = self.page.get_by_role("tree", name="Files Explorer")
        for level, name in enumerate(path.split("/"), 1):
            row = explorer.get_by_role("treeitem", name=name, exact=True, level=level)
            while row.get_attribute("aria-expanded") == "false":  # A refresh can swallow a click.
                row.click()
                self.page.wait_for_timeout(500)
        return row

    def open(self, path):
        self.explore(path).click()
        expect(self.group.locator(".view-line").first).to_be_visible()
        expect(self.active_tab).to_have_text(path.rpartition("/")[2])

    def menu(self, row, entry):
        row.click(button="right")
        self.page.get_by_role("menuitem", name=entry).hover()
        self.press("Enter")

    def line(self, text):
        """The drawn line of the active editor that holds `text`."""
        return self.group.locator(".view-lines .view-line").filter(has_text=_spaced(text)).first

    def colours(self, text):
        colour = "spans => spans.map((span) => getComputedStyle(span).color)"
        return set(self.line(text).locator("span > span").evaluate_all(colour))

    def go_to(self, pattern):
        """Put the cursor at the start of the first match of a regular expression."""
        self.group.locator(".native-edit-context").first.focus()
        self.press("Control+Home")
        self.press("Control+f")
        widget = self.group.locator(".find-widget")
        widget.get_by_role("checkbox", name="Use Regular Expression").check()
        widget.get_by_role("textbox", name="Find").fill(pattern)
        expect(widget.locator(".matchesCount")).to_contain_text("1 of")
        self.press("Escape")
        self.press("ArrowLeft")
        expect(self.cursor).not_to_contain_text("selected")

    def top_line(self):
        numbers = self.group.locator(".margin-view-overlays .line-numbers").all_inner_texts()
        return min(map(int, numbers))

    def line_under(self, decoration):
        """The text of the line on which a decoration is drawn, or None."""
        return self.group.evaluate(
            """(group, decoration) => {
                const row = group.querySelector(`.view-overlays ${decoration}`)?.parentElement;
                const lines = [...group.querySelectorAll(".view-lines .view-line")];
                const line = lines.find(({ style }) => style.top === row?.style.top);
                return line?.textContent.replace(/\\s+/g, " ").trim();
            }""",
            decoration,
        )

    def wait_for_line(self, decoration, text):
        until(
            lambda: text in (self.line_under(decoration) or ""), lambda: self.line_under(decoration)
        )

    def wait_for_cursor(self, text):
        self.wait_for_line(".current-line", text)

    def hover(self):
        self.run("Show or Focus Hover")
        return self.group.locator(".monaco-hover:visible")
