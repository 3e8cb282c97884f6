#!/usr/bin/env bash
# Checks the Go files with gofmt and go vet. `--write` formats them. It needs the build in dist/.
set -euo pipefail
cd "$(dirname "$0")/../.."

files() { git ls-files -z --cached --others --exclude-standard "$@"; }

[ "${1-}" != --write ] || files '*.go' | xargs -0 gofmt -w
files '*.go' | xargs -0 gofmt -l | sed 's/$/ is not formatted/' | (! grep .)

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The hook's core calls what the hook adds to the standard library, so that is built with the hook. The tests reuse it.
node dist/cli/main.js hooks "$scratch/hooks" >/dev/null 2>&1
export GOFLAGS="-buildvcs=false -tags=nomsgpack -toolexec=$scratch/hooks/pgsleuth-toolexec"

# The files in src/hooks/go/packages are parts of other packages. The compiler checks them in the hook's tests.
for module in src/hooks/go test/hooks/conformance/go test/hooks/go/shop test/browser/apps/go; do
  (cd "$module" && go vet ./...)
done
(cd test/clients/pgx && go vet ../../package/loops/authors.go)
