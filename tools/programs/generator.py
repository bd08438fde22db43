"""One program from a seed: a sound one, to which one or two things then happen."""

import functools
import random
from collections.abc import Callable

from tools.programs import contents, launching
from tools.programs.declarations import touch
from tools.programs.draft import Draft, Program
from tools.programs.modules import modular

_Step = Callable[[Draft], None]


def generate(seed: str, number: int, signed: dict[str, bytes]) -> Program:
    """See `contents.signature` for `signed`."""
    rng = random.Random(f"{seed}/{number}")
    draft = Draft(rng)
    draft.loads_all = rng.random() < 0.5
    # An error speaks of a class, so each that is a target must be one that the program loads.
    targets = [each for each in draft.known.values() if draft.loads_all or each.package == "app"]
    draft.run_too(*map(touch, targets))
    kind = rng.random()
    if kind < 0.08:
        draft.on_installed_jdk = True
        rng.choice([contents.release, contents.release, contents.multi_release])(draft)
    elif kind < 0.24:
        if rng.random() < 0.25:
            rng.choice([contents.upgrade, contents.multi_release, contents.release])(draft)
        modular(draft)
        return draft.finished()
    else:
        steps: dict[_Step, int] = {
            contents.service: 2,
            contents.sealed_package: 2,
            functools.partial(contents.signature, signed=signed): 1,
            contents.jdk_package: 1,
            contents.jdk_internals: 1,
            contents.release: 1,
            contents.upgrade: 12,
            contents.rival: 7,
            contents.multi_release: 3,
            contents.zip_structure: 7,
            launching.manifest_text: 4,
            launching.main_class: 1,
        }
        chosen = rng.choices(list(steps), list(steps.values()), k=rng.choice([1, 1, 2]))
        for step in steps:
            if step in chosen:
                step(draft)
    launching.arrange(draft)
    return draft.finished()
