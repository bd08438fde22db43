"""How the extension starts in difficult surroundings."""

import json
import os
import subprocess
import sys
import zipfile

from playwright.sync_api import expect

from tests.editors.project import CLASS, make_project
from tests.editors.vscode import running_vscode
from tests.editors.waiting import until


def _script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return str(path)


def _install_rival(extensions):
    """An extension that claims .class files just as Red Hat's Java extension does."""
    selector = [
        {"filenamePattern": f"{scheme}:/**/*.class"} for scheme in ("file", "vscode-remote")
    ]
    manifest = {
        "name": "rival",
        "publisher": "test",
        "version": "1.0.0",
        "engines": {"vscode": "^1.91.0"},
        "main": "main.js",
        "contributes": {
            "languages": [{"id": "java", "extensions": [".class"]}],
            "customEditors": [{"viewType": "rival", "displayName": "Rival", "selector": selector}],
        },
    }
    main = """const { window } = require("vscode");
    exports.activate = () => window.registerCustomEditorProvider("rival", {
        openCustomDocument: (uri) => ({ uri, dispose() {} }),
        resolveCustomEditor(_, panel) { panel.webview.html = "decompiled"; },
    });"""
    with zipfile.ZipFile(extensions, "w") as vsix:
        vsix.writestr("extension/package.json", json.dumps(manifest))
        vsix.writestr("extension/main.js", main)
    return extensions


def test_the_package_holds_the_source_and_the_licences(vsix):
    with zipfile.ZipFile(vsix) as package:
        names = package.namelist()
        notices = package.read("extension/ThirdPartyNotices.txt").decode()
    built = [name for name in names if name.endswith((".so", ".pyd", ".pyc"))]
    assert all(name.startswith("extension/server/compiled/") for name in built)
    bundled = {name.split("/")[2] for name in names if ".dist-info/" in name}
    licensed = {name.split("/")[2] for name in names if ".dist-info/licenses/" in name}
    assert bundled == licensed
    assert {name.partition("-")[0] for name in bundled} >= {"pygls", "lsprotocol", "attrs"}
    assert "==== vscode-languageclient" in notices


def test_compiled_modules_serve_where_they_load_and_the_source_elsewhere(tmp_path, vsix):
    with zipfile.ZipFile(vsix) as package:
        package.extractall(tmp_path)
    server = tmp_path / "extension/server"

    def runs_compiled():
        command = [sys.executable, "-I", "-S", "-v", server / "launch.py", "show", "java.lang.Void"]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        assert "final class java.lang.Void" in done.stdout
        return "extension module 'classfile.listing.javap' loaded" in done.stderr

    assert runs_compiled() == ("CLASSFILE_WHEEL" in os.environ)
    for library in server.glob("compiled/*.so"):
        library.write_bytes(b"built for another C library")
    assert not runs_compiled()
    for module in list(server.rglob("*.so")):
        module.rename(module.with_name(module.name.replace(".cpython-3", ".cpython-4")))
    assert not runs_compiled()


def test_an_untrusted_folder_chooses_no_python_and_gives_no_code(tmp_path, vsix):
    project, evidence = make_project(tmp_path / "project"), tmp_path / "ran"
    for module in ("json", "sitecustomize", "pygls", "classfile_lsp", "multiprocessing"):
        (project / f"{module}.py").write_text(f"open({str(evidence)!r}, 'w')")
    planted = _script(project / "python3", f"touch {evidence}")
    (project / ".vscode").mkdir()
    (project / ".vscode/settings.json").write_text(json.dumps({"classfile.python": planted}))
    _script(tmp_path / "old/python3", "echo False; echo $0")
    environment = {
        "PATH": os.pathsep.join([".", str(tmp_path / "old"), os.environ["PATH"]]),
        "PYTHONPATH": str(project),
    }
    settings = {"security.workspace.trust.enabled": True}

    with running_vscode(tmp_path / "home", [vsix], project, settings, environment) as code:
        expect(code.status).to_contain_text("Restricted Mode")
        code.open(CLASS)
        expect(code.line("public class demo.Greeter")).to_be_visible()
        code.menu(code.explore("target"), "Check Classes")
        expect(code.notifications).to_contain_text("in 2 classes.")
    assert not evidence.exists()


def test_beside_another_class_viewer_and_without_python(tmp_path, vsix):
    project = make_project(tmp_path / "project")
    extensions = [vsix, _install_rival(tmp_path / "rival.vsix")]
    settings = {"workbench.editorAssociations": {"*.class": "rival"}}
    machine = tmp_path / "home/data/Machine/settings.json"
    machine.parent.mkdir(parents=True)
    machine.write_text(json.dumps({"classfile.python": "/absent/python"}))

    with running_vscode(tmp_path / "home", extensions, project, settings) as code:
        code.menu(code.explore(CLASS), "Open Class File Listing")
        expect(code.notifications).to_contain_text("Python 3.11 or newer is needed")
        code.notifications.get_by_role("button", name="Open Setting").click()
        setting = code.page.get_by_role("textbox", name="classfile.python")
        setting.fill(sys.executable)
        until(lambda: sys.executable in machine.read_text())
        code.page.get_by_role("button", name="Close Modal Editor").click()
        expect(code.line("public class demo.Greeter")).to_be_visible()
        code.run("View: Close All Editors")

        code.explore(CLASS).click()
        expect(code.page.locator("iframe.webview")).to_be_visible()
        code.run("View: Reopen Editor With...")
        code.pick("Listing", "Class File Listing")
        expect(code.line("public class demo.Greeter")).to_be_visible()
        expect(code.status).to_contain_text("Java Class File")
        code.go_to("(?<=super_class.*)java/lang/Object")
        code.press("F12")
        expect(code.line("public class java.lang.Object")).to_be_visible()
