PYTHON ?= python3
VENV := .venv
WHEEL_VENV := build/wheel-venv
SOURCE := $(shell find parser server -name '*.py') pyproject.toml setup.py
PYTEST := $(VENV)/bin/python -m pytest -n auto --dist loadfile

# Without cached bytecode, each of the tests' many processes would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help venv system wheel test test-linux test-pure test-wine lint format compare-javap compare-kotlin \
	compare-maven installed-jars differential programs round-trip bench fuzz clean

help:
	@grep -h '^[a-z-]*:.*## ' $(MAKEFILE_LIST) | sed 's/:.*## /\t/' | expand -t 16

include editors/editors.mk

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --editable '.[dev]'
	touch $@

venv: $(VENV)/installed

system:
	@tools/install-system-packages

$(WHEEL_VENV)/installed: $(VENV)/installed $(SOURCE)
	rm -rf dist/*.whl dist/*.tar.gz $(WHEEL_VENV)
	mkdir -p build
	CLASSFILE_COMPILE=1 $(VENV)/bin/python -m build >build/wheel.log 2>&1 \
		|| { tail -n 40 build/wheel.log; false; }
	$(PYTHON) -m venv $(WHEEL_VENV)
	$(WHEEL_VENV)/bin/python -m pip install --quiet dist/*.whl
	touch $@

wheel: $(WHEEL_VENV)/installed ## Build the compiled wheel, into dist/

test: test-linux test-wine ## Set everything up and run all tests

# Each test runs once: on the installed wheel if its subject is compiled, else on the source.
COMPILED_TESTS := $(addprefix tests/,format classpath listing checks assembly explain search traces \
	api cli server packaging/test_form.py)
test-linux: system editors wheel
	PYTHONPATH=$$(echo $(CURDIR)/$(WHEEL_VENV)/lib/*/site-packages) CLASSFILE_EXPECT_COMPILED=1 \
		$(PYTEST) $(COMPILED_TESTS)
	$(PYTEST) $(addprefix --ignore ,$(COMPILED_TESTS) tests/editors)
	export CLASSFILE_WHEEL=$$(echo $(CURDIR)/dist/*.whl); $(PYTEST) tests/editors \
		|| $(PYTEST) tests/editors --last-failed --last-failed-no-failures none

test-pure: system editors ## Run the tests on the source alone, with no wheel and no Wine
	$(PYTEST)

# In two halves, since pytest-xdist does not start under Wine. The rules about a class's own bytes
# know nothing of the system and are slow there, so they are left to `python -m tools.wine`.
WINE_TESTS_1 := api builds bulk checks/baseline checks/jars checks/reach classpath cli search traces
WINE_TESTS_2 := assembly explain format index listing server sources
test-wine: system editors
	$(VENV)/bin/python -m tools.wine -V
	$(MAKE) --no-print-directory --jobs 2 --output-sync wine-1 wine-2

wine-%:
	$(VENV)/bin/python -m tools.wine -m pytest -q -p no:cacheprovider -m 'not posix' \
		$(addprefix tests/,$(WINE_TESTS_$*))

lint: system venv lint-editors ## Run the linters and type checkers
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports

format: venv ## Format the Python code
	$(VENV)/bin/ruff check --fix-only --quiet .
	$(VENV)/bin/ruff format .

compare-maven: system venv ## Compare classpaths with Maven's, on real POMs and generated repositories
	$(VENV)/bin/python -m tools.compare_maven $(ARGS)

compare-javap: system venv ## Compare the listing with javap's on every class of the JDK and Guava
	$(VENV)/bin/python -m tools.compare_javap $(ARGS)

compare-kotlin: system venv editors ## Compare our reading of Kotlin's metadata with Kotlin's own
	$(VENV)/bin/python -m tools.compare_kotlin $(ARGS)

installed-jars: system venv editors ## Have HotSpot confirm each warning on every installed jar
	$(VENV)/bin/python -m tools.installed_jars $(ARGS)

differential: system venv ## Compare our verdict with HotSpot's on mutated classes
	$(VENV)/bin/python -m tools.differential $(ARGS)

programs: system venv ## Compare our verdict with what java does, on generated programs
	$(VENV)/bin/python -m tools.programs $(ARGS)

round-trip: system wheel editors ## Take the JDK and four libraries to assembly text and back
	PYTHONPATH=$$(echo $(CURDIR)/$(WHEEL_VENV)/lib/*/site-packages) \
		$(VENV)/bin/python -m tools.round_trip $(ARGS)

bench: system wheel ## Measure the compiled wheel beside javap, ClassFile.verify and bare pygls
	$(VENV)/bin/python -m benchmarks --classfile $(WHEEL_VENV)/bin/classfile $(ARGS)

fuzz: system venv ## Fuzz the readers and the assembler, ten minutes each
	$(VENV)/bin/python -m pip install --quiet atheris
	$(VENV)/bin/python -m tests.fuzz $(ARGS)

clean: ## Remove what was built or installed
	rm -rf build dist $(VENV) .tools editors/vscode/node_modules
