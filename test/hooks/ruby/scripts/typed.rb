# frozen_string_literal: true

# Checks each call of the hook's methods against their signatures. A mismatch is an Exception, which ends the program.
require 'pathname'
require 'rbs'
require 'rbs/test'

source = Pathname(__dir__).join('../../../../src/hooks/ruby')

loader = RBS::EnvironmentLoader.new
loader.add(path: source)
tester = RBS::Test::Tester.new(env: RBS::Environment.from_loader(loader).resolve_type_names)
parts = PgsleuthHook.constants.map { |name| PgsleuthHook.const_get(name) }.grep(Module)

[PgsleuthHook, *parts, PgsleuthHook::Associations::Hop].each do |part|
  name = tester.factory.type_name(part.name).absolute!
  { part => :build_instance, part.singleton_class => :build_singleton }.each do |owner, build|
    written = (owner.instance_methods(false) + owner.private_instance_methods(false)).select do |method|
      owner.instance_method(method).source_location&.first&.include?('pgsleuth_hook')
    end
    unsigned = written - tester.builder.public_send(build, name).methods.keys
    abort "#{part} has no signature for #{unsigned.join(', ')}" if unsigned.any?
    # The tester passes over a module's private methods.
    written.each { |method| owner.__send__(:public, method) } if owner.singleton_class?
  end
  tester.install!(part, sample_size: 3, unchecked_classes: [])
end
