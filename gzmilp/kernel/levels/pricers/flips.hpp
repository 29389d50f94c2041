// Lists the batches near the one that some multipliers favour (models/levels.md, "Boxes"). A flip puts one piece of a
// row into that batch or takes it out, and has a cost of 0 or more.
#pragma once

#include "boxes.hpp"

namespace levels {

class Flips {
  public:
    struct Flip {
        Share change;
        Int cost;
        Forms shift;
    };

    Int budget = 0;  // the flips of a batch cost less than this in all; a visit may lower it
    Int nodes = 0;   // that are left
    Forms least{}, most{};

    // The cheapest for their size come first, so that the later ones can mend little. Large ones count as cheaper.
    void load(std::vector<Flip> given) {
        const auto rate = [&](const Flip& flip) {
            const Int size = std::abs(flip.shift[NEED]) + std::abs(flip.shift[TOP]) + std::abs(flip.shift[THIRD]);
            return static_cast<double>(flip.cost + budget / 100 + 1) / static_cast<double>(size + 1);
        };
        flips = std::move(given);
        std::stable_sort(flips.begin(), flips.end(), [&](const Flip& p, const Flip& q) { return rate(p) < rate(q); });
        reaches.assign(flips.size() + 1, {});
        for (int place = length(flips) - 1; place >= 0; --place) {
            reaches[place] = reaches[place + 1];
            const Flip& flip = flips[place];
            for (int form = 0; form < FORMS; ++form)
                reaches[place][form][flip.shift[form] > 0].add(flip.cost, std::abs(flip.shift[form]));
        }
    }

    // Visits the forms of each batch within the ranges, while `counts` holds its jobs.
    template <class Visit>
    void each(const Forms& at, std::vector<Int>& counts, Visit& visit, int place = 0, Int spent = 0) {
        if (can_reach(length(flips), at, spent)) visit(at);
        for (; place < length(flips) && nodes > 0 && can_reach(place, at, spent); ++place) {
            const auto& [change, cost, shift] = flips[place];
            --nodes;
            if (spent + cost >= budget) continue;
            Forms next = at;
            for (int form = 0; form < FORMS; ++form) next[form] += shift[form];
            counts[change.row] += change.count;
            each(next, counts, visit, place + 1, spent + cost);
            counts[change.row] -= change.count;
        }
    }

  private:
    // What some flips can do for one form, in one direction.
    struct Reach {
        Int sum = 0;
        Int cost = 1, shift = 0;  // of the one that is cheapest for its shift

        void add(Int its_cost, Int its_shift) {
            sum += its_shift;
            if (Wide{its_cost} * shift >= Wide{cost} * its_shift) return;
            cost = its_cost;
            shift = its_shift;
        }
    };

    std::vector<Flip> flips;
    std::vector<std::array<std::array<Reach, 2>, FORMS>> reaches;  // of the flips from each place on: down, and up

    // Whether the flips from this place on might bring every form into its range, for what is left of the budget.
    bool can_reach(int place, const Forms& at, Int spent) const {
        for (int form = 0; form < FORMS; ++form) {
            const Int below = least[form] - at[form], distance = std::max(below, at[form] - most[form]);
            if (distance <= 0) continue;
            const Reach& reach = reaches[place][form][below > 0];
            if (distance > reach.sum || Wide{distance} * reach.cost >= Wide{budget - spent} * reach.shift) return false;
        }
        return true;
    }
};

}  // namespace levels
