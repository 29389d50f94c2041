// What the rest of a ramp costs at least, in extra setups, from a given slack (models/tree.md, rule "growth").
#pragma once

#include "frontier.hpp"

class Growth {
  public:
    Int effort = 0;

    // For the ramp `side` and setups on `machine`; holds for `target` and every lower one.
    Growth(const Problem& given, std::vector<const Frontier*> tables, int ramp, int machine, Int target)
        : problem(given), frontiers(std::move(tables)), side(ramp) {
        const Pair budget{target - problem.load[0], target - problem.load[1]};
        // Extra setups on the ramp's own machine can eat into a family's gain, but only within both budgets.
        Int top = 0;
        for (const Family& family : problem.families) {
            const Int setup = family.setup[1 - side], loss = std::max<Int>(0, -family.setup_gain(side));
            const Wide extras = setup ? ceil_div(budget[1 - side], setup) : budget[side];
            lost = std::max(lost, static_cast<Int>(std::min<Wide>(budget[side], extras * loss)));
            top += std::max<Int>(0, family.job_gain(side) + family.setup_gain(side));
        }
        top -= lost;
        unit = std::max<Int>(1, ceil_div(budget[machine], STEPS));
        for (const Family& family : problem.families) unit = std::min(unit, family.setup[machine]);
        if (!unit) return;  // some batches are free

        for (Int high = top; high > 0 && length(least) <= 2 * STEPS && effort < EFFORT; least.push_back(high)) {
            const auto suffices = [&](Int paid) {
                const Int slack = with_mains(paid);
                bool enough = slack >= top;
                for (int index = 0; index < length(frontiers) && !enough; ++index) {
                    const Int left = length(least) - problem.families[index].setup[machine] / unit;
                    enough = left >= 0 && paid + gain(index, slack) >= least[left];
                }
                return enough;
            };
            if (!suffices(high - 1)) continue;
            for (Int low = 0; low < high;) {
                const Int middle = (low + high) / 2;
                if (suffices(middle))
                    high = middle;
                else
                    low = middle + 1;
            }
        }
    }

    Int cost(Int slack) const {
        return unit * (std::partition_point(least.begin(), least.end(), [slack](Int need) { return need > slack; }) -
                       least.begin());
    }

  private:
    static constexpr Int STEPS = 1000, EFFORT = 30'000'000;

    const Problem& problem;
    std::vector<const Frontier*> frontiers;
    int side;
    Int unit = 0, lost = 0;
    std::vector<Int> least;  // k -> below this slack, k units of setups do not finish the ramp

    // The most that one batch of the family adds to this slack.
    Int gain(int index, Int slack) {
        const Family& family = problem.families[index];
        Box batch{family.shortest[side], slack - family.head[side]};
        effort += 15;
        return frontiers[index]->tighten(batch) ? std::max<Int>(0, batch.gain_max + family.setup_gain(side)) : 0;
    }

    // The slack once each main batch that could be reached has added its gain for free.
    Int with_mains(Int paid) {
        Int slack = paid;
        for (int round = 0; round < 30; ++round) {
            Int next = paid;
            for (int index = 0; index < length(frontiers); ++index) {
                const Family& family = problem.families[index];
                const Int added = gain(index, slack);
                if (slack + added >= family.job_gain(side) + family.setup_gain(side) - lost) next += added;
            }
            if (next <= slack) return slack;
            slack = next;
        }
        return HUGE_TIME;
    }
};
