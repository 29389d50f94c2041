// From the master's solution to real batches.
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
        for (const Batch& batch : column.batches) wish_for(batch, share);
    }

    // Its partition of largest share. Under job prices, or if whole numbers of real batches come from a mixture of
    // partitions, its batches.
    Schedule partition(const Family& family, int index, const Pricer& pricer, Int& effort) {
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
        const Batch* batch;
    };

    std::vector<Wish> wishes;
    double shares = 0;
    const Column* favourite = nullptr;
    double favourite_share = 0;

    // The shares of equal batches add up.
    void wish_for(const Batch& batch, double share) {
        const auto same = [](const Share& p, const Share& q) { return p.row == q.row && p.count == q.count; };
        const auto equal = [&](const Wish& wish) {
            return std::equal(batch.jobs.begin(), batch.jobs.end(), wish.batch->jobs.begin(), wish.batch->jobs.end(),
                              same);
        };
        shares += share;
        if (const auto wish = std::find_if(wishes.begin(), wishes.end(), equal); wish != wishes.end())
            wish->share += share;
        else
            wishes.push_back({share, &batch});
    }

    // The share counts, and far more so how many of the jobs are still free.
    static double merit(const Wish& wish, const std::vector<Int>& left) {
        Int free = 0;
        for (const Share& share : wish.batch->jobs) free += std::min(share.count, left[share.row]);
        const double part = static_cast<double>(free) / static_cast<double>(job_count(*wish.batch));
        return std::min(1.0, wish.share) * part * part * part * part;
    }

    // The last batch takes what is left, so that the family has as many batches as the solution says.
    Schedule by_batches(const Family& family, int index, Int& effort) {
        Schedule batches;
        std::vector<Int> left;
        for (const Row& row : family.rows) left.push_back(row.count);
        while (length(batches) + 1.5 < shares) {
            const auto poorer = [&](const Wish& p, const Wish& q) { return merit(p, left) < merit(q, left); };
            Wish& best = *std::max_element(wishes.begin(), wishes.end(), poorer);
            effort += 40 * length(wishes);
            if (merit(best, left) <= 0) break;
            std::vector<Int> counts(left.size());
            for (const Share& share : best.batch->jobs) {
                counts[share.row] = std::min(share.count, left[share.row]);
                left[share.row] -= counts[share.row];
            }
            batches.push_back(batch_from(index, counts));
            best.share -= 1;
        }
        if (Batch rest = batch_from(index, left); !rest.jobs.empty()) batches.push_back(std::move(rest));
        return batches;
    }
};

// A solution with whole numbers of real batches comes out as it is.
inline Schedule rounded_schedule(const Problem& problem, const Node& node, const Master& master, Int& effort) {
    std::vector<Portion> portions(problem.families.size());
    for (const auto& [column, variable] : master.members)
        if (const double share = master.lp.value(variable); share >= 1e-6)
            portions[column->family].add(*column, share, *node.pricers[column->family]);
    Schedule schedule;
    for (int index = 0; index < length(portions); ++index) {
        const Family& family = problem.families[index];
        for (Batch& batch :
             within_limits(family, portions[index].partition(family, index, *node.pricers[index], effort)))
            schedule.push_back(std::move(batch));
    }
    effort += 150 * length(schedule);
    return schedule;
}

}  // namespace levels
