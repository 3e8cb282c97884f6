# frozen_string_literal: true

class CreateBooks < ActiveRecord::Migration[6.1]
  def change
    create_table(:authors) { |t| t.string :name }
    create_table(:books) { |t| t.references :author, foreign_key: true }
    mark :in_migration
  end
end
