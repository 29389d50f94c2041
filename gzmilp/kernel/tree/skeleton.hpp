// Skeletons, and the rules that refute them. models/tree.md proves each inequality under its number, such as (4.3).
//
// Every family has one main batch, whose place is left open. A skeleton lists the families of the other, extra
// batches in the order in which they stand on the two ramps. It says nothing of their jobs.
#pragma once

#include <memory>

#include "growth.hpp"

namespace tree {

struct Step {
    int side;
    int family;  // or CLOSE: from here on the ramp holds only main batches, of families with no later step
    Box box;     // the family's jobs in this ramp's extra batches, up to and including this one
    const Frontier* frontier = nullptr;

    static constexpr int CLOSE = -1;
};

struct Skeleton {
    std::vector<Step> steps;
    std::array<bool, 2> closed{};
    Pair extra{};          // no completion spends less on extra setups, on each machine
    Int peak = HUGE_TIME;  // no completion has a higher peak
    Pair reach{};          // the most slack that each ramp can have after these steps

    bool complete() const { return closed[0] && closed[1]; }
};

class Propagator {
  public:
    Int effort = 0;

    explicit Propagator(const Problem& given)
        : problem(given), frontiers(given.families.size()), slot(given.families.size(), -1) {
        for (int side : {0, 1}) {
            for (int index = 0; index < length(problem.families); ++index) {
                const Family& family = problem.families[index];
                const Int gain = family.job_gain(side) + family.setup_gain(side);
                // (3.2)
                wholes[side].push_back({family.head[side] + family.total[side], std::max<Int>(gain, 0), index});
            }
            std::stable_sort(wholes[side].begin(), wholes[side].end(),
                             [](auto& p, auto& q) { return p.need < q.need; });
        }
    }

    const Frontier& frontier(int family, int side) {
        auto& known = frontiers[family][side];
        if (!known) {
            known = std::make_unique<Frontier>(problem, family, side);
            effort += 2 * known->effort;
        }
        return *known;
    }

    // Switches on the rule "growth" for `target` and below. Its tables cost more than an easy proof does.
    void tabulate_growth(Int target, Int most_effort) {
        growths.clear();
        growth_target = target;
        for (int side : {0, 1}) {
            std::vector<const Frontier*> tables;
            for (int family = 0; family < length(problem.families); ++family) tables.push_back(&frontier(family, side));
            effort += growths.emplace_back(problem, tables, side, target, most_effort).effort;
        }
    }

    // Tightens the skeleton's bounds. False if none of its completions has a makespan of at most `target`.
    bool propagate(Skeleton& skeleton, Int target) {
        bool alive = gather(skeleton);
        for (int round = 0; alive && round < ROUNDS; ++round) {
            changed = false;
            effort += 40 * length(skeleton.steps) + 4 * length(problem.families) + 20;
            for (int side : {0, 1}) start[side] = target - problem.load[1 - side] - skeleton.extra[1 - side];  // (2.2)
            alive = start[0] >= 0 && start[1] >= 0 && climb(skeleton, 0) && climb(skeleton, 1) &&
                    fit_under_peak(skeleton, target);
            if (!changed) break;
        }
        for (const Split& split : splits) slot[split.family] = -1;
        return alive;
    }

  private:
    static constexpr int ROUNDS = 40;  // every round is sound, so stopping early only prunes less

    struct Whole {
        Int need, gain;
        int family;
    };
    // A family with extra batches.
    struct Split {
        int family;
        std::array<int, 2> last{-1, -1};  // its last step on each ramp
        Pair batches{};                   // its steps on each ramp
        Int held = 0;                     // the bound on its jobs' gain that the slack now includes
        bool placed = false;              // whether the slack now includes its main batch

        int finished() const { return std::max(last[0], last[1]); }
    };

    const Problem& problem;
    std::vector<std::array<std::unique_ptr<Frontier>, 2>> frontiers;
    std::array<std::vector<Whole>, 2> wholes;  // by rising need
    std::vector<int> slot;                     // family -> index in `splits`
    std::vector<Split> splits;
    std::vector<Growth> growths;  // for each ramp
    Int growth_target = -1;
    std::vector<int> before;  // step -> the family's previous step on the same ramp
    std::vector<Int> rank;    // step -> how many of those there are, itself included
    std::vector<Pair> rooms;  // step -> the most that its take may exceed the previous give, and the previous take
    std::vector<Int> counts;  // family -> the fewest batches that it can end with
    Pair spent{}, start{};
    bool changed = false;
    const Box nothing{0, 0, 0, 0, 0};

    void lift(Int& bound, Int value) {
        if (value <= bound) return;
        bound = value;
        changed = true;
    }
    void cap(Int& bound, Int value) {
        if (value >= bound) return;
        bound = value;
        changed = true;
    }
    const Box& box_at(const Skeleton& skeleton, int step) const {
        return step < 0 ? nothing : skeleton.steps[step].box;
    }

