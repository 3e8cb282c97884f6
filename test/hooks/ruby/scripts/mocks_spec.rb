# frozen_string_literal: true

require 'pg'
require 'rack'
require 'rspec/autorun'

RSpec.describe 'The hook' do
  it 'calls no method that a test has replaced' do
    { File => %i[absolute_path binread socket?], IO => %i[sysopen for_fd], Random => %i[urandom], Socket => %i[new] }
      .each { |owner, names| names.each { |name| expect(owner).not_to receive(name) } }
    expect(Process).to receive(:pid).once.and_return(7)
    allow(ENV).to receive(:fetch).with('SHOP_URL').and_call_original

    connection = PG.connect(ENV.fetch('SHOP_URL'))
    Rack::MockRequest.new(->(_env) { [200, {}, [connection.exec('SELECT 1 AS mocked').cmd_status]] }).get('/')
    expect(Process.pid).to eq 7
  end
end
