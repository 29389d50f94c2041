// A large family, relaxed: its jobs become a chain of points, and a batch is the stretch between two of them
// (models/levels.md, "Chains").
#pragma once

#include <cmath>

#include "../../frontier.hpp"
#include "../pricer.hpp"

class ChainPricer : public Pricer {
  public:
    struct Chain {
        Int width;
        std::vector<Pair> points;
    };
    // The batches from each of the points `first` to `last` up to the point `to`.
    struct Fan {
        int to, first, last;
    };

    static PricerRef make(const Request& request, Int& effort) {
        constexpr double MOST_POINTS = 3000;
        constexpr Int PARETO_EFFORT = 200'000'000;  // for all families
        const Problem& problem = request.problem;
        const Family& family = problem.families[request.index];
        if (problem.items) return nullptr;
        const Int budget = problem.pareto_effort ? PARETO_EFFORT / std::max(10, length(problem.families)) : 0;
        const Frontier frontier(family, 0, Frontier::unrestricted(family), HUGE_TIME, budget);
        effort += frontier.effort;
        if (request.checkable && !frontier.exact()) return nullptr;

        const int most = static_cast<int>(std::clamp(std::sqrt(2 * request.steps), 3.0, MOST_POINTS));
        Chain chain{1, points_of(frontier, family, 1, most)};
        if (chain.points.empty()) chain.width = family.total[0] / (most - 2) + 1;
        if (chain.points.empty()) chain.points = points_of(frontier, family, chain.width, most + 2);
        effort += 100 * most;
        std::vector<Fan> fans;
        for (int to = 1; to < length(chain.points); ++to) fans.push_back({to, 0, to - 1});
        return std::make_shared<ChainPricer>(request, std::make_shared<const Chain>(std::move(chain)), std::move(fans));
    }

    ChainPricer(const Request& request, std::shared_ptr<const Chain> shared, std::vector<Fan> allowed)
        : Pricer(request),
          chain(std::move(shared)),
          points(chain->points),
          fans(std::move(allowed)),
          steps(count(fans)) {
        hold(sizeof(Fan) * fans.capacity() + 200);
    }

    Kind kind() const override { return CHAIN; }
    Int width() const override { return chain->width; }
    bool exact() const override { return false; }
    Int most_batches() const override { return length(points); }

    Wide price(const Prices& prices, std::vector<Column>& found, Int& effort) const override {
        const Tariff tariff(family, index, prices, steps);
        const Labels labels = tabulate(tariff, effort);
        const std::vector<Int>& best = labels.best;
        if (best.back() >= prices.duals.rows[index][0] - prices.noise()) return best.back();
        std::vector<int> cuts{length(points) - 1};
        for (auto fan = fans.rbegin(); fan != fans.rend(); ++fan)
            if (fan->to == cuts.back())
                each(tariff, labels, *fan, best[fan->to], [&](int from, Int cost) {
                    if (cuts.back() == fan->to && best[from] + cost == best[fan->to]) cuts.push_back(from);
                });
        found.push_back(column(cuts));
        return best.back();
    }

    // The cheapest partition on a sample of the points: some spread evenly, and some near the cuts in use.
    void guess(const Prices& prices, const std::vector<const Column*>& used, unsigned turn, std::vector<Column>& found,
               Int& effort) const override {
        constexpr int QUICK_ANYWAY = 5000, SPREAD = 30, MOST_NEAR = 150;
        if (steps < QUICK_ANYWAY) return;
        const int last = length(points) - 1, stride = 1 + last / SPREAD, hop = 2 + static_cast<int>(turn % 5);
        std::vector<int> sample{0, last};
        for (int k = static_cast<int>(turn * 7 % stride); k < last; k += stride) sample.push_back(k);
        for (int k = 0; k < length(used) && length(sample) < MOST_NEAR; ++k)
            for (int cut : used[(k + turn) % used.size()]->cuts)
                for (int shift : {0, -1, 1, -hop, hop})
                    if (0 < cut && cut < last) sample.push_back(std::clamp(cut + shift, 0, last));
        std::sort(sample.begin(), sample.end());
        sample.erase(std::unique(sample.begin(), sample.end()), sample.end());

        const int size = length(sample);
        const Tariff tariff(family, index, prices, size * size / 2);
        std::vector<Int> best(size, HUGE_TIME);
        std::vector<int> before(size);
        best[0] = 0;
        for (int to = 1; to < size; ++to)
            for (int from = to - 1; from >= 0; --from) {
                const Pair needs = needs_between(sample[from], sample[to]);
                const Int cost = tariff(needs[0], needs[1]);
                if (cost == HUGE_TIME) break;
                if (best[from] < HUGE_TIME && best[from] + cost < best[to])
                    best[to] = best[from] + cost, before[to] = from;
            }
        effort += tariff.effort + size * size * (tariff.rate() + 1) / 3 + 500;
        if (best.back() >= prices.duals.rows[index][0] - prices.weight / 300) return;
        std::vector<int> cuts{last};
        for (int to = size - 1; to; to = before[to]) cuts.push_back(sample[before[to]]);
        found.push_back(column(cuts));
    }

