# frozen_string_literal: true

require 'open3'

def show(word, text)
  text.each_line { |line| puts "#{word} #{line}" }
end

def own
  ENV.map { |name, value| "#{name}=#{value}\n" }.join
end

show :own, own
show :inherited, `/usr/bin/env`
show :emptied, IO.popen({ 'KEPT' => '1' }, ['/usr/bin/env'], unsetenv_others: true, &:read)
show :changed, Open3.capture2({ 'STAGE_HOST' => 'elsewhere' }, '/usr/bin/env').first
show :later, own
