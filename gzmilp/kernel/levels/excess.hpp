// By how much each relaxed family's real partitions seem to cost more than its columns do.
#pragma once

#include "master.hpp"

struct Excess {
    int family;
    double amount = 0;
    bool differs = false;          // whether some column in use could not be realised as it is
    std::vector<Plan> partitions;  // real ones near those columns
};

// Prices real lots of one family. A need above the cap is allowed, at the price of raising the peak.
class RealCost {
  public:
    RealCost(const Problem& given, int index, const Prices& uncapped, Int most_need)
        : problem(given), tariff(given.families[index], index, uncapped), weight(uncapped.weight), cap(most_need) {}

    double operator()(const Arc& arc) const {
        return static_cast<double>(tariff(arc)) / static_cast<double>(weight) +
               static_cast<double>(std::max<Int>(0, arc.tall - cap));
    }
    double operator()(const Lot& lot) const { return (*this)(Arc(needs_of(problem, lot))); }

    // Exchanges single jobs between lots for as long as that pays, and returns the cost. The lots keep their number.
    double improve(Plan& lots, Int& effort) const {
        constexpr Int BUDGET = 1'500'000;
        const Int limit = effort + BUDGET;
        for (bool better = true; better && effort < limit;) {
            better = false;
            for (Lot& one : lots)
                for (Lot& other : lots)
                    if (&one != &other && effort < limit) better |= exchange(one, other, limit, effort);
        }
        double sum = 0;
        for (const Lot& lot : lots) sum += (*this)(lot);
        return sum;
    }

  private:
    const Problem& problem;
    const Tariff tariff;
    const Int weight, cap;

    static void move(Lot& from, Lot& to, int place) {
        const int row = from.jobs[place].row;
        if (!--from.jobs[place].count) from.jobs.erase(from.jobs.begin() + place);
        const auto share = std::find_if(to.jobs.begin(), to.jobs.end(), [row](const Share& s) { return s.row == row; });
        share == to.jobs.end() ? to.jobs.push_back({row, 1}) : void(++share->count);
    }

    // Makes the first change that pays: a job of `one` goes over, alone or in exchange for one of `other`.
    bool exchange(Lot& one, Lot& other, Int limit, Int& effort) const {
        const double now = (*this)(one) + (*this)(other);
        Lot first, second;
        for (int out = 0; out < length(one.jobs) && effort < limit; ++out)
            for (int in = -1; in < length(other.jobs); ++in) {
                first = one, second = other;
                move(first, second, out);
                if (in >= 0) move(second, first, in);
                effort += 20 + 2 * (length(one.jobs) + length(other.jobs));
                if (!first.jobs.empty() && (*this)(first) + (*this)(second) < now - 1e-9)
                    return one = first, other = second, true;
            }
        return false;
    }
};

// The families that differ, the largest excess first. If the node is `stuck`, so does any with a mixture of columns.
inline std::vector<Excess> excesses(const Problem& problem, const Node& node, const Master& master, bool stuck,
                                    Int& effort) {
    Duals duals = master.duals(node);
    duals.branches.clear();
    const Prices prices(problem, std::move(duals), {}, HUGE_TIME);
    std::vector<Excess> found;
    for (int index = 0; index < length(node.pricers); ++index) {
        if (node.pricers[index]->exact() || !prices.weight) continue;
        const RealCost cost(problem, index, prices, node.high);
        Excess excess{index, 0, false, {}};
        for (const auto& [column, variable] : master.members) {
            if (column->family != index || master.lp.value(variable) < 1e-6) continue;
            Plan& lots = excess.partitions.emplace_back(node.pricers[index]->realise(*column, effort));
            std::vector<Arc> real;
            for (const Lot& lot : lots) real.emplace_back(needs_of(problem, lot));
            if (std::is_permutation(real.begin(), real.end(), column->arcs.begin(), column->arcs.end())) continue;
            double more = cost.improve(lots, effort);
            for (const Arc& arc : column->arcs) more -= cost(arc);
            excess.differs = true, excess.amount += master.lp.value(variable) * std::max(0.0, more);
        }
        if (excess.differs || (stuck && length(excess.partitions) > 1)) found.push_back(std::move(excess));
    }
    std::stable_sort(found.begin(), found.end(), [](const Excess& p, const Excess& q) { return p.amount > q.amount; });
    return found;
}
