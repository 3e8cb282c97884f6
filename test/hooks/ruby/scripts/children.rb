# frozen_string_literal: true

# Starts a shell in each way that Ruby has. The shell prints the way, and whether it has a hook and a redirected port.
require 'bundler'
require 'open3'

$stdout.sync = true

def shell(way)
  %(echo #{way} "$PGPORT" "${PGSLEUTH_HOOK_DOOR:+door}" $(echo "$RUBYOPT" | grep -c pgsleuth_hook))
end

puts "own #{ENV.fetch('PGPORT')}"
ENV.delete_if { |name, _| name.start_with?('PGSLEUTH_') }
ENV['RUBYOPT'] = '-W0'

system shell(:system)
Kernel.system 'sh', '-c', shell(:kernel_system), exception: true
system({ 'RUBYOPT' => nil }, %w[sh name], '-c', shell(:unset))
Process.wait spawn(shell(:spawn))
Process.wait Process.spawn(ENV.to_h, shell(:process_spawn), unsetenv_others: true)
Process.wait(fork { exec shell(:exec) })
Process.wait(fork { Process.exec 'sh', '-c', shell(:process_exec) })
puts `#{shell(:backticks)}`
puts IO.popen(shell(:popen), 'r', &:read)
puts IO.popen([{ 'RUBYOPT' => '' }, 'sh', '-c', shell(:popen_array), { err: :out }], &:read)
puts Open3.capture3(shell(:open3)).first
Bundler.with_original_env { system shell(:original) }
Bundler.unbundled_system shell(:unbundled)
