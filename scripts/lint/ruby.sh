#!/usr/bin/env bash
# Lints the Ruby files with RuboCop, and validates the hook's RBS signatures. `--write` fixes what it can.
# Debian has neither Steep nor Sorbet, so test/hooks/ruby/types.test.ts holds the running hook to those signatures.
set -euo pipefail
cd "$(dirname "$0")/../.."

options=(--format simple --cache false)
[ "${1-}" != --write ] || options+=(--autocorrect)
git ls-files -z --cached --others --exclude-standard '*.rb' '*.ru' '*Gemfile' '*Rakefile' | xargs -0 rubocop "${options[@]}"
ruby -e 'load Gem.bin_path("rbs", "rbs")' -- -I src/hooks/ruby validate --silent
