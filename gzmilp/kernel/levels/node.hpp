// A node of the level bound's tree: the plans with a peak in a window that keep some branches.
#pragma once

#include "pricer.hpp"

// Where a master program left off.
struct Basis {
    std::vector<Level> levels;       // the tight ones above 0
    std::array<bool, 2> loose{};     // whether level 0 is not tight
    std::vector<int> branches;       // the tight ones
    std::vector<ColumnRef> columns;  // the basic ones, and then the most promising
    int basic = 0;
};

// What the checker needs to know of a node. A run keeps these only if it is to write a certificate.
struct Logged {
    Int bound = 0, high = 0;  // the node's own bound, from `duals`
    Duals duals;
    bool narrows = false;
    Split split;
    std::array<std::shared_ptr<Logged>, 2> children;
};

struct Node {
    Int low = 0, high = 0;
    std::vector<Branch> branches;
    std::vector<PricerRef> pricers;
    std::shared_ptr<const Basis> basis;
    bool evaluated = false;
    bool precise = false;            // whether its evaluation runs to the end, as it must before it is set aside
    Int bound = 0;                   // on the makespan of its plans
    double value = 0;                // the same, before it is rounded up
    double narrowed_margin = 1e300;  // when the pricers were last narrowed
    std::shared_ptr<Logged> step;

    bool is_narrow() const { return high - low <= high / 8 + 1; }

    Node child(const Split& split, bool above) const {
        Node made = *this;
        if (split.region)
            made.branches.push_back(split.branch(above));
        else
            (above ? made.low : made.high) = split.at + above;
        made.precise = !split.region && split.at == high;
        if (step) made.step = std::make_shared<Logged>();
        return made;
    }
};
