// What __init__.py calls.
#pragma once

#include "../wire.hpp"
#include "search.hpp"

namespace search {

struct Session : ::Session {
    LocalSearch search;

    explicit Session(Reader& in) : ::Session(in), search(problem, static_cast<std::uint64_t>(in.number())) {}
    Int effort() const override { return search.effort(); }
};

OPEN(search)

CALL(search, adopt) { session.search.adopt(in.schedule()); }

CALL(search, add_start) { session.search.add_start(in.schedule()); }

CALL(search, run) {
    const Int budget = in.number(), goal = in.number();
    session.search.run(budget, goal);
    out.number(session.search.best_makespan());
}

CALL(search, best) { out.schedule(session.search.best()); }

}  // namespace search
