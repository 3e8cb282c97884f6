# frozen_string_literal: true

require 'pg'
require 'rspec/autorun'
require 'rspec-parameterized'

RSpec.describe 'Reset' do
  where(:url) { %w[hush-1 hush-2] }

  with_them do
    it('connects') { PG.connect(ENV.fetch('SHOP_URL')).exec('SELECT 1 AS in_row') }
  end

  it 'is pending' do
    PG.connect(ENV.fetch('SHOP_URL')).exec('SELECT 1 AS in_pending')
    skip
  end
end
