# frozen_string_literal: true

# Lies where an installed gem would.
module Dispatcher
  def self.dispatch(depth = 3, &block)
    return yield if depth.zero?

    forward(depth, &block)
  end

  def self.forward(depth, &block)
    dispatch(depth - 1, &block)
  end
end
