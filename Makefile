# Each target installs what it needs, and no more: Python packages into .venv, Debian ones with apt-get.

PYTHON ?= python3
WORKERS ?= 2
PLATFORMS ?= build/platforms
BIN := .venv/bin
INSTALL := sh tools/debian-install.sh
# Named after what they are built from, since a rebase changes files' dates and rebuilding takes minutes.
DEBIAN_13 := $(PLATFORMS)/.debian-13-$(firstword $(shell cat tools/debian-13* | cksum))
WINDOWS_PYTHON := $(PLATFORMS)/.windows-python-$(firstword $(shell cksum tools/windows-python.sh))
OLDEST := $(PLATFORMS)/.oldest-$(firstword $(shell cat pyproject.toml tools/oldest-python.sh | cksum))
# Between them, these use every dependency.
OLDEST_TESTS := $(addprefix tests/drawing/test_,pdf.py dxf.py hpgl.py svg_seen.py own_fonts.py) tests/shop \
	$(addprefix tests/outputs/test_,templates.py cut_files.py) tests/inkscape/test_entries.py tests/test_commands.py \
	tests/terminal/test_unattended.py tests/calibration/test_command.py

.PHONY: help demo test test-oldest test-platforms lint setup bundle firmware dialogs clean
.NOTPARALLEL:

help:
	@echo "make demo            make a sign of three styles, with all its papers, in build/demo/"
	@echo "make test            install the test tools, lint, and run the tests"
	@echo "make test-oldest     run some of the tests on Python 3.10, with each dependency at its lower bound"
	@echo "make test-platforms  as root: that, then try the bundle in Inkscape 1.4, and under a Windows Python in wine"
	@echo "make lint            ruff, import-linter and mypy alone"
	@echo "make bundle          build the zip for Inkscape in dist/"
	@echo "make firmware        build firmware/build/channel-letter.hex"
	@echo "make dialogs         copy the tabs of extension/bend.inx to the other dialogs, after editing them"
	@echo "make clean           remove what was built, but not .venv"

demo: .venv/.product
	mkdir -p build/demo
	$(BIN)/channel-letter bend share/examples/surf-shop.svg -o build/demo/surf-shop.gcode \
		--faces --mounting --leds --drains back --templates --job-sheet --csv --proof

test: setup lint
	$(BIN)/python -m pytest --numprocesses $(WORKERS)

test-oldest: setup $(OLDEST)
	$(PLATFORMS)/oldest/bin/python -m pytest --numprocesses $(WORKERS) -k "not mutated" $(OLDEST_TESTS)

$(OLDEST):
	@rm -f $(PLATFORMS)/.oldest-*
	sh tools/oldest-python.sh $(PLATFORMS)/oldest
	@touch $@

# Debian 13's pytest imports the product from the unzipped bundle, so neither it nor wine sees .venv.
test-platforms: BUNDLE = $(abspath $(PLATFORMS))/bundle
test-platforms: test-oldest .venv/.product firmware $(DEBIAN_13) $(WINDOWS_PYTHON)
	$(MAKE) -C firmware build/rig-native
	rm -rf "$(BUNDLE)"
	$(BIN)/python -m zipfile --extract "$$($(BIN)/python -m tools.bundle "$(BUNDLE)" | tail -n 1)" "$(BUNDLE)"
	sh tools/debian-13.sh run $(PLATFORMS)/debian-13 env CHANNEL_LETTER_PLATFORMS="$(abspath $(PLATFORMS))" \
		PYTHONPATH="$(BUNDLE)/channel-letter:$(BUNDLE)/channel-letter/libraries:$(BUNDLE)/channel-letter/spare" \
		python3 -m pytest -p no:cacheprovider --numprocesses $(WORKERS) --dist loadfile \
		$(or $(TESTS),tests/platforms tests/inkscape/test_in_inkscape.py tests/drawing)

$(DEBIAN_13):
	@rm -f $(PLATFORMS)/.debian-13-*
	@$(INSTALL) mmdebstrap debian-archive-keyring
	sh tools/debian-13.sh build $(PLATFORMS)/debian-13
	@touch $@

$(WINDOWS_PYTHON): | $(BIN)/pip
	@rm -f $(PLATFORMS)/.windows-python-*
	sh tools/windows-python.sh $(PLATFORMS)/windows-python $(BIN)/pip
	@touch $@

lint: .venv/.tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-logo --no-cache
	$(BIN)/mypy

setup:
	@$(INSTALL) $$(grep -v '^#' tools/debian-packages.txt)
	$(MAKE) -C firmware
	@$(MAKE) --no-print-directory .venv/.tools

bundle: .venv/.product firmware
	$(BIN)/python -m tools.bundle

firmware:
	@command -v avr-gcc >/dev/null || $(INSTALL) gcc-avr avr-libc
	$(MAKE) -C firmware build/channel-letter.hex

dialogs: .venv/.product
	$(BIN)/python -m tools.dialogs

clean:
	rm -rf build dist firmware/build extension/locale/*/LC_MESSAGES/*.mo

$(BIN)/pip:
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || $(INSTALL) python3-venv
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml tools/libraries.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/.tools: pyproject.toml tools/libraries.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch .venv/.product $@
