# frozen_string_literal: true

module PgsleuthHook
  # A request, a job or a command. `owner` is the library's object for it. `router` and `prefix` are those of the Rails
  # engine that is being served, and `settled` means that the route is final.
  Unit = Struct.new(:id, :kind, :name, :hello, :owner, :handler, :router, :prefix, :settled, :failed, :status,
                    :ended)

  # Begins and ends units of work.
  module Units
    MAX_NAME = 500

    class << self
      def create(kind, name)
        Unit.new(Identity.next_id, kind, name && name[0, MAX_NAME], Identity.hello)
      end

      # Makes a unit of the watched call. Gives what ends it.
      def around(point, kind, name, owner = nil)
        unit = create(kind, name)
        unit.owner = owner
        leave = Context.current.enter(point, unit)
        lambda do |result|
          leave.call
          unit.failed = true if Watch::RAISED.equal?(result)
          finish(unit)
        end
      end

      # A fork that unwinds does not end its parent's unit.
      def finish(unit)
        return if unit.ended

        unit.ended = true
        unit.owner = nil
        return unless unit.hello.equal?(Identity.hello)

        status = unit.status.to_i
        Ends.add(unit.id, unit.kind, unit.name, unit.failed == true || status >= 400, status.between?(300, 399))
      end
    end
  end
end
