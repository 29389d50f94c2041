// Bounds one node by generating columns and levels. It works in short rounds, so that a run can pause.
#pragma once

#include <utility>

#include "branching/peak.hpp"

class Evaluation {
  public:
    Node node;
    Master master;

    Evaluation(const Problem& given, Node child, Master program)
        : node(std::move(child)), master(std::move(program)), problem(&given) {}

    // One round, for plans below `upper`. True once the node has its bound.
    bool advance(Int upper, bool may_narrow, Int& effort) {
        if (node.low > node.high) {
            node.bound = HUGE_TIME;
            if (node.step) node.step->bound = HUGE_TIME, node.step->high = node.high;
            return true;
        }
        const bool done = ++rounds > MOST_ROUNDS || failures > MOST_FAILURES || improve(upper, effort);
        if (done) finish(upper, may_narrow, effort);
        effort += std::exchange(master.lp.effort, 0);
        return done;
    }

  private:
    static constexpr int MOST_ROUNDS = 3000, MOST_FAILURES = 3;  // a weaker bound is still a bound
    static constexpr int MOST_LEVELS = 400, LEVELS_A_ROUND = 6;
    static constexpr Int SOLVE_BUDGET = 50'000'000;

    const Problem* problem;
    std::shared_ptr<const Prices> best;  // those that gave the node's best bound, `best_sum` / their weight
    Wide best_sum = 0;
    int rounds = 0, failures = 0;

    static double ratio(Wide sum, Int weight) { return static_cast<double>(sum) / static_cast<double>(weight); }

    // How far the solution may break a level. Precision is wasted on a window that will be halved, and dear with many
    // rows.
    double tolerance(double gap, const std::vector<Master::Used>& used) const {
        if (node.precise) return 0.02 + 1e-7 * master.time_unit();
        const double crowding = std::max(1.0, master.level_count() * master.level_count() / 2500.0);
        const double usual = 0.01 * std::max(gap, 0.2) * crowding;
        const double wide = std::min(0.03 * PeakSplit(node, master, used).breach, 0.15 * gap);
        return std::min(std::max(usual, wide), std::max(0.25 * gap, 0.02));
    }

    bool improve(Int upper, Int& effort) {
        const Simplex::Status status = master.lp.solve(SOLVE_BUDGET);
        if (status == Simplex::FAILED) ++failures;
        // A fresh tableau sheds unused rows and columns, and rounding errors.
        if (status == Simplex::FAILED || master.lp.pivots > 1000 || length(master.members) > 5 * master.lp.rows() + 100)
            return rebuild(upper, status != Simplex::FAILED), false;
        if (status == Simplex::UNFINISHED) return false;

        const double gap = static_cast<double>(upper - 1) - master.value();
        const bool hopeless = gap < -1e-3 * master.time_unit();
        const std::vector<Master::Used> used = master.support();
        const double slack = tolerance(gap, used);
        effort += 60 * length(used) + 4 * length(master.members) + 1500;
        if (!hopeless && add_rows(used, slack)) return false;

        const auto prices = std::make_shared<const Prices>(*problem, master.duals(node), node.branches, node.high);
        if (!prices->weight) return ++failures, rebuild(upper, false), false;
        std::vector<Column> found = guessed(*prices, effort);
        if (10 * length(found) > 3 * length(node.pricers) && add_columns(found)) return false;

        Wide sum = prices->constant;
        for (const PricerRef& pricer : node.pricers) {
            const Wide cost = pricer->price(*prices, found, effort);
            if (cost == HUGE_TIME) return best = prices, best_sum = Wide{HUGE_TIME} * prices->weight, true;
            sum += cost;
        }
        if (!best || ratio(sum, prices->weight) > ratio(best_sum, best->weight) ||
            sum > Wide{upper - 1} * prices->weight)
            best = prices, best_sum = sum;
        if (sum > Wide{upper - 1} * prices->weight) return true;
        if (!hopeless && master.value() - std::max(node.value, ratio(best_sum, best->weight)) < 5 * slack) return true;
        return !add_columns(found) && !add_rows(used, slack);
    }

    void rebuild(Int upper, bool keep_basis) {
        Basis basis = *master.basis();
        if (!keep_basis) basis.basic = 0;
        node.basis = std::make_shared<const Basis>(std::move(basis));
        const Int effort = master.lp.effort;
        master = Master(*problem, node, upper);
        master.lp.effort += effort;
    }

    bool add_rows(const std::vector<Master::Used>& used, double slack) {
        std::vector<Master::Breach> breaches = master.breaches(used, node.low, slack);
        breaches.resize(master.level_count() < MOST_LEVELS ? std::min(length(breaches), LEVELS_A_ROUND) : 0);
        const bool branches = master.add_broken_branches(node);
        for (const auto& breach : breaches) master.add_level(breach.level);
        return branches || !breaches.empty();
    }

    std::vector<Column> guessed(const Prices& prices, Int& effort) const {
        std::vector<std::vector<const Column*>> used(node.pricers.size());
        for (const auto& [column, variable] : master.members)
            if (master.lp.is_basic(variable)) used[column->family].push_back(column.get());
        std::vector<Column> found;
        for (int index = 0; index < length(used); ++index)
            node.pricers[index]->guess(prices, used[index], rounds + index, found, effort);
        effort += 150 * length(used) + 3000;
        return found;
    }

    // Says whether the master will use any of them.
    bool add_columns(std::vector<Column>& found) {
        bool attractive = false;
        for (Column& column : found)
            attractive |=
                master.lp.reduced_cost(master.add_column(std::make_shared<const Column>(std::move(column)))) < -2e-7;
        found.clear();
        return attractive;
    }

    void finish(Int upper, bool may_narrow, Int& effort) {
        node.evaluated = true;
        node.basis = master.basis();
        effort += 60 * length(master.members);
        if (node.step) node.step->high = node.high;
        if (!best) return;
        const Int bound =
            best_sum > 0 ? static_cast<Int>(std::min<Wide>((best_sum + best->weight - 1) / best->weight, HUGE_TIME))
                         : 0;
        node.bound = std::max(node.bound, bound), node.value = std::max(node.value, ratio(best_sum, best->weight));
        if (node.step) node.step->bound = bound, node.step->duals = best->duals;

        // Narrowing costs two rounds, so it waits until the margin has shrunk and the window will not be halved.
        constexpr double NARROW_AGAIN = 0.8;  // of the last margin
        const Wide margin = Wide{upper - 1} * best->weight - best_sum;
        if (!may_narrow || node.bound >= upper || margin > HUGE_TIME / 4) return;
        const double size = ratio(margin, best->weight), breach = PeakSplit(node, master, master.support()).breach;
        if (size > NARROW_AGAIN * node.narrowed_margin || (!node.is_narrow() && breach > size)) return;
        node.narrowed_margin = size;
        for (PricerRef& pricer : node.pricers)
            if (PricerRef smaller = pricer->narrowed(*best, static_cast<Int>(margin), effort)) {
                pricer = std::move(smaller);
                if (node.step) node.step->narrows = true;
            }
    }
};
