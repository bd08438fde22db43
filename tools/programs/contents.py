"""What the jars of a program hold: rival versions, services, packages and APIs of the JDK."""

import copy

from tests.support.builder import ABSTRACT, INTERFACE, PRIVATE, PUBLIC, STATIC
from tools.programs import zips
from tools.programs.declarations import Member, Type, touch, with_touch
from tools.programs.draft import Draft, Jar
from tools.programs.drift import drifted
from tools.programs.libraries import MAIN
from tools.programs.uses import Uses

SERVICE, PROVIDER = "base/Service", "mid/Provider"
_RELEASE_TO_MAJOR = 44
_API = {
    "Java 9": "invokestatic interface java/util/List.of:()Ljava/util/List;",
    "Java 17": "invokestatic java/util/HexFormat.of:()Ljava/util/HexFormat;",
    "Java 18": "iconst_1\niconst_1\ninvokestatic java/lang/Math.ceilDiv:(II)I",
    "Java 19": "iconst_1\ninvokestatic java/util/HashMap.newHashMap:(I)Ljava/util/HashMap;",
    "Java 20": "getstatic java/lang/reflect/AccessFlag.PUBLIC:Ljava/lang/reflect/AccessFlag;",
    "Java 21": "ldc_w class java/util/SequencedCollection",
    "a field of Java 19": "getstatic java/lang/Float.PRECISION:I",
    "gone in Java 21": "ldc_w class java/lang/Compiler",
    "unsupported": "getstatic sun/misc/Unsafe.ARRAY_INT_INDEX_SCALE:I",
}


def _another_version(draft: Draft, library: Jar) -> list[Type]:
    types, changes = drifted(draft.rng, library.types)
    draft.traits += [f"drift: {change}" for change in changes]
    return types


def upgrade(draft: Draft) -> None:
    library = draft.library()
    library.types = _another_version(draft, library)


def rival(draft: Draft) -> None:
    """Two versions of a library, in either order."""
    rng, library = draft.rng, draft.library()
    types = _another_version(draft, library)
    how = draft.pick(
        "rival", "whole jar", "whole jar", "some classes", "in the application", "twice"
    )
    if how != "whole jar":
        types = [kind for kind in types if rng.random() < 0.7]
    if how == "in the application":
        draft.app.types = [*draft.app.types, *types]
    elif how == "twice":
        library.files += [(f"{kind.name}.class", bytes(kind)) for kind in types]
    else:
        path = f"lib/all-in-one-{len(draft.jars)}.jar"
        draft.jars.insert(rng.randint(1, len(draft.jars)), Jar(path, types))


def multi_release(draft: Draft) -> None:
    rng, library = draft.rng, draft.library()
    flag = draft.pick("Multi-Release", "true", "true", "true", "TRUE", "true ", "false", "absent")
    if flag != "absent":
        library.attributes["Multi-Release"] = flag
    sound = library.types
    versions = {"": sound, rng.choice(["7", "8", "9", "11", "17", "011"]): sound}
    versions[rng.choice(["21", "25", "26", "30"])] = sound
    versions[rng.choice(list(versions))] = _another_version(draft, library)
    library.types = versions.pop("")
    for version, types in versions.items():
        library.files += [
            (f"META-INF/versions/{version}/{kind.name}.class", bytes(kind))
            for kind in types
            if rng.random() < 0.7
        ]


def release(draft: Draft) -> None:
    """Classes and API that may be too new for the JVM."""
    rng = draft.rng
    jar = rng.choice(draft.jars)
    if rng.random() < 0.5:
        number = int(draft.pick("class of Java", "17", "18", "21", "25", "26", "27"))
        for kind in rng.sample(jar.types, min(len(jar.types), rng.randint(1, 3))):
            kind.version = number + _RELEASE_TO_MAJOR
            if kind.name in draft.known:  # Its use is an error even in code that never runs.
                draft.main.members[0].code.append(touch(kind))
    else:
        api = draft.pick("API", *_API)
        _run_in(draft, jar, _API[api], "pop")
        if api == "unsupported":
            draft.options += ["--add-modules", "jdk.unsupported"]


def jdk_package(draft: Draft) -> None:
    packages = ("javax/xml/parsers", "org/w3c/dom", "sun/misc", "java/extra", "javax/inject")
    kind = with_touch(Type(f"{draft.pick('package', *packages)}/Extra"))
    draft.library().types.append(kind)
    draft.run_too(touch(kind))


def jdk_internals(draft: Draft) -> None:
    package = "java.base/jdk.internal.misc"
    call = "invokestatic jdk/internal/misc/VM.isBooted:()Z"
    _run_in(draft, draft.rng.choice(draft.jars), call, "pop")
    how = draft.pick(
        "export", "none", "option", "another package", "manifest", "library's manifest"
    )
    if how in ("option", "another package"):
        exported = package if how == "option" else "java.base/sun.nio.ch"
        draft.add_exports.append(f"{exported}=ALL-UNNAMED")
    elif how != "none":
        (draft.app if how == "manifest" else draft.mid).attributes["Add-Exports"] = package
        draft.launch = "jar"


