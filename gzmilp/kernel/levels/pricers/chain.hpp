// A large family, relaxed: a partition is a path along its chain (models/levels.md, "Chains").
#pragma once

#include <cmath>

#include "../../frontier.hpp"
#include "../../limits.hpp"
#include "../pricer.hpp"
#include "cells.hpp"

namespace levels {

class ChainPricer : public Pricer {
  public:
    // The stretches from each of the cells `first` to `last` up to the cell `to`.
    struct Fan {
        int to, first, last;
    };

    static PricerRef make(const Request& request, Int& effort) {
        const Problem& problem = request.problem;
        if (problem.items) return nullptr;
        const Family& family = problem.families[request.index];
        const Int cells = static_cast<Int>(std::clamp(std::sqrt(request.steps / 10), 2.0, FIRST_CELLS));
        const auto outline = std::make_shared<const Outline>(family, depth_for(problem, family, cells));
        effort += outline->effort;
        return with_starts(request, outline, Chain::first_starts(family, cells), effort);
    }

    ChainPricer(const Request& request, std::shared_ptr<const Chain> shared, std::vector<Fan> allowed)
        : Pricer(request), chain(std::move(shared)), fans(std::move(allowed)), steps(count(fans)) {
        hold(sizeof(Fan) * fans.capacity() + 200);
    }

    const char* name() const override { return "chain"; }
    bool lacks_batches() const override { return true; }
    bool exact() const override { return false; }
    Int most_batches() const override { return family.limits_size() ? family.jobs : chain->size(); }
    Int building_work() const override { return chain->outline->effort / 3 + 30 * chain->size(); }

    // The outline's depth, and where each cell starts.
    std::vector<Int> recipe() const override {
        std::vector<Int> numbers{chain->outline->depth};
        for (int place = 1; place + 1 < chain->size(); ++place) numbers.push_back(chain->cells[place].first);
        return numbers;
    }

    Quote price(const Prices& prices, std::vector<Column>& found, Int& effort) const override {
        const Int before = effort;
        const Tariff tariff(family, index, prices, steps);
        const Labels labels = tabulate(tariff, effort);
        if (labels.best.back() < prices.duals.rows[index][0] - prices.noise()) {
            std::vector<int> path{chain->size() - 1};
            while (path.back()) path.push_back(labels.before[path.back()]);
            found.push_back(column(path));
        }
        if (labels.best.back() == HUGE_TIME) return {HUGE_TIME, effort - before};
        return {labels.best.back() + idle_cost(tariff, prices, found), effort - before};
    }

    // The cheapest partition on a sample of the cells: some spread evenly, and some near the cuts in use.
    void guess(const Prices& prices, const std::vector<const Column*>& used, unsigned turn, std::vector<Column>& found,
               Int& effort) const override {
        if (steps < QUICK_ANYWAY) return;
        const std::vector<int> places = sample(used, turn);
        const int size = length(places);
        const Tariff tariff(family, index, prices, size * size / 2);
        std::vector<Int> best(size, HUGE_TIME);
        std::vector<int> before(size);
        best[0] = 0;
        Int tried = 0;
        for (int to = 1; to < size; ++to)
            for (int from = to - 1; from >= 0 && !too_long(places[from], places[to], prices.cap); --from) {
                const Int cost = best[from] + tariff(chain->needs(places[from], places[to]));
                ++tried;
                if (cost >= std::min(best[to], HUGE_TIME / 2)) continue;
                best[to] = cost;
                before[to] = from;
            }
        effort += tariff.effort + tried * (tariff.rate() + 1) + 20 * size + 500;
        if (best.back() >= prices.duals.rows[index][0] - prices.weight / 300) return;
        std::vector<int> path{places.back()};
        for (int to = size - 1; to; to = before[to]) path.push_back(places[before[to]]);
        found.push_back(column(path));
    }

    PricerRef narrowed(const Prices& prices, Int margin, Int& effort) const override {
        const Tariff tariff(family, index, prices, steps);
        const Labels labels = tabulate(tariff, effort);
        std::vector<Fan> kept;
        walk_back(tariff, labels, margin, effort, [&](int from, int to, Int) {
            if (kept.empty() || kept.back().to != to || kept.back().first > from + BRIDGED_CELLS)
                kept.push_back({to, from, from});
            kept.back().first = from;
        });
        if (static_cast<double>(count(kept)) >= WORTH_NARROWING * static_cast<double>(steps)) return nullptr;
        return std::make_shared<ChainPricer>(again(), chain, std::vector<Fan>(kept.rbegin(), kept.rend()));
    }

