#!/usr/bin/env bash
# Lints the PHP files with PHP_CodeSniffer. `--write` fixes what it can.
# Neither Debian nor conda-forge has PHPStan or Psalm. PHP checks the hook's declared types as it runs, and a breach is a
# note, which fails the tests.
set -euo pipefail
cd "$(dirname "$0")/../.."

mapfile -t files < <(git ls-files --cached --others --exclude-standard '*.php' ':!*.blade.php')
[ "${1-}" != --write ] || phpcbf --standard=scripts/lint/phpcs.xml "${files[@]}" || true
phpcs --standard=scripts/lint/phpcs.xml "${files[@]}"
