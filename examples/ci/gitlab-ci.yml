# Add to .gitlab-ci.yml. Three shards record their traffic, and one job judges it all. pgsleuth is not on the npm
# registry: run `npm pack` in a clone of it, and commit the tarball as tools/pgsleuth.tgz.
.pgsleuth:
  image: node:24
  before_script:
    - npm install --global ./tools/pgsleuth.tgz

tests:
  extends: .pgsleuth
  parallel: 3
  services:
    - postgres:18
  variables:
    POSTGRES_PASSWORD: postgres
    DATABASE_URL: postgres://postgres:postgres@postgres:5432/postgres
  script:
    - npm ci
    # Exit 1 is left to the job below. A failed command or a run with no verdict stops here.
    - pgsleuth check --record shard-$CI_NODE_INDEX.capture -- npm test -- --shard=$CI_NODE_INDEX/$CI_NODE_TOTAL || test $? = 1
  artifacts:
    paths: ["shard-*.capture"]

queries:
  extends: .pgsleuth
  needs: [tests]
  script:
    # Named one by one, so that a missing shard is an error.
    - pgsleuth analyze --junit pgsleuth.xml --html pgsleuth.html shard-1.capture shard-2.capture shard-3.capture
  artifacts:
    when: always
    paths: [pgsleuth.html]
    reports:
      junit: pgsleuth.xml
