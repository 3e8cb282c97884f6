# frozen_string_literal: true

require 'pg'

DB = PG.connect(ENV.fetch('APP_URL'))

def send_label(label, connection = DB)
  connection.exec("SELECT 1 AS #{label}")
end