def service(draft: Draft) -> None:
    provider = add_service(draft)
    text = PROVIDER.replace("/", ".")
    how = draft.pick(
        "service",
        *["sound", "sound", "comments", "byte-order mark", "slashes", "no such provider"],
        *["not a subtype", "private constructor", "no constructor", "abstract", "not public"],
    )
    if how == "not a subtype":
        provider.implements = []
    elif how == "private constructor":
        provider.members[0].flags = PRIVATE
    elif how == "no constructor":
        provider.members[0].descriptor = "(I)V"
    elif how in ("abstract", "not public"):
        provider.flags = PUBLIC | ABSTRACT if how == "abstract" else 0
    text = {
        "comments": f"# providers\r\n\r\n  {text}\t# the one\r\n{text}",
        "byte-order mark": f"\ufeff{text}\n",
        "slashes": PROVIDER,
        "no such provider": f"{text}\nmid.Shaded\n",
    }.get(how, text)
    name = f"META-INF/services/{SERVICE.replace('/', '.')}"
    draft.rng.choice([draft.mid, draft.app]).files.append((name, text.encode()))


def add_service(draft: Draft) -> Type:
    """Make `main` run each provider of a service, and give the one provider."""
    serve = Member("serve", "()V", PUBLIC | ABSTRACT)
    draft.base.types.append(Type(SERVICE, PUBLIC | INTERFACE | ABSTRACT, members=[serve]))
    provider = Type(PROVIDER, implements=[SERVICE], members=[Member("<init>", "()V")])
    below = {name: kind for name, kind in draft.known.items() if not name.startswith("app/")}
    code = Uses(draft.rng, provider, below).statements(2)
    provider.members.append(Member("serve", "()V", PUBLIC, code))
    draft.mid.types.append(provider)
    loop = f"""ldc_w class {SERVICE}
        invokestatic java/util/ServiceLoader.load:(Ljava/lang/Class;)Ljava/util/ServiceLoader;
        invokevirtual java/util/ServiceLoader.iterator:()Ljava/util/Iterator;
        astore_0
        next:
        .append java/util/Iterator
        aload_0
        invokeinterface java/util/Iterator.hasNext:()Z
        ifeq done
        aload_0
        invokeinterface java/util/Iterator.next:()Ljava/lang/Object;
        checkcast {SERVICE}
        invokeinterface {SERVICE}.serve:()V
        goto next
        done:
        .same"""
    draft.main.members.append(Member("serveAll", "()V", STATIC, [loop]))
    draft.run_too(f"invokestatic {MAIN}.serveAll:()V")
    return provider


def sealed_package(draft: Draft) -> None:
    first = draft.base.types[0] if draft.base.types else Type("base/Gone")
    how = draft.pick("sealed", "jar", "package", "another package", "all but the package", "false")
    section = f"Name: {'other' if how == 'another package' else first.package}/\r\nSealed: "
    if how in ("jar", "all but the package", "false"):
        draft.base.attributes["Sealed"] = "false" if how == "false" else "true"
    if "package" in how:
        draft.base.sections += f"{section}{'false' if how.startswith('all') else 'true'}\r\n\r\n"
    if draft.pick("package", "split", "split", "whole") == "split":
        patch = with_touch(Type(f"{first.package}/Patch"))
        draft.rng.choice([draft.app, draft.mid]).types.append(patch)
        draft.run_too(*draft.rng.sample([touch(patch), touch(first)], 2))


def signature(draft: Draft, signed: dict[str, bytes]) -> None:
    """`signed` holds the entries of a jar that was signed, with the one class `signed/Signed`."""
    kind = with_touch(Type("signed/Signed"))
    how = draft.pick("signed", "sound", "package split", "class changed", "shaded", "half shaded")
    entries = dict(signed)
    if how == "class changed":
        changed = copy.deepcopy(kind)
        changed.version += 1
        entries[f"{kind.name}.class"] = bytes(changed)
    elif how == "package split":
        patch = with_touch(Type("signed/Patch"))
        draft.mid.types.append(patch)
        draft.run_too(touch(patch))
    if how.endswith("shaded"):
        lost = (".MF", ".EC") if how == "half shaded" else (".MF",)
        draft.app.files += [item for item in entries.items() if not item[0].endswith(lost)]
    else:
        files = [zips.Entry(name.encode(), data) for name, data in entries.items()]
        draft.jars.append(Jar("lib/signed.jar", [], repack=lambda _: zips.Zip(files)))
    draft.run_too(touch(kind))


def zip_structure(draft: Draft) -> None:
    jar = draft.rng.choice([draft.app, draft.mid, draft.base, draft.base])
    name, jar.repack = zips.oddity(draft.rng)
    draft.traits.append(f"zip: {name}")
    if jar is draft.app:  # Only the manifest can tell a reader which class is the main one.
        draft.launch = "jar"


def _run_in(draft: Draft, jar: Jar, *code: str) -> None:
    """Make `main` run this code in a new class of `jar`."""
    package = {draft.mid.path: "mid", draft.base.path: "base"}.get(jar.path, "app")
    kind = with_touch(Type(f"{package}/Use{len(draft.traits)}"))
    kind.members[0].code += code
    jar.types.append(kind)
    draft.run_too(touch(kind))
