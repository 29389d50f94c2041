// From the master's solution to real lots.
#pragma once

#include "../limits.hpp"
#include "branching/candidate.hpp"

namespace levels {

// What the solution has of one family.
class Portion {
  public:
    void add(const Column& column, double share, const Pricer& pricer) {
        if (!pricer.has_job_prices() && !column.cover.empty() && share > favourite_share) {
            favourite = &column;
            favourite_share = share;
        }
        if (!pricer.exact()) return;
        for (const Lot& lot : column.lots) wish_for(lot, share);
    }

    // Its partition of largest share. Under job prices, or if whole numbers of real batches come from a mixture of
    // partitions, its batches.
    Plan lots(const Family& family, int index, const Pricer& pricer, Int& effort) {
        const auto whole = [](const Wish& wish) { return Candidate::fraction(wish.share) < WHOLE; };
        const bool mixed = favourite_share < 1 - WHOLE && !wishes.empty();
        if (favourite && !(mixed && std::all_of(wishes.begin(), wishes.end(), whole)))
            return pricer.realise(*favourite, effort);
        return by_batches(family, index, effort);
    }

  private:
    static constexpr double WHOLE = 1e-3;  // a share this near to a whole number is one

    struct Wish {
        double share;
        const Lot* lot;
    };

    std::vector<Wish> wishes;
    double batches = 0;
    const Column* favourite = nullptr;
    double favourite_share = 0;

    // The shares of equal lots add up.
    void wish_for(const Lot& lot, double share) {
        const auto same = [](const Share& p, const Share& q) { return p.row == q.row && p.count == q.count; };
        const auto equal = [&](const Wish& wish) {
            return std::equal(lot.jobs.begin(), lot.jobs.end(), wish.lot->jobs.begin(), wish.lot->jobs.end(), same);
        };
        batches += share;
        if (const auto wish = std::find_if(wishes.begin(), wishes.end(), equal); wish != wishes.end())
            wish->share += share;
        else
            wishes.push_back({share, &lot});
    }

    // The share counts, and far more so how many of the jobs are still free.
    static double merit(const Wish& wish, const std::vector<Int>& left) {
        Int free = 0;
        for (const Share& share : wish.lot->jobs) free += std::min(share.count, left[share.row]);
        const double part = static_cast<double>(free) / static_cast<double>(job_count(*wish.lot));
        return std::min(1.0, wish.share) * part * part * part * part;
    }

    // The last batch takes what is left, so that the family has as many batches as the solution says.
    Plan by_batches(const Family& family, int index, Int& effort) {
        Plan lots;
        std::vector<Int> left;
        for (const Row& row : family.rows) left.push_back(row.count);
        while (length(lots) + 1.5 < batches) {
            const auto poorer = [&](const Wish& p, const Wish& q) { return merit(p, left) < merit(q, left); };
            Wish& best = *std::max_element(wishes.begin(), wishes.end(), poorer);
            effort += 40 * length(wishes);
            if (merit(best, left) <= 0) break;
            std::vector<Int> counts(left.size());
            for (const Share& share : best.lot->jobs) {
                counts[share.row] = std::min(share.count, left[share.row]);
                left[share.row] -= counts[share.row];
            }
            lots.push_back(lot_from(index, counts));
            best.share -= 1;
        }
        if (Lot rest = lot_from(index, left); !rest.jobs.empty()) lots.push_back(std::move(rest));
        return lots;
    }
};

// A solution with whole numbers of real batches comes out as it is.
inline Plan rounded_plan(const Problem& problem, const Node& node, const Master& master, Int& effort) {
    std::vector<Portion> portions(problem.families.size());
    for (const auto& [column, variable] : master.members)
        if (const double share = master.lp.value(variable); share >= 1e-6)
            portions[column->family].add(*column, share, *node.pricers[column->family]);
    Plan plan;
    for (int index = 0; index < length(portions); ++index) {
        const Family& family = problem.families[index];
        for (Lot& lot : within_limits(family, portions[index].lots(family, index, *node.pricers[index], effort)))
            plan.push_back(std::move(lot));
    }
    effort += 150 * length(plan);
    return plan;
}

}  // namespace levels
