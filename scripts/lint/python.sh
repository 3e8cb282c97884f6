#!/usr/bin/env bash
# Lints the Python files with ruff, and type-checks the hook with mypy. It installs both. `--write` fixes what it can.
set -euo pipefail
cd "$(dirname "$0")/../.."

venv=scripts/lint/.venv-python
pins=scripts/lint/python-requirements.txt
if ! cmp -s "$pins" "$venv/.installed"; then
  python3 -m venv --clear "$venv"
  "$venv/bin/pip" install --quiet --no-compile --disable-pip-version-check -r "$pins"
  cp "$pins" "$venv/.installed"
fi

if [ "${1-}" = --write ]; then
  "$venv/bin/ruff" check --quiet --fix-only .
  "$venv/bin/ruff" format --quiet .
fi
"$venv/bin/ruff" check .
"$venv/bin/ruff" format --check .
"$venv/bin/mypy" --config-file scripts/lint/python-mypy.ini
