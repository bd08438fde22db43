from classfile.checks.jars.check import check_jars
from classfile.classpath.targets import classpath_for, target_locations
from tests.support.java import JARS, JDK


def test_the_installed_jars_get_no_warning():
    jars = sorted({str(path.resolve()) for path in JARS.glob("*.jar") if path.exists()})
    warnings = [
        f"{where}: {found.message}"
        for jar in jars
        for where, found in check_jars(
            classpath_for([jar], None, str(JDK)), target_locations([jar])
        )
        if found.severity != "info"
    ]
    assert jars
    assert warnings == []
