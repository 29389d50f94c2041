// What __init__.py calls.
#pragma once

#include "../wire.hpp"
#include "tree.hpp"

namespace tree {

struct Session : ::Session {
    Tree tree;

    explicit Session(Reader& in) : ::Session(in), tree(problem) {}
    Int effort() const override { return tree.effort(); }
};

OPEN(tree)

CALL(tree, restart) { session.tree.restart(in.number()); }

CALL(tree, tabulate_growth) { session.tree.tabulate_growth(in.number()); }

CALL(tree, bound_counts) { session.tree.bound_counts(Counts(in, length(session.problem.families))); }

CALL(tree, run) {
    const Int target = in.number(), budget = in.number();
    const State state = session.tree.run(target, budget);
    out.number(state);
    if (state == FOUND) out.plan(session.tree.plan());
}

}  // namespace tree
