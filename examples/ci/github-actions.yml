# Save as .github/workflows/queries.yml. pgsleuth is not on the npm registry: run `npm pack` in a clone of it, and
# commit the tarball as tools/pgsleuth.tgz.
name: Queries
on: [pull_request]

jobs:
  queries:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      # Only upload-sarif needs these two. Without the first it fails in a private repository.
      actions: read
      security-events: write
    services:
      postgres:
        image: postgres:18
        env:
          POSTGRES_PASSWORD: postgres
        ports: ["5432:5432"]
        options: --health-cmd "pg_isready -h 127.0.0.1" --health-interval 2s --health-retries 30
    env:
      DATABASE_URL: postgres://postgres:postgres@127.0.0.1:5432/postgres
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - run: npm install --global ./tools/pgsleuth.tgz
      - run: npm ci
      # Any test command will do. The job summary and the annotations need no flag.
      - run: pgsleuth check --html pgsleuth.html --sarif pgsleuth.sarif -- npm test
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: pgsleuth
          path: pgsleuth.html
      # Opens an alert for each finding that fails the run. Leave it out where the repository has no code scanning.
      - uses: github/codeql-action/upload-sarif@v4
        if: ${{ !cancelled() && hashFiles('pgsleuth.sarif') != '' }}
        with:
          sarif_file: pgsleuth.sarif
