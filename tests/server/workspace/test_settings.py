from classfile_lsp.workspace.settings import InlayHints, Settings, read_settings


def test_later_settings_override_earlier_ones():
    initial = {"classpath": ["a.jar"], "jdk": "/jdk", "inlayHints": {"stack": True}}
    later = {"classpath": ["b.jar"], "jdk": None, "inlayHints": {"localNames": False}, "other": 1}
    assert read_settings(initial, later) == (
        Settings(("b.jar",), "/jdk", inlay_hints=InlayHints(False, True, True)),
        [],
    )


def test_the_settings_of_a_program():
    given = {"release": 11, "modulePath": ["mods"], "addExports": ["m/p=n"], "reachable": True}
    expected = Settings(release=11, module_path=("mods",), add_exports=("m/p=n",), reachable=True)
    assert read_settings(given) == (expected, [])
    for wrong in ("11", True, 0, 1.8):
        settings, [complaint] = read_settings({"release": wrong})
        assert settings == Settings() and "release must be a whole number" in complaint


def test_luas_empty_table_is_an_empty_list_and_an_empty_object():
    assert read_settings([], {"classpath": {}, "inlayHints": []}) == (Settings(), [])


def test_a_bad_setting_gets_a_message_and_the_default():
    given = {"classpath": "a.jar", "jdk": 8, "inlayHints": {"stack": "yes"}, "ignore": ["link"]}
    assert read_settings(given) == (
        Settings(ignore=("link",)),
        [
            'The setting classfile.classpath must be a list of strings, not "a.jar". '
            "The default is used.",
            "The setting classfile.jdk must be a string, not 8. The default is used.",
            'The setting classfile.inlayHints.stack must be true or false, not "yes". '
            "The default is used.",
        ],
    )
