// What __init__.py calls.
#pragma once

#include "../wire.hpp"
#include "states.hpp"

namespace states {

struct Session : ::Session {
    States states;

    explicit Session(Reader& in) : ::Session(in), states(problem) {}
    Int effort() const override { return states.effort; }
};

OPEN(states)

CALL(states, run) {
    const Int upper = in.number(), budget = in.number();
    const State state = session.states.run(upper, budget);
    out.number(state);
    if (state == FOUND) out.schedule(session.states.schedule);
}

}  // namespace states
