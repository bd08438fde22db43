from playwright.sync_api import expect

from tests.editors.vscode import running_vscode
from tests.editors.waiting import until
from tests.support.archives import entries_of, write_classes, write_jar
from tests.support.builds import calling, gradle_project, maven_project, runs
from tools.compare_maven.writing import write


def test_maven_serves_at_once_and_gradle_only_with_trust_and_a_yes(tmp_path, vsix):
    workspace = tmp_path / "workspace"
    maven_project(tmp_path, "workspace/maven")
    gradle = gradle_project(tmp_path, "workspace/gradle")
    # Until the import, Maven's lib.Text would serve the Gradle project too.
    write_jar(tmp_path / "cache/text-1.jar", entries_of(calling("lib/Other")))
    write_classes(gradle / "build/classes/java/main", calling("my/App", "lib/Other"))
    trust = {"security.workspace.trust.enabled": True}

    with running_vscode(tmp_path / "home", [vsix], workspace, trust) as code:
        expect(code.status).to_contain_text("Restricted Mode")
        code.open("maven/core/target/classes/my/Core.class")
        code.go_to(r"(?<=Method lib/Text\.)old")
        code.press("F12")
        expect(code.active_tab).to_have_text("Text.class")
        code.run("Class File: Import Build")
        expect(code.notifications).to_contain_text("the workspace must be trusted first")
        code.run("Notifications: Clear All Notifications")

        code.run("Workspaces: Manage Workspace Trust")
        code.page.locator(".workspace-trust-editor .monaco-button", has_text="Trust").first.click()
        expect(code.notifications).to_contain_text("Import the Gradle build in gradle")
        assert runs(gradle) == []
        code.notifications.get_by_role("button", name="Don't Import").click()
        code.press("Escape")

        code.run("View: Close All Editors")
        code.open("gradle/build/classes/java/main/my/App.class")
        quick_fix(code, "Import the Gradle build")
        expect(code.notifications).to_contain_text("Imported the Gradle build in gradle")
        expect(code.group.locator(".squiggly-info")).to_have_count(0)

        write(gradle / "build.gradle", "slow")
        expect(code.notifications).to_contain_text("has changed. Import it again?")
        code.run("Notifications: Clear All Notifications")
        code.run("Class File: Import Build")
        until(lambda: len(runs(gradle)) == 2)
        code.notifications.get_by_role("button", name="Cancel").click()
        expect(code.notifications).to_contain_text("The import was cancelled.")

        (tmp_path / "cache/text-1.jar").unlink()
        quick_fix(code, "Set the classpath")
        expect(code.page.locator(".settings-editor")).to_contain_text("Classpath")


def quick_fix(code, title):
    code.run("Notifications: Clear All Notifications")  # One would take the Escape key.
    code.go_to(r"invokestatic.*lib/Other")
    code.wait_for_line(".squiggly-info", "lib/Other")
    code.press("Control+.")
    expect(code.picker).to_contain_text(title)
    code.pick(title, title)
