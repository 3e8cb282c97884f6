# frozen_string_literal: true

require 'pg'

2.times do
  connection = PG.connect(ENV.fetch('APP_URL'))
  connection.exec('SELECT 1 AS connected')
  puts "server #{connection.host}:#{connection.port}"
end
