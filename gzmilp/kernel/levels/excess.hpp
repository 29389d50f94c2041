// By how much each relaxed family's real partitions seem to cost more than its columns do.
#pragma once

#include "../limits.hpp"
#include "master.hpp"

namespace levels {

// Prices real batches of one family. A need above the cap is allowed, at a price for raising the peak.
class RealCost {
  public:
    RealCost(const Problem& given, int index, const Prices& weights, double peak_price)
        : problem(given), prices(weights), tariff(given.families[index], index, weights), over_cap(peak_price) {}

    double operator()(const Arc& arc) const {
        const double over = static_cast<double>(std::max<Int>(0, arc.tall - prices.cap));
        return prices.share(tariff.at(arc.side, arc.foot, arc.top)) + over_cap * over;
    }

    // Exchanges single jobs between batches for as long as that pays, and returns the cost. The batches keep their
    // number.
    double improve(Schedule& batches, Int budget, Int& effort) const {
        const Int limit = effort + budget;
        for (bool better = true; better && effort < limit;) {
            better = false;
            for (Batch& one : batches)
                for (Batch& other : batches)
                    if (&one != &other && effort < limit) better |= exchange(one, other, limit, effort);
        }
        double sum = 0;
        for (const Batch& batch : batches) sum += (*this)(Arc(needs_of(problem, batch)));
        return sum;
    }

  private:
    const Problem& problem;
    const Prices& prices;
    const Tariff tariff;
    const double over_cap;

    static void move(Batch& from, Batch& to, int place) {
        const int row = from.jobs[place].row;
        if (--from.jobs[place].count == 0) from.jobs.erase(from.jobs.begin() + place);
        const auto share = std::find_if(to.jobs.begin(), to.jobs.end(), [row](const Share& s) { return s.row == row; });
        if (share == to.jobs.end())
            to.jobs.push_back({row, 1});
        else
            ++share->count;
    }

    // A job of `one` goes over, alone or in exchange for one of `other`.
    static void trade(Batch& one, Batch& other, int out, int in) {
        move(one, other, out);
        if (in >= 0) move(other, one, in);
    }

    // Makes the first trade that pays.
    bool exchange(Batch& one, Batch& other, Int limit, Int& effort) const {
        const std::vector<Row>& rows = problem.families[one.family].rows;
        const Pair needs = needs_of(problem, one), others = needs_of(problem, other);
        const double now = (*this)(Arc(needs)) + (*this)(Arc(others));
        const auto cost_after = [&](int out, int in) {
            if (problem.items) {
                Batch first = one, second = other;
                trade(first, second, out, in);
                effort += 4 * (length(one.jobs) + length(other.jobs));
                return (*this)(Arc(needs_of(problem, first))) + (*this)(Arc(needs_of(problem, second)));
            }
            const Pair &going = rows[one.jobs[out].row].time, coming = in < 0 ? Pair{} : rows[other.jobs[in].row].time;
            const Pair change{coming[0] - going[0], coming[1] - going[1]};
            return (*this)(Arc({needs[0] + change[0], needs[1] + change[1]})) +
                   (*this)(Arc({others[0] - change[0], others[1] - change[1]}));
        };
        const bool may_give = job_count(one) > 1 && job_count(other) < problem.families[one.family].max_size;
        for (int out = 0; out < length(one.jobs) && effort < limit; ++out)
            for (int in = may_give ? -1 : 0; in < length(other.jobs); ++in) {
                effort += 15;
                if (cost_after(out, in) >= now - 1e-9) continue;
                trade(one, other, out, in);
                return true;
            }
        return false;
    }
};

struct Excess {
    int family;
    double amount = 0;
    double misfit = 0;                 // of the real batches, whatever the weights
    bool doubtful = false;             // whether its columns in use are a mixture, or could not be realised as they are
    std::vector<Schedule> partitions;  // real ones near those columns
};

// How far the nearest real batch's needs lie from the stretch's, as a share of its height.
inline double misfit_of(const Arc& stretch, const std::vector<Arc>& real) {
    const Pair wanted = stretch.needs();
    Int nearest = HUGE_TIME;
    for (const Arc& batch : real) {
        const Pair needs = batch.needs();
        nearest = std::min(nearest, std::abs(needs[0] - wanted[0]) + std::abs(needs[1] - wanted[1]));
    }
    return static_cast<double>(nearest) / static_cast<double>(std::max<Int>(0, stretch.tall) + 1);
}

// It judges by the columns with the largest shares. With no budget it looks for no real batches, and counts only
// what a finer pricer would add.
inline Excess excess_of(const Problem& problem, const Pricer& pricer, int index, const Master& master,
                        const Prices& prices, double peak_price, Int budget, Int& effort) {
    std::vector<std::pair<double, const Column*>> used;
    for (const auto& [column, variable] : master.members)
        if (column->family == index && !column->cover.empty() && master.lp.value(variable) > 1e-6)
            used.push_back({master.lp.value(variable), column.get()});
    std::stable_sort(used.begin(), used.end(), [](auto& p, auto& q) { return p.first > q.first; });
    Excess excess{index, 0, 0, length(used) > 1, {}};
    used.resize(std::min(length(used), JUDGED_COLUMNS));
    double shares = 0;
    for (const auto& [share, column] : used) shares += share;

    const RealCost cost(problem, index, prices, peak_price);
    for (const auto& [share, column] : used) {
        const double blur = pricer.blur(*column, prices, peak_price);
        if (!budget) {
            excess.amount += share / shares * blur;
            excess.doubtful = true;
            continue;
        }
        Schedule& batches = excess.partitions.emplace_back(pricer.realise(*column, effort));
        std::vector<Arc> real;
        for (const Batch& batch : batches) real.emplace_back(needs_of(problem, batch));
        if (std::is_permutation(real.begin(), real.end(), column->arcs.begin(), column->arcs.end())) continue;
        for (const Arc& arc : column->arcs) excess.misfit += share / shares * misfit_of(arc, real);
        double more = cost.improve(batches, budget, effort);
        for (const Arc& arc : column->arcs) more -= cost(arc);
        excess.doubtful = true;
        excess.amount += share / shares * std::max(blur, more);
    }
    return excess;
}

}  // namespace levels
