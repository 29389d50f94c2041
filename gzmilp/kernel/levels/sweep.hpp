// Takes or leaves each candidate batch of a window by rising need, while the level bound leaves a margin
// (models/levels.md, "Sweep"). It can pause and go on.
#pragma once

#include <optional>

#include "pricing.hpp"

class Sweep {
  public:
    Int effort = 0;

    // `margin` is by how much the target exceeds the bound, times the sum of the weights.
    Sweep(const Problem& given, std::vector<std::optional<SubsetPricer>>& pricers, const Prices& prices, Int target,
          Int margin)
        : problem(given), tables(given.families.size()) {
        for (int side : {0, 1}) {
            const auto& levels = prices.levels[side];
            for (int k = 0; k < length(levels); ++k)
                events.push_back({levels[k].height, LEVEL, side, 0, 0, 0,
                                  levels[k].weight - (k + 1 < length(levels) ? levels[k + 1].weight : 0)});
        }
        Int entries = 0;
        for (int index = 0; index < length(tables); ++index) {
            const Family& family = problem.families[index];
            for (int set : pricers[index]->sets_within(prices, margin)) {
                const Pair work = pricers[index]->work_of(set);
                const int side = family.setup[0] + work[0] > family.setup[1] + work[1];
                const Int gain = family.setup_gain(side) + work[1 - side] - work[side];
                events.push_back({std::max<Int>(0, family.head[side] + work[side]), index, side, set, 0, gain,
                                  prices.cost(family, work)});
                entries += Int{1} << family.jobs;
            }
        }
        if ((too_large = entries > MOST_ENTRIES)) return;
        std::stable_sort(events.begin(), events.end(), [](const Event& p, const Event& q) { return p.need < q.need; });
        tabulate();
        effort = 3 * entries;

        Frame root;
        root.margin = margin;
        for (int side : {0, 1}) root.slack[side] = target - problem.load[1 - side];
        for (int index = 0; index < length(tables); ++index)
            for (int side : {0, 1})
                root.slack[side] -=
                    (tables[index].fewest[tables[index].left] - 1) * problem.families[index].setup[1 - side];
        stack.push_back(root);
    }

    State run(Int budget) {
        if (too_large) return UNDECIDED;
        for (const Int limit = effort + budget; !stack.empty(); effort += 4) {
            if (effort > limit) return PAUSED;
            Frame& frame = stack.back();
            if (!frame.alive()) {
                if (frame.taken >= 0) tables[events[frame.taken].family].left |= events[frame.taken].set;
                stack.pop_back();
                continue;
            }
            if (frame.next == length(events)) return FOUND;
            const Event& event = events[frame.next++];
            if (event.family == LEVEL) {
                frame.pass(event);
                continue;
            }
            Table& table = tables[event.family];
            if (event.set & ~table.left) continue;
            const Int* later = &table.least[static_cast<std::size_t>(event.rank) * table.fewest.size()];
            const Int before = later[table.fewest.size() + table.left];
            Frame child = frame;
            frame.margin -= later[table.left] - before;
            child.margin -= event.cost + later[table.left ^ event.set] - before;
            if (child.margin < 0) continue;
            child.reach(event.side, event.need);
            child.gained[event.side] += event.gain;
            const Int added = 1 + table.fewest[table.left ^ event.set] - table.fewest[table.left];
            for (int side : {0, 1}) child.slack[side] -= added * problem.families[event.family].setup[1 - side];
            child.taken = child.next - 1;
            table.left ^= event.set;
            stack.push_back(child);
            effort += 20;
        }
        return REFUTED;
    }

    // After FOUND: the family and the set of each batch.
    std::vector<std::pair<int, int>> chosen() const {
        std::vector<std::pair<int, int>> batches;
        for (const Frame& frame : stack)
            if (frame.taken >= 0) batches.push_back({events[frame.taken].family, events[frame.taken].set});
        return batches;
    }

  private:
    static constexpr int LEVEL = -1;
    static constexpr Int MOST_ENTRIES = 16'000'000;

    // A weighted level, whose `cost` is its weight, or a candidate batch.
    struct Event {
        Int need;
        int family, side, set;
        int rank;  // how many of the family's candidates come later
        Int gain, cost;
    };
    struct Table {
        int left = 0;             // the jobs in no batch yet
        std::vector<Int> least;   // [r][set]: the least cost of covering the set with the last r candidates
        std::vector<int> fewest;  // [set]: the fewest candidates that cover it
    };
    struct Frame {
        int next = 0, taken = -1;
        Int margin = 0;
        Pair slack{};   // the most that each ramp can start with
        Pair wanted{};  // the least that it must start with
        Pair gained{};  // from the batches taken
        Pair weight{};  // of the levels passed

        bool alive() const { return margin >= 0 && wanted[0] <= slack[0] && wanted[1] <= slack[1]; }
        // More starting slack is surplus at every level passed, and surplus is paid out of the margin.
        void reach(int side, Int height) {
            const Int more = std::max<Int>(0, height - gained[side] - wanted[side]);
            wanted[side] += more;
            margin -= more * weight[side];
        }
        void pass(const Event& level) {
            reach(level.side, level.need);
            margin -= level.cost * (wanted[level.side] + gained[level.side] - level.need);
            weight[level.side] += level.cost;
        }
    };

    const Problem& problem;
    std::vector<Event> events;
    std::vector<Table> tables;
    std::vector<Frame> stack;
    bool too_large = false;

    void tabulate() {
        for (int index = 0; index < length(tables); ++index) {
            Table& table = tables[index];
            const int sets = 1 << problem.families[index].jobs;
            table.left = sets - 1;
            table.least.assign(sets, HUGE_TIME), table.fewest.assign(sets, 64);
            table.least[0] = table.fewest[0] = 0;
        }
        for (auto event = events.rbegin(); event != events.rend(); ++event) {
            if (event->family == LEVEL) continue;
            Table& table = tables[event->family];
            const int sets = length(table.fewest), last = length(table.least) - sets;
            event->rank = last / sets;
            table.least.resize(last + 2 * sets);
            for (int set = 0; set < sets; ++set) {
                Int least = table.least[last + set];
                if (!(event->set & ~set)) {
                    least = std::min(least, event->cost + table.least[last + (set ^ event->set)]);
                    table.fewest[set] = std::min(table.fewest[set], 1 + table.fewest[set ^ event->set]);
                }
                table.least[last + sets + set] = least;
            }
        }
    }
};
