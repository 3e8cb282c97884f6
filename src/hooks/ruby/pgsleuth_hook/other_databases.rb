# frozen_string_literal: true

module PgsleuthHook
  # Notes that the app has opened a database that is not Postgres.
  module OtherDatabases
    def self.take_up(name, client)
      kind = name.start_with?('SQLite') ? 'SQLite' : 'MySQL'
      Watch.method_of(client, :initialize) { Notes.add('other-database', kind) }
    end
  end
end
