# frozen_string_literal: true

require_relative '../config/environment'

RSpec.describe Book do
  before(:context) { mark :in_before_all }
  around do |example|
    mark :in_around
    example.run
  end

  context 'with hooks' do
    before { mark :in_before }
    after { mark :in_after }
    let(:value) { mark :in_let }
    subject(:result) { mark :in_subject }

    it 'runs them' do
      expect([value, result, mark(:in_example)]).to eq [1, 1, 1]
    end
  end

  it { expect(mark(:in_one_liner)).to eq 1 }
  it('fails') { expect(mark(:nothing)).to eq 2 }
  it('raises') { mark 'a b' }
end
