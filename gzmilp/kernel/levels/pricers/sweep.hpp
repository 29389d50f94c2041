// The cheapest paths along a chain under one tariff (models/levels.md, "Chains").
#pragma once

#include "../prices.hpp"
#include "cells.hpp"

namespace levels {

// The stretches from each of the cells `first` to `last` up to the cell `to`.
struct Fan {
    int to, first, last;
};

inline std::vector<Fan> all_fans(const Chain& chain) {
    std::vector<Fan> fans;
    for (int to = 1; to < chain.size(); ++to) fans.push_back({to, 0, to - 1});
    return fans;
}

class Sweep {
  public:
    std::vector<Int> best;    // the least cost up to each cell
    std::vector<int> before;  // the cell before it on that path
    Int effort = 0;
    Int work = 0;  // for the checker, which prices every stretch of a block that it cannot skip

    // The fans come by rising `to`.
    Sweep(const Chain& given, const std::vector<Fan>& allowed, const Tariff& costs)
        : best(given.size(), HUGE_TIME),
          before(given.size()),
          chain(given),
          fans(allowed),
          tariff(costs),
          blocks(given.size() / BLOCK_CELLS + 1) {
        reach(0, 0);
        int chosen = 0;
        for (const Fan& fan : fans) {
            Int least = best[fan.to];
            const auto visit = [&](int from, Int cost) {
                if (best[from] + cost >= least) return;
                least = best[from] + cost;
                chosen = from;
            };
            // The last cell's predecessor is a good first try, which lets more stretches be skipped.
            const int likely = std::clamp(chosen, fan.first, fan.last);
            visit(likely, tariff(chain.needs(likely, fan.to)));
            each(fan, least, visit);
            if (least < best[fan.to]) before[fan.to] = chosen;
            reach(fan.to, least > HUGE_TIME / 2 ? HUGE_TIME : least);
        }
        effort += tariff.effort + 10 * length(fans);
        work += tariff.effort + 10 * length(fans);
    }

    // The cheapest, from the last cell down to the first.
    std::vector<int> path() const {
        std::vector<int> places{chain.size() - 1};
        while (places.back()) places.push_back(before[places.back()]);
        return places;
    }

    // Visits, from the last cell down, each stretch of a path within the margin of the cheapest, with that path's cost.
    template <class Visit>
    void walk_back(Int margin, Visit visit) {
        const Int most = best.back() + margin;
        std::vector<Int> after(chain.size(), HUGE_TIME);
        after.back() = 0;
        for (auto fan = fans.rbegin(); fan != fans.rend(); ++fan) {
            const Int rest = after[fan->to];
            if (rest == HUGE_TIME) continue;
            const auto look = [&](int from, Int cost) {
                const Int whole = best[from] + cost + rest;
                if (whole > most) return;
                after[from] = std::min(after[from], cost + rest);
                visit(from, fan->to, whole);
            };
            each(*fan, most - rest, look);
        }
    }

  private:
    // Bounds on the cost up to, and on the gain at, the cells of a block.
    struct Block {
        Int best = HUGE_TIME, least_gain = HUGE_TIME, most_gain = -HUGE_TIME;
    };

    const Chain& chain;
    const std::vector<Fan>& fans;
    const Tariff& tariff;
    std::vector<Block> blocks;

    void reach(int place, Int cost) {
        Block& block = blocks[place / BLOCK_CELLS];
        const Int gain = chain.gains[place];
        best[place] = cost;
        block = {std::min(block.best, cost), std::min(block.least_gain, gain), std::max(block.most_gain, gain)};
    }

    // Visits the fan's stretches from the shortest up to the cap, but for some whose paths cost more than `most`.
    template <class Visit>
    void each(const Fan& fan, const Int& most, Visit visit) {
        const Int* labels = best.data();
        const Int* gains = chain.gains.data();
        const Int arrival = gains[fan.to] + chain.setup_gain;
        Int looks = 0;
        Int sifted = 0;
        Int priced = 0;
        for (int last = fan.last, first; last >= fan.first && !chain.too_long(last, fan.to, tariff.cap);
             last = first - 1) {
            first = std::max(fan.first, last / BLOCK_CELLS * BLOCK_CELLS);
            ++looks;
            const Block& block = blocks[last / BLOCK_CELLS];
            const Pair most_gains{arrival - block.least_gain, block.most_gain - arrival};
            const Tariff::Floor floor = tariff.at_least(chain.bare_needs(last, fan.to), most_gains);
            if (block.best + floor.cost > most) continue;
            sifted += last - first + 1;
            const Int slope = floor.side ? -floor.rate : floor.rate;
            const Int base = floor.cost - slope * (floor.side ? block.most_gain : block.least_gain);
            for (int from = last; from >= first; --from) {
                if (labels[from] + base + slope * gains[from] > most) continue;
                visit(from, tariff(chain.needs(from, fan.to)));
                ++priced;
            }
        }
        effort += 5 * looks + sifted / 4 + priced * tariff.rate();
        work += (4 * looks + sifted) * tariff.rate();
    }
};

}  // namespace levels
