# frozen_string_literal: true

# Prints how children succeed and fail, which must not depend on the hook.
require 'English'
require 'delegate'

def show
  p [yield, $CHILD_STATUS&.exitstatus]
rescue StandardError => e
  p [e.class, e.message, e.backtrace]
end

show { system 'exit 3' }
show { system 'no-such-program' }
show { system 'no-such-program', exception: true }
show { system }
show { system({}) }
show { system({ 1 => 2 }, 'true') }
show { `printf 'é'; exit 4`.then { [_1, _1.encoding] } }
show { `no-such-program`.size }
show { IO.popen(['sh', '-c', 'echo $A$B', { unsetenv_others: true }], &:read) }
show { IO.popen({ 'A' => 'outer' }, [{ 'A' => 'a', 'B' => 'b' }, 'sh', '-c', 'echo $A$B'], &:read) }
show { IO.popen('-') { |child| child ? child.read : exit!(5) } }
show { Class.new(SimpleDelegator) { define_method(:go) { system 'true' } }.new(1).go }
show { Object.new.system 'true' }
