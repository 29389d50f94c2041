// What the rest of a ramp costs at least, in extra setups, from a given slack (models/tree.md, rule "growth").
#pragma once

#include <utility>

#include "../frontier.hpp"

namespace tree {

class Growth {
  public:
    Int effort = 0;

    // For one ramp. It holds for `target` and every lower one. With less effort allowed, its tables are shorter.
    Growth(const Problem& given, std::vector<const Frontier*> subsets, int ramp, Int target, Int most_effort)
        : problem(given),
          frontiers(std::move(subsets)),
          side(ramp),
          allowed(most_effort),
          budget{target - given.load[0], target - given.load[1]} {
        // Extra setups on the ramp's own machine can eat into a family's gain, but only within both budgets.
        for (const Family& family : problem.families) {
            const Int setup = family.setup[1 - side], loss = std::max<Int>(0, -family.setup_gain(side));
            const Wide extras = setup ? ceil_div(budget[1 - side], setup) : budget[side];
            lost = std::max(lost, static_cast<Int>(std::min<Wide>(budget[side], extras * loss)));
            top += std::max<Int>(0, family.job_gain(side) + family.setup_gain(side));
            most_extras.push_back(family.max_batches - 1);
        }
        top -= lost;  // (9.1)
        for (bool fewer = true; fewer && effort < allowed;) {
            fewer = false;
            for (int index = 0; index < length(frontiers) && effort < allowed; ++index) fewer |= limit_extras(index);
        }
        for (int machine : {0, 1}) tables[machine] = tabulate(machine, -1);
    }

    // For (9.4).
    Int cost(int machine, Int slack) const {
        const auto& [unit, least] = tables[machine];
        const auto too_much = [slack](Int need) { return need > slack; };
        return unit * (std::partition_point(least.begin(), least.end(), too_much) - least.begin());
    }

  private:
    static constexpr Int STEPS = 1000;

    struct Table {
        Int unit = 0;
        std::vector<Int> least;  // k -> below this slack, k units of setups do not finish the ramp
    };

    const Problem& problem;
    std::vector<const Frontier*> frontiers;
    int side;
    Int allowed;
    Pair budget;
    Int lost = 0, top = 0;  // the ramp must climb to `top`
    std::vector<Int> most_extras;
    std::array<Table, 2> tables;

    // If the ramp is dear even with this family's setups at half price, few of the other halves can be afforded.
    bool limit_extras(int index) {
        const Int half = problem.families[index].setup[1 - side] / 2;
        if (!half || !most_extras[index] || problem.families[index].job_gain(side) <= 0) return false;
        const auto [unit, least] = tabulate(1 - side, index);
        Int spare = budget[1 - side] - unit * length(least);
        for (int k = 0; k < length(least); ++k) spare = std::max(spare, budget[1 - side] - unit * k - least[k]);
        const Int most = std::max<Int>(0, spare) / half;  // (9.5)
        return most < std::exchange(most_extras[index], std::min(most, most_extras[index]));
    }

    Table tabulate(int machine, int halved) {
        Table table{std::max<Int>(1, ceil_div(budget[machine], STEPS)), {}};
        std::vector<Int> prices;
        for (const Family& family : problem.families) {
            prices.push_back(family.setup[machine] - (length(prices) == halved ? family.setup[machine] / 2 : 0));
            table.unit = std::min(table.unit, prices.back());
        }
        if (!table.unit) return table;  // some batches are free
        std::vector<Int>& least = table.least;
        const auto suffices = [&](Int paid) {
            const Int slack = with_mains(paid);
            bool enough = slack >= top;  // (9.1)
            for (int index = 0; index < length(frontiers) && !enough; ++index) {
                const Int left = length(least) - prices[index] / table.unit;
                enough = left >= 0 && most_extras[index] && paid + gain(index, slack) >= least[left];
            }
            return enough;
        };
        const Int limit = effort + allowed / 2, steps = std::min(2 * STEPS, budget[machine] / table.unit);
        for (Int high = top; high > 0 && length(least) <= steps && effort < limit; least.push_back(high)) {
            if (!suffices(high - 1)) continue;
            for (Int low = 0; low < high;) {
                const Int middle = (low + high) / 2;
                if (suffices(middle))
                    high = middle;
                else
                    low = middle + 1;
            }
        }
        return table;
    }

    // The most that one batch of the family adds to this slack.
    Int gain(int index, Int slack) {
        const Family& family = problem.families[index];
        Box batch{family.shortest[side], slack - family.head[side]};
        effort += 25;
        return frontiers[index]->tighten(batch) ? std::max<Int>(0, batch.gain_max + family.setup_gain(side)) : 0;
    }

    // The slack once each main batch that could be reached has added its gain for free.
    Int with_mains(Int paid) {
        Int slack = paid;
        for (int round = 0; round < 30; ++round) {
            Int next = paid;
            for (int index = 0; index < length(frontiers); ++index) {
                const Family& family = problem.families[index];
                const Int added = gain(index, slack), whole = family.job_gain(side) + family.setup_gain(side) - lost;
                if (slack + added >= whole && Wide{most_extras[index] + 1} * added >= whole) next += added;  // (9.2)
            }
            if (next <= slack) return slack;  // (9.3)
            slack = next;
        }
        return HUGE_TIME;
    }
};

}  // namespace tree