    // Cuts up the cells that blur the paths through them by more than those cost above the cheapest.
    PricerRef finer(const Prices& prices, double tolerance, double most_steps, Int& effort) const override {
        if (chain->size() > MOST_CELLS) return nullptr;
        const std::vector<Use> uses = uses_of_cells(prices, effort);
        const double spans = std::max(1.0, static_cast<double>(family.total[0]) / static_cast<double>(prices.cap + 1));
        const double affordable = std::sqrt(2 * most_steps * std::min(spans, 8.0));  // the cap cuts long stretches off
        const double most = std::max(1.5 * chain->size(), std::min<double>(affordable, MOST_CELLS));
        std::vector<Int> starts = finer_starts(uses, tolerance);
        while (length(starts) > most) {
            tolerance *= 1.3;
            starts = finer_starts(uses, tolerance);
            effort += 10 * length(starts);
        }
        if (length(starts) <= chain->size() - 2) return nullptr;
        std::shared_ptr<const Outline> outline = chain->outline;
        const int depth = depth_for(problem, family, length(starts));
        if (!outline->complete() && depth > outline->depth) {
            outline = std::make_shared<const Outline>(family, depth);
            effort += outline->effort;
        }
        return with_starts(again(), outline, starts, effort);
    }

    // Each stretch needs less than it would, by about the width of the cell that it starts from.
    double blur(const Column& column, const Prices& prices, double peak_price) const override {
        double sum = 0;
        for (int k = 0; k + 2 < length(column.cuts); ++k) {
            const Arc& arc = column.arcs[k];
            const Int width = chain->cells[place_of(column, k + 1)].width();
            const Potential& potential = prices.potential[arc.side];
            const Int credit = potential(arc.foot) - potential(arc.top);
            sum += prices.share(credit - potential(arc.foot + width) + potential(arc.top + width));
            sum += peak_price * static_cast<double>(std::max<Int>(0, arc.tall + width - prices.cap));
        }
        return sum;
    }

    // From the lowest batch up, each takes the best subset of what is left that is no longer than it.
    Schedule realise(const Column& relaxed, Int& effort) const override {
        std::vector<Arc> arcs = relaxed.arcs;
        std::stable_sort(arcs.begin(), arcs.end(), [](const Arc& p, const Arc& q) { return p.tall < q.tall; });
        arcs.pop_back();
        std::vector<Range> left = Frontier::unrestricted(family);
        Schedule batches;
        const auto add = [&](const std::vector<Int>& counts) {
            for (int row = 0; row < length(counts); ++row) left[row].most -= counts[row];
            if (Batch batch = batch_from(index, counts); !batch.jobs.empty()) batches.push_back(std::move(batch));
        };
        for (const Arc& arc : arcs) {
            const Int take = std::max<Int>(0, arc.needs()[arc.side] - family.head[arc.side]);
            const Frontier frontier(family, arc.side, left, take, REALISING_EFFORT);
            add(frontier.pick({take, take}));
            effort += 2 * frontier.effort;
        }
        std::vector<Int> rest;
        for (const Range& range : left) rest.push_back(range.most);
        add(rest);
        return family.limits_size() ? within_limits(family, batches) : batches;
    }

    Column adopted(const Column& coarse) const override {
        if (coarse.cover.empty()) return coarse;
        std::vector<int> path;
        for (int k = 0; k < length(coarse.cuts); ++k) path.push_back(place_of(coarse, k));
        path.erase(std::unique(path.begin(), path.end()), path.end());
        return column(path);
    }

    bool list(const Prices& prices, const Quote& quote, Int margin, Listing& listing) const override {
        if (family.limits_size()) return false;
        Int unused = 0;
        if (const PricerRef smaller = narrowed(prices, margin, unused))
            return smaller->list(prices, quote, margin, listing);
        const Int cap = prices.cap;
        for (const Fan& fan : fans)
            for (int from = fan.last; from >= fan.first && listing.has_room(); --from) {
                if (too_long(from, fan.to, cap)) break;
                const Pair needs = chain->needs(from, fan.to);
                const int last = fan.to + 1 < chain->size() ? fan.to : -1;
                if (Arc(needs).tall <= cap) listing.stretches.push_back({index, from, last, needs});
            }
        return listing.has_room();
    }

