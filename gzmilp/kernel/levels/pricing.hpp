// The cheapest partition of each family when the level inequalities are priced (models/levels.md).
// Everything here is integer arithmetic, so the bound is valid whatever weights the linear program suggests.
#pragma once

#include "../frontier.hpp"
#include "../wire.hpp"

// Weights on the inequalities of the two ramps, the largest need that a batch may have, and a toll on each batch.
struct Prices {
    struct Level {
        Int height, weight;  // the sum of the weights at this height and above
    };
    Int cap = 0, toll = 0;
    std::array<std::vector<Level>, 2> levels;  // by rising height
    Pair total{};

    explicit Prices(Reader in) : cap(in.number()), toll(in.number()) {
        for (int side : {0, 1}) {
            levels[side].resize(in.index());
            for (Level& level : levels[side]) level = {in.number(), in.number()};
            for (int k = length(levels[side]) - 1; k >= 0; --k) total[side] = levels[side][k].weight += total[side];
        }
    }

    // A negative toll never outweighs the batch's setups.
    Int toll_for(const Family& family) const {
        return std::max(toll, -(total[0] + total[1]) * std::min(family.setup[0], family.setup[1]));
    }

    Int above(int side, Int need) const {
        const auto reached = [need](const Level& level) { return level.height <= std::max<Int>(need, 0); };
        const auto level = std::partition_point(levels[side].begin(), levels[side].end(), reached);
        return level == levels[side].end() ? 0 : level->weight;
    }

    // What a batch costs, or HUGE_TIME if it needs more than the cap.
    Int cost(const Family& family, Pair work) const {
        if (family.head[0] + work[0] > cap || family.head[1] + work[1] > cap) return HUGE_TIME;
        const Pair time{family.setup[0] + work[0], family.setup[1] + work[1]};
        const int side = time[0] > time[1];
        return toll_for(family) + total[0] * time[1] + total[1] * time[0] -
               (time[1 - side] - time[side]) * above(side, family.head[side] + work[side]);
    }
};

// A partition of a family, as the work of each batch.
struct Pattern {
    Int cost = HUGE_TIME;
    std::vector<Pair> batches;
    Int relief = 0;  // by how much the relaxation lowers each need
};

// A small family, by dynamic programming over the subsets of its jobs.
class SubsetPricer {
  public:
    Int effort = 0;

    explicit SubsetPricer(const Family& given) : family(given), work{Pair{}} {
        for (int row = 0; row < length(family.rows); ++row)
            for (Int copy = 0; copy < family.rows[row].count; ++copy) {
                row_of.push_back(row);
                for (int set = 0, sets = length(work); set < sets; ++set)
                    work.push_back({work[set][0] + family.rows[row].time[0], work[set][1] + family.rows[row].time[1]});
            }
    }

    Pattern cheapest(const Prices& prices) {
        tabulate(prices, 2);
        Pattern pattern{best.back(), {}};
        for (int set = length(work) - 1; set && pattern.cost < HUGE_TIME; set ^= choice[set])
            pattern.batches.push_back(work[choice[set]]);
        return pattern;
    }

    // Each set of jobs that is a batch of a partition which costs at most `margin` more than the cheapest.
    std::vector<int> sets_within(const Prices& prices, Int margin) {
        tabulate(prices, 1);
        std::vector<int> found;
        for (int all = length(work) - 1, set = 1; set <= all; ++set)
            if (cost[set] + best[all ^ set] <= std::min(best[all] + margin, HUGE_TIME - 1)) found.push_back(set);
        return found;
    }

    Pair work_of(int set) const { return work[set]; }

    std::vector<Share> jobs_of(int set) const {
        std::vector<Share> shares;
        for (int job = 0; job < length(row_of); ++job) {
            if (!(set >> job & 1)) continue;
            if (shares.empty() || shares.back().row != row_of[job]) shares.push_back({row_of[job], 0});
            ++shares.back().count;
        }
        return shares;
    }

  private:
    const Family& family;
    std::vector<int> row_of, choice;
    std::vector<Pair> work;
    std::vector<Int> cost, best;

    // With a stride of 2, only the sets without the first job and the full set, which is all that the full set needs.
    void tabulate(const Prices& prices, int stride) {
        const int all = length(work) - 1;
        cost.resize(all + 1), best.assign(all + 1, 0), choice.resize(all + 1);
        for (int set = 1; set <= all; ++set) cost[set] = prices.cost(family, work[set]);
        effort += 20 * all;
        for (int set = std::min(stride, all);; set = std::min(set + stride, all)) {
            const int low = set & -set, rest = set ^ low;
            Int least = HUGE_TIME;
            for (int part = rest;; part = (part - 1) & rest) {
                const Int value = cost[part | low] + best[rest ^ part];
                if (value < least) least = value, choice[set] = part | low;
                ++effort;
                if (!part) break;
            }
            best[set] = least;
            if (set == all) break;
        }
    }
};

