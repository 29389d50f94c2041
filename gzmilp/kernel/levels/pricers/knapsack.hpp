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

    std::vector<Offer> offers;  // the best of each search that has found one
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
          lowest_offer(least),
          brief(std::min(BRIEF_NODES, prices.patience.nodes)) {
        Boxes boxes(family, index, prices);
        for (int side : {0, 1}) boxes.each(side, [&](const BatchBox& box) { glance_at(box, thorough); });
        if (thorough) broken_off = !close_in(prices.patience.nodes);
        for (const Doubt& doubt : doubts) note(doubt.box, doubt.least);
    }

    Int effort() const { return search.effort; }

  private:
    // A box whose search was broken off.
    struct Doubt {
        BatchBox box;
        Int least;  // no batch of it has a lower reduced cost
    };

    const Family& family;
    BoxSearch search;
    const Int first_floor;
    Int lowest_offer;
    const Int brief;  // the nodes for a first look at a box
    std::vector<Doubt> doubts;

    // Offers the box's best batch below the limit, as far as the nodes reach. Returns what none of them lies below.
    Int look_into(const BatchBox& box, Int limit, Int& nodes, bool& complete) {
        search.open(box, limit);
        complete = true;
        if (search.bound >= limit) return search.bound;
        Offer best{limit, {}};
        const auto keep = [&](Int reduced) {
            best = {reduced, search.counts};
            search.limit = reduced;
        };
        search.each_rounding(keep);
        complete = search.each(nodes, keep);
        const Int least = complete ? best.reduced : std::min(best.reduced, search.proved);
        if (best.counts.empty()) return least;
        lowest_offer = std::min(lowest_offer, best.reduced);
        offers.push_back(std::move(best));
        return least;
    }

    void glance_at(const BatchBox& box, bool thorough) {
        const Int worth_offering = static_cast<Int>(WORTH_OFFERING * static_cast<double>(lowest_offer));
        Int nodes = brief;
        bool complete;
        const Int least = look_into(box, std::min(first_floor, worth_offering), nodes, complete);
        if (!complete && thorough)
            doubts.push_back({box, least});
        else
            note(box, least);
    }

    // The floor is that of the worst box, and a search grows steeply as its limit nears 0. So the limit of all boxes in
    // doubt is halved, step by step, until a real batch stands in the way. False if the nodes run out before.
    bool close_in(Int nodes) {
        while (true) {
            Int lowest = 0;
            for (const Doubt& doubt : doubts) lowest = std::min(lowest, doubt.least);
            if (lowest >= lowest_offer + lowest_offer / 2) return true;
            const Int limit = lowest < 4 * lowest_offer - 3 ? lowest / 2 : lowest_offer;
            for (Doubt& doubt : doubts) {
                if (doubt.least >= limit) continue;
                bool complete;
                doubt.least = std::max(doubt.least, look_into(doubt.box, limit, nodes, complete));
                if (!complete) return false;
            }
        }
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
