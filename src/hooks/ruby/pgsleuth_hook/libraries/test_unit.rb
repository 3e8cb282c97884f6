# frozen_string_literal: true

PgsleuthHook::Library.declare('test-unit', version: 'Test::Unit::VERSION', majors: 3..3) do |library|
  library.watch('Test::Unit::TestCase', :run) do |point|
    test = point.self
    # Unlike `name`, this leaves out the label of the test's data.
    method = test.method_name.to_s
    result = PgsleuthHook::Watch.argument(point)
    skipped = result.omission_count + result.pending_count
    file = PgsleuthHook::Tests.file_of(test, method)
    PgsleuthHook::Tests.around(point, "#{test.class.name}##{method}", file, test) do
      test.__send__(:passed?) && result.omission_count + result.pending_count == skipped
    end
  end
end
