// What __init__.py calls.
#pragma once

#include "../wire.hpp"
#include "tree.hpp"

namespace tree {

struct Session : ::Session {
    Tree tree;

    explicit Session(Reader& in) : ::Session(in), tree(problem, in.number()) {}
    Int effort() const override { return tree.effort(); }
};

OPEN(tree)

CALL(tree, restart) { session.tree.restart(in.number()); }

CALL(tree, tabulate_growth) {
    const Int target = in.number();
    session.tree.tabulate_growth(target, in.number());
}

CALL(tree, proof) { out.numbers(session.tree.log.data); }

CALL(tree, run) {
    const Int target = in.number(), budget = in.number();
    const State state = session.tree.run(target, budget);
    out.number(state);
    if (state == FOUND) out.schedule(session.tree.schedule());
}

}  // namespace tree
