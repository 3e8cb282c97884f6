# frozen_string_literal: true

# These drivers are only noted, so any version will do.
{ 'SQLite3::Database' => 'SQLite', 'Mysql2::Client' => 'MySQL', 'Trilogy' => 'MySQL' }.each do |name, database|
  PgsleuthHook::Library.on_class(name) do |client|
    PgsleuthHook::Watch.method_of(client, :initialize) { PgsleuthHook::Notes.add('other-database', database) }
  end
end