  private:
    // Bounds on the cost up to, and on the gain at, the cells of a block.
    struct Block {
        Int best = HUGE_TIME, least_gain = HUGE_TIME, most_gain = -HUGE_TIME;
    };
    struct Labels {
        std::vector<Int> best;    // the least cost up to each cell
        std::vector<int> before;  // the cell before it on that path
        std::vector<Block> blocks;
    };
    // What the cheapest path through a cell costs above the cheapest of all, and how much the cell blurs it.
    struct Use {
        double excess = 1e300, blur = 0;
    };

    const std::shared_ptr<const Chain> chain;
    const std::vector<Fan> fans;  // by rising `to`
    const Int steps;

    static PricerRef with_starts(const Request& request, std::shared_ptr<const Outline> outline,
                                 const std::vector<Int>& starts, Int& effort) {
        const Family& family = request.problem.families[request.index];
        const auto chain = std::make_shared<const Chain>(family, std::move(outline), starts);
        effort += 150 * length(starts);
        std::vector<Fan> fans;
        for (int to = 1; to < chain->size(); ++to) fans.push_back({to, 0, to - 1});
        return std::make_shared<ChainPricer>(request, chain, std::move(fans));
    }

    // Listing points may cost several times what the problem allows for a frontier, since it is done once.
    static int depth_for(const Problem& problem, const Family& family, Int cells) {
        const Int affordable = 2 * problem.pareto_effort / length(pieces_of(family));
        return static_cast<int>(std::clamp<Int>(affordable, 1, POINTS_A_CELL * cells));
    }

    static Int count(const std::vector<Fan>& some) {
        Int sum = 0;
        for (const Fan& fan : some) sum += fan.last - fan.first + 1;
        return sum;
    }

    // Under a limit on the size, a batch that stays within a cell keeps its setups. Each is a column of its own.
    Wide idle_cost(const Tariff& tariff, const Prices& prices, std::vector<Column>& found) const {
        if (!family.limits_size()) return 0;
        const Arc idle(chain->lifted(family.head));
        const Int cost = tariff(idle);
        if (cost < -prices.noise()) found.push_back({index, {idle}, {}, {}, {}});
        return Wide{std::min<Int>(0, cost)} * problem.most_batches(index, prices.target);
    }

    // Then so is every stretch that starts earlier.
    bool too_long(int from, int to, Int cap) const {
        const Pair bare = chain->bare_needs(from, to);
        return std::max(bare[0], bare[1]) > cap;
    }

    // The cell of a column's cut.
    int place_of(const Column& column, int cut) const {
        if (cut == 0) return chain->size() - 1;
        return cut + 1 == length(column.cuts) ? 0 : chain->place_of(column.cuts[cut]);
    }

    // The path runs from the last cell down to the first.
    Column column(const std::vector<int>& path) const {
        Column made{index, {}, {{0, 1}}, {}, {}};
        for (int place : path) made.cuts.push_back(chain->cells[place].first);
        for (int k = 1; k < length(path); ++k) made.arcs.emplace_back(chain->needs(path[k], path[k - 1]));
        return made;
    }

    std::vector<int> sample(const std::vector<const Column*>& used, unsigned turn) const {
        const int last = chain->size() - 1, stride = 1 + last / SPREAD_CELLS;
        int hop = 2;  // from turn to turn it takes each order of magnitude up to the stride
        for (unsigned k = turn % 12; k > 0; --k) hop = hop < stride ? hop * 2 - hop / 4 : 2;
        std::vector<int> places{0, last};
        for (int k = static_cast<int>(turn * 7 % stride); k < last; k += stride) places.push_back(k);
        for (int k = 0; k < length(used) && length(places) < MOST_NEAR_CELLS; ++k) {
            const Column& column = *used[(k + turn) % used.size()];
            for (int cut = 1; cut + 1 < length(column.cuts); ++cut) {
                const int place = place_of(column, cut);
                for (int shift : {0, -1, 1, -hop, hop}) places.push_back(std::clamp(place + shift, 0, last));
            }
        }
        std::sort(places.begin(), places.end());
        places.erase(std::unique(places.begin(), places.end()), places.end());
        return places;
    }