    bool gather(Skeleton& skeleton) {
        splits.clear();
        before.resize(skeleton.steps.size());
        rank.resize(skeleton.steps.size());
        rooms.resize(skeleton.steps.size());
        spent = {};
        for (int k = 0; k < length(skeleton.steps); ++k) {
            const Step& step = skeleton.steps[k];
            if (step.family == Step::CLOSE) continue;
            if (slot[step.family] < 0) {
                slot[step.family] = length(splits);
                splits.push_back({step.family});
            }
            Split& split = splits[slot[step.family]];
            before[k] = split.last[step.side];
            split.last[step.side] = k;
            rank[k] = ++split.batches[step.side];
            if (split.batches[0] + split.batches[1] >= problem.families[step.family].max_batches)
                return false;  // (8.3)
            for (int side : {0, 1}) spent[side] += problem.families[step.family].setup[side];
        }
        for (int side : {0, 1}) lift(skeleton.extra[side], spent[side]);  // (2.1)
        return true;
    }

    // Rule "closure": the slack once every main batch that could stand before step `now` has added its gain.
    Int close_over(const Skeleton& skeleton, int side, int now, Int slack, int& next_whole) {
        for (bool grown = true; grown;) {
            grown = false;
            for (; next_whole < length(wholes[side]) && wholes[side][next_whole].need <= slack; ++next_whole)
                if (slot[wholes[side][next_whole].family] < 0) slack += wholes[side][next_whole].gain;  // (3.2)
            effort += length(splits);
            for (Split& split : splits) {
                if (split.placed || split.finished() >= now) continue;
                const Family& family = problem.families[split.family];
                const Box &own = box_at(skeleton, split.last[side]), &other = box_at(skeleton, split.last[1 - side]);
                const Int open = family.head[side] + family.total[side] - other.give_max;
                if (open - own.give_max > slack - split.held || open - own.take_max > slack) continue;  // (3.3)
                // (3.4)
                const Int held = std::max(split.held, family.job_gain(side) + other.gain_max + family.setup_gain(side));
                grown |= held > split.held;
                slack += held - split.held;  // (3.1)
                split.held = held;
                split.placed = true;
            }
        }
        return slack;
    }

    // Rules "batch" and "climb": walk up one ramp with the most slack that it can have.
    bool climb(Skeleton& skeleton, int side) {
        for (Split& split : splits) {
            split.held = 0;
            split.placed = false;
        }
        Int slack = start[side];
        int next_whole = 0, end = length(skeleton.steps);
        for (int k = 0; k < end; ++k) {
            Step& step = skeleton.steps[k];
            if (step.side != side) continue;
            if (step.family == Step::CLOSE) {
                end = k;
                break;
            }
            slack = close_over(skeleton, side, k, slack, next_whole);
            const Family& family = problem.families[step.family];
            Split& split = splits[slot[step.family]];
            const Box& earlier = box_at(skeleton, before[k]);
            const Int others = slack - split.held - family.head[side], setup_gain = family.setup_gain(side);

            Box batch;
            batch.take_min = std::max(family.shortest[side], step.box.take_min - earlier.take_max);  // (4.1), (4.2)
            batch.take_max = std::min(slack, skeleton.peak) - family.head[side];                     // (4.3)
            batch.give_max = skeleton.peak - family.head[1 - side];                                  // (4.4)
            batch.give_min = family.shortest[1 - side];                                              // (4.1)
            batch.take_max = std::min(batch.take_max, batch.give_max + setup_gain);                  // (4.5)
            // (1.1) to (1.3), and (4.5)
            if (!frontier(step.family, side).tighten(batch) || batch.gain_max + setup_gain < 0) return false;

            const Box& opposite = box_at(skeleton, split.last[1 - side]);
            Box box = step.box;
            box.take_min = std::max(box.take_min, earlier.take_min + family.shortest[side]);      // (5.1)
            box.give_min = std::max(box.give_min, earlier.give_min + family.shortest[1 - side]);  // (5.1)
            // (5.3), (5.2), (5.4)
            box.take_max = std::min({box.take_max, others + earlier.give_max, earlier.take_max + batch.take_max,
                                     family.total[side] - family.shortest[side] - opposite.give_min});
            // (5.2), (5.4)
            box.give_max = std::min({box.give_max, earlier.give_max + batch.give_max,
                                     family.total[1 - side] - family.shortest[1 - side] - opposite.take_min});
            box.take_max = std::min(box.take_max, box.give_max + rank[k] * setup_gain);  // (5.5)
            box.gain_max = std::min(box.gain_max, earlier.gain_max + batch.gain_max);    // (5.2)
            // (1.1) to (1.3), and (5.5)
            if (!step.frontier->tighten(box) || box.gain_max + rank[k] * setup_gain < 0) return false;
            if (!(box == step.box)) {
                step.box = box;
                changed = true;
            }

            slack += box.gain_max - split.held + setup_gain;  // (3.1)
            split.held = box.gain_max;
            rooms[k] = {others, batch.take_max};
        }
        skeleton.reach[side] = slack = close_over(skeleton, side, end, slack, next_whole);
        if (skeleton.closed[side]) cap(skeleton.peak, slack);  // (7.1)
        if (skeleton.complete())
            for (const Split& split : splits) {
                // Rule "main": the two ends must take what the main batch cannot.
                const Family& family = problem.families[split.family];
                const Box &own = box_at(skeleton, split.last[side]), &other = box_at(skeleton, split.last[1 - side]);
                const Int need = family.head[side] + family.total[side];
                const Int excess = need - (slack - split.held), over_peak = need - skeleton.peak;
                if (excess > own.give_max + other.give_max) return false;  // (7.3)
                if (split.last[side] >= 0) {
                    lift(skeleton.steps[split.last[side]].box.give_min, excess - other.give_max);     // (7.3)
                    lift(skeleton.steps[split.last[side]].box.take_min, over_peak - other.give_max);  // (7.2)
                }
                // (7.3), (7.2)
                if (split.last[1 - side] >= 0)
                    lift(skeleton.steps[split.last[1 - side]].box.give_min,
                         std::max(excess - own.give_max, over_peak - own.take_max));
            }
        // Rule "descent": each step bounds the previous one of its family.
        for (int k = end - 1; k >= 0; --k) {
            const Step& step = skeleton.steps[k];
            if (step.side != side || before[k] < 0) continue;
            Box& earlier = skeleton.steps[before[k]].box;
            const Family& family = problem.families[step.family];
            lift(earlier.give_min, step.box.take_min - rooms[k][0]);             // (6.3)
            lift(earlier.take_min, step.box.take_min - rooms[k][1]);             // (6.2)
            cap(earlier.take_max, step.box.take_max - family.shortest[side]);    // (6.1)
            cap(earlier.gain_max, step.box.gain_max + family.setup_gain(side));  // (6.4)
        }
        return true;
    }

