// Lists the batches near the one that some multipliers favour (models/levels.md, "Boxes").
#pragma once

#include <utility>

#include "completions.hpp"

namespace levels {

class Flips {
  public:
    Int budget = 0;  // the flips of a batch cost less than this in all; a visit may lower it
    Int nodes = 0;   // that are left
    Forms least{}, most{};

    // The cheapest for their size come first, so that the later ones can mend little. Large ones count as cheaper.
    void load(std::vector<Flip> given) {
        flips = std::move(given);
        tabled = false;
        const auto rate = [&](const Flip& flip) {
            return static_cast<double>(flip.cost + budget / 100 + 1) / static_cast<double>(size_of(flip) + 1);
        };
        arrange([&](const Flip& p, const Flip& q) { return rate(p) < rate(q); });
    }

    // From now on the search is pruned by the completions of these two forms, which start at `first`. The largest
    // flips come first, since a table knows least about the small ones. Returns what all flips of a batch must cost.
    template <class OwnCostOf>
    Int tabulate(const std::array<int, 2>& forms, const Forms& first, Int most_cells, OwnCostOf own_cost, Int& effort) {
        arrange([](const Flip& p, const Flip& q) { return size_of(p) > size_of(q); });
        for (int k : {0, 1}) {
            const int form = forms[k];
            completions[k].build(flips, form, first[form], {least[form], most[form]}, budget, most_cells,
                                 own_cost(form));
            effort += std::exchange(completions[k].effort, 0);
        }
        tabled = true;
        return least_cost(0, first);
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
    std::array<Completions, 2> completions;
    bool tabled = false;                                           // whether those are built for the flips
    std::vector<std::array<std::array<Reach, 2>, FORMS>> reaches;  // of the flips from each place on: down, and up

    static Int size_of(const Flip& flip) {
        return std::abs(flip.shift[NEED]) + std::abs(flip.shift[TOP]) + std::abs(flip.shift[THIRD]);
    }

    template <class Before>
    void arrange(Before before) {
        std::stable_sort(flips.begin(), flips.end(), before);
        reaches.assign(flips.size() + 1, {});
        for (int place = length(flips) - 1; place >= 0; --place) {
            reaches[place] = reaches[place + 1];
            const Flip& flip = flips[place];
            for (int form = 0; form < FORMS; ++form)
                reaches[place][form][flip.shift[form] > 0].add(flip.cost, std::abs(flip.shift[form]));
        }
    }

    Int least_cost(int place, const Forms& at) const {
        return std::max(completions[0].least_cost(place, at), completions[1].least_cost(place, at));
    }

    // Whether the flips from this place on might bring every form into its range, for what is left of the budget.
    bool can_reach(int place, const Forms& at, Int spent) const {
        if (tabled && spent + least_cost(place, at) >= budget) return false;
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