    // Visits the fan's stretches from the shortest up to the cap, but for blocks whose paths all cost more than `most`.
    template <class Visit>
    Int each(const Tariff& tariff, const Labels& labels, const Fan& fan, const Int& most, Visit visit) const {
        const Int gain = chain->cells[fan.to].most_gain + family.setup_gain(0);
        Int tried = 0;
        for (int from = fan.last; from >= fan.first && !too_long(from, fan.to, tariff.cap); tried += 4) {
            const int first = std::max(fan.first, from / BLOCK_CELLS * BLOCK_CELLS);
            const Block& block = labels.blocks[from / BLOCK_CELLS];
            const Pair gains{gain - block.least_gain, block.most_gain - gain};
            if (from - first < 4 || block.best + tariff.at_least(chain->bare_needs(from, fan.to), gains) <= most) {
                tried += from - first;
                for (; from >= first; --from) visit(from, tariff(chain->needs(from, fan.to)));
            }
            from = first - 1;
        }
        return tried * tariff.rate();
    }

    Labels tabulate(const Tariff& tariff, Int& effort) const {
        const int size = chain->size();
        Labels labels{std::vector<Int>(size, HUGE_TIME), std::vector<int>(size),
                      std::vector<Block>(size / BLOCK_CELLS + 1)};
        const auto reach = [&](int place, Int cost) {
            Block& block = labels.blocks[place / BLOCK_CELLS];
            const Int gain = chain->cells[place].most_gain;
            labels.best[place] = cost;
            block = {std::min(block.best, cost), std::min(block.least_gain, gain), std::max(block.most_gain, gain)};
        };
        reach(0, 0);
        const Int* best = labels.best.data();
        int chosen = 0;
        for (const Fan& fan : fans) {
            Int least = best[fan.to];
            const auto visit = [&](int from, Int cost) {
                if (best[from] + cost >= least) return;
                least = best[from] + cost;
                chosen = from;
            };
            // The last cell's predecessor is a good first try, which lets more blocks be skipped.
            const int likely = std::clamp(chosen, fan.first, fan.last);
            visit(likely, tariff(chain->needs(likely, fan.to)));
            effort += 10 + each(tariff, labels, fan, least, visit);
            if (least < best[fan.to]) labels.before[fan.to] = chosen;
            reach(fan.to, finite(least));
        }
        effort += tariff.effort + size / 4;
        return labels;
    }

    // Visits, from the last cell down, each stretch of a path within the margin of the cheapest, with that path's cost.
    template <class Visit>
    void walk_back(const Tariff& tariff, const Labels& labels, Int margin, Int& effort, Visit visit) const {
        const Int most = labels.best.back() + margin;
        std::vector<Int> after(chain->size(), HUGE_TIME);
        after.back() = 0;
        for (auto fan = fans.rbegin(); fan != fans.rend(); ++fan) {
            const Int rest = after[fan->to];
            if (rest == HUGE_TIME) continue;
            const auto look = [&](int from, Int cost) {
                const Int whole = labels.best[from] + cost + rest;
                if (whole > most) return;
                after[from] = std::min(after[from], cost + rest);
                visit(from, fan->to, whole);
            };
            effort += 2 * each(tariff, labels, *fan, most - rest, look);
        }
    }

    std::vector<Use> uses_of_cells(const Prices& prices, Int& effort) const {
        const Tariff tariff(family, index, prices, steps);
        const Labels labels = tabulate(tariff, effort);
        std::vector<Use> uses(chain->size());
        if (labels.best.back() == HUGE_TIME) return uses;
        walk_back(tariff, labels, HUGE_TIME / 4, effort, [&](int from, int to, Int cost) {
            const double excess = static_cast<double>(cost - labels.best.back()) / static_cast<double>(prices.weight);
            if (excess >= uses[from].excess) return;
            const Arc out(chain->needs(from, to));
            const Arc in(from ? chain->needs(labels.before[from], from) : out.needs());
            const double reach = std::max(prices.reach(in), prices.reach(out));
            uses[from] = {excess, reach * static_cast<double>(chain->cells[from].width())};
        });
        return uses;
    }

    std::vector<Int> finer_starts(const std::vector<Use>& uses, double tolerance) const {
        std::vector<Int> starts;
        for (int place = 1; place + 1 < chain->size(); ++place) {
            const Cell& cell = chain->cells[place];
            const double wanted = uses[place].blur / (tolerance + EXCESS_COUNTS * uses[place].excess);
            const Int parts = std::min(cell.width() + 1, 1 + static_cast<Int>(std::min(wanted, MOST_CELL_PARTS)));
            for (Int part = 0; part < parts; ++part) starts.push_back(cell.first + (cell.width() + 1) * part / parts);
        }
        return starts;
    }
};

}  // namespace levels
