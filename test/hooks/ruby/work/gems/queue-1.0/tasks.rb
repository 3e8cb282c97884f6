# frozen_string_literal: true

# Lies where an installed gem would.
Rake::Task.define_task('jobs:work') { mark :in_worker }