    PricerRef narrowed(const Prices& prices, Int margin, Int& effort) const override {
        constexpr int BRIDGED = 3;  // a shorter gap in a fan costs less to price than to skip
        const Tariff tariff(family, index, prices, steps);
        const Labels labels = tabulate(tariff, effort);
        const std::vector<Int>& best = labels.best;
        const Int most = best.back() + margin;
        std::vector<Int> after(points.size(), HUGE_TIME);
        after.back() = 0;
        std::vector<Fan> kept;
        for (auto fan = fans.rbegin(); fan != fans.rend(); ++fan) {
            if (after[fan->to] == HUGE_TIME) continue;
            const Int rest = after[fan->to];
            effort += 2 * each(tariff, labels, *fan, most - rest, [&](int from, Int cost) {
                          if (best[from] + cost + rest > most) return;
                          after[from] = std::min(after[from], cost + rest);
                          if (kept.empty() || kept.back().to != fan->to || kept.back().first > from + BRIDGED)
                              kept.push_back({fan->to, from, from});
                          kept.back().first = from;
                      });
        }
        if (count(kept) > WORTH_NARROWING * static_cast<double>(steps)) return nullptr;
        return std::make_shared<ChainPricer>(again(), chain, std::vector<Fan>(kept.rbegin(), kept.rend()));
    }

    // From the lowest batch up, each takes the best subset of what is left that is no longer than it.
    Plan realise(const Column& relaxed, Int& effort) const override {
        constexpr Int PARETO_EFFORT = 300'000;
        std::vector<Pair> batches;
        for (int k = 1; k < length(relaxed.cuts); ++k)
            batches.push_back(needs_between(relaxed.cuts[k], relaxed.cuts[k - 1]));
        std::stable_sort(batches.begin(), batches.end(),
                         [](const Pair& p, const Pair& q) { return Arc(p).tall < Arc(q).tall; });
        std::vector<Range> left = Frontier::unrestricted(family);
        Plan lots;
        for (const Pair& needs : batches) {
            std::vector<Int> counts;
            if (&needs == &batches.back()) {
                for (const Range& range : left) counts.push_back(range.most);
            } else {
                const int side = Arc(needs).side;
                const Int take = needs[side] - family.head[side];
                const Frontier frontier(family, side, left, take, PARETO_EFFORT);
                counts = frontier.pick({take, take});
                effort += 2 * frontier.effort;
            }
            for (int row = 0; row < length(counts); ++row) left[row].most -= counts[row];
            if (Lot lot = lot_from(index, counts); !lot.jobs.empty()) lots.push_back(std::move(lot));
        }
        return lots;
    }

    bool list(Int cap, Listing& listing) const override {
        for (const Fan& fan : fans)
            for (int from = fan.last; from >= fan.first && listing.has_room(); --from) {
                const Pair needs = needs_between(from, fan.to);
                if (Arc(needs).tall > cap) break;
                listing.stretches.push_back({index, from, fan.to + 1 < length(points) ? fan.to : -1, needs});
            }
        return listing.has_room();
    }