// A large family, relaxed: its jobs become a chain of points, and a batch is the stretch between two of them.
class ChainPricer {
  public:
    static constexpr Int MOST_POINTS = 3000;
    Int effort = 0;

    ChainPricer(const Problem& problem, int index) : family(problem.families[index]), chain{Pair{}} {
        const Frontier frontier(problem, index, 0);
        Int step = 0;
        for (const Row& row : family.rows) step = std::gcd(step, row.time[0]);
        step = std::max<Int>(1, step);
        relief = step * (family.total[0] / step / MOST_POINTS);
        for (Int take = 0; take <= family.total[0]; take += relief + step) {
            Box cell{take, take + relief};
            if (!frontier.tighten(cell)) continue;
            const Int give = std::min(family.total[1], take + cell.gain_max);
            if (give > chain.back()[1]) chain.push_back({take, give});
        }
        if (chain.size() == 1 || chain.back() != family.total) chain.push_back(family.total);
        for (Int& head : family.head) head -= relief;
        effort = frontier.effort + 50 * length(chain);
    }

    // A `stride` above 1 skips points: the pattern is then a suggestion, and its cost no bound.
    Pattern cheapest(const Prices& prices, int stride) {
        stride = std::min(stride, 1 + length(chain) / 100);
        points.clear();
        for (int k = 0; k + 1 < length(chain); k += k ? stride : 1 + turn++ % stride) points.push_back(chain[k]);
        points.push_back(chain.back());
        const int count = length(points);
        // Between two heights a batch's cost is linear in its work, so each height is a sliding-window minimum.
        int used = 0;
        const auto open = [&](int side, Int most_need, Int weight) {
            if (length(windows) == used) windows.emplace_back();
            Window& window = windows[used++];
            window.rate[side] = prices.total[1 - side] + weight;
            window.rate[1 - side] = prices.total[side] - weight;
            window.side = side, window.span = most_need - family.head[side], window.first = window.last = 0;
            window.queue.resize(count);
        };
        open(0, prices.cap, 0);
        for (int side : {0, 1})
            for (const Prices::Level& level : prices.levels[side])
                if (level.height > 0) open(side, level.height - 1, level.weight);
        best.assign(count, HUGE_TIME), from.assign(count, 0);
        best[0] = 0;
        const Int toll = prices.toll_for(family);
        for (int to = 1, oldest = 0; to < count; ++to) {
            while (oldest < to && (family.head[0] + points[to][0] - points[oldest][0] > prices.cap ||
                                   family.head[1] + points[to][1] - points[oldest][1] > prices.cap))
                ++oldest;
            for (int w = 0; w < used; ++w) {
                Window& window = windows[w];
                auto& queue = window.queue;
                if (best[to - 1] < HUGE_TIME) {
                    const Int value = best[to - 1] - window.price(points[to - 1]);
                    while (window.first < window.last && queue[window.last - 1].first >= value) --window.last;
                    queue[window.last++] = {value, to - 1};
                }
                while (window.first < window.last &&
                       (queue[window.first].second < oldest ||
                        points[to][window.side] - points[queue[window.first].second][window.side] > window.span))
                    ++window.first;
                if (window.first == window.last) continue;
                const Int value =
                    queue[window.first].first + window.price(points[to]) + window.price(family.setup) + toll;
                if (value < best[to]) best[to] = value, from[to] = queue[window.first].second;
            }
        }
        effort += 8 * Int{count} * used;
        Pattern pattern{best.back(), {}, relief};
        for (int to = count - 1; to && pattern.cost < HUGE_TIME; to = from[to])
            pattern.batches.push_back({points[to][0] - points[from[to]][0], points[to][1] - points[from[to]][1]});
        std::reverse(pattern.batches.begin(), pattern.batches.end());
        return pattern;
    }

  private:
    struct Window {
        Pair rate;
        int side, first, last;
        Int span;
        std::vector<std::pair<Int, int>> queue;
        Int price(const Pair& work) const { return rate[0] * work[0] + rate[1] * work[1]; }
    };

    Family family;
    Int relief = 0;
    std::vector<Pair> chain, points;
    std::vector<Window> windows;
    std::vector<Int> best;
    std::vector<int> from;
    unsigned turn = 0;
};
