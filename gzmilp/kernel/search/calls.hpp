// What __init__.py calls.
#pragma once

#include "../wire.hpp"
#include "anneal.hpp"

namespace search {

struct Session : ::Session {
    Annealer annealer;

    explicit Session(Reader& in) : ::Session(in), annealer(problem, static_cast<std::uint64_t>(in.number())) {}
    Int effort() const override { return annealer.effort; }
};

OPEN(search)

CALL(search, adopt) { session.annealer.adopt(in.plan()); }

CALL(search, add_start) { session.annealer.starts.add(in.plan()); }

CALL(search, run) {
    const Int budget = in.number(), goal = in.number();
    session.annealer.run(budget, goal);
    out.number(session.annealer.best_makespan);
}

CALL(search, best) { out.plan(session.annealer.best); }

}  // namespace search