    // Rule "peak": every batch fits under the peak, which forces further extra batches, which lower the peak.
    bool fit_under_peak(Skeleton& skeleton, Int target) {
        counts.resize(problem.families.size());
        for (int index = 0; index < length(counts); ++index) {
            const Family& family = problem.families[index];
            const Split split = slot[index] < 0 ? Split{index} : splits[slot[index]];
            Int rest = 1;
            for (int side : {0, 1}) {
                const Int room = skeleton.peak - family.head[side];
                const Int left = family.total[side] - box_at(skeleton, split.last[side]).take_max -
                                 box_at(skeleton, split.last[1 - side]).give_max;
                if (family.longest[side] > room) return false;                 // (8.1)
                if (left > room) rest = std::max(rest, ceil_div(left, room));  // (8.2)
            }
            counts[index] = split.batches[0] + split.batches[1] + rest;
            if (rest > 1 && (skeleton.complete() || counts[index] > family.max_batches)) return false;  // (8.3)
        }
        Pair due{};
        Int shared = 0;
        for (int index = 0; index < length(counts); ++index) {
            const Family& family = problem.families[index];
            const Int batches = counts[index];
            for (int side : {0, 1}) due[side] += (batches - 1) * family.setup[side];  // (8.4)
            const Int setup = std::min(family.setup[0], family.setup[1]);
            const Int whole = std::min(family.setup[0] + family.total[0], family.setup[1] + family.total[1]);
            const bool affordable = family.setup[0] <= target - problem.load[0] - spent[0] &&
                                    family.setup[1] <= target - problem.load[1] - spent[1] && family.max_batches > 1;
            if (batches > 1)
                shared += family.shared + batches * setup;
            else
                shared += affordable ? std::min(whole, family.shared + 2 * setup) : whole;
        }
        for (int machine : {0, 1}) {
            Int climbing = spent[machine];
            for (int side : {0, 1})
                if (target <= growth_target && !skeleton.closed[side])
                    climbing += growths[side].cost(machine, skeleton.reach[side]);
            lift(skeleton.extra[machine], std::max(due[machine], climbing));  // (8.4), (9.4)
        }
        cap(skeleton.peak, target - shared);  // (8.5)
        // (8.6)
        return !skeleton.complete() ||
               skeleton.peak >= target - std::min(problem.load[0] + spent[0], problem.load[1] + spent[1]);
    }
};

}  // namespace tree
