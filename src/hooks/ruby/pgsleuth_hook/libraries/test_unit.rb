# frozen_string_literal: true

PgsleuthHook::Library.declare('test-unit', version: 'Test::Unit::VERSION', majors: 3..3) do |library|
  library.watch('Test::Unit::TestCase', :run) do |point|
    test = point.self
    # Unlike `name`, this leaves out the label of the test's data.
    method = test.method_name.to_s
    file = PgsleuthHook::Tests.file_of(test, method)
    PgsleuthHook::Tests.around(point, "#{test.class.name}##{method}", file, test) { test.__send__(:passed?) }
  end
  # A test that is omitted counts as passed.
  library.watch('Test::Unit::TestCaseOmissionSupport', :add_omission) do
    PgsleuthHook::Context.current.test&.skipped = true
  end
end
