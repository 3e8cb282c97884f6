#!/usr/bin/env bash
# Runs Checkstyle on the repository's Java, and compiles the hook with every warning an error. Needs a JDK and Maven.
set -euo pipefail
cd "$(dirname "$0")/../.."
settings=scripts/lint/java
work=$settings/target
mkdir -p "$work"

if [ ! "$work/classpath" -nt "$settings/pom.xml" ]; then
  mvn --batch-mode --quiet --file "$settings/pom.xml" -Dmdep.outputFile="$PWD/$work/classpath" \
    org.apache.maven.plugins:maven-dependency-plugin:3.11.0:build-classpath
  touch "$work/classpath"
fi

mapfile -t files < <(find src test examples scripts -name node_modules -prune -o -name target -prune -o -name '*.java' -print |
  grep -vxFf "$settings/unchecked.txt" | sort)
java -XX:TieredStopAtLevel=1 -cp "$(cat "$work/classpath")" com.puppycrawl.tools.checkstyle.Main \
  -c "$settings/checkstyle.xml" "${files[@]}"
node scripts/build-jvm-hook.js "$work/pgsleuth-hook.jar"
