# frozen_string_literal: true

require 'pg'

$stdout.sync = true
connection = PG.connect(ENV.fetch('SHOP_URL'))
puts connection.exec('SELECT 1').getvalue(0, 0)
connection.socket_io.wait_readable
begin
  connection.exec('SELECT 2')
rescue PG::Error => e
  p e
end
