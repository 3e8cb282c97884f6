# frozen_string_literal: true

class BooksController < ActionController::Base
  def index
    @books = Book.order(:id)
  end

  def show
    render plain: mark(:in_show)
  end

  def audit
    render plain: mark(:in_engine)
  end

  # Rails reads this body after the action has returned, with none of the app's code on the stack.
  def export
    self.response_body = Book.select('1 AS in_export').to_enum.lazy.map(&:to_json)
  end
end