  private:
    const std::shared_ptr<const Chain> chain;
    const std::vector<Pair>& points;
    const std::vector<Fan> fans;  // by rising `to`
    const Int steps;

    // Each cell of a gives its start and the most b up to its end, if that is more than before. Nothing if too many.
    static std::vector<Pair> points_of(const Frontier& frontier, const Family& family, Int width, int most) {
        std::vector<Pair> found{Pair{}};
        while (found.back()[1] < family.total[1]) {
            Box next{0, HUGE_TIME, found.back()[1] + 1};
            frontier.tighten(next);
            const Int start = next.take_min / width * width;
            Box cell{0, start + width - 1};
            frontier.tighten(cell);
            found.push_back({start, cell.give_max});
            if (length(found) > most) return {};
        }
        if (length(found) == 1 || found.back() != family.total) found.push_back(family.total);
        return found;
    }

    static Int count(const std::vector<Fan>& some) {
        Int sum = 0;
        for (const Fan& fan : some) sum += fan.last - fan.first + 1;
        return sum;
    }

    Pair needs_between(int from, int to) const {
        return family.batch_needs({points[to][0] - points[from][0], points[to][1] - points[from][1]});
    }

    Column column(const std::vector<int>& cuts) const {
        Column made{index, {}, {{0, 1}}, {}, cuts};
        for (int k = 1; k < length(cuts); ++k) made.arcs.emplace_back(needs_between(cuts[k], cuts[k - 1]));
        return made;
    }

    // Bounds on the cost up to, and on the gain at, the points of a block.
    struct Block {
        Int best = HUGE_TIME, least_gain = HUGE_TIME, most_gain = -HUGE_TIME;
    };
    static constexpr int BLOCK = 16;

    struct Labels {
        std::vector<Int> best;  // the least cost up to each point
        std::vector<Block> blocks;
    };

    // Visits the fan's batches from the shortest up to the cap, but for blocks whose paths all cost more than `most`.
    template <class Visit>
    Int each(const Tariff& tariff, const Labels& labels, const Fan& fan, const Int& most, Visit visit) const {
        const Pair end = family.batch_needs(points[fan.to]), *starts = points.data();
        Int tried = 0;
        for (int from = fan.last; from >= fan.first; tried += 4) {
            const int first = std::max(fan.first, from / BLOCK * BLOCK);
            const Pair shortest{end[0] - starts[from][0], end[1] - starts[from][1]};
            if (std::max(shortest[0], shortest[1]) > tariff.cap) break;
            const Block& block = labels.blocks[from / BLOCK];
            const Pair gains{end[1] - end[0] - block.least_gain, block.most_gain - end[1] + end[0]};
            if (from - first < 4 || block.best + tariff.at_least(shortest, gains) <= most) {
                tried += from - first;
                for (; from >= first; --from) visit(from, tariff(end[0] - starts[from][0], end[1] - starts[from][1]));
            }
            from = first - 1;
        }
        return tried * tariff.rate();
    }

    Labels tabulate(const Tariff& tariff, Int& effort) const {
        Labels labels{std::vector<Int>(points.size(), HUGE_TIME), std::vector<Block>(points.size() / BLOCK + 1)};
        const auto reach = [&](int point, Int cost) {
            Block& block = labels.blocks[point / BLOCK];
            const Int gain = points[point][1] - points[point][0];
            block = {std::min(block.best, labels.best[point] = cost), std::min(block.least_gain, gain),
                     std::max(block.most_gain, gain)};
        };
        reach(0, 0);
        const Int* best = labels.best.data();
        int chosen = 0;  // the last point's predecessor is a good first try, which lets more blocks be skipped
        for (const Fan& fan : fans) {
            Int least = best[fan.to];
            const auto visit = [&](int from, Int cost) {
                if (best[from] + cost < least) least = best[from] + cost, chosen = from;
            };
            const Pair needs = needs_between(chosen = std::clamp(chosen, fan.first, fan.last), fan.to);
            visit(chosen, tariff(needs[0], needs[1]));
            effort += 10 + each(tariff, labels, fan, least, visit);
            reach(fan.to, finite(least));
        }
        effort += tariff.effort + length(points) / 4;
        return labels;
    }
};
