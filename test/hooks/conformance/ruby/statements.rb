# frozen_string_literal: true

require 'logger'
require 'active_record'
require_relative 'database'
require_relative 'gems/dispatcher-1.0.0/lib/dispatcher'

def inner
  send_label :plain
end

def outer
  inner
end

def descend(depth)
  return send_label(:in_depth) if depth.zero?

  step_down(depth)
end

def step_down(depth)
  descend(depth - 1)
end

outer
DB.exec_params('SELECT $1::text AS with_value', ['hush'])
turns = 0
while turns < 3
  send_label :in_loop
  turns += 1
end
[1, 2, 3].each do
  send_label :in_iterator
end
Dispatcher.dispatch do
  send_label :in_callback
end
descend(20)
send_label :second, PG.connect(ENV.fetch('APP_URL'))

class Book < ActiveRecord::Base; end
ActiveRecord::Base.establish_connection(ENV.fetch('APP_URL'))
Book.select('*, 1 AS by_orm').first
send_label :after_orm
