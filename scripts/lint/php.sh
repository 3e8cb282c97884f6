#!/usr/bin/env bash
# Lints the PHP hook with PHP_CodeSniffer. `--write` fixes what it can.
# Neither Debian nor conda-forge has PHPStan or Psalm. PHP checks the hook's declared types as it runs, and a breach is a
# note, which fails the tests.
set -euo pipefail
cd "$(dirname "$0")/../.."

[ "${1-}" != --write ] || phpcbf --standard=scripts/lint/phpcs.xml || true
phpcs --standard=scripts/lint/phpcs.xml
