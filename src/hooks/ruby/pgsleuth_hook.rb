# frozen_string_literal: true

# Loaded into every Ruby process of the command, before Bundler. It requires no gem, since that would fix the version
# of a default gem. All of it loads at once, before a coverage tool counts files or a test replaces methods.
module PgsleuthHook
  ROOT = begin
    Dir.pwd
  rescue SystemCallError
    '/'
  end

  # The path of each of the hook's files starts with this.
  FOLDER = File.join(__dir__, 'pgsleuth_hook').b.freeze

  # A class may have a `name` of its own making.
  NAME = Module.instance_method(:name)

  # The constant of that name, unless it is undefined or would have to be autoloaded.
  def self.loaded(name)
    name.split('::').reduce(Object) do |scope, part|
      return nil unless scope.is_a?(Module) && scope.const_defined?(part, false) && !scope.autoload?(part)

      scope.const_get(part, false)
    end
  end

  require_relative 'pgsleuth_hook/builtins'
  require_relative 'pgsleuth_hook/json'
  require_relative 'pgsleuth_hook/notes'

  if RUBY_ENGINE == 'ruby' && NAME.respond_to?(:bind_call)
    require_relative 'pgsleuth_hook/parts'
    Guard.run('The variables of pgsleuth') { Environment.start }
    Guard.run('Coverage') { CoverageFilter.start }
    Library.start
  else
    Notes.add('stepped-aside', "#{RUBY_ENGINE} #{RUBY_VERSION} is not known: the hook needs CRuby 2.7 or later")
  end
end
