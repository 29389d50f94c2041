// A large family, relaxed: a partition is a path along its chain (models/levels.md, "Chains").
#pragma once

#include <cmath>

#include "../../frontier.hpp"
#include "../../limits.hpp"
#include "../pricer.hpp"
#include "sweep.hpp"

namespace levels {

class ChainPricer : public Pricer {
  public:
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
        const Tariff tariff(family, index, prices, steps);
        const Sweep sweep(*chain, fans, tariff);
        effort += sweep.effort;
        const Int least = sweep.best.back();
        if (least == HUGE_TIME) return {HUGE_TIME, sweep.work};
        if (least < prices.duals.rows[index][0] - prices.noise()) found.push_back(column(sweep.path()));
        return {least + idle_cost(tariff, prices, found), sweep.work};
    }

    // The cheapest partition on a sample of the cells: some spread evenly, and some near the cuts in use.
    void guess(const Prices& prices, const std::vector<const Column*>& used, unsigned turn, std::vector<Column>& found,
               Int& effort) const override {
        if (steps < QUICK_ANYWAY) return;
        const std::vector<int> places = sample(used, turn);
        const int size = length(places);
        const Chain part(*chain, places);
        const std::vector<Fan> its_fans = all_fans(part);
        const Tariff tariff(family, index, prices, size * size / 2);
        const Sweep sweep(part, its_fans, tariff);
        effort += sweep.effort + 20 * size + 500;
        if (sweep.best.back() >= prices.duals.rows[index][0] - prices.weight / 300) return;
        std::vector<int> path = sweep.path();
        for (int& place : path) place = places[place];
        found.push_back(column(path));
    }

    PricerRef narrowed(const Prices& prices, Int margin, Int& effort) const override {
        if (steps >= QUICK_ANYWAY && share_kept(prices, margin, effort) > PROMISING_NARROWING) return nullptr;
        return within(prices, margin, effort);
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
        if (!outline->complete() && depth > outline->depth) outline = outline->deeper(family, depth, effort);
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
        if (const PricerRef smaller = within(prices, margin, unused))
            return smaller->list(prices, quote, margin, listing);
        const Int cap = prices.cap;
        for (const Fan& fan : fans)
            for (int from = fan.last; from >= fan.first && listing.has_room(); --from) {
                if (chain->too_long(from, fan.to, cap)) break;
                const Pair needs = chain->needs(from, fan.to);
                const int last = fan.to + 1 < chain->size() ? fan.to : -1;
                if (Arc(needs).tall <= cap) listing.stretches.push_back({index, from, last, needs});
            }
        return listing.has_room();
    }

  private:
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
        return std::make_shared<ChainPricer>(request, chain, all_fans(*chain));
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

    // Null if few stretches would go.
    PricerRef within(const Prices& prices, Int margin, Int& effort) const {
        const Tariff tariff(family, index, prices, steps);
        Sweep sweep(*chain, fans, tariff);
        std::vector<Fan> kept;
        sweep.walk_back(margin, [&](int from, int to, Int) {
            if (kept.empty() || kept.back().to != to || kept.back().first > from + BRIDGED_CELLS)
                kept.push_back({to, from, from});
            kept.back().first = from;
        });
        effort += sweep.effort;
        if (static_cast<double>(count(kept)) >= WORTH_NARROWING * static_cast<double>(steps)) return nullptr;
        return std::make_shared<ChainPricer>(again(), chain, std::vector<Fan>(kept.rbegin(), kept.rend()));
    }

    // About the share of its stretches under the cap that the margin would keep, by a sample of the cells.
    double share_kept(const Prices& prices, Int margin, Int& effort) const {
        const std::vector<int> places = sample({}, 0);
        const Chain part(*chain, places);
        const std::vector<Fan> its_fans = all_fans(part);
        const Tariff tariff(family, index, prices);
        Sweep sweep(part, its_fans, tariff);
        if (sweep.best.back() == HUGE_TIME) return 0;
        double all = 0;
        double kept = 0;
        sweep.walk_back(HUGE_TIME / 4, [&](int from, int to, Int cost) {
            if (!allows(places[from], places[to])) return;
            ++all;
            kept += cost <= sweep.best.back() + margin;
        });
        effort += 3 * sweep.effort;
        return kept / (all + 1);
    }

    bool allows(int from, int to) const {
        const auto earlier = [&](const Fan& fan) { return std::pair(fan.to, fan.last) < std::pair(to, from); };
        const auto fan = std::partition_point(fans.begin(), fans.end(), earlier);
        return fan != fans.end() && fan->to == to && fan->first <= from;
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

    std::vector<Use> uses_of_cells(const Prices& prices, Int& effort) const {
        const Tariff tariff(family, index, prices, steps);
        Sweep sweep(*chain, fans, tariff);
        std::vector<Use> uses(chain->size());
        const Int least = sweep.best.back();
        std::vector<Int> cheapest(chain->size(), HUGE_TIME);
        std::vector<int> next(chain->size());
        const auto note = [&](int from, int to, Int cost) {
            if (cost >= cheapest[from]) return;
            cheapest[from] = cost;
            next[from] = to;
        };
        if (least < HUGE_TIME) sweep.walk_back(HUGE_TIME / 4, note);
        for (int place = 0; place < chain->size(); ++place) {
            if (cheapest[place] == HUGE_TIME) continue;
            const Arc out(chain->needs(place, next[place]));
            const Arc in(place ? chain->needs(sweep.before[place], place) : out.needs());
            const double reach = std::max(prices.reach(in), prices.reach(out));
            uses[place] = {prices.share(cheapest[place] - least),
                           reach * static_cast<double>(chain->cells[place].width())};
        }
        effort += sweep.effort + 20 * chain->size();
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
