# frozen_string_literal: true

class FeedsController < ActionController::Base
  include ActionController::Live

  def show
    response.stream.write(mark(:in_live).to_s)
  ensure
    response.stream.close
  end
end
