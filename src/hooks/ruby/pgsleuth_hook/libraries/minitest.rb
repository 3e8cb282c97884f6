# frozen_string_literal: true

PgsleuthHook::Library.declare('Minitest', version: 'Minitest::VERSION', majors: 5..6) do |library|
  library.watch('Minitest::Test', :run) do |point|
    test = point.self
    method = test.name.to_s
    # A spec's number changes when another is written above it.
    name = "#{test.class.name}##{method.sub(/\Atest_\d{4}_(?!anonymous\z)/, '')}"
    PgsleuthHook::Tests.around(point, name, PgsleuthHook::Tests.file_of(test, method), test) { test.passed? }
  end
end
