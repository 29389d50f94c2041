// Finds the batches of one family that cost less than their jobs' prices, box by box (models/levels.md, "Boxes").
#pragma once

#include "box_search.hpp"

namespace levels {

class Knapsack {
  public:
    struct Offer {
        Int reduced;  // its cost less its jobs' prices
        std::vector<Int> counts;
    };

    std::vector<Offer> offers;  // the best of each box that has one
    Int floor;                  // no batch has a lower reduced cost
    Int discount = 0;           // with each price lower by this times a + b, none has less than the first floor
    bool broken_off = false;    // whether more nodes could raise the floor

    // Batches whose reduced cost is `least` or more are of no interest.
    Knapsack(const Family& given, int index, const Prices& prices, const std::vector<Int>& earns, Int least,
             bool thorough)
        : floor(least),
          family(given),
          search(given, index, prices, earns),
          first_floor(least),
          threshold(least),
          brief(std::min(BRIEF_NODES, prices.patience.nodes)),
          nodes_left(thorough ? prices.patience.nodes : 0) {
        Boxes boxes(family, index, prices);
        for (int side : {0, 1}) boxes.each(side, [&](const BatchBox& box) { look_into(box); });
    }

    Int effort() const { return search.effort; }

  private:
    const Family& family;
    BoxSearch search;
    const Int first_floor;
    Int threshold;    // the reduced cost below which a batch is looked for
    const Int brief;  // the nodes for a box, once there is something to offer
    Int nodes_left;

    void look_into(const BatchBox& box) {
        search.open(box, threshold);
        if (search.bound >= threshold) return note(box, search.bound);
        Offer best{threshold, {}};
        const auto keep = [&](Int reduced) {
            best = {reduced, search.counts};
            search.limit = reduced;
        };
        search.each_rounding(keep);
        const Int allowed = offers.empty() && best.counts.empty() ? std::max(nodes_left, brief) : brief;
        Int nodes = allowed;
        const bool searched = search.each(nodes, keep);
        nodes_left -= allowed - nodes;
        broken_off |= !searched;
        note(box, searched ? best.reduced : search.proved);
        if (best.counts.empty()) return;
        threshold = std::min(threshold, static_cast<Int>(WORTH_OFFERING * static_cast<double>(best.reduced)));
        offers.push_back(std::move(best));
    }

    // No batch of the box has a lower reduced cost.
    void note(const BatchBox& box, Int least) {
        if (least >= first_floor) return;
        floor = std::min(floor, least);
        const Pair needs = box.needs_of({box.least(NEED), box.least(TOP), box.least(THIRD), 0});
        const Int least_work = needs[0] + needs[1] - family.head[0] - family.head[1];
        discount = std::max(discount, least_work > 0 ? ceil_div(first_floor - least, least_work) : HUGE_TIME);
    }
};

}  // namespace levels
